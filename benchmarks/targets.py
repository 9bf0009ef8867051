"""Named cases, each in a fresh process."""

import json

import click

import oocsat
from benchmarks import measure

# Arguments of `oocsat solve`, and the size to reach. "optimal" groups must also prove it.
CORE = {
    "499 3": 83, "3001 3": 500, "361 4": 30, "1000 4": 83, "81 5": 4, "121 5": 6, "161 5": 8, "281 5": 14,
    "91 6": 3, "151 6": 5, "181 6": 6, "14 3": 1, "1004 3": 166, "25 4": 1, "42 5": 1, "102 5": 4, "61 6": 1,
    "92 6": 2, "43 7": 0,
}  # fmt: skip
HARD = {
    "1201 4": 100, "2000 4": 166, "341 5": 17, "1000 5": 49, "63 6": 2, "64 6": 1, "121 6": 4, "123 6": 4,
    "126 6": 4, "91 7": 2, "337 7": 8, "307 18": 1, "9507 98": 1, "60001 3": 10000,
    "23 4 --lambda 2": 18, "26 4 --lambda 2": 25, "37 4 --lambda 2": 51, "50 4 --lambda 2": 98,
    "58 4 --lambda 2": 133, "26 5 --lambda 2": 10, "64 3 --lambda-a 2": 13, "49 4 --lambda-a 2": 6,
}  # fmt: skip
OPEN = {
    "512 6": 16, "1000 6": 31, "1000 7": 21, "1024 9": 11, "2048 10": 17,
    "31 5 --lambda 2": 12, "41 5 --lambda 2": 20, "200 6 --lambda 2": 1, "1000 10 --lambda 5": 1,
}  # fmt: skip
GROUPS = {"core": (CORE, 30), "hard": (HARD, 60), "open": (OPEN, 10)}


@click.command()
@click.argument("group", type=click.Choice(list(GROUPS)))
def targets(group: str) -> None:
    """Size, status, time and memory. The core group also runs the plain CP-SAT yardstick."""
    cases, limit = GROUPS[group]
    measure.heading("Case", "Size", "Bound", "Met", "Found by", "Seconds", "MB")
    for arguments, wanted in cases.items():
        run = measure.timed(*measure.OOCSAT, "solve", *arguments.split(), "--time-limit", limit, "--json")
        result = json.loads(run.out)
        met = result["size"] >= wanted and (group == "open" or result["status"] == "optimal") and run.megabytes < 2000
        cells = [arguments, result["size"], result["upper_bound"], "yes" if met else "NO", result["method"]]
        measure.row([*cells, run.seconds, run.megabytes])


@click.command()
def greedy() -> None:
    """The paper's method beside the optimum."""
    measure.heading("Case", "Staged (5.2)", "Whole codewords (5.1)", "Optimum")
    cases = [(n, 3, 1, 1) for n in (13, 19, 25, 31, 61, 121)] + [(n, 4, 1, 1) for n in (25, 37, 49, 61, 121)]
    cases += [(41, 5, 1, 1), (61, 5, 1, 1), (81, 5, 1, 1), (31, 6, 1, 1), (63, 6, 1, 1)]
    for case in [*cases, (13, 4, 2, 2), (26, 4, 2, 2), (50, 4, 2, 2), (26, 5, 2, 2), (64, 3, 2, 1)]:
        staged, whole, best = (oocsat.solve(*case, method=name) for name in ("greedy", "greedy-whole", "auto"))
        measure.row([case, staged.size, whole.size, best.size if best.status == "optimal" else f"{best.size} or more"])
