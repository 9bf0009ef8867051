"""Codewords as lines of numbers with no heading: find the titles, the labels and the rows."""

import re
from itertools import pairwise

from oocsat._domain.arguments import SEQUENCES
from oocsat._domain.sequences import NO_PULSE
from oocsat._formats.reading.cells import numbers_in, rows_in
from oocsat._formats.reading.draft import Draft, at_line, could_be_title, is_number, no_number, resembles_data
from oocsat._formats.reading.statements import statements_in
from oocsat._formats.reading.tables import Cells

TOTALS = re.compile(
    r"\W*+(?:(?:sub|grand )?totals?|sums?|summe|gesamt|mean|average|avg|count|m(?:in|ax)(?:imum)?)\W*+", re.IGNORECASE
)
_NO_LABEL = re.compile(r"[^\w\[(#]|(?:inf\w*+|oo|nan|na|null|none)$|\d++[^\d:.)\s]", re.IGNORECASE)
_LIST = re.compile(r"[\[{(][^\[\]{}()]*+[\]})]")
_WORD = re.compile(r"[^\W\d]")
_RULE = re.compile(r"[-=:+_| ]*+")


def parse(lines: list[Cells], draft: Draft, spaced: bool) -> None:
    lines = [(line, _unlabelled(cells, spaced)) for line, cells in lines if not _RULE.fullmatch("".join(cells))]
    lines = [(line, row) for line, cells in lines for row in _one_list_each(cells)]
    start = _first_data_line(lines)
    data = _without_titles(lines[:start], _without_closing_text(lines[start:], draft), draft)
    for line, cells in lines[:start]:
        text = draft.take_statements(" ".join(cells), line)
        labelled_as_data = bool(data) and cells[0][-1:] in (":", "=") and cells[0][-1] == data[0][1][0][-1:]
        if labelled_as_data and resembles_data(" ".join(cells[1:])):
            raise no_number(line, next((cell for cell in cells[1:] if not is_number(cell)), text))
        draft.skip_title(line, text, _shape(data[0][1])[0] if data else 0)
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
    columns = {i: filled for i in range(width) if (filled := [row[i] for _, row in data if row[i:] and row[i]])}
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


def _without_closing_text(data: list[Cells], draft: Draft) -> list[Cells]:
    """Sentences after the last row. A line with as many cells as a row is a faulty row."""
    end = len(data)
    while end > 1:
        numbers, words = _shape(data[end - 1][1])
        text = " ".join(data[end - 1][1])
        is_sentence = not re.search(r"\d", text) or len(re.findall(r"[^\W\d]{2,}", text)) > 1 + _shape(data[0][1])[1]
        is_sentence = is_sentence or (numbers == 1 and bool(statements_in(text, 0)[0]))
        if not is_sentence or (
            numbers + words == sum(_shape(data[0][1])) > 1 and numbers > words - _shape(data[0][1])[1]
        ):
            break
        end -= 1
    for line, cells in data[end:]:
        with draft.entry():
            draft.skip_text(line, " ".join(filter(None, cells)))
    return data[:end]


def _without_titles(top: list[Cells], data: list[Cells], draft: Draft) -> list[Cells]:
    """If words stand above the first rows, words between later rows start another code. So may the heading again."""
    if not top or not data:
        return data
    (width, labels), rows, pending = _shape(data[0][1]), list[Cells](), list[tuple[int, str]]()
    for line, cells in data:
        if not rows or not _WORD.search("".join(cells)):
            is_title = False
        else:
            text = " ".join(filter(None, cells))
            could_be_a_row = sum(map(bool, cells)) == width + labels and (labels or _shape(cells)[0] > 1)
            is_title = cells == top[-1][1] or (could_be_title(text, width) and not could_be_a_row)
        if is_title:
            pending.append((line, text))
            continue
        draft.between_rows(pending, len(top))
        rows.append((line, cells))
        pending = []
    draft.between_rows(pending, 0)
    return rows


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


def _first_data_line(lines: list[Cells]) -> int:
    """Titles come first. A line that is mostly numbers is data, even if it has a fault."""
    numbers, words = next((shape for _, cells in reversed(lines) if (shape := _shape(cells))[0]), (0, 0))
    for index, (_, cells) in enumerate(lines):
        ours, our_words = _shape(cells)
        faulty = ours + our_words == numbers + words and ours > our_words - words and ours > 1
        if ours and (
            our_words == 0
            or faulty
            or _only_adds_labels(cells, lines[-1][1])
            or (our_words <= words and 2 * ours > numbers)
        ):
            return index
    return len(lines)


def _only_adds_labels(cells: list[str], later: list[str]) -> bool:
    """Whether this row has numbers wherever a later one has. A label may stand only on the first row of its group."""
    pairs = zip(cells, later, strict=False)
    return len(cells) == len(later) and any(map(is_number, later)) and all(numbers_in(a) for a, b in pairs if b)
