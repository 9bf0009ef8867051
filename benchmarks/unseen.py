"""Problems drawn at random: a survey of pairs, and the default method against other methods and versions."""

from statistics import geometric_mean

import click

from benchmarks import measure, pairs, sample
from benchmarks.pairs import Arguments
from benchmarks.solves import Solved, solve_all

_SEED = click.option("--seed", default=2028, help="Of the draw. Nothing was tuned on the default one.")
_SOURCE = click.Path(exists=True, file_okay=False)


@click.command()
@_SEED
@click.option("--count", default=200, help="The pairs.")
@click.option("--seconds", default=1.0, help="The limit for each problem.")
@click.option("--source", type=_SOURCE, help="Measure the version in this `src` folder instead.")
def survey(seed: int, count: int, seconds: float, source: str | None) -> None:
    """Targets: no failure, no looser code over 10% smaller, and at most two over 3%. One codeword does not count."""
    drawn = pairs.pairs(seed, count)
    problems = [problem for pair in drawn for problem in pair]
    solved = solve_all(problems, seconds, source)
    losses = []
    measure.heading("Stricter", "Size", "Looser", "Size", "Loss")
    for pair, stricter, looser in zip(drawn, solved[::2], solved[1::2], strict=True):
        assert looser.has_failed or stricter.size <= looser.bound, f"a false bound: {pair}"
        if not looser.has_failed and stricter.size > looser.size + 1:
            losses.append(1 - looser.size / stricter.size)
            sides = pairs.show(pair.stricter), stricter.size, pairs.show(pair.looser), looser.size
            measure.row([*sides, f"{losses[-1]:.1%}"])
    failed = [pairs.show(problem) for problem, each in zip(problems, solved, strict=True) if each.has_failed]
    print(f"\nOver 10%: {sum(x > 0.1 for x in losses)}. Over 3%: {sum(x > 0.03 for x in losses)}.", end=" ")
    print(f"Failed: {', '.join(failed) or 'none'}. Peak memory: {max(each.megabytes for each in solved)} MB.\n")
    measure.heading("Region", "Problems", "Optimal", "Mean size", "Size to bound")
    for region in sorted(set(map(pairs.region, problems))):
        own = [each for problem, each in zip(problems, solved, strict=True) if pairs.region(problem) == region]
        sizes = geometric_mean(each.size for each in own if each.size)
        to_bound = geometric_mean(each.size / each.bound for each in own if each.size)
        measure.row([region, len(own), sum(each.is_optimal for each in own), sizes, to_bound])


@click.command()
@_SEED
@click.option("--count", default=60, help="The cases.")
@click.option("--seconds", default=2.0, help="The limit for each case.")
@click.option("--method", "methods", multiple=True, help="Compare with the best of these methods.")
@click.option("--source", type=_SOURCE, help="Compare with the version in this `src` folder.")
def versus(seed: int, count: int, seconds: float, methods: tuple[str, ...], source: str | None) -> None:
    """The default method on cases of weights 4 to 11."""
    cases = sample.cases(seed, count, range(4, 12))
    problems = [dict(zip(("n", "w", "lambda_a", "lambda_c"), case, strict=True)) for case in cases]
    ours, rivals = solve_all(problems, seconds), {}
    if methods:
        each = [solve_all(problems, seconds, method=method) for method in methods]
        rivals[f"the better of {' and '.join(methods)}"] = list(map(max, zip(*each, strict=True)))
    if source:
        rivals["the other version"] = solve_all(problems, seconds, source)
    measure.heading("Against", "Mean size", "Larger", "Smaller", "Optimal", "Optimal there", "Over 5% behind")
    for name, theirs in rivals.items():
        measure.row([name, *_comparison(problems, ours, theirs)])


def _comparison(problems: list[Arguments], ours: list[Solved], theirs: list[Solved]) -> list[object]:
    """A case in which the other one failed is left out of the mean."""
    both = [(problem, a, b) for problem, a, b in zip(problems, ours, theirs, strict=True) if not b.has_failed]
    ratios = [(a.size or 1) / (b.size or 1) for _, a, b in both]
    behind = [f"{pairs.show(problem)}: {a.size} for {b.size}" for problem, a, b in both if a.size < 0.95 * b.size]
    counts = sum(ratio > 1 for ratio in ratios), sum(ratio < 1 for ratio in ratios)
    optimal = (sum(each.is_optimal for each in side) for side in (ours, theirs))
    return [f"{geometric_mean(ratios):.3f}", *counts, *optimal, "; ".join(behind) or "none"]
