"""Correlations from EDoP matrices: one more than the most entries that two rows share (4.9, 4.19, 4.23).

This is the second opinion on every answer, so it shares no code with `definition`.

With m wavelengths, a pulse has the position wavelength + m·chip. Each entry of a row then also holds the wavelength of
that row's pulse, so rows of different wavelengths share nothing. Their pulses never meet.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations, pairwise, product
from math import comb

import numpy as np
from numpy.typing import NDArray

from oocsat._domain.forms import Word

Ints = NDArray[np.int64]
Block = tuple[Ints, Ints]
"""The EDoP matrices of some codewords of one weight, stacked, and a label for each codeword."""

_MOST_COMBINATIONS = 250_000_000
_SLICE = 3_000_000
_CELLS_AT_ONCE = 200_000
_MANY_ROWS = 8
_MIXER = 0xD1342543DE82EF95


def matrices(words: Sequence[Word] | NDArray[np.integer], n: int, m: int = 1) -> Ints:
    """The EDoP matrices of codewords of one weight w, with shape (codewords, w, w - 1)."""
    positions = np.array(words, dtype=np.int64)
    w = positions.shape[1]
    following = (np.arange(w)[:, None] + np.arange(1, w)) % w
    differences = positions[:, following] - positions[:, :, None]
    differences += m * n * (differences < 0)
    return differences if m == 1 else differences * m + positions[:, :, None] % m


def auto_correlations(words: Sequence[Word], n: int, m: int = 1) -> Ints:
    """The largest off-peak autocorrelation of each codeword (theorem 4.9)."""
    peaks = np.zeros(len(words), dtype=np.int64)
    for stack, labels in _blocks(words, n, m):
        peaks[labels] = autos_of(stack, m)
    return peaks


def autos_of(stack: Ints, m: int = 1) -> Ints:
    """The same, from stacked EDoP matrices."""
    count, w, _ = stack.shape
    if w == 1 or not count:  # there is no second row, and no overlap at any shift
        return np.zeros(count, dtype=np.int64)
    step = 1 + _CELLS_AT_ONCE // (w * w)
    two_rows_meet = (np.diff(np.sort(stack[:, :, 0] % m)) == 0).any(axis=1)
    return two_rows_meet + np.concatenate([_most_shared_within(stack[at : at + step]) for at in range(0, count, step)])


def _most_shared_within(stack: Ints) -> Ints:
    """For each matrix, the most entries that two of its rows share."""
    count, w, _ = stack.shape
    bits = w.bit_length()
    tagged = np.sort((stack << bits | np.arange(w)[:, None]).reshape(count, -1), axis=1)
    entries, row = tagged >> bits, tagged & ((1 << bits) - 1)
    equals_next = np.diff(entries, append=-1) == 0
    shared = np.zeros((count, w, w), dtype=np.int64)
    # Where few entries stand in many rows each, a product of matrices counts sooner than a list of the pairs.
    for word in np.flatnonzero((~equals_next).sum(axis=1) * _MANY_ROWS < entries.shape[1]):
        column = np.cumsum(~equals_next[word][::-1])[::-1] - 1
        holds = np.zeros((w, column[0] + 1), dtype=np.float32)
        holds[row[word], column] = 1
        shared[word], equals_next[word] = np.triu(holds @ holds.T, 1), False
    row, equals_next = row.ravel(), equals_next.ravel()
    at, step = np.flatnonzero(equals_next), 1
    while len(at):
        np.add.at(shared.reshape(-1), (at // entries.shape[1] * w + row[at]) * w + row[at + step], 1)
        at, step = at[equals_next[at + step]], step + 1
    return shared.max(axis=(1, 2))


def max_cross(words: Sequence[Word], n: int, guess: int = 1, m: int = 1) -> int:
    """The largest cross-correlation of two of the codewords, or 0 if there are not two (theorem 4.19).

    A good `guess` saves time and changes nothing else.
    """
    used = (len({x % m for x in word}) for word in words)
    if len(words) < 2 or (m > 1 and sum(used) == len({x % m for word in words for x in word})):
        return 0
    return 1 + _most_shared(_blocks(words, n, m), guess - 1, m * n, m)


def profile(first: Word, second: Word, n: int, m: int = 1) -> dict[int, int]:
    """The overlap of `first` with `second` moved right, at every shift where there is one.

    Where two pulses meet, the overlap is one more than the entries that their rows share.
    """
    ours, theirs = (zip(word, matrices([word], n, m)[0].tolist(), strict=True) for word in (first, second))
    rows = {(x - y) // m % n: (a, b) for (x, a), (y, b) in product(ours, theirs) if (x - y) % m == 0}
    return {shift: 1 + len(set(a).intersection(b)) for shift, (a, b) in rows.items()}


def cross_matrix(words: Sequence[Word], n: int, m: int = 1) -> Ints:
    """The cross-correlation of each two codewords, above the diagonal (theorem 4.19)."""
    uses = np.zeros((len(words), m), dtype=np.float32)
    for i, word in enumerate(words):
        uses[i, [x % m for x in word]] = 1
    matrix = np.triu(uses @ uses.T > 0, 1).astype(np.int64)
    for label, others, shared in _matching_entries(_blocks(words, n, m)):
        np.maximum.at(matrix[label], others, 1 + shared)
    return matrix


def max_between(sets: Sequence[tuple[int, Sequence[Word]]]) -> int:
    """The largest EDoP figure of two codewords from different sets, each given as (n, codewords) (4.23)."""
    blocks = [
        (stack, np.full(len(stack), label)) for label, (n, words) in enumerate(sets) for stack, _ in _blocks(words, n)
    ]
    return 1 + _most_shared(blocks, 1, None) if sum(len(words) > 0 for _, words in sets) > 1 else 0


def _blocks(words: Sequence[Word], n: int, m: int = 1) -> list[Block]:
    by_weight = defaultdict(list)
    for index, word in enumerate(words):
        by_weight[len(word)].append(index)
    return [(matrices([words[i] for i in group], n, m), np.array(group)) for group in by_weight.values()]


def _most_shared(blocks: list[Block], guess: int, n: int | None, m: int = 1) -> int:
    """The most entries shared by two rows with different labels, by the cheaper of two methods.

    `n` counts the positions of the codewords, if they all have the same.
    """
    entries = np.concatenate([stack.ravel() for stack, _ in blocks], dtype=np.int32, casting="unsafe")
    _, holders = np.unique(entries, return_counts=True)
    row_pairs = int((holders * (holders - 1) // 2).sum())
    if row_pairs == 0:
        return 0

    def affordable(k: int) -> bool:
        return _choices(blocks, k) <= min(4 * row_pairs, _MOST_COMBINATIONS)

    def shared(k: int) -> bool:
        # Two rows that share k entries show k + 1 common pulses. From the one after the widest of their
        # gaps, as in a standard DoPR, all the others lie within k / (k + 1) of the length.
        return _two_rows_share(blocks, k, int(entries.max()) if n is None else n * k // (k + 1) * m + m - 1)

    k = max(guess, 0)
    while affordable(k) and affordable(k + 1):
        if shared(k + 1):
            k += 1
        elif k == 0 or shared(k):
            return k
        else:
            k -= 1
    return max((int(shared.max()) for _, _, shared in _matching_entries(blocks)), default=0)


def _choices(blocks: list[Block], k: int) -> int:
    return sum(stack.shape[0] * stack.shape[1] * comb(stack.shape[2], k) for stack, _ in blocks)


def _two_rows_share(blocks: list[Block], k: int, largest: int) -> bool:
    """Whether some k entries up to `largest` stand in two rows with different labels.

    Every choice of k is sorted by a hash, in slices by its last entry. Rows with equal hashes are then compared.
    """
    sheets = [stack.reshape(stack.shape[0] * stack.shape[1], -1) for stack, _ in blocks if stack.size]
    row_label = np.concatenate([np.repeat(labels, stack.shape[1]) for stack, labels in blocks if stack.size])
    starts = np.cumsum([0, *map(len, sheets)])
    columns = [sheet.T.astype(np.int32, order="C") for sheet in sheets]
    bits = np.uint64(len(row_label).bit_length())

    def entries(row: int) -> set[int]:
        sheet = np.searchsorted(starts, row, side="right") - 1
        return set(sheets[sheet][row - starts[sheet]].tolist())

    slices = 1 + _choices(blocks, k) // _SLICE
    edges = np.ceil((largest + 1) * np.linspace(0, 1, slices + 1) ** (1 / k)).astype(np.int64).tolist()
    for low, high in pairwise(edges):
        keys = [np.zeros(0, dtype=np.uint64)]
        for sheet, by_column, start in zip(sheets, columns, starts, strict=False):
            for last in range(k - 1, sheet.shape[1]):
                rows = np.flatnonzero((low <= by_column[last]) & (by_column[last] < high))
                if len(rows):
                    hashes = _hashes(sheet[rows, : last + 1], k)
                    hashes &= ~np.uint64(0) << bits
                    hashes |= (start + rows).astype(np.uint64)
                    keys.append(hashes.ravel())
        for a, b in _equal_hashes(np.concatenate(keys), bits, row_label):
            if len(entries(a) & entries(b)) >= k:
                return True
    return False


def _hashes(rows: Ints, k: int) -> NDArray[np.uint64]:
    """A column for each row: the hash of every choice of k of its entries that ends in its last."""
    entries = rows.T.astype(np.uint64, order="C")
    hashes = entries[-1:] * np.uint64(_MIXER)
    for place, picks in enumerate(_picks(len(entries) - 1, k - 1), 2):
        hashes = hashes + (entries * np.uint64(pow(_MIXER, place, 2**64))).take(picks, axis=0)
    return hashes


@lru_cache(maxsize=64)
def _picks(among: int, k: int) -> NDArray[np.intp]:
    """Every choice of k columns; row i holds the i-th of each."""
    return np.array(list(combinations(range(among), k)), dtype=np.intp).T.copy()


def _equal_hashes(keys: NDArray[np.uint64], bits: np.uint64, row_label: Ints) -> Iterator[tuple[int, int]]:
    """Every pair of rows with different labels whose keys agree above the low `bits`, which number the row."""
    keys.sort()
    rows = np.uint64(1) << bits
    at, step = np.flatnonzero((keys[1:] ^ keys[:-1]) < rows), 1
    # A codeword that repeats its own differences makes long runs of equal keys with one label. They hold no pair.
    run = np.cumsum(np.diff(at, prepend=-2) > 1)
    label_changes = row_label[keys[at] % rows] != row_label[keys[at + 1] % rows]
    at = at[np.isin(run, run[label_changes])]
    while len(at):
        a, b = keys[at] % rows, keys[at + step] % rows
        apart = row_label[a] != row_label[b]
        yield from zip(map(int, a[apart]), map(int, b[apart]), strict=True)
        step += 1
        at = at[at + step < len(keys)]
        at = at[(keys[at] ^ keys[at + step]) < rows]


def _matching_entries(blocks: list[Block]) -> Iterator[tuple[int, Ints, Ints]]:
    """Take each matrix in turn, and look up the later rows that hold its entries.

    Yield its label, and for each such pair of rows the other's label and the entries that they share.
    """
    entry = np.concatenate([stack.ravel() for stack, _ in blocks])
    width = np.concatenate([np.full(stack.shape[0] * stack.shape[1], stack.shape[2]) for stack, _ in blocks])
    row_label = np.concatenate([np.repeat(labels, stack.shape[1]) for stack, labels in blocks])
    row = np.repeat(np.arange(len(width)), width)
    labels_in_all = int(row_label.max()) + 1
    key = entry * labels_in_all + row_label[row]
    order = np.argsort(key)
    key, row = key[order], row[order]
    for stack, labels in blocks:
        begins = np.searchsorted(key, stack * labels_in_all + labels[:, None, None], side="right")
        lengths = np.searchsorted(key, (stack + 1) * labels_in_all) - begins
        for index in np.flatnonzero(lengths.any(axis=(1, 2))):
            begin, length = begins[index].ravel(), lengths[index].ravel()
            theirs = row[np.repeat(begin - np.cumsum(length) + length, length) + np.arange(length.sum())]
            ours = np.repeat(np.arange(stack.shape[1]), lengths[index].sum(axis=1))
            pairs, shared = np.unique(ours * len(width) + theirs, return_counts=True)
            yield int(labels[index]), row_label[pairs % len(width)], shared
