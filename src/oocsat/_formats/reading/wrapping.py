"""Codewords that run over several lines."""

from dataclasses import replace
from itertools import pairwise

from oocsat._formats.reading.draft import Draft, Row, at_line
from oocsat._formats.reading.long_tables import codewords_of


def joined(rows: list[Row], draft: Draft) -> list[Row]:
    """Rows of one number each, as codewords."""
    if len(groups := codewords_of(rows, draft)) == len(rows):  # the file may be double-spaced
        groups = [rows]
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
