"""Which lengths give the users of a code with λc = 1 an error rate. That depends only on their weights."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from heapq import nlargest
from math import inf, isqrt, log, prod

import numpy as np
from numpy.typing import ArrayLike

from oocsat._checks.rates import Rate, worst_rate
from oocsat._checks.receiver import Floats, floor_of, noisy_rates, with_own_pulses
from oocsat._domain.noise import Noise
from oocsat._domain.problem import MAX_WEIGHT

NOISY_TOLERANCE = 1e-9
"""With noise or wavelengths, rates are floats. One that is within this part of the target counts as equal to it."""
RATE_ROUNDING = 1e-6
"""Two ways to compute one rate may differ by this part of it."""
LEAST_NOISY_TARGET = 1e-280  # floats lose their accuracy below it

_LENGTHS_AT_ONCE = 16
_MOST_HITS = 250  # from users of one weight, beyond four times as many as expected. Floats hold no chance of more


@dataclass(frozen=True)
class Goal:
    ber: Fraction
    hard_limiter: bool
    noise: Noise | None = None
    activity: Fraction = Fraction(1)

    def is_met_by(self, noisy_rate: ArrayLike) -> np.ndarray:
        return np.less_equal(noisy_rate, float(self.ber) * (1 + NOISY_TOLERANCE))


class Users:
    """So many users of each weight, at the lengths from `least_length` on, which have room for their differences."""

    def __init__(self, goal: Goal, weights: Iterable[int], lambda_a: int = 1) -> None:
        self.goal, self.weights = goal, Counter(weights)
        differences = sum(-(-w * (w - 1) // lambda_a) * users for w, users in self.weights.items())
        shifts = prod(nlargest(2, self.weights.elements()))  # at which a pulse of one codeword meets one of another
        self.least_length = max(1 + differences, shifts if lambda_a > 1 else 1)
        self._blocks: dict[int, Floats] = {}

    def rate(self, n: int) -> float:
        """The worst user's. With noise, each has its best threshold."""
        if self.goal.noise is None:
            return float(self._exact_rate(n))
        block, place = divmod(max(0, n - self.least_length), _LENGTHS_AT_ONCE)
        if block not in self._blocks:
            lengths = self.least_length + block * _LENGTHS_AT_ONCE + np.arange(_LENGTHS_AT_ONCE)
            self._blocks[block] = self._least_rates(lengths, lengths)
        return float(self._blocks[block][place])

    def log_rate(self, n: int) -> float:
        """Return the logarithm of `rate`. Without noise it also tells apart rates that are too small for a float."""
        return log_of(self.rate(n)) if self.goal.noise else self._exact_rate(n).log

    def meets(self, n: int) -> bool:
        if self.goal.noise is None:
            return self._exact_rate(n).meets(self.goal.ber)
        return n >= self.least_length and bool(self.goal.is_met_by(self.rate(n)))

    def _exact_rate(self, n: int) -> Rate:
        return worst_rate(n, self.weights.elements(), self.goal.hard_limiter, self.goal.activity)

    def first_meeting(self, first: int, end: int) -> int:
        """The least length from `first` on that meets the rate; or `end`, if none below it does."""
        first = max(first, self.least_length)
        if first >= end or self.meets(first):  # as it is for most of the weights
            return min(first, end)
        if self.goal.noise is None:  # the rate then falls as the length grows
            return first + bisect_left(range(first, end), True, key=self.meets)
        return self._first_not_excluded(first, end) or end

    def _first_not_excluded(self, first: int, end: int) -> int | None:
        """Cut the lengths into stretches, and look only into those whose bound does not rule them out."""
        cuts = np.unique(np.geomspace(first, end, _LENGTHS_AT_ONCE + 1).round().astype(np.int64))
        for i in np.flatnonzero(self.goal.is_met_by(self._least_rates(cuts[:-1], cuts[1:] - 1))):
            start, stop = int(cuts[i]), int(cuts[i + 1])
            if found := start if stop == start + 1 else self._first_not_excluded(start, stop):
                return found
        return None

    def _least_rates(self, shortest: np.ndarray, longest: np.ndarray) -> Floats:
        """A lower bound for each stretch of lengths, which is the rate itself where it has one length.

        A longer code has less light from the others. At any one threshold, a 0 is therefore misread least often at
        the longest length, and a 1 at the shortest. Their sum need not fall with the length.
        """
        noise, hard_limiter, rates = self.goal.noise, self.goal.hard_limiter, []
        assert noise is not None
        for w in self.weights:
            most, least = np.split(self._light(w, np.append(shortest, longest)), 2)
            rates.append(noisy_rates(noise, w, least, with_own_pulses(most, w, hard_limiter))[0])
        return np.max(rates, axis=0)

    def _light(self, w: int, lengths: np.ndarray) -> Floats:
        """For each length, the distribution of the level that the others give a user of weight w."""
        from scipy.special import gammaln, xlog1py, xlogy

        hits = np.ones((len(lengths), 1))
        for v, users in (self.weights - Counter([w])).items():
            chance = float(self.goal.activity) * v * w / (2 * lengths[:, None])
            k = np.arange(min(users, _MOST_HITS + int(4 * users * chance.max())) + 1)
            ways = gammaln(users + 1) - gammaln(k + 1) - gammaln(users - k + 1)
            theirs = np.exp(ways + xlogy(k, chance) + xlog1py(users - k, -chance))
            hits = np.array([np.convolve(a, b) for a, b in zip(hits, theirs, strict=True)])
        return hits @ chips_lit(w, hits.shape[1]) if self.goal.hard_limiter else np.pad(hits, ((0, 0), (0, w)))


def log_of(rate: float) -> float:
    return log(rate) if rate else -inf


def lightest_weight(goal: Goal, kept_weights: Sequence[int], added: int) -> int:
    """Return a weight below which added codewords meet the rate at no length, however great. λc is 1."""
    lightest = 1 if added == 1 and 1 not in kept_weights else 2
    if goal.noise is not None:
        possible = (w for w in range(lightest, MAX_WEIGHT) if goal.is_met_by(floor_of(goal.noise, w)))
        return next(possible, MAX_WEIGHT)
    return lightest if goal.ber or not goal.activity else max(lightest, len(kept_weights) + added)


def heaviest_that_may_fit(n: int | None, lambda_a: int, wavelengths: int, max_span: int | None) -> float:
    """Bound the weight of a codeword by its span, and by the differences on each wavelength if the length is given."""
    on_one = 1 if lambda_a == 0 else inf if n is None else 1 + isqrt(lambda_a * (n - 1))
    return wavelengths * min(on_one, inf if max_span is None else max_span + 1)


def is_the_floor_of_a_limit(goal: Goal, kept_weights: Iterable[int], heaviest: float) -> bool:
    """Tell whether only the limit on the weight keeps the noise above the goal. More pulses bring more photons."""
    if goal.noise is None or not (goal.noise.photons and goal.ber and heaviest > MAX_WEIGHT):
        return False
    return all(goal.is_met_by(floor_of(goal.noise, w)) for w in set(kept_weights))


@lru_cache(maxsize=16)
def chips_lit(w: int, rows: int) -> Floats:
    """Row k is the distribution of the chips that k hits light. Each falls on any of the w chips alike."""
    table, lit = np.eye(rows, w + 1), np.arange(w + 1)
    for k in range(1, rows):
        table[k] = table[k - 1] * lit / w + np.roll(table[k - 1] * (w - lit) / w, 1)
    return table
