"""Whatever holds codes, as a reading: a file, a code, a result or a family."""

import os
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Protocol, TypedDict, Unpack, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from oocsat._domain.arguments import CaseChoice, Form, Whole, shown, whole
from oocsat._domain.code import Code, as_rulers
from oocsat._domain.codeword import Codeword
from oocsat._domain.errors import InputError, InputWarning
from oocsat._domain.frame import MAX_CODE_LENGTH
from oocsat._domain.rows import is_list, length_and_words, without_margins
from oocsat._formats.reading.documents import table_among
from oocsat._formats.reading.draft import quoted
from oocsat._formats.reading.hints import Hints
from oocsat._formats.reading.ledger import Unread
from oocsat._formats.reading.orbits import with_multiples
from oocsat._formats.reading.reader import read_file, read_object, read_table
from oocsat._formats.reading.source import name_if_file, name_of, naming
from oocsat._formats.reading.tables import frame_table, is_frame
from oocsat._formats.stored import Reading, StoredSet, from_document
from oocsat._formats.writing.files import PathLike

_MOST_QUOTED = 8


@runtime_checkable
class Storable(Protocol):
    """A result or a family."""

    def to_dict(self) -> dict[str, Any]: ...


Source = PathLike | Code | Codeword | Storable | NDArray[Any] | Sequence[Any] | dict[str, Any]
"""A file, something that oocsat returned, its `to_dict()`, a data frame, or codewords as lists or an array."""


class ReadOptions(TypedDict, total=False):
    """How to read a file where it does not say so itself. Each is the command's flag of the same name."""

    n: Whole | None
    form: Form | None
    columns: bool | None
    labels: bool | None
    header: bool | None
    sheet: str | None
    wavelengths: Whole | None
    set: Whole | None
    multipliers: Whole | Iterable[Whole] | None
    case: CaseChoice | None
    encoding: str | None
    skip_unread: bool


def load(source: Source, rulers: bool = False, /, **options: Unpack[ReadOptions]) -> Reading:
    """Read a code to work on. A file of which something is unread is refused, unless `skip_unread` is given."""
    reading = load_to_judge(source, {"rulers": rulers}, **options)
    if (unread := reading.unread) and not options.get("skip_unread"):
        more = f", nor are {len(unread) - 1:,} more" * (len(unread) > 1)
        name = f"{name_if_file(source)}: " if name_if_file(source) else ""
        raise InputError(
            f"{name}line {unread[0].line}: {quoted(unread[0].text, 80)} is not understood{more}, and may be part of "
            "the code. Correct it, start it with #, or give --skip-unread"
        )
    return reading


def hints_of(purpose: dict[str, Any], options: ReadOptions) -> Hints:
    """`purpose` has the fields of `Hints` that a command sets, such as `each`."""
    return Hints(**purpose, **{key: x for key, x in options.items() if key not in ("set", "case", "skip_unread")})  # type: ignore[arg-type]


def load_to_judge(source: Source, purpose: dict[str, Any], /, **options: Unpack[ReadOptions]) -> Reading:
    """Read a source whole, with what is unread in it. `set` picks one set of a family, counting from 1."""
    chosen, case, hints = options.get("set"), options.get("case"), hints_of(purpose, options)
    each, rulers = hints.each, hints.rulers
    reading = _reading_of(source, hints) if case is None else _reading_of_a_case(source, case, hints)
    if hints.multipliers is not None:
        if rulers:
            raise InputError("rulers have no length, and so no multipliers. Leave out --multipliers or --rulers")
        reading = with_multiples(reading, hints.multipliers)
    wavelengths = {stored.code.wavelengths for stored in reading.sets if stored.fault is None}
    if max(wavelengths, default=1) > 1 and (
        rulers or (len(reading.sets) > 1 and not (reading.is_catalogue or each or chosen))
    ):
        what = "Rulers have one" if rulers else "A family has one, so give --each or --set for several such codes"
        raise InputError(f"it has wavelengths. {what}")
    if hints.wavelengths is not None and wavelengths - {hints.wavelengths}:
        raise InputError(
            f"wavelengths must be that of the code, {min(wavelengths - {hints.wavelengths})}, got {hints.wavelengths}"
        )
    if chosen is None:
        return reading
    if (number := whole("set", chosen, 1)) > len(reading.sets):
        raise InputError(f"set must be at most {len(reading.sets)}, the number of sets, got {chosen}")
    return replace(
        reading,
        sets=(replace(reading.sets[number - 1], unread=tuple(reading.unread)),),
        how=f"set {chosen} of {reading.how}",
        document=None,
        separable=False,
    )


def _reading_of_a_case(source: Any, case: CaseChoice, hints: Hints) -> Reading:
    from oocsat._sources.results.choosing import chosen_result
    from oocsat._sources.results.lines import lines_in

    if not isinstance(source, str | os.PathLike):
        raise InputError(f"--case picks from the file of a batch's results, got {shown(source)}")
    with lines_in([source], hints.encoding) as lines, naming(source):
        reading = from_document(result := chosen_result(lines, case), hints.n, hints.rulers, hints.wavelengths)
    return replace(reading, how=f"the case {result['case']} of a batch")


def _reading_of(source: Any, hints: Hints) -> Reading:
    if isinstance(source, str | os.PathLike):
        return read_file(source, hints)
    if isinstance(source, Code | Codeword):
        if hints.n not in (None, source.n):
            raise InputError(f"the code has the length {source.n}, not {hints.n}. Leave out n, or correct it")
        return Reading(
            (StoredSet(source if isinstance(source, Code) else Code(source.n, [source], source.wavelengths)),), "a Code"
        )
    if isinstance(source, dict) and "schema" in source:
        return from_document(source, hints.n, hints.rulers, hints.wavelengths)
    if isinstance(source, dict):
        return read_object(source, hints)
    if is_frame(source) and (
        any(isinstance(x, str) for x in source.columns) or np.asarray(source).dtype.kind not in "biu"
    ):
        return read_table(frame_table(source), hints)
    if isinstance(source, list) and source and (table := table_among(source) if isinstance(source[0], dict) else None):
        return read_table(table, hints)
    if isinstance(source, Storable) and not hasattr(source, "__array__"):  # a series has a `to_dict` too
        return from_document(source.to_dict(), hints.n)
    if not is_list(source):
        raise InputError(
            f"source must be a path, a Code, a result, or codewords as lists or an array, got {shown(source)}"
        )
    if hints.header or hints.labels:
        source = without_margins(source, bool(hints.header), bool(hints.labels))
    if hints.rulers and hints.form in (None, "positions"):
        code = as_rulers(length_and_words(source, MAX_CODE_LENGTH, "positions", hints.columns)[1])
    else:
        n, wavelengths = (size and int(size) for size in (hints.n, hints.wavelengths))
        code = Code(*length_and_words(source, n, hints.form, hints.columns, wavelengths))
    return Reading((StoredSet(code),), "an array" if hasattr(source, "__array__") else "lists")


def load_to_save(source: Source, **options: Unpack[ReadOptions]) -> Reading:
    """A family with no sets is an answer too, though it holds no code to work on."""
    if isinstance(source, Storable) and getattr(source, "sets", None) == ():
        return Reading((), "JSON", source.to_dict())
    return load(source, **options)


def skipped(unread: list[Unread]) -> list[str]:
    """Return the warnings for what `skip_unread` passes over."""
    more = [f"{len(unread) - _MOST_QUOTED:,} more lines are skipped"] * (len(unread) > _MOST_QUOTED)
    return [
        f"line {line}: {quoted(text, 100)} is not understood, and is skipped" for line, text in unread[:_MOST_QUOTED]
    ] + more


def warn_of_doubts(reading: Reading, source: Source) -> Reading:
    """For the functions whose answer has no place for warnings."""
    for text in (*reading.doubts, *skipped(reading.unread)):
        name = f"{name_of(source)}: " if isinstance(source, str | os.PathLike) else ""
        warnings.warn(f"{name}{text}", InputWarning, stacklevel=3)
    return reading


def only_set(reading: Reading) -> StoredSet:
    if len(reading.sets) > 1:
        raise InputError(f"it holds {len(reading.sets)} sets. Choose one with --set")
    return reading.sets[0]
