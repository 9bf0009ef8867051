"""From the board to a result whose code has passed both checks."""

from oocsat._checks.validity import checked_code
from oocsat._domain.problem import Problem
from oocsat._domain.result import CrossCheck, Result, Status
from oocsat._engines.board import Board

_AT_LIMIT = "stopped at the size limit"


def result_of(board: Board, maximal: bool | None, cross_check: CrossCheck, seed: int, in_order: bool = True) -> Result:
    """Added codewords come in the shift with the least delays and, if `in_order`, sorted."""
    problem, best, bound = board.problem, board.incumbent, board.bound
    status = _status(board)
    words = [] if status == "infeasible" else [problem.frame.with_least_delays(word) for word in best.words]
    if in_order:
        words.sort(key=lambda word: (len(word), problem.frame.pulses(word)))
    return Result(
        problem,
        status=status,
        code=checked_code(problem, words, best.method),
        upper_bound=problem.size_at(bound.level),
        bound_reason=bound.reason + _scope_of_the_bound(problem),
        maximal=None if status == "infeasible" else maximal,
        method=best.method,
        method_detail=_detail(board),
        cross_check=cross_check,
        seed=seed,
        seconds=board.clock.seconds,
        failed_engines=sorted(board.failures),
        bound_hints=bound.hints_for_the_referee,
        proof=bound.proof,
    )


def _scope_of_the_bound(problem: Problem) -> str:
    scope = ", under the constraints" if problem.constrained else ""
    return f"{scope}, among the codes with these multipliers" if problem.multipliers else scope


def _status(board: Board) -> Status:
    target = board.problem.target
    if target is not None and board.incumbent.level < target:
        return "infeasible" if board.bound.level < target else "unknown"
    return "optimal" if board.incumbent.level == board.bound.level else "feasible"


def _detail(board: Board) -> str | None:
    best = board.incumbent
    if board.problem.target is not None or not board.goal == best.level < board.bound.level:
        return best.detail
    return f"{best.detail}, {_AT_LIMIT}" if best.method == "construct" else _AT_LIMIT
