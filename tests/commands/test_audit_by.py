"""Heuristics compared by name, beside the paper's whole method."""

import csv
import json
import random

import pandas as pd
import pytest

import oocsat
from oocsat._checks.validity import check_additions
from oocsat._domain.problem import pose

RUNS = """algorithm,seed,n,w,seconds,note,codewords
tabu,0,25,3,1.0,=1+1,"[[0,1,3],[0,4,11],[0,5,13],[0,6,15]]"
tabu,1,25,3,3.0,,"[[0,1,3],[0,4,9]]"
tabu,2,25,3,5.0,crashed,
a_b & $c,0,25,3,0.5,,[]
a_b & $c,1,25,3,1.5,,"[[0,1,3],[0,1,5]]"
a_b & $c,2,25,3,1.0,,"[[0,1,3],[0,4,9,15]]"
tabu,0,13,3,2.0,,"[[0,1,3]]"
"""


@pytest.fixture
def runs(tmp_path):
    (path := tmp_path / "runs.csv").write_text(RUNS)
    return path


def test_each_group_has_its_figures_and_failures_count(runs):
    report = oocsat.audit(runs, each=True, by="algorithm")
    keys = [
        "name",
        "n",
        "runs",
        "valid",
        "maximal",
        "optimal",
        "max_size",
        "mean_size",
        "std_size",
        "mean_gap",
        "greedy_size",
        "best_size",
        "means",
    ]
    assert [[group[key] for key in keys] for group in report.groups] == [
        ["tabu", 25, 3, 2, 1, 1, 4, 3, pytest.approx(2**0.5), 1, 4, 4, {"seconds": pytest.approx(3)}],
        ["a_b & $c", 25, 3, 1, 0, 0, 0, 0, None, 4, 4, 4, {"seconds": pytest.approx(1)}],
        ["tabu", 13, 1, 1, 1, 0, 1, 1, None, 1, 2, 2, {"seconds": 2}],
    ]
    assert [(row["n"], row["codes"], row["valid"]) for row in report.summary] == [(25, 6, 3), (13, 1, 1)]


def test_the_container_changes_no_figure(runs, tmp_path):
    frame = pd.read_csv(runs)
    frame["codewords"] = [json.loads(cell) if isinstance(cell, str) else None for cell in frame["codewords"]]
    frame.to_json(tmp_path / "runs.json", orient="records")
    frame.to_json(tmp_path / "runs.jsonl", orient="records", lines=True)
    frame.to_excel(tmp_path / "runs.xlsx")
    expected = oocsat.audit(runs, by="algorithm").groups
    for source in (frame, *(tmp_path / f"runs.{kind}" for kind in ("json", "jsonl", "xlsx"))):
        assert oocsat.audit(source, each=True, by="Algorithm").groups == expected


def test_the_figures_are_those_of_pandas():
    rng, best = random.Random(1), oocsat.solve(61, 4).codewords
    rows = [(rng.choice("abc"), i, 61, rng.random(), rng.sample(best, rng.randint(1, 5))) for i in range(60)]
    frame = pd.DataFrame(rows, columns=["team", "seed", "n", "cost", "codeword"])
    figures = frame.assign(size=frame["codeword"].map(len)).groupby("team")
    for group in oocsat.audit(frame.explode("codeword"), by="team").groups:
        own = figures.get_group(group["name"])
        found = group["runs"], group["mean_size"], group["std_size"], group["means"]["cost"]
        assert found == pytest.approx((len(own), own["size"].mean(), own["size"].std(), own["cost"].mean()))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("t.csv", "a_b & $c,1,25,3,"),
        ("t.md", r"| (25, 3, 1, 1) | a_b \& \$c | 3 | 1 |"),
        ("t.tex", r"a\_b \& \$c & 3 & 1"),
    ],
)
def test_the_table_is_saved_and_drawn(run, runs, tmp_path, name, expected):
    done = run("audit", runs, "--each", "--by", "algorithm", "-o", tmp_path / name, "--plot", tmp_path / "gaps.png")
    assert "run 3 [tabu 2]" in done.out and "mean seconds" in done.out
    assert expected in (tmp_path / name).read_text()
    assert (tmp_path / "gaps.png").read_bytes().startswith(b"\x89PNG")
    assert "holds no code" in run("verify", tmp_path / name).err


def test_the_picture_has_a_bar_for_each_group(runs):
    (axes,) = oocsat.audit(runs, by="algorithm").plot().axes
    assert [bar.get_height() for bar in axes.patches] == [1, 1, 4]


def test_without_by_each_run_keeps_the_users_columns_as_text(run, runs, tmp_path):
    run("audit", runs, "--each", "-o", tmp_path / "rows.csv")
    rows = list(csv.DictReader((tmp_path / "rows.csv").read_text().splitlines()))
    assert [(row["seed"], row["seconds"], row["note"]) for row in rows[:3:2]] == [
        ("0", "1.0", "'=1+1"),
        ("2", "5.0", "crashed"),
    ]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [("--by solver", "'algorithm', 'seed'"), ("--each --plot g.png", "Give --by"), ("--by seed --plot g.gif", ".png")],
)
def test_what_cannot_work_is_refused(run, runs, flags, cause):
    done = run("audit", runs, *flags.split())
    assert (done.status, done.out, cause in done.err) == (2, "", True)


def test_a_false_claim_in_a_column_fails_its_run():
    frame = pd.DataFrame({"n": 13, "status": ["OPTIMAL", "ok", "ok"], "size": [1, 1, 2], "code": [[[0, 1, 4]]] * 3})
    assert [code.valid for code in oocsat.audit(frame.assign(w=3), each=True).codes] == [False, True, False]


@pytest.mark.parametrize("word", [(0, 1, 5), (0, 2, 4), (1, 2, 5), (0, 2)])
def test_a_false_addition_is_caught(word):
    check_additions(pose(13, 3), [(0, 1, 4)], [(0, 2, 7)], "a test")
    with pytest.raises(oocsat.CheckError):
        check_additions(pose(13, 3), [(0, 1, 4)], [word], "a test")


@pytest.mark.parametrize(("n", "w", "size"), [(25, 3, 4), (61, 3, 10), (41, 4, 3), (31, 5, 1)])
def test_the_greedy_method_makes_every_start(run, n, w, size):
    result = oocsat.solve(n, w, method="greedy")
    assert (result.size, result.cross_check.greedy_size, result.cross_check.greedy_finished) == (size, size, True)
    assert "from one start" in run("solve", n, w).out


def test_a_greedy_run_that_the_clock_cuts_short_says_so(run):
    assert "was cut short at" in run("solve", 301, 5, "--method", "greedy-whole", "--time-limit", 0.3).out
    (group,) = oocsat.audit(
        pd.DataFrame({"run": [1], "n": 997, "code": [[0, 1, 3, 7, 12]]}), by="run", time_limit=0.2
    ).groups
    assert group["greedy_finished"] is False
