"""`read`, `write` and `convert`: codes to and from files."""

from typing import Unpack

from oocsat._domain.code import Code
from oocsat._formats.paths import refuse_clashes
from oocsat._formats.reading.loading import ReadOptions, Source, Storable, load, load_to_save, only_set, warn_of_doubts
from oocsat._formats.writing.files import PathLike, write_atomically
from oocsat._formats.writing.writers import format_for, render


def read(path: PathLike, **options: Unpack[ReadOptions]) -> Code:
    """The code in a file of any form that docs/formats.md lists. It is not checked: see `verify`."""
    return only_set(warn_of_doubts(load(path, **options), path)).code


def write(code: Code | Storable, path: PathLike, format: str | None = None) -> None:
    """Save a code, a result or a family, atomically. The extension picks the format unless one is named."""
    convert(code, path, format)


def convert(source: Source, path: PathLike, format: str | None = None, **options: Unpack[ReadOptions]) -> None:
    """Read a code and save it in another format, with the λ that its file states."""
    name = format_for(path, format)
    refuse_clashes({"the source": source}, {"the path": path})
    write_atomically(path, render(warn_of_doubts(load_to_save(source, **options), source), name))
