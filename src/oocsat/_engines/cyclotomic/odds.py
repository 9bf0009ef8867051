"""What it costs to find so many base codewords, were their classes spread over the elements at random.

Everything is a natural logarithm of a count, or of work in the units of `Steps`.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import exp, inf, lgamma, log

from oocsat._space.class_orbits import patterns_of

_WORK_PER_NODE = 30
_WORK_PER_COSET = 2.5  # on a list, with masks of two words
_HEAD_START = log(4)  # a search that restarts stays among the long lists, where codewords are denser


@dataclass(frozen=True)
class Shape:
    """`held[j]` is the number of elements that j cosets hold.

    For λ > 1, the classes within one coset and 0 are no matter of chance: all cosets in one orbit of the group have
    the same. They are not counted, and each coset must have an orbit `to_itself`.
    """

    held: tuple[int, ...]
    to_itself: bool

    @property
    def cosets(self) -> int:
        return len(self.held) - 1


@lru_cache(maxsize=256)
def shape_of(w: int, order: int, limit: int) -> Shape:
    starts = patterns_of(w, order, limit)[1].tolist()
    own = starts[1] if limit > 1 else 0
    return Shape(tuple(sum(starts[1 : j + 1]) - j * own for j in range(len(starts))), own > 0)


@dataclass(frozen=True)
class Room:
    """A class falls on each of the `free` elements with a chance of one in `elements`."""

    shape: Shape
    n: int
    candidates: float  # cosets
    orbits: float  # of those, under the group
    elements: float
    free: float
    symmetry: float  # the number of ways in which the search meets one code

    @property
    def capacity(self) -> int:
        most = int((self.free + 0.5) / max(1, self.shape.held[-1]))
        return min(most, int((self.orbits + 0.5) / self.shape.cosets)) if self.shape.to_itself else most

    def log_work(self, size: int, overhead: float) -> float:
        """For each success in finding so many. Where there may be no such code, failures count as well."""
        if not 0 < size <= self.capacity:
            return inf
        last, work = self.search(size - 1)
        total = last
        if size > 1:
            (first, _), (middle, _) = self.search(0), self.search((size - 1) / 2)
            total = size * (first + 4 * middle + last) / 6 - lgamma(size + 1)
            before, earlier = self.search(size - 2)
            work = _log_sum(work, earlier - min(0, last), log(size * self._work_to_start) - min(0, before))
        chance = min(0, total - log(self.symmetry))
        unforeseen = min(0, chance - min(0, last))  # the work already allows for a last codeword that is not there
        return _log_sum(work - unforeseen, log(overhead) - chance)

    @property
    def _work_to_start(self) -> float:
        return self.n + self.candidates * (10 + self.free / 100)

    def search(self, before: float) -> tuple[float, float]:
        """After so many codewords: how many more there are up to the group, and the work for each that is found."""
        shape, free = self.shape, self.free - before * self.shape.held[-1]
        orbits = self.orbits - before * shape.cosets
        per_coset = _WORK_PER_COSET + (free / 150 + 4 if free > 128 else 0)
        nodes, work, fit, listed = log(self.orbits / self.candidates), [], 0.0, 0.0
        for j, held in enumerate(shape.held[1:], 1):
            now = lgamma(free + 1) - lgamma(max(free - held, -0.5) + 1) - held * log(self.elements)
            if shape.to_itself:
                now += lgamma(orbits + 1) - lgamma(max(orbits - j, -0.5) + 1) - j * log(self.orbits)
            listed, fit = log(self.candidates) + now - fit, now
            nodes += listed - log(j)
            if j < shape.cosets:
                work.append(nodes + log(_WORK_PER_NODE + per_coset * exp(listed) / j))
        return nodes, _log_sum(_log_sum(0, *work) - nodes - _HEAD_START, log(self._work_to_start))


def _log_sum(*logs: float) -> float:
    top = max(logs)
    return top + log(sum(exp(x - top) for x in logs))
