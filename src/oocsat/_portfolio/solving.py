"""One search from end to end: problem, bounds, engines, checks, result."""

import traceback
from collections.abc import Sequence
from dataclasses import replace

from oocsat._bounds.bound import Bound
from oocsat._checks.validity import largest_checkable
from oocsat._domain.arguments import GREEDY_METHODS
from oocsat._domain.errors import CutShortWarning, Interrupted, LimitError, ResourceError, RunWarning, warn
from oocsat._domain.forms import Word
from oocsat._domain.problem import Problem
from oocsat._domain.result import Result
from oocsat._engines.board import Board
from oocsat._formats.writing.files import PathLike
from oocsat._portfolio import remote, turns
from oocsat._portfolio.checkpoint import Checkpoint
from oocsat._portfolio.cross_check import CrossChecker
from oocsat._portfolio.maximality import Maximality, fill_if_empty
from oocsat._portfolio.methods import ENGINES, refuse_unless_it_applies
from oocsat._portfolio.outcome import result_of
from oocsat._portfolio.settings import OnProgress, Settings
from oocsat._portfolio.shorter import shorter_length
from oocsat._portfolio.turns import Watcher

_GREEDY_SHARE_IF_FULL = 0.4
_SECONDS_WITHOUT_CLUSTER = 0.5  # so that its failure never leaves less than a construction
_SHARE_FOR_FULL_CHECKS = 0.2
_SHARE_FOR_CHECKS = 0.1
_MOST_SECONDS_FOR_CHECKS = 0.4


def solve_problem(
    problem: Problem,
    settings: Settings,
    progress: OnProgress = None,
    *,
    start: Sequence[Word] = (),
    bound: Bound | None = None,
    checkpoint: PathLike | None = None,
    scheduler: str | None = None,
) -> Result:
    """`start` is a valid set of added codewords to improve on, and `bound` one that this run has already proved."""
    refuse_unless_it_applies(settings.method, problem)
    board = Board(problem, settings.time_limit, settings.method, settings.most, seed=settings.seed)
    if not board.settled and board.goal < (problem.target or 0):
        raise LimitError(f"size must be at most {largest_checkable(problem):,} for {problem}, or it cannot be checked")
    board.offer(start, "start")
    board.prove(bound or board.bound)
    saved = None if checkpoint is None else Checkpoint(checkpoint, board)
    watchers = _watchers(board, progress, saved)
    may_extend, full = settings.method not in GREEDY_METHODS, settings.cross_check == "full"
    maximality, checker = Maximality(board, settings.seed, watchers, may_extend), CrossChecker(board, watchers)

    def best_so_far() -> Result:
        fill_if_empty(board)
        if not checker.outcome.bound_confirmed:
            checker.ask_referee()
        return result_of(board, maximality.verdict, checker.outcome, settings.seed)

    try:
        if full:
            checker.run_until(_GREEDY_SHARE_IF_FULL * settings.time_limit)
        _search(board, settings, scheduler, [*watchers, checker.keep_pace] if settings.cross_check else watchers)
        for watcher in watchers:
            watcher()
        maximality.settle()
        if settings.cross_check is None:
            checker.ask_referee()
            return result_of(board, maximality.verdict, checker.outcome, settings.seed)
        checker.compare(full, adopt=may_extend)
        maximality.settle()
        if maximality.verdict:
            checker.challenge_maximality()
        if full:
            checker.ask_cpsat_for_more(maximality.verdict)
        shorter = shorter_length(board)
        return replace(result_of(board, maximality.verdict, checker.outcome, settings.seed), shorter=shorter)
    except KeyboardInterrupt:
        raise Interrupted(best_so_far()) from None
    except (MemoryError, ResourceError) as error:
        traceback.clear_frames(error.__traceback__)
        result = best_so_far()
        cause = error if isinstance(error, ResourceError) else "the search ran out of memory"
        warn(f"{cause}. This is the best so far", RunWarning if board.settled else CutShortWarning)
        return result
    finally:
        if saved is not None:
            saved.save()


def _watchers(board: Board, progress: OnProgress, saved: Checkpoint | None) -> list[Watcher]:
    watchers: list[Watcher] = []
    if progress is not None:
        watchers.append(lambda: progress(turns.progress_of(board)))
    if saved is not None:
        watchers.append(saved.save_now_and_then)
    return watchers


def _search(board: Board, settings: Settings, scheduler: str | None, watchers: list[Watcher]) -> None:
    until = settings.time_limit - min(_MOST_SECONDS_FOR_CHECKS, _SHARE_FOR_CHECKS * settings.time_limit)
    if settings.cross_check == "full":
        until = min(until, (1 - _SHARE_FOR_FULL_CHECKS) * settings.time_limit)
    search_until(until, board, settings, scheduler, watchers)


def search_until(
    until: float, board: Board, settings: Settings, scheduler: str | None, watchers: list[Watcher]
) -> bool:
    """On the cluster, if there is one. Returns False if that failed."""
    failed = False
    if not board.settled and scheduler is not None:
        if remote.run(board, scheduler, settings.method, settings.seed, until, watchers):
            return True
        until, failed = board.clock.seconds + _SECONDS_WITHOUT_CLUSTER, True
    if not board.settled:
        turns.run(board, ENGINES[settings.method], settings.workers, settings.seed, until, watchers)
    return not failed
