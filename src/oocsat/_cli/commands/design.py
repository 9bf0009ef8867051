from collections.abc import Iterator
from typing import Any

import click

import oocsat
from oocsat._cli import exits, options, show
from oocsat._cli.command import Command
from oocsat._cli.live import watched
from oocsat._cli.saving import Destination

_MOST_IN_SIGHT = 6  # codewords that fit a terminal of 24 lines with all above them


@click.command("design", cls=Command, short_help="Find the shortest code for so many users at such an error rate.")
@click.option("--users", type=int, metavar="K", required=True, help="The users who may send at once.")
@click.option("--ber", type=options.decimal, metavar="P", help="The highest bit-error rate, such as 1e-9.")
@click.option("-n", "--length", "--n", "n", type=int, metavar="N", help="Keep this length, and find the lowest rate.")
@click.option("--weight", type=int, metavar="W", help="Keep this weight.")
@options.kept_lambdas
@options.activity
@options.hard_limiter
@options.noise()
@options.wavelengths
@options.one_per_chip
@options.rules
@options.time_limit
@options.workers
@options.seed
@options.checkpoint
@options.code_output
@options.as_json
def command(output: str | None, format: str | None, as_json: bool, **rest: Any) -> int:
    """Find the shortest code, of any weight, in which K users each have an error rate of at most P.

    \b
    Examples:
      oocsat design --users 16 --ber 1e-9 -o code.json
      oocsat design --users 32 --ber 1e-9 --hard-limiter --min-gap 3
      oocsat design --users 16 --ber 1e-9 --snr 26 --checkpoint run.json
      oocsat design --users 24 --ber 1e-6 --keep installed.json
      oocsat design --users 32 --ber 1e-9 --wavelengths 16 --weight 16 --lambda-a 0
    """
    from oocsat._commands.design.installed import with_what_is_installed

    is_length_given, rest = rest["n"] is not None, with_what_is_installed(rest)
    destination = Destination(output, format, as_json, rest)
    found, interrupted = watched("trying weights and lengths", oocsat.design, **rest)
    destination.deliver(found, _lines(found, is_length_given))
    return exits.INTERRUPTED if interrupted else exits.OF_STATUS[found.status]


def _answer(found: Any) -> Iterator[str]:
    gives = f"gives {show.plural(found.requested_size, 'user')} an error rate of"
    asked = f"{gives} {found.requested_ber:g}"
    fixed = {"length": found.requested_n, "weight": found.requested_weight}
    shape = " and ".join(f"{name} {value}" for name, value in fixed.items() if value)
    code = f"code of {shape}" if shape else "code"
    if found.ber is not None:
        yield f"design: a {found._problem} code {gives} {show.rate(found.ber)}"
    elif found.status != "infeasible":
        yield f"unknown: no {code} was found that {asked}"
        if found.requested_n and found.requested_ber < 1:
            yield show.fact("Rate", "to see the lowest that is found at this length, leave out --ber")
    elif found.floor is not None and found.floor > found.requested_ber:
        yield f"infeasible: no {code} {asked} with this noise"
        yield show.fact("Floor", found.bound_reason)
    elif found.requested_n:
        yield f"infeasible: no {code} {asked} with {_limits(found)}"
        yield show.fact("Reason", found.bound_reason)
    else:
        yield f"infeasible: no {code} within the span {asked}"
    yield from _how_good(found)
    if found.moved_from:
        yield show.fact("Moved", f"{show.moved(found)}. To prevent that, give -n {found.moved_from}")


def _limits(found: Any) -> str:
    auto, cross = found.requested_lambda_a, found.requested_lambda_c
    return f"λ = {auto}" if auto == cross else f"λa = {auto} and λc = {cross}"


def _how_good(found: Any) -> Iterator[str]:
    """What is proved, and among which codes."""
    limits, weight = _limits(found), found.requested_weight
    among = f"{limits} and weight {weight}" if weight else f"{limits}, whatever the weight"
    cause = "wavelengths" if found.wavelengths > 1 else "λc = 2" if found.requested_lambda_c > 1 else None
    depends = f"with {cause}, the rate depends on the codewords, and only some codes were tried"
    if found.requested_n and found.ber is not None:
        lower = f"a lower one may be possible: {depends if cause else 'not every other weight is ruled out'}"
        yield show.fact("Rate", f"it is the lowest at this length for {among}" if found.lowest_proved else lower)
    elif found.least_proved:
        yield show.fact("Length", f"{found.n} is the least for {among}")
    elif cause and found.status != "infeasible":
        yield show.fact("Length", f"{'one' if found.ber is None else 'a shorter one'} may do: {depends}")
    elif found.length_bound is not None:
        limits += f" and weight {weight}" * bool(weight)
        yield show.fact(
            "Length", f"none below {found.length_bound} can do it with {limits}; those from there on are open"
        )


def _lines(found: Any, is_length_given: bool) -> Iterator[str]:
    """Below a long list of codewords, the answer is given again."""
    yield from _answer(found)
    if found.requested_n and not is_length_given:
        yield show.fact(
            "Length", f"{found.requested_n}, as the kept codewords have it. To let it move, give --no-inherit"
        )
    yield from show.given(found)
    if found.layout:
        m = found.wavelengths
        advice = f". For a pulse on every wavelength, give --weight {m} --lambda-a 0"
        yield show.fact("Layout", found.layout + advice * (found.requested_weight is None))
    yield from show.activity(found)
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
