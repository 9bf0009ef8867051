"""Whatever a command writes reads back cleanly, or is refused by its name."""

import json
import os
from pathlib import Path

import pytest

import oocsat

CODES = [
    "solve 19 3", "solve 5 3 --wavelengths 3 --lambda-a 0", "solve 31 3,4", "shortest 3 --size 2",
    "design --users 3 --ber 0.01", "audit b.txt --extract", "audit c.json --extract",
]  # fmt: skip
CODES += [
    f"{command} --json" for command in (*CODES, "rulers 3 --size 2", "verify a.json", "verify c.json", "audit a.json")
]
CODES += ["solve 19 3 --checkpoint out.json", "solve 5 3 --wavelengths 3 --checkpoint out.json"]
SEVERAL = [
    "family 13,3", "family 13,3 --json", "verify f.json --json", "verify a.json b.txt c.json --json",
    "audit a.json b.txt c.json --json", "audit a.json b.txt -o out.json",
    "batch --n 13..15 --w 3 --jobs 1 -o out.jsonl",
]  # fmt: skip
NO_CODES = {
    "no code was found": ["solve 25 4 --size 2", "rulers 4 --scope 5", "design --users 3 --ber 1e-9 --snr 3"],
    "of bound": ["bound 19 3", "bound 19 3 --json"],
    "a verdict": ["verify a.json", "verify a.json --each", "verify a.json b.txt", "audit a.json b.txt"],
    "of ber": ["ber a.json", "ber a.json --json", "ber a.json b.txt", "ber a.json b.txt --json"],
    "a curve": [f"ber a.json --curve out.{kind}" for kind in ("csv", "tsv", "xlsx", "json")],
    "table of audits": ["audit a.json b.txt -o out.csv"],
    "count of cliques": ["cliques 13 3 --count", "cliques 13 3 --count --json"],
    "summary of a batch": ["batch --n 13..15 --w 3 -o r.jsonl", "batch --n 13..15 --w 3 -o r.jsonl --json"],
    "a batch": [
        f"report r.jsonl {grid} -o out.{kind}"
        for grid in ("", "--grid") for kind in ("txt", "csv", "md", "tex", "json")
    ],
    "another solver": ["export 13 3 -o out.clq", *(f"export 13 3 --size 2 -o out.{kind}" for kind in ("cnf", "pbtxt"))],
    "checkpoint of design": ["design --users 3 --ber 0.01 --checkpoint out.json"],
    "a picture": [f"plot a.json -o out.{kind}" for kind in ("png", "svg", "pdf")],
}  # fmt: skip
READERS = ["verify {}", "verify {} --each", "audit {} --each", "audit {}", "ber {}", "convert {}"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("outputs")
    oocsat.write(oocsat.solve(19, 3), folder / "a.json")
    oocsat.write(oocsat.solve(13, 3), folder / "b.txt")
    oocsat.write(oocsat.solve(5, 3, wavelengths=3), folder / "c.json")
    oocsat.write(oocsat.family([(13, 3), (19, 3)]), folder / "f.json")
    oocsat.batch([{"n": "13..15", "w": 3}], folder / "r.jsonl", jobs=1)
    return folder


@pytest.fixture
def written(folder, run, monkeypatch):
    """The name of a file with what the command saves, or else with what it prints."""
    monkeypatch.chdir(folder)

    def written(command):
        name = next((word for word in command.split() if word.startswith("out.")), "printed")
        Path(name).unlink(missing_ok=True)
        Path("printed").write_text(run(*command.split()).out, encoding="utf-8")
        assert os.path.getsize(name)
        return name

    return written


@pytest.mark.parametrize("command", CODES)
def test_one_code_reads_back(command, written, run):
    name = written(command)
    for reader in READERS:
        done = run(*reader.format(name).split())
        assert (done.status, "Warning" in done.err) == (0, False), (reader, done.err)
    assert oocsat.verify(name).size > 1


@pytest.mark.parametrize("command", SEVERAL)
def test_several_codes_read_back(command, written, run):
    name = written(command)
    for reader in READERS[:3]:
        done = run(*reader.format(name).split())
        assert (done.status, done.err) == (0, ""), reader
    assert len(oocsat.verify(name, each=True).codes) > 1
    for reader in READERS[4:]:
        done = run(*reader.format(name).split())
        assert done.status == 0 or any(word in done.err for word in ("--set", "--each", "--case", "separate codes")), (
            reader
        )


@pytest.mark.parametrize(
    ("what", "command"), [(what, each) for what, commands in NO_CODES.items() for each in commands]
)
def test_what_holds_no_code_is_refused_by_name(what, command, written, run):
    name = written(command)
    for reader in (*READERS, "verify {} -n 200", "plot {} -o p.png", "solve 200 3 --keep {}"):
        done = run(*reader.format(name).split())
        assert done.status == 2 and what in done.err and "holds no code" in done.err, (reader, done.err)


def test_the_verdicts_of_a_catalogue_are_made_afresh(tmp_path):
    (tmp_path / "in").write_text("{0,1,3} mod 7\n{0,1,2} mod 9\n{0,1,x} mod 11")
    first = oocsat.verify(tmp_path / "in", each=True).to_dict()
    first["codes"][1]["valid"] = True
    (tmp_path / "out").write_text(json.dumps(first))
    again = oocsat.verify(tmp_path / "out").codes
    assert [(code.valid, bool(code.error)) for code in again] == [(True, False), (False, False), (False, True)]
