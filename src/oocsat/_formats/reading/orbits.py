"""Base codewords: the format `orbits`, and rows that a user says are such."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

from oocsat._domain.code import Code
from oocsat._domain.errors import InputError
from oocsat._domain.forms import standard_word
from oocsat._domain.structure import expanded
from oocsat._formats.reading.draft import at_line, quoted
from oocsat._formats.stored import Reading, StoredSet, unreadable

_BANNER = re.compile(r"(?m)^[\s\"]*+#.*\b(form=orbits)\b")
_MULTIPLIERS = re.compile(r"\s*+multipliers\s*+[:=]\s*+(-?\d{1,12}(?:[\s,;]++-?\d{1,12})*+)[\s,;]*+", re.IGNORECASE)
_ALSO_OF_THE_WHOLE_CODE = frozenset(["w", "constraints", "size"])
_ORBIT = re.compile(r"\s*+(\d{1,9})\s*+[x×]\s*+(\{.*)")


class OrbitFile(NamedTuple):
    """`text` has the base codewords as plain positions, each on the line where it was."""

    text: str
    multipliers: list[int]
    lengths: list[tuple[int, int]]  # of each orbit, with its line


def as_orbit_file(text: str) -> OrbitFile | None:
    """None unless its first lines say that it is one, or give multipliers and an orbit."""
    banner, start = _BANNER.search(text[:2_000]), text[:2_000].split("\n")
    if not banner and not (any(map(_MULTIPLIERS.fullmatch, start)) and any(map(_ORBIT.fullmatch, start))):
        return None
    lines, multipliers, lengths = [], list[int](), []
    for number, line in enumerate(text.replace("form=orbits", "form=positions", 1).split("\n"), 1):
        if match := _MULTIPLIERS.fullmatch(line):
            multipliers += map(int, re.findall(r"-?\d++", match[1]))
            line = ""
        elif match := _ORBIT.fullmatch(line):
            lengths.append((number, int(match[1])))
            line = match[2]
        elif banner and line.strip() and not line.lstrip().startswith("#"):
            raise at_line(
                number, f"{quoted(line)} is neither 'multipliers: 2, 3' nor an orbit such as '3 x {{0, 1, 4}}'"
            )
        lines.append(line)
    if not multipliers:
        raise InputError("it has no line such as 'multipliers: 2, 3'. The file may be cut short")
    return OrbitFile("\n".join(lines), multipliers, lengths)


def with_multiples(reading: Reading, multipliers: Any, lengths: list[tuple[int, int]] | None = None) -> Reading:
    """Each set's rows are base codewords. `lengths` are those that the file states for their orbits."""
    sets, notes = list[StoredSet](), dict[str, None]()
    for stored in reading.sets:
        try:
            sets.append(stored if stored.fault else _expanded(stored, multipliers, lengths, notes))
        except InputError as error:
            if not reading.is_catalogue:
                raise
            sets.append(unreadable(error, stored.line, stored.label))
    how = "; ".join([f"base codewords as {reading.how}", *list(notes)[:3]])
    return replace(reading, sets=tuple(sets), how=how, document=None, separable=False)


def _expanded(
    stored: StoredSet, multipliers: Any, stated: list[tuple[int, int]] | None, notes: dict[str, None]
) -> StoredSet:
    code, lengths, group = expanded(stored.code, multipliers)
    if stated is not None and len(stated) != len(lengths):
        raise InputError("each line must hold one orbit. Correct it")
    for (line, claimed), length in zip(stated or (), lengths, strict=False):
        if claimed != length:
            raise at_line(line, f"its orbit has {length} codewords, and not {claimed}. Correct it, or the multipliers")
    if stated is not None:  # as `solve` gives a code, so that its result reads back unchanged
        words = (standard_word(word, code.n) for word in code.codewords)
        code = Code(code.n, sorted(words, key=lambda word: (len(word), word)))
    mirror = ", which holds -1 and so adds each mirror image" if code.n > 2 and group[-1] == code.n - 1 else ""
    notes[f"their group has order {len(group)}{mirror}"] = None
    # What the file says of its rows is not said of the whole code. A size may count either.
    claims = {key: value for key, value in stored.claims.items() if key in _ALSO_OF_THE_WHOLE_CODE}
    claims["size"] = None if claims.get("size") == len(stored.code) and stated is None else claims.get("size")
    return replace(stored, code=code, claims=claims, figures=(), weight_of_each=(), length_of_each=())
