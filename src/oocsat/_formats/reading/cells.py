"""Rows of text cells, from delimited lines or from a workbook. Codes and batch files both start here."""

import csv
import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from oocsat._domain.errors import InputError, LimitError
from oocsat._formats.reading.source import MAX_BYTES

Cells = tuple[int, list[str]]
"""A line number and the cells of that line, trimmed."""

DELIMITERS = "\t;|&,"
SPREADSHEET_ERROR = r"#[¡¿]?[A-ZÀ-ŽА-Я][A-ZÀ-ŽА-Я/0_.]*+[!?]|#(?:N/[ABDT]|NV|Н/Д)\b"
"""Such as #DIV/0! or #N/A, in the usual languages. It starts as a comment does."""
_MOST_CELLS = 2_000_000
_MOST_LINES_OF_A_CELL = 50
_MERGED = re.compile(rb"""<(?:\w++:)?mergeCell\s++ref=["']([A-Z]{1,3}\d++:[A-Z]{1,3}\d++)""")
_OPEN_CELL = re.compile(r'(?:^|[,;\t]) *+"((?:[^"]|"")*+)$')
_ROW_OF_NUMBERS = re.compile(r"[^\[{(]*?\d[\s,;]++\d++[\s,;]++\d")


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """A line whose quoted cell holds line breaks is joined to the rest of its row."""
    lines, at = text.split("\n"), 0
    while at < len(lines):
        end = at + 1
        while end < len(lines) and (more := _rest_of_cell(" ".join(lines[at:end]), lines, end)):
            end += more
        yield at + 1, " ".join(lines[at:end])
        at = end


def _rest_of_cell(line: str, lines: list[str], following: int) -> int:
    """How many more lines an open cell takes. A stray quote must not swallow rows of numbers."""
    if line.count('"') % 2 == 0 or len(line) > 20_000 or not (opened := _OPEN_CELL.search(line)):
        return 0
    pieces = [opened[1]]
    for more in lines[following : following + _MOST_LINES_OF_A_CELL]:
        piece, quote, after = more.replace('""', "").partition('"')
        pieces.append(piece)
        if quote:
            is_text = re.search(r"[^\W\d]|[\[{(]", "".join(pieces)) and not any(map(_ROW_OF_NUMBERS.match, pieces))
            return len(pieces) - 1 if is_text and after.strip(" ")[:1] in ("", *",;\t") else 0
    return 0


def delimiter_of(lines: Sequence[str]) -> str | None:
    """The separator that most of these lines have outside quotes; None if cells are parted by spaces."""
    sample = [line for line in lines if line.strip()][-200:]
    bare = ["x".join(line.split('"')[::2]).strip(" ") for line in sample]
    votes = Counter(mark for line in bare for mark in DELIMITERS if mark in line.strip(mark).strip())
    for mark in votes.keys() & set(",;\t"):  # a row whose labels are left empty has only one cell filled
        votes[mark] += sum(line.startswith(mark) and mark not in line.strip(mark) for line in bare)
    best = max(DELIMITERS, key=lambda mark: min(votes[mark], 0.6 * len(bare)))
    return best if 2 * votes[best] >= len(bare) > 0 else None


def split(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None:
        return line.replace('"', " ").split()
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error as error:
        raise InputError(f"a quoted cell cannot be read: {error}") from error


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old .xls or a locked workbook. Save it as .xlsx or CSV")
    return data.startswith(b"PK\x03\x04")


def only_part(names: Sequence[str], wanted: str | None, what: str) -> str:
    """The one sheet or variable to read."""
    listed = ", ".join(map(repr, names))
    if wanted is not None and wanted not in names:
        raise InputError(f"it has no {what} {wanted!r} with data. Choose from: {listed}")
    if wanted is None and len(names) != 1:
        raise InputError(f"it has the {what}s {listed}. Choose one with --sheet" if names else "it holds no data")
    return wanted or names[0]


def workbook_rows(data: bytes, sheet: str | None) -> tuple[str, list[Cells]]:
    """The name and rows of a sheet of an .xlsx file. A formula counts as its saved value."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise LimitError(f"it unpacks to more than the limit of {MAX_BYTES // 10**6} MB. Save it as CSV")
        sheets = _sheets(data, values=False)
        name = only_part(list(sheets), sheet, "sheet")
        rows = sheets[name]
        if any(cell.startswith("=") for _, cells in rows for cell in cells):
            rows = _with_saved_values(rows, dict(_sheets(data, values=True).get(name, [])))
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail in any layer of the library
        raise InputError("it is not a readable .xlsx workbook. Save it again, or as CSV") from error
    return name, rows


def _with_saved_values(rows: list[Cells], saved: dict[int, list[str]]) -> list[Cells]:
    """A program that computes no formulas saves no values. They then stay text, and are no numbers."""
    formulas = [(line, cells, i) for line, cells in rows for i, cell in enumerate(cells) if cell.startswith("=")]
    if any(line in saved and saved[line][i] for line, _, i in formulas):
        for line, cells, i in formulas:
            cells[i] = saved[line][i] if line in saved else ""
    return [(line, cells) for line, cells in rows if any(cells)]


def _sheets(data: bytes, values: bool) -> dict[str, list[Cells]]:
    from openpyxl.reader.excel import ExcelReader

    sheets: dict[str, list[Cells]] = {}
    seen = 0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        book = ExcelReader(io.BytesIO(data), read_only=True, data_only=values)
        book.read()
        parts = {sheet.name: relation.target for sheet, relation in book.parser.find_sheets()}
        for page in book.wb.worksheets:
            page.reset_dimensions()
            for line, row in enumerate(page.iter_rows(values_only=True), 1):
                if (seen := seen + len(row) + 1) > _MOST_CELLS:
                    raise LimitError(f"it has more than the limit of {_MOST_CELLS:,} cells. Save it as CSV")
                if any(cells := [_text(value) for value in row]):
                    sheets.setdefault(page.title, []).append((line, cells))
            _fill_merged_cells(sheets.get(page.title, []), book.archive.read(parts[page.title]))
    return sheets


def _fill_merged_cells(rows: list[Cells], sheet: bytes) -> None:
    """Give each cell of a merged range its value. Text fills only its own column, so that a title stays one cell."""
    from openpyxl.utils import range_boundaries

    lines, widest, filled = [line for line, _ in rows], max((len(cells) for _, cells in rows), default=0), 0
    for merged in _MERGED.findall(sheet):
        left, top, right, bottom = range_boundaries(merged.decode())
        inside = rows[bisect_left(lines, top) : bisect_right(lines, bottom)]
        if not inside or inside[0][0] != top or not (value := "".join(inside[0][1][left - 1 : left])):
            continue
        right = min(right, widest) if re.fullmatch(r"[\d.]++|=.*", value) else left
        if (filled := filled + len(inside) * right) > 10 * _MOST_CELLS:
            raise LimitError(f"its merged ranges are past the limit of {_MOST_CELLS:,} cells. Save it as CSV")
        for _, cells in inside:
            cells += [""] * (right - len(cells))
            cells[left - 1 : right] = [value] * (right - left + 1)


def _text(value: Any) -> str:
    if hasattr(value, "ref"):  # the first cell of an array formula, or of one that spills
        return getattr(value, "text", None) or "="
    if isinstance(value, bool) or (isinstance(value, float) and value.is_integer() and abs(value) < 1e15):
        return str(int(value))
    return "" if value is None else str(value).strip()
