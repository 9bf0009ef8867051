"""Time other programs, and print tables. Peak memory needs a POSIX system."""

import csv
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import oocsat

HERE = Path(__file__).parent
OUT = HERE / "out"
OOCSAT = [sys.executable, "-m", "oocsat"]


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: int
    status: int
    out: str


def timed(*command: object, limit: float = 600, env: dict[str, str] | None = None) -> Run:
    """A whole process, killed at the limit."""
    with tempfile.TemporaryFile("w+") as out:
        started = time.perf_counter()
        child = subprocess.Popen(list(map(str, command)), stdout=out, stderr=subprocess.DEVNULL, env=env)
        timer = threading.Timer(limit, child.kill)
        timer.start()
        _, status, usage = os.wait4(child.pid, 0)
        seconds, child.returncode = time.perf_counter() - started, os.waitstatus_to_exitcode(status)
        timer.cancel()
        out.seek(0)
        return Run(seconds, usage.ru_maxrss >> (20 if sys.platform == "darwin" else 10), child.returncode, out.read())


def compile_kernels() -> None:
    """Those that the cache lacks, so that no benchmark waits for one."""
    script = "from benchmarks.measure import _compile_here; _compile_here()"
    subprocess.run([sys.executable, "-c", script], check=True)


def _compile_here() -> None:
    from oocsat._engines.kernels import cache as kernels
    from oocsat._engines.kernels import compiler

    for name in compiler.samples():
        if kernels.read(name) is None:
            kernels.write(name, compiler.as_machine_code(name))


def warm_up() -> None:
    """Load every kernel and OR-Tools into this process. A child's peak memory would then include them."""
    for case in [(63, 6), (91, 6), (102, 5), (37, 4, 2, 2), (202, 4), (1009, 7)]:
        oocsat.solve(*case)
    oocsat.solve(13, 3, method="packing")


@cache
def evict_program() -> Path:
    OUT.mkdir(exist_ok=True)
    subprocess.run(["cc", "-O3", "-march=native", HERE / "yardsticks" / "evict.c", "-o", OUT / "evict"], check=True)
    return OUT / "evict"


def evict(n: int, w: int, limit: float, seed: int) -> tuple[int, float]:
    """The C yardstick's size and time."""
    run = timed(evict_program(), n, w, limit, seed)
    return len(run.out.splitlines()) - 1, run.seconds


def plain_cpsat(n: int, w: int, limit: float) -> float | None:
    """The CP-SAT yardstick's own time to decide the Johnson size, without its imports; None at the limit."""
    run = timed(sys.executable, HERE / "yardsticks" / "plain_cpsat.py", n, w, limit, limit=limit + 10)
    seconds = float(run.out.rpartition("=")[2]) if run.status == 0 else limit
    return seconds if seconds < limit else None


def johnson(n: int, w: int) -> int:
    return (n - 1) // (w * (w - 1))


def grid_cases() -> list[tuple[int, int]]:
    with (HERE / "grid.csv").open() as file:
        return [(int(row["n"]), int(row["w"])) for row in csv.DictReader(file)]


def heading(*names: str) -> None:
    row(names)
    row(["---"] * len(names))


def row(cells: Iterable[object]) -> None:
    print("| " + " | ".join(f"{c:.2f}" if isinstance(c, float) else str(c) for c in cells) + " |", flush=True)
