"""The JSON values of a text, each with its line. In a catalogue, one that is not valid spoils no other."""

import json
import re
from typing import Any

from oocsat._formats.reading.draft import LineError, at_line

Entry = tuple[int, Any]
"""A line, and the value that starts there, or a `LineError`."""

_NOT_SPACE = re.compile(r"\S")
_OPENS = re.compile(r"(?=\{)()")
_NEXT_ELEMENT = re.compile(r"\s*+(?:,\s*+(?=\{)|(\])\s*+\Z)")


def values_in(text: str) -> list[Entry]:
    """A value that is not valid becomes an error, and the next line that opens an object is tried."""
    entries, at, line = list[Entry](), 0, 1
    while start := _NOT_SPACE.search(text, at):
        line += text.count("\n", at, start.start())
        value, at = _decoded(text, start.start(), line)
        entries.append((line, value))
        line += text.count("\n", start.start(), at)
    return entries


def elements_in(text: str) -> list[Entry] | None:
    """The objects of the one list that the text holds; None if it holds anything else."""
    entries, at, line = list[Entry](), 0, 1
    gap = re.match(r"\s*+\[\s*+(?=\{)()", text)
    while gap and not gap[1]:
        line += text.count("\n", at, gap.end())
        value, at = _decoded(text, gap.end(), line)
        entries.append((line, value))
        line += text.count("\n", gap.end(), at)
        gap = _NEXT_ELEMENT.match(text, at) or (_OPENS.match(text, at) if isinstance(value, LineError) else None)
    return entries if gap or (entries and at == len(text) and isinstance(entries[-1][1], LineError)) else None


def _decoded(text: str, start: int, line: int) -> tuple[Any, int]:
    """The value and where it ends. A faulty one ends where a line opens an object, as far indented as it is."""
    try:
        return _DECODER.raw_decode(text, start)
    except ValueError as error:
        column = start - text.rfind("\n", 0, start) - 1
        following = re.compile(rf"\n[ \t]{{0,{min(column, 80)}}}(?=\{{)").search(text, start)
        end = following.end() if following else len(text)
        if not isinstance(error, json.JSONDecodeError):
            return at_line(line, f"this is not usable JSON: {str(error)[:80]}"), end
        line += text.count("\n", start, min(error.pos, following.start() if following else end))
        return at_line(line, f"this is not valid JSON ({error.msg}). Correct it"), end


def _number(text: str) -> float:
    """Some programs write every number with a point."""
    return int(value) if (value := float(text)).is_integer() and abs(value) < 2**53 else value


def _without_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        raise ValueError("an object has the same key twice. Remove one")
    return found


_DECODER = json.JSONDecoder(object_pairs_hook=_without_repeated_keys, parse_float=_number)
