from collections.abc import Iterator
from typing import Any

import click

import oocsat
from oocsat._cli import exits, options, show
from oocsat._cli.command import Command
from oocsat._cli.live import watched
from oocsat._cli.saving import Destination


@click.command("rulers", cls=Command, short_help="Find rulers with distinct differences and the least scope.")
@click.argument("w", type=int, metavar="W")
@click.option("--size", type=int, default=1, metavar="M", show_default=True, help="The number of rulers.")
@click.option("--scope", type=int, metavar="S", help="Only ask whether they fit within S.")
@options.time_limit
@options.workers
@options.seed
@options.checkpoint
@options.scheduler
@options.code_output
@options.as_json
def command(w: int, size: int, output: str | None, format: str | None, as_json: bool, **rest: Any) -> int:
    """Find M rulers of W marks in which no difference occurs twice, and the longest is as short as possible.

    The literature calls them an (M, W - 1) difference triangle set. A single one is a Golomb ruler.

    \b
    Examples:
      oocsat rulers 10
      oocsat rulers 7 --size 15 -o rulers.txt
      oocsat rulers 5 --size 4 --scope 40
    """
    from oocsat._commands.rulers.descent import checked_shape
    from oocsat._formats.writing.writers import refuse_if_too_dense

    destination, (w, size) = Destination(output, format, as_json, rest), checked_shape(w, size)
    refuse_if_too_dense(destination.format or "json", size * w * (w - 1) + 1, size)
    found, interrupted = watched("shortening", oocsat.rulers, w, size, **rest)
    destination.deliver(found, _lines(found))
    return exits.INTERRUPTED if interrupted else exits.OF_STATUS[found.status]


def _lines(found: Any) -> Iterator[str]:
    asked = show.rulers_of(found.requested_size, found.w)
    yield {
        "optimal": f"optimal: {asked} with scope {found.scope}",
        "feasible": f"feasible: {asked} with scope {found.scope}; a smaller scope may exist",
        "infeasible": f"infeasible: scope {found.requested_scope} is too short for {asked}",
        "unknown": f"unknown: {asked} within scope {found.requested_scope}, neither found nor refuted; "
        f"the best try has {found.size}",
    }[found.status]
    yield show.fact("Proved", f"scope at least {found.lower_bound}; {found.bound_reason}")
    yield from show.searched(found.proof)
    if found.size:
        yield show.found_by(found)
        yield show.fact("Checked", f"by differences, by definition and by EDoP; a code at every length from {found.n}")
    yield show.refereed(found.bound_confirmed, found.bound_check)
    yield from show.numbered("positions", [show.listed(ruler) for ruler in found.codewords])
