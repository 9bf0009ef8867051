"""Whatever hangs, the user gets the best so far and a message. Other systems' faults are staged here."""

import os
import platform
import sys
import threading
import time

import numpy as np
import pytest
from ortools.sat.python import cp_model
from scipy.io import savemat

import oocsat
from oocsat._commands.batch import pools
from oocsat._engines import clock
from oocsat._engines.cpsat import runner
from oocsat._formats import paths
from oocsat._formats.reading import matlab
from oocsat._portfolio import turns


@pytest.fixture
def hang():
    """A function that returns only when the test is over."""
    over = threading.Event()
    yield lambda *_: over.wait(600) and sys.exit()
    over.set()


def test_cpsat_that_never_returns(hang, monkeypatch):
    monkeypatch.setattr(cp_model.CpSolver, "solve", hang)
    monkeypatch.setattr(runner, "_SECONDS_TO_STOP", 0.1)
    with pytest.warns(oocsat.RunWarning, match="CP-SAT did not stop"):
        result = oocsat.solve(25, 4, method="dopr", time_limit=1, workers=1)
    assert (result.status, result.size, result.upper_bound) == ("feasible", 1, 2)


def test_an_engine_that_never_returns(hang, monkeypatch):
    monkeypatch.setattr("oocsat._engines.kernels.loader.run", hang)
    monkeypatch.setattr(turns, "_SECONDS_TO_STOP", 0.1)
    with pytest.warns(oocsat.RunWarning, match="an engine did not stop"):
        result = oocsat.solve(1000, 7, time_limit=1)
    assert result.status == "feasible" and result.size > 0


def test_a_pause_for_compiling_does_not_last_for_ever(monkeypatch):
    paused = clock.Clock(60)
    with paused.compiling():
        before = paused.seconds
        assert paused.is_compiling and paused.seconds == before
        monkeypatch.setattr(clock, "_LONGEST_PAUSE", 0.0)
        time.sleep(0.05)  # Windows's clock is coarse
        assert not paused.is_compiling and paused.seconds > before


def test_a_worker_of_a_batch_that_never_answers(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("import time\ntime.sleep(600)")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(pools, "_SECONDS_PAST_THE_LIMIT", 0.1)
    summary = oocsat.batch([{"n": 13, "w": 3}], tmp_path / "r.jsonl", time_limit=0.1)
    assert "gave no answer" in str(summary.errors)


@pytest.mark.parametrize(("system", "machine", "workers"), [("darwin", "arm64", 1), ("darwin", "x86_64", 4)])
def test_cpsat_has_one_worker_on_a_mac_with_an_arm_processor(system, machine, workers, monkeypatch):
    monkeypatch.setattr(sys, "platform", system)
    monkeypatch.setattr(platform, "machine", lambda: machine)
    assert runner._guards({"num_workers": 4})["num_workers"] == workers


def test_a_drive_that_numbers_no_file(tmp_path, monkeypatch):
    for name in "ab":
        (tmp_path / name).touch()
    monkeypatch.setattr(paths, "_status", lambda path: os.stat_result((os.stat(path).st_mode, *[0] * 9)))
    assert not paths.is_same_file(tmp_path / "a", tmp_path / "b")
    assert paths.is_same_file(tmp_path / "a", f"{tmp_path}/./a")


def test_a_drive_that_ignores_case(tmp_path, monkeypatch):
    monkeypatch.setattr(paths, "_ignores_case", lambda _: True)
    assert paths.is_same_file(tmp_path / "\u00c9.json", tmp_path / "e\u0301.JSON")


def test_without_the_systems_limit_the_memory_of_a_mat_file_is_watched(tmp_path, monkeypatch):
    savemat(tmp_path / "c.mat", {"C": np.array([[1, 1, 0, 1, 0, 0, 0]])})
    monkeypatch.setattr(matlab, "_HAS_MEMORY_LIMITS", False)
    assert oocsat.verify(tmp_path / "c.mat").valid
    monkeypatch.setattr(matlab, "_MOST_MAT_MEMORY", 1_000_000)
    with pytest.raises(oocsat.LimitError):
        oocsat.verify(tmp_path / "c.mat")


def test_a_missing_runtime_is_named(run, monkeypatch, engine_failures):
    def fail(*_):
        raise ImportError("DLL load failed while importing cp_model_helper: Module not found.")

    monkeypatch.setattr("oocsat._engines.kernels.loader.run", fail)
    monkeypatch.setattr("oocsat._domain.errors.sys", type("Windows", (), {"platform": "win32"}))
    assert "Visual C++ Redistributable" in run("solve", 1000, 7).err
    engine_failures.clear()
