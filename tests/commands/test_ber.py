"""Error rates, against brute force, formulas in fractions, and the simulation."""

import random
from fractions import Fraction
from itertools import product
from math import comb

import brute_wavelengths
import numpy as np
import pytest

import oocsat
from oocsat import Code
from oocsat._commands.ber import exact, simulation

THREE = Code(13, [[0, 1, 2, 4], [0, 1, 5, 8], [0, 2, 5, 7]])


def by_brute_force(code, user, threshold, hard_limiter):
    """Every delay and pair of bits of every other user, chip by chip."""
    light = brute_wavelengths.light(brute_wavelengths.on_one_wavelength(code.codewords), code.n, user)
    errors = 0
    for (chips, ways), bit in product(light.items(), (0, 1)):
        seen = sum(min(1, lit + bit) if hard_limiter else lit + bit for lit in chips)
        errors += ways * ((seen >= threshold) != bit)
    return errors / (2 * light.total())


def random_code(rng):
    n, heaviest = rng.randint(5, 24), rng.randint(1, 5)
    words = [rng.sample(range(n), rng.randint(max(1, heaviest - 1), heaviest)) for _ in range(rng.randint(1, 4))]
    return Code(n, words + words[:1] * (rng.random() < 0.15))


@pytest.mark.parametrize("in_floats", [True, False])
@pytest.mark.parametrize("seed", range(60))
def test_any_codewords_at_any_threshold(seed, in_floats, monkeypatch):
    if not in_floats:
        monkeypatch.setattr(exact, "_MOST_WEIGHT_FOR_FLOATS", 0)
        monkeypatch.setattr(exact, "_CELLS_AT_ONCE", 50)
    rng = random.Random(seed)
    code, hard_limiter = random_code(rng), seed % 3 > 0
    thresholds = {w: rng.choice([w, rng.randint(1, w)]) for w in code.weights}
    rates = oocsat.ber(code, threshold=list(thresholds.values()), hard_limiter=hard_limiter)
    expected = [by_brute_force(code, k, thresholds[len(word)], hard_limiter) for k, word in enumerate(code.codewords)]
    assert rates.per_codeword == pytest.approx(expected, rel=1e-9, abs=0)
    assert rates.ber == rates.per_codeword[rates.worst] == max(rates.per_weight)
    assert rates.max_cross == oocsat.verify(code).max_cross


def test_rates_that_depend_on_the_codewords():
    plain, limited = (oocsat.ber(THREE, hard_limiter=on).per_codeword for on in (False, True))
    assert plain == pytest.approx([1.4793e-2, 1.4793e-2, 1.8491e-2], rel=1e-4)
    assert limited == pytest.approx([2.9586e-3, 2.2189e-3, 7.3964e-4], rel=1e-4)


@pytest.mark.parametrize("users", [17, 16, 1])
def test_tiny_rates_keep_their_digits(users):
    code, (n, w) = oocsat.solve(4095, 16, size=17, method="construct", time_limit=5).code, (4095, 16)
    q, others = Fraction(w * w, 2 * n), users - 1
    plain = sum(comb(others, i) * q**i * (1 - q) ** (others - i) for i in range(w, users)) / 2
    limited = sum((-1) ** m * comb(w, m) * (1 - Fraction(m * w, 2 * n)) ** others for m in range(w + 1)) / 2
    assert (0 < limited < 1e-30) == (users == 17)
    for on, expected in [(False, plain), (True, limited)]:
        assert oocsat.ber(code, active=users, hard_limiter=on).ber == pytest.approx(float(expected), rel=1e-9, abs=0)


def test_one_collision_among_heavy_codewords_costs_only_those_two():
    words = list(oocsat.solve(4095, 16, size=17, method="construct", time_limit=5).codewords)
    far = Code(10**6, words[:16])
    assert oocsat.ber(far, hard_limiter=True).ber == 0  # 15 others cannot light 16 chips
    words[0] = (*words[0][:-1], words[0][-2] + words[1][1] + 10_000)
    words[1] = (*words[1][:-1], words[1][-2] + words[1][1] + 10_000)
    rates = oocsat.ber(Code(10**6, words[:16]), hard_limiter=True).per_codeword
    assert 0 < rates[0] < 1e-50 and rates[1] > 0 and not any(rates[2:])


def test_a_rate_below_the_floats_is_not_called_zero():
    for on in (False, True):
        assert (
            exact.User(
                10**9, 200, np.full((1, 200), 200), np.array([200]), exact.no_clashes(200), float("inf"), lambda: None
            ).rate(200, on)
            == exact.LEAST_RATE
        )


@pytest.mark.parametrize("seed", range(12))
def test_the_simulation_brackets_the_exact_rate(seed, monkeypatch):
    monkeypatch.setattr(simulation, "_MOST_BITS", 100_000)
    monkeypatch.setattr(simulation, "CONFIDENCE", 0.99999)
    code = random_code(random.Random(seed)) if seed > 1 else THREE
    rates = oocsat.ber(
        code, threshold=max(1, code.weights[0] - seed % 3), hard_limiter=seed % 2, simulate=True, seed=seed
    )
    low, high = rates.simulation.interval
    assert low <= rates.ber <= high < low + 0.03


@pytest.mark.parametrize("code", [THREE, Code(61, [[0, d] for d in range(1, 31)])])
def test_the_interval_holds_the_rate_as_often_as_it_says(code, monkeypatch):
    monkeypatch.setattr(simulation, "_ENOUGH_ERRORS", 100)
    monkeypatch.setattr(simulation, "_PULSES_AT_ONCE", 5_000)
    rate, w = oocsat.ber(code).per_codeword[0], code.weights[0]
    trials = [simulation.simulate(code, 0, simulation.Decider(w, False), seed, lambda _: None) for seed in range(600)]
    misses = sum(not trial.interval[0] <= rate <= trial.interval[1] for trial in trials)
    assert misses <= 14  # 6 are expected, and more than 14 come by chance once in 800 times
    # Trials that depend on one another would spread the counts more widely than a binomial's.
    spread = [(trial.errors - rate * trial.bits) ** 2 / (rate * (1 - rate) * trial.bits) for trial in trials]
    assert sum(spread) / len(spread) == pytest.approx(1, abs=0.2)


def test_what_is_printed(run, tmp_path, monkeypatch):
    monkeypatch.setattr(simulation, "_MOST_BITS", 1_000)
    oocsat.write(THREE, tmp_path / "three.txt")
    out = run("ber", tmp_path / "three.txt").out
    assert out.startswith("bit-error rate 1.84911e-02 for codeword 3, the worst of 3 active users\n")
    assert "Model:    on-off keying" in out and "  1  1.47929e-02" in out
    assert "too small to see" in run("ber", tmp_path / "three.txt", "--active", 2, "--simulate").out
    oocsat.write(oocsat.solve(49, [3, 4], ratio=[2, 1]), tmp_path / "mixed.json")
    assert run("ber", tmp_path / "mixed.json").out.count("Weight:") == 2
    assert run("ber", tmp_path / "mixed.json", "--json").json["threshold"] == [3, 4]


def test_the_plot_has_both_receivers_on_a_log_scale(tmp_path, monkeypatch):
    figures = []
    monkeypatch.setattr("oocsat._commands.plot.canvas.save", lambda figure, path: figures.append(figure))
    code = oocsat.solve(61, 3).code
    oocsat.ber(code, plot=tmp_path / "rates.png")
    (panel,) = figures[0].axes
    assert panel.get_yscale() == "log"
    for line, on in zip(panel.lines, (False, True), strict=True):
        assert list(line.get_xdata()) == list(range(4, 11))
        assert line.get_ydata()[2] == oocsat.ber(code, active=6, hard_limiter=on).ber


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--active", 4], "at most 3, the number of codewords"),
        (["--active", 0], "at least 1"),
        (["--threshold", 5], "at most the weight 4"),
        (["--threshold", 0], "at least 1"),
        (["--threshold", "3,4"], "one per weight"),
        (["--plot", "rates.bmp"], ".png"),
    ],
)
def test_nonsense_is_refused(flags, cause, run, tmp_path):
    oocsat.write(THREE, tmp_path / "three.txt")
    refused = run("ber", tmp_path / "three.txt", *flags)
    assert refused.status == 2 and cause in refused.err


def test_limits():
    with pytest.raises(oocsat.LimitError, match="hard limiter"):
        oocsat.ber(Code(100, [range(30), range(0, 60, 2)]), hard_limiter=True)
    with pytest.raises(oocsat.LimitError, match="pairs of pulses"):
        oocsat.ber(Code(100, [range(10)] * 5_000))
