"""A verdict or a result is never lost or changed on the way out."""

import errno
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import brute
import pytest

import oocsat

posix = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell, links or signals")
BAD = "{0,1,3} {0,1,5} mod 25"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    Path("bad.txt").write_text(BAD)


def shell(line, **options):
    return subprocess.run(line, shell=True, text=True, **(options or {"capture_output": True}))


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("verify bad.txt", 1),
        ("solve 25 4 --size 2 --format csv", 1),
        ("solve 13 3", 0),
        ("--help", 0),
        ("solve 3 4", 2),
    ],
)
def test_a_closed_pipe_changes_no_status(line, status):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "oocsat", *line.split()]
    assert subprocess.run(command, stdout=writer, stderr=writer, timeout=300).returncode == status
    os.close(writer)


@posix
@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_closed_and_full_streams():
    assert shell("oocsat verify bad.txt >&-").returncode == 1
    for line in ("oocsat verify bad.txt > /dev/full", "oocsat verify - <&-"):
        done = shell(line)
        assert (done.returncode, done.stderr.count("\n")) == (2, 1)


@pytest.mark.parametrize(("error", "status"), [(MemoryError, 2), (ImportError, 2), (ZeroDivisionError, 70)])
def test_no_failure_looks_like_a_verdict(error, status, run, monkeypatch):
    def fail(*_):
        raise error

    monkeypatch.setattr("oocsat._commands.verify.job.verify_reading", fail)
    done = run("verify", "bad.txt")
    assert (done.status, done.err.startswith("Error: "), "Traceback" in done.err) == (status, True, False)


@pytest.mark.parametrize("error", [MemoryError, ImportError("out of memory for a library")])
def test_a_search_that_runs_out_of_memory_gives_its_best(error, run, monkeypatch, engine_failures):
    def fail(*_):
        raise error

    monkeypatch.setattr("oocsat._engines.kernels.loader.run", fail)
    done = run("solve", 1000, 7, "--json")
    assert (done.status, done.json["status"], "out of memory" in done.err) == (3, "feasible", True)
    assert done.json["size"] > 0
    engine_failures.clear()


@posix
@pytest.mark.parametrize("flag", ["solve 13 3 -o", "solve 13 3 --checkpoint", "batch --n 13 --w 3 -o", "verify"])
def test_a_loop_of_links_is_bad_input(flag, run):
    os.symlink("loop.json", "loop.json")
    done = run(*flag.split(), "loop.json")
    assert (done.status, "symbolic links" in done.err) == (2, True)


def test_an_infeasible_family_is_saved_as_that(run):
    assert run("family", "13,3", "--sets", 5, "-o", "f.json").status == 1
    assert json.loads(Path("f.json").read_text())["status"] == "infeasible"
    assert "a family with no sets" in run("verify", "f.json").err


def test_a_checkpoint_that_cannot_be_written_costs_nothing_else(run, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    oocsat.solve(202, 4, method="local")  # so that no kernel has to be saved
    monkeypatch.setattr(os, "fsync", full)
    monkeypatch.setattr("oocsat._portfolio.checkpoint._EVERY_SECONDS", 0)
    done = run("solve", 202, 4, "--method", "local", "--checkpoint", "c.json", "--json")
    assert (done.status, done.json["status"], done.err.count("the checkpoint is behind")) == (2, "optimal", 1)
    assert "the checkpoint was not saved" in done.err


@posix
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_queue_that_ends_the_job_gets_everything_saved(name):
    number = getattr(signal, name)
    line = "oocsat solve 211 7 --json -o best.json --checkpoint run.json --time-limit 300"
    child = subprocess.Popen(line.split(), stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    while not Path("run.json").exists():
        assert child.poll() is None
        time.sleep(0.05)
    Path("run.json").unlink()
    for _ in range(3):
        child.send_signal(number)
        time.sleep(0.002)
    printed = json.loads(child.communicate()[0])
    assert (child.returncode, printed) == (128 + number, json.loads(Path("best.json").read_text()))
    assert len(json.loads(Path("run.json").read_text())["codewords"]) == printed["size"] > 0


def interrupted(call, when=lambda: True):
    """What a call gives when Ctrl-C comes at its first report of progress for which `when` holds."""
    pressed = []

    def press(_):
        if not pressed and when():
            pressed.append(True)
            raise KeyboardInterrupt

    with pytest.raises(oocsat.Interrupted) as stop:
        call(press)
    return stop.value.result


def test_ctrl_c_keeps_an_extraction():
    pool = oocsat.Code(61, brute.codewords(61, 4)[::7])
    report = interrupted(lambda press: oocsat.audit(pool, extract=True, progress=press))
    assert len(report.extracted) == report.best_size > 0
    assert brute.is_code(report.extracted.codewords, 61)


@pytest.mark.parametrize("method", ["auto", "greedy"])
def test_ctrl_c_keeps_the_first_code_of_a_family(method, no_hurry):
    """The search at (211, 7) does not end by itself, so Ctrl-C comes during it."""
    (kept,) = interrupted(lambda press: oocsat.family([(211, 7), (13, 3)], method=method, progress=press)).sets
    assert kept.n == 211 and kept.size > 0 and brute.is_code(kept.codewords, 211)


def test_ctrl_c_keeps_the_bounds(run, monkeypatch):
    def press(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("oocsat._portfolio.turns.run", press)
    done = run("bound", 92, 6, "--json")
    assert (done.status, done.json["upper_bound"]) == (130, 3)


@posix
@pytest.mark.parametrize(
    "line",
    [
        "audit bad.txt --extract -o bad.txt",
        "audit - -o link.txt < bad.txt",
        "convert bad.txt ./bad.txt",
        "solve 25 3 --keep bad.txt -o bad.txt",
        "solve 13 3 --checkpoint s.json -o s.json",
        "solve 13 3 -o bad.txt >> bad.txt",
        "export 25 3 --keep bad.txt --format cnf -o link.txt",
        "report - --format csv -o bad.txt < bad.txt",
        "report r.jsonl --format csv -o p.png --plot p.png",
        "verify bad.txt >> bad.txt",
    ],
)
def test_no_output_lands_on_another_file_of_the_run(line):
    os.symlink("bad.txt", "link.txt")
    done = shell(f"oocsat {line}")
    assert (done.returncode, "are the same file" in done.stderr) == (2, True)
    assert (Path("bad.txt").read_text(), sorted(os.listdir())) == (BAD, ["bad.txt", "link.txt"])


def test_a_saved_result_may_grow_in_place(run):
    run("solve", 25, 3, "--size", 1, "-o", "c.json")
    first = oocsat.read("c.json").codewords
    assert run("solve", 25, 3, "--keep", "c.json", "-o", "c.json").status == 0
    assert oocsat.read("c.json").codewords[:1] == first != oocsat.read("c.json").codewords
    with pytest.raises(oocsat.InputError, match="same file"):
        oocsat.convert("c.json", "c.json")


@posix
@pytest.mark.parametrize(
    "line", ["solve 7 3 --format bits -o /dev/stdout >> log", "convert bad.txt --format bits -o /dev/fd/3 3>> log"]
)
def test_a_log_is_added_to(line):
    Path("log").write_text("earlier\n")
    assert shell(f"oocsat {line}").returncode == 0
    assert Path("log").read_text().startswith("earlier\n#") and "1101000" in Path("log").read_text()


@pytest.mark.parametrize(
    "args",
    [
        ("rulers", 4, "--size", 3, "--scope", 18),
        ("solve", 7, 4),
        ("solve", 13, 3, "--size", 9),
        ("shortest", 4, "--size", 3, "--max-span", 10),
        ("design", "--users", 5, "--ber", 0, "--max-span", 5),
    ],
)
@pytest.mark.parametrize("name", ["r.txt", "r.json"])
def test_no_command_replaces_a_code_with_nothing(run, tmp_path, args, name):
    path = tmp_path / name
    assert "left as it is" not in run(*args, "-o", path).err + run(*args, "-o", path).err
    run("solve", 25, 3, "-o", path)
    before = path.read_bytes()
    done = run(*args, "-o", path)
    assert path.read_bytes() == before and "left as it is" in done.err and done.out
    run("solve", 13, 3, "-o", path)
    assert path.read_bytes() != before
