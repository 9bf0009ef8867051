"""The DoPR model that `--method dopr` searches. Of codes that differ only by a symmetry, it keeps a few."""

from itertools import pairwise
from math import comb, gcd

from ortools.sat.python.cp_model import IntVar

from oocsat._bounds.bound import plain_symmetries
from oocsat._domain.problem import Demand, Problem
from oocsat._domain.steps import Steps
from oocsat._engines.cpsat.dopr_general import GeneralDoprModel


class ReducedDoprModel(GeneralDoprModel):
    """Each codeword starts with its smallest gap, in place of ending with its largest, which propagates better."""

    def __init__(self, problem: Problem, demand: Demand) -> None:
        super().__init__(problem, demand)
        self.symmetries = [*plain_symmetries(problem), "the order of the codewords"]

    def build(self) -> Steps[None]:
        yield from super().build()
        self._order_codewords()
        if self.problem.distinct_differences and not self.problem.mixed and self.gaps:
            self._limit_smallest_gaps()
            self._fix_difference_one()

    def _new_gaps(self, w: int) -> list[IntVar]:
        return self._gaps_within([(1, self.n // w), *[(1, self.n - w + 1)] * (w - 1)])

    def _choose_one_rotation(self, gaps: list[IntVar]) -> None:
        w = len(gaps)
        strict = int(self.problem.auto_limit(w) == 1)  # two equal gaps would be a repeated difference
        for gap in gaps[1:]:
            self.model.add(gaps[0] + strict <= gap)
        if self.problem.lambda_c == 1 and w > 2:  # a mirror image has the same differences
            self.model.add(gaps[1] + strict <= gaps[-1])

    def _is_at_most_half(self, i: int) -> bool:
        """It is so for the gaps that `_choose_one_rotation` keeps below another."""
        return i == 0 or (i == 1 and self.problem.lambda_c == 1)

    def _order_codewords(self) -> None:
        """Codewords of one weight can be listed by their smallest gap, which differs when λc = 1."""
        strict = int(self.problem.lambda_c == 1)
        for earlier, later in pairwise(self.gaps):
            if len(earlier) == len(later):
                self.model.add(earlier[0] + strict <= later[0])

    def _limit_smallest_gaps(self) -> None:
        """A codeword and the later ones have no difference below its smallest gap, so enough must lie above that."""
        usable = [d for d in range(1, self.n // 2 + 1) if d not in self.problem.banned]
        for left, gaps in enumerate(reversed(self.gaps), 1):
            if (at := len(usable) - left * comb(len(gaps), 2)) >= 0:
                self.model.add(gaps[0] <= usable[at])

    def _fix_difference_one(self) -> None:
        """If the code must hold a difference that is a unit, a multiplier turns that into 1.

        That multiplier might break a constraint, so nothing is fixed if there are any.
        """
        others = sum(gcd(d, self.n) > 1 for d in range(1, (self.n + 1) // 2))
        if sum(map(len, self.differences)) > others and not self.problem.constrained:
            self.model.add(self.gaps[0][0] == 1)
            self.symmetries.append("a multiplier that makes one difference 1")
