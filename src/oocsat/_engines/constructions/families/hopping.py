"""Codes with wavelengths that need no smaller code. A pulse is its wavelength plus m times its chip."""

from collections.abc import Iterator

import numpy as np

from oocsat._domain.problem import Problem
from oocsat._engines.constructions import rules
from oocsat._engines.constructions.graphs import PLENTY, tuples
from oocsat._engines.constructions.recipe import Chunks, Recipe, Wanted
from oocsat._space.arithmetic import is_prime_power
from oocsat._space.field import field


def recipes(problem: Problem) -> Iterator[Recipe]:
    yield from _on_own_wavelengths(problem)
    yield from _over_a_field(problem)


def _on_own_wavelengths(problem: Problem) -> Iterator[Recipe]:
    """Codewords that have one pulse on each of their wavelengths, and share none."""
    (w,), m = problem.weights, problem.wavelengths
    if w <= m and (w <= problem.n or not problem.one_per_chip):
        words = np.arange(m // w * w).reshape(-1, w) + m * (np.arange(w) % problem.n)
        name = "codewords on wavelengths of their own"
        yield Recipe(name, problem.frame.positions, w, 0, 1, len(words), lambda: iter([words]))


def _over_a_field(problem: Problem) -> Iterator[Recipe]:
    """Chip t has the wavelength f(hᵗ), where h has order n in GF(q) and f is a polynomial of degree up to λc.

    A shift turns f(x) into f(hx), and two different polynomials agree in at most λc chips. The coefficient of x is
    taken once from each coset of h's powers, so no codeword is a shift of another. f(hx) - f(x) has the root 0, so the
    autocorrelation is at most λc - 1.
    """
    (w,), (lambda_a,), n, m = problem.weights, problem.lambda_a, problem.n, problem.wavelengths
    q = next((q for q in range(m - (m - 1) % n, n, -n) if is_prime_power(q)), None)
    if q is None or not 2 <= w <= n:
        return
    lambda_c = min(problem.lambda_c, w - 1)
    degree = max(k for k in range(1, min(lambda_c, lambda_a + 1) + 1) if k == 1 or q ** (k - 1) <= PLENTY)
    cosets = (q - 1) // n

    def build() -> Chunks:
        base = field(q)
        for coefficients in tuples([q, cosets, *[q] * (degree - 1)], n):
            coefficients[:, 1] = base.power[coefficients[:, 1]]
            yield base.values(coefficients, base.subgroup(n)) + m * np.arange(n)

    whole = Recipe(f"hopping over GF({q})", m * n, n, degree - 1, degree, cosets * q**degree, build)
    yield rules.split(whole, Wanted(w, lambda_a, lambda_c))
