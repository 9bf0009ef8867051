"""Which stored line belongs to which row. Several rows may ask for one problem, in different ways."""

import json
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace

from oocsat._commands.batch.cases import Case
from oocsat._domain.arguments import GREEDY_METHODS
from oocsat._sources.results.lines import Record
from oocsat._sources.results.merging import FreshKeys, Way, repeats_of, way_of


@dataclass(frozen=True)
class _Way:
    """How a problem was asked for."""

    method: object
    seed: object
    time_limit: object
    extra: str

    @property
    def greedy(self) -> object:
        """Its answer is not meant to be the best, so it can never stand for a search's, nor the other way round."""
        return self.method if self.method in GREEDY_METHODS else None


Likeness = Callable[[_Way], Hashable]

_CLOSEST_FIRST: tuple[Likeness, ...] = (
    lambda way: (way.method, way.seed, way.time_limit, way.extra),
    lambda way: (way.method, way.seed, way.time_limit),
    lambda way: (way.method, way.seed, way.extra),
    lambda way: (way.method, way.seed),
    lambda way: (way.method, way.extra),
    lambda way: way.method,
    lambda way: (way.greedy, way.seed, way.time_limit, way.extra),
    lambda way: (way.greedy, way.extra),
    lambda way: way.greedy,
)


def asked_of(case: Case) -> Record:
    """What a line keeps of its row. A retry changes the seed and time that are used, but not these."""
    seconds = case.settings.time_limit
    return {
        "method": case.settings.method,
        "seed": case.settings.seed,
        "time_limit": None if seconds == float("inf") else seconds,
        "repeat": case.repeat,
    }


def with_stored_keys(cases: list[Case], records: dict[str, Record]) -> list[Case]:
    """Each case under the key of its line, or under one that no line has. A key is the problem's, and perhaps #k."""
    rows, lines = defaultdict(list), defaultdict(list)
    for i, case in enumerate(cases):
        rows[case.key].append(i)
    for key in sorted(records, key=lambda key: (len(key), key)):
        lines[key.partition("#")[0]].append(key)
    keyed, fresh = list(cases), FreshKeys(records)
    for problem, indices in rows.items():
        stored = [records[key] for key in lines[problem]]
        found = _match([cases[i] for i in indices], stored)
        for row, (i, repeat) in enumerate(
            zip(indices, _repeats([cases[i] for i in indices], stored, found), strict=True)
        ):
            key = lines[problem][found[row]] if row in found else fresh.of(problem)
            keyed[i] = replace(cases[i], key=key, repeat=repeat)
    return keyed


def _repeats(cases: list[Case], records: list[Record], found: dict[int, int]) -> Iterator[int]:
    """Number the rows that share a method and a seed. A row keeps its line's number, and a new one takes the next."""
    ways, numbers = list(map(way_of, records)), repeats_of(records)
    highest = defaultdict[Way, int](int)
    for way, number in zip(ways, numbers, strict=True):
        highest[way] = max(highest[way], number)
    for row, case in enumerate(cases):
        way = Way(case.settings.method, case.settings.seed)
        if row in found and ways[found[row]] == way:
            yield numbers[found[row]]
        else:
            highest[way] += 1
            yield highest[way]


def _match(cases: list[Case], records: list[Record]) -> dict[int, int]:
    """A row takes a line that was asked for in the same way, or else one that is like it and like no other row.

    If several are equally alike, nobody can tell which row was added or removed, and solving again is safe.
    """
    if not records:
        return {}
    rows, lines = [_way(asked_of(case), case.extra) for case in cases], list(map(_way_of_line, records))
    if len(rows) == len(lines) and all(map(_may_be_its_old_line, rows, records)):
        return {i: i for i in range(len(rows))}
    found: dict[int, int] = {}
    for likeness in _CLOSEST_FIRST:
        alike: dict[Hashable, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for side, ways in enumerate((rows, lines)):
            for i, way in enumerate(ways):
                alike[likeness(way)][side].append(i)
        taken = set(found.values())
        for ours, theirs in alike.values():
            if likeness is _CLOSEST_FIRST[0] or len(ours) == len(theirs) == 1:
                free = (i for i in theirs if i not in taken)
                found |= zip([i for i in ours if i not in found], free, strict=False)
        if len(found) == len(rows):
            break
    return found


def _may_be_its_old_line(row: _Way, record: Record) -> bool:
    """Lines that do not say what was asked were numbered by their rows."""
    if _says_what_was_asked(record):
        return False
    engine = _way_of_line(record)
    return "error" in record or row.method == engine.method or row.greedy is engine.greedy is None


def _way_of_line(record: Record) -> _Way:
    """Where it does not say what was asked, the engine that found its code comes nearest."""
    return _way(record["asked"] if _says_what_was_asked(record) else record, record.get("extra"))


def _says_what_was_asked(record: Record) -> bool:
    return isinstance(record.get("asked"), dict)


def _way(asked: Record, extra: object) -> _Way:
    method, seed, time_limit = (str(asked.get(name)) for name in ("method", "seed", "time_limit"))
    return _Way(method, seed, time_limit, json.dumps(extra, sort_keys=True))
