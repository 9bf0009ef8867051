"""A plan is a group and the order of the roots that fix each base codeword. An agenda picks the next one to try."""

import heapq
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import count
from math import comb, exp, factorial, inf, log

import numpy as np

from oocsat._domain.steps import Steps
from oocsat._engines.board import Worker
from oocsat._engines.constructions.recipe import Recipe, Wanted
from oocsat._engines.cyclotomic.groups import Multipliers
from oocsat._engines.cyclotomic.odds import Room, shape_of
from oocsat._engines.kernels import bases, loader
from oocsat._space.class_orbits import ClassOrbits, class_orbits, patterns_of
from oocsat._space.classes import Ints
from oocsat._space.multipliers import up_to_sign

_MOST_ELEMENTS = 12_000
_MOST_CELLS = 1_500_000
_MOST_CLASSES_PER_WORD = 40_000
_LONGEST_ABOVE_LIMIT_1 = 46_000  # products of two positions fit in 32 bits
_WORK_PER_ATTEMPT = 1_000_000
_WORK_PER_CELL = 150
_LEAST_EFFORT, _MOST_EFFORT = 3_000_000, 200_000_000
_LEAST_PATIENCE = 1_000_000
_DOUBT = 2.0  # how much dearer a plan seems, once it has spent its estimate in vain


@dataclass(eq=False)
class Plan:
    """`given` are codewords that stay. The group maps them to one another; they came from one of `first_order`."""

    wanted: Wanted
    group: Multipliers
    order: int
    given: Ints
    first_order: int = 0
    reached: int = 0  # base codewords
    spent: int = 0  # since then
    is_exhausted: bool = False
    _estimates: dict[int, float] = field(default_factory=dict)

    @property
    def each(self) -> int:
        """The codewords that one base codeword gives."""
        return self.group.order // self.order // (2 if self.wanted.lambda_c == 1 else 1)

    def size(self, bases: int) -> int:
        return len(self.given) + bases * self.each

    def bases_for(self, size: int) -> int:
        return max(1, -((len(self.given) - size) // self.each))

    @cached_property
    def room(self) -> Room:
        (w, limit), n, h = (self.wanted.w, self.wanted.lambda_c), self.group.n, self.group.order
        elements = n**limit / factorial(limit + 1) / (self.each * self.order)
        free = elements * self.group.regular - len(self.given) * comb(w, limit + 1) / (self.each * self.order)
        symmetry = (1 if len(self.given) else (n - 1) / h) * (w if self.order == 1 else 1)
        return Room(shape_of(w, self.order, limit), n, (n - 1) / self.order, (n - 1) / h, elements, free, symmetry)

    @property
    def overhead(self) -> int:
        return _WORK_PER_ATTEMPT + _WORK_PER_CELL * _cells(self.group, self.wanted.lambda_c)

    def log_work(self, bases: int) -> float:
        """The estimate for so many base codewords, raised by how long the next one has been sought in vain."""
        if self.is_exhausted or bases > self.room.capacity:
            return inf
        in_vain = self.spent and self.spent * exp(-self._estimate(min(bases, self.reached + 1)))
        return self._estimate(bases) + log(1 + _DOUBT * in_vain)

    def _estimate(self, bases: int) -> float:
        if bases not in self._estimates:
            self._estimates[bases] = self.room.log_work(bases, self.overhead)
        return self._estimates[bases]

    def attempt(self, worker: Worker, aim: int, most: int, pool: Ints) -> Steps[Ints | None]:
        """Search for `aim` base codewords, and on up to `most`. Returns the code, if it is this plan's largest."""
        effort = int(min(_MOST_EFFORT, max(_LEAST_EFFORT, self.spent, exp(min(self._estimate(aim), 50)) / 2)))
        self.spent += effort + self.overhead  # at once, so that other workers turn to other plans
        if self.roots is None:
            self.is_exhausted = True
            return None
        search = self.search(most, worker.seed(), pool)
        earlier = exp(min(self.room.search(aim - 2)[1], 50)) if aim > 1 else effort
        search.state[bases.PATIENCE] = min(effort, max(_LEAST_PATIENCE, 4 * earlier))
        yield self.overhead
        left = effort
        while left > 0 and search.state[bases.BEST] < most and not self.is_exhausted:
            outcome = loader.run(worker.board, bases.grow_bases, search, min(left, worker.budget))
            self.is_exhausted |= outcome == bases.EXHAUSTED
            left -= (work := 50_000 + int(search.state[bases.WORK]))
            if outcome == bases.IMPROVED and search.state[bases.BEST] >= aim:
                left = min(left, _LEAST_EFFORT)  # others may be better placed to beat that
            yield work
        if (found := int(search.state[bases.BEST])) <= self.reached:
            return None
        self.reached, self.spent = found, 0 if found >= aim else self.spent
        return np.concatenate([self.given, self.multiples(search.best[:found])])

    @cached_property
    def roots(self) -> Ints | None:
        return self.group.roots(self.order)

    def search(self, capacity: int, seed: int, pool: Ints) -> bases.Bases:
        assert self.roots is not None
        w, lambda_a, limit = self.wanted.w, self.wanted.lambda_a, self.wanted.lambda_c
        patterns, stages = patterns_of(w, self.order, limit)
        shape = (patterns * ([1] * limit + [self.each]), stages), self.roots, w
        autos = lambda_a if lambda_a < limit else 0
        search = bases.new_bases(_orbits(self.group, limit), *shape, capacity, seed, autos, pool)
        if len(self.given):
            bases.restart(search, [self.elements_of(self.given)])
        return search

    def recipe(self, words: Ints) -> Recipe:
        wanted, order = self.wanted, self.first_order or self.each * self.order
        name = "a cyclotomic search " + (f"under a group of order {order}" if order > 1 else "with no group")
        name += ", filled up" if len(self.given) else ""
        return Recipe(name, self.group.n, wanted.w, wanted.both, wanted.lambda_c, len(words), lambda: iter([words]))

    def elements_of(self, words: Ints) -> Ints:
        return _orbits(self.group, self.wanted.lambda_c).elements_of(words, self.wanted.lambda_c)

    def multiples(self, words: Ints) -> Ints:
        return (self._one_of_each_coset[:, None, None] * words % self.group.n).reshape(-1, self.wanted.w)

    @cached_property
    def _one_of_each_coset(self) -> Ints:
        assert self.roots is not None
        n, units = self.group.n, self.group.units
        units = up_to_sign(units, n) if self.wanted.lambda_c == 1 else units
        return units[(units[:, None] * self.roots % n).min(axis=1) == units]


def applies(wanted: Wanted) -> bool:
    return wanted.w >= max(4, wanted.lambda_c + 2) and comb(wanted.w, wanted.lambda_c + 1) <= _MOST_CLASSES_PER_WORD


def plans_for(wanted: Wanted, group: Multipliers, given: Ints | None = None, first_order: int = 0) -> Iterator[Plan]:
    """Roots of an even order repeat differences. A codeword has at most λ pulses in a coset that is fixed."""
    w, limit = wanted.w, wanted.lambda_c
    fits = _cells(group, limit) <= _MOST_CELLS and (limit == 1 or group.n <= _LONGEST_ABOVE_LIMIT_1)
    if fits and w <= limit * group.fewest_cosets:
        for order in range(1, w + 1):
            if w % order <= 1 and group.order % order == 0 and (order % 2 or wanted.both > 1):
                plan = Plan(
                    wanted, group, order, np.zeros((0, w), dtype=np.int64) if given is None else given, first_order
                )
                if plan.room.capacity > 0 and plan.room.free <= _MOST_ELEMENTS:
                    yield plan


def _cells(group: Multipliers, limit: int) -> int:
    """In the table of its elements. Offsets that some multiplier fixes take more than their share."""
    return (
        group.n
        if limit == 1
        else int((2 + group.n / group.order / max(group.regular, 0.01) ** 3) * group.n ** (limit - 1))
    )


@lru_cache(maxsize=16)
def _orbits(group: Multipliers, limit: int) -> ClassOrbits:
    return class_orbits(group.n, group.units, limit)


Priority = Callable[[Plan], tuple[float, int]]
"""For a plan: the logarithm of its work for each unit of gain, and the number of base codewords that this is for."""


class Agenda:
    """The plans of all workers. Priorities mostly rise, so one is worked out anew only when it seems the lowest."""

    def __init__(self, priority: Priority) -> None:
        self._priority, self._lock, self._numbers = priority, threading.Lock(), count()
        self._heap: list[tuple[float, int, Plan]] = []

    def add(self, plan: Plan, at_least: float = -inf) -> None:
        with self._lock:
            heapq.heappush(self._heap, (at_least, next(self._numbers), plan))

    @property
    def is_empty(self) -> bool:
        return not self._heap

    def cheapest(self) -> Steps[tuple[Plan, int] | None]:
        """With the number of base codewords to aim at. None if no plan can gain anything."""
        while True:
            with self._lock:
                if not self._heap:
                    return None
                seemed, number, plan = self._heap[0]
                priority, aim = self._priority(plan)
                if priority <= seemed < inf:
                    return plan, aim
                heapq.heappop(self._heap)
                if priority < inf:
                    heapq.heappush(self._heap, (priority, number, plan))
            yield 100_000
