"""A proved bound, and the counting step in which most proofs end."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from oocsat._domain.problem import Problem


@dataclass(frozen=True)
class Bound:
    """A proof that no code goes past `level` (see `Problem`). `hints` help the referee to find it again.

    The hint "search" is the record of an exhaustive search, which users see as `proof`.
    """

    name: str
    level: int
    reason: str
    hints: dict[str, Any] | None = None

    @property
    def proof(self) -> dict[str, Any] | None:
        return (self.hints or {}).get("search")

    @property
    def hints_for_the_referee(self) -> dict[str, Any] | None:
        return None if self.proof else self.hints


def searched(method: str, symmetries: Iterable[str], branches: int, nodes: int | None) -> dict[str, Any]:
    """The record of an exhaustive search. `nodes` is None if they were not all counted."""
    return {"method": method, "symmetries": list(symmetries), "branches": branches, "nodes": nodes}


def plain_symmetries(problem: Problem) -> list[str]:
    """Those that every search over a list of codewords uses."""
    has_mirrors = problem.lambda_c == 1 and problem.frame.is_cyclic
    prescribed = [f"the group of {len(problem.group)} prescribed multipliers"] if problem.multipliers else []
    return ["shifts", *["mirror images"] * has_mirrors, *prescribed]


def highest_level(problem: Problem, costs: Sequence[int], budget: int) -> int:
    """The highest level whose codewords, at these costs by weight, fit the budget. Some cost is positive."""

    def fits(level: int) -> bool:
        return sum(cost * count for cost, count in zip(costs, problem.demand(level), strict=True)) <= budget

    low, high = 0, budget + len(problem.keep) + 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if fits(middle) else (low, middle)
    return low
