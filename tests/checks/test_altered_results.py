"""Alter the fields of true results. Whatever is then confirmed must hold by brute force, and be about that code."""

import json
import random
from collections import Counter
from functools import cache
from itertools import combinations, islice
from pathlib import Path

import brute
import pytest
from small_cases import case

import oocsat
from oocsat._checks import referee
from oocsat._checks.claims import MALFORMED

STORED = Path(__file__).parents[1] / "data" / "stored"
STATUSES = ["optimal", "feasible", "infeasible", "unknown", "proved"]


@pytest.fixture
def verify(tmp_path):
    def verify(result, **options):
        (tmp_path / "r.json").write_text(json.dumps(result))
        return oocsat.verify(tmp_path / "r.json", **options)

    return verify


@pytest.fixture
def confirmations(verify):
    """By the referee alone, and by verify. A refusal is no confirmation."""

    def confirmations(result):
        found = []
        for judge in (
            lambda: all(referee.judge(part, lambda: None).confirmed for part in referee.results_in(result)),
            lambda: verify(result, check_bound=True).bound_confirmed,
        ):
            try:
                found.append(bool(judge()))
            except MALFORMED:
                found.append(False)
        return found

    return confirmations


def near(value):
    """Values that differ a little from a number, or from a list of them."""
    if isinstance(value, list):
        one_changed = [[*value[:i], y, *value[i + 1 :]] for i, x in enumerate(value) for y in near(x)]
        return [*one_changed, value[::-1], value[1:], value + value[:1], [2 * x for x in value]]
    return [1, 2, [2, 2]] if value is None else [value - 1, value + 1, 2 * value]


def alterations(result):
    for key in ("n", "w", "lambda_a", "lambda_c", "ratio", "requested_size", "size", "upper_bound"):
        yield from ({key: value} for value in near(result[key]))
    words, rules = result["codewords"], result["constraints"] or {}
    yield from ({"status": status} for status in STATUSES)
    yield {"w": [*brute_list(result["w"]), 6], "ratio": None, "lambda_a": max(brute_list(result["lambda_a"]))}
    for key, values in {
        "keep": [[], words[:1], words[:1] * 3, words],
        "min_gap": [1, 2],
        "forbid_differences": [[], [2]],
        "max_span": [result["n"] // 2, result["n"]],
        "other": [1],
    }.items():
        yield from ({"constraints": rules | {key: value}} for value in values)
    for some in (words[:-1], words[:-2], words + words[:1]):
        yield {"codewords": some, "size": len(some), "upper_bound": len(some)}


def brute_list(value):
    return value if isinstance(value, list) else [value]


@cache
def sizes_by_weight(n, weights, autos, lambda_c, rules):
    rules = json.loads(rules)
    keep = rules.pop("keep", [])
    pools = (brute.codewords(n, w, a, lambda_c, keep, **rules) for w, a in zip(weights, autos, strict=True))
    words = [word for pool in pools for word in pool]
    codes = list(islice(brute.cliques(words, n, lambda_c), 3_000)) if len(words) < 50 else []
    found = {tuple(sorted(map(len, [*keep, *code]))) for code in codes}
    return [Counter(lengths) for lengths in found] if 0 < len(codes) < 3_000 else None


def holds(result):
    """The code is one of those that the bound is about, and no larger one has its weights in any multiple of theirs."""
    n, weights, words, rules = result["n"], brute_list(result["w"]), result["codewords"], result["constraints"] or {}
    autos = (brute_list(result["lambda_a"]) * len(weights))[: len(weights)]
    kept, shares = Counter(map(len, rules.get("keep", []))), brute_list(result["ratio"] or [1] * len(weights))
    in_ratio = [
        kept
        | Counter({w: count for w, share in zip(weights, shares, strict=True) if (count := k * share // min(shares))})
        for k in range(60)
        if all(k * share % min(shares) == 0 for share in shares)
    ]
    found = sizes_by_weight(n, tuple(weights), tuple(autos), result["lambda_c"], json.dumps(rules))
    if found is None:  # too many codes to list
        return None
    most = max(counts.total() for counts in in_ratio if counts == kept or any(counts <= have for have in found))
    asked = kept | Counter(dict(zip(weights, brute_list(result["requested_size"] or [0] * len(weights)), strict=True)))
    if len(weights) == 1:
        asked = Counter({weights[0]: brute_list(result["requested_size"] or 0)[0] - kept.total()}) + kept
    return (
        brute.is_code(words, n, max(autos), result["lambda_c"])
        and Counter(map(len, words)) in in_ratio
        and result["size"] == len(words) <= most <= result["upper_bound"]
        and (result["status"] != "optimal" or len(words) == most)
        and (result["status"] != "infeasible" or not any(asked <= have for have in [kept, *found]))
    )


@pytest.mark.parametrize("seed", range(0, 180, 5))
def test_what_is_confirmed_of_a_code_is_true(seed, confirmations):
    args, options, problem, _, level = case(seed)
    rng = random.Random(seed)
    size = rng.choice(
        [None, [(level + 1) * share + len(problem.keep) * (not problem.mixed) for share in problem.ratio]]
    )
    true = json.loads(json.dumps(oocsat.solve(*args, **options, size=size, workers=1).to_dict())) | {"dopr": None}
    assert confirmations(true) == [True, True]
    for change in alterations(true):
        altered = true | change
        if is_small(altered) and any(confirmations(altered)):
            assert holds(altered) is not False, change


def is_small(result):
    """Enough for brute force to list every codeword."""
    weights, n = brute_list(result["w"]), result["n"]
    return n <= {1: 22, 2: 9}.get(result["lambda_c"], 7) - 4 * (min(weights, default=0) < 3 and n > 9)


@cache
def fit(w, size, scope):
    rulers = [(0, *rest) for rest in combinations(range(1, scope + 1), w - 1)]
    differences = [{b - a for a, b in combinations(ruler, 2)} for ruler in rulers]
    apart = [found for found in differences if len(found) == w * (w - 1) // 2]
    return any(len(set().union(*some)) == size * w * (w - 1) // 2 for some in combinations(apart, size))


@pytest.mark.parametrize(("w", "size", "scope"), [(3, 2, None), (4, 1, None), (3, 2, 6), (3, 2, 9), (5, 1, 10)])
def test_what_is_confirmed_of_rulers_is_true(w, size, scope, confirmations):
    true = json.loads(json.dumps(oocsat.rulers(w, size=size, scope=scope, workers=1).to_dict()))
    assert confirmations(true) == [True, True]
    keys = ("w", "size", "scope", "lower_bound", "requested_size", "requested_scope", "lambda_a", "lambda_c")
    changes = [{key: value} for key in keys for value in near(true[key])] + [{"status": s} for s in STATUSES]
    changes += [{"requested_size": size + 1, "lower_bound": true["lower_bound"]}, {"upper_bound": 1}]
    for change in changes:
        altered = true | change
        if any(confirmations(altered)):
            asked, listed = (altered["w"], altered["requested_size"]), altered["codewords"]
            assert not fit(*asked, altered["lower_bound"] - 1) and altered["lambda_c"] == 1, change
            if altered["status"] == "infeasible":
                assert not fit(*asked, altered["requested_scope"]), change
            elif altered["status"] != "unknown":
                assert (len(listed), max(map(max, listed))) == (altered["requested_size"], altered["scope"]), change
                assert altered["status"] != "optimal" or not fit(*asked, altered["scope"] - 1), change


@pytest.mark.parametrize(
    "change",
    [
        {"ratio": [2, 2]},
        {"w": [3, 4, 5], "ratio": [1, 1, 1]},
        {"status": "infeasible", "requested_size": [5, 1]},
        {"constraints": {"keep": [[0, 1, 3]] * 3}},
    ],
)
def test_a_file_that_is_not_consistent_is_not_valid(change, verify, confirmations):
    altered = oocsat.solve(37, [3, 4]).to_dict() | change
    assert confirmations(altered) == [False, False] and not verify(altered).valid


def test_an_audit_is_judged_by_its_best_code(confirmations):
    true = json.loads(json.dumps(oocsat.audit(oocsat.Code(25, [[0, 1, 3]])).to_dict()))
    assert confirmations(true) == [True, True]
    assert confirmations(true | {"upper_bound": 2}) == confirmations(true | {"n": 31}) == [False, False]


@pytest.mark.parametrize(
    "change",
    [{"ber": 1e-12}, {"requested_ber": 1e-4}, {"hard_limiter": True}, {"length_bound": 26}, {"length_bound": 24}],
)
def test_a_design_is_held_to_its_rate_and_length(change, verify):
    true = oocsat.design(4, 0.003).to_dict()
    assert verify(true).valid and "ber" not in verify(true).not_checked and "length_bound" in verify(true).not_checked
    assert {violation.kind for violation in verify(true | change).violations} == {"claim"}


def test_shorter_lengths_are_put_to_the_referee(verify):
    design, longer = oocsat.design(4, 0.003).to_dict(), oocsat.solve(27, 3, size=4).to_dict()
    assert verify(design, check_bound=True).not_checked == ["per_weight"]
    rate = oocsat.ber(oocsat.Code(27, longer["codewords"])).ber
    false = verify(design | longer | {"ber": rate, "length_bound": 27}, check_bound=True)
    assert (false.valid, false.bound_confirmed) == (False, False) and "length 25 is enough" in false.bound_check

    assert verify(oocsat.shortest(4, 2).to_dict(), check_bound=True).not_checked == []
    assert not verify(longer | {"least_proved": True, "open_lengths": []}, check_bound=True).valid
    assert verify(longer | {"least_proved": False, "open_lengths": [25, 26]}, check_bound=True).valid
    assert not verify(longer | {"least_proved": True, "open_lengths": [25, 26]}).valid


@pytest.mark.parametrize("name", ["1.1.0/design.json", "1.1.0/rulers.json", "1.1.0/span.json", "1/shortest.json"])
def test_stored_results_are_consistent(name):
    report = oocsat.verify(STORED / name, check_bound=True)
    assert report.valid and report.bound_confirmed
