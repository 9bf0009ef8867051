from collections.abc import Iterator
from typing import Any

import click

import oocsat
from oocsat._cli import exits, options, show
from oocsat._cli.command import Command
from oocsat._cli.live import watched


@click.command("ber", cls=Command, short_help="Compute a code's exact bit-error rates.")
@options.file
@click.option("--active", type=int, metavar="K", help="Only the first K codewords are in use.  [default: all]")
@click.option(
    "--threshold",
    type=options.NUMBERS,
    metavar="T",
    help="Pulses that are read as a 1, or a number per weight.  [default: the weight]",
)
@options.hard_limiter
@click.option("--simulate", is_flag=True, help="Also send random bits, and count the worst user's errors.")
@options.seed
@click.option(
    "--plot", type=click.Path(readable=False), metavar="FILE", help="Draw the rate against the number of active users."
)
@options.reading
@options.as_json
def command(file: str, as_json: bool, **rest: Any) -> int:
    """Compute how often each user of the code in FILE misreads a bit, because of the others.

    \b
    Examples:
      oocsat ber code.json
      oocsat ber code.json --active 10 --hard-limiter --simulate --plot rates.png
    """
    rates, interrupted = watched("computing", lambda progress: oocsat.ber(file, **rest))
    show.emit(rates, as_json, _lines(rates))
    return exits.INTERRUPTED if interrupted else exits.ANSWERED


def _lines(rates: Any) -> Iterator[str]:
    mixed, is_even = isinstance(rates.w, list), len(set(rates.per_codeword)) == 1
    users = show.plural(rates.active, "active user") + (f" out of {rates.size}" if rates.active < rates.size else "")
    whose = "for each" if is_even else f"for codeword {rates.worst + 1}, the worst"
    yield f"bit-error rate {show.rate(rates.ber)} {whose} of {users}"
    yield show.fact("Code", f"length {rates.n}, weight {show.listed(rates.w)}, cross-correlation {rates.max_cross}")
    yield show.fact("Read as", rates.read_as)
    yield show.fact("Receiver", show.receiver(rates.threshold, rates.hard_limiter))
    yield show.fact("Model", rates.model)
    if mixed:
        for w, rate in zip(rates.w, rates.per_weight, strict=True):
            yield show.fact("Weight", f"{w}: {show.rate(rate)} at worst")
    if rates.simulation is not None:
        yield show.fact("Trial", _simulated(rates.simulation))
    if not is_even and (rates.max_cross > 1 or not mixed):
        yield from show.numbered("rate", [show.rate(rate) for rate in rates.per_codeword])


def _simulated(trial: Any) -> str:
    low, high = trial.interval
    counted = f"codeword {trial.user + 1} misread {trial.errors:,} of {trial.bits:,} random bits"
    if trial.too_small_to_see:
        return f"{counted}: the rate is too small to see, and below {high:.2e} with {trial.confidence:.0%} confidence"
    return f"{counted}: {trial.ber:.2e}, between {low:.2e} and {high:.2e} with {trial.confidence:.0%} confidence"
