"""The compiled kernels on disk. They are machine code, so only what is whole and this user's own is read.

A digest guards against damage, and the permissions against other users. Trouble with the disk never stops a search.
"""

import hashlib
import json
import os
import platform
import re
import shutil
import stat
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from oocsat._domain.errors import warn
from oocsat._domain.threads import Flag, WakingTime
from oocsat._domain.version import __version__
from oocsat._formats.writing.files import replacing
from oocsat._formats.writing.locks import Lock, NoLocksError

Made = dict[str, Any]
"""What the compiler made of one kernel."""

VARIABLE = "OOCSAT_CACHE_DIR"
MOST_SECONDS_TO_COMPILE = 300  # one kernel
_MOST_BYTES = 50_000_000
_MOST_FOLDERS = 6  # one home may serve several processors and versions
_POLL_SECONDS = 0.05
_DAY = 86_400
_DAYS_KEPT = 30


def root() -> Path:
    """A user with no home folder, as in many containers, gets one among the temporary files."""
    from platformdirs import user_cache_dir

    if named := os.environ.get(VARIABLE):
        return Path(named)
    with suppress(RuntimeError, KeyError, OSError):
        if (usual := Path(user_cache_dir("oocsat"))).is_absolute():
            return usual
    temporary = "/tmp"
    with suppress(OSError):
        temporary = tempfile.gettempdir()
    return Path(temporary, f"oocsat-{os.geteuid()}" if os.name == "posix" else "oocsat")


def sources() -> list[Path]:
    """The files that decide what the kernels do, and the types that they take."""
    here = Path(__file__).parent
    return [*sorted(here.glob("*.py")), here.parents[1] / "_space" / "instance.py"]


@cache
def _key() -> str:
    import llvmlite

    from oocsat._engines.kernels.native import processor

    harmless = ("NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS")
    switches = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_") and item[0] not in harmless)
    machine = sys.platform, platform.machine(), processor(), sys.version_info[:2], llvmlite.__version__, switches
    content = b"".join(path.read_bytes() for path in sources())
    return hashlib.sha256(repr((__version__, machine)).encode() + content).hexdigest()[:16]


def _folder() -> Path:
    return root() / f"kernels-{_key()}"


def _digest(name: str, content: bytes) -> bytes:
    return hashlib.sha256(f"{_key()} {name} ".encode() + content).hexdigest().encode()


def read(name: str) -> Made | None:
    """None if it is missing, damaged, or could have been written by someone else."""
    folder, path = _folder(), _folder() / f"{name}.bin"
    try:
        if not (_is_safe_root(root()) and _is_private(folder.stat()) and path.is_file()):
            return None
        with path.open("rb") as file:
            status = os.fstat(file.fileno())  # of the very file that is read, whatever happens to its path
            digest, _, content = file.read(_MOST_BYTES).partition(b"\n")
    except OSError:
        return None
    if not _is_private(status) or digest != _digest(name, content):
        return None
    if time.time() > status.st_mtime + _DAY:
        with suppress(OSError):
            os.utime(path)  # it is still in use
    return json.loads(content)


def is_filled() -> bool:
    """Whether it has a kernel that can be read, as one that an administrator has prepared does."""
    with suppress(OSError):
        return any(read(path.stem) for path in _folder().glob("*.bin"))
    return False


def write(name: str, made: Made) -> str | None:
    """Returns the cause, if it cannot be kept."""
    if cause := obstacle():
        return cause
    path, content = _folder() / f"{name}.bin", json.dumps(made).encode()
    try:
        _remove(path)
        with replacing(path) as file:
            os.chmod(file.name, 0o644)
            file.write(_digest(name, content) + b"\n" + content)
    except OSError as error:
        return error.strerror or str(error)
    with suppress(OSError):
        _clear_out_others()
    return None


def obstacle() -> str | None:
    """Make the folder ready for writing, or say what prevents that."""
    try:
        root().mkdir(mode=0o755, parents=True, exist_ok=True)
        if not _is_safe_root(root()):
            return "other users can write there"
        folder = _folder()
        if os.path.lexists(folder) and not (folder.is_dir() and _is_private(folder.stat())):
            _remove(folder)
        folder.mkdir(mode=0o755, exist_ok=True)
        if not _is_private(folder.stat()):
            return "other users can write there"
        return None if os.access(folder, os.W_OK) else "it is read-only"
    except OSError as error:
        return error.strerror or str(error)


def warn_of(cause: str) -> None:
    warn(
        f"the compiled kernels cannot be kept in {root()}: {cause}. "
        f"Each run compiles them anew, unless {VARIABLE} names a folder of your own"
    )


@contextmanager
def turn_to_compile(name: str, cancelled: Flag) -> Iterator[None]:
    """Wait while another process compiles this kernel. If it hangs, or there can be no lock, compile all the same."""
    lock, waited = Lock(_folder() / f"{name}.lock"), WakingTime()
    with suppress(NoLocksError):
        while not (obstacle() or lock.acquire() or cancelled.wait(_POLL_SECONDS)):
            if waited.seconds > MOST_SECONDS_TO_COMPILE:
                break
    try:
        yield
    finally:
        lock.release()


def _is_private(status: os.stat_result) -> bool:
    """Whether only this user and the administrator can write it."""
    if os.name != "posix":
        return True
    by_group = status.st_mode & stat.S_IWGRP and not _is_own_group(status.st_gid)
    return status.st_uid in (0, os.geteuid()) and not by_group and not status.st_mode & stat.S_IWOTH


def _is_safe_root(folder: Path) -> bool:
    """In a sticky folder such as /tmp, others can add entries but not replace ours."""
    status = folder.stat()
    return _is_private(status) or bool(status.st_mode & stat.S_ISVTX and status.st_uid in (0, os.geteuid()))


def _is_own_group(number: int) -> bool:
    """Many systems give each user a group of one, and let it write."""
    import grp
    import pwd

    try:
        group, user = grp.getgrgid(number), pwd.getpwuid(os.geteuid())
    except KeyError:
        return False
    return group.gr_name == user.pw_name and set(group.gr_mem) <= {user.pw_name}


def _clear_out_others() -> None:
    """Keep the few that were used lately. One with no kernels in it goes too, unless they are being compiled."""
    others = [path for path in root().iterdir() if re.fullmatch(r"kernels-[0-9a-f]{16}", path.name)]
    used = {path: _last_use(path) for path in others if path != _folder() and not path.is_symlink()}
    for rank, path in enumerate(sorted(used, key=used.__getitem__, reverse=True), 2):
        if rank > _MOST_FOLDERS or time.time() > used[path] + _DAYS_KEPT * _DAY:
            with suppress(OSError):
                if all(map(_is_free, list(path.glob("*lock")))):
                    shutil.rmtree(path, ignore_errors=True)


def _is_free(path: Path) -> bool:
    lock = Lock(path)
    try:
        return lock.acquire()
    except NoLocksError:
        return True
    finally:
        lock.release()


def _last_use(folder: Path) -> float:
    try:
        return max((path.stat().st_mtime for path in folder.glob("*.bin")), default=0.0)
    except OSError:
        return 0.0


def _remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)
