"""The engineer's commands, each in a fresh process."""

import json
import time
from typing import Any
from unittest import mock

import click

import oocsat
from benchmarks import measure

CODES = {"1,000 codewords of weight 10": "199999 10 --size 1000", "(344, 8, 2)": "344 8 --lambda 2"}
DESIGNS = ["--users 16 --ber 1e-9", "--users 32 --ber 1e-9", "--users 32 --ber 1e-9 --hard-limiter"]
DESIGNS += [
    "--users 64 --ber 1e-9",
    "--users 64 --ber 1e-9 --lambda 2",
    "--users 32 --ber 1e-9 --hard-limiter --lambda 2",
    "--users 32 --ber 1e-9 --wavelengths 16 --weight 16 --lambda-a 0",
    "--users 8 --ber 1e-9 --wavelengths 168 --photons 1",
]


@click.command()
def rates() -> None:
    """`ber` on two large codes, and `design` for 20 s. Target: 4097 chips for 64 users with λ = 2."""
    measure.OUT.mkdir(exist_ok=True)
    path = measure.OUT / "code.json"
    measure.heading("Code", "No limiter, s", "Hard limiter, s")
    for name, case in CODES.items():
        measure.timed(*measure.OOCSAT, "solve", *case.split(), "-o", path)
        runs = [measure.timed(*measure.OOCSAT, "ber", path, *flag) for flag in ([], ["--hard-limiter"])]
        measure.row([name, *(run.seconds if run.status == 0 else "failed" for run in runs)])
    print()
    measure.heading("design", "Length", "Weight", "Bound", "Seconds")
    for arguments in DESIGNS:
        run = measure.timed(*measure.OOCSAT, "design", *arguments.split(), "--time-limit", 20, "--json")
        found = json.loads(run.out)
        measure.row([arguments, found["n"], found["w"], found["length_bound"], run.seconds])


@click.command()
def noise() -> None:
    """Targets: a curve of 21 points takes at most twice as long as one, and `design` under a second on rates."""
    measure.OUT.mkdir(exist_ok=True)
    path, curve = measure.OUT / "code.json", measure.OUT / "curve.csv"
    measure.heading("100 codewords", "Receiver", "One point, s", "21 points, s", "Ratio")
    for case in ("9001 8", "344 8 --lambda 2"):
        measure.timed(*measure.OOCSAT, "solve", *case.split(), "--size", 100, "-o", path)
        for flags in ("--snr", "--hard-limiter --snr", "--background 1 --photons"):
            command = [*measure.OOCSAT, "ber", path, *flags.split()]
            one, many = (
                min(measure.timed(*command, *values).seconds for _ in range(3))
                for values in (["20"], ["10..30", "--curve", curve])
            )
            measure.row([case, flags, one, many, many / one])
    print()
    measure.heading("32 users at 1e-9, in 20 s", "Length", "Weight", "Bound", "Seconds on rates")
    for asked in ({"snr": 30}, {"snr": 21.7}, {"snr": 25, "hard_limiter": True}, {"photons": 20, "background": 2}):
        found, spent = _design_timed(asked)
        measure.row([asked, found.n, found.w, found.length_bound, spent])


def _design_timed(asked: dict[str, Any]) -> tuple[oocsat.Design, float]:
    from oocsat._checks.goal import Users

    spent, least_rates = 0.0, Users._least_rates

    def timed(*arguments: Any) -> Any:
        nonlocal spent
        started = time.perf_counter()
        rates = least_rates(*arguments)
        spent += time.perf_counter() - started
        return rates

    with mock.patch.object(Users, "_least_rates", timed):
        return oocsat.design(32, 1e-9, time_limit=20, **asked), spent
