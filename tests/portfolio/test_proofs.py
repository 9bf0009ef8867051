"""A proof by search says what was searched, and a report says why each bound holds."""

import csv
import json

import pytest

import oocsat
from oocsat._domain.problem import pose
from oocsat._engines.board import Board
from oocsat._portfolio.checkpoint import merge, state_of


def test_the_record_is_the_same_however_the_work_is_shared():
    one, two = (oocsat.solve(61, 6, size=2, method="cover", workers=workers) for workers in (1, 2))
    assert one.status == "infeasible" and one.proof == two.proof == one.to_dict()["proof"]
    assert (one.proof["method"], one.proof["symmetries"][:2]) == ("cover", ["shifts", "mirror images"])
    assert one.proof["nodes"] > one.proof["branches"] > 1 and one.bound_hints is None


@pytest.mark.parametrize("method", ["dopr", "packing"])
def test_cpsat_records_its_search(method):
    result = oocsat.solve(25, 4, size=2, method=method)
    assert result.status == "infeasible" and result.proof["method"] == method


def test_a_formula_needs_no_search():
    assert oocsat.solve(13, 3).proof is None


def test_the_nodes_of_earlier_runs_count():
    first, resumed = Board(pose(61, 6)), Board(pose(61, 6))
    first.exhaust(2, 3, [0, 2], {0: 10, 2: 5}, ["shifts"])
    first.offer([(0, 1, 4, 10, 12, 17)], "local")
    assert first.branches_done() == (2, 3)
    merge(resumed, json.loads(json.dumps(state_of(first))))
    resumed.exhaust(2, 3, [1], {1: 7})
    assert resumed.bound.proof == {"method": "cover", "symmetries": ["shifts"], "branches": 3, "nodes": 22}


def test_nodes_that_an_early_checkpoint_did_not_keep_are_not_guessed():
    board = Board(pose(61, 6))
    merge(board, state_of(board) | {"branches": [[2, 2, [0]]]})
    board.exhaust(2, 2, [1], {1: 7})
    assert board.bound.proof["nodes"] is None


def test_a_report_gives_reasons_and_constructions(tmp_path):
    oocsat.batch([{"n": 13, "w": 3}, {"n": 25, "w": 4}], results := tmp_path / "results.jsonl", jobs=1)
    heading, first, _ = oocsat.report(results, format="csv").splitlines()
    assert heading.endswith("bound_reason,construction") and "Johnson" in first
    latex = oocsat.report(results, format="latex")
    assert r"$n$ & $w$ & $\lambda_a$" in latex and "Reason for the bound & Construction" in latex and r"\_" not in latex


def test_a_carried_column_keeps_its_name(tmp_path):
    oocsat.batch([{"n": 13, "w": 3, "construction": "Netto"}], results := tmp_path / "results.jsonl", jobs=1)
    (row,) = csv.DictReader(oocsat.report(results, format="csv").splitlines())
    assert row["construction"] == "Netto" != row["oocsat_construction"]
