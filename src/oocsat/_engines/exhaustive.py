"""The `cover` engine: a complete search, cut into branches that threads, machines and runs can share."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from math import comb

import numpy as np

from oocsat._bounds.bound import Bound, plain_symmetries
from oocsat._bounds.listed import listing_bound, whole_orbits_bound
from oocsat._domain.forms import Word
from oocsat._domain.problem import Demand, Problem
from oocsat._domain.steps import Steps, as_long_as
from oocsat._engines.board import Board, Worker
from oocsat._engines.differences import (
    Free,
    difference_instance,
    elements_of,
    expected_words,
    first_pair,
    list_all,
    stream,
    without,
)
from oocsat._engines.engine import LEADING, RESERVE, SOON, STRONG, engine
from oocsat._engines.hardness import can_be_exhausted
from oocsat._engines.orbits.complete import every_orbit
from oocsat._engines.packings import TooLarge, exact_packing
from oocsat._space.classes import Ints, scramble
from oocsat._space.instance import PackingInstance, full_instance, shift_classes
from oocsat._space.listing import Words, pulse_pairs
from oocsat._space.multipliers import least_in_orbit, symmetries

MAX_DEPTH = 100
MAX_LENGTH = 5_000
_LIST_CELLS = 2_000_000
_SECONDS_TO_WAIT = 0.0005

# These cut a search into branches. A change to one needs a new `CUT` in the checkpoints.
_INSTANCE_PARTS = 64
_MOST_TO_LIST_WITHOUT_MULTIPLIERS = 300_000
_MOST_ITEMS_UNCUT = 300
_LEAST_LENGTH_TO_CUT = 50
_BRANCHES_PER_WEIGHT = 2_000

Found = list[Word] | None
Branch = Callable[[Worker], Steps[Found]]


def _share(board: Board) -> float:
    """Under prescribed multipliers it runs only if the orbits can be listed, and they are then few."""
    if can_be_exhausted(board):
        return LEADING
    return STRONG if board.problem.multipliers else RESERVE


@engine(share=_share)
def cover(worker: Worker, symmetry: bool = True) -> Steps[None]:
    """Search the goal level to the end; if it holds no code, the level below, and so on."""
    board, problem = worker.board, worker.board.problem
    if not can_be_exhausted(board):
        worker.account.rest = SOON
        yield 0
    instance = None
    if problem.multipliers:
        if (instance := (yield from board.once("every orbit", lambda: every_orbit(worker)))) is None:
            return
        board.prove(whole_orbits_bound(instance, min(board.bound, listing_bound(problem, instance), key=_level)))
    elif not problem.distinct_differences:
        instance = yield from board.once("instance", lambda: full_instance(problem))
        if instance is None:
            return
        board.prove(listing_bound(problem, instance))
    elif problem.n > MAX_LENGTH or sum(problem.demand(board.goal)) > MAX_DEPTH:
        return
    elif problem.span < problem.n and shift_classes(problem) <= _MOST_TO_LIST_WITHOUT_MULTIPLIERS:
        instance = yield from board.once("instance", lambda: full_instance(problem))
    while not board.settled:
        level = board.goal
        demand = problem.demand(level)
        if instance is None:
            branches = list(_first_word_branches(problem, demand, symmetry))
        else:
            parts = _INSTANCE_PARTS if len(instance) > _MOST_ITEMS_UNCUT else 1
            branches = [partial(_instance_part, instance, demand, part, parts) for part in range(parts)]
        multipliers = len(symmetries(problem)) if instance is None and symmetry else 0
        used = [*plain_symmetries(problem), *[f"{multipliers} multipliers, for the first codeword"] * (multipliers > 2)]
        board.exhaust(level, len(branches), [], symmetries=used)
        while board.goal == level and not board.settled:
            if (index := board.claim(level, len(branches))) is None:
                time.sleep(_SECONDS_TO_WAIT)  # the last branches are with other workers, which need the interpreter
                worker.account.rest = SOON
                yield 0
                continue
            try:
                worker.nodes = 0
                words = yield from as_long_as(lambda level=level: board.goal == level, branches[index](worker))  # type: ignore[misc]
                if words is not None:
                    board.offer(words, "cover")
                    if problem.multipliers and board.incumbent.level < level:  # it is past what can be checked
                        return
                elif board.goal == level:
                    board.exhaust(level, len(branches), [index], {index: worker.nodes})
            except TooLarge:
                return
            finally:
                board.release(level, index)
            yield 5_000
        if problem.multipliers and instance is not None:
            board.prove(whole_orbits_bound(instance, board.bound))


def _level(bound: Bound) -> int:
    return bound.level


def _instance_part(instance: PackingInstance, demand: Demand, part: int, parts: int, worker: Worker) -> Steps[Found]:
    items = yield from exact_packing(worker, instance, demand, part, parts)
    return None if items is None else instance.codewords(items)


def _slack(problem: Problem, free: Free, demand: Demand) -> int:
    return int(free.sum()) // 2 - sum(c * comb(w, 2) for w, c in zip(problem.weights, demand, strict=True))


def _less_one(demand: Demand, kind: int) -> Demand:
    return tuple(count - (k == kind) for k, count in enumerate(demand))


@dataclass(frozen=True)
class _Anchor:
    """The codes that hold a multiple of `difference`, and only `free` differences."""

    difference: int
    free: Free
    to_anchor: Ints  # for each multiple of the difference, a multiplier that takes it there; else 0


def _first_word_branches(problem: Problem, demand: Demand, symmetry: bool) -> Iterator[Branch]:
    """Cut the search by a first codeword, up to multipliers.

    Multipliers sort the differences into orbits. A code that touches the first orbit has a multiple that
    holds that orbit's least member. The other codes leave the whole orbit unused, which costs slack, and
    are split by the next orbit in the same way.
    """
    n, free = problem.n, ~problem.is_banned
    group = symmetries(problem) if symmetry else (1, n - 1)
    least = least_in_orbit(group, n)
    anchors, sizes = np.unique(least[free], return_counts=True)
    inverses = np.array([pow(unit, -1, n) for unit in group])
    for d in anchors[np.argsort(-sizes, kind="stable")].tolist():
        if _slack(problem, free, demand) < 0:
            return
        to_anchor = np.zeros(n, dtype=np.int64)
        to_anchor[inverses * d % n] = group
        anchor = _Anchor(d, free, to_anchor)
        for kind, w in enumerate(problem.weights):
            if demand[kind]:
                pairs = n // 2 + 1
                step = pairs if w <= 3 or n < _LEAST_LENGTH_TO_CUT else 1 + pairs * len(anchors) // _BRANCHES_PER_WEIGHT
                for first in range(0, pairs, step):
                    yield partial(_through_anchor, anchor, demand, kind, (first, first + step))
        free = free & (least != d)


def _through_anchor(anchor: _Anchor, demand: Demand, kind: int, pairs: tuple[int, int], worker: Worker) -> Steps[Found]:
    w, d = worker.board.problem.weights[kind], anchor.difference
    for words, work in stream(worker, elements_of(anchor.free), w, np.array([d], dtype=np.int64), pairs):
        yield work + 500 * len(words)
        firsts = _least_of_multiples(words, anchor.to_anchor)
        if found := (yield from _starting_with(worker, anchor.free, firsts, _less_one(demand, kind))):
            return found
    return None


def _starting_with(worker: Worker, free: Free, firsts: Words, rest: Demand) -> Steps[Found]:
    """One of these codewords with the rest of a code, or None if none of them has one."""
    if sum(rest) == 1 and len(firsts):
        return (yield from first_pair(worker, free, firsts, worker.board.problem.weights[rest.index(1)]))
    for word in firsts.tolist():
        if (others := (yield from _complete(worker, without(free, [word]), rest))) is not None:
            return [tuple(word), *others]
    return None


def _least_of_multiples(words: Words, to_anchor: Ints) -> Words:
    """Drop a first codeword if one of its multiples also holds the anchor and has a smaller hash.

    That multiple starts the same codes, multiplied. The hash reads only folded differences, and among the
    multiples that hold the anchor one with the least hash is always kept.
    """
    n = len(to_anchor)
    hashes = scramble(np.minimum(np.arange(n), np.arange(n, 0, -1))) >> 8
    earlier, later = pulse_pairs(words.shape[1])
    spans = words[:, later] - words[:, earlier]
    own = hashes[spans].sum(axis=1)
    for pair in range(spans.shape[1]):
        if not len(words):
            break
        unit = to_anchor[spans[:, pair]]
        moved = np.flatnonzero(unit)  # few, where there are few multipliers
        kept = unit == 0
        kept[moved] = own[moved] <= hashes[spans[moved] * unit[moved, None] % n].sum(axis=1)
        if not kept.all():
            words, spans, own = words[kept], spans[kept], own[kept]
    return words


def _complete(worker: Worker, free: Free, demand: Demand) -> Steps[Found]:
    """The demanded codewords on these differences, or None if there are none."""
    problem = worker.board.problem
    if not any(demand):
        return []
    while _slack(problem, free, demand) >= 0:
        element = elements_of(free)
        elements, pairs = int(element.max()), comb(max(problem.weights), 2)
        most = _LIST_CELLS // max(pairs, elements * sum(demand) // 200)
        expected = (expected_words(problem.n, w, elements) for w, c in zip(problem.weights, demand, strict=True) if c)
        if sum(expected) <= most and (blocks := (yield from list_all(worker, element, demand, most))):
            return (yield from _instance_part(difference_instance(element, blocks), demand, 0, 1, worker))
        # Too many to list: either some codeword holds the least free difference, or none does.
        d = int(free.argmax())
        for kind, w in enumerate(problem.weights):
            if not demand[kind]:
                continue
            for words, work in stream(worker, element, w, np.array([d]), room=64):
                yield work
                if found := (yield from _starting_with(worker, free, words, _less_one(demand, kind))):
                    return found
        free = without(free, [(0, d)])
    return None
