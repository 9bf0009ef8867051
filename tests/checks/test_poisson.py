"""Photon counts, held against plain sums of the Poisson terms."""

from decimal import Decimal, localcontext
from math import ceil, pi, sqrt

import numpy as np
import pytest

import oocsat
from oocsat._checks.poisson import below_and_from
from oocsat._checks.receiver import floor_of
from oocsat._domain.noise import Noise


def term(count, mean):
    with localcontext(prec=50):
        k, mean = Decimal(count), Decimal(mean)
        if count < 200:
            factorial = sum((Decimal(i).ln() for i in range(1, count + 1)), Decimal(0))
        else:  # Stirling's series
            factorial = k * k.ln() - k + (2 * Decimal(pi) * k).ln() / 2 + 1 / (12 * k) - 1 / (360 * k**3)
        return float((k * mean.ln() - mean - factorial).exp())


def tail(threshold, mean):
    """The smaller one: from the threshold up if that is above the mean, and otherwise below it."""
    steps = np.arange(min(12 * sqrt(mean) + 200, threshold - 1 if threshold <= mean else np.inf))
    if threshold > mean:
        return term(threshold, mean) * (1 + np.cumprod(mean / (threshold + 1 + steps)).sum())
    return term(threshold - 1, mean) * (1 + np.cumprod((threshold - 1 - steps) / mean).sum())


@pytest.mark.parametrize("mean", [0.01, 3, 70.5, 2e3, 3e4, 9e4, 1.1e5, 1e6, 5.12e7, 3e9])
def test_both_tails(mean):
    deviations = (-35, -20, -9, -6, -4.6, -4, -1, 0, 0.5, 3, 4.6, 5, 7, 12, 25, 35)
    for threshold in {max(1, ceil(mean + z * sqrt(mean))) for z in deviations}:
        below, above = (float(x[0, 0]) for x in below_and_from(np.array([float(threshold)]), np.array([mean])))
        assert (above if threshold > mean else below) == pytest.approx(tail(threshold, mean), rel=1e-9, abs=1e-300)
        assert below + above == pytest.approx(1, rel=1e-12)


def test_the_largest_mean_is_nearly_normal():
    from scipy.special import ndtr

    mean = 512e12
    below, above = below_and_from(np.array([mean + 6 * sqrt(mean)]).round(), np.array([0, mean, 2 * mean]))
    assert above[0] == pytest.approx([0, ndtr(-6), 1], rel=1e-5, abs=0) and below[0, 0] == 1


@pytest.mark.parametrize("w", [3, 40, 512])
@pytest.mark.parametrize("background", [2, 300, 1e5])
@pytest.mark.parametrize("deviations", [2, 5, 6, 20])
def test_a_lone_user(w, background, deviations):
    photons = 2 * deviations * sqrt(background / w)
    dark, lit = w * background, w * (background + photons)
    best = ceil((lit - dark) / np.log(lit / dark))
    exact = (tail(best, dark) + tail(best, lit)) / 2
    assert floor_of(Noise(None, photons, background), w) == pytest.approx(exact, rel=1e-7, abs=0)
    rates = oocsat.ber(oocsat.Code(w, [range(w)]), photons=photons, background=background)
    assert rates.ber == pytest.approx(exact, rel=1e-7, abs=0)
