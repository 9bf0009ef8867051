"""The referee against brute force, against the solver's bounds, and as a file by itself."""

import json
import random
import shutil
import subprocess
import sys
from pathlib import Path

import brute
import pytest
from small_cases import SEEDS, case

import oocsat
from oocsat._bounds.formulas import formula_bounds
from oocsat._checks import referee
from oocsat._domain.problem import pose

STORED = Path(__file__).parents[1] / "data" / "stored" / "1"


def no_limit():
    pass


def claim_for(problem, level, hints=None):
    per_weight = [dict(zip(problem.weights, values, strict=True)) for values in (problem.lambda_a, problem.ratio)]
    rules = problem.keep, problem.min_gap, problem.forbid_differences, hints or {}, problem.max_span
    return referee.Claim(problem.n, per_weight[0], problem.lambda_c, problem.size_at(level), per_weight[1], *rules)


@pytest.mark.parametrize("seed", SEEDS)
def test_it_confirms_the_optimum_and_refutes_one_less(seed):
    *_, problem, _, level = case(seed)
    assert referee.judge_by_search(claim_for(problem, level), no_limit).confirmed
    if level and problem.size_at(level - 1) < problem.size_at(level):
        rng = random.Random(seed)
        prices = [[rng.sample(range(problem.n), min(2, problem.n)), rng.randint(0, 9)] for _ in range(9)]
        verdict = referee.judge_bound(claim_for(problem, level - 1, {"modulus": 2, "prices": prices}), no_limit)
        assert (verdict.confirmed, len(verdict.larger_code)) == (False, problem.size_at(level))
        assert brute.is_code(verdict.larger_code, problem.n, max(problem.lambda_a), problem.lambda_c)


@pytest.mark.parametrize("seed", range(300))
def test_it_gets_every_formula_of_the_solver_and_no_less(seed):
    rng = random.Random(seed)
    weights = rng.sample(range(1, rng.choice([6, 9, 30])), rng.choice([1, 1, 2]))
    n, keep = rng.randint(max(8, *weights), rng.choice([40, 600])), [[0, 1, 3]][: seed % 2]
    limits = [rng.choice([1, 1, 2, 2, 3, w]) for w in weights], rng.choice([1, 1, 1, 2, 3, 5])
    problem = pose(n, weights, *limits, keep=keep, forbid_differences=[4][: seed % 3])
    level = min(bound.level for bound in formula_bounds(problem))
    assert referee.by_formula(claim_for(problem, level))
    if level > 0 and not problem.mixed:
        assert not referee.by_formula(claim_for(problem, level - 1))


@pytest.mark.parametrize("seed", range(60))
def test_its_check_of_a_code_equals_brute_force(seed, monkeypatch):
    rng = random.Random(seed)
    n, lambda_a, lambda_c = rng.randint(9, 40), rng.randint(1, 3), rng.randint(1, 3)
    code = [sorted(rng.sample(range(n), rng.randint(1, 4))) for _ in range(3)]
    claim = referee.Claim(n, dict.fromkeys(range(1, 5), lambda_a), lambda_c, 9, dict.fromkeys(range(1, 5), 1))
    monkeypatch.setattr(referee, "MOST_CELLS", seed % 2 * 10**6)  # with none, it compares pair by pair
    assert (referee.fault_in_code(claim, code, no_limit) is None) == brute.is_code(code, n, lambda_a, lambda_c)


@pytest.mark.parametrize(
    ("args", "how"),
    [((1004, 3), "residues"), ((92, 6), "residues"), ((24, 4, 2, 2), "residues"), ((42, 4, 3, 1), ""), ((44, 7), "")],
)
def test_every_result_carries_what_the_referee_needs(args, how):
    verdict = referee.judge(json.loads(json.dumps(oocsat.solve(*args, time_limit=2).to_dict())), no_limit)
    assert verdict.confirmed and how in verdict.reason


def test_prices_prove_a_bound_and_wrong_ones_prove_nothing():
    from oocsat._domain.steps import finish
    from oocsat._engines.cpsat.duals import best_linear_bound
    from oocsat._space.instance import full_instance

    for problem in (pose(48, 3, 3, 1), pose(18, 4, 3, 2), pose(30, [3, 4], 2, 1, keep=[[0, 1, 2]])):
        bound = finish(best_linear_bound(problem, finish(full_instance(problem))))
        prices = bound.hints["prices"]
        assert referee.by_prices(claim_for(problem, bound.level), prices, no_limit)
        assert not referee.by_prices(claim_for(problem, bound.level - 1), prices, no_limit)
        assert not referee.by_prices(claim_for(problem, 0), [*prices, [prices[0][0], -(10**12)]], no_limit)


@pytest.fixture
def alone(tmp_path):
    """The referee in a folder of its own, where oocsat cannot be imported."""
    shutil.copy(referee.__file__, tmp_path)
    (tmp_path / "oocsat.py").write_text("raise ImportError")

    def alone(result, *more):
        (tmp_path / "r.json").write_text(result if isinstance(result, str) else json.dumps(result))
        command = [sys.executable, "referee.py", "r.json", *more]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert "Traceback" not in done.stderr
        return done.returncode, done.stdout

    return alone


@pytest.mark.parametrize("name", ["result.json", "mixed.json", "shortest.json", "family.json"])
def test_results_of_the_first_release(name, alone):
    assert alone((STORED / name).read_text())[0] == 0
    assert oocsat.verify(STORED / name, check_bound=True).bound_confirmed


def test_exit_statuses(alone, run, tmp_path):
    true, hard = oocsat.solve(37, 4).to_dict(), oocsat.solve(1000, 8, time_limit=0.3).to_dict()
    lower = {"codewords": true["codewords"][:2], "dopr": None, "size": 2, "upper_bound": 2}
    for result, status in [
        (true | {"bound_hints": {"modulus": "x", "prices": [1]}}, 0),
        (true | lower | {"bound_hints": {"modulus": 1, "prices": [[[0, 1], "x"]]}}, 1),
        (true | {"codewords": [[0, 1, 2, 3], *true["codewords"][1:]]}, 1),
        (true | {"status": "infeasible", "requested_size": 3}, 1),
        (hard | {"upper_bound": 16}, 3),
    ]:
        assert alone(result, "0.5")[0] == status
        assert run("verify", tmp_path / "r.json", "--check-bound", "--time-limit", 0.5).status == status
    larger = json.loads(alone(true | lower)[1].splitlines()[1])
    assert len(larger) == 3 and brute.is_code(larger, 37)
    assert oocsat.verify(tmp_path / "r.json", check_bound=True).larger_code == larger
    assert oocsat.verify(tmp_path / "r.json").valid
    assert [alone(text)[0] for text in ("[]", "{", json.dumps(true | {"n": 0}))] == [2, 2, 2]


def test_a_file_with_no_bound_confirms_nothing(run):
    done = run("verify", STORED / "code.csv", "--check-bound", "--json")
    assert (done.status, done.json["valid"], done.json["bound_confirmed"]) == (3, True, None)
