"""One call of a command that searches: its clock, its progress, its checkpoint, and how it ends."""

import random
import traceback
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from oocsat._domain.errors import CutShortWarning, Interrupted, ResourceError, RunWarning, warn
from oocsat._domain.problem import Problem
from oocsat._domain.result import Progress
from oocsat._domain.steps import Steps, Value
from oocsat._engines.board import Board, Worker
from oocsat._engines.clock import Clock
from oocsat._engines.engine import Engine
from oocsat._portfolio import remote, turns
from oocsat._portfolio.checkpoint import SavedState
from oocsat._portfolio.methods import engines_for
from oocsat._portfolio.settings import OnProgress, Settings
from oocsat._portfolio.turns import Watcher

Answer = TypeVar("Answer")

_LEAST_SECONDS_TO_COMPUTE = 0.1
_SECONDS_WITHOUT_CLUSTER = 0.5  # so that its failure never leaves less than a construction


class Run:
    """Its time starts when it is made, and leaves out the time spent compiling kernels.

    A command may set `checkpoint`, which is then kept up to date, and `describe`, which adds to each `Progress` what
    only that command knows. A run `within` another tells that one its progress.
    """

    def __init__(self, settings: Settings, progress: OnProgress = None, within: "Run | None" = None) -> None:
        self.settings, self.random = settings, random.Random(settings.seed)
        self.clock: Clock = Clock(settings.time_limit, within.clock if within else None)
        self.checkpoint: SavedState | None = None
        self.describe: Callable[[Progress], Progress] = lambda now: now
        self._progress: OnProgress = within.tell if within else progress

    @property
    def seconds(self) -> float:
        return self.clock.seconds

    @property
    def left(self) -> float:
        return max(0.0, self.settings.time_limit - self.seconds)

    def part(self, seconds: float, **changes: Any) -> "Run":
        """A run of at most so long within this one, with these changes to its settings."""
        return Run(replace(self.settings, **changes, time_limit=min(seconds, self.left)), within=self)

    def tell(self, now: Progress) -> None:
        if self._progress is not None:
            self._progress(self.describe(replace(now, seconds=self.seconds)))
        if self.checkpoint is not None:
            self.checkpoint.save_now_and_then()

    def watcher(self, board: Board) -> Watcher:
        return lambda: self.tell(turns.progress_of(board))

    def search(
        self, board: Board, until: float, seed: int, scheduler: str | None = None, watchers: Sequence[Watcher] = ()
    ) -> bool:
        """Run the method's engines, on the cluster if there is one. Returns False if that failed."""
        method, watchers, failed = self.settings.method, [self.watcher(board), *watchers], False
        if not board.settled and scheduler is not None:
            if remote.run(board, scheduler, method, seed, until, watchers):
                return True
            until, failed = board.clock.seconds + _SECONDS_WITHOUT_CLUSTER, True
        if not board.settled:
            engines = engines_for(method, board.problem)
            have_ended = turns.run(board, engines, self.settings.workers, seed, until, watchers)
            if have_ended and board.failures and len(engines) > 1:
                warn("no engine is left that could go on. This is the best so far", CutShortWarning)
        return not failed

    def compute(
        self, problem: Problem, job: Callable[[Worker], Steps[Value]], seconds: float, workers: int = 1
    ) -> Value | None:
        """The value of a computation that may call kernels, or None if it takes longer than this.

        Each of several workers runs it, and the first value counts.
        """
        until = min(seconds, max(self.left, _LEAST_SECONDS_TO_COMPUTE))
        board, values = Board(problem, clock=Clock(until, self.clock)), []

        def search(worker: Worker) -> Steps[None]:
            values.append((yield from job(worker)))

        turns.run(board, [Engine(search)], workers, self.random.getrandbits(32), until, [self.watcher(board)])
        return values[0] if values else None

    def finish(
        self,
        work: Callable[[], Answer],
        best_so_far: Callable[[], Answer],
        is_settled: Callable[[], bool] = lambda: False,
    ) -> Answer:
        """The answer of `work`. If Ctrl-C or a lack of resources cuts that short, the best so far is not lost."""
        try:
            return work()
        except KeyboardInterrupt:
            self._progress = None
            raise Interrupted(best_so_far()) from None
        except (MemoryError, ResourceError) as error:
            traceback.clear_frames(error.__traceback__)
            answer = best_so_far()
            cause = error if isinstance(error, ResourceError) else "the search ran out of memory"
            warn(f"{cause}. This is the best so far", RunWarning if is_settled() else CutShortWarning)
            return answer
        finally:
            self.close()

    def close(self) -> None:
        """Save the checkpoint for the last time, if there is one."""
        if (checkpoint := self.checkpoint) is not None:
            self.checkpoint = None
            checkpoint.close()
