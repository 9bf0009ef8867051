"""Codes with wavelengths: the optima and the constructed sizes of wavelengths.csv, and a design."""

import csv
import json
import resource
from statistics import geometric_mean

import click

import oocsat
from benchmarks import measure


@click.command()
@click.option("--time-limit", default=10.0, show_default=True)
@click.option("--only", type=click.Choice(["optimum", "built"]))
def wavelengths(time_limit: float, only: str | None) -> None:
    """Targets: 95% of the optima proved, 95% of the built sizes reached, and at most 89 chips for the design."""
    with (measure.HERE / "wavelengths.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if only in (None, row["kind"])]
    proved, confirmed, ratios = [], 0, []
    measure.heading("Case", "Known", "Size", "Bound", "Found by")
    for row in rows:
        case, known = {key: int(row[key]) for key in row if key not in ("known", "kind")}, int(row["known"])
        result = oocsat.solve(**case, time_limit=time_limit)
        if row["kind"] == "optimum":
            assert result.size <= known <= result.upper_bound, row
            proved.append(result.status == "optimal")
            confirmed += proved[-1] and bool(result.cross_check.bound_confirmed)
        else:
            ratios.append(result.size / known)
        if row["kind"] == "built" or not proved[-1]:
            name = f"{result._problem}{', one per chip' * result.one_per_chip}"
            measure.row([name, known, result.size, result.upper_bound, result.method_detail or result.method])
    print(f"\n{sum(proved)} of {len(proved)} optima are proved. The referee confirms {confirmed} within the run.")
    if ratios:
        reached, beaten = sum(ratio >= 1 for ratio in ratios), sum(ratio > 1 for ratio in ratios)
        print(f"{reached} of {len(ratios)} built sizes are reached, and {beaten} beaten.", end=" ")
        print(f"The geometric mean of size to known is {geometric_mean(ratios):.3f}.")
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10} MB.")
    if only is None:
        run = measure.timed(
            *measure.OOCSAT,
            *["design", "--users", "32", "--ber", "1e-9", "--wavelengths", "16", "--time-limit", "20", "--json"],
        )
        print(f"32 users at 1e-9 on 16 wavelengths: {json.loads(run.out)['n']} chips, in {run.seconds:.1f} s.")
