"""What a new user does first, as whole processes. `.ci/wine` runs these on Windows's Python from an empty cache."""

import json
import os
import signal
import subprocess
import sys
import time

import brute
import psutil
import pytest

OOCSAT = [sys.executable, "-m", "oocsat"]
PATIENCE = 400
windows = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def finished(line, **environment):
    options = {"capture_output": True, "encoding": "utf-8", "timeout": PATIENCE, "env": os.environ | environment}
    return subprocess.run([*OOCSAT, *line.split()], **options)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_a_search_with_a_kernel():
    result = json.loads(finished("solve 202 4 --json").stdout)
    assert result["status"] == "optimal" and brute.is_code(result["codewords"], 202)
    assert "Compiling" not in finished("solve 202 4 --method local --workers 1").stderr


def test_a_search_with_cpsat():
    result = json.loads(finished("solve 25 4 --method dopr --workers 2 --json").stdout)
    assert (result["status"], result["size"]) == ("optimal", 1)


def test_a_batch_that_is_killed_and_resumed(tmp_path):
    (tmp_path / "cases.csv").write_text("n,w,time_limit\n13,3,9\n202,4,9\n900,7,2\n901,7,2\n902,7,2\n")
    line, results = "batch cases.csv -o r.jsonl --jobs 2 --method local --json", tmp_path / "r.jsonl"
    child = subprocess.Popen([*OOCSAT, *line.split()], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    wait_until(lambda: results.exists() and b"\n" in results.read_bytes())
    workers = psutil.Process(child.pid).children(recursive=True)
    child.kill()
    child.communicate(timeout=PATIENCE)
    assert len(workers) >= 2
    wait_until(lambda: not any(map(is_alive, workers)))
    summary = json.loads(finished(line).stdout)
    assert summary["total"] == len(results.read_bytes().splitlines()) == 5 > summary["solved_now"] > 0
    assert not summary["errors"]


def is_alive(process):
    try:
        return process.is_running() and (sys.platform == "win32" or process.status() != psutil.STATUS_ZOMBIE)
    except psutil.Error:
        return False


def test_redirected_text_keeps_its_lambda():
    assert (
        "λ = 1" in finished("design --users 3 --ber 0.02", LC_ALL="C", PYTHONCOERCECLOCALE="0", PYTHONUTF8="0").stdout
    )


def test_names_that_differ_only_in_case(tmp_path):
    (tmp_path / "probe").touch()
    done = finished("solve 13 3 --checkpoint S.json -o s.json")
    assert ("are the same file" in done.stderr) == (tmp_path / "PROBE").exists() == (done.returncode == 2)


@windows
def test_an_output_that_is_held_open_is_refused_before_the_search(tmp_path):
    with (tmp_path / "code.csv").open("w"):
        done = finished("solve 211 7 --time-limit 9999 -o code.csv")
    assert (done.returncode, done.stdout) == (2, "") and "another program has it open" in done.stderr


@windows
def test_ctrl_break_gives_the_best_so_far():
    script = (
        "import signal, sys, threading\n"
        "from oocsat._cli.main import main\n"
        "threading.Timer(8, signal.raise_signal, [signal.SIGBREAK]).start()\n"
        "main('solve 211 7 --json --time-limit 300 --method local'.split())"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=PATIENCE)
    assert (done.returncode, json.loads(done.stdout)["status"]) == (128 + signal.SIGBREAK, "feasible")
