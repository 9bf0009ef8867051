"""`audit --each` on the outputs of two random greedy heuristics, beside `verify --each` on the same file."""

import csv
import random
from itertools import permutations
from pathlib import Path

import click

from benchmarks import measure

TRIES = {"hasty": 15, "patient": 200}
SMALL = [(n, w) for w, lengths in ((3, range(19, 62)), (4, range(25, 62))) for n in lengths]


def greedy(n: int, w: int, tries: int, numbers: random.Random) -> list[list[int]]:
    code, used = [], set[int]()
    for _ in range(tries):
        word = sorted(numbers.sample(range(n), w))
        differences = {(a - b) % n for a, b in permutations(word, 2)}
        if len(differences) == w * (w - 1) and not differences & used:
            code.append(word)
            used |= differences
    return code


def outputs(count: int, seed: int) -> Path:
    """Write a table with a run in each row, over ten sets of parameters."""
    path, numbers = measure.OUT / f"runs-{count}.csv", random.Random(seed)
    cases = numbers.sample(SMALL, 10)
    with path.open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["algorithm", "seed", "n", "w", "seconds", "codewords"])
        for run in range(count):
            (n, w), name = numbers.choice(cases), numbers.choice(list(TRIES))
            table.writerow([name, run, n, w, round(numbers.random(), 3), greedy(n, w, TRIES[name], numbers)])
    return path


@click.command()
@click.option("--seed", default=0, help="Draws the parameters and the runs.")
def audits(seed: int) -> None:
    """Auditing runs against verifying them. Target: 10,000 take at most 3 times as long, and under 1 GB."""
    measure.OUT.mkdir(exist_ok=True)
    measure.heading("Runs", "verify, s", "audit, s", "Ratio", "audit --by, s", "Ratio", "MB")
    for count in (1_000, 10_000):
        path = outputs(count, seed)
        commands = (["verify"], ["audit"], ["audit", "--by", "algorithm"])
        plain, each, grouped = runs = [measure.timed(*measure.OOCSAT, *words, path, "--each") for words in commands]
        ratios = [x for run in (each, grouped) for x in (run.seconds, run.seconds / plain.seconds)]
        figures = [plain.seconds, *ratios, max(run.megabytes for run in runs)]
        measure.row([count, *(["failed"] if any(run.status for run in runs) else figures)])
