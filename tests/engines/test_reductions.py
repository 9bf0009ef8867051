"""Related problems: the codes that are carried home are valid, as large as promised, and bring no bound along."""

import random
from dataclasses import replace
from itertools import islice

import pytest

from oocsat._checks.validity import checked_code
from oocsat._domain.problem import pose
from oocsat._domain.steps import finish, within
from oocsat._engines.board import Board, Worker
from oocsat._engines.engine import Engine, take_turns
from oocsat._engines.exhaustive import cover
from oocsat._engines.growth import growth
from oocsat._engines.local import local
from oocsat._engines.local_classes import by_classes
from oocsat._engines.maximal import extend
from oocsat._engines.orbits.cosets import cosets
from oocsat._engines.orbits.rounds import orbits
from oocsat._engines.reductions.kinds import KINDS
from oocsat._engines.reductions.relatives import Relative, relatives_of
from oocsat._engines.reductions.search import search_relatives


def random_problem(rng):
    if rng.random() < 0.5:
        limits = rng.choice([(0, 1), (1, 1), (2, 1), (0, 2), (1, 2), (2, 2)])
        shape = {"wavelengths": rng.randint(2, 7), "one_per_chip": rng.random() < 0.4}
        return pose(rng.choice([5, 7, 9, 10, 13, 14, 15, 21]), rng.randint(2, 4), *limits, **shape)
    limits = rng.choice([(1, 1), (1, 1), (2, 1), (3, 1), (1, 2), (2, 2), (3, 2)])
    rules = rng.choice([{}, {}, {}, {"min_gap": 2}, {"keep": [(0, 2, 7)]}, {"max_span": 60}])
    if rng.random() < 0.1:
        return pose(rng.randint(300, 500), 10, 2, 2)
    return pose(rng.choice([91, 98, 125, 140, 147, 175, 200]), rng.choice([4, 4, 5, 7, [3, 4]]), *limits, **rules)


def carried(kind, rng):
    """Random problems that this kind reduces, each with a relative whose first-fit code has been carried home."""
    for _ in range(3_000):
        board = Board(random_problem(rng))
        if not board.settled and (reductions := list(kind(board.problem))):
            relative = Relative(board, kind, rng.choice(reductions))
            finish(within(extend(relative), 3_000_000))
            finish(relative.carry_home(Worker(board, rng)))
            if relative.incumbent.words:
                yield board, relative


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_every_reduction_keeps_its_promise(kind):
    pairs, promises = list(islice(carried(kind, random.Random(0)), 20)), 0
    for board, relative in pairs:
        problem, reduction = board.problem, relative.reduction
        checked_code(problem, board.incumbent.words, kind.__name__)
        if reduction.sure and not problem.mixed and not problem.constrained:
            assert board.incumbent.level >= min(board.goal, reduction.times * relative.incumbent.level)
            promises += 1
    assert len(pairs) == 20 and promises >= 5


@pytest.mark.parametrize("case", [(25, 4, 2), (61, 6, 2), (175, 4)], ids=str)
def test_a_relatives_proof_stays_with_it(case):
    """Φ(25, 4, 1) = 1 is proved by search. That says nothing of λa = 2, or of the length 7·25."""
    board = Board(pose(*case))
    before = board.bound
    finish(within(search_relatives(Worker(board, random.Random(0)), [cover]), 300_000_000))
    assert any(relative.bound.name == "search" for relative in finish(relatives_of(board)))
    assert board.bound is before and not board.refutations


@pytest.mark.parametrize(
    ("case", "size", "detail"),
    [
        ((245, 4), 20, "lifted by"),
        ((935, 9), 11, "of 85 chips, lifted by 11"),
        ((1300, 5), 64, "at 260 chips, lifted by 5"),
        ((403, 5, 2, 2), 12 * 13**2, "31 chips, lifted by 13"),
        ((130, 5, 2, 2), 252, "26 chips, lifted by 5"),
    ],
)
def test_a_searched_code_is_lifted(case, size, detail):
    searches = [cover, local, by_classes, orbits, cosets]
    shorter = [
        replace(each, serves=lambda problem, its=each.serves: problem.n < case[0] and its(problem)) for each in searches
    ]
    board = Board(pose(*case))
    reductions = Engine(lambda worker: search_relatives(worker, shorter))
    for _ in within(take_turns(Worker(board, random.Random(0)), [reductions, growth]), 10_000_000_000):
        if board.incumbent.level >= size:
            break
    assert len(checked_code(board.problem, board.incumbent.words, "the test")) >= size
    assert detail in board.incumbent.detail
