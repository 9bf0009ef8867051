"""Computations that pause often, so that they can take turns and be stopped at once."""

import threading
from collections.abc import Callable, Generator
from typing import Generic, TypeVar

Value = TypeVar("Value")
Steps = Generator[int, None, Value]
"""A computation that pauses often, each time yielding the work it did, in units of about a nanosecond.

Work is counted, not timed, so that a search with one worker takes the same turns on every run.
"""


def finish(steps: Steps[Value]) -> Value:
    """Run a computation to its end."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


def within(steps: Steps[Value], work: float) -> Steps[Value | None]:
    """The computation, given up (None) once it has done this much work. It can be taken up again."""
    while work > 0:
        try:
            done = next(steps)
        except StopIteration as end:
            return end.value
        work -= done
        yield done
    return None


def counted(steps: Steps[Value]) -> Steps[tuple[Value, int]]:
    """The computation's value, and the work that it took."""
    total = 0
    while True:
        try:
            work = next(steps)
        except StopIteration as end:
            return end.value, total
        total += work
        yield work


def as_long_as(wanted: Callable[[], bool], steps: Steps[Value]) -> Steps[Value | None]:
    """The computation, given up (None) once it is no longer wanted."""
    while wanted():
        try:
            yield next(steps)
        except StopIteration as end:
            return end.value
    return None


class Shared(Generic[Value]):
    """A computation that several threads need. Whoever waits for it does its next step."""

    def __init__(self, steps: Steps[Value]) -> None:
        self._steps, self._turn = steps, threading.Lock()
        self._ended: list[Value] = []
        self._error: BaseException | None = None

    def value(self) -> Steps[Value]:
        while not self._ended:
            yield self._step()
        return self._ended[0]

    def _step(self) -> int:
        with self._turn:
            if self._error is not None:  # a computation that has failed would seem to end with None
                raise self._error
            try:
                return next(self._steps)
            except StopIteration as end:  # a thread that comes later ends with no value, so only the first counts
                self._ended.append(end.value)
                return 0
            except BaseException as error:
                self._error = error
                raise
