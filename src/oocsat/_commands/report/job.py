"""`report`: a results file as a table. Carried text stays text in every format."""

import json
import re
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

from oocsat._commands.batch.records import Results, greedy_size_of, in_order, paths_of, rows_in
from oocsat._commands.plot.canvas import ensure_drawable
from oocsat._commands.report.grid import grid_of
from oocsat._commands.report.merger import kept_from_batches, save_merger, text_of_merger
from oocsat._domain.arguments import REPORTS, ReportFormat, choice
from oocsat._domain.constraints import SPACINGS
from oocsat._domain.errors import InputError, OocsatError
from oocsat._formats.paths import descriptor_of, refuse_clashes
from oocsat._formats.writing import tables
from oocsat._formats.writing.files import PathLike, ensure_writable, write_atomically
from oocsat._formats.writing.tables import Rows, cell_of
from oocsat._sources.results.choosing import constraint_values
from oocsat._sources.results.lines import Record
from oocsat._sources.results.merging import notes_in, way_of

EXTENSIONS = {".txt": "text", ".csv": "csv", ".md": "markdown", ".tex": "latex", ".json": "json"}
MERGER = ".jsonl"
_PROVED = ("optimal", "infeasible")
_LATEX_HEADINGS = {
    "wavelengths": "$m$", "n": "$n$", "w": "$w$", "lambda_a": r"$\lambda_a$", "lambda_c": r"$\lambda_c$",
    "size": "Size", "upper_bound": "Bound", "greedy_size": "Greedy", "status": "Status", "seconds": "Time (s)",
    "multipliers": "Multipliers", "ratio": "Ratio", "requested_size": "Size asked", "expected": "Expected",
    "one_per_chip": "One per chip", "mismatch": "Mismatch", "constrained": "Constrained", "error": "Error",
    "bound_reason": "Reason for the bound", "construction": "Construction", "method": "Method", "seed": "Seed",
    "min_gap": "Least gap", "max_span": "Span", "forbid_differences": "Forbidden", "keep": "Kept",
}  # fmt: skip
_SEARCHES = {
    "local": "local search", "orbits": "search over orbits", "cover": "exhaustive search", "dopr": "CP-SAT on the gaps",
    "packing": "CP-SAT on the codewords",
}  # fmt: skip
_WRAPPED = {"bound_reason": "9em", "construction": "7em", "error": "9em", "status": "5.5em", "keep": "9em"}


def report(
    results: Results,
    path: PathLike | None = None,
    format: ReportFormat | None = None,
    *,
    grid: bool = False,
    plot: PathLike | None = None,
    encoding: str | None = None,
) -> str:
    """Make a table of the results of a batch.

    Args:
        results: The file that `batch` wrote, or several. Of the lines that answer one row, the best checked code and
            the least bound count.
        path: A file in which to save the table. One that ends in .jsonl gets the merged results instead.
        format: The format of the table. By default the extension of the path decides, and without a path it is "text".
        grid: Make the table that papers print, with lengths down and weights across.
        plot: A picture to draw, of size and bound against length.
        encoding: The encoding of the results, if a program has changed it from UTF-8.

    Returns:
        The table, as text. If a file cannot be written, the error has it as its `result`.

    Raises:
        InputError: The results cannot be read, or a file cannot be written.
        MissingExtraError: A picture was asked for, and matplotlib is not installed.

    Example:
        >>> import pathlib, tempfile, oocsat
        >>> folder = pathlib.Path(tempfile.mkdtemp())
        >>> _ = oocsat.batch([{"n": 13, "w": 3}], folder / "results.jsonl")
        >>> "optimal" in oocsat.report(folder / "results.jsonl")
        True
    """
    suffix = ".txt" if path is None or descriptor_of(path) is not None else Path(path).suffix.lower()
    merger = path if format is None and suffix == MERGER else None
    if format is None and suffix not in (*EXTENSIONS, MERGER):
        endings = " ".join([*EXTENSIONS, MERGER])
        raise InputError(f"cannot tell the format of {path}. End it in one of {endings}, or give --format")
    if merger is not None and grid:
        raise InputError(f"{path} would get the merged results, which are no grid. Leave out --grid, or the ending")
    name, sources = choice("format", format or EXTENSIONS.get(suffix, "text"), REPORTS), paths_of(results)
    for source in sources:
        refuse_clashes({"the results": source}, {"the table": None if merger else path, "the plot": plot})
    if path is not None and merger is None:
        ensure_writable(path)
    if plot is not None:
        ensure_drawable(plot)
    with kept_from_batches(merger):
        with rows_in(sources, encoding) as rows:
            records = [row.record for row in in_order(rows.values())]
            merged = None if merger is None else text_of_merger(rows)
        text = grid_of(records, name) if grid else _list_of(records, name)
        try:
            _save(text, merged, path)
            if plot is not None:
                from oocsat._commands.plot.results import plot_results

                plot_results(records, plot)
        except OocsatError as error:
            error.result = text
            raise
    return text


def _save(table: str, merged: bytes | None, path: PathLike | None) -> None:
    if path is not None and merged is not None:
        save_merger(merged, path)
    elif path is not None:
        write_atomically(path, table)


def _list_of(records: list[Record], format: str) -> str:
    counts = Counter(map(_status, records))
    if format == "json":
        return json.dumps({"counts": counts, "cases": records}) + "\n"
    tally = ", ".join(f"{count} {status}" for status, count in counts.most_common())
    return _RENDER[format](_rows(records)) + (
        f"\n{len(records)} case{'s' * (len(records) > 1)}: {tally}\n" if format == "text" else ""
    )


def _rows(records: list[Record]) -> Rows:
    """A heading and the rows. Columns after the time appear only if some case has them."""
    plain = ("n", "w", "lambda_a", "lambda_c", "size", "upper_bound")
    columns: list[tuple[str, list[Any]]] = [(key, [record.get(key) for record in records]) for key in plain]
    columns += [
        ("greedy_size", list(map(greedy_size_of, records))),
        ("status", list(map(_status, records))),
        ("seconds", [f"{r['seconds']:.2f}" if isinstance(r.get("seconds"), int | float) else None for r in records]),
    ]
    if any("wavelengths" in record for record in records):
        columns.insert(0, ("wavelengths", [record.get("wavelengths", 1) for record in records]))
    extras, given = list(map(notes_in, records)), list(map(constraint_values, records))
    ways = {name: [getattr(way_of(record), name) for record in records] for name in ("method", "seed")}

    def free(name: str) -> str:
        """A carried column keeps its name."""
        return f"oocsat_{name}" if any(name in extra for extra in extras) else name

    optional = [
        *((free(name), values) for name, values in ways.items() if len(set(values)) > 1),
        *(
            (key, [record.get(key) for record in records])
            for key in ("multipliers", "ratio", "requested_size", "expected")
        ),
        ("one_per_chip", ["yes" if record.get("one_per_chip") else None for record in records]),
        ("mismatch", ["MISMATCH" if record.get("matches_expected") is False else None for record in records]),
        ("constrained", ["yes" if record.get("constraints") else None for record in records]),
        *((free(name), [values.get(name) for values in given]) for name in SPACINGS),
        (free("keep"), [" ".join(map(_braces, values.get("keep", ()))) or None for values in given]),
        ("error", [record.get("error") for record in records]),
        *((key, [extra.get(key) for extra in extras]) for key in dict.fromkeys(k for extra in extras for k in extra)),
        (free("bound_reason"), [record.get("bound_reason") for record in records]),
        (free("construction"), list(map(_construction, records))),
    ]
    columns += [column for column in optional if any(value is not None for value in column[1])]
    return [
        list(row) for row in zip(*([cell_of(name), *map(cell_of, values)] for name, values in columns), strict=True)
    ]


def _braces(word: Any) -> str:
    return "{" + json.dumps(word, separators=(",", ":"))[1:-1].replace("[", "(").replace("]", ")") + "}"


def _status(record: Record) -> str:
    """Nobody is to take a proof among the codes with some multipliers for one among all."""
    status = record.get("status", "error")
    return f"{status} under the multipliers" if record.get("multipliers") and status in _PROVED else status


def _construction(record: Record) -> str | None:
    if not record.get("size"):
        return None
    method, detail = record.get("method"), record.get("method_detail")
    parts = [] if method == "construct" and detail else [_SEARCHES.get(str(method), method)]
    return ": ".join(map(str, filter(None, [*parts, detail]))) or None


def _latex(rows: Rows) -> str:
    """Sentences are wrapped. A reason is cut to the name of its argument, so that the table fits a page."""

    def cell(name: str, text: str) -> str:
        text = tables.in_latex(_without_the_figures(text) if name == "bound_reason" else text)
        return rf"\parbox[t]{{{_WRAPPED[name]}}}{{\raggedright {text}\strut}}" if name in _WRAPPED and text else text

    names = [name.removeprefix("oocsat_") for name in rows[0]]
    heading = [_LATEX_HEADINGS.get(name) or tables.in_latex(name) for name in names]
    cells, numbers = [list(map(cell, names, row)) for row in rows[1:]], rows[0].index("status")
    table = tables.latex_table([heading, *cells], "r" * numbers + "lr" + "l" * (len(heading) - numbers - 2))
    return r"{\small\setlength{\tabcolsep}{3pt}" + f"\n{table}}}\n"


def _without_the_figures(reason: str) -> str:
    return re.sub(r"(?:: | proved that ).*?(?=, under the constraints|, among the codes|$)", "", reason)


_RENDER: dict[str, Callable[[Rows], str]] = {
    "text": tables.as_text,
    "csv": tables.as_csv,
    "markdown": tables.as_markdown,
    "latex": _latex,
}
