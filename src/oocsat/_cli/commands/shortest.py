from collections.abc import Iterator
from itertools import groupby
from typing import Any

import click

import oocsat
from oocsat._cli import exits, options, show
from oocsat._cli.command import Command
from oocsat._cli.live import watched
from oocsat._cli.saving import Destination


@click.command("shortest", cls=Command, short_help="Find the least length for a number of users.")
@click.argument("w", type=options.NUMBERS, metavar="W")
@options.size("The number of codewords, or a count per weight.", required=True)
@options.kept_lambdas
@options.wavelengths
@options.one_per_chip
@options.constraints
@options.method
@options.time_limit
@options.workers
@options.seed
@options.code_output
@options.as_json
def command(w: Any, size: Any, output: str | None, format: str | None, as_json: bool, **rest: Any) -> int:
    """Find the least length that holds M codewords of weight W.

    \b
    Example:
      oocsat shortest 4 --size 2
    """
    from oocsat._sources.keep import with_what_is_kept

    rest = with_what_is_kept(None, w, rest | {"size": size})
    destination = Destination(output, format, as_json, rest)
    found, interrupted = watched("trying lengths", oocsat.shortest, w, **rest)
    destination.deliver(found, _lines(found))
    return exits.INTERRUPTED if interrupted else exits.OF_STATUS[found.status]


def _lines(found: Any) -> Iterator[str]:
    runs = ([n for _, n in run] for _, run in groupby(enumerate(found.open_lengths), lambda pair: pair[1] - pair[0]))
    still_open = ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}..{run[-1]}" for run in runs)
    if found.least_proved:
        yield f"length {found.n} is the least: every shorter one is refuted"
    elif found.status == "infeasible":
        why = (
            "with this span," if found.wavelengths == 1 else "with λa = 0 each pulse needs a wavelength of its own, so"
        )
        yield f"no length is enough: {why} length {found.n} stands for them all"
    elif found.status == "unknown":
        yield f"no length was found in time; still open: {still_open}, and all above"
    else:
        yield f"length {found.n} is enough; shorter lengths still open: {still_open}"
    if found.moved_from:
        yield show.fact("Moved", f"{show.moved(found)}. To stay at that length, use solve --keep")
    yield from show.result_lines(found)
