"""The one reader of codes: it recognises the kind of file by its content, never by its name."""

import os
import re
from dataclasses import replace

from oocsat._domain.code import Code
from oocsat._domain.errors import InputError
from oocsat._formats.reading import arrays, cells, columns, documents, matlab, source
from oocsat._formats.reading.draft import Draft, LineError, quoted
from oocsat._formats.reading.hints import Hints
from oocsat._formats.reading.interpret import interpret
from oocsat._formats.reading.parts import Part, parts_of
from oocsat._formats.reading.statements import statements_in
from oocsat._formats.reading.text.layout import parse_text
from oocsat._formats.reading.weighing import weighed
from oocsat._formats.stored import Reading, StoredSet, from_document, is_own, parse_json
from oocsat._formats.writing.files import PathLike

_STARTS_AS_JSON = re.compile(r'(?:\s*+(?:#|//).*+)*+\s*+(?:\[\s*+)?\{\s*+"[^"\n]*+"\s*+:')


def read_file(path: PathLike, hints: Hints) -> Reading:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a path or a Code, got {type(path).__name__}. Wrap codewords as Code(n, codewords)")
    try:
        return read_data(source.read_bytes(path), hints)
    except InputError as error:
        error.args = (f"{source.name_of(path)}: {error}",)
        raise


def read_data(data: bytes, hints: Hints) -> Reading:
    if data.startswith(b"\x93NUMPY"):
        return _interpreted(arrays.parse_npy(data), hints)
    if matlab.is_mat(data):
        return _interpreted(matlab.parse_mat(data, hints.sheet), hints)
    if cells.is_workbook(data):
        name, rows = cells.workbook_rows(data, hints.sheet)
        draft = Draft(f"the sheet {name!r}")
        columns.parse([row for row in rows if not _is_remark(*row, draft)], draft)
        return _interpreted(draft, hints)
    text, encoding = source.decode(data)
    source.refuse_deep_nesting(text)
    if _STARTS_AS_JSON.match(text):
        return _from_json(re.sub(r"(?m)^[ \t]*+(?:#|//).*+", "", text), hints)
    draft = parse_text(text)
    if encoding:
        draft.note(f"the text is {encoding}")
    return _interpreted(draft, hints)


def _from_json(text: str, hints: Hints) -> Reading:
    values = parse_json(text, several=hints.each)
    objects = values[0] if hints.each and isinstance(values[0], list) and len(values) == 1 else values
    if all(map(is_own, objects)):
        readings = [from_document(document, hints.n, hints.rulers) for document in objects]
        if len(readings) == 1:
            return readings[0]
        sets = tuple(stored for reading in readings for stored in reading.sets)
        doubts = tuple(doubt for reading in readings for doubt in reading.doubts)[:8]
        passed_over = tuple({name: None for reading in readings for name in reading.passed_over})
        return Reading(sets, f"{len(readings)} JSON objects", None, doubts, passed_over=passed_over)
    walk = documents.Walk()
    try:
        walk.value(values[0] if len(values) == 1 else values)
        if not walk.draft.rows:
            raise InputError('it has no list "codewords". Give {"n": ..., "codewords": [[0, 1, 3], ...]}')
        return _interpreted(walk.draft, hints)
    except LineError as error:
        raise InputError(f"in {quoted(walk.places[error.line])}: {error.cause}") from error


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
    if not draft.rows:
        return _empty(draft, hints)
    parts, separable = parts_of(draft, hints)
    codes, hows = zip(*(interpret(part, draft, hints) for part in parts), strict=True)
    sets = [weighed(code, part, draft, hints.rulers) for code, part in zip(codes, parts, strict=True)]
    if any(_lists_single_sets(stored, hints) for stored in sets):
        separable = True
        if hints.each:
            sets = [single for stored in sets for single in _single_sets(stored, hints)]
    many = f"{len(sets)} sets of " if len(sets) > 1 else ""
    how = "; ".join([f"{many}{hows[0]}, from {draft.layout or 'text'}", *draft.notes])
    return Reading(tuple(sets), how, None, tuple(draft.warnings), separable, tuple(dict.fromkeys(draft.passed_over)))


def _empty(draft: Draft, hints: Hints) -> Reading:
    """A file may say that its code has no codewords."""
    said = {(statement.about, statement.value) for statement in draft.statements}
    lengths = [value for about, value in said if about == "length"]
    if ("size", 0) not in said or len(lengths) != 1 or hints.n not in (None, lengths[0]):
        raise InputError("it holds no codewords. Give one per line, as bits or as positions")
    stored = weighed(Code(lengths[0]), Part([], lengths[0], draft.statements), draft)
    return Reading((stored,), "; ".join([f"an empty code, from {draft.layout or 'text'}", *draft.notes]))


def _lists_single_sets(stored: StoredSet, hints: Hints) -> bool:
    """Whether its rows are difference sets, or so heavy that no two of them could be one code."""
    code, limit = stored.code, hints.lambda_c or stored.lambda_c or 1
    called_sets = stored.design is not None and stored.design.kind == "set"
    return len(code) > 1 and (called_sets or code.weights[0] ** 2 > limit * code.n)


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
