"""Take the comments and the statements out of a line."""

import re

from oocsat._formats.reading.draft import Draft, quoted
from oocsat._formats.reading.tables import SPREADSHEET_ERROR
from oocsat._formats.reading.text import notation

COMMENT = re.compile(rf"(?:^|(?<=[\s\])}};]))(?:(?!{SPREADSHEET_ERROR})#|%|//).*|/\*(?:[^*]++|\*(?!/))*+(?:\*/)?")
_LONGEST_COMMENT = 1_000_000


def without_remarks(line: str, number: int, draft: Draft) -> str:
    """Return what is left of the line, with its numbers written plainly."""
    if re.match(r'\s*"?sep=.', line):  # a spreadsheet's hint at its separator
        return ""
    line = notation.plain_typeface(re.sub(r'^\s*"(?=[#%])', "", line))
    code = COMMENT.sub(" ", line)
    for comment in COMMENT.findall(line[:_LONGEST_COMMENT]):
        _read_comment(comment, code, number, draft)
    if not re.search(r"[^\W\deE]", code):
        return code
    return notation.plain_numbers(draft.take_statements(code, number, line), number, draft)


def _read_comment(comment: str, code: str, number: int, draft: Draft) -> None:
    """A comment may state parameters. Its mark may also be a slip within a row, or the start of a label such as #3."""
    read = comment if "forbid_differences=" in comment[:2_000] else comment[:2_000]
    draft.ledger.claim(number, comment, but=read)
    body = draft.take_statements(read, number).strip("#%/* \t")
    if body and not code.strip():
        draft.comments[number] = body
    if re.fullmatch(r"[\s,;]*+\d[\d\s,;]*+", body) and re.search(r"\d[\s,;]*+$", code):
        draft.warn(number, f"{quoted(comment, 80)} is a comment, though it looks like the rest of the row")
    draft.remark(number, body, is_comment=not re.match(r"#\d++[\s,;:|]", comment))
