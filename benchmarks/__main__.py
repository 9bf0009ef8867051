"""python -m benchmarks NAME, from the root of the source tree."""

import click

from benchmarks import (
    ablation,
    audits,
    classes,
    commands,
    grid,
    heavy,
    measure,
    rates,
    records,
    referee,
    rulers,
    startup,
    targets,
    unseen,
    wavelengths,
    yardstick_ratios,
)

BENCHMARKS = [
    grid.grid,
    targets.targets,
    targets.greedy,
    records.records,
    records.quadruples,
    heavy.heavy,
    heavy.composite,
    ablation.ablation,
    ablation.niches,
    classes.classes,
    unseen.survey,
    unseen.versus,
    records.planning,
    rulers.rulers,
    wavelengths.wavelengths,
    rates.rates,
    rates.noise,
    commands.commands,
    audits.audits,
    startup.startup,
    referee.referee,
]


@click.group(commands=[*BENCHMARKS, *yardstick_ratios.COMMANDS])
def main() -> None:
    """Each benchmark prints a Markdown table. Run it on a machine that is otherwise idle."""
    measure.compile_kernels()


if __name__ == "__main__":
    main()
