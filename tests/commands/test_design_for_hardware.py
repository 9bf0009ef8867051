"""`design` with a length, a weight, limits or codewords that the user has fixed."""

import json
import random
from fractions import Fraction

import brute
import brute_wavelengths
import pytest

import oocsat
from oocsat import Code, InputError
from oocsat._checks.rates import worst_rate


def holds(n, w, users, lambda_a=1):
    return w <= n and oocsat.solve(n, w, lambda_a, size=users).status != "infeasible"


def checked(found, tmp_path, **changes):
    (path := tmp_path / "design.json").write_text(json.dumps(found.to_dict() | changes))
    return oocsat.verify(path, check_bound=True)


@pytest.mark.parametrize("seed", range(40))
def test_the_lowest_rate_at_a_given_length(seed, tmp_path):
    rng = random.Random(seed)
    n, users, on, lambda_a = rng.randint(4, 50), rng.randint(2, 6), seed % 2 == 0, rng.choice([1, 1, 2])
    rates = [float(worst_rate(n, [w] * users, on)) for w in range(2, users + 1) if holds(n, w, users, lambda_a)]
    target = rng.choice([1e-2, 1e-3, 0.5])
    found = oocsat.design(users, target, n=n, hard_limiter=on, lambda_a=lambda_a)
    if rates and min(rates) <= target:
        assert (found.n, found.size, found.lowest_proved) == (n, users, True) and found.ber == pytest.approx(min(rates))
        assert brute.is_code(found.codewords, n, lambda_a)
    else:
        assert (found.status, found.ber) == ("infeasible", None) and found.bound_reason
    report = checked(found, tmp_path)
    assert report.valid and report.bound_confirmed and "lowest_proved" not in report.not_checked


def test_false_claims_about_a_given_length_are_caught(tmp_path):
    light = oocsat.design(4, n=25, weight=2)
    assert not checked(light, tmp_path, requested_weight=None).valid  # weight 3 has a lower rate
    refused = oocsat.design(4, 1e-3, n=25)
    assert checked(refused, tmp_path, requested_ber=0.003).bound_confirmed is False


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        (["--users", 32, "-n", 1000], "weight 6 gives"),
        (["--users", 32, "-n", 40], "by Johnson's bound"),
        (["--users", 2, "-n", 25, "--weight", 4], "no code of weight 4"),
        (["--users", 40, "-n", 2, "--wavelengths", 3], "by Johnson's bound"),
    ],
)
def test_a_length_that_cannot_do_has_its_reason(flags, reason, run):
    done = run("design", "--ber", 1e-9, *flags)
    assert done.status == 1 and done.out.startswith("infeasible: no code of length") and reason in done.out


@pytest.mark.parametrize("options", [{}, {"snr": 24}, {"lambda_a": 2}])
def test_the_least_length_for_a_given_weight(options, tmp_path):
    found = oocsat.design(5, 5e-3, weight=4, **options)
    assert (found.w, found.least_proved, len(found.per_weight)) == (4, True, 1)
    assert oocsat.design(5, 5e-3, n=found.n - 1, weight=4, **options).status == "infeasible"
    assert "length_bound" not in checked(found, tmp_path).not_checked


def test_the_floor_is_that_of_the_given_weight(tmp_path):
    found = oocsat.design(4, 1e-9, photons=2, weight=3)
    assert found.status == "infeasible" and "at weight 3" in found.bound_reason and checked(found, tmp_path).valid


def test_with_lambda_2_a_shorter_code_is_judged_by_its_own_rate(tmp_path, run):
    def enough(now):
        if now.length and now.length < 700:  # with λc = 1, this weight needs 721 chips
            raise KeyboardInterrupt

    path = tmp_path / "run.json"
    with pytest.raises(oocsat.Interrupted) as stop:
        oocsat.design(16, 1e-6, weight=10, lambda_a=2, lambda_c=2, checkpoint=path, progress=enough)
    found = stop.value.result
    assert found.ber == oocsat.ber(found).ber <= 1e-6 and found.lambda_c == 2 and not found.least_proved
    assert checked(found, tmp_path).valid and not checked(found, tmp_path, ber=found.ber / 2).valid
    flags = ["--users", 16, "--ber", 1e-6, "--weight", 10, "--lambda", 2, "--checkpoint", path, "--time-limit", 0]
    again = run("design", *flags)
    assert f"a ({found.n}, " in again.out and "only some codes were tried" in again.out


def test_a_grating_encoder():
    found = oocsat.design(32, 1e-9, wavelengths=16, weight=16, lambda_a=0)
    assert (found.w, found.lambda_a, found.layout) == (16, 0, None) and found.n <= 89 and found.ber <= 1e-9


@pytest.mark.parametrize("seed", range(16))
def test_any_mix_of_options_gives_a_true_answer(seed, tmp_path):
    rng = random.Random(seed)
    m, limit = rng.choice([1, 3, 4, 7]), rng.choice([1, 1, 2])
    receiver = {"activity": rng.choice([1, Fraction(1, 2)]), "hard_limiter": rng.random() < 0.5}
    receiver |= rng.choice([{}, {}, {"snr": 30}, {"photons": 40}])
    fixed = {"n": rng.choice([None, 31]), "weight": rng.choice([None, 3]), "one_per_chip": rng.random() < 0.5}
    limits = {"lambda_a": rng.choice([0, limit]) if m > 1 else limit, "lambda_c": limit}
    found = oocsat.design(5, 1e-2, wavelengths=m, time_limit=0.4, **receiver, **fixed, **limits)
    assert found.size == 5 and fixed["n"] in (None, found.n) and fixed["weight"] in (None, found.w)
    assert oocsat.verify(found.code, **limits, one_per_chip=fixed["one_per_chip"] and m > 1).valid
    assert oocsat.ber(found, **receiver).ber == pytest.approx(found.ber) and found.ber <= 1e-2
    assert checked(found, tmp_path).valid


def test_wavelength_division_is_called_so(run):
    assert "plain wavelength division" in run("design", "--users", 32, "--ber", 1e-9, "--wavelengths", 16).out
    found = oocsat.design(8, 1e-9, wavelengths=168, photons=1)
    assert (found.n, found.w, found.least_proved) == (1, 21, True) and "21 wavelengths to itself" in found.layout


def test_a_kept_code_that_moves_is_told(run, tmp_path):
    oocsat.write(first := oocsat.design(4, 0.003), path := tmp_path / "installed.json")
    moved = run("design", "--users", 6, "--ber", 0.003, "--keep", path, "--no-inherit", "--time-limit", 2)
    assert f"had {first.n} chips" in moved.out and f"give -n {first.n}" in moved.out
    assert oocsat.design(6, 0.003, keep=path, inherit=False, time_limit=2).moved_from == first.n
    grown = oocsat.design(4, 0.003, keep=first.code[:2], n=first.n)
    assert (grown.moved_from, grown.n, grown.codewords[:2]) == (None, first.n, first.codewords[:2])
    assert oocsat.design(3, 0.1, keep=[[0, 1, 3]]).moved_from is None


@pytest.mark.parametrize("extension", [".json", ".csv", ".txt", ".bits", ".npy", ".m", ".delays"])
def test_kept_codewords_stay_when_wavelengths_are_added(extension, tmp_path):
    oocsat.write(first := oocsat.solve(7, 3, 0, wavelengths=3, size=4), path := tmp_path / f"installed{extension}")
    grown = oocsat.solve(7, 3, 0, wavelengths=4, keep=path, size=8)
    assert (
        grown.codewords[:4] == first.codewords
        and grown.size == 8
        and brute_wavelengths.is_code(grown.codewords, 7, 0, 1)
    )


def test_a_network_grows_onto_new_wavelengths():
    first = oocsat.design(8, 1e-9, wavelengths=4)
    for n in (None, first.n):
        grown = oocsat.design(12, 1e-9, wavelengths=6, keep=first, n=n, time_limit=2)
        assert (grown.n, grown.ber, grown.moved_from, grown.codewords[:8]) == (first.n, 0, None, first.codewords)
    crowded = oocsat.design(9, 0.01, wavelengths=4, keep=first, inherit=False, time_limit=1)
    assert crowded.codewords[:8] == first.codewords and crowded.ber <= 0.01


def test_the_kept_codewords_may_need_all_the_length():
    found = oocsat.design(3, 0.05, wavelengths=5, keep=Code(20, [[(0, 0), (1, 9)]], 2), inherit=False, time_limit=0.5)
    assert found.n == 10


def test_a_code_without_wavelengths_is_kept_on_the_first():
    assert oocsat.solve(7, 3, wavelengths=2, keep=Code(7, [[0, 1, 3]])).codewords[0] == ((0, 0), (0, 1), (0, 3))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"ber": None}, "Give --ber, or -n"),
        ({"lambda_c": 3}, "at most 2"),
        ({"lambda_a": 0}, "lambda_a"),
        ({"weight": 1}, "weight of 2 or more"),
        ({"lambda_a": 0, "wavelengths": 3, "weight": 4}, "one pulse on each"),
        ({"n": 9, "keep": [[0, 1, 12]]}, "past the length 9"),
        ({"wavelengths": 2, "keep": Code(5, [[(0, 0), (2, 1)]], 3)}, "3 wavelengths"),
    ],
)
def test_what_cannot_be_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        oocsat.design(**{"users": 4, "ber": 0.1, **options})
