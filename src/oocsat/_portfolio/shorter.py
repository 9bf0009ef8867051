"""Whether a construction holds more codewords at a shorter length."""

from oocsat._checks.validity import largest_checkable
from oocsat._domain.result import Shorter
from oocsat._engines.board import Board
from oocsat._engines.constructions.engine import planner_of
from oocsat._engines.constructions.rules import named


def shorter_length(board: Board) -> Shorter | None:
    """The planner's sizes hold for one weight and no constraints. Whoever got the size asked for needs no more."""
    problem, size = board.problem, board.incumbent.level
    planner = planner_of(problem)
    if planner is None or problem.mixed or problem.constrained or size == problem.target:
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
