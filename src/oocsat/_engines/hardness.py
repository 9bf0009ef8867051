"""Kinds of problem, by what makes them hard. Engines use these to say how large a share they want."""

from oocsat._engines.board import Board
from oocsat._space.instance import shift_classes

_LIGHTEST_HARD_WEIGHT, _LIGHTEST_HEAVY_WEIGHT = 5, 7
_FEW_CODEWORDS, _FEW_WITH_HIGHER_LIMITS = 4, 30
_MOST_CANDIDATES_TO_EXHAUST, _MOST_CANDIDATES_TO_LIST = 2_000_000_000, 30_000


def can_be_exhausted(board: Board) -> bool:
    """Whether few codewords are wanted, out of few enough. For higher limits the search has to list them all."""
    problem, wanted = board.problem, sum(board.problem.demand(board.goal))
    if problem.distinct_differences:
        return wanted == 1 or (wanted <= _FEW_CODEWORDS and shift_classes(problem) <= _MOST_CANDIDATES_TO_EXHAUST)
    return wanted <= _FEW_WITH_HIGHER_LIMITS and shift_classes(problem) <= _MOST_CANDIDATES_TO_LIST


def is_hard(board: Board) -> bool:
    """Whether codewords are so heavy that evicting one at a time stays short of the bound."""
    return min(board.problem.weights) >= _LIGHTEST_HARD_WEIGHT


def is_heavy(board: Board) -> bool:
    """Whether codewords are so heavy that they can be neither listed nor found by chance."""
    return min(board.problem.weights) >= _LIGHTEST_HEAVY_WEIGHT and not can_be_exhausted(board)
