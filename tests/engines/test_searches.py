"""The searches that find codes and prove nothing."""

import random

import brute
import pytest
from small_cases import SEEDS, case

import oocsat
from oocsat._checks.validity import checked_code
from oocsat._domain.problem import pose
from oocsat._domain.steps import finish, within
from oocsat._engines.annealing import annealing
from oocsat._engines.board import Board, Worker
from oocsat._engines.growth import growth
from oocsat._engines.local_classes import by_classes, by_list
from oocsat._engines.sampling import sampling
from oocsat._engines.starts import Built, Start
from oocsat._engines.symmetric import symmetric


@pytest.mark.parametrize(
    ("method", "problem", "size"),
    [
        ("local", (300, 4), 24), ("local", (163, 5), 8), ("local", (19, 4, 2, 2), 12), ("local", (91, [3, 4]), 10),
        ("orbits", (151, 6), 5), ("orbits", (161, 5), 8), ("orbits", (50, 4, 2, 2), 98), ("orbits", (1201, 4), 100),
    ],
)  # fmt: skip
def test_a_search_alone_reaches_the_bound(method, problem, size):
    result = oocsat.solve(*problem, method=method)
    assert (result.status, result.size, result.method) == ("optimal", size, method)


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


def after(work, engine, problem):
    board = Board(problem)
    finish(within(engine.run(Worker(board, random.Random(0), budget=work // 4)), work))
    checked_code(problem, board.incumbent.words, "the engine")
    return board.incumbent


@pytest.mark.parametrize("engine", [by_classes, by_list], ids=lambda engine: engine.name)
@pytest.mark.parametrize("seed", SEEDS)
def test_the_searches_on_classes_keep_every_rule(seed, engine):
    *_, problem, _, level = case(seed)
    assert level // 3 <= after(4_000_000, engine, problem).level <= level


@pytest.mark.parametrize("seed", range(40))
def test_symmetric_codewords_keep_every_rule(seed):
    rng = random.Random(seed)
    n, weights, lambda_a = rng.randint(90, 200), rng.choice([3, 4, 5, 6, 7, [3, 4], [2, 5]]), rng.randint(2, 4)
    rules = {"max_span": rng.choice([None, rng.randint(n // 3, 2 * n // 3)]), "min_gap": rng.randint(1, 3)}
    keep = rng.choice([[], [(0, 5, 12)]])
    words = after(8_000_000, symmetric, pose(n, weights, lambda_a, keep=keep, **rules)).words
    assert words and brute.is_code([*keep, *words], n, lambda_a)
    assert all(brute.spaced(word, n, **rules) for word in words)
    assert all(brute.necklace(word, n) == brute.necklace([-x % n for x in word], n) for word in words)


@pytest.mark.parametrize(("n", "w", "size"), [(480, 5, 34), (1010, 5, 77), (1523, 8, 31)])
def test_symmetric_codewords_take_half_the_differences(n, w, size):
    assert after(400_000_000, symmetric, pose(n, w, 2)).level >= size


def test_growth_finds_the_codewords_that_lie_in_a_subgroup():
    """Only the multiples of 14 are free, and a codeword that is drawn at random never keeps to those."""
    problem = pose(14 * 613, 9, forbid_differences=[d for d in range(1, 7 * 613) if d % 14])
    board, first = Board(problem), tuple(14 * x for x in (0, 1, 5, 12, 25, 27, 35, 41, 44))
    board.offer_start("the test", Start(Built("a ruler", [first]), "construct", 1))
    finish(within(growth(Worker(board, random.Random(0))), 100_000_000))
    assert len(checked_code(problem, board.incumbent.words, "the test")) >= 4
