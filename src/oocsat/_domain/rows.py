"""Codewords that a program holds as lists or as an array."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from oocsat._domain.arguments import FORMS, SEQUENCES, choice, shown, wholes
from oocsat._domain.codeword import Codeword
from oocsat._domain.errors import InputError, NoLengthError
from oocsat._domain.masks import has_mask, visible_cells, without_masked
from oocsat._domain.sequences import NO_PULSE, read_sequences


def is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | dict) and getattr(value, "ndim", 1) > 0


def length_and_words(
    rows: Any, n: int | None, form: str | None = None, columns: bool | None = None, wavelengths: int | None = None
) -> tuple[int, Any, int]:
    """The arguments of a `Code`. Each row is a codeword, in this form. One flat list is one codeword."""
    form, is_array = None if form is None else choice("form", form, FORMS), hasattr(rows, "__array__")
    rows = rows if is_array else list(rows)
    if has_mask(rows):
        rows, form, columns = _unmasked(rows, form, bool(columns))
    elif is_array:
        rows = np.asarray(rows)
    if isinstance(rows, list) and rows and all(isinstance(row, Codeword) for row in rows):
        return n or rows[0].n, rows, rows[0].wavelengths
    if form in SEQUENCES:
        return read_sequences(_table(rows, columns, blank=NO_PULSE), form, n, wavelengths)[:3]
    if form in (None, "bits") and are_matrices(rows):
        if wavelengths is None and not is_array:
            _refuse_if_each_may_be_a_code(rows)
        if form == "bits" or not _are_pairs(np.asarray(rows), n, wavelengths, bool(columns)):
            return _of_matrices(np.asarray(rows), n, wavelengths, bool(columns))
    if (wavelengths or 1) > 1:
        return _of_pairs(rows, n, wavelengths or 1, bool(columns), form)
    return *_on_one_wavelength(rows, n, form, columns), 1


def without_margins(rows: Any, header: bool, labels: bool) -> Any:
    """Return the rows without the first, if that is a header, and each without its first entry, if that is a label."""
    rows = np.asanyarray(rows) if hasattr(rows, "__array__") else list(rows)
    if not all(is_list(row) and not isinstance(row, set | frozenset | Codeword) for row in rows):
        raise InputError(f"labels and header need rows that are lists, got {shown(rows)}")
    if isinstance(rows, np.ndarray) and rows.ndim == 2:
        return rows[int(header) :, int(labels) :]
    return [list(row)[int(labels) :] for row in rows[int(header) :]]


def _unmasked(rows: Any, form: str | None, columns: bool) -> tuple[Any, str | None, bool]:
    """The rows without their masked cells, with what then holds of `form` and `columns`. A bit keeps its place."""
    if columns and getattr(rows, "ndim", 0) == 2:
        rows, columns = rows.T, False
    cells = list(visible_cells(rows))
    are_bits = set(cells) <= {0, 1} and (len(cells) > 2 * len(rows) or all(type(x) is bool for x in cells))
    if form in SEQUENCES or form == "bits" or (form is None and are_bits):
        return without_masked(rows, NO_PULSE if form in SEQUENCES else 0), form or "bits", columns
    return without_masked(rows), form, columns


def are_matrices(rows: Any) -> bool:
    """Whether each row is a 0/1 matrix."""
    try:
        array = np.asarray(without_masked(rows, 0) if has_mask(rows) else rows)
    except ValueError:
        return False
    return array.ndim == 3 and array.dtype.kind in "biuf" and bool(np.isin(array, (0, 1)).all())


def _refuse_if_each_may_be_a_code(matrices: Any) -> None:
    """No row of a useful code has fewer than two pulses, and hardly a codeword has two on every wavelength."""
    _, height, _ = (array := np.asarray(matrices)).shape
    if height > 1 and array.sum(axis=2).min(initial=2) > 1:
        raise InputError(
            f"these 0/1 matrices may be {len(array)} separate codes, or the codewords of one code with {height} "
            f"wavelengths. Give wavelengths=1 for the first, or wavelengths={height} for the second"
        )


def _are_pairs(array: NDArray[Any], n: int | None, wavelengths: int | None, columns: bool) -> bool:
    """For an array of zeros and ones with three dimensions, which may also be pairs (wavelength, chip)."""
    if array.shape[2] != 2 or n is None or (wavelengths or 1) == 1:
        return False
    if array.shape[1:] != ((n, wavelengths) if columns else (wavelengths, n)):
        return True
    if all(len(np.unique(word, axis=0)) == len(word) for word in array):
        raise InputError('these may be 0/1 matrices or pairs. Say which with form="bits" or form="positions"')
    return False


def _of_matrices(array: NDArray[Any], n: int | None, wavelengths: int | None, columns: bool) -> tuple[int, Any, int]:
    """With `columns`, the chip comes before the wavelength."""
    array = array.swapaxes(1, 2) if columns else array
    _, m, length = array.shape
    if wavelengths == 1 < m:
        raise InputError(f"with one wavelength these are {len(array)} codes, and one is needed. Pick one of them")
    if wavelengths not in (None, m) or n not in (None, length):
        raise InputError(f"the array must have the shape (size, wavelengths, n), got {array.shape}")
    return length, [(np.argwhere(word) if m > 1 else np.flatnonzero(word)).tolist() for word in array], m


def _of_pairs(rows: Any, n: int | None, wavelengths: int, columns: bool, form: str | None) -> tuple[int, Any, int]:
    if form not in (None, "positions") or not all(is_list(word) and all(map(is_list, word)) for word in rows):
        raise InputError(
            f"with wavelengths, each codeword must be {'a 0/1 matrix' if form == 'bits' else 'pairs or a 0/1 matrix'}, "
            f'or a row with form="delays" or form="hops". Got {shown(rows)}'
        )
    if n is None:
        raise NoLengthError(f"pairs (wavelength, chip) need the length: give n. Got {shown(rows)}")
    return n, [[_numbers(pair)[:: -1 if columns else 1] for pair in word] for word in rows], wavelengths


def _table(rows: Any, columns: bool | None, blank: int | None = None) -> list[tuple[int, ...]]:
    """Whole numbers, one codeword to a row. `blank` stands in for None and NaN."""
    rows = rows.tolist() if isinstance(rows, np.ndarray) else rows
    rows = rows if not rows or any(map(is_list, rows)) else [rows]
    if blank is not None:
        rows = [[blank if _is_blank(x) else x for x in row] if is_list(row) else row for row in rows]
    numbers = [_numbers(row) for row in rows]
    return list(zip(*_of_one_length(numbers), strict=True)) if columns else numbers


def _is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, float | np.floating) and bool(np.isnan(cell)))


def _on_one_wavelength(rows: Any, n: int | None, form: str | None, columns: bool | None) -> tuple[int, Any]:
    if isinstance(rows, np.ndarray):
        if rows.ndim not in (1, 2) or rows.dtype.kind not in "biufO":
            raise InputError(f"the array must be a matrix of numbers, got the shape {rows.shape} and type {rows.dtype}")
        if rows.ndim == 2 and not len(rows) and not columns:
            return n or rows.shape[1], []
        form = form or ("bits" if rows.dtype.kind == "b" else None)
    numbers = _table(rows, columns)
    form = form or _form_of(numbers, n)
    if form == "positions" or not numbers:
        if n is None:
            raise NoLengthError(f"positions need the length: give n. Got {shown(rows)}")
        return n, numbers
    if form == "dopr":
        return n or sum(numbers[0]), [Codeword.from_dopr(gaps) for gaps in numbers]
    return len(numbers[0]), _pulses(_of_one_length(numbers), n)


def _numbers(row: Any) -> tuple[int, ...]:
    """`numpy.loadtxt` gives floats, and a mask gives truth values."""
    if not is_list(row):
        raise InputError(f"a codeword must be a list of positions or bits, got {shown(row)}")
    plain = [x.item() if isinstance(x, np.generic) else x for x in row]
    if any(map(is_list, plain)):
        raise InputError(
            f"a codeword must be a list of numbers, got {shown(row)}. For several codes, give each=True. "
            "For pairs (wavelength, chip), give wavelengths"
        )
    return wholes(
        "a position", [int(x) if type(x) is bool or type(x) is float and x.is_integer() else x for x in plain]
    )


def _form_of(numbers: list[tuple[int, ...]], n: int | None) -> str:
    if not numbers or any(not set(row) <= {0, 1} for row in numbers):
        return "positions"
    if any(len(set(row)) < len(row) for row in numbers):
        return "bits"
    if n is not None and any(len(row) != n for row in numbers):
        return "positions"
    raise InputError(f'{shown(numbers)} may be bits or positions. Say which with form="bits" or form="positions"')


def _of_one_length(numbers: list[tuple[int, ...]]) -> list[tuple[int, ...]]:
    if len(lengths := sorted(set(map(len, numbers)))) > 1:
        raise InputError(f"the rows must have one length, got the lengths {lengths[:5]}")
    return numbers


def _pulses(bits: list[tuple[int, ...]], n: int | None) -> list[list[int]]:
    if n not in (None, len(bits[0])):
        advice = ". If each codeword is a column, transpose it" if n == len(bits) else ""
        raise InputError(f"rows of bits must have the length n = {n}, got {len(bits[0])}{advice}")
    for i, row in enumerate(bits):
        if others := set(row) - {0, 1}:
            raise InputError(f"bits must be 0 or 1, got {others.pop()} in row {i}")
        if not any(row):
            raise InputError(f"row {i} has no pulse. If each codeword is a column, transpose it")
    return [[x for x, bit in enumerate(row) if bit] for row in bits]
