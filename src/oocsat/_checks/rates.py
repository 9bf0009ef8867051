"""The error rate of a code with λc = 1, in whole numbers. It depends only on the length and the weights.

Another user, of weight v, has 4n equally likely cases. In 2v of them it lights a given chip of ours, and in none two.
With an activity of a/b it has b times as many cases, and a times as many in which it lights a chip.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import comb, inf, log, prod


@dataclass(frozen=True)
class Rate:
    """A fraction that is left unreduced, since its terms may have thousands of digits."""

    errors: int
    cases: int

    def __float__(self) -> float:
        return self.errors / self.cases

    @property
    def log(self) -> float:
        return log(self.errors) - log(self.cases) if self.errors else -inf

    def meets(self, target: Fraction) -> bool:
        return self.errors * target.denominator <= target.numerator * self.cases


def worst_rate(n: int, weights: Iterable[int], hard_limiter: bool, activity: Fraction = Fraction(1)) -> Rate:
    """That of the worst user, at a threshold equal to its weight. `weights` has one entry for each user."""
    users, count = Counter(weights), _all_lit if hard_limiter else _enough_pulses
    others = users.total() - 1
    cases, per_pulse = 4 * n * activity.denominator, 2 * activity.numerator
    can_err = (w for w in users if w <= others)  # each other lights one chip at most
    errors = (count(cases, per_pulse, w, users - Counter([w])) for w in can_err)
    most = max(errors, default=0)
    return Rate(most, 2 * cases**others) if most else Rate(0, 1)  # half the bits are 0


def _all_lit(cases: int, per_pulse: int, w: int, others: Mapping[int, int]) -> int:
    """The cases in which all w chips are lit: by inclusion and exclusion over those that stay dark."""
    missing = (prod((cases - per_pulse * v * dark) ** users for v, users in others.items()) for dark in range(w + 1))
    return sum((-1) ** dark * comb(w, dark) * ways for dark, ways in enumerate(missing))


def _enough_pulses(cases: int, per_pulse: int, w: int, others: Mapping[int, int]) -> int:
    """The cases in which w pulses or more arrive."""
    by_pulses = [1] + [0] * (w - 1)
    for v, users in others.items():
        hit, miss = per_pulse * v * w, cases - per_pulse * v * w
        theirs = [comb(users, k) * hit**k * miss ** (users - k) for k in range(min(w, users + 1))]
        by_pulses = [sum(by_pulses[k - i] * ways for i, ways in enumerate(theirs[: k + 1])) for k in range(w)]
    return cases ** sum(others.values()) - sum(by_pulses)
