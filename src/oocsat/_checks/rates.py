"""The error rate of a code with λc = 1, in whole numbers. It depends only on the length and the weights.

Another user, of weight v, has 4n equally likely cases. In 2v of them it lights a given chip of ours, and in none two.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import comb, prod


@dataclass(frozen=True)
class Rate:
    """A fraction that is left unreduced, since its terms may have thousands of digits."""

    errors: int
    cases: int

    def __float__(self) -> float:
        return self.errors / self.cases

    def meets(self, target: Fraction) -> bool:
        return self.errors * target.denominator <= target.numerator * self.cases


def worst_rate(n: int, weights: Iterable[int], hard_limiter: bool) -> Rate:
    """That of the worst user, at a threshold equal to its weight. `weights` has one entry for each user."""
    users, count = Counter(weights), _all_lit if hard_limiter else _enough_pulses
    others = users.total() - 1
    errors = (count(n, w, users - Counter([w])) for w in users if w <= others)  # each other lights one chip at most
    most = max(errors, default=0)
    return Rate(most, 2 * (4 * n) ** others) if most else Rate(0, 1)  # half the bits are 0


def _all_lit(n: int, w: int, others: Mapping[int, int]) -> int:
    """The cases in which all w chips are lit: by inclusion and exclusion over those that stay dark."""
    missing = (prod((4 * n - 2 * v * dark) ** users for v, users in others.items()) for dark in range(w + 1))
    return sum((-1) ** dark * comb(w, dark) * cases for dark, cases in enumerate(missing))


def _enough_pulses(n: int, w: int, others: Mapping[int, int]) -> int:
    """The cases in which w pulses or more arrive."""
    by_pulses = [1] + [0] * (w - 1)
    for v, users in others.items():
        hit, miss = 2 * v * w, 4 * n - 2 * v * w
        theirs = [comb(users, k) * hit**k * miss ** (users - k) for k in range(min(w, users + 1))]
        by_pulses = [sum(by_pulses[k - i] * ways for i, ways in enumerate(theirs[: k + 1])) for k in range(w)]
    return (4 * n) ** sum(others.values()) - sum(by_pulses)
