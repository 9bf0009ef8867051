from typing import Any

import click

import oocsat
from oocsat._cli import exits, options, show
from oocsat._cli.command import WithLengthAndWeight
from oocsat._cli.live import watched


@click.command("bound", cls=WithLengthAndWeight, short_help="Show the upper bounds, each with its reason.")
@options.length_and_weight
@options.kept_lambdas
@options.wavelengths
@options.one_per_chip
@options.constraints
@options.time_limit
@options.as_json
def command(n: int, w: Any, as_json: bool, **rest: Any) -> int:
    """Show the upper bounds on a code of length N and weight W that need no search.

    \b
    Example:
      oocsat bound 92 6
    """
    found, interrupted = watched("bounding", lambda progress: oocsat.bound(n, w, **rest))
    width = max(len(str(value)) for value in found.bounds.values())
    rows = (f"  {value:>{width}}  {found.reasons[name]}" for name, value in found.bounds.items())
    show.emit(found, as_json, [f"at most {show.plural(found.upper_bound, 'codeword')}", *rows])
    return exits.INTERRUPTED if interrupted else exits.ANSWERED
