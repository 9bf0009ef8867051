"""A seeded sample of the cases that people ask for. The search was tuned on the seeds below 10."""

import random
from collections.abc import Iterator

from oocsat._space.arithmetic import is_prime

Case = tuple[int, int, int, int]
"""n, w, λa and λc."""

_LONGEST_LIGHT = 12_000
_LIMITS = [(1, 1)] * 5 + [(2, 2)] * 3 + [(3, 3), (2, 1), (3, 2)]


def cases(seed: int, count: int, weights: range = range(3, 14)) -> list[Case]:
    """A third of the lengths are prime, and for λ = 1 a third have hardly a difference to spare."""
    rng = random.Random(seed)
    drawn = (_draw(rng, weights) for _ in range(count))
    return sorted(drawn, key=lambda case: case[::-1])


def _draw(rng: random.Random, weights: range) -> Case:
    lambda_a, lambda_c = rng.choice(_LIMITS)
    heaviest = weights[-1] if rng.random() < 0.5 else 6
    w = rng.randint(max(weights[0], lambda_a + 2), heaviest)
    wants_a_prime, is_tight = rng.random() < 1 / 3, rng.random() < 1 / 3
    return next(
        (n, w, lambda_a, lambda_c) for n in _lengths(rng, w, lambda_c, is_tight) if is_prime(n) == wants_a_prime
    )


def _lengths(rng: random.Random, w: int, lambda_c: int, is_tight: bool) -> Iterator[int]:
    """Their logarithms are uniform."""
    differences = w * (w - 1)
    least, most = {
        1: (2 * differences, max(80 * differences, _LONGEST_LIGHT)),
        2: (differences + w, 8 * w * w),
        3: (3 * w, 12 * w),
    }[lambda_c]
    while True:
        n = round(least * (most / least) ** rng.random())
        yield n - n % differences + rng.randint(1, 3) if is_tight and lambda_c == 1 else n
