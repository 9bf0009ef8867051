"""The DoPR model for every problem on one wavelength: any λa and λc, mixed weights, kept codewords and constraints."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, pairwise, product
from math import comb
from typing import Any

from ortools.sat.python.cp_model import Domain, IntVar

from oocsat._domain.errors import LimitError
from oocsat._domain.problem import Demand, Problem
from oocsat._domain.steps import Steps
from oocsat._engines.cpsat.dopr_model import WORK_PER_VARIABLE, DoprModel
from oocsat._space.classes import class_size, classes_per_word

MAX_TERMS = 500_000
_WORK_PER_INEQUALITY = 5_000


class GeneralDoprModel(DoprModel):
    """Is there a code with `demand` more codewords? Their gaps are standard DoPRs, and no code is excluded."""

    def __init__(self, problem: Problem, demand: Demand) -> None:
        wanted = list(zip(problem.weights, demand, strict=True))
        _refuse_if_too_large(problem, wanted)
        super().__init__(problem.n, [w for w, count in wanted for _ in range(count)])
        self.problem = problem
        self.symmetries = ["shifts"]  # those that are broken, for the record of a proof
        banned = Domain.from_values([0, *problem.banned])
        self.usable = Domain(0, problem.n // 2).intersection_with(banned.complement())

    def build(self) -> Steps[None]:
        if self.usable.is_empty():  # CP-SAT takes no variable without values
            self.usable = Domain(1, 1)
            if any(w > 1 for w in self.weights):
                self.model.add_bool_or([])
        yield from super().build()
        if self.problem.span < self.n:
            for gaps in self.gaps:
                self._limit_span(gaps)

    def _limit_span(self, gaps: list[IntVar]) -> None:
        """A codeword spans all but its widest gap."""
        widest = self.model.new_int_var(self.n - self.problem.span, self.n, "")
        self.model.add_max_equality(widest, gaps)

    def _choose_one_rotation(self, gaps: list[IntVar]) -> None:
        if self.problem.auto_limit(len(gaps)) == 1:
            super()._choose_one_rotation(gaps)
            return
        for turn, gap in enumerate(gaps[:-1], 1):
            self.model.add(gap <= gaps[-1])
            self._break_tie(gaps, rival=gaps[turn:] + gaps[:turn])

    def _break_tie(self, gaps: list[IntVar], rival: list[IntVar]) -> None:
        """If another rotation ends in an equal gap, it must not be lexicographically less (3.4, steps 2 to 4)."""
        equal = []
        for i in range(-1, len(gaps) - 2):
            equal.append(self.model.new_bool_var(""))
            self.model.add(gaps[i] == rival[i]).only_enforce_if(equal[-1])
            self.model.add(gaps[i] != rival[i]).only_enforce_if(~equal[-1])
            self.model.add(gaps[i + 1] <= rival[i + 1]).only_enforce_if(equal)

    def _limit_correlations(self) -> Steps[None]:
        if self.problem.distinct_differences:
            yield from super()._limit_correlations()
            return
        keys_by_size: dict[int, list[list[IntVar]]] = defaultdict(list)
        for gaps, differences in zip(self.gaps, self.differences, strict=True):
            self._limit_autocorrelation(differences, len(gaps))
            size = class_size(self.problem, len(gaps))
            keys = differences if size == 2 and self.problem.lambda_c == 1 else self._class_keys(gaps, size)
            keys_by_size[size].append(keys)
            yield WORK_PER_VARIABLE * len(keys)
        for size, of_words in keys_by_size.items():
            yield from self._share_no_class(of_words, size)

    def _limit_autocorrelation(self, differences: list[IntVar], w: int) -> None:
        """The autocorrelation at a shift is the number of pairs of pulses that far apart; n/2 counts twice."""
        model, n, limit = self.model, self.n, self.problem.auto_limit(w)
        if limit >= w:
            return
        at_half = [self._equal(d, n // 2) for d in differences] if n % 2 == 0 else []
        model.add(2 * sum(at_half) <= limit)
        if limit == 1:
            model.add_all_different(differences)
            return
        for i, difference in enumerate(differences[:-limit]):
            model.add(sum(self._equal(difference, other) for other in differences[i + 1 :]) < limit)

    def _equal(self, left: IntVar, right: IntVar | int) -> IntVar:
        """A Boolean that is true at least when the two are equal."""
        equal = self.model.new_bool_var("")
        self.model.add(left != right).only_enforce_if(~equal)
        return equal

    def _class_keys(self, gaps: list[IntVar], size: int) -> list[IntVar]:
        """For each choice of `size` pulses, a number that is equal exactly for shifts of it."""
        n, keys = self.n, []
        kept = [
            min(_rotations(pulses, n))
            for word in self.problem.keep
            if class_size(self.problem, len(word)) == size
            for pulses in combinations(word, size)
        ]
        domain = Domain(-1, n ** (size - 1)).intersection_with(Domain.from_values(kept).complement())
        for pulses in combinations([sum(gaps[:i]) for i in range(len(gaps))], size):
            keys.append(self.model.new_int_var_from_domain(domain, ""))
            self.model.add_min_equality(keys[-1], _rotations(pulses, n))
        return keys

    def _share_no_class(self, keys: list[list[IntVar]], size: int) -> Steps[None]:
        if max(self.problem.lambda_a) < size:  # then no class is repeated within a codeword either
            self.model.add_all_different([key for of_word in keys for key in of_word])
            return
        for ours, theirs in combinations(keys, 2):
            for a, b in product(ours, theirs):
                self.model.add(a != b)
            yield _WORK_PER_INEQUALITY * len(ours) * len(theirs)


def _refuse_if_too_large(problem: Problem, wanted: list[tuple[int, int]]) -> None:
    classes = sum(count * classes_per_word(problem, w) for w, count in wanted)
    differences = sum(count * comb(w, 2) for w, count in wanted)
    terms = differences * problem.n // 2 + (0 if problem.distinct_differences else classes * classes // 2)
    widest = class_size(problem, max(problem.weights))
    if terms > MAX_TERMS or problem.n ** (widest - 1) > 2**50:
        raise LimitError(
            f"the DoPR model of {problem} is past its limit of {MAX_TERMS:,} terms. "
            "Use the method auto, or ask for a smaller size"
        )


def _rotations(pulses: Sequence[Any], n: int) -> list[Any]:
    """The gaps between these ascending pulses, from each start, as the digits of a number in base n."""
    gaps = [*(b - a for a, b in pairwise(pulses)), n + pulses[0] - pulses[-1]]
    size = len(gaps)
    return [sum(gaps[(start + i) % size] * n**i for i in range(size - 1)) for start in range(size)]
