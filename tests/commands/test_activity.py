"""Users who are not always on, against brute force."""

import random
from fractions import Fraction
from itertools import product

import brute_wavelengths
import pytest
from scipy.stats import norm

import oocsat
from oocsat import Code, InputError
from oocsat._commands.ber import exact, simulation

ACTIVITIES = [Fraction(1, 2), Fraction(1, 3), Fraction("0.30000000000000004"), Fraction(1, 10**9), Fraction(0)]


def random_code(rng):
    n, m, w = rng.randint(4, 12), rng.choice([1, 1, 2, 3]), rng.randint(1, 4)
    words = [rng.sample(list(product(range(m), range(n))), rng.choice([w, w, 2])) for _ in range(rng.randint(2, 4))]
    return Code(n, words if m > 1 else [[chip for _, chip in word] for word in words], m), words


def by_brute_force(words, n, user, activity, hard_limiter, chance_of_a_one):
    light, errors = brute_wavelengths.light(words, n, user, activity), 0
    for (chips, ways), bit in product(light.items(), (0, 1)):
        one = chance_of_a_one(sum(min(1, lit + bit) if hard_limiter else lit + bit for lit in chips))
        errors += ways * (1 - one if bit else one)
    return float(errors / (2 * light.total()))


@pytest.mark.parametrize("seed", range(80))
def test_any_code_without_noise(seed, monkeypatch):
    monkeypatch.setattr(exact, "_MOST_WEIGHT_FOR_FLOATS", 60 * (seed % 4 < 2))
    (code, words), activity, on = random_code(random.Random(seed)), ACTIVITIES[seed % 5], seed % 2
    rates = oocsat.ber(code, activity=activity, hard_limiter=on)
    expected = [by_brute_force(words, code.n, k, activity, on, len(word).__le__) for k, word in enumerate(words)]
    assert rates.per_codeword == pytest.approx(expected, rel=1e-8, abs=0) and rates.activity == float(activity)


@pytest.mark.parametrize("seed", range(20))
def test_with_noise(seed):
    (code, words), activity, on = random_code(random.Random(seed)), ACTIVITIES[seed % 5], seed % 2
    rates, sigma = oocsat.ber(code, activity=activity, hard_limiter=on, snr=14), len(words[0]) / 10 ** (14 / 20)
    expected = by_brute_force(words, code.n, 0, activity, on, lambda level: norm.sf(rates.thresholds[0], level, sigma))
    assert rates.per_codeword[0] == pytest.approx(expected, rel=1e-7)


def test_the_curve_and_the_simulation_follow_it(monkeypatch):
    monkeypatch.setattr(simulation, "_MOST_BITS", 200_000)
    code = oocsat.solve(25, 3).code
    rates = oocsat.ber(code, activity=0.5, threshold=2, simulate=True)
    assert rates.simulation.interval[0] < rates.ber < rates.simulation.interval[1] < oocsat.ber(code, threshold=2).ber
    assert [point["ber"] for point in rates.curve[2:]] == [
        oocsat.ber(code[:3], activity=0.5, threshold=2).ber,
        rates.ber,
    ]


@pytest.mark.parametrize("options", [{}, {"hard_limiter": True}, {"snr": 25}, {"photons": 30, "hard_limiter": True}])
def test_a_design_takes_it(options, tmp_path):
    found, always_on = (oocsat.design(7, 2e-3, activity=p, **options) for p in (0.25, 1))
    assert found.least_proved and found.n < always_on.n and (found.activity, always_on.activity) == (0.25, 1)
    assert oocsat.ber(found, activity=0.25, **options).ber == pytest.approx(found.ber)
    oocsat.write(found, tmp_path / "design.json")
    report = oocsat.verify(tmp_path / "design.json", check_bound=True)
    assert report.valid and "length_bound" not in report.not_checked


@pytest.mark.parametrize(("activity", "cause"), [(1.5, "from 0 to 1"), ("a", "from 0 to 1"), (1e-30, "at least 1e-09")])
def test_nonsense_is_refused(activity, cause):
    with pytest.raises(InputError, match=cause):
        oocsat.ber(Code(7, [[0, 1, 3]]), activity=activity)


def test_the_output_says_which_users_were_taken(run, tmp_path):
    oocsat.write(oocsat.solve(7, 3, wavelengths=3), path := tmp_path / "code.json")
    text = run("ber", path, "--active", 3, "--activity", 0.5).out
    assert "the first 3 codewords; others may give another rate" in text and "with probability 0.5" in text
    assert "--activity" in text and "--activity" not in run("ber", path).out
