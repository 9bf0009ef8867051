"""What the user says about a file."""

from dataclasses import dataclass
from typing import Any

from oocsat._domain.arguments import FORMS, choice, shown, whole, wholes
from oocsat._domain.errors import InputError
from oocsat._domain.frame import MAX_CODE_LENGTH, MAX_WAVELENGTHS


@dataclass(frozen=True)
class Hints:
    """Each is a flag. None leaves it to the reader."""

    n: int | None = None
    form: str | None = None
    columns: bool | None = None
    labels: bool | None = None
    header: bool | None = None
    sheet: str | None = None
    encoding: str | None = None
    wavelengths: int | None = None
    multipliers: Any = None
    each: bool = False  # it is a catalogue of separate codes
    batch_lines: bool = False  # it is one if it holds several results of a batch
    by: str | None = None  # a column that names the runs
    lambda_c: int | None = None
    rulers: bool = False  # positions are whole numbers, so no length is needed and a stated one does not bind them

    def __post_init__(self) -> None:
        if self.n is not None:
            whole("the length n", self.n, 1, MAX_CODE_LENGTH)
        if self.wavelengths is not None:
            whole("wavelengths", self.wavelengths, 1, MAX_WAVELENGTHS)
        if self.multipliers is not None:
            object.__setattr__(self, "multipliers", wholes("a multiplier", self.multipliers))
        if not isinstance(self.encoding, str | None):
            raise InputError(f"encoding must be a name such as 'cp1252', got {shown(self.encoding)}")
        if self.form is not None:
            choice("form", self.form, FORMS)
