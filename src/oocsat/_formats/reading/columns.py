"""Codewords in a table: find its titles, its heading and its rows."""

import re
from itertools import pairwise

from oocsat._domain.arguments import SEQUENCES
from oocsat._domain.constraints import SPACINGS
from oocsat._domain.sequences import NO_PULSE
from oocsat._formats.reading.cells import Cells
from oocsat._formats.reading.draft import (
    Draft,
    Row,
    at_line,
    could_be_title,
    integers,
    is_number,
    no_number,
    quoted,
    resembles_data,
)
from oocsat._formats.reading.roles import LABELS, PARAMETERS, numbers_in, plain_name, roles_of, spanning_column
from oocsat._formats.reading.statements import Strength

_DECIMAL_COMMA = re.compile(r"\d,0++(?:[eE][-+]\d++)|\d++,00?|\d++,0{4,}+|\d,\d++[eE][-+]\d++")
_THOUSANDS = re.compile(r"\d{1,3}(?:[, ']\d{3})+")
_TOTALS = re.compile(
    r"\W*+(?:(?:sub|grand )?totals?|sums?|summe|gesamt|mean|average|avg|count|m(?:in|ax)(?:imum)?)\W*+", re.IGNORECASE
)
_LIST = re.compile(r"[\[{(][^\[\]{}()]*+[\]})]")
_WORD = re.compile(r"[^\W\d]")
_RULE = re.compile(r"[-=:+_| ]*+")


def parse(lines: list[Cells], draft: Draft, spaced: bool = False) -> None:
    lines = [(line, _unlabelled(cells, spaced)) for line, cells in lines if not _RULE.fullmatch("".join(cells))]
    lines = [(line, row) for line, cells in lines for row in _one_list_each(cells)]
    if not lines:
        return
    start = _first_data_line(lines)
    data = _without_titles(lines[:start], _without_closing_text(lines[start:], draft), draft)
    heading = _heading(lines[start - 1][1], data, spaced) if start and data else None
    if start and data and heading is None and (at := spanning_column(lines[start - 1][1])) is not None:
        heading = lines[start - 1][1]
        uneven, data = data, []
        for line, cells in uneven:
            with draft.entry():
                data.append((line, _with_one_list(line, cells, at, len(heading) - 1 - at)))
    for line, cells in lines[:start]:
        text, is_heading = draft.take_statements(" ".join(cells), line), bool(heading) and line == lines[start - 1][0]
        labelled_as_data = bool(data) and cells[0][-1:] in (":", "=") and cells[0][-1] == data[0][1][0][-1:]
        if labelled_as_data and resembles_data(" ".join(cells[1:])):
            raise no_number(line, next((cell for cell in cells[1:] if not is_number(cell)), text))
        if is_heading and _counts_columns(cells):
            draft.note(f"line {line} is the heading")
        else:
            draft.skip_title(
                line, text, _shape(data[0][1])[0] if data else 0, "the heading" if is_heading else "a title"
            )
    if not data:
        return
    width = max(len(cells) for _, cells in data)
    roles = roles_of(heading, data, width, draft)
    draft.bare = heading is None and "label" not in roles
    draft.bare_column |= heading is None
    if draft.form in SEQUENCES:
        data = [(line, _with_no_pulse_where_empty(cells, roles)) for line, cells in data]
    if set(roles) == {"data"}:
        rulers = draft.hints.rulers
        draft.rows = [
            row for line, cells in data for row in draft.rows_or_fault(_rows, line, cells, len(data) == 1, rulers)
        ]
    else:
        _refuse_a_row_of_totals(data, roles)
        _add_rows(data, roles, draft)
    for before, row in pairwise(draft.rows) if set(roles) <= {"data", "empty"} else ():
        row.after_line_end = row.line > before.line


def _with_no_pulse_where_empty(cells: list[str], roles: list[str]) -> list[str]:
    return [cell or (str(NO_PULSE) if role == "data" else "") for cell, role in zip(cells, roles, strict=False)]


def _with_one_list(line: int, cells: list[str], before: int, after: int) -> list[str]:
    """Join the cells that stand under one name, leaving so many before and after them."""
    cells = cells[: max((i + 1 for i, cell in enumerate(cells) if cell), default=0)]
    end = len(cells) - after
    if end <= before:
        raise at_line(line, "it has fewer cells than the heading. Complete it, or join it to the line above")
    (row,) = _rows(line, cells[before:end], False)
    return [*cells[:before], " ".join(row.tokens), *cells[end:]]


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
        if not is_sentence or (numbers + words == sum(_shape(data[0][1])) > 1 and numbers >= words):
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
            pending.append((line, "" if cells == top[-1][1] and len(top[-1][1]) >= width else text))
            continue
        if pending and not draft.hints.each:
            at, text = pending[0]
            cause = f"{quoted(text or 'the heading')} stands between rows. If it starts a code, give --each"
            draft.needs_each = draft.needs_each or at_line(at, cause)
        for at, text in pending[: -len(top)]:
            with draft.entry():
                draft.skip_text(at, text)
        for at, text in pending[-len(top) :]:
            draft.start_code(at, text)
        rows.append((line, cells))
        pending = []
    for at, text in pending:
        draft.skip_text(at, text)
    return rows


def _refuse_a_row_of_totals(data: list[Cells], roles: list[str]) -> None:
    """Known by its label; or by being the sum of the rows above, in the length too."""
    for line, cells in data[1:]:
        if any(role == "label" and _TOTALS.fullmatch(cell) for cell, role in zip(cells, roles, strict=False)):
            raise at_line(line, "it is a row of totals, and no codeword. Remove it")
    if len(data) > 2 and {"n", "length"} & set(roles):
        numeric = [i for i, role in enumerate(roles) if role in ("n", "length", "data")]
        table = [
            [int(cells[i]) if cells[i:] and cells[i].isdecimal() and len(cells[i]) < 12 else 0 for i in numeric]
            for _, cells in data
        ]
        if sum(map(bool, table[-1])) > 1 and [sum(column) for column in zip(*table[:-1], strict=True)] == table[-1]:
            raise at_line(data[-1][0], "it is the sum of the rows above, and no codeword. Remove it")


def _add_rows(data: list[Cells], roles: list[str], draft: Draft) -> None:
    """An empty cell of a parameter has the value above it, as a merged cell does; or, at the top, the first."""
    columns = {role: i for i, role in enumerate(roles) if role in PARAMETERS.values()}
    values = {role: next(cells[i] for _, cells in data if cells[i:] and cells[i]) for role, i in columns.items()}
    before: dict[str, str] = {}
    for line, cells in data:
        numbers = [cell for cell, role in zip(cells, roles, strict=False) if role == "data"]
        (row,) = draft.rows_or_fault(_rows, line, numbers, False)
        values = values | {role: cells[i] for role, i in columns.items() if cells[i:] and cells[i]}
        row.name = tuple(cell for cell, role in zip(cells, roles, strict=False) if role == "label")
        with draft.entry():
            _take_parameters(row, values)
            if values != before:
                _state_limits(values, line, draft)
                _state_spacing({name: cell for name, cell in values.items() if cell != before.get(name)}, line, draft)
        draft.rows.append(row)
        before = values


def _take_parameters(row: Row, values: dict[str, str]) -> None:
    row.group = values.get("set")
    n, row.length = (integers(Row(row.line, [values[key]]))[0] if key in values else None for key in ("n", "length"))
    row.n = row.length if n is None else n
    row.w = _count(values.get("w", values.get("k", "") if row.n else ""))  # a k alone may number the rows
    row.order, row.lambda_a = (_count(values.get(name, "")) for name in ("order", "a"))


def _count(cell: str) -> int | None:
    return int(match[1]) if (match := re.fullmatch(r"(\d{1,9})(?:[.,]0*+)?", cell)) else None


def _state_limits(values: dict[str, str], line: int, draft: Draft) -> None:
    if re.fullmatch(r"\d{1,9}(?:\.0*)?", values.get("wavelengths", "")):
        draft.state("wavelengths", integers(Row(line, [values["wavelengths"]]))[0], line)
    if values.get("one_per_chip", "").lower() in ("1", "1.0", "yes", "true"):
        draft.state("one_per_chip", 0, line)
    for which in "ac":
        if which in values:
            draft.state(f"lambda_{which}", integers(Row(line, [values[which]]))[0], line)
        if values.get("ac", "").isdecimal():  # a column λ may also hold wavelengths
            draft.state(f"lambda_{which}", integers(Row(line, [values["ac"]]))[0], line, Strength.NAMED)


def _state_spacing(values: dict[str, str], line: int, draft: Draft) -> None:
    for name in (name for name in SPACINGS if name in values):
        for value in integers(Row(line, numbers_in(values[name]) or [values[name]])):
            draft.state(name, value, line)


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


def _counts_columns(cells: list[str]) -> bool:
    """Whether these could be the column numbers of a data frame."""
    numbers, words = _shape(cells)
    filled = [cell for cell in cells if cell]
    return numbers > 1 and filled[words:] in ([str(i + base) for i in range(numbers)] for base in (0, 1))


def _first_data_line(lines: list[Cells]) -> int:
    """Titles and headings come first. A line that is mostly numbers is data, even if it has a fault."""
    numbers, words = next((shape for _, cells in reversed(lines) if (shape := _shape(cells))[0]), (0, 0))
    for index, (_, cells) in enumerate(lines):
        ours, our_words = _shape(cells)
        if _counts_columns(cells) and index + 1 < len(lines):
            following = lines[index + 1][1]
            indexed = {len(row) for _, row in lines[index + 1 :]} == {len(cells) + 1} and _has_row_names(
                lines[index + 1 :]
            )
            if (
                (following[0] and not cells[0])
                or plain_name(cells[0]) in LABELS - {""}
                or (indexed and following[0] == "0")
            ):
                return index + 1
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


def _heading(cells: list[str], data: list[Cells], spaced: bool) -> list[str] | None:
    """The line above the data is their heading if it has a cell for each column."""
    width = max(max((i + 1 for i, cell in enumerate(row) if cell), default=0) for _, row in data)
    named = max((i + 1 for i, cell in enumerate(cells) if cell), default=0)
    if named == len(cells) == width - 1 > 1 and (not spaced or _counts_columns(cells)) and _has_row_names(data):
        return ["", *cells]  # R and pandas leave out the heading of their row names
    if spaced:
        known = all(plain_name(cell) in LABELS | set(PARAMETERS) or re.search(r"\d$", cell) for cell in cells[1:])
        return cells if named == width > 1 and known else None
    return cells if named >= width and (width == 1 or sum(map(bool, cells)) > 1) else None


def _has_row_names(data: list[Cells]) -> bool:
    firsts = [cells[0] for _, cells in data]
    counts = any(firsts == [str(i + base) for i in range(len(firsts))] for base in (0, 1))
    return (counts and firsts != ["0"]) or not any(map(is_number, firsts))


def _rows(line: int, cells: list[str], alone: bool, rulers: bool = False) -> list[Row]:
    """The codeword of one line; or several, if the only line is a matrix with ; between its rows."""
    while cells and not cells[-1]:
        cells = cells[:-1]
    if all(cell.isdecimal() and cell.isascii() for cell in cells) and cells:
        return [Row(line, cells)]
    if len(cells) > 1:
        cells = [cell.replace(",", ".") if _DECIMAL_COMMA.fullmatch(cell) else cell for cell in cells]
    lists = []
    for cell in cells or [""]:
        if not cell:
            raise at_line(line, "a cell is empty. Fill it in, or remove the row")
        if (tokens := numbers_in(cell)) is None:
            raise no_number(line, cell)
        if len(cells) > 1 and _THOUSANDS.fullmatch(cell):
            raise at_line(line, f"{quoted(cell)} may be one number or several. Write it without a separator")
        lists.append(tokens)
    if len(lists) > 1 and any(len(tokens) > 1 for tokens in lists):
        if alone and all(len(tokens) > 1 for tokens in lists):
            return [Row(line, tokens) for tokens in lists]
        if rulers and len(lists) > 2 and all(len(tokens) == 1 for tokens in lists[:-1]):
            return [Row(line, lists[-1], lead=tuple(integers(Row(line, [tokens[0] for tokens in lists[:-1]]))))]
        if not all(len(tokens) == 1 for tokens in lists[:-1]) or len(lists) > 2:
            raise at_line(line, "it mixes separators. Put one codeword on a line, with one kind of separator")
    return [Row(line, [token for tokens in lists for token in tokens])]
