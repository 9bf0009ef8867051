"""The text that Octave's `save` writes by default."""

import re
from typing import Any

import numpy as np

from oocsat._domain.errors import InputError
from oocsat._formats.reading.draft import quoted

_VARIABLE = re.compile(r"^# name: (\S++)\n# type: (.++)\n((?:# (?!name:).*+\n)*+)([^#]*+)", re.MULTILINE)


def is_saved_by_octave(text: str) -> bool:
    return _VARIABLE.search(text[:2_000]) is not None


def variables_in(text: str) -> dict[str, Any]:
    """Return its `matrices` and `scalars` by name. Strings are passed over."""
    found: dict[str, Any] = {"matrices": {}, "scalars": {}}
    for name, kind, header, body in _VARIABLE.findall(text + "\n"):
        if "string" in kind:
            continue
        if not re.fullmatch(r"(?:(?:global|float|bool|u?int\d++) )*+(?:scalar|matrix|bool)", kind):
            raise InputError(f"its variable {quoted(name)} has the type {quoted(kind)}. Save it with the option -v7")
        sizes = {key: int(size) for key, size in re.findall(r"# (\w++): (\d{1,9})\n", header)}
        try:
            values = np.array(body.split(), dtype=float)
            if "ndims" in sizes:  # the sizes come first, and then the entries column by column
                values = values[sizes["ndims"] :].reshape([int(size) for size in values[: sizes["ndims"]]], order="F")
            else:
                values = values.reshape(sizes.get("rows", 1), sizes.get("columns", 1))
        except (ValueError, OverflowError):
            raise InputError(
                f"its variable {quoted(name)} is not as large as its heading says. Save it again"
            ) from None
        if values.size == 1:
            found["scalars"][name] = values.item()
        elif values.size and values.ndim in (2, 3):
            found["matrices"][name] = values.tolist()
    return found
