"""The results file: one JSON object per line, appended and synced as each case ends."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from oocsat._domain.errors import InputError
from oocsat._formats.writing.files import PathLike, ensure_kept, replacing
from oocsat._formats.writing.locks import lock_beside
from oocsat._sources.results.lines import Line, Record, scan, text_of, without_codewords
from oocsat._sources.results.merging import merged_rows

_TABLES = {".csv": ".csv", ".tsv": ".csv", ".xls": ".csv", ".xlsx": ".csv", ".md": ".md", ".tex": ".tex"}
_AMENDED_AT_ONCE = 200


def _stamp_of(status: os.stat_result) -> tuple[int, ...]:
    """Which file it is, and how long. Its time would change with a mere `touch`, or a server's clock."""
    return status.st_dev, status.st_ino, status.st_size


class Store:
    """A results file that this process alone is writing. `entries` has the best line of each row, by its key."""

    def __init__(self, path: Path, file: BinaryIO) -> None:
        self.path, self._file = path, file
        with path.open("rb") as existing:
            lines, self._end = scan(existing, path)
            rows, self._lines = merged_rows(lines), len(lines)
        self.entries = {key: replace(row, file=file) for key, row in rows.items()}
        file.truncate(self._end)
        self._stamp = _stamp_of(os.fstat(file.fileno()))
        file.seek(max(0, self._end - 1))
        if file.read(1) not in (b"", b"\n"):
            self._write(b"\n")

    def whole(self, key: str) -> Record:
        """Return the record of a row, with its codewords."""
        self.refuse_if_replaced()
        return self.entries[key].whole()

    def append(self, *records: Record) -> None:
        entries, texts, at = {}, list(map(text_of, records)), self._end
        for record, text in zip(records, texts, strict=True):
            entries[record["case"]] = Line(without_codewords(record), self._file, at, len(text))
            at += len(text)
        self._write(b"".join(texts))
        self.entries |= entries
        self._lines += len(texts)

    def amend(self, changes: dict[str, Record]) -> None:
        """Change some facts in the lines of these cases."""
        keys = list(changes)
        for at in range(0, len(keys), _AMENDED_AT_ONCE):
            self.append(*(self.whole(key) | changes[key] for key in keys[at : at + _AMENDED_AT_ONCE]))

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
        is_merged = self._lines > len(self.entries) or any(line.is_changed for line in self.entries.values())
        if is_merged and self._is_as_written():
            with suppress(OSError, InputError), replacing(self.path) as fresh:  # without room, the lines merge again
                for line in self.entries.values():
                    fresh.write(line.text())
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
    lock = lock_beside(path, "batch")
    with ExitStack() as stack:
        stack.callback(lock.release)
        store = Store(target, stack.enter_context(target.open("a+b", buffering=0)))
        try:
            yield store
            store.refuse_if_replaced()
        finally:
            store.drop_superseded()
