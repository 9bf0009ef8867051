"""Share the rows of a file, and what it states, among the codes that it holds."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import groupby

from oocsat._domain.constraints import SPACINGS
from oocsat._domain.errors import InputError
from oocsat._formats.reading import rulers
from oocsat._formats.reading.draft import Draft, Row, at_line, integers
from oocsat._formats.reading.hints import Hints
from oocsat._formats.reading.runs import labels_of, mark_runs
from oocsat._formats.reading.statements import Statement, Strength

_SHARED = (
    "lambda_a", "lambda_a_of_each", "lambda_c", "weight", "index", "mixed", "family", "set", "wavelengths",
    "one_per_chip", "triples", *SPACINGS,
)  # fmt: skip


@dataclass
class Part:
    """The rows of one code, its length if that is known, and what is said about it."""

    rows: list[Row]
    n: int | None
    statements: list[Statement] = field(default_factory=list)
    label: str | None = None

    def said(self, about: str, least: Strength = Strength.NAMED) -> list[Statement]:
        return [said for said in self.statements if said.about == about and said.strength >= least]


def fills(n: int, weights: Iterable[int]) -> bool:
    """Whether codewords of these weights, with distinct differences, fit this length and leave no room for another."""
    differences = [w * (w - 1) for w in weights]
    return 0 <= n - 1 - sum(differences) < min(differences)


def parts_of(draft: Draft, hints: Hints) -> tuple[list[Part], bool]:
    """The codes, and whether `hints.each` would cut the file into more."""
    if hints.rulers:
        rulers.take_as_rulers(draft)
    mark_runs(draft)
    lengths = _lengths(draft, hints)
    above = not lengths or lengths[0].line < draft.rows[0].line or lengths[-1].line < draft.rows[-1].line
    for row, n in zip(draft.rows, _length_by_row(draft, lengths, above, hints), strict=True):
        row.n = row.n or n
    if hints.n is None and not any(row.n for row in draft.rows):
        _take_keys_as_lengths(draft, hints)
    for row in draft.rows if hints.n is not None else ():
        if row.n not in (None, hints.n):
            cause = f"it states the length {row.n}, not {hints.n}. Correct one of them"
            if not hints.each:
                raise InputError(cause)
            row.fault = row.fault or at_line(row.line, cause)
    groups = _grouped(draft.rows, lambda row: (row.group, row.n, row.length))
    finer, how = _separated(groups, draft)
    if hints.rulers:
        alone = [ruler for rows in finer for ruler in rulers.apart(rows, draft, len(finer) == 1)]
        finer, how = alone, "each row is a ruler" if len(alone) > len(finer) else how
    if hints.each:
        finer = _in_order(finer, draft)
        if how:
            draft.note(how)
    parts = [Part(rows, rows[0].n or hints.n) for rows in (finer if hints.each else groups)]
    for part, label in zip(parts, labels_of(finer, draft) if hints.each else (), strict=False):
        part.label = label
    _share_statements(parts, draft, above)
    return parts, len(finer) > len(groups)


def _in_order(codes: list[list[Row]], draft: Draft) -> list[list[Row]]:
    """As they stand in the file. Unless a column numbers the sets, a code's rows are not parted by other lengths."""
    places, stretch_of = {id(row): i for i, row in enumerate(draft.rows)}, dict[int, int]()
    for stretch, (_, rows) in enumerate(groupby(draft.rows, lambda row: (row.n, row.length))):
        stretch_of |= {id(row): stretch if row.group is None and not row.run else 0 for row in rows}
    pieces = [_grouped(rows, lambda row: stretch_of[id(row)]) for rows in codes]
    for _, again, *_ in (piece for piece in pieces if len(piece) > 1):
        draft.warn(again[0].line, "its length has come before, above other lengths. It is taken to start a new code")
    return sorted((rows for piece in pieces for rows in piece), key=lambda rows: places[id(rows[0])])


def _lengths(draft: Draft, hints: Hints) -> list[Statement]:
    """The lengths that bind. An "n = 4" that cannot hold the positions names something else, and yields to a flag."""
    stated = [said for said in draft.statements if said.about == "length" and said.strength >= Strength.NAMED]
    stated.sort(key=lambda said: said.line)
    if hints.rulers and "dopr" not in (hints.form, *draft.forms) and not draft.bit_literals:
        return []  # the literature on rulers counts them with n, and gives each its own length
    periods = [said for said in draft.statements if said.about == "period"]
    stated = stated or periods * (hints.n is None)
    if hints.n is None or all(said.value == hints.n or said.strength == Strength.FIRM for said in stated):
        return stated
    highest = max(
        (int(token) for row in draft.rows for token in row.tokens if token.isdecimal() and len(token) < 7), default=0
    )
    return [said for said in stated if said.strength == Strength.FIRM or said.value >= min(highest, hints.n)]


def _length_by_row(draft: Draft, lengths: list[Statement], above: bool, hints: Hints) -> list[int | None]:
    """Several lengths make several codes: each stands above its codewords, or each after them."""
    values, lines = sorted({said.value for said in lengths}), [said.line for said in lengths]
    if len(values) < 2:
        return [values[0] if values else None] * len(draft.rows)
    at = [bisect_right(lines, row.line) - 1 if above else bisect_left(lines, row.line) for row in draft.rows]
    found = [lengths[i].value if 0 <= i < len(lines) else None for i in at]
    if set(found) == set(values):
        beside_rows = set(lines) & {row.line for row in draft.rows}
        if beside_rows and len(beside_rows) < len(set(lines)):
            draft.warn(min(beside_rows), "it gives its codewords a length of their own, so they are a separate code")
        return found
    if hints.n not in values:
        raise InputError(f"it states the lengths {' and '.join(map(str, values[:5]))}. Say which holds with -n")
    return [hints.n] * len(draft.rows)


def _take_keys_as_lengths(draft: Draft, hints: Hints) -> None:
    """As in {13: [...], 21: [...]}. They could also number users, so without --each the codes must fill them."""
    by_key = _grouped(draft.rows, lambda row: row.key)
    for rows in by_key:
        key = rows[0].key
        if not key or rows[0].pulses or any(row.fault is None and max(integers(row)) >= key for row in rows):
            return
        if not hints.each and not fills(key, (len(row.tokens) for row in rows)):
            return
    draft.note("the number before each list is its length")
    for row in draft.rows:
        row.n = row.key


def _grouped(rows: list[Row], key: Callable[[Row], object]) -> list[list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return list(groups.values())


def _separated(groups: list[list[Row]], draft: Draft) -> tuple[list[list[Row]], str]:
    """Cut as a catalogue is: by runs and titles; or, if nothing else divides it, at blank lines or ends of lines."""
    titles = sorted(said.line for said in draft.statements if said.about == "title")

    is_mixed = any(said.about == "mixed" for said in draft.statements)

    def code_of(row: Row) -> object:
        own = None if is_mixed else (row.w, row.lambda_a)
        return bisect_right(titles, row.line), row.run, row.entry, row.limits, own

    finer = [rows for group in groups for rows in _grouped(group, code_of)]
    if draft.rows[0].entry is not None:
        return finer, "each row is a code"
    if len(finer) > 1 or draft.rows[0].run:
        return finer, "a label names the code of each row" if len({row.run for row in draft.rows}) > 1 else ""
    breaks = sorted(draft.breaks)
    blocks = _grouped(draft.rows, lambda row: bisect_right(breaks, row.line))
    if 1 < len(blocks) < len(draft.rows):
        return blocks, "each block of lines is a code"
    on_a_line = Counter(row.line for row in draft.rows)
    alone = [row for row in draft.rows if on_a_line[row.line] == 1 and not row.fault]
    is_most = 2 * len(alone) < len(on_a_line) < len(draft.rows)
    if len(on_a_line) > 1 and is_most and draft.rows[0].group is None:
        return _grouped(draft.rows, lambda row: row.line), "each line is a code"
    return finer, ""


def _share_statements(parts: list[Part], draft: Draft, above: bool) -> None:
    """A statement belongs to the code next to it. A later code that says nothing of the kind takes it over."""
    if len(parts) == 1:
        parts[0].statements = draft.statements
        return
    owners: dict[int, dict[int, Part]] = defaultdict(dict)
    for part in parts:
        for row in part.rows:
            owners[row.line][id(part)] = part
    lines = sorted(owners)
    about_length = {said.line: said.value for said in draft.statements if said.about == "length"}
    latest: dict[str, list[Statement]] = {}
    for said in draft.statements:
        at = bisect_left(lines, said.line) if above else max(0, bisect_right(lines, said.line) - 1)
        if said.line > lines[-1] and said.line not in about_length and said.about != "size":
            latest.setdefault(said.about, []).append(said)  # a closing remark is about them all
        for part in owners[lines[min(at, len(lines) - 1)]].values():
            part.statements.append(said)
    hinted = [said for said in draft.statements if said.about == "length" and said.strength == Strength.HINT]
    for part in parts:
        part.statements += hinted if len(hinted) == 1 else []
        for about in _SHARED:
            if own := part.said(about, Strength.HINT):
                latest[about] = own
            else:
                part.statements += [s for s in latest.get(about, ()) if about_length.get(s.line, part.n) == part.n]
