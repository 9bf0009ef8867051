"""Codewords that run over several lines."""

from dataclasses import replace
from itertools import pairwise

from oocsat._formats.reading.draft import Draft, Row, at_line, integers
from oocsat._formats.reading.long_tables import codewords_of


def joined(rows: list[Row], draft: Draft) -> list[Row]:
    """Rows of one number each, as codewords."""
    if len(groups := codewords_of(rows, draft)) == len(rows):  # the file may be double-spaced
        groups = [rows]
    return [replace(group[0], tokens=[row.tokens[0] for row in group], after_line_end=False) for group in groups]


def unwrapped(rows: list[Row], weights: set[int], draft: Draft) -> list[Row]:
    """Join bare lines where the stated weights say that they are wrapped. Refuse those that only may be.

    A line may be the rest of the one above if it goes on rising, or if it is short and starts unlike the full lines.
    """
    if not any(row.after_line_end for row in rows):
        return rows
    numbers = [integers(row) for row in rows]
    widest = max(map(len, numbers))
    starts = {row[0] for row in numbers if len(row) == widest}
    words = [[0]]
    for i, (above, row) in enumerate(pairwise(numbers), 1):
        rises = all(a < b for a, b in pairwise(above + row))
        is_a_rest = len(row) < len(above) == widest and len(starts) == 1 and starts.isdisjoint(row)
        if rows[i].after_line_end and (rises or is_a_rest):
            words[-1].append(i)
        else:
            words.append([i])
    sizes = {sum(len(numbers[i]) for i in word) for word in words}
    if len(words) == len(rows):
        return rows
    if sizes <= weights:
        draft.note("the lines of each codeword are joined")
        return [replace(rows[word[0]], tokens=[x for i in word for x in rows[i].tokens]) for word in words]
    if draft.hints.rulers or len(sizes) == 1 or len({numbers[word[0]][0] for word in words}) == 1:
        line = next(rows[word[1]].line for word in words if word[1:])
        raise at_line(line, "it may go on from the line above. If so, join them; if it stands alone, give --rows")
    return rows
