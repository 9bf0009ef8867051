"""Engines as a method enters them: imported only when they start, and refusing what they cannot do alone."""

from math import inf

from oocsat._checks.greedy.method import MAX_KEYS, Greedy
from oocsat._domain.errors import LimitError, NoConstructionError
from oocsat._domain.steps import Steps
from oocsat._engines import exhaustive
from oocsat._engines.board import Board, Worker
from oocsat._engines.bounding import solver_bounds
from oocsat._engines.constructions import engine as constructions
from oocsat._engines.constructions.rulers import constructed_within_span
from oocsat._engines.cyclotomic.engine import in_a_moment
from oocsat._engines.engine import LEADING, ONCE_A_SOLVER_PAYS, RESERVE, engine, first_worker, last_instance_holder
from oocsat._engines.smaller_codes import constructed
from oocsat._space.instance import is_listable

_SOON_EXHAUSTED = 20  # up to this length, searching for triples ends before a solver would be loaded


@engine(share=inf)
def opening(worker: Worker) -> Steps[None]:
    """Every worker waits for the constructions, so that none loads or compiles a kernel that may not be needed."""
    return worker.board.once("opening", lambda: _opening(worker))


def _opening(worker: Worker) -> Steps[None]:
    board, problem = worker.board, worker.board.problem
    if not problem.frame.is_cyclic:
        yield from constructed(worker)
        return
    yield from constructions.construct(worker)
    yield from constructed_within_span(worker)
    one_short = board.incumbent.level == board.goal - 1
    if one_short and problem.weights == (3,) and problem.n > _SOON_EXHAUSTED:  # the bound is the likelier to give way
        yield from solver_bounds(worker)


@engine(on=first_worker)
def construct(worker: Worker) -> Steps[None]:
    if worker.board.problem.frame.is_cyclic:
        yield from constructions.construct(worker)
        yield from constructed_within_span(worker)
        yield from in_a_moment(worker)
    else:
        yield from constructed(worker)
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
    return LEADING if exhaustive.can_be_exhausted(board) else RESERVE


@engine(
    serves=lambda problem: not problem.distinct_differences and is_listable(problem),  # otherwise `cover` is faster
    share=_share_of_packing,
    after=ONCE_A_SOLVER_PAYS,
    on=last_instance_holder,
)
def packing_in_turns(worker: Worker) -> Steps[None]:
    from oocsat._engines.cpsat.packing import packing

    yield from packing(worker, alone=False)


@engine(on=first_worker)
def greedy(worker: Worker) -> Steps[None]:
    return _greedy(worker, Greedy(worker.board.problem, staged=True), "greedy")


@engine(on=first_worker)
def greedy_whole(worker: Worker) -> Steps[None]:
    return _greedy(worker, Greedy(worker.board.problem, staged=False), "greedy-whole")


def _greedy(worker: Worker, greedy: Greedy, method: str) -> Steps[None]:
    board, posted = worker.board, 0
    if not greedy.can_run:
        raise LimitError(
            f"a codeword of {board.problem} has over {MAX_KEYS:,} subsets of EDoP rows, too many for the "
            "greedy method. Use the method auto"
        )
    for work in greedy.run():
        if len(greedy.words) > posted:
            posted = len(greedy.words)
            board.offer(greedy.words, method)
        yield work
    board.offer(greedy.words, method)
