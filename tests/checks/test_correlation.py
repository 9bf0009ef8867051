import random
from itertools import combinations

import brute
import numpy as np
import pytest

import oocsat
from oocsat import CheckError, Code, LimitError
from oocsat._checks import definition, edop, periodic, validity
from oocsat._domain.problem import pose
from oocsat._engines.constructions.planner import planner_for


def random_words(rng):
    n = rng.choice([2, 5, 12, 13, 30, 60, 200])
    weights = [rng.randint(1, min(n, 9)) for _ in range(rng.randint(1, 2))]
    count = rng.choice([0, 1, 2, 3, 8, 25])
    return n, [tuple(sorted(rng.sample(range(n), rng.choice(weights)))) for _ in range(count)]


@pytest.mark.parametrize("seed", range(150))
def test_both_methods_equal_the_plain_definition(seed):
    rng = random.Random(seed)
    n, words = random_words(rng)
    autos = [brute.auto(word, n) for word in words]
    cross = max((brute.cross(a, b, n) for a, b in combinations(words, 2)), default=0)
    assert definition.auto_correlations(words, n).tolist() == autos
    assert edop.auto_correlations(words, n).tolist() == autos
    assert definition.max_cross(words, n) == cross
    assert edop.max_cross(words, n, guess=rng.randint(0, 9)) == cross


@pytest.mark.parametrize("seed", range(20))
def test_codewords_that_repeat_their_differences_many_times(seed, monkeypatch):
    rng, n = random.Random(seed), 401
    steps = [(rng.randrange(1, n), rng.sample(range(40), 36)) for _ in range(3)]
    words = [tuple(sorted(step * k % n for k in some)) for step, some in steps] + [
        tuple(sorted(rng.sample(range(n), 36)))
    ]
    monkeypatch.setattr(edop, "_CELLS_AT_ONCE", rng.choice([1, 10**6]))
    assert edop.auto_correlations(words, n).tolist() == [brute.auto(word, n) for word in words]
    assert edop.max_cross(words, n) == max(brute.cross(a, b, n) for a, b in combinations(words, 2))


@pytest.mark.parametrize("seed", range(60))
def test_every_violation_is_listed(seed):
    rng = random.Random(seed)
    n, words = random_words(rng)
    above = rng.randint(1, 3)
    expected = [
        (i, j, s, count)
        for i, j in combinations(range(len(words)), 2)
        for s in range(n)
        if (count := len(brute.shifted(words[j], s, n) & set(words[i]))) > above
    ]
    chunks, complete = definition.cross_overlaps(words, n, above)
    assert complete
    assert [row for o in chunks for row in zip(o.first, o.second, o.shift, o.count, strict=True)] == expected


def plain_periodic(a, n, b, m):
    def seen(once, n, repeated, m):
        return max(
            sum((x + shift) % m in repeated for x in brute.shifted(once, turn, n))
            for turn in range(n)
            for shift in range(m)
        )

    return max(seen(a, n, b, m), seen(b, m, a, n))


@pytest.mark.parametrize("seed", range(40))
def test_periodic_figure_equals_its_definition(seed):
    rng = random.Random(seed)
    n, m = rng.randint(5, 15), rng.randint(5, 40)
    a, b = (tuple(sorted(rng.sample(range(length), rng.randint(1, 5)))) for length in (n, m))
    assert periodic.periodic_figures(np.array([a]), n, b, m).tolist() == [plain_periodic(a, n, b, m)]
    assert periodic.max_between([(n, [a]), (m, [b])]) == plain_periodic(a, n, b, m)


@pytest.mark.parametrize(
    ("problem", "added", "evidence"),
    [
        (pose(13, 3), [(0, 1, 2)], "autocorrelation 2"),
        (pose(13, 3), [(0, 1, 3), (0, 1, 5)], "cross-correlation 2"),
        (pose(13, 3), [(0, 1)], "wrong weight"),
        (pose(13, 3), [(0, 1, 13)], "malformed"),
        (pose(13, 3, 3, 3), [(0, 1, 3), (1, 2, 4)], "shifts of one another"),
        (pose(13, 3, min_gap=2), [(0, 3, 12)], "1 apart"),
        (pose(13, 3, forbid_differences=[10]), [(0, 1, 3)], "3 apart"),
        (pose(13, 3, keep=[(0, 1, 4)]), [(0, 1, 3)], "cross-correlation"),
    ],
)
def test_the_check_rejects_each_kind_of_wrong_answer(problem, added, evidence):
    with pytest.raises(CheckError, match=evidence):
        validity.checked_code(problem, added, "a test")


@pytest.mark.parametrize("module", [definition, edop])
@pytest.mark.parametrize(
    ("name", "wrong"), [("max_cross", lambda *_, **__: 0), ("auto_correlations", lambda *_: np.zeros(2))]
)
def test_a_disagreement_between_the_methods_is_an_error(monkeypatch, module, name, wrong):
    monkeypatch.setattr(module, name, wrong)
    with pytest.raises(CheckError, match="by definition but"):
        validity.correlations(Code(13, [(0, 1, 4), (0, 2, 7)]))


def test_too_much_work_is_refused():
    with pytest.raises(LimitError):
        validity.correlations(Code(50_000, [range(20_000)]))


@pytest.mark.parametrize("seed", range(60))
def test_one_planted_overlap_is_found_among_many_codewords(seed, monkeypatch):
    """So many codewords make both methods sort patterns, here in many chunks, and not count every pair."""
    monkeypatch.setattr(edop, "_SLICE", 3_000)
    monkeypatch.setattr(definition, "_CHUNK", 500)
    rng = random.Random(seed)
    n, w, limit = rng.choice([(85, 4, 1), (82, 4, 2), (126, 6, 2), (42, 6, 3), (65, 5, 2)])
    words = [
        tuple(sorted(word[:w])) for chunk in planner_for(w, limit, limit).best(n).build() for word in chunk.tolist()
    ]
    assert definition.max_cross(words, n) == edop.max_cross(words, n) == limit
    common = brute.shifted(rng.sample(rng.choice(words), limit + 1), rng.randrange(n), n)
    planted = tuple(sorted(common))
    expected = max(brute.cross(planted, word, n) for word in words)
    words.insert(rng.randrange(len(words)), planted)
    assert definition.max_cross(words, n) == edop.max_cross(words, n, rng.randint(0, 5)) == expected == limit + 1


@pytest.mark.parametrize("seed", range(40))
def test_equal_hashes_of_different_patterns_change_no_figure(seed, monkeypatch):
    for module in (definition, edop):
        monkeypatch.setattr(module, "_hashes", lambda *args, real=module._hashes: real(*args) & np.uint64(7 << 60))
    rng = random.Random(seed)
    n = rng.choice([40, 90, 300])
    words = [tuple(sorted(rng.sample(range(n), 5))) for _ in range(12)]
    cross = max(brute.cross(a, b, n) for a, b in combinations(words, 2))
    assert definition.max_cross(words, n) == edop.max_cross(words, n) == cross


@pytest.mark.parametrize("k", [2, 3, 4])
def test_an_evenly_spaced_overlap_is_at_the_very_end_of_the_entries_compared(k):
    n, spaced = 60 * 7, list(range(0, 420, 420 // k))
    words = [tuple(sorted([*spaced, extra])) for extra in (1, 5, 11, 19, 29, 41)]
    assert edop.max_cross(words, n, k) == definition.max_cross(words, n) == k


@pytest.mark.parametrize(("limit", "size"), [(2, 3_000), (3, 500)])
def test_large_codes_of_weight_16_can_be_checked(limit, size):
    assert oocsat.solve(4097, 16, limit, limit, size=size).size == size
