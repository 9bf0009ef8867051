"""From a path to bytes, and from bytes to clean text."""

import codecs
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from oocsat._domain.errors import InputError, LimitError
from oocsat._formats.writing.files import PathLike

MAX_BYTES = 32_000_000
MAX_NESTING = 16

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAIN = {
    **dict.fromkeys((0xFEFF, 0x200B, 0x200E, 0x200F, 0x2060, 0x1A)),
    **dict.fromkeys((0xA0, 0x202F, 0x3000, 0x0C, *range(0x2000, 0x200B)), " "),
    **dict.fromkeys((0x85, 0x2028, 0x2029), "\n"),
    **{wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)},
    0x2212: "-",
}


def name_of(path: PathLike) -> str:
    return "standard input" if path == "-" else str(path)


def name_if_file(source: object) -> str | None:
    return name_of(source) if isinstance(source, str | os.PathLike) else None


@contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Put the file's name before the message of an error."""
    try:
        yield
    except InputError as error:
        error.args = (f"{name_of(path)}: {error}",)
        raise


def read_bytes(path: PathLike) -> bytes:
    """A file's content; "-" is standard input."""
    try:
        if path == "-" and sys.stdin is None:
            raise InputError("it is closed. Give a file")
        if path == "-":
            data = sys.stdin.buffer.read(MAX_BYTES + 1)
        else:
            with Path(path).open("rb") as file:
                data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}. Check the path") from error
    if len(data) > MAX_BYTES:
        raise LimitError(f"it is larger than the limit of {MAX_BYTES // 10**6} MB. Split it")
    return data


def decode(data: bytes, encoding: str | None = None, plain: bool = True) -> tuple[str, str | None]:
    """The text with plain line ends, and the name of its encoding unless that is UTF-8."""
    named = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked(data)
    try:
        text = data.decode(named or "utf-8")
    except LookupError:
        raise InputError(f"there is no encoding {encoding!r}. Try one such as cp1252") from None
    except UnicodeError as error:
        if named:
            raise InputError(f"it is not whole {named} text. Save it again as UTF-8") from error
        # Numbers are the same in every legacy code page, so the choice can only change titles and labels.
        named, text = "cp1252", data.decode("cp1252", errors="replace")
    text = re.sub(r"\r+\n|\r", "\n", plain_text(text) if plain else text.lstrip("\ufeff").rstrip("\x1a"))
    if "\0" in (text := text.rstrip("\0")):
        raise InputError("it is not text, .npy, .xlsx or .mat. Save it as one of those")
    return re.sub(r"(?m)^```\w*+[ \t]*+$", "", text), named  # the fences of a paste from Markdown


def plain_text(text: str) -> str:
    """Without invisible marks, and with ordinary spaces, digits and signs."""
    return text if text.isascii() and "\x1a" not in text else text.translate(_PLAIN)


def refuse_deep_nesting(text: str) -> None:
    if '"' in text:
        text = re.sub(r'"(?:[^"\\\n]++|\\.)*+"?', "", text)
    steps = np.zeros(256, dtype=np.int8)
    steps[list(b"[{")], steps[list(b"]}")] = 1, -1
    brackets = steps[np.frombuffer(text.encode(errors="replace"), dtype=np.uint8)]
    if np.cumsum(brackets[brackets != 0], dtype=np.int32).max(initial=0) > MAX_NESTING:
        raise LimitError(f"its brackets nest deeper than the limit of {MAX_NESTING}. A code needs two levels")


def _unmarked(data: bytes) -> str | None:
    """UTF-16 without a mark has a zero in nearly every other byte."""
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > 0.3 * len(data[:2000]) and min(even, odd) < 0.02 * len(data[:2000]):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
