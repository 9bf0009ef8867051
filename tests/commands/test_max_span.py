"""A limit on span, in every command that takes constraints. The engines meet it in their brute-force tests."""

import json
import random

import brute
import pytest

import oocsat
from oocsat._checks.validity import checked_code
from oocsat._domain.problem import pose
from oocsat._domain.steps import finish
from oocsat._engines.board import Board, Worker
from oocsat._engines.constructions.rulers import constructed_within_span


@pytest.mark.parametrize(
    ("case", "span", "method"),
    [
        ((200, 4), 120, "auto"),
        ((200, 4), 80, "local"),
        ((121, 5), 70, "auto"),
        ((64, 3, 2, 1), 30, "local"),
        ((50, 4, 2, 2), 26, "orbits"),
        ((300, 6, 2, 2), 160, "local"),
        ((3000, 25, 6, 6), 700, "local"),
        ((61, 4), 33, "greedy"),
        ((31, 4, 2, 2), 17, "greedy-whole"),
        ((121, 3), 70, "construct"),
        ((400, [3, 4]), 150, "auto"),
    ],
)
def test_every_search_keeps_the_span(case, span, method):
    result = oocsat.solve(*case, max_span=span, method=method, time_limit=0.6)
    assert result.size > 0
    assert all(word[0] == 0 and word[-1] <= span for word in result.codewords)
    assert oocsat.verify(result).valid


def test_the_span_is_stated_stored_and_checked(run, tmp_path):
    path = tmp_path / "code.json"
    assert "Given:    no span above 9" in run("solve", 31, 3, "--max-span", 9, "-o", path).out
    stored = json.loads(path.read_text())
    assert (stored["size"], stored["constraints"]["max_span"]) == (brute.optimum(31, 3, max_span=9), 9)
    assert run("verify", path, "--check-bound").status == 0
    assert run("audit", path, "--json").json["best_size"] == stored["size"]
    for false_span, complaint in [(5, "breaks the constraints"), (12, "bound is false")]:
        stored["constraints"]["max_span"] = false_span
        path.write_text(json.dumps(stored))
        assert complaint in run("verify", path, "--check-bound").out


def test_short_differences_do_not_make_a_short_span():
    with pytest.raises(oocsat.InputError, match="span of 13, above 8"):
        oocsat.solve(21, 3, keep=[[0, 6, 13]], max_span=8)
    assert oocsat.solve(21, 3, keep=[[0, 1, 18]], max_span=8).codewords[0] == (0, 1, 18)


def test_a_span_that_rules_nothing_out_costs_nothing():
    result = oocsat.solve(337, 7, max_span=336, time_limit=20)
    assert (result.status, result.size, result.constraints["max_span"]) == ("optimal", 8, 336)


def test_bound_export_and_model():
    assert oocsat.bound(1000, 3, max_span=30).upper_bound == 9  # ten would be perfect, against parity
    assert oocsat.bound(1000, 4, 2, 2, max_span=10).bounds["counting"] == 45 // 4
    listed = oocsat.export(19, 3, max_span=10, format="graph").candidates.codewords
    assert sorted(brute.necklace(word, 19) for word in listed) == brute.codewords(19, 3, max_span=10)
    assert oocsat.model(19, 3, size=3, max_span=9).solve().status == "infeasible"
    assert max(map(max, oocsat.model(25, 3, size=3, max_span=10).solve().codewords)) == 10


def test_shortest_ends_where_the_length_stops_mattering(run):
    least = next(n for n in range(19, 30) if brute.optimum(n, 3, max_span=10) >= 3)
    found = oocsat.shortest(3, 3, max_span=10)
    assert (found.n, found.least_proved) == (least, True)
    for size in (3, 300):
        refused = run("shortest", 3, "--size", size, "--max-span", 9)
        assert (refused.status, refused.out[:19]) == (1, "no length is enough")


def test_a_span_makes_another_case_and_another_checkpoint(tmp_path):
    cases = [{"n": 31, "w": 3}, {"n": 31, "w": 3, "max_span": 9}, {"n": 31, "w": 3, "max_span": 30}]
    oocsat.batch(cases, tmp_path / "results.jsonl", jobs=1)
    lines = [json.loads(line) for line in (tmp_path / "results.jsonl").read_text().splitlines()]
    assert [line["size"] for line in lines] == [5, 2, 5]
    assert lines[0]["case"] == "31/3/1/1" and len({line["case"] for line in lines}) == 3
    oocsat.solve(31, 3, max_span=9, checkpoint=tmp_path / "run.json")
    with pytest.raises(oocsat.InputError, match="another problem"):
        oocsat.solve(31, 3, checkpoint=tmp_path / "run.json")


def test_nonsense_is_refused(run):
    refused = run("solve", 31, 3, "--max-span", 0)
    assert (refused.status, refused.err) == (2, "Error: max_span must be at least 1, got 0\n")


@pytest.mark.parametrize(
    ("n", "w", "span", "size"), [(5000, 30, 2000, 2), (200_000, 300, 90_000, 1), (5000, 30, 3000, 2)]
)
def test_a_span_gets_the_rulers_that_can_be_constructed(n, w, span, size):
    board = Board(pose(n, w, max_span=span))
    finish(constructed_within_span(Worker(board, random.Random(0))))
    assert len(checked_code(board.problem, board.incumbent.words, "the test")) >= size


def test_constructed_rulers_serve_a_higher_limit_too():
    result = oocsat.solve(60_000, 40, lambda_a=2, max_span=20_000, size=13, workers=1)
    assert result.size == 13
