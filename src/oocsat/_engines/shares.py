"""The one rule by which searches share a processor: the next turn goes to the one that is likeliest to gain soon.

A search that has gone long without a gain will probably need about as long again. So each has a *wait*: the work
since its last gain, stretched if its codes are behind the others' or if it foresees a long search, and divided by its
share. The least wait goes next. Engines, groups of multipliers and related problems all take turns in this way.

Work is in the units of `Steps`, so one worker with one seed takes the same turns in every run.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import exp, inf
from typing import TypeVar

from oocsat._domain.steps import Steps, Value

Search = TypeVar("Search")

_MEMORY = 1 / 8  # of all its work, which a gain does not wipe out. So steady small gains cannot starve the others
_TELLING = 1 / 30  # so much of a size matters: a shortfall of it multiplies a wait by e, and a gain of it divides
_SLOWING = 4  # one that is still climbing is expected to need this many times its present pace to catch up
_MOST_STRETCH = 40  # so that every search keeps a reserve
_HORIZON = 3e9  # a search that foresees more work than this, and than it has done, is stretched in proportion
_FIRST_ATTEMPT, _LONGEST_ATTEMPT = 3_000_000, 1_000_000_000


def _always_awake() -> bool:
    return True


@dataclass(eq=False)
class Account:
    """What one search has been given, and what it has to show. Sizes count codewords.

    One that tells no size is never held to be behind. That suits a proof, which shows no progress until it ends.
    """

    share: float = 1.0
    rest: float = 0.0  # the work that the others do before its next turn
    expected: float | None = None  # a size that it has not reached, but has reason to hope for
    foreseen: float = 0.0  # its own estimate of the work to its next gain
    look_around: Callable[[], bool] = _always_awake  # may renew `expected`, and says whether there is anything to do
    reach: int | None = None  # the size of its own best code
    spent: int = 0
    since_gain: int = 0
    pace: float = inf  # the work for each codeword of its last gain

    def charge(self, work: int) -> None:
        self.spent += work
        self.since_gain += work

    def gained(self) -> None:
        self.since_gain = 0

    def reached(self, size: int) -> None:
        if self.reach is None or size > self.reach:
            gain = size - (self.reach or 0)
            self.pace = self.since_gain / gain if self.reach else inf
            self.reach = size
            self.since_gain = int(self.since_gain * exp(-gain / max(1, size) / _TELLING))

    def attempt(
        self, run: Callable[[int], Steps[Value]], least: int = _FIRST_ATTEMPT, most: int = _LONGEST_ATTEMPT
    ) -> Steps[Value]:
        """Run with an effort of half of all its work so far, so that efforts grow by a steady factor.

        The effort is charged at once, which sends other workers elsewhere. Work beyond it is charged as it is done.
        """
        self.charge(prepaid := max(least, min(most, self.spent // 2)))
        steps = run(prepaid)
        while True:
            try:
                work = next(steps)
            except StopIteration as end:
                return end.value
            self.charge(max(0, work - prepaid))
            prepaid = max(0, prepaid - work)
            yield work

    @property
    def promise(self) -> float | None:
        return max((size for size in (self.reach, self.expected) if size is not None), default=None)

    def wait(self, lead: float) -> float:
        """`lead` is the size that it is measured against."""
        plain = 1 + self.since_gain + _MEMORY * self.spent  # the 1 lets those that have not started be ranked
        for_work = max(1, self.foreseen / (_HORIZON + 2 * self.spent))
        return plain * min(self._stretch_for_size(lead, plain) * for_work, _MOST_STRETCH) / self.share

    def _stretch_for_size(self, lead: float, plain: float) -> float:
        """It grows with the shortfall. But a search that climbs fast waits no longer than catching up will take."""
        promise = self.promise
        if promise is None or promise >= lead:
            return 1
        for_shortfall = exp((1 - promise / lead) / _TELLING)
        catching_up = _SLOWING * (lead - promise) * max(self.pace, self.since_gain)
        return min(for_shortfall, 1 + catching_up / plain)


def next_due(searches: Iterable[Search], account_of: Callable[[Search], Account], best: int) -> Search:
    """The one with the least wait, and of those the first. `best` is the size of the best code that is known.

    They are measured against the most promising of them, but never against more than has been found.
    """
    pool = list(searches)
    lead = min(best, max(account_of(search).promise or 0 for search in pool))
    return min(pool, key=lambda search: account_of(search).wait(lead))
