"""Split a text file into comments, titles and data, and hand the data to the parser for its layout."""

import csv
import re
from collections import Counter

from oocsat._domain.arguments import SEQUENCES
from oocsat._domain.errors import InputError
from oocsat._formats.reading import columns
from oocsat._formats.reading.draft import Draft
from oocsat._formats.reading.hints import Hints
from oocsat._formats.reading.ledger import Ledger
from oocsat._formats.reading.roles import is_heading
from oocsat._formats.reading.sequences import with_blanks_as_numbers
from oocsat._formats.reading.tables import MARKS, table_in
from oocsat._formats.reading.text import brackets, notation, printed, rows
from oocsat._formats.reading.text.comments import without_remarks
from oocsat._formats.reading.text.labels import is_aside
from oocsat._formats.reading.text.notation import Lines

_LONG_COMMENT = re.compile(r"/\*(?:[^*]++|\*(?!/))*+(?:\*/)?")
_PLAIN = re.compile(r"[\d\s,;.\[\](){}+-]*+", re.ASCII).fullmatch
_OPENS_DATA = re.compile(
    r"[\[({]\s*+[\"']?[-+]?\d[\d.eE+\"'-]*+(?:[\s,;]++[\"']?[-+]?\d|\s*+,|[\s,]*+$)"
    r"|^[\s$\\]*+[\[{][\s\[{]*+(?:$|[\"']?\d(?!\d*+\]\s++\d))|=\s*+[\[{]|[\[{][^\[\]{}]{0,80}\d\s*+,\s*+\S{0,9}\d"
)
_LABELLED = re.compile(r"\s*+([^\W\d][^:=\[{(]{0,80}+)[:=]([-+±\d\s,;.\[\](){}]*+)")
_DELIMITERS = "\t;|&,"


def parse_text(text: str, hints: Hints, delimiter: str | None = None) -> Draft:
    """`delimiter` is given if the lines are those of a sheet, and have no heading."""
    passed_over: list[str] = []
    text = notation.in_usual_lines(printed.without_facts(text, passed_over))
    draft = Draft(hints=hints, ledger=Ledger(text), passed_over=passed_over)
    if "/*" in text:
        text = _LONG_COMMENT.sub(lambda match: match[0].replace("\n", "*/\n/*"), text)
    if delimiter is None and (table := table_in(text, is_heading)):
        columns.parse(table, draft)
        return draft
    lines = _without_asides(notation.unwrapped(_lines_of_data(text, draft), draft), draft)
    if _is_bracketed(lines):
        brackets.parse(lines, draft)
        return draft
    if "\\" in text or "$" in text:
        lines = [(number, notation.LATEX.sub(" ", line)) for number, line in lines]
    if draft.bit_literals or "=" in text:  # the end of a statement
        lines = [(number, line.rstrip(";, ") if draft.bit_literals or "=" in line else line) for number, line in lines]
    in_cells, delimiter = delimiter is not None, delimiter or _delimiter_of(lines)
    is_typed = delimiter is None or (delimiter == "," and re.search(r"(?m)\d,(?: |$)", text) is not None)
    cells = [(number, _split(line, delimiter or ("," if "," in line else None))) for number, line in lines]
    draft.in_cells = in_cells or not (is_typed or hints.rulers)
    rows.parse(cells, draft, delimiter is None)
    draft.layout = f"rows with {MARKS[delimiter or ' ']}" if any(len(row.tokens) > 1 for row in draft.rows) else "rows"
    return draft


def _lines_of_data(text: str, draft: Draft) -> Lines:
    """Return the lines that hold more than comments and statements."""
    lines = []
    for number, line in enumerate(notation.with_zeros_for_dots(text).split("\n"), 1):
        if draft.form in SEQUENCES:
            line = with_blanks_as_numbers(line)
        if not _PLAIN(line):
            written, line = line, ""
            with draft.entry():
                line = without_remarks(written, number, draft)
        line = notation.without_hyphens(line, draft.hints.form is not None or "dopr" in draft.forms)
        if line.strip():
            lines.append((number, line))
        else:
            draft.breaks.add(number)
    return lines


def _without_asides(lines: Lines, draft: Draft) -> Lines:
    """Take out the numbers that stand after or below a label such as "distances:", unless there are no others."""
    kept, asides, label = Lines(), Lines(), ""
    for number, line in lines:
        match = _LABELLED.fullmatch(line)
        if match and is_aside(match[1]) and notation.is_balanced(line):
            label = "" if match[2].strip() else line
            asides.append((number, line))
        elif label and _PLAIN(line) and notation.is_balanced(line) and number == asides[-1][0] + 1:
            asides.append((number, f"{label} {line}"))
        else:
            label = ""
            kept.append((number, line))
    if not asides or not any(re.search(r"\d[\s,;]++\d|[01]{5}", line) for _, line in kept):
        return lines
    for number, line in asides:
        draft.remark(number, line)
    draft.forms -= {"dopr"} if any(re.search("(?i)gaps|dopr", line) for _, line in asides) else set()
    return kept


def _delimiter_of(lines: Lines) -> str | None:
    """Return the separator that most lines of numbers have outside quotes, or None if spaces part the cells."""
    sample = [line for _, line in lines if re.search(r"\d", line)][-200:]
    bare = ["x".join(line.split('"')[::2]).strip(" ") for line in sample]
    votes = Counter(mark for line in bare for mark in _DELIMITERS if mark in line.strip(mark).strip())
    for mark in votes.keys() & set(",;\t"):  # a row whose labels are left empty has only one cell filled
        votes[mark] += sum(line.startswith(mark) and mark not in line.strip(mark) for line in bare)
    best = max(_DELIMITERS, key=lambda mark: min(votes[mark], 0.6 * len(bare)))
    return best if 2 * votes[best] >= len(bare) > 0 else None


def _split(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None:
        return line.replace('"', " ").split()
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error as error:
        raise InputError(f"a quoted cell cannot be read: {error}") from error


def _is_bracketed(lines: Lines) -> bool:
    """Whether the codewords stand in brackets. A title such as "Table 2 (19, 3)" above plain rows does not count."""
    if any(re.search(r'(?:^|[,;\t])"[\[({][-\d, ]++[\])}]"', line) for _, line in lines[-1:]):
        return False  # a table whose cells hold lists
    opening = [line for _, line in lines if _OPENS_DATA.search(line)]
    titles = all(re.search(r"[^\W\d]", line) and not re.search(r"[\[{]", line) for line in opening)
    return bool(opening) and not (titles and re.search(r"\d", lines[-1][1]) and "(" not in lines[-1][1])
