"""What the user of `design` has fixed, and the exact rates of the codes that are put forward."""

from dataclasses import dataclass, replace
from typing import Any

from oocsat._checks.goal import Goal, heaviest_that_may_fit
from oocsat._commands.ber.link import Point, point_for
from oocsat._commands.ber.report import model_with
from oocsat._domain.code import Code
from oocsat._domain.errors import LimitError
from oocsat._domain.noise import keys_of
from oocsat._domain.problem import Problem
from oocsat._portfolio.lengths import Lengths
from oocsat._portfolio.run import Run

SECONDS_FOR_A_FIRST_CODE = 3.0  # however short the time limit


@dataclass(frozen=True)
class Wishes:
    """`longest` is the problem at the greatest length, with the loosest limits. Its weight means nothing."""

    goal: Goal
    longest: Problem
    forbidden: tuple[int, ...] = ()  # as they were given, since they fold differently at each length
    n: int | None = None
    weight: int | None = None
    kept_length: int | None = None  # that the kept codewords had

    @property
    def has_formula(self) -> bool:
        """Whether the rate depends only on the length and the weights."""
        return self.longest.frame.is_cyclic and self.longest.lambda_c == 1

    @property
    def heaviest_that_may_fit(self) -> float:
        """A bound on the weight of an added codeword, which knows no limit of size. It is 0 if none is added."""
        longest = self.longest
        if not longest.target or self.weight:
            return (self.weight or 0) if longest.target else 0
        return heaviest_that_may_fit(self.n, longest.lambda_a[0], longest.wavelengths, longest.max_span)

    def keys(self) -> dict[str, Any]:
        """Those of a `Design` that repeat the question."""
        goal, longest = self.goal, self.longest
        return {
            "requested_ber": float(goal.ber),
            "hard_limiter": goal.hard_limiter,
            "model": model_with(goal.noise),
            **keys_of(goal.noise),
            "activity": float(goal.activity),
            "requested_n": self.n,
            "requested_weight": self.weight,
            "requested_lambda_a": longest.lambda_a[0],
            "requested_lambda_c": longest.lambda_c,
        }

    def least_with_room(self, run: Run) -> int:
        """No shorter code has so many codewords, whatever its rate. Any could be cut down to the weight λc + 1."""
        longest, added = self.longest, self.longest.target or 0
        plain = Problem(longest.n, (2,), longest.lambda_a, longest.lambda_c, size=(added,), **longest.shape())
        if not added or (added <= longest.wavelengths and self.weight in (None, 1)):
            return 1
        least = longest.n + 1
        for w in [self.weight] if self.weight else range(2, longest.lambda_c + 2):
            try:
                least = min(least, Lengths(run, replace(plain, weights=(w,)), ()).first)
            except LimitError:
                continue
        return least


class Judge:
    """Where no formula gives a code's rate, it is counted. That stops soon after the time limit."""

    def __init__(self, run: Run, goal: Goal) -> None:
        self._run, self._goal, self._passed = run, goal, dict[Code, Point]()
        self._until = max(run.settings.time_limit, SECONDS_FOR_A_FIRST_CODE)

    def passes(self, code: Code) -> bool:
        def tick(_: float) -> None:
            if self._run.seconds > self._until:
                raise TimeoutError

        try:
            point = point_for(code, self._goal, tick)
        except (LimitError, TimeoutError):
            return False
        if self._goal.is_met_by(max(point.rates)):
            self._passed[code] = point
        return code in self._passed

    def point(self, code: Code) -> Point:
        if code not in self._passed:
            self._passed[code] = point_for(code, self._goal)
        return self._passed[code]
