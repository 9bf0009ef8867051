"""Every codeword of a problem by its number, with the classes that it holds and what each multiplier makes of it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from oocsat._domain.errors import CheckError, LimitError
from oocsat._domain.multipliers import shape_hashes
from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps
from oocsat._engines.board import Worker
from oocsat._engines.every_codeword import every_word, refuse_by_estimate
from oocsat._space.classes import Ints
from oocsat._space.instance import MAX_CELLS, instance_of
from oocsat._space.listing import Words, pulse_pairs
from oocsat._space.multipliers import powers, symmetries

Numbers = NDArray[np.int32]
Masks = NDArray[np.uint64]
"""A row of bits for each codeword, with one bit for each class."""

MAX_CODEWORDS = 12_000_000
_MOST_DIFFERENCES = 180_000_000  # of all codewords together
_MOST_MASK_WORDS = 12_000_000
_SURELY_PAST = 1  # with distinct differences there are more codewords than the estimate says
_AT_ONCE = 50_000
_ADVICE = "Use solve, or choose a smaller case"


class Codewords:
    """They are numbered in the order of their standard DoPR. A mirror image has a number of its own."""

    def __init__(self, problem: Problem, words: NDArray[Any], masks: Masks, classes: int) -> None:
        self.problem, self.words, self.masks, self.classes = problem, words, masks, classes
        self.group = symmetries(problem)
        self.steps: list[Numbers] = []  # what some multipliers do. Every other is a product of different ones of them
        self._steps_of: dict[int, tuple[int, ...]] = {1: ()}

    def __len__(self) -> int:
        return len(self.words)

    def times(self, unit: int, numbers: Numbers) -> Numbers:
        """The numbers of these codewords' multiples."""
        for step in self._steps_of[unit]:
            numbers = self.steps[step][numbers]
        return numbers

    def learn_multiples(self) -> Steps[None]:
        """Only a few generators are applied to the positions. Their squares, fourth powers and so on are composed."""
        n, known = self.problem.n, self._steps_of
        by_key = yield from self._in_order_of_keys(1)
        for unit in sorted(self.group, key=lambda unit: -len(powers(unit, n, n) or ()) if unit > 1 else 0):
            if unit not in known:
                step = np.empty_like(by_key)
                step[(yield from self._in_order_of_keys(unit))] = by_key
                while unit not in known:
                    products = {old * unit % n: (*path, len(self.steps)) for old, path in known.items()}
                    known |= {product: path for product, path in products.items() if product not in known}
                    self.steps.append(step)
                    unit, step = unit * unit % n, step[step]
                    yield 5 * len(step)

    def _in_order_of_keys(self, unit: int) -> Steps[Numbers]:
        """The codewords, sorted by the `shape_hashes` of their multiples."""
        n, keys = self.problem.n, np.empty(len(self), dtype=np.int64)
        for at in range(0, len(self), _AT_ONCE):
            multiples = (np.arange(n) * unit % n)[self.words[at : at + _AT_ONCE]]
            keys[at : at + _AT_ONCE] = shape_hashes(multiples, n)
            yield 20 * multiples.size
        order = np.argsort(keys).astype(np.int32)
        if (np.diff(keys[order]) == 0).any():  # otherwise equal keys are certain to mean equal codewords
            raise CheckError(f"two codewords of {self.problem} have the same hash")
        return order


def refuse_if_plainly_too_many(problem: Problem) -> None:
    refuse_by_estimate(problem, problem.weights[0], MAX_CODEWORDS, _ADVICE, _SURELY_PAST)


def list_codewords(worker: Worker) -> Steps[Codewords]:
    problem = worker.board.problem
    by_differences = problem.lambda_c == 1 < problem.weights[0]
    most_cells = _MOST_DIFFERENCES if by_differences else MAX_CELLS
    (words,) = yield from every_word(worker, True, MAX_CODEWORDS, most_cells, _ADVICE)
    instance = None if by_differences or not len(words) else instance_of(problem, [words])
    classes = problem.n // 2 if instance is None else len(instance.members)
    if len(words) * (width := classes // 64 + 1) > _MOST_MASK_WORDS:
        raise LimitError(f"the {len(words):,} codewords of {problem} hold too many classes to compare. {_ADVICE}")
    masks = np.zeros((len(words), width), dtype=np.uint64)
    for at in range(0, len(words), _AT_ONCE):
        some = slice(at, at + _AT_ONCE)
        rows = _differences(words[some], problem.n) - 1 if instance is None else instance.rows[some]
        masks[some] = _as_masks(rows, classes)
        yield 10 * width * rows.size
    codewords = Codewords(problem, words.astype(np.min_scalar_type(problem.n)), masks, classes)
    del words
    yield from codewords.learn_multiples()
    return codewords


def _differences(words: Words, n: int) -> Words:
    earlier, later = pulse_pairs(words.shape[1])
    spans = words[:, later] - words[:, earlier]
    return np.minimum(spans, n - spans)


def _as_masks(rows: NDArray[Any], classes: int) -> Masks:
    """The rows may be padded with the number of classes."""
    each = np.arange(classes)
    alone = np.zeros((classes + 1, classes // 64 + 1), dtype=np.uint64)
    alone[each, each // 64] = np.uint64(1) << (each % 64).astype(np.uint64)
    masks = alone[rows[:, 0]]
    for column in rows.T[1:]:
        masks |= alone[column]
    return masks


def ones_in(masks: Masks) -> Ints:
    return np.bitwise_count(masks).sum(axis=1, dtype=np.int64)


def as_rows(masks: Masks, classes: int) -> Steps[Numbers]:
    """The classes of each mask, padded with their number."""
    counts = ones_in(masks)
    rows = np.full((len(masks), counts.max(initial=1)), classes, dtype=np.int32)
    step = 1 + _AT_ONCE // masks.shape[1]
    for at in range(0, len(masks), step):
        bits = np.unpackbits(masks[at : at + step].astype("<u8").view(np.uint8), axis=1, bitorder="little")
        is_filled = np.arange(rows.shape[1]) < counts[at : at + step, None]
        rows[at : at + step][is_filled] = np.flatnonzero(bits.view(np.bool_)) % bits.shape[1]
        yield 3 * bits.size
    return rows
