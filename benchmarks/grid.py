"""The headline benchmark: cases settled against time, for oocsat and the yardsticks."""

import csv
import json
import os
import shutil
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from statistics import geometric_mean

import click

import oocsat
from benchmarks import measure
from benchmarks.measure import OUT, johnson

Solver = Callable[[int, int, float], float | None]
"""The seconds in which a case was settled, or None."""

RESULTS = OUT / "grid"
"""The latest result of each case, for the referee's benchmark."""
_LEAST_SECONDS = 0.001
CORES = os.cpu_count() or 1
SMALL = {3: 100, 4: 50, 5: 45, 6: 40}
"""By weight, the greatest length whose export is small enough to be worth a try."""


def by_oocsat(n: int, w: int, limit: float) -> float | None:
    started = time.perf_counter()
    result = oocsat.solve(n, w, time_limit=limit)
    seconds = time.perf_counter() - started
    RESULTS.mkdir(parents=True, exist_ok=True)
    (RESULTS / f"{n}-{w}.json").write_text(json.dumps(result.to_dict()))
    return seconds if result.status == "optimal" else None


def on_every_core(attempt: Callable[[int], float | None]) -> float | None:
    """A single-threaded program gets one seed per core, and its best time counts."""
    with ThreadPoolExecutor(CORES) as pool:
        return min((seconds for seconds in pool.map(attempt, range(CORES)) if seconds is not None), default=None)


def by_evict(n: int, w: int, limit: float) -> float | None:
    def attempt(seed: int) -> float | None:
        size, seconds = measure.evict(n, w, limit, seed)
        return seconds if size == johnson(n, w) and seconds < limit else None

    measure.evict_program()
    return on_every_core(attempt)


def by_cadical(n: int, w: int, limit: float) -> float | None:
    def attempt(seed: int) -> float | None:
        run = measure.timed("cadical", "-q", f"--seed={seed}", OUT / "case.cnf", limit=limit)
        return run.seconds if run.status in (10, 20) else None

    oocsat.export(n, w, size=johnson(n, w), path=OUT / "case.cnf")
    return on_every_core(attempt)


def by_cliquer(n: int, w: int, limit: float) -> float | None:
    try:
        if not oocsat.export(n, w, path=OUT / "case.clq").candidates:
            return 0.0
    except oocsat.LimitError:
        return None
    run = measure.timed("cliquer", "-q", "-q", "-u", OUT / "case.clq", limit=limit)
    return run.seconds if run.status == 0 else None


SOLVERS: dict[str, Solver] = {
    "oocsat": by_oocsat,
    "evict": by_evict,
    "plain-cpsat": measure.plain_cpsat,
    "cadical": by_cadical,
    "cliquer": by_cliquer,
}


@click.command()
@click.option("--every", default=1, help="Take every k-th case.")
@click.option("--seconds", default=10.0, help="The limit for each case.")
@click.option("--only", multiple=True, type=click.Choice(list(SOLVERS)), help="Run just this solver.")
@click.option("--quick", is_flag=True, help="Every 33rd case at 2 s.")
def grid(every: int, seconds: float, only: tuple[str, ...], quick: bool) -> None:
    """Cases settled by each solver. Writes out/grid.csv and out/grid.png."""
    every, seconds = (33, 2.0) if quick else (every, seconds)
    cases, times = measure.grid_cases()[::every], {}
    OUT.mkdir(exist_ok=True)
    measure.warm_up()
    measure.heading("Solver", "Tried", "Settled", *(f"w = {w}" for w in range(3, 8)))
    for name in only or SOLVERS:
        exported = name in ("cadical", "cliquer")
        if exported and not shutil.which(name):
            continue
        tried = [(n, w) for n, w in cases if not exported or n <= SMALL.get(w, 0)]
        times[name] = found = {case: t for case in tried if (t := SOLVERS[name](*case, seconds)) is not None}
        measure.row([name, len(tried), len(found), *(sum(case[1] == w for case in found) for w in range(3, 8))])
    if "oocsat" in times:
        _compare(times)
        print("\nOpen for oocsat:", *(case for case in cases if case not in times["oocsat"]))
    with (OUT / "grid.csv").open("w", newline="") as file:
        rows = ([*case, *(found.get(case) for found in times.values())] for case in cases)
        csv.writer(file).writerows([["n", "w", *times], *rows])
    _plot(times, len(cases), seconds)


def _compare(times: dict[str, dict[tuple[int, int], float]]) -> None:
    """Only where both settle a case, since a time-out says nothing of how long it would have taken."""
    ours = times["oocsat"]
    for name, theirs in times.items():
        both = {case: max(theirs[case], _LEAST_SECONDS) / ours[case] for case in theirs if case in ours}
        if name != "oocsat" and both:
            wins, mean = sum(ratio > 1 for ratio in both.values()), geometric_mean(both.values())
            print(f"\n{name}: both settle {len(both)}; oocsat is sooner on {wins}, and {mean:.2f} times as fast")


def _plot(times: dict[str, dict[tuple[int, int], float]], cases: int, limit: float) -> None:
    from matplotlib.figure import Figure

    figure = Figure((8, 4.5), layout="constrained")
    panel = figure.add_subplot(xscale="log", xlim=(1e-3, limit), ylim=(0, cases * 1.02))
    for name, found in times.items():
        ordered = sorted(max(t, 1e-3) for t in found.values())
        panel.step([*ordered, limit], [*range(1, len(ordered) + 1), len(ordered)], where="post", label=name)
    panel.set(xlabel="seconds for one case", ylabel=f"cases settled, of {cases}")
    figure.legend(loc="outside upper center", ncols=5, frameon=False)
    figure.savefig(OUT / "grid.png", dpi=100)
