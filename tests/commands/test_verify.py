import json
import random
from pathlib import Path

import pytest

import oocsat
from oocsat import Code


def test_a_violation_has_its_codewords_shift_and_positions():
    (violation,) = oocsat.verify(Code(19, [[0, 2, 8], [0, 1, 5], [3, 4, 13]])).violations[-1:]
    assert (violation.kind, violation.codewords, violation.shift, violation.positions) == ("cross", [1, 2], 16, [0, 1])


def test_repeats_and_shifts_are_named_at_any_lambda():
    report = oocsat.verify(Code(13, [[0, 1, 3], [0, 1, 3], [2, 3, 5]]), 3, 3)
    assert [(v.codewords, v.shift) for v in report.violations] == [([0, 1], 0), ([0, 2], 11)]
    assert "repeats" in report.violations[0].message
    assert "is a shift of" in report.violations[1].message


def test_a_short_orbit(run):
    done = run("verify", Path(__file__).parents[1] / "data" / "samples" / "short_orbit.txt")
    assert done.status == 1
    assert "{0,7,14} is a short orbit" in done.out
    assert "other 3 codewords are a valid code" in done.out


def test_limits_come_from_flags_then_the_file_then_1(tmp_path, run):
    oocsat.write(oocsat.solve(13, 4, 2, 2), tmp_path / "c.json")
    assert run("verify", tmp_path / "c.json").status == 0
    strict = run("verify", tmp_path / "c.json", "--lambda-c", 1)
    assert (strict.status, "λa = 2 and λc = 2" in strict.out) == (1, True)
    assert not oocsat.verify(oocsat.read(tmp_path / "c.json")).valid


def test_a_limit_for_each_weight():
    code = Code(31, [[0, 7, 16], [0, 1, 2, 5]])
    assert [oocsat.verify(code, limits).valid for limits in ([1, 2], [2, 1])] == [True, False]


@pytest.mark.parametrize(
    "change",
    [
        {"size": 4}, {"w": 4}, {"upper_bound": 5}, {"upper_bound": 2, "status": "feasible"}, {"dopr": [[1, 4, 14]] * 3},
        {"constraints": {"min_gap": 2}}, {"constraints": {"keep": [[0, 1, 2]]}},
    ],
)  # fmt: skip
def test_stored_claims_are_recomputed(change, tmp_path):
    (tmp_path / "c.json").write_text(json.dumps(oocsat.solve(19, 3).to_dict() | change))
    assert {violation.kind for violation in oocsat.verify(tmp_path / "c.json").violations} == {"claim"}


def test_a_family_of_mixed_lengths(tmp_path):
    family = {"sets": [{"n": 13, "codewords": [[0, 1, 3]]}, {"n": 31, "codewords": [[0, 4, 13]]}]}
    (tmp_path / "f.json").write_text(json.dumps(family))
    report = oocsat.verify(tmp_path / "f.json")
    assert (report.valid, report.n, report.cross_edop, report.cross_periodic) == (True, [13, 31], 1, 2)
    family["sets"][1]["codewords"] = [[0, 1, 3]]
    (tmp_path / "f.json").write_text(json.dumps(family))
    assert [(v.kind, v.codewords) for v in oocsat.verify(tmp_path / "f.json").violations] == [("between", [0, 1])]


def test_a_flood_of_violations_gives_a_few_and_a_count(monkeypatch):
    rng = random.Random(0)
    code = Code(101, [rng.sample(range(101), 3) for _ in range(300)])
    exact = oocsat.verify(code)
    monkeypatch.setattr("oocsat._checks.definition.MAX_LISTED_PULSE_PAIRS", 900)
    capped = oocsat.verify(code)
    assert len(exact.violations) <= 30 < capped.violation_count < exact.violation_count
    assert (exact.all_counted, capped.all_counted) == (True, False)


@pytest.mark.parametrize("seed", range(20))
def test_unused_differences_equal_a_plain_count(seed):
    rng = random.Random(seed)
    n = rng.randint(6, 40)
    words = [rng.sample(range(n), rng.randint(1, 4)) for _ in range(3)]
    used = {(a - b) % n for word in words for a in word for b in word} - {0}
    assert oocsat.verify(Code(n, words)).unused_differences == n - 1 - len(used)
    assert oocsat.verify(Code(n, words), 1, 2).unused_differences is None


def test_a_short_orbit_counts_once_in_a_difference_family(tmp_path):
    (tmp_path / "f.txt").write_text("(15,3,1) difference family\n{0,1,4} {0,2,8} {0,5,10}")
    assert any("every difference occurs exactly once" in note for note in oocsat.verify(tmp_path / "f.txt").notes)


@pytest.mark.parametrize(
    "text",
    [
        "{0,1,3} mod 7\n{0,1,2} mod 11\n{0,1,3,9} mod 13",
        "(13,3,1)-OOC\n{0,1,4} {0,2,7}\n(13,3,1)-OOC\n{0,1,4} {0,1,7}\n(13,3,1)-OOC\n{0,1,4} {0,2,8}",
        "mod 13\n0 1 4\n0 2 7\n\n0 1 4\n0 1 7\n\n0 1 4\n0 2 8",
        "mod 13\n{0,1,4} {0,2,7}\n{0,1,4} {0,1,7}\n{0,1,4} {0,2,8}",
        "\n".join(json.dumps({"n": 7, "codewords": [[0, 1, x]]}) for x in (3, 2, 5)),
    ],
)
def test_each_fails_if_one_code_does(run, text, tmp_path):
    (tmp_path / "all.txt").write_text(text)
    done = run("verify", tmp_path / "all.txt", "--each", "--json")
    assert (done.status, [code["valid"] for code in done.json["codes"]]) == (1, [True, False, True])
    assert run("verify", tmp_path / "all.txt", "--each").out.startswith("not valid: 1 of 3 codes")


def test_functions_with_no_place_for_a_doubt_warn(tmp_path):
    (tmp_path / "c.txt").write_text("n = 37\n{0,2,6,11}\nand its multiples by 10")
    with pytest.warns(oocsat.InputWarning, match="c.txt: line 3"):
        assert len(oocsat.read(tmp_path / "c.txt", skip_unread=True)) == 1
