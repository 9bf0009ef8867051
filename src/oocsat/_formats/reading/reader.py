"""The one reader of codes: it recognises the kind of file by its content, never by its name."""

import re
from bisect import bisect_right
from dataclasses import replace
from typing import Any

from oocsat._domain.arguments import SEQUENCES
from oocsat._domain.code import Code
from oocsat._domain.errors import InputError
from oocsat._formats.reading import arrays, cells, columns, documents, matlab, orbits, own_outputs, sequences, source
from oocsat._formats.reading.draft import Draft, LineError, at_line, faulty_row, quoted
from oocsat._formats.reading.hints import Hints
from oocsat._formats.reading.interpret import interpret
from oocsat._formats.reading.json_values import Entry, elements_in, values_in
from oocsat._formats.reading.parts import Part, parts_of
from oocsat._formats.reading.statements import statements_in
from oocsat._formats.reading.text.layout import parse_text
from oocsat._formats.reading.wavelengths import gather_codewords, interpret_pulses
from oocsat._formats.reading.weighing import weighed
from oocsat._formats.stored import Reading, StoredSet, from_document, is_own, unreadable
from oocsat._formats.writing.files import PathLike

_STARTS_AS_JSON = re.compile(r'(?:\s*+(?:#|//).*+)*+\s*+(?:\[\s*+)?\{\s*+"[^"\n]*+"\s*+:')


def read_file(path: PathLike, hints: Hints) -> Reading:
    with source.naming(path):
        return read_data(source.read_bytes(path), hints)


def read_data(data: bytes, hints: Hints) -> Reading:
    if data.startswith(b"\x93NUMPY"):
        return _interpreted(arrays.parse_npy(data, hints), hints)
    if matlab.is_mat(data):
        return _interpreted(matlab.parse_mat(data, hints), hints)
    if cells.is_workbook(data):
        name, rows = cells.workbook_rows(data, hints.sheet)
        own_outputs.refuse_if_no_code(",".join(rows[0][1]))
        draft = Draft(f"the sheet {name!r}", hints=hints)
        columns.parse([row for row in rows if not _is_remark(*row, draft)], draft)
        return _interpreted(draft, hints)
    own_outputs.refuse_if_a_picture(data)
    text, encoding = source.decode(data)
    own_outputs.refuse_if_no_code(text)
    source.refuse_deep_nesting(text)
    if _STARTS_AS_JSON.match(text):
        return _from_json(re.sub(r"(?m)^[ \t]*+(?:#|//).*+", "", text), hints)
    if base := orbits.as_orbit_file(text):
        if hints.multipliers is not None:
            raise InputError("it states its multipliers itself. Leave out --multipliers")
        plain = replace(hints, each=False)
        return orbits.with_multiples(_interpreted(parse_text(base.text, plain), plain), base.multipliers, base.lengths)
    draft = parse_text(text, hints)
    if encoding:
        draft.note(f"the text is {encoding}")
    return _interpreted(draft, hints)


def _from_json(text: str, hints: Hints) -> Reading:
    entries = (hints.each and elements_in(text)) or values_in(text)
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
        return from_document(values[0], hints.n, hints.rulers, hints.wavelengths)
    readings = [_from_own_entry(line, value, hints) for line, value in entries]
    sets = _unless_all_failed([stored for reading in readings for stored in reading.sets])
    doubts = tuple(doubt for reading in readings for doubt in reading.doubts)[:8]
    passed_over = tuple({name: None for reading in readings for name in reading.passed_over})
    return Reading(sets, f"{len(readings)} JSON objects", None, doubts, passed_over=passed_over, is_catalogue=True)


def _from_own_entry(line: int, value: Any, hints: Hints) -> Reading:
    if isinstance(value, LineError):
        return Reading((unreadable(value, line),), "")
    label = documents.label_in({key: x for key, x in value.items() if "schema" not in value or key == "case"})
    try:
        if isinstance(value.get("error"), str) and "codewords" not in value:
            raise InputError(f"it records a case that failed: {quoted(value['error'], 200)}")
        reading = from_document(value, hints.n, hints.rulers, hints.wavelengths)
    except InputError as error:
        return Reading((unreadable(_placed(error, line), line, label),), "")
    return replace(reading, sets=tuple(replace(stored, label=label, line=line) for stored in reading.sets))


def _from_foreign_json(entries: list[Entry], hints: Hints) -> Reading:
    """The draft counts entries where it would count lines, so each fault is given its real place."""
    walk, starts = documents.Walk(hints), list[int]()

    def line_of(at: int) -> int | None:
        return entries[max(0, bisect_right(starts, at) - 1)][0] if len(entries) > 1 else None

    def in_place(error: InputError) -> InputError:
        if not isinstance(error, LineError):
            return error
        cause, line = InputError(f"in {quoted(walk.places[error.line])}: {error.cause}"), line_of(error.line)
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
    sets = (replace(s, line=s.line and line_of(s.line), fault=s.fault and in_place(s.fault)) for s in reading.sets)
    return replace(reading, sets=tuple(sets))


def _placed(error: InputError, line: int) -> InputError:
    return error if isinstance(error, LineError) else at_line(line, str(error))


def _unless_all_failed(sets: list[StoredSet]) -> tuple[StoredSet, ...]:
    """A file of which nothing can be read is refused as a whole."""
    if (first := sets[0].fault) and all(stored.fault for stored in sets):
        raise first
    return tuple(sets)


def _is_remark(line: int, row: list[str], draft: Draft) -> bool:
    """A row of a sheet that only states parameters, such as "n | 19". The heading and the data are heard later."""
    text = " ".join(row)
    if not re.search(r"[^\W\d]", text):
        return False
    only_states = not statements_in(text, line)[1].strip()
    is_remark = only_states or bool(re.match(r"\s*# \D", text) and sum(map(bool, row)) == 1)
    if is_remark:
        draft.take_statements(text, line)
    return is_remark


def _interpreted(draft: Draft, hints: Hints) -> Reading:
    draft.hints = hints
    _give_faults_their_rows(draft)
    if not draft.rows:
        return _empty(draft, hints)
    gather_codewords(draft)
    if draft.needs_each:
        raise draft.needs_each
    parts, separable = parts_of(draft, hints)
    found = [_entry(part, draft, hints) for part in parts]
    sets = list(_unless_all_failed([stored for stored, _ in found]))
    if any(_lists_single_sets(stored, hints) for stored in sets):
        separable = True
        if hints.each:
            sets = [single for stored in sets for single in _single_sets(stored, hints)]
    many, form = f"{len(sets)} sets of " if len(sets) > 1 else "", next(form for _, form in found if form)
    how = "; ".join([f"{many}{form}, from {draft.layout or 'text'}", *draft.notes])
    passed_over = tuple(dict.fromkeys(draft.passed_over))
    advice = f"{sequences.ADVICE}." if draft.may_be_sequences else None
    rule = "edop" if any(said.about == "rule_edop" for said in draft.statements) else None
    return Reading(tuple(sets), how, None, tuple(draft.warnings), separable, passed_over, hints.each, advice, rule)


def _give_faults_their_rows(draft: Draft) -> None:
    """A fault goes to a row on its line. Where there is none, a faulty row stands in for what was lost."""
    if draft.faults:
        on_line = {row.line: row for row in draft.rows}
        for fault in draft.faults:
            if fault.line not in on_line:
                draft.rows.append(on_line.setdefault(fault.line, faulty_row(fault)))
            on_line[fault.line].fault = on_line[fault.line].fault or fault
        draft.rows.sort(key=lambda row: row.line)


def _entry(part: Part, draft: Draft, hints: Hints) -> tuple[StoredSet, str]:
    """One code, and how its rows were read. In a catalogue, one that cannot be read fails alone."""
    line = part.rows[0].line
    try:
        if fault := next((row.fault for row in part.rows if row.fault), None):
            raise fault
        code, form = interpret(part, draft, hints) if part.rows[0].pulses is None else interpret_pulses(part, draft)
        return replace(weighed(code, part, draft, hints.rulers), label=part.label, line=line), form
    except InputError as error:
        if not hints.each:
            raise
        return unreadable(error if len(part.rows) == len(draft.rows) else _placed(error, line), line, part.label), ""


def _empty(draft: Draft, hints: Hints) -> Reading:
    """A file may say that its code has no codewords."""
    said = {(statement.about, statement.value) for statement in draft.statements}
    lengths = [value for about, value in said if about == "length"]
    if ("size", 0) not in said or len(lengths) != 1 or hints.n not in (None, lengths[0]):
        raise InputError("it holds no codewords. Give one per line, as bits or as positions")
    wavelengths = min((value for about, value in said if about == "wavelengths"), default=hints.wavelengths or 1)
    stored = weighed(Code(lengths[0], (), wavelengths), Part([], lengths[0], draft.statements), draft)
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
        replace(stored, claims=claims, unexpectedly_mixed=False),
        stored.weight_of_each,
        stored.length_of_each,
    )
    return [
        replace(stored, code=code, weight_of_each=weights[i : i + 1], length_of_each=lengths[i : i + 1])
        for i, code in enumerate(alone)
    ]
