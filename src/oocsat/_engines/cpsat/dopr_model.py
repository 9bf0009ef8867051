"""The paper's search as a CP-SAT model, for λa = λc = 1.

A codeword is written as its DoPR: the w gaps from each pulse to the next, round the cycle. The paper calls a gap a DoP.
Numbers refer to Chauhan, Singh and Asthana (docs/paper.md). `dopr_general.py` adds other limits and constraints.
"""

from collections.abc import Sequence
from itertools import combinations

from ortools.sat.python.cp_model import CpModel, Domain, IntVar

from oocsat._domain.forms import Word, word_of
from oocsat._domain.steps import Steps

WORK_PER_VARIABLE = 30_000


class DoprModel:
    """Is there a code of length n with one codeword for each of `weights`? Run `build`, and then solve `model`."""

    def __init__(self, n: int, weights: Sequence[int]) -> None:
        self.n, self.weights, self.model = n, weights, CpModel()
        self.gaps: list[list[IntVar]] = []  # of each codeword
        self.differences: list[list[IntVar]] = []  # of each codeword, folded: d and n - d are written as the smaller
        self.usable = Domain(1, (n - 1) // 2)  # n/2 equals n - n/2, so it would occur twice

    def build(self) -> Steps[None]:
        for w in self.weights:
            gaps = self._new_gaps(w)
            self.model.add(sum(gaps) == self.n)  # theorem 3.3
            self._choose_one_rotation(gaps)
            self.gaps.append(gaps)
            self.differences.append([self._difference(gaps, i, j) for i, j in combinations(range(w), 2)])
            yield WORK_PER_VARIABLE * w * w
        yield from self._limit_correlations()

    def _new_gaps(self, w: int) -> list[IntVar]:
        """The DoP variables (lemma 3.1), in the ranges that a standard DoPR allows (lemmas 3.5 and 3.6)."""
        n, first_half = self.n, (w - 1) // 2
        ranges = [(1, max(1, (n - w + 1) // 2))] * first_half
        ranges += [(1, (n - w + 2) // 2)] * (w - 1 - first_half)
        ranges += [(-(-n // w), n - w + 1)]
        return self._gaps_within(ranges)

    def _choose_one_rotation(self, gaps: list[IntVar]) -> None:
        """The standard DoPR ends in its largest gap (section 3.4). With λa = 1 no two gaps are equal."""
        for gap in gaps[:-1]:
            self.model.add(gap < gaps[-1])

    def _difference(self, gaps: list[IntVar], i: int, j: int) -> IntVar:
        """From pulse i to pulse j. The distance there and the distance back are two entries of the EDoP matrix."""
        folded, distance = self.model.new_int_var_from_domain(self.usable, ""), sum(gaps[i:j])
        if j == i + 1 and self._is_at_most_half(i):
            self.model.add(folded == distance)
        else:
            is_short = self.model.new_bool_var("")
            self.model.add(folded == distance).only_enforce_if(is_short)
            self.model.add(folded == self.n - distance).only_enforce_if(~is_short)
        return folded

    def _limit_correlations(self) -> Steps[None]:
        """No EDoP entry occurs twice: in one codeword for λa = 1 (theorem 4.9), or in two for λc = 1 (theorem 4.19)."""
        self.model.add_all_different([difference for of_word in self.differences for difference in of_word])
        yield WORK_PER_VARIABLE

    def _is_at_most_half(self, i: int) -> bool:
        """Whether gap i, which is not the last, is known to be at most n/2. It is, since the last is no smaller."""
        return True

    def _gaps_within(self, ranges: list[tuple[int, int]]) -> list[IntVar]:
        return [self.model.new_int_var(low, high, f"gap_{len(self.gaps)}_{i}") for i, (low, high) in enumerate(ranges)]

    def words(self, values: Sequence[int]) -> list[Word]:
        """The codewords of a solution, given the value of every variable."""
        return [word_of([values[gap.index] for gap in gaps]) for gaps in self.gaps]
