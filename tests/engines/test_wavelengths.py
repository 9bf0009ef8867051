"""Every bound, listing, check and construction with wavelengths, against brute force."""

import random
from dataclasses import replace
from functools import cache
from itertools import combinations, product
from math import comb

import brute_wavelengths as brute
import pytest

import oocsat
from oocsat._bounds.formulas import formula_bounds
from oocsat._checks import definition, edop, referee
from oocsat._domain.frame import Frame
from oocsat._domain.problem import pose
from oocsat._domain.steps import finish
from oocsat._engines.board import Board, Worker
from oocsat._engines.constructions.engine import planned_recipe
from oocsat._engines.local_classes import hashed_codes
from oocsat._engines.maximal import addable
from oocsat._engines.reductions.kinds import planned_size
from oocsat._space.instance import full_instance

SMALL = [
    (m, n, w, lambda_a, lambda_c, per_chip)
    for m, n, w in product(range(2, 6), range(1, 8), range(1, 6))
    for lambda_a, lambda_c, per_chip in product((0, 1, 2, 3, w), (1, 2, 3), (False, True))
    if w <= m * n and comb(m * n, w) <= 70 * n and lambda_a <= w and lambda_c <= w
]
CASES = random.Random(0).sample(sorted(set(SMALL)), 130)


def arguments(case, keep=None):
    m, n, w, lambda_a, lambda_c, per_chip = case
    limits = {"lambda_a": lambda_a, "lambda_c": lambda_c}
    return {"n": n, "w": w, **limits, "wavelengths": m, "one_per_chip": per_chip, "keep": keep}


@cache
def by_brute_force(case):
    """Some kept codewords, those that fit beside them, and the size of the largest code."""
    words, rng = brute.codewords(*case), random.Random(str(case))
    keep = [rng.choice(words)] if words and rng.random() < 0.3 else []
    words = brute.codewords(*case, keep)
    return keep, words, len(keep) + brute.largest(words, case[1], case[4])


def claim_of(problem, bound):
    (w,), rules = problem.weights, {"kept": problem.keep, **problem.shape()}
    return referee.Claim(problem.n, {w: problem.lambda_a[0]}, problem.lambda_c, bound, {w: 1}, **rules)


@pytest.mark.parametrize("case", CASES, ids=str)
def test_listings_bounds_and_the_referee(case):
    keep, words, optimum = by_brute_force(case)
    problem = pose(**arguments(case, keep))
    instance = finish(full_instance(problem))
    assert sorted(map(problem.frame.pulses, instance.codewords(range(len(instance))))) == words
    found = [problem.frame.pulses(x) for x in addable(Board(problem), ()) if not isinstance(x, int)]
    assert sorted(found) == words
    assert oocsat.bound(**arguments(case, keep)).upper_bound >= optimum
    for bound in formula_bounds(problem):
        assert referee.by_formula(claim_of(problem, problem.size_at(bound.level)))
    if optimum > len(keep):
        too_low = referee.judge_bound(claim_of(problem, optimum - 1), lambda: None)
        assert too_low.confirmed is False and len(too_low.larger_code) == optimum
        assert brute.is_code(too_low.larger_code, problem.n, *case[3:])
    assert referee.judge_bound(claim_of(problem, optimum), lambda: None).confirmed


@pytest.mark.parametrize("case", CASES, ids=str)
def test_every_method(case):
    keep, words, optimum = by_brute_force(case)
    for method in ("auto", "cover", "packing", "greedy", "greedy-whole"):
        result = oocsat.solve(**arguments(case, keep), method=method, workers=1, time_limit=30)
        assert brute.is_code(result.codewords, result.n, *case[3:]) and result.size <= optimum <= result.upper_bound
        assert result.status == "optimal" or method.startswith("greedy")
        if method == "greedy-whole":
            assert not brute.codewords(*case, result.codewords)


@pytest.mark.parametrize("case", CASES[:60], ids=str)
def test_the_search_on_hashed_classes(case):
    keep, words, optimum = by_brute_force(case)
    problem, code = pose(**arguments(case, keep)), []
    for (found, _), _ in zip(hashed_codes(Worker(Board(problem), random.Random(0), budget=100_000)), range(5)):  # noqa: B905
        code = found or code
    assert brute.is_code([*keep, *map(problem.frame.pulses, code)], problem.n, *case[3:])
    assert bool(code) == bool(words)


@pytest.mark.parametrize("seed", range(80))
def test_both_correlation_methods_and_the_referees(seed):
    rng = random.Random(seed)
    frame = Frame(rng.randint(1, 12), rng.randint(2, 9))
    heaviest, (n, m) = rng.randint(1, min(8, frame.positions)), (frame.n, frame.wavelengths)
    weights = [rng.randint(max(1, heaviest - 2), heaviest) for _ in range(rng.choice([1, 2, 3, 25]))]
    words = [tuple(sorted(rng.sample(range(frame.positions), w))) for w in weights]
    pulses = list(map(frame.pulses, words))
    autos = [brute.auto(word, n) for word in pulses]
    cross = max((brute.cross(a, b, n) for a, b in combinations(pulses, 2)), default=0)
    assert definition.auto_correlations(words, n, m).tolist() == edop.auto_correlations(words, n, m).tolist() == autos
    assert definition.max_cross(words, n, m) == edop.max_cross(words, n, rng.randint(0, 4), m) == cross
    assert [frame.pulses(frame.standard(word)) for word in words] == [brute.necklace(word, n) for word in pulses]
    for lambda_a, lambda_c, per_chip in product({max(autos), max(0, max(autos) - 1)}, {cross or 1, 2}, (False, True)):
        limits, shares = dict.fromkeys(weights, lambda_a), dict.fromkeys(weights, 1)
        claim = referee.Claim(n, limits, lambda_c, 99, shares, wavelengths=m, one_per_chip=per_chip)
        expected = brute.is_code(pulses, n, lambda_a, lambda_c, per_chip)
        assert (referee.fault_in_code(claim, words, lambda: None) is None) == expected
        report = oocsat.verify(oocsat.Code(n, pulses, m), lambda_a, lambda_c, one_per_chip=per_chip)
        assert report.valid == expected
        for violation in (violation for violation in report.violations if violation.kind in ("auto", "cross")):
            first, second = pulses[violation.codewords[0]], pulses[violation.codewords[-1]]
            assert set(map(tuple, violation.positions)) == set(first) & brute.shifted(second, violation.shift, n)


@pytest.mark.parametrize(
    ("case", "size", "name"),
    [
        ((8, 101, 8, 0, 1, False), 101, "polynomials"),
        ((5, 13, 5, 0, 2, False), 169, "polynomials"),
        ((5, 35, 5, 0, 1, True), 34, "polynomials"),
        ((11, 73, 9, 1, 1, False), 121, "hopping"),
        ((8, 43, 8, 2, 2, False), 2792, "folding"),
        ((18, 16, 16, 0, 1, True), 17, "GF(17)"),
        ((32, 10, 10, 0, 1, True), 93, "GF(31)"),
        ((40, 12, 12, 0, 1, True), 111, "GF(37)"),
        ((25, 12, 12, 0, 1, True), 50, "GF(25)"),
    ],
)
def test_the_constructions(case, size, name):
    result = oocsat.solve(**arguments(case), size=size, method="construct")
    assert result.size == size <= planned_size(replace(result._problem, size=None)) and name in result.method_detail


def test_search_improves_on_a_construction(no_hurry):
    result = oocsat.solve(73, 9, wavelengths=11, workers=1)
    assert (result.status, result.size) == ("optimal", 122) and "extended by local search" in result.method_detail


@pytest.mark.parametrize("m", [4, 5, 7, 8, 9, 13, 16])
def test_every_hopping_pattern_keeps_its_promise(m):
    built = 0
    for n, w, lambda_a, lambda_c, per_chip in product(range(2, 9), range(2, 6), (0, 1), (1, 2), (False, True)):
        problem = pose(n, min(w, m), lambda_a, lambda_c, wavelengths=m, one_per_chip=per_chip)
        if (recipe := planned_recipe(problem)) is not None:
            code = problem.code([word for words in recipe.build() for word in words.tolist()])
            assert len(code) == recipe.size and oocsat.verify(code, lambda_a, lambda_c, one_per_chip=per_chip).valid
            built += "GF" in recipe.name
    assert built
