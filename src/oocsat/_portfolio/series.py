"""Several searches under one time limit, for the commands that are built on `solve`."""

import random
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from oocsat._bounds.bound import Bound, highest_level
from oocsat._domain.forms import Word
from oocsat._domain.problem import Problem
from oocsat._domain.result import CrossCheck, Progress, Result
from oocsat._domain.steps import Steps, Value
from oocsat._engines.board import Board, Worker
from oocsat._engines.engine import Engine
from oocsat._portfolio import turns
from oocsat._portfolio.settings import OnProgress, Settings
from oocsat._portfolio.solving import solve_problem

_LEAST_SECONDS = 0.1


class Series:
    """A sequence of searches that share one time limit. Time spent compiling kernels is not counted."""

    def __init__(self, settings: Settings, progress: OnProgress = None) -> None:
        self.settings, self.progress = settings, progress
        self.random = random.Random(settings.seed)
        self._started = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def left(self) -> float:
        return max(0.0, self.settings.time_limit - self.seconds)

    def tell(self, progress: Progress) -> None:
        if self.progress is not None:
            self.progress(progress if progress.compiling else replace(progress, seconds=self.seconds))

    def solve(self, problem: Problem, seconds: float, start: Sequence[Word] = (), **changes: Any) -> Result:
        """Solve for at most so long, with no cross-check unless `changes` asks for one."""
        changes.setdefault("cross_check", None)
        settings = replace(self.settings, **changes, time_limit=min(seconds, self.left))
        before = self.seconds
        result = solve_problem(problem, settings, self.tell, start=start)
        self._started += self.seconds - before - result.seconds
        return result

    def cross_check(self, result: Result) -> CrossCheck:
        """For a result of `solve` that had none."""
        problem, settings = result._problem, replace(self.settings, time_limit=0, cross_check="quick")
        level = highest_level(problem, [1] * len(problem.weights), result.upper_bound - len(problem.keep))
        bound = Bound("earlier", level, result.bound_reason, result.bound_hints)
        return solve_problem(problem, settings, start=result.code._words[len(problem.keep) :], bound=bound).cross_check

    def run(
        self, problem: Problem, job: Callable[[Worker], Steps[Value]], seconds: float, workers: int = 1
    ) -> Value | None:
        """The value of a computation that may call kernels, or None if it takes longer than this.

        Each of several workers runs it, and the first value counts.
        """
        board, before, values = Board(problem), self.seconds, []

        def search(worker: Worker) -> Steps[None]:
            values.append((yield from job(worker)))

        def watch() -> None:
            self.tell(turns.progress_of(board))

        seed, until = self.random.getrandbits(32), min(seconds, max(self.left, _LEAST_SECONDS))
        turns.run(board, [Engine(search)], workers, seed, until, [watch])
        self._started += self.seconds - before - board.clock.seconds
        return values[0] if values else None
