"""One method of oocsat against the yardstick of the same kind."""

from concurrent.futures import ThreadPoolExecutor
from statistics import geometric_mean

import click

import oocsat
from benchmarks import measure
from benchmarks.measure import johnson


@click.command()
@click.option("--seconds", default=10.0)
def dopr(seconds: float) -> None:
    """--method dopr beside the plain CP-SAT model and the default method. Time-outs count at the limit."""
    cases = [(n, 3) for n in range(61, 242, 30)] + [(n, 4) for n in (25, *range(49, 122, 12))]
    cases += [(n, 5) for n in (41, 42, 61, 65, 70, 85, 90)]
    times: dict[str, list[float]] = {"Plain CP-SAT": [], "dopr": [], "auto": []}
    measure.warm_up()
    measure.heading("Case", *times)
    for n, w in cases:
        times["Plain CP-SAT"].append(measure.plain_cpsat(n, w, seconds) or seconds)
        for method in ("dopr", "auto"):
            result = oocsat.solve(n, w, method=method, time_limit=seconds)
            times[method].append(min(result.seconds, seconds) if result.status == "optimal" else seconds)
        measure.row([(n, w), *(f"{each[-1]:.3f}" for each in times.values())])
    print()
    measure.heading("Solver", "Settled", "Mean seconds", "Sooner than dopr on")
    for name, each in times.items():
        sooner = sum(own < of_dopr for own, of_dopr in zip(each, times["dopr"], strict=True))
        measure.row([name, f"{sum(t < seconds for t in each)} of {len(cases)}", f"{geometric_mean(each):.3f}", sooner])


@click.command()
@click.option("--seconds", default=2.0)
@click.option("--seeds", default=5)
def local(seconds: float, seeds: int) -> None:
    """The default method on one core against the C local search on another, over the grid."""
    ratios, smaller, reached = [], [], []
    measure.warm_up()
    with ThreadPoolExecutor(1) as other_core:
        for n, w in measure.grid_cases():
            theirs, ours = [], []
            for seed in range(seeds):
                yardstick = other_core.submit(measure.evict, n, w, seconds, seed)
                ours.append(oocsat.solve(n, w, workers=1, seed=seed, time_limit=seconds))
                theirs.append(yardstick.result())
                smaller += [(n, w, seed)] * (ours[-1].size < theirs[-1][0])
                if ours[-1].upper_bound < johnson(n, w) or max(t for _, t in theirs) < 0.01:
                    break  # the yardstick can never reach its bound here, or does so at once
            slow = geometric_mean(min(t, seconds) for _, t in theirs)
            if slow > 0.1 and johnson(n, w) in {result.size for result in ours} | {size for size, _ in theirs}:
                ratios.append(slow / geometric_mean(r.seconds if r.size == johnson(n, w) else seconds for r in ours))
                reached += ratios[-1:] * any(size == johnson(n, w) for size, _ in theirs)
    print(f"{geometric_mean(ratios):.1f} times the yardstick's speed, over {len(ratios)} cases")
    print(f"{geometric_mean(reached):.1f} times over the {len(reached)} of them where it ever reached the bound")
    print("Smaller codes (n, w, seed):", *smaller or ["none"])


COMMANDS = [dopr, local]
