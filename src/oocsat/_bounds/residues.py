"""The quotient bound. Modulo a divisor q of n, each codeword has a pattern of residues, which fixes what it takes."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations_with_replacement
from math import comb, prod

import numpy as np

from oocsat._bounds.bound import Bound
from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps
from oocsat._space.arithmetic import divisors
from oocsat._space.classes import Ints, class_size, subsets

_MOST_CELLS = 300_000
_MOST_TUPLES = 100_000
_LARGEST_COUNT = 2**40


@dataclass(frozen=True)
class Quotient:
    """Subset classes fall into types by their residues mod q. A row of `takes` is one pattern's use of each."""

    takes: Ints
    kinds: list[int]
    supply: list[int]


def useful_divisors(problem: Problem) -> list[int]:
    """The divisors whose quotient is small. There are none if a codeword may hold one class twice."""
    w, size = max(problem.weights), problem.lambda_c + 1
    if not (problem.frame.is_cyclic and max(problem.lambda_a) < size <= min(problem.weights)):
        return []
    widest = max((w, *map(len, problem.keep)))
    return [
        q
        for q in divisors(problem.n)[1:-1]
        if q <= 32
        and q**size <= _MOST_TUPLES
        and (comb(w + q - 2, w - 1) * comb(w, size) + comb(widest, size)) <= _MOST_CELLS
    ]


def quotient(problem: Problem, q: int) -> Quotient:
    n, size = problem.n, problem.lambda_c + 1

    def type_of(residues: tuple[int, ...]) -> tuple[int, ...]:
        return min(tuple(sorted((x - origin) % q for x in residues)) for origin in residues)

    subsets_by_type: Counter[tuple[int, ...]] = Counter()
    types = {residues: type_of(residues) for residues in combinations_with_replacement(range(q), size)}
    for residues, kind in types.items():
        subsets_by_type[kind] += prod(comb(n // q, times) for times in Counter(residues).values())
    if n % size == 0:  # evenly spaced pulses repeat under a shift, so no codeword can hold them
        subsets_by_type[type_of(tuple(range(0, n, n // size)))] -= n // size
    number = {kind: i for i, kind in enumerate(subsets_by_type)}
    lookup = np.zeros((q,) * size, dtype=np.int64)
    for residues, kind in types.items():
        lookup[residues] = number[kind]

    def takes(words: Ints) -> Ints:
        held = lookup[tuple(np.moveaxis(np.sort(subsets(words, size) % q), 2, 0))]
        cells = held + len(number) * np.arange(len(words))[:, None]
        return np.bincount(cells.ravel(), minlength=len(words) * len(number)).reshape(len(words), -1)

    supply = np.array([count // n for count in subsets_by_type.values()], dtype=object)
    if size == 2:
        gone = [(0, d) for d in problem.banned if 2 * d != n]
    else:
        gone = [word for word in problem.keep if class_size(problem, len(word)) == size]  # type: ignore[misc]
    for w in {len(word) for word in gone}:
        supply -= takes(np.array([word for word in gone if len(word) == w])).sum(axis=0)
    rows, kinds = [], []
    for kind_index, w in enumerate(problem.weights):
        patterns = np.array([(0, *rest) for rest in combinations_with_replacement(range(q), w - 1)])
        rows.append(np.unique(takes(patterns), axis=0))
        kinds += [kind_index] * len(rows[-1])
    return Quotient(np.concatenate(rows), kinds, [int(count) for count in supply])


Maximiser = Callable[[Problem, Quotient, int], Steps[int | None]]
"""Proves a limit, up to the given one, on the level that patterns reach within their supply; or gives up (None)."""


def quotient_bound(problem: Problem, q: int, known: int, maximise: Maximiser) -> Steps[Bound | None]:
    """A bound of at most `known`, which must itself be a proved bound."""
    reduced = quotient(problem, q)
    if max(known, *reduced.supply) > _LARGEST_COUNT:
        return None
    yield 1_000_000 + 1_000 * reduced.takes.size
    level = yield from maximise(problem, reduced, known)
    if level is None:
        return None
    if level == known:
        return Bound("quotient", known, "the quotient bound: no small divisor of n gives less")
    what = "differences" if problem.lambda_c == 1 else f"classes of {problem.lambda_c + 1} pulses"
    reason = f"the quotient bound: modulo {q}, more codewords would need too many {what} of some residue"
    return Bound("quotient", level, reason, {"modulus": q})
