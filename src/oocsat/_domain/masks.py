"""NumPy's masked arrays. A masked cell is absent, and so is a codeword or a pair whose cells all are."""

import sys
from collections.abc import Iterator
from typing import Any


def has_mask(value: Any) -> bool:
    """Whether it is a masked array, or holds some in lists. There are none until someone has imported them."""
    if (masked := sys.modules.get("numpy.ma")) is None:
        return False
    if isinstance(value, list | tuple):
        return any(type(entry) is not int and has_mask(entry) for entry in value)
    return isinstance(value, masked.MaskedArray)


def _as_lists(value: Any) -> Any:
    """With None for each masked cell."""
    if isinstance(value, list | tuple):
        return list(map(_as_lists, value))
    return value.tolist() if hasattr(value, "tolist") else value


def _cells(value: Any) -> Iterator[Any]:
    if isinstance(value, list):
        for entry in value:
            yield from _cells(entry)
    elif value is not None:
        yield value


def visible_cells(rows: Any) -> Iterator[Any]:
    return _cells(_as_lists(rows))


def without_masked(rows: Any, filler: int | None = None) -> list[Any]:
    """As plain lists. A masked cell is left out, or if its place matters, `filler` takes it."""

    def is_absent(value: Any) -> bool:
        return value is None or (isinstance(value, list) and bool(value) and all(map(is_absent, value)))

    def cleaned(value: Any) -> Any:
        if not isinstance(value, list):
            return filler if value is None else value
        return [cleaned(entry) for entry in value if filler is not None or not is_absent(entry)]

    return cleaned([row for row in _as_lists(rows) if not (isinstance(row, list) and is_absent(row))])
