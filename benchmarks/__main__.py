"""python -m benchmarks NAME, from the root of the source tree."""

import click

from benchmarks import commands, grid, measure, targets, yardstick_ratios


@click.group(commands=[grid.grid, targets.targets, targets.greedy, commands.commands, *yardstick_ratios.COMMANDS])
def main() -> None:
    """Each benchmark prints a Markdown table. Run it on a machine that is otherwise idle."""
    measure.timed(*measure.OOCSAT, "solve", 200, 4)  # compiles the kernels, if that is still to do


main()
