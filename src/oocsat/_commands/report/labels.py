"""Names for the columns of a grid and the curves of a plot, which say whatever tells them apart."""

from typing import Any

from oocsat._formats.writing.tables import cell_of
from oocsat._sources.results.choosing import constraint_values
from oocsat._sources.results.lines import Record
from oocsat._sources.results.merging import way_of

Series = dict[str, Any]
"""What the results of one column or curve have in common: all but the length, the seed and the size asked for."""

_KEYS = ("w", "lambda_a", "lambda_c", "ratio", "constraints", "wavelengths", "one_per_chip", "multipliers")
_MOST_NUMBERS = 8


def series_of(record: Record) -> Series:
    return {key: record.get(key) for key in _KEYS} | {"method": way_of(record).method}


def shape_in_words(series: Series, with_limits: bool = True) -> list[str]:
    """Name the weight, the limits and the wavelengths."""
    auto, cross = cell_of(series["lambda_a"]), cell_of(series["lambda_c"])
    words = [f"w = {cell_of(series['w'])}"]
    words += [f"λ = {cross}" if auto == cross else f"λa = {auto}, λc = {cross}"] * with_limits
    if series["wavelengths"]:
        words += [f"{cell_of(series['wavelengths'])} wavelengths", *["one per chip"] * bool(series["one_per_chip"])]
    return words


def variants_in_words(all_series: list[Series]) -> list[list[str]]:
    """Name the ratio, multipliers and constraints of each, and its method if there are several."""
    has_several_methods = len({series["method"] for series in all_series}) > 1
    return [
        [*_narrowing(series, all_series), *[f"method {cell_of(series['method'])}"] * has_several_methods]
        for series in all_series
    ]


def _narrowing(series: Series, all_series: list[Series]) -> list[str]:
    words, given = [], constraint_values(series)
    if len(set(series["ratio"] or ())) > 1:
        words.append("ratio " + ":".join(map(str, series["ratio"])))
    if series["multipliers"]:
        words.append("only with multipliers " + cell_of(series["multipliers"]).replace(",", " "))
    words += [f"{name.replace('_', ' ')} {given[name]}" for name in ("min_gap", "max_span") if name in given]
    if forbidden := given.get("forbid_differences"):
        listed = " ".join(map(str, forbidden))
        is_long = len(forbidden) > _MOST_NUMBERS
        words.append(_counted("forbid_differences", "forbidden", given, all_series) if is_long else f"forbid {listed}")
    if "keep" in given:
        words.append(_counted("keep", "kept", given, all_series))
    return words


def _counted(name: str, word: str, given: Record, all_series: list[Series]) -> str:
    """Name a list that is too long to print by its length, and by a number if another is as long."""
    lists = (constraint_values(series).get(name, ()) for series in all_series)
    as_long = list(dict.fromkeys(repr(other) for other in lists if len(other) == len(given[name])))
    which = f" (list {as_long.index(repr(given[name])) + 1})" if len(as_long) > 1 else ""
    return f"{len(given[name])} {word}{which}"
