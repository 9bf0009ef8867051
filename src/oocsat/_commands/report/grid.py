"""The table that papers print: lengths down, weights across."""

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

from oocsat._commands.report.labels import series_of, shape_in_words, variants_in_words
from oocsat._formats.writing import tables
from oocsat._formats.writing.tables import Rows
from oocsat._sources.results.lines import Record

_LEGEND = "{} is proved optimal. Beside any other size stands its upper bound."
_ROWS_ON_A_PAGE = 40
_COLUMNS_ON_A_PAGE = 10


@dataclass(frozen=True)
class Cell:
    size: int
    upper_bound: int
    optimal: bool


class Grid:
    """Cases that differ in more than the length, the seed and the size asked for have separate columns."""

    def __init__(self, records: list[Record]) -> None:
        self.lengths = sorted({record["n"] for record in records})
        self.columns: dict[str, dict[str, Any]] = {}
        self.cells: dict[tuple[int, str], Cell | None] = {}  # None for a case that failed
        for record in records:
            column = series_of(record)
            self.columns.setdefault(name := json.dumps(column), column)
            self.cells[record["n"], name] = _merged(self.cells.get((record["n"], name)), record)

    def headings(self) -> list[str]:
        """Each names the weight, and whatever else tells the columns apart."""
        columns = list(self.columns.values())
        with_limits = any((column["lambda_a"], column["lambda_c"]) != (1, 1) for column in columns)
        variants = zip(columns, variants_in_words(columns), strict=True)
        return [", ".join([*shape_in_words(column, with_limits), *words]) for column, words in variants]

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
    if cell is not None:
        size, bound = max(size, cell.size), min(bound, cell.upper_bound)
    return Cell(size, bound, size == bound)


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
