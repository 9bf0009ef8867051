"""Every command takes a code with wavelengths, or refuses it."""

import json
import random
import subprocess
import sys
from itertools import product

import brute_wavelengths as brute
import numpy as np
import pytest

import oocsat
from oocsat import Code
from oocsat._checks import referee
from oocsat._commands.ber import exact, simulation

CODE = Code(7, [[(0, 0), (1, a), (2, 2 * a % 7)] for a in range(4)], wavelengths=3)


@pytest.fixture
def saved(tmp_path):
    oocsat.write(oocsat.solve(7, 3, 0, wavelengths=3, one_per_chip=True), tmp_path / "code.json")
    return tmp_path / "code.json"


def test_the_result_and_its_file(run, saved):
    document = json.loads(saved.read_text())
    assert [document[key] for key in ("schema", "wavelengths", "one_per_chip", "size")] == [2, 3, True, 6]
    assert brute.is_code([list(map(tuple, word)) for word in document["codewords"]], 7, 0, 1, True)
    assert run("verify", saved, "--check-bound").out.startswith("valid: a (3x7, 3, 0, 1) code with 6 codewords")
    assert subprocess.run([sys.executable, referee.__file__, saved], capture_output=True, timeout=60).returncode == 0
    for change in ({"one_per_chip": False}, {"lambda_a": 1}, {"wavelengths": 4}):
        assert oocsat.verify(document | change, check_bound=True).bound_confirmed is False


def test_one_wavelength_is_the_same_as_none():
    plain, one = (
        oocsat.solve(25, 3, workers=1, **more).to_dict() for more in ({}, {"wavelengths": 1, "one_per_chip": 1})
    )
    assert plain | {"seconds": 0} == one | {"seconds": 0} and one["schema"] == 1 and "wavelengths" not in one


def test_codes_and_codewords():
    assert CODE.to_numpy().shape == (4, 3, 7) and Code.from_numpy(CODE.to_numpy()) == CODE == eval(repr(CODE))
    assert CODE[1] == oocsat.Codeword(7, [(0, 1), (1, 2), (2, 3)], 3) != CODE[2] and CODE[:2].wavelengths == 3
    assert np.array_equal(CODE[1].bits, CODE.to_numpy()[1]) and "(1, 1)" in CODE._repr_html_()
    for source, options in ((CODE.to_numpy(), {}), (CODE.codewords, {"n": 7, "wavelengths": 3}), (list(CODE), {})):
        assert oocsat.verify(source, **options).codewords == json.loads(json.dumps(CODE.codewords))
    assert [code.size for code in oocsat.verify(CODE.to_numpy(), each=True).codes] == [4]
    with pytest.raises(oocsat.InputError, match="no DoPR"):
        CODE.dopr  # noqa: B018


def test_verify_and_audit():
    assert oocsat.verify(CODE, 0) and [v.kind for v in oocsat.verify(CODE, one_per_chip=True).violations] == ["chip"]
    report = oocsat.audit(CODE, 0)
    assert (report.maximal, report.best_size, report.gap, report.wavelengths) == (False, 7, 3, 3)
    assert all(brute.is_code([*CODE.codewords, list(map(tuple, word))], 7, 0, 1) for word in report.addable)
    pool = Code(7, [*CODE.codewords, [(0, 0), (1, 0), (2, 1)], [(0, 0), (0, 1), (2, 3)]], 3)
    assert oocsat.audit(pool, 0, extract=True, one_per_chip=True).extracted == CODE[1:]
    assert oocsat.solve(7, 3, 0, wavelengths=3, keep=CODE).codewords[:4] == CODE.codewords


def test_shortest():
    found = oocsat.shortest(3, 6, 0, wavelengths=3)
    assert (found.n, found.least_proved) == (7, True)  # 3x6 holds only 5
    assert "open_lengths" not in oocsat.verify(found, check_bound=True).not_checked
    assert oocsat.shortest(8, 100, 0, wavelengths=8, time_limit=0.5).n == 101


def test_a_checkpoint(tmp_path):
    path = tmp_path / "run.json"
    first = oocsat.solve(6, 3, 0, wavelengths=3, checkpoint=path)
    again = oocsat.solve(6, 3, 0, wavelengths=3, checkpoint=path, time_limit=0)
    assert (again.status, again.codewords) == ("optimal", first.codewords)
    with pytest.raises(oocsat.InputError, match="another problem"):
        oocsat.solve(6, 3, 0, wavelengths=4, checkpoint=path)


def test_batch_and_report(run, tmp_path):
    cases, results = tmp_path / "cases.csv", tmp_path / "r.jsonl"
    cases.write_text("wavelengths,n,w,lambda_a,one_per_chip\n3,7,3,0,0\n3,7,3,0,yes\n,7,3,1,\n1,7,3,1,1\n")
    assert run("batch", cases, "-o", results, "--jobs", 1, "--json").json["counts"] == {"optimal": 3}
    assert (
        run("batch", "--n", 7, "--w", 3, "--wavelengths", 3, "--lambda-a", 0, "-o", results, "--json").json[
            "solved_now"
        ]
        == 0
    )
    assert sorted(json.loads(line)["schema"] for line in results.read_text().splitlines()) == [1, 2, 2]
    assert [(row["wavelengths"], row["size"]) for row in oocsat.read_results(results)] == [(None, 1), (3, 7), (3, 6)]
    assert oocsat.report(results).split()[0] == "wavelengths" and run("verify", results, "--check-bound").status == 0
    assert oocsat.report(results, format="csv", grid=True).splitlines()[1] == "7,1*,7*,6*"
    cases.write_text("wavelength,n,w\n3,7,3\n")
    assert "'wavelengths'" in run("batch", cases, "-o", results).err


@pytest.mark.parametrize(
    ("command", "message"),
    [
        *(
            (f"{name} --wavelengths 3", "cannot take --wavelengths")
            for name in ("cliques 7 3", "family 7,3", "rulers 3")
        ),
        ("export 7 3 --format cnf --wavelengths 3", "cannot take --wavelengths"),
        *((f"solve 7 3 --wavelengths 3 {flag} 2", flag) for flag in ("--min-gap", "--max-span", "--forbid-difference")),
        *((f"solve 7 3 --wavelengths 3 --method {name}", "only one wavelength") for name in ("dopr", "orbits")),
        ("solve 7 3,4 --wavelengths 3", "mixed weights"),
        ("solve 7 3 --lambda-a 0", "at least 1"),
        ("solve 7 3 --wavelengths 0", "at least 1"),
        ("solve 70000 3 --wavelengths 3", "at most 200,000"),
        ("solve 7 3 --wavelengths 3 --format dopr", "cannot hold"),
        ("solve 7 3 --wavelengths 1 --keep FILE", "3 wavelengths"),
        ("solve 7 3 --wavelengths 2 --keep FILE", "3 wavelengths"),
        ("shortest 3 --size 9 --wavelengths 1 --keep FILE", "3 wavelengths"),
        ("design --users 9 --ber 0.1 --wavelengths 1 --keep FILE", "3 wavelengths"),
        ("design --users 9 --ber 0.1 --wavelengths 3 --checkpoint FILE", "cannot take"),
        ("export 7 3 --format cnf --keep FILE", "3 wavelengths"),
        ("verify FILE --rulers", "wavelengths"),
        ("convert FILE --format orbits", "cannot hold"),
    ],
)
def test_what_cannot_take_them_refuses(run, saved, command, message):
    done = run(*(saved if word == "FILE" else word for word in command.split()))
    assert done.status == 2 and message in done.err


def test_the_picture():
    figure = oocsat.plot(Code(7, [*CODE.codewords[:2], [(0, 0), (1, 1), (2, 5)]], 3))
    assert [panel.lines[0].get_xydata().tolist() for panel in figure.axes][1] == [[0, 0], [1, 1], [2, 2]]
    assert ["violation" in panel.get_title("left") for panel in figure.axes] == [False, True, True]


def light_by_brute_force(code, user, hard_limiter):
    """The chance of each level while a 0 is sent, over every delay and pair of bits."""
    light = brute.light(code.codewords, code.n, user)
    levels = np.zeros(30)
    for chips, ways in light.items():
        levels[sum(map(bool, chips)) if hard_limiter else sum(chips)] += ways / light.total()
    return levels


@pytest.mark.parametrize("seed", range(60))
def test_error_rates(seed, monkeypatch):
    from scipy.special import ndtr

    rng, on = random.Random(seed), seed % 3 > 0
    if seed % 2:
        monkeypatch.setattr(exact, "_MOST_WEIGHT_FOR_FLOATS", 0)
    m, n = rng.randint(2, 4), rng.randint(2, 7)
    pulses = list(product(range(m), range(n)))
    code = Code(n, [rng.sample(pulses, rng.randint(2, 4)) for _ in range(rng.randint(1, 5))], m)
    plain, noisy = (
        oocsat.ber(code, threshold=2, hard_limiter=on),
        oocsat.ber(code, threshold=1.5, hard_limiter=on, snr=20),
    )
    for user, word in enumerate(code.codewords):
        light, w, level = light_by_brute_force(code, user, on), len(word), np.arange(30)
        assert plain.per_codeword[user] == pytest.approx(light[2:].sum() / 2, rel=1e-9, abs=0)
        errors = ndtr((level - 1.5) * 10 / w) + ndtr((1.5 - (w if on else w + level)) * 10 / w)
        assert noisy.per_codeword[user] == pytest.approx(light @ errors / 2, rel=1e-7)
    assert plain.max_cross == oocsat.verify(code).max_cross


@pytest.mark.parametrize("options", [{}, {"hard_limiter": True, "snr": 20}])
def test_the_simulation(options, monkeypatch):
    monkeypatch.setattr(simulation, "_ENOUGH_ERRORS", 2_000)
    found = oocsat.ber(oocsat.solve(5, 3, wavelengths=3), simulate=True, **options)
    assert found.simulation.interval[0] < found.ber < found.simulation.interval[1] < 1.1 * found.ber


@pytest.mark.parametrize(
    ("users", "target", "m", "options", "most"),
    [(32, 1e-9, 16, {}, 5), (3, 0, 4, {}, 1), (7, 1e-3, 2, {"hard_limiter": True}, 49), (8, 1e-3, 4, {"snr": 17}, 60)],
)
def test_design(users, target, m, options, most):
    found = oocsat.design(users, target, wavelengths=m, time_limit=1, **options)
    assert (found.size, found.wavelengths) == (users, m) and found.length_bound <= found.n <= most
    assert brute.is_code(found.codewords, found.n, 1, 1) and found.least_proved == (found.n == 1)
    assert found.ber == oocsat.ber(found, **options).ber <= target
    assert oocsat.verify(found, check_bound=True).bound_confirmed and not oocsat.verify(found.to_dict() | {"ber": 0.4})
