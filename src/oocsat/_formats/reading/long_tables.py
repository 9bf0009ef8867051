"""Long tables, which have a row for each pulse. Labels say which rows are one codeword, in whatever order."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace

from oocsat._formats.reading.draft import Draft, Row, at_line, quoted
from oocsat._formats.reading.roles import OF_CODEWORDS, OF_PULSES, RUNS


def filled_down(rows: Sequence[Row], column: int) -> list[str]:
    """One column of labels. An empty cell has the value above it, as a merged cell does."""
    cells = [""]
    for row in rows:
        cells.append(row.name[column] if row.name[column:] and row.name[column] else cells[-1])
    return cells[1:]


def codewords_of(rows: Sequence[Row], draft: Draft) -> list[list[Row]]:
    """The rows of each codeword, in the order of their first ones. Without labels, a blank line ends a codeword."""
    columns = [filled_down(rows, i) for i in range(max(len(row.name) for row in rows))]
    headings = [*draft.label_headings, *[""] * len(columns)]
    naming = [i for i in range(len(columns)) if headings[i] in OF_CODEWORDS | RUNS]
    is_named = any(headings[i] in OF_CODEWORDS and len(set(columns[i])) > 1 for i in naming)
    breaks = sorted({*draft.titles, *(() if is_named else draft.breaks)})
    keys: list[Hashable] = [
        (bisect_right(breaks, row.line), row.group, row.n, *(columns[i][at] for i in naming))
        for at, row in enumerate(rows)
    ]
    others = [i for i in range(len(columns)) if i not in naming and headings[i] not in OF_PULSES]
    is_whole = not OF_CODEWORDS.isdisjoint(headings) and len(
        {(key, *row.tokens) for key, row in zip(keys, rows, strict=True)}
    ) == len(rows)
    dividing = [i for i in others if not is_whole and _divides(columns[i], keys)]
    finer: list[Hashable] = [(key, *(columns[i][at] for i in dividing)) for at, key in enumerate(keys)]
    names = " and ".join(quoted(headings[i] or f"label {i + 1}") for i in dividing)
    if len(dividing) > 1 and not _are_mostly_shared(finer):
        raise at_line(
            rows[0].line, f"each of the columns {names} may name the codewords. Call the right one 'codeword'"
        )
    if dividing and is_named:
        draft.warn(rows[0].line, f"the column {names} parts the pulses of one user, who then has several codewords")
    groups = defaultdict[Hashable, list[Row]](list)
    for at, row in enumerate(rows):
        groups[finer[at]].append(replace(row, name=tuple(column[at] for column in columns)))
    return list(groups.values())


def _divides(column: list[str], keys: list[Hashable]) -> bool:
    """Whether it cuts these groups into smaller ones. One that numbers the pulses cuts them to single rows."""
    finer: list[Hashable] = list(zip(keys, column, strict=True))
    return len(set(finer)) > len(set(keys)) and _are_mostly_shared(finer)


def _are_mostly_shared(keys: list[Hashable]) -> bool:
    return 2 * sum(rows == 1 for rows in Counter(keys).values()) < len(keys)


def common_name(rows: Sequence[Row]) -> tuple[str, ...]:
    """The labels that all these rows have, each in its column."""
    columns = zip(*(row.name for row in rows), strict=False)
    return tuple(cells[0] if len(set(cells)) == 1 else "" for cells in columns)
