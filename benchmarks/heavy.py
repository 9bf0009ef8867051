"""Weights 7 to 13: the two sheets of this project's baselines, and composite lengths drawn at random."""

import csv
import json
import random
from statistics import geometric_mean

import click

from benchmarks import measure
from oocsat._space.arithmetic import is_prime

_SECONDS = click.option("--seconds", default=10.0, help="The limit for each case.")


def _rows(name: str) -> list[dict[str, int]]:
    lines = [line for line in (measure.HERE / name).read_text().splitlines() if not line.startswith("#")]
    return [{key: int(value) for key, value in row.items()} for row in csv.DictReader(lines)]


def _answer(*arguments: object) -> tuple[dict, measure.Run]:
    run = measure.timed(*measure.OOCSAT, *arguments, "--json")
    return json.loads(run.out), run


def _summary(name: str, target: str, ratios: dict[str, float], runs: list[measure.Run]) -> list[object]:
    """A ratio of 1 or more says that the row is reached."""
    missed = "; ".join(case for case, ratio in ratios.items() if ratio < 1) or "none"
    counts = sum(ratio >= 1 for ratio in ratios.values()), sum(ratio > 1 for ratio in ratios.values())
    mean = f"{geometric_mean(ratios.values()):.3f}"
    return [name, len(ratios), target, *counts, mean, max(run.megabytes for run in runs), missed]


@click.command()
@_SECONDS
def heavy(seconds: float) -> None:
    """Each row of heavy.csv by solve, and of lengths.csv by shortest, in a fresh process; and one design."""
    summaries = []
    measure.heading("Case", "Sheet", "Found", "Found by")
    for limit, target in ((2, 19), (1, 20)):
        ratios, runs = {}, []
        for row in (row for row in _rows("heavy.csv") if row["lambda"] == limit):
            result, run = _answer("solve", row["n"], row["w"], "--lambda", limit, "--time-limit", seconds)
            measure.row([(row["n"], row["w"], limit), row["known"], result["size"], result["method_detail"]])
            ratios[f"({row['n']}, {row['w']}): {result['size']} of {row['known']}"] = result["size"] / row["known"]
            runs.append(run)
        summaries.append(_summary(f"`heavy.csv`, λ = {limit}", str(target), ratios, runs))
    ratios, runs = {}, []
    for row in _rows("lengths.csv"):
        result, run = _answer("shortest", row["w"], "--size", row["size"], "--time-limit", seconds)
        case = f"{row['size']} of weight {row['w']}"
        measure.row([case, row["known_length"], result["n"], result["method_detail"]])
        ratios[f"{case}: {result['n']} for {row['known_length']}"] = row["known_length"] / result["n"]
        runs.append(run)
    summaries.append(_summary("`lengths.csv`", "18", ratios, runs))
    result, _ = _answer("design", "--users", 32, "--ber", 1e-9, "--time-limit", 2 * seconds)
    measure.row(["design for 32 users at 1e-9", 2377, result["n"], result["method_detail"]])
    print()
    measure.heading("Sheet", "Rows", "Target", "Reached", "Beaten", "Mean ratio", "Peak MB", "Missed")
    for summary in summaries:
        measure.row(summary)


def composite_cases(seed: int, count: int) -> list[tuple[int, int, int]]:
    """Half have λ = 1 and room for 8 to 60 codewords. The others have λ = 2 and a length of 2w² to 8w²."""
    rng, cases = random.Random(seed), []
    while len(cases) < count:
        w, limit = rng.randint(7, 13), 1 + len(cases) % 2
        n = rng.randint(8 * w * (w - 1), 60 * w * (w - 1)) if limit == 1 else rng.randint(2 * w * w, 8 * w * w)
        cases += [] if is_prime(n) else [(n, w, limit)]
    return sorted(cases, key=lambda case: case[::-1])


@click.command()
@_SECONDS
@click.option("--seed", default=2027, help="Of the sample. The search was not tuned on the default one.")
def composite(seconds: float, seed: int) -> None:
    """Thirty composite lengths. To measure another version, put its source on PYTHONPATH."""
    shares: dict[int, list[float]] = {1: [], 2: []}
    measure.heading("Case", "Size", "Bound", "MB", "Found by")
    for n, w, limit in composite_cases(seed, 30):
        result, run = _answer("solve", n, w, "--lambda", limit, "--time-limit", seconds)
        how = result["method_detail"] or result["method"]
        measure.row([(n, w, limit), result["size"], result["upper_bound"], run.megabytes, how])
        shares[limit].append(result["size"] / result["upper_bound"])
    for limit, each in shares.items():
        print(f"λ = {limit}: the geometric mean of size to bound is {geometric_mean(each):.3f}")
