import json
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

_WORDS = {True: "yes", False: "no", None: "undecided"}


@click.command("audit", cls=Command, short_help="Judge a code: valid? maximal? how far from optimal?")
@options.files
@options.stated_lambdas
@options.one_per_chip
@options.rule()
@options.each
@click.option("--extract", is_flag=True, help="Take the largest valid code out of the codewords.")
@click.option("--limit", type=int, default=10, metavar="K", show_default=True, help="List up to K addable codewords.")
@options.reading
@options.time_limit
@options.workers
@options.seed
@options.code_output
@options.as_json
def command(file: tuple[str, ...], output: str | None, format: str | None, as_json: bool, **rest: Any) -> int:
    """Verify the code in FILE, then find what could be added and how far it is from the best.

    -o saves the extracted code with --extract, and otherwise the best code found.

    With --each or several files there is a row for each code, and -o saves the rows as CSV or JSON. Each set of
    parameters is solved once, within the time limit.

    \b
    Examples:
      oocsat audit mine.txt -n 61
      oocsat audit pool.txt -n 61 --extract -o best.json
      oocsat audit runs/*.txt -n 61 --each -o gaps.csv
    """
    from oocsat._formats.stored import Reading
    from oocsat._sources.loading import load

    destination = Destination(output, format, as_json)
    if rest["each"] or len(file) > 1:
        _refuse_unless_table(destination)
    report, interrupted = watched("auditing", oocsat.audit, source_of(file), **rest)
    for warning in report.warnings:
        show.warn(warning)
    if hasattr(report, "codes"):
        destination.deliver(report, _table_lines(report), content=lambda: _rows(report, destination))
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
    return exits.ANSWERED if report.valid or rest["extract"] else exits.NO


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


def _refuse_unless_table(destination: Destination) -> None:
    if destination.format not in (None, "csv", "json"):
        raise InputError("the rows of an audit are saved as CSV or JSON. End -o in .csv or .json, or give --format")


def _rows(audits: Any, destination: Destination) -> bytes:
    from oocsat._formats.writing import tables

    _refuse_unless_table(destination)
    is_json = destination.format == "json"
    return (
        json.dumps(audits.to_dict()) + "\n" if is_json else tables.as_csv(tables.rows_of(audits.to_records()))
    ).encode()


def _table_lines(audits: Any) -> Iterator[str]:
    from oocsat._formats.writing import tables

    def table(records: list[dict[str, Any]]) -> str:
        columns = [column for column in zip(*tables.rows_of(records), strict=True) if any(column[1:])]
        return tables.as_text([list(row) for row in zip(*columns, strict=True)])

    yield verdicts.headline(audits)
    yield show.fact("Read as", audits.read_as)
    yield ""
    named = enumerate(zip(audits.codes, verdicts.places(audits.codes), strict=True), 1)
    yield table([{"#": number, "code": place, **_row(code)} for number, (code, place) in named])
    if faults := [(i, fault) for i, code in enumerate(audits.codes, 1) for fault in _faults(code)]:
        yield "".join(f"{number}: {verdicts.printable(fault)}\n" for number, fault in faults)
    yield table([_summary_row(row) for row in audits.summary]).rstrip() if audits.summary else "No code was audited."


def _faults(code: Any) -> list[str]:
    if code.error:
        return [code.error]
    return [violation.message for violation in code.violations[:1]] + code.notes[-1:] * (code.best is None)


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
    weights, limits = (f"{{{row[key]}}}" if isinstance(row[key], str) else row[key] for key in ("w", "lambda_a"))
    length = f"{row['wavelengths']}x" * (row["wavelengths"] > 1) + str(row["n"])
    notes = [f"ratio {row['ratio']}"] * bool(row["ratio"]) + ["constrained"] * row["constrained"]
    return {
        "parameters": " ".join([f"({length}, {weights}, {limits}, {row['lambda_c']})", *notes]),
        **{key: row[key] for key in ("codes", "valid", "maximal", "optimal")},
        "best": row["best_size"],
        "bound": row["upper_bound"],
        "mean gap": None if row["mean_gap"] is None else f"{row['mean_gap']:.2f}",
    }
