"""Split a text file into comments, titles and data, and hand the data to the parser for its layout."""

import re

from oocsat._domain.arguments import SEQUENCES
from oocsat._formats.reading import columns
from oocsat._formats.reading.cells import SPREADSHEET_ERROR, delimiter_of, numbered_lines, split
from oocsat._formats.reading.draft import Draft, quoted, resembles_data
from oocsat._formats.reading.hints import Hints
from oocsat._formats.reading.roles import names_the_length
from oocsat._formats.reading.sequences import with_blanks_as_numbers
from oocsat._formats.reading.statements import unknown_notation
from oocsat._formats.reading.text import brackets, notation, printed
from oocsat._formats.reading.text.labels import is_aside
from oocsat._formats.reading.text.notation import Lines

_COMMENT = re.compile(rf"(?:^|(?<=[\s\])}};]))(?:(?!{SPREADSHEET_ERROR})#|%|//).*|/\*(?:[^*]++|\*(?!/))*+(?:\*/)?")
_LONG_COMMENT = re.compile(r"/\*(?:[^*]++|\*(?!/))*+(?:\*/)?")
_PLAIN = re.compile(r"[\d\s,;.\[\](){}+-]*+", re.ASCII).fullmatch
_OPENS_DATA = re.compile(
    r"[\[({]\s*+[\"']?[-+]?\d[\d.eE+\"'-]*+(?:[\s,;]++[\"']?[-+]?\d|\s*+,|[\s,]*+$)"
    r"|^[\s$\\]*+[\[{][\s\[{]*+(?:$|[\"']?\d(?!\d*+\]\s++\d))|=\s*+[\[{]|[\[{][^\[\]{}]{0,80}\d\s*+,\s*+\S{0,9}\d"
)
_LATEX = re.compile(
    r"\\(?:begin|end)\{\w++\*?\}(?:\{[lcr| ]++\})?|\\\\|\\(?:hline|toprule|midrule|bottomrule)|\$|\\(?=[{}])"
)
_LONGEST_COMMENT = 1_000_000
_NAMES = {None: "spaces", "\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", "&": "ampersands"}


def parse_text(text: str, hints: Hints) -> Draft:
    draft, lines = Draft(hints=hints), []
    text = printed.without_facts(text, draft.passed_over)
    if "/*" in text:
        text = _LONG_COMMENT.sub(lambda match: match[0].replace("\n", "*/\n/*"), text)
    for number, line in numbered_lines(notation.with_zeros_for_dots(text)):
        if draft.form in SEQUENCES:
            line = with_blanks_as_numbers(line)
        if not _PLAIN(line):
            written, line = line, ""
            with draft.entry():
                line = _without_remarks(written, number, draft)
        line = notation.without_hyphens(line, hints.form is not None or "dopr" in draft.forms)
        if line.strip():
            lines.append((number, line))
        else:
            draft.breaks.add(number)
    lines = notation.unwrapped(lines, draft)
    delimiter = _table_of_lists(lines)
    if delimiter is None and _is_bracketed(lines):
        brackets.parse(lines, draft)
        return draft
    if "\\" in text or "$" in text:
        lines = [(number, _LATEX.sub(" ", line)) for number, line in lines]
    if draft.bit_literals or "=" in text:  # the end of a statement
        lines = [(number, line.rstrip(";, ") if draft.bit_literals or "=" in line else line) for number, line in lines]
    delimiter = delimiter or delimiter_of([line for _, line in lines if re.search(r"\d", line)])
    rows = [(number, split(line, delimiter or _stray_delimiter(line))) for number, line in lines]
    columns.parse(rows, draft, spaced=delimiter is None)
    draft.layout = f"rows with {_NAMES[delimiter]}" if any(len(row.tokens) > 1 for row in draft.rows) else "rows"
    return draft


def _without_remarks(line: str, number: int, draft: Draft) -> str:
    if re.match(r'\s*"?sep=.', line):  # a spreadsheet's hint at its separator
        return ""
    line = notation.plain_typeface(re.sub(r'^\s*"(?=[#%])', "", line))
    code = _COMMENT.sub(" ", line)
    for comment in _COMMENT.findall(line[:_LONGEST_COMMENT]):
        _read_comment(comment[:_LONGEST_COMMENT], code, number, draft)
    if not re.search(r"[^\W\deE]", code):
        return code
    return notation.plain_numbers(draft.take_statements(code, number, line), number, draft)


def _read_comment(comment: str, code: str, number: int, draft: Draft) -> None:
    """A comment may state parameters. One that holds numbers of the code is quoted, in case its mark is a slip."""
    comment = comment if "forbid_differences=" in comment[:2_000] else comment[:2_000]
    body = draft.take_statements(comment, number).strip("#%/* \t")
    if body and not code.strip():
        draft.remarks[number] = body
    if symbols := unknown_notation(body):
        draft.doubt_notation(number, symbols)
        return
    cuts_a_row = re.fullmatch(r"[\s,;]*+\d++[\s,;]*+", body) and re.search(r"\d[\s,;]*+$", code)
    holds_a_list = re.match(r"(?:and|\W)*?[\[{(]\W*+\d++[\s,]++\d", body)
    if cuts_a_row or holds_a_list or (resembles_data(body) and not is_aside(body.partition(" ")[0])):
        draft.warn(number, f"{quoted(comment, 80)} is a comment, though it looks like part of the code")


def _stray_delimiter(line: str) -> str | None:
    return "," if "," in line else None


def _table_of_lists(lines: Lines) -> str | None:
    """The separator of a table whose cells hold lists, under a heading that names the length."""
    first = next((i for i, (_, line) in enumerate(lines[:50]) if _OPENS_DATA.search(line)), 0)
    for _, line in lines[:first]:
        for mark in "|&\t;":
            if mark in lines[first][1] and names_the_length(_LATEX.sub(" ", line).split(mark)):
                return mark
    return None


def _is_bracketed(lines: Lines) -> bool:
    """Whether the codewords stand in brackets. A title such as "Table 2 (19, 3)" above plain rows does not count."""
    if any(re.search(r'(?:^|[,;\t])"[\[({][-\d, ]++[\])}]"', line) for _, line in lines[-1:]):
        return False  # a table whose cells hold lists
    opening = [line for _, line in lines if _OPENS_DATA.search(line)]
    titles = all(re.search(r"[^\W\d]", line) and not re.search(r"[\[{]", line) for line in opening)
    return bool(opening) and not (titles and re.search(r"\d", lines[-1][1]) and "(" not in lines[-1][1])
