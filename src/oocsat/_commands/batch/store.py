"""The results file: one JSON object per line, appended and synced as each case ends."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from oocsat._domain.errors import InputError
from oocsat._domain.result import SCHEMA, SCHEMA_WITH_WAVELENGTHS
from oocsat._formats.writing.files import PathLike, ensure_kept, replacing

Record = dict[str, Any]

_BULK = ("codewords", "dopr")
_TABLES = {".csv": ".csv", ".tsv": ".csv", ".xls": ".csv", ".xlsx": ".csv", ".md": ".md", ".tex": ".tex"}
_AMENDED_AT_ONCE = 200
_STARTS = [b'{"schema": %d, "case": ' % schema for schema in (SCHEMA, SCHEMA_WITH_WAVELENGTHS)]


@dataclass(frozen=True)
class Entry:
    """A line's record without its codewords, and where the line lies."""

    record: Record
    offset: int
    length: int


def scan(file: BinaryIO, name: PathLike) -> tuple[dict[str, Entry], int, int]:
    """The latest entry of each case, the number of lines, and where the whole lines end."""
    entries: dict[str, Entry] = {}
    offset = lines = 0
    for number, line in enumerate(file, 1):
        if line.strip():
            if (record := _summary(line)) is None:
                torn = not line.endswith(b"\n") and any(
                    start.startswith(line.rstrip(b"\0")[: len(start)]) for start in _STARTS
                )
                if torn:
                    break
                raise InputError(
                    f"{name}, line {number}: this is no batch result. Give another file, or remove the line"
                )
            if record["schema"] > SCHEMA_WITH_WAVELENGTHS:
                raise InputError(f"{name}, line {number}: a newer oocsat wrote this. Upgrade oocsat")
            entries[record["case"]], lines = Entry(record, offset, len(line)), lines + 1
        offset += len(line)
    return entries, lines, offset


def _summary(line: bytes) -> Record | None:
    """The codewords stand last and may be long, so they are not parsed here."""
    cut = line.rfind(b', "codewords": [') if line.endswith(b"]]}\n") and sum(map(line.count, _STARTS)) == 1 else -1
    for text in (line[:cut] + b"}", line) if cut > 0 else (line,):
        with suppress(ValueError, RecursionError):
            record = json.loads(text)
            if (
                isinstance(record, dict)
                and isinstance(record.get("case"), str)
                and isinstance(record.get("schema"), int)
            ):
                needed = (
                    ("error",) if "error" in record else ("status", "size", "upper_bound", "seconds", "cross_check")
                )
                if all(key in record for key in ("n", "w", "lambda_a", "lambda_c", *needed)):
                    return {key: value for key, value in record.items() if key not in _BULK}
    return None


class Store:
    """A results file that this process alone is writing."""

    def __init__(self, path: Path, file: BinaryIO) -> None:
        self.path, self._file = path, file
        with path.open("rb") as existing:
            self.entries, self._lines, self._end = scan(existing, path)
        file.truncate(self._end)
        file.seek(max(0, self._end - 1))
        if file.read(1) not in (b"", b"\n"):
            self._write(b"\n")

    def line(self, key: str) -> bytes:
        self._file.seek(self.entries[key].offset)
        return self._file.read(self.entries[key].length)

    def append(self, *records: Record) -> None:
        entries, lines, at = {}, [], self._end
        for record in records:
            facts = {key: value for key, value in record.items() if key not in _BULK}
            summary = {"schema": SCHEMA, "case": record["case"]} | facts
            lines.append(json.dumps(summary | {key: record[key] for key in _BULK if key in record}).encode() + b"\n")
            entries[record["case"]] = Entry(summary, at, len(lines[-1]))
            at += len(lines[-1])
        self._write(b"".join(lines))
        self.entries |= entries
        self._lines += len(lines)

    def amend(self, changes: dict[str, Record]) -> None:
        """Change some facts in the lines of these cases."""
        keys = list(changes)
        for at in range(0, len(keys), _AMENDED_AT_ONCE):
            try:
                records = [json.loads(self.line(key)) | changes[key] for key in keys[at : at + _AMENDED_AT_ONCE]]
            except ValueError as error:
                raise InputError(f"{self.path} has a line whose codewords are damaged. Remove that line") from error
            self.append(*records)

    def _write(self, data: bytes) -> None:
        try:
            written = 0
            while written < len(data):
                written += self._file.write(data[written:])
            os.fsync(self._file.fileno())
        except OSError as error:
            with suppress(OSError):
                self._file.truncate(self._end)
            raise InputError(
                f"cannot write {self.path}: {error.strerror}. What it holds is whole; "
                "make room, and run the same command again"
            ) from error
        self._end += len(data)

    def drop_superseded(self) -> None:
        """A retry appends before it removes, so that a crash between the two loses nothing."""
        if self._lines > len(self.entries):
            with suppress(OSError), replacing(self.path) as fresh:  # without room, the later line still wins
                for key in self.entries:
                    fresh.write(self.line(key).rstrip() + b"\n")
                self._file.close()


def _refuse_the_name_of_a_table(path: Path) -> None:
    """Results that already have such a name can still be resumed."""
    if path.suffix.lower() in _TABLES and not (path.exists() and path.stat().st_size):
        lines, table = path.with_suffix(".jsonl"), path.with_suffix(_TABLES[path.suffix.lower()])
        raise InputError(
            f"results are lines of JSON, and {path} is the name of a table. "
            f"Give -o {lines}, and then run: oocsat report {lines} -o {table}"
        )


@contextmanager
def opened(path: PathLike) -> Iterator[Store]:
    from filelock import FileLock, Timeout

    ensure_kept(path, "a batch")
    target = Path(path).resolve()
    if target.exists() and not target.is_file():
        raise InputError(f"cannot keep results in {path}: it is not an ordinary file. Choose another path")
    _refuse_the_name_of_a_table(Path(path))
    try:
        with FileLock(target.with_name(f".{target.name}.lock"), timeout=0), target.open("a+b", buffering=0) as file:
            store = Store(target, file)
            try:
                yield store
            finally:
                store.drop_superseded()
    except Timeout:
        raise InputError(f"another batch is writing {path}. Wait for it to end, or give another file") from None
