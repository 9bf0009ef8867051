"""The runs of a catalogue, counted by their parameters, and by the value of one of the user's columns."""

from collections import defaultdict
from collections.abc import Sequence
from math import isfinite
from statistics import fmean, stdev
from typing import Any, NamedTuple

from oocsat._commands.audit.report import Audit, is_optimal
from oocsat._commands.verify.report import flat
from oocsat._domain.errors import InputError
from oocsat._domain.result import Result
from oocsat._formats.reading.draft import is_number, quoted
from oocsat._formats.reading.roles import LABELS, plain_name
from oocsat._sources.catalogue import Entry

PARAMETERS = ("wavelengths", "n", "w", "lambda_a", "lambda_c", "ratio")
_OF_EVERY_CODE = ("source", "label")
_MOST_NAMED = 12


class Baseline(NamedTuple):
    """What the runs of one problem are compared with."""

    best: Result
    greedy_size: int | None = None
    greedy_finished: bool | None = None


class Counted(NamedTuple):
    """A run, and the baseline of the parameters that it counts under, if it has any that can be solved."""

    code: Audit
    baseline: Baseline | None


def names_by(column: str, entries: Sequence[Entry]) -> list[str]:
    """Return each run's value in this column. Without such a column, "source" and "label" are those of the run."""
    places = [entry.place for entry in entries]
    headings = list(dict.fromkeys(heading for place in places for heading in place["columns"]))
    if alike := [heading for heading in headings if plain_name(heading) == plain_name(column)]:
        heading = column if column in alike else alike[0]
        return [place["columns"].get(heading, "") for place in places]
    if column in _OF_EVERY_CODE:
        return [place[column] or "" for place in places]
    choices = ", ".join(map(quoted, dict.fromkeys([*headings[:_MOST_NAMED], *_OF_EVERY_CODE])))
    raise InputError(f"no column {quoted(column)} names the runs. Give --by one of {choices}")


def summary_of(runs: Sequence[Counted]) -> list[dict[str, Any]]:
    """Return a row for each set of parameters that was solved."""
    by_problem = defaultdict(list)
    for run in (run for run in runs if run.baseline is not None):
        by_problem[id(run.baseline)].append(run)
    keys = ("valid", "maximal", "optimal", "best_size", "upper_bound", "mean_gap")
    rows = ((_parameters(alike[0]), len(alike), _figures(alike)) for alike in by_problem.values())
    return [{**parameters, "codes": count, **{key: row[key] for key in keys}} for parameters, count, row in rows]


def groups_of(runs: Sequence[Counted], names: Sequence[str], column: str) -> list[dict[str, Any]]:
    """Return a row for each set of parameters and each name, in the order in which they first come."""
    groups = defaultdict[object, dict[str, list[Counted]]](lambda: defaultdict(list))
    for run, name in zip(runs, names, strict=False):
        groups[id(run.baseline) if run.baseline else str(_parameters(run))][name].append(run)
    numeric = [heading for heading in _numeric_columns(runs) if plain_name(heading) != plain_name(column)]
    rank = {name: i for i, name in enumerate(dict.fromkeys(names))}
    return [
        {"name": name, **_parameters(alike[0]), "runs": len(alike), **_figures(alike), "means": _means(alike, numeric)}
        for of_one_problem in groups.values()
        for name, alike in sorted(of_one_problem.items(), key=lambda item: rank[item[0]])
    ]


def _parameters(run: Counted) -> dict[str, Any]:
    if run.baseline is None:
        known = {key: None if run.code.error else flat(getattr(run.code, key, None)) for key in PARAMETERS}
        return known | {"constrained": run.code.constraints is not None}
    best = run.baseline.best
    return {key: flat(getattr(best, key)) for key in PARAMETERS} | {
        "constrained": best.constraints is not None or best.one_per_chip
    }


def _figures(runs: Sequence[Counted]) -> dict[str, Any]:
    """Sizes and gaps are those of the valid runs."""
    valid, baseline = [run.code for run in runs if run.code.valid], runs[0].baseline
    sizes, gaps = [code.size for code in valid], [code.gap for code in valid if code.gap is not None]
    return {
        "valid": len(valid),
        "maximal": sum(code.maximal is True for code in valid),
        "optimal": sum(is_optimal(code) is True for code in valid),
        "max_size": max(sizes, default=None),
        "mean_size": fmean(sizes) if sizes else None,
        "std_size": stdev(sizes) if len(sizes) > 1 else None,
        "mean_gap": fmean(gaps) if gaps else None,
        "greedy_size": baseline and baseline.greedy_size,
        "greedy_finished": baseline and baseline.greedy_finished,
        "best_size": baseline and baseline.best.size,
        "upper_bound": baseline and baseline.best.upper_bound,
    }


def _numeric_columns(runs: Sequence[Counted]) -> list[str]:
    """Return the user's columns that hold measurements. A seed or a run's number is none."""
    is_numeric: dict[str, bool] = {}
    for heading, cell in (pair for run in runs for pair in run.code.columns.items() if pair[1]):
        is_numeric[heading] = is_numeric.get(heading, True) and _number(cell) is not None
    ignored = LABELS | {"size", "column1"}
    return [heading for heading, so in is_numeric.items() if so and plain_name(heading) not in ignored]


def _number(cell: str) -> float | None:
    text = (
        cell.replace(",", ".")
        if cell.count(",") == 1 and len(cell.partition(",")[2]) != 3 or cell[:2] == "0,"
        else cell
    )
    return float(text) if is_number(text) and isfinite(float(text)) else None


def _means(runs: Sequence[Counted], headings: list[str]) -> dict[str, float | None]:
    numbers = {key: [_number(run.code.columns.get(key, "")) for run in runs] for key in headings}
    given = {key: [x for x in values if x is not None] for key, values in numbers.items()}
    return {key: sum(x / len(values) for x in values) if values else None for key, values in given.items()}
