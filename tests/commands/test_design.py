"""`design`, against a plain search over every length and weight."""

import random
from decimal import Decimal
from fractions import Fraction
from itertools import count
from math import comb

import brute
import pytest

import oocsat
from oocsat._checks.rates import worst_rate


def rate(n, w, users, hard_limiter):
    q, others = Fraction(w * w, 2 * n), users - 1
    if hard_limiter:
        return sum((-1) ** m * comb(w, m) * (1 - Fraction(m * w, 2 * n)) ** others for m in range(w + 1)) / 2
    return sum(comb(others, i) * q**i * (1 - q) ** (others - i) for i in range(w, users)) / 2


def least_by_trying_all(users, target, hard_limiter, **rules):
    def works(n, w):
        may = users * w * (w - 1) < n and rate(n, w, users, hard_limiter) <= Fraction(str(target))
        return may and oocsat.solve(n, w, size=users, **rules).status != "infeasible"

    return next(n for n in count(users * 2 + 1) if any(works(n, w) for w in range(2, 8)))


@pytest.mark.parametrize(
    ("users", "target", "hard_limiter", "rules"),
    [
        (2, 0, False, {}),
        (3, 0.5, False, {}),
        (3, 1e-3, True, {}),
        (4, 1e-3, False, {}),
        (4, 0, True, {}),
        (6, 1e-4, True, {}),
        (6, 1e-2, False, {"min_gap": 3}),
        (4, 1e-3, False, {"max_span": 13}),
        (4, 4e-3, False, {"forbid_differences": [2, 5]}),
    ],
)
def test_the_least_length_over_all_weights(users, target, hard_limiter, rules):
    found = oocsat.design(users, target, hard_limiter=hard_limiter, time_limit=20, **rules)
    least = least_by_trying_all(users, target, hard_limiter, **rules)
    assert (found.n, found.length_bound, found.least_proved, found.size) == (least, least, True, users)
    assert brute.is_code(found.codewords, found.n)
    assert all(brute.spaced(word, found.n, **rules) for word in found.codewords)
    assert found.ber == pytest.approx(float(rate(found.n, found.w, users, hard_limiter)))
    for other in found.per_weight:
        assert other.n is None or (other.n >= max(least, other.length_bound) and other.ber <= target)


@pytest.mark.parametrize(
    ("users", "target", "on", "least"),
    [(5, "5e-5", False, 80), (3, "0.02", False, 10), (4, "0.0005", False, 45), (3, "0.01", True, 10)],
)
def test_a_length_that_has_exactly_the_rate_meets_it(users, target, on, least, run):
    found = oocsat.design(users, float(target), hard_limiter=on)
    assert (found.n, found.least_proved, rate(least, found.w, users, on)) == (least, True, Fraction(target))
    assert found.ber <= float(target) and oocsat.verify(found).valid
    flags = ["--users", users, "--json", *["--hard-limiter"] * on]
    assert run("design", "--ber", target, *flags).json["n"] == least
    assert run("design", "--ber", Decimal(target) - Decimal("1e-25"), *flags).json["n"] == least + 1


@pytest.mark.parametrize("seed", range(30))
def test_the_formula_in_whole_numbers_is_the_rate_of_a_code(seed):
    rng = random.Random(seed)
    code = oocsat.solve(rng.randint(70, 140), rng.sample(range(2, 5), rng.randint(1, 2)), time_limit=0.1).code
    formula = worst_rate(code.n, map(len, code.codewords), seed % 2)
    assert float(formula) == pytest.approx(oocsat.ber(code, hard_limiter=seed % 2).ber, rel=1e-7)


@pytest.mark.parametrize(("users", "on", "bound"), [(16, False, 1146), (32, False, 2339), (32, True, 1667)])
def test_there_is_a_code_and_a_bound_with_no_time_at_all(users, on, bound):
    found = oocsat.design(users, 1e-9, hard_limiter=on, time_limit=0)
    assert (found.size, found.length_bound, found.least_proved) == (users, bound, found.n == bound)
    assert oocsat.verify(found).valid and oocsat.ber(found, hard_limiter=on).ber == found.ber <= 1e-9


def test_kept_codewords_are_users_too():
    found = oocsat.design(5, 1e-3, keep=[[0, 1, 3]])
    assert found.codewords[0] == (0, 1, 3) and found.size == 5 and found.least_proved
    assert oocsat.ber(found).ber == found.ber <= 1e-3
    assert oocsat.design(2, 0.1, keep=[[0, 1, 3], [0, 4, 9]]).n == 15


def test_one_user_needs_one_chip():
    assert oocsat.design(1, 0).codewords == ((0,),)


def test_a_span_can_rule_out_every_code(run):
    refused = run("design", "--users", 6, "--ber", 1e-3, "--max-span", 5)
    assert (refused.status, refused.out[:10]) == (1, "infeasible")


def test_what_is_printed_and_saved(run, tmp_path):
    done = run("design", "--users", 4, "--ber", 0.003, "-o", tmp_path / "code.json")
    assert done.out.startswith("design: a (25, 3, 1, 1) code gives 4 users an error rate of 2.91600e-03\n")
    assert "Model:    on-off keying" in done.out and "Weight:   4: length 49" in done.out
    (tmp_path / "printed.txt").write_text(done.out)
    for name in ("code.json", "printed.txt"):
        report = oocsat.verify(tmp_path / name)
        assert (report.valid, report.n, report.size, report.warnings) == (True, 25, 4, [])


def test_ctrl_c_gives_the_best_so_far():
    def interrupt(progress):
        if progress.seconds > 0.5 and progress.size < 32:
            raise KeyboardInterrupt

    with pytest.raises(oocsat.Interrupted) as stop:
        oocsat.design(32, 1e-9, progress=interrupt)
    assert stop.value.result.size == 32 and stop.value.result.ber <= 1e-9


@pytest.mark.parametrize(
    ("users", "target", "cause"),
    [
        (4, -1e-9, "from 0 to 1"),
        (4, 1.5, "from 0 to 1"),
        (4, "nan", "from 0 to 1"),
        (4, "1,5", "not a number"),
        (0, 0.1, "at least 1"),
        (10**6, 0.1, "at most 10,000"),
        (5_000, 1e-12, "past the limit of 200,000"),
    ],
)
def test_nonsense_is_refused(users, target, cause, run):
    refused = run("design", "--users", users, "--ber", target)
    assert refused.status == 2 and cause in refused.err
