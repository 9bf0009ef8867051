"""Where pulses may lie, and the shifts that leave a codeword the same."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from oocsat._domain.arguments import shown, whole, wholes
from oocsat._domain.errors import InputError, LimitError
from oocsat._domain.forms import Word, standard_word

MAX_WAVELENGTHS = 1_024
MAX_CODE_LENGTH = 10**9
MAX_CODE_POSITIONS = 2_000_000  # with wavelengths


@dataclass(frozen=True)
class Frame:
    """n chips on each of m wavelengths. The pulse (wavelength, chip) has the *position* wavelength + m·chip.

    A shift by one chip adds m to every position, mod mn. With one wavelength, a position is a chip.
    """

    n: int
    wavelengths: int = 1

    @property
    def positions(self) -> int:
        return self.n * self.wavelengths

    @property
    def is_cyclic(self) -> bool:
        """Whether any position can be shifted to any other, as differences, gaps and multipliers assume."""
        return self.wavelengths == 1

    def standard(self, positions: Iterable[int]) -> Word:
        """One shift that stands for all. With wavelengths, it has the least `pulses`, and so starts at chip 0."""
        if self.is_cyclic:
            return standard_word(positions, self.n)
        pulses = self.pulses(x % self.positions for x in positions)
        return self._least_shift(pulses, [chip for wavelength, chip in pulses if wavelength == pulses[0][0]])

    def with_least_delays(self, positions: Iterable[int]) -> Word:
        """The shift in which results give a codeword. Its last pulse comes as early as it can."""
        if self.is_cyclic:
            return self.standard(positions)
        pulses = self.pulses(x % self.positions for x in positions)
        chips = sorted({chip for _, chip in pulses})
        gaps = {chip: (chip - before) % self.n for before, chip in zip([chips[-1], *chips], chips, strict=False)}
        widest = max(gaps.values())
        return self._least_shift(pulses, [chip for chip, gap in gaps.items() if gap == widest])

    def _least_shift(self, pulses: tuple[tuple[int, int], ...], starts: list[int]) -> Word:
        """Of the shifts that move one of the `starts` to chip 0, the one with the least pulses."""
        m, n = self.wavelengths, self.n
        least = min(sorted((wavelength, (chip - start) % n) for wavelength, chip in pulses) for start in starts)
        return tuple(sorted(wavelength + m * chip for wavelength, chip in least))

    def pulses(self, word: Iterable[int]) -> tuple[Any, ...]:
        """As users see a codeword: its chips; or its pairs (wavelength, chip), ascending."""
        m = self.wavelengths
        return tuple(word) if m == 1 else tuple(sorted((x % m, x // m) for x in word))

    def listed(self, word: Iterable[int]) -> list[Any]:
        """The same, as JSON holds it."""
        return list(word) if self.is_cyclic else list(map(list, self.pulses(word)))

    def word(self, pulses: Any) -> Word:
        """The positions of a codeword that a user gave, ascending."""
        if not isinstance(pulses, Iterable):
            raise InputError(
                f"a codeword must be a list of {'positions' if self.is_cyclic else 'pairs'}, got {shown(pulses)}"
            )
        if not self.is_cyclic:
            word = tuple(sorted(map(self._position, pulses)))
        else:
            plain = isinstance(pulses, tuple | list) and all(type(x) is int for x in pulses)
            word = tuple(sorted(pulses if plain else wholes("a position", pulses)))
        return self.checked(word)

    def checked(self, word: Word) -> Word:
        """These ascending positions, if they are a codeword."""
        if not word:
            raise InputError("a codeword needs at least one position")
        if word[0] < 0 or word[-1] >= self.positions:
            wholes("a position", word)
            raise InputError(f"positions must lie in 0..{self.positions - 1}, got {list(word)}")
        if len(set(word)) < len(word):
            raise InputError(f"a codeword's positions must be distinct, got {self.listed(word)}")
        return word

    def _position(self, pulse: Any) -> int:
        plain = type(pulse) in (tuple, list) and all(type(x) is int for x in pulse)
        if len(pair := pulse if plain else wholes("a wavelength or chip", pulse)) != 2:
            raise InputError(f"with wavelengths, a pulse must be a pair (wavelength, chip), got {shown(pulse)}")
        if not (0 <= pair[0] < self.wavelengths and 0 <= pair[1] < self.n):
            raise InputError(
                f"a pulse must have a wavelength in 0..{self.wavelengths - 1} and a chip in 0..{self.n - 1}, "
                f"got {shown(tuple(pair))}"
            )
        return pair[0] + self.wavelengths * pair[1]

    def __str__(self) -> str:
        return str(self.n) if self.is_cyclic else f"{self.wavelengths}x{self.n}"


def checked_frame(n: Any, wavelengths: Any, most_positions: int = MAX_CODE_POSITIONS) -> Frame:
    """From a user's arguments."""
    frame = Frame(whole("n", n, 1, MAX_CODE_LENGTH), whole("wavelengths", wavelengths, 1, MAX_WAVELENGTHS))
    if not frame.is_cyclic and frame.positions > most_positions:
        raise LimitError(f"wavelengths times chips must be at most {most_positions:,}, got {frame}")
    return frame
