"""A codeword with wavelengths as one row of numbers.

In a row of *delays*, cell k is the chip of the pulse on wavelength k. In a row of *hops*, cell t is the wavelength of
the pulse in chip t.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from oocsat._domain.errors import InputError, NoLengthError

NO_PULSE = -1

_AXES = {"delays": ("wavelength", "chip"), "hops": ("chip", "wavelength")}  # what a cell stands for, and what it holds


class Sequences(NamedTuple):
    """The first three are the arguments of a `Code`."""

    n: int
    codewords: list[list[Any]]
    wavelengths: int
    count_from_one: bool


def _in_row(index: int, cause: str) -> InputError:
    return InputError(f"row {index}: {cause}")


def read_sequences(
    rows: Sequence[Sequence[int]],
    form: str,
    n: int | None,
    wavelengths: int | None,
    fault_in: Callable[[int, str], InputError] = _in_row,
) -> Sequences:
    """The numbers count from 1 if none is 0 and some is the highest possible. `fault_in` words an error in one row."""
    (cell, number), are_delays = _AXES[form], form == "delays"
    cells, count = (wavelengths, n) if are_delays else (n, wavelengths)
    if count is None and are_delays:
        raise NoLengthError("delays need the length. Give the number of chips with -n")
    if count is None:
        raise InputError("hops need the number of wavelengths. Give it with --wavelengths")
    cells = cells or (len(rows[0]) if rows else 1)
    used = {x for row in rows for x in row}
    first = int(count in used and 0 not in used)
    for i, row in enumerate(rows):
        if len(row) != cells:
            raise fault_in(i, f"it has {len(row)} {form}, and needs one for each of {cells} {cell}s. Correct it")
        if (wrong := next((x for x in row if x != NO_PULSE and not 0 <= x - first < count), None)) is not None:
            raise fault_in(i, f"{wrong} is no {number} from 0 to {count - 1}. Write {NO_PULSE} where there is no pulse")
        if set(row) == {NO_PULSE}:
            raise fault_in(i, "it has no pulse. Remove it")
    pairs = [[(i, x - first) if are_delays else (x - first, i) for i, x in enumerate(row) if x >= 0] for row in rows]
    m, length = (cells, count) if are_delays else (count, cells)
    return Sequences(length, pairs if m > 1 else [[chip for _, chip in word] for word in pairs], m, bool(first))


def as_sequence(pulses: Sequence[tuple[int, int]], form: str, n: int, wavelengths: int) -> list[int]:
    """The row of one codeword, whose pulses are pairs (wavelength, chip)."""
    by_cell = dict(pulses) if form == "delays" else {chip: wavelength for wavelength, chip in pulses}
    if len(by_cell) < len(pulses):
        raise InputError(
            f"a {form} file holds one pulse for each {_AXES[form][0]}, and the codeword {list(pulses)!r:.80} has more. "
            "Use json or csv"
        )
    return [by_cell.get(i, NO_PULSE) for i in range(wavelengths if form == "delays" else n)]
