from collections.abc import Iterator
from typing import Any

import click

import oocsat
from oocsat._cli import exits, options, show
from oocsat._cli.command import Command
from oocsat._cli.live import watched
from oocsat._cli.saving import Destination
from oocsat._domain.arguments import FAMILY_METHODS


@click.command("family", cls=Command, short_help="Find many codes with little correlation between them.")
@click.argument("classes", type=options.NUMBERS, nargs=-1, required=True, metavar="N,W [N,W ...]")
@options.lambdas()
@click.option("--sets", type=int, metavar="K", help="Sets for each N,W.  [default: the most for one, 1 for several]")
@options.rule("[default: periodic; edop with a greedy method]")
@click.option("--method", type=click.Choice(FAMILY_METHODS), default="auto", show_default=True, help="How to search.")
@options.time_limit
@options.workers
@options.seed
@options.output("Save the family as JSON.")
@options.as_json
def command(classes: Any, output: str | None, as_json: bool, **rest: Any) -> int:
    """Find optimal codes whose correlation with one another is at most λc + 1.

    \b
    Examples:
      oocsat family 19,3
      oocsat family 31,3 61,4 --rule edop
    """
    destination = Destination(output, None, as_json)
    if destination.format not in (None, "json"):
        raise oocsat.InputError("a family is saved as .json. Then take one set from it with convert --set")
    found, interrupted = watched("building the family", oocsat.family, classes, **rest)
    destination.deliver(found, _lines(found, rest["sets"] or 1))
    if (found.cross_periodic or 0) > found.lambda_c + 1:
        click.echo(
            f"Warning: a receiver of a longer code sees a correlation of {found.cross_periodic}, because the shorter "
            f"code repeats. The EDoP figure, {found.cross_edop}, hides that. To limit it, give --rule periodic.",
            err=True,
        )
    return exits.INTERRUPTED if interrupted else exits.OF_STATUS[found.status]


def _lines(found: Any, each: int) -> Iterator[str]:
    if found.status == "infeasible":
        sets = f"{each} optimal sets with correlation {found.lambda_c + 1} between them"
        yield f"infeasible: some length and weight have no {sets}"
        return
    short = sum(member.status != "optimal" for member in found.sets)
    quality = f"{short} not proved optimal" if short else "each optimal"
    missing = "; the rest were not found in time" if found.status == "unknown" else ""
    yield f"{found.status}: {show.plural(len(found.sets), 'set')}, {quality}{missing}"
    limit = "" if short else f"; the bound is {found.count_bound}"
    yield show.fact("Number", "proved largest" if found.count_proved else f"not proved largest{limit}")
    if found.cross_edop is not None:
        yield show.fact("Between", f"sets: EDoP figure {found.cross_edop}, periodic figure {found.cross_periodic}")
        yield from show.rule_line(found.rule, (member.n for member in found.sets), found.lambda_c)
    for number, member in enumerate(found.sets, 1):
        behind = member.upper_bound - member.size
        state = f"{behind} below the bound of {member.upper_bound}" if behind else "optimal"
        yield f"\nSet {number}: length {member.n}, weight {member.w}, {show.plural(member.size, 'codeword')}, {state}"
        yield "  " + " ".join(map(show.listed, member.codewords))
