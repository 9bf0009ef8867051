"""Which line is the heading of a table of codewords, and what each column under it holds."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from oocsat._formats.reading.cells import lists_in
from oocsat._formats.reading.draft import Draft, at_line, is_number, quoted, resembles_data
from oocsat._formats.reading.statements import statements_in
from oocsat._formats.reading.tables import COMMENT_MARK, Cells
from oocsat._formats.reading.text.notation import is_balanced


def _headings(names: str) -> set[str]:
    return {name + ending for name in names.split() for ending in ("", "id", "no", "number", "name", "index")}


RUNS = _headings(
    "run trial attempt seed instance case experiment algorithm algo alg heuristic method solver strategy variant "
    "config rep repeat repetition replicate"
)
"""The headings of columns that say which code a row belongs to."""
OF_CODEWORDS = _headings("codeword user word signature block")
OF_PULSES = _headings("pulse mark")
LABELS = {"", "#", "no", "nr", "id", "index", "i", "row", "name", "label", "code", "chip", "unnamed0"}
LABELS |= RUNS | ((OF_CODEWORDS | OF_PULSES) - {"word", "signature", "pulse", "mark"})
PARAMETERS = {
    "n": "n", "v": "n", "length": "length", "set": "set", "lambda": "ac", "lambdaa": "a", "lambdac": "c",
    "w": "w", "k": "k", "weight": "w", "order": "order", "wavelengths": "wavelengths", "oneperchip": "one_per_chip",
    "mingap": "min_gap", "maxspan": "max_span", "forbiddifferences": "forbid_differences",
}  # fmt: skip
LISTS = (
    "positions", "codewords", "codeword", "baseblocks", "blocks", "block", "marks", "rulers", "ruler", "pulses", "code",
    "bits", "dopr", "gaps",
)  # fmt: skip
"""The headings of a column that lists the pulses. Of several such columns, the one named first here is read."""
_CHIPS = _headings("chip time t slot timeslot timechip delay")
_WAVELENGTHS = _headings("wavelength wl channel")
_POSITIONS = _headings("position")
_KNOWN = {*LABELS, *PARAMETERS, *LISTS, *_POSITIONS, "scope", "span"}
_OF_PULSES = re.compile(r"(?:p|x|pos|position|pulse|mark|chip|bit|gap|codeword|block)?")
_HOLDS_NUMBERS = re.compile(r"[\[{(]\W*+\d[^\])}]*?[,; ]|[01]{7}")
_MAY_BE_A_LIST = re.compile(r"\d[^\w.]++\d|[\[{(]").search
_MAY_BE_NUMBERS = re.compile(r"(?<![^\W\d])\b\d").search
_OF_A_SENTENCE = {"of", "the", "for", "with", "and", "in", "a", "an", "is", "are"}


@lru_cache(maxsize=10_000)
def plain_name(heading: str) -> str:
    """Return a heading without case, spaces or punctuation, and with λ spelled out."""
    return re.sub(r"[^\w#]|_", "", heading.lower().replace("λ", "lambda"))


def run_headings(draft: Draft) -> set[str]:
    """Return the names of the columns that say which run a row belongs to, with the one that the user gave."""
    return RUNS | {plain_name(draft.hints.by)} if draft.hints.by else RUNS


def is_heading(cells: list[str], below: list[Cells], mark: str) -> bool | None:
    """Tell whether these cells name the columns of the rows below. Return None if they are data themselves."""
    rows = [row for _, row in below if row and not (COMMENT_MARK.match(row[0]) and len(row) != len(cells))]
    filled, text = list(filter(None, cells)), (mark or " ").join(cells)
    if not rows or len(filled) < 2 or (COMMENT_MARK.match(cells[0]) and (cells[0] != "#" or mark == " ")):
        return False
    if counts_columns(filled):
        return _is_of_a_data_frame(cells, rows, mark) or None
    words = (statements_in(cell[:500], 0)[1].strip() for cell in filled)
    if not is_balanced(text) or any(not x or lists_in(x) is not None or _HOLDS_NUMBERS.search(x) for x in words):
        return None if resembles_data(statements_in(text[:2_000], 0)[1]) else False
    names, first = [plain_name(cell) for cell in cells], rows[0]
    names_pulses = not set(LISTS).isdisjoint(names) or len(_series(names, range(len(names)))) > 1
    if mark.startswith(" "):  # any sentence has words between spaces
        is_plain = all(plain_name(cell) in _KNOWN or re.fullmatch(r"[^\W\d]++ ?\[?\d++\]?", cell) for cell in cells[1:])
        if not (is_plain or (names_pulses and set(names) & {*PARAMETERS, *RUNS} and _OF_A_SENTENCE.isdisjoint(names))):
            return False
    elif names_pulses and set(names) & (RUNS | {"user"}) and len(first) == len(cells):
        return True  # its first run may have failed
    if not (names_pulses or set(names) & _KNOWN - {""}):
        is_a_sentence = any(len(cell.split()) > 3 or re.search(r"[=:]", cell) for cell in filled)
        if is_a_sentence or any(re.search(r"=|[^\W\d].*[\[{(]\W*+\d", cell[:200]) for cell in first):
            return False
    return _fits(cells, rows, mark) and any(lists_in(cell, True) is not None for cell in first if cell)


def _is_of_a_data_frame(cells: list[str], rows: list[list[str]], mark: str) -> bool:
    """Tell whether a row 0, 1, 2 numbers the columns: the rows below have an index, or it names a column too."""
    name = plain_name(cells[0])
    has_labels = name in LABELS - {""} or (name in PARAMETERS and len(rows[0]) == len(cells))
    is_a_labelled_row = ":" in "".join(cells) or (mark == " " and any(not is_number(cell) for cell in cells[1:]))
    is_indexed = bool(rows[0][0] and not cells[0]) or (rows[0][0] == "0" and has_row_names(cells, rows))
    return is_indexed or (has_labels and not is_a_labelled_row)


def _fits(heading: list[str], rows: list[list[str]], mark: str) -> bool:
    """Tell whether the first row has a cell for each name. Light codewords may stop short of the last pulses."""
    names, first = [plain_name(cell) for cell in heading], rows[0]
    width, named = (max((i + 1 for i, cell in enumerate(row) if cell), default=0) for row in (first, heading))
    if width > named:
        return spanning_column(names, first) is not None or has_row_names(heading, rows, mark)
    may_be_short = not mark.startswith(" ") and len(first) > 1 and len(names) - 1 in _series(names, range(len(names)))
    return not mark or len(first) == len(heading) or may_be_short


def _is_numbered(name: str) -> bool:
    return name[-1:].isdecimal()


def _number_of(name: str) -> int:
    return int(re.sub(r".*\D", "", name)[:9])


def counts_columns(cells: list[str]) -> bool:
    """Tell whether the numbers among these are the column numbers of a data frame."""
    numbers = [cell for cell in cells if is_number(cell)]
    return len(numbers) > 1 and numbers in ([str(i + base) for i in range(len(numbers))] for base in (0, 1))


def has_row_names(heading: list[str], rows: list[list[str]], mark: str = "") -> bool:
    """Tell whether the first column has no heading, as R and pandas print it."""
    if all(len(row) != len(heading) + 1 for row in rows):
        return False
    rows = [row for row in rows if len(row) > 1 and any(map(lists_in, row[1:]))]
    firsts = [row[0] for row in rows]
    counts = any(firsts == [str(i + base) for i in range(len(firsts))] for base in (0, 1))
    is_wider = all(heading) and {len(row) for row in rows} == {len(heading) + 1}
    is_sure = not mark.startswith(" ") or not set(PARAMETERS).isdisjoint(map(plain_name, heading))
    return is_wider and is_sure and ((counts and firsts != ["0"]) or not any(map(lists_in, firsts)))


def spanning_column(names: list[str], row: list[str]) -> int | None:
    """In a heading such as "order length marks", return the one name that stands for several cells of a row."""
    at = max(
        (i for i, name in enumerate(names) if name in LISTS and name not in LABELS - {"codeword", "block"}),
        default=None,
    )
    is_table = not set(PARAMETERS).isdisjoint(names) or (names[0] in RUNS and not is_number(row[0]))
    has_lists = any(cell[:1] in "[{(" for cell in row if cell)
    return at if is_table and all(names) and _OF_A_SENTENCE.isdisjoint(names) and not has_lists else None


def _series(names: list[str], columns: Iterable[int]) -> list[int]:
    """Return the columns that are numbered alike, such as p1, p2, p3."""
    stems = {i: names[i].rstrip("0123456789") for i in columns if _is_numbered(names[i])}
    counts = Counter(stems.values())
    best = max(counts, key=lambda stem: (counts[stem] > 1, bool(_OF_PULSES.fullmatch(stem)), counts[stem]), default="")
    return [i for i, stem in stems.items() if stem == best]


class Roles:
    """The columns of a table: `parameters` by name, `data` in their order, and the rest as `labels`."""

    def __init__(self, names: list[str], heading_line: int, rows: list[Cells], draft: Draft) -> None:
        self.names, self.heading_line, self.rows, self.draft = names, heading_line, rows, draft
        filled = [i for i in range(len(names)) if any(cells[i] for _, cells in rows)]
        runs = run_headings(draft)
        self.listing = [i for i in filled if names[i] not in runs and self._holds_lists(i)]
        self.parameters = {
            PARAMETERS[names[i]]: i for i in filled if names[i] in PARAMETERS and self._may_be_a_parameter(i)
        }
        free = [i for i in filled if names[i] not in runs and i not in self.parameters.values()]
        self.numeric = [i for i in free if any(_MAY_BE_NUMBERS(cells[i]) and lists_in(cells[i]) for _, cells in rows)]
        self.is_named = True  # the heading itself says where the pulses are
        self.data = self._data(free)
        self.labels = [i for i in filled if i not in self.data and i not in self.parameters.values()]

    def _holds_lists(self, i: int) -> bool:
        is_named, cells = self.names[i] in LISTS, (cells[i] for _, cells in self.rows if cells[i])
        if is_named:
            return any(re.search(r"[01]{7}|\d\W++\d\W++\d|[\[{(]\W*+(?:\d|$)|\d[ ,;]++\d", cell) for cell in cells)
        found = (lists_in(cell) for cell in cells if _MAY_BE_A_LIST(cell) and not re.fullmatch(r"\d++,\d++", cell))
        return any(lists is not None and sum(map(len, lists)) != 1 for lists in found)

    def _may_be_a_parameter(self, i: int) -> bool:
        if self.names[i] == "wavelengths" and not any(is_number(cells[i]) for _, cells in self.rows):
            return False
        return i not in self.listing or self.names[i] not in ("set", "wavelengths")

    def _data(self, free: list[int]) -> list[int]:
        names, numeric, listing = self.names, self.numeric, [i for i in self.listing if i in free]
        series = _series(names, free)
        named = sorted((i for i in listing if names[i] in LISTS), key=lambda i: LISTS.index(names[i]))
        pulse = [i for i in numeric if names[i] in _WAVELENGTHS | _CHIPS]
        position = sorted((i for i in numeric if names[i] in _CHIPS | _POSITIONS), key=lambda i: names[i] in _CHIPS)
        is_series = len(series) > 1 and (series[0] in numeric or _OF_PULSES.fullmatch(names[series[0]][:-1]))
        if named:
            return named[:1]
        is_series = is_series or (len(series) == 1 and names[series[0]] == "position1")
        if is_series and (not listing or _OF_PULSES.fullmatch(names[series[0]][:-1]) or series[0] in listing):
            self._doubt_neighbours(series)
            return sorted(series, key=lambda i: _number_of(names[i]))
        if len(pulse) == 2 and sum(names[i] in _WAVELENGTHS for i in pulse) == 1 and not listing:
            self.draft.wavelength_first = names[pulse[0]] in _WAVELENGTHS
            return pulse
        if position and (names[position[0]] in _POSITIONS or not (listing or OF_CODEWORDS.isdisjoint(names))):
            others = set(numeric) - {position[0]}
            if all(names[i] in LABELS | OF_CODEWORDS for i in others) or set(names) & OF_CODEWORDS:
                return position[:1]
        if unreadable := [
            i for i, name in enumerate(names) if name in LISTS and name not in LABELS and i not in numeric
        ]:
            return unreadable[:1]
        self.is_named = False
        if len(listing := [i for i in listing if names[i] not in LABELS] or listing) > 1:
            both = " and ".join(quoted(names[i]) for i in listing[:2])
            raise at_line(
                self.rows[0][0], f"the columns {both} may each hold the codewords. Call the right one 'positions'"
            )
        labels = [i for i in numeric if names[i] in LABELS and (names[i] or not any(names[:i]) and i == numeric[0])]
        kept = listing or [i for i in numeric if i not in labels] or [i for i in numeric[-1:] if names[i] != "user"]
        self.draft.bare_column = kept == numeric and not listing
        return list(range(kept[0], kept[-1] + 1)) if kept and all(i in free for i in range(kept[0], kept[-1])) else kept

    def _doubt_neighbours(self, series: list[int]) -> None:
        """A column of numbers among or beside the numbered ones may be one of them, with a slip in its heading."""
        starts_late = min(_number_of(self.names[i]) for i in series) > 1
        for i in (i for i in self.numeric if i not in series and series[0] - starts_late <= i <= series[-1] + 1):
            if i < series[-1] or re.search(r"\d|^$|pos|last|mark|pulse", self.names[i]):
                self.draft.ledger.leave(self.heading_line, "")
