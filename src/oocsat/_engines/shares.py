"""The one rule by which searches share a processor: the next turn goes to the one that is likeliest to gain soon.

A search that has gone long without a gain will probably need about as long again. So each has a *wait*: the work
since its last gain, stretched if its codes are behind the others' or if it foresees a long search, and divided by its
share. The least wait goes next. Engines, groups of multipliers and related problems all take turns in this way.

Work is in the units of `Steps`, so one worker with one seed takes the same turns in every run.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import exp, log
from typing import TypeVar

Search = TypeVar("Search")

_MEMORY = 1 / 8  # of all its work, which a gain does not wipe out. So steady small gains cannot starve the others
_STRETCH_PER_SHORTFALL = 30  # a search that is 1/30 behind the best waits e times as long
_MOST_STRETCH = 40  # so that every search keeps a reserve
_HORIZON = 3e9  # a search that foresees more work than this, and than it has done, is stretched in proportion
_FIRST_ATTEMPT, _LONGEST_ATTEMPT = 3_000_000, 1_000_000_000


def _never() -> bool:
    return False


@dataclass(eq=False)
class Account:
    """What one search has been given, and what it has to show. Sizes count codewords.

    One that tells no size is never held to be behind. That suits a proof, which shows no progress until it ends.
    """

    share: float = 1.0
    rest: float = 0.0  # the work that the others do before its next turn
    expected: float | None = None  # a size that it has not reached, but has reason to hope for
    foreseen: float = 0.0  # its own estimate of the work to its next gain
    is_asleep: Callable[[], bool] = _never  # whether it has nothing to do until another search brings it something
    reach: int | None = None  # the size of its own best code
    spent: int = 0
    since_gain: int = 0

    def charge(self, work: int) -> None:
        self.spent += work
        self.since_gain += work

    def gained(self) -> None:
        self.since_gain = 0

    def reached(self, size: int) -> None:
        if self.reach is None or size > self.reach:
            self.reach = size
            self.gained()

    def book_attempt(self, least: int = _FIRST_ATTEMPT, most: int = _LONGEST_ATTEMPT) -> int:
        """The work for its next attempt, which is charged at once.

        That is twice all its earlier ones, so the attempts that were too short cost less than the last.
        """
        self.charge(effort := max(least, min(most, 2 * self.spent)))
        return effort

    @property
    def promise(self) -> float | None:
        return max((size for size in (self.reach, self.expected) if size is not None), default=None)

    def wait(self, lead: float) -> float:
        """`lead` is the size that it is measured against."""
        promise = self.promise
        shortfall = 0 if promise is None or promise >= lead else 1 - promise / lead
        for_size = exp(min(_STRETCH_PER_SHORTFALL * shortfall, log(_MOST_STRETCH)))
        for_work = max(1, self.foreseen / (_HORIZON + 2 * self.spent))
        # The 1 lets the stretch and the share rank those that have not started.
        return (1 + self.since_gain + _MEMORY * self.spent) * min(for_size * for_work, _MOST_STRETCH) / self.share


def next_due(searches: Iterable[Search], account_of: Callable[[Search], Account], best: int) -> Search:
    """The one with the least wait, and of those the first. `best` is the size of the best code that is known.

    They are measured against the most promising of them, but never against more than has been found.
    """
    pool = list(searches)
    lead = min(best, max(account_of(search).promise or 0 for search in pool))
    return min(pool, key=lambda search: account_of(search).wait(lead))
