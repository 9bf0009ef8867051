"""A related problem whose codes give codes of the problem at hand."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from oocsat._domain.problem import Problem
from oocsat._engines.constructions.recipe import Recipe


@dataclass(frozen=True)
class Reduction:
    """A code of k codewords for `related` is expected to give `times`·k + `plus` codewords.

    `carry` maps that code. Without it, the codewords serve as they are. `plus` is the most that fits into the room
    that they leave. Unless the reduction is `sure`, some of the mapped codewords break a rule and are dropped.
    """

    related: Problem
    carry: Callable[[Recipe], Recipe] | None
    times: int = 1
    plus: int = 0
    sure: bool = True


def without_kept(problem: Problem) -> Problem:
    """Kept codewords need not fit a related problem. With λc = 1 the differences that they hold can be forbidden."""
    forbidden = tuple(sorted(problem.banned)) if problem.keep else problem.forbid_differences
    return replace(problem, keep=(), size=None, forbid_differences=forbidden)
