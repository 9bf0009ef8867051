from typing import Any

import click

import oocsat
from oocsat._cli import options
from oocsat._cli.command import Command
from oocsat._domain.arguments import REPORTS


@click.command("report", cls=Command, short_help="Make a table or a plot of a batch's results.")
@options.file
@options.output("Save the table. The extension picks the format.")
@click.option("--format", type=click.Choice(REPORTS), help="The kind of table.  [default: text]")
@click.option("--grid", is_flag=True, help="Lengths down and weights across, as papers print them.")
@click.option(
    "--plot", type=click.Path(readable=False), metavar="FILE", help="Also draw size against bound, as PNG, SVG or PDF."
)
@options.as_json
def command(file: str, output: str | None, format: Any, grid: bool, plot: str | None, as_json: bool) -> None:
    """Make a table of the batch results in FILE.

    \b
    Examples:
      oocsat report results.jsonl
      oocsat report results.jsonl -o table.tex --plot sizes.pdf
      oocsat report results.jsonl --grid -o grid.tex
    """
    path = None if output == "-" else output
    text = oocsat.report(file, path, "json" if as_json else format, grid=grid, plot=plot)
    if path is None:
        click.echo(text, nl=False)
