"""What this process may use, and how its children start and end on every system."""

import math
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

_OWN_GROUPS = Path("/proc/self/cgroup")
_GROUPS = Path("/sys/fs/cgroup")
_SECONDS_TO_DIE = 5


def python_environment() -> dict[str, str]:
    """For a child that must import what this process does. Like Python itself, it heeds only text in `sys.path`."""
    return {**os.environ, "PYTHONPATH": os.pathsep.join(entry for entry in sys.path if isinstance(entry, str))}


@contextmanager
def python_child(arguments: list[str], stdin: Any, environment: dict[str, str]) -> Iterator["subprocess.Popen[bytes]"]:
    """Another Python, which Ctrl-C at the terminal does not reach. It is killed at the end of the block."""
    apart: dict[str, Any] = {"start_new_session": True}
    if sys.platform == "win32":
        apart = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
    command = [sys.executable, "-P", *arguments]
    child = subprocess.Popen(
        command, stdin=stdin, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment, **apart
    )
    try:
        yield child
    finally:
        child.kill()
        with suppress(subprocess.TimeoutExpired):
            child.wait(_SECONDS_TO_DIE)


def input_for_a_thread() -> BinaryIO:
    """Standard input under another number, with the null device in its place.

    Windows allows one operation at a time on a pipe. While a thread waits to read standard input, a library that
    looks at it as it loads would wait for ever.
    """
    ours = os.dup(0)
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    return os.fdopen(ours, "rb")


def cores() -> int:
    """The processors that this process may run on, or fewer if a container's quota pays for fewer."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([allowed, *(math.ceil(quota) for quota in _quotas())])


def _quotas() -> Iterator[float]:
    """In processors: of this process's control group and those above it, under either version of Linux's groups."""
    try:
        lines = [line.split(":", 2) for line in _OWN_GROUPS.read_text().splitlines()]
    except (OSError, ValueError):
        return
    for _, controllers, path in (line for line in lines if len(line) == 3):
        if controllers and "cpu" not in controllers.split(","):
            continue
        files = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if controllers else ("cpu.max",)
        top, own = _GROUPS / ("cpu" if controllers else ""), Path(path.lstrip("/"))
        for group in (own, *own.parents):
            with suppress(OSError, ValueError):  # "max" is no number, and no limit
                quota, period = map(int, " ".join((top / group / name).read_text() for name in files).split())
                if quota > 0 < period:
                    yield quota / period
