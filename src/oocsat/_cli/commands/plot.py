from typing import Any

import click

from oocsat._cli import options
from oocsat._cli.command import Command


@click.command("plot", cls=Command, short_help="Draw a code and its correlations.")
@options.file
@options.output("The picture: .png, .svg or .pdf.", required=True)
@options.stated_lambdas
@options.reading
def command(file: str, output: str, lambda_a: Any, lambda_c: int | None, **reading: Any) -> None:
    """Draw the code in FILE: its pulses, its correlations, and which codeword holds which difference.

    \b
    Example:
      oocsat plot code.json -o code.png
    """
    from oocsat._commands.plot.code import plot_reading
    from oocsat._sources.loading import load, warn_of_doubts

    found = warn_of_doubts(load(file, **reading), file)
    plot_reading(found, output, lambda_a, lambda_c)
    click.echo(f"Read as: {found.how}", err=True)
