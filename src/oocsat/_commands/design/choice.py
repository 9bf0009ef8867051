"""Search over weights and lengths. A heavier code meets the rate sooner, and a lighter one exists sooner."""

from dataclasses import replace

from oocsat._domain.problem import MAX_LENGTH
from oocsat._portfolio.lengths import Lengths
from oocsat._portfolio.prime_lengths import PrimeLengths
from oocsat._portfolio.run import Run

NEARBY = 2

_FIRST_SECONDS = 0.15  # for one length
_FIRST_SHARE = 1 / 200
_MOST_SHARE = 1 / 10  # for one length, when a run is resumed
_SECONDS_FOR_ANY_CODE = 0.5
_FIRST_STRIDE = 32  # as a part of the length
_NEAR_MISSES = (1, 2)  # search may add so many codewords to a construction


class Choice:
    """`by_weight` has, for every weight that is worth a thought, the lengths that meet the rate."""

    def __init__(self, run: Run, by_weight: dict[int, Lengths]) -> None:
        self.run, self.by_weight = run, by_weight
        self.round_seconds = 0.0  # what one length gets in the present round

    @property
    def best(self) -> Lengths:
        """That of the shortest code, and of those the heaviest, whose rate is the lowest; or else the most hopeful."""
        found = [(lengths.found.n, -w) for w, lengths in self.by_weight.items() if lengths.found]
        return self.by_weight[-min(found)[1]] if found else self._in_order()[0]

    @property
    def length_bound(self) -> int:
        return min(lengths.least_open for lengths in self.by_weight.values())

    @property
    def nearby(self) -> dict[int, Lengths]:
        middle = self.best.longest.weights[0]
        return {w: lengths for w, lengths in self.by_weight.items() if abs(w - middle) <= NEARBY}

    @property
    def length(self) -> int | None:
        return None if (found := self.best.found) is None else found.n

    def find_any(self, least_seconds: float) -> None:
        """It may take so long, however short the time limit."""
        settings = self.run.settings
        self.run.settings = replace(settings, time_limit=max(settings.time_limit, least_seconds))
        if not self.best.found:
            self._find_any()
        self.run.settings = settings

    def _find_any(self) -> None:
        """The shortest construction near the most hopeful weight; or else a search with plenty of room."""
        planned = [(n, i) for i, lengths in enumerate(self._in_order()[: 2 * NEARBY + 1]) if (n := lengths.planned())]
        if planned:
            self._in_order()[min(planned)[1]].attempt_planned(_SECONDS_FOR_ANY_CODE)
        for lengths in self._in_order():
            n = lengths.first
            while self.run.left and not (self.best.found or lengths.impossible) and n <= lengths.last:
                lengths.attempt(n := min(2 * n, lengths.last), _SECONDS_FOR_ANY_CODE)
                n += n == lengths.last

    def improve(self) -> None:
        """Rounds over the weights that could still win, each with twice the time. The nearby ones get one."""
        run, surveyed = self.run, set[int]()
        first_seconds = min(_FIRST_SECONDS, _FIRST_SHARE * run.settings.time_limit)
        self.round_seconds = max(first_seconds, min(self.round_seconds, _MOST_SHARE * run.settings.time_limit))
        primes = PrimeLengths(list(self.by_weight.values()))
        primes.search(2 * first_seconds)
        for lengths in self.by_weight.values():
            lengths.after_a_search.append(primes.catch_up)
        while run.left:
            for lengths in self.nearby.values():
                if lengths.found is None:
                    PrimeLengths([lengths]).search(first_seconds)
            for lengths in self._in_order():
                self._narrow(lengths, self.round_seconds, self._to_beat())
            for w in sorted(set(self.nearby) - surveyed) if self.best.found else ():
                surveyed.add(w)
                self.by_weight[w].attempt_planned(first_seconds)
                self._narrow(self.by_weight[w], first_seconds, MAX_LENGTH + 1)
            if self.length_bound >= self._to_beat() and (surveyed >= set(self.nearby) or not self.best.found):
                return
            self.round_seconds *= 2

    def _to_beat(self) -> int:
        return self.length or MAX_LENGTH + 1

    def _in_order(self) -> list[Lengths]:
        return sorted(self.by_weight.values(), key=lambda lengths: lengths.least_open)

    def _narrow(self, lengths: Lengths, seconds: float, below: int) -> None:
        """Try the least length that is open. Stride up from it to one that works, and then close in from both sides."""

        def top() -> int:
            return min(below, lengths.last + 1, lengths.found.n if lengths.found else below)

        def may_try(n: int) -> bool:
            return n < top() and self.run.left > 0 and not lengths.impossible

        if may_try(lengths.least_open):
            lengths.attempt_last(seconds)
        failed = lengths.least_open
        while may_try(failed) and not lengths.attempt(failed, seconds) and failed in lengths.refuted:
            failed += 1
        for short_by in _NEAR_MISSES:
            if may_try(failed + 1) and (n := lengths.planned(short_by)) and failed < n and may_try(n):
                lengths.attempt(n, seconds)
        stride = 1 + failed // _FIRST_STRIDE
        while may_try(failed + 1):
            n = min(failed + stride, (failed + top()) // 2)
            if not lengths.attempt(n, seconds):
                failed, stride = n, 2 * stride
