"""The rows of a batch: from TOML, JSON, delimited text, a workbook, a data frame or dicts."""

import json
import re
import tomllib
from collections.abc import Iterator
from difflib import get_close_matches
from functools import lru_cache
from typing import Any

import numpy as np

from oocsat._commands.batch.cases import FIELDS, MAX_CASES, Row, field_of, with_defaults
from oocsat._domain.arguments import shown
from oocsat._domain.constraints import SPACINGS
from oocsat._domain.errors import InputError, LimitError
from oocsat._domain.rows import is_list
from oocsat._formats.reading import source, workbooks
from oocsat._formats.reading.json_values import values_in
from oocsat._formats.reading.roles import plain_name
from oocsat._formats.reading.statements import Strength, statements_in
from oocsat._formats.reading.tables import SPREADSHEET_ERROR, Table, is_frame, is_missing, table_in, table_of

_MOST_CELLS = 5_000_000
_MOST_COLUMNS = 1_000


def rows_of(data: bytes, flags: dict[str, Any], sheet: str | None, encoding: str | None, notes: list[str]) -> list[Row]:
    """`flags` come from the command line. They win over a file's defaults, and lose to a case's own fields."""
    if workbooks.is_workbook(data):
        return _table(table_of(workbooks.workbook_rows(data, sheet)[1], _is_heading), flags)
    text, named = source.decode(data, encoding)
    if named == "cp1252" and encoding is None:
        notes.append(f"The file is not UTF-8 and was read as {named}. If its text looks wrong, give --encoding.")
    if re.match(r'\s*+(?:\[\s*+[{\]]|\{\s*+")', text):
        source.refuse_deep_nesting(text)
        return list(_rows_of_document(_json(text), flags))
    if re.search(r"^[ \t]*+(\[\[?[ \t]*+\w++[ \t]*+\]|\w++[ \t]*+=[ \t]*+\[)", text, re.MULTILINE):
        source.refuse_deep_nesting(text)
        if text.count("[[case") > MAX_CASES:
            raise _too_many()
        return list(_rows_of_document(_toml(text), flags))
    if text.count("\n") > 2 * MAX_CASES and len(re.findall(r"(?m)^[^\n\w]*+\w", text)) > 2 * MAX_CASES:
        raise _too_many()
    return _table(table_in(text, _is_heading), flags)


def _too_many() -> LimitError:
    return LimitError(f"it is past the limit of {MAX_CASES:,} cases, or of {_MOST_CELLS:,} cells. Split it")


def _toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid TOML: {error}. Correct it") from error


def _json(text: str) -> dict[str, Any]:
    """Return a list of objects, or one object to a line, in the form that a TOML file has."""
    values = [value for _, value in values_in(text)]
    for error in (value for value in values if isinstance(value, InputError)):
        raise error
    if isinstance(values[0], dict) and {"schema", "case"} <= values[0].keys():
        raise InputError("it holds the results of a batch, and no cases. Give it as -o, or to report")
    if len(values) == 1 and isinstance(values[0], dict) and {"case", "cases"} & values[0].keys():
        return values[0]
    return {"cases": values[0] if len(values) == 1 and isinstance(values[0], list) else values}


def rows_of_objects(cases: Any, flags: dict[str, Any]) -> Iterator[Row]:
    """Yield the rows of dicts, or of a data frame. An index with a name counts as a column."""
    if is_frame(cases):
        if any(getattr(getattr(cases, "index", None), "names", ())):
            cases = cases.reset_index()
        if len(set(cases.columns)) < len(cases.columns):
            raise InputError("two columns of the cases have one name. Rename or remove one")
        cases = cases.to_dicts() if hasattr(cases, "to_dicts") else cases.to_dict("records")
    if not is_list(cases):
        raise InputError(f"cases must be a path, a data frame or a list of dicts, got {shown(cases)}")
    for number, case in enumerate(cases, 1):
        if not isinstance(case, dict):
            raise InputError(f"case {number} must be a dict with n and w, got {shown(case)}")
        if not case or not all(map(_is_blank, case.values())):
            fields, extra = _sorted_keys(case, f"case {number}")
            yield f"case {number}", with_defaults(flags, fields), extra


def _is_blank(value: Any) -> bool:
    """None, empty text, or one of the ways in which NumPy and pandas mark a missing value."""
    if isinstance(value, str):
        return not value.strip()
    is_nan = isinstance(value, float | np.floating) and bool(np.isnan(value))
    return value is None or is_nan or type(value).__name__ in ("NAType", "NaTType")


def _rows_of_document(document: dict[str, Any], flags: dict[str, Any]) -> Iterator[Row]:
    tables, stated = [document.pop(name, []) for name in ("case", "cases")], document.pop("defaults", {})
    if not isinstance(stated, dict) or not all(
        isinstance(t, list) and all(isinstance(c, dict) for c in t) for t in tables
    ):
        raise InputError(
            "write the defaults under [defaults], and each case under [[case]]; or in JSON, a list of objects"
        )
    if max(map(len, [{**document, **stated}, *tables[0], *tables[1]])) > _MOST_COLUMNS:
        raise LimitError(f"a table in it is past the limit of {_MOST_COLUMNS:,} keys. Remove some")
    defaults, carried = _sorted_keys({**document, **stated}, "the defaults")
    if len(carried) * sum(map(len, tables)) > _MOST_CELLS:
        raise _too_many()
    for number, table in enumerate(tables[0] + tables[1], 1):
        fields, extra = _sorted_keys(table, f"case {number}")
        yield (f"case {number}", with_defaults({**with_defaults({}, defaults), **flags}, fields), carried | extra)


def _sorted_keys(given: dict[Any, Any], where: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the fields, and the notes."""
    fields, extra = {}, {}
    table = {str(key): None if _is_blank(value) else value for key, value in given.items()}
    for (key, value), name in zip(table.items(), _fields_of(list(table), where), strict=True):
        if name in fields:
            raise InputError(f"{where}: {name} is given twice. Remove one")
        if name is not None:
            fields[name] = value
        elif meant := _misspelt(key):
            raise InputError(f"{where}: {key!r} is no setting. Write {meant!r}, or choose a less similar name")
        else:
            extra[key] = json.loads(json.dumps(value, default=str), parse_constant=str)
    return fields, extra


def _fields_of(headings: list[str], where: str) -> list[str | None]:
    """Where nothing else gives a limit, a small l is λ. A capital L is also a common name for a length."""
    names = [field_of(heading) for heading in headings]
    if {"lambda", "lambda_a", "lambda_c"} & set(names):
        return names
    if "L" in headings:
        raise InputError(f"{where}: 'L' may be λ or a length. Call it 'lambda', or give it a longer name")
    return ["lambda" if heading in ("l", "ℓ") else name for heading, name in zip(headings, names, strict=True)]


@lru_cache(maxsize=_MOST_COLUMNS)
def _misspelt(heading: str) -> str | None:
    """A setting that was only carried along would silently solve the wrong problem."""
    close = get_close_matches(plain_name(heading), [name for name in FIELDS if len(name) > 5], 1, 0.83)
    if close and plain_name(heading) != "wavelength":  # its values decide that
        return FIELDS[close[0]]
    garbled_lambda = re.fullmatch(r"[?ë\ufffd]_?[ac]?", heading)
    return "lambda" if garbled_lambda else None


def _is_heading(cells: list[str], *_: object) -> bool:
    return {"n", "w"} <= set(map(field_of, cells[: 2 * _MOST_COLUMNS]))


def _table(table: Table | None, flags: dict[str, Any]) -> list[Row]:
    if table is None:
        raise InputError("no row names the columns n and w. Add a heading such as n,w,lambda; or write TOML")
    line, heading = table.line, table.heading
    if sum(len(row) for _, row in table.rows) > _MOST_CELLS or len(heading) * len(table.rows) > 2 * _MOST_CELLS:
        raise _too_many()
    if len(heading) > _MOST_COLUMNS:
        raise LimitError(f"line {line}: the heading is past the limit of {_MOST_COLUMNS:,} columns. Remove some")
    names = _fields_of(heading, f"line {line}")
    for i, (cell, name) in enumerate(zip(heading, names, strict=True)):
        if name is not None and name in names[:i]:
            raise InputError(f"line {line}: two columns stand for {name}. Rename or remove one")
        if name is None and (meant := _misspelt(cell)):
            raise InputError(
                f"line {line}: the column {cell!r} is no setting. Call it {meant!r}, or something less similar"
            )
    _refuse_a_setting_in_a_title(table, {*names, *flags})
    labels = [
        cell if cell and cell not in heading[:i] else f"{cell or 'column'} {i + 1}" for i, cell in enumerate(heading)
    ]
    found = []
    for line, row in table.rows:
        if not any(row) or row == heading or (_is_comment(row) and names[0] is not None):
            continue
        columns = list(zip(labels, names, [*row, *[""] * len(heading)], strict=False))
        fields = {name: None if is_missing(cell) else source.plain_text(cell) for _, name, cell in columns if name}
        extra = {label: cell or None for label, name, cell in columns if not name}
        if any(row[len(heading) :]):
            fields["fault"] = f"it has more cells than the {len(heading)} of the heading"
        if not _is_comment(row) or any(fields.values()):
            found.append((f"line {line}", with_defaults(flags, fields), extra))
        if len(found) > MAX_CASES:
            raise _too_many()
    return found


def _refuse_a_setting_in_a_title(table: Table, given: set[str | None]) -> None:
    """A title such as "Cases with λ = 2" would be passed over, and every case solved with λ = 1."""
    given = given | ({"lambda_a", "lambda_c"} if "lambda" in given else set())
    for line, row in table.above:
        text = source.plain_text(" ".join(filter(None, row)))[:2_000].strip('"')
        text = re.sub(
            r"(?i)^(λ|lambda)[_ ]?([ac]?)[\s,;|]++(?=\d)", r"\1\2 = ", text
        )  # a name and a value, in two cells
        for said in statements_in(text, line)[0]:
            is_a_limit = said.about in ("lambda_a", "lambda_c") and said.value != 1 and said.strength > Strength.FOREIGN
            if (is_a_limit or said.about in SPACINGS) and said.about not in given:
                raise InputError(
                    f"line {line}: {said.text!r} in a title sets nothing. Give it as a column, or as a flag"
                )


def _is_comment(row: list[str]) -> bool:
    """A spreadsheet starts its errors with the same mark, and fills a cell that is too narrow with it."""
    too_narrow = re.fullmatch("#{3,}", row[0]) and row[1:] and re.fullmatch(r"[\d, ]++", row[1])
    return row[0].startswith("#") and not (too_narrow or re.fullmatch(SPREADSHEET_ERROR, row[0]))
