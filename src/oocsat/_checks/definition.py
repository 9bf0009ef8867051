"""Correlations by their definition: pulses that overlap at a shift (paper, section 2).

Two codewords overlap in k pulses only if some k of their pulses lie in the same pattern. So the patterns of
2, 3, ... pulses are sorted by a hash, and overlaps are counted only for pairs that still share one. Equal
patterns have equal hashes, so no pair is missed; and every figure comes from a count, never from a hash.

With m wavelengths, a pulse has the position wavelength + m·chip. Two pulses can meet if they are a multiple of m apart.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, combinations
from math import comb

import numpy as np
from numpy.typing import NDArray

from oocsat._domain.errors import LimitError
from oocsat._domain.forms import Word

Ints = NDArray[np.int64]

MAX_PATTERNS = 40_000_000
MAX_PULSE_PAIRS = 300_000_000
MAX_LISTED_PULSE_PAIRS = 30_000_000
_CHUNK = 1_000_000
_CACHED = 50_000
_FEW_PAIRS = 4


@dataclass(frozen=True)
class Overlaps:
    """Codeword `first[i]` shares `count[i]` pulses with codeword `second[i]` moved right by `shift[i]`."""

    first: Ints
    second: Ints
    shift: Ints
    count: Ints


def profile(first: Word, second: Word, n: int, m: int = 1) -> Counter[int]:
    """The overlap of `first` with `second` moved right, at every shift where there is one."""
    return Counter((x - y) // m % n for x in first for y in second if (x - y) % m == 0)


def overlapping(first: Word, second: Word, shift: int, n: int, m: int = 1) -> list[int]:
    """The positions of `first` that `second`, moved right by `shift`, also holds."""
    return sorted(set(first) & {(y + m * shift) % (m * n) for y in second})


def auto_correlations(words: Sequence[Word], n: int, m: int = 1) -> Ints:
    """The largest off-peak autocorrelation of each codeword."""
    pulses = _Pulses(words, n, m)
    _afford(int((pulses.weight**2).sum()), MAX_PULSE_PAIRS)
    peaks = np.zeros(len(words), dtype=np.int64)
    for index, block in pulses.blocks(lambda w: _CHUNK // (w * w)):
        w = block.shape[1]
        apart = _apart(block, m * n)
        shifts = np.sort(apart if m == 1 else apart * (apart % m == 0), axis=1)[:, w:]  # the w zeros are the peak
        for run in range(w):
            repeats = ((shifts[:, run:] == shifts[:, : shifts.shape[1] - run]) & (shifts[:, run:] > 0)).any(axis=1)
            if not repeats.any():
                break
            peaks[index] += repeats
    return peaks


def auto_overlaps(words: Sequence[Word], n: int, above: int, m: int = 1) -> Iterator[Overlaps]:
    """Every off-peak autocorrelation that exceeds `above`, in chunks. Shifts s and n - s count as one."""
    pulses = _Pulses(words, n, m)
    _afford(int((pulses.weight**2).sum()), MAX_PULSE_PAIRS)
    each = np.arange(len(words))
    for found in pulses.overlaps(each, each, above):
        off_peak = (found.shift > 0) & (2 * found.shift <= n)
        yield Overlaps(*(column[off_peak] for column in vars(found).values()))


def max_cross(words: Sequence[Word], n: int, m: int = 1) -> int:
    """The largest cross-correlation of two of the codewords, or 0 if there are not two."""
    if len(words) < 2 or (m > 1 and max(Counter(k for word in words for k in {x % m for x in word}).values()) < 2):
        return 0
    pulses = _Pulses(words, n, m)
    patterns = _SharedPatterns(pulses)
    seen = 1  # two codewords that share a wavelength meet in one pulse
    while seen >= patterns.size and patterns.worth_growing():
        patterns.grow()
        first, second = patterns.word_pairs(_FEW_PAIRS)
        seen = max(seen, pulses.largest_overlap(first[:_FEW_PAIRS], second[:_FEW_PAIRS]))
    # An overlap above `seen` has at least `size` pulses, so it is among the pairs that are left.
    _afford(patterns.pairs * pulses.pair_cost, MAX_PULSE_PAIRS)
    return max(seen, pulses.largest_overlap(*patterns.word_pairs(patterns.pairs)))


def cross_matrix(words: Sequence[Word], n: int, m: int = 1) -> Ints:
    """The cross-correlation of each two codewords, above the diagonal."""
    matrix = np.zeros((len(words), len(words)), dtype=np.int64)
    for found in _Pulses(words, n, m).overlaps(*np.triu_indices(len(words), 1), above=0):
        np.maximum.at(matrix, (found.first, found.second), found.count)
    return matrix


def cross_overlaps(words: Sequence[Word], n: int, above: int, m: int = 1) -> tuple[Iterator[Overlaps], bool]:
    """Cross-correlations that exceed `above`, in chunks and in order, and whether that is all of them.

    Where there are too many to list, some are listed: never none.
    """
    pulses = _Pulses(words, n, m)
    patterns = _SharedPatterns(pulses)
    while patterns.size <= above and patterns.worth_growing():
        patterns.grow()
    most = patterns.pairs
    if patterns.size > above:  # each of these pairs is at fault, so any of them will do as witnesses
        most = min(most, MAX_LISTED_PULSE_PAIRS // pulses.pair_cost + 1)
    _afford(most * pulses.pair_cost, MAX_PULSE_PAIRS)
    return pulses.overlaps(*patterns.word_pairs(most), above), most == patterns.pairs


def _afford(work: int, limit: int) -> None:
    if work > limit:
        raise LimitError(
            f"these codewords need {work:,} comparisons of pulses, past the limit of {limit:,}. "
            "Check fewer of them at a time"
        )


def _spread(lengths: Ints) -> tuple[Ints, Ints]:
    """For lengths (2, 3): the owners (0, 0, 1, 1, 1) and the ranks (0, 1, 0, 1, 2)."""
    owner = np.repeat(np.arange(len(lengths)), lengths)
    return owner, np.arange(len(owner)) - (np.cumsum(lengths) - lengths)[owner]


def _apart(block: Ints, n: int) -> NDArray[np.int32]:
    """For each row of w pulses, how far pulse j lies after pulse i, in column i * w + j."""
    apart = (block[:, None, :] - block[:, :, None]).reshape(len(block), -1).astype(np.int32)
    apart += (apart >> 31) & n  # n where it is negative
    return apart


def _gaps_of_choices(w: int, size: int) -> NDArray[np.intp]:
    """Row k holds, for every choice of `size` pulses, the column of `_apart` that is its gap k."""
    choices = np.fromiter(chain.from_iterable(combinations(range(w), size)), np.intp).reshape(-1, size)
    return (choices * w + np.roll(choices, -1, axis=1)).T.copy()


def _hashes(block: Ints, gaps: NDArray[np.intp], n: int, m: int) -> NDArray[np.uint64]:
    """A column for each row, with a hash of each choice of pulses. It sums round the gaps, so shifts keep it."""
    apart = _apart(block, m * n)
    if m > 1:  # a gap is told apart by the wavelength at which it starts
        apart = apart * m + np.repeat(block % m, block.shape[1], axis=1)
    mixed = apart.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(29))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(32))).T.copy()
    following = mixed * mixed + np.uint64(1)  # a gap counts otherwise as the second of two, so a mirror image differs
    total = mixed.take(gaps[-1], axis=0) * following.take(gaps[0], axis=0)
    for gap, next_gap in zip(gaps, gaps[1:], strict=False):
        total += mixed.take(gap, axis=0) * following.take(next_gap, axis=0)
    return total


class _Pulses:
    """All pulses in one array, codeword after codeword."""

    def __init__(self, words: Sequence[Word], n: int, m: int) -> None:
        self.n, self.m = n, m
        self.weight = np.fromiter(map(len, words), np.int64, len(words))
        self.start = np.cumsum(self.weight) - self.weight
        self.position = np.fromiter(chain.from_iterable(words), np.int64)
        self.pair_cost = int(self.weight.max(initial=1)) ** 2
        self.by_weight = {w: np.flatnonzero(self.weight == w) for w in set(self.weight.tolist())}

    def blocks(self, rows: Callable[[int], int], least_weight: int = 1) -> Iterator[tuple[Ints, Ints]]:
        """The indices and the positions of about `rows(w)` codewords of one weight w at a time."""
        for w, index in self.by_weight.items():
            if w >= least_weight:
                step = max(1, rows(w))
                for at in range(0, len(index), step):
                    some = index[at : at + step]
                    yield some, self.position[self.start[some, None] + np.arange(w)]

    def largest_overlap(self, first: Ints, second: Ints) -> int:
        return max((int(found.count.max(initial=0)) for found in self.overlaps(first, second, above=0)), default=0)

    def overlaps(self, first: Ints, second: Ints, above: int) -> Iterator[Overlaps]:
        """For each pair of codewords, count the pairs of pulses that each shift brings together."""
        step = max(1, _CHUNK // self.pair_cost)
        for at in range(0, len(first), step):
            a, b = first[at : at + step], second[at : at + step]
            pair, rank = _spread(self.weight[a] * self.weight[b])
            i, j = np.divmod(rank, self.weight[b][pair])
            apart = self.position[self.start[a][pair] + i] - self.position[self.start[b][pair] + j]
            if self.m > 1:
                pair, apart = pair[apart % self.m == 0], apart[apart % self.m == 0] // self.m
            keys, count = np.unique(pair * self.n + apart % self.n, return_counts=True)
            pair, shift = np.divmod(keys[count > above], self.n)
            yield Overlaps(a[pair], b[pair], shift, count[count > above])


class _SharedPatterns:
    """The codewords that share the hash of a pattern of `size` pulses, in groups by that hash."""

    def __init__(self, pulses: _Pulses) -> None:
        self.pulses, self.size = pulses, 1
        self.word = np.arange(len(pulses.weight))
        self.group = np.zeros_like(self.word)
        self.pairs = self._all_pairs = comb(len(self.word), 2)

    def _patterns(self, size: int) -> int:
        return sum(len(index) * comb(w, size) for w, index in self.pulses.by_weight.items())

    def worth_growing(self) -> bool:
        counting = self.pairs * self.pulses.pair_cost
        return self.pairs > 0 and self._patterns(self.size + 1) <= min(counting, MAX_PATTERNS)

    def grow(self) -> None:
        self.size += 1
        bits = np.uint64(len(self.pulses.weight).bit_length())
        keys, low = self._sorted_keys(bits), np.uint64(1) << bits
        shared = np.zeros(len(keys), dtype=bool)
        for at in range(0, len(keys) - 1, _CHUNK):
            some = keys[at : at + _CHUNK + 1]
            differ = some[1:] ^ some[:-1]
            only_in_word = at + np.flatnonzero((differ < low) & (differ > 0))
            shared[only_in_word] = shared[only_in_word + 1] = True
        keys = keys[shared]
        self.word, hashes = (keys & (low - np.uint64(1))).astype(np.int64), keys >> bits
        self.group = np.cumsum(np.diff(hashes, prepend=hashes[:1]) != 0)
        members = np.bincount(self.group)
        self.pairs = min(self._all_pairs, int((members * (members - 1) // 2).sum()))

    def _sorted_keys(self, bits: np.uint64) -> NDArray[np.uint64]:
        """The hash of every pattern, with the index of its codeword in the low `bits`."""
        pulses, size = self.pulses, self.size
        gaps = {w: _gaps_of_choices(w, size) for w in pulses.by_weight}
        keys, at = np.empty(self._patterns(size), dtype=np.uint64), 0
        for index, block in pulses.blocks(lambda w: _CACHED // max(w * w, comb(w, size)), size):
            hashes = _hashes(block, gaps[block.shape[1]], pulses.n, pulses.m)
            hashes &= ~np.uint64(0) << bits
            np.bitwise_or(hashes, index.astype(np.uint64), out=keys[at : at + hashes.size].reshape(hashes.shape))
            at += hashes.size
        keys.sort()
        return keys

    def word_pairs(self, most: int) -> tuple[Ints, Ints]:
        """Pairs of codewords, in order: all that share a pattern, or about `most` of them."""
        count = len(self.pulses.weight)
        if most == self._all_pairs:
            first, second = np.triu_indices(count, 1)
            return first, second
        word = self.word
        found, total, step = [word[:0]], 0, 1
        at = np.arange(min(len(word), 3 * most) if most < self.pairs else len(word))
        while len(at) and total < most:
            at = at[at + step < len(word)]
            at = at[self.group[at] == self.group[at + step]]
            a, b = word[at], word[at + step]
            found.append((np.minimum(a, b) * count + np.maximum(a, b))[a != b])
            total, step = total + len(found[-1]), step + 1
        return np.divmod(np.unique(np.concatenate(found)), count)
