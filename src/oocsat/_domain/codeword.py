"""One codeword, in its three forms."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from oocsat._domain.arguments import Whole, whole, wholes
from oocsat._domain.errors import InputError
from oocsat._domain.forms import Word, edop_of, gaps_of, standard_dopr, word_of
from oocsat._domain.frame import Frame, checked_frame
from oocsat._domain.public import public


@public
@dataclass(frozen=True, init=False, eq=False)
class Codeword:
    """A set of positions in Z_n. Two codewords are equal when one is a cyclic shift of the other.

    With several `wavelengths`, each position is a pair (wavelength, chip), and there are no gaps, DoPR or EDoP.

    >>> Codeword(13, [1, 3, 6, 10]).dopr
    (2, 3, 4, 4)
    """

    n: int
    positions: tuple[Any, ...]
    wavelengths: int = field(default=1, repr=False)

    def __init__(self, n: Whole, positions: Iterable[Any], wavelengths: Whole = 1) -> None:
        frame = checked_frame(n, wavelengths)
        vars(self).update(n=frame.n, positions=frame.pulses(frame.word(positions)), wavelengths=frame.wavelengths)

    @property
    def _chips(self) -> Word:
        if self.wavelengths > 1:
            raise InputError("a codeword with wavelengths has no gaps, DoPR or EDoP. Use its positions")
        return self.positions

    @property
    def _standard(self) -> tuple[Frame, Word]:
        frame = Frame(self.n, self.wavelengths)
        return frame, frame.standard(frame.word(self.positions))

    @classmethod
    def from_bits(cls, bits: Iterable[int] | str) -> "Codeword":
        """The codeword of `bits`: a sequence of 0 and 1, or a string such as "1101000"."""
        values = list(bits)
        if any(value not in (0, 1, "0", "1") for value in values):
            raise InputError(f"bits must be 0 or 1, got {bits!r}")
        return cls(len(values), [i for i, value in enumerate(values) if value in (1, "1")])

    @classmethod
    def from_dopr(cls, gaps: Iterable[Whole], n: Whole | None = None) -> "Codeword":
        """The codeword with these gaps. Gaps that sum to less than `n` are an incomplete DoPR."""
        steps = wholes("a gap", gaps, 1)
        rest = 0 if n is None else whole("n", n, sum(steps)) - sum(steps)
        return cls(sum(steps) + rest, word_of((*steps, rest) if rest else steps))

    @property
    def w(self) -> int:
        """The weight: the number of pulses."""
        return len(self.positions)

    @property
    def bits(self) -> tuple[Any, ...]:
        """The 0/1 sequence; or one for each wavelength."""
        pulses, chips = set(self.positions), range(self.n)
        if self.wavelengths > 1:
            return tuple(tuple(int((row, chip) in pulses) for chip in chips) for row in range(self.wavelengths))
        return tuple(int(chip in pulses) for chip in chips)

    @property
    def gaps(self) -> tuple[int, ...]:
        """The cyclic gaps, from the first pulse on."""
        return gaps_of(self._chips, self.n)

    @property
    def dopr(self) -> tuple[int, ...]:
        """The standard DoPR: the same for every shift."""
        return standard_dopr(self._chips, self.n)

    @property
    def edop(self) -> tuple[tuple[int, ...], ...]:
        """The EDoP matrix: row i holds the differences from pulse i to the others, ascending."""
        return edop_of(self._chips, self.n)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Codeword) and self._standard == other._standard

    def __hash__(self) -> int:
        return hash(self._standard)
