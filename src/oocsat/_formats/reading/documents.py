"""JSON that another program wrote: other names for the keys, and objects within objects."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from oocsat._domain.errors import InputError
from oocsat._formats.reading.cells import lists_in
from oocsat._formats.reading.draft import (
    Draft,
    LineError,
    Remark,
    Row,
    at_line,
    faulty_row,
    is_number,
    no_number,
    quoted,
)
from oocsat._formats.reading.hints import Hints
from oocsat._formats.reading.roles import RUNS, plain_name
from oocsat._formats.reading.statements import Strength
from oocsat._formats.reading.tables import Table, text_of
from oocsat._formats.stored import has_pairs

_LENGTHS = ("v", "n", "length", "codelength", "modulus", "mod")
_TITLES = ("name", "title", "type", "kind", "description")
_LABELS = (*_TITLES, "id", "label", "comment", "note", "notes", *RUNS)
_CODEWORDS = (
    "codewords", "baseblocks", "blocks", "codes", "code", "words", "signatures", "sequences", "sets", "set",
    "differenceset", "family", "codeword", "block", "positions", "pulses", "bits", "matrix", "dopr", "gaps",
    "delays", "hops",
)  # fmt: skip
_PARAMETERS = {
    "w": "weight", "k": "weight", "weight": "weight", "weights": "weight", "size": "size", "lambdaa": "lambda_a",
    "lambdac": "lambda_c", "wavelengths": "wavelengths",
}  # fmt: skip
_OF_ONE_CODEWORD = ("codeword", "block", "positions", "pulses", "bits", "dopr", "gaps", "delays", "hops")
_OF_OTHER_THINGS = re.compile(
    r"(?:unused|missing|remaining|uncovered|forbidden)?(?:leave|differences|distances)?|multipliers?|shape|"
    r"param\w*+|labels|names|sizes|lengths|seeds|times|history"
)
_OF_THE_RUN = re.compile(
    r"(?i)error|note|comment|time|seed|date|name|label|title|warning|bound|unused|leave|param|meta"
)
_NO_CODEWORDS = "it holds no codewords. Fill it in, or remove it"


class Walk:
    """Fills a draft. An object has no lines, so each entry counts as one, and `places` names them."""

    def __init__(self, hints: Hints) -> None:
        self.draft, self.places = Draft("JSON", in_lists=True, hints=hints), ["the start"]

    def entry(self, value: Any, place: str) -> None:
        """One of several values, which may be the error of one that is not valid."""
        first = len(self.draft.rows)
        try:
            if isinstance(value, InputError):
                raise value
            self.value(value, place)
            if place and len(self.draft.rows) == first:
                raise at_line(self._enter(place), _NO_CODEWORDS)
        except InputError as error:
            if not self.draft.hints.each:
                raise
            line, cause = self._enter(place), error.cause if isinstance(error, LineError) else str(error)
            cells = scalars_in(value) if isinstance(value, dict) else {}
            self.draft.rows[first:] = [replace(faulty_row(at_line(line, cause)), group=line, cells=cells)]

    def _enter(self, place: str) -> int:
        self.places.append(place.lstrip("."))
        return len(self.places) - 1

    def value(self, value: Any, place: str = "", key: int | None = None) -> None:
        if isinstance(value, dict):
            self._object(value, place, key)
        elif not isinstance(value, list) or not any(map(_is_nested, value)):
            self.draft.rows += self.draft.rows_or_fault(self._codeword, value, place, key)
        else:
            for i, entry in enumerate(value):
                holder, first = None, len(self.draft.rows)
                if isinstance(entry, list) and any(map(_is_nested, entry)):
                    self.draft.state("title", 0, holder := self._enter(place))
                self.value(entry, f"{place}[{i}]", key)
                if len(self.draft.rows) == first:
                    self.draft.rows += self.draft.rows_or_fault(self._codeword, None, f"{place}[{i}]", key)
                for row in self.draft.rows[first:] if holder else ():
                    row.holder, self.draft.pairs_in_sets = row.holder or holder, True

    def _codeword(self, value: Any, place: str, key: int | None) -> list[Row]:
        line = self._enter(place)
        if value is None:
            raise at_line(line, _NO_CODEWORDS)
        if value == []:
            return [Row(line, ["0"], is_empty=True)]
        if isinstance(value, str) and (lists := lists_in(value)):
            return [Row(line, tokens, key=key) for tokens in lists]
        tokens = [str(int(x) if isinstance(x, bool) else x) for x in (value if isinstance(value, list) else [value])]
        for token in (token for token in tokens if not is_number(token)):
            raise no_number(line, token)
        return [Row(line, tokens, key=key)]

    def _object(self, entries: dict[str, Any], place: str, key: int | None) -> None:
        rest = self._without_parameters(entries, self._enter(place))
        holders = {name: value for name, value in rest.items() if _has_numbers(value)}
        lost = [name for name, value in rest.items() if value in (None, []) and not _OF_THE_RUN.search(name)]
        named = [name for known in _CODEWORDS for name in holders if plain_name(name) == known]
        named = named or [name for name in lost if plain_name(name) in _CODEWORDS]
        chosen = named[:1] or [name for name in holders if not _OF_OTHER_THINGS.fullmatch(plain_name(name))]
        if not named and len({_depth(holders[name]) for name in chosen if not isinstance(holders[name], str)}) > 1:
            raise InputError(
                f'it has no list "codewords", and it is unclear which of {chosen[:4]} holds them. Rename it'
            )
        chosen += lost if chosen and not named else []
        label, cells = label_in(rest), scalars_in(rest)
        if "wavelengths" in entries and has_pairs(entries.get("codewords")):  # oocsat's own keys, and so its order
            self.draft.wavelength_first = True
        are_codes = any(_depth(holders.get(name)) > 1 for name in chosen)
        for name, value in rest.items():
            line, first = self._enter(f"{place}.{name}"), len(self.draft.rows)
            if name in chosen:
                self.draft.take_label(name, line)
                if are_codes or (named and name in lost and plain_name(name) not in _OF_ONE_CODEWORD):
                    self.draft.state("title", 0, line)
                elif value == []:
                    value = None
                self.value(value, f"{place}.{name}", int(name) if name.isdecimal() and len(name) < 10 else key)
                for row in self.draft.rows[first:]:
                    row.name = row.name or ((label,) if label else () if named else (name,))
                    row.cells = cells | (row.cells or {})
            else:
                self.draft.remarks += remarks_in({name: value}, line)
                self._pass_over(
                    self._without_parameters(value, line)
                    if isinstance(value, dict) and name not in holders
                    else {name: value}
                )

    def _pass_over(self, entries: dict[str, Any]) -> None:
        may_claim = (name for name, value in entries.items() if value is not None and plain_name(name) not in _LABELS)
        self.draft.passed_over += may_claim

    def _without_parameters(self, entries: dict[str, Any], line: int) -> dict[str, Any]:
        """Beside v, an n is the order of a difference set; and a capital N may count anything."""
        draft, rest, is_outermost = self.draft, {}, not re.search(r"[^\[\d\]]", self.places[line])
        entries = {name: int(value) if _is_short_number(name, value) else value for name, value in entries.items()}
        names = {plain_name(name) for name, value in entries.items() if type(value) is int}
        for name, value in entries.items():
            plain, numbers = plain_name(name), value if isinstance(value, list) else [value]
            if plain == "oneperchip" and isinstance(value, bool):
                draft.take_statements(f"one_per_chip {value}", line)
            elif plain == "wavelengths" and isinstance(value, list):
                rest[name] = value
            elif plain in _LENGTHS and not isinstance(value, int | list | dict):
                draft.warnings.append(f"the entry {quoted(name)} is no whole number, and is skipped")
            elif not numbers or any(type(number) is not int for number in numbers):
                if isinstance(value, str) and plain in _TITLES:
                    (draft.take_statements if is_outermost else draft.take_label)(value[:2_000], line)
                rest[name] = value
            elif plain in _LENGTHS and len(numbers) == 1:
                doubtful = name == "N" or (plain == "n" and {"v", "k"} <= names)
                draft.state("title", 0, line)
                draft.state("length", numbers[0], line, Strength.HINT if doubtful else Strength.FIRM)
                if plain == "length":
                    draft.state("ruler_length", numbers[0], line)
            elif plain == "order" and type(value) is int:
                draft.state("order", value, line)
                draft.passed_over += [] if draft.hints.rulers else ["order"]
            elif plain in ("scope", "totalspan") and type(value) is int:
                draft.state(plain.replace("total", "total "), value, line)
            elif plain in ("lambda", "lam") and len(numbers) == 1:
                for about in ("lambda_a", "lambda_c", "index"):
                    draft.state(about, numbers[0], line, Strength.NAMED)
            elif plain in _PARAMETERS:
                for number in numbers:
                    draft.state(_PARAMETERS[plain], number, line, Strength.NAMED if plain == "size" else Strength.FIRM)
            else:
                rest[name] = value
        return rest


def table_among(values: list[Any]) -> Table | None:
    """Return the table that these are, if a data frame was saved as JSON with a codeword, or a pulse, in each row."""
    first = values[0]
    if len(values) == 1 and isinstance(first, list):
        return table_among(first) if first and isinstance(first[0], dict) else None
    if not all(isinstance(value, dict) and "schema" not in value for value in values):
        return None
    if len(values) == 1 and all(isinstance(first.get(key), list) for key in ("columns", "data")):
        heading, rows = first["columns"], [row if isinstance(row, list) else [row] for row in first["data"]]
    elif len(values) == 1 and len(first) > 1 and all(isinstance(x, dict) and "0" in x for x in first.values()):
        heading, rows = list(first), [[x.get(i) for x in first.values()] for i in next(iter(first.values()))]
    else:
        heading = list(dict.fromkeys(key for value in values for key in value))
        names = set(map(plain_name, heading))
        holds_a_code = any(_depth(cell) > 1 for value in values for cell in value.values())
        if holds_a_code or len(values) < 2 or len(heading) > 1_000 or RUNS.isdisjoint(names):
            return None
        if names.isdisjoint((*_OF_ONE_CODEWORD, "codewords", "position", "p1")):
            return None
        rows = [[value.get(key) for key in heading] for value in values]
    return Table([], 0, list(map(text_of, heading)), [(i, list(map(text_of, row))) for i, row in enumerate(rows, 1)])


def scalars_in(entries: dict[str, Any]) -> dict[str, str]:
    """Return what an object says of its run, as the cells of a table would."""
    known = (*_LENGTHS, *_PARAMETERS, "lambda", "lam", "schema")
    return {
        name: text_of(value)
        for name, value in entries.items()
        if isinstance(value, str | int | float) and (plain_name(name) not in known or name == "size")
    }


def remarks_in(entries: dict[str, Any], line: int) -> Iterator[Remark]:
    """Yield the lists and strings that stand beside the codewords."""
    for name, value in entries.items():
        if isinstance(value, dict) and not re.search("(?i)param|config|setting|option", name):
            yield from remarks_in(value, line)
        elif type(value) is int and plain_name(name) in ("multiplier", "multipliers"):
            yield Remark(line, f"{name}: {value}")
        elif isinstance(value, list | str) and plain_name(name) not in RUNS:
            is_a_title = isinstance(value, str) and plain_name(name) in _LABELS
            yield Remark(line, f"{name}: {value if isinstance(value, str) else text_of(value)}", is_a_title)


def label_in(entries: dict[str, Any]) -> str | None:
    """What an object calls its code. A seed or a method is the label only where nothing else is."""
    names = {plain_name(name): value for name, value in entries.items() if type(value) in (str, int)}
    for keys in (("label", "name", "title", "id"), ("case",), RUNS):
        if found := [str(value) for name, value in names.items() if name in keys]:
            return quoted(" ".join(found), 80)[1:-1]
    return None


def _is_short_number(name: str, value: Any) -> bool:
    """A parameter that was saved as text."""
    is_parameter = plain_name(name) in (*_LENGTHS, *_PARAMETERS, "lambda", "lam")
    return is_parameter and isinstance(value, str) and value.isdecimal() and len(value) < 12


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) or (isinstance(value, str) and value.isdecimal())


def _is_nested(value: Any) -> bool:
    return isinstance(value, list | dict) or _is_bits(value) or _is_a_list_in_text(value)


def _is_a_list_in_text(value: Any) -> bool:
    return isinstance(value, str) and bool(re.search(r"\d[ ,;-]++\d", value)) and bool(lists_in(value))


def _is_bits(value: Any) -> bool:
    return isinstance(value, str) and len(value) > 2 and not value.strip("01")


def _has_numbers(value: Any) -> bool:
    """Whether a list of numbers, or a string of bits, stands somewhere in it."""
    if isinstance(value, dict):
        return any(map(_has_numbers, value.values()))
    if isinstance(value, list):
        return any(_is_number(entry) or _has_numbers(entry) for entry in value)
    return _is_nested(value)


def _depth(value: Any) -> int:
    entries = list(value.values()) if isinstance(value, dict) else value
    return 1 + max(map(_depth, entries[:50]), default=0) if isinstance(entries, list) else int(_is_nested(value))
