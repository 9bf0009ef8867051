"""Engines as a schedule enters them: imported only when they start, and refusing what they cannot do alone."""

from oocsat._checks.greedy.method import MAX_KEYS, Greedy
from oocsat._domain.errors import LimitError, NoConstructionError
from oocsat._domain.steps import Steps
from oocsat._engines.board import Worker
from oocsat._engines.bounding import solver_bounds
from oocsat._engines.constructions.engine import construct
from oocsat._engines.constructions.rulers import constructed_within_span
from oocsat._engines.cyclotomic.engine import in_a_moment
from oocsat._engines.exhaustive import cover
from oocsat._engines.smaller_codes import constructed

_SOON_EXHAUSTED = 20  # up to this length, searching for triples ends before a solver would be loaded


def opening(worker: Worker) -> Steps[None]:
    """Every worker waits for the constructions, so that none loads or compiles a kernel that may not be needed."""
    return worker.board.once("opening", lambda: _opening(worker))


def _opening(worker: Worker) -> Steps[None]:
    board, problem = worker.board, worker.board.problem
    if not problem.frame.is_cyclic:
        yield from constructed(worker)
        return
    yield from construct(worker)
    yield from constructed_within_span(worker)
    one_short = board.incumbent.level == board.goal - 1
    if one_short and problem.weights == (3,) and problem.n > _SOON_EXHAUSTED:  # the bound is the likelier to give way
        yield from solver_bounds(worker)


def construct_alone(worker: Worker) -> Steps[None]:
    if worker.board.problem.frame.is_cyclic:
        yield from construct(worker)
        yield from constructed_within_span(worker)
        yield from in_a_moment(worker)
    else:
        yield from constructed(worker)
    if not worker.board.incumbent.words:
        raise NoConstructionError(f"no construction applies to {worker.board.problem}. Use the method auto")
    yield from solver_bounds(worker)


def cover_alone(worker: Worker) -> Steps[None]:
    yield from cover(worker)
    if not worker.board.settled:
        raise LimitError(f"{worker.board.problem} is too large for an exhaustive search. Use the method auto")


def dopr(worker: Worker) -> Steps[None]:
    from oocsat._engines.cpsat.dopr import dopr

    yield from dopr(worker)


def packing_alone(worker: Worker) -> Steps[None]:
    from oocsat._engines.cpsat.packing import packing

    yield from packing(worker, alone=True)


def packing_in_turns(worker: Worker) -> Steps[None]:
    if worker.board.problem.distinct_differences:  # there `cover` is faster
        return
    from oocsat._engines.cpsat.packing import packing

    yield from packing(worker, alone=False)


def greedy_staged(worker: Worker) -> Steps[None]:
    return _greedy(worker, Greedy(worker.board.problem, staged=True), "greedy")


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
