"""Every engine, pruning rule and bound, on random small problems with random constraints."""

import random
from dataclasses import replace

import brute
import pytest
from small_cases import SEEDS, case

import oocsat
from oocsat._checks.validity import checked_code
from oocsat._domain.forms import standard_word
from oocsat._domain.problem import pose
from oocsat._domain.steps import finish
from oocsat._engines import exhaustive
from oocsat._engines.board import Board, Worker
from oocsat._engines.cpsat import examiner
from oocsat._engines.cpsat.dopr import dopr
from oocsat._engines.cpsat.packing import packing
from oocsat._engines.maximal import addable
from oocsat._space.instance import full_instance
from oocsat._space.multipliers import multiply, symmetries


def outcome(problem, engine, optimum=-1):
    """Run one engine alone. The bound starts above the optimum, so that no formula does the engine's work."""
    board = Board(problem)
    board.bound = replace(board.bound, level=max(board.bound.level, optimum + 1))
    for _ in engine(Worker(board, random.Random(0))):
        if board.settled:
            break
    checked_code(problem, board.incumbent.words, "the engine")
    return board.incumbent.level, board.bound.level


def test_most_of_the_cases_have_a_code():
    assert sum(case(seed)[-1] > 0 for seed in SEEDS) > 0.75 * len(SEEDS)


@pytest.mark.parametrize("seed", SEEDS)
def test_solve_finds_the_optimum_and_no_bound_is_below_it(seed, no_hurry):
    args, options, problem, _, level = case(seed)
    result = oocsat.solve(*args, **options, seed=seed)
    assert (result.status, result.size) == ("optimal", problem.size_at(level))
    assert brute.is_code(result.codewords, problem.n, max(problem.lambda_a), problem.lambda_c)
    rules = problem.min_gap, options["forbid_differences"], problem.max_span
    assert all(brute.spaced(word, problem.n, *rules) for word in result.codewords)
    assert all(word[0] == 0 and word[-1] <= problem.span for word in result.codewords[len(problem.keep) :])
    assert result.cross_check.greedy_finished and result.cross_check.bound_confirmed
    assert min(oocsat.bound(*args, **options).bounds.values()) >= result.size >= result.cross_check.greedy_size


@pytest.mark.parametrize("seed", SEEDS)
def test_exhaustive_search_and_packing(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(exhaustive, "_MOST_TO_LIST_WITHOUT_MULTIPLIERS", 0)
    *_, problem, _, level = case(seed)
    assert outcome(problem, packing, level) == (level, level)
    for symmetry in (True, False):
        assert outcome(problem, lambda worker, on=symmetry: exhaustive.cover.run(worker, on), level) == (level, level)


@pytest.mark.parametrize("symmetry", [True, False])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_dopr_model(seed, symmetry):
    *_, problem, _, level = case(seed)
    if sum(problem.demand(level)) > 3:  # without symmetry breaks, refuting more is too slow for a test
        problem = pose(17 + seed % 12, 4, min_gap=seed // 12 % 2 + 1)
        level = brute.optimum(problem.n, 4, min_gap=problem.min_gap)
        assert level > 0
    assert outcome(problem, lambda worker: dopr(worker, symmetry), level) == (level, level)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_table_and_the_maximality_check_list_exactly_what_fits(seed):
    *_, problem, words, _ = case(seed)
    expected = sorted(standard_word(word, problem.n) for word in words)
    instance = finish(full_instance(problem, mirrors=True))
    assert sorted(instance.codewords(range(len(instance)))) == expected
    assert sorted(word for word in addable(Board(problem), ()) if not isinstance(word, int)) == expected
    for unit in symmetries(problem):
        assert sorted(multiply(word, unit, problem.n) for word in words) == expected


@pytest.mark.parametrize("seed", range(20))
def test_the_compiled_maximality_check_agrees(seed, monkeypatch):
    monkeypatch.setattr("oocsat._engines.maximal._PYTHON_WORK", -1)
    rng = random.Random(seed)
    n, w = rng.randint(14, 30), rng.choice([3, 4])
    kept = rng.choice(brute.codewords(n, 3))
    span = rng.randint(n // 3, 2 * n // 3) if seed % 2 else None
    found = [word for word in addable(Board(pose(n, w, max_span=span)), (kept,)) if not isinstance(word, int)]
    assert sorted(brute.necklace(word, n) for word in found) == brute.codewords(n, w, keep=[kept], max_span=span)


@pytest.mark.parametrize("listed", [True, False])
@pytest.mark.parametrize("seed", range(40))
def test_multiplier_rejection_where_many_multipliers_remain(seed, listed, monkeypatch):
    """Forbid whole orbits of differences, so that the constraint keeps a large group, and codes are scarce."""
    if not listed:
        monkeypatch.setattr(exhaustive, "_LIST_CELLS", 0)
    rng = random.Random(seed)
    n, w = rng.randint(19, 34), rng.choice([3, 3, 4])
    unit = rng.choice(symmetries(pose(n, w)))
    forbidden = sorted({d * pow(unit, k, n) % n for d in rng.sample(range(1, n), 2) for k in range(n)})
    level = brute.optimum(n, w, forbid_differences=forbidden)
    assert outcome(pose(n, w, forbid_differences=forbidden), exhaustive.cover) == (level, level)


@pytest.mark.parametrize(("n", "w"), [(19, 3), (20, 3), (25, 3), (26, 4), (31, 6)])
def test_every_span_where_multipliers_would_break_it(n, w, monkeypatch):
    monkeypatch.setattr(exhaustive, "_MOST_TO_LIST_WITHOUT_MULTIPLIERS", 0)
    for span in range(w * (w - 1) // 2, 3 * n // 4, 2):
        problem, level = pose(n, w, max_span=span), brute.optimum(n, w, max_span=span) if w < 6 else int(span >= 17)
        assert outcome(problem, exhaustive.cover) == (level, level)
        if level < 3 and w < 6:
            assert outcome(problem, dopr) == (level, level)


@pytest.mark.parametrize(("n", "w"), [(13, 3), (15, 3), (21, 3), (26, 4), (28, 4), (31, 6), (41, 5), (57, 8), (63, 6)])
def test_symmetry_breaks_keep_the_few_codes_that_exist(n, w):
    size = (n - 1) // (w * (w - 1))
    assert outcome(pose(n, w), exhaustive.cover) == (size, size)
    if w <= 5:
        assert outcome(pose(n, w), dopr) == (size, size)


@pytest.mark.parametrize("seed", range(40))
def test_codes_that_leave_the_first_differences_unused(seed):
    rng = random.Random(seed)
    n = rng.randint(25, 45)
    forbidden = rng.sample(range(1, n // 2), n // 3 - 2)
    level = brute.optimum(n, 3, forbid_differences=forbidden)
    assert outcome(pose(n, 3, forbid_differences=forbidden), exhaustive.cover) == (level, level)


@pytest.mark.parametrize("listed", [True, False])
@pytest.mark.parametrize("seed", SEEDS[::3])
def test_the_dopr_model_as_an_examiner(seed, listed, monkeypatch):
    *_, problem, _, level = case(seed)
    if not listed:
        monkeypatch.setattr("oocsat._engines.cpsat.dopr_list._MOST_CELLS", 0)
    if sum(problem.demand(level + 1)) > 4 and not listed:
        level = min(level, 1)  # separate gaps are slow to refute more
    else:
        assert finish(examiner.code_at(problem, level + 1, lambda: False)) == []
    if any(problem.demand(level)):
        words = finish(examiner.code_at(problem, level, lambda: False))
        assert len(checked_code(problem, words, "the model")) == problem.size_at(level)
        assert finish(examiner.accepts(problem, words, lambda: False)) is True
        assert finish(examiner.accepts(problem, [*words, words[0]], lambda: False)) is False
