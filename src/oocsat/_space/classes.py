"""Subset classes: cross-correlation is at most λc when no two codewords share a class of λc + 1 pulses.

A class is a set of pulses up to cyclic shift. For λc = 1 and one wavelength it is a folded difference.
"""

from functools import lru_cache
from itertools import combinations
from math import comb, factorial, prod

import numpy as np
from numpy.typing import NDArray

from oocsat._domain.problem import Problem

Ints = NDArray[np.int64]


def class_size(problem: Problem, w: int) -> int:
    """The pulses in a class. A codeword with λc pulses or fewer only has to differ from the others."""
    return min(problem.lambda_c + 1, w)


def classes_per_word(problem: Problem, w: int) -> int:
    """The classes of a codeword, repeats counted."""
    return comb(w, class_size(problem, w))


def choices_after(problem: Problem, pulses: int) -> int:
    """The most positions that are left for one more pulse. λa = 0 and `one_per_chip` take whole rows and columns."""
    rows, columns = (
        problem.wavelengths - pulses * (max(problem.lambda_a) == 0),
        problem.n - pulses * problem.one_per_chip,
    )
    return max(0, min(problem.frame.positions - pulses, max(0, rows) * max(0, columns)))


def sets_of_pulses(problem: Problem, size: int) -> int:
    """How many there are of this size, under those two rules."""
    return prod(choices_after(problem, k) for k in range(size)) // factorial(size)


def have_keys(problem: Problem) -> bool:
    """Whether the keys of this problem's classes fit in 64 bits."""
    positions, m = problem.frame.positions, problem.wavelengths
    return all(comb(positions, class_size(problem, w) - 1) * m < 2**52 for w in problem.weights)


def subsets(words: NDArray[np.integer], size: int) -> Ints:
    """Every choice of `size` pulses from each word, with shape (words, choices, size)."""
    return words[:, np.array(list(combinations(range(words.shape[1]), size)))].astype(np.int64)


def class_keys(pulses: Ints, n: int, wavelengths: int = 1) -> Ints:
    """A number for each ascending set of pulses along the last axis: equal exactly for shifts of one set."""
    return class_ranks(pulses, n, wavelengths) * 1024 + pulses.shape[-1]


def class_ranks(pulses: Ints, n: int, wavelengths: int = 1) -> Ints:
    """The same, but only among sets of one size.

    It is the least, over the choice of a first pulse, of the rank of the others' offsets among all subsets,
    together with its wavelength.
    """
    size = pulses.shape[-1]
    binomials = _binomials(n * wavelengths, size)
    least = np.full(pulses.shape[:-1], 2**62)
    for first in range(size):
        rank = np.zeros_like(least)
        for k in range(1, size):
            offset = pulses[..., (first + k) % size] - pulses[..., first]  # negative ones index from the end
            rank += binomials[k][offset]
        if wavelengths > 1:
            rank = rank * wavelengths + pulses[..., first] % wavelengths
        np.minimum(least, rank, out=least)
    return least


def scramble(values: NDArray[np.integer]) -> Ints:
    """A hash of each value, small enough that thousands can be added (the mixer of SplitMix64)."""
    x = (values.astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (x >> np.uint64(14)).astype(np.int64)


@lru_cache(maxsize=8)
def _binomials(n: int, size: int) -> Ints:
    """Row k holds comb(x, k) at x. Entries too large for any rank may wrap around; they are never read."""
    table = np.ones((size, n), dtype=np.int64)
    for k in range(1, size):
        table[k] = np.cumsum(table[k - 1]) - table[k - 1]
    return table
