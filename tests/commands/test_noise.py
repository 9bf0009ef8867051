"""Error rates and designs with noise, against brute force."""

import csv
import json
import math
import random
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import count, product

import brute
import brute_wavelengths
import numpy as np
import pytest
from scipy import special

import oocsat
from oocsat import Code
from oocsat._checks.goal import Goal, Users
from oocsat._checks.receiver import noisy_rates
from oocsat._commands.ber import simulation
from oocsat._commands.plot import canvas
from oocsat._domain.noise import Noise, noises

FOUR = Code(25, [[0, 1, 3], [0, 4, 11], [0, 5, 13], [0, 6, 15]])
THREE = Code(13, [[0, 1, 2, 4], [0, 1, 5, 8], [0, 2, 5, 7]])
COUNTING = {"photons": 50, "background": 1}


@pytest.mark.parametrize(
    ("code", "on", "at_20", "at_60", "counted"),
    [
        (FOUR, False, (1.18033e-2, 2.327), 2.91600e-3, (5.55578e-3, 122)),
        (FOUR, True, (9.51189e-3, 2.242), 6.48000e-4, (3.46956e-3, 120)),
        (THREE, False, (3.11427e-2, 3.328), 1.47929e-2, (1.96976e-2, 174)),
        (THREE, True, (2.15765e-2, 3.074), 2.95858e-3, (9.31468e-3, 168)),
    ],
)
def test_known_values(code, on, at_20, at_60, counted):
    for noise, (rate, threshold) in (({"snr": 20}, at_20), (COUNTING, counted)):
        found = oocsat.ber(code, hard_limiter=on, **noise)
        assert found.per_codeword[0] == pytest.approx(rate, rel=1e-5)
        assert found.thresholds[0] == pytest.approx(threshold, abs=1e-3)
        assert found.threshold == found.thresholds[found.worst]
    for snr in (60, 300):
        assert oocsat.ber(code, hard_limiter=on, snr=snr).per_codeword[0] == pytest.approx(at_60, rel=1e-5)


def levels(code, user, hard_limiter):
    """For a 0 and for a 1, the chance of each level: over every delay and pair of bits, chip by chip."""
    light = brute_wavelengths.light(brute_wavelengths.on_one_wavelength(code.codewords), code.n, user)
    found = np.zeros((2, 30))
    for (chips, ways), bit in product(light.items(), (0, 1)):
        found[bit, sum(min(1, lit + bit) if hard_limiter else lit + bit for lit in chips)] += ways / light.total()
    return found


def by_threshold(noise, w, zero, one, thresholds=None):
    """The rate at each of these thresholds, or of very many."""
    level = np.arange(len(zero))
    if noise.snr_db is None:
        means = noise.photons * level + w * (noise.background or 0)
        at = np.arange(1, means[-1] + 50) if thresholds is None else np.array(thresholds)
        below, above = special.pdtr(at[:, None] - 1, means), special.pdtrc(at[:, None] - 1, means)
    else:
        at = np.arange(0, len(zero), 0.01) if thresholds is None else np.array(thresholds)
        distance = (at[:, None] - level) * 10 ** (noise.snr_db / 20) / w
        below, above = special.ndtr(distance), special.ndtr(-distance)
    return (above @ zero + below @ one) / 2


def random_noise(rng):
    if rng.random() < 0.5:
        return Noise(snr_db=rng.uniform(-5, 35))
    return Noise(None, rng.choice([0.3, 2, 9, 40]), rng.choice([None, 0.1, 3]))


def flags(noise):
    return {"snr": noise.snr_db, "photons": noise.photons, "background": noise.background}


def assert_is_least(rate, threshold, noise, w, zero, one):
    assert rate == pytest.approx(by_threshold(noise, w, zero, one, [threshold])[0], rel=1e-7)
    assert rate <= by_threshold(noise, w, zero, one).min() * (1 + 1e-7)


@pytest.mark.parametrize("seed", range(40))
def test_any_codewords(seed):
    rng = random.Random(seed)
    n, noise, on = rng.randint(5, 16), random_noise(rng), seed % 2
    code = Code(n, [rng.sample(range(n), rng.randint(2, 4)) for _ in range(rng.randint(1, 4))])
    active = rng.randint(1, len(code))
    best, fixed = (oocsat.ber(code, hard_limiter=on, active=active, threshold=t, **flags(noise)) for t in (None, 3))
    for user, word in enumerate(code.codewords[:active]):
        light = levels(code[:active], user, on)
        assert_is_least(best.per_codeword[user], best.thresholds[user], noise, len(word), *light)
        assert fixed.per_codeword[user] == pytest.approx(by_threshold(noise, len(word), *light, [3])[0], rel=1e-7)


def test_the_lowest_of_several_minima_is_found():
    rng, with_several = random.Random(0), 0
    for _ in range(150):
        noise, w = random_noise(rng), rng.randint(1, 3)
        zero = np.array([rng.random() ** 6 * (rng.random() < 0.7) for _ in range(9)] + [0.01] + [0] * w)
        zero /= zero.sum()
        one = np.roll(zero, w)
        (rate,), (threshold,) = noisy_rates(noise, w, zero[None], one[None])
        assert_is_least(rate, threshold, noise, w, zero, one)
        steps = np.diff(by_threshold(noise, w, zero, one))
        with_several += np.diff(steps[abs(steps) > 1e-9] > 0).sum() > 2
    assert with_several > 20


@pytest.mark.parametrize("on", [False, True])
def test_the_tails_keep_their_digits(on):
    """Against sums in decimals, for 17 users of weight 16."""
    code, w, others = oocsat.solve(60_000, 16, size=17).code, 16, 16
    found, q = oocsat.ber(code, hard_limiter=on, photons=150, background=0.5), Fraction(w * w, 2 * code.n)

    def lit(k):
        missed = ((-1) ** m * math.comb(k, m) * (1 - (w - k + m) * q / w) ** others for m in range(k + 1))
        return math.comb(w, k) * sum(missed) if on else math.comb(others, k) * q**k * (1 - q) ** (others - k)

    def below(level):
        mean, term, total = Decimal(150 * level + 8), Decimal(1), 0
        for k in range(found.threshold):
            total, term = total + term, term * mean / (k + 1)
        return total * (-mean).exp()

    with localcontext(prec=120):
        errors = [1 - below(k) + below(w if on else w + k) for k in range(w + 1)]
        exact = sum(Fraction(error) * lit(k) for k, error in enumerate(errors)) / 2
    assert found.ber == pytest.approx(float(exact), rel=1e-8, abs=0) and found.ber < 1e-30
    assert oocsat.ber(code, active=1, snr=30).ber == pytest.approx(math.erfc(10**1.5 / 2 / 2**0.5) / 2, rel=1e-9, abs=0)


@pytest.mark.parametrize("on", [False, True])
@pytest.mark.parametrize("noise", [{"snr": 14}, {"photons": 6, "background": 1.5}])
def test_the_simulation_adds_its_own_noise(noise, on, monkeypatch):
    monkeypatch.setattr(simulation, "_ENOUGH_ERRORS", 3_000)
    found = oocsat.ber(THREE, hard_limiter=on, simulate=True, **noise)
    low, high = found.simulation.interval
    assert low < found.ber < high < 1.15 * low


def test_curves_of_two_files(run, tmp_path, monkeypatch):
    paths, figures = [tmp_path / "_a$.json", tmp_path / "b.json"], []
    for code, path in zip((FOUR, THREE), paths, strict=True):
        oocsat.write(code, path)
    monkeypatch.setattr(canvas, "save", lambda figure, _: figures.append(figure))
    done = run("ber", *paths, "--snr", "10..30", "--curve", tmp_path / "c.csv", "--plot", tmp_path / "p.png", "--json")
    assert [code["source"] for code in done.json["codes"]] == list(map(str, paths))
    rows = list(csv.DictReader((tmp_path / "c.csv").read_text().splitlines()))
    numbers = [[float(row["snr_db"]), float(row["ber"])] for row in rows]
    assert [snr for snr, _ in numbers] == [*range(10, 31)] * 2
    assert numbers[31][1] == pytest.approx(oocsat.ber(THREE, snr=20).ber)
    (figure,), (panel,) = figures, figures[0].axes
    assert [point for line in panel.lines for point in line.get_xydata().tolist()] == numbers
    figure.draw_without_rendering()
    assert len(figure.legends[0].get_texts()) == 2
    assert not figure.legends[0].get_window_extent().overlaps(panel.get_window_extent())


def test_without_a_range_the_axis_is_the_users(tmp_path):
    found = oocsat.ber(FOUR, snr=20, curve=tmp_path / "c.csv")
    expected = [oocsat.ber(FOUR, snr=20, active=k, hard_limiter=on).ber for on in (False, True) for k in (1, 2, 3, 4)]
    assert [record["ber"] for record in found.curve] == expected


@pytest.mark.parametrize(
    ("text", "values"),
    [("-2..2", [-2, -1, 0, 1, 2]), ("0..1:0.25", [0, 0.25, 0.5, 0.75, 1]), ("7..7", [7]), ("12.5 dB", [12.5])],
)
def test_ranges(text, values):
    assert [noise.snr_db for noise in noises(text, None, None)] == values


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--snr 10 --photons 5", "only one"),
        ("--background 1", "--photons too"),
        ("--photons -1", "negative"),
        ("--photons 5 --background -1", "negative"),
        ("--photons 5 --background nan", "finite"),
        ("--snr 30..10", "reversed"),
        ("--snr 10..30:0", "step"),
        ("--snr 0..300:0.001", "at most 1,000"),
        ("--snr 12,5", "must be a number"),
        ("--snr 1e999", "100 digits"),
    ],
)
def test_bad_noise(run, tmp_path, arguments, message):
    oocsat.write(FOUR, tmp_path / "c.json")
    for command in (["ber", tmp_path / "c.json"], ["design", "--users", 4, "--ber", 0.01]):
        done = run(*command, *arguments.split())
        assert done.status == 2 and message in done.err


def test_the_time_limit(run, tmp_path, monkeypatch):
    oocsat.write(THREE, tmp_path / "c.json")
    done = run("ber", tmp_path / "c.json", "--time-limit", 0)
    assert (done.status, done.out) == (3, "") and "more time" in done.err
    monkeypatch.setattr("oocsat._commands.ber.job.time", type("Clock", (), {"perf_counter": count().__next__}))
    seen = []
    with pytest.warns(oocsat.RunWarning, match="cut short"):
        found = oocsat.ber(THREE, curve=tmp_path / "c.csv", time_limit=9, progress=seen.append)
    assert found.ber == oocsat.ber(THREE).ber and 0 < len(found.curve) < 6 and seen[-1].total == 100


def rate_by_formula(noise, n, w, users, hard_limiter):
    q, zero = w * w / (2 * n), np.zeros(users + w)
    for hits in range(users):
        chance = math.comb(users - 1, hits) * q**hits * (1 - q) ** (users - 1 - hits)
        for chips in product(range(w), repeat=hits):
            zero[len(set(chips)) if hard_limiter else hits] += chance / w**hits
    one = np.eye(1, len(zero), w)[0] if hard_limiter else np.roll(zero, w)
    return by_threshold(noise, w, zero, one).min()


@pytest.mark.parametrize(
    ("users", "target", "on", "noise"),
    [
        (2, 1e-3, False, Noise(snr_db=17)),
        (3, 2e-2, False, Noise(snr_db=15)),
        (3, 2e-3, True, Noise(snr_db=20)),
        (4, 5e-3, False, Noise(snr_db=22)),
        (1, 1e-4, False, Noise(None, 2.0)),
        (2, 1e-3, True, Noise(None, 6.0, 0.5)),
        (4, 2e-3, False, Noise(None, 50.0, 1.0)),
    ],
)
def test_the_least_length_with_noise(users, target, on, noise):
    def works(n, w):
        may = users * w * (w - 1) < n and rate_by_formula(noise, n, w, users, on) <= target
        return may and oocsat.solve(n, w, size=users).status != "infeasible"

    least = next(n for n in count(1) if any(works(n, w) for w in range(1 + (users > 1), 9)))
    found = oocsat.design(users, target, hard_limiter=on, time_limit=20, **flags(noise))
    assert (found.n, found.least_proved, found.size) == (least, True, users) and brute.is_code(found.codewords, least)
    assert found.ber == pytest.approx(oocsat.ber(found, hard_limiter=on, **flags(noise)).ber)
    assert oocsat.verify(found, check_bound=True).bound_confirmed
    for key, value in (("ber", found.ber / 2), ("snr_db" if noise.snr_db else "photons", 1.0), ("floor", 0.3)):
        assert not oocsat.verify(found.to_dict() | {key: value})


@pytest.mark.parametrize("seed", range(25))
def test_no_length_that_meets_the_rate_is_passed_over(seed):
    rng = random.Random(seed)
    weights = [rng.randint(2, 5)] * rng.randint(1, 6) + [rng.randint(1, 4)] * rng.randint(0, 2)
    noise, on = random_noise(rng), seed % 3 == 0
    any_rate = Users(Goal(Fraction(0), on, noise), weights)
    lengths = range(any_rate.least_length, any_rate.least_length + 200)
    users = Users(Goal(Fraction(any_rate.rate(rng.choice(lengths)) * 0.9999), on, noise), weights)
    assert users.first_meeting(1, lengths.stop) == next((n for n in lengths if users.meets(n)), lengths.stop)


def test_the_search_does_not_assume_that_the_rate_falls(monkeypatch):
    """Here only the lengths 40 and 90 meet it."""

    def least(self, shortest, longest):
        return np.array([0.0 if a <= 40 <= b or a <= 90 <= b else 1.0 for a, b in zip(shortest, longest, strict=True)])

    monkeypatch.setattr(Users, "_least_rates", least)
    users = Users(Goal(Fraction(1, 2), False, Noise(snr_db=1)), [3, 3])
    assert [users.first_meeting(first, 200_000) for first in (1, 41, 91)] == [40, 90, 200_000]


@pytest.mark.parametrize("noise", ["--snr 20", "--photons 0.01 --weight 512", "--photons 0"])
def test_a_target_below_the_floor(run, tmp_path, noise):
    done = run("design", "--users", 32, "--ber", "1e-9", *noise.split(), "-o", tmp_path / "d.json")
    floor = {"--snr 20": math.erfc(5 / 2**0.5), "--photons 0.01 --weight 512": math.exp(-5.12), "--photons 0": 1}[
        noise
    ] / 2
    assert done.status == 1 and done.out.startswith("infeasible") and f"{floor:.5e}" in done.out
    assert run("verify", tmp_path / "d.json", "--check-bound").status == 0
    assert not oocsat.verify(json.loads((tmp_path / "d.json").read_text()) | {"photons": 9.0, "snr_db": None})


def test_design_speaks_of_lengths_and_ends_with_its_answer(run, tmp_path):
    seen = []
    found = oocsat.design(8, 1e-4, progress=seen.append)
    assert repr(found).startswith(f"<Design: 8 users at 0.0001, length {found.n}, weight {found.w}, rate ")
    assert seen and all(now.length_bound <= found.n <= (now.length or found.n) for now in seen)
    out = run("design", "--users", 8, "--ber", "1e-4").out
    assert out.splitlines()[-2:] == out.splitlines()[:2]
    (tmp_path / "printed.txt").write_text(out, encoding="utf-8")
    read_back = oocsat.verify(tmp_path / "printed.txt")
    assert (read_back.valid, read_back.size, read_back.warnings) == (True, 8, [])


def test_design_resumes_from_its_checkpoint(tmp_path, monkeypatch):
    path = tmp_path / "run.json"
    first = oocsat.design(3, 1e-3, snr=22, checkpoint=path)
    assert first.least_proved
    for other in ({"snr": 23}, {"snr": 22, "hard_limiter": True}, {"snr": 22, "min_gap": 2}):
        with pytest.raises(oocsat.InputError, match="another problem"):
            oocsat.design(3, 1e-3, checkpoint=path, **other)
    with pytest.raises(oocsat.InputError, match="another problem"):
        oocsat.solve(13, 3, checkpoint=path)
    monkeypatch.setattr("oocsat._portfolio.lengths.Lengths.attempt", None)
    again = oocsat.design(3, 1e-3, snr=22, checkpoint=path, time_limit=0)
    assert (again.codewords, again.least_proved) == (first.codewords, True)


def test_many_users():
    users = Users(Goal(Fraction(1, 1_000), False, Noise(snr_db=25)), [4] * 600)
    n = users.first_meeting(1, 200_001)
    assert users.least_length < n and users.meets(n) and not users.meets(n - 1)
