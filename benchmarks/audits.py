"""`audit --each` on the outputs of a random greedy heuristic."""

import random
from itertools import permutations
from pathlib import Path

import click

from benchmarks import measure

N, W = 121, 4


def greedy(numbers: random.Random) -> list[list[int]]:
    code, used = [], set[int]()
    for _ in range(200):
        word = sorted(numbers.sample(range(N), W))
        differences = {(a - b) % N for a, b in permutations(word, 2)}
        if len(differences) == W * (W - 1) and not differences & used:
            code.append(word)
            used |= differences
    return code


def outputs(count: int) -> Path:
    path, numbers = measure.OUT / f"runs-{count}.csv", random.Random(0)
    rows = [",".join(map(str, [run, N, *word])) for run in range(count) for word in greedy(numbers)]
    path.write_text("\n".join(["run,n,p1,p2,p3,p4", *rows]))
    return path


@click.command()
def audits() -> None:
    """The time and memory for more and more outputs for (121, 4, 1). Target: 300 take at most 20 times one."""
    measure.OUT.mkdir(exist_ok=True)
    measure.heading("Outputs", "Seconds", "Ratio to one", "MB")
    one = None
    for count in (1, 300, 1_000, 10_000):
        run = measure.timed(*measure.OOCSAT, "audit", outputs(count), "--each")
        one = one or run.seconds
        measure.row([count, run.seconds if run.status == 0 else "failed", run.seconds / one, run.megabytes])
