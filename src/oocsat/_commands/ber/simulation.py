"""Send random bits through the codewords, and count the errors. Nothing here is shared with the exact method."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from oocsat._domain.code import Code
from oocsat._domain.noise import Noise
from oocsat._domain.public import public

CONFIDENCE = 0.99
_MOST_PULSES = 400_000_000
_MOST_BITS = 10_000_000
_PULSES_AT_ONCE = 50_000
_ENOUGH_ERRORS = 8_000
_PILOT_SHARE = 0.04
_FEWEST_ERRORS_TO_SEE = 10


@public
@dataclass(frozen=True)
class Simulation:
    """`bits` were sent by the codeword with the index `user`. The `interval` holds its rate with this `confidence`."""

    user: int
    bits: int
    errors: int
    ber: float
    interval: list[float]
    confidence: float
    too_small_to_see: bool


@dataclass(frozen=True)
class Decider:
    """The end of a receiver."""

    threshold: float
    hard_limiter: bool
    noise: Noise | None = None

    def bits_read(self, light: np.ndarray, numbers: np.random.Generator) -> np.ndarray:
        """Each row of `light` has the pulses in the chips of one bit. Each chip adds its own noise."""
        seen, noise = np.minimum(light, 1) if self.hard_limiter else light, self.noise
        if noise is not None and noise.snr_db is not None:
            seen = numbers.normal(seen, np.sqrt(light.shape[1] / 10 ** (noise.snr_db / 10)))
        elif noise is not None:
            seen = numbers.poisson(seen * noise.photons + (noise.background or 0))
        return seen.sum(axis=1) >= self.threshold


def simulate(
    code: Code, user: int, decider: Decider, seed: int, tick: Callable[[float], None], activity: float = 1
) -> Simulation:
    """Each bit meets fresh delays, so that the trials are independent. `tick` may end them with a `TimeoutError`.

    The interval holds only for a number of bits that does not depend on their errors. A pilot fixes it, and is not
    counted.
    """
    words = code._words
    link, numbers = _Link(words, code.n, code.wavelengths, user), np.random.default_rng(seed % 2**64)
    pulses = sum(map(len, words))
    batch, most = 1 + _PULSES_AT_ONCE // pulses, min(_MOST_BITS, 1 + _MOST_PULSES // pulses)

    def errors_in(bits: int) -> int:
        sent = numbers.integers(2, size=bits)
        light = link.interference(bits, numbers, activity) + sent[:, None]
        return int((decider.bits_read(light, numbers) != sent).sum())

    pilot_bits = pilot_errors = 0
    while pilot_errors < _PILOT_SHARE * _ENOUGH_ERRORS and pilot_bits < _PILOT_SHARE * most:
        tick(0)
        pilot_bits, pilot_errors = pilot_bits + batch, pilot_errors + errors_in(batch)
    planned = min(most, _ENOUGH_ERRORS * pilot_bits // pilot_errors) if pilot_errors else most
    bits = errors = 0
    with suppress(TimeoutError):
        while more := min(batch, planned - bits):
            bits, errors = bits + more, errors + errors_in(more)
            tick(bits / planned)
    return Simulation(
        user, bits, errors, errors / bits, _interval(errors, bits), CONFIDENCE, errors < _FEWEST_ERRORS_TO_SEE
    )


class _Link:
    """One receiver, whose bit takes the chips 0..n-1, and everyone else's transmitter.

    With wavelengths, each chip has a place for each of them, and a delay moves a pulse by whole chips.
    """

    def __init__(self, words: Sequence[Sequence[int]], n: int, wavelengths: int, user: int) -> None:
        others = [word for k, word in enumerate(words) if k != user]
        self.step = wavelengths
        self.n, self.senders, self.ours = n * wavelengths, len(others), np.array(words[user], dtype=np.int32)
        self.pulse = np.array([x for word in others for x in word], dtype=np.int32)
        self.sender = np.repeat(np.arange(len(others)), [len(word) for word in others])
        self.may_be_ours = np.zeros(1 << 16, dtype=bool)  # by the low bits of a chip, since n may be huge
        self.may_be_ours[self.ours & 0xFFFF] = True

    def interference(self, trials: int, numbers: np.random.Generator, activity: float) -> np.ndarray:
        """For each trial, the pulses that arrive in each of our chips."""
        delays = numbers.integers(self.n // self.step, size=(trials, self.senders), dtype=np.int32) * self.step
        bits = numbers.integers(2, size=(2, trials, self.senders), dtype=bool)
        if activity < 1:
            bits &= numbers.random((trials, self.senders)) < activity
        arrival = np.take(delays, self.sender, axis=1) + self.pulse
        is_earlier = arrival >= self.n  # this pulse comes too late, and that of the sender's bit before is seen
        chip = (arrival - is_earlier * np.int32(self.n)).ravel()
        near = np.flatnonzero(np.take(self.may_be_ours, chip & 0xFFFF))
        trial, pulse = np.divmod(near, max(1, len(self.pulse)))
        place = np.searchsorted(self.ours, chip[near]) % len(self.ours)
        lit = (self.ours[place] == chip[near]) & bits[is_earlier.ravel()[near] * 1, trial, self.sender[pulse]]
        cells = trial[lit] * len(self.ours) + place[lit]
        return np.bincount(cells, minlength=trials * len(self.ours)).reshape(trials, -1)


def _interval(errors: int, bits: int) -> list[float]:
    """Clopper and Pearson's, which holds for few errors too."""
    from scipy.special import betaincinv

    tail = (1 - CONFIDENCE) / 2
    low = betaincinv(errors, bits - errors + 1, tail) if errors else 0
    high = betaincinv(errors + 1, bits - errors, 1 - tail) if errors < bits else 1
    return [float(low), float(high)]
