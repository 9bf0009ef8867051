"""A search with prescribed multipliers, against brute force, and all the places that must say what its proof covers."""

import json
import random
from itertools import combinations
from math import gcd

import pytest
from brute import auto, cross, necklace, orbit

import oocsat
from oocsat import InputError


def largest_by_brute_force(n, w, lambda_a, lambda_c, multipliers, forbidden=()):
    """The heaviest clique of orbits, from the definitions."""
    words = {necklace((0, *rest), n) for rest in combinations(range(1, n), w - 1)}
    words = {word for word in words if not any((x - y) % n in forbidden for x in word for y in word)}
    orbits = {orbit(word, multipliers, n) for word in words if auto(word, n) <= lambda_a}
    good = [each for each in orbits if all(cross(a, b, n) <= lambda_c for a, b in combinations(each, 2))]
    fits = {a: {b for b in good if a != b and all(cross(min(a), y, n) <= lambda_c for y in b)} for a in good}

    def best(live, size, record):
        live = set(live)
        while live and size + sum(map(len, live)) > record:
            chosen = live.pop()
            record = best(live & fits[chosen], size + len(chosen), record)
        return max(size, record)

    return best(good, 0, 0)


def drawn(seed):
    rng = random.Random(seed)
    w, lambda_a, lambda_c, longest = rng.choice(
        [(3, 1, 1, 46), (4, 1, 1, 42), (5, 1, 1, 27), (3, 2, 1, 34), (4, 2, 1, 32), (5, 2, 1, 25), (4, 3, 1, 26)]
        + [(4, 2, 2, 16), (5, 2, 2, 17), (4, 1, 2, 19), (4, 3, 2, 14), (5, 3, 2, 15), (2, 1, 1, 20), (3, 3, 1, 22)]
    )
    n = rng.randint(longest // 2, longest)
    units = [unit for unit in range(2, n) if gcd(unit, n) == 1]
    small = [unit for unit in units if unit != n - 1 and 1 in (unit**2 % n, unit**3 % n, unit**5 % n)]
    return n, w, lambda_a, lambda_c, [rng.choice(small or units)] if seed % 3 else rng.sample(units, rng.randint(1, 2))


@pytest.mark.parametrize("seed", range(150))
def test_the_optimum_is_that_of_brute_force(seed, tmp_path):
    *case, multipliers = drawn(seed)
    size = largest_by_brute_force(*case, multipliers)
    result = oocsat.solve(*case, multipliers=multipliers, workers=1 + seed % 2, method=("auto", "cover")[seed % 4 == 0])
    assert (result.status, result.size, result.upper_bound) == ("optimal", size, size)
    shapes = {necklace(word, case[0]) for word in result.codewords}
    assert all(orbit(word, multipliers, case[0]) <= shapes for word in shapes)
    oocsat.write(result, tmp_path / "code.json")
    report = oocsat.verify(tmp_path / "code.json", check_bound=True)
    assert report.valid and report.bound_confirmed
    assert oocsat.solve(*case, multipliers=multipliers, size=size + 1).status == "infeasible"


@pytest.mark.parametrize(
    "case", [(31, 3, 1, 1, [5], [1, 5, 6]), (28, 4, 2, 1, [9], [7]), (13, 4, 2, 2, [3], [1, 3, 4])]
)
def test_forbidden_differences_that_the_group_keeps(case):
    *limits, multipliers, forbidden = case
    result = oocsat.solve(*limits, multipliers=multipliers, forbid_differences=forbidden)
    assert (result.status, result.size) == ("optimal", largest_by_brute_force(*case))


def test_a_size_means_at_least_so_many():
    result = oocsat.solve(181, 6, multipliers=48, size=1)
    assert result.status in ("optimal", "feasible") and result.size >= 1
    assert oocsat.solve(73, 4, multipliers=8, size=4).size >= 4


def test_a_problem_too_large_for_any_table_still_gets_a_code(no_hurry):
    assert oocsat.solve(488, 6, 3, 3, multipliers=123, size=50).size >= 50


def test_a_kept_orbit_stays():
    kept = sorted(orbit((0, 1, 3), [6], 43))
    result = oocsat.solve(43, 3, multipliers=6, keep=kept)
    assert result.status == "optimal" and result.codewords[:3] == tuple(kept)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"multipliers": 6}, "shares the factor 2"),
        ({"multipliers": 0}, "shares the factor 40"),
        ({"multipliers": "a"}, "a multiplier"),
        ({"multipliers": 3, "min_gap": 2}, "does not keep --min-gap"),
        ({"multipliers": 3, "forbid_differences": [2]}, "does not keep --forbid-difference"),
        ({"multipliers": 3, "max_span": 20}, "does not keep --max-span"),
        ({"multipliers": 3, "keep": [[0, 1, 3, 9]]}, "Keep its whole orbit"),
        ({"multipliers": 3, "wavelengths": 3}, "--multipliers"),
        ({"multipliers": 3, "method": "dopr"}, "cannot keep to prescribed multipliers"),
    ],
)
def test_what_the_group_does_not_keep_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        oocsat.solve(40, 4, **options)


def test_the_multiplier_1_is_the_plain_problem():
    assert oocsat.solve(13, 3, multipliers=[1, 14]).to_dict()["schema"] == 1


@pytest.fixture
def restricted(tmp_path):
    """The plain optimum is 4."""
    oocsat.write(result := oocsat.solve(25, 3, multipliers=6), tmp_path / "code.json")
    assert result.status == "optimal" and result.size < 4
    return result, tmp_path / "code.json"


def test_the_file_says_what_the_proof_covers(restricted):
    result, path = restricted
    document = json.loads(path.read_text())
    assert (document["schema"], document["multipliers"]) == (3, [6])
    assert "with these multipliers" in document["bound_reason"] and "multipliers" in repr(result)
    assert any("with the multipliers [6]" in note for note in oocsat.verify(path, check_bound=True).notes)


@pytest.mark.parametrize("change", [{"multipliers": None}, {"schema": 1, "multipliers": None}, {"schema": 1}])
def test_the_bound_does_not_pass_for_that_of_the_plain_problem(restricted, change):
    _, path = restricted
    document = json.loads(path.read_text()) | change
    path.write_text(json.dumps({key: value for key, value in document.items() if value is not None}))
    try:
        report = oocsat.verify(path, check_bound=True)
    except InputError:
        return
    assert not report.bound_confirmed


def test_a_false_claim_of_multipliers_is_caught(tmp_path):
    document = oocsat.solve(61, 4, multipliers=13).to_dict()
    (tmp_path / "a.json").write_text(json.dumps(document | {"multipliers": [2]}))
    assert "is not in the code" in oocsat.verify(tmp_path / "a.json").violations[0].message
    smaller = {"upper_bound": 1, "status": "infeasible", "requested_size": 2, "codewords": [], "dopr": [], "size": 0}
    (tmp_path / "b.json").write_text(json.dumps(document | smaller))
    report = oocsat.verify(tmp_path / "b.json", check_bound=True)
    assert report.bound_confirmed is False and len(report.larger_code) >= 2


def test_an_audit_judges_by_the_plain_problem(tmp_path):
    oocsat.write(result := oocsat.solve(43, 4, 2, 1, multipliers=42), tmp_path / "code.json")
    report, plain = oocsat.audit(tmp_path / "code.json"), oocsat.solve(43, 4, 2, 1)
    assert result.status == "optimal" and report.upper_bound == plain.size


def test_a_checkpoint_serves_only_its_own_group(tmp_path):
    path = tmp_path / "run.json"
    first = oocsat.solve(61, 6, multipliers=13, checkpoint=path)
    again = oocsat.solve(61, 6, multipliers=13, checkpoint=path, time_limit=0)
    assert (again.status, again.size, again.proof) == ("optimal", first.size, first.proof)
    for other in ((), 9):
        with pytest.raises(InputError, match="another problem"):
            oocsat.solve(61, 6, multipliers=other, checkpoint=path)


def test_a_batch_keeps_the_two_problems_apart(tmp_path):
    (tmp_path / "cases.csv").write_text('n,w,multipliers\n37,4,\n37,4,6\n37,4,"10,26"\n')
    summary = oocsat.batch(tmp_path / "cases.csv", results := tmp_path / "results.jsonl", jobs=1)
    lines = {line["case"]: line for line in map(json.loads, results.read_text().splitlines())}
    assert not summary.errors and sorted(line["schema"] for line in lines.values() if "size" in line) == [1, 3, 3]
    assert oocsat.batch([{"n": 37, "w": 4}], results, multipliers=6).solved_now == 0
    assert oocsat.report(results, format="csv").count("optimal under the multipliers") == 2
    assert "only with multipliers 6" in oocsat.report(results, grid=True)
    assert json.loads(oocsat.report(results, format="json"))["counts"]["optimal"] == 1
