"""What each engine is worth: the same cases with it, and without it."""

import csv
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from statistics import geometric_mean
from typing import NamedTuple
from unittest.mock import patch

import click

import oocsat
from benchmarks import measure, pairs, records, sample
from benchmarks.pairs import Arguments
from oocsat._engines.engine import Engine

_LEAST_PART = 0.02  # of the work on a case. An engine that did less there, and posted nothing, is not missed


class Case(NamedTuple):
    problem: Arguments
    known: int | None = None  # a row of a sheet ends once it has so many codewords


class Outcome(NamedTuple):
    size: int
    is_optimal: bool
    used: set[str]  # the engines that worked or posted


def _solve(case: Case, seconds: float, seed: int, without: str) -> Outcome:
    """With one worker. The named engine is left out for the related problems too."""
    work, posted, plain = Counter[str](), set[str](), Engine.__call__

    def counted(engine, worker):
        steps, board = plain(engine, worker), worker.board
        while engine.name != without:
            before = board.incumbent, board.bound, board.starts
            done = next(steps, None)
            if before != (board.incumbent, board.bound, board.starts):
                posted.add(engine.name)
            if done is None:
                return
            work[engine.name] += done
            yield done

    def stop_at_enough(progress):
        if case.known is not None and progress.size >= case.known:
            raise KeyboardInterrupt

    with patch.object(Engine, "__call__", counted):
        try:
            result = oocsat.solve(**case.problem, time_limit=seconds, workers=1, seed=seed, progress=stop_at_enough)
        except oocsat.Interrupted as stop:
            result = stop.result
    used = posted | {name for name, done in work.items() if done > _LEAST_PART * work.total()}
    return Outcome(result.size, result.status == "optimal", used)


def _cases(seed: int, count: int) -> list[Case]:
    plain = [dict(zip(("n", "w", "lambda_a", "lambda_c"), case, strict=True)) for case in sample.cases(seed, count)]
    cases = [Case(problem) for problem in (*plain, *(pair.stricter for pair in pairs.pairs(seed, count)))]
    for path in (records.TABLE, measure.HERE / "heavy.csv"):
        for row in csv.DictReader(line for line in path.read_text().splitlines() if not line.startswith("#")):
            n, w, limit, known = (int(row[key]) for key in ("n", "w", "lambda", "known"))
            cases.append(Case({"n": n, "w": w, "lambda_a": limit, "lambda_c": limit}, known))
    return cases


@click.command()
@click.option("--seed", default=2029, help="Of the draw. Nothing was tuned on the default one.")
@click.option("--count", default=40, help="The cases drawn by sample.py, and as many by pairs.py.")
@click.option("--seconds", default=1.0, help="The limit for each case.")
@click.option("--only", multiple=True, help="Leave out just this engine.")
def ablation(seed: int, count: int, seconds: float, only: tuple[str, ...]) -> None:
    """On drawn cases, and on the rows of records.csv and heavy.csv. Two cases run at once, with one worker each.

    Every row is set against a first run with all engines and another seed, so the row "nothing" shows the noise.
    """
    cases = _cases(seed, count)
    with ProcessPoolExecutor(2, initializer=measure.warm_up) as pool:

        def run(indices: list[int], seed: int, without: str) -> dict[int, Outcome]:
            futures = {i: pool.submit(_solve, cases[i], seconds, seed, without) for i in indices}
            return {i: future.result() for i, future in futures.items()}

        whole = run(list(range(len(cases))), 0, "")
        drawn = [i for i, case in enumerate(cases) if case.known is None]
        rows = [i for i in whole if i not in drawn]
        names = {name for outcome in whole.values() for name in outcome.used} - {"opening", "maximality"}
        measure.heading("Without", "Run again", "Mean size", "Smaller", "Larger", "Optimal", "Rows reached")
        for name in ["(the first run)", "nothing", *(only or sorted(names))]:
            again = [i for i, outcome in whole.items() if name == "nothing" or name in outcome.used]
            now = whole | run(again, 1, name)
            ratios = [(now[i].size or 1) / (whole[i].size or 1) for i in drawn]
            counts = sum(ratio < 1 for ratio in ratios), sum(ratio > 1 for ratio in ratios)
            optimal, reached = sum(now[i].is_optimal for i in drawn), sum(now[i].size >= cases[i].known for i in rows)
            measure.row(
                [name, len(again), f"{geometric_mean(ratios):.3f}", *counts, optimal, f"{reached} of {len(rows)}"]
            )


# For engines whose loss the ablation barely shows: the most favourable of the problems that were tried.
OWN_GROUND: dict[str, Arguments] = {
    "annealing": {"n": 1001, "w": 8, "max_span": 480},
    "by_classes": {"n": 20, "w": 5, "lambda_a": 2, "lambda_c": 2, "wavelengths": 8},
    "cover": {"n": 61, "w": 6},
    "local": {"n": 1000, "w": [4, 5], "min_gap": 5},
    "mixtures": {"n": 181, "w": 9, "lambda_a": 2, "lambda_c": 2},
    "orbits": {"n": 37, "w": 4, "lambda_a": 2, "lambda_c": 2},
    "packing_in_turns": {"n": 8, "w": 3, "lambda_a": 2, "wavelengths": 6},
    "quick_bounds": {"n": 92, "w": 6},
    "reductions": {"n": 40, "w": 6, "lambda_a": 0, "wavelengths": 16},
    "solver_bounds": {"n": 1004, "w": 3},
}


@click.command()
@click.option("--seconds", default=2.0, help="The limit for each run.")
@click.option("--seeds", default=5, help="The runs with the engine, and as many without.")
def niches(seconds: float, seeds: int) -> None:
    """One engine at a time, on a problem that was chosen in its favour. A size with * is proved optimal."""
    measure.heading("Engine", "Problem", "With it", "Without it")
    with ProcessPoolExecutor(2, initializer=measure.warm_up) as pool:
        for name, problem in OWN_GROUND.items():
            sides = [
                [pool.submit(_solve, Case(problem), seconds, seed, without) for seed in range(seeds)]
                for without in ("", name)
            ]
            sizes = [", ".join(_starred(run.result()) for run in side) for side in sides]
            measure.row([name, problem, *sizes])


def _starred(outcome: Outcome) -> str:
    return f"{outcome.size}{'*' * outcome.is_optimal}"
