from typing import Any

import click

import oocsat
from oocsat._cli import options
from oocsat._cli.command import Command
from oocsat._domain.arguments import REPORTS


class _Report(Command):
    """A merger may replace one of the results that it holds."""

    def inputs(self, given: dict[str, Any]) -> dict[str, Any]:
        from oocsat._formats.paths import is_same_file

        return {"FILE": tuple(file for file in given["file"] if not is_same_file(file, given["output"]))}


@click.command("report", cls=_Report, short_help="Make a table or a plot of a batch's results, or merge them.")
@options.files
@options.output("Save the table. The extension picks the format, and .jsonl saves the merged results.")
@click.option("--format", type=click.Choice(REPORTS), help="The kind of table.  [default: text]")
@click.option("--grid", is_flag=True, help="Lengths down and weights across, as papers print them.")
@click.option(
    "--plot", type=click.Path(readable=False), metavar="FILE", help="Also draw size against bound, as PNG, SVG or PDF."
)
@options.encoding
@options.as_json
def command(file: tuple[str, ...], output: str | None, format: Any, as_json: bool, **rest: Any) -> None:
    """Make a table of the batch results in one FILE or several.

    \b
    Examples:
      oocsat report results.jsonl
      oocsat report results.jsonl -o table.tex --plot sizes.pdf
      oocsat report results.jsonl --grid -o grid.tex
      oocsat report here.jsonl there.jsonl -o all.jsonl
    """
    path = None if output == "-" else output
    try:
        text = oocsat.report(file, path, "json" if as_json else format, **rest)
    except oocsat.OocsatError as error:
        if error.result is not None and path is None:
            click.echo(error.result, nl=False)
        raise
    if path is None:
        click.echo(text, nl=False)
