"""Save merged results. They may replace a results file only if they hold all that it does."""

from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path

from oocsat._domain.errors import InputError
from oocsat._formats.paths import descriptor_of
from oocsat._formats.writing.files import PathLike, ensure_kept, holds_results, replacing, write_atomically
from oocsat._formats.writing.locks import lock_beside
from oocsat._sources.results.lines import Line, lines_in, scan
from oocsat._sources.results.merging import merged_rows, notes_in


@contextmanager
def kept_from_batches(path: PathLike | None) -> Iterator[None]:
    """Lock the merger's file before any input is read, since it may be one of them."""
    if path is None or descriptor_of(path) is not None:
        yield
        return
    ensure_kept(path, "results")
    lock = lock_beside(path, "batch")
    try:
        yield
    finally:
        lock.release()


def text_of_merger(rows: dict[str, Line]) -> bytes:
    return b"".join(row.text() for row in rows.values())


def save_merger(text: bytes, path: PathLike) -> None:
    """Call it when the inputs are closed, since Windows replaces no file that is open."""
    if descriptor_of(path) is not None or not holds_results(path):
        write_atomically(path, text)
        return
    _refuse_if_it_holds_more(path, scan(BytesIO(text), "the merger")[0])
    try:
        with replacing(Path(path).resolve()) as file:
            file.write(text)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}. Choose another path") from error


def _refuse_if_it_holds_more(path: PathLike, merger: list[Line]) -> None:
    def worth(line: Line) -> tuple[object, ...]:
        record = line.record
        return record.get("size"), record.get("upper_bound"), record.get("expected") is None, set(notes_in(record))

    with lines_in([path]) as there:
        if list(map(worth, merged_rows([*merger, *there]).values())) != list(map(worth, merger)):
            raise InputError(
                f"{path} holds results that the merger lacks. Give it as an input too, or choose another path"
            )
