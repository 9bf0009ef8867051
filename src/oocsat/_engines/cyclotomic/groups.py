"""The groups of multipliers that are worth a try at one length."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count, product
from math import gcd, prod

import numpy as np

from oocsat._domain.multipliers import generated
from oocsat._space.arithmetic import divisors, is_prime, primes_of, primitive_root
from oocsat._space.classes import Ints
from oocsat._space.multipliers import raised

_MOST_ORDERS = 100  # choices of an order in each factor, where there are more


@dataclass(frozen=True)
class Multipliers:
    """A group of units mod n. `regular` is the part of all classes that only its 1 fixes.

    Each other member fixes a subgroup of Z_n, and so every class within a coset of that. `fewest_cosets` counts those.
    """

    n: int
    generators: tuple[int, ...]
    order: int
    regular: float
    fewest_cosets: int

    @cached_property
    def units(self) -> Ints:
        return generated(self.generators, self.n)

    def roots(self, order: int) -> Ints | None:
        """The powers of a member of this order: of the one whose powers fix the fewest points."""
        found = self.units[raised(self.units, order, self.n) == 1]
        fixed = np.zeros_like(found)
        for prime in primes_of(order):
            fixed = np.maximum(fixed, np.gcd(raised(found, order // prime, self.n) - 1, self.n))
        root = int(found[fixed.argmin()])
        return None if fixed.min() == self.n else np.array([pow(root, k, self.n) for k in range(order)])


def groups_holding(generators: tuple[int, ...], n: int, limit: int) -> Iterator[Multipliers]:
    """Those of `groups_of` that hold these multipliers, and the least such group, which may not be among them."""
    own = _described((*generators, *(n - 1,) * (limit == 1)), n, limit) if generators else None
    yield from [own] if own else ()
    for group in groups_of(n, limit):
        if own is None or (group.order > own.order and np.isin(own.generators, group.units).all()):
            yield group


def _described(generators: tuple[int, ...], n: int, limit: int) -> Multipliers:
    units = generated(generators, n)
    others = units[1:-1] if limit == 1 else units[1:]
    cosets = n // int(np.gcd(others - 1, n).max(initial=1))
    return Multipliers(n, generators, len(units), _regular_part(units, n, limit), cosets)


def groups_of(n: int, limit: int) -> Iterator[Multipliers]:
    """Z_n's units are a product of cyclic factors. For a subgroup of each: their product, and a cyclic group in that.

    For λ = 1 each holds -1, since a codeword and its mirror image have the same differences.
    """
    if is_prime(n):
        root, orders = primitive_root(n), (h for h in divisors(n - 1) if limit > 1 or h % 2 == 0)
        yield from (Multipliers(n, (pow(root, (n - 1) // h, n),), h, (1 - 1 / n) ** limit, n) for h in orders)
        return
    choices = list(product(*([pow(root, k, n) for k in divisors(order)] for root, order in _cyclic_factors(n))))
    mirror, seen = (n - 1,) * (limit == 1), set()
    for parts in random.Random(n).sample(choices, min(len(choices), _MOST_ORDERS)):
        for generators in ((prod(parts) % n, *mirror), (*parts, *mirror)):
            if (key := generated(generators, n).tobytes()) not in seen:
                seen.add(key)
                yield _described(generators, n, limit)


def _cyclic_factors(n: int) -> Iterator[tuple[int, int]]:
    """A generator of each, and its order."""
    for p in primes_of(n):
        q = gcd(n, p ** n.bit_length())
        order = q - q // p
        if p == 2:
            factors = [(q - 1, 2), (5, order // 2)][: q // 4]
        else:
            roots = (g for g in count(2) if g % p and all(pow(g, order // r, q) != 1 for r in primes_of(order)))
            factors = [(next(roots), order)]
        yield from (((1 + (root - 1) * (n // q) * pow(n // q, -1, q)) % n, order) for root, order in factors)


def _regular_part(units: Ints, n: int, limit: int) -> float:
    """The offsets of a class generate a subgroup of some order d. It is fixed by the units that are 1 mod d."""
    orders = (d for d in divisors(n)[1:] if np.count_nonzero(units % d == 1) == 1)
    return sum((d / n) ** limit * prod(1 - p**-limit for p in primes_of(d)) for d in orders)
