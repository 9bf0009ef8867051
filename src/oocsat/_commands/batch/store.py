"""The results file: one JSON object per line, appended and synced as each case ends."""

import json
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from oocsat._domain.errors import InputError, warn
from oocsat._domain.result import SCHEMA, SCHEMAS
from oocsat._formats.writing.files import PathLike, ensure_kept, replacing
from oocsat._formats.writing.locks import Lock, NoLocksError

Record = dict[str, Any]

_BULK = ("codewords", "dopr")
_TABLES = {".csv": ".csv", ".tsv": ".csv", ".xls": ".csv", ".xlsx": ".csv", ".md": ".md", ".tex": ".tex"}
_AMENDED_AT_ONCE = 200
_STARTS = [b'{"schema": %d, "case": ' % schema for schema in SCHEMAS]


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
            if record["schema"] > SCHEMAS[-1]:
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


def _stamp_of(status: os.stat_result) -> tuple[int, ...]:
    """Which file it is, and how long. Its time would change with a mere `touch`, or a server's clock."""
    return status.st_dev, status.st_ino, status.st_size


class Store:
    """A results file that this process alone is writing."""

    def __init__(self, path: Path, file: BinaryIO) -> None:
        self.path, self._file = path, file
        with path.open("rb") as existing:
            self.entries, self._lines, self._end = scan(existing, path)
        file.truncate(self._end)
        self._stamp = _stamp_of(os.fstat(file.fileno()))
        file.seek(max(0, self._end - 1))
        if file.read(1) not in (b"", b"\n"):
            self._write(b"\n")

    def line(self, key: str) -> bytes:
        self.refuse_if_replaced()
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

    def _is_as_written(self) -> bool:
        try:
            return _stamp_of(self.path.stat()) == self._stamp
        except OSError:
            return False

    def refuse_if_replaced(self, unsaved: bytes = b"") -> None:
        """An editor, a sync tool or a second batch may have changed the file. What is still at hand is then rescued."""
        if self._is_as_written():
            return
        rescue = self.path.with_name(f"{self.path.stem}-rescued-{secrets.token_hex(3)}{self.path.suffix}")
        is_whole = _stamp_of(os.fstat(self._file.fileno())) == self._stamp  # it only lost its name
        where = "Run the same command again to solve what it lacks"
        if unsaved or (is_whole and self._end):
            with suppress(OSError):
                with replacing(rescue) as file:
                    if is_whole:
                        self._file.seek(0)
                        shutil.copyfileobj(self._file, file)
                    file.write(unsaved)
                where = f"{'Its results are' if is_whole else 'The last result is'} in {rescue}"
        raise InputError(f"{self.path} was replaced, changed or removed while the batch ran. {where}")

    def _write(self, data: bytes) -> None:
        self.refuse_if_replaced(data)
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
        self._stamp = _stamp_of(os.fstat(self._file.fileno()))

    def drop_superseded(self) -> None:
        """A retry appends before it removes, so that a crash between the two loses nothing."""
        if self._lines > len(self.entries) and self._is_as_written():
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
    ensure_kept(path, "a batch")
    target = Path(path).resolve()
    if target.exists() and not target.is_file():
        raise InputError(f"cannot keep results in {path}: it is not an ordinary file. Choose another path")
    _refuse_the_name_of_a_table(Path(path))
    lock = Lock(target.with_name(f".{target.name}.lock"))
    try:
        if not lock.acquire():
            raise InputError(f"another batch is writing {path}. Wait for it to end, or give another file")
    except NoLocksError as error:
        warn(f"{path} cannot be locked: {error}. The batch goes on, so do not start a second one on this file")
    with ExitStack() as stack:
        stack.callback(lock.release)
        store = Store(target, stack.enter_context(target.open("a+b", buffering=0)))
        try:
            yield store
            store.refuse_if_replaced()
        finally:
            store.drop_superseded()
