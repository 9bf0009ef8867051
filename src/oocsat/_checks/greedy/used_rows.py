"""What the chosen codewords rule out: two conflict if rows of their EDoP matrices share too many entries."""

from itertools import combinations
from math import comb

import numpy as np
from numpy.typing import NDArray

from oocsat._checks import edop

Ints = NDArray[np.int64]

_MIXER = 0x2545F4914F6CDD1D
_MOST_FLAGS = 1 << 24


class UsedRows:
    """A key stands for one choice of `shared` entries from one row. Few possible keys get a flag each.

    Otherwise they are hashes. Two choices with one hash would only make two codewords seem to conflict.
    """

    def __init__(self, n: int, shared: int, m: int = 1) -> None:
        self.n, self.shared, self.m, entries = n, shared, m, m * m * n
        self._flags = np.zeros(max(m, entries**shared), dtype=bool) if entries**shared <= _MOST_FLAGS else None
        self._radix = _MIXER if self._flags is None else entries
        self._sorted = np.array([-1], dtype=np.int64)

    def keys_of(self, words: Ints) -> Ints:
        """A row of keys for each word. With no entry to share, two rows conflict if they have one wavelength."""
        return _keys(edop.matrices(words, self.n, self.m), self.shared, self._radix) if self.shared else words % self.m

    def add(self, keys: Ints) -> None:
        if self._flags is None:
            self._sorted = np.sort(np.concatenate([self._sorted, keys.ravel()]), kind="stable")
        else:
            self._flags[keys] = True

    def fitting(self, words: Ints) -> Ints:
        words = self.fitting_by_last_row(words)
        return words[self._are_free(self.keys_of(words))]

    def fitting_by_last_row(self, words: Ints) -> Ints:
        """Most conflicts show in the row of the newest pulse, which costs far less than the whole matrix."""
        if comb(words.shape[1] - 1, self.shared) * len(words) > _MOST_FLAGS // 16 or self.m > 1:
            return words
        last_row = words[:, None, :-1] + (self.n - words[:, None, -1:])
        return words[self._are_free(_keys(last_row, self.shared, self._radix))]

    def _are_free(self, keys: Ints) -> NDArray[np.bool_]:
        if self._flags is not None:
            used = self._flags[keys]
        else:
            used = self._sorted[np.searchsorted(self._sorted, keys) % len(self._sorted)] == keys
        return ~np.logical_or.reduce(used, axis=1)


def row_keys(words: NDArray[np.integer], n: int, shared: int) -> Ints:
    """For each word, a hash of every choice of `shared` entries from one row. It does not depend on the length."""
    return _keys(edop.matrices(words, n), shared, _MIXER)


def _keys(matrices: Ints, shared: int, radix: int) -> Ints:
    count, rows, width = matrices.shape
    choices = list(combinations(range(width), shared))
    keys = np.zeros((count, rows, len(choices)), dtype=np.int64)
    for column in zip(*choices, strict=True):
        keys *= radix
        keys += matrices[:, :, column]
    return keys.reshape(count, rows * len(choices))
