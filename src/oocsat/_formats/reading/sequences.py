"""Rows of delays or of hops in a file."""

import re
from itertools import pairwise

from oocsat._domain.code import Code
from oocsat._domain.errors import InputError
from oocsat._domain.sequences import NO_PULSE, read_sequences
from oocsat._formats.reading.draft import Draft, at_line, integers, transposed
from oocsat._formats.reading.parts import Part
from oocsat._formats.reading.wavelengths import wavelengths_of

ADVICE = "If each row lists the delays or the hops of a codeword with wavelengths, give --as delays or --as hops"

_NO_PULSE = re.compile(r"(?<![^\s,;|&\[({])(?:[-–—.x×*_∞]|nan|n/?a|none|null|inf)(?![^\s,;|&\])}])", re.IGNORECASE)


def with_blanks_as_numbers(line: str) -> str:
    """People mark a cell that has no pulse in many ways. A line with other words is left alone, but for a label."""
    numbered = _NO_PULSE.sub(str(NO_PULSE), line)
    return numbered if re.search(r"\d", line) and len(re.findall(r"[^\W\d]++", numbered)) < 2 else line


def resemble_sequences(rows: list[list[int]]) -> bool:
    """Positions mostly ascend, and never repeat."""
    unsorted = [row for row in rows if any(a >= b for a, b in pairwise(row))]
    return len(set(map(len, rows))) == 1 and (2 * len(unsorted) >= len(rows) or not all(map(any, unsorted)))


def interpret_sequences(part: Part, draft: Draft) -> tuple[Code, str]:
    """The code, and a few words on how it was read."""
    hints, form, wavelengths = draft.hints, draft.form or "", wavelengths_of(part, draft) or draft.hints.wavelengths
    rows = part.rows[1:] if hints.header else part.rows
    numbers = [integers(row) for row in rows]
    if not numbers:
        raise InputError("it holds no codewords below its header")
    may_be_numbered = hints.labels is None and draft.bare_column and not draft.in_rows and not hints.columns
    if hints.labels or (may_be_numbered and _is_numbered(numbers, wavelengths if form == "delays" else part.n)):
        draft.note("the first number of each row is a label")
        numbers = [row[1:] for row in numbers]
    if hints.columns:
        numbers = transposed(rows, numbers)

    def fault_in(index: int, cause: str) -> InputError:
        return InputError(f"column {index + 1}: {cause}") if hints.columns else at_line(rows[index].line, cause)

    found = read_sequences(numbers, form, part.n, wavelengths, fault_in)
    if found.count_from_one:
        draft.note(f"{'chips' if form == 'delays' else 'wavelengths'} count from 1")
    how = f"{form}, one codeword per {'column' if hints.columns else 'row'}"
    return Code(found.n, found.codewords, found.wavelengths), how


def _is_numbered(rows: list[list[int]], cells: int | None) -> bool:
    """Whether the first column counts the rows. `cells` is how many a codeword has, if that is known."""
    firsts = [row[0] for row in rows]
    if firsts[0] not in (0, 1) or firsts != list(range(firsts[0], firsts[0] + len(rows))):
        return False
    if cells is not None or len(rows) == 1:
        return cells == len(rows[0]) - 1
    raise InputError("the first column may number the rows, or hold pulses. Say which with --labels or --no-labels")
