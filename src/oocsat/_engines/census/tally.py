"""The counts of a census, branch by branch, and the board on which workers post them."""

from collections import Counter
from dataclasses import dataclass, field
from math import lcm
from typing import Any

from oocsat._domain.errors import CheckError
from oocsat._engines.board import Board, Refutation
from oocsat._space.multipliers import Group

Layout = list[tuple[Group, int]]
"""Each subgroup with its number of branches, in the order in which those are numbered. The trivial one is last."""


def scale_of(size: int) -> int:
    """A find of the search may stand for a fraction of a code. This factor makes every such number whole."""
    return lcm(*range(1, size + 1))


@dataclass
class Tally:
    """Of the codes of one size. Counts are in the units of `scale_of(size)`."""

    size: int
    layout: Layout
    finished: dict[int, int] = field(default_factory=dict)
    begun: dict[int, int] = field(default_factory=dict)  # what the branches under way have found so far

    @property
    def branches(self) -> int:
        return sum(count for _, count in self.layout)

    @property
    def is_complete(self) -> bool:
        return len(self.finished) == self.branches

    @property
    def shows_that_none_exists(self) -> bool:
        """Whether the branches of the trivial subgroup are all finished and empty. The last ones end last."""
        last = self.branches - 1
        of_all_codes = range(last, last - self.layout[-1][1], -1) if self.layout else ()
        return all(self.finished.get(branch) == 0 for branch in of_all_codes)

    def fixed(self) -> dict[Group, tuple[int, bool]]:
        """For each subgroup, the codes that it maps to themselves: at least so many, and whether exactly so many."""
        counts, scale, first, found = self.begun | self.finished, scale_of(self.size), 0, {}
        for subgroup, branches in self.layout:
            own, first = range(first, first + branches), first + branches
            total, is_exact = sum(counts.get(branch, 0) for branch in own), all(map(self.finished.__contains__, own))
            if is_exact and total % scale:
                raise CheckError(f"the multipliers {subgroup} fix {total}/{scale} codes, which is no whole number")
            found[subgroup] = -(-total // scale), is_exact
        return found

    def codes(self) -> int:
        return max((count for count, _ in self.fixed().values()), default=0)

    def by_group_order(self, multipliers: int) -> dict[int, int]:
        """The inequivalent codes, for each order of their group.

        The codes whose group is H are those that H fixes, less those whose group is larger. Each has `multipliers`/|H|
        multiples. Where the count of a larger subgroup is not finished, nothing can be said.
        """
        classes, exactly = Counter[int](), dict[frozenset[int], int | None]()
        for subgroup, (count, is_exact) in self.fixed().items():
            above = [codes for larger, codes in exactly.items() if larger > set(subgroup)]
            codes = 0 if None in above else count - sum(filter(None, above))
            exactly[frozenset(subgroup)] = codes if is_exact and None not in above else None
            if exactly[frozenset(subgroup)] is not None and (codes < 0 or codes * len(subgroup) % multipliers):
                raise CheckError(f"{codes} codes have the group {subgroup}, and cannot be whole sets of multiples")
            classes[len(subgroup)] += max(0, -(-codes * len(subgroup) // multipliers))
        return {order: count for order, count in sorted(classes.items()) if count}

    def inequivalent(self, multipliers: int, n: int) -> int:
        """By Burnside's lemma: the mean, over all multipliers, of the codes that each one fixes."""
        total = sum(count * _generators_of(subgroup, n) for subgroup, (count, _) in self.fixed().items())
        by_order = sum(self.by_group_order(multipliers).values())
        if self.is_complete and total != by_order * multipliers:
            raise CheckError(
                f"Burnside's lemma gives {total}/{multipliers} inequivalent codes, and the groups {by_order}"
            )
        return max(by_order, -(-total // multipliers))


def _generators_of(subgroup: Group, n: int) -> int:
    """The members whose powers are the whole subgroup."""
    return sum(len({pow(unit, k, n) for k in range(len(subgroup))}) == len(subgroup) for unit in subgroup)


class Census(Board):
    """The codes are counted at the size of the bound. If there are none, that lowers the bound, and so on."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._tallies: dict[int, Tally] = {}

    @property
    def tally(self) -> Tally | None:
        """That of the bound's size, once its branches are known."""
        return self._tallies.get(self.bound.level)

    @property
    def settled(self) -> bool:
        with self._lock:
            return not self.bound.level or (self.tally is not None and self.tally.is_complete)

    def branches_done(self) -> tuple[int, int] | None:
        return None if (tally := self.tally) is None else (len(tally.finished), tally.branches)

    def open_searches(self) -> dict[int, Refutation]:
        """None, since a finished branch of a census may well hold codes."""
        return {}

    def record(self, size: int, layout: Layout, counts: dict[int, int]) -> Tally:
        """Post the counts of some finished branches."""
        with self._lock:
            tally = self._tallies.setdefault(size, Tally(size, layout))
            if tally.layout != layout or any(tally.finished.get(at, count) != count for at, count in counts.items()):
                raise CheckError(f"two counts of the {self.problem} codes of size {size} disagree")
            tally.finished.update(counts)
            self.refutations.setdefault(size, Refutation(tally.branches)).finished.update(counts)
            if tally.shows_that_none_exists:
                self.refute(size, "search", "an exhaustive search")
            self._stop_if_settled()
            return tally

    def counts(self) -> dict[str, Any] | None:
        """As a checkpoint holds them."""
        with self._lock:
            if (tally := self.tally) is None:
                return None
            return {"size": tally.size, "layout": tally.layout, "finished": sorted(tally.finished.items())}

    def take_counts(self, counts: dict[str, Any] | None) -> None:
        if counts is not None:
            layout = [(tuple(subgroup), branches) for subgroup, branches in counts["layout"]]
            self.record(counts["size"], layout, dict(counts["finished"]))
