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


def _gaps(words: NDArray[np.integer], n: int) -> Ints:
    pulses = np.sort(words).astype(np.int64)
    return np.diff(pulses, append=pulses[:, :1] + n)


def shape_hashes(words: NDArray[np.integer], n: int) -> Ints:
    """Hash each row of positions so that all its shifts agree. Different codewords may agree too, so it only sorts."""
    gaps = _gaps(words, n).T.astype(np.uint64, order="C")
    key, base = np.zeros(len(words), dtype=np.uint64), np.uint64(_BASE)
    for gap in gaps:
        key = key * base + gap
    least, to_the_end = key.copy(), np.uint64((1 - pow(_BASE, len(gaps), 2**64)) % 2**64)
    for gap in gaps[:-1]:
        key = key * base + gap * to_the_end
        np.minimum(least, key, out=least)
    return least.view(np.int64)


def shape_keys(words: NDArray[np.integer], n: int, heaviest: int | None = None) -> NDArray[Any]:
    """Give each row of positions a key that exactly its shifts share: the greatest rotation of its gaps.

    That is a number in base n + 1 if it fits, and else bytes. Keys can be compared if `heaviest` is the same for both.
    """
    gaps, heaviest = _gaps(words, n), heaviest or words.shape[1]
    if (n + 1) ** heaviest >= 2**63:
        digits = np.ascontiguousarray(_greatest_rotations(gaps), dtype=">u2" if n < 2**16 else ">u4")
        return digits.view(f"S{digits.itemsize * words.shape[1]}").ravel().astype(f"S{digits.itemsize * heaviest}")
    columns, key = np.ascontiguousarray(gaps.T), np.zeros(len(words), dtype=np.int64)
    for gap in columns:
        key = key * (n + 1) + gap
    greatest, leading = key.copy(), (n + 1) ** (len(columns) - 1)
    for gap in columns[:-1]:
        key = (key - gap * leading) * (n + 1) + gap
        np.maximum(greatest, key, out=greatest)
    return greatest


def _greatest_rotations(gaps: Ints) -> Ints:
    """Rotate each row to come last in the order of a dictionary. The next gap is read only while starts are tied."""
    w, starts = gaps.shape[1], gaps.argmax(axis=1)
    rows, may_start = np.arange(len(gaps)), gaps == gaps.max(axis=1, keepdims=True)
    for step in range(1, w):
        is_tied = may_start.sum(axis=1) > 1
        if not is_tied.any():
            break
        rows, may_start = rows[is_tied], may_start[is_tied]
        following = np.roll(gaps[rows], -step, axis=1) * may_start
        may_start = following == following.max(axis=1, keepdims=True)
        starts[rows] = may_start.argmax(axis=1)
    return np.take_along_axis(gaps, (starts[:, None] + np.arange(w)) % w, axis=1)


def orbit_of(word: Iterable[int], group: Ints, n: int) -> Ints:
    """The different multiples of a codeword, itself first, each ascending."""
    multiples = np.sort(group[:, None] * np.array(list(word), dtype=np.int64) % n)
    return multiples[np.sort(np.unique(shape_keys(multiples, n), return_index=True)[1])]
