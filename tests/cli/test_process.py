"""The command as a process: signals, pipes, imports and the kernel cache."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import brute
import pytest

import oocsat
from oocsat._cli.main import COMMANDS

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


def process(*args, **options):
    command = [sys.executable, *map(str, args)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8", **options)


@pytest.mark.parametrize("name", COMMANDS)
def test_every_help_has_an_example(name, run):
    done = run(name, "--help")
    assert done.status == 0
    assert f"  oocsat {name} " in done.out.partition("Example")[2]


@pytest.mark.parametrize(
    ("line", "status"),
    [("solve 13 3", 0), ("solve 43 7", 0), ("solve 25 4 --size 2", 1), ("solve 211 7 --size 5 --time-limit 0", 3)],
)
def test_exit_statuses(line, status, run):
    assert run(*line.split()).status == run(*line.split(), "--json").status == status


@pytest.mark.parametrize(
    "line",
    [
        "solve 3 4", "solve 13", "solve x 3", "solve -5 3", "solve 13 3,x", "solve 13 3 --lambda 0",
        "solve 13 3 --time-limit -1", "solve 13 3 --lambda 1 --lambda-c 2", "solve 13 3 --keep missing.txt",
        "solve 13 3 --json --format csv", "solve 10000000 3", "bound 0 1", "shortest 4", "shortest 4 --size 0",
        "shortest 4 --size 99999", "verify missing.txt", "verify .", "cliques 2048 10", "cliques 13 3 --limit 0",
        "family 19", "family 6,3", "family 19,3 19,3", "batch", "batch --n 9..7 --w 3", "report missing.jsonl",
        "export 13 3", "export 2048 10 --format cnf", "nonsense",
    ],
)  # fmt: skip
def test_bad_input_is_one_line_and_status_2(line, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = run(*line.split())
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)


@pytest.mark.parametrize(
    ("args", "absent"),
    [
        (["--help"], {"numpy", "rich", "numba", "ortools"}),
        (["verify", "-"], {"numba", "ortools", "scipy", "matplotlib"}),
        (["solve", "13", "3"], {"numba", "ortools", "distributed"}),
        (["solve", "9507", "98"], {"numba", "ortools"}),
        (["solve", "13", "4", "--lambda", "2", "--method", "cover"], {"numba"}),
    ],
)
def test_heavy_libraries_load_only_when_needed(args, absent, tmp_path):
    environment = {**os.environ, "OOCSAT_CACHE_DIR": str(tmp_path)}
    child = process("-X", "importtime", "-m", "oocsat", *args, stdin=subprocess.PIPE, env=environment)
    err = child.communicate("1101000\n")[1]
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in err.splitlines()}
    assert (child.returncode, "click" in loaded, loaded & absent) == (0, True, set())
    assert "Compiling" not in err
    assert "\x1b" not in err


@pytest.mark.parametrize("case", [(202, 4), (102, 5), (1004, 3), (26, 4, 2, 2)])
def test_with_a_warm_cache_common_cases_load_neither_compiler_nor_solver(case):
    oocsat.solve(*case, workers=1)
    script = f"import oocsat, sys; print(oocsat.solve(*{case}, workers=1).status, *sys.modules)"
    status, *modules = process("-c", script).communicate()[0].split()
    assert (status, {"numba", "ortools"} & set(modules)) == ("optimal", set())


def compilers_with(variable):
    """The compiling processes that have this text in their environment."""
    found = []
    for folder in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if b"building" in (folder / "cmdline").read_bytes() and variable in (folder / "environ").read_bytes():
                found.append(folder)
    return found


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_ctrl_c_in_a_compiling_batch_leaves_no_process_and_no_folder(tmp_path):
    (tmp_path / "file").touch()
    (scratch := tmp_path / "scratch").mkdir()
    environment = {**os.environ, "OOCSAT_CACHE_DIR": str(tmp_path / "file"), "TMPDIR": str(scratch)}
    child = process("-m", "oocsat", "batch", "--n", "211..212", "--w", 7, "-o", tmp_path / "r.jsonl", env=environment)
    while not compilers_with(bytes(scratch)):
        assert child.poll() is None
        time.sleep(0.05)
    child.send_signal(signal.SIGINT)
    child.communicate()
    deadline = time.monotonic() + 4  # less than compiling takes
    while compilers_with(bytes(scratch)) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert (child.returncode, compilers_with(bytes(scratch)), list(scratch.iterdir())) == (130, [], [])


@posix
def test_ctrl_c_prints_and_saves_the_best(tmp_path):
    state, saved = tmp_path / "run.json", tmp_path / "best.json"
    child = process("-m", "oocsat", "solve", 211, 7, "--json", "-o", saved, "--checkpoint", state, "--time-limit", 300)
    while not state.exists():
        assert child.poll() is None
        time.sleep(0.05)
    child.send_signal(signal.SIGINT)
    printed = json.loads(child.communicate()[0])
    assert (child.returncode, printed["status"]) == (130, "feasible")
    assert printed == json.loads(saved.read_text())
    assert printed["size"] > 0
    assert brute.is_code(printed["codewords"], 211)


@posix
def test_compiling_is_announced_and_can_be_interrupted_even_with_no_cache_folder(tmp_path):
    (tmp_path / "file").touch()
    child = process("-m", "oocsat", "solve", 211, 7, env={**os.environ, "OOCSAT_CACHE_DIR": str(tmp_path / "file")})
    assert "Compiling" in child.stderr.readline()
    child.send_signal(signal.SIGINT)
    assert "Traceback" not in child.communicate()[1]
    assert child.returncode == 130


def test_a_closed_pipe_ends_quietly():
    child = process("-m", "oocsat", "cliques", 37, 3)
    assert child.stdout.readline().startswith("{0,")
    child.stdout.close()
    assert (child.stderr.read(), child.wait()) == ("", 0)


@pytest.mark.parametrize(
    ("module", "extra", "line"),
    [
        ("matplotlib.figure", "plot", "plot c.json -o c.png"),
        ("distributed", "dask", "solve 61 6 --scheduler 127.0.0.1:1"),
    ],
)
def test_a_missing_extra_gives_the_install_line(module, extra, line, run, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, module, None)
    run("solve", 7, 3, "-o", "c.json")
    done = run(*line.split())
    assert done.status == 2
    assert f'pip install ".[{extra}]"' in done.err


def test_shell_completion():
    asked = {"_OOCSAT_COMPLETE": "bash_complete", "COMP_WORDS": "oocsat solve 13 3 --method c", "COMP_CWORD": "5"}
    assert process("-m", "oocsat", env={**os.environ, **asked}).communicate()[0].split() == [
        "plain,construct",
        "plain,cover",
    ]


@pytest.mark.parametrize(
    ("line", "form"),
    [
        ("solve 13 3 1", "oocsat solve 13 3 --lambda 1"),
        ("bound 25 3,4 2 1", "oocsat bound 25 3,4 --lambda-a 2 --lambda-c 1"),
        ("cliques 13 3 x", "extra arguments (x)"),
    ],
)
def test_limits_as_arguments_are_shown_the_flags(line, form, run):
    done = run(*line.split())
    assert done.status == 2 and form in done.err


def test_a_bound_of_zero_says_what_is_lacking(run):
    assert "needs 20 differences, and there are only 14" in run("bound", 15, 5).out
