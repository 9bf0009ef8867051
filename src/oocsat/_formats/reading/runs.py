"""Which rows of a catalogue belong to one run of a program, and what each code is called."""

from bisect import bisect_left
from itertools import groupby

from oocsat._formats.reading.draft import Draft, Row, quoted
from oocsat._formats.reading.long_tables import filled_down
from oocsat._formats.reading.roles import OF_CODEWORDS, OF_PULSES, RUNS, run_headings

_LONGEST_LABEL = 80


def mark_runs(draft: Draft) -> None:
    """A column of labels names the runs if its heading says so. Failing that, the first does if it holds still."""
    rows = draft.rows
    width = max(len(row.name) for row in rows)
    headings = draft.label_headings or [""] * min(1, width)
    runs = run_headings(draft)
    if not draft.in_lists and all(len(row.tokens) == 1 and row.pulses is None for row in rows):
        headings = _without_the_codewords(headings)
    labels = [(heading, filled_down(rows, i)) for i, heading in enumerate(headings) if heading is not None]
    columns = [cells for heading, cells in labels if heading in runs]
    if not columns and rows[0].entry is None:
        first = next(
            (i for i, (heading, _) in enumerate(labels) if heading not in ("", "index", "unnamed0")), len(labels)
        )
        columns = [
            cells for heading, cells in labels[: first + 1] if heading not in OF_CODEWORDS and _holds_still(cells)
        ]
    for row, run in zip(rows, zip(*columns, strict=True), strict=False):
        row.run = run
    spelt: dict[tuple[str, ...], tuple[str, ...]] = {}
    for run, line in {row.run: row.line for row in reversed(rows) if row.entry is None and draft.hints.each}.items():
        if (
            other := spelt.setdefault(tuple(cell.casefold().removesuffix(".0").rstrip(".") for cell in run), run)
        ) != run:
            both = " and ".join(quoted(" ".join(cells)) for cells in (run, other))
            draft.warn(line, f"{both} are judged apart. If they are one run, spell them alike")


def _without_the_codewords(headings: list[str | None]) -> list[str | None]:
    """With one position to a row, a label names the codeword. Unless a heading says which, it is the last."""
    left = [None if heading in OF_CODEWORDS | OF_PULSES else heading for heading in headings]
    unknown = [i for i, heading in enumerate(left) if heading is not None and heading not in RUNS]
    if unknown and OF_CODEWORDS.isdisjoint(headings):
        left[unknown[-1]] = None
    return left


def _holds_still(cells: list[str]) -> bool:
    """Whether each value has its own stretch of rows, and most have more than one row."""
    stretches = [len(list(same)) for _, same in groupby(cells)]
    return len(stretches) == len(set(cells)) > 1 and 2 * sum(rows > 1 for rows in stretches) > len(stretches)


def labels_of(codes: list[list[Row]], draft: Draft) -> list[str | None]:
    """The cells that name a code's run or all its rows; or else the title or comment right above it."""
    titles = draft.comments | draft.titles if len(codes) > 1 else {}
    lines, row_lines, labels = sorted(titles), sorted(row.line for row in draft.rows), list[str | None]()
    for rows in codes:
        first = rows[0]
        cells = first.run or (first.name if all(row.name == first.name for row in rows) else ())
        label = " ".join(cell.rstrip(":= ") for cell in cells)
        above, earlier = bisect_left(lines, first.line), bisect_left(row_lines, first.line)
        if not label.strip() and above and (not earlier or lines[above - 1] > row_lines[earlier - 1]):
            label = titles[lines[above - 1]].strip("-=*#:,() \t")
        labels.append(quoted(label, _LONGEST_LABEL)[1:-1] or None)
    return labels
