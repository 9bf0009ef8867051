"""Codes with wavelengths: rows that are pairs (wavelength, chip), or the rows of a 0/1 matrix for each codeword."""

import re
from bisect import bisect_right
from dataclasses import replace
from itertools import groupby, pairwise

from oocsat._domain.arguments import SEQUENCES
from oocsat._domain.code import Code
from oocsat._domain.errors import InputError, NoLengthError
from oocsat._formats.reading.draft import Draft, Row, at_line, integers, quoted
from oocsat._formats.reading.long_tables import codewords_of, common_name, filled_down
from oocsat._formats.reading.parts import Part
from oocsat._formats.reading.roles import OF_CODEWORDS

Pulses = list[list[tuple[int, int]]]

_NO_SUCH_FORM = (
    "it has neither pairs (wavelength, chip) nor a 0/1 matrix for each codeword. If each row lists the delays or "
    "the hops of a codeword, give --as delays or --as hops. Otherwise leave out --wavelengths"
)
_NAMES_A_CODEWORD = re.compile(
    r"code[ -]?word|\b(?:word|user|signature|sequence|matrix|block|node)s?(?![a-z])"
    r"|\(:\s*+,\s*+:|^\W*+[a-z]?[\W_]*+\d++\W*+$",
    re.IGNORECASE,
)


def gather_codewords(draft: Draft) -> None:
    """If the rows are such parts, make one row of each codeword."""
    rows = [row for row in draft.rows if row.fault is None]
    if not rows or rows[0].pulses is not None or (words := _codewords(rows, draft)) is None:
        return
    starts = {row.holder for row in draft.rows} | _titles_of_codewords(words, draft)
    draft.statements = [said for said in draft.statements if said.about != "title" or said.line not in starts]
    if len({row.line for row in draft.rows}) > len({word.line for word in words}):  # blank lines parted the codewords
        draft.breaks &= draft.comments.keys()
    draft.breaks -= {line for line, text in draft.comments.items() if _NAMES_A_CODEWORD.search(text)}
    draft.rows = words


def _titles_of_codewords(words: list[Row], draft: Draft) -> set[int]:
    """The lines of the titles that name a codeword. In a catalogue, every other title starts a code."""
    firsts = sorted(word.line for word in words)
    headed = {line: bisect_right(firsts, line) for line in draft.titles}  # the codeword below each
    if len(set(headed.values())) < len(words):
        return set()
    others = [line for line, text in draft.titles.items() if not _NAMES_A_CODEWORD.search(text)]
    if draft.hints.each:
        return draft.titles.keys() - others
    draft.needs_each = None
    for line in [line for line in others if headed[line] > 0][:1]:
        draft.warn(line, f"{quoted(draft.titles[line])} is taken to name a codeword. If it starts a code, give --each")
    return set(draft.titles)


def _codewords(rows: list[Row], draft: Draft) -> list[Row] | None:
    is_asked_for = (draft.hints.wavelengths or 1) > 1 or draft.wavelength_first is not None
    if draft.form in SEQUENCES or ((draft.hints.form or draft.hints.wavelengths == 1) and not is_asked_for):
        return None
    stated = {said.value for said in draft.statements if said.about == "wavelengths"} - {1}
    are_pairs = 2 * sum(len(row.tokens) == 2 for row in rows) > len(rows) and not _said_bits(draft)
    if are_pairs and (is_asked_for or (stated and (draft.pairs_in_sets or rows[0].holder is not None))):
        return [_of_pairs(some) for some in _in_lists(draft.rows) or codewords_of(draft.rows, draft)]
    if are_pairs and draft.pairs_in_sets:
        _refuse_unless_of_weight_two(rows, draft)
    matrices = None if draft.hints.form == "positions" else _matrices(draft, min(stated, default=None), is_asked_for)
    if matrices is None and (draft.hints.wavelengths or 1) > 1:
        raise InputError(_NO_SUCH_FORM)
    return matrices


def _refuse_unless_of_weight_two(rows: list[Row], draft: Draft) -> None:
    """Codewords of weight 2 are said to be such, or they all start at 0."""
    is_said = draft.in_rows or any(said.about == "weight" and said.value == 2 for said in draft.statements)
    start_at_zero = all(row.tokens[0] == "0" != row.tokens[-1] for row in rows)
    if len(rows) > 1 and all(len(row.tokens) == 2 for row in rows) and not (is_said or start_at_zero):
        raise at_line(
            rows[0].line,
            "these look like the (wavelength, time) pairs of a two-dimensional code. If so, give --wavelengths. "
            "If they are codewords of weight 2, give --as positions",
        )


def _said_bits(draft: Draft) -> bool:
    return "bits" in (draft.hints.form, *draft.forms)


def _in_lists(rows: list[Row]) -> list[list[Row]] | None:
    """The rows of each codeword, if a list or a line holds them together."""
    if all(row.holder is None for row in rows) and len({row.line for row in rows}) == len(rows):
        return None
    return [list(some) for _, some in groupby(rows, lambda row: row.line if row.holder is None else row.holder)]


def _blocks(draft: Draft) -> list[list[Row]]:
    """The rows of each matrix: those under one label, or between blank lines.

    A label names the matrix if its heading says so, or if it stays the same from some row to the next.
    """
    rows = draft.rows
    columns = [filled_down(rows, i) for i in range(max(len(row.name) for row in rows))]
    headed = list(zip([*draft.label_headings, *[""] * len(columns)], columns, strict=False))
    named = [cells for heading, cells in headed if heading in OF_CODEWORDS and len(set(cells)) > 1]
    steady = [cells for heading, cells in headed if heading is not None and any(a == b for a, b in pairwise(cells))]
    breaks = sorted({*draft.titles, *(() if named else draft.breaks)})

    def matrix(at: int) -> object:
        return [cells[at] for cells in named + steady], bisect_right(breaks, rows[at].line)

    return [[rows[at] for at in some] for _, some in groupby(range(len(rows)), matrix)]


def _as_one(rows: list[Row], pulses: list[tuple[int, int]], shape: tuple[int, int] | None = None) -> Row:
    first, fault = rows[0], next((row.fault for row in rows if row.fault), None)
    group = first.group if first.holder is None else None  # a list round one codeword is no set of a family
    return replace(
        first, tokens=["0"], group=group, key=None, name=common_name(rows), pulses=pulses, shape=shape, fault=fault
    )


def _of_pairs(rows: list[Row]) -> Row:
    pulses = []
    for row in (row for row in rows if row.fault is None):
        try:
            if len(row.tokens) != 2:
                raise at_line(row.line, f"a pulse has {len(row.tokens)} numbers, and not two. Correct it")
            first, second = integers(row)
            pulses.append((first, second))
        except InputError as error:
            row.fault = error  # type: ignore[assignment]
    return _as_one(rows, pulses)


def _matrices(draft: Draft, stated: int | None, is_asked_for: bool) -> list[Row] | None:
    """`stated` is the number of wavelengths that the file names."""
    if any(token.strip("01.e+") for row in draft.rows for token in row.tokens):
        return None
    has_one_chip = any(said.about == "length" and said.value == 1 for said in draft.statements)
    if has_one_chip and all(len(_bits_of(row)) == stated for row in draft.rows):  # each column was read as one list
        return [
            _as_one([row], [(k, 0) for k, bit in enumerate(_bits_of(row)) if bit], (stated or 1, 1))
            for row in draft.rows
        ]
    blocks, given = _in_lists(draft.rows) or _blocks(draft), draft.hints.wavelengths or 1
    if len(blocks) == 1 and given > 1 and len(draft.rows) % given == 0:
        blocks = [draft.rows[at : at + given] for at in range(0, len(draft.rows), given)]
    if min(map(len, blocks)) < 2 or (len(blocks) == 1 and not (is_asked_for or stated)):
        return None
    bits = [[_bits_of(row) for row in block] for block in blocks]
    is_said = is_asked_for or (stated in (len(bits[0]), len(bits[0][0])) and not draft.in_rows)
    if not (is_said or _are_no_codes(bits, blocks, draft)):
        return None
    return [_of_matrix(block, matrix) for block, matrix in zip(blocks, bits, strict=True)]


def _are_no_codes(bits: list[list[list[int]]], blocks: list[list[Row]], draft: Draft) -> bool:
    """Whether each block is a likely codeword, and its rows are not."""
    of_rows, of_blocks = {sum(row) for block in bits for row in block}, {sum(map(sum, block)) for block in bits}
    weights = {said.value for said in draft.statements if said.about == "weight"}
    is_said = draft.in_rows or of_rows <= weights or any(said.about == "mixed" for said in draft.statements)
    if is_said or len(blocks) == 1 or len(set(map(len, blocks))) > 1 or (len(of_blocks) > 1 and 0 not in of_rows):
        return False
    if min(of_rows) < 2:
        return True
    line, are_uneven = blocks[1][0].line, len(of_rows) > 1
    if are_uneven and not draft.hints.each:
        draft.warn(line, 'each block is taken to be one codeword with wavelengths. If not, write "mixed weights" above')
        return True
    if are_uneven or not draft.hints.each:
        doubt = "each block may be one codeword with wavelengths. Say so with --wavelengths, or give --wavelengths 1"
        draft.warn(line, doubt)
        draft.rival = {"wavelengths": len(blocks[0])}, doubt
    return False


def _bits_of(row: Row) -> list[int]:
    is_strings = not any(token.strip("01") for token in row.tokens)
    return list(map(int, "".join(row.tokens))) if is_strings else integers(row)


def _of_matrix(rows: list[Row], matrix: list[list[int]]) -> Row:
    for row, bits in zip(rows, matrix, strict=True):
        if row.fault is None and (len(bits) != len(matrix[0]) or max(bits) > 1):
            row.fault = at_line(
                row.line, f"it is not {len(matrix[0])} bits, as the first row of its matrix is. Correct it"
            )
    pulses = [(i, j) for i, bits in enumerate(matrix) for j, bit in enumerate(bits) if bit]
    return _as_one(rows, pulses, (len(matrix), len(matrix[0])))


def wavelengths_of(part: Part, draft: Draft) -> int | None:
    """The number that the file or the user gives."""
    known = {said.value for said in part.said("wavelengths")} | ({draft.hints.wavelengths or 1} - {1})
    if len(known) > 1:
        raise InputError(f"it is given {' and '.join(map(str, sorted(known)))} wavelengths. Correct one of them")
    return min(known, default=None)


def interpret_pulses(part: Part, draft: Draft) -> tuple[Code, str]:
    """The code, and a few words on how it was read."""
    rows, m, shape = part.rows, wavelengths_of(part, draft), part.rows[0].shape
    for row in rows:
        if row.shape != shape or not row.pulses:
            raise at_line(row.line, "its matrix has no pulse, or not the size of the first. Correct it")
    written: Pulses = [row.pulses or [] for row in rows]
    orders = {True: written, False: [[(b, a) for a, b in word] for word in written]}
    if shape is not None:
        sizes = {True: shape, False: shape[::-1]}
        fitting = [first for first, (height, width) in sizes.items() if m in (None, height) and part.n in (None, width)]
    else:
        sizes = dict.fromkeys(orders, _sizes_of_pairs(m, part.n))
        fitting = [first for first, words in orders.items() if _fit(words, *sizes[first])]
    first = _order(fitting, draft, rows[0], orders[True] == orders[False] and sizes[True] == sizes[False])
    if first not in fitting and shape is not None:
        raise InputError(
            f"its matrices are {shape[0]} by {shape[1]}, which is not the wavelengths by the length. Correct one"
        )
    what = "(wavelength, chip)" if first else "(chip, wavelength)"
    how = f"pairs {what}" if shape is None else f"0/1 matrices, one wavelength per {'row' if first else 'column'}"
    return _code_of(orders[first], rows, *sizes[first], draft), how


def _sizes_of_pairs(m: int | None, n: int | None) -> tuple[int, int]:
    if m is None:
        raise InputError("it holds pairs (wavelength, chip), but no number of wavelengths. Give it with --wavelengths")
    if n is None:
        raise NoLengthError("it holds pairs (wavelength, chip), but no length. Give the number of chips with -n")
    return m, n


def _fit(words: Pulses, m: int, n: int) -> bool:
    """Each may count from 0 or from 1."""
    columns = zip(*(pulse for word in words for pulse in word), strict=True)
    return all(
        min(numbers) >= 0 and max(numbers) < size + (min(numbers) > 0)
        for numbers, size in zip(columns, (m, n), strict=True)
    )


def _order(fitting: list[bool], draft: Draft, row: Row, is_symmetric: bool) -> bool:
    """Whether the wavelength comes first."""
    if draft.hints.columns is not None:
        return not draft.hints.columns
    if draft.wavelength_first is not None:
        return draft.wavelength_first
    is_usual = (
        row.shape is not None and row.shape[0] < row.shape[1] and not draft.layout.startswith(("a NumPy", "the MATLAB"))
    )
    if len(fitting) == 2 and not is_symmetric and not is_usual:
        taken = (
            "the first number of a pair"
            if row.shape is None
            else f"the side of {row.shape[0]}, of {row.shape[0]} by {row.shape[1]},"
        )
        draft.rival = (
            {"columns": True},
            "the order of wavelength and chip is ambiguous. Give --rows if the wavelength is first, or --columns",
        )
        draft.warn_of(
            f"the order of wavelength and chip is ambiguous, and {taken} is taken to be the wavelength. "
            "Give --rows if it is, and --columns if not"
        )
    return fitting != [False]


def _code_of(words: Pulses, rows: list[Row], m: int, n: int, draft: Draft) -> Code:
    columns = list(zip(*(pulse for word in words for pulse in word), strict=True))
    less = [int(min(numbers) > 0 and max(numbers) == size) for numbers, size in zip(columns, (m, n), strict=True)]
    for name in (name for name, counts_from_one in zip(("wavelengths", "chips"), less, strict=True) if counts_from_one):
        draft.note(f"{name} count from 1")
    code, words = Code(n, (), m), [[(k - less[0], chip - less[1]) for k, chip in word] for word in words]
    for row, word in zip(rows, words, strict=True):
        try:
            code._frame.word(word)
        except InputError as error:
            raise at_line(row.line, f"{error}. Correct it") from error
    return Code(n, words, m)
