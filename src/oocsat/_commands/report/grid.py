"""The table that papers print: lengths down, weights across."""

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

from oocsat._commands.batch.store import Record
from oocsat._domain.errors import InputError
from oocsat._formats.writing import tables
from oocsat._formats.writing.tables import Rows, cell_of

_KEYS = ("w", "lambda_a", "lambda_c", "ratio", "constraints", "wavelengths", "one_per_chip", "multipliers")
_LEGEND = "{} is proved optimal. Beside any other size stands its upper bound."
_ROWS_ON_A_PAGE = 40
_COLUMNS_ON_A_PAGE = 10


@dataclass(frozen=True)
class Cell:
    size: int
    upper_bound: int
    optimal: bool


class Grid:
    """Cases that differ in more than length and the size asked for have separate columns."""

    def __init__(self, records: list[Record]) -> None:
        self.lengths = sorted({record["n"] for record in records})
        self.columns: dict[str, dict[str, Any]] = {}
        self.cells: dict[tuple[int, str], Cell | None] = {}  # None for a case that failed
        for record in records:
            column = {key: record.get(key) for key in _KEYS}
            self.columns.setdefault(name := json.dumps(column), column)
            self.cells[record["n"], name] = _merged(self.cells.get((record["n"], name)), record)

    def headings(self) -> list[str]:
        """Each names the weight, and whatever else tells the columns apart."""
        columns = list(self.columns.values())
        limits = [_limits(column) for column in columns]
        rules = list(dict.fromkeys(json.dumps(column["constraints"]) for column in columns if column["constraints"]))
        headings = []
        for column, limit in zip(columns, limits, strict=True):
            words = [f"w = {cell_of(column['w'])}", *([limit] if set(limits) != {"λ = 1"} else [])]
            if column["wavelengths"]:
                words += [
                    f"{cell_of(column['wavelengths'])} wavelengths",
                    *["one per chip"] * bool(column["one_per_chip"]),
                ]
            if len(set(column["ratio"] or ())) > 1:
                words.append("ratio " + ":".join(map(str, column["ratio"])))
            if column["multipliers"]:
                words.append("only with multipliers " + cell_of(column["multipliers"]).replace(",", " "))
            if column["constraints"]:
                number = rules.index(json.dumps(column["constraints"])) + 1
                words.append(f"constraints {number}" if len(rules) > 1 else "constrained")
            headings.append(", ".join(words))
        return headings

    def rows(self, marked: Callable[[int], str]) -> Rows:
        def shown(n: int, column: str) -> str:
            if (cell := self.cells.get((n, column))) is None:
                return "error" if (n, column) in self.cells else ""
            return marked(cell.size) if cell.optimal else f"{cell.size} ({cell.upper_bound})"

        return [[str(n), *(shown(n, column) for column in self.columns)] for n in self.lengths]


def _merged(cell: Cell | None, record: Record) -> Cell | None:
    """Rows that ask for different sizes still speak of one problem."""
    if "error" in record:
        return cell
    size, bound = record["size"], record["upper_bound"]
    if not all(type(number) is int for number in (record["n"], size, bound)):
        raise InputError(f"the line of the case {record['case']!r:.80} has a size that is no number. Remove that line")
    if cell is not None:
        size, bound = max(size, cell.size), min(bound, cell.upper_bound)
    return Cell(size, bound, size == bound)


def _limits(column: dict[str, Any]) -> str:
    auto, cross = cell_of(column["lambda_a"]), cell_of(column["lambda_c"])
    return f"λ = {cross}" if auto == cross else f"λa = {auto}, λc = {cross}"


def grid_of(records: list[Record], format: str) -> str:
    grid = Grid(records)
    if format == "json":
        cells = [[grid.cells.get((n, column)) for column in grid.columns] for n in grid.lengths]
        plain = [[cell and asdict(cell) for cell in row] for row in cells]
        return json.dumps({"lengths": grid.lengths, "columns": list(grid.columns.values()), "cells": plain}) + "\n"
    if format == "latex":
        return _latex(grid)
    if format == "markdown":
        rows = [["n", *map(tables.in_markdown, grid.headings())], *grid.rows("**{}**".format)]
        return f"{tables.markdown_table(rows)}\n{_LEGEND.format('A size in bold')}\n"
    rows = [["n", *grid.headings()], *grid.rows("{}*".format)]
    return tables.as_csv(rows) if format == "csv" else f"{tables.as_text(rows)}\n{_LEGEND.format('A size with *')}\n"


def _latex(grid: Grid) -> str:
    """A tabular cannot break, so a large table is cut into blocks. As many as fit stand side by side."""
    names = ["$n$", *map(_latex_heading, grid.headings())]
    rows, pages = grid.rows(r"\textbf{{{}}}".format), []
    for first in range(1, len(names), _COLUMNS_ON_A_PAGE - 1):
        chosen = [0, *range(first, min(len(names), first + _COLUMNS_ON_A_PAGE - 1))]
        across = min(_COLUMNS_ON_A_PAGE // len(chosen), -(-len(rows) // _ROWS_ON_A_PAGE))
        for start in range(0, len(rows), across * _ROWS_ON_A_PAGE):
            page = [[row[i] for i in chosen] for row in rows[start : start + across * _ROWS_ON_A_PAGE]]
            height = -(-len(page) // across)
            page += [[""] * len(chosen)] * (height * across - len(page))
            lines = [[cell for row in page[top::height] for cell in row] for top in range(height)]
            alignment = "|".join(["r" * len(chosen)] * across)
            pages.append(tables.latex_table([[names[i] for i in chosen] * across, *lines], alignment))
    return f"% {_LEGEND.format('A size in bold')}\n" + "\n".join(pages)


def _latex_heading(heading: str) -> str:
    """One statement to a line, so that the columns stay narrow."""
    lines = []
    for words in heading.split(", "):
        name, is_equation, value = tables.in_latex(words.replace("λ", "L")).partition(" = ")
        symbol = {"L": r"\lambda", "La": r"\lambda_a", "Lc": r"\lambda_c"}.get(name, name)
        lines.append(f"${symbol} = {value}$" if is_equation else name)
    return lines[0] if len(lines) == 1 else r"\shortstack[r]{\rule{0pt}{2.4ex}" + r"\\".join(lines) + "}"
