"""A list of codewords of one length."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from oocsat._domain.arguments import Form, Whole, shown, whole, wholes
from oocsat._domain.codeword import Codeword
from oocsat._domain.errors import InputError, LimitError
from oocsat._domain.forms import Word, standard_dopr
from oocsat._domain.frame import MAX_CODE_LENGTH, Frame, checked_frame
from oocsat._domain.masks import has_mask, without_masked
from oocsat._domain.notebook import code_table
from oocsat._domain.public import public
from oocsat._domain.rows import is_list, length_and_words

MAX_MATRIX_CELLS = 10**9
_MOST_PULSES_SHOWN = 12


@public
@dataclass(frozen=True, init=False, repr=False)
class Code:
    """Codewords of length `n`, in order. Holding them says nothing of their correlations: see `verify`.

    With several `wavelengths`, each pulse of a codeword is a pair (wavelength, chip).

    >>> Code(7, [[0, 1, 3]]).to_numpy()
    array([[1, 1, 0, 1, 0, 0, 0]])
    """

    n: int
    codewords: tuple[tuple[Any, ...], ...]
    wavelengths: int

    def __init__(self, n: Whole, codewords: Iterable[Iterable[Any] | Codeword] = (), wavelengths: Whole = 1) -> None:
        frame = checked_frame(n, wavelengths)
        if not isinstance(codewords, Iterable):
            raise InputError(f"codewords must be a list of lists of positions, got {shown(codewords)}")
        if has_mask(codewords):
            codewords = without_masked(codewords)
        self._hold(frame, tuple(frame.word(_pulses_of(word, frame)) for word in codewords))

    def _hold(self, frame: Frame, words: tuple[Word, ...]) -> None:
        codewords = words if frame.is_cyclic else tuple(map(frame.pulses, words))
        vars(self).update(n=frame.n, wavelengths=frame.wavelengths, codewords=codewords, _frame=frame, _words=words)

    if TYPE_CHECKING:

        @property
        def _frame(self) -> Frame: ...
        @property
        def _words(self) -> tuple[Word, ...]:
            """The codewords as positions in the frame."""

    @classmethod
    def from_numpy(cls, array: ArrayLike, n: Whole | None = None, form: Form | None = None) -> "Code":
        """The code whose codewords are the rows of `array`: a 0/1 matrix, or positions with the length `n`.

        An array of shape (size, wavelengths, n) gives a code with wavelengths.
        `form` says "bits", "positions", "dopr" or "delays". It is needed for the last two, and for a row such as
        [0, 1]. Masked cells are absent.

        >>> Code.from_numpy([[1, 1, 0, 1, 0, 0, 0]])
        Code(7, [[0, 1, 3]])
        """
        if not is_list(array):
            raise InputError(f"array must be a matrix with one codeword to a row, got {shown(array)}")
        return cls(*length_and_words(array, None if n is None else whole("n", n, 1, MAX_CODE_LENGTH), form))

    @cached_property
    def dopr(self) -> tuple[tuple[int, ...], ...]:
        """The standard DoPR of each codeword."""
        if self.wavelengths > 1:
            raise InputError("a code with wavelengths has no DoPR. Use its codewords")
        return tuple(standard_dopr(word, self.n) for word in self.codewords)

    @property
    def _shapes(self) -> tuple[tuple[int, ...], ...]:
        """For each codeword, something that only its shifts share with it."""
        return self.dopr if self.wavelengths == 1 else tuple(map(self._frame.standard, self._words))

    def _listed(self) -> list[list[Any]]:
        """The codewords as JSON holds them."""
        return list(map(self._frame.listed, self._words))

    @property
    def weights(self) -> tuple[int, ...]:
        """The weights that occur, ascending."""
        return tuple(sorted({len(word) for word in self.codewords}))

    def to_numpy(self) -> NDArray[np.int64]:
        """The 0/1 matrix, one codeword per row; or with wavelengths, an array of shape (size, wavelengths, n).

        Its type is wide, so that correlations cannot overflow.
        """
        size, m, bits = len(self), self.wavelengths, self._frame.positions
        if size * bits > MAX_MATRIX_CELLS:
            raise LimitError(
                f"a {size:,} x {bits:,} matrix is past the limit of {MAX_MATRIX_CELLS:,} cells. "
                "Use the positions instead"
            )
        matrix = np.zeros((size, bits), dtype=np.int64)
        for row, word in zip(matrix, self._words, strict=True):
            row[list(word)] = 1
        return matrix if m == 1 else np.ascontiguousarray(matrix.reshape(size, self.n, m).swapaxes(1, 2))

    def __len__(self) -> int:
        return len(self.codewords)

    def __iter__(self) -> Iterator[Codeword]:
        return (Codeword(self.n, word, self.wavelengths) for word in self.codewords)

    @overload
    def __getitem__(self, index: Whole) -> Codeword: ...  # type: ignore[overload-overlap]
    @overload
    def __getitem__(self, index: slice | Sequence[Whole] | NDArray[Any]) -> "Code": ...
    def __getitem__(self, index: Any) -> "Codeword | Code":
        """As for the rows of an array: a number gives a `Codeword`, and a slice, a list or a mask gives a `Code`."""
        if isinstance(index, slice):
            return code_in(self._frame, self._words[index])
        if isinstance(index, int | np.integer):
            return Codeword(self.n, self.codewords[index], self.wavelengths)
        if isinstance(index, tuple) or (rows := np.arange(len(self))[index]).ndim > 1:
            raise IndexError("a Code takes one index, or one list of them. For single bits, index its to_numpy()")
        return code_in(self._frame, [self._words[row] for row in rows.tolist()]) if rows.ndim else self[int(rows)]

    def __repr__(self) -> str:
        if sum(map(len, self.codewords)) <= _MOST_PULSES_SHOWN:
            wavelengths = f", wavelengths={self.wavelengths}" * (self.wavelengths > 1)
            return f"Code({self.n}, {[list(word) for word in self.codewords]}{wavelengths})"
        return f"<Code: {self._summary()}>"

    def _repr_html_(self) -> str:
        return code_table(self._summary(), self._words, self._frame)

    def _summary(self) -> str:
        length = f"{self.wavelengths} wavelengths, " * (self.wavelengths > 1) + f"length {self.n}"
        if not self.codewords:
            return f"{length}, size 0"
        lightest, heaviest = self.weights[0], self.weights[-1]
        weight = f"weight {lightest}" if lightest == heaviest else f"weights {lightest} to {heaviest}"
        return f"{length}, {weight}, size {len(self)}"


def _pulses_of(word: Any, frame: Frame) -> Any:
    if not isinstance(word, Codeword):
        return word
    if (theirs := Frame(word.n, word.wavelengths)) != frame:
        raise InputError(f"every codeword must have length {frame}, got one of length {theirs}")
    return word.positions


def code_in(frame: Frame, words: Iterable[Iterable[int]]) -> Code:
    """The code of these positions."""
    if frame.is_cyclic:
        return Code(frame.n, words)
    code = Code(frame.n, (), frame.wavelengths)
    code._hold(frame, tuple(frame.checked(tuple(sorted(word))) for word in words))
    return code


def as_rulers(rows: Iterable[Iterable[int]]) -> Code:
    """Marks as a code so long that no difference wraps round. A row with negative marks is moved to start at 0."""
    marks = [wholes("a mark", row) for row in rows]
    marks = [tuple(x - min(row) for x in row) if min(row, default=0) < 0 else row for row in marks]
    highest = whole("a mark", max((x for row in marks for x in row), default=0), 0, (MAX_CODE_LENGTH - 1) // 2)
    return Code(2 * highest + 1, marks)
