"""The results of a batch, read back for tables."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from oocsat._commands.verify.report import flat
from oocsat._domain.arguments import shown
from oocsat._domain.errors import InputError
from oocsat._domain.rows import is_list
from oocsat._formats.writing.files import PathLike
from oocsat._sources.results.choosing import constraint_values
from oocsat._sources.results.lines import Line, Record, lines_in
from oocsat._sources.results.merging import merged_rows, notes_in, way_of

Results = PathLike | Iterable[PathLike]

_COLUMNS = ("n", "w", "lambda_a", "lambda_c", "status", "size", "upper_bound", "maximal", "method", "seconds", "seed")
_RARE_COLUMNS = (
    "wavelengths", "one_per_chip", "multipliers", "ratio", "requested_size", "expected", "matches_expected", "error",
)  # fmt: skip
_DERIVED = ("greedy_size", "asked_method", "constrained", "min_gap", "max_span", "forbid_differences", "keep")
_LISTS = ("codewords", "keep")


def read_results(results: Results) -> list[dict[str, Any]]:
    """Read the results of a batch as records, which `pandas.DataFrame` takes directly.

    Args:
        results: The file that `batch` wrote, or several. Lines that answer one row are merged.

    Returns:
        One dict for each row, by weight, limits and length. All have the same keys, with the values of the
        constraints, the `codewords`, and the columns that the batch carried along. Several weights are text, such as
        "3,4". `method` is the engine that found the code, and `asked_method` the method of the row.

    Raises:
        InputError: The results cannot be read.

    Example:
        >>> import pathlib, tempfile, oocsat
        >>> folder = pathlib.Path(tempfile.mkdtemp())
        >>> _ = oocsat.batch([{"n": range(13, 16), "w": 3}], folder / "results.jsonl")
        >>> [(case["n"], case["size"]) for case in oocsat.read_results(folder / "results.jsonl")]
        [(13, 2), (14, 1), (15, 2)]
    """
    with rows_in(paths_of(results)) as rows:
        return flat_records(row.whole() for row in in_order(rows.values()))


def greedy_size_of(record: Record) -> int | None:
    """A greedy run that was cut short has no size to compare."""
    check = record.get("cross_check")
    return check.get("greedy_size") if isinstance(check, dict) and check.get("greedy_finished") else None


def flat_records(records: Iterable[Record]) -> list[dict[str, Any]]:
    rows, own = [], {*_COLUMNS, *_RARE_COLUMNS, *_DERIVED, "codewords"}
    for record in records:
        row = {key: record.get(key) for key in _COLUMNS} | {"status": record.get("status", "error")}
        row |= {"greedy_size": greedy_size_of(record), "asked_method": way_of(record).method}
        row |= {key: record[key] for key in _RARE_COLUMNS if record.get(key) is not None}
        row |= {"constrained": True, **constraint_values(record)} if record.get("constraints") else {}
        row |= {f"extra_{key}" if key in own else key: value for key, value in notes_in(record).items()}
        rows.append(row | {"codewords": record.get("codewords")})
    keys = [*{key: None for row in rows for key in row if key != "codewords"}, "codewords"]
    return [{key: row.get(key) if key in _LISTS else flat(row.get(key)) for key in keys} for row in rows]


def paths_of(results: Results) -> list[PathLike]:
    paths: list[Any] = list(results) if is_list(results) else [results]  # type: ignore[arg-type]
    if not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError(f"results must be the path of a batch's file, or a list of them, got {shown(results)}")
    return paths


@contextmanager
def rows_in(paths: list[PathLike], encoding: str | None = None) -> Iterator[dict[str, Line]]:
    """Open these results, and give their merged rows by key."""
    with lines_in(paths, encoding) as lines:
        if not lines:
            raise InputError(f"{' and '.join(map(str, paths))} holds no results yet. Run the batch first")
        yield merged_rows(lines)


def in_order(rows: Iterable[Line]) -> list[Line]:
    """Sort by wavelengths, weight, limits and length."""
    try:
        return sorted(rows, key=lambda row: _place_of(row.record))
    except TypeError as error:
        raise InputError("the results have a line whose w or λ is no number. Remove that line") from error


def _place_of(record: Record) -> tuple[Any, ...]:
    lists = (value if isinstance(value, list) else [value] for value in (record["w"], record["lambda_a"]))
    return record.get("wavelengths", 1), *lists, record["lambda_c"], record.get("one_per_chip", False), record["n"]
