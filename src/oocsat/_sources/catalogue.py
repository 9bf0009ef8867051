"""Several codes, from one source or from many, in their order."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, Unpack

from oocsat._domain.arguments import SEQUENCES
from oocsat._domain.code import Code
from oocsat._domain.errors import InputError
from oocsat._domain.rows import are_matrices, is_list
from oocsat._formats.reading.documents import table_among
from oocsat._formats.reading.source import name_if_file
from oocsat._formats.reading.tables import is_frame
from oocsat._formats.stored import Reading, unreadable
from oocsat._sources.loading import ReadOptions, Storable, hints_of, load_to_judge, skipped

_ENTRIES_TO_SEE = 8  # some of the first may be empty


@dataclass(frozen=True)
class Entry:
    """One code, or one family, and the file that it came from."""

    reading: Reading
    source: str | None

    @property
    def place(self) -> dict[str, Any]:
        first = self.reading.sets[0]
        return {"source": self.source, "label": first.label, "line": first.line, "columns": first.columns}

    def error_of(self, fault: InputError) -> str:
        return str(fault) if self.source is None else f"{self.source}: {fault}"


@dataclass(frozen=True)
class Entries:
    """`is_catalogue` is false if there is one source, which is to be judged as a whole."""

    entries: list[Entry]
    is_catalogue: bool
    how: str
    warnings: list[str]


def are_several(source: Any, each: bool, options: ReadOptions) -> bool:
    """Whether this is a list of sources, and not the codewords of one code."""
    is_a_list, wavelengths, form = isinstance(source, list | tuple), options.get("wavelengths"), options.get("form")
    if not (is_a_list or getattr(source, "ndim", 0) > 2) or not len(source):
        return False
    if isinstance(source, list) and isinstance(source[0], dict) and table_among(source):
        return False
    kinds = str | os.PathLike | Code | Storable | dict
    if is_a_list and any(is_frame(one) or (isinstance(one, kinds) and not hasattr(one, "__array__")) for one in source):
        return True
    depth = _depth(source)
    if form in SEQUENCES:
        return depth == 3
    if wavelengths not in (None, 1) or depth != 3:
        return each and depth > 3
    if not are_matrices(source):  # then matrices of bits are of unlike sizes, which codewords never are
        return each or wavelengths == 1 or (form != "positions" and all(are_matrices([one]) for one in source))
    if wavelengths == 1:
        return (each and is_a_list) or len(source[0]) > 1
    return each and is_a_list


def _depth(value: Any) -> int:
    """How many lists stand round its first number."""
    if hasattr(value, "ndim"):
        return value.ndim
    if not is_list(value) or isinstance(value, Iterator):
        return int(is_list(value))
    return 1 + max(map(_depth, islice(value, _ENTRIES_TO_SEE)), default=0)


def load_entries(source: Any, purpose: dict[str, Any], **options: Unpack[ReadOptions]) -> Entries:
    """`purpose` has `each`, and other fields of `Hints`. Among several sources, one that cannot be read fails alone."""

    def doubts_of(reading: Reading) -> list[str]:
        return [*reading.doubts, *(skipped(reading.unread) if options.get("skip_unread") else ())]

    source = list(source) if isinstance(source, Iterator) else source  # as `Path.glob` gives
    each, purpose = purpose["each"], purpose | {"batch_lines": True}
    if not are_several(source, each, options):
        reading = load_to_judge(source, purpose, **options)
        is_catalogue = each or reading.is_catalogue
        return Entries(_entries(reading, source, is_catalogue), is_catalogue, reading.how, doubts_of(reading))
    hints_of(purpose, options)
    if sum(isinstance(one, str) and one == "-" for one in source) > 1:
        raise InputError("standard input can be read only once. Give - once")
    entries, hows, warnings = [], dict[str, None](), []
    for one in source:
        name = name_if_file(one)
        try:
            reading = load_to_judge(one, purpose, **options)
        except InputError as error:
            error.args = (str(error).removeprefix(f"{name}: "),)
            entries.append(Entry(Reading((unreadable(error),), ""), name))
            continue
        entries += _entries(reading, one, each or reading.is_catalogue)
        hows[reading.how] = None
        warnings += [text if name is None else f"{name}: {text}" for text in doubts_of(reading)]
    how = next(iter(hows)) if len(hows) == 1 else f"read in {len(hows)} ways"
    return Entries(entries, True, f"{len(source)} source{'s' * (len(source) > 1)}: {how}", warnings)


def _entries(reading: Reading, source: Any, one_for_each_set: bool) -> list[Entry]:
    if not one_for_each_set:
        return [Entry(replace(reading, sets=tuple(replace(s, line=None) for s in reading.sets)), name_if_file(source))]
    alone = (
        Reading((stored,), reading.how, passed_over=reading.passed_over, advice=reading.advice)
        for stored in reading.sets
    )
    return [Entry(one, name_if_file(source)) for one in alone]
