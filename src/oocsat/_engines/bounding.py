"""The engine that hands a solver to the bounds that need one, and posts what they prove."""

from collections.abc import Callable
from functools import partial

from oocsat._bounds import short_differences
from oocsat._bounds.parity import parity_bound
from oocsat._bounds.reachable import LARGEST_DIVISOR, most_reachable
from oocsat._bounds.residues import quotient_bound, useful_divisors
from oocsat._domain.steps import Steps
from oocsat._engines.board import Board, Worker
from oocsat._engines.engine import ONCE_A_SOLVER_PAYS, SOON, SUPPORTING, engine, last_instance_holder
from oocsat._space.instance import full_instance

_MOST_MARKS_FOR_SOLVER = 12


@engine(serves=lambda problem: problem.frame.is_cyclic, after=SOON, on=last_instance_holder)
def quick_bounds(worker: Worker) -> Steps[None]:
    """Post the bounds that need no solver: short differences and parity under a span, and small quotients."""
    board = worker.board
    _short_differences(board, short_differences.near_pairs)
    if board.problem.is_linear and board.problem.distinct_differences and not board.problem.mixed:
        board.prove(parity_bound(board.problem, board.bound.level) or board.bound)
    else:
        yield from _small_quotients(board)


def best_pair_weights(w: int, size: int) -> short_differences.PairWeights:
    if not 4 < w <= _MOST_MARKS_FOR_SOLVER:
        return short_differences.near_pairs(w, size)
    from oocsat._engines.cpsat.pair_weights import best_pairs

    return best_pairs(w, size)


def _short_differences(board: Board, propose: Callable[[int, int], short_differences.PairWeights]) -> None:
    problem, size = board.problem, min(board.bound.level, board.goal)
    if short_differences.applies_to(problem) and size:
        pairs = propose(problem.weights[0], size)
        board.prove(short_differences.short_difference_bound(problem, pairs, size) or board.bound)


def _small_quotients(board: Board) -> Steps[set[int]]:
    """Returns the divisors that are dealt with."""

    def prove() -> Steps[set[int]]:
        done = set()
        for q in useful_divisors(board.problem):
            if q > LARGEST_DIVISOR:
                break
            if bound := (yield from quotient_bound(board.problem, q, board.bound.level, most_reachable)):
                board.prove(bound)
                done.add(q)
        return done

    return board.once("small quotients", prove)


@engine(share=SUPPORTING, after=ONCE_A_SOLVER_PAYS, on=last_instance_holder)
def solver_bounds(worker: Worker) -> Steps[None]:
    """All of them, cheapest first. OR-Tools is not imported if none needs it."""
    board, problem = worker.board, worker.board.problem
    _short_differences(board, best_pair_weights)
    done = yield from _small_quotients(board)
    for q in sorted(set(useful_divisors(problem)) - done):
        yield 1_000  # the search may end here, before the import
        from oocsat._engines.cpsat.patterns import most_patterns

        maximise = partial(most_patterns, stopped=board.stop.is_set)
        if bound := (yield from quotient_bound(problem, q, board.bound.level, maximise)):
            board.prove(bound)
    if problem.distinct_differences:
        return
    if instance := (yield from board.once("instance", lambda: full_instance(problem))):
        from oocsat._engines.cpsat.duals import best_linear_bound

        if bound := (yield from best_linear_bound(problem, instance)):
            board.prove(bound)
