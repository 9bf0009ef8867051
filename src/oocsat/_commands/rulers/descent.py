"""`rulers`: lower the scope, try after try."""

from oocsat._bounds.short_differences import near_pairs
from oocsat._commands.rulers.outcome import Rulers, outcome_of
from oocsat._commands.rulers.standing import Standing, StandingCheckpoint
from oocsat._domain.arguments import DEFAULT_TIME_LIMIT, Seconds, Whole, whole
from oocsat._domain.errors import LimitError
from oocsat._domain.frame import MAX_CODE_LENGTH
from oocsat._domain.result import Progress
from oocsat._engines.board import Board
from oocsat._engines.bounding import best_pair_weights
from oocsat._formats.writing.files import PathLike
from oocsat._portfolio.run import Run
from oocsat._portfolio.settings import OnProgress, checked_settings
from oocsat._portfolio.turns import progress_of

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
    run = Run(settings, progress)
    standing = Standing(w, size, run.clock)
    run.checkpoint = None if checkpoint is None else StandingCheckpoint(checkpoint, standing)
    run.describe = lambda now: Progress(size, size, now.seconds, now.compiling, standing.scope, standing.least)
    descent = _Descent(standing, run, scheduler)
    return run.finish(lambda: descent.search(asked), lambda: outcome_of(standing, asked, settings.seed, lambda: False))


def checked_shape(marks: Whole, count: Whole) -> tuple[int, int]:
    w, size = whole("the number of marks w", marks, 2), whole("size", count, 1)
    if size * w * w > MAX_SIZE_TIMES_MARKS_SQUARED:
        raise LimitError(
            f"the size times the square of the marks must be at most {MAX_SIZE_TIMES_MARKS_SQUARED:,}, "
            f"got {size * w * w:,}. Ask for fewer rulers or marks"
        )
    return w, size


class _Descent:
    def __init__(self, standing: Standing, run: Run, scheduler: str | None) -> None:
        self.standing, self.run, self.scheduler, self.clock = standing, run, scheduler, run.clock
        self.end = run.settings.time_limit - _SECONDS_FOR_CHECKS

    def search(self, asked: int | None) -> Rulers:
        standing = self.standing
        for propose in (near_pairs, best_pair_weights):
            if standing.least < standing.scope:
                standing.raise_bound(propose(standing.w, standing.size))
        if asked is None:
            self._descend()
        elif standing.least <= asked < standing.scope:
            self._try(asked)
        return self._outcome(asked)

    def _outcome(self, asked: int | None) -> Rulers:
        until = self.clock.seconds + max(_SECONDS_FOR_CHECKS, _SHARE_FOR_REFEREE * self.clock.seconds)
        until = min(until, max(self.run.settings.time_limit, self.clock.seconds + _SECONDS_FOR_CHECKS))
        return outcome_of(self.standing, asked, self.run.settings.seed, lambda: self.clock.seconds < until)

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

        self.run.search(board, self.end, self.run.random.getrandbits(31), watchers=[give_up_if_stalled])
        self._tell(board)

    def _try(self, scope: int) -> None:
        board, seed = self.standing.begin(scope), self.run.random.getrandbits(31)
        if self.scheduler is not None:
            self.run.search(board, min(self.end, self.clock.seconds + _SECONDS_BEFORE_CLUSTER), seed)
        if not self.run.search(board, self.end, seed, self.scheduler):
            self.end = 0
        self._tell(board)

    def _tell(self, board: Board) -> None:
        self.standing.note()
        self.run.tell(progress_of(board))
