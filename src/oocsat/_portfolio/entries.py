"""Engines as a method enters them: imported only when they start, and refusing what they cannot do alone."""

from dataclasses import replace
from math import inf

from oocsat._checks.greedy.method import MAX_KEYS, EveryStart, Greedy
from oocsat._domain.errors import LimitError, NoConstructionError
from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps
from oocsat._engines import exhaustive
from oocsat._engines.board import Board, Worker
from oocsat._engines.bounding import solver_bounds
from oocsat._engines.constructions.rulers import constructed_within_span
from oocsat._engines.cyclotomic.engine import in_a_moment
from oocsat._engines.engine import LEADING, ONCE_A_SOLVER_PAYS, RESERVE, engine, first_worker, last_instance_holder
from oocsat._engines.hardness import can_be_exhausted
from oocsat._engines.reductions.search import constructed
from oocsat._space.instance import is_listable

_SOON_EXHAUSTED = 20  # up to this length, searching for triples ends before a solver would be loaded


@engine(share=inf)
def opening(worker: Worker) -> Steps[None]:
    """Every worker waits for the constructions, so that none loads or compiles a kernel that may not be needed."""
    return worker.board.once("opening", lambda: _opening(worker))


def _opening(worker: Worker) -> Steps[None]:
    board, problem = worker.board, worker.board.problem
    yield from constructed(worker)
    if _are_rulers(problem):
        yield from constructed_within_span(worker)
    one_short = problem.frame.is_cyclic and board.incumbent.level == board.goal - 1
    if one_short and problem.weights == (3,) and problem.n > _SOON_EXHAUSTED:  # the bound is the likelier to give way
        yield from solver_bounds(worker)


def _are_rulers(problem: Problem) -> bool:
    return problem.is_linear and problem.distinct_differences


rulers_for_other_problems = replace(
    constructed_within_span, serves=lambda problem: problem.span < problem.n and not _are_rulers(problem)
)
"""Constructed rulers are seldom the best that a longer span or a higher limit allows, so nobody waits for them."""


@engine(on=first_worker)
def construct(worker: Worker) -> Steps[None]:
    yield from constructed(worker)
    if worker.board.problem.frame.is_cyclic:
        yield from constructed_within_span(worker)
        yield from in_a_moment(worker)
    if not worker.board.incumbent.words:
        raise NoConstructionError(f"no construction applies to {worker.board.problem}. Use the method auto")
    yield from solver_bounds(worker)


@engine()
def cover(worker: Worker) -> Steps[None]:
    yield from exhaustive.cover(worker)
    if not worker.board.settled:
        raise LimitError(f"{worker.board.problem} is too large for an exhaustive search. Use the method auto")


@engine(on=lambda worker: worker.index < 2)
def dopr(worker: Worker) -> Steps[None]:
    from oocsat._engines.cpsat.dopr import dopr

    yield from dopr(worker)


@engine(on=first_worker)
def packing(worker: Worker) -> Steps[None]:
    from oocsat._engines.cpsat.packing import packing

    yield from packing(worker, alone=True)


def _share_of_packing(board: Board) -> float:
    return LEADING if can_be_exhausted(board) else RESERVE


@engine(
    serves=lambda problem: not problem.distinct_differences and is_listable(problem),  # otherwise `cover` is faster
    share=_share_of_packing,
    after=ONCE_A_SOLVER_PAYS,
    on=last_instance_holder,
)
def packing_in_turns(worker: Worker) -> Steps[None]:
    from oocsat._engines.cpsat.packing import packing

    yield from packing(worker, alone=False)


@engine()
def census(worker: Worker) -> Steps[None]:
    from oocsat._engines.census.engine import census

    yield from census(worker)


@engine(on=first_worker)
def greedy(worker: Worker) -> Steps[None]:
    return _greedy(worker, EveryStart(worker.board.problem, staged=True), "greedy")


@engine(on=first_worker)
def greedy_whole(worker: Worker) -> Steps[None]:
    return _greedy(worker, EveryStart(worker.board.problem, staged=False), "greedy-whole")


def _greedy(worker: Worker, greedy: EveryStart, method: str) -> Steps[None]:
    board, posted = worker.board, 0
    board.greedy = greedy
    if not Greedy(board.problem).can_run:
        raise LimitError(
            f"a codeword of {board.problem} has over {MAX_KEYS:,} subsets of EDoP rows, too many for the "
            "greedy method. Use the method auto"
        )
    for work in greedy.run():
        if len(greedy.words) > posted:
            posted = len(greedy.words)
            board.offer(greedy.words, method)
        yield work
