"""The evidence that a code is not valid: which codewords, at which shift, in which positions."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from oocsat._checks import definition
from oocsat._domain.code import Code
from oocsat._domain.forms import Word
from oocsat._domain.public import public

MOST_LISTED = 10


@public
@dataclass(frozen=True)
class Violation:
    """`codewords` are indices from 0. The second, moved right by `shift`, meets the first in `positions`."""

    kind: str
    message: str
    codewords: list[int] = field(default_factory=list)
    shift: int | None = None
    positions: list[Any] = field(default_factory=list)


@dataclass
class Witnesses:
    """The first few violations of each kind, and the number of all."""

    listed: list[Violation] = field(default_factory=list)
    count: int = 0
    all_counted: bool = True

    def add(self, violations: Iterator[Violation], count: int) -> None:
        self.count += count
        for violation in violations:
            if sum(other.kind == violation.kind for other in self.listed) >= MOST_LISTED:
                break
            self.listed.append(violation)

    def note(self, kind: str, message: str) -> None:
        self.add(iter([Violation(kind, message)]), 1)


def braces(pulses: Iterable[Any]) -> str:
    return "{" + ",".join(str(x if not isinstance(x, list) else tuple(x)).replace(" ", "") for x in pulses) + "}"


def orbit_length(word: Word, n: int, m: int = 1) -> int:
    """The least shift that leaves the codeword as it is."""
    return min(shift or n for shift, count in definition.profile(word, word, n, m).items() if count == len(word))


def find(
    code: Code, limits: np.ndarray, lambda_c: int, autos: np.ndarray, cross: int, into: Witnesses, base: int
) -> None:
    """Add the violations of one code, whose first codeword has the index `base`. `limits` holds each one's λa."""
    words, n, m, frame = code._words, code.n, code.wavelengths, code._frame

    def name(i: int) -> str:
        return f"codeword {base + i + 1} {braces(code.codewords[i])}"

    def overlap(i: int, j: int, shift: int) -> Violation:
        positions = frame.listed(definition.overlapping(words[i], words[j], shift, n, m))
        where = f"{len(positions)} pulses at shift {shift}, in positions {braces(positions)}"
        if i != j:
            return Violation("cross", f"{name(i)} and {name(j)} share {where}", [base + i, base + j], shift, positions)
        short = ""
        if len(positions) == len(words[i]):
            short = f"is a short orbit, of {orbit_length(words[i], n, m)} shifts: it "
        return Violation("auto", f"{name(i)} {short}meets itself in {where}", [base + i], shift, positions)

    def repeat(i: int, j: int) -> Violation:
        shift = definition.profile(words[i], words[j], n, m).most_common(1)[0][0] if words[i] != words[j] else 0
        how = "repeats" if shift == 0 else "is a shift of"
        return Violation("repeat", f"{name(j)} {how} {name(i)}", [base + i, base + j], shift, frame.listed(words[i]))

    if words and cross >= code.weights[0]:
        first: dict[tuple[int, ...], int] = {}
        again = [(i, j) for j, gaps in enumerate(code._shapes) if (i := first.setdefault(gaps, j)) != j]
        into.add((repeat(i, j) for i, j in again), len(again))
    if (autos > limits).any():
        for found in definition.auto_overlaps(words, n, int(limits.min()), m):
            at = np.flatnonzero(found.count > limits[found.first])
            into.add((overlap(int(found.first[k]), int(found.first[k]), int(found.shift[k])) for k in at), len(at))
    if cross > lambda_c:
        chunks, complete = definition.cross_overlaps(words, n, lambda_c, m)
        into.all_counted &= complete
        for found in chunks:
            rows = zip(found.first, found.second, found.shift, strict=True)
            into.add((overlap(int(i), int(j), int(shift)) for i, j, shift in rows), len(found.count))


def find_shared_chips(code: Code, into: Witnesses) -> None:
    """For a code with wavelengths that may have one pulse in each chip."""
    for i, word in enumerate(code.codewords):
        ((chip, pulses),) = Counter(chip for _, chip in word).most_common(1)
        if pulses > 1:
            message = f"codeword {i + 1} {braces(word)} has {pulses} pulses in chip {chip}"
            into.add(iter([Violation("chip", message, [i], None, [list(x) for x in word if x[1] == chip])]), 1)
