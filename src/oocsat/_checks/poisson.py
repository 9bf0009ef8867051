"""The two tails of a Poisson count, to nine digits for any mean.

SciPy cuts a series short when the mean is in the millions, and is then several per cent low. From `_LARGE` on, Temme's
uniform expansion is used instead (NIST Digital Library of Mathematical Functions, 8.12).
"""

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_LARGE = 100_000
_WIDEST = 0.15  # a mean that is further off than this part of so large a threshold has a tail below every float
_ETA_SQUARED = [2 * (-1) ** k / (k + 2) for k in range(20)]  # of 2(μ - ln(1 + μ))/μ², which cancels as it stands
_C0 = [-1 / 3, 1 / 12, -2 / 135, 1 / 864, 1 / 2835, -139 / 777600, 1 / 25515]
_C1 = [-1 / 540, -1 / 288, 1 / 378, -77 / 77760]


def below_and_from(thresholds: Floats, means: Floats) -> tuple[Floats, Floats]:
    """The chances of a count below the threshold, and from it up. Rows are thresholds, and columns are means."""
    from scipy.special import pdtr, pdtrc

    below, above = np.empty((2, len(thresholds), len(means)))
    is_large = thresholds >= _LARGE
    small = thresholds[~is_large, None]
    below[~is_large], above[~is_large] = pdtr(small - 1, means), pdtrc(small - 1, means)
    below[is_large], above[is_large] = _by_temme(thresholds[is_large, None], means)
    return below, above


def _by_temme(a: Floats, means: Floats) -> tuple[Floats, Floats]:
    from scipy.special import erfc

    mu = ((means - a) / a).clip(-_WIDEST, _WIDEST)
    eta = mu * np.sqrt(polyval(mu, _ETA_SQUARED))
    z = eta * np.sqrt(a / 2)
    rest = np.exp(-z * z) / np.sqrt(2 * np.pi * a) * (polyval(eta, _C0) + polyval(eta, _C1) / a)
    return (erfc(z) / 2 + rest).clip(0), (erfc(-z) / 2 - rest).clip(0)
