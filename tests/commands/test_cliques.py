"""Cliques, audits and families."""

import json
import random
import tracemalloc
from itertools import combinations, islice

import brute
import pytest

import oocsat
from oocsat import Code


def as_sets(codes, n):
    return sorted(sorted(brute.necklace(word, n) for word in words) for words in codes)


@pytest.mark.parametrize(
    "case", [(19, 3, 1, 1), (14, 3, 2, 1), (11, 4, 2, 2), (12, 3, 3, 1), (6, 3, 3, 3), (9, 4, 3, 2)]
)
def test_cliques_equal_brute_force(case):
    n, lambda_c = case[0], case[3]
    every = [frozenset(clique) for clique in brute.cliques(brute.codewords(*case), n, lambda_c)]
    inner = {clique - {word} for clique in every for word in clique}
    maximal = [clique for clique in every if clique not in inner]
    largest = [clique for clique in maximal if len(clique) == max(map(len, maximal))]
    assert as_sets((code.codewords for code in oocsat.cliques(*case)), n) == as_sets(maximal, n)
    assert as_sets((code.codewords for code in oocsat.cliques(*case, maximum=True)), n) == as_sets(largest, n)


def test_oeis_a011991():
    counts = [oocsat.cliques(n, 3, maximum=True, classes=True).count().count for n in (13, 19, 25, 31, 37)]
    assert counts == [1, 4, 12, 80, 820]


@pytest.mark.parametrize(("n", "w", "count"), [(91, 10, 12), (73, 9, 8), (70, 9, 0), (1000, 40, 0)])
def test_few_codewords_among_very_many_subsets(n, w, count):
    """Singer's sets of order 9 and 8 have φ(n)/6 and φ(n)/9 multiples."""
    found = oocsat.cliques(n, w).count()
    assert (found.count, found.complete) == (count, True)
    assert len(oocsat.export(n, w, format="graph").candidates) == count


@pytest.mark.parametrize("format", ["graph", "cnf"])
@pytest.mark.parametrize(
    ("case", "rules"), [((28, 4), {}), ((30, 4, 1, 2), {"min_gap": 2}), ((24, [3, 4], [2, 1]), {"keep": [[0, 1, 3]]})]
)
def test_the_pruned_listing_equals_the_plain_one(case, rules, format, monkeypatch):
    plain = oocsat.export(*case, format=format, **rules)
    monkeypatch.setattr("oocsat._engines.every_codeword.is_listable", lambda _: False)
    assert len(plain.candidates) > 0 and oocsat.export(*case, format=format, **rules) == plain


def test_a_cut_short_count_says_so(run):
    assert run("cliques", 19, 3, "--count", "--limit", 5, "--json").json["complete"] is False
    assert run("cliques", 61, 3, "--count", "--time-limit", 0.2).status == 3
    assert run("cliques", 6, 3, "--count", "--json").json == {"count": 0, "by_size": {}, "complete": True}


def test_streaming_keeps_no_cliques():
    stream = iter(oocsat.cliques(31, 3))
    assert len(list(islice(stream, 100))) == 100
    tracemalloc.start()
    streamed = sum(1 for _ in islice(stream, 5000))
    kept = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert streamed == 5000
    assert kept < 400_000


def test_audit_of_a_code_that_can_grow():
    report = oocsat.audit(Code(25, [(0, 1, 3), (0, 4, 9)]), limit=100)
    assert (report.valid, report.maximal, report.best_size, report.upper_bound) == (True, False, 4, 4)
    fitting = brute.codewords(25, 3, keep=[(0, 1, 3), (0, 4, 9)])
    assert sorted(brute.necklace(word, 25) for word in report.addable) == fitting


def test_audit_tells_maximal_from_optimal_and_invalid():
    report = oocsat.audit(Code(13, [(0, 1, 3)]))
    assert (report.maximal, report.addable, report.best_size) == (True, [], 2)
    report = oocsat.audit(Code(13, [(0, 1, 3), (0, 1, 4)]))
    assert (report.valid, report.maximal) == (False, None)


@pytest.mark.parametrize("pairwise", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_extraction_equals_brute_force(seed, pairwise, monkeypatch):
    if pairwise:
        monkeypatch.setattr("oocsat._commands.cliques.extraction.MAX_CELLS", 0)
    rng = random.Random(seed)
    n, limit = rng.randint(15, 40), rng.choice([1, 1, 2])
    pool = [tuple(sorted(rng.sample(range(n), rng.choice([3, 4][: 1 + seed % 2])))) for _ in range(11)]
    pool.append(pool[0])
    report = oocsat.audit(Code(n, pool), limit, limit, extract=True, time_limit=1)
    good = list({word for word in pool if brute.auto(word, n) <= limit})
    assert len(report.extracted) == max(map(len, brute.cliques(good, n, limit)))
    assert report.extracted_proved
    assert set(report.extracted.codewords) <= set(pool)


@pytest.mark.parametrize(
    ("rules", "size"), [({"min_gap": 2}, 2), ({"forbid_differences": [4, 7]}, 1), ({"min_gap": 6}, 0)]
)
def test_extraction_keeps_to_the_files_own_constraints(rules, size, tmp_path):
    words = [[0, 1, 4], [0, 2, 9], [0, 5, 11]]
    (tmp_path / "c.json").write_text(json.dumps({"n": 19, "w": 3, "constraints": rules, "codewords": words}))
    report = oocsat.audit(tmp_path / "c.json", extract=True)
    assert (report.valid, len(report.extracted), report.extracted_proved) == (False, size, True)


def test_extraction_from_a_large_pool():
    report = oocsat.audit(Code(61, brute.codewords(61, 3)), extract=True)
    assert (len(report.extracted), report.extracted_proved) == (10, True)


@pytest.mark.parametrize("method", ["auto", "greedy", "greedy-whole"])
def test_sets_of_one_class_meet_in_at_most_two_pulses(method):
    found = oocsat.family([(49, 4)], sets=3, method=method)
    assert len(found.sets) == 3
    for a, b in combinations(found.sets, 2):
        assert max(brute.cross(x, y, 49) for x in a.codewords for y in b.codewords) <= 2
    assert oocsat.verify(found).valid


def test_too_many_sets_are_refuted():
    assert [oocsat.family([(19, 3)], sets=k).status for k in (8, 9, 100)] == ["feasible", "infeasible", "infeasible"]
    assert oocsat.family([(13, 3), (19, 3)], sets=3, rule="edop").status == "infeasible"


def test_several_classes_by_the_papers_rule(run):
    done = run("family", "31,3", "61,4", "101,5", "--rule", "edop", "--json")
    assert [(s["n"], s["size"], s["status"]) for s in done.json["sets"]] == [(n, 5, "optimal") for n in (31, 61, 101)]
    assert done.json["cross_edop"] == 2 < done.json["cross_periodic"]
    assert "--rule periodic" in done.err


def test_the_periodic_rule_costs_codewords():
    found = oocsat.family([(13, 3), (31, 3)], rule="periodic")
    assert found.cross_periodic == 2
    assert sum(member.upper_bound - member.size for member in found.sets) == 1


def test_a_greedy_family_across_classes():
    found = oocsat.family([(19, 3), (37, 4)], method="greedy")
    assert ([member.n for member in found.sets], found.cross_edop) == ([19, 37], 2)
