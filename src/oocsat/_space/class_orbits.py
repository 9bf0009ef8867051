"""The orbits of classes under a group of multipliers, and the subsets of a codeword that stand for all of its own."""

from functools import lru_cache
from itertools import combinations
from math import factorial, gcd
from typing import NamedTuple

import numpy as np

from oocsat._space.arithmetic import primes_of
from oocsat._space.classes import Ints, subsets
from oocsat._space.multipliers import least_in_orbit, raised


class ClassOrbits(NamedTuple):
    """A class is looked up from any order of its pulses: a multiplier takes the first offset to the least of its orbit.

    Element 0 has no members. It stands for what no codeword may hold: a pulse twice, or a class with a short period.
    """

    unit: Ints  # that multiplier, for the offsets d and d + n
    row: Ints  # the number of the offset's orbit
    element: np.ndarray  # by row and further offsets; for λ = 1, simply by the difference
    members: Ints  # the number of classes in each element

    def elements_of(self, words: Ints, limit: int) -> Ints:
        """Those of all the classes of these codewords."""
        pulses = subsets(words, limit + 1).reshape(-1, limit + 1).T
        return self.element[_cells(list(pulses), self.unit, self.row)]


def class_orbits(n: int, group: Ints, limit: int) -> ClassOrbits:
    """Of the classes of `limit` + 1 pulses. For λ = 1 the group holds -1, and only orbits of full length are used."""
    least, row, lengths = np.unique(least_in_orbit(tuple(group.tolist()), n), return_inverse=True, return_counts=True)
    unit = np.ones(n, dtype=np.int64)
    if limit == 1:
        is_full = lengths == len(group)
        element = (np.cumsum(is_full) * is_full)[row]
        members = np.array([0] + [len(group) // 2] * int(is_full.sum()))
    else:
        unit[least[:, None] * group % n] = raised(group, len(group) - 1, n)
        element, members = _of_larger_classes(group, limit, least, lengths, unit, row)
    return ClassOrbits(np.tile(unit, 2), np.tile(row, 2).astype(np.int64), element.astype(np.int32), members)


def _cells(pulses: list[Ints], unit: Ints, row: Ints) -> Ints:
    n = len(unit) // 2
    first, *others = ((x - pulses[0]) % n for x in pulses[1:])
    cell = row[first] if others else first
    for offset in others:
        cell = cell * n + offset * unit[first] % n
    return cell


def _of_larger_classes(group: Ints, limit: int, least: Ints, lengths: Ints, unit: Ints, row: Ints) -> tuple[Ints, Ints]:
    """Join the cells that differ by a multiplier that fixes the first offset, or by the order of the pulses."""
    n, unit = len(unit), np.tile(unit, 2)
    rows, *others = np.indices((len(least), *[n] * (limit - 1))).reshape(limit, -1)
    pulses, label = [np.zeros_like(rows), least[rows], *others], np.arange(len(rows))
    each = n ** (limit - 1)
    for short in np.flatnonzero(lengths < len(group))[1:].tolist():
        part = slice(short * each, (short + 1) * each)
        for fixing in group[group * least[short] % n == least[short]].tolist():
            moved = np.ravel_multi_index([x[part] * fixing % n for x in others], [n] * (limit - 1))
            label[part] = np.minimum(label[part], short * each + moved)
    is_usable = np.ones(len(label), dtype=bool)
    for first, second in combinations(pulses, 2):
        is_usable &= first != second
    for period in primes_of(gcd(n, limit + 1)):
        stacked = np.array(pulses)
        is_usable &= (np.sort(stacked, axis=0) != np.sort((stacked + n // period) % n, axis=0)).any(axis=0)
    orders = [pulses[1], pulses[0], *others], [*pulses[1:], pulses[0]]  # these two generate all
    swapped, turned = (label[_cells(order, unit, row)] for order in orders)
    while not np.array_equal(label, joined := np.minimum(label, np.minimum(label[swapped], label[turned]))):
        label = joined
    is_first = is_usable & (label == np.arange(len(label)))
    element = (np.cumsum(is_first) * is_first)[label]
    members = np.bincount(element, weights=lengths[rows] * is_usable).astype(np.int64) // factorial(limit + 1)
    return element, members


@lru_cache(maxsize=256)
def patterns_of(w: int, order: int, limit: int) -> tuple[Ints, Ints]:
    """For a codeword that the roots of unity of this order fix: a subset from each orbit of those through a new coset.

    Each has the coset's first point, and a row gives its other places and the length of its orbit. The places below w
    are 0 and the earlier cosets, and w + i is the new coset's point i. The rows come in stages, by the latest of the
    earlier cosets in them; the second array has the start of each.
    """
    cosets = (w - 1) // order if order == 1 or w % order else w // order
    fixed = w - cosets * order

    def turned(place: int, by: int) -> int:
        start = w if place >= w else place - (place - fixed) % order
        return place if place < fixed else start + (place - start + by) % order

    stages: list[dict[tuple[int, ...], list[int]]] = [{} for _ in range(cosets)]
    for others in combinations([*range(w - order), *range(w + 1, w + order)], limit):
        orbit = {tuple(sorted(turned(place, by) for place in (*others, w))) for by in range(order)}
        stage = max((1 + (place - fixed) // order for place in others if fixed <= place < w), default=0)
        stages[stage].setdefault(min(orbit), [*others, len(orbit)])
    rows = [row for stage in stages for row in sorted(stage.values(), key=lambda row: row[-2] > w)]
    return np.array(rows, dtype=np.int64), np.cumsum([0, *map(len, stages)])
