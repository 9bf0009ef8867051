"""The exact distribution of the light that a user gets from the others, and its error rate without noise.

Only a 0 can then be misread, and half the bits are 0.
"""

import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from math import comb, inf, prod
from typing import Any, TypeVar

import numpy as np

from oocsat._checks.receiver import LEAST_RATE, Floats
from oocsat._commands.ber.clashes import Clashes, Ints, Traffic
from oocsat._domain.code import Code
from oocsat._domain.errors import LimitError

Tick = Callable[[float], None]
"""It is told which part of the work is done, and may raise."""
Value = TypeVar("Value")

MAX_CHIPS = 22
MAX_WORK = 4_000_000_000

_WORK_IN_WHOLE_NUMBERS = 15  # for each unit in floats
_BITS_PER_WORK = 100
_MOST_WEIGHT_FOR_FLOATS = 60
_MOST_RELATIVE_ERROR = 1e-8
_CELLS_AT_ONCE = 1_000_000
_NONE = np.zeros(0, dtype=np.int64)


@dataclass(frozen=True)
class User:
    """One user among the others. Those in no clash light one chip at a time. `counts` of them have each `reach`."""

    n: int
    w: int
    reach: Ints
    counts: Ints
    clashes: Clashes
    work: float  # the most that a limiter may cost
    tick: Callable[[], None]
    activity: Fraction = Fraction(1)  # the chance that another user is sending

    def rate(self, threshold: int, hard_limiter: bool) -> float:
        if hard_limiter:
            return _Limited(self).rate(threshold)
        levels, most = _summed(self, threshold)
        return max(LEAST_RATE, float(levels[threshold:].sum()) / 2) if most >= threshold else 0.0

    def light(self, hard_limiter: bool) -> Floats:
        """The chance of each level, while this user sends a 0."""
        return _Limited(self).levels() if hard_limiter else _summed(self, None)[0]


def no_clashes(w: int) -> Clashes:
    return Clashes(_NONE, _NONE.reshape(0, w), _NONE, _NONE, _NONE)


def for_each_user(
    code: Code, measure: Callable[[User], Value], tick: Tick, activity: Fraction
) -> tuple[list[Value], list[int], int]:
    """The values, for each user the index of its own, and the most of one user's chips that one other can light.

    Users of one kind who clash with nobody share a value.
    """
    traffic, values, overlap = Traffic(code._words, code._frame), [], 0
    keys = traffic.kind.copy()
    keys[traffic.clashing] = len(keys) + traffic.clashing
    _, examples, which = np.unique(keys, return_index=True, return_inverse=True)
    for done, user in enumerate(examples.tolist()):
        (tell := partial(tick, done / len(examples)))()
        w, is_alone = len(code._words[user]), keys[user] < len(keys)
        clashes = no_clashes(w) if is_alone else traffic.clashes(user)
        reach, counts = traffic.strangers(user, clashes.users)
        work = inf if is_alone and code.wavelengths == 1 else MAX_WORK / len(examples)
        values.append(measure(User(code.n, w, reach, counts, clashes, work, tell, activity)))
        overlap = max(overlap, int(np.bincount(clashes.case).max(initial=min(1, len(counts)))))
    return values, which.tolist(), overlap


def _summed(user: User, cap: int | None) -> tuple[Floats, int]:
    """Add up the others' pulses: their distribution, and the most that can come.

    No term is negative, so floats keep their digits however small the chance.
    """
    cases, clashes = 4 * user.n, user.clashes
    lit = np.bincount(clashes.case, minlength=len(clashes.user))
    width = int(lit.max(initial=1)) + 1
    by_lit = np.bincount(clashes.user * width + lit, minlength=len(clashes.users) * width).reshape(-1, width)
    by_lit[:, :2] = 0
    by_lit[:, 1] = 2 * clashes.reach.sum(axis=1) - by_lit @ np.arange(width)  # two pulses meet in two cases
    by_lit[:, 0] = cases - by_lit.sum(axis=1)
    kinds = Counter(map(tuple, by_lit.tolist()))
    hits, alike = np.unique(2 * user.reach.sum(axis=1), return_inverse=True)
    kinds.update(
        {(cases - int(k), int(k)): int(users) for k, users in zip(hits, np.bincount(alike, user.counts), strict=True)}
    )
    total, most = np.ones(1), 0
    for counts, users in kinds.items() if user.activity else ():
        most += users * int(np.flatnonzero(counts)[-1])
        one = float(user.activity) * np.array(counts) / cases
        one[0] += float(1 - user.activity)
        total = with_more_users(total, one, users, cap)
    return total, most


def with_more_users(total: Floats, one: Floats, users: int, cap: int | None) -> Floats:
    """The distribution of the pulses when so many more users each send them as `one` says. It is found by squaring."""
    while users:
        total = _capped_sum(total, one, cap) if users % 2 else total
        one, users = _capped_sum(one, one, cap), users // 2
    return total


def _capped_sum(first: Floats, second: Floats, cap: int | None) -> Floats:
    """The distribution of a sum of two counts, in which all from `cap` on are one."""
    both = np.convolve(first, second)
    if cap is None:
        return both[: np.flatnonzero(both >= LEAST_RATE)[-1] + 1]
    return np.append(both[:cap], both[cap:].sum()) if len(both) > cap else both


class _Limited:
    """With a limiter, count the chips that are lit: by inclusion and exclusion over the sets that stay dark.

    Only the chips that are in a clash need telling apart, unless some user reaches them unevenly.
    With an activity of a/b, a user has b times as many cases, and each in which it sends counts a times.
    """

    def __init__(self, user: User) -> None:
        self.user, self.w, clashes = user, user.w, user.clashes
        self.cases, self.sending = 4 * user.n * user.activity.denominator, user.activity.numerator
        self.others = int(user.counts.sum()) + len(clashes.users)
        is_even = (user.reach == user.reach[:, :1]).all(axis=1)
        self.strangers = list(zip(user.reach[is_even, 0].tolist(), user.counts[is_even].tolist(), strict=True))
        reach = np.vstack([clashes.reach, np.repeat(user.reach[~is_even], user.counts[~is_even], axis=0)])
        chips = np.unique(clashes.chip) if (reach == reach[:, :1]).all() else np.arange(self.w)
        self.chips, self.reach, self.weights = len(chips), reach[:, chips].T.astype(float), reach[:, 0]
        self._refuse_if(self.chips > MAX_CHIPS)
        lit = np.bincount(clashes.case, 2.0 ** np.searchsorted(chips, clashes.chip), len(clashes.user)).astype(np.int64)
        self.patterns, which = np.unique(lit, return_inverse=True)
        self.times = np.zeros((len(self.patterns), len(self.weights)))
        np.add.at(self.times, (which, clashes.user), 1)
        self.products = 2**self.chips * (self.w - self.chips + 1) * len(self.weights)
        self._refuse_if(self.products + 2**self.chips * len(self.patterns) > user.work)

    def rate(self, threshold: int) -> float:
        """An error needs fewer than `spoilt` dark chips."""
        spoilt = self.w - threshold + 1
        factors = {0: 1} | {m: -((-1) ** (m - spoilt)) * comb(m - 1, spoilt - 1) for m in range(spoilt, self.w + 1)}
        (chance,) = self._chances([factors])
        return max(LEAST_RATE, chance / 2) if chance else 0.0

    def levels(self) -> Floats:
        """The chance that exactly so many chips are lit."""
        w = self.w
        exactly = ({m: (-1) ** (m - dark) * comb(m, dark) for m in range(dark, w + 1)} for dark in range(w, -1, -1))
        return np.array(self._chances(list(exactly)))

    def _chances(self, sums: list[dict[int, int]]) -> list[float]:
        """Each sum has a factor for each number m of chips that are held dark.

        The terms cancel. Where floats would lose digits by that, it is done again in whole numbers.
        """
        cases, held = self.cases, {m for factors in sums for m in factors}
        if self.w <= _MOST_WEIGHT_FOR_FLOATS:
            dark = self._dark(held, self._products_of_chances, lambda ways, k: (ways / cases) ** k)
            terms = [[factor * dark[m] for m, factor in factors.items()] for factors in sums]
            rounding = (self.others + 100) * sys.float_info.epsilon
            if all(rounding * sum(map(abs, each)) < _MOST_RELATIVE_ERROR * sum(each) for each in terms):
                return [float(sum(each)) for each in terms]
        bits = self.others * cases.bit_length()
        in_clashes = self.products * (_WORK_IN_WHOLE_NUMBERS + len(self.weights) * cases.bit_length() / _BITS_PER_WORK)
        self._refuse_if(in_clashes + self.w * bits > self.user.work)
        dark = self._dark(held, self._whole_products, _power)
        counts = (sum(factor * dark[m] for m, factor in factors.items()) for factors in sums)
        return [max(LEAST_RATE, count / _power(cases, self.others)) if count else 0.0 for count in counts]

    def _dark(
        self, held: set[int], products: Callable[[Ints], Any], power: Callable[[int, int], Any]
    ) -> dict[int, Any]:
        """For each m, the sum over the sets of m chips of the ways in which all the others miss them."""
        in_clashes, dark = self._dark_sets(products), {}
        strangers = [(2 * self.sending * weight, users) for weight, users in self.strangers]
        for m in held:
            self.user.tick()
            dark[m] = in_clashes[m] * prod(power(self.cases - hits * m, k) for hits, k in strangers)
        return dark

    def _dark_sets(self, products: Callable[[Ints], Any]) -> list[Any]:
        """For each m, the sum over the sets of m chips of the ways in which the clashing users miss them all."""
        plain, sums = self.w - self.chips, [0] * (self.w + 1)
        step = 1 + _CELLS_AT_ONCE // (1 + len(self.patterns) + len(self.weights))
        for first in range(0, 2**self.chips, step):
            self.user.tick()
            sets = np.arange(first, min(first + step, 2**self.chips))
            sizes = np.bitwise_count(sets).astype(np.int64)
            # A user's pulses meet a chip twice its reach times. Where they meet several, it is counted too often.
            too_often = (np.bitwise_count(sets[:, None] & self.patterns).clip(1) - 1.0) @ self.times
            met = (sets[:, None] >> np.arange(self.chips) & 1) @ self.reach
            hitting = (2 * met - too_often).astype(np.int64)
            for more in range(plain + 1):
                ways = products(hitting + 2 * more * self.weights)
                for size in np.unique(sizes).tolist():
                    sums[size + more] += comb(plain, more) * ways[sizes == size].sum()
        return sums

    def _products_of_chances(self, hitting: Ints) -> Any:
        """Each row has, for each user, those of its 4n cases that light a chip. This is the chance that none does."""
        activity, cases = self.user.activity, 4 * self.user.n
        return ((cases - hitting) * (float(activity) / cases) + float(1 - activity)).prod(axis=1)

    def _whole_products(self, hitting: Ints) -> Any:
        """The same as a number of cases. As many factors as 63 bits hold are multiplied by the machine first."""
        together, products = 63 // self.cases.bit_length(), np.ones(len(hitting), dtype=object)
        rows, together = self.cases - self.sending * (hitting if together else hitting.astype(object)), together or 1
        for at in range(0, rows.shape[1], together):
            products *= rows[:, at : at + together].prod(axis=1).astype(object)
        return products

    def _refuse_if(self, too_large: bool) -> None:
        if too_large:
            raise LimitError(
                f"with a hard limiter, {len(self.weights):,} users who tell {self.chips} of one codeword's chips apart "
                "are past the limit of work. Lower --active, or leave out the limiter"
            )


@lru_cache(maxsize=256)
def _power(base: int, exponent: int) -> int:
    return base**exponent
