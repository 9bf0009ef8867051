"""Rulers from constructions: runs of neighbouring marks, out of the best multiple of a cyclic code."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, count, islice
from math import comb

import numpy as np

from oocsat._domain.forms import Word
from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps
from oocsat._engines.board import Worker
from oocsat._engines.constructions.families import lines, skolem
from oocsat._engines.constructions.recipe import Wanted
from oocsat._engines.constructions.sieve import Sieve, one_weight
from oocsat._engines.engine import SOON, SUPPORTING, engine, last_instance_holder
from oocsat._engines.starts import Built
from oocsat._space.arithmetic import is_prime, is_prime_power, primitive_root
from oocsat._space.classes import Ints

_FIELDS = 3  # for each family, from the least that is large enough
_FIELDS_TO_SPLIT = 4
_LEAST_MARKS_TO_SPLIT = 9  # with fewer, the search passes any cut at once
_LARGEST_PLANE = 320
_MOST_MARKS_TO_CUT = 1_000
_NEAR_ENOUGH = 20  # a twentieth of the number of rulers is left to the search
_CELLS = 1_200_000  # over the multiples of one code


@dataclass(frozen=True)
class Constructed:
    name: str
    rulers: tuple[Word, ...]

    @property
    def scope(self) -> int:
        return max(ruler[-1] for ruler in self.rulers)


@dataclass(frozen=True)
class _Cyclic:
    """A code with distinct differences mod n."""

    name: str
    n: int
    by_weight: list[Ints]

    def split(self, parts: int) -> "_Cyclic":
        """Of a single codeword, the marks of each residue, divided by the modulus. That must divide n."""
        marks = self.by_weight[0][0]
        marks = marks[np.argsort(marks % parts, kind="stable")]
        weights = np.bincount(marks % parts)[marks % parts]
        by_weight = [(marks[weights == weight] // parts).reshape(-1, weight) for weight in np.unique(weights)]
        return _Cyclic(f"{self.name}, split by residues", self.n // parts, by_weight)


@engine(serves=lambda problem: problem.span < problem.n, share=SUPPORTING, after=SOON, on=last_instance_holder)
def constructed_within_span(worker: Worker) -> Steps[None]:
    """Post the most constructed rulers that the problem allows.

    It builds the number that is wanted, and if those are too long, closes in on the most that fit.
    """
    board, problem, w = worker.board, worker.board.problem, max(worker.board.problem.weights)
    longest = min(problem.span, (problem.n - 1) // 2)  # so that no difference wraps round
    fits, size = len(board.incumbent.words), min(sum(problem.demand(board.goal)), longest // max(1, comb(w, 2)))
    too_many = size + 1
    while fits < size < too_many and min(problem.weights) > 1:
        yield 100_000 + (3_000 * size if w <= 3 else min(150_000_000, 50_000 * (w * size) ** 2))
        built = constructed(w, size)
        marks = np.array([ruler for ruler in built.rulers if ruler[-1] <= longest], dtype=np.int64).reshape(-1, w)
        allowed = Built(built.name, list(map(tuple, (yield from _allowed(problem, marks)).tolist())))
        board.offer(allowed.shared_out(problem, allowed.level(problem)), "construct", built.name)
        fits, too_many = (size, too_many) if built.scope <= longest else (fits, size)
        if problem.target is not None:
            break  # fewer are no answer
        size = min(too_many - 1, max(fits + 1, size * longest // built.scope))
        size = size if too_many - fits > 1 + fits // _NEAR_ENOUGH else fits
    yield 100_000


def _allowed(problem: Problem, marks: Ints) -> Steps[Ints]:
    sieve = Sieve(one_weight(problem))
    return (yield from sieve.passing(marks)) if (yield from sieve.prepare()) else marks[:0]


@lru_cache(maxsize=4)
def constructed(w: int, size: int) -> Constructed:
    """With two or three marks, the scope is the least."""
    if w <= 3:
        n = w * (w - 1) * size + 1
        (recipe,) = skolem.recipes(range(n, n + 1), Wanted(w, 1, 1))
        return Constructed(recipe.name, tuple(map(tuple, np.concatenate(list(recipe.build())).tolist())))
    cuts = (
        Constructed(f"cut from {code.name}", _best_runs(code, w, size))
        for code in _codes(w, size)
        if sum(len(words) * _room(words, w) for words in code.by_weight) >= size
    )
    return min(cuts, key=lambda built: built.scope)


def _codes(w: int, size: int) -> Iterator[_Cyclic]:
    """Single codewords with about as many marks as all the rulers, whole and split."""
    marks = max(w, size * (w - 1))  # round a cycle, neighbouring rulers share a mark
    yield from _plane_codewords(marks, _FIELDS)
    yield from map(_ruzsa, islice(filter(is_prime, range(marks + 1, _MOST_MARKS_TO_CUT)), _FIELDS))
    if size == 1:
        return
    for code in _plane_codewords(size * w - 1, _FIELDS_TO_SPLIT) if w >= _LEAST_MARKS_TO_SPLIT else ():
        yield from (code.split(parts) for parts in range(2, size + 2) if code.n % parts == 0)
    for weight in range(w, w + _FIELDS):
        parts = next(parts for parts in count(size) if is_prime(parts * weight + 1))
        yield _ruzsa(parts * weight + 1).split(parts)


def _plane_codewords(marks: int, fields: int) -> Iterator[_Cyclic]:
    """Singer's, and Bose and Chowla's."""
    for q in islice(filter(is_prime_power, range(marks - 1, _LARGEST_PLANE)), fields):
        for n in (q * q + q + 1, q * q - 1):
            for recipe in lines.recipes(range(n, n + 1), Wanted(max(marks, q), 1, 1)):
                yield _Cyclic(recipe.name, n, [np.concatenate(list(recipe.build()))[:1]])


def _ruzsa(p: int) -> _Cyclic:
    """The marks p·i + (p-1)·gⁱ mod p(p-1)."""
    g, n = primitive_root(p), p * (p - 1)
    return _Cyclic("a Ruzsa set", n, [np.array([[(p * i + (p - 1) * pow(g, i, p)) % n for i in range(p - 1)]])])


def _room(words: Ints, w: int) -> int:
    """The number of runs of w marks that fit round one of these codewords."""
    return words.shape[1] // (w - 1) if words.shape[1] >= w else 0


def _best_runs(code: _Cyclic, w: int, size: int) -> tuple[Word, ...]:
    """Each codeword gives a chain of runs that follow one another: as many as are short enough."""
    groups, n = [words for words in code.by_weight if _room(words, w)], code.n
    most = 1 + _CELLS // sum(words.size * _room(words, w) for words in groups)
    candidates = np.arange(1, min(n // 2, 4 * most) + 1)
    units = candidates[np.gcd(candidates, n) == 1][:most]
    chains = [_longest_runs(_unrolled(words, units, n), w).min(axis=3).reshape(len(units), -1) for words in groups]
    scopes = np.sort(np.concatenate(chains, axis=1))[:, size - 1]
    best, runs = scopes.argmin(), []
    for words in groups:
        marks = _unrolled(words, units[best : best + 1], n)
        for word, longest in zip(marks[0], _longest_runs(marks, w)[0], strict=True):
            pieces = np.count_nonzero(longest.min(axis=1) <= scopes[best])
            first = longest[pieces - 1].argmin()
            runs += [word[first + k * (w - 1) :][:w] for k in range(pieces)]
    return tuple(tuple((run - run[0]).tolist()) for run in runs[:size])


def _unrolled(words: Ints, units: Ints, n: int) -> Ints:
    """By multiple and codeword: the marks in order, twice round the cycle."""
    marks = np.sort(units[:, None, None] * words % n)
    return np.concatenate([marks, marks + n], axis=2)


def _longest_runs(marks: Ints, w: int) -> Ints:
    """By multiple, codeword, number of runs less one, and first mark: the longest run of that chain."""
    lengths, weight = marks[:, :, w - 1 :] - marks[:, :, : 1 - w], marks.shape[2] // 2
    runs = [lengths[:, :, k * (w - 1) :][:, :, :weight] for k in range(weight // (w - 1))]
    return np.stack(list(accumulate(runs, np.maximum)), axis=2)
