"""Every orbit under the prescribed multipliers that is a code. None is missed, so a proof may rest on the list."""

from collections.abc import Iterator
from itertools import combinations, islice, product
from math import comb, gcd

import numpy as np

from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps
from oocsat._engines.board import Worker
from oocsat._engines.differences import elements_of, expected_words, list_all
from oocsat._space.arithmetic import is_prime
from oocsat._space.classes import classes_per_word
from oocsat._space.instance import MAX_CELLS, PackingInstance, full_instance
from oocsat._space.listing import Words, allowed
from oocsat._space.multipliers import powers
from oocsat._space.orbit_instance import orbit_instance

_MOST_FIXED_SETS = 2_000_000
_MOST_IMAGES = 30_000_000  # of a class under a multiplier
_AT_ONCE = 20_000


def every_orbit(worker: Worker) -> Steps[PackingInstance | None]:
    """None if they are too many to list."""
    problem, (w,) = worker.board.problem, worker.board.problem.weights
    if problem.distinct_differences and w > 2:
        words = yield from _with_distinct_differences(worker)
    else:
        whole = yield from worker.board.once("instance", lambda: full_instance(problem))
        words = None if whole is None else whole.words
    if words is None or min(words.size * w, problem.n**problem.lambda_c) * len(problem.group) > _MOST_IMAGES:
        return None
    return (yield from orbit_instance(problem, problem.group, [words]))


def _with_distinct_differences(worker: Worker) -> Steps[Words | None]:
    """At least one codeword from each orbit, or from its mirror image.

    If a multiplier other than 1 maps a difference of a codeword to another, or to itself, then the codeword shares a
    difference with its multiple. The two must be one. So an orbit is either *long*, and its differences lie in
    different orbits of full length, or its codeword is fixed by a multiplier of prime order.
    """
    problem, (w,), n = worker.board.problem, worker.board.problem.weights, worker.board.problem.n
    signed = tuple(sorted({*problem.group, *(n - unit for unit in problem.group)}))
    element, most = elements_of(~problem.is_banned, signed), MAX_CELLS // classes_per_word(problem, w)
    maps = list(_maps_of_prime_order(problem))
    sets = sum(_count_of_fixed_sets(cycles, still, w) for cycles, still in maps)
    if expected_words(n, w, int(element.max()), len(signed)) > most or sets > _MOST_FIXED_SETS:
        return None
    if (long := (yield from list_all(worker, element, (1,), most))) is None:
        return None
    chunks = [np.sort(long[0])]
    for cycles, still in maps:
        fixed = _fixed_sets(cycles, still, w)
        while chunk := list(islice(fixed, _AT_ONCE)):
            words = np.sort(np.array(chunk, dtype=np.int32))
            chunks.append(words[allowed(problem, words, 1)])
            yield 2_000 * len(chunk)
    return np.concatenate(chunks) if sum(map(len, chunks)) <= most else None


def _maps_of_prime_order(problem: Problem) -> Iterator[tuple[list[list[int]], list[int]]]:
    """The cycles and the fixed points of each map x -> ux + b that can leave a codeword in place, up to shifts.

    A shift of the codeword changes b by a multiple of u - 1. The map's order is that of u, or a shift would fix the
    codeword too.
    """
    n, seen = problem.n, {1}
    for unit in problem.group:
        cycle = powers(unit, n, n) or []
        if unit in seen or not is_prime(len(cycle)):
            continue
        seen.update(cycle)
        for b in range(gcd(unit - 1, n)):
            if b * sum(cycle) % n == 0:
                walk = [np.arange(n)]
                for _ in cycle[1:] if len(cycle) <= problem.weights[0] else cycle[1:2]:
                    walk.append((walk[-1] * unit + b) % n)
                paths = np.stack(walk, axis=1)
                starts_a_cycle = (paths[:, 0] < paths[:, 1:].min(axis=1)) & (len(walk) == len(cycle))
                yield paths[starts_a_cycle].tolist(), np.flatnonzero(paths[:, 0] == paths[:, 1]).tolist()


def _shares(cycles: list[list[int]], w: int) -> list[tuple[int, int]]:
    """How many cycles and how many fixed points make up a codeword."""
    return [(k, w - k * len(cycles[0])) for k in range(w // len(cycles[0]) + 1)] if cycles else [(0, w)]


def _count_of_fixed_sets(cycles: list[list[int]], still: list[int], w: int) -> int:
    return sum(comb(len(cycles), k) * comb(len(still), rest) for k, rest in _shares(cycles, w))


def _fixed_sets(cycles: list[list[int]], still: list[int], w: int) -> Iterator[list[int]]:
    for k, rest in _shares(cycles, w):
        if len(still) >= rest and len(cycles) >= k:
            for moving, fixed in product(combinations(cycles, k), combinations(still, rest)):
                yield [*fixed, *(x for cycle in moving for x in cycle)]
