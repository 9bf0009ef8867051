"""Break each part on purpose. The run must end in a CheckError, not in a wrong answer."""

import csv
import dataclasses
from pathlib import Path

import pytest

import oocsat
from oocsat import CheckError
from oocsat._bounds import formulas
from oocsat._bounds.bound import Bound
from oocsat._domain.problem import pose
from oocsat._engines import exhaustive
from oocsat._engines.board import Board
from oocsat._engines.bounding import quick_bounds
from oocsat._engines.cpsat import runner
from oocsat._portfolio import maximality
from oocsat._portfolio.cross_check import CrossChecker, _Allowance
from oocsat._portfolio.methods import ENGINES
from oocsat._portfolio.refereeing import referee_bound

pytestmark = pytest.mark.usefixtures("no_hurry")


@pytest.mark.parametrize("method", ["construct", "local", "orbits", "cover", "dopr", "packing", "greedy"])
def test_a_wrong_codeword_from_any_engine(monkeypatch, method):
    offer = Board.offer

    def spoilt(board, words, *rest):
        words = list(words)
        offer(board, [(0, 1, 2), *words[1:]] if words else [], *rest)

    monkeypatch.setattr(Board, "offer", spoilt)
    with pytest.raises(CheckError):
        oocsat.solve(19, 3, method=method)


def test_a_false_refutation_by_exhaustive_search(monkeypatch):
    monkeypatch.setattr(exhaustive, "_least_of_multiples", lambda words, _: words[:0])  # an unsound symmetry break
    with pytest.raises(CheckError, match="the referee found"):
        oocsat.solve(19, 3, method="cover")


@pytest.mark.parametrize("method", ["dopr", "packing"])
def test_a_false_refutation_by_cp_sat(monkeypatch, method):
    monkeypatch.setattr(runner, "run", lambda *_, **__: runner.Outcome(None, True, 0, 1))
    with pytest.raises(CheckError, match="the referee found"):
        oocsat.solve(19, 3, method=method)


@pytest.mark.parametrize("options", [{}, {"size": 2}, {"method": "local"}])
def test_a_bound_that_is_too_low(monkeypatch, options):
    monkeypatch.setattr("oocsat._bounds.formulas.formula_bounds", lambda _: [Bound("broken", 1, "a broken bound")])
    with pytest.raises(CheckError, match="a broken bound"):
        oocsat.solve(19, 3, **options)


def test_a_false_proof_of_maximality(monkeypatch):
    def nothing_fits(*_):
        yield 1
        return []

    monkeypatch.setattr(maximality, "first_addable", nothing_fits)
    with pytest.raises(CheckError, match="proved maximal"):
        oocsat.solve(61, 3, size=1)


def test_a_larger_greedy_code_becomes_the_answer(monkeypatch):
    monkeypatch.setattr(maximality.Maximality, "settle", lambda *_: None)
    monkeypatch.setitem(ENGINES, "auto", ())
    result = oocsat.solve(61, 4, cross_check="full")
    assert (result.method, result.size) == ("greedy", result.cross_check.greedy_size)
    assert result.size > 0


def test_a_refutation_needs_every_branch():
    board = Board(pose(25, 4))
    board.exhaust(2, 3, [0, 2, 2, 7])
    board.exhaust(2, 4, [1])  # from a search that was cut another way
    assert board.bound.level == 2
    board.exhaust(2, 3, [1])
    assert board.bound.level == 1


def test_an_invalid_model_is_a_fault_and_not_unknown():
    mine = oocsat.model(13, 3, size=1)
    mine.model.new_int_var(1, 0, "empty")
    with pytest.raises(CheckError):
        runner.run(mine.model, lambda: False)
    with pytest.raises(oocsat.InputError):
        mine.solve()


def test_the_command_exits_with_70_and_the_evidence(monkeypatch, run):
    monkeypatch.setattr("oocsat._checks.edop.max_cross", lambda *_, **__: 2)
    done = run("solve", 13, 3)
    assert (done.status, done.out) == (70, "")
    assert "[0, 1, 4]" in done.err


def test_results_are_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        oocsat.solve(13, 3).status = "feasible"


def test_a_formula_that_is_one_too_low_is_caught_on_the_whole_grid(monkeypatch):
    johnson = formulas.johnson
    monkeypatch.setattr(formulas, "johnson", lambda *args: johnson(*args) - 1)
    with (Path(__file__).parents[2] / "benchmarks" / "grid.csv").open() as file:
        grid = [(int(row["n"]), int(row["w"])) for row in csv.DictReader(file)]
    for n, w in grid:
        with pytest.raises(CheckError, match="the referee does not get"):
            referee_bound(Board(pose(n, w)), lambda: False)
    with pytest.raises(CheckError, match="referee"):
        oocsat.solve(151, 6)


def test_a_quotient_that_is_too_low(monkeypatch):
    def one_less(problem, reduced, known):
        yield 1
        return known - 1

    monkeypatch.setattr("oocsat._engines.bounding.most_reachable", one_less)
    monkeypatch.setitem(ENGINES, "auto", (quick_bounds,))
    with pytest.raises(CheckError, match="the referee does not get"):
        oocsat.solve(142, 6)


@pytest.mark.parametrize("args", [(63, 6), (48, 7), (91, 7)])
def test_a_false_refutation_that_greedy_cannot_see(args, monkeypatch):
    monkeypatch.setattr(exhaustive, "_least_of_multiples", lambda words, _: words[:0])
    monkeypatch.setattr(maximality.Maximality, "settle", lambda *_: None)
    with pytest.raises(CheckError, match="the referee found"):
        oocsat.solve(*args, method="cover", size=1 if args == (48, 7) else 2, cross_check="full")


def test_cp_sat_alone_catches_a_false_refutation(monkeypatch):
    monkeypatch.setattr(exhaustive, "_least_of_multiples", lambda words, _: words[:0])
    for check in ("compare", "challenge_maximality"):
        monkeypatch.setattr(CrossChecker, check, lambda *_, **__: None)
    with pytest.raises(CheckError, match="CP-SAT found"):
        oocsat.solve(37, 4, method="cover", cross_check="full")


def test_a_full_check_says_what_each_part_found():
    check = oocsat.solve(25, 4, cross_check="full").cross_check
    assert (check.bound_confirmed, check.cpsat_accepts, check.cpsat_refuted) == (True, True, True)
    assert oocsat.solve(25, 4).cross_check.cpsat_accepts is None


def test_a_greedy_method_that_is_given_no_work_gives_no_opinion(run, monkeypatch):
    monkeypatch.setattr("oocsat._portfolio.cross_check._QUICK", _Allowance(seconds=0.15, work=0))
    assert "gave no opinion" in run("solve", 4095, 16).out


def test_an_unconfirmed_bound_names_the_command(run, monkeypatch):
    monkeypatch.setattr("oocsat._portfolio.cross_check._REFEREES_PART", 0)
    assert "verify FILE.json --check-bound" in run("solve", 25, 4).out
    assert oocsat.solve(25, 4).cross_check.bound_confirmed is None


def test_proofs_of_cp_sat_avoid_its_reported_faults(monkeypatch):
    seen, solve = [], runner.cp_model.CpSolver.solve

    def spy(solver, *args):
        seen.append((solver.parameters.presolve_inclusion_work_limit, solver.parameters.num_workers))
        return solve(solver, *args)

    monkeypatch.setattr(runner.cp_model.CpSolver, "solve", spy)
    for presolve in (True, False):
        runner.run(oocsat.model(7, 3, size=1).model, lambda: False, workers=12, cp_model_presolve=presolve)
    assert seen == [(0, 12), (0, 8)]


def test_the_greedy_method_takes_its_share_during_a_long_search(monkeypatch):
    board = Board(pose(1000, 8))
    checker = CrossChecker(board, [])
    checker.keep_pace()
    assert checker._spent == 0
    monkeypatch.setattr(type(board.clock), "seconds", 1e9)
    while not checker.outcome.greedy_finished:
        checker.keep_pace()
    assert (checker.outcome.greedy_finished, checker.outcome.greedy_size) == (True, 10)
