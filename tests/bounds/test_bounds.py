"""Known values of the bounds. engines/test_against_brute_force.py holds every bound against the true optimum."""

import random
from itertools import combinations, product

import brute
import pytest

import oocsat
from oocsat._bounds import cheap_words
from oocsat._bounds.formulas import _fewest_classes, best_formula_bound
from oocsat._bounds.reachable import most_reachable
from oocsat._bounds.residues import quotient
from oocsat._checks import referee
from oocsat._domain.frame import Frame
from oocsat._domain.problem import pose
from oocsat._domain.steps import finish
from oocsat._engines.cpsat.patterns import most_patterns


def test_bounds_have_names_and_reasons():
    for n, w in [(14, 3), (44, 3), (102, 5), (62, 6), (92, 6), (44, 7), (86, 7), (212, 7)]:
        found = oocsat.bound(n, w)
        assert found.upper_bound == found.bounds["quotient"] == found.bounds["johnson"] - 1
        assert set(found.reasons) == set(found.bounds)
    assert oocsat.bound(13, 3, 2, 1).upper_bound == 3  # Johnson with λc alone would say 2
    assert oocsat.bound(24, 4, 2, 2).bounds["quotient"] == 20
    assert oocsat.bound(14, 7, 3, 3).bounds["large_weight"] == 0


@pytest.mark.parametrize("seed", range(60))
def test_listing_totals_equals_the_integer_program(seed):
    rng = random.Random(seed)
    q, weights, limit = rng.randint(2, 6), rng.choice([[3], [4], [5], [6], [3, 4], [4, 5]]), rng.choice([1, 1, 1, 2])
    n, q = (q * rng.randint(4, 15), q) if limit == 1 else (2 * rng.randint(5, 13), 2)
    rules = {"forbid_differences": rng.sample(range(1, n), rng.choice([0, 0, 4])), "keep": [[0, 1, 3]][: seed % 2]}
    problem = pose(n, weights, limit, limit, ratio=[rng.randint(1, 2) for _ in weights], **rules)
    reduced, known = quotient(problem, q), best_formula_bound(problem).level + 1
    assert finish(most_reachable(problem, reduced, known)) == finish(
        most_patterns(problem, reduced, known, lambda: False)
    )


def most_saved(cheap, cost):
    """By sets of differences that are disjoint, in all."""
    rests = ((one, [x for x in cheap[i + 1 :] if not x & one]) for i, one in enumerate(cheap))
    return max((cost - len(one) + most_saved(rest, cost) for one, rest in rests), default=0)


@pytest.mark.parametrize(
    ("w", "limit", "longest"),
    [(3, 2, 45), (3, 3, 45), (4, 2, 36), (4, 3, 30), (4, 4, 36), (5, 2, 26), (5, 5, 24), (6, 6, 20)],
)
def test_cheap_codewords_save_no_more_than_the_subgroup_bound_allows(w, limit, longest):
    for n in range(w, longest + 1):
        sets = {frozenset((a - b) % n for a in word for b in word) - {0} for word in brute.codewords(n, w, limit)}
        for prices in (cheap_words._by_kneser, cheap_words._by_semibiplanes):
            (cost,), saved = prices(pose(n, w, limit, 1))
            assert most_saved([held for held in sets if len(held) < cost], cost) <= saved


def test_the_subgroup_bound_is_near_the_known_sizes():
    """About n/(2w - 2) for conflict-avoiding codes, and n/8 and n/12 for λa = 2."""
    cases = [(100, 5, 5), (400, 4, 4), (400, 4, 2), (300, 5, 2), (7, 4, 2), (11, 5, 2)]
    assert [best_formula_bound(pose(*case)).level for case in cases] == [12, 67, 50, 25, 1, 1]


@pytest.mark.parametrize(("m", "n"), [(1, 8), (1, 9), (1, 10), (1, 12), (1, 15), (2, 4), (2, 6), (3, 4)])
def test_no_codeword_holds_fewer_classes_than_counting_charges(m, n):
    frame, tight = Frame(n, m), 0
    for w, lambda_c in product(range(3, 8), (1, 2, 3)):
        fewest = {}  # by autocorrelation
        for word in {frame.standard(word) for word in combinations(range(m * n), w)}:
            auto = max(len({(x + m * shift) % (m * n) for x in word} & set(word)) for shift in range(1, n))
            classes = len({frame.standard(some) for some in combinations(word, min(w, lambda_c + 1))})
            fewest[auto] = min(classes, fewest.get(auto, classes))
        for auto, classes in fewest.items():
            charged = _fewest_classes(pose(n, w, auto, lambda_c, wavelengths=m), w)
            claim = referee.Claim(n, {w: auto}, lambda_c, 0, {w: 1}, wavelengths=m)
            assert classes >= charged == referee.fewest_classes(claim, w, min(w, lambda_c + 1))
            tight += classes == charged and auto > lambda_c
    assert tight


def test_few_triples_of_a_codeword_can_be_shifts_of_one_another():
    """With λa = 3, at most 3 pairs of the 10 triples are. So 7 of the 3,529 classes go to each codeword."""
    assert oocsat.bound(147, 5, 3, 2).upper_bound == 3_529 // 7
