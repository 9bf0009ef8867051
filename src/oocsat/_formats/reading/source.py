"""From a path to bytes, and from bytes to clean text."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from oocsat._domain.arguments import shown
from oocsat._domain.errors import InputError, LimitError
from oocsat._formats.writing.files import PathLike

MAX_BYTES = 32_000_000
MAX_NESTING = 16

_WIDE = [f"utf-{bits}{order}" for bits in (16, 32) for order in ("", "-le", "-be")]
_ENCODINGS = ("ascii", "utf-8", "utf-8-sig", *_WIDE, "cp1252")
_PLAIN = {
    **dict.fromkeys((0xFEFF, 0x200B, 0x200E, 0x200F, 0x2060, 0x1A)),
    **dict.fromkeys((0xA0, 0x202F, 0x3000, 0x0C, *range(0x2000, 0x200B)), " "),
    **dict.fromkeys((0x85, 0x2028, 0x2029), "\n"),
    **{wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)},
    0x2212: "-",
    **{0x3001: ", ", 0x3002: ". ", 0x3010: "[", 0x3011: "]"},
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


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """Return the text with plain line ends, and its encoding.

    Numbers are the same in every legacy code page, so taking one for another can only change titles and labels.
    """
    import chardet

    named = (
        encoding
        or chardet.detect(data, include_encodings=_ENCODINGS, max_bytes=MAX_BYTES, compat_names=False)["encoding"]
    )
    if named is None:
        raise InputError("it is not .npy, .xlsx, .mat, or text in a known encoding. If it is text, give --encoding")
    try:
        text = data.decode(named, errors="replace")
    except (LookupError, TypeError, ValueError):
        raise InputError(f"there is no encoding {shown(encoding)}. Give --encoding a name such as cp1252") from None
    if "\0" in (text := text.lstrip("\ufeff").rstrip("\x1a\0")):
        raise InputError(f"it is not .npy, .xlsx, .mat, or {named} text. If it is other text, give --encoding")
    return re.sub(r"\r+\n|\r", "\n", text), named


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
