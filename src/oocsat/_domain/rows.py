"""Codewords that a program holds as lists or as an array."""

from collections.abc import Iterable
from reprlib import repr as shown
from typing import Any

import numpy as np

from oocsat._domain.arguments import FORMS, choice, wholes
from oocsat._domain.codeword import Codeword
from oocsat._domain.errors import InputError, NoLengthError


def is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | dict) and getattr(value, "ndim", 1) > 0


def length_and_words(
    rows: Any, n: int | None, form: str | None = None, columns: bool | None = None, wavelengths: int = 1
) -> tuple[int, Any, int]:
    """The arguments of a `Code`. Each row is a codeword, as bits, positions or gaps. One flat list is one codeword."""
    rows = np.asarray(rows) if hasattr(rows, "__array__") else list(rows)
    if isinstance(rows, list) and rows and all(isinstance(row, Codeword) for row in rows):
        return n or rows[0].n, rows, rows[0].wavelengths
    if wavelengths > 1 or are_matrices(rows):
        return _with_wavelengths(rows, n, wavelengths, bool(columns))
    return *_on_one_wavelength(rows, n, form, columns), 1


def are_matrices(rows: Any) -> bool:
    """Whether each row is a 0/1 matrix."""
    try:
        array = np.asarray(rows)
    except ValueError:
        return False
    return array.ndim == 3 and array.dtype.kind in "biuf" and bool(np.isin(array, (0, 1)).all())


def _with_wavelengths(rows: Any, n: int | None, wavelengths: int, columns: bool) -> tuple[int, Any, int]:
    """0/1 matrices, or lists of pairs. With `columns`, the chip comes before the wavelength."""
    if are_matrices(rows):
        array = np.asarray(rows).swapaxes(1, 2) if columns else np.asarray(rows)
        _, m, length = array.shape
        if wavelengths in (1, m) and n in (None, length):
            return length, [(np.argwhere(word) if m > 1 else np.flatnonzero(word)).tolist() for word in array], m
        if np.shape(rows)[2] != 2:
            raise InputError(f"the array must have the shape (size, wavelengths, n), got {array.shape}")
    if n is None:
        raise NoLengthError(f"pairs (wavelength, chip) need the length: give n. Got {shown(rows)}")
    if wavelengths == 1:
        raise InputError(f"pairs (wavelength, chip) need their number of wavelengths: give it. Got {shown(rows)}")
    if not all(is_list(word) and all(map(is_list, word)) for word in rows):
        raise InputError(f"with wavelengths, each codeword must be pairs or a 0/1 matrix, got {shown(rows)}")
    return n, [[_numbers(pair)[:: -1 if columns else 1] for pair in word] for word in rows], wavelengths


def _on_one_wavelength(rows: Any, n: int | None, form: str | None, columns: bool | None) -> tuple[int, Any]:
    form = None if form is None else choice("form", form, FORMS)
    if isinstance(rows, np.ndarray):
        if rows.ndim not in (1, 2) or rows.dtype.kind not in "biufO":
            raise InputError(f"the array must be a matrix of numbers, got the shape {rows.shape} and type {rows.dtype}")
        if rows.ndim == 2 and not len(rows) and not columns:
            return n or rows.shape[1], []
        form = form or ("bits" if rows.dtype.kind == "b" else None)
    rows = rows.tolist() if isinstance(rows, np.ndarray) else rows
    numbers = [_numbers(row) for row in (rows if not rows or any(map(is_list, rows)) else [rows])]
    if columns:
        numbers = list(zip(*_of_one_length(numbers), strict=True))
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
