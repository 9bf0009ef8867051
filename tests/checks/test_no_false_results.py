"""Answers that were once false under the defaults."""

import json
import random
from pathlib import Path

import brute
import numpy as np
import pandas as pd
import pytest

import oocsat
from oocsat import Code, InputError
from oocsat._domain.multipliers import shape_hashes, shape_keys

HASHED_AS_ITS_MIRROR = [0, 17, 21, 265, 917, 935, 1103, 1123, 1137, 1284, 1297, 1303, 1572]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_designs_link_holds_unless_a_flag_replaces_it(run):
    design = oocsat.design(4, 1e-2, photons=60, background=1, hard_limiter=True, activity=0.5)
    oocsat.write(design, "d.json")
    link = {"hard_limiter": True, "activity": 0.5}
    assert run("ber", "d.json", "--json").json["ber"] == oocsat.ber(design).ber == pytest.approx(design.ber)
    assert oocsat.ber("d.json", snr=20).ber == oocsat.ber(design.code, snr=20, **link).ber
    assert oocsat.ber("d.json", photons=9).ber == oocsat.ber(design.code, photons=9, background=1, **link).ber
    assert oocsat.ber("d.json", hard_limiter=False).hard_limiter is False
    assert run("ber", "d.json", "--no-inherit", "--json").json["ber"] == oocsat.ber(design.code).ber
    both = oocsat.ber([design, design.code], plot="p.png")
    assert ["60 photons" in text.get_text() for text in both.figure.legends[0].texts] == [True, False]


def test_a_family_is_safe_for_every_receiver_by_default(run):
    assert [(found.rule, found.cross_periodic) for found in [oocsat.family([(13, 4), (91, 4)], time_limit=2)]] == [
        ("periodic", 2)
    ]
    assert oocsat.family([(13, 3), (19, 3)], method="greedy").rule == "edop"
    Path("papers.txt").write_text(run("family", "13,4", "91,4", "--rule", "edop", "-o", "papers.json").out)
    for command in ("verify", "audit"):
        for name in ("papers.json", "papers.txt"):
            assert [run(command, name, *flags).status for flags in ([], ["--rule", "periodic"])] == [0, 1]


def test_a_family_that_names_no_rule(run):
    sets = [{"n": 13, "codewords": [[0, 1, 3]]}, {"n": 31, "codewords": [[0, 1, 4, 6]]}]
    Path("f.txt").write_text("{0,1,3} mod 13\n{0,1,4,6} mod 31")
    oocsat.convert("f.txt", "f.json")
    for source in ("f.txt", "f.json", {"sets": sets}):
        report = oocsat.verify(source)
        assert (report.valid, report.rule, report.cross_edop, report.cross_periodic) == (False, "periodic", 2, 3)
        assert oocsat.verify(source, rule="edop").valid and oocsat.audit(source, rule="edop").valid
        assert [code.valid for code in oocsat.audit(source).codes] == [False, False]
    verdict = oocsat.verify("f.txt").to_dict()
    for as_released in ({"schema": 1, "sets": sets}, {key: value for key, value in verdict.items() if key != "rule"}):
        Path("old.json").write_text(json.dumps(as_released))
        assert oocsat.verify("old.json").valid


@pytest.mark.parametrize("kind", [dict, pd.Series])
def test_a_mapping_goes_from_weight_to_value(kind):
    result = oocsat.solve(49, [3, 4], kind({4: 2, 3: 1}), size=kind({4: 1, 3: 2}))
    assert (result.status, result.requested_size, result.lambda_a) == ("feasible", [2, 1], [1, 2])
    assert oocsat.solve(49, [3, 4], ratio=kind({4: 1, 3: 2}), time_limit=0).ratio == [2, 1]
    assert oocsat.shortest([3, 4], kind({4: 1, 3: 2})).requested_size == [2, 1]
    assert oocsat.verify(result.code, kind({4: 2, 3: 1, 5: 9})).lambda_a == [1, 2]
    assert oocsat.ber(result.code, threshold=kind({4: 3, 3: 2})).threshold == [2, 3]


@pytest.mark.parametrize(
    "more", [{"size": {3: 2}}, {"size": {3: 2, 4: 1, 5: 1}}, {"size": {2, 1}}, {"forbid_differences": {3: 1}}]
)
def test_a_mapping_or_a_set_that_says_no_such_thing_is_refused(more):
    with pytest.raises(InputError, match="map"):
        oocsat.solve(49, [3, 4], **more)


def test_a_hash_never_decides():
    mirror = sorted(-x % 1805 for x in HASHED_AS_ITS_MIRROR)
    assert len(set(shape_hashes(np.array([HASHED_AS_ITS_MIRROR, mirror]), 1805))) == 1
    report = oocsat.verify([HASHED_AS_ITS_MIRROR], n=1805, multipliers=[-1])
    assert (report.valid, report.size) == (False, 2)
    assert oocsat.verify([HASHED_AS_ITS_MIRROR], n=1805, structure=True).group_order == 1
    oocsat.write(code := Code(1805, [HASHED_AS_ITS_MIRROR, mirror]), "c.orbits")
    assert set(oocsat.read("c.orbits")) == set(code)


@pytest.mark.parametrize(("n", "w"), [(9, 3), (12, 6), (24, 20), (512, 8), (70_000, 5)])
def test_keys_are_equal_exactly_for_shifts(n, w):
    rng = random.Random(n)
    words = [rng.sample(range(0, n, rng.choice([1, n // w])), w) for _ in range(60)]
    words += [
        [(sign * x + shift) % n for x in word] for word in words for sign, shift in [(1, rng.randrange(n)), (-1, 0)]
    ]
    keys, shapes = shape_keys(np.array(words), n).tolist(), [brute.necklace(word, n) for word in words]
    assert len(set(keys)) == len(set(shapes)) == len(set(zip(keys, shapes, strict=True))) < len(words)


GREEDY = {"n": 25, "codewords": [[0, 1, 3], [0, 4, 9], [0, 6, 13]]}


@pytest.mark.parametrize(
    ("text", "is_false"),
    [
        (json.dumps(GREEDY | {"status": "OPTIMAL"}), True),
        (json.dumps(GREEDY | {"optimal": True}), True),
        (json.dumps(GREEDY | {"upper_bound": 3}), True),
        (json.dumps({"n": 25, "codewords": [[0, 1, 3]], "maximal": True}), True),
        ("An optimal (25,3,1)-OOC\n{0,1,3} {0,4,9} {0,6,13}", True),
        ("optimal: 3 codewords in a (25, 3, 1, 1) code\nFound:    by local\n{0,1,3} {0,4,9} {0,6,13}", True),
        ("A near-optimal (25,3,1)-OOC\n{0,1,3} {0,4,9} {0,6,13}", False),
        (json.dumps(GREEDY | {"status": "feasible", "upper_bound": 4, "maximal": True}), False),
    ],
)
def test_an_audit_that_finds_a_larger_code_refutes_the_claim(text, is_false, run):
    Path("f").write_text(text)
    done = run("audit", "f", "--json")
    assert (done.status, [violation["kind"] for violation in done.json["violations"]]) == (
        is_false,
        ["claim"] * is_false,
    )
    assert not is_false or brute.is_code(done.json["larger_code"], 25)


def test_a_true_optimum_of_a_narrower_problem_is_not_refuted():
    narrower = [
        (oocsat.solve(25, 3, keep=GREEDY["codewords"]), {}),
        (oocsat.solve(131, 6, multipliers=53), {"time_limit": 1}),
        (oocsat.solve(13, 4), {"lambda_a": 2, "lambda_c": 2}),
        (oocsat.rulers(5, 1), {}),
        (oocsat.solve(49, [3, 4], keep=[[0, 1, 3], [0, 4, 9], [0, 6, 13], [0, 8, 18]]), {"time_limit": 1}),
    ]
    reports = [oocsat.audit(result, **flags) for result, flags in narrower]
    assert all(result.status == "optimal" for result, _ in narrower) and all(reports)
    assert sum(report.gap > 0 for report in reports) >= 2


def test_multipliers_that_meet_the_bound_of_all_codes_say_so(run):
    assert "No code without them has more than 6" in run("solve", 181, 6, "--multipliers", 48).out
    assert "may be larger" in run("solve", 131, 6, "--multipliers", 53).out
