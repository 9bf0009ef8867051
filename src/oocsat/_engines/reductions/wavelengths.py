"""Codes with wavelengths from smaller codes: on fewer wavelengths, by folding, by hopping, and by lifting."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from math import gcd

import numpy as np

from oocsat._domain.problem import Problem
from oocsat._engines.constructions.graphs import PLENTY, tuples
from oocsat._engines.constructions.recipe import Chunks, Recipe, slices
from oocsat._engines.constructions.rules import can_lift_by
from oocsat._engines.reductions.reduction import Reduction
from oocsat._space.arithmetic import divisors, is_prime_power
from oocsat._space.classes import Ints
from oocsat._space.field import field


def _expansion(
    problem: Problem, name: str, related: Problem, times: int, expand: Callable[[Ints], Chunks], sure: bool = True
) -> Reduction:
    """`expand` takes the rows of a code of `related`. The name of that code goes into the braces of `name`."""

    def carry(code: Recipe) -> Recipe:
        def build() -> Chunks:
            for words in code.build():
                yield from expand(words)

        limits = problem.weights[0], problem.lambda_a[0], problem.lambda_c
        return Recipe(name.format(code.name), problem.frame.positions, *limits, times * code.size, build)

    return Reduction(related, carry, times, sure=sure)


def _plain(problem: Problem) -> Problem:
    """Limits count up to w - 1 only, so that the codewords stay different from one another."""
    meet = min(problem.lambda_c, problem.weights[0] - 1)
    return replace(problem, lambda_a=(min(problem.lambda_a[0], meet),), lambda_c=meet, size=None, keep=())


def _one_wavelength(problem: Problem, n: int) -> Problem:
    """Its autocorrelation turns into cross-correlation."""
    return Problem(n, problem.weights, (problem.lambda_c,), problem.lambda_c)


def _applies(problem: Problem) -> bool:
    return not problem.frame.is_cyclic and problem.n > 1


def on_fewer(problem: Problem, fewer: int) -> Reduction:
    """The other wavelengths stay dark."""

    def expand(words: Ints) -> Chunks:
        yield words % fewer + problem.wavelengths * (words // fewer)

    related = replace(problem, wavelengths=fewer, size=None, keep=())
    return _expansion(problem, f"{{}}, within {fewer} of the wavelengths", related, 1, expand)


def folding(problem: Problem) -> Iterator[Reduction]:
    """A codeword of length mn, and its next m - 1 shifts.

    Where m and n are coprime, x goes to chip x mod n. One pulse in each chip then forbids only the multiples of n.
    """
    if not _applies(problem):
        return
    problem = _plain(problem)
    m, n, (lambda_a,) = problem.wavelengths, problem.n, problem.lambda_a
    by_residues = problem.one_per_chip and gcd(m, n) == 1
    steps = [m] * (lambda_a == 0) + [n] * by_residues
    forbidden = tuple(sorted({d for step in steps for d in range(step, m * n // 2 + 1, step)}))
    min_gap = m if problem.one_per_chip and not by_residues else 1

    def expand(words: Ints) -> Chunks:
        for some in slices(len(words), m * words.shape[1]):
            shifted = ((words[some, None, :] + np.arange(m)[:, None]) % (m * n)).reshape(-1, words.shape[1])
            yield shifted % m + m * (shifted % n) if by_residues else shifted

    related = replace(_one_wavelength(problem, m * n), forbid_differences=forbidden, min_gap=min_gap)
    yield _expansion(problem, "folding {}", related, m, expand, lambda_a in (0, problem.lambda_c))


def hopping(problem: Problem) -> Iterator[Reduction]:
    """Pulse i of a codeword of length n gets the wavelength f(i), for each polynomial f of degree up to λc."""
    if not _applies(problem):
        return
    problem = _plain(problem)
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
    name = f"hopping over {{}}, on {q} wavelengths"
    yield _expansion(problem, name, _one_wavelength(problem, problem.n), times, expand, sure)


def lifts(problem: Problem) -> Iterator[Reduction]:
    """With n = a·b, pulse i of a codeword of a chips moves on by a·f(i), for each f with f(0) = 0.

    With a = 1 and w = m, that is the code of the polynomials themselves.
    """
    if not _applies(problem):
        return
    problem = _plain(problem)
    (w,), m = problem.weights, problem.wavelengths
    for b in reversed(divisors(problem.n)[1:]):
        if can_lift_by(b, w) and w <= m * (a := problem.n // b):
            degree = _affordable(b, problem.lambda_c)
            related = replace(problem, n=a, one_per_chip=problem.one_per_chip and a >= w)
            loses = problem.one_per_chip and not related.one_per_chip
            name = f"polynomials of degree {degree} mod {b}" + (", on {}" if (a, w) != (1, m) else "")
            times = b**degree - loses  # the polynomial 0 would leave pulses in one chip
            sure = not loses or a == degree == 1
            yield _expansion(problem, name, related, times, partial(_lift, m * a, b, degree), sure)


def _lift(step: int, b: int, degree: int, words: Ints) -> Chunks:
    """Unlike `rules.lift`, it takes the codewords in turn, so that any prefix loads the wavelengths evenly."""
    w = words.shape[1]
    powers = np.array([[pow(i, k, b) for i in range(w)] for k in range(1, degree + 1)])
    for coefficients in tuples([b] * degree, words.size):
        yield (words + step * (coefficients @ powers % b)[:, None, :]).reshape(-1, w)


def _affordable(q: int, coefficients: int) -> int:
    return next(k for k in range(coefficients, 0, -1) if q ** (k - 1) <= PLENTY)


def _values(coefficients: Ints, w: int, q: int) -> Ints:
    """Of each row's polynomial, lowest term first, at w points."""
    if is_prime_power(q):
        return field(q).values(coefficients, np.arange(w))
    return coefficients @ np.array([[pow(i, k, q) for i in range(w)] for k in range(coefficients.shape[1])]) % q
