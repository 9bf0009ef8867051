from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click

import oocsat
from oocsat._cli import exits, options, show
from oocsat._cli.command import Command
from oocsat._cli.live import is_terminal
from oocsat._domain.arguments import METHODS


@click.command("batch", cls=Command, short_help="Solve many cases, and resume where it stopped.")
@click.argument("file", type=click.Path(allow_dash=True, readable=False), required=False)
@click.option("--n", "lengths", metavar="RANGE", help="Lengths of a sweep: 13..300, 13..300:12 or 13,25.")
@click.option("--w", "weights", metavar="W", multiple=True, help="Its weight: 4, 3..5, or mixed 3,4. May be repeated.")
@click.option(
    "-o",
    "--output",
    type=click.Path(readable=False),
    metavar="FILE",
    default="results.jsonl",
    show_default=True,
    help="The results.",
)
@options.lambdas(None)
@click.option("--wavelengths", type=int, metavar="M", help="Spread each codeword over M wavelengths.  [default: 1]")
@options.one_per_chip
@options.multipliers("Only codes that these multipliers map to themselves.")
@options.no_inherit("Take only the codewords from a file in the column keep.")
@click.option("--method", type=click.Choice(METHODS), help="How to search.  [default: auto]")
@click.option("--time-limit", type=float, metavar="S", help="Seconds for each case.  [default: 60]")
@click.option("--seed", type=int, metavar="X", help="Seed of the random choices.  [default: 0]")
@click.option("--retry", is_flag=True, help="Spend more time on unproved and failed cases.")
@click.option("--jobs", type=int, metavar="K", help="Cases at once.  [default: all cores]")
@click.option("--workers", type=int, metavar="K", help="Threads for each case.  [default: cores / jobs]")
@options.scheduler
@options.sheet
@options.encoding
@options.as_json
def command(
    file: str | None, lengths: str | None, weights: tuple[str, ...], output: str, as_json: bool, **rest: Any
) -> int:
    """Solve the cases in FILE (TOML, JSON, CSV or .xlsx), or a sweep. Run it again to do what is missing.

    \b
    Examples:
      oocsat batch --n 13..60 --w 4 -o results.jsonl
      oocsat batch models/paper.toml -o paper.jsonl --retry
    """
    if (file is None) != (lengths is not None) or (file is None) != bool(weights):
        raise click.UsageError("Give a FILE, or both --n and --w.", click.get_current_context())
    interrupted = False
    with _progress_bar() as update:
        try:
            summary = oocsat.batch(file or [{"n": lengths, "w": w} for w in weights], output, progress=update, **rest)
        except oocsat.Interrupted as stop:
            summary, interrupted = stop.result, True
    done, cases = sum(summary.counts.values()), show.plural(summary.total, "case")
    lines = [f"{done} of {cases} in {output}, {summary.solved_now} from this run: {_counts(summary)}"]
    lines += [f"MISMATCH {text}" for text in summary.mismatches] + [f"ERROR {text}" for text in summary.errors]
    show.emit(summary, as_json, lines)
    if interrupted:
        click.echo("Interrupted. Run the same command again to go on.", err=True)
        return exits.INTERRUPTED
    if summary.checks_disagree:
        return exits.FAULT
    if summary.mismatches:
        return exits.NO
    return exits.UNKNOWN if summary.errors else exits.ANSWERED


def _counts(summary: Any) -> str:
    return ", ".join(f"{count} {status}" for status, count in sorted(summary.counts.items(), key=lambda item: -item[1]))


@contextmanager
def _progress_bar() -> Iterator[Callable[[Any], None]]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    console = Console(stderr=True)
    columns = [TextColumn("{task.description}"), BarColumn(None)]
    if console.width >= 60:
        columns.append(TimeElapsedColumn())
    bar, told = Progress(*columns, console=console, transient=True), set[str]()
    task = bar.add_task("", total=None)

    def update(summary: Any) -> None:
        for note in set(summary.notes) - told:
            told.add(note)
            bar.console.print(note, markup=False, highlight=False, soft_wrap=True)
        done = sum(summary.counts.values())
        bar.update(task, total=summary.total, completed=done, description=f"{done}/{summary.total} {_counts(summary)}")

    if is_terminal():
        with bar:
            yield update
    else:
        yield update
