from typing import Any

import click

from oocsat._cli import options
from oocsat._cli.command import Command
from oocsat._cli.saving import Destination


@click.command("convert", cls=Command, short_help="Write a code in another format.")
@options.file
@click.argument("target", type=click.Path(readable=False), required=False)
@options.code_output
@options.reading
@options.as_json
def command(
    file: str, target: str | None, output: str | None, format: str | None, as_json: bool, **reading: Any
) -> None:
    """Write the code in FILE to TARGET, or to standard output. It is not checked: see verify.

    \b
    Examples:
      oocsat convert code.json code.m
      oocsat convert code.json --format latex
      oocsat convert results.jsonl -o "codes/{n}-{w}.csv"
    """
    from oocsat._commands.batch.code_files import is_a_pattern, save_each_case
    from oocsat._formats.writing.writers import format_for
    from oocsat._sources.loading import load, warn_of_doubts

    if target and output:
        raise click.UsageError("Give TARGET or -o, but not both.", click.get_current_context())
    if (path := target or output) and is_a_pattern(file, path):
        click.echo("\n".join(map(str, save_each_case(file, path, format_for(path, format), **reading))))
        return
    destination = Destination(path, format, as_json)
    found = warn_of_doubts(load(file, **reading), file)
    destination.save(found)
    click.echo(f"Read as: {found.how}", err=True)
