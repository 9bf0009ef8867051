"""Matrices of numbers, and NumPy's .npy files."""

import io
import warnings
from collections import Counter
from math import isfinite, prod
from typing import Any

import numpy as np

from oocsat._domain.arguments import SEQUENCES
from oocsat._domain.errors import InputError, LimitError
from oocsat._domain.sequences import NO_PULSE
from oocsat._formats.reading.draft import Draft, Row
from oocsat._formats.reading.hints import Hints
from oocsat._formats.reading.statements import Strength

MAX_CELLS = 10_000_000
_MOST_BYTES_OF_TEXT = 1_000_000  # after the array


def parse_npy(data: bytes, hints: Hints) -> Draft:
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
    draft = Draft("a NumPy array", hints=hints)
    if b"\x93NUMPY" in (rest := file.read()):
        raise InputError("it holds a second array after the first. Save each in a file of its own")
    for line in rest[:_MOST_BYTES_OF_TEXT].decode(errors="replace").split("\n"):
        draft.remark(0, draft.take_statements(line, 0)[:2_000])
    add_rows(draft, matrix if matrix.ndim == 3 else np.atleast_2d(matrix).tolist(), usual_axis=0)
    if matrix.ndim > 1 and not len(matrix) and matrix.shape[-1]:
        draft.state("size", 0, 0)
        draft.state("length", matrix.shape[-1], 0)
        draft.state("wavelengths", matrix.shape[1] if matrix.ndim == 3 else 1, 0)
    return draft


def _refuse_unless_matrix(shape: tuple[int, ...], numeric: bool) -> None:
    if not numeric or len(shape) not in (1, 2, 3):
        raise InputError("it is not a matrix of numbers. Save one row per codeword, without objects")
    if prod(max(1, side) for side in shape) > MAX_CELLS:
        raise LimitError(f"its matrix is past the limit of {MAX_CELLS:,} entries. Save positions instead of bits")


def add_rows(draft: Draft, array: Any, usual_axis: int) -> None:
    """A list of rows; or a three-dimensional array, whose codewords mostly lie along `usual_axis`."""
    if not isinstance(array, np.ndarray):
        if draft.form in SEQUENCES:
            array = [[x if isfinite(x) else NO_PULSE for x in row] for row in array]
        draft.rows = [Row(line, list(map(_token, row))) for line, row in enumerate(array, 1) if row]
    elif draft.hints.form == "positions" or not np.isin(array, (0, 1)).all():
        if array.shape[2] != 2:
            raise InputError("it has three dimensions, but is neither bits nor pairs (wavelength, chip). Correct it")
        numbered = enumerate(array.tolist(), 1)
        draft.rows = [Row(i, list(map(_token, pair)), holder=-i) for i, word in numbered for pair in word]
        draft.pairs_in_sets = True
    elif array.size:
        matrices = np.moveaxis(array, _axis_of_codewords(array, usual_axis, draft), 0)
        for line, matrix in enumerate(matrices, 1):
            pulses = [(i, j) for i, j in np.argwhere(matrix).tolist()]
            draft.rows.append(Row(line, ["0"], pulses=pulses, shape=matrix.shape))
        if matrices.shape[1] == 1:
            draft.rows = [
                Row(row.line, list(map(_token, bits)))
                for row, (bits,) in zip(draft.rows, matrices.tolist(), strict=True)
            ]


def _token(value: float) -> str:
    return "0" if value == 0 else "1" if value == 1 else repr(value)


def _axis_of_codewords(array: np.ndarray, usual: int, draft: Draft) -> int:
    """The other two must have the sizes that are stated. Along it, the weight is likely to stay the same."""
    if draft.wavelength_first is not None:
        return usual
    stated = {said.about: said.value for said in draft.statements if said.strength >= Strength.NAMED}
    hints = draft.hints
    sizes = Counter(filter(None, (hints.n or stated.get("length"), hints.wavelengths or stated.get("wavelengths"))))
    axes = sorted(range(3), key=lambda axis: (axis != usual, axis == 1))
    axes = [axis for axis in axes if sizes <= Counter(np.delete(array.shape, axis).tolist())] or axes
    weights = {axis: np.unique(np.moveaxis(array, axis, 0).sum(axis=(1, 2))) for axis in axes}
    axes = [axis for axis in axes if len(weights[axis]) == 1] or [axis for axis in axes if weights[axis][0]] or axes
    draft.note(f"the codewords lie along axis {axes[0] + 1} of 3")
    if len(axes) > 1:
        shape = " by ".join(map(str, array.shape))
        doubt = f"the order of its axes, {shape}, is ambiguous"
        draft.warn_of(
            f"{doubt}. Axis {axes[0] + 1} is taken to count the codewords. "
            "If it does not, give --wavelengths and -n, or save it with the codewords along that axis"
        )
        other = np.delete(array.shape, axes[1]).tolist()
        draft.rival = {"wavelengths": other[0], "n": other[1]}, f"{doubt}. Give --wavelengths and -n"
    return axes[0]
