"""The manual's lines for a cluster, run as they are printed. Only the port is another, and all hosts are this one."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.skipif(os.name != "posix", reason="the recipes are for a POSIX shell")


@pytest.fixture
def recipes(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "models", tmp_path / "models")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("SCHEDULER", "127.0.0.1")
    monkeypatch.setenv("WORKER", "127.0.0.1")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = str(probe.getsockname()[1])
    section = (ROOT / "docs" / "batch.md").read_text(encoding="utf-8").partition("## On a cluster")[2]
    return port, [block.replace("8786", port) for block in re.findall(r"^```sh\n(.*?)^```", section, re.S | re.M)]


@contextmanager
def running(script):
    """Give the shell once it has come to the end of the script, while the cluster is still up."""
    with open("log", "w") as log:
        shell = subprocess.Popen(["bash", "-ec", f"{script}touch done; wait"], stdout=log, stderr=log, process_group=0)
    try:
        deadline = time.monotonic() + 300
        while not Path("done").exists():
            assert shell.poll() is None and time.monotonic() < deadline, Path("log").read_text()[-3000:]
            time.sleep(0.1)
        yield shell
    finally:
        with suppress(ProcessLookupError):
            os.killpg(shell.pid, signal.SIGKILL)
        shell.wait()


def addresses_listened_on(shell):
    sockets = [found for child in psutil.Process(shell.pid).children(True) for found in child.net_connections("inet")]
    return [found.laddr.ip for found in sockets if found.status == psutil.CONN_LISTEN]


def test_on_one_machine_no_port_is_open_to_another(recipes):
    with running(recipes[1][0]) as shell:
        addresses = addresses_listened_on(shell)
    assert len(addresses) >= 5 and set(addresses) == {"127.0.0.1"}
    assert "optimal: 10 codewords" in Path("log").read_text() and Path("paper.jsonl").stat().st_size


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl")
def test_with_tls_only_those_with_the_key_can_connect(recipes):
    port, (_, key, settings, cluster) = recipes
    solve = f"oocsat solve 202 4 --scheduler %s://127.0.0.1:{port}"
    strangers = [solve % "tcp", f"mkdir other; cd other; {key}{settings}" + solve % "tls", settings + solve % "tcp"]
    with running(key + settings + cluster) as shell:
        assert set(addresses_listened_on(shell)) == {"127.0.0.1"}
        tries = [subprocess.Popen(["bash", "-c", script], stderr=subprocess.PIPE, text=True) for script in strangers]
        messages = [stranger.communicate(timeout=120)[1] for stranger in tries]
    assert re.search(r"(\d+) of \1 cases in paper.jsonl", Path("log").read_text())
    assert all("cannot reach a Dask scheduler" in message and "Traceback" not in message for message in messages)
    assert Path("dask.key").stat().st_mode & 0o077 == 0
