"""The one reader of codes: it recognises the kind of file by its content, never by its name."""

import json
import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from oocsat._domain.arguments import SEQUENCES, shown
from oocsat._domain.code import Code
from oocsat._domain.errors import InputError, NoLengthError
from oocsat._formats.reading import (
    arrays,
    columns,
    documents,
    matlab,
    octave,
    orbits,
    own_outputs,
    sequences,
    source,
    workbooks,
)
from oocsat._formats.reading.draft import Draft, LineError, Remark, at_line, faulty_row, quoted
from oocsat._formats.reading.hints import Hints
from oocsat._formats.reading.interpret import interpret
from oocsat._formats.reading.json_values import Entry, elements_in, values_in
from oocsat._formats.reading.ledger import Ledger, Unread
from oocsat._formats.reading.parts import Part, parts_of
from oocsat._formats.reading.remarks import with_remarks
from oocsat._formats.reading.roles import is_heading
from oocsat._formats.reading.tables import Cells, Table, table_of
from oocsat._formats.reading.text.layout import parse_text
from oocsat._formats.reading.wavelengths import gather_codewords, interpret_pulses, wavelengths_of
from oocsat._formats.reading.weighing import columns_of, weighed
from oocsat._formats.stored import Figure, Reading, StoredSet, from_document, is_own, unreadable
from oocsat._formats.writing.files import PathLike

_OWN = {
    "sets", "codewords", "dopr", "w", "lambda_a", "ratio", "requested_size", "open_lengths", "notes", "warnings",
    "constraints", "unread", "read_as", "bound_reason", "best",
}  # fmt: skip
_STARTS_AS_JSON = re.compile(r'(?:\s*+(?:#|//).*+)*+\s*+(?:\[\s*+)?\{\s*+"[^"\n]*+"\s*+:')


def read_file(path: PathLike, hints: Hints) -> Reading:
    with source.naming(path):
        return read_data(source.read_bytes(path), hints)


def read_data(data: bytes, hints: Hints) -> Reading:
    if data.startswith(b"\x93NUMPY"):
        return _read(lambda hints: arrays.parse_npy(data, hints), hints)
    if matlab.is_mat(data):
        return _read(lambda hints: matlab.parse_mat(data, hints), hints)
    if workbooks.is_workbook(data):
        name, rows = workbooks.workbook_rows(data, hints.sheet)
        own_outputs.refuse_if_no_code(",".join(rows[0][1]))
        return _read(
            lambda hints: _parse_cells(table_of(rows, is_heading) or rows, f"the sheet {name!r}", hints), hints
        )
    own_outputs.refuse_if_a_picture(data)
    text, encoding = source.decode(data, hints.encoding)
    reading = _read_text(source.plain_text(text), hints)
    return (
        reading
        if encoding in ("ascii", "utf-8", "utf-8-sig")
        else replace(reading, how=f"{reading.how}; the text is {encoding}")
    )


def read_table(table: Table, hints: Hints) -> Reading:
    """Read a data frame, whose heading counts as line 1; or records, each of which counts as a line."""
    return _read(lambda hints: _parse_cells(table, "a data frame" if table.line else "records", hints), hints)


def read_object(value: dict[str, Any], hints: Hints) -> Reading:
    """Read a dict as its JSON would be."""
    if is_own(value) or own_outputs.is_verdict(value):
        return _from_entries([(1, value)], hints)
    try:
        text = json.dumps(value, default=lambda x: x.tolist() if hasattr(x, "tolist") else list(x))
    except (TypeError, ValueError, RecursionError):
        raise InputError(f"a dict must hold numbers, text, lists and dicts, got {shown(value)}") from None
    source.refuse_deep_nesting(text)
    return _from_entries(values_in(text), hints)


def _parse_cells(cells: Table | list[Cells], layout: str, hints: Hints) -> Draft:
    if isinstance(cells, Table):
        lines = [*cells.above, (cells.line, cells.heading), *cells.rows]
        draft = Draft(layout, hints=hints, ledger=Ledger(_as_text(lines)))
        columns.parse(cells, draft)
        return draft
    return replace(parse_text(source.plain_text(_as_text(cells)), hints, "\t"), layout=layout)


def _as_text(rows: list[Cells]) -> str:
    """Return the rows with tabs between their cells, each on its own line."""
    lines = [""] * (1 + max((line for line, _ in rows), default=0))
    for line, cells in rows:
        lines[line] = "\t".join(" ".join(cell.replace('"', " ").split()) for cell in cells)
    return "\n".join(lines[1:])


def _read(parse: Callable[[Hints], Draft], hints: Hints) -> Reading:
    """Interpret the draft. If it could be read in another way too, give each code its rival."""
    reading = _interpreted(draft := parse(hints), hints)
    if draft.rival is None:
        return reading
    try:
        others = _interpreted(parse(other := replace(hints, **draft.rival[0])), other).sets
    except InputError:
        return reading
    if len(others) != len(reading.sets):
        return reading
    sets = (
        ours if theirs.fault else replace(ours, rival=(theirs, draft.rival[1]))
        for ours, theirs in zip(reading.sets, others, strict=True)
    )
    return replace(reading, sets=tuple(sets))


def _read_text(text: str, hints: Hints) -> Reading:
    text = re.sub(r"(?m)^```\w*+[ \t]*+$", "", text)  # the fences of a paste from Markdown
    own_outputs.refuse_if_no_code(text)
    if _STARTS_AS_JSON.match(text):
        source.refuse_deep_nesting(bare := re.sub(r"(?m)^[ \t]*+(?:#|//).*+", "", text))
        return _from_entries((hints.each and elements_in(bare)) or values_in(bare), hints)
    if octave.is_saved_by_octave(text):
        return _read(lambda hints: matlab.draft_of(octave.variables_in(text), hints), hints)
    if base := orbits.as_orbit_file(text):
        if hints.multipliers is not None:
            raise InputError("it states its multipliers itself. Leave out --multipliers")
        plain = replace(hints, each=False)
        return orbits.with_multiples(_interpreted(parse_text(base.text, plain), plain), base.multipliers, base.lengths)
    return _read(lambda hints: parse_text(text, hints), hints)


def _from_entries(entries: list[Entry], hints: Hints) -> Reading:
    if table := documents.table_among([value for _, value in entries]):
        return read_table(table, hints)
    if len(entries) == 1 and (verdicts := own_outputs.verdicts_in(entries[0][1])):
        if len(verdicts) > 1 and not (hints.each or hints.batch_lines):
            raise InputError(
                f"it holds the verdicts on {len(verdicts)} separate codes. Only verify and audit take those"
            )
        entries, hints = (
            [(entries[0][0], verdict) for verdict in verdicts],
            replace(hints, each=len(verdicts) > 1 or hints.each),
        )
    are_own = all(own_outputs.is_verdict(value) for _, value in entries)
    entries = [(line, own_outputs.as_document(value)) for line, value in entries]
    if len(entries) > 1 and not hints.each:
        if isinstance(first := entries[0][1], LineError):
            raise first
        if not (isinstance(first, dict) and {"schema", "case"} <= set(first)):
            raise at_line(entries[1][0], "more follows the JSON object. To check one code to a line, use verify --each")
        if not hints.batch_lines:
            raise InputError(
                f"it holds {len(entries):,} results of a batch. Pick one with --case, as in --case n=61,w=4"
            )
        hints = replace(hints, each=True)
    if not (values := [value for _, value in entries if not isinstance(value, LineError)]):
        raise entries[0][1]
    if not are_own and (not all(map(is_own, values)) or (hints.form in SEQUENCES and "schema" not in values[0])):
        return _from_foreign_json(entries, hints)
    if len(entries) == 1:
        return _from_own(entries[0][0], values[0], hints)
    readings = [_from_own_entry(line, value, hints) for line, value in entries]
    sets = _unless_all_failed([stored for reading in readings for stored in reading.sets])
    doubts = tuple(doubt for reading in readings for doubt in reading.doubts)[:8]
    passed_over = tuple({name: None for reading in readings for name in reading.passed_over})
    return Reading(sets, f"{len(readings)} JSON objects", None, doubts, passed_over=passed_over, is_catalogue=True)


def _from_own(line: int, document: dict[str, Any], hints: Hints) -> Reading:
    """Read an object with oocsat's keys. If another program wrote it, account for what else it holds."""
    reading = from_document(document, hints.n, hints.rulers, hints.wavelengths)
    if "schema" in document or "max_auto" in document:
        return replace(reading, sets=tuple(replace(s, columns=documents.scalars_in(document)) for s in reading.sets))
    sets, draft = list[StoredSet](), Draft(hints=hints)
    for stored in reading.sets:
        others = {key: x for key, x in (stored.claims if sets else document | stored.claims).items() if key not in _OWN}
        draft.ledger = Ledger()
        if type(total := others.get("total_span")) is int:
            claims = {key: value for key, value in stored.claims.items() if key != "total_span"}
            stored = replace(stored, claims=claims, figures=(Figure("total span", (total,)),))
        stored = with_remarks(stored, documents.remarks_in(others, line), draft)
        sets.append(replace(stored, unread=tuple(draft.ledger.remainder()), columns=documents.scalars_in(others)))
    return replace(reading, sets=tuple(sets), doubts=(*reading.doubts, *draft.warnings))


def _from_own_entry(line: int, value: Any, hints: Hints) -> Reading:
    if isinstance(value, LineError):
        return Reading((unreadable(value, line),), "")
    label = documents.label_in({key: x for key, x in value.items() if "schema" not in value or key == "case"})
    try:
        if isinstance(value.get("error"), str) and "codewords" not in value:
            raise InputError(f"it records a case that failed: {quoted(value['error'], 200)}")
        reading = _from_own(line, value, hints)
    except InputError as error:
        failed = unreadable(_placed(error, line), line, label)
        return Reading((replace(failed, claims=value, columns=documents.scalars_in(value)),), "")
    return replace(reading, sets=tuple(replace(stored, label=label, line=line) for stored in reading.sets))


def _from_foreign_json(entries: list[Entry], hints: Hints) -> Reading:
    """The draft counts entries where it would count lines, so each fault is given its real place."""
    walk, starts = documents.Walk(hints), list[int]()

    def line_of(at: int) -> int | None:
        return entries[max(0, bisect_right(starts, at) - 1)][0] if len(entries) > 1 else None

    def in_place(error: InputError) -> InputError:
        if not isinstance(error, LineError):
            return error
        place = walk.places[error.line]
        cause, line = InputError(f"in {quoted(place)}: " * bool(place) + error.cause), line_of(error.line)
        return cause if line is None else _placed(cause, line)

    try:
        for i, (_, value) in enumerate(entries):
            starts.append(len(walk.places))
            walk.entry(value, f"[{i}]" if len(entries) > 1 else "")
        if not walk.draft.rows:
            raise InputError('it has no list "codewords". Give {"n": ..., "codewords": [[0, 1, 3], ...]}')
        reading = _interpreted(walk.draft, hints)
    except LineError as error:
        raise in_place(error) from error
    sets = (
        replace(
            stored,
            line=stored.line and line_of(stored.line),
            fault=stored.fault and in_place(stored.fault),
            unread=tuple(Unread(line_of(at) or entries[0][0], text) for at, text in stored.unread),
        )
        for stored in reading.sets
    )
    return replace(reading, sets=tuple(sets))


def _placed(error: InputError, line: int) -> InputError:
    return error if isinstance(error, LineError) else at_line(line, str(error))


def _unless_all_failed(sets: list[StoredSet]) -> tuple[StoredSet, ...]:
    """A file of which nothing can be read is refused as a whole."""
    if (first := sets[0].fault) and all(stored.fault for stored in sets):
        raise first
    return tuple(sets)


def _interpreted(draft: Draft, hints: Hints) -> Reading:
    draft.hints = hints
    _give_faults_their_rows(draft)
    if not draft.rows:
        return _empty(draft, hints)
    gather_codewords(draft)
    if draft.needs_each:
        raise draft.needs_each
    parts, separable = parts_of(draft, hints)
    nearest, remarks = _nearest_of(parts), defaultdict(list)
    for remark in draft.remarks:
        remarks[nearest(remark.line + (remark.line in draft.titles))].append(remark)
    found = [_entry(part, remarks[i], draft, hints) for i, part in enumerate(parts)]
    sets = _with_unread(list(_unless_all_failed([stored for stored, _ in found])), nearest, draft)
    if any(_lists_single_sets(stored, hints) for stored in sets):
        separable = True
        if hints.each:
            sets = [single for stored in sets for single in _single_sets(stored, hints)]
    many, form = f"{len(sets)} sets of " if len(sets) > 1 else "", next(form for _, form in found if form)
    how = "; ".join([f"{many}{form}, from {draft.layout or 'text'}", *draft.notes])
    passed_over = tuple(dict.fromkeys(draft.passed_over))
    advice = f"{sequences.ADVICE}." if draft.may_be_sequences else None
    rule = "edop" if any(said.about == "rule_edop" for said in draft.statements) else None
    return Reading(
        tuple(sets), how, None, tuple(dict.fromkeys(draft.warnings)), separable, passed_over, hints.each, advice, rule
    )


def _nearest_of(parts: list[Part]) -> Callable[[int], int]:
    """Return a function that gives, for a line, the index of the code whose rows are nearest to it."""
    places = sorted((row.line, i) for i, part in enumerate(parts) for row in part.rows) if len(parts) > 1 else [(0, 0)]

    def nearest(line: int) -> int:
        at = bisect_left(places, (line, 0))
        return min(places[max(0, at - 1) : at + 1], key=lambda place: abs(place[0] - line))[1]

    return nearest


def _with_unread(sets: list[StoredSet], nearest: Callable[[int], int], draft: Draft) -> list[StoredSet]:
    """Give what is left in the ledger to the nearest code. A line that has failed its code is accounted for."""
    unread, failed = defaultdict(list), {row.line for row in draft.rows if row.fault}
    for entry in draft.ledger.remainder():
        if entry.line not in failed:
            unread[nearest(entry.line)].append(entry)
    return [replace(stored, unread=tuple(unread[i])) if i in unread else stored for i, stored in enumerate(sets)]


def _give_faults_their_rows(draft: Draft) -> None:
    """A fault goes to a row on its line. Where there is none, a faulty row stands in for what was lost."""
    if draft.faults:
        on_line = {row.line: row for row in draft.rows}
        for fault in draft.faults:
            if fault.line not in on_line:
                draft.rows.append(on_line.setdefault(fault.line, faulty_row(fault)))
            on_line[fault.line].fault = on_line[fault.line].fault or fault
        draft.rows.sort(key=lambda row: row.line)


def _entry(part: Part, remarks: list[Remark], draft: Draft, hints: Hints) -> tuple[StoredSet, str]:
    """One code, and how its rows were read. In a catalogue, one that cannot be read fails alone."""
    line = part.rows[0].line
    try:
        if fault := next((row.fault for row in part.rows if row.fault), None):
            raise fault
        code, form = _code_of(replace(part, rows=[row for row in part.rows if not row.is_empty]), draft, hints)
        stored = replace(weighed(code, part, draft, hints.rulers), label=part.label, line=line)
        return with_remarks(stored, remarks, draft) if remarks else stored, form
    except InputError as error:
        if not hints.each:
            raise
        failed = unreadable(error if len(part.rows) == len(draft.rows) else _placed(error, line), line, part.label)
        return replace(failed, claims=_parameters_of(part), columns=columns_of(part)), ""


def _code_of(part: Part, draft: Draft, hints: Hints) -> tuple[Code, str]:
    if part.rows:
        return interpret(part, draft, hints) if part.rows[0].pulses is None else interpret_pulses(part, draft)
    if part.n is None and not hints.rulers:
        raise NoLengthError("it holds an empty code, but no length. Give the length with -n")
    return Code(part.n or 1, (), wavelengths_of(part, draft) or 1), "positions"


def _parameters_of(part: Part) -> dict[str, Any]:
    """Return what is stated of a code that cannot be read."""
    names = {"w": "weight", "lambda_a": "lambda_a", "lambda_c": "lambda_c", "wavelengths": "wavelengths"}
    stated = {key: min((said.value for said in part.said(about)), default=None) for key, about in names.items()}
    return stated | {"n": part.n, "w": part.rows[0].w or stated["w"]}


def _empty(draft: Draft, hints: Hints) -> Reading:
    """A file may say that its code has no codewords."""
    said = {(statement.about, statement.value) for statement in draft.statements}
    lengths = [value for about, value in said if about == "length"]
    if ("size", 0) not in said or len(lengths) != 1 or hints.n not in (None, lengths[0]):
        near = [
            remark for remark in draft.remarks if not remark.is_comment and len(re.findall(r"\d+", remark.text)) > 2
        ]
        cause = f": line {near[0].line}, {quoted(near[0].text)}, is in no notation that is read" if near else ""
        raise InputError(f"it holds no codewords{cause}. Give one per line, as bits or as positions")
    wavelengths = min((value for about, value in said if about == "wavelengths"), default=hints.wavelengths or 1)
    stored = weighed(Code(lengths[0], (), wavelengths), Part([], lengths[0], draft.statements), draft)
    (stored,) = _with_unread([with_remarks(stored, draft.remarks, draft)], lambda _: 0, draft)
    return Reading((stored,), "; ".join([f"an empty code, from {draft.layout or 'text'}", *draft.notes]))


def _lists_single_sets(stored: StoredSet, hints: Hints) -> bool:
    """Whether its rows are difference sets, or so heavy that no two of them could be one code."""
    code, limit = stored.code, hints.lambda_c or stored.lambda_c or 1
    called_sets = stored.design is not None and stored.design.kind == "set"
    return len(code) > 1 and code.wavelengths == 1 and (called_sets or code.weights[0] ** 2 > limit * code.n)


def _single_sets(stored: StoredSet, hints: Hints) -> list[StoredSet]:
    if not _lists_single_sets(stored, hints):
        return [stored]
    claims = {"w": stored.claims.get("w")}
    alone = (Code(stored.code.n, [word]) for word in stored.code.codewords)
    stored, weights, lengths = (
        replace(stored, claims=claims, figures=()),
        stored.weight_of_each,
        stored.length_of_each,
    )
    return [
        replace(stored, code=code, weight_of_each=weights[i : i + 1], length_of_each=lengths[i : i + 1])
        for i, code in enumerate(alone)
    ]
