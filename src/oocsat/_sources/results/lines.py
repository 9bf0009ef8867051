"""The lines of a results file. Each is one JSON object, and its codewords are read only when they are needed."""

import io
import json
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any, BinaryIO

from oocsat._domain.errors import InputError
from oocsat._domain.result import SCHEMA, SCHEMAS
from oocsat._formats.reading.source import decode, name_of
from oocsat._formats.writing.files import PathLike

Record = dict[str, Any]

_BULK = ("codewords", "dopr")
_STARTS = [b'{"schema": %d, "case": ' % schema for schema in SCHEMAS]
_START = re.compile(rb'(?=\{"schema": \d++, "case": )')
_OF_A_RESULT = {"status": str, "size": int, "upper_bound": int, "seconds": int | float, "cross_check": dict}


@dataclass(frozen=True)
class Line:
    """`record` has all but the codewords. If it `is_changed`, it differs from the text in the file."""

    record: Record
    file: BinaryIO
    offset: int
    length: int
    is_changed: bool = False

    def changed(self, changes: Record) -> "Line":
        record = self.record | changes
        return self if record == self.record else replace(self, record=record, is_changed=True)

    def _as_in_the_file(self) -> bytes:
        self.file.seek(self.offset)
        return self.file.read(self.length)

    def whole(self) -> Record:
        """Return the record with its codewords."""
        try:
            return json.loads(self._as_in_the_file()) | self.record
        except (ValueError, RecursionError) as error:
            case = self.record["case"]
            raise InputError(f"the line of the case {case!r:.80} has damaged codewords. Remove that line") from error

    def text(self) -> bytes:
        return text_of(self.whole()) if self.is_changed else self._as_in_the_file().strip() + b"\n"


def without_codewords(record: Record) -> Record:
    return {"schema": SCHEMA, "case": record["case"]} | {key: x for key, x in record.items() if key not in _BULK}


def text_of(record: Record) -> bytes:
    """Return the line of a record. Its codewords stand last, so that a reader can pass over them."""
    return json.dumps(without_codewords(record) | {key: record[key] for key in _BULK if key in record}).encode() + b"\n"


def scan(file: BinaryIO, name: PathLike) -> tuple[list[Line], int]:
    """Return the lines, and where the whole ones end.

    A crash may have torn the last line of a file. Where files were joined, the next line then follows it at once.
    """
    lines, offset, end = list[Line](), 0, 0
    for number, text in enumerate(file, 1):
        record = _record_in(text) if sum(map(text.count, _STARTS)) < 2 else None
        for piece in [text] if record else filter(None, _START.split(text)):
            if found := record or _record_in(piece):
                if found["schema"] > SCHEMAS[-1]:
                    raise InputError(f"{name}, line {number}: a newer oocsat wrote this. Upgrade oocsat")
                lines.append(Line(found, file, offset, len(piece)))
            elif piece.strip() and not _is_torn(piece):
                raise InputError(
                    f"{name}, line {number}: this is no batch result. Give another file, or remove the line"
                )
            offset += len(piece)
            end = offset if found or not piece.strip() else end
    return lines, end


def _is_torn(text: bytes) -> bool:
    is_cut_short = not text.endswith(b"\n")
    return is_cut_short and any(start.startswith(text.rstrip(b"\0")[: len(start)]) for start in _STARTS)


def _record_in(text: bytes) -> Record | None:
    """Parse a line but for its codewords, which may be long. Return None if it is no batch result."""
    cut = text.rfind(b', "codewords": [') if text.endswith(b"]]}\n") else -1
    for tried in (text[:cut] + b"}", text) if cut > 0 else (text,):
        with suppress(ValueError, RecursionError):
            if _is_a_result(record := json.loads(tried)):
                return without_codewords(record)
    return None


def _is_a_result(record: Any) -> bool:
    if not isinstance(record, dict) or not {"w", "lambda_a"} <= record.keys():
        return False
    kinds = {"schema": int, "case": str, "n": int, "lambda_c": int} | ({} if "error" in record else _OF_A_RESULT)
    return all(isinstance(record.get(key), kind) for key, kind in kinds.items())  # type: ignore[arg-type]


@contextmanager
def lines_in(paths: Sequence[PathLike], encoding: str | None = None) -> Iterator[list[Line]]:
    """Open these files, and give their lines one after another. "-" is standard input."""
    with ExitStack() as stack:
        lines = []
        for path in paths:
            try:
                file: BinaryIO = stack.enter_context(open(0 if path == "-" else path, "rb", closefd=path != "-"))
                is_a_file = path != "-" and os.path.isfile(path)
                if encoding is not None:
                    file = io.BytesIO(decode(file.read(), encoding)[0].encode())
                lines += scan(file if is_a_file else io.BytesIO(file.read()), name_of(path))[0]
            except OSError as error:
                raise InputError(f"cannot read {name_of(path)}: {error.strerror}. Check the path") from error
        yield lines
