"""For each weight and pair of limits that is worth a thought, the lengths at which it could meet the rate."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from math import inf
from typing import NamedTuple

from oocsat._checks.goal import Goal, Users, log_of
from oocsat._checks.receiver import LEAST_RATE
from oocsat._checks.validity import fault
from oocsat._commands.design.estimate import estimated_rate
from oocsat._commands.design.wishes import Judge, Wishes
from oocsat._domain.errors import LimitError
from oocsat._domain.problem import MAX_WEIGHT, Problem
from oocsat._portfolio.lengths import Lengths
from oocsat._portfolio.run import Run

_MOST_PRODUCTS = 10_000_000  # with a limiter and λc > 1, a code's rate takes 2^w for each pair of users
_HOPELESS = 2  # once a weight is expected to need so many times the length of a lighter one, no heavier is tried


class Kind(NamedTuple):
    lambda_c: int
    lambda_a: int
    w: int

    @property
    def limits(self) -> tuple[int, int]:
        return self.lambda_c, self.lambda_a


def users_of(goal: Goal, problem: Problem) -> Users:
    weights = [*map(len, problem.keep), *problem.weights * (problem.target or 0)]
    return Users(goal, weights, problem.lambda_a[0])


class Candidate(Lengths):
    """With a formula, no length below `first` meets the rate. Otherwise `first` is a guess, and each code is judged."""

    def __init__(self, run: Run, wishes: Wishes, judge: Judge) -> None:
        longest, self.goal, self._judge = wishes.longest, wishes.goal, judge
        super().__init__(run, longest, wishes.forbidden)
        self.kind = Kind(longest.lambda_c, *longest.lambda_a, *longest.weights)
        self.has_formula = wishes.has_formula
        self.users = users_of(self.goal, longest) if self.has_formula else None
        self.first = self._first_meeting(range(wishes.n or self.first, longest.n + 1))
        if self.users is None:
            self.accepts = lambda result: judge.passes(result.code)
        elif self.goal.noise:
            self.admits = self.users.meets

    def _first_meeting(self, lengths: range) -> int:
        def meets(n: int) -> bool:
            return bool(self.goal.is_met_by(self.expected_rate(n)))

        if self.users is not None:
            return self.users.first_meeting(lengths.start, lengths.stop)
        if not meets(lengths[-1]):
            return lengths.stop
        return lengths.start + (0 if meets(lengths.start) else bisect_left(lengths, True, key=meets))

    def expected_rate(self, n: int) -> float:
        return estimated_rate(self.goal, self.longest, n) if self.users is None else self.users.rate(n)

    @cached_property
    def log_rate_at_the_longest(self) -> float:
        """Rates are compared by their logarithms, since the least of them are all one float."""
        n = self.longest.n
        return log_of(self.expected_rate(n)) if self.users is None else self.users.log_rate(n)

    @property
    def log_rate(self) -> float:
        """That of the code that was found."""
        assert self.found is not None
        return log_of(self.rate) if self.users is None else self.users.log_rate(self.found.n)

    @property
    def rate(self) -> float:
        """That of the code that was found."""
        assert self.found is not None
        if self.users is None:
            return max(self._judge.point(self.found.code).rates)
        return self.users.rate(self.found.n) or (LEAST_RATE if self.users.log_rate(self.found.n) > -inf else 0.0)


def candidates_for(run: Run, wishes: Wishes, judge: Judge) -> list[Candidate]:
    """A code with stricter limits is allowed too, and is often easier to find, or has a lower rate."""
    longest, (lambda_a,) = wishes.longest, wishes.longest.lambda_a
    limits = dict.fromkeys([(min(lambda_a, 1), 1), (lambda_a, 1), (lambda_a, longest.lambda_c)])
    problems = (replace(longest, lambda_a=(auto,), lambda_c=cross) for auto, cross in limits)
    possible = (problem for problem in problems if not (problem.keep and fault(problem, problem.code(problem.keep))))
    return [each for problem in possible for each in _by_weight(run, replace(wishes, longest=problem), judge)]


def weights_for(wishes: Wishes) -> range:
    """Without noise, no error can occur once the others cannot light all chips, so no heavier weight is needed."""
    longest, to_add = wishes.longest, wishes.longest.target or 0
    if only := wishes.weight or (0 if to_add else len(longest.keep[0])):
        return range(only, only + 1)
    users = to_add + len(longest.keep)
    enough = MAX_WEIGHT if wishes.goal.noise else longest.lambda_c * (users - 1) + 1
    if wishes.goal.hard_limiter and longest.lambda_c > 1:
        enough = min(enough, (_MOST_PRODUCTS // users**2).bit_length() - 1)
    return range(1 if to_add == 1 else 2, min(MAX_WEIGHT, enough, longest.frame.positions) + 1)


def _by_weight(run: Run, wishes: Wishes, judge: Judge) -> Iterator[Candidate]:
    longest, shortest = wishes.longest, wishes.longest.n
    for w in weights_for(wishes):
        if longest.lambda_a == (0,) and w > longest.wavelengths:
            return
        try:
            candidate = Candidate(run, replace(wishes, longest=replace(longest, weights=(w,))), judge)
        except LimitError:
            if w > longest.lambda_c + 1:  # from there on, a heavier code has less room
                return
            continue
        if candidate.first <= longest.n:
            yield candidate
            if not wishes.has_formula and candidate.first > _HOPELESS * (shortest + 1):
                return
            shortest = min(shortest, candidate.first)
