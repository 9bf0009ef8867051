from contextlib import suppress
from functools import partial
from typing import Any

import click

import oocsat
from oocsat._cli import exits, options, show
from oocsat._cli.command import WithLengthAndWeight
from oocsat._cli.live import watched
from oocsat._cli.saving import Destination
from oocsat._domain.arguments import CROSS_CHECKS


class _Solve(WithLengthAndWeight):
    """A result that oocsat saved may be replaced by one that keeps all its codewords: nothing in it is lost."""

    def inputs(self, given: dict[str, Any]) -> dict[str, Any]:
        from oocsat._formats.paths import is_same_file

        if is_same_file(given["keep"], given["output"]):
            from oocsat._sources.loading import load

            with suppress(oocsat.InputError):
                if "schema" in (load(given["keep"]).document or {}):
                    return {}
        return super().inputs(given)


@click.command("solve", cls=_Solve, short_help="Find the largest code, and prove it if possible.")
@options.length_and_weight
@options.kept_lambdas
@options.size("Ask for exactly M codewords, or a count per weight.")
@options.wavelengths
@options.one_per_chip
@options.constraints
@options.multipliers("Only codes that these multipliers map to themselves.")
@options.method
@options.time_limit
@options.workers
@options.seed
@click.option(
    "--cross-check",
    type=click.Choice(CROSS_CHECKS),
    default="quick",
    show_default=True,
    help="With full, the greedy method and the referee may use the time limit, and CP-SAT checks the answer too.",
)
@options.checkpoint
@options.scheduler
@options.code_output
@options.as_json
def command(n: int, w: Any, output: str | None, format: str | None, as_json: bool, **rest: Any) -> int:
    """Find the largest code of length N and weight W, and prove that none is larger.

    W may be several weights, such as 3,4.

    \b
    Examples:
      oocsat solve 121 4
      oocsat solve 26 4 --lambda 2 -o code.csv
      oocsat solve 151 6 --multipliers 8 -o code.orbits
      oocsat solve 71 5,6 --size 2,1
      oocsat solve 31 5 --wavelengths 8 --lambda-a 0
    """
    from oocsat._commands.solve import room_in, solve_at_most
    from oocsat._sources.keep import with_what_is_kept

    rest = with_what_is_kept(n, w, rest | {"multipliers": () if rest["multipliers"] is None else rest["multipliers"]})
    destination = Destination(output, format, as_json, rest)
    most = None if destination.format is None else room_in(destination.format, n, w, **rest)
    search = oocsat.solve if most is None else partial(solve_at_most, most)
    result, interrupted = watched("solving", search, n, w, **rest)
    destination.deliver(result, show.result_lines(result))
    if most is not None and result.size + sum(result.ratio or [1]) > most:
        click.echo(
            f"Warning: a {destination.format} file has no room for more. Save as json, csv or positions.", err=True
        )
    return exits.INTERRUPTED if interrupted else exits.OF_STATUS[result.status]
