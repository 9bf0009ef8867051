"""The paper's worked examples, and the corrections that docs/paper.md lists."""

import random
from itertools import combinations
from math import comb

import brute
import pytest

import oocsat
from oocsat import Code, Codeword
from oocsat._bounds.formulas import johnson
from oocsat._checks import definition, edop, periodic
from oocsat._checks.greedy.method import Greedy
from oocsat._commands.cliques.graph import build_graph
from oocsat._domain.problem import pose
from oocsat._domain.steps import finish
from oocsat._engines.board import Board, Worker

X, X_FROM_ZERO, Y = (1, 3, 6, 10), (0, 2, 5, 9), (0, 1, 3, 9)


def measured(n, *words):
    report = oocsat.verify(Code(n, words))
    return report.max_auto, report.max_cross


def shifts(word, n):
    return [tuple(sorted(brute.shifted(word, s, n))) for s in range(n)]


def test_example_2_1_with_its_overlaps_corrected():
    assert Codeword.from_bits("0101001000100").positions == X
    assert [definition.profile(X, X, 13)[s] for s in range(1, 13)] == [0, 1, 1, 2, 1, 1, 1, 1, 2, 1, 1, 0]
    assert measured(13, X) == (2, 0)


def test_examples_2_2_and_2_3():
    assert Codeword.from_bits("1010010001000").positions == X_FROM_ZERO
    assert shifts(X_FROM_ZERO, 13)[4:6] == [(0, 4, 6, 9), (1, 5, 7, 10)]
    assert {Codeword(13, word) for word in shifts(X_FROM_ZERO, 13)} == {Codeword(13, X)}
    assert measured(13, X_FROM_ZERO) == (2, 0)


def test_example_2_4_a_set_has_the_largest_autocorrelation_of_its_words():
    words = [(0, 1, 3), (0, 4, 8), (0, 5, 11), (0, 7, 14), (0, 9, 18)]
    assert definition.auto_correlations(words, 61).tolist() == [1, 2, 1, 2, 2]
    assert measured(61, *words)[0] == 2


def test_example_2_6_with_the_autocorrelation_of_y_corrected():
    assert Codeword.from_bits("1101000001000").positions == Y
    assert [definition.profile(Y, X, 13)[s] for s in range(13)] == [2, 0, 1, 2, 1, 0, 2, 1, 2, 0, 2, 1, 2]
    assert measured(13, Y) == (1, 0)
    assert measured(13, X, Y) == (2, 2)


def test_examples_2_7_and_2_8():
    assert shifts(Y, 13)[4] == (0, 4, 5, 7)
    assert definition.max_cross([X_FROM_ZERO, Y], 13) == edop.max_cross([X_FROM_ZERO, Y], 13) == 2


def test_example_2_9_a_set_has_the_largest_cross_correlation_of_its_pairs():
    words = [(0, 1, 3), (0, 1, 5), (0, 6, 13), (0, 2, 11), (0, 15, 31)]
    assert {definition.max_cross(pair, 101) for pair in combinations(words, 2)} == {1, 2}
    assert measured(101, *words) == (1, 2)


def test_example_3_1():
    rotations = {Codeword(13, word).gaps for word in shifts(X, 13)}
    assert rotations == {(2, 3, 4, 4), (3, 4, 4, 2), (4, 4, 2, 3), (4, 2, 3, 4)}


@pytest.mark.parametrize(
    ("gaps", "standard"),
    [((2, 5, 13, 4, 7), (4, 7, 2, 5, 13)), ((6, 6, 7, 5, 7), (5, 7, 6, 6, 7)), ((6, 5, 7, 6, 7), (6, 5, 7, 6, 7))],
)
def test_examples_3_4(gaps, standard):
    assert Codeword.from_dopr(gaps).n == 31
    assert Codeword.from_dopr(gaps).dopr == standard


def test_the_slip_in_example_3_4b_has_the_wrong_length():
    assert Codeword.from_dopr((6, 6, 7, 6, 7)).n == 32


@pytest.mark.parametrize("w", range(2, 7))
def test_lemmas_3_5_and_3_6(w):
    for n in range(w, 17):
        for rest in combinations(range(1, n), w - 1):
            *gaps, last = Codeword(n, (0, *rest)).dopr
            assert all(gap <= max(1, (n - w + 1 + (i >= (w - 1) // 2)) // 2) for i, gap in enumerate(gaps))
            assert n / w <= last <= n - w + 1


def test_examples_3_7_3_9_and_3_10():
    a, b, c, d, e = 1, 10, 100, 1000, 10000
    n = a + b + c + d + e
    assert Codeword.from_dopr((a, b, c, d, e)).edop == (
        (a, a + b, a + b + c, a + b + c + d),
        (b, b + c, b + c + d, b + c + d + e),
        (c, c + d, c + d + e, c + d + e + a),
        (d, d + e, d + e + a, d + e + a + b),
        (e, e + a, e + a + b, e + a + b + c),
    )
    printed = [
        [a, a + b, a + b + c, a + b + c + d],
        [n - a, b, b + c, b + c + d],
        [n - (a + b), n - b, c, c + d],
        [n - (a + b + c), n - (b + c), n - c, d],
        [n - (a + b + c + d), n - (b + c + d), n - (c + d), n - d],
    ]
    for known in range(1, 5):
        incomplete = Codeword.from_dopr((a, b, c, d)[:known], n)
        assert [sorted(row[:known]) for row in printed[: known + 1]] == list(map(list, incomplete.edop))
        assert edop.matrices([incomplete.positions], n)[0].tolist() == list(map(list, incomplete.edop))


def test_example_4_1_4():
    assert [(0, *row) for row in Codeword(13, X).edop] == [(0, 2, 5, 9), (0, 3, 7, 11), (0, 4, 8, 10), (0, 4, 6, 9)]
    assert sum(definition.profile(X, X, 13)[s] for s in range(1, 13)) == 2 * comb(4, 2)


def test_lemma_2_5_fails_for_periodic_words():
    assert measured(15, (0, 5, 10)) == (3, 0)


def test_lemma_2_12_maximal_is_not_maximum():
    assert oocsat.cliques(13, 3).count().by_size == {1: 12, 2: 4}


@pytest.mark.parametrize(("n", "w"), [(14, 3), (25, 4)])
def test_not_every_set_meets_the_johnson_bound(n, w):
    result = oocsat.solve(n, w)
    assert (result.status, result.size, johnson(n, w, 1)) == ("optimal", 1, 2)


@pytest.mark.parametrize(("n", "w", "greedy", "optimum"), [(37, 4, 2, 3), (61, 4, 4, 5)])
def test_the_highest_degree_search_misses_the_optimum(n, w, greedy, optimum):
    assert oocsat.solve(n, w, method="greedy-whole").size == greedy
    assert oocsat.solve(n, w).size == optimum


def test_lemma_2_14_maximal_sets_can_share_a_codeword():
    assert any(set(a.codewords) & set(b.codewords) for a, b in combinations(oocsat.cliques(13, 3, maximum=True), 2))


def test_theorem_4_23_gives_only_what_the_short_receiver_sees():
    sets = [(13, [(0, 1, 3)]), (31, [(0, 4, 13)])]
    assert (edop.max_between(sets), periodic.max_between(sets)) == (1, 2)
    pairs = ([(13, [(0, 1, 3)]), (31, [word])] for word in brute.codewords(31, 3))
    assert max(periodic.max_between(sets) for sets in pairs if edop.max_between(sets) == 1) == 3


@pytest.mark.parametrize(
    ("case", "vertices", "edges", "maximal", "classes", "sets"),
    [
        ((13, 3, 1, 1), 16, 4, {1: 12, 2: 4}, 1, 2),
        ((19, 3, 1, 1), 42, 192, {2: 144, 3: 32}, 4, 8),
        ((25, 3, 1, 1), 80, 1180, {3: 2240, 4: 240}, 12, None),
        ((41, 5, 1, 1), 4048, 8, {1: 4040, 2: 8}, 1, 4),
        ((13, 4, 2, 2), 49, 486, {3: 151, 4: 392}, 35, None),
    ],
)
def test_whole_compatibility_graphs(case, vertices, edges, maximal, classes, sets):
    graph = finish(build_graph(Worker(Board(pose(*case)), random.Random(0))))
    assert (len(graph.words), sum(graph.neighbours(v).bit_count() for v in range(vertices))) == (vertices, 2 * edges)
    assert oocsat.cliques(*case).count().by_size == maximal
    assert oocsat.cliques(*case, maximum=True).count().count == maximal[max(maximal)]
    assert oocsat.cliques(*case, maximum=True, classes=True).count().count == classes
    if sets:
        found = oocsat.family([case[:2]])
        assert (len(found.sets), found.count_proved, found.status, found.cross_edop) == (sets, True, "optimal", 2)


@pytest.mark.parametrize("case", [(19, 3, 1, 1), (25, 3, 1, 1), (28, 4, 1, 1), (13, 4, 2, 2), (17, 3, 2, 1)])
def test_section_5_1_equals_a_plain_highest_degree_search(case):
    n, w, lambda_a, lambda_c = case
    left = sorted(Codeword(n, word).dopr for word in brute.codewords(n, w, lambda_a))
    left = [Codeword.from_dopr(gaps).positions for gaps in left]
    near = {a: {b for b in left if brute.compatible(a, b, n, lambda_c)} for a in left}
    expected = []
    while left:
        expected.append(max(left, key=lambda word: len(near[word].intersection(left))))
        left = [word for word in left if word in near[expected[-1]]]
    greedy = Greedy(pose(*case), staged=False)
    finish(greedy.run())
    assert set(Code(n, greedy.words)) == set(Code(n, expected))


@pytest.mark.parametrize("case", [(61, 4, 1, 1), (121, 5, 1, 1), (26, 4, 2, 2), (30, 4, 2, 1), (16, 5, 3, 3)])
def test_staged_growth_gives_a_code(case):
    result = oocsat.solve(*case, method="greedy", cross_check="full")
    assert result.size == result.cross_check.greedy_size > 0
    assert brute.is_code(result.codewords, case[0], *case[2:])
