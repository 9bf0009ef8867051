"""Elementary number theory."""

from math import isqrt


def divisors(n: int) -> list[int]:
    low = [d for d in range(1, isqrt(n) + 1) if n % d == 0]
    return sorted({*low, *(n // d for d in low)})


def primes_of(n: int) -> list[int]:
    primes: list[int] = []
    for d in divisors(n)[1:]:
        if all(d % p for p in primes):
            primes.append(d)
    return primes


def exponent(base: int, power: int) -> int | None:
    """The k with base**k == power, if there is one."""
    k = 0
    while base**k < power:
        k += 1
    return k if base**k == power else None
