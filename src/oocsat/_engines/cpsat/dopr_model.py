"""The DoPR model: one variable per gap between pulses. It takes every kind of problem."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, pairwise, product
from math import comb, gcd
from typing import Any

from ortools.sat.python import cp_model

from oocsat._bounds.bound import plain_symmetries
from oocsat._domain.errors import LimitError
from oocsat._domain.forms import Word, word_of
from oocsat._domain.problem import Demand, Problem
from oocsat._domain.steps import Steps
from oocsat._space.classes import class_size, classes_per_word

MAX_TERMS = 500_000


class DoprModel:
    """The question "is there a code with `demand` more codewords?". Run `build` before using `model`.

    With `symmetry` off, the gaps of each codeword are its standard DoPR and no code is excluded. With it on,
    the smallest gap comes first, which propagates better, and only some of the codes that are alike stay.
    """

    def __init__(self, problem: Problem, demand: Demand, symmetry: bool) -> None:
        self.problem, self.demand, self.symmetry = problem, demand, symmetry
        self._refuse_if_too_large()
        self.model = cp_model.CpModel()
        self.gaps: list[list[cp_model.IntVar]] = []
        self.folded: list[list[cp_model.IntVar]] = []
        self.symmetries = [*plain_symmetries(problem), "the order of the codewords"] if symmetry else ["shifts"]
        banned = cp_model.Domain.from_values([0, *problem.banned])
        self._usable = cp_model.Domain(0, problem.n // 2).intersection_with(banned.complement())

    def build(self) -> Steps[None]:
        problem = self.problem
        keys: dict[int, list[list[Any]]] = defaultdict(list)
        for w, count in zip(problem.weights, self.demand, strict=True):
            for _ in range(count):
                gaps = self._codeword(w)
                folded = self._folded_differences(gaps)
                self._limit_autocorrelation(folded, w)
                size = class_size(problem, w)
                keys[size].append(folded if size == 2 == problem.lambda_c + 1 else self._class_keys(gaps, size))
                self.gaps.append(gaps)
                self.folded.append(folded)
                yield 30_000 * (len(folded) + len(keys[size][-1]))
        for size, of_words in keys.items():
            yield from self._share_no_class(of_words, size)
        if self.symmetry:
            self._order_codewords()
            self._fix_difference_one()

    def words(self, values: Sequence[int]) -> list[Word]:
        return [word_of([values[gap.index] for gap in gaps]) for gaps in self.gaps]

    def _refuse_if_too_large(self) -> None:
        problem, n = self.problem, self.problem.n
        wanted = list(zip(problem.weights, self.demand, strict=True))
        classes = sum(count * classes_per_word(problem, w) for w, count in wanted)
        differences = sum(count * comb(w, 2) for w, count in wanted)
        terms = differences * n // 2 + (0 if problem.distinct_differences else classes * classes // 2)
        widest = class_size(problem, max(problem.weights))
        if terms > MAX_TERMS or n ** (widest - 1) > 2**50:
            raise LimitError(
                f"the DoPR model of {problem} is past its limit of {MAX_TERMS:,} terms. "
                "Use the method auto, or ask for a smaller size"
            )

    def _codeword(self, w: int) -> list[cp_model.IntVar]:
        model, n, k = self.model, self.problem.n, len(self.gaps)
        strict = int(self.problem.auto_limit(w) == 1)  # two equal gaps would be a repeated difference
        if self.symmetry:
            gaps = [model.new_int_var(1, n - w + 1 if i else n // w, f"gap_{k}_{i}") for i in range(w)]
            for gap in gaps[1:]:
                model.add(gaps[0] + strict <= gap)
            if self.problem.lambda_c == 1 and w > 2:  # a mirror image has the same differences
                model.add(gaps[1] + strict <= gaps[-1])
        else:  # the ranges of lemmas 3.5 and 3.6
            tops = [(n - w + 1 + (i >= (w - 1) // 2)) // 2 for i in range(w - 1)]
            gaps = [model.new_int_var(1, max(1, top), f"gap_{k}_{i}") for i, top in enumerate(tops)]
            gaps.append(model.new_int_var(-(-n // w), n - w + 1, f"gap_{k}_{w - 1}"))
            for i, gap in enumerate(gaps[:-1]):
                model.add(gap + strict <= gaps[-1])
                if not strict:
                    self._break_tie(gaps, i + 1)
        model.add(sum(gaps) == n)
        if self.problem.span < n:
            widest = model.new_int_var(n - self.problem.span, n, "")
            model.add_max_equality(widest, gaps)
        return gaps

    def _break_tie(self, gaps: list[cp_model.IntVar], turn: int) -> None:
        """If another rotation ends in an equal gap, it must not be lexicographically less (3.4)."""
        rival, equal = gaps[turn:] + gaps[:turn], []
        for i in range(-1, len(gaps) - 2):
            equal.append(self.model.new_bool_var(""))
            self.model.add(gaps[i] == rival[i]).only_enforce_if(equal[-1])
            self.model.add(gaps[i] != rival[i]).only_enforce_if(~equal[-1])
            self.model.add(gaps[i + 1] <= rival[i + 1]).only_enforce_if(equal)

    def _folded_differences(self, gaps: list[cp_model.IntVar]) -> list[cp_model.IntVar]:
        model, n, folded = self.model, self.problem.n, []
        for i, j in combinations(range(len(gaps)), 2):
            span = sum(gaps[i:j])
            if self._usable.is_empty():
                model.add_bool_or([])
            difference = model.new_int_var_from_domain(
                cp_model.Domain(1, 1) if self._usable.is_empty() else self._usable, ""
            )
            # A gap is below n/2 if another is at least as large.
            if j == i + 1 and (not self.symmetry or i == 0 or (i == 1 and self.problem.lambda_c == 1)):
                model.add(difference == span)
            else:
                short = model.new_bool_var("")
                model.add(difference == span).only_enforce_if(short)
                model.add(difference == n - span).only_enforce_if(~short)
            folded.append(difference)
        return folded

    def _limit_autocorrelation(self, folded: list[cp_model.IntVar], w: int) -> None:
        """The autocorrelation at a shift is the number of pairs of pulses that far apart; n/2 counts twice."""
        model, n, limit = self.model, self.problem.n, self.problem.auto_limit(w)
        if limit >= w or self.problem.distinct_differences:
            return
        at_half = [self._equal(d, n // 2) for d in folded] if n % 2 == 0 else []
        model.add(2 * sum(at_half) <= limit)
        if limit == 1:
            model.add_all_different(folded)
            return
        for i, difference in enumerate(folded[:-limit]):
            model.add(sum(self._equal(difference, other) for other in folded[i + 1 :]) < limit)

    def _equal(self, left: cp_model.IntVar, right: cp_model.IntVar | int) -> cp_model.IntVar:
        """A Boolean that is true at least when the two are equal."""
        equal = self.model.new_bool_var("")
        self.model.add(left != right).only_enforce_if(~equal)
        return equal

    def _class_keys(self, gaps: list[cp_model.IntVar], size: int) -> list[cp_model.IntVar]:
        """For each choice of `size` pulses, a number that is equal exactly for shifts of it."""
        n, keys = self.problem.n, []
        kept = [
            min(_rotations(pulses, n))
            for word in self.problem.keep
            if class_size(self.problem, len(word)) == size
            for pulses in combinations(word, size)
        ]
        domain = cp_model.Domain(-1, n ** (size - 1)).intersection_with(cp_model.Domain.from_values(kept).complement())
        for pulses in combinations([sum(gaps[:i]) for i in range(len(gaps))], size):
            keys.append(self.model.new_int_var_from_domain(domain, ""))
            self.model.add_min_equality(keys[-1], _rotations(pulses, n))
        return keys

    def _share_no_class(self, keys: list[list[cp_model.IntVar]], size: int) -> Steps[None]:
        if max(self.problem.lambda_a) < size:  # then no class is repeated within a codeword either
            self.model.add_all_different([key for of_word in keys for key in of_word])
            return
        for ours, theirs in combinations(keys, 2):
            for a, b in product(ours, theirs):
                self.model.add(a != b)
            yield 5_000 * len(ours) * len(theirs)

    def _order_codewords(self) -> None:
        """Codewords of one weight can be listed by their smallest gap, which differs when λc = 1."""
        problem, strict = self.problem, int(self.problem.lambda_c == 1)
        for earlier, later in pairwise(self.gaps):
            if len(earlier) == len(later):
                self.model.add(earlier[0] + strict <= later[0])
        if problem.distinct_differences and not problem.mixed and self.gaps:
            # Every usable difference below a codeword's smallest is held by an earlier one, or is slack.
            usable = [d for d in range(1, problem.n // 2 + 1) if d not in problem.banned]
            for left, gaps in enumerate(reversed(self.gaps), 1):
                if (at := len(usable) - left * comb(len(gaps), 2)) >= 0:
                    self.model.add(gaps[0] <= usable[at])

    def _fix_difference_one(self) -> None:
        """If the code must hold a difference that is a unit, a multiplier turns that into 1."""
        problem = self.problem
        if problem.distinct_differences and not problem.mixed and not problem.constrained and self.gaps:
            others = sum(gcd(d, problem.n) > 1 for d in range(1, (problem.n + 1) // 2))
            if sum(map(len, self.folded)) > others:
                self.model.add(self.gaps[0][0] == 1)
                self.symmetries.append("a multiplier that makes one difference 1")


def _rotations(pulses: Sequence[Any], n: int) -> list[Any]:
    """The gaps between these ascending pulses, from each start, as the digits of a number in base n."""
    gaps = [*(b - a for a, b in pairwise(pulses)), n + pulses[0] - pulses[-1]]
    size = len(gaps)
    return [sum(gaps[(start + i) % size] * n**i for i in range(size - 1)) for start in range(size)]
