"""The time that a search has used."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST_PAUSE = 1_000.0  # longer than all the ways to compile a kernel may take


class Clock:
    """It starts when it is made, and stands still while any thread waits for kernels to compile.

    After a very long pause it runs again, so that even a compiler that hangs meets the time limit.
    """

    def __init__(self, limit: float) -> None:
        self.limit = limit
        self._lock, self._waiting = threading.Lock(), 0
        self._started, self._paused_at = time.perf_counter(), 0.0

    @property
    def is_compiling(self) -> bool:
        return self._waiting > 0 and self._pause() < _LONGEST_PAUSE

    @property
    def seconds(self) -> float:
        with self._lock:
            now = time.perf_counter()
            return (max(self._paused_at, now - _LONGEST_PAUSE) if self._waiting else now) - self._started

    def _pause(self) -> float:
        return min(_LONGEST_PAUSE, time.perf_counter() - self._paused_at)

    @contextmanager
    def compiling(self) -> Iterator[None]:
        with self._lock:
            if not self._waiting:
                self._paused_at = time.perf_counter()
            self._waiting += 1
        try:
            yield
        finally:
            with self._lock:
                self._waiting -= 1
                if not self._waiting:
                    self._started += self._pause()
