"""Whole commands other than solve, each in a fresh process."""

import json
import os
import tempfile
from pathlib import Path

import click

import oocsat
from benchmarks import measure


@click.command()
def commands() -> None:
    """Start-up, compilation, verify, audit, cliques, family, shortest and batch."""
    with tempfile.TemporaryDirectory() as folder:
        _measure(Path(folder))


def _measure(folder: Path) -> None:
    def show(what: str, target: object, *arguments: object, env: dict[str, str] | None = None) -> float:
        run = measure.timed(*measure.OOCSAT, *(arguments or what.split()), env=env)
        measure.row([what, target, run.seconds, run.status])
        return run.seconds

    measure.heading("Command", "Target, s", "Seconds", "Exit")
    show("--help", 0.3)
    empty_cache = {**os.environ, "OOCSAT_CACHE_DIR": str(folder)}
    show("solve 13 3, nothing compiled", "", "solve", 13, 3, env=empty_cache)
    show("solve 2048 10 --time-limit 5", 6)
    for size, target in ((3, 0.5), (10_000, 3), (100_000, 30)):
        # {0, k, m + 2k}, with k odd and m even and large, has the distinct differences k, m + k and m + 2k.
        words = [(0, k, 4 * size + 2 * k) for k in range(1, 2 * size, 2)]
        oocsat.write(oocsat.Code(16 * size + 1, words), folder / "code.txt")
        show(f"verify, {size:,} codewords", target, "verify", folder / "code.txt")
    oocsat.write(oocsat.Code(1000, _first_fit(1000)), folder / "fit.txt")
    show("audit of a first-fit (1000, 4) code", 5, "audit", folder / "fit.txt")
    show("cliques 43 3 --maximum --classes --count", 30)
    for line in ("family 19,3", "family 61,4 --sets 8", "family 31,3 61,4 101,5 --rule edop"):
        show(line, 30)
    for line in ("shortest 7 --size 1", "shortest 4 --size 2", "shortest 6 --size 2", "solve 71 5,6 --size 2,1"):
        show(line, 60)
    show("shortest 8 --size 349 --lambda 2", 2)
    show("batch --n 7..300 --w 3", 60, "batch", "--n", "7..300", "--w", 3, "-o", folder / "w3.jsonl")
    sweep = ("batch", "--n", "13..600", "--w", 4, "--workers", 1)
    one, two = (
        show(f"batch --n 13..600 --w 4, {j} job(s)", "", *sweep, "--jobs", j, "-o", folder / f"{j}.jsonl")
        for j in (1, 2)
    )
    _finished_batch(folder / "w3.jsonl", folder / "done.jsonl", 10_000)
    show("resuming 10,000 finished cases", 3, "batch", "--n", "7..10006", "--w", 3, "-o", folder / "done.jsonl")
    print(f"\nTwo jobs have {one / two:.2f} times the throughput of one.")


def _first_fit(n: int) -> list[tuple[int, ...]]:
    free, words = set(range(1, n)) - {n // 2}, []
    for a in range(1, n):
        for b in (b for b in range(a + 1, n) if {a, b, b - a} <= free):
            for c in range(b + 1, n):
                held = {d for x in (a, b, c, b - a, c - a, c - b) for d in (x, n - x)}
                if len(held) == 12 and held <= free:
                    free -= held
                    words.append((0, a, b, c))
    return words


def _finished_batch(sample: Path, path: Path, cases: int) -> None:
    """Lines like the last of a real batch, under the keys of more cases. Resuming reads them and solves nothing."""
    record = json.loads(sample.read_text().splitlines()[-1])
    path.write_text("".join(json.dumps(record | {"case": f"{n}/3/1/1", "n": n}) + "\n" for n in range(7, 7 + cases)))
