"""Codes with wavelengths from smaller codes: folding, hopping, and lifting by polynomials.

Each turns every codeword of a *base* problem into so many codewords. The base has one wavelength, or fewer chips.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from math import gcd

import numpy as np

from oocsat._domain.problem import Problem
from oocsat._engines.constructions.engine import planner_of
from oocsat._engines.constructions.graphs import tuples
from oocsat._engines.constructions.recipe import Chunks, slices
from oocsat._engines.constructions.rules import can_lift_by
from oocsat._space.arithmetic import divisors, is_prime_power
from oocsat._space.classes import Ints
from oocsat._space.field import field

_MOST_POLYNOMIALS = 10**7  # a higher degree would give more than any search keeps


@dataclass(frozen=True)
class Expansion:
    """`expand` takes the rows of a base code. Unless it is `sure`, some results break λa or `one_per_chip`."""

    name: str
    base: Problem
    times: int
    expand: Callable[[Ints], Chunks]
    sure: bool = True


def expansions(problem: Problem) -> list[Expansion]:
    """For one weight. Limits count up to w - 1 only, so that the codewords stay different from one another."""
    (w,), (lambda_a,) = problem.weights, problem.lambda_a
    if w < 2 or problem.n < 2:
        return []
    meet = min(problem.lambda_c, w - 1)
    plain = replace(problem, lambda_a=(min(lambda_a, meet),), lambda_c=meet, size=None, keep=())
    return [*_lifts(plain), *_hopping(plain), _folding(plain)]


@lru_cache(maxsize=4_096)
def planned_size(problem: Problem) -> int:
    """How many codewords the sure constructions give, by arithmetic alone."""
    if problem.frame.is_cyclic:
        planner = None if problem.constrained else planner_of(problem)
        recipe = planner and planner.best(problem.n)
        return recipe.size if recipe else 0
    sizes = (e.times * planned_size(e.base) for e in expansions(problem) if e.sure)
    return max(len(on_own_wavelengths(problem)), max(sizes, default=0))


def on_own_wavelengths(problem: Problem) -> list[tuple[int, ...]]:
    """Codewords that have one pulse on each of their wavelengths, and share none."""
    (w,), m = problem.weights, problem.wavelengths
    if problem.one_per_chip and w > problem.n:
        return []
    return [tuple(first + i + m * (i % problem.n) for i in range(w)) for first in range(0, m - w + 1, w)]


def _one_wavelength(problem: Problem, n: int) -> Problem:
    """Its autocorrelation turns into cross-correlation."""
    return Problem(n, problem.weights, (problem.lambda_c,), problem.lambda_c)


def _folding(problem: Problem) -> Expansion:
    """A codeword of length mn, and its next m - 1 shifts.

    Where m and n are coprime, x goes to chip x mod n. One pulse in each chip then forbids only the multiples of n.
    """
    m, n, (lambda_a,) = problem.wavelengths, problem.n, problem.lambda_a
    by_residues = problem.one_per_chip and gcd(m, n) == 1
    steps = [m] * (lambda_a == 0) + [n] * by_residues
    forbidden = tuple(sorted({d for step in steps for d in range(step, m * n // 2 + 1, step)}))
    min_gap = m if problem.one_per_chip and not by_residues else 1

    def expand(words: Ints) -> Chunks:
        for some in slices(len(words), m * words.shape[1]):
            shifted = ((words[some, None, :] + np.arange(m)[:, None]) % (m * n)).reshape(-1, words.shape[1])
            yield shifted % m + m * (shifted % n) if by_residues else shifted

    base = replace(_one_wavelength(problem, m * n), forbid_differences=forbidden, min_gap=min_gap)
    return Expansion("folding {}", base, m, expand, lambda_a in (0, problem.lambda_c))


def _hopping(problem: Problem) -> Iterator[Expansion]:
    """Pulse i of a codeword of length n gets the wavelength f(i), for each polynomial f of degree up to λc."""
    m, (w,), (lambda_a,) = problem.wavelengths, problem.weights, problem.lambda_a
    q = next((q for q in range(m, w - 1, -1) if is_prime_power(q) or can_lift_by(q, w)), None)
    if q is None or problem.n < w:
        return
    degree = _affordable(q, problem.lambda_c + 1) - 1

    def expand(words: Ints) -> Chunks:
        for coefficients in tuples([q] * (degree + 1), w):
            hops = _values(coefficients, w, q)
            hops = hops[(hops != hops[:, :1]).any(axis=1)] if lambda_a == 0 else hops
            for some in slices(len(words), 1 + hops.size):
                yield (hops + m * words[some, None, :]).reshape(-1, w)

    times, sure = q ** (degree + 1) - q * (lambda_a == 0), degree == 1 or lambda_a == problem.lambda_c
    yield Expansion(f"hopping over {{}}, on {q} wavelengths", _one_wavelength(problem, problem.n), times, expand, sure)


def _lifts(problem: Problem) -> Iterator[Expansion]:
    """With n = a·b, pulse i of a codeword of a chips moves on by a·f(i), for each f with f(0) = 0.

    With a = 1 and w = m, that is the code of the polynomials themselves.
    """
    (w,), m = problem.weights, problem.wavelengths
    for b in reversed(divisors(problem.n)[1:]):
        if can_lift_by(b, w) and w <= m * (a := problem.n // b):
            degree = _affordable(b, problem.lambda_c)
            base = replace(problem, n=a, one_per_chip=problem.one_per_chip and a >= w)
            loses = problem.one_per_chip and not base.one_per_chip
            name = f"polynomials of degree {degree} mod {b}" + (", on {}" if (a, w) != (1, m) else "")
            times = b**degree - loses  # the polynomial 0 would leave pulses in one chip
            sure = not loses or a == degree == 1
            yield Expansion(name, base, times, partial(_lift, m * a, b, degree), sure)


def _lift(step: int, b: int, degree: int, words: Ints) -> Chunks:
    """Unlike `rules.lift`, it takes the base codewords in turn, so that any prefix loads the wavelengths evenly."""
    w = words.shape[1]
    powers = np.array([[pow(i, k, b) for i in range(w)] for k in range(1, degree + 1)])
    for coefficients in tuples([b] * degree, words.size):
        yield (words + step * (coefficients @ powers % b)[:, None, :]).reshape(-1, w)


def _affordable(q: int, coefficients: int) -> int:
    return next(k for k in range(coefficients, 0, -1) if q ** (k - 1) <= _MOST_POLYNOMIALS)


def _values(coefficients: Ints, w: int, q: int) -> Ints:
    """Of each row's polynomial, lowest term first, at w points."""
    if is_prime_power(q):
        return field(q).values(coefficients, np.arange(w))
    return coefficients @ np.array([[pow(i, k, q) for i in range(w)] for k in range(coefficients.shape[1])]) % q
