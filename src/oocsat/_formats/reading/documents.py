"""JSON that another program wrote: other names for the keys, and objects within objects."""

from dataclasses import replace
from typing import Any

from oocsat._domain.errors import InputError
from oocsat._formats.reading.draft import Draft, LineError, Row, at_line, faulty_row, is_number, no_number, quoted
from oocsat._formats.reading.hints import Hints
from oocsat._formats.reading.roles import RUNS, plain_name
from oocsat._formats.reading.statements import Strength
from oocsat._formats.reading.text.labels import is_aside
from oocsat._formats.stored import has_pairs

_LENGTHS = ("v", "n", "length", "codelength", "modulus", "mod")
_TITLES = ("name", "title", "type", "kind", "description")
_LABELS = (*_TITLES, "id", "label", "comment", *RUNS)
_CODEWORDS = (
    "codewords", "baseblocks", "blocks", "codes", "code", "words", "signatures", "sequences", "sets", "set",
    "differenceset", "family", "codeword", "block", "positions", "pulses", "bits", "matrix", "dopr", "gaps",
    "delays", "hops",
)  # fmt: skip
_PARAMETERS = {
    "w": "weight", "k": "weight", "weight": "weight", "weights": "weight", "size": "size", "lambdaa": "lambda_a",
    "lambdac": "lambda_c", "wavelengths": "wavelengths",
}  # fmt: skip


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
                self.draft.warn_of(f"the entry {place} holds no codewords, and is skipped")
        except InputError as error:
            if not self.draft.hints.each:
                raise
            line, cause = self._enter(place), error.cause if isinstance(error, LineError) else str(error)
            self.draft.rows[first:] = [replace(faulty_row(at_line(line, cause)), group=line)]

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
                for row in self.draft.rows[first:] if holder else ():
                    row.holder, self.draft.pairs_in_sets = row.holder or holder, True

    def _codeword(self, value: Any, place: str, key: int | None) -> list[Row]:
        line = self._enter(place)
        tokens = [str(int(x) if isinstance(x, bool) else x) for x in (value if isinstance(value, list) else [value])]
        for token in tokens or ["[]"]:
            if not is_number(token):
                raise no_number(line, token)
        return [Row(line, tokens, key=key)]

    def _object(self, entries: dict[str, Any], place: str, key: int | None) -> None:
        rest = self._without_parameters(entries, self._enter(place))
        holders = {name: value for name, value in rest.items() if _has_numbers(value)}
        named = [name for known in _CODEWORDS for name in holders if plain_name(name) == known]
        chosen = named[:1] or [name for name in holders if not is_aside(name)]
        if not named and len({_depth(holders[name]) for name in chosen}) > 1:
            raise InputError(
                f'it has no list "codewords", and it is unclear which of {chosen[:4]} holds them. Rename it'
            )
        label = label_in(rest)
        if "wavelengths" in entries and has_pairs(entries.get("codewords")):  # oocsat's own keys, and so its order
            self.draft.wavelength_first = True
        for name, value in rest.items():
            line, first = self._enter(f"{place}.{name}"), len(self.draft.rows)
            if name in chosen:
                self.draft.take_statements(name, line)
                if _depth(value) > 1:
                    self.draft.state("title", 0, line)
                self.value(value, f"{place}.{name}", int(name) if name.isdecimal() and len(name) < 10 else key)
                for row in self.draft.rows[first:]:
                    row.name = row.name or ((label,) if label else () if named else (name,))
            elif name in holders:
                self.draft.warnings.append(f"the entry {quoted(name)} was not understood, and is skipped")
            elif isinstance(value, dict):
                self._pass_over(self._without_parameters(value, line))
            else:
                self._pass_over({name: value})

    def _pass_over(self, entries: dict[str, Any]) -> None:
        may_claim = (name for name, value in entries.items() if value is not None and plain_name(name) not in _LABELS)
        self.draft.passed_over += may_claim

    def _without_parameters(self, entries: dict[str, Any], line: int) -> dict[str, Any]:
        """Beside v, an n is the order of a difference set; and a capital N may count anything."""
        draft, rest = self.draft, {}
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
                    draft.take_statements(value[:2_000], line)
                rest[name] = value
            elif plain in _LENGTHS and len(numbers) == 1:
                doubtful = name == "N" or (plain == "n" and {"v", "k"} <= names)
                draft.state("title", 0, line)
                draft.state("length", numbers[0], line, Strength.HINT if doubtful else Strength.FIRM)
                if plain == "length":
                    draft.state("ruler_length", numbers[0], line)
            elif plain == "order" and type(value) is int:
                draft.state("order", value, line)
            elif plain in ("lambda", "lam") and len(numbers) == 1:
                for about in ("lambda_a", "lambda_c", "index"):
                    draft.state(about, numbers[0], line, Strength.NAMED)
            elif plain in _PARAMETERS:
                for number in numbers:
                    draft.state(_PARAMETERS[plain], number, line, Strength.NAMED if plain == "size" else Strength.FIRM)
            else:
                rest[name] = value
        return rest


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
    return isinstance(value, list | dict) or _is_bits(value)


def _is_bits(value: Any) -> bool:
    return isinstance(value, str) and len(value) > 2 and not value.strip("01")


def _has_numbers(value: Any) -> bool:
    """Whether a list of numbers, or a string of bits, stands somewhere in it."""
    if isinstance(value, dict):
        return any(map(_has_numbers, value.values()))
    if isinstance(value, list):
        return any(_is_number(entry) or _has_numbers(entry) for entry in value)
    return _is_bits(value)


def _depth(value: Any) -> int:
    entries = list(value.values()) if isinstance(value, dict) else value
    return 1 + max(map(_depth, entries[:50]), default=0) if isinstance(entries, list) else int(_is_bits(value))
