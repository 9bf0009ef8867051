"""The searches that find codes and prove nothing."""

import random

import brute
import pytest

import oocsat
from oocsat._domain.problem import pose
from oocsat._domain.steps import finish, within
from oocsat._engines import lifting
from oocsat._engines.annealing import annealing
from oocsat._engines.board import Board, Worker
from oocsat._engines.sampling import sampling


@pytest.mark.parametrize(
    ("method", "case", "size"),
    [
        ("local", (300, 4), 24), ("local", (163, 5), 8), ("local", (19, 4, 2, 2), 12), ("local", (91, [3, 4]), 10),
        ("orbits", (151, 6), 5), ("orbits", (161, 5), 8), ("orbits", (50, 4, 2, 2), 98), ("orbits", (1201, 4), 100),
    ],
)  # fmt: skip
def test_a_search_alone_reaches_the_bound(method, case, size):
    result = oocsat.solve(*case, method=method)
    assert (result.status, result.size, result.method) == ("optimal", size, method)


def test_lifting_a_searched_code():
    board = Board(pose(245, 4))
    for _ in lifting.lifting(Worker(board, random.Random(0))):
        if board.settled:
            break
    assert len(board.incumbent.words) == 20
    assert brute.is_code(board.incumbent.words, 245)


def test_sampling_respects_every_rule():
    problem = pose(60, [5, 6], 2, 2, keep=[(0, 2, 5, 11, 30)], min_gap=2)
    board = Board(problem)
    finish(within(sampling(Worker(board, random.Random(0))), 20_000_000))
    assert board.incumbent.level > 3
    assert brute.is_code([*problem.keep, *board.incumbent.words], 60, 2, 2)
    assert all(brute.spaced(word, 60, 2) for word in board.incumbent.words)


@pytest.mark.parametrize("seed", range(12))
def test_annealing_round_a_cycle_at_any_span(seed):
    rng = random.Random(seed)
    n, w = rng.randint(150, 260), rng.choice([3, 4, 5, 6])
    rules = {"max_span": rng.choice([None, rng.randint(n // 3, 2 * n // 3)]), "min_gap": rng.randint(1, 3)}
    board = Board(pose(n, w, **rules))
    finish(within(annealing(Worker(board, rng)), 50_000_000))
    assert brute.is_code(board.incumbent.words, n) and all(
        brute.spaced(word, n, **rules) for word in board.incumbent.words
    )
    assert board.incumbent.level >= 0.6 * board.bound.level
