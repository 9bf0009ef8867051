"""Codewords that run over several lines."""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

from oocsat._formats.reading.draft import Draft, Row, at_line


def joined(rows: list[Row], draft: Draft) -> list[Row]:
    """Rows of one number each, as codewords. A label that repeats names a codeword; otherwise a blank line ends one."""
    breaks, blocks = sorted(draft.breaks), defaultdict[object, list[Row]](list)
    are_named = len({row.name for row in rows}) < len(rows) and any(row.name for row in rows)
    for row in rows:
        blocks[row.name if are_named else bisect_right(breaks, row.line)].append(row)
    groups = list(blocks.values()) if len(blocks) < len(rows) else [rows]  # the file may be double-spaced
    return [replace(group[0], tokens=[row.tokens[0] for row in group], after_line_end=False) for group in groups]


def doubt_wrapped_rows(rows: list[Row], numbers: list[list[int]], draft: Draft, rulers: bool) -> None:
    """A row may be the rest of the one above if it goes on rising, while the other rows all start alike.

    Such rulers are refused: their halves would pass, and hardly anyone writes a ruler that does not start at 0.
    """
    rises = [all(a < b for a, b in pairwise(row)) for row in numbers]
    go_on = {
        i
        for i in range(1, len(rows))
        if rows[i].after_line_end and rises[i - 1] and rises[i] and numbers[i][0] > numbers[i - 1][-1]
    }
    if not go_on or not (rulers or all(row[0] == numbers[0][0] for i, row in enumerate(numbers) if i not in go_on)):
        return
    doubt = "it may go on from the line above. If so, join them; if it stands alone, give --rows"
    if rulers:
        raise at_line(rows[min(go_on)].line, doubt)
    if len(set(map(len, numbers))) == 1:  # otherwise their weights draw a warning
        draft.warn(rows[min(go_on)].line, doubt)
