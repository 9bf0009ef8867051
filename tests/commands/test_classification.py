"""Counting and listing the largest codes, and the inequivalent ones among them."""

import json
import random
from collections import Counter
from math import gcd

import brute
import pytest

import oocsat
from oocsat._commands.cliques import largest, listing
from oocsat._engines.census import branches, tally


def random_case(seed):
    rng = random.Random(seed)
    w, lambda_a, lambda_c, most = rng.choice(
        [(3, 1, 1, 33), (4, 1, 1, 42), (3, 2, 1, 30), (3, 3, 1, 28), (4, 2, 1, 34), (4, 4, 1, 28), (5, 2, 1, 30)]
        + [(4, 2, 2, 13), (4, 3, 2, 12), (4, 1, 2, 19), (2, 1, 1, 12), (2, 2, 1, 12), (3, 3, 3, 9), (1, 1, 1, 5)]
    )
    n = rng.randint(max(w, most // 2), most)
    forbidden = rng.sample(range(1, n), rng.choice([0, 0, 1, 2])) if n > 2 else []
    return {"n": n, "w": w, "lambda_a": lambda_a, "lambda_c": lambda_c, "forbid_differences": forbidden}


def listed(**case):
    found = oocsat.cliques(**case, maximum=True)
    codes = [(code.codewords, found.group_order) for code in found]
    assert found.complete
    return codes


@pytest.mark.parametrize("seed", range(70))
def test_the_census_equals_the_plain_enumeration(seed, monkeypatch):
    """Also with many more branches, so that the parts of one kind are tried."""
    case = random_case(seed)
    monkeypatch.setattr(branches, "_ITEMS_PER_BRANCH", 400 if seed % 2 else 10)
    monkeypatch.setattr(branches, "_DEEP", 8 if seed % 4 else 2)
    counts = [oocsat.cliques(**case, maximum=True, classes=classes).count() for classes in (False, True)]
    codes, classes = sorted(listed(**case)), sorted(listed(**case, classes=True))
    monkeypatch.setattr(listing, "MAX_SIZE", -1)
    assert (codes, classes) == (sorted(listed(**case)), sorted(listed(**case, classes=True)))
    assert counts == [oocsat.cliques(**case, maximum=True, classes=classes).count() for classes in (False, True)]
    assert counts[0].complete and counts[0].count == len(codes)


@pytest.mark.parametrize(
    "case", [(25, 3), (27, 3), (40, 4), (51, 4), (63, 5), (63, 6), (24, 4, 2), (30, 3, 3)], ids=str
)
def test_the_list_agrees_with_burnsides_lemma_and_its_multiples_are_all_the_codes(case):
    n, found = case[0], oocsat.cliques(*case, maximum=True, classes=True)
    units, orders, seen, codes = [u for u in range(1, n) if gcd(u, n) == 1], Counter(), set(), 0
    for at, code in enumerate(found):
        orders[found.group_order] += 1
        codes += len(units) // found.group_order
        if at < 60:
            multiples = {
                frozenset(brute.necklace([u * x % n for x in word], n) for word in code.codewords) for u in units
            }
            assert len(multiples) * found.group_order == len(units) and seen.isdisjoint(multiples)
            seen |= multiples
    count = found.count()
    assert (count.count, count.by_group_order, count.complete) == (orders.total(), dict(orders), True) and orders
    assert oocsat.cliques(*case, maximum=True).count().count == codes


@pytest.mark.parametrize(
    ("n", "w", "codes", "classes"),
    [(43, 3, 395_648, 9_508), (45, 3, 6_185_088, 257_886), (56, 4, 6_314_112, 263_102), (61, 5, 416, 10)],
)
def test_counts_that_another_program_has_made(n, w, codes, classes):
    assert [oocsat.cliques(n, w, maximum=True, classes=each).count().count for each in (False, True)] == [
        codes,
        classes,
    ]


def test_a_size_that_holds_no_code_is_refuted_by_the_census_itself(monkeypatch):
    monkeypatch.setattr(largest.Largest, "_narrow_the_size", lambda *_: None)
    assert oocsat.cliques(14, 3, maximum=True).count().by_size == {1: len(brute.codewords(14, 3, 1, 1))}
    assert {len(code) for code in oocsat.cliques(25, 4, maximum=True, classes=True)} == {1}
    none = oocsat.cliques(22, 5, maximum=True)
    assert (list(none), none.complete, none.count().count, none.complete) == ([], True, 0, True)


def test_a_listing_is_the_same_with_any_number_of_workers(monkeypatch):
    monkeypatch.setattr(largest, "_ENOUGH_FOR_A_ROUND", 20)
    monkeypatch.setattr(largest, "_MOST_WAITING", 40)
    assert listed(n=37, w=3, classes=True, workers=1) == listed(n=37, w=3, classes=True, workers=3)


def test_the_first_of_very_many_codes_come_at_once():
    assert [len(code) for code in oocsat.cliques(127, 3, maximum=True, classes=True, limit=3)] == [21] * 3


@pytest.mark.parametrize("classes", [False, True])
def test_a_count_that_is_cut_short_is_a_lower_bound_and_resumes(tmp_path, monkeypatch, classes):
    whole, record, searched = oocsat.cliques(49, 3, maximum=True, classes=classes).count(), tally.Census.record, []

    def press_now_and_then(board, size, layout, counts):
        recorded = record(board, size, layout, counts)
        searched.extend(counts if len(counts) == 1 and board.tally.begun.keys() & counts else ())
        if len(counts) == 1 and len(recorded.finished) % 7 == 0 and not board.settled:
            raise KeyboardInterrupt
        return recorded

    monkeypatch.setattr(tally.Census, "record", press_now_and_then)
    found, so_far = oocsat.cliques(49, 3, maximum=True, classes=classes, workers=1, checkpoint=tmp_path / "k"), []
    while not so_far or not so_far[-1].complete:
        try:
            so_far.append(found.count())
        except oocsat.Interrupted as stop:
            so_far.append(stop.result)
    counts = [part.count for part in so_far]
    assert len(counts) > 3 and counts == sorted(counts) and so_far[-1] == whole and 0 < counts[2] < whole.count
    assert len(searched) == len(set(searched))
    for part in so_far if classes else ():
        assert all(count <= whole.by_group_order[order] for order, count in part.by_group_order.items())


def test_a_listing_beside_a_checkpoint_is_always_whole(tmp_path):
    case = {"n": 61, "w": 5, "classes": True, "checkpoint": tmp_path / "k"}
    assert listed(**case) == listed(**case) and len(listed(**case)) == 10
    assert oocsat.cliques(**case, maximum=True).count().count == 10


def test_a_checkpoint_of_solve_is_not_one_of_a_census(tmp_path):
    oocsat.solve(25, 3, checkpoint=tmp_path / "solve")
    oocsat.cliques(25, 3, maximum=True, checkpoint=tmp_path / "census").count()
    with pytest.raises(oocsat.InputError, match="another problem"):
        oocsat.cliques(25, 3, maximum=True, checkpoint=tmp_path / "solve").count()
    with pytest.raises(oocsat.InputError, match="another problem"):
        oocsat.solve(25, 3, checkpoint=tmp_path / "census")


def test_the_command(run):
    counted = run("cliques", 31, 3, "--maximum", "--classes", "--count", "--json", "--workers", 2).json
    by_order = {"1": 63, "3": 15, "5": 1, "15": 1}
    assert counted == {"count": 80, "by_size": {"5": 80}, "complete": True, "by_group_order": by_order}
    lines = run("cliques", 31, 3, "--maximum", "--classes", "--json").out.splitlines()
    assert Counter(str(json.loads(line)["group_order"]) for line in lines) == by_order
    cut_short = run("cliques", 85, 3, "--maximum", "--classes", "--count", "--time-limit", 0.5)
    assert cut_short.status == 3 and cut_short.out.startswith("at least ")
    assert "need --maximum" in run("cliques", 19, 3, "--checkpoint", "k.json").err
    assert "the limit is" in run("cliques", 200, 7, "--maximum").err


def test_progress_counts_the_branches():
    seen = []
    oocsat.cliques(57, 3, maximum=True, progress=seen.append).count()
    assert any(now.total and now.done <= now.total for now in seen)
