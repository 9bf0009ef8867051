"""The numbers of optimal codes, and of inequivalent ones, in classes.csv."""

import csv
import json
import time
from math import gcd
from statistics import geometric_mean

import click

import oocsat
from benchmarks import measure


@click.command()
@click.option("--baseline", type=click.Path(exists=True), help="A program that takes N W SIZE, to time beside it.")
def classes(baseline: str | None) -> None:
    """Targets: every row within 120 s; and where the baseline needs over 1 s, a mean ratio of at most 1.

    The times are those of one warm process. Then two cases are listed by whole processes.
    """
    lines = [line for line in (measure.HERE / "classes.csv").read_text().splitlines() if not line.startswith("#")]
    rows = [{key: int(value) for key, value in row.items()} for row in csv.DictReader(lines)]
    measure.heading("Listed", "Codes", "All different", "Seconds", "MB")
    for n, w in ((81, 5), (91, 6)):
        run = measure.timed(*measure.OOCSAT, "cliques", n, w, "--maximum", "--classes", "--json")
        codes = [oocsat.Code(n, json.loads(line)["codewords"]) for line in run.out.splitlines()]
        verdicts = oocsat.verify(codes, structure=True)
        assert verdicts.valid
        are_different = all(code.equivalent_to is None for code in verdicts.codes)
        measure.row([(n, w), len(codes), "yes" if are_different else "NO", run.seconds, run.megabytes])
    print()
    oocsat.cliques(63, 5, maximum=True).count()
    measure.heading("Case", "Codes", "Inequivalent", "Seconds", "Baseline")
    ratios = []
    for row in rows:
        n, w, started = row["n"], row["w"], time.perf_counter()
        count = oocsat.cliques(n, w, maximum=True, classes=True, time_limit=120).count()
        seconds, units = time.perf_counter() - started, sum(gcd(u, n) == 1 for u in range(n))
        codes = sum(units // order * number for order, number in count.by_group_order.items())
        assert (count.complete, count.by_size, codes) == (True, {row["size"]: row["classes"]}, row["codes"]), row
        theirs = measure.timed(baseline, n, w, row["size"]).seconds if baseline else 0.0
        ratios += [seconds / theirs] if theirs > 1 else []
        measure.row([(n, w), f"{codes:,}", f"{count.count:,}", seconds, theirs or ""])
    if ratios:
        mean = geometric_mean(ratios)
        print(f"\nOn the {len(ratios)} rows where the baseline needs over 1 s, the mean ratio is {mean:.2f}.")
