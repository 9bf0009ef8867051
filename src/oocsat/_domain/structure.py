"""What multipliers make of a code: its group, its base codewords, and the codes that are equivalent to it."""

from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from oocsat._domain.code import Code
from oocsat._domain.errors import InputError, LimitError
from oocsat._domain.forms import Word
from oocsat._domain.multipliers import Ints, checked_multipliers, generated, orbit_of, shape_hashes, shape_keys

MAX_LENGTH = 2_000_000
MAX_PULSES = 4_000_000  # of an expanded code, which is about what a file can hold
_MOST_PRODUCTS = 200_000_000  # of a position and a multiplier
_CELLS_AT_ONCE = 1_000_000
_GENERATORS_TO_COMPARE = 12


@lru_cache(maxsize=2)
def _units(n: int) -> Ints:
    return np.flatnonzero(np.gcd(np.arange(n), n) == 1) if n > 1 else np.ones(1, dtype=np.int64)


def _refuse_wavelengths(code: Code) -> None:
    if code.wavelengths > 1:
        raise InputError("multipliers act on codes with one wavelength, and this one has several")


class Structure:
    """Codewords are compared by their `shape_keys`, so a shift changes nothing. A repeated one counts each time."""

    def __init__(self, code: Code) -> None:
        _refuse_wavelengths(code)
        if code.n > MAX_LENGTH or code.n * max(code.weights, default=1) > _MOST_PRODUCTS:
            raise LimitError(
                f"the group is found for lengths up to {MAX_LENGTH:,}, and length times weight up to {_MOST_PRODUCTS:,}"
            )
        self.code, self.n = code, code.n
        weights = np.array([len(word) for word in code.codewords])
        self._places = [np.flatnonzero(weights == w) for w in code.weights]
        self._blocks = [np.array([code.codewords[i] for i in places.tolist()]) for places in self._places]
        self._heaviest = max(code.weights, default=1)
        self._keys = self._keys_times(1)

    def _keys_of(self, words: Ints) -> NDArray[Any]:
        return shape_keys(words % self.n, self.n, self._heaviest)

    def _keys_times(self, unit: int) -> NDArray[Any]:
        keys = np.empty(len(self.code), dtype=self._keys_of(np.zeros((0, 1), dtype=np.int64)).dtype)
        for places, words in zip(self._places, self._blocks, strict=True):
            keys[places] = self._keys_of(words * unit)
        return keys

    def _first_onto(self, other: "Structure", candidates: Ints) -> Ints:
        """The candidates from the first that maps this code onto the other, less some that do not.

        A candidate that fails names a codeword that it maps outside. That one then sifts all the candidates at once.
        """
        wanted = np.sort(other._keys)
        while len(candidates) and not np.array_equal(np.sort(keys := self._keys_times(candidates[0])), wanted):
            candidates = candidates[1:]
            for stray in np.flatnonzero(~np.isin(keys, wanted))[:1]:
                word = np.array(self.code.codewords[stray])
                pieces = np.array_split(candidates, 1 + len(candidates) * len(word) // _CELLS_AT_ONCE)
                images = np.concatenate([self._keys_of(some[:, None] * word) for some in pieces])
                candidates = candidates[wanted[np.searchsorted(wanted, images) % len(wanted)] == images]
        return candidates

    @cached_property
    def group(self) -> Ints:
        """All multipliers that map the code to itself."""
        group, candidates, found = _units(self.n)[:1], _units(self.n)[1:], list[int]()
        while len(candidates := self._first_onto(self, candidates)):
            found.append(int(candidates[0]))
            group = generated(found, self.n)
            candidates = candidates[~np.isin(candidates, group)]
        return group

    @cached_property
    def generators(self) -> list[int]:
        """Few, though not always the fewest: each is the one that adds most, of the least few that add anything."""
        found, so_far = list[int](), self.group[:1]
        while len(others := np.setdiff1d(self.group, so_far)[:_GENERATORS_TO_COMPARE]):
            found.append(max(others.tolist(), key=lambda unit: len(generated([*found, unit], self.n))))
            so_far = generated(found, self.n)
        return sorted(found)

    @cached_property
    def orbits(self) -> list[tuple[Word, int]]:
        """The first codeword of each orbit, and the orbit's length. An orbit that is repeated is listed again."""
        order = np.argsort(self._keys, kind="stable")
        first = np.arange(len(order))
        for unit in self.generators:
            image = np.empty_like(order)
            image[np.argsort(self._keys_times(unit), kind="stable")] = order
            for _ in range(len(self.group).bit_length()):
                first, image = np.minimum(first, first[image]), image[image]
        bases, lengths = np.unique(first, return_counts=True)
        return [(self.code.codewords[at], length) for at, length in zip(bases.tolist(), lengths.tolist(), strict=True)]

    def is_equivalent_to(self, other: "Structure") -> bool:
        alike = (self.n, len(self.code), self._heaviest) == (other.n, len(other.code), other._heaviest)
        return alike and len(self._first_onto(other, _units(self.n))) > 0

    @cached_property
    def fingerprint(self) -> tuple[int, ...]:
        """Equivalent codes have the same. That of a small code is shared by hardly any other."""
        n, units, least = self.n, _units(self.n), 0
        if len(units) * sum(words.size for words in self._blocks) <= _CELLS_AT_ONCE:
            totals = np.zeros(len(units), dtype=np.int64)
            for words in self._blocks:
                keys = shape_hashes((units[:, None, None] * words % n).reshape(-1, words.shape[1]), n)
                totals += (keys * (keys >> 32)).reshape(len(units), -1).sum(axis=1)
            least = int(totals.min())
        return n, len(self.group), least, *map(len, self._blocks)

    def leave(self) -> list[int]:
        """The differences up to n/2 that no codeword has."""
        is_used = np.zeros(self.n, dtype=bool)
        for words in self._blocks:
            for pulse in words.T:
                is_used[words - pulse[:, None]] = True
        return (np.flatnonzero(~is_used[1 : self.n // 2 + 1]) + 1).tolist()


def expanded(bases: Code, multipliers: Iterable[int]) -> tuple[Code, list[int], Ints]:
    """The code of all multiples of these base codewords, the length of each orbit, and the group.

    It is refused as soon as it would be too large, before any of it is held as codewords.
    """
    _refuse_wavelengths(bases)
    n, pulses = bases.n, 0
    group = generated(checked_multipliers(multipliers, n), n, MAX_PULSES)
    too_large = LimitError(
        f"with {len(group):,} multipliers, the whole code is past the limit of {MAX_PULSES:,} pulses. Give fewer"
    )
    widest, in_all = max(bases.weights, default=0), sum(map(len, bases.codewords))
    if len(group) * widest > _MOST_PRODUCTS // 10 or len(group) * in_all > _MOST_PRODUCTS:
        raise too_large
    orbits = []
    for word in bases.codewords:
        orbits.append(orbit_of(word, group, n))
        if (pulses := pulses + orbits[-1].size) > MAX_PULSES:
            raise too_large
    return Code(n, [word for orbit in orbits for word in orbit.tolist()]), list(map(len, orbits)), group
