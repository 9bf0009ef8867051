"""Writing files so that a reader sees the old content or the new, never a part."""

import json
import os
import re
import secrets
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from oocsat._domain.errors import InputError
from oocsat._formats.paths import descriptor_of

PathLike = str | os.PathLike[str]

_FIRST_BYTES = 1_000_000
_HELD = "another program has it open"
_SECONDS_HELD = 1.0  # a virus scanner or an indexer lets go of a file within this time


def ensure_writable(path: PathLike) -> None:
    """Refuse now a path that `write_atomically` would fail on after the work is done."""
    _ensure_possible(path)
    if descriptor_of(path) is None and holds_results(path):
        raise InputError(f"{path} holds the results of a batch, which would be lost. Choose another path")


def holds_results(path: PathLike) -> bool:
    """Tell by its first line whether a file holds the results of a batch."""
    if not os.path.isfile(path):
        return False
    with suppress(OSError, ValueError, RecursionError), open(path, "rb") as file:
        line = file.read(_FIRST_BYTES).lstrip().partition(b"\n")[0]
        if re.match(rb'(?:\xef\xbb\xbf)?\{"schema": ?\d++, ?"case": ?"', line):
            return True
        return line.startswith(b"{") and {"schema", "case", "attempts"} <= json.loads(line).keys()
    return False


def _ensure_possible(path: PathLike) -> None:
    try:
        if (descriptor := descriptor_of(path)) is not None:
            os.write(descriptor, b"")
            return
        with suppress(FileNotFoundError):
            os.stat(path)  # a loop of links fails here
        if Path(path).is_dir():
            raise InputError(f"cannot write {path}: it is a folder. Give a file name")
        if Path(path).exists() and not os.access(path, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only. Choose another path")
        if not _is_stream(path):
            draft = _draft_beside(Path(path).resolve())
            draft.touch(exist_ok=False)
            draft.unlink()
            if sys.platform == "win32" and Path(path).exists():
                _replace(Path(path).resolve(), Path(path).resolve())  # it fails if a program has the file open
    except OSError as error:
        raise _refusal(path, error) from error


def ensure_kept(path: PathLike, what: str) -> None:
    """For a file that a later run reads again."""
    if (os.fspath(path) == "-" and not Path(path).exists()) or descriptor_of(path) is not None:
        raise InputError(f"cannot keep {what} on a stream, since a later run resumes from it. Give a file name")
    _ensure_possible(path)


def write_atomically(path: PathLike, content: bytes | str) -> None:
    """Replace the file at `path`. Text is written as UTF-8."""
    data = content.encode() if isinstance(content, str) else content
    ensure_writable(path)
    try:
        if (descriptor := descriptor_of(path)) is not None:
            _write_on(descriptor, data)
        elif _is_stream(path):
            Path(path).write_bytes(data)
        else:
            with replacing(Path(path).resolve()) as file:
                file.write(data)
    except OSError as error:
        raise _refusal(path, error) from error


def _write_on(descriptor: int, data: bytes) -> None:
    """From where it stands: opening its path anew would empty a log that the shell is adding to."""
    if sys.stdout is not None:
        sys.stdout.flush()
    with suppress(BrokenPipeError), open(descriptor, "wb", closefd=False) as stream:
        stream.write(data)


@contextmanager
def replacing(target: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `target` once it is written in full."""
    draft = _draft_beside(target)
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        _replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def _replace(source: Path, target: Path) -> None:
    """Windows does not replace a file that is open."""
    deadline = time.monotonic() + _SECONDS_HELD
    while True:
        try:
            return os.replace(source, target)
        except PermissionError as error:
            if sys.platform != "win32":
                raise
            if time.monotonic() > deadline:
                raise PermissionError(error.errno, _HELD) from error
        time.sleep(_SECONDS_HELD / 20)


def _is_stream(path: PathLike) -> bool:
    """A pipe or a device is written to; renaming over it would destroy it."""
    return Path(path).exists() and not Path(path).is_file()


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".oocsat-{secrets.token_hex(6)}.tmp")


def _refusal(path: PathLike, error: OSError) -> InputError:
    cause = "its folder does not exist" if isinstance(error, FileNotFoundError) else error.strerror
    advice = "Close it there, or choose" if cause == _HELD else "Choose"
    return InputError(f"cannot write {path}: {cause}. {advice} another path")
