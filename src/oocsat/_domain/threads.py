"""Threads that Ctrl-C cannot wedge.

Ctrl-C raises in the main thread between any two steps of Python. `threading.Event`, `queue.Queue` and `Future` take
their locks in Python, so it can leave one held for ever. Nothing here needs a lock to be given back.
"""

import threading
import time
from collections.abc import Callable
from typing import Generic, TypeVar

Value = TypeVar("Value")

_POLL_SECONDS = 0.001
_LONGEST_WAKING_GAP = 2.0  # seconds


class Flag:
    """Set by one thread, and looked at by others."""

    def __init__(self) -> None:
        self._is_set = False

    def set(self) -> None:
        self._is_set = True

    def clear(self) -> None:
        self._is_set = False

    def is_set(self) -> bool:
        return self._is_set

    def wait(self, seconds: float) -> bool:
        """Whether it is set within this time."""
        end = time.monotonic() + seconds
        while not self._is_set and time.monotonic() < end:
            time.sleep(_POLL_SECONDS)
        return self._is_set


class WakingTime:
    """The seconds since it was made, apart from those for which the machine or the process was suspended.

    It must be read often, since a long gap between two readings is taken for a suspension.
    """

    def __init__(self) -> None:
        self._seconds, self._read_at = 0.0, time.monotonic()

    @property
    def seconds(self) -> float:
        before, self._read_at = self._read_at, time.monotonic()
        self._seconds += min(max(0.0, self._read_at - before), _LONGEST_WAKING_GAP)
        return self._seconds


class Background(Generic[Value]):
    """A function on a thread of its own, which does not keep the program from ending."""

    def __init__(self, name: str, function: Callable[[], Value]) -> None:
        self._function = function
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)
        self._values: list[Value] = []
        self._error: BaseException | None = None
        self._has_ended = False
        self._bell = threading.Lock()  # released once, at the end, to wake whoever waits
        self._bell.acquire()

    def start(self) -> "Background[Value]":
        try:
            self._thread.start()
        except RuntimeError as error:  # there is no room for its stack
            raise MemoryError from error
        return self

    def _run(self) -> None:
        try:
            self._values.append(self._function())
        except BaseException as error:
            self._error = error
        finally:
            self._has_ended = True
            self._bell.release()

    @property
    def is_running(self) -> bool:
        return self._thread.ident is not None and not self._has_ended

    def wait(self, seconds: float) -> bool:
        """Whether it is over within this time, or was never started."""
        if self.is_running:
            self._bell.acquire(timeout=max(0.0, seconds))
        if self._has_ended:
            self._thread.join(1)
        return not self.is_running

    def result(self) -> Value:
        """Once it has ended: what the function returned, or its error."""
        if self._error is not None:
            raise self._error
        return self._values[0]
