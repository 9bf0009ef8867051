"""Multipliers: the numbers with no factor in common with n. Multiplying every position by one keeps a code valid."""

from collections.abc import Iterable
from math import gcd, inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from oocsat._domain.arguments import wholes
from oocsat._domain.errors import InputError, LimitError

Ints = NDArray[np.int64]

_BASE = 0x2545F4914F6CDD1D  # any odd number with well-mixed bits


def checked_multipliers(given: Any, n: int) -> tuple[int, ...]:
    """A user's generators, mod n and ascending. A 1 says nothing, and is left out."""
    numbers = wholes("a multiplier", given)
    for number in numbers:
        if (shared := gcd(number, n)) != 1:
            raise InputError(
                f"the multiplier {number} shares the factor {shared} with the length {n}, so it would merge positions. "
                "Give one that does not"
            )
    return tuple(sorted({number % n for number in numbers} - {1 % n}))


def generated(generators: Iterable[int], n: int, most: float = inf) -> Ints:
    """The group of all their products, ascending. Each step doubles the powers of a generator that are held."""
    units = np.ones(1, dtype=np.int64)
    for step in generators:
        while len(more := _union(units, units * step % n)) > len(units):
            units, step = more, step * step % n
            if len(units) > most:
                raise LimitError(f"the group of these multipliers is past the limit of {most:,} members")
    return units


def _union(some: Ints, others: Ints) -> Ints:
    """NumPy's own goes through a hash table, which is ten times slower."""
    both = np.sort(np.concatenate([some, others]))
    return both[np.diff(both, prepend=-1) != 0]


def shape_keys(words: NDArray[np.integer], n: int) -> Ints:
    """For each row of positions, a 64-bit hash that all its shifts share: the least over the rotations of its gaps."""
    pulses = np.sort(words).astype(np.int64)
    gaps = np.diff(pulses, append=pulses[:, :1] + n).T.astype(np.uint64, order="C")
    key, base = np.zeros(len(words), dtype=np.uint64), np.uint64(_BASE)
    for gap in gaps:
        key = key * base + gap
    least, to_the_end = key.copy(), np.uint64((1 - pow(_BASE, len(gaps), 2**64)) % 2**64)
    for gap in gaps[:-1]:
        key = key * base + gap * to_the_end
        np.minimum(least, key, out=least)
    return least.view(np.int64)


def orbit_of(word: Iterable[int], group: Ints, n: int) -> Ints:
    """The different multiples of a codeword, itself first, each ascending."""
    multiples = np.sort(group[:, None] * np.array(list(word), dtype=np.int64) % n)
    return multiples[np.sort(np.unique(shape_keys(multiples, n), return_index=True)[1])]
