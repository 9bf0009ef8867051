"""Codewords in a table with a heading. Each row is read by its columns, so the spelling of a label cannot matter."""

import re
from dataclasses import replace
from functools import lru_cache
from unicodedata import normalize

from oocsat._domain.arguments import SEQUENCES
from oocsat._domain.constraints import SPACINGS
from oocsat._domain.sequences import NO_PULSE
from oocsat._formats.reading.cells import holders_in, lists_in, numbers_in, rows_in
from oocsat._formats.reading.draft import Draft, Row, at_line, integers, no_number, quoted
from oocsat._formats.reading.roles import (
    LABELS,
    OF_CODEWORDS,
    PARAMETERS,
    RUNS,
    Roles,
    has_row_names,
    plain_name,
    run_headings,
    spanning_column,
)
from oocsat._formats.reading.sequences import with_blanks_as_numbers
from oocsat._formats.reading.source import plain_text
from oocsat._formats.reading.statements import Strength, statements_in
from oocsat._formats.reading.tables import COMMENT_MARK, MARKS, Cells, Table, is_missing
from oocsat._formats.reading.text.comments import COMMENT, without_remarks
from oocsat._formats.reading.text.labels import is_aside
from oocsat._formats.reading.text.notation import plain_numbers
from oocsat._formats.reading.text.rows import TOTALS

_OF_NOTES = LABELS | {"note", "notes", "comment", "comments", "remark", "remarks", "status"}


def parse(table: Table, draft: Draft) -> None:
    """Fill the draft with a row for each codeword, or for each pulse of a long table."""
    draft.layout = draft.layout or f"rows with {MARKS[table.mark]}"
    for line, cells in table.above:
        with draft.entry():
            if text := without_remarks(plain_text(table.text_of(cells)), line, draft).strip():
                draft.skip_title(line, text)
    for cell in table.heading:
        draft.remark(table.line, draft.take_statements(plain_text(cell), table.line))
    draft.ledger.claim(table.line)
    if table.line:
        draft.note(f"line {table.line} is the heading")
    heading, rows = _rows_under(table, draft)
    if rows:
        roles = Roles([plain_name(statements_in(cell, 0)[1]) for cell in heading], table.line, rows, draft)
        _describe(roles, heading, draft)
        _refuse_a_row_of_totals(rows, roles)
        _Rows(roles, heading, draft).add(rows)


def _rows_under(table: Table, draft: Draft) -> tuple[list[str], list[Cells]]:
    """Return the heading, and the rows with one cell for each name. The other lines are comments, titles or remarks."""
    names = [plain_name(cell) for cell in table.heading]
    filled = [cells for _, cells in table.rows if cells and cells != table.heading]
    spanning = spanning_column(names, filled[0]) if filled and table.mark else None
    heading = ["", *table.heading] if spanning is None and has_row_names(table.heading, filled) else table.heading
    if filled and table.mark and len(heading) > max(map(len, filled)) and spanning is None:
        draft.warn(table.line, f"the heading names more columns than the rows have, such as {quoted(heading[-1])}")
    rows, words, above = list[Cells](), list[tuple[int, str]](), table.line
    for line, cells in table.rows:
        cells = _without_a_comment(line, cells, heading, table, draft)
        if not cells or (line > above + 1 and not table.mark):
            draft.breaks.add(line - bool(cells))
        above = line
        if cells == table.heading:
            draft.ledger.claim(line)
            words.append((line, ""))
        elif cells and not _is_a_row(cells, heading, table, line - 1 in draft.breaks):
            with draft.entry():
                if text := without_remarks(table.text_of(cells), line, draft).strip():
                    words.append((line, text))
        elif cells:
            draft.between_rows(words, len(table.above) + 1 if rows else 0)
            words = []
            with draft.entry():
                rows.append((line, _fitted(line, cells, len(heading), spanning)))
            for part in range(line, line + 1 + sum(cell.count("\n") for cell in cells)):
                draft.ledger.claim(part)
    draft.between_rows(words, 0)
    return heading, rows


def _without_a_comment(line: int, cells: list[str], heading: list[str], table: Table, draft: Draft) -> list[str]:
    """A mark starts a comment only where the row is whole without it, or is no row. Elsewhere it is part of a label."""
    text = table.text_of(cells)
    if not cells or not any(mark in text for mark in ("#", "%", "//")) or cells == table.heading:
        return cells
    if COMMENT_MARK.match(cells[0]):
        if (
            _starts_with_a_label(heading)
            and len(cells) >= len(heading)
            and any(map(lists_in, cells[1:]))
            and table.mark != " "
        ):
            if not table.mark or table.mark in "|&" or not re.match(r"\W++\s[^\W\d]", cells[0]):
                return cells
            draft.ledger.leave(line, text)  # a row that is commented out, or one more label
        without_remarks(text, line, draft)
        return []
    at = next((i for i in range(len(heading) - 1, len(cells)) if COMMENT.search(cells[i])), None)
    if (
        at is None
        or not (rest := COMMENT.sub("", cells[at]).strip())
        and at < len(heading)
        or (rest and not lists_in(rest))
    ):
        return cells
    without_remarks(table.text_of(cells[at:]), line, draft)
    return [*cells[:at], rest]


def _starts_with_a_label(heading: list[str]) -> bool:
    return plain_name(heading[0]) not in PARAMETERS and not re.fullmatch(r"\D*+[01]", heading[0])


def _is_a_row(cells: list[str], heading: list[str], table: Table, after_a_blank: bool) -> bool:
    """Tell a row, which may be faulty, from a sentence or a statement such as "n | 19"."""
    filled = list(filter(None, cells))
    is_whole = len(cells) == len(heading) and not table.mark.startswith(" ")
    if not _starts_with_a_label(heading) and re.match(r"[^\W\d]{2}[^\s:=]*+[\s:=]", cells[0]):
        return False
    if len(filled) >= len(heading) and is_whole:
        return True
    if len(filled) == 1 and cells[0] and lists_in(cells[0], True) is None:
        is_a_name = plain_name(heading[0]) in LABELS and re.fullmatch(r"[^\s:=]++(?: \d++)?", cells[0])
        return (is_whole or not table.mark) and not after_a_blank and bool(is_a_name or plain_name(heading[0]) in RUNS)
    text = table.text_of(cells)
    if re.match(r"[^\W\d]", text) and not statements_in(text, 0)[1].strip(f"{table.mark} "):
        return False
    numbers = sum(lists_in(cell, True) is not None for cell in filled)
    if table.mark.startswith(" "):
        return numbers > 0 and len(cells) >= len(heading) - 1 and len(filled) - numbers < len(heading)
    return is_whole or numbers > 0


def _fitted(line: int, cells: list[str], width: int, spanning: int | None) -> list[str]:
    """Return one cell for each column, with nothing in those that are missing."""
    cells = ["" if is_missing(cell) else normalize("NFC", plain_text(cell)) for cell in cells]
    while len(cells) > width and not cells[-1]:
        cells.pop()
    if spanning is not None and len(cells) > width:
        end = len(cells) - (width - 1 - spanning)
        return [*cells[:spanning], " ".join(rows_in(line, cells[spanning:end])[0].tokens), *cells[end:]]
    if len(cells) > width:
        raise at_line(line, f"it has more cells than the {width} of the heading. Correct it")
    if spanning is not None and len(cells) < width:
        raise at_line(line, "it has fewer cells than the heading. Complete it, or join it to the line above")
    return cells + [""] * (width - len(cells))


def _describe(roles: Roles, heading: list[str], draft: Draft) -> None:
    """Tell the draft what the headings say of the numbers and the labels."""
    names, data = roles.names, roles.data
    if not data:
        raise at_line(roles.rows[0][0], "no column holds codewords. Call the one that does 'positions'")
    naming = run_headings(draft) | OF_CODEWORDS
    draft.in_lists = data[0] in roles.listing
    is_long = (len(data) == 1 and not draft.in_lists) or draft.wavelength_first is not None  # a row for each pulse
    draft.label_headings = [names[i] if i < min(data) or is_long or names[i] in naming else None for i in roles.labels]
    draft.passed_over += [names[i] for i in roles.labels if names[i] not in LABELS | {"size", "scope", "totalspan"}]
    if roles.labels:
        draft.note(f"column {', '.join(str(i + 1) for i in roles.labels[:8])} is no part of the codewords")
    if empty := [cell for i, cell in enumerate(heading) if cell and not any(cells[i] for _, cells in roles.rows)]:
        draft.note(f"the column {quoted(empty[0])} is empty")
    for cell in (cell for cell in empty if PARAMETERS.get(plain_name(cell)) == "n" and draft.hints.n is None):
        draft.warn(roles.rows[0][0], f"the column {quoted(cell)} gives no length")
    if all(re.match(r"gap|dopr", names[i]) for i in data):
        draft.forms = {"dopr"}
    elif all(re.match(r"position|mark", names[i]) for i in data):
        draft.forms, draft.in_rows = {"positions"}, draft.in_lists or names[data[0]][-1].isdecimal()
    elif roles.is_named:
        draft.forms -= {"dopr", "positions"} if any(re.match(r"gap|dopr", name) for name in names) else set()
    if {"codeword", "position1", "w"} <= set(names) and RUNS.isdisjoint(names):  # as oocsat writes mixed weights
        draft.state("mixed", 0, roles.rows[0][0])


def _refuse_a_row_of_totals(rows: list[Cells], roles: Roles) -> None:
    """Know it by its label, unless that names a run; or by its being the sum of the rows above, in the length too."""
    line, last = rows[-1]
    numeric = [*roles.data, *(i for name, i in roles.parameters.items() if name in ("n", "length"))]
    if len(rows) > 1 and len(roles.data) > 1 and roles.labels[:1] == [0] and RUNS.isdisjoint(roles.names):
        for at in (at for at, cells in rows[1:] if TOTALS.fullmatch(cells[roles.labels[0]])):
            raise at_line(at, "it is a row of totals, and no codeword. Remove it")
    if len(rows) > 2 and len(numeric) > len(roles.data) and sum(last[i].isdecimal() for i in numeric) > 1:
        table = [[int(cells[i]) if re.fullmatch(r"\d{1,11}", cells[i]) else 0 for i in numeric] for _, cells in rows]
        if [sum(column) for column in zip(*table[:-1], strict=True)] == table[-1] and table[-1][-1]:
            raise at_line(line, "it is the sum of the rows above, and no codeword. Remove it")


class _Rows:
    """Turns the rows of a table into those of the draft."""

    def __init__(self, roles: Roles, heading: list[str], draft: Draft) -> None:
        self.roles, self.heading, self.draft = roles, heading, draft
        self.holds_codes = False  # some row holds several codewords, or none
        self.has_length = not {"n", "length"}.isdisjoint(roles.parameters)

    def add(self, rows: list[Cells]) -> None:
        """An empty cell of a parameter has the value above it, as a merged cell does; or, at the top, the first."""
        roles, draft = self.roles, self.draft
        values = {role: next(cells[i] for _, cells in rows if cells[i]) for role, i in roles.parameters.items()}
        before, entry, run = dict[str, str](), 0, list[str]()
        runs = [i for i in roles.labels if roles.names[i] in RUNS]
        for line, cells in rows:
            own = {role: cells[i] for role, i in roles.parameters.items() if cells[i]}
            values, name = values | own, tuple(cells[i] for i in roles.labels)
            if (named := [cells[i] for i in runs if cells[i]]) and named != run and len(own) < len(values):
                blank = next(self.heading[i] for role, i in roles.parameters.items() if role not in own)
                draft.warn(line, f"its run leaves {quoted(blank)} empty, and is given the value of the run beside it")
            run = named or run
            entry = line if own or any(name) or not (values or name) else entry
            shared = Row(line, [], name=name, entry=entry)
            shared.cells = {self.heading[i] or f"column {i + 1}": cells[i] for i in roles.labels}
            with draft.entry():
                _take_parameters(shared, values)
                if values != before or draft.hints.each:
                    _state_parameters(values, line, draft)
                self._read_labels(line, name)
            for row in draft.rows_or_fault(self._codewords, line, [cells[i] for i in roles.data], shared):
                draft.rows.append(
                    replace(shared, tokens=row.tokens, holder=row.holder, fault=row.fault, is_empty=row.is_empty)
                )
            before = values
        for row in () if self.holds_codes else draft.rows:
            row.entry = None

    def _read_labels(self, line: int, labels: tuple[str, ...]) -> None:
        """A label may give the length that no column gives. A list beside the codewords is held against them."""
        for i, cell in zip(self.roles.labels, labels, strict=True):
            name = self.roles.names[i]
            if not self.has_length and name not in RUNS and re.search(r"\(\s*+\d|mod|Z_", cell):
                self.draft.take_label(cell, line)
            elif name in ("scope", "totalspan"):
                self.draft.take_statements(f"{name.replace('total', 'total ')} = {cell}", line)
            elif name in ("multiplier", "multipliers") or (i in self.roles.listing and is_aside(name)):
                self.draft.remark(line, f"{self.heading[i]}: {cell}")
            elif name not in _OF_NOTES and (not self.roles.is_named or (i in self.roles.listing and cell[:1] in "[{(")):
                self.draft.remark(line, cell)

    def _codewords(self, line: int, cells: list[str], shared: Row) -> list[Row]:
        draft = self.draft
        if draft.form in SEQUENCES:
            cells = [with_blanks_as_numbers(f"0 {cell}")[2:] if cell else str(NO_PULSE) for cell in cells]
        if not any(cells) and (shared.cells or {}).get("size") != "0":
            raise at_line(line, "it has no codeword. Fill it in, or remove the row")
        cells = [cell if cell.isdecimal() else plain_numbers(cell, line, draft) for cell in cells]
        if not draft.in_lists and any(cells):
            return rows_in(line, cells)
        rows = []
        for cell in filter(None, cells):
            is_known = draft.form is not None
            if (lists := lists_in(cell, is_known)) is None:
                lists = lists_in(draft.take_statements(cell, line).strip(), is_known)
            if lists is None:
                raise no_number(line, cell)
            is_deep = re.match(r"(?:\s*+[\[{(]){3}", cell) and len(holders := holders_in(cell)) == len(lists)
            draft.pairs_in_sets |= len(lists) > 1
            rows += [
                Row(line, tokens, holder=-line * 10**7 - holders[i] if is_deep else None)
                for i, tokens in enumerate(lists)
            ]
            self.holds_codes |= bool(re.match(r"[\[{(]\s*+[\[{(]", cell))
        self.holds_codes |= len(rows) != 1
        return rows or [Row(line, ["0"], is_empty=True)]


def _take_parameters(row: Row, values: dict[str, str]) -> None:
    row.group = values.get("set")
    n, row.length = (integers(Row(row.line, [values[key]]))[0] if key in values else None for key in ("n", "length"))
    row.n = row.length if n is None else n
    row.w = _count(values.get("w", values.get("k", "") if row.n else ""))  # a k alone may number the rows
    row.order, row.lambda_a = (_count(values.get(name, "")) for name in ("order", "a"))
    row.limits = tuple(
        _count(values.get(name, "")) or values.get(name) for name in ("ac", "c", "wavelengths", *SPACINGS)
    )


@lru_cache(maxsize=1_000)
def _count(cell: str) -> int | None:
    return int(match[1]) if (match := re.fullmatch(r"(\d{1,9})(?:[.,]0*+)?", cell)) else None


def _state_parameters(values: dict[str, str], line: int, draft: Draft) -> None:
    if wavelengths := _count(values.get("wavelengths", "")):
        draft.state("wavelengths", wavelengths, line)
    if values.get("one_per_chip", "").lower() in ("1", "1.0", "yes", "true"):
        draft.state("one_per_chip", 0, line)
    for which in "ac":
        if which in values:
            draft.state(f"lambda_{which}", integers(Row(line, [values[which]]))[0], line)
        if (both := _count(values.get("ac", ""))) is not None:  # a column λ may also hold wavelengths
            draft.state(f"lambda_{which}", both, line, Strength.NAMED)
    several = (
        {"weight": values["w"]}
        if "w" in values and len(numbers_in(values["w"]) or ()) > 1 and not _count(values["w"])
        else {}
    )
    for name, cell in (several | {name: values[name] for name in SPACINGS if name in values}).items():
        for value in integers(Row(line, numbers_in(cell) or [cell])):
            draft.state(name, value, line)
