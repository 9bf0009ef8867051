"""Many codes at once, and codes that a program holds."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

import oocsat
from oocsat import Code, InputError
from oocsat._portfolio import solving

RUNS = Path(__file__).parents[1] / "data" / "published" / "run_column.csv"
GOOD, BAD = [[0, 1, 4], [0, 2, 7]], [[0, 1, 4], [0, 1, 5]]


def test_rows_and_summary(run, tmp_path):
    done = run("audit", RUNS, "--each", "-o", tmp_path / "rows.csv")
    assert done.status == 1
    assert done.out.splitlines()[-1].split()[-7:] == ["3", "2", "1", "1", "3", "3", "0.50"]
    rows = list(csv.DictReader((tmp_path / "rows.csv").read_text().splitlines()))
    figures = [[row[key] for key in ("label", "line", "valid", "size", "maximal", "best_size", "gap")] for row in rows]
    assert figures == [
        ["1", "2", "True", "2", "False", "3", "1"],
        ["2", "4", "True", "3", "True", "3", "0"],
        ["3", "7", "False", "2", "", "3", ""],
    ]
    run("audit", RUNS, "--each", "-o", tmp_path / "rows.json")
    saved = json.loads((tmp_path / "rows.json").read_text())
    assert [(code["source"], code["label"], code["gap"]) for code in saved["codes"][:2]] == [
        (str(RUNS), "1", 1),
        (str(RUNS), "2", 0),
    ]


def test_each_set_of_parameters_is_solved_once(monkeypatch):
    solved, solve = [], solving.solve_problem
    monkeypatch.setattr(solving, "solve_problem", lambda p, *a, **k: solved.append(p.n) or solve(p, *a, **k))
    codes = [Code(n, [[0, 1, 3 + i]]) for i in range(3) for n in (13, 19)]
    report = oocsat.audit(codes)
    assert solved == [13, 19]
    for together, code in zip(report.codes, codes, strict=True):
        alone = oocsat.audit(code)
        assert (together.n, together.maximal, together.gap) == (alone.n, alone.maximal, alone.gap)


def test_a_size_that_is_not_proved_is_not_optimal():
    code = oocsat.solve(300, 7, time_limit=0).code
    report = oocsat.audit([code], time_limit=0)
    assert report.codes[0].size < report.codes[0].upper_bound
    assert report.summary[0]["optimal"] == 0 and not report.to_records()[0]["optimal"]


@pytest.mark.parametrize("command", ["verify", "audit"])
def test_a_file_that_cannot_be_read_fails_alone(run, tmp_path, command):
    (tmp_path / "a.txt").write_text("{0,1,4} {0,2,7} mod 13")
    done = run(command, tmp_path / "gone.txt", tmp_path / "a.txt", "--json")
    assert done.status == 2
    gone, good = done.json["codes"]
    assert not gone["valid"] and gone["error"].count("gone.txt") == 1 and good["valid"] and good["error"] is None
    assert "gone.txt" in run(command, tmp_path / "gone.txt", tmp_path / "a.txt").out


def test_the_rows_replace_no_input_and_hold_no_formula(run, tmp_path):
    (tmp_path / "a.csv").write_text("run,n,p1,p2,p3\n=1+1,13,0,1,4\n@b,13,0,2,7")
    assert run("audit", RUNS, tmp_path / "a.csv", "-o", tmp_path / "a.csv").status == 2
    assert "CSV or JSON" in run("audit", RUNS, "--each", "-o", tmp_path / "a.npy").err
    assert ",'=1+1," in run("audit", tmp_path / "a.csv", "--each", "--format", "csv").out


def test_progress_counts_and_ctrl_c_keeps_every_row():
    seen = []

    def progress(now):
        seen.append((now.done, now.total))
        if seen.count((1, 3)) == 2:
            raise KeyboardInterrupt

    with pytest.raises(oocsat.Interrupted) as stop:
        oocsat.audit(RUNS, each=True, progress=progress)
    assert [code.valid for code in stop.value.result.codes] == [True, True, False]


def test_a_batch_is_a_catalogue_and_gives_records(run, tmp_path):
    path = tmp_path / "r.jsonl"
    summary = oocsat.batch([{"n": range(13, 16), "w": 3, "note": "x"}, {"n": (13,), "w": range(4, 6)}], path, jobs=1)
    figures = [(row["n"], row["w"], row["size"], row["note"]) for row in summary.to_records()]
    assert figures == [(13, 3, 2, "x"), (14, 3, 1, "x"), (15, 3, 2, "x"), (13, 4, 1, None), (13, 5, 0, None)]
    assert oocsat.read_results(path) == summary.to_records()
    done = run("verify", path, "--check-bound", "--json")
    assert (done.status, [code["bound_confirmed"] for code in done.json["codes"]]) == (0, [True] * 5)


@pytest.mark.parametrize("kind", [list, tuple, np.array, lambda rows: np.array(rows, float)])
def test_lists_and_arrays(kind):
    assert oocsat.verify(kind(GOOD), n=13) and not oocsat.verify(kind(BAD), n=13)
    bits = kind(Code(13, GOOD).to_numpy().tolist())
    assert Code.from_numpy(bits) == Code(13, GOOD) == Code.from_numpy(kind(GOOD), 13)
    assert oocsat.audit(bits).maximal and oocsat.ber(bits).ber == oocsat.ber(Code(13, GOOD)).ber
    assert oocsat.verify(np.array(bits).T, columns=True).codewords == GOOD
    assert [bool(code) for code in oocsat.verify(kind([GOOD, BAD]), n=13, each=True).codes] == [True, False]


def test_results_slices_and_codewords():
    result = oocsat.solve(25, 3, size=2)
    assert oocsat.solve(25, 3, keep=result).codewords[:2] == result.codewords
    assert oocsat.solve(25, 3, keep=result.code.to_numpy()).codewords[:2] == result.codewords
    code = Code(13, [*GOOD, [0, 1, 5]])
    assert code[:2] == Code(13, GOOD) and code[-1].positions == (0, 1, 5)
    assert oocsat.verify(code[:2]) and oocsat.verify(code[0]) and not oocsat.verify(list(code))
    assert oocsat.verify(result.to_dict()) and not oocsat.verify([result, code])
    assert oocsat.verify([0, 1, 4, 6], rulers=True).scope == 6


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: oocsat.verify(GOOD), "give n"),
        (lambda: oocsat.verify([[0, 1]]), "bits or positions"),
        (lambda: Code.from_numpy(np.array([[0, 1], [1, 0]]), 2), "bits or positions"),
        (lambda: oocsat.verify(Code(13, GOOD).to_numpy().T), "transpose"),
        (lambda: oocsat.verify([[0, 1.5, 4]], n=13), "position must be a whole number, got 1.5"),
        (lambda: oocsat.verify([GOOD, BAD], n=13), "each=True"),
        (lambda: oocsat.verify(7), "source must be .* got 7"),
        (lambda: oocsat.ber(None), "source must be .* got None"),
        (lambda: oocsat.solve(13, 3, keep=7), "keep must be .* got 7"),
        (lambda: oocsat.batch({"n": 13, "w": 3}, "unused.jsonl"), "cases must be .* got {"),
        (lambda: Code.from_numpy("1101"), "array must be .* got '1101'"),
    ],
)
def test_wrong_types_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
