"""A saved answer is never lost to a worse one, and its limits and constraints travel with it."""

import json
import os
import random
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import oocsat
from oocsat import Code, InputError, RunWarning
from oocsat._formats.writing.locks import Lock, NoLocksError
from oocsat._formats.writing.writers import EXTENSIONS

ROOT = Path(__file__).parents[2]
FORMATS = list({name: extension for extension, name in EXTENSIONS.items() if name not in ("delays", "hops")}.values())


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def set_aside():
    return sorted(path.name for path in Path().glob("*-old*"))


def test_a_record_is_moved_aside(run):
    shutil.copy(ROOT / "records" / "15x7.txt", "rec.txt")
    done = run("rulers", 7, "--size", 15, "--time-limit", 0, "-o", "rec.txt")
    assert done.status == 0 and "scope 366, so that file is now rec-old1.txt" in done.err
    assert Path("rec-old1.txt").read_bytes() == (ROOT / "records" / "15x7.txt").read_bytes()
    assert oocsat.verify("rec.txt", rulers=True).scope > 366


@pytest.mark.parametrize("name", ["a.json", "a.csv", "a.bits"])
@pytest.mark.parametrize(
    ("old", "new", "is_better"),
    [
        ("solve 61 4", "solve 61 4 --method greedy", True),
        ("solve 61 4", "solve 61 4 --size 2", True),
        ("solve 61 4 --method greedy", "solve 61 4", False),
        ("solve 61 4", "solve 61 4 --seed 3", False),
        ("solve 61 4", "solve 49 4", False),
        ("solve 13 4 --lambda 2", "solve 13 4", False),
        ("solve 31 3", "solve 31 3 --min-gap 3", False),
        ("shortest 4 --size 3", "shortest 4 --size 3 --method greedy --time-limit 2", True),
        ("design --users 6 --ber 1e-4", "design --users 6 --ber 1e-4 --weight 3", True),
        ("design --users 6 --ber 1e-2", "design --users 6 --ber 1e-4", False),
        ("design --users 8 -n 121", "design --users 8 -n 121 --weight 3", True),
    ],
)
def test_only_a_better_answer_is_moved_aside(old, new, is_better, name, run):
    run(*old.split(), "-o", name)
    before = Path(name).read_bytes()
    done = run(*new.split(), "-o", name, "--json")
    assert done.status == 0 and oocsat.read(name)._listed() == done.json["codewords"]
    assert [Path(aside).read_bytes() for aside in set_aside() if aside in done.err] == [before] * is_better
    assert len(set_aside()) == is_better


def test_a_proof_a_family_and_a_design_are_moved_aside(run):
    proved = oocsat.solve(25, 4)
    oocsat.write(proved, "a.json")
    with pytest.warns(RunWarning, match="a proof that this answer lacks"):
        oocsat.write(replace(proved, status="feasible", upper_bound=2), "a.json")
    run("family", "19,3", "-o", "f.json")
    run("family", "19,3", "--sets", 2, "-o", "f.json")
    run("design", "--users", 4, "--ber", 0.01, "--snr", 30, "-o", "d.json")
    run("solve", *(json.loads(Path("d.json").read_text())[key] for key in "nw"), "--keep", "d.json", "-o", "d.json")
    assert set_aside() == ["a-old1.json", "d-old1.json", "f-old1.json"]


def test_an_invalid_file_is_not_better_and_no_aside_is_overwritten(run):
    Path("a.txt").write_text("{0,1,3} {0,1,4} {0,1,5} mod 13")
    run("solve", 13, 3, "-o", "a.txt")
    assert set_aside() == []
    for _ in range(2):
        Path("a.txt").write_text("0 1 4\n0 2 7")
        run("solve", 13, 3, "--size", 1, "-o", "a.txt")
    assert set_aside() == ["a-old1.txt", "a-old2.txt"]


@pytest.mark.parametrize(
    "search",
    [
        lambda **x: oocsat.solve(202, 4, **x),
        lambda **x: oocsat.rulers(5, 3, **x),
        lambda **x: oocsat.design(6, 1e-4, **x),
        lambda **x: oocsat.cliques(37, 4, maximum=True, **x).count(),
    ],
)
def test_a_second_search_on_one_checkpoint_is_refused(search):
    refusals = []

    def start_another(_):
        if not refusals:
            with pytest.raises(InputError, match="another search is writing c.json") as refusal:
                search(checkpoint="c.json")
            refusals.append(refusal)

    search(checkpoint="c.json", progress=start_another)
    assert refusals and search(checkpoint="c.json")


def test_without_locks_a_checkpoint_leaves_what_another_search_wrote(monkeypatch):
    def no_locks(_):
        raise NoLocksError("no locks")

    monkeypatch.setattr(Lock, "acquire", no_locks)
    theirs = []

    def start_another(_):
        if not theirs:
            oocsat.solve(61, 4, checkpoint="c.json")
            theirs.append(Path("c.json").read_bytes())

    with pytest.warns(RunWarning, match="cannot be locked|another program has written"):
        oocsat.solve(61, 4, method="greedy", checkpoint="c.json", progress=start_another)
    assert [Path("c.json").read_bytes()] == theirs


@pytest.mark.parametrize("extension", FORMATS)
def test_every_format_keeps_the_limits_and_constraints(extension):
    rng = random.Random(extension)
    for number in range(3 if extension == ".mat" else 12):
        w, lambda_a = rng.choice([(3, 1), (4, 2), ([3, 4], [1, 2]), ([4, 3], [1, 2]), ([3, 4], 2)])
        spacing = {"min_gap": rng.choice([1, 3]), "max_span": rng.choice([None, 2, 30, 150])}
        spacing["forbid_differences"] = sorted(rng.sample(range(1, 150), [40, 1, 0, 2][number % 4]))
        result = oocsat.solve(301, w, lambda_a, method="greedy", time_limit=0.02, **spacing)
        oocsat.write(result, path := f"{number}{extension}")
        ours, theirs = oocsat.verify(path), oocsat.verify(result)
        assert (ours.valid, ours.warnings, ours.size) == (True, [], result.size)
        assert (ours.lambda_a, ours.lambda_c, ours.constraints) == (theirs.lambda_a, 1, result.constraints)
        if extension == ".csv":
            assert len(pd.read_csv(path)) == result.size


def test_a_csv_with_wavelengths_and_mixed_weights_is_a_plain_table():
    oocsat.write(code := Code(7, [[(0, 0), (1, 2)], [(0, 0), (1, 3), (2, 1)]], 3), "c.csv")
    assert list(pd.read_csv("c.csv")["w"]) == [2, 2, 3, 3, 3]
    assert (oocsat.read("c.csv"), oocsat.verify("c.csv").warnings) == (code, [])


def test_constraints_hold_for_an_audit_of_whatever_was_saved(run):
    Path("printed.txt").write_text(run("solve", 31, 3, "--min-gap", 3, "--checkpoint", "c.json").out, encoding="utf-8")
    run("solve", 31, 3, "--min-gap", 3, "-o", "g.csv")
    Path("verdict.json").write_text(run("verify", "g.csv", "--json").out)
    Path("extract.txt").write_text(run("audit", "g.csv", "--extract", "-o", "x.json").out, encoding="utf-8")
    for name in ("g.csv", "x.json", "printed.txt", "c.json", "verdict.json", "extract.txt"):
        report = oocsat.audit(name)
        assert (report.valid, report.maximal, report.gap, report.constraints["min_gap"]) == (True, True, 0, 3), name
    Path("g.csv").write_text(Path("g.csv").read_text().replace(",1,1,3,", ",1,1,9,"))
    assert [violation.kind for violation in oocsat.verify("g.csv").violations][:1] == ["claim"]


def test_listed_cliques_keep_their_limits(run):
    Path("c.jsonl").write_text(run("cliques", 11, 4, "--lambda", 2, "--forbid-difference", 5, "--json").out)
    assert all(code.valid and code.maximal for code in oocsat.audit("c.jsonl", each=True).codes)


@pytest.mark.parametrize("format", ["cnf", "graph", "proto"])
def test_an_exports_title_names_the_constraints(format):
    content = oocsat.export(
        19, [3] if format == "graph" else [3, 2], format=format, min_gap=2, forbid_differences=[5]
    ).content
    assert b"no gap below 2, no difference 5" in content.split(b"\n")[0]


@pytest.mark.parametrize("name", ["k.json", "k.csv"])
def test_each_setting_comes_from_the_flags_or_the_kept_file_or_the_default(name, run):
    run("solve", 61, 3, "--size", 2, "--lambda-a", 2, "--min-gap", 3, "--max-span", 20, "-o", name)

    def settings(*flags):
        found = run("solve", 61, 3, "--keep", name, "--size", 3, "--json", *flags).json
        return found["lambda_a"], found["constraints"]["min_gap"], found["constraints"].get("max_span")

    assert settings() == (2, 3, 20)
    assert settings("--min-gap", 1, "--lambda-a", 3) == (3, 1, 20)
    assert settings("--no-inherit", "--lambda-a", 2) == (2, 1, None)
    assert "--no-inherit" in run("solve", 61, 3, "--keep", name, "--wavelengths", 2).err
    assert oocsat.bound(61, 3, keep=name) == oocsat.bound(61, 3, 2, keep=oocsat.read(name), min_gap=3, max_span=20)
    assert oocsat.batch([{"n": 61, "w": 3, "keep": name, "size": 3}], "r.jsonl").to_records()[0]["max_span"] == 20


def test_a_file_that_grows_in_place_keeps_its_settings(run):
    run("solve", 61, "3,4", "--size", "2,1", "--min-gap", 2, "--max-span", 30, "--lambda-a", "1,2", "-o", "k.json")
    before = json.loads(Path("k.json").read_text())
    assert run("solve", 61, "3,4", "--keep", "k.json", "--time-limit", 1, "-o", "k.json").status == 0
    after = json.loads(Path("k.json").read_text())
    assert after["constraints"] == before["constraints"] | {"keep": before["codewords"]}
    assert (after["ratio"], after["lambda_a"], set_aside()) == ([2, 1], [1, 2], [])


def test_a_result_brings_its_settings_and_its_wavelengths():
    first = oocsat.solve(7, 3, 0, wavelengths=3, one_per_chip=True, size=2)
    grown = oocsat.solve(7, 3, keep=first)
    assert (grown.wavelengths, grown.lambda_a, grown.one_per_chip, grown.size) == (3, 0, True, 6)


def test_design_leaves_an_installed_code_at_its_length_with_its_link(run):
    run("design", "--users", 4, "-n", 121, "--snr", 24, "--hard-limiter", "--min-gap", 2, "-o", "d.json")
    grown = run("design", "--users", 5, "--keep", "d.json", "--json").json
    assert (grown["n"], grown["snr_db"], grown["hard_limiter"], grown["constraints"]["min_gap"]) == (121, 24, True, 2)
    refused = run("design", "--users", 40, "--ber", 1e-9, "--keep", "d.json", "--photons", 200)
    assert refused.status == 1 and "length 121" in refused.out and "--no-inherit" in refused.out


def test_shortest_says_that_kept_codewords_move(run):
    run("solve", 61, 3, "--size", 2, "--min-gap", 2, "-o", "k.json")
    assert "had 61 chips and now have" in run("shortest", 3, "--size", 3, "--keep", "k.json").out
    found = oocsat.shortest(3, 3, keep="k.json")
    assert (found.moved_from, found.constraints["min_gap"]) == (61, 2) and oocsat.verify(found).valid


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on the size of files")
@pytest.mark.parametrize("flags", ["--curve x.xlsx", "--curve x.csv", "--plot x.png"])
def test_rates_are_printed_though_the_disk_is_full(flags):
    import resource

    oocsat.write(oocsat.solve(301, 3), "c.json")
    command = [sys.executable, "-m", "oocsat", "ber", "c.json", *flags.split()]
    done = subprocess.run(
        command,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)),
    )
    assert done.returncode == 2 and done.stdout.startswith("bit-error rate") and "Traceback" not in done.stderr
