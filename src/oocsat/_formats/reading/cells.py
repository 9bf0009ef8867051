"""The numbers in the cells of one row."""

import re

from oocsat._formats.reading.draft import Row, at_line, integers, is_number, no_number, quoted
from oocsat._formats.reading.text.notation import is_balanced, plain_typeface, untyped, without_hyphens

_DECIMAL_COMMA = re.compile(r"\d,0++(?:[eE][-+]\d++)|\d++,00?|\d++,0{4,}+|\d,\d++[eE][-+]\d++")
_THOUSANDS = re.compile(r"\d{1,3}(?:[, ']\d{3})+")
_WRAPPING = re.compile(
    r"(?:\w++\.)?(?:array|list|tuple|(?:frozen)?set|c)(?=\()|,\s*+dtype=[\w.'\"]++|\\[,;! ]|\\(?=[{}])"
    r"|[$`\"~]|(?<!\d)'|'(?!\d)"
)
_INNERMOST = re.compile(r"[\[{(]([^\[\]{}()]*+)[\]})]")
_BETWEEN_LISTS = re.compile(r"(?:[\s,;.|\[\]{}()]|and)*+")


def numbers_in(cell: str) -> list[str] | None:
    """Return the numbers of a cell that holds one number or one list, and None for any other."""
    if cell.isascii() and cell.isdecimal():
        return [cell]
    tokens = re.split(r"[\s,;]+", (cell[1:-1] if cell[:1] + cell[-1:] in ("[]", "{}", "()") else cell).strip("'\" ,;"))
    return tokens if all(map(is_number, tokens)) else None


def lists_in(cell: str, form_is_known: bool = False) -> list[list[str]] | None:
    """Return the lists of numbers in a cell, as programs and papers write them, or None if it holds anything else."""
    if ";" not in cell and "\n" not in cell and (numbers := numbers_in(cell)):
        return [numbers]
    text = without_hyphens(_WRAPPING.sub("", untyped(plain_typeface(cell))), form_is_known)
    bodies = _INNERMOST.findall(text)
    if bodies and not (is_balanced(text) and _BETWEEN_LISTS.fullmatch(_INNERMOST.sub("", text))):
        return None
    if len(bodies) == 1 and not bodies[0].strip() and len(text.replace(" ", "")) == 2:
        return []
    lists: list[list[str]] = []
    for body in bodies or [text]:
        pieces = [numbers_in(piece) for piece in re.split(";" if bodies else r"[;|\n]", body.strip(" ;\n"))]
        if not (found := [piece for piece in pieces if piece]) or len(found) < len(pieces):
            return None
        is_one_list = all(len(piece) == 1 and (len(piece[0]) < 7 or piece[0].strip("01")) for piece in found)
        lists += [[piece[0] for piece in found]] if is_one_list else found
    return lists


def holders_in(cell: str) -> list[int]:
    """Return, for each innermost list, the number of the list that holds it. Pairs (wavelength, chip) need that."""
    return [i for i, part in enumerate(re.split(r"(?<=[\]})])[\s,]*+[\]})]", cell)) for _ in _INNERMOST.findall(part)]


def rows_in(line: int, cells: list[str], alone: bool = False, rulers: bool = False) -> list[Row]:
    """Return the codeword that these cells spell; or several, if the only line is a matrix with ; between its rows."""
    while cells and not cells[-1]:
        cells = cells[:-1]
    if all(cell.isdecimal() and cell.isascii() for cell in cells) and cells:
        return [Row(line, cells)]
    if len(cells) > 1:
        cells = [cell.replace(",", ".") if _DECIMAL_COMMA.fullmatch(cell) else cell for cell in cells]
    lists = []
    for cell in cells or [""]:
        if not cell:
            raise at_line(line, "a cell is empty. Fill it in, or remove the row")
        if (tokens := numbers_in(cell)) is None:
            raise no_number(line, cell)
        if len(cells) > 1 and _THOUSANDS.fullmatch(cell):
            raise at_line(line, f"{quoted(cell)} may be one number or several. Write it without a separator")
        lists.append(tokens)
    if len(lists) > 1 and any(len(tokens) > 1 for tokens in lists):
        if alone and all(len(tokens) > 1 for tokens in lists):
            return [Row(line, tokens) for tokens in lists]
        if rulers and len(lists) > 2 and all(len(tokens) == 1 for tokens in lists[:-1]):
            return [Row(line, lists[-1], lead=tuple(integers(Row(line, [tokens[0] for tokens in lists[:-1]]))))]
        if not all(len(tokens) == 1 for tokens in lists[:-1]) or len(lists) > 2:
            raise at_line(line, "it mixes separators. Put one codeword on a line, with one kind of separator")
    return [Row(line, [token for tokens in lists for token in tokens])]
