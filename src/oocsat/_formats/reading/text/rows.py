"""Codewords as lines of numbers with no heading: find the titles, the labels and the rows."""

import re
from collections import Counter
from functools import partial
from itertools import pairwise

from oocsat._domain.arguments import SEQUENCES
from oocsat._domain.sequences import NO_PULSE
from oocsat._formats.reading.cells import numbers_in, rows_in
from oocsat._formats.reading.draft import Draft, at_line, is_number, no_number, resembles_data
from oocsat._formats.reading.tables import Cells

TOTALS = re.compile(
    r"\W*+(?:(?:sub|grand )?totals?|sums?|summe|gesamt|mean|average|avg|count|m(?:in|ax)(?:imum)?)\W*+", re.IGNORECASE
)
_NO_LABEL = re.compile(r"[^\w\[(#]|(?:inf\w*+|oo|nan|na|null|none)$|\d++[^\d:.)\s]", re.IGNORECASE)
_LIST = re.compile(r"[\[{(][^\[\]{}()]*+[\]})]")
_LABEL_STEM = partial(re.compile(r"(?s)^(?:([^\W\d]++) ?\d++[:=])?.*").sub, r"\1", count=1)
_RULE = re.compile(r"[-=:+_| ]*+")


def parse(lines: list[Cells], draft: Draft, spaced: bool) -> None:
    lines = [(line, _unlabelled(cells, spaced)) for line, cells in lines if not _RULE.fullmatch("".join(cells))]
    lines = [(line, row) for line, cells in lines for row in _one_list_each(cells)]
    data = _rows_among(lines, draft)
    if not data:
        return
    columns, labels = _columns_of(data, draft)
    draft.bare, draft.bare_column = not labels, True
    for line, cells in data:
        numbers = [cells[i] for i in columns if i < len(cells)]
        if draft.form in SEQUENCES:
            numbers = [cell or str(NO_PULSE) for cell in numbers]
        name = tuple(cells[i] for i in labels if i < len(cells))
        if draft.rows and any(map(TOTALS.fullmatch, name)):
            raise at_line(line, "it is a row of totals, and no codeword. Remove it")
        draft.ledger.claim(line, " ".join(numbers))
        for label in name:
            draft.remark(line, label)
        for row in draft.rows_or_fault(rows_in, line, numbers, len(data) == 1 and not labels, draft.hints.rulers):
            row.name = name
            draft.rows.append(row)
    for before, row in pairwise(draft.rows) if not (draft.in_cells or labels) else ():
        row.after_line_end = row.line > before.line


def _columns_of(data: list[Cells], draft: Draft) -> tuple[list[int], list[int]]:
    """Return the columns of numbers, and those of labels: names that stand before or after the numbers."""
    width = max(len(cells) for _, cells in data)
    columns = {i: filled for i in range(width) if (filled := [row[i] for _, row in data if i < len(row) and row[i]])}
    numeric = [i for i, cells in columns.items() if any(map(numbers_in, cells))]
    labels = []
    for i, cells in ((i, cells) for i, cells in columns.items() if i not in numeric):
        is_odd = len(cells) < len(data) or len(data) == 1 or any(re.search(r"\d", cell) for cell in cells)
        if not numeric or not (any(map(_NO_LABEL.match, cells)) or (i > numeric[0] and (is_odd or i < numeric[-1]))):
            labels.append(i)
    draft.label_headings = [None if numeric and i > numeric[0] and len(numeric) > 1 else "" for i in labels]
    if labels:
        margin = 0 not in columns and width - 1 not in columns  # as between the outer bars of Markdown
        draft.note(f"column {', '.join(str(i + 1 - margin) for i in labels[:8])} is no part of the codewords")
    return [i for i in columns if i not in labels], labels


def _one_list_each(cells: list[str]) -> list[list[str]]:
    """A row whose cell holds several lists, as in a paper's table, stands for one row for each."""
    for i, cell in enumerate(cells):
        if len(cell) > 9 and len(lists := _LIST.findall(cell)) > 1 and not _LIST.sub("", cell).strip(" ,;."):
            return [[*cells[:i], one, *cells[i + 1 :]] for one in lists]
    return [cells]


def _rows_among(lines: list[Cells], draft: Draft) -> list[Cells]:
    """Return the lines that are rows, even faulty ones. The others are titles or remarks."""
    shapes = [_shape(cells) for _, cells in lines]
    counts = Counter((numbers, others) for numbers, others in reversed(shapes) if numbers > max(0, others - 2))
    usual = max(counts, key=counts.__getitem__, default=(0, 0))
    places = [i for i, (_, cells) in enumerate(lines) if _is_a_row(cells, shapes[i], usual)]
    if len(places) < len(lines) and (names := {_LABEL_STEM(lines[i][1][0]) for i in places if shapes[i][1]} - {""}):
        named = (i for i, (_, cells) in enumerate(lines) if _LABEL_STEM(" ".join(cells)) in names and shapes[i][0])
        places = sorted({*places, *named})  # a line that is labelled as the rows are is one, even with a fault
    texts = [(line, " ".join(filter(None, cells))) for line, cells in lines]
    titles = texts[: places[0]] if places else texts
    for line, text in titles:
        draft.skip_title(line, draft.take_statements(text, line), usual[0])
    for above, below in pairwise([*places, len(lines)]):
        for i in (
            i for i in range(above + 1, below) if not titles and below < len(lines) and sum(shapes[i]) == sum(usual)
        ):
            with draft.entry():
                raise no_number(lines[i][0], lines[i][1][0])  # a row with no numbers left in it
        draft.between_rows(texts[above + 1 : below], len(titles) if below < len(lines) else 0)
    return [lines[i] for i in places]


def _is_a_row(cells: list[str], shape: tuple[int, int], usual: tuple[int, int]) -> bool:
    """A line that is mostly numbers is a row even if it has a fault."""
    (numbers, others), (width, labels) = shape, usual
    if labels and cells[0][-1:] in (":", "=") and resembles_data(" ".join(cells[1:])):
        return True
    has_a_name = width == 1 and others == labels + 1 and len(cells) > 1 and not cells[0][-1:].isalpha()
    is_alike = (others <= labels or has_a_name) and 2 * numbers > width
    is_faulty = numbers + others == width + labels and numbers > max(1, others - labels)
    return numbers > 0 and (not others or is_alike or is_faulty)


def _unlabelled(cells: list[str], spaced: bool) -> list[str]:
    """Make a label such as "user 1:" or "2)" a cell of its own, which is never taken for a number."""
    if spaced:
        ends = [i for i, cell in enumerate(cells[:4]) if re.search(r"[:=)]", cell)]
        if not ends and len(cells) > 2 and re.fullmatch(r"\d+\.", cells[0]) and "." not in cells[1]:
            return [cells[0] + ":", *cells[1:]]
        assigns = [i for i, cell in enumerate(cells[:10]) if cell in ("=", ":=", "<=")]
        declares = assigns and cells[0][:1].isalpha()  # as in "localparam [12:0] USER_A ="
        last = assigns[0] if declares else max(ends, default=-1)
        if last >= 0 and sum(map(bool, map(is_number, cells[: last + 1]))) < 2:
            cells = [" ".join(cells[: last + 1]), *cells[last + 1 :]]
            if cells[0].endswith((":", "=", ")")):
                return cells
    if cells and (match := re.fullmatch(r"(.{1,80}(?:[:=]|\)))\s*+([-\d].*)", cells[0])):
        return [match[1], match[2], *cells[1:]]
    return cells


def _shape(cells: list[str]) -> tuple[int, int]:
    """How many numbers, and how many other cells, a line has."""
    found = [numbers_in(cell) for cell in cells if cell]
    return sum(len(tokens) for tokens in found if tokens), found.count(None)
