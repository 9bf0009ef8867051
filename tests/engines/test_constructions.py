"""Every family, over all its small parameters, gives a valid code of the size that it promises."""

import brute
import numpy as np
import pytest

from oocsat import Code
from oocsat._checks.validity import correlations
from oocsat._engines.constructions import rules
from oocsat._engines.constructions.families import (
    circles,
    conics,
    equi_difference,
    lines,
    logarithms,
    polynomials,
    radical,
    rational,
    ruler,
    skolem,
)
from oocsat._engines.constructions.planner import FAMILIES, TRIALS, planner_for
from oocsat._engines.constructions.recipe import Wanted


def built(recipe):
    """Its codewords, once they are seen to keep every promise of the recipe."""
    words = [word for chunk in recipe.build() for word in chunk[:, : recipe.w].tolist()]
    assert len(words) == recipe.size if recipe.sure else len(words) <= recipe.size, recipe
    code = Code(recipe.n, words)
    autos, cross = correlations(code)
    assert code.weights in ((recipe.w,), ()), recipe
    assert autos.max(initial=0) <= recipe.lambda_a and cross <= recipe.lambda_c, recipe
    assert len(set(code.dopr)) == len(words), recipe
    residues = np.sort(np.array(words).reshape(-1, recipe.w) % (recipe.n // recipe.hole))
    assert np.diff(residues).all(), recipe
    return words


SMALL = [
    (skolem.recipes, 200, [(2, 1, 1), (3, 1, 1)]),
    (lines.recipes, 2_500, [(2, 1, 1)]),
    (radical.recipes, 2_500, [(4, 1, 1), (9, 1, 1), (14, 1, 1)]),
    (circles.recipes, 1_100, [(3, 2, 2)]),
    (conics.recipes, 900, [(3, 2, 2)]),
    (polynomials.recipes, 350, [(2, 1, 1), (3, 2, 2), (6, 5, 5)]),
    (logarithms.recipes, 900, [(2, 1, 1), (3, 2, 2), (4, 3, 3), (5, 4, 4), (7, 3, 3), (10, 3, 3)]),
    (rational.recipes, 500, [(3, 2, 2), (5, 4, 4)]),
    (equi_difference.recipes, 700, [(w, w - 1, 1) for w in range(3, 8)]),
    (equi_difference.greedy_recipes, 90, [(w, w - 1, 1) for w in range(3, 7)]),
    (ruler.recipes, 220, [(8, 1, 1), (11, 1, 1)]),
]


def test_every_family_is_tried_here():
    assert {family for family, _, _ in SMALL} == {*FAMILIES, *TRIALS}


@pytest.mark.parametrize(("family", "longest", "cases"), SMALL, ids=[f.__module__.split(".")[-1] for f, _, _ in SMALL])
def test_a_family_keeps_its_promises(family, longest, cases):
    for wanted in (Wanted(*case) for case in cases):
        recipes = [
            r for r in family(range(1, longest), wanted) if r.serves(wanted) and r.size * max(300, r.w**3) < 3_000_000
        ]
        assert sum(bool(built(recipe)) for recipe in recipes) > 0


@pytest.mark.parametrize("family", [*FAMILIES, *TRIALS])
def test_a_range_of_lengths_lists_what_each_length_does(family):
    for wanted in (Wanted(3, 2, 2), Wanted(5, 4, 1), Wanted(8, 2, 2)):
        together = sorted((r.n, r.w, r.size) for r in family(range(20, 300), wanted))
        assert together == sorted((r.n, r.w, r.size) for n in range(20, 300) for r in family(range(n, n + 1), wanted))


@pytest.mark.parametrize(
    ("case", "longest"),
    [
        ((3, 1, 1), 120), ((4, 1, 1), 400), ((5, 1, 1), 700), ((10, 1, 1), 300), ((3, 2, 2), 50), ((4, 2, 2), 110),
        ((6, 2, 2), 220), ((4, 1, 2), 100), ((4, 2, 1), 200), ((3, 2, 1), 130), ((4, 3, 1), 260), ((5, 3, 3), 56),
        ((5, 3, 2), 110), ((10, 2, 2), 170),
    ],
    ids=str,
)  # fmt: skip
def test_whatever_the_rules_make_keeps_its_promises(case, longest):
    planner = planner_for(*case)
    recipes = [recipe for n in range(2, longest) for recipe in planner.ranked(n)]
    assert all(recipe.serves(planner.wanted) for recipe in recipes)
    assert sum(bool(built(recipe)) for recipe in recipes) > 5


@pytest.mark.parametrize(("n", "w", "limit"), [(28, 4, 2), (24, 6, 2), (26, 5, 2), (42, 6, 3), (65, 4, 1), (55, 5, 2)])
def test_small_codes_by_the_plain_definition(n, w, limit):
    words = [word[:w] for word in built(planner_for(w, limit, limit).best(n))]
    assert brute.is_code(words, n, limit, limit)


@pytest.mark.parametrize(
    ("pulses", "w", "overlap", "count"), [(7, 4, 1, 2), (10, 4, 1, 5), (17, 8, 2, 2), (98, 30, 1, 3)]
)
def test_pieces_of_a_codeword_meet_within_the_limit(pulses, w, overlap, count):
    pieces = [set(piece) for piece in rules._pieces(pulses, w, overlap)]
    assert [len(piece) for piece in pieces] == [w] * count
    assert max(len(a & b) for a in pieces for b in pieces if a is not b) == overlap
    assert max(map(max, pieces)) < pulses


def test_skolem_triples_are_optimal_at_every_length():
    for recipe in skolem.recipes(range(7, 500), Wanted(3, 1, 1)):
        assert len(built(recipe)) == (recipe.n - 1) // 6 - (recipe.n % 24 in (14, 20))
