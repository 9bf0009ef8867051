"""What each engine is worth: the same cases with it, and without it."""

import csv
import json
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from statistics import geometric_mean
from typing import NamedTuple
from unittest.mock import patch

import click

import oocsat
from benchmarks import measure, records, sample

_HARD_SECONDS = 0.1  # a row of a sheet that takes less is left out
_LEAST_PART = 0.01  # of the work on a case; an engine that did less there is not missed


class Outcome(NamedTuple):
    size: int
    is_optimal: bool
    seconds: float
    work: dict[str, int]  # by engine


def _solve(job: tuple[sample.Case, int | None, float, str]) -> Outcome:
    """With one worker and without the named engine. A row of a sheet ends once it has `enough` codewords."""
    from oocsat._portfolio import schedules

    (case, enough, seconds, without), work = job, {}

    def counted(slot):
        def engine(worker):
            for done in slot.engine(worker):
                work[slot.engine.__name__] = work.get(slot.engine.__name__, 0) + done
                yield done

        return replace(slot, engine=engine)

    def stop_at_enough(progress):
        if enough is not None and progress.size >= enough:
            raise KeyboardInterrupt

    def tasks(schedule, worker, plain=schedules._tasks):
        return plain(tuple(counted(slot) for slot in schedule if slot.engine.__name__ != without), worker)

    with patch.object(schedules, "_tasks", tasks):
        try:
            result = oocsat.solve(*case, time_limit=seconds, workers=1, progress=stop_at_enough)
        except oocsat.Interrupted as stop:
            result = stop.result
    return Outcome(result.size, result.status == "optimal", result.seconds, work)


def _sheets() -> dict[sample.Case, int]:
    rows = []
    for path in (records.TABLE, measure.HERE / "heavy.csv"):
        rows += csv.DictReader(line for line in path.read_text().splitlines() if not line.startswith("#"))
    return {(int(row["n"]), int(row["w"]), int(row["lambda"]), int(row["lambda"])): int(row["known"]) for row in rows}


@click.command()
@click.option("--seed", default=1, help="Of the sample.")
@click.option("--count", default=60, help="The cases in the sample.")
@click.option("--seconds", default=1.5, help="The limit for each case.")
def ablation(seed: int, count: int, seconds: float) -> None:
    """On a sample and on the hard rows of records.csv and heavy.csv. Two cases run at once, with one worker each."""
    drawn, sheets = sample.cases(seed, count), _sheets()
    with ProcessPoolExecutor(2, initializer=measure.warm_up) as pool:

        def run(cases: list[sample.Case], without: str) -> dict[sample.Case, Outcome]:
            jobs = [(case, sheets.get(case), seconds, without) for case in cases]
            return dict(zip(cases, pool.map(_solve, jobs), strict=True))

        whole = run([*drawn, *sheets], "")
        rows = [case for case in sheets if whole[case].seconds > _HARD_SECONDS]
        measure.heading("Without", "Mean size", "Smaller", "Larger", "Optimal", "Rows reached")
        for name in ["nothing", *sorted({name for outcome in whole.values() for name in outcome.work} - {"opening"})]:
            used = [
                c for c in (*drawn, *rows) if whole[c].work.get(name, 0) > _LEAST_PART * sum(whole[c].work.values())
            ]
            now = whole | run(used, name)
            ratios = [(now[case].size or 1) / (whole[case].size or 1) for case in drawn]
            counts = sum(ratio < 1 for ratio in ratios), sum(ratio > 1 for ratio in ratios)
            optimal, reached = sum(now[c].is_optimal for c in drawn), sum(now[c].size >= sheets[c] for c in sheets)
            measure.row([name, f"{geometric_mean(ratios):.3f}", *counts, optimal, f"{reached} of {len(sheets)}"])


@click.command()
@click.option("--seed", default=2027, help="Of the sample. Nothing was tuned on the default one.")
@click.option("--count", default=100, help="The cases in the sample.")
@click.option("--seconds", default=2.0, help="The limit for each case.")
@click.argument("other", type=click.Path(exists=True))
def versus(seed: int, count: int, seconds: float, other: str) -> None:
    """This version against the one whose `src` folder is OTHER, on a sample."""
    script = (
        "import json, oocsat, sys\n"
        "results = (oocsat.solve(*case, time_limit=float(sys.argv[2])) for case in json.loads(sys.argv[1]))\n"
        "print(json.dumps([(result.size, result.status == 'optimal') for result in results]))"
    )
    drawn = sample.cases(seed, count)
    command, limit = (sys.executable, "-c", script, json.dumps(drawn), seconds), 10 * count * seconds
    ours = json.loads(measure.timed(*command, limit=limit).out)
    theirs = json.loads(measure.timed(*command, limit=limit, env=os.environ | {"PYTHONPATH": other}).out)
    measure.heading("Cases", "Count", "Mean size", "Larger", "Smaller", "Optimal", "Optimal in the other")
    parts = {"w = 3 to 6": range(3, 7), "w = 7 to 13": range(7, 14), "All": range(3, 14)}
    for name, weights in parts.items():
        pairs = [(a, b) for case, a, b in zip(drawn, ours, theirs, strict=True) if case[1] in weights]
        ratios = [(a[0] or 1) / (b[0] or 1) for a, b in pairs]
        counts = sum(ratio > 1 for ratio in ratios), sum(ratio < 1 for ratio in ratios)
        optimal = sum(a[1] for a, _ in pairs), sum(b[1] for _, b in pairs)
        measure.row([name, len(pairs), f"{geometric_mean(ratios):.3f}", *counts, *optimal])
    worse = (f"{case}: {a[0]} for {b[0]}" for case, a, b in zip(drawn, ours, theirs, strict=True) if a < b)
    print("\nSmaller, or not proved optimal:", "; ".join(worse) or "none")
