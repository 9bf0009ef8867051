"""The one reader of tables: a heading and rows of text cells, from lines of text, a sheet or a data frame."""

import csv
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from oocsat._domain.errors import InputError, LimitError
from oocsat._formats.reading.draft import at_line
from oocsat._formats.reading.text.notation import LATEX, is_balanced, plain_typeface

Cells = tuple[int, list[str]]
"""A line number and the cells of that line, trimmed. A blank line has none."""

IsHeading = Callable[[list[str], list[Cells], str], bool | None]
"""Judges some cells, given the first rows below them and the separator. None means that the data have begun."""

MARKS = {"\t": "tabs", ";": "semicolons", "|": "bars", "&": "ampersands", ",": "commas", "  ": "spaces", " ": "spaces"}
SPREADSHEET_ERROR = r"#[¡¿]?[A-ZÀ-ŽА-Я][A-ZÀ-ŽА-Я/0_.]*+[!?]|#(?:N/[ABDT]|NV|Н/Д)\b"
"""Such as #DIV/0! or #N/A, in the usual languages. It starts as a comment does."""
COMMENT_MARK = re.compile(rf'[\s"]*+(?:(?!{SPREADSHEET_ERROR})#|%|//)')
MOST_CELLS = 16_000_000

_HEADING_WITHIN = 50
_ROWS_TO_SEE = 20
_END = "\0"
_RULE = re.compile(r"(?=.*?(?:[-=_]{2}|:-|-:))[-=:+_| ]*+")
_MISSING = frozenset(["", "nan", "NaN", "NAN", "<NA>", "NA", "N/A", "NaT", "None", "null", "NULL"])


@dataclass
class Table:
    """`above` are the lines before the heading. `mark` parts the cells, or is empty if they never were text."""

    above: list[Cells]
    line: int
    heading: list[str]
    rows: list[Cells]
    mark: str = ""

    def text_of(self, cells: list[str]) -> str:
        return (self.mark or " ").join(cells).strip(f"{self.mark} ")


def is_missing(cell: str) -> bool:
    """Tell whether a cell is empty, or says so as pandas, R and databases do."""
    return cell in _MISSING


def table_of(rows: list[Cells], is_heading: IsHeading) -> Table | None:
    """Find the heading among the rows of a sheet."""
    for at, (line, cells) in enumerate(rows[:_HEADING_WITHIN]):
        if (verdict := is_heading(cells, rows[at + 1 : at + _ROWS_TO_SEE], "")) is None:
            break
        if verdict:
            return Table(rows[:at], line, cells, rows[at + 1 :])
    return None


def table_in(text: str, is_heading: IsHeading) -> Table | None:
    """Find the heading among lines of text, and with it the separator."""
    lines = text.split("\n")
    for at in islice((at for at, line in enumerate(lines) if line.strip()), _HEADING_WITHIN):
        if re.match(r"(?:[^=,]*+=)?\s*+[\[{(]\W*+\d++[\s,]++\d", lines[at]):
            continue  # no heading, and perhaps a whole code
        start = lines[at : at + _HEADING_WITHIN]
        for mark in (mark for mark in MARKS if mark in lines[at].strip(" ") or lines[at].count('"') % 2):
            try:
                first, *below = islice(_rows(start, at, mark, is_whole=False), 1 + _ROWS_TO_SEE)
            except (InputError, ValueError):
                continue
            if (verdict := is_heading(first[1], below, mark)) is None:
                return None
            if verdict and first[0] == at + 1:
                above = [(line, [written]) for line, written in enumerate(lines[:at], 1)]
                return Table(above, *first, list(_rows(lines[at:], at, mark))[1:], mark)
    return None


def _rows(lines: list[str], before: int, mark: str, is_whole: bool = True) -> Iterator[Cells]:
    """Yield the heading, which is the first of these lines, and the rows. Rules are left out."""
    if is_whole and sum(line.count(mark) for line in lines) > MOST_CELLS:
        raise LimitError(f"it is past the limit of {MOST_CELLS:,} cells. Split it")
    width = 0
    for line, cells in _typeset(lines, mark) if _is_typeset(lines[0], mark) else _quoted(lines, mark, is_whole):
        if not _RULE.fullmatch("".join(cells)):
            cells = _with_whole_lists(cells, mark) if len(cells) > width else cells
            width = width or len(cells)
            yield before + line, [cell.strip() for cell in cells] if "".join(cells).strip() else []


def _is_typeset(heading: str, mark: str) -> bool:
    return mark in ("&", "  ") or (mark == "|" and heading.lstrip().startswith("|"))


def _typeset(lines: list[str], mark: str) -> Iterator[Cells]:
    """Split the lines of Markdown, LaTeX or aligned columns, in which quotes mean nothing."""
    separator = re.compile(r" {2,}" if mark == "  " else rf"(?<!\\){re.escape(mark)}")
    for line, written in enumerate(lines, 1):
        text = plain_typeface(LATEX.sub(" ", written) if mark == "&" else written).strip()
        if text or not written.strip():
            cells = separator.split(text.removeprefix("|").removesuffix("|") if mark == "|" else text)
            yield line, [re.sub(r"\\([|&_#%*])", r"\1", cell) for cell in cells]


def _quoted(lines: list[str], mark: str, is_whole: bool) -> Iterator[Cells]:
    """Split lines as CSV, where a quoted cell may hold line breaks. A stray quote must not swallow rows."""
    written = (f"{line.strip() if mark == ' ' else line}\n" for line in [*lines, _END])
    reader, line = csv.reader(written, delimiter=mark, skipinitialspace=True), 1
    try:
        for cells in reader:
            pieces = [piece for cell in cells if "\n" in cell for piece in cell.split("\n")]
            if cells == [_END] or (_END in pieces and not is_whole):
                return
            if _END in pieces or any(_is_a_row(piece, mark, len(cells)) for piece in pieces):
                raise at_line(line, "a quote is never closed, and would swallow the rows below. Close it")
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise at_line(line, f"{error}. Check its quotes") from error


def _is_a_row(text: str, mark: str, width: int) -> bool:
    cells = re.sub(r"[\[({][^\[\](){}]*+[\])}]", "0", text).split(mark)
    return (
        mark != " "
        and len(cells) >= max(2, width - 1)
        and any(cell.split()[:1] and cell.split()[0].isdecimal() for cell in cells[1:])
    )


def _with_whole_lists(cells: list[str], mark: str) -> list[str]:
    """Join the cells into which a list in brackets was cut, for want of quotes."""
    joined, depth = list[list[str]](), 0
    if not re.search(r"[\[{(]", "".join(cells)):
        return cells
    for cell in cells:
        joined += [] if depth > 0 else [[]]
        joined[-1].append(cell)
        depth = max(0, depth + sum(map(cell.count, "[{(")) - sum(map(cell.count, "]})")))
    whole = [mark.join(pieces) for pieces in joined]
    return whole if not depth and all(map(is_balanced, whole)) else cells


def is_frame(value: Any) -> bool:
    """Tell whether it is a data frame, without importing a library that makes them."""
    return hasattr(value, "columns") and hasattr(value, "to_dict")


def frame_table(frame: Any) -> Table:
    """Return a data frame as its CSV would be read. An index counts as a column unless it only numbers the rows."""
    index = getattr(frame, "index", None)
    if index is not None and (any(index.names) or type(index).__name__ != "RangeIndex"):
        names = [name or "" for name in index.names]
        heading, labels = [*names, *frame.columns], [list(x) if len(names) > 1 else [x] for x in index]
    else:
        heading, labels = list(frame.columns), [[]] * len(frame)
    values = frame.iter_rows() if hasattr(frame, "iter_rows") else frame.itertuples(index=False, name=None)
    rows = ([*label, *row] for label, row in zip(labels, values, strict=True))
    return Table([], 1, list(map(text_of, heading)), [(i, list(map(text_of, row))) for i, row in enumerate(rows, 2)])


def text_of(value: Any) -> str:
    """Return a value as the text of a cell."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple | set | frozenset | range):
        return f"[{', '.join(text_of(entry) or 'None' for entry in value)}]"
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return "" if not isinstance(value, str) and is_missing(str(value)) else str(value).strip()
