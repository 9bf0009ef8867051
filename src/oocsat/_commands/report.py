"""`report`: a results file as a table. Carried text stays text in every format."""

import csv
import io
import json
import re
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

from oocsat._commands.batch.store import Record, scan
from oocsat._domain.arguments import REPORTS, ReportFormat, choice
from oocsat._domain.errors import InputError
from oocsat._formats.paths import descriptor_of, refuse_clashes
from oocsat._formats.reading.draft import is_number
from oocsat._formats.writing.files import PathLike, ensure_writable, write_atomically

EXTENSIONS = {".txt": "text", ".csv": "csv", ".md": "markdown", ".tex": "latex", ".json": "json"}
Rows = list[list[str]]

_TEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
_TEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "*": "{*}", "λ": r"$\lambda$"}
_TEX |= {mark: "\\" + mark for mark in "&%$#_{}"}


def report(
    results: PathLike, path: PathLike | None = None, format: ReportFormat | None = None, *, plot: PathLike | None = None
) -> str:
    """Make a table of the results of a batch.

    Args:
        results: The file that `batch` wrote.
        path: A file in which to save the table.
        format: The format of the table. By default the extension of the path decides, and without a path it is "text".
        plot: A picture to draw, of size and bound against length.

    Returns:
        The table, as text.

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
    if format is None and suffix not in EXTENSIONS:
        raise InputError(f"cannot tell the format of {path}. End it in one of {' '.join(EXTENSIONS)}, or give --format")
    name, records = choice("format", format or EXTENSIONS[suffix], REPORTS), read_records(results)
    refuse_clashes({"the results": results}, {"the table": path, "the plot": plot})
    if path is not None:
        ensure_writable(path)
    if plot is not None:
        from oocsat._commands.plot.results import plot_results

        plot_results(records, plot)
    counts = Counter(record.get("status", "error") for record in records)
    text = json.dumps({"counts": counts, "cases": records}) + "\n" if name == "json" else _RENDER[name](_rows(records))
    if name == "text":
        text += (
            f"\n{len(records)} cases: "
            + ", ".join(f"{count} {status}" for status, count in counts.most_common())
            + "\n"
        )
    if path is not None:
        write_atomically(path, text)
    return text


def read_records(results: PathLike) -> list[Record]:
    try:
        with open(0 if results == "-" else results, "rb", closefd=results != "-") as file:
            records = [entry.record for entry in scan(file, results)[0].values()]
        records.sort(
            key=lambda r: (*(v if isinstance(v, list) else [v] for v in (r["w"], r["lambda_a"])), r["lambda_c"], r["n"])
        )
    except OSError as error:
        raise InputError(f"cannot read {results}: {error.strerror}. Check the path") from error
    except TypeError as error:
        raise InputError(f"{results} has a line whose n, w or λ is no number. Remove that line") from error
    if not records:
        raise InputError(f"{results} holds no results yet. Run the batch first")
    return records


def _rows(records: list[Record]) -> Rows:
    """A heading and the rows. Columns after the time appear only if some case has them."""
    plain = ("n", "w", "lambda_a", "lambda_c", "size", "upper_bound")
    columns: list[tuple[str, list[Any]]] = [(key, [record.get(key) for record in records]) for key in plain]
    columns += [
        ("greedy_size", [_greedy(record.get("cross_check")) for record in records]),
        ("status", [record.get("status", "error") for record in records]),
        ("seconds", [f"{r['seconds']:.2f}" if isinstance(r.get("seconds"), int | float) else None for r in records]),
    ]
    extras: list[Record] = [record["extra"] if isinstance(record.get("extra"), dict) else {} for record in records]
    optional = [
        *((key, [record.get(key) for record in records]) for key in ("ratio", "requested_size", "expected")),
        ("mismatch", ["MISMATCH" if record.get("matches_expected") is False else None for record in records]),
        ("constrained", ["yes" if record.get("constraints") else None for record in records]),
        ("error", [record.get("error") for record in records]),
        *((key, [extra.get(key) for extra in extras]) for key in dict.fromkeys(k for extra in extras for k in extra)),
    ]
    columns += [column for column in optional if any(value is not None for value in column[1])]
    return [list(row) for row in zip(*([_cell(name), *map(_cell, values)] for name, values in columns), strict=True)]


def _greedy(check: Any) -> int | None:
    """A greedy run that was cut short has no size to compare."""
    return check.get("greedy_size") if isinstance(check, dict) and check.get("greedy_finished") else None


def _cell(value: Any) -> str:
    if value is None:
        return ""
    text = ",".join(map(str, value)) if isinstance(value, list) else str(value)
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\ud800-\udfff]+", " ", text)


def _text(rows: Rows) -> str:
    from rich.cells import cell_len

    short = {"lambda_a": "λa", "lambda_c": "λc", "upper_bound": "bound", "greedy_size": "greedy"}
    columns = []
    for name, *cells in zip(*rows, strict=True):
        column, numeric = [short.get(name, name), *cells], all(is_number(cell) for cell in cells if cell)
        width = min(60, max(map(cell_len, column)))
        pads = (" " * (width - cell_len(cell)) for cell in column)
        columns.append([pad + cell if numeric else cell + pad for cell, pad in zip(column, pads, strict=True)])
    return "".join("  ".join(row).rstrip() + "\n" for row in zip(*columns, strict=True))


def _csv(rows: Rows) -> str:
    def inert(cell: str) -> str:
        return "'" + cell if cell.lstrip().startswith(("=", "+", "-", "@")) and not is_number(cell) else cell

    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(map(inert, row) for row in rows)
    return out.getvalue()


def _markdown(rows: Rows) -> str:
    cells = [[re.sub(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", cell) for cell in row] for row in rows]
    return "".join(f"| {' | '.join(row)} |\n" for row in [cells[0], ["---"] * len(rows[0]), *cells[1:]])


def _latex(rows: Rows) -> str:
    lines = [" & ".join("".join(_TEX.get(mark, mark) for mark in cell) for cell in row) + r" \\" for row in rows]
    head = r"\begin{tabular}{" + "r" * 7 + "lr" + "l" * (len(rows[0]) - 9) + "}"
    return "\n".join([head, r"\hline", lines[0], r"\hline", *lines[1:], r"\hline", r"\end{tabular}", ""])


_RENDER: dict[str, Callable[[Rows], str]] = {"text": _text, "csv": _csv, "markdown": _markdown, "latex": _latex}
