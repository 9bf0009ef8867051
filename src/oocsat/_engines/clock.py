"""The time that a search has used."""

import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from oocsat._domain.threads import WakingTime

_LONGEST_PAUSE = 1_000.0  # longer than all the ways to compile a kernel may take


class Clock:
    """It starts when it is made, and stands still while any thread is held up by a kernel that is not compiled yet.

    A clock `within` another stops that one too. After a very long pause it runs again, so that even a compiler
    that hangs meets the time limit.
    """

    def __init__(self, limit: float, within: "Clock | None" = None) -> None:
        self.limit, self._outer = limit, within
        self._lock, self._paused, self._compiling = threading.Lock(), 0, 0  # the threads that are
        self._started, self._paused_at, self._pause = time.perf_counter(), 0.0, WakingTime()

    @property
    def is_compiling(self) -> bool:
        return self._compiling > 0 and self._pause.seconds < _LONGEST_PAUSE

    @property
    def seconds(self) -> float:
        with self._lock:
            return self._seconds_in_pause() if self._paused else time.perf_counter() - self._started

    def _seconds_in_pause(self) -> float:
        return self._paused_at - self._started + max(0.0, self._pause.seconds - _LONGEST_PAUSE)

    @contextmanager
    def paused(self, compiling: bool = False) -> Iterator[None]:
        with self._lock:
            if not self._paused:
                self._paused_at, self._pause = time.perf_counter(), WakingTime()
            self._paused += 1
            self._compiling += compiling
        try:
            with self._outer.paused(compiling) if self._outer else nullcontext():
                yield
        finally:
            with self._lock:
                self._paused -= 1
                self._compiling -= compiling
                if not self._paused:
                    self._started = time.perf_counter() - self._seconds_in_pause()

    def compiling(self) -> AbstractContextManager[None]:
        """A pause that the user is told about."""
        return self.paused(compiling=True)
