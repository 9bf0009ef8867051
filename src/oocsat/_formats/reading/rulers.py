"""What stands beside a ruler: its order, which counts its marks, and its length, which closes no cycle."""

import re
from collections import Counter
from collections.abc import Sequence

from oocsat._formats.reading.draft import Draft, Row, at_line

_MOST_LEADING = 3  # a running number, the order and the length


def take_as_rulers(draft: Draft) -> None:
    """Turn what is stated of each ruler into claims on its marks."""
    rows = [row for row in draft.rows if row.fault is None and _marks(row.tokens)]
    if any(row.lead for row in rows):
        _read_leads([row for row in rows if row.lead], draft)
    elif rows and not _split_off_leads(rows, draft):
        _read_keys(rows, draft)
    for row in draft.rows:
        row.n, row.w = None if row.n == row.length else row.n, row.w if row.order is None else row.order
    of_rulers = {(said.line, said.value) for said in draft.statements if said.about == "ruler_length"}
    draft.statements = [s for s in draft.statements if s.about != "length" or (s.line, s.value) not in of_rulers]


def apart(rows: list[Row], draft: Draft, is_whole_file: bool) -> list[list[Row]]:
    """The rulers of one part of a catalogue: each alone, unless the file presents them as a set."""
    if (
        draft.hints.columns
        or draft.hints.header
        or all(len(row.tokens) == 1 for row in rows)
        or rows[0].run
        or rows[0].entry
    ):
        return [rows]
    marks = [_marks(row.tokens) for row in rows]
    described = rows[0].group is None and all(row.length or row.order is not None or row.fault for row in rows)
    said = Counter(statement.about for statement in draft.statements)
    is_counted = is_whole_file and bool(said["size"] or said["total span"] or said["scope"] == 1)
    one_length = len({max(each) - min(each) for each in marks if each}) == 1  # they could never be a set
    if not (described or (is_whole_file and not is_counted) or (one_length and (rows[0].order or rows[0].length))):
        return [rows]
    rulers = [[rows[0]]]
    for row, ours, before in zip(rows[1:], marks[1:], marks, strict=False):
        if row.after_line_end and ours and before and ours[0] > before[-1] and draft.hints.columns is None:
            rulers[-1].append(row)  # it may be the rest of the row above
        else:
            rulers.append([row])
    return rulers


def _marks(tokens: Sequence[str]) -> list[int]:
    """Empty unless all are plain numbers."""
    return list(map(int, tokens)) if all(token.isdecimal() and len(token) < 10 for token in tokens) else []


def _role(values: list[int], rulers: list[list[int]]) -> str | None:
    """What a column of numbers says of the rulers. It is true of most, and a false claim where it is not."""
    orders = sum(value == len(marks) for value, marks in zip(values, rulers, strict=True))
    lengths = sum(value == max(marks) - min(marks) for value, marks in zip(values, rulers, strict=True))
    if 2 * max(orders, lengths) >= len(values):
        return "order" if orders >= lengths else "length"
    counts_up = values == sorted(set(values)) and values[-1] < 1.5 * len(values)  # faulty rows leave holes
    return "number" if counts_up else None


def _claim(role: str | None, values: Sequence[int], rows: list[Row], draft: Draft) -> None:
    if role in ("order", "length"):
        draft.note(f"a number before each ruler is its {role}")
        for row, value in zip(rows, values, strict=True):
            setattr(row, role, value)


def _read_leads(rows: list[Row], draft: Draft) -> None:
    """Numbers that the file itself sets apart from the marks. One that no mark reaches may be the length of a code."""
    rulers = [_marks(row.tokens) for row in rows]
    for row in rows:
        if len(row.lead) != len(rows[0].lead):
            raise at_line(row.line, "it has other numbers before its marks than the first ruler has. Correct it")
    columns = [list(values) for values in zip(*(row.lead for row in rows), strict=True)]
    roles = [_role(values, rulers) for values in columns]
    for values, role in zip(columns, roles, strict=True):
        is_cyclic = all(value > 2 * max(marks) for value, marks in zip(values, rulers, strict=True))
        if role is None and not is_cyclic and set(values) != {1}:
            if len(rest := {"order", "length"} - set(roles)) != 1:
                raise at_line(rows[0].line, f"{values[0]} is neither the order of its ruler nor its length. Correct it")
            role = rest.pop()
        _claim(role, values, rows, draft)


def _split_off_leads(rows: list[Row], draft: Draft) -> bool:
    """In rows such as "4 6 0 1 4 6" under no heading, all before the mark 0 describes the ruler."""
    if not draft.bare_column or draft.hints.labels is not None or "dopr" in (draft.hints.form, *draft.forms):
        return False
    numbers = [_marks(row.tokens) for row in rows]
    for count in range(_MOST_LEADING, 0, -1):
        rulers, columns = [row[count:] for row in numbers], list(zip(*(row[:count] for row in numbers), strict=False))
        if not all(marks[:1] == [0] and marks == sorted(marks) for marks in rulers) or max(map(max, rulers)) < 2:
            continue
        roles = [_role(list(values), rulers) for values in columns]
        could_be_marks = len(rows) == 1 and len(set(numbers[0])) == len(numbers[0])
        if all(roles) and len(set(roles)) == count and not could_be_marks:
            for role, values in zip(roles, columns, strict=True):
                _claim(role, values, rows, draft)
            for row in rows:
                row.tokens, row.after_line_end = row.tokens[count:], False
            draft.note(f"the marks start in column {count + 1}")
            return True
    return False


def _read_keys(rows: list[Row], draft: Draft) -> None:
    """As in {4: [0, 1, 4, 6], ...}, or "4: 0 1 4 6". A key may just as well be a name."""
    named = (re.fullmatch(r"(\d{1,9})[:.)]", row.name[0]) if row.name else None for row in rows)
    keys = [int(name[1]) if name and row.key is None else row.key for row, name in zip(rows, named, strict=True)]
    known = [key for key in keys if key is not None]
    if len(known) < len(rows) or any(row.order or row.length for row in rows):
        return
    if any(said.about == "by_order" for said in draft.statements):
        _claim("order", known, rows, draft)
    elif all(known) and "dopr" not in (draft.hints.form, *draft.forms):
        is_running = known == list(range(1, len(known) + 1)) and len({len(row.tokens) for row in rows}) == 1
        _claim(None if is_running else _role(known, [_marks(row.tokens) for row in rows]), known, rows, draft)
