"""Arguments and flags that mean the same in every command."""

import functools
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from typing import Any

import click

from oocsat._domain.arguments import DEFAULT_TIME_LIMIT, FORMATS, FORMS, METHODS, RULES, wholes

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]


class _Numbers(click.ParamType):
    """One whole number, or several between commas."""

    name = "number[,number...]"

    def __init__(self, fractions: bool = False) -> None:
        self.fractions = fractions

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if not isinstance(value, str):
            return value
        try:
            numbers = [float(part) if self.fractions and "." in part else int(part) for part in value.split(",")]
        except ValueError:
            self.fail(
                f"{value!r} is not a {'' if self.fractions else 'whole '}number, or a list such as 3,4.", param, ctx
            )
        return numbers[0] if len(numbers) == 1 else numbers


NUMBERS, FRACTIONS = _Numbers(), _Numbers(fractions=True)


def stack(*decorators: Decorator) -> Decorator:
    """Several decorators as one, in reading order."""
    return lambda command: functools.reduce(lambda inner, outer: outer(inner), reversed(decorators), command)


def lambdas(default: int | None = 1, note: str = "[default: 1]") -> Decorator:
    """The three λ flags. The command receives `lambda_a` and `lambda_c`."""

    def merge(command: Command) -> Command:
        @functools.wraps(command)
        def merged(*, both: int | None, lambda_a: Any, lambda_c: int | None, **rest: Any) -> Any:
            if both is not None and (lambda_a is not None or lambda_c is not None):
                raise click.UsageError(
                    "Give --lambda, or --lambda-a and --lambda-c, but not both.", click.get_current_context()
                )
            fallback = default if both is None else both
            return command(
                lambda_a=fallback if lambda_a is None else lambda_a,
                lambda_c=fallback if lambda_c is None else lambda_c,
                **rest,
            )

        return merged

    return stack(
        click.option("--lambda", "both", type=int, metavar="L", help=f"Limit on both correlations.  {note}"),
        click.option("--lambda-a", type=NUMBERS, metavar="A", help="Limit on autocorrelation, or one per weight."),
        click.option("--lambda-c", type=int, metavar="C", help="Limit on cross-correlation."),
        merge,
    )


as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
time_limit = click.option(
    "--time-limit", type=float, default=DEFAULT_TIME_LIMIT, metavar="S", show_default=True, help="Seconds allowed."
)
workers = click.option("--workers", type=int, metavar="K", help="Threads to use.  [default: all cores]")
seed = click.option("--seed", type=int, default=0, metavar="X", show_default=True, help="Seed of the random choices.")
method = click.option("--method", type=click.Choice(METHODS), default="auto", show_default=True, help="How to search.")
checkpoint = click.option(
    "--checkpoint", type=click.Path(readable=False), metavar="FILE", help="Keep progress here, and resume from it."
)
scheduler = click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
hard_limiter = click.option(
    "--hard-limiter", is_flag=True, default=None, help="The receiver first caps each chip at one pulse."
)
case = click.option("--case", metavar="n=N,w=W", help="Take the best code of this case from a batch's results.")
encoding = click.option("--encoding", metavar="NAME", help="The encoding of the file, if it cannot be told.")
skip_unread = click.option("--skip-unread", is_flag=True, help="Go on, though something in the file is unread.")


def no_inherit(help: str) -> Decorator:
    return click.option("--no-inherit", "inherit", is_flag=True, flag_value=False, default=True, help=help)


def rule(default: str = "[default: as the file states, else periodic]") -> Decorator:
    return click.option("--rule", type=click.Choice(RULES), help=f"The figure to limit between lengths.  {default}")


def decimal(text: str) -> Decimal:
    """As it was typed: a float would move a tie."""
    try:
        return Decimal(text)
    except InvalidOperation:
        raise ValueError(f"{text!r} is not a number, such as 0.25 or 1e-9.") from None


activity = click.option(
    "--activity", type=decimal, metavar="P", help="Each other user sends with probability P.  [default: 1]"
)


def noise(ranges: str = "") -> Decorator:
    return stack(
        click.option("--snr", metavar="DB", help=f"Gaussian noise, with σ = weight / 10^(DB/20).{ranges}"),
        click.option("--photons", metavar="N", help=f"Count photons: N in a pulse, on average.{ranges}"),
        click.option("--background", type=float, metavar="B", help="With --photons: B more in each chip."),
    )


file = click.argument("file", type=click.Path(allow_dash=True, readable=False))
files = click.argument(
    "file", nargs=-1, required=True, metavar="FILE...", type=click.Path(allow_dash=True, readable=False)
)
each = click.option("--each", is_flag=True, help="Judge each code of a catalogue alone.")
length_and_weight = stack(click.argument("n", type=int), click.argument("w", type=NUMBERS, metavar="W"))


def output(help: str, required: bool = False) -> Decorator:
    return click.option("-o", "--output", type=click.Path(readable=False), metavar="FILE", required=required, help=help)


def size(help: str, required: bool = False) -> Decorator:
    return click.option("--size", type=NUMBERS, metavar="M", required=required, help=help)


code_output = stack(
    output("Save the code. The extension picks the format."),
    click.option("--format", type=click.Choice(FORMATS), metavar="F", help=f"One of {', '.join(FORMATS)}."),
)
forbid_differences = click.option(
    "--forbid-difference",
    "forbid_differences",
    type=NUMBERS,
    multiple=True,
    metavar="D",
    callback=lambda _, __, given: [d for item in given for d in wholes("D", item)] or None,
    help="No two pulses D chips apart. May be repeated.",
)
rules = stack(
    click.option(
        "--keep",
        type=click.Path(readable=False),
        metavar="FILE",
        help="Codewords that must stay. Their file's settings hold too, where no flag replaces them.",
    ),
    case,
    encoding,
    skip_unread,
    no_inherit("Take only the codewords from --keep."),
    click.option("--min-gap", type=int, metavar="G", help="No two pulses closer than G chips, cyclically."),
    click.option("--max-span", type=int, metavar="S", help="No codeword longer than from chip 0 to chip S."),
    forbid_differences,
)


def multipliers(help: str) -> Decorator:
    return click.option("--multipliers", type=NUMBERS, metavar="G[,G...]", help=help)


one_per_chip = click.option(
    "--one-per-chip", is_flag=True, default=None, help="With wavelengths: one pulse in each chip at most."
)
wavelengths = click.option(
    "--wavelengths", type=int, metavar="M", help="Spread each codeword over M wavelengths.  [default: 1]"
)
constraints = stack(
    click.option("--ratio", type=NUMBERS, metavar="R,R", help="Shares of mixed weights.  [default: equal]"), rules
)
sheet = click.option("--sheet", metavar="NAME", help="The sheet of a workbook, or the variable of a .mat file.")
reading = stack(
    click.option("-n", "--length", "--n", "n", type=int, metavar="N", help="The length, if the file does not give it."),
    click.option(
        "--wavelengths", type=int, metavar="M", help="The number of wavelengths, if the file does not give it."
    ),
    click.option("--as", "form", type=click.Choice(FORMS), help="What the numbers are."),
    click.option(
        "--columns/--rows",
        default=None,
        help="Which way the codewords run. With wavelengths, --columns puts chips first.",
    ),
    click.option("--labels/--no-labels", default=None, help="Whether each row starts with its number."),
    click.option("--header/--no-header", default=None, help="Whether the first row of numbers is a header."),
    multipliers("The rows are base codewords, and the code is all their multiples."),
    sheet,
    click.option("--set", type=int, metavar="K", help="Take only set K of a family, counting from 1."),
    case,
    encoding,
    skip_unread,
)
stated_lambdas = lambdas(None, "[default: as the file states, else 1]")
kept_lambdas = lambdas(None, "[default: as --keep states, else 1]")
