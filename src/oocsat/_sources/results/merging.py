"""Merge the lines that answer one row, so that its best checked code and its least bound survive in any order.

A *row* is a problem with the method and the seed that were asked for. If one batch has several such rows, which differ
in their time or their notes, `repeat` numbers them. The key of a line is that of its problem, and perhaps #k.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from math import inf
from typing import Any, NamedTuple

from oocsat._checks.validity import fault
from oocsat._domain.arguments import GREEDY_METHODS
from oocsat._domain.code import Code
from oocsat._domain.errors import InputError
from oocsat._domain.identity import problem_of_result
from oocsat._domain.problem import Problem
from oocsat._sources.results.lines import Line, Record

_OF_THE_BOUND = ("upper_bound", "bound_reason", "bound_hints", "proof")
_OF_THE_REFEREE = ("bound_confirmed", "bound_check")
_STATUSES = ("unknown", "infeasible")  # a proof replaces a doubt, and a code of the size asked for replaces both


class Way(NamedTuple):
    """How a problem was asked for."""

    method: str
    seed: int


def problem_key(record: Record) -> str:
    return record["case"].partition("#")[0]


class FreshKeys:
    """Hands out keys that no line has."""

    def __init__(self, used: Iterable[str]) -> None:
        self._used, self._numbers = set(used), defaultdict[str, Iterator[int]](lambda: count(1))

    def of(self, problem: str) -> str:
        keys = (problem if k == 1 else f"{problem}#{k}" for k in self._numbers[problem])
        return next(key for key in keys if key not in self._used)


def _typed(value: Any, kind: Any, default: Any) -> Any:
    return value if isinstance(value, kind) else default


def asked_in(record: Record) -> Record:
    """Return what the line says of its row. Lines of release 1.0 say nothing."""
    return _typed(record.get("asked"), dict, {})


def notes_in(record: Record) -> Record:
    return _typed(record.get("extra"), dict, {})


def attempts_of(record: Record) -> int:
    return _typed(record.get("attempts"), int, 1)


def seconds_allowed(record: Record) -> float:
    """Return the time limit of the longest attempt. An infinite one is stored as null."""
    return inf if record.get("time_limit", 0) is None else _typed(record.get("time_limit"), int | float, 0)


def way_of(record: Record) -> Way:
    """Return the method and the seed of a line's row. Where it does not say, any search counts as the default one."""
    if asked := asked_in(record):
        return Way(str(asked.get("method")), _typed(asked.get("seed"), int, 0))
    method = record["method"] if record.get("method") in GREEDY_METHODS else "auto"
    return Way(method, _typed(record.get("seed"), int, 0) - attempts_of(record) + 1)


def merged_rows(lines: Iterable[Line]) -> dict[str, Line]:
    """Return one line for each row, by keys that all differ, in the order in which the rows first came."""
    lines = list(lines)
    repeats, alike = repeats_of([line.record for line in lines]), defaultdict[tuple[Any, ...], list[Line]](list)
    for line, repeat in zip(lines, repeats, strict=True):
        alike[problem_key(line.record), way_of(line.record), repeat].append(line)
    rows, fresh = dict[str, Line](), FreshKeys(line.record["case"] for line in lines)
    for (problem, *_), its in alike.items():
        if (key := its[0].record["case"]) in rows:
            key = fresh.of(problem)
        rows[key] = best_of(its).changed({"case": key})
    return rows


def repeats_of(records: Sequence[Record]) -> list[int]:
    """Number the rows that are asked for in one way. Earlier releases told them apart only by their keys."""
    by_key = defaultdict[tuple[str, Way], dict[str, int]](dict)
    stated = [_typed(asked_in(record).get("repeat"), int, None) for record in records]
    for record, repeat in zip(records, stated, strict=True):
        if repeat is not None:
            by_key[problem_key(record), way_of(record)][record["case"]] = repeat
    found = []
    for record, repeat in zip(records, stated, strict=True):
        known = by_key[problem_key(record), way_of(record)]
        if record["case"] not in known:
            known[record["case"]] = 1 + max(known.values(), default=0)
        found.append(known[record["case"]] if repeat is None else repeat)
    return found


def best_of(lines: Sequence[Line]) -> Line:
    """Merge lines of one problem. Of equal ones the later counts, since an edit is appended."""
    if len(lines) == 1:
        return lines[0]
    ranked = sorted(lines, key=lambda line: _rank(line.record))[::-1]
    best = next((line for line in ranked if "error" in line.record or _is_sound(line)), ranked[0])
    for other in ranked:
        if (bound := lesser_bound(best.record, other.record)) and _is_sound(other):
            best = best.changed(bound)
    records = [line.record for line in reversed(ranked)] + [best.record]
    expected = next((record["expected"] for record in reversed(records) if record.get("expected") is not None), None)
    longest = max(reversed(records), key=seconds_allowed)
    return best.changed(
        {
            "time_limit": longest.get("time_limit", 0),
            "attempts": max(map(attempts_of, records)),
            **with_expected(best.record, expected),
            "extra": {name: note for record in records for name, note in notes_in(record).items()},
        }
    )


def _rank(record: Record) -> tuple[int, ...]:
    if "error" in record:
        return (-1,)
    status = _STATUSES.index(record["status"]) if record["status"] in _STATUSES else len(_STATUSES)
    return status, record["size"], -record["upper_bound"]


def lesser_bound(record: Record, other: Record) -> Record:
    """Return the keys that give a result the other's bound, if that is less. One below a checked code is false."""
    if "error" in record or "error" in other or not record["size"] <= other["upper_bound"] < record["upper_bound"]:
        return {}
    meets = record["size"] == other["upper_bound"] and record["status"] == "feasible"
    return {
        **{key: other.get(key) for key in _OF_THE_BOUND},
        "cross_check": record["cross_check"] | {key: other["cross_check"].get(key) for key in _OF_THE_REFEREE},
        "status": "optimal" if meets else record["status"],
    }


def with_expected(record: Record, expected: Any) -> Record:
    """Return the keys that hold an expected optimum, and say whether the result contradicts it or reaches it."""
    if type(expected) is not int or "error" in record:
        matches = None
    elif record["size"] <= expected <= record["upper_bound"]:
        matches = True if record["size"] == expected else None
    else:
        matches = False
    return {"expected": expected, "matches_expected": matches}


def _is_sound(line: Line) -> bool:
    try:
        return fault_in_result(problem_of_result(line.record), line.whole()) is None
    except InputError:
        return False


def fault_in_result(problem: Problem, result: Record) -> str | None:
    """Check a result that came from a file, another process or another machine. Return what is wrong, if anything."""
    try:
        code = Code(problem.n, result.get("codewords", ()), problem.wavelengths)
    except InputError as error:
        return str(error)
    kept = len(problem.keep)
    if code._words[:kept] != problem.keep or sum(problem.counts(code._words[kept:])) != len(code) - kept:
        return "it has the wrong codewords or weights"
    if not result["size"] == len(code) <= result["upper_bound"] or (
        result["status"] == "optimal" and len(code) < result["upper_bound"]
    ):
        return "its size, bound and status do not agree"
    return fault(problem, code)
