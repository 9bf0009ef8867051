"""Find where another user can light several of a user's chips at once.

Another user has 4n equally likely cases: a delay, and the two of its bits that overlap ours. If the two codewords
share no difference, no case lights more than one chip, and all that matters is how many of its pulses lie on the
wavelength of each of ours: its *reach*. With one wavelength, that is its weight.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from oocsat._domain.errors import LimitError
from oocsat._domain.forms import Word
from oocsat._domain.frame import Frame

Ints = NDArray[np.int64]

MAX_DIFFERENCES = 20_000_000
MAX_PULSE_PAIRS = 300_000_000


@dataclass(frozen=True)
class Clashes:
    """The cases that may light two chips or more. Entry i says that `case[i]` lights our pulse number `chip[i]`."""

    users: Ints  # that have such cases
    reach: Ints  # of each of those, for each of our pulses
    user: Ints  # for each case, an index into those
    case: Ints
    chip: Ints


class Traffic:
    """Codewords that are all in use. `clashing` lists the users who share a difference with another."""

    def __init__(self, words: Sequence[Word], frame: Frame) -> None:
        self.words, self.m, self.positions = words, frame.wavelengths, frame.positions
        self.weights = np.array([len(word) for word in words])
        if int((self.weights * (self.weights - 1) // 2).sum()) > MAX_DIFFERENCES:
            raise LimitError(f"these codewords are past the limit of {MAX_DIFFERENCES:,} differences. Lower --active")
        self._starts = np.cumsum(self.weights) - self.weights
        self._pulses = np.array([x for word in words for x in word])
        self.kind, self._profiles = self._kinds()
        self._members = np.bincount(self.kind)
        difference, user = np.divmod(self._held_differences(), len(words))
        holders = np.searchsorted(difference, difference, "right") - np.searchsorted(difference, difference)
        self._shared, self._holder = difference[holders > 1], user[holders > 1]
        partners = np.bincount(user, holders - 1, len(words)).clip(max=len(words))
        self.clashing = np.flatnonzero(partners)
        if partners @ self.weights * self.weights.max() > MAX_PULSE_PAIRS:
            raise LimitError(
                f"so many codewords share differences that this is past the limit of {MAX_PULSE_PAIRS:,} pairs of "
                "pulses. Lower --active"
            )

    def _kinds(self) -> tuple[Ints, NDArray[np.int16]]:
        """Users are of one kind if they have as many pulses on each wavelength. Returns each one's kind, and those."""
        kinds: dict[tuple[int, ...], int] = {}
        keys = (tuple(sorted(x % self.m for x in word)) if self.m > 1 else (0,) * len(word) for word in self.words)
        kind = np.array([kinds.setdefault(key, len(kinds)) for key in keys])
        if len(kinds) ** 2 * self.weights.max() > MAX_PULSE_PAIRS:
            raise LimitError(f"{len(kinds):,} choices of wavelengths are past the limit of work. Lower --active")
        return kind, np.array([np.bincount(key, minlength=self.m) for key in kinds], dtype=np.int16)

    def strangers(self, user: int, clashing: Ints) -> tuple[Ints, Ints]:
        """Of the other users, but for these: the reach of each kind that has any, and how many users it has."""
        counts = self._members - np.bincount(self.kind[np.append(clashing, user)], minlength=len(self._members))
        reach = self._profiles[:, np.array(self.words[user]) % self.m]
        present = (counts > 0) & reach.any(axis=1)
        return reach[present].astype(np.int64), counts[present]

    def clashes(self, user: int) -> Clashes:
        ours = np.array(self.words[user])
        differences = np.unique(self._folded(ours[None, :]))
        first, last = (np.searchsorted(self._shared, differences, side) for side in ("left", "right"))
        others = np.setdiff1d(self._holder[_ranges(first, last - first)], [user])
        weights = self.weights[others]
        theirs, owner = self._pulses[_ranges(self._starts[others], weights)], np.repeat(np.arange(len(others)), weights)
        # Their pulse x falls on our pulse p at the delay p - x. If that is negative, it is from their earlier bit.
        delay = ours - theirs[:, None]
        delays = owner[:, None] * self.positions + delay % self.positions
        _, meeting, lit = np.unique(delays, return_inverse=True, return_counts=True)
        meeting = meeting.reshape(delay.shape)
        pulse, chip = np.nonzero((lit[meeting] > 1) & (delay % self.m == 0))
        _, example, meeting = np.unique(meeting[pulse, chip], return_index=True, return_inverse=True)
        both_bits, one_bit = 3 * meeting, 3 * meeting + 1 + (delay[pulse, chip] < 0)
        reach = self._profiles[self.kind[others, None], ours % self.m].astype(np.int64)
        return Clashes(
            others, reach, np.repeat(owner[pulse[example]], 3), np.append(both_bits, one_bit), np.tile(chip, 2)
        )

    def _held_differences(self) -> Ints:
        """Ascending, each folded difference with each of its holders once, as one number."""
        keys = []
        for w in np.unique(self.weights).tolist():
            users = np.flatnonzero(self.weights == w)
            block = self._pulses[self._starts[users, None] + np.arange(w)]
            keys.append((self._folded(block) * len(self.words) + users[:, None]).ravel())
        ordered = np.sort(np.concatenate(keys))
        return ordered[np.diff(ordered, prepend=-1) > 0]

    def _folded(self, block: Ints) -> Ints:
        earlier, later = np.triu_indices(block.shape[1], 1)
        spans = block[:, later] - block[:, earlier]
        m, back = self.m, self.positions - spans  # a difference is told apart by the wavelength at which it starts
        return np.minimum(spans * m + block[:, earlier] % m, back * m + block[:, later] % m)


def _ranges(starts: Ints, lengths: Ints) -> Ints:
    """The numbers of these ranges, one range after another."""
    return np.repeat(starts - (np.cumsum(lengths) - lengths), lengths) + np.arange(lengths.sum())
