"""Keep what a problem allows of a constructed code."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps
from oocsat._engines.constructions.recipe import slices
from oocsat._space.classes import Ints, classes_per_word, have_keys
from oocsat._space.instance import kept_keys, keys_of
from oocsat._space.listing import Words, allowed, allowed_on_wavelengths

_MOST_KEPT_CLASSES = 10_000_000


def one_weight(problem: Problem) -> Problem:
    """The problem for the heaviest weight, with limits so strict that its codewords can be cut to any other."""
    lambda_c = min(problem.lambda_c, max(1, min(problem.weights) - 1))
    limits = {"lambda_a": (min(problem.lambda_a),), "lambda_c": lambda_c}
    return replace(problem, weights=(max(problem.weights),), ratio=(1,), size=None, **limits)  # type: ignore[arg-type]


class Sieve:
    """For a problem of one weight. Run `prepare` first."""

    def __init__(self, problem: Problem) -> None:
        self.problem, (self.w,) = problem, problem.weights
        # With λc = 1 and one wavelength, kept codewords only ban differences.
        self._by_classes = bool(problem.keep) and (problem.lambda_c > 1 or not problem.frame.is_cyclic)
        self._kept = np.array([-1])

    def prepare(self) -> Steps[bool]:
        """Returns whether the kept codewords have few enough classes to be compared."""
        problem = self.problem
        if self._by_classes:
            kept = sum(classes_per_word(problem, len(word)) for word in problem.keep)
            if not have_keys(problem) or kept + classes_per_word(problem, self.w) > _MOST_KEPT_CLASSES:
                return False
            chunks = [self._kept]
            for keys in kept_keys(problem):
                chunks.append(keys)
                yield 100 * len(keys)
            self._kept = np.sort(np.concatenate(chunks))
        return True

    def passing(self, words: Ints) -> Steps[Ints]:
        """Those that keep to λa and the constraints once they are cut to the weight."""
        problem, passed = self.problem, [words[:0, : self.w]]
        cells = words.shape[1] ** 2 + (classes_per_word(problem, self.w) if self._by_classes else 0)
        for part in slices(len(words), cells):
            some = np.sort(self._lightened(words[part]), axis=1)
            some = some[self._allowed(some.astype(np.int32))]
            if self._by_classes:
                keys = keys_of(problem, some.astype(np.int32))
                nearest = self._kept[np.searchsorted(self._kept, keys) % len(self._kept)]
                some = some[(nearest != keys).all(axis=1)]
            passed.append(some)
            yield 100_000 + 40 * cells * (part.stop - part.start)
        return np.concatenate(passed)

    def _allowed(self, words: Words) -> NDArray[np.bool_]:
        problem, (lambda_a,), m = self.problem, self.problem.lambda_a, self.problem.wavelengths
        if problem.frame.is_cyclic:
            return allowed(problem, words, lambda_a)
        return allowed_on_wavelengths(problem, words % m, words // m, lambda_a)

    def _lightened(self, words: Ints) -> Ints:
        """Leave out the pulses with the most banned differences, and among equals the last."""
        count, pulses = words.shape
        if pulses == self.w or not self.problem.frame.is_cyclic:
            return words[:, : self.w]
        clash = self.problem.is_banned[words[:, :, None] - words[:, None, :]]
        clashes, stays, each = clash.sum(axis=2), np.ones(words.shape, dtype=bool), np.arange(count)
        for _ in range(pulses - self.w):
            worst = pulses - 1 - np.where(stays, clashes, -1)[:, ::-1].argmax(axis=1)
            stays[each, worst] = False
            clashes -= clash[each, worst]
        return words[stays].reshape(count, self.w)
