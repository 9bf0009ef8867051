"""Standard output and error, made so that a reader who leaves cannot change the exit status."""

import errno
import io
import os
import sys
from typing import Any

_CLOSED_PIPE = (errno.EPIPE, errno.EINVAL if sys.platform == "win32" else errno.ESHUTDOWN)


class _Outlet(io.FileIO):
    """After a failure, what is written is dropped. A closed pipe raises no error; with `forgives_all`, nothing does."""

    def __init__(self, descriptor: int, forgives_all: bool) -> None:
        super().__init__(descriptor, "wb", closefd=False)
        self.forgives_all, self.broken = forgives_all, False

    def write(self, data: Any) -> int:
        try:
            return len(data) if self.broken else super().write(data)
        except OSError as error:
            self.broken = True  # also keeps the flush at exit from failing again
            if not self.forgives_all and error.errno not in _CLOSED_PIPE:
                raise OSError(error.errno, f"cannot write to standard output: {error.strerror}") from error
            return len(data)


def guard() -> None:
    """A full disk under the results is an error. A closed pipe is none, nor is any trouble with the messages.

    What goes to a file or a pipe is UTF-8, unless the user has chosen otherwise: a legacy code page has no λ.
    """
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
        elif stream is getattr(sys, f"__{name}__") and (os.name == "posix" or not stream.isatty()):
            buffer = io.BufferedWriter(_Outlet(stream.fileno(), forgives_all=name == "stderr"))
            encoding = stream.encoding if stream.isatty() or os.environ.get("PYTHONIOENCODING") else "utf-8"
            setattr(sys, name, io.TextIOWrapper(buffer, encoding, "replace", line_buffering=True))
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def reader_has_left() -> bool:
    outlet = getattr(getattr(sys.stdout, "buffer", None), "raw", None)
    return isinstance(outlet, _Outlet) and outlet.broken
