"""The searches of a census, cut into branches that threads, machines and runs can share."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from oocsat._domain.errors import LimitError
from oocsat._domain.steps import Steps
from oocsat._engines.board import Worker
from oocsat._engines.census.codewords import Codewords, Numbers, list_codewords
from oocsat._engines.census.fixed import FixedCodes, every_subgroup
from oocsat._engines.census.tally import Layout
from oocsat._engines.kernels import cover, every_cover, loader

MAX_SIZE = 100  # the search keeps a table for each codeword of a code
_FINDS_AT_ONCE = 8_192

# These cut a search into branches. A change to one needs a new `CUT` in the checkpoints.
_MOST_BRANCHES = 2_000  # for each subgroup
_ITEMS_PER_BRANCH = 400  # counted once for each pair of a code's items
_DEEP = 8  # with so many items to a code, the parts of a kind are cut one item further down


class Branch(NamedTuple):
    """One part of the search for the codes whose first kind is one of `kinds`."""

    fixed: FixedCodes
    kinds: range
    part: int
    parts: int


@dataclass(frozen=True)
class Searches:
    """All that is to be searched for one size."""

    codewords: Codewords
    branches: list[Branch]
    layout: Layout


def searches_for(worker: Worker, size: int) -> Steps[Searches]:
    """Every worker of a board gets the same."""
    worker.board.forget(f"searches {size + 1}")
    return worker.board.once(f"searches {size}", partial(_searches, worker, size))


def _searches(worker: Worker, size: int) -> Steps[Searches]:
    codewords = yield from worker.board.once("codewords", partial(list_codewords, worker))
    branches, layout = list[Branch](), Layout()
    for fixed in (yield from every_subgroup(codewords, size)):
        own = list(_branches(fixed))
        branches += own
        layout.append((fixed.subgroup, len(own)))
        yield 20_000 + 20 * fixed.instance.rows.size
    return Searches(codewords, branches, layout)


def _items_in_a_code(fixed: FixedCodes) -> int:
    return -(-fixed.size // len(fixed.subgroup))


def _branches(fixed: FixedCodes) -> Iterator[Branch]:
    if kinds := fixed.useful_kinds():
        wanted = min(_MOST_BRANCHES, 1 + len(fixed.instance) * _items_in_a_code(fixed) ** 2 // _ITEMS_PER_BRANCH)
        step, parts = -(-kinds // wanted), max(1, wanted // kinds)
        for first in range(0, kinds, step):
            yield from (Branch(fixed, range(first, min(kinds, first + step)), part, parts) for part in range(parts))


class Searcher:
    """Searches branches for one worker. It keeps the bitsets of the items from one branch for the next."""

    def __init__(self, worker: Worker) -> None:
        self.worker = worker
        self._kept: tuple[FixedCodes, int, cover.Cover] | None = None

    def finds(self, branch: Branch) -> Iterator[tuple[Numbers, int]]:
        """Rows of items, padded with -1, and the work that they took."""
        fixed = branch.fixed
        firsts = fixed.firsts[branch.kinds.start : branch.kinds.stop]
        skipped = int(np.searchsorted(fixed.cost, fixed.cost[firsts[0]]))  # the cheaper items would loosen the slack
        search, split_depth = self._cover(fixed, skipped), 1 if _items_in_a_code(fixed) < _DEEP else 2
        listing = every_cover.new_listing(
            firsts - skipped, fixed.size, _FINDS_AT_ONCE, branch.part, branch.parts, split_depth
        )
        outcome = cover.PAUSED
        while outcome == cover.PAUSED:
            listing.state[every_cover.FOUND] = 0
            outcome = loader.run(self.worker.board, every_cover.list_covers, search, listing, self.worker.budget)
            if outcome == cover.OVERFLOW:
                raise LimitError(f"the codes of {self.worker.board.problem} are too large to list. Use solve")
            found = listing.found[: listing.state[every_cover.FOUND]]
            yield np.where(found < 0, -1, found + skipped), 30_000 + int(search.state[cover.WORK])
        self._kept = fixed, skipped, search

    def _cover(self, fixed: FixedCodes, skipped: int) -> cover.Cover:
        kept, self._kept = self._kept, None  # one that is given up in mid-search is of no use
        if kept is not None and kept[0] is fixed and kept[1] == skipped:
            return kept[2]
        return cover.new_cover(fixed.instance.only(slice(skipped, None)), [fixed.size])
