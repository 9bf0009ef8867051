"""A real Dask scheduler and its worker processes, on 127.0.0.1."""

import json
import socket
import subprocess
import sys
import time
from itertools import pairwise

import distributed
import pytest

import oocsat
from oocsat import InputError

OLD_VERSION = "import oocsat._domain.version as v; v.__version__ = '0.0'"
DIES_AT_20 = """
import os, oocsat._commands.batch.worker as w
solve = w.solve_problem
w.solve_problem = lambda problem, *args, **more: os._exit(1) if problem.n == 20 else solve(problem, *args, **more)
"""
FAILS = "import oocsat._portfolio.turns as t; t.run = lambda *_: 1 / 0"
COMPILES_SLOWLY = """
import time
from oocsat._engines.kernels import building, cache
read, cache.read, cache.write = cache.read, lambda _: None, lambda *_: None
build = building.build
building.build = lambda name, cancelled: None if cancelled.wait(4) else read(name) or build(name, cancelled)
"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes, port = folder, [], free_port()
        self.address = f"tcp://127.0.0.1:{port}"
        self.scheduler = self._start("scheduler", "", "--port", str(port))
        self.client = distributed.Client(self.address, timeout=90, set_as_default=False)

    def _start(self, name, preamble, *args):
        script = f"{preamble}\nfrom distributed.cli.dask_{name} import main; main()"
        command = [sys.executable, "-c", script, "--host", "127.0.0.1", "--no-dashboard", *args]
        command += ["--dashboard-address", "127.0.0.1:0"]
        quiet = subprocess.DEVNULL
        self.processes.append(subprocess.Popen(command, cwd=self.folder, stdout=quiet, stderr=quiet))
        return self.processes[-1]

    def hire(self, *preambles, threads=1):
        options = self.address, "--nthreads", str(threads), "--no-nanny"
        workers = [self._start("worker", preamble, *options) for preamble in preambles]
        self.client.wait_for_workers(len(workers), timeout=90)
        return workers

    def is_idle(self):
        return not any(self.client.run(lambda dask_worker: len(dask_worker.active_threads)).values())


@pytest.fixture
def cluster(tmp_path):
    oocsat.solve(202, 4)  # so that the workers find the kernels compiled
    started = Cluster(tmp_path)
    yield started
    started.client.close()
    for process in started.processes:
        process.kill()
        process.wait()


def eventually(condition):
    deadline = time.monotonic() + 300  # only so that a fault does not hang the tests
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()


def test_a_batch_outlives_a_killed_worker_and_passes_over_an_old_one(cluster, tmp_path):
    workers = cluster.hire("", "", OLD_VERSION)

    def kill_one_midway(summary):
        if summary.solved_now >= 10:
            workers[0].kill()

    todo, path = [{"n": "7..90", "w": 3}], tmp_path / "r.jsonl"
    with pytest.warns(oocsat.RunWarning, match="a worker has oocsat 0.0"):
        assert oocsat.batch(todo, path, scheduler=cluster.address, progress=kill_one_midway).counts == {"optimal": 84}
    assert workers[0].poll() is not None
    sizes = sorted((line["n"], line["size"]) for line in map(json.loads, path.read_text().splitlines()))
    assert sizes == [(n, (n - 1) // 6 - (n % 24 in (14, 20))) for n in range(7, 91)]
    assert oocsat.batch(todo, path, scheduler=cluster.address).solved_now == 0


def test_only_the_case_that_kills_workers_is_blamed(cluster, tmp_path):
    cluster.hire(*[DIES_AT_20] * 4, threads=2)
    summary = oocsat.batch([{"n": "13..30", "w": 3}], tmp_path / "r.jsonl", scheduler=cluster.address)
    assert summary.counts == {"optimal": 17, "error": 1}
    assert summary.errors[0].startswith("(20, 3, 1, 1)")


def test_one_case_outlives_a_killed_worker(cluster, no_hurry):
    workers = cluster.hire("", "")
    assert oocsat.solve(151, 6, scheduler=cluster.address).size == 5
    assert eventually(cluster.is_idle)

    def kill_one_midway(_):
        if not cluster.is_idle():
            workers[0].kill()

    with pytest.warns(oocsat.RunWarning, match="was lost"):
        result = oocsat.solve(93, 7, method="cover", scheduler=cluster.address, progress=kill_one_midway)
    assert (result.status, result.size, "exhaustive" in result.bound_reason) == ("optimal", 1, True)


def test_a_census_outlives_a_killed_worker(cluster, no_hurry):
    here = [code.codewords for code in oocsat.cliques(61, 5, maximum=True, classes=True)]
    workers, options = cluster.hire("", ""), {"maximum": True, "classes": True, "scheduler": cluster.address}
    assert [code.codewords for code in oocsat.cliques(61, 5, **options)] == here
    assert eventually(cluster.is_idle)

    def kill_one_midway(now):
        if now.done:
            workers[0].kill()

    with pytest.warns(oocsat.RunWarning, match="was lost"):
        count = oocsat.cliques(73, 4, **options, progress=kill_one_midway).count()
    assert (count.count, count.complete) == (1_428_546, True)


def test_prescribed_multipliers_hold_on_a_cluster(cluster, no_hurry):
    cluster.hire("", "")
    here, there = (oocsat.solve(131, 6, multipliers=53, scheduler=where) for where in (None, cluster.address))
    assert (there.status, there.size, there.multipliers) == ("optimal", here.size, [53])


def test_findings_are_saved_as_they_come_and_ctrl_c_frees_the_workers(cluster, tmp_path):
    cluster.hire("")
    path = tmp_path / "run.json"

    def press_once_saved(_):
        if path.exists() and len(json.loads(path.read_text())["codewords"]) > 15:
            raise KeyboardInterrupt

    def press_once_busy(_):
        if not cluster.is_idle():
            raise KeyboardInterrupt

    long = {"scheduler": cluster.address, "time_limit": 600}
    with pytest.raises(oocsat.Interrupted):
        oocsat.solve(1000, 7, checkpoint=path, progress=press_once_saved, **long)
    assert eventually(cluster.is_idle)
    with pytest.raises(oocsat.Interrupted):
        oocsat.batch([{"n": 1000, "w": 7}], tmp_path / "r.jsonl", progress=press_once_busy, **long)
    assert eventually(cluster.is_idle)


def test_no_workers_and_failing_tasks_are_told(cluster, run):
    line = "solve", 1000, 7, "--scheduler", cluster.address, "--json"
    idle = run(*line, "--time-limit", 0.5)
    assert (idle.status, "has no workers" in idle.err, idle.json["size"] > 0) == (3, True, True)
    cluster.hire(FAILS)
    failing = run(*line)
    assert (failing.status, "ZeroDivisionError" in failing.err, failing.json["size"] > 0) == (3, True, True)


def test_a_lost_scheduler_leaves_the_best_so_far(cluster, tmp_path):
    cluster.hire("")
    cluster.client.close()
    path = tmp_path / "run.json"
    line = f"-m oocsat solve 1000 7 --json --scheduler {cluster.address} --checkpoint {path}"
    child = subprocess.Popen([sys.executable, *line.split()], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    assert eventually(lambda: path.exists() and len(json.loads(path.read_text())["codewords"]) > 15)
    cluster.scheduler.kill()
    out, err = child.communicate()
    assert (child.returncode, json.loads(out)["size"] > 15) == (3, True)
    assert "scheduler went away" in err and "Traceback" not in err


def test_a_cold_worker_compiles_outside_the_time_limit(cluster):
    cluster.hire(COMPILES_SLOWLY)
    told = []
    result = oocsat.solve(202, 4, method="local", scheduler=cluster.address, progress=told.append)
    assert (result.status, result.method) == ("optimal", "local")
    assert any(a.compiling and b.compiling and a.seconds == b.seconds for a, b in pairwise(told))


def test_no_scheduler_is_a_clear_error(monkeypatch):
    monkeypatch.setattr("oocsat._portfolio.cluster._CONNECT_SECONDS", 0.3)
    with pytest.raises(InputError, match="dask scheduler"):
        oocsat.solve(61, 6, scheduler=f"tcp://127.0.0.1:{free_port()}")


def test_rulers_on_a_cluster(cluster, monkeypatch, tmp_path):
    monkeypatch.setattr("oocsat._commands.rulers.descent._SECONDS_BEFORE_CLUSTER", 0)
    monkeypatch.setattr("oocsat._commands.rulers.descent._Descent._leap", lambda *_: None)
    monkeypatch.setattr("oocsat._portfolio.turns.run", lambda *_: None)  # here, and not on the workers
    cluster.hire("", "")
    found = oocsat.rulers(5, 2, scheduler=cluster.address, checkpoint=tmp_path / "run.json")
    assert (found.status, found.scope, found.bound_reason[:13]) == ("optimal", 22, "an exhaustive")
