"""Multipliers: the units of Z_n. Multiplying every position by one keeps all correlations."""

from collections.abc import Generator, Sequence
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from oocsat._domain.forms import Word, standard_word
from oocsat._domain.problem import Problem

Group = tuple[int, ...]

_MOST_GROUPS = 300
_MOST_PRODUCTS = 4_000_000


def units(n: int) -> list[int]:
    return np.flatnonzero(np.gcd(np.arange(n), n) == 1).tolist() if n > 1 else [1]


def multiply(word: Sequence[int], unit: int, n: int) -> Word:
    return standard_word((x * unit for x in word), n)


def symmetries(problem: Problem) -> Group:
    """A group of multipliers that map every allowed set of added codewords to another.

    Constraints shrink it: a multiplier must keep the banned differences banned. With λc > 1 the kept
    codewords rule out more than differences, and not even the mirror is safe. Only the mirror keeps a span.
    """
    n = problem.n
    if problem.keep and problem.lambda_c > 1:
        return (1,)
    if problem.span < n:
        return tuple(sorted({1, n - 1}))
    group = np.array(units(n))
    work = 0
    for d in problem.banned:
        group = group[problem.is_banned[group * d % n]]
        work += len(group)
        if len(group) <= 2 or work > _MOST_PRODUCTS:
            return tuple(sorted({1, max(1, n - 1)}))
    return tuple(group.tolist())


def powers(unit: int, n: int, most: int) -> list[int] | None:
    """1, unit, unit², ... once round, unless that is more than `most` of them."""
    found = [1]
    while (following := found[-1] * unit % n) != 1:
        if len(found) == most:
            return None
        found.append(following)
    return found


def raised(numbers: NDArray[np.int64], exponent: int, n: int) -> NDArray[np.int64]:
    """Each of them to this power, mod n."""
    result = np.ones_like(numbers)
    for digit in f"{exponent:b}":
        result = result * result % n
        result = result * numbers % n if digit == "1" else result
    return result


def up_to_sign(group: NDArray[np.int64], n: int) -> NDArray[np.int64]:
    """One of each pair u and -u of a group that holds -1, such that its members of odd order map these to one another.

    With λc = 1 either sign gives a code. This choice gives one that has those members as multipliers.
    """
    squarings = len(group) & -len(group)
    of_even_order = raised(group, len(group) // squarings, n)  # the same for u times any member of odd order
    return group[of_even_order <= n - of_even_order]


def subgroups(group: Group, n: int, most: int, mirror: bool) -> Generator[int, None, list[Group]]:
    """Subgroups of up to `most` elements with one or two generators, largest first. Yields its work.

    With `mirror`, -1 is a further generator of each.
    """
    signs = {1, n - 1} if mirror else {1}
    cyclic: set[frozenset[int]] = set()
    reach = max(order for order in range(1, most + 1) if len(group) % order == 0)
    for unit in group:
        if cycle := powers(unit, n, reach):
            cyclic.add(frozenset(sign * x % n for sign in signs for x in cycle))
        yield 100 * reach
    found = set(cyclic)
    for first, second in combinations(sorted(cyclic, key=lambda c: (len(c), sorted(c))), 2):
        if len(found) < _MOST_GROUPS and len(first) * len(second) <= most * len(first & second):
            found.add(frozenset(x * y % n for x in first for y in second))
            yield 100 * len(first) * len(second)
    return sorted((tuple(sorted(g)) for g in found if 1 < len(g) <= most), key=lambda g: (-len(g), g))


def least_in_orbit(group: Group, n: int) -> NDArray[np.int64]:
    """For each x in Z_n, the least of its multiples by the group."""
    if len(group) <= 16:
        return (np.arange(n)[:, None] * np.array(group) % n).min(axis=1)
    least, factors = np.full(n, -1), np.array(group)
    for x in range(n):
        if least[x] < 0:
            least[factors * x % n] = x
    return least
