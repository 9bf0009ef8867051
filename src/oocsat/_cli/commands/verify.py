from typing import Any

import click

import oocsat
from oocsat._cli import exits, options, show, verdicts
from oocsat._cli.command import Command, source_of
from oocsat._cli.live import watched


@click.command("verify", cls=Command, short_help="Check a code, with witnesses of any fault.")
@options.files
@options.stated_lambdas
@options.one_per_chip
@options.rule()
@options.each
@click.option("--rulers", is_flag=True, help="No length: all differences must be distinct as whole numbers.")
@click.option("--structure", is_flag=True, help="Find its multipliers, base codewords and unused differences.")
@click.option("--detail", is_flag=True, help="Show each DoPR and EDoP matrix, and the matrix of correlations.")
@click.option("--check-bound", is_flag=True, help="Let the referee test the stored bounds.")
@click.option(
    "--time-limit", type=float, metavar="S", help="Seconds allowed.  [default: 60 for the referee, and no other limit]"
)
@options.reading
@options.as_json
def command(file: tuple[str, ...], as_json: bool, **rest: Any) -> int:
    """Check the code in FILE. It may be bits, positions or gaps, in text, JSON, .npy, .xlsx or .mat.

    Several files are judged as a catalogue.

    \b
    Examples:
      oocsat verify code.json
      echo "{0,1,4} {0,2,7}" | oocsat verify - -n 13
      oocsat verify result.json --check-bound
      oocsat verify catalogue.txt --each
      oocsat verify mine.txt theirs.txt --structure
      oocsat verify runs/*.txt -n 61
      echo "{0,1,4,6}" | oocsat verify - --rulers
    """
    if rest["time_limit"] is None:
        del rest["time_limit"]
    report, interrupted = watched("checking", oocsat.verify, source_of(file), **rest)
    codes, is_catalogue = getattr(report, "codes", [report]), hasattr(report, "codes")
    for warning in report.warnings:
        show.warn(warning)
    show.emit(report, as_json, (verdicts.catalogue_lines if is_catalogue else verdicts.verification_lines)(report))
    if interrupted or not report.valid:
        return exits.INTERRUPTED if interrupted else verdicts.exit_status(codes)
    undecided = rest["check_bound"] and not all(map(_is_decided, codes))
    return exits.UNKNOWN if undecided else exits.ANSWERED


def _is_decided(report: Any) -> bool:
    """Tell whether the referee has confirmed the bound on the size, and all that the file says of other lengths."""
    from oocsat._commands.verify.bounds import OF_LENGTH

    return bool(report.bound_confirmed) and set(OF_LENGTH).isdisjoint(report.not_checked)
