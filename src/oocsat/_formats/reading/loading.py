"""Whatever holds codes, as a reading: a file, a code, a result or a family."""

import os
import warnings
from dataclasses import replace
from typing import Any, Protocol, TypedDict, Unpack, runtime_checkable

from oocsat._domain.arguments import Form, Whole, whole
from oocsat._domain.code import Code
from oocsat._domain.errors import InputError, InputWarning
from oocsat._formats.reading.hints import Hints
from oocsat._formats.reading.reader import read_file
from oocsat._formats.reading.source import name_of
from oocsat._formats.stored import Reading, StoredSet, from_document
from oocsat._formats.writing.files import PathLike


@runtime_checkable
class Storable(Protocol):
    """A result or a family."""

    def to_dict(self) -> dict[str, Any]: ...


Source = PathLike | Code | Storable


class ReadOptions(TypedDict, total=False):
    """How to read a file where it does not say so itself. Each is the command's flag of the same name."""

    n: Whole | None
    form: Form | None
    columns: bool | None
    labels: bool | None
    header: bool | None
    sheet: str | None
    set: Whole | None


def load(
    source: Source,
    each: bool = False,
    lambda_c: int | None = None,
    rulers: bool = False,
    /,
    **options: Unpack[ReadOptions],
) -> Reading:
    """`set` picks one set of a family, counting from 1. With `each`, a file is cut as a catalogue is."""
    chosen = options.pop("set", None)
    hints = Hints(**options, each=each, lambda_c=lambda_c, rulers=rulers)  # type: ignore[misc, arg-type]
    if isinstance(source, Code):
        reading = Reading((StoredSet(source),), "a Code")
    elif isinstance(source, Storable):
        reading = from_document(source.to_dict())
    else:
        reading = read_file(source, hints)
    if chosen is None:
        return reading
    if (number := whole("set", chosen, 1)) > len(reading.sets):
        raise InputError(f"set must be at most {len(reading.sets)}, the number of sets, got {chosen}")
    return replace(
        reading, sets=(reading.sets[number - 1],), how=f"set {chosen} of {reading.how}", document=None, separable=False
    )


def load_to_save(source: Source, **options: Unpack[ReadOptions]) -> Reading:
    """A family with no sets is an answer too, though it holds no code to work on."""
    if isinstance(source, Storable) and getattr(source, "sets", None) == ():
        return Reading((), "JSON", source.to_dict())
    return load(source, **options)


def warn_of_doubts(reading: Reading, source: Source, mixed_expected: bool = False) -> Reading:
    """For the functions whose answer has no place for warnings."""
    for text in reading.warnings(mixed_expected):
        name = f"{name_of(source)}: " if isinstance(source, str | os.PathLike) else ""
        warnings.warn(f"{name}{text}", InputWarning, stacklevel=3)
    return reading


def only_set(reading: Reading) -> StoredSet:
    if len(reading.sets) > 1:
        raise InputError(f"it holds {len(reading.sets)} sets. Choose one with --set")
    return reading.sets[0]
