from collections.abc import Iterator
from typing import Any

import click

import oocsat
from oocsat._cli import exits, options, show, verdicts
from oocsat._cli.command import Command, source_of
from oocsat._cli.live import watched


@click.command("ber", cls=Command, short_help="Compute a code's exact bit-error rates.")
@options.files
@click.option("--active", type=int, metavar="K", help="Only the first K codewords are in use.  [default: all]")
@options.activity
@click.option(
    "--threshold",
    type=options.FRACTIONS,
    metavar="T",
    help="A 1 is read from T up. Or one T per weight.  [default: the weight; with noise, the best]",
)
@options.hard_limiter
@options.noise(" Or a range: 10..30, 10..30:2.")
@options.no_inherit("Leave out the noise, the limiter and the activity that a design states.")
@click.option("--simulate", is_flag=True, help="Also send random bits, and count the worst user's errors.")
@options.seed
@click.option(
    "--plot", type=click.Path(readable=False), metavar="FILE", help="Draw the rate against that range, or the users."
)
@click.option(
    "--curve", type=click.Path(readable=False), metavar="FILE", help="Save the plot's numbers as CSV, .xlsx or JSON."
)
@click.option("--time-limit", type=float, metavar="S", help="Seconds allowed.  [default: no limit]")
@options.reading
@options.as_json
def command(file: tuple[str, ...], as_json: bool, **rest: Any) -> int:
    """Compute how often each user of the code in FILE misreads a bit, because of the others and the noise.

    \b
    Examples:
      oocsat ber code.json
      oocsat ber code.json --active 10 --hard-limiter --simulate --plot rates.png
      oocsat ber one.json other.json --snr 10..30 --plot rates.png --curve rates.csv
    """

    def emit(rates: Any) -> None:
        show.emit(rates, as_json, _lines(rates) if len(file) == 1 else _of_several(rates.codes))

    try:
        rates, interrupted = watched("computing", oocsat.ber, source_of(file), **rest)
    except oocsat.OocsatError as error:
        if error.result is not None:
            emit(error.result)
        raise
    emit(rates)
    return exits.INTERRUPTED if interrupted else exits.ANSWERED


def _of_several(codes: list[Any]) -> Iterator[str]:
    for i, rates in enumerate(codes):
        yield "\n" * (i > 0) + f"{verdicts.printable(rates.source)}:"
        yield from _lines(rates)


def _lines(rates: Any) -> Iterator[str]:
    mixed, is_even = isinstance(rates.w, list), len(set(rates.per_codeword)) == 1
    users = show.plural(rates.active, "active user") + (f" out of {rates.size}" if rates.active < rates.size else "")
    whose = "for each" if is_even else f"for codeword {rates.worst + 1}, the worst"
    axis, unit = ("photons", "photons") if rates.snr_db is None else ("snr_db", "dB")
    is_sweep = len({record.get(axis) for record in rates._curve_asked_for}) > 1
    at = f", at {getattr(rates, axis):g} {unit}" if is_sweep else ""
    yield f"bit-error rate {show.rate(rates.ber)} {whose} of {users}{at}"
    length = f"{rates.wavelengths} wavelengths, " * (rates.wavelengths > 1) + f"length {rates.n}"
    yield show.fact("Code", f"{length}, weight {show.listed(rates.w)}, cross-correlation {rates.max_cross}")
    yield show.fact("Read as", rates.read_as)
    if rates.active < rates.size:
        first = f"the first {rates.active} codewords" if rates.active > 1 else "the first codeword"
        others = "; others may give another rate" * (rates.wavelengths > 1 or rates.max_cross > 1 or mixed)
        yield show.fact("Active", f"{first}{others}. For users who are on at random, give --activity")
    yield from show.activity(rates)
    yield show.fact("Receiver", show.receiver(rates))
    yield show.fact("Model", rates.model)
    if mixed:
        for w, rate in zip(rates.w, rates.per_weight, strict=True):
            yield show.fact("Weight", f"{w}: {show.rate(rate)} at worst")
    if rates.simulation is not None:
        yield show.fact("Trial", _simulated(rates.simulation))
    if is_sweep:
        yield f"\n{unit:>9}  {'rate':<12}  threshold"
        yield from (f"{at[axis]:>9g}  {show.rate(at['ber']):<12}  {at['threshold']:.5g}" for at in rates.curve)
    elif not is_even and (rates.max_cross > 1 or rates.wavelengths > 1 or not mixed):
        yield from show.numbered("rate", [show.rate(rate) for rate in rates.per_codeword])


def _simulated(trial: Any) -> str:
    low, high = trial.interval
    counted = f"codeword {trial.user + 1} misread {trial.errors:,} of {trial.bits:,} random bits"
    if trial.too_small_to_see:
        return f"{counted}: the rate is too small to see, and below {high:.2e} with {trial.confidence:.0%} confidence"
    return f"{counted}: {trial.ber:.2e}, between {low:.2e} and {high:.2e} with {trial.confidence:.0%} confidence"
