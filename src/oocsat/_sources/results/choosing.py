"""`--case`: pick cases out of a batch's results by their fields."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

from oocsat._domain.arguments import CaseChoice, shown
from oocsat._domain.constraints import SPACINGS, spacing_in
from oocsat._domain.errors import InputError
from oocsat._domain.rows import is_list
from oocsat._formats.reading.draft import is_number, quoted
from oocsat._sources.results.lines import Line, Record
from oocsat._sources.results.merging import best_of, merged_rows, notes_in, problem_key, way_of

_OF_THE_PROBLEM = ("n", "w", "lambda_a", "lambda_c", "wavelengths", "one_per_chip", "ratio", "multipliers", *SPACINGS)
_SPELLINGS = {"forbid_difference": "forbid_differences", "λ": "lambda", "λa": "lambda_a", "λc": "lambda_c"}
_NEXT_NAME = re.compile(r",(?=[^,=]*+=)")
_MOST_LISTED = 20


def constraint_values(record: Record) -> Record:
    """Return each constraint of a line that is in use, by its name."""
    spacing = spacing_in(record.get("constraints"))
    return spacing | ({"keep": kept} if (kept := (record.get("constraints") or {}).get("keep")) else {})


def fields_of(record: Record) -> dict[str, str]:
    """Return, as text, all by which a line can be chosen or named. `size` is the one asked for, if there is one."""
    given: Record = {"wavelengths": 1, "one_per_chip": False, "min_gap": 1} | record | constraint_values(record)
    own = {
        **{name: given.get(name) for name in _OF_THE_PROBLEM},
        "lambda": record["lambda_c"] if record["lambda_a"] == record["lambda_c"] else None,
        "keep": len(given.get("keep", ())),
        "size": record.get("size") if record.get("requested_size") is None else record["requested_size"],
        "requested_size": record.get("requested_size"),
        "status": record.get("status", "error"),
        **way_of(record)._asdict(),
        "case": problem_key(record),
    }
    return {name: _as_text(value) for name, value in (notes_in(record) | own).items()}


def _as_text(value: Any) -> str:
    if is_list(value):
        return ",".join(map(_as_text, value))
    return "" if value is None else str(int(value) if isinstance(value, bool) else value)


def _comparable(text: str) -> Hashable:
    """Make spellings of one value equal: 4 and 4.0, "3, 4" and "{3,4}", or true and 1."""
    parts = [part.strip() for part in text.strip("{}[]() ").lower().split(",")]
    words = {"none": "", "null": "", "true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}
    return tuple(float(part) if is_number(part) and len(part) < 16 else words.get(part, part) for part in parts)


def _wanted(case: CaseChoice) -> dict[str, str]:
    if isinstance(case, Mapping):
        pairs = [(str(name), _as_text(value)) for name, value in case.items()]
    elif isinstance(case, str) and re.match(r"[^,=]++=", case):
        pairs = [(name, value) for name, _, value in (part.partition("=") for part in _NEXT_NAME.split(case))]
    else:
        raise InputError(f"--case must name fields and their values, such as n=61,w=4; got {shown(case)}")
    wanted = {name.strip(): value for name, value in pairs}
    if len(wanted) < len(pairs):
        raise InputError(f"--case names a field twice, in {shown(case)}. Remove one")
    return wanted


def rows_that_match(lines: Iterable[Line], case: CaseChoice | None) -> list[Line]:
    """Return the merged rows that have these values. It is an error if there is none."""
    rows = [(row, fields_of(row.record)) for row in merged_rows(lines).values()]
    if not rows:
        raise InputError("it holds no results yet. Run the batch first")
    names = {name: None for _, fields in rows for name in fields}
    for typed, value in {}.items() if case is None else _wanted(case).items():
        plain = typed.lower().replace("-", "_")
        if (name := typed if typed in names else _SPELLINGS.get(plain, plain)) not in names:
            raise InputError(f"its cases have no field {quoted(typed)}. Choose from: {', '.join(map(quoted, names))}")
        if not (left := [row for row in rows if _comparable(row[1].get(name, "")) == _comparable(value)]):
            values = list(dict.fromkeys(fields.get(name) or "none" for _, fields in rows))
            raise InputError(f"no case matches {shown(case)}. For {typed}, choose from: {_some(values, '; ')}")
        rows = left
    return [row for row, _ in rows]


def best_of_each_problem(
    rows: Iterable[Line], kept_apart_by: Callable[[Line], Hashable] = lambda _: None
) -> list[Line]:
    groups = defaultdict[Hashable, list[Line]](list)
    for row in rows:
        groups[problem_key(row.record), kept_apart_by(row)].append(row)
    return list(map(best_of, groups.values()))


def chosen_result(lines: Iterable[Line], case: CaseChoice) -> Record:
    """Return the best result of the one problem that has these values."""
    best, *others = found = best_of_each_problem(rows_that_match(lines, case))
    if others:
        listed = _some(choices_for([line.record for line in found]), "\n  ")
        raise InputError(f"{len(found):,} cases match {shown(case)}. Give --case one of these:\n  {listed}")
    if "error" in best.record:
        raise InputError(f"that case failed, and has no code: {quoted(str(best.record['error']), 200)}")
    return best.whole()


def choices_for(records: list[Record]) -> list[str]:
    """For lines of different problems, return the value of `--case` that picks each."""
    fields = list(map(fields_of, records))
    varied = [name for name in (*_OF_THE_PROBLEM[2:], "keep", "requested_size") if len({f[name] for f in fields}) > 1]
    choices = [",".join(f"{name}={f[name] or 'none'}" for name in ("n", "w", *varied)) for f in fields]
    return choices if len(set(choices)) == len(choices) else [f"case={f['case']}" for f in fields]


def _some(texts: list[str], separator: str) -> str:
    more = [f"and {len(texts) - _MOST_LISTED:,} more"] * (len(texts) > _MOST_LISTED)
    return separator.join([*(quoted(text, 200)[1:-1] for text in texts[:_MOST_LISTED]), *more])
