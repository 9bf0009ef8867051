"""A machine may lack locks, a home folder or executable memory. The work goes on without them."""

import errno
import json
import os
import subprocess
import sys

import pytest

import oocsat
from oocsat._domain.threads import Flag
from oocsat._engines.kernels import cache

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="these are Linux's ways to lack them")


@pytest.fixture(params=[errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP])
def no_locks(request, monkeypatch):
    def refuse(*_):
        raise OSError(request.param, os.strerror(request.param))

    monkeypatch.setattr("fcntl.flock", refuse)


def test_a_batch_without_locks(no_locks, tmp_path):
    for solved in (2, 0):
        with pytest.warns(oocsat.RunWarning, match="cannot be locked"):
            assert oocsat.batch([{"n": "13..14", "w": 3}], tmp_path / "r.jsonl", jobs=1).solved_now == solved
    assert not list(tmp_path.glob("*.tmp"))


def test_compiling_does_not_wait_for_a_lock_that_cannot_be(no_locks, tmp_path, monkeypatch):
    monkeypatch.setenv(cache.VARIABLE, str(tmp_path))
    waits, cancelled = [], Flag()
    monkeypatch.setattr(cancelled, "wait", lambda seconds: waits.append(seconds) or True)
    with cache.turn_to_compile("evict", cancelled):
        assert waits == []


def test_no_home_folder(tmp_path, monkeypatch):
    def nobody(_):
        raise KeyError("uid not found")

    for name in ("HOME", "XDG_CACHE_HOME", cache.VARIABLE):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr("pwd.getpwuid", nobody)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert cache.root().parent == tmp_path and cache.obstacle() is None


def test_no_executable_memory():
    """The child asks Linux to deny it, as systemd's MemoryDenyWriteExecute does."""
    script = """
import ctypes, sys
from oocsat._cli.main import main
if ctypes.CDLL(None).prctl(65, 1, 0, 0, 0):
    sys.exit(77)
main(["solve", "160", "4", "--method", "local", "--time-limit", "1", "--json"])
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=100, check=False)
    if done.returncode == 77:
        pytest.skip("needs Linux 6.3")
    assert done.returncode == 0 and "forbids executable memory" in done.stderr
    assert json.loads(done.stdout)["size"] >= 10
