"""Odd problems, drawn across all methods and constraints, each get a true answer or a clear refusal."""

import os
import random
from functools import cache
from itertools import islice

import brute
import pytest

import oocsat
from oocsat._domain.arguments import METHODS

DRAWS = int(os.environ.get("OOCSAT_DRAWS", 180))


def odd_problem(seed):
    rng = random.Random(seed)
    n = rng.randint(1, 15)
    weights = rng.sample(range(1, n + 1), min(n, rng.choice([1, 1, 2, 3])))
    if rng.random() < 0.6:
        weights = sorted({min(w, rng.randint(2, 5)) for w in weights})
    autos = [rng.choice([1, 2, w, max(1, w - 1), w + 3]) for w in weights]
    options = {
        "min_gap": rng.choice([1, 1, 1, 2, 3]),
        "forbid_differences": rng.sample(range(1, n), min(n - 1, rng.choice([0, 0, 1, 2]))),
        "max_span": rng.choice([None, None, rng.randint(1, n)]),
    }
    keep = [rng.sample(range(n), rng.randint(1, min(n, 3)))] if rng.random() < 0.2 else []
    size = rng.choice([None, [rng.randint(1, 2) for _ in weights]])
    return (n, weights, autos, rng.choice([1, 1, 2, 3, max(weights), 20])), options, keep, size


def exists(counts, args, options, keep):
    """Whether so many codewords of each weight can join the kept ones. None if brute force is too slow for that."""
    n, weights, autos, lambda_c = args
    words = [
        x for w, a in zip(weights, autos, strict=True) for x in brute.codewords(n, w, a, lambda_c, keep, **options)
    ]
    codes = list(islice(brute.cliques(words, n, lambda_c), 3_001)) if len(words) < 60 else None
    if codes is None or len(codes) > 3_000:
        return None
    return any(all(sum(len(x) == w for x in code) >= c for w, c in zip(weights, counts, strict=True)) for code in codes)


@cache
def warm_up():
    oocsat.solve(202, 4, method="local")


@pytest.mark.parametrize("seed", range(DRAWS))
def test_an_odd_problem(seed):
    warm_up()
    args, options, keep, size = odd_problem(seed)
    try:
        result = oocsat.solve(
            *args, **options, keep=keep, size=size, method=METHODS[seed % len(METHODS)], workers=1, time_limit=0.15
        )
    except oocsat.InputError as refusal:
        assert len(str(refusal).split()) > 4
        return
    problem = result._problem
    assert brute.is_code(result.codewords, result.n, max(args[2]), args[3])
    assert all(brute.spaced(word, result.n, **options) for word in result.codewords if len(word) > 1)
    assert oocsat.verify(result, check_bound=True).bound_confirmed
    if result.status == "infeasible":
        assert not exists(problem.demand(problem.target), args, options, keep)
    elif result.status == "optimal":
        level = problem.level(problem.counts(result.codewords[len(keep) :]))
        assert not exists(problem.demand(level + 1), args, options, keep)


def test_a_round_of_groups_with_nothing_to_try_still_yields():
    result = oocsat.solve(14, 5, 5, 5, forbid_differences=[2, 4], size=1, method="orbits", workers=1, time_limit=0.3)
    assert result.status == "infeasible"


def test_a_weight_that_has_no_codeword_needs_no_prices():
    rules = {"min_gap": 3, "forbid_differences": [3, 5], "size": [1, 1]}
    result = oocsat.solve(14, [12, 2], [12, 2], 2, **rules, method="local", workers=1)
    assert (result.status, result.cross_check.bound_confirmed) == ("infeasible", True)
