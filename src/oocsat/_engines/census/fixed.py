"""The codes that one subgroup of the multipliers maps to themselves, as a packing problem.

Such a code is made of whole orbits of codewords. Orbits that hold the same classes, such as a codeword and its mirror
image, can stand in for one another. So they are one *item*, which can be chosen in several *ways*.

The other multipliers sort the items into *kinds*. Take a code, and the first kind that it holds an item of. Some
multiplier takes that item to the kind's first one. So it is enough to search, for each kind, the codes that hold its
first item and no item of an earlier kind. A find with m items of that kind stands for k/m, where the kind has k items.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from oocsat._domain.steps import Steps
from oocsat._engines.census.codewords import Codewords, Masks, Numbers, as_rows, ones_in
from oocsat._engines.census.tally import scale_of
from oocsat._space.arithmetic import is_prime
from oocsat._space.classes import Ints
from oocsat._space.instance import PackingInstance
from oocsat._space.multipliers import Group


@dataclass(frozen=True, eq=False)
class FixedCodes:
    """The items are sorted by kind, and the kinds by the classes that they take for each codeword."""

    subgroup: Group
    size: int
    instance: PackingInstance
    ways: Numbers
    kind: Numbers  # of each item
    firsts: Ints  # of each kind, and then the number of items
    item_of: Numbers | None  # each codeword's, where the subgroup is trivial

    @cached_property
    def cost(self) -> Ints:
        """For each item, the classes that one of its codewords takes."""
        return self.instance.cost // self.instance.gain

    def useful_kinds(self) -> int:
        """How many can be a code's first. After those, the items that are left hold too few classes."""
        last_holder = np.full(len(self.instance.members) + 1, -1)
        for column in self.instance.rows.T:
            np.maximum.at(last_holder, column, np.arange(len(column)))
        firsts = self.firsts[:-1]
        still_held = len(last_holder) - 1 - np.searchsorted(np.sort(last_holder[:-1]), firsts)
        return int(np.count_nonzero(still_held >= self.size * self.cost[firsts]))

    def codes_behind(self, finds: Numbers) -> int:
        """How many codes these rows of items stand for, times `scale_of(size)`."""
        is_item, kinds = finds >= 0, self.kind[finds]
        ways = np.where(is_item, self.ways[finds], 1).astype(np.int64)
        may_overflow = int(ways.max(initial=1)) ** self.size * len(self.ways) * len(finds) >= 2**63
        codes = (ways.astype(object) if may_overflow else ways).prod(axis=1) * self._items_of_kind[kinds[:, 0]]
        alike = ((kinds == kinds[:, :1]) & is_item).sum(axis=1)
        return sum(int(codes[alike == m].sum()) * (scale_of(self.size) // m) for m in np.unique(alike).tolist())

    @cached_property
    def _items_of_kind(self) -> Ints:
        return np.diff(self.firsts)


def every_subgroup(codewords: Codewords, size: int) -> Steps[list[FixedCodes]]:
    """Those that may fix a code of this size, largest first. A subgroup that fixes none is in none that does."""
    found, seen = list[FixedCodes](), set[Group]()
    pending: list[tuple[Group, Numbers]] = [((1,), np.arange(len(codewords), dtype=np.int32))]
    while pending:
        subgroup, usable = pending.pop()
        fixed = yield from _fixed_by(subgroup, usable, codewords, size)
        if fixed is None:
            continue
        found.append(fixed)
        for larger in _just_above(subgroup, codewords.group, codewords.problem.n):
            if larger not in seen:
                seen.add(larger)
                pending.append((larger, (yield from _with_orbits_that_are_codes(usable, larger, subgroup, codewords))))
    return sorted(found, key=lambda fixed: (-len(fixed.subgroup), fixed.subgroup))


def _just_above(subgroup: Group, group: Group, n: int) -> Iterator[Group]:
    """The subgroups that hold this one with a prime index."""
    inside = set(subgroup)
    for unit in group:
        cosets = [1]
        while (power := cosets[-1] * unit % n) not in inside and n > 1:
            cosets.append(power)
        if is_prime(len(cosets)):
            yield tuple(sorted(coset * member % n for coset in cosets for member in subgroup))


def _with_orbits_that_are_codes(usable: Numbers, group: Group, done: Group, codewords: Codewords) -> Steps[Numbers]:
    """Each multiple must be the codeword itself or share no class with it. For those in `done`, that is known."""
    for unit in sorted(set(group) - set(done)):
        multiples = codewords.times(unit, usable)
        shared = codewords.masks.take(usable, axis=0) & codewords.masks.take(multiples, axis=0)
        usable = usable[(multiples == usable) | ~shared.any(axis=1)]
        yield 20_000 + 30 * len(multiples)
    return usable


def _fixed_by(subgroup: Group, usable: Numbers, codewords: Codewords, size: int) -> Steps[FixedCodes | None]:
    """None if the orbits of the usable codewords are plainly too few."""
    items = yield from _items(subgroup, usable, codewords, size)
    if items is None:
        return None
    least = np.arange(len(items.examples), dtype=np.int32)  # of each item's multiples
    for step in codewords.steps:
        least = np.minimum(least, least[items.item_of[step[items.examples]]])
        yield 30 * len(least)
    rarity = _rarity((yield from as_rows(items.masks, codewords.classes)), codewords.classes)
    order = np.lexsort((least, rarity, ones_in(items.masks) // items.gain)).astype(np.int32)
    yield 300 * len(order)
    starts_a_kind = np.diff(least[order], prepend=-1) != 0
    instance = PackingInstance(
        words=codewords.words[items.examples[order]],
        kind=np.zeros(len(order), dtype=np.int32),
        gain=items.gain[order],
        rows=(yield from as_rows(items.masks[order], codewords.classes)),
        members=np.ones(codewords.classes, dtype=np.int64),
    )
    return FixedCodes(
        subgroup,
        size,
        instance,
        ways=items.ways[order],
        kind=np.cumsum(starts_a_kind, dtype=np.int32) - 1,
        firsts=np.append(np.flatnonzero(starts_a_kind), len(order)),
        item_of=np.argsort(order).astype(np.int32)[items.item_of] if len(subgroup) == 1 else None,
    )


class _Items(NamedTuple):
    examples: Numbers  # a codeword of each
    masks: Masks
    gain: Numbers  # the codewords in each of its orbits
    ways: Numbers
    item_of: Numbers  # for every codeword, or -1


def _items(subgroup: Group, usable: Numbers, codewords: Codewords, size: int) -> Steps[_Items | None]:
    masks, stays = np.zeros((len(usable), codewords.masks.shape[1]), np.uint64), np.zeros(len(usable), np.int32)
    for unit in subgroup:
        multiples = codewords.times(unit, usable)
        masks |= codewords.masks.take(multiples, axis=0)
        stays += multiples == usable
        yield 20_000 + 30 * len(usable)
    lengths = len(subgroup) // stays
    if len(subgroup) > size:
        fits = lengths <= size
        usable, masks, lengths = usable[fits], masks[fits], lengths[fits]
    if len(usable) < size:
        return None
    first_rows, item = _distinct(masks, lengths if len(subgroup) > 1 else None)
    item_of, gain = np.full(len(codewords), -1, dtype=np.int32), lengths[first_rows]
    item_of[usable] = item
    yield 200 * len(usable)
    return _Items(usable[first_rows], masks[first_rows], gain, (np.bincount(item) // gain).astype(np.int32), item_of)


def _distinct(masks: Masks, lengths: Numbers | None) -> tuple[Ints, Numbers]:
    """One row for each mask and length that occurs; and for each row, which of those it has."""
    keys = masks if lengths is None else np.column_stack([masks, lengths.astype(np.uint64)])
    order = np.argsort(keys[:, 0]) if keys.shape[1] == 1 else np.lexsort(keys.T)
    is_new = np.append(True, (np.diff(keys.take(order, axis=0), axis=0) != 0).any(axis=1))
    which = np.empty(len(order), dtype=np.int32)
    which[order] = np.cumsum(is_new, dtype=np.int32) - 1
    return order[is_new], which


def _rarity(rows: Numbers, classes: int) -> Ints:
    """For each item, how few items hold the rarest of its classes, or one that is just as rare.

    Once those have been first, none of these classes can be used any more, which soon ends the search. No multiplier
    changes this number, so the items of a kind stay together.
    """
    holders = sum(np.bincount(column, minlength=classes + 1) for column in rows.T)[:classes]  # type: ignore[index]
    _, which, alike = np.unique(holders, return_inverse=True, return_counts=True)
    rarity = np.append(holders * alike[which], 2**62)
    least = rarity[rows[:, 0]]
    for column in rows.T[1:]:
        np.minimum(least, rarity[column], out=least)
    return least
