"""The rates of all users of a code, with the receiver that was asked for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from oocsat._checks.goal import Goal
from oocsat._checks.receiver import noisy_rates, with_own_pulses
from oocsat._commands.ber.exact import Tick, for_each_user
from oocsat._domain.code import Code
from oocsat._domain.noise import Noise


@dataclass(frozen=True)
class Receiver:
    """`thresholds` is by weight. With noise it may be empty, and each user then has its best one."""

    hard_limiter: bool
    thresholds: Mapping[int, float]
    noises: Sequence[Noise] = ()
    activity: Fraction = Fraction(1)


@dataclass(frozen=True)
class Point:
    """Each user's rate and threshold, at one value of the noise."""

    rates: list[float]
    thresholds: list[float]
    noise: Noise | None
    hard_limiter: bool
    max_cross: int

    @property
    def worst(self) -> int:
        return int(np.argmax(self.rates))


def points_of(code: Code, receiver: Receiver, tick: Tick = lambda _: None) -> list[Point]:
    """One for each noise, or the one without. The light is counted once for all of them."""
    words, hard_limiter, given = code.codewords, receiver.hard_limiter, receiver.thresholds
    if not receiver.noises:
        rates, which, most = for_each_user(
            code, lambda user: user.rate(int(given[user.w]), hard_limiter), tick, receiver.activity
        )
        return [Point([rates[i] for i in which], [given[len(word)] for word in words], None, hard_limiter, most)]
    lights, which, most = for_each_user(code, lambda user: (user.w, user.light(hard_limiter)), tick, receiver.activity)
    found = np.zeros((len(receiver.noises), 2, len(lights)))
    for w in code.weights:
        alike = [i for i, (weight, _) in enumerate(lights) if weight == w]
        zero = np.zeros((len(alike), max(len(lights[i][1]) for i in alike) + (0 if hard_limiter else w)))
        for row, i in zip(zero, alike, strict=True):
            row[: len(lights[i][1])] = lights[i][1]
        one = with_own_pulses(zero, w, hard_limiter)
        for at_noise, noise in zip(found, receiver.noises, strict=True):
            tick(1)
            at_noise[:, alike] = noisy_rates(noise, w, zero, one, given.get(w))
    return [
        Point(
            noisy[which].tolist(),
            best[which].astype(int if noise.snr_db is None else float).tolist(),
            noise,
            hard_limiter,
            most,
        )
        for (noisy, best), noise in zip(found, receiver.noises, strict=True)
    ]


def point_for(code: Code, goal: Goal, tick: Tick = lambda _: None) -> Point:
    """With the receiver that a design assumes."""
    thresholds = {} if goal.noise else {w: w for w in code.weights}
    return points_of(
        code, Receiver(goal.hard_limiter, thresholds, [goal.noise] if goal.noise else [], goal.activity), tick
    )[0]
