"""Codes that are made of whole orbits under the prescribed multipliers."""

from collections.abc import Iterable
from math import comb

import numpy as np

from oocsat._domain.forms import Word
from oocsat._domain.multipliers import orbit_of, shape_keys
from oocsat._domain.problem import Problem
from oocsat._space.classes import class_size
from oocsat._space.instance import kept_keys, keys_of
from oocsat._space.listing import Words

_SUBSETS_AT_ONCE = 200_000


class WholeOrbits:
    """A code of at most `most` codewords, beside the kept ones, that grows by one orbit at a time."""

    def __init__(self, problem: Problem, most: int) -> None:
        self.problem, self.most, self.words = problem, most, list[Word]()
        self._group = np.array(problem.group)
        self._taken = {key for keys in kept_keys(problem) for key in keys.tolist()}

    def add(self, word: list[int], classes: list[int]) -> bool:
        """Add the orbit of an allowed codeword, if it is a code and fits. False if the codeword itself does not fit."""
        if not self._taken.isdisjoint(classes):
            return False
        orbit = orbit_of(word, self._group, self.problem.n).astype(np.int32)
        if len(self.words) + len(orbit) <= self.most:
            held = set(keys_of(self.problem, orbit).ravel().tolist())
            if len(held) == len(orbit) * len(set(classes)):  # the group maps what is taken to itself
                self._taken |= held
                self.words += map(tuple, orbit.tolist())
        return True


def whole_orbits_that_fit(problem: Problem, code: Iterable[Word], most: int) -> list[Word]:
    """The code itself if the multipliers keep it. Otherwise, in turn, the orbit of each codeword that has room."""
    (w,), n, found = problem.weights, problem.n, WholeOrbits(problem, most)
    pool: Words = np.sort(np.array(list(code), dtype=np.int32).reshape(-1, w))
    shapes = (np.sort(shape_keys(pool.astype(np.int64) * unit % n, n)) for unit in (1, *problem.multipliers))
    own = next(shapes)
    if len(pool) <= most and all(np.array_equal(own, images) for images in shapes):
        return list(map(tuple, pool.tolist()))
    step = 1 + _SUBSETS_AT_ONCE // comb(w, class_size(problem, w))
    for some in (pool[at : at + step] for at in range(0, len(pool), step)):
        for word, classes in zip(some.tolist(), keys_of(problem, some).tolist(), strict=True):
            found.add(word, classes)
    return found.words
