"""Finite fields, as far as the constructions need them."""

import random
from collections.abc import Iterator
from functools import lru_cache

from oocsat._space.arithmetic import exponent, primes_of

Vector = tuple[int, ...]


def is_prime_power(q: int) -> bool:
    return len(primes_of(q)) == 1


class Field:
    """GF(q) on the numbers 0..q-1, by tables."""

    def __init__(self, q: int) -> None:
        self.q, (p,) = q, primes_of(q)
        if q == p:
            self.add = [[(a + b) % q for b in range(q)] for a in range(q)]
            self.times = [[a * b % q for b in range(q)] for a in range(q)]
        else:
            extension = Extension(field(p), exponent(p, q) or 0, projective=False)
            elements = [(0,) * extension.degree, *extension.powers()]  # element k is x^(k-1)
            number = {vector: k for k, vector in enumerate(elements)}
            one_plus = [number[((vector[0] + 1) % p, *vector[1:])] for vector in elements]
            self.times = [[(a + b - 2) % (q - 1) + 1 if a and b else 0 for b in range(q)] for a in range(q)]
            self.add = [
                [self.times[a][one_plus[(b - a) % (q - 1) + 1]] if a and b else a + b for b in range(q)]
                for a in range(q)
            ]
        self.inverse = [0, *(row.index(1) for row in self.times[1:])]


field = lru_cache(maxsize=4)(Field)


class Extension:
    """GF(q^degree) as polynomials in an x whose powers run through all nonzero vectors.

    If `projective`, vectors count only up to a scalar factor.
    """

    def __init__(self, base: Field, degree: int, projective: bool) -> None:
        self.base, self.degree, self.projective = base, degree, projective
        self.order = (base.q**degree - 1) // (base.q - 1 if projective else 1)
        self._one = (1,) + (0,) * (degree - 1)
        rng = random.Random(0)
        while True:
            self._top = tuple(rng.randrange(base.q) for _ in range(degree))  # x^degree
            # With x of exactly this order every nonzero vector is invertible, so the ring is a field.
            if self._is_one(self.order) and not any(self._is_one(self.order // p) for p in primes_of(self.order)):
                return

    def normal(self, vector: Vector) -> Vector:
        if not self.projective:
            return vector
        scale = self.base.times[self.base.inverse[next(filter(None, vector), 0)]]
        return tuple([scale[c] for c in vector])

    def powers(self) -> Iterator[Vector]:
        """1, x, x², ... once round, in normal form."""
        vector = self._one
        for _ in range(self.order):
            yield self.normal(vector)
            vector = self._times_x(vector)

    def _plus_multiple(self, vector: Vector, factor: int, other: Vector) -> Vector:
        add, scale = self.base.add, self.base.times[factor]
        return tuple([add[a][scale[b]] for a, b in zip(vector, other, strict=True)])

    def _times_x(self, vector: Vector) -> Vector:
        return self._plus_multiple((0, *vector[:-1]), vector[-1], self._top)

    def _is_one(self, power: int) -> bool:
        value = self._one
        for bit in f"{power:b}":
            square = (0,) * self.degree
            for coefficient in reversed(value):
                square = self._plus_multiple(self._times_x(square), coefficient, value)
            value = self._times_x(square) if bit == "1" else square
        return self.normal(value) == self._one
