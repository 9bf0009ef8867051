"""One codeword, in its three forms."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from oocsat._domain.arguments import Whole, whole, wholes
from oocsat._domain.errors import InputError
from oocsat._domain.forms import Word, edop_of, gaps_of, standard_dopr, word_of
from oocsat._domain.public import public

MAX_CODE_LENGTH = 10**9


def checked_positions(positions: Iterable[Any], n: int) -> Word:
    """The positions in ascending order, if they are distinct and lie in 0..n-1."""
    plain = isinstance(positions, tuple | list) and all(type(x) is int for x in positions)
    if not isinstance(positions, Iterable):
        raise InputError(f"a codeword must be a list of positions, got {positions!r}")
    word = tuple(sorted(positions if plain else wholes("a position", positions)))
    if not word:
        raise InputError("a codeword needs at least one position")
    if word[0] < 0 or word[-1] >= n:
        raise InputError(f"positions must lie in 0..{n - 1}, got {list(word)}")
    if len(set(word)) < len(word):
        raise InputError(f"a codeword's positions must be distinct, got {list(word)}")
    return word


@public
@dataclass(frozen=True, init=False, eq=False)
class Codeword:
    """A set of positions in Z_n. Two codewords are equal when one is a cyclic shift of the other.

    >>> Codeword(13, [1, 3, 6, 10]).dopr
    (2, 3, 4, 4)
    """

    n: int
    positions: Word

    def __init__(self, n: Whole, positions: Iterable[Whole]) -> None:
        object.__setattr__(self, "n", whole("n", n, 1, MAX_CODE_LENGTH))
        object.__setattr__(self, "positions", checked_positions(positions, self.n))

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
    def bits(self) -> tuple[int, ...]:
        """The 0/1 sequence."""
        pulses = set(self.positions)
        return tuple(int(i in pulses) for i in range(self.n))

    @property
    def gaps(self) -> tuple[int, ...]:
        """The cyclic gaps, from the first pulse on."""
        return gaps_of(self.positions, self.n)

    @property
    def dopr(self) -> tuple[int, ...]:
        """The standard DoPR: the same for every shift."""
        return standard_dopr(self.positions, self.n)

    @property
    def edop(self) -> tuple[tuple[int, ...], ...]:
        """The EDoP matrix: row i holds the differences from pulse i to the others, ascending."""
        return edop_of(self.positions, self.n)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Codeword) and self.dopr == other.dopr

    def __hash__(self) -> int:
        return hash(self.dopr)
