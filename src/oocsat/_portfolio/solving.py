"""One search from end to end: problem, bounds, engines, checks, result."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from oocsat._bounds.bound import Bound, highest_level
from oocsat._checks.validity import largest_checkable
from oocsat._domain.arguments import GREEDY_METHODS
from oocsat._domain.errors import LimitError
from oocsat._domain.forms import Word
from oocsat._domain.problem import Problem
from oocsat._domain.result import CrossCheck, Result, Shorter
from oocsat._engines.board import Board
from oocsat._engines.constructions.engine import planner_of
from oocsat._engines.constructions.rules import named
from oocsat._formats.writing.files import PathLike
from oocsat._portfolio.checkpoint import Checkpoint
from oocsat._portfolio.cross_check import CrossChecker
from oocsat._portfolio.maximality import Maximality, fill_if_empty
from oocsat._portfolio.methods import refuse_unless_it_applies
from oocsat._portfolio.outcome import result_of
from oocsat._portfolio.run import Run

_GREEDY_SHARE_IF_FULL = 0.4
_SHARE_FOR_FULL_CHECKS = 0.2
_SHARE_FOR_CHECKS = 0.1
_MOST_SECONDS_FOR_CHECKS = 0.4


def solve_problem(
    problem: Problem,
    run: Run,
    *,
    start: Sequence[Word] = (),
    bound: Bound | None = None,
    checkpoint: PathLike | None = None,
    scheduler: str | None = None,
) -> Result:
    """`start` is a valid set of added codewords to improve on, and `bound` one that this call has already proved."""
    settings = run.settings
    refuse_unless_it_applies(settings.method, problem)
    board = Board(problem, method=settings.method, most=settings.most, seed=settings.seed, clock=run.clock)
    if not board.settled and board.goal < (problem.target or 0):
        raise LimitError(f"size must be at most {largest_checkable(problem):,} for {problem}, or it cannot be checked")
    board.offer(start, "start")
    board.prove(bound or board.bound)
    run.checkpoint = None if checkpoint is None else Checkpoint(checkpoint, board)
    may_extend, full, watch = settings.method not in GREEDY_METHODS, settings.cross_check == "full", run.watcher(board)
    maximality, checker = Maximality(board, settings.seed, [watch], may_extend), CrossChecker(board, [watch])

    def best_so_far() -> Result:
        fill_if_empty(board)
        if not checker.outcome.bound_confirmed:
            checker.ask_referee()
        return result_of(board, maximality.verdict, checker.outcome, settings.seed)

    def search_and_check() -> Result:
        if full and may_extend:
            checker.run_until(_GREEDY_SHARE_IF_FULL * settings.time_limit)
        beside = [checker.keep_pace] if settings.cross_check else []
        run.search(board, _end_of_search(settings.time_limit, full), settings.seed, scheduler, beside)
        watch()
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
        shorter = _shorter_length(board)
        return replace(result_of(board, maximality.verdict, checker.outcome, settings.seed), shorter=shorter)

    return run.finish(search_and_check, best_so_far, lambda: board.settled)


def solve_within(run: Run, problem: Problem, seconds: float, start: Sequence[Word] = (), **changes: Any) -> Result:
    """Solve for at most so long as a part of another command, with no cross-check unless `changes` asks for one."""
    return solve_problem(problem, run.part(seconds, **{"cross_check": None, **changes}), start=start)


def cross_check_of(run: Run, result: Result) -> CrossCheck:
    """For a result of `solve_within` that had none."""
    problem, checking = result._problem, Run(replace(run.settings, time_limit=0, cross_check="quick"))
    level = highest_level(problem, [1] * len(problem.weights), result.upper_bound - len(problem.keep))
    bound = Bound("earlier", level, result.bound_reason, result.bound_hints)
    return solve_problem(problem, checking, start=result.code._words[len(problem.keep) :], bound=bound).cross_check


def _end_of_search(limit: float, has_full_checks: bool) -> float:
    for_checks = min(_MOST_SECONDS_FOR_CHECKS, _SHARE_FOR_CHECKS * limit)
    return (1 - _SHARE_FOR_FULL_CHECKS) * limit if has_full_checks else limit - for_checks


def _shorter_length(board: Board) -> Shorter | None:
    """A shorter length at which a construction holds more codewords, if there is one.

    The planner's sizes hold for one weight and no constraints. Whoever got the size asked for needs no more.
    """
    problem, size = board.problem, board.incumbent.level
    planner = planner_of(problem)
    if planner is None or problem.mixed or problem.constrained or problem.multipliers or size == problem.target:
        return None
    if board.bound.level < (problem.target or 0):
        size = (problem.target or 0) - 1
    most, lengths = largest_checkable(problem), range(planner.least_length(size + 1), problem.n)
    if size >= most or not lengths:
        return None
    # Of the codes at the size limit or past it, the shortest is the one to name.
    recipe = planner.shortest(most) if planner.ceiling(problem.n - 1) > most else None
    if recipe is None or recipe.n >= problem.n:
        recipe = planner.largest(lengths)
    if recipe is None or recipe.size <= size:
        return None
    return Shorter(recipe.n, min(recipe.size, most), named(recipe, planner.wanted.w))
