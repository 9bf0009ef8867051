"""From the distribution of the light to the error rate of a noisy receiver, at its best threshold.

The light is a whole number of pulses, its *level*. In both models, the log of the likelihood of reading x at level i
is aᵢ + bᵢx, but for a term that all levels share. The rate is least where a 1 becomes likelier than a 0. By Descartes's
rule, that happens at most as often as the difference of their two distributions changes its sign, which is mostly once.
"""

import sys

import numpy as np
from numpy.typing import NDArray

from oocsat._checks import poisson
from oocsat._domain.noise import Noise

Floats = NDArray[np.float64]

LEAST_RATE = sys.float_info.min
"""What a smaller rate is given as, so that 0 always means that no error can occur."""

_FAR = 40  # standard deviations, beyond which floats hold no probability
_GRID_STEP = 1 / 8  # of a level
_MOST_STEPS = 200
_PRECISION = 1e-9  # of a level
_CELLS_AT_ONCE = 1_000_000
_NO_LIGHT = 1e-300


class _Gaussian:
    def __init__(self, snr_db: float, w: int, levels: int) -> None:
        self.sigma, self.means, self.unit = w / 10 ** (snr_db / 20), np.arange(levels, dtype=float), 1.0
        self.slopes, self.heights = self.means / self.sigma**2, -(self.means**2) / (2 * self.sigma**2)
        self.ends = -_FAR * self.sigma - 1, levels + _FAR * self.sigma

    def threshold_at(self, readings: Floats) -> Floats:
        return readings

    def below_and_above(self, thresholds: Floats) -> tuple[Floats, Floats]:
        from scipy.special import ndtr

        distance = (thresholds[:, None] - self.means) / self.sigma
        return ndtr(distance), ndtr(-distance)


class _Counting:
    def __init__(self, photons: float, background: float, w: int, levels: int) -> None:
        self.means, self.unit = photons * np.arange(levels) + w * background, photons
        self.slopes, self.heights = np.log(self.means.clip(_NO_LIGHT)), -self.means
        self.ends = 0.0, self.means[-1] + _FAR * (np.sqrt(self.means[-1]) + _FAR)

    def threshold_at(self, readings: Floats) -> Floats:
        return np.ceil(readings).clip(1)

    def below_and_above(self, thresholds: Floats) -> tuple[Floats, Floats]:
        """Users mostly share their thresholds, and these functions are slow."""
        distinct, which = np.unique(thresholds, return_inverse=True)
        below, above = poisson.below_and_from(distinct, self.means)
        return below[which], above[which]


_Model = _Gaussian | _Counting


def with_own_pulses(light: Floats, w: int, hard_limiter: bool) -> Floats:
    """By row, the levels when a 1 is sent. `light` has those for a 0, and room for w more."""
    if hard_limiter:
        return np.broadcast_to(np.eye(1, light.shape[1], w), light.shape)
    return np.roll(light, w, axis=1)


def noisy_rates(
    noise: Noise, w: int, zero: Floats, one: Floats, threshold: float | None = None
) -> tuple[Floats, Floats]:
    """For each row of levels, given a 0 and given a 1: the rate and its threshold, which is the best unless given."""
    levels = zero.shape[1]
    if len(zero) > 1 and zero.size > _CELLS_AT_ONCE:
        halves = zip(np.array_split(zero, 2), np.array_split(one, 2), strict=True)
        rates, thresholds = zip(*(noisy_rates(noise, w, *half, threshold) for half in halves), strict=True)
        return np.concatenate(rates), np.concatenate(thresholds)
    model: _Model
    if noise.snr_db is None:
        model = _Counting(noise.photons or 0, noise.background or 0, w, levels)
    else:
        model = _Gaussian(noise.snr_db, w, levels)
    if threshold is None:
        rows, tried = _crossings(model, one - zero)
    else:
        rows, tried = np.arange(len(zero)), np.full(len(zero), threshold, dtype=float)
    tried = model.threshold_at(tried)
    below, above = model.below_and_above(tried)
    errors = ((zero[rows] * above).sum(axis=1) + (one[rows] * below).sum(axis=1)) / 2
    order = np.lexsort((errors, rows))
    best = order[np.searchsorted(rows[order], np.arange(len(zero)))]
    return errors[best].clip(LEAST_RATE), tried[best]


def floor_of(noise: Noise, w: int) -> float:
    """The rate of a user who is alone. Other users can only raise it."""
    zero = np.eye(1, w + 1)
    return float(noisy_rates(noise, w, zero, with_own_pulses(zero, w, False))[0][0])


def _crossings(model: _Model, excess: Floats) -> tuple[NDArray[np.intp], Floats]:
    """Each reading at which a 1 becomes likelier than a 0, with its row. Every row has at least one."""
    with np.errstate(divide="ignore"):
        sides = np.log(np.stack([excess, -excess]).clip(0)) + model.heights
    last_for_zero = np.where(excess < 0, np.arange(excess.shape[1]), -1).max(axis=1)
    is_simple = ~((excess > 0) & (np.arange(excess.shape[1]) < last_for_zero[:, None])).any(axis=1)
    rows, (low, high) = [np.flatnonzero(is_simple)], ([np.full(is_simple.sum(), end)] for end in model.ends)
    for row in np.flatnonzero(~is_simple):
        grid = np.array([model.ends[0], *_grid(model), model.ends[1]])
        pieces = np.array_split(grid, 1 + grid.size * excess.shape[1] // _CELLS_AT_ONCE)
        favours_one = np.concatenate([_log_odds(model, sides[:, [row]], piece)[0] > 0 for piece in pieces])
        favours_one[0], favours_one[-1] = False, True
        at = np.flatnonzero(~favours_one[:-1] & favours_one[1:])
        rows.append(np.full(len(at), row))
        low.append(grid[at])
        high.append(grid[at + 1])
    row_of = np.concatenate(rows)
    return row_of, _roots(model, sides[:, row_of], np.concatenate(low), np.concatenate(high))


def _grid(model: _Model) -> Floats:
    return np.linspace(model.means[0], model.means[-1], round((len(model.means) - 1) / _GRID_STEP) + 1)


def _log_odds(model: _Model, sides: Floats, readings: Floats) -> tuple[Floats, Floats]:
    """Above 0 where a 1 is likelier than a 0; and its slope. It is NaN if the two cannot be told apart."""
    with np.errstate(invalid="ignore"):
        terms = sides + readings[:, None] * model.slopes
        tops = terms.max(axis=2)
        shares = np.exp(terms - tops[:, :, None])
        totals = shares.sum(axis=2)
        logs, slopes = tops + np.log(totals), (shares * model.slopes).sum(axis=2) / totals
        return logs[0] - logs[1], slopes[0] - slopes[1]


def _roots(model: _Model, sides: Floats, low: Floats, high: Floats) -> Floats:
    """Newton's method, with bisection wherever it would leave the bracket or is slow to end."""
    readings = (low + high) / 2
    for step in range(_MOST_STEPS):
        odds, slope = _log_odds(model, sides, readings)
        low, high = np.where(odds <= 0, readings, low), np.where(odds < 0, high, readings)
        with np.errstate(all="ignore"):
            newton = readings - odds / slope
        is_inside = (low <= newton) & (newton <= high) & (step % 10 < 9)
        has_ended = np.abs(newton - readings) <= _PRECISION * model.unit
        before, readings = readings, np.where(is_inside, newton, np.where(has_ended, readings, (low + high) / 2))
        if (np.abs(readings - before) <= _PRECISION * model.unit).all():
            break
    return readings
