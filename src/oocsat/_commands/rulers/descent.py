"""`rulers`: lower the scope, try after try."""

import random
import traceback
from dataclasses import replace

from oocsat._bounds.short_differences import near_pairs
from oocsat._commands.rulers.outcome import Rulers, outcome_of
from oocsat._commands.rulers.standing import Standing, StandingCheckpoint
from oocsat._domain.arguments import DEFAULT_TIME_LIMIT, Seconds, Whole, whole
from oocsat._domain.errors import CutShortWarning, Interrupted, LimitError, ResourceError, warn
from oocsat._domain.frame import MAX_CODE_LENGTH
from oocsat._domain.result import Progress
from oocsat._engines.bounding import best_pair_weights
from oocsat._engines.clock import Clock
from oocsat._formats.writing.files import PathLike
from oocsat._portfolio.settings import OnProgress, Settings, checked_settings
from oocsat._portfolio.solving import search_until
from oocsat._portfolio.turns import Watcher

MAX_SIZE_TIMES_MARKS_SQUARED = 90_000

_SECONDS_FOR_CHECKS = 0.15
_SHARE_FOR_REFEREE = 0.1
_LEAST_PATIENCE = 0.12  # seconds without a new ruler, before a leap is given up
_PATIENCE = 0.05  # of the time so far
_QUICK_STEP = 0.01  # of the time so far; after such a step, leaps are tried again
_SECONDS_BEFORE_CLUSTER = 0.3  # an easy try ends here sooner than the cluster would hear of it


def rulers(
    w: Whole,
    size: Whole = 1,
    *,
    scope: Whole | None = None,
    time_limit: Seconds = DEFAULT_TIME_LIMIT,
    workers: Whole | None = None,
    seed: Whole = 0,
    checkpoint: PathLike | None = None,
    scheduler: str | None = None,
    progress: OnProgress = None,
) -> Rulers:
    """Find rulers whose differences are all distinct, with the longest as short as possible.

    The literature calls them a (size, w - 1) difference triangle set. A single one is a Golomb ruler.

    Args:
        w: The number of marks on each ruler, including 0.
        size: The number of rulers.
        scope: Ask only whether they fit within this length.
        time_limit: Seconds for the whole call. Compiling a kernel, which happens once, is not counted.
        workers: The number of threads. By default, one for each core.
        seed: Seeds the random choices. With one worker, a search that ends in time repeats exactly.
        checkpoint: A file in which the search is saved every two seconds. The same call resumes from it.
        scheduler: The address of a Dask scheduler, to search on its workers.
        progress: A function that is called often with a `Progress`.

    Returns:
        `Rulers`, with their `scope`, a proved `lower_bound` on it, and a `status` as in `solve`.

    Raises:
        InputError: An argument makes no sense, or is past a limit of size (`LimitError`).
        Interrupted: Ctrl-C was pressed. Its `result` is the best so far.
        CheckError: The program's own checks disagree, which is a fault in oocsat.

    Example:
        >>> found = rulers(4, 2)
        >>> found.status, found.scope
        ('optimal', 13)
    """
    settings, (w, size) = checked_settings("auto", time_limit, workers, seed), checked_shape(w, size)
    asked = None if scope is None else whole("scope", scope, 1, (MAX_CODE_LENGTH - 1) // 2)
    standing = Standing(w, size, Clock(settings.time_limit))
    saved = None if checkpoint is None else StandingCheckpoint(checkpoint, standing)
    descent = _Descent(standing, settings, scheduler, progress, saved)
    try:
        descent.run(asked)
        return descent.outcome(asked)
    except KeyboardInterrupt:
        raise Interrupted(outcome_of(standing, asked, settings.seed, lambda: False)) from None
    except (MemoryError, ResourceError) as error:
        traceback.clear_frames(error.__traceback__)
        cause = error if isinstance(error, ResourceError) else "the search ran out of memory"
        warn(f"{cause}. This is the best so far", CutShortWarning)
        return outcome_of(standing, asked, settings.seed, lambda: False)
    finally:
        if saved is not None:
            saved.save()


def checked_shape(marks: Whole, count: Whole) -> tuple[int, int]:
    w, size = whole("the number of marks w", marks, 2), whole("size", count, 1)
    if size * w * w > MAX_SIZE_TIMES_MARKS_SQUARED:
        raise LimitError(
            f"the size times the square of the marks must be at most {MAX_SIZE_TIMES_MARKS_SQUARED:,}, "
            f"got {size * w * w:,}. Ask for fewer rulers or marks"
        )
    return w, size


class _Descent:
    def __init__(
        self,
        standing: Standing,
        settings: Settings,
        scheduler: str | None,
        progress: OnProgress,
        saved: StandingCheckpoint | None,
    ) -> None:
        self.standing, self.settings, self.scheduler, self.clock = standing, settings, scheduler, standing.clock
        self.random, self.end = random.Random(settings.seed), settings.time_limit - _SECONDS_FOR_CHECKS
        self.watchers: list[Watcher] = [] if saved is None else [saved.save_now_and_then]
        if progress is not None:
            self.watchers.append(lambda: progress(self._progress()))

    def run(self, asked: int | None) -> None:
        standing = self.standing
        for propose in (near_pairs, best_pair_weights):
            if standing.least < standing.scope:
                standing.raise_bound(propose(standing.w, standing.size))
        if asked is None:
            self._descend()
        elif standing.least <= asked < standing.scope:
            self._try(asked)

    def outcome(self, asked: int | None) -> Rulers:
        until = self.clock.seconds + max(_SECONDS_FOR_CHECKS, _SHARE_FOR_REFEREE * self.clock.seconds)
        until = min(until, max(self.settings.time_limit, self.clock.seconds + _SECONDS_FOR_CHECKS))
        return outcome_of(self.standing, asked, self.settings.seed, lambda: self.clock.seconds < until)

    def _descend(self) -> None:
        """Leap for as long as that works, and then go down step by step."""
        standing, clock = self.standing, self.clock
        leap = (standing.scope - standing.least) // 3
        while standing.least < standing.scope and clock.seconds < self.end:
            leap, before = min(leap, (standing.scope - standing.least) // 2), standing.scope
            if leap > 1:
                self._leap(standing.scope - leap)
                leap = leap if standing.scope < before else leap // 2
            else:
                started = clock.seconds
                self._try(standing.scope - 1)
                leap = 4 if clock.seconds - started < _QUICK_STEP * started else 1

    def _leap(self, scope: int) -> None:
        """A try that is given up once it stops gaining rulers."""
        board, clock = self.standing.begin(scope), self.clock
        level, since = board.incumbent.level, clock.seconds

        def give_up_if_stalled() -> None:
            nonlocal level, since
            if board.incumbent.level > level:
                level, since = board.incumbent.level, clock.seconds
            elif clock.seconds - since > max(_LEAST_PATIENCE, _PATIENCE * since) and not clock.is_compiling:
                board.stop.set()

        search_until(self.end, board, self._next_settings(), None, [*self.watchers, give_up_if_stalled])
        self._tell()

    def _try(self, scope: int) -> None:
        board, settings = self.standing.begin(scope), self._next_settings()
        if self.scheduler is not None:
            search_until(
                min(self.end, self.clock.seconds + _SECONDS_BEFORE_CLUSTER), board, settings, None, self.watchers
            )
        if not search_until(self.end, board, settings, self.scheduler, self.watchers):
            self.end = 0
        self._tell()

    def _next_settings(self) -> Settings:
        return replace(self.settings, seed=self.random.getrandbits(31))

    def _tell(self) -> None:
        self.standing.note()
        for watcher in self.watchers:
            watcher()

    def _progress(self) -> Progress:
        standing, clock = self.standing, self.clock
        return Progress(standing.size, standing.size, clock.seconds, clock.is_compiling, standing.scope, standing.least)
