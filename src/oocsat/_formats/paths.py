"""Which paths name one file, and which name a stream that is already open."""

import os
import re
import stat
import unicodedata
from collections.abc import Mapping
from itertools import combinations
from typing import Any

from oocsat._domain.errors import InputError

STDIN, STDOUT = 0, 1
_MOST_LINKS = 40


def is_same_file(a: Any, b: Any) -> bool:
    """Whether these paths or descriptors name one ordinary file, also before it exists."""
    if not all(isinstance(path, str | os.PathLike | int) for path in (a, b)):
        return False
    first, second = _status(a), _status(b)
    if first and second and first.st_ino and second.st_ino:  # some drives give every file the number 0
        return stat.S_ISREG(first.st_mode) and os.path.samestat(first, second)
    if isinstance(a, int) or isinstance(b, int) or any(s and not stat.S_ISREG(s.st_mode) for s in (first, second)):
        return False
    one, other = (os.path.realpath(os.fspath(path).replace("\0", "")) for path in (a, b))
    return one == other or (_folded(one) == _folded(other) and _ignores_case(os.path.dirname(one)))


def _status(path: Any) -> os.stat_result | None:
    try:
        return os.stat(path)
    except (OSError, ValueError):
        return None


def _folded(path: str) -> str:
    """A Mac also takes both ways of writing an accent as one."""
    return unicodedata.normalize("NFC", path).casefold()


def _ignores_case(folder: str) -> bool:
    """That depends on the drive, not on the system, so it is tried."""
    from tempfile import NamedTemporaryFile

    try:
        with NamedTemporaryFile(prefix=".oocsat-", dir=folder) as trial:
            return os.path.exists(os.path.join(folder, os.path.basename(trial.name).upper()))
    except OSError:
        return False  # nothing can be written there, and that is refused next


def refuse_clashes(inputs: Mapping[str, Any], outputs: Mapping[str, Any], printed_to: int | None = None) -> None:
    """Each maps the name of an argument to its value. An input "-" is whatever standard input reads."""
    read = [(name, STDIN if isinstance(path, str) and path == "-" else path) for name, path in inputs.items()]
    written = list(outputs.items())
    pairs = [*((a, b) for a in read for b in written), *combinations(written, 2)]
    # A path such as /dev/stdout is added to, and so goes well with what is printed.
    pairs += [(a, ("standard output", printed_to)) for a in (*read, *written) if descriptor_of(a[1]) != printed_to]
    for (first, path), (second, other) in pairs:
        if is_same_file(path, other):
            name = next((f" {os.fspath(x)}" for x in (path, other) if not isinstance(x, int)), "")
            raise InputError(
                f"{first} and {second} are the same file{name}, and one would destroy the other. Choose another path"
            )


def descriptor_of(path: Any) -> int | None:
    """The number behind a path such as /dev/stdout or /dev/fd/3, also through links."""
    if not isinstance(path, str | os.PathLike):
        return None
    path = os.fspath(path)
    for _ in range(_MOST_LINKS):
        folder = os.path.realpath(os.path.dirname(path))
        if re.fullmatch(rf"/dev/fd|/proc/{os.getpid()}/fd", folder) and os.path.basename(path).isdecimal():
            return int(os.path.basename(path))
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return None
