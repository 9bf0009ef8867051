"""`report --grid`."""

import json

import pytest

import oocsat


def results(path, cases):
    common = {"schema": 1, "lambda_a": 1, "lambda_c": 1, "status": "feasible", "seconds": 0, "cross_check": {}}
    path.write_text("".join(json.dumps({**common, "case": str(i), **case}) + "\n" for i, case in enumerate(cases)))
    return path


@pytest.fixture
def path(tmp_path):
    cases = [
        {"n": 13, "w": 3, "size": 2, "upper_bound": 2},
        {"n": 13, "w": 3, "size": 1, "upper_bound": 2, "requested_size": 1},
        {"n": 127, "w": 7, "size": 2, "upper_bound": 3},
        {"n": 127, "w": 3, "error": "lost"},
        {"n": 13, "w": 3, "size": 1, "upper_bound": 1, "constraints": {"min_gap": 2}},
    ]
    return results(tmp_path / "r.jsonl", cases)


def test_every_format(path, run):
    assert run("report", path, "--grid", "--format", "csv").out.splitlines() == [
        'n,w = 3,"w = 3, min gap 2",w = 7',
        "13,2*,1*,",
        "127,error,,2 (3)",
    ]
    assert "| 13 | **2** | **1** |  |" in oocsat.report(path, format="markdown", grid=True)
    assert r"13 & \textbf{2} & \textbf{1} &  \\" in oocsat.report(path, format="latex", grid=True)
    assert "2 (3)" in oocsat.report(path, grid=True)
    cells = run("report", path, "--grid", "--json").json["cells"]
    assert cells[1] == [None, None, {"size": 2, "upper_bound": 3, "optimal": False}]


def test_long_latex_is_cut_to_fit_a_page_and_loses_no_cell(tmp_path):
    cases = [{"n": n, "w": w, "size": 1000 * n + w, "upper_bound": 1000 * n + w} for n in range(1, 132) for w in (3, 4)]
    text = oocsat.report(results(tmp_path / "r.jsonl", cases), format="latex", grid=True)
    assert all(text.count(f"{n} & \\textbf{{{1000 * n + 3}}} & \\textbf{{{1000 * n + 4}}}") == 1 for n in range(1, 132))
    assert [table.count("\\\\\n") for table in text.split("begin")[1:]] == [41, 5]
