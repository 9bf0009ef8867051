"""From the finds of a search to codes: one from each set of equivalent codes, or all of them."""

from collections.abc import Iterator
from itertools import chain, islice, product

import numpy as np

from oocsat._engines.census.codewords import Codewords, Numbers
from oocsat._engines.census.fixed import FixedCodes
from oocsat._space.classes import Ints, scramble

_CELLS_AT_ONCE = 200_000


class Representatives:
    """A code is a row of the numbers of its codewords, ascending. Of equivalent codes, the least row stands for all."""

    def __init__(self, codewords: Codewords, fixed: FixedCodes) -> None:
        """`fixed` is that of the trivial subgroup."""
        assert fixed.item_of is not None
        self._codewords, self._item_of = codewords, fixed.item_of
        self._by_item = np.argsort(fixed.item_of, kind="stable").astype(np.int32)
        self._starts = np.append(0, np.cumsum(fixed.ways))
        self._at_once = 1 + _CELLS_AT_ONCE // (fixed.size * len(codewords.group))

    def of(self, finds: Numbers) -> Iterator[tuple[Numbers, Ints]]:
        """Chunks of representatives, with the order of the group of each. Over a whole search, each comes once."""
        kept = (
            self._least_of_those_found(finds[at : at + self._at_once]) for at in range(0, len(finds), self._at_once)
        )
        choices = chain.from_iterable(product(*map(self._ways, items)) for some in kept for items in some.tolist())
        while chunk := list(islice(choices, self._at_once)):
            multiples = self.multiples(np.array(chunk, dtype=np.int32))
            # Only a multiple with the same items is made from the same find.
            items = np.sort(self._item_of[multiples])
            is_first = _is_least(multiples[0], multiples, (items == items[0]).all(axis=2))
            multiples = multiples[:, is_first]
            yield _least(multiples), (multiples == multiples[0]).all(axis=2).sum(axis=0)

    def multiples(self, codes: Numbers) -> Numbers:
        """Along the first axis, these codes times each multiplier. The first is 1."""
        return np.sort([self._codewords.times(unit, codes) for unit in self._codewords.group])

    def _least_of_those_found(self, finds: Numbers) -> Numbers:
        """The search also finds each multiple that holds the same first item.

        They are compared by a hash first. In the order of a dictionary, a bad start would rule out every find below it,
        and the first code of a long listing might never come.
        """
        multiples = np.sort(self._item_of[self.multiples(self._by_item[self._starts[finds]])])
        hashes = (scramble(multiples).sum(axis=2, keepdims=True) >> 33).astype(np.int32)
        keys = np.concatenate([hashes, multiples], axis=2)
        return finds[_is_least(keys[0], keys, multiples[:, :, 0] == finds[:, 0])]

    def _ways(self, item: int) -> list[int]:
        return self._by_item[self._starts[item] : self._starts[item + 1]].tolist()


def _precedes(rows: Numbers, others: Numbers) -> np.ndarray:
    """Along the last axis, as words in a dictionary do."""
    difference = rows - others
    return np.take_along_axis(difference, (difference != 0).argmax(axis=-1)[..., None], axis=-1)[..., 0] < 0


def _is_least(rows: Numbers, rivals: Numbers, counts: np.ndarray) -> np.ndarray:
    return ~(_precedes(rivals, rows) & counts).any(axis=0)


def _least(multiples: Numbers) -> Numbers:
    least = multiples[0]
    for rival in multiples[1:]:
        least = np.where(_precedes(rival, least)[:, None], rival, least)
    return least
