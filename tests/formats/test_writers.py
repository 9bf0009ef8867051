import json
import os
import random
import shutil
import subprocess
from importlib.resources import files

import brute
import numpy as np
import pytest
from ortools.sat import cp_model_pb2
from ortools.sat.python import cp_model

import oocsat
from oocsat import Code, InputError
from oocsat._formats.writing.writers import EXTENSIONS as ALL_EXTENSIONS

SCHEMA = json.loads(files("oocsat").joinpath("_formats/code.schema.json").read_text())
EXTENSIONS = [extension for extension, name in ALL_EXTENSIONS.items() if name not in ("delays", "hops")]


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_every_format_reads_back_with_no_flag(extension, tmp_path):
    rng, path = random.Random(extension), tmp_path / f"code{extension}"
    for _ in range(12 if extension == ".mat" else 150):  # each .mat file is read by a process of its own
        n = rng.choice([1, 2, 3, 4, 7, 12, 19, 120, 1200])
        weights = [rng.randint(1, min(n, 5)) for _ in range(rng.randint(1, 2))]
        code = Code(n, [rng.sample(range(n), rng.choice(weights)) for _ in range(rng.choice([0, 1, 2, 3, 4, 7]))])
        path.unlink(missing_ok=True)
        oocsat.write(code, path)
        back = oocsat.read(path)
        in_order = sorted if extension == ".orbits" else list
        assert (back.n, in_order(back.dopr)) == (code.n, in_order(code.dopr))
        assert extension in (".dopr", ".orbits") or back == code


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_the_limits_travel_with_the_code(extension, tmp_path):
    oocsat.write(oocsat.solve(13, 3, 2, 1), tmp_path / f"code{extension}")
    report = oocsat.verify(tmp_path / f"code{extension}")
    assert (report.valid, report.lambda_a, report.lambda_c) == (True, 2, 1)


def test_numpy_reads_our_files(tmp_path):
    result = oocsat.solve(19, 3)
    oocsat.write(result, tmp_path / "c.npy")
    oocsat.write(result, tmp_path / "c.txt")
    assert np.array_equal(np.load(tmp_path / "c.npy"), result.code.to_numpy())
    assert np.array_equal(np.loadtxt(tmp_path / "c.txt"), result.codewords)


def test_json_keeps_to_its_schema(tmp_path):
    jsonschema = pytest.importorskip("jsonschema")
    things = [Code(7), Code(7, [[0, 1, 3]]), oocsat.solve(19, [3, 4], [1, 2], min_gap=2), oocsat.family([(13, 3)])]
    for thing in things:
        oocsat.write(thing, tmp_path / "c.json")
        jsonschema.validate(json.loads((tmp_path / "c.json").read_text()), SCHEMA)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"schema": 1, "n": 7, "codewords": [[0, 0]]}, SCHEMA)


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "c.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space"):
        oocsat.write(Code(7), tmp_path / "c.json")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("c.json", "old")]


@pytest.mark.parametrize(
    ("args", "name"), [((13, 3), "no/c.json"), ((13, 3), "c.docx"), ((13, 3), "."), ((60001, 3), "c.npy")]
)
def test_a_bad_destination_is_refused_before_the_search(args, name, tmp_path, run, monkeypatch):
    monkeypatch.setattr("oocsat._commands.solve.solve_problem", lambda *_, **__: pytest.fail("the search started"))
    done = run("solve", *args, "-o", tmp_path / name)
    assert (done.status, done.err.count("\n")) == (2, 1)


@pytest.mark.parametrize(("extension", "magic"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_pictures(extension, magic, tmp_path):
    figure = oocsat.plot(Code(13, [[0, 1, 3], [0, 1, 5]]), tmp_path / f"c.{extension}")
    assert (tmp_path / f"c.{extension}").read_bytes().startswith(magic)
    marked = [
        line.get_xydata().tolist() for axes in figure.axes for line in axes.lines if line.get_label() == "violation"
    ]
    assert marked == [[[0, 2]]]


def tool(name, *args):
    if shutil.which(name) is None:
        assert not os.environ.get("CI"), f"{name} is not installed"
        pytest.skip(f"{name} is not installed")
    return subprocess.run([name, *map(str, args)], capture_output=True, text=True, timeout=120).stdout


def mapped(path, numbers):
    """Only the file's own comment lines are used to get back to codewords."""
    lines = (line.split() for line in path.read_text().splitlines() if line.startswith("c codeword"))
    words = {int(number): tuple(map(int, positions)) for _, _, number, *positions in lines}
    return [words[int(number)] for number in numbers if int(number) in words]


@pytest.mark.parametrize(
    ("case", "size", "exists"),
    [
        ((25, 4, 1, 1), 2, False),
        ((37, 4, 1, 1), 3, True),
        ((9, 4, 2, 2), 2, False),
        ((13, 3, 2, 1), 3, True),
        ((6, 3, 1, 1), 1, False),
    ],
)
def test_cadical_gives_our_answers(case, size, exists, tmp_path):
    oocsat.export(*case, size=size, path=tmp_path / "q.cnf")
    answer = tool("cadical", "-q", tmp_path / "q.cnf")
    assert answer.splitlines()[0] == ("s SATISFIABLE" if exists else "s UNSATISFIABLE")
    words = mapped(tmp_path / "q.cnf", [x for line in answer.splitlines()[1:] for x in line.split()[1:]])
    assert len(words) == size * exists
    assert brute.is_code(words, case[0], *case[2:])


@pytest.mark.parametrize(("n", "size"), [(25, 1), (37, 3)])
def test_cliquer_gives_our_answers(n, size, tmp_path):
    oocsat.export(n, 4, path=tmp_path / "g.clq")
    words = mapped(tmp_path / "g.clq", tool("cliquer", "-q", "-q", "-u", tmp_path / "g.clq").split(":")[1].split())
    assert len(words) == size
    assert brute.is_code(words, n)


@pytest.mark.parametrize(("n", "size", "status"), [(25, 2, cp_model.INFEASIBLE), (37, 3, cp_model.OPTIMAL)])
def test_cp_sat_reads_the_proto(n, size, status, tmp_path):
    binary = cp_model_pb2.CpModelProto.FromString(oocsat.export(n, 4, size=size, path=tmp_path / "m.pb").content)
    assert "gap_1_3" in {variable.name for variable in binary.variables}
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    model.proto.parse_text_format(oocsat.export(n, 4, size=size, format="proto").content.decode())
    solver.parameters.catch_sigint_signal = False
    assert solver.solve(model) == status


def test_a_search_stops_where_a_dense_file_is_full(tmp_path, run, monkeypatch):
    monkeypatch.setattr("oocsat._formats.writing.writers.MAX_CELLS", 344 * 100)
    done = run("solve", 344, 8, "--lambda", 2, "-o", tmp_path / "c.bits")
    assert (done.status, len(oocsat.read(tmp_path / "c.bits"))) == (0, 100)
    assert "stopped at the size limit" in done.out
    assert "no room for more" in done.err
    assert run("solve", 344, 8, "--lambda", 2, "--size", 101, "-o", tmp_path / "c.bits").status == 2
