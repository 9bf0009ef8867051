"""What each column of a table holds: data, a label, or a parameter."""

import re
from collections import Counter

from oocsat._formats.reading.cells import Cells
from oocsat._formats.reading.draft import Draft, is_number, quoted


def _headings(names: str) -> set[str]:
    return {name + ending for name in names.split() for ending in ("", "id", "no", "number", "name", "index")}


RUNS = _headings("run trial attempt seed instance case experiment algorithm heuristic method")
"""The headings of columns that say which code a row belongs to."""
LABELS = {"", "#", "no", "nr", "id", "index", "i", "row", "name", "label", "user", "code", "codeword", "block", "chip"}
OF_CODEWORDS = _headings("codeword user word signature block")
OF_PULSES = _headings("pulse mark")
LABELS |= RUNS | ((OF_CODEWORDS | OF_PULSES) - {"word", "signature", "pulse", "mark"})
PARAMETERS = {
    "n": "n", "v": "n", "length": "length", "set": "set", "lambda": "ac", "lambdaa": "a", "lambdac": "c",
    "w": "w", "k": "k", "weight": "w", "order": "order", "wavelengths": "wavelengths", "oneperchip": "one_per_chip",
    "mingap": "min_gap", "maxspan": "max_span", "forbiddifferences": "forbid_differences",
}  # fmt: skip
_LISTS = {"marks", "ruler", "gaps", "dopr", "positions", "pulses", "codeword", "block"}
_CHIPS = _headings("chip time t slot timeslot timechip delay")
_WAVELENGTHS = _headings("wavelength wl channel")
_POSITIONS = _headings("position")
_NO_LABEL = re.compile(r"[^\w\[(#]|(?:inf\w*+|oo|nan|na|null|none)$|\d++[^\d:.)\s]", re.IGNORECASE)


def plain_name(heading: str) -> str:
    """A heading without case, spaces or punctuation, and with λ spelled out."""
    return re.sub(r"[^\w#]|_", "", heading.lower().replace("λ", "lambda"))


def names_the_length(cells: list[str]) -> bool:
    return len(cells) > 1 and any(PARAMETERS.get(plain_name(cell)) in ("n", "length") for cell in cells)


def spanning_column(heading: list[str]) -> int | None:
    """In a heading such as "order length marks", the one name that stands for several cells of each row."""
    names = [plain_name(cell) for cell in heading]
    at = max((i for i, name in enumerate(names) if name in _LISTS), default=None)
    known = all(name in {*LABELS, *PARAMETERS, *_LISTS, "scope", "span"} - {""} for name in names)
    return at if known and any(name in PARAMETERS for name in names) else None


def numbers_in(cell: str) -> list[str] | None:
    """The numbers of a cell, which may hold a whole list; None if it holds anything else."""
    if cell.isascii() and cell.isdecimal():
        return [cell]
    tokens = re.split(r"[\s,;]+", (cell[1:-1] if cell[:1] + cell[-1:] in ("[]", "{}", "()") else cell).strip("'\" ,;"))
    return tokens if all(map(is_number, tokens)) else None


def roles_of(heading: list[str] | None, data: list[Cells], width: int, draft: Draft) -> list[str]:
    """For each column: data, a label, empty, or the name of a parameter."""
    roles = []
    for i in range(width):
        filled = (cells[i] for _, cells in data if i < len(cells) and cells[i])
        first = next(filled, None)
        text = first is not None and numbers_in(first) is None and not any(map(numbers_in, filled))
        roles.append("empty" if first is None else "label" if text else "data")
    if heading is not None:
        _by_heading(roles, [plain_name(cell) for cell in heading] + [""] * width, data, draft)
    elif "data" in roles:
        # With no heading to vouch for it, text is a label only if it is a name, and stands before or after the data.
        start, end = roles.index("data"), width - roles[::-1].index("data")
        for i in (i for i, role in enumerate(roles) if role == "label"):
            cells = [row[i] for _, row in data if row[i:] and row[i]]
            odd = len(cells) < len(data) or len(data) == 1 or any(re.search(r"\d", cell) for cell in cells)
            if start < i < end or any(map(_NO_LABEL.match, cells)) or (i > start and odd):
                roles[i] = "data"
    names = [plain_name(cell) for cell in heading or ()] + [""] * width
    is_long = roles.count("data") == 1 or draft.wavelength_first is not None  # a row for each pulse
    draft.label_headings = [
        None if "data" in roles[:i] and names[i] not in RUNS | OF_CODEWORDS and not is_long else names[i]
        for i, role in enumerate(roles)
        if role == "label"
    ]
    margin = roles[:1] == ["empty"] and roles[-1:] == ["empty"]  # as between the outer bars of Markdown
    if labels := [str(i + 1 - margin) for i, role in enumerate(roles) if role == "label"]:
        draft.note(f"column {', '.join(labels[:8])} is no part of the codewords")
    return roles


def _by_heading(roles: list[str], names: list[str], data: list[Cells], draft: Draft) -> None:
    def columns() -> list[int]:
        return [i for i, role in enumerate(roles) if role == "data"]

    empty = [name for i, name in enumerate(names) if name and roles[i : i + 1] in ([], ["empty"])]
    if empty:
        draft.note(f"the column {quoted(empty[0])} is empty")
    if any(names[len(roles) :]) and any(name[-1:].isdecimal() for name in empty):
        draft.warn(data[0][0], f"the heading names more columns than the rows have, such as {quoted(empty[-1])}")
    lists = [i for i in columns() if i < len(data[0][1]) and len(numbers_in(data[0][1][i]) or ()) > 1]
    lists = [i for i in lists if PARAMETERS.get(names[i]) != "forbid_differences"]
    for i, role in enumerate(roles):
        if (
            role != "empty"
            and names[i] in PARAMETERS
            and i not in lists
            and not (names[i] == "wavelengths" and role == "label")
        ):
            roles[i] = PARAMETERS[names[i]]
    numbered = {
        i: names[i].rstrip("0123456789")
        for i, role in enumerate(roles)
        if role in ("data", "label") and names[i][-1:].isdecimal()
    }
    stem = Counter(numbered[i] for i in columns() if i in numbered).most_common(1)
    series = [i for i in numbered if stem and numbered[i] == stem[0][0]]
    wanted = [i for i in lists if names[i] in ("positions", "codeword", "codewords")]
    pulse = [i for i in columns() if names[i] in _WAVELENGTHS | _CHIPS]
    position = [i for i in columns() if names[i] in _CHIPS | _POSITIONS]
    names_codewords = not OF_CODEWORDS.isdisjoint(names[: len(roles)])
    if len(pulse) == 2 and sum(names[i] in _WAVELENGTHS for i in pulse) == 1 and not (lists or series):
        kept, draft.wavelength_first = pulse, names[pulse[0]] in _WAVELENGTHS
    elif len(position) == 1 and names_codewords and not (lists or series) and _all_but(position[0], columns(), names):
        kept = position
    elif wanted and len(lists) > 1:
        kept = wanted[:1]
        draft.forms = {"positions"}
    elif len(lists) == 1 and len(columns()) > 1 and names[lists[0]]:
        kept = lists
    elif len(series) > 1 and all(i in series for i in columns() if i in numbered):
        kept = series  # P1, P2, P3: any other column is something else
        for i in series:
            roles[i] = "data"
    else:
        labels = [i for i in columns() if names[i] in LABELS and (names[i] or not any(names[:i]) and i == columns()[0])]
        kept = [i for i in columns() if i not in labels or i in lists] or columns()[-1:]
        draft.bare_column = kept == columns()
    for i in columns() if series else ():
        inside = series[0] < i < series[-1] or re.search(r"\d", names[i]) or i in kept
        inside = inside or (i == series[-1] + 1 and _goes_on_rising(data, i))
        if i not in series and inside:
            what = "read as part of the codewords" if i in kept else "left out"
            draft.warn(data[0][0], f"column {i + 1} has a heading unlike those beside it, and is {what}")
    for i in set(columns()) - set(kept):
        if len(data) > 1 and not series and {tuple(cells[i : i + 1]) for _, cells in data} == {("0",)}:
            draft.warn(data[0][0], f"column {i + 1} is all zeros, and is left out because of its heading")
        roles[i] = "label"
    draft.passed_over += [
        name for name, role in zip(names, roles, strict=False) if role == "label" and name not in LABELS
    ]
    if kept and all(re.match(r"gap|dopr", names[i]) for i in kept):
        draft.forms = {"dopr"}
    elif kept and all(names[i].startswith("position") for i in kept):
        draft.forms, draft.in_rows = {"positions"}, bool(lists) or names[kept[0]][-1].isdecimal()


def _all_but(column: int, columns: list[int], names: list[str]) -> bool:
    """Whether the other columns all have the heading of a label."""
    return all(i == column or names[i] in LABELS | OF_CODEWORDS | OF_PULSES for i in columns)


def _goes_on_rising(data: list[Cells], i: int) -> bool:
    """Whether column i could hold one more position after the column before it."""
    pairs = (cells[i - 1 : i + 1] for _, cells in data)
    return all(len(pair) == 2 and all(map(is_number, pair)) and float(pair[0]) < float(pair[1]) for pair in pairs)
