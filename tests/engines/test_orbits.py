"""The searches under a group. Each runs alone, for a counted amount of work, so the outcome is the same every time."""

import random
from collections import Counter
from functools import partial

import brute
import pytest

from oocsat._checks.validity import checked_code
from oocsat._domain.problem import pose
from oocsat._domain.steps import finish
from oocsat._engines.board import Board, Worker
from oocsat._engines.engine import take_turns
from oocsat._engines.growth import growth
from oocsat._engines.orbits import cosets
from oocsat._engines.orbits.on_classes import OnClasses
from oocsat._engines.orbits.on_differences import OnDifferences
from oocsat._space.orbit_instance import fixed_words


def size_reached(problem, engine, work=3_000_000_000):
    board = Board(problem)
    for done in engine(Worker(board, random.Random(0))):
        if board.settled or (work := work - done) < 0:
            break
    return len(checked_code(problem, board.incumbent.words, "the engine"))


@pytest.mark.parametrize(("c", "p", "order", "w"), [(60, 23, 11, 5), (15, 43, 7, 6), (12, 13, 3, 4), (7, 37, 3, 7)])
def test_residues_are_covered_evenly(c, p, order, w):
    split = cosets._Split(c, p, order, w)
    words = finish(cosets._residues(Worker(Board(pose(c * p, w)), random.Random(0)), split))
    times = Counter((a - b) % c for word in words for i, a in enumerate(word) for j, b in enumerate(word) if i != j)
    assert times == dict.fromkeys(range(c), split.cosets)


@pytest.mark.parametrize(
    ("n", "w"), [(8 * 71, 5), (60 * 19, 5), (80 * 43, 5), (15 * 67, 6), (20 * 79, 6), (12 * 43, 4)]
)
def test_codes_in_two_parts_reach_johnsons_bound(n, w):
    assert size_reached(pose(n, w), partial(take_turns, engines=[cosets.cosets, growth])) == (n - 1) // (w * (w - 1))


def again_and_again(kind, group):
    def engine(worker):
        trials = kind(worker, group)
        while (yield from trials.attempt(50_000_000)):
            pass

    return engine


def test_fixed_codewords_complete_a_perfect_code():
    assert size_reached(pose(221, 5), again_and_again(OnDifferences, (1, 103, 118, 220))) == 11


@pytest.mark.parametrize(("n", "size"), [(80, 256), (42, 68)])
def test_the_mirror_and_a_few_codewords_outside_it(n, size):
    assert size_reached(pose(n, 4, 2, 2), again_and_again(OnClasses, (1, n - 1))) == size


def test_few_fixed_codewords_are_all_listed():
    n, unit = 35, 6
    chunks = fixed_words(pose(n, 3), (1, unit), 3, random.Random(0), 1000)
    found = {brute.necklace(word, n) for chunk in chunks for word in chunk.tolist()}
    moved_in_place = [word for word in brute.codewords(n, 3) if brute.necklace([x * unit % n for x in word], n) == word]
    assert found == {word for word in moved_in_place if any(x * unit % n != x for x in word)} != set()
