"""Locks between processes, on file systems that may have none."""

import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from oocsat._domain.errors import InputError, warn
from oocsat._formats.writing.files import PathLike


class NoLocksError(OSError):
    """The file system cannot lock, as on many clusters."""


class Lock:
    """The system releases it when the process ends, however that happens."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._held: Any = None

    def acquire(self) -> bool:
        """Without waiting. Returns False if another process holds it."""
        from filelock import FileLock, Timeout

        lock = FileLock(self.path, timeout=0)
        try:
            _try_locking_in(self.path.parent)
            lock.acquire()
        except Timeout:
            return False
        except (OSError, NotImplementedError) as error:
            raise NoLocksError(getattr(error, "strerror", None) or str(error)) from error
        self._held = lock
        return True

    def release(self) -> None:
        if self._held is not None:
            with suppress(OSError):
                self._held.release()
            self._held = None


def lock_beside(path: PathLike, writer: str) -> Lock:
    """Take the hidden lock of a file that one run at a time may write. `writer` says what kind of run that is."""
    target = Path(path).resolve()
    lock = Lock(target.with_name(f".{target.name}.lock"))
    try:
        if not lock.acquire():
            raise InputError(f"another {writer} is writing {path}. Wait for it to end, or give another file")
    except NoLocksError as error:
        warn(f"{path} cannot be locked: {error}. The {writer} goes on, so do not start a second one on this file")
    return lock


def _try_locking_in(folder: Path) -> None:
    """Without locks, filelock may say that the lock is held, or leave a file that outlasts a killed process."""
    if sys.platform != "win32":
        import fcntl

        with tempfile.TemporaryFile(dir=folder) as trial:
            fcntl.flock(trial, fcntl.LOCK_EX | fcntl.LOCK_NB)
