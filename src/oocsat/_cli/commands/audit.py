from collections.abc import Iterator
from typing import Any

import click

import oocsat
from oocsat._cli import exits, options, show, verdicts
from oocsat._cli.command import Command
from oocsat._cli.live import watched
from oocsat._cli.saving import Destination


@click.command("audit", cls=Command, short_help="Judge a code: valid? maximal? how far from optimal?")
@options.file
@options.stated_lambdas
@click.option("--extract", is_flag=True, help="Take the largest valid code out of the codewords.")
@click.option("--limit", type=int, default=10, metavar="K", show_default=True, help="List up to K addable codewords.")
@options.reading
@options.time_limit
@options.workers
@options.seed
@options.code_output
@options.as_json
def command(file: str, output: str | None, format: str | None, as_json: bool, **rest: Any) -> int:
    """Verify the code in FILE, then find what could be added and how far it is from the best.

    -o saves the extracted code with --extract, and otherwise the best code found.

    \b
    Examples:
      oocsat audit mine.txt -n 61
      oocsat audit pool.txt -n 61 --extract -o best.json
    """
    from oocsat._formats.reading.loading import load
    from oocsat._formats.stored import Reading, StoredSet

    destination = Destination(output, format, as_json)
    report, interrupted = watched("auditing", oocsat.audit, file, **rest)
    for warning in report.warnings:
        show.warn(warning)
    (saved,) = load(report.best).sets
    extracted = Reading((StoredSet(report.extracted, saved.lambda_a, saved.lambda_c),), "")
    destination.deliver(report, _lines(report), extracted if rest["extract"] else load(report.best))
    if interrupted:
        return exits.INTERRUPTED
    return exits.ANSWERED if report.valid or rest["extract"] else exits.NO


def _lines(report: Any) -> Iterator[str]:
    yield from verdicts.verification_lines(report)
    yield ""
    if report.valid:
        yield show.fact("Maximal", show.MAXIMAL[report.maximal])
    if report.addable:
        yield show.fact("Addable", "any one of " + " ".join(map(show.listed, report.addable)))
    best = f"{show.plural(report.best_size, 'codeword')}, {report.best.status}"
    if report.valid:
        behind = report.best_size - report.size
        best += f"; this code is {behind} below" if behind else "; this code is as large"
    yield show.fact("Best", best)
    yield show.fact("Proved", f"at most {report.upper_bound}; {report.bound_reason}")
    yield from show.second_opinions(report.best.cross_check)
    if report.extracted is not None:
        proof = "no more of them fit together" if report.extracted_proved else "more may fit together"
        yield show.fact("Extract", f"{len(report.extracted)} of the {report.size} codewords; {proof}")
        yield from show.codeword_table(report.extracted)
