"""A file or a verdict says no more than is so."""

import json

import openpyxl
import pytest

import oocsat
from oocsat import Code
from oocsat._checks import referee


def test_a_bound_under_a_users_own_constraint_says_so(tmp_path, run):
    mine = oocsat.model(13, 3, size=2)
    for gaps in mine.gaps:
        mine.model.add(gaps[0] == 1)
    result = mine.solve()
    assert (result.status, result.upper_bound, result.constraints["own"]) == ("infeasible", 1, True)
    oocsat.write(result, path := tmp_path / "f.json")
    report = oocsat.verify(path, check_bound=True)
    assert (report.valid, report.bound_confirmed) == (True, None) and "own constraints" in report.bound_check
    assert referee.main(str(path)) == 3
    assert run("audit", path, "--json").json["best_size"] == 2


def test_a_model_that_is_left_alone_proves_the_plain_bound():
    result = oocsat.model(14, 3, size=2).solve()
    assert (result.status, result.constraints) == ("infeasible", None) and "your" not in result.bound_reason
    assert oocsat.verify(result, check_bound=True).bound_confirmed


def test_a_code_that_is_too_large_to_audit_is_still_valid(tmp_path, run):
    (tmp_path / "f").write_text("{0,1,3} mod 7\n{0,1,3} mod 300000")
    done = run("audit", tmp_path / "f", "--each", "--json")
    assert (done.status, done.json["valid"]) == (2, True)
    assert [(code["valid"], code["best_size"]) for code in done.json["codes"]] == [(True, 1), (True, None)]
    text = run("audit", tmp_path / "f", "--each").out
    assert text.startswith("valid: 2 codes") and "2: Not audited: the length n must be at most" in text


def test_a_code_that_is_larger_than_any_search_is_not_audited(monkeypatch):
    monkeypatch.setattr("oocsat._commands.audit.inquiry.largest_checkable", lambda _: 1)
    (code,) = oocsat.audit([Code(13, [[0, 1, 4], [0, 2, 7]])]).codes
    assert (code.valid, code.gap) == (True, None) and "stops at 1 codewords" in code.notes[-1]


def test_an_infeasible_design_is_no_code(tmp_path, run):
    assert run("design", "--users", 3, "--ber", 1e-9, "--snr", 3, "-o", tmp_path / "f.json").status == 1
    done = run("verify", tmp_path / "f.json")
    assert (done.status, done.out) == (2, "") and "'infeasible', and holds no code" in done.err
    assert "the bound is confirmed" in run("verify", tmp_path / "f.json", "--check-bound").out


@pytest.mark.parametrize("flags", [[], ["--each"], ["--lambda", 2]])
def test_an_empty_code_has_no_weight_to_print(tmp_path, run, flags):
    oocsat.write(oocsat.solve(61, 6, size=2), tmp_path / "f.json")
    out = run("verify", tmp_path / "f.json", *flags).out
    assert "{}" not in out and "holds no codewords" in out and "infeasible" in out


def test_a_curve_is_saved_in_the_format_of_its_name(tmp_path):
    oocsat.write(Code(13, [[0, 1, 4], [0, 2, 7]]), source := tmp_path / "f.json")
    for kind in ("xlsx", "json", "tsv"):
        rates = oocsat.ber(source, snr=[10, 20], curve=tmp_path / f"rates.{kind}")
    heading, *rows = openpyxl.load_workbook(tmp_path / "rates.xlsx").active.values
    assert [row[heading.index("ber")] for row in rows] == pytest.approx([point["ber"] for point in rates.curve])
    assert json.loads((tmp_path / "rates.json").read_text())[1]["ber"] == rates.ber
    assert (tmp_path / "rates.tsv").read_text().split("\t")[:2] == ["source", "snr_db"]
    with pytest.raises(oocsat.InputError, match="cannot write a table as .ods"):
        oocsat.ber(source, curve=tmp_path / "rates.ods")


def test_a_name_in_a_workbook_is_no_formula(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    oocsat.write(Code(7, [[0, 1, 3]]), "=1+1.json")
    oocsat.ber("=1+1.json", curve="rates.xlsx")
    assert openpyxl.load_workbook("rates.xlsx").active["A2"].data_type == "s"


@pytest.mark.parametrize("lambda_c", [1, 2, 3])
@pytest.mark.parametrize("one_per_chip", [False, True])
def test_more_pulses_than_wavelengths_fit_no_length(lambda_c, one_per_chip):
    found = oocsat.shortest(3, 3, 0, lambda_c, wavelengths=2, one_per_chip=one_per_chip, time_limit=5)
    assert (found.status, found.open_lengths, found.n) == ("infeasible", [], 2)
    assert oocsat.verify(found, check_bound=True).bound_confirmed
