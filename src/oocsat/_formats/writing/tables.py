"""Rows of cells under a heading, in several formats. A user's text stays text in each."""

import csv
import io
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from oocsat._domain.errors import InputError
from oocsat._formats.reading.draft import is_number
from oocsat._formats.writing.files import PathLike, ensure_writable, write_atomically

Rows = list[list[str]]

_MOST_PADDED = 120  # room for the reason of a bound. One longer cell does not widen all rows

_TEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
_TEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "*": "{*}", "λ": r"$\lambda$"}
_TEX |= {mark: "\\" + mark for mark in "&%$#_{}"}
_OF_OTHER_FORMATS = (
    ".xls", ".xlsm", ".ods", ".mat", ".m", ".npy", ".npz", ".parquet", ".h5", ".png", ".svg", ".pdf", ".jpg",
    ".md", ".tex", ".html", ".docx",
)  # fmt: skip


def ensure_savable(path: PathLike) -> None:
    """Refuse now what `save` could not write, or only under a false name."""
    if (suffix := Path(path).suffix.lower()) in _OF_OTHER_FORMATS:
        raise InputError(f"cannot write a table as {suffix}. End {path} in .csv, .tsv, .xlsx or .json")
    ensure_writable(path)


def save(records: Sequence[dict[str, Any]], path: PathLike) -> None:
    """As CSV, unless the extension is .tsv, .xlsx or .json."""
    suffix = Path(path).suffix.lower()
    if suffix == ".xlsx":
        try:
            content = _as_workbook(records)
        except OSError as error:  # openpyxl writes each sheet to a temporary file
            raise InputError(f"cannot write {path}: {error.strerror}. Make room, or save it as .csv") from None
        write_atomically(path, content)
    elif suffix == ".json":
        write_atomically(path, json.dumps(records) + "\n")
    else:
        write_atomically(path, as_csv(rows_of(records), "\t" if suffix == ".tsv" else ","))


def _as_workbook(records: Sequence[dict[str, Any]]) -> bytes:
    from openpyxl import Workbook

    book, file, keys = Workbook(), io.BytesIO(), rows_of(records)[0]
    rows: list[list[Any]] = [keys, *([record.get(key) for key in keys] for record in records)]
    for line, values in enumerate(rows, 1):
        for column, value in enumerate(values, 1):
            cell = book.active.cell(line, column, cell_of(value) if isinstance(value, str) else value)
            if isinstance(value, str):
                cell.data_type = "s"  # never a formula
    book.save(file)
    return file.getvalue()


def rows_of(records: Sequence[dict[str, Any]]) -> Rows:
    """Their keys are the heading."""
    keys = list(dict.fromkeys(key for record in records for key in record))
    return [keys, *([cell_of(record.get(key)) for key in keys] for record in records)]


def cell_of(value: Any) -> str:
    if value is None:
        return ""
    text = ",".join(map(str, value)) if isinstance(value, list) else str(value)
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\ud800-\udfff]+", " ", text)


def as_text(rows: Rows) -> str:
    from rich.cells import cell_len

    short = {
        "lambda_a": "λa",
        "lambda_c": "λc",
        "upper_bound": "bound",
        "bound_reason": "reason",
        "greedy_size": "greedy",
    }
    columns = []
    for name, *cells in zip(*rows, strict=True):
        column, numeric = (
            [short.get(name, name), *cells],
            all(is_number(cell.removesuffix("+")) for cell in cells if cell),
        )
        width = min(_MOST_PADDED, max(map(cell_len, column)))
        pads = (" " * (width - cell_len(cell)) for cell in column)
        columns.append([pad + cell if numeric else cell + pad for cell, pad in zip(column, pads, strict=True)])
    return "".join("  ".join(row).rstrip() + "\n" for row in zip(*columns, strict=True))


def as_csv(rows: Rows, delimiter: str = ",") -> str:
    def inert(cell: str) -> str:
        return "'" + cell if cell.lstrip().startswith(("=", "+", "-", "@")) and not is_number(cell) else cell

    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator="\n").writerows(map(inert, row) for row in rows)
    return out.getvalue()


def as_markdown(rows: Rows) -> str:
    return markdown_table([[in_markdown(cell) for cell in row] for row in rows])


def in_markdown(text: str) -> str:
    return re.sub(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)


def markdown_table(cells: Rows) -> str:
    """The cells are Markdown already."""
    return "".join(f"| {' | '.join(row)} |\n" for row in [cells[0], ["---"] * len(cells[0]), *cells[1:]])


def in_latex(text: str) -> str:
    return "".join(_TEX.get(mark, mark) for mark in text)


def latex_table(cells: Rows, alignment: str) -> str:
    """The cells are LaTeX already. It needs no package."""
    lines = [" & ".join(row) + r" \\" for row in cells]
    head = r"\begin{tabular}{" + alignment + "}"
    return "\n".join([head, r"\hline", lines[0], r"\hline", *lines[1:], r"\hline", r"\end{tabular}", ""])
