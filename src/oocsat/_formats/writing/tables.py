"""Rows of cells under a heading, in several formats. A user's text stays text in each."""

import csv
import io
import re
from collections.abc import Sequence
from typing import Any

from oocsat._formats.reading.draft import is_number

Rows = list[list[str]]

_TEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
_TEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "*": "{*}", "λ": r"$\lambda$"}
_TEX |= {mark: "\\" + mark for mark in "&%$#_{}"}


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

    short = {"lambda_a": "λa", "lambda_c": "λc", "upper_bound": "bound", "greedy_size": "greedy"}
    columns = []
    for name, *cells in zip(*rows, strict=True):
        column, numeric = [short.get(name, name), *cells], all(is_number(cell) for cell in cells if cell)
        width = min(60, max(map(cell_len, column)))
        pads = (" " * (width - cell_len(cell)) for cell in column)
        columns.append([pad + cell if numeric else cell + pad for cell, pad in zip(column, pads, strict=True)])
    return "".join("  ".join(row).rstrip() + "\n" for row in zip(*columns, strict=True))


def as_csv(rows: Rows) -> str:
    def inert(cell: str) -> str:
        return "'" + cell if cell.lstrip().startswith(("=", "+", "-", "@")) and not is_number(cell) else cell

    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(map(inert, row) for row in rows)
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
