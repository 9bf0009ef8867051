from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from typing import Any

import click

import oocsat
from oocsat._cli import exits, options, show
from oocsat._cli.command import Command
from oocsat._cli.live import watched
from oocsat._cli.saving import Destination

_MOST_IN_SIGHT = 6  # codewords that fit a terminal of 24 lines with all above them


def _decimal(text: str) -> Decimal:
    """As it was typed: a float would move a tie."""
    try:
        return Decimal(text)
    except InvalidOperation:
        raise ValueError(f"{text!r} is not a number, such as 1e-9.") from None


@click.command("design", cls=Command, short_help="Find the shortest code for so many users at such an error rate.")
@click.option("--users", type=int, metavar="K", required=True, help="The users who may send at once.")
@click.option("--ber", type=_decimal, metavar="P", required=True, help="The highest bit-error rate, such as 1e-9.")
@options.hard_limiter
@options.noise()
@options.wavelengths
@options.rules
@options.time_limit
@options.workers
@options.seed
@options.checkpoint
@options.code_output
@options.as_json
def command(output: str | None, format: str | None, as_json: bool, **rest: Any) -> int:
    """Find the shortest code with λ = 1, of any weight, in which K users each have an error rate of at most P.

    \b
    Examples:
      oocsat design --users 16 --ber 1e-9 -o code.json
      oocsat design --users 32 --ber 1e-9 --hard-limiter --min-gap 3
      oocsat design --users 16 --ber 1e-9 --snr 26 --checkpoint run.json
    """
    destination = Destination(output, format, as_json, rest)
    found, interrupted = watched("trying weights and lengths", oocsat.design, **rest)
    destination.deliver(found, _lines(found))
    return exits.INTERRUPTED if interrupted else exits.OF_STATUS[found.status]


def _answer(found: Any) -> Iterator[str]:
    users = show.plural(found.requested_size, "user")
    if found.floor is not None and found.floor > found.requested_ber and found.status == "infeasible":
        yield f"infeasible: no code gives {users} an error rate of {found.requested_ber:g} with this noise"
        yield show.fact("Floor", found.bound_reason)
    elif found.ber is None:
        what = (
            "infeasible: no code within the span gives"
            if found.length_bound is None
            else "unknown: no code was found that gives"
        )
        yield f"{what} {users} an error rate of {found.requested_ber:g}"
    else:
        yield f"design: a {found._problem} code gives {users} an error rate of {show.rate(found.ber)}"
    if found.least_proved:
        yield show.fact("Length", f"{found.n} is the least for λ = 1, whatever the weight")
    elif found.ber is not None and found.wavelengths > 1:
        yield show.fact("Length", "a shorter one may do: with wavelengths, the rate depends on the codewords")
    elif found.length_bound is not None:
        yield show.fact("Length", f"none below {found.length_bound} can do it with λ = 1; those from there on are open")


def _lines(found: Any) -> Iterator[str]:
    """Below a long list of codewords, the answer is given again."""
    yield from _answer(found)
    if found.constraints:
        yield show.fact("Given", ", ".join(show.rules(found.constraints, found.w)))
    yield show.fact("Receiver", show.receiver(found))
    yield show.fact("Model", found.model)
    yield from (show.fact("Weight", _alternative(other)) for other in found.per_weight)
    if found.ber is not None:
        kept = len(found.constraints["keep"]) if found.constraints else 0
        yield from show.provenance(found, kept)
        yield from show.codeword_table(found.code, kept)
        if found.size > _MOST_IN_SIGHT:
            yield from ("", *_answer(found))


def _alternative(other: Any) -> str:
    if other.length_bound is None:
        return f"{other.w}: no length will do"
    bound = "the least" if other.n == other.length_bound else f"none below {other.length_bound}"
    return (
        f"{other.w}: " + ("no code found" if other.n is None else f"length {other.n} at {other.ber:.2e}") + f"; {bound}"
    )
