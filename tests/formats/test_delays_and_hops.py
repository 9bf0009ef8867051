"""Codewords with wavelengths as one row of numbers each."""

import json
import random
from pathlib import Path

import numpy as np
import pytest

import oocsat
from oocsat import Code, InputError

INPUTS = Path(__file__).parents[1] / "data" / "published"
DELAYS = Code(7, [[(0, 0), (1, 1), (2, 6)], [(0, 3), (2, 2)]], 3)
HOPS = Code(3, [[(0, 0), (1, 1), (6, 2)], [(3, 0), (2, 2)]], 7)


def test_samples(run):
    delays = run("verify", INPUTS / "delays.csv", "--as", "delays", "-n", 7, "--json").json
    assert [delays[key] for key in ("valid", "size", "wavelengths", "n", "warnings")] == [True, 7, 4, 7, []]
    assert delays["codewords"][3] == [[0, 0], [1, 3], [2, 6], [3, 2]]
    hops = run("verify", INPUTS / "hops.txt", "--as", "hops", "--wavelengths", 5, "--json").json
    assert [hops[key] for key in ("valid", "size", "wavelengths", "n", "warnings")] == [True, 4, 5, 4, []]
    assert hops["codewords"][1] == [[0, 0], [1, 3], [2, 1], [4, 2]]


@pytest.mark.parametrize("name", ["delays.csv", "hops.txt"])
@pytest.mark.parametrize("flags", [[], ["-n", 7], ["--wavelengths", 5], ["-n", 7, "--wavelengths", 4]])
def test_without_the_flag_a_message_suggests_it(run, name, flags):
    done = run("verify", INPUTS / name, *flags)
    assert done.status and "--as delays or --as hops" in done.out + done.err


@pytest.mark.parametrize(
    "text",
    [
        "0 1 6\n3 -1 2",
        "0 1 6\n3 - 2",
        "1 2 7\n4 x 3",
        "0,1,6\n3,,2",
        "user;a1;a2;a3\n1;0;1;6\n2;3;NaN;2",
        "A: 0 1 6\nB: 3 . 2",
        "[[0, 1, 6], [3, None, 2]]",
        "C = [0 1 6; 3 NaN 2];",
        json.dumps({"codewords": [[0, 1, 6], [3, -1, 2]]}),
    ],
)
def test_forms(tmp_path, text):
    (tmp_path / "f").write_text(text)
    assert oocsat.read(tmp_path / "f", form="delays", n=7) == DELAYS
    assert oocsat.read(tmp_path / "f", form="hops", wavelengths=7) == HOPS


def test_lists_and_arrays(tmp_path):
    rows = np.array([[0, 1, 6], [3, np.nan, 2]])
    np.save(tmp_path / "f.npy", rows)
    for source in (rows, [[0, 1, 6], [3, None, 2]], np.ma.masked_invalid(rows), tmp_path / "f.npy"):
        assert oocsat.verify(source, form="delays", n=7).codewords == DELAYS._listed()
    assert oocsat.verify(rows.T, form="hops", wavelengths=7, columns=True).codewords == HOPS._listed()


def test_a_first_column_that_counts(tmp_path):
    (tmp_path / "f").write_text("1 0 1 6\n2 3 -1 2")
    with pytest.raises(InputError, match="--labels"):
        oocsat.read(tmp_path / "f", form="delays", n=7)
    assert oocsat.read(tmp_path / "f", form="delays", n=7, wavelengths=3) == DELAYS
    assert oocsat.read(tmp_path / "f", form="delays", n=7, labels=False).wavelengths == 4


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("0 1 6", {"form": "delays"}, "-n"),
        ("0 1 6", {"form": "hops"}, "--wavelengths"),
        ("0 1 6\n0 2", {"form": "delays", "n": 7}, "line 2: it has 2 delays"),
        ("3 1 6\n0 2 7", {"form": "hops", "wavelengths": 7}, "line 2: 7 is no wavelength"),
        ("0 1 6", {"form": "hops", "wavelengths": 7, "n": 4}, "each of 4 chips"),
    ],
)
def test_faults(tmp_path, text, options, message):
    (tmp_path / "f").write_text(text)
    with pytest.raises(InputError, match=message):
        oocsat.read(tmp_path / "f", **options)


@pytest.mark.parametrize("form", ["delays", "hops"])
def test_what_is_written_reads_back_with_no_flag(tmp_path, form):
    rng = random.Random(form)
    for _ in range(200):
        m, n = rng.randint(2, 6), rng.randint(1, 12)
        pulses = [rng.randint(1, min(m, n)) for _ in range(rng.randint(0, 4))]
        code = Code(n, [list(zip(rng.sample(range(m), w), rng.sample(range(n), w), strict=True)) for w in pulses], m)
        oocsat.write(code, tmp_path / f"f.{form}")
        assert oocsat.read(tmp_path / f"f.{form}") == code


def test_a_code_that_the_form_cannot_hold(run, tmp_path):
    with pytest.raises(InputError, match="one pulse for each wavelength"):
        oocsat.write(Code(7, [[(0, 0), (0, 1)]], 2), tmp_path / "f.delays")
    assert "--lambda-a 0" in run("solve", 7, 3, "--wavelengths", 3, "--format", "delays").err
    assert "only a code with wavelengths" in run("solve", 7, 3, "--format", "hops").err
    assert run("solve", 7, 3, "--wavelengths", 3, "--lambda-a", 0, "--format", "delays").out.count("\n") == 8
