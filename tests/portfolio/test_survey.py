"""`solve` on problems that nobody chose. `python -m benchmarks survey` also compares their sizes."""

import pytest

import oocsat
from benchmarks.pairs import pairs, show


def solved(problem, seconds=0.15):
    result = oocsat.solve(**problem, time_limit=seconds)
    assert result.failed_engines == [] and result.size <= result.upper_bound
    limits = {name: problem[name] for name in ("lambda_a", "lambda_c", "one_per_chip") if name in problem}
    assert not result.size or oocsat.verify(result.code, **limits).valid
    return result


@pytest.mark.parametrize("pair", pairs(0, 40, heaviest=7), ids=lambda pair: " to ".join(map(show, pair)))
def test_a_looser_problems_bound_admits_the_stricter_code(pair):
    assert solved(pair.stricter).size <= solved(pair.looser).upper_bound


@pytest.mark.parametrize(("n", "w"), [(120, 5), (294, 4), (320, 4), (360, 4), (400, 4), (500, 4), (1000, 4)])
def test_a_subgroup_with_no_usable_difference(n, w):
    assert solved({"n": n, "w": w, "lambda_a": 2}, 0.4).size >= (n - 1) // (w * (w - 1))
