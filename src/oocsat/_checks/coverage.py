"""How often each difference occurs: what a code leaves unused, and whether it is a difference family."""

from itertools import count

import numpy as np

from oocsat._checks import definition
from oocsat._checks.witnesses import orbit_length
from oocsat._domain.code import Code
from oocsat._formats.stored import Design


class Coverage:
    """A short orbit has fewer shifts than the length, and so covers each of its differences less often."""

    def __init__(self, code: Code, autos: np.ndarray) -> None:
        self.n = n = code.n
        repeats = np.ones(len(code), dtype=np.int64)
        for i in np.flatnonzero(autos == [len(word) for word in code.codewords]):
            repeats[i] = n // orbit_length(code.codewords[i], n)
        found, times = [np.zeros(0, dtype=np.int64)], [np.zeros(0, dtype=np.int64)]
        for overlaps in definition.auto_overlaps(code.codewords, n, above=0):
            distinct, index = np.unique(overlaps.shift, return_inverse=True)
            found.append(distinct)
            times.append(np.bincount(index, overlaps.count // repeats[overlaps.first]).astype(np.int64))
        self.folded, index = np.unique(np.concatenate(found), return_inverse=True)
        self.times = np.bincount(index, np.concatenate(times)).astype(np.int64)

    @property
    def unused(self) -> int:
        """Of the differences 1..n-1."""
        return self.n - 1 - int(np.where(2 * self.folded == self.n, 1, 2).sum())

    def verdict(self, design: Design) -> str:
        """Whether every difference occurs as often as the index says. If none is stated, any will do.

        Those in the subgroup of a relative family must not occur.
        """
        step, is_relative = self.n // design.subgroup, design.subgroup > 1
        inside = self.folded[self.folded % step == 0]
        lacking = self.unused - (design.subgroup - 1) + int(np.where(2 * inside == self.n, 1, 2).sum())
        even = not lacking and not len(inside) and len(set(self.times.tolist())) == 1
        index = design.index or (int(self.times[0]) if even else 1)
        name = f"{'relative ' * is_relative}difference {design.kind} of index {index}"
        if even and self.times[0] == index:
            which = "every difference outside the subgroup" if is_relative else "every difference"
            return f"It is a {name}: {which} occurs exactly {_times(index)}."
        faults = [f"the difference {d} lies in the subgroup" for d in inside[:1]]
        if len(wrong := np.flatnonzero(self.times != index)):
            worst = wrong[np.abs(self.times[wrong] - index).argmax()]
            faults.append(f"the difference {self.folded[worst]} occurs {_times(int(self.times[worst]))}")
        if lacking:
            used = set(self.folded.tolist())
            missing = next(d for d in count(1) if d not in used and d % step)
            never = f"{missing} never" if len(wrong) else f"{lacking} differences are unused, such as {missing}"
            faults.append(never)
        return f"It is no {name}: {', and '.join(faults) or 'it has no differences'}."


def _times(number: int) -> str:
    return {1: "once", 2: "twice"}.get(number, f"{number} times")
