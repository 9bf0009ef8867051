"""Codes with distinct differences: list the codewords that fit a set of free differences, and pack them."""

from collections.abc import Iterator, Sequence
from math import comb, exp, lgamma

import numpy as np
from numpy.typing import NDArray

from oocsat._domain.forms import Word
from oocsat._domain.problem import Demand
from oocsat._domain.steps import Steps
from oocsat._engines.board import Worker
from oocsat._engines.kernels import grow, loader
from oocsat._space.classes import Ints
from oocsat._space.instance import PackingInstance, stack_padded
from oocsat._space.listing import Words, pulse_pairs
from oocsat._space.multipliers import Group, least_in_orbit

Free = NDArray[np.bool_]
"""For each difference 0..n-1, whether it may still be used. It is the same at d and at n - d."""

_CALL = 15_000
_NOTHING = np.zeros((1, 0), dtype=np.int32)


def without(free: Free, words: Sequence[Sequence[int]]) -> Free:
    """The differences that these codewords leave."""
    left = free.copy()
    for w in {len(word) for word in words}:
        block = np.array([word for word in words if len(word) == w])
        left[block[:, :, None] - block[:, None, :]] = False
    return left


def elements_of(free: Free, group: Group | None = None) -> Ints:
    """Number the free folded differences from 1, or their full-length orbits under a group that holds -1.

    n/2 gets no number: a codeword that holds it holds it twice. So all elements have equally many differences.
    """
    n = len(free)
    if group is None:
        least = np.minimum(np.arange(n), np.arange(n, 0, -1))
        free = free & (2 * least != n)
    else:
        least = least_in_orbit(group, n)
        free = free & (np.bincount(least, weights=free, minlength=n)[least] == len(group))
    return np.cumsum(free & (least == np.arange(n)))[least] * free


def expected_words(n: int, w: int, elements: int, members: int = 2) -> float:
    """About how many codewords `list_all` would find, were the free elements spread at random."""
    pairs = comb(w, 2)
    if elements < pairs:
        return 0.0
    distinct = lgamma(elements + 1) - lgamma(elements - pairs + 1) + pairs * np.log(members / n)
    return exp(min(600, lgamma(n) - lgamma(n - w + 1) - lgamma(w + 1) + distinct)) / members


def stream(
    worker: Worker,
    element: Ints,
    w: int,
    anchors: Ints | None = None,
    pairs: tuple[int, int] | None = None,
    room: int = 4096,
) -> Iterator[tuple[Words, int]]:
    """Chunks of the codewords with distinct elements, one per mirror pair, each chunk with the work it took.

    With `anchors`, only codewords through one of those differences. `pairs` narrows the third pulse.
    """
    growth = grow.new_growth(element, w, room, worker.board.problem.span)
    arguments = _anchors(element) if anchors is None else anchors, *(pairs or (0, len(element))), _NOTHING
    done = False
    while not done:
        growth.state[grow.FOUND] = growth.state[grow.NODES] = 0
        done = loader.run(worker.board, grow.list_words, growth, *arguments, worker.budget)
        worker.nodes += int(growth.state[grow.NODES])
        yield growth.found[: growth.state[grow.FOUND]].copy(), _CALL + int(growth.state[grow.WORK])


def first_pair(worker: Worker, free: Free, firsts: Words, w: int) -> Steps[list[Word] | None]:
    """One of these codewords, and one of weight w that fits beside it; None if there is no such pair."""
    element = elements_of(free)
    growth = grow.new_growth(element, w, 1, worker.board.problem.span)
    arguments = _anchors(element), 0, len(free), firsts
    while not loader.run(worker.board, grow.list_words, growth, *arguments, worker.budget):
        if growth.state[grow.FOUND]:
            return [tuple(firsts[growth.state[grow.FIRST]].tolist()), tuple(growth.found[0].tolist())]
        yield _CALL + int(growth.state[grow.WORK])
    worker.nodes += int(growth.state[grow.NODES])
    yield _CALL + int(growth.state[grow.WORK])
    return None


def _anchors(element: Ints) -> Ints:
    """The least difference of each element. Elements are numbered in that order."""
    return np.flatnonzero(np.diff(np.maximum.accumulate(element))).astype(np.int64) + 1


def list_all(worker: Worker, element: Ints, demand: Demand, most: int) -> Steps[list[Words] | None]:
    """For each weight in demand, all codewords on these elements; None if there are more than `most`."""
    blocks = []
    for w, count in zip(worker.board.problem.weights, demand, strict=True):
        chunks = [np.zeros((0, w), dtype=np.int32)]
        if count > 0:
            for words, work in stream(worker, element, w):
                chunks.append(words)
                most -= len(words)
                if most < 0:
                    return None
                yield work
        blocks.append(np.concatenate(chunks))
    return blocks


def difference_instance(element: Ints, blocks: Sequence[Words]) -> PackingInstance:
    elements, rows = int(element.max()), []
    numbered = (element - 1).astype(np.int32)
    for words in blocks:
        earlier, later = pulse_pairs(words.shape[1])
        rows.append(numbered[words[:, later] - words[:, earlier]])
    kind = np.repeat(np.arange(len(blocks), dtype=np.int32), [len(words) for words in blocks])
    return PackingInstance(
        stack_padded(blocks, -1),
        kind,
        np.ones(len(kind), dtype=np.int32),
        stack_padded(rows, elements),
        np.ones(elements, dtype=np.int64),
    )
