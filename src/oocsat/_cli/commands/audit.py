import json
import textwrap
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import click

import oocsat
from oocsat._cli import exits, options, show, verdicts
from oocsat._cli.command import Command, source_of
from oocsat._cli.live import watched
from oocsat._cli.saving import Destination
from oocsat._domain.constraints import stored_constraints
from oocsat._domain.errors import InputError

_MOST_FAULTS = 10
_WORDS = {True: "yes", False: "no", None: "undecided"}


@click.command("audit", cls=Command, short_help="Judge a code: valid? maximal? how far from optimal?")
@options.files
@options.stated_lambdas
@options.one_per_chip
@options.rule()
@options.each
@click.option("--by", metavar="COLUMN", help="Compare the runs by this column, such as algorithm.")
@click.option("--plot", type=click.Path(readable=False), metavar="FILE", help="With --by, draw the gaps.")
@click.option("--extract", is_flag=True, help="Take the largest valid code out of the codewords.")
@click.option("--limit", type=int, default=10, metavar="K", show_default=True, help="List up to K addable codewords.")
@options.reading
@options.time_limit
@options.workers
@options.seed
@options.code_output
@options.as_json
def command(
    file: tuple[str, ...], output: str | None, format: str | None, plot: str | None, as_json: bool, **rest: Any
) -> int:
    """Verify the code in FILE, then find what could be added and how far it is from the best.

    -o saves the extracted code with --extract, and otherwise the best code found.

    With --each or several files there is a row for each code, and -o saves the rows as CSV or JSON. Each set of
    parameters is solved once, within the time limit. With --by, there is a row for each value of that column and
    each set of parameters, and -o also takes .md and .tex.

    \b
    Examples:
      oocsat audit mine.txt -n 61
      oocsat audit pool.txt -n 61 --extract -o best.json
      oocsat audit runs/*.txt -n 61 --each -o gaps.csv
      oocsat audit runs.csv --each --by algorithm -o table.tex --plot gaps.pdf
    """
    from oocsat._formats.stored import Reading
    from oocsat._sources.loading import load

    is_markdown = rest["by"] is not None and format is None and str(output).lower().endswith(".md")
    destination = Destination(output, "latex" if is_markdown else format, as_json)
    destination.format = "markdown" if is_markdown else destination.format
    if rest["each"] or rest["by"] is not None or len(file) > 1:
        _refuse_unless_table(destination, rest["by"])
    if plot is not None:
        from oocsat._commands.plot.canvas import new_figure

        if rest["by"] is None:
            raise InputError("--plot draws the gaps by group. Give --by, as in --by algorithm")
        new_figure(plot, 1, 1)  # so that a picture that cannot be drawn is refused before the search
    report, interrupted = watched("auditing", oocsat.audit, source_of(file), **rest)
    for warning in report.warnings:
        show.warn(warning)
    if hasattr(report, "codes"):
        destination.deliver(report, _table_lines(report), content=lambda: _rows(report, destination))
        if plot is not None:
            report.plot(plot)
        status = (
            exits.BAD_INPUT if any(code.best is None for code in report.codes) else verdicts.exit_status(report.codes)
        )
        return (
            exits.INTERRUPTED if interrupted else exits.ANSWERED if rest["extract"] and status == exits.NO else status
        )
    (saved,) = load(report.best).sets
    rules = {"constraints": stored_constraints(saved.spacing)}
    extracted = Reading((replace(saved, code=report.extracted, claims=rules),), "")
    destination.deliver(report, _lines(report), extracted if rest["extract"] else load(report.best))
    if interrupted:
        return exits.INTERRUPTED
    return (
        exits.ANSWERED
        if rest["extract"] and report.valid is False and not report.unread
        else verdicts.exit_status([report])
    )


def _lines(report: Any) -> Iterator[str]:
    yield from verdicts.verification_lines(report)
    yield ""
    if report.valid or report.maximal is not None:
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


def _refuse_unless_table(destination: Destination, by: str | None) -> None:
    if destination.format not in (None, "csv", "json", *(() if by is None else ("latex", "markdown"))):
        raise InputError(
            "the rows of an audit are saved as CSV or JSON, and with --by also as Markdown or LaTeX. "
            "End -o in .csv, .json, .md or .tex"
        )


def _rows(audits: Any, destination: Destination) -> bytes:
    from oocsat._commands.audit import tables as of_groups
    from oocsat._formats.writing import tables

    _refuse_unless_table(destination, audits.by)
    if destination.format == "json":
        return (json.dumps(audits.to_dict()) + "\n").encode()
    if audits.by is None:
        return tables.as_csv(tables.rows_of(audits.to_records())).encode()
    if destination.format == "csv":
        return of_groups.as_csv(audits.groups).encode()
    return (of_groups.as_latex if destination.format == "latex" else of_groups.as_markdown)(
        audits.groups, audits.by
    ).encode()


def _table_lines(audits: Any) -> Iterator[str]:
    from oocsat._commands.audit.tables import legend, rows_for_a_reader
    from oocsat._formats.writing import tables

    def table(records: list[dict[str, Any]]) -> str:
        columns = [column for column in zip(*tables.rows_of(records), strict=True) if any(column[1:])]
        return tables.as_text([list(row) for row in zip(*columns, strict=True)])

    yield verdicts.headline(audits)
    yield show.fact("Read as", audits.read_as)
    yield ""
    places = list(enumerate(zip(audits.codes, verdicts.places(audits.codes), strict=True), 1))
    if audits.by is not None:
        yield tables.as_text(rows_for_a_reader(audits.groups, audits.by))
        yield textwrap.fill(legend(audits.groups), 120)
        faults = [f"run {i} [{place}]: {fault}" for i, (code, place) in places for fault in _faults(code)]
        yield from map(verdicts.printable, [""] * bool(faults) + faults[:_MOST_FAULTS])
        if len(faults) > _MOST_FAULTS:
            yield f"and {len(faults) - _MOST_FAULTS:,} more. Without --by, all are listed."
        return
    yield table([{"#": number, "code": place, **_row(code)} for number, (code, place) in places])
    if faults := [f"{i}: {verdicts.printable(fault)}\n" for i, (code, _) in places for fault in _faults(code)]:
        yield "".join(faults)
    yield table([_summary_row(row) for row in audits.summary]).rstrip() if audits.summary else "No code was audited."


def _faults(code: Any) -> list[str]:
    if code.error:
        return [code.error]
    return (
        verdicts.unread_lines(code)
        + [violation.message for violation in code.violations[:1]]
        + code.notes[-1:] * (code.best is None)
    )


def _row(code: Any) -> dict[str, Any]:
    if code.error:
        return {"parameters": None, "valid": "not read"}
    return {
        "parameters": show.parameters(code.best or code) if code.best or code.size else None,
        "valid": _WORDS[code.valid],
        "size": code.size,
        "maximal": _WORDS[code.maximal] if code.valid and code.best else None,
        "best": code.best_size,
        "gap": code.gap,
        "extracted": None if code.extracted is None else len(code.extracted),
    }


def _summary_row(row: dict[str, Any]) -> dict[str, Any]:
    from oocsat._commands.audit.tables import parameters_of

    return {
        "parameters": parameters_of(row),
        **{key: row[key] for key in ("codes", "valid", "maximal", "optimal")},
        "best": row["best_size"],
        "bound": row["upper_bound"],
        "mean gap": None if row["mean_gap"] is None else f"{row['mean_gap']:.2f}",
    }
