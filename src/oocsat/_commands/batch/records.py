"""The results of a batch, read back for tables."""

import os
from typing import Any

from oocsat._commands.batch.store import Record, scan
from oocsat._commands.verify.report import flat
from oocsat._domain.arguments import shown
from oocsat._domain.errors import InputError
from oocsat._formats.writing.files import PathLike

_COLUMNS = ("n", "w", "lambda_a", "lambda_c", "status", "size", "upper_bound", "maximal", "method", "seconds", "seed")
_RARE_COLUMNS = (
    "wavelengths",
    "one_per_chip",
    "multipliers",
    "ratio",
    "requested_size",
    "expected",
    "matches_expected",
    "error",
)


def read_results(results: PathLike) -> list[dict[str, Any]]:
    """Read the results of a batch as records, which `pandas.DataFrame` takes directly.

    Args:
        results: The file that `batch` wrote.

    Returns:
        One flat dict for each case, by weight, limits and length. All have the same keys, with the columns that the
        batch carried along. Several weights are text, such as "3,4". The codewords are left out.

    Raises:
        InputError: The results cannot be read.

    Example:
        >>> import pathlib, tempfile, oocsat
        >>> folder = pathlib.Path(tempfile.mkdtemp())
        >>> _ = oocsat.batch([{"n": range(13, 16), "w": 3}], folder / "results.jsonl")
        >>> [(case["n"], case["size"]) for case in oocsat.read_results(folder / "results.jsonl")]
        [(13, 2), (14, 1), (15, 2)]
    """
    return flat_records(read_records(results))


def flat_records(records: list[Record]) -> list[dict[str, Any]]:
    rows = []
    for record in records:
        row = {key: record.get(key) for key in _COLUMNS} | {"status": record.get("status", "error")}
        row |= {key: record[key] for key in _RARE_COLUMNS if record.get(key) is not None}
        row |= {"constrained": True} if record.get("constraints") else {}
        extra = record["extra"] if isinstance(record.get("extra"), dict) else {}
        own = (*_COLUMNS, *_RARE_COLUMNS, "constrained")
        rows.append(row | {f"extra_{key}" if key in own else key: value for key, value in extra.items()})
    keys = dict.fromkeys(key for row in rows for key in row)
    return [{key: flat(row.get(key)) for key in keys} for row in rows]


def read_records(results: PathLike) -> list[Record]:
    if not isinstance(results, str | os.PathLike):
        raise InputError(f"results must be the path of a batch's file, got {shown(results)}")
    try:
        with open(0 if results == "-" else results, "rb", closefd=results != "-") as file:
            records = [entry.record for entry in scan(file, results)[0].values()]
        records.sort(key=_place_of)
    except OSError as error:
        raise InputError(f"cannot read {results}: {error.strerror}. Check the path") from error
    except TypeError as error:
        raise InputError(f"{results} has a line whose n, w or λ is no number. Remove that line") from error
    if not records:
        raise InputError(f"{results} holds no results yet. Run the batch first")
    return records


def _place_of(record: Record) -> tuple[Any, ...]:
    lists = (value if isinstance(value, list) else [value] for value in (record["w"], record["lambda_a"]))
    return record.get("wavelengths", 1), *lists, record["lambda_c"], record.get("one_per_chip", False), record["n"]
