"""Matrices of numbers, and NumPy's .npy files."""

import io
import warnings
from math import prod
from typing import Any

import numpy as np

from oocsat._domain.errors import InputError, LimitError
from oocsat._formats.reading.draft import Draft, Row

MAX_CELLS = 10_000_000


def parse_npy(data: bytes) -> Draft:
    file = io.BytesIO(data)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            old = np.lib.format.read_magic(file) == (1, 0)
            shape, _, kind = (np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0)(file)
            _refuse_unless_matrix(shape, kind.kind in "biuf")
            file.seek(0)
            matrix = np.load(file, allow_pickle=False)
    except InputError:
        raise
    except Exception as error:  # a damaged header can fail in any of NumPy's parsers
        raise InputError("it is not a whole .npy file. Save it again with numpy.save") from error
    draft = draft_of(np.atleast_2d(matrix).tolist(), "a NumPy array")
    draft.take_statements(file.read(200).decode(errors="replace"), 0)
    if matrix.ndim == 2 and not len(matrix) and matrix.shape[1]:
        draft.state("size", 0, 0)
        draft.state("length", matrix.shape[1], 0)
    return draft


def _refuse_unless_matrix(shape: tuple[int, ...], numeric: bool) -> None:
    if not numeric or len(shape) not in (1, 2):
        raise InputError("it is not a matrix of numbers. Save one row per codeword, without objects")
    if prod(max(1, side) for side in shape) > MAX_CELLS:
        raise LimitError(f"its matrix is past the limit of {MAX_CELLS:,} entries. Save positions instead of bits")


def draft_of(matrix: list[list[Any]], layout: str) -> Draft:
    def token(value: float) -> str:
        return "0" if value == 0 else "1" if value == 1 else repr(value)

    return Draft(layout, [Row(line, list(map(token, row))) for line, row in enumerate(matrix, 1) if row])
