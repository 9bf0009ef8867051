"""`read`, `write` and `convert`: codes to and from files."""

from typing import Unpack

from oocsat._commands.batch.code_files import is_a_pattern, save_each_case
from oocsat._commands.replacing import save_over
from oocsat._domain.arguments import Format
from oocsat._domain.code import Code
from oocsat._formats.paths import refuse_clashes
from oocsat._formats.writing.files import PathLike
from oocsat._formats.writing.writers import format_for, render
from oocsat._sources.loading import ReadOptions, Source, Storable, load, load_to_save, only_set, warn_of_doubts


def read(path: PathLike, **options: Unpack[ReadOptions]) -> Code:
    """Read the code in a file of any form that docs/formats.md lists. It is not checked: see `verify`.

    Args:
        path: The file, or "-" for standard input.
        **options: How to read a file that leaves it open. `n` is the length. `form` says that the rows are "bits",
            "positions" or "dopr" (gaps); or with wavelengths "delays" (the chip of each wavelength) or "hops" (the
            wavelength in each chip). `columns` says whether each codeword is a column. `labels` says whether the
            first number of each row only labels it, and `header` whether the first row holds sizes. `sheet` names a
            sheet or a MATLAB variable. `wavelengths` is the number of those, and `columns` then says that the
            chip comes before the wavelength. `set` picks one code of a family, counting from 1. `multipliers` says that
            the rows are base codewords, and the code is all their multiples. `case` picks the best code of one case
            from a batch's results: text such as "n=61,w=4", or a mapping. `encoding` names that of a text file. With
            `skip_unread`, numbers that cannot be accounted for are skipped, and do not stop the file from being read.

    Returns:
        The `Code`. Anything that may have been misread is reported as an `InputWarning`.

    Raises:
        InputError: The file cannot be read, or could be read in two ways. The message names the option that decides.

    Example:
        >>> import pathlib, tempfile, oocsat
        >>> folder = pathlib.Path(tempfile.mkdtemp())
        >>> _ = (folder / "code.txt").write_text("{0, 1, 3} mod 7")
        >>> oocsat.read(folder / "code.txt")
        Code(7, [[0, 1, 3]])
    """
    return only_set(warn_of_doubts(load(path, **options), path)).code


def write(code: Code | Storable, path: PathLike, format: Format | None = None) -> None:
    """Save a code. The file is replaced atomically. If it holds a better answer, that gets another name first.

    Args:
        code: A `Code`, or a result that oocsat returned. Only JSON keeps all of a result.
        path: The file to write.
        format: The format to write. By default the extension of the path decides.

    Raises:
        InputError: The format is not known or cannot hold this code, or the file cannot be written.

    Example:
        >>> import pathlib, tempfile, oocsat
        >>> folder = pathlib.Path(tempfile.mkdtemp())
        >>> oocsat.write(oocsat.Code(7, [[0, 1, 3]]), folder / "code.bits")
        >>> (folder / "code.bits").read_text().split()[-1]
        '1101000'
    """
    convert(code, path, format)


def convert(source: Source, path: PathLike, format: Format | None = None, **options: Unpack[ReadOptions]) -> None:
    """Read a code and save it in another format, with the limits that its file states.

    Args:
        source: A file, a `Code`, or a result that oocsat returned.
        path: The file to write. For the results of a batch, a name such as "codes/{n}-{w}.csv" gives a file for
            each case.
        format: The format to write. By default the extension of the path decides.
        **options: How to read a file that leaves it open: `n`, `form`, `columns`, `labels`, `header`, `sheet`,
            `wavelengths`, `set`, `case`, `multipliers`, `encoding` and `skip_unread`. See `read`.

    Raises:
        InputError: The source cannot be read, or the file cannot be written.

    Example:
        >>> import pathlib, tempfile, oocsat
        >>> folder = pathlib.Path(tempfile.mkdtemp())
        >>> _ = (folder / "code.txt").write_text("1101000")
        >>> oocsat.convert(folder / "code.txt", folder / "code.json")
        >>> oocsat.read(folder / "code.json").codewords
        ((0, 1, 3),)
    """
    name = format_for(path, format)
    refuse_clashes({"the source": source}, {"the path": path})
    if is_a_pattern(source, path):
        save_each_case(source, path, name, **options)  # type: ignore[arg-type]
    else:
        reading = warn_of_doubts(load_to_save(source, **options), source)
        save_over(path, reading, render(reading, name))
