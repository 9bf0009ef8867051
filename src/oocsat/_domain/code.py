"""A list of codewords of one length."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from oocsat._domain.arguments import Form, Whole, whole, wholes
from oocsat._domain.codeword import MAX_CODE_LENGTH, Codeword, checked_positions
from oocsat._domain.errors import InputError, LimitError
from oocsat._domain.forms import Word, standard_dopr
from oocsat._domain.notebook import code_table
from oocsat._domain.public import public
from oocsat._domain.rows import is_list, length_and_words

MAX_MATRIX_CELLS = 10**9
_MOST_PULSES_SHOWN = 12


@public
@dataclass(frozen=True, init=False, repr=False)
class Code:
    """Codewords of length `n`, in order. Holding them says nothing of their correlations: see `verify`.

    >>> Code(7, [[0, 1, 3]]).to_numpy()
    array([[1, 1, 0, 1, 0, 0, 0]])
    """

    n: int
    codewords: tuple[Word, ...]

    def __init__(self, n: Whole, codewords: Iterable[Iterable[Whole] | Codeword] = ()) -> None:
        object.__setattr__(self, "n", whole("n", n, 1, MAX_CODE_LENGTH))
        if not isinstance(codewords, Iterable):
            raise InputError(f"codewords must be a list of lists of positions, got {codewords!r}")
        object.__setattr__(self, "codewords", tuple(self._positions(word) for word in codewords))

    @classmethod
    def from_numpy(cls, array: ArrayLike, n: Whole | None = None, form: Form | None = None) -> "Code":
        """The code whose codewords are the rows of `array`: a 0/1 matrix, or positions with the length `n`.

        `form` says "bits", "positions" or "dopr". It is needed for gaps, and for a row such as [0, 1].

        >>> Code.from_numpy([[1, 1, 0, 1, 0, 0, 0]])
        Code(7, [[0, 1, 3]])
        """
        if not is_list(array):
            raise InputError(f"array must be a matrix with one codeword to a row, got {array!r:.80}")
        return cls(*length_and_words(array, None if n is None else whole("n", n, 1, MAX_CODE_LENGTH), form))

    def _positions(self, word: Iterable[Whole] | Codeword) -> Word:
        if not isinstance(word, Codeword):
            return checked_positions(word, self.n)
        if word.n != self.n:
            raise InputError(f"every codeword must have length {self.n}, got one of length {word.n}")
        return word.positions

    @cached_property
    def dopr(self) -> tuple[tuple[int, ...], ...]:
        """The standard DoPR of each codeword."""
        return tuple(standard_dopr(word, self.n) for word in self.codewords)

    @property
    def weights(self) -> tuple[int, ...]:
        """The weights that occur, ascending."""
        return tuple(sorted({len(word) for word in self.codewords}))

    def to_numpy(self) -> NDArray[np.int64]:
        """The 0/1 matrix, one codeword per row. Its type is wide, so that correlations cannot overflow."""
        if len(self) * self.n > MAX_MATRIX_CELLS:
            raise LimitError(
                f"a {len(self):,} x {self.n:,} matrix is past the limit of {MAX_MATRIX_CELLS:,} cells. "
                "Use the positions instead"
            )
        matrix = np.zeros((len(self), self.n), dtype=np.int64)
        for row, word in zip(matrix, self.codewords, strict=True):
            row[list(word)] = 1
        return matrix

    def __len__(self) -> int:
        return len(self.codewords)

    def __iter__(self) -> Iterator[Codeword]:
        return (Codeword(self.n, word) for word in self.codewords)

    @overload
    def __getitem__(self, index: Whole) -> Codeword: ...
    @overload
    def __getitem__(self, index: slice) -> "Code": ...
    def __getitem__(self, index: Whole | slice) -> "Codeword | Code":
        if isinstance(index, slice):
            return Code(self.n, self.codewords[index])
        return Codeword(self.n, self.codewords[index])

    def __repr__(self) -> str:
        if sum(map(len, self.codewords)) <= _MOST_PULSES_SHOWN:
            return f"Code({self.n}, {[list(word) for word in self.codewords]})"
        return f"<Code: {self._summary()}>"

    def _repr_html_(self) -> str:
        return code_table(self._summary(), self.codewords, self.n)

    def _summary(self) -> str:
        if not self.codewords:
            return f"length {self.n}, size 0"
        lightest, heaviest = self.weights[0], self.weights[-1]
        weight = f"weight {lightest}" if lightest == heaviest else f"weights {lightest} to {heaviest}"
        return f"length {self.n}, {weight}, size {len(self)}"


def as_rulers(rows: Iterable[Iterable[int]]) -> Code:
    """Marks as a code so long that no difference wraps round. A row with negative marks is moved to start at 0."""
    marks = [wholes("a mark", row) for row in rows]
    marks = [tuple(x - min(row) for x in row) if min(row, default=0) < 0 else row for row in marks]
    highest = whole("a mark", max((x for row in marks for x in row), default=0), 0, (MAX_CODE_LENGTH - 1) // 2)
    return Code(2 * highest + 1, marks)
