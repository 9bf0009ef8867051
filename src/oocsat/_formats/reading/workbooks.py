"""The rows of a sheet of an .xlsx workbook, as the text that its cells show."""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import Any

from oocsat._domain.errors import InputError, LimitError
from oocsat._formats.reading.source import MAX_BYTES
from oocsat._formats.reading.tables import Cells, text_of

_MOST_CELLS = 2_000_000
_MERGED = re.compile(rb"""<(?:\w++:)?mergeCell\s++ref=["']([A-Z]{1,3}\d++:[A-Z]{1,3}\d++)""")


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
            book = _description_of_the_book(archive)
        sheets = _sheets(data, values=False)
        name = only_part(list(sheets), sheet, "sheet")
        rows = sheets[name]
        if any(cell.startswith("=") for _, cells in rows for cell in cells):
            is_stale = bool(re.search(rb"""fullCalcOnLoad=["'](?:1|true)""", book))
            rows = _with_saved_values(rows, dict(_sheets(data, values=True).get(name, [])), is_stale)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail in any layer of the library
        raise InputError("it is not a readable .xlsx workbook. Save it again, or as CSV") from error
    return name, rows


def _description_of_the_book(archive: zipfile.ZipFile) -> bytes:
    """Return the part that lists the sheets, or say what else the archive is."""
    names = archive.namelist()
    if names and all(name.endswith(".npy") for name in names):
        raise InputError("it is an .npz archive of NumPy arrays. Save the code alone, with numpy.save")
    if "[Content_Types].xml" not in names or "word/document.xml" in names:
        raise InputError("it is a zip archive, and no .xlsx workbook. Unpack it, or save it as .xlsx or CSV")
    book = archive.read("xl/workbook.xml") if "xl/workbook.xml" in names else b""
    if b"purl.oclc.org/ooxml/spreadsheetml" in book:
        raise InputError("it is a workbook in Strict Open XML. Save it as an ordinary .xlsx workbook, or as CSV")
    return book


def _with_saved_values(rows: list[Cells], saved: dict[int, list[str]], is_stale: bool) -> list[Cells]:
    """A program that computes no formulas saves no values, or zeros and a mark. They then stay text, and no numbers."""
    formulas = [(line, cells, i) for line, cells in rows for i, cell in enumerate(cells) if cell.startswith("=")]
    if any(line in saved and saved[line][i] not in ("", "0" * is_stale) for line, _, i in formulas):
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
            for line, row in enumerate(page.iter_rows(), 1):
                if (seen := seen + len(row) + 1) > _MOST_CELLS:
                    raise LimitError(f"it has more than the limit of {_MOST_CELLS:,} cells. Save it as CSV")
                if any(cells := list(map(_text, row))):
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


def _text(cell: Any) -> str:
    """A number that its format pads, as 0001101, keeps its zeros."""
    if hasattr(value := cell.value, "ref"):  # the first cell of an array formula, or of one that spills
        return getattr(value, "text", None) or "="
    text = text_of(int(value) if isinstance(value, bool) else value)
    is_padded = isinstance(value, int | float) and text.isdecimal() and not cell.number_format.strip("0")
    return text.zfill(len(cell.number_format)) if is_padded else text
