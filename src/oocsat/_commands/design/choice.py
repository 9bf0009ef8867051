"""Search over weights and lengths. A heavier code meets the rate sooner, and a lighter one exists sooner."""

from dataclasses import replace
from math import inf

from oocsat._commands.design.candidates import Candidate, Kind
from oocsat._domain.problem import MAX_LENGTH
from oocsat._portfolio.prime_lengths import PrimeLengths
from oocsat._portfolio.run import Run

NEARBY = 2

_FIRST_SECONDS = 0.15  # for one length
_FIRST_SHARE = 1 / 200
_MOST_SHARE = 1 / 10  # for one length, when a run is resumed
_SECONDS_FOR_ANY_CODE = 0.5
_FIRST_STRIDE = 32  # as a part of the length
_LEAST_GAIN = 200  # the same
_NEAR_MISSES = (1, 2)  # search may add so many codewords to a construction


class Choice:
    """The search for the shortest code among the candidates."""

    def __init__(self, run: Run, candidates: list[Candidate]) -> None:
        self.run, self.candidates = run, candidates
        self.round_seconds = 0.0  # what one length gets in the present round

    def cost(self, candidate: Candidate) -> tuple[float, ...]:
        """Of one that has a code. Of the shortest codes, the strictest and then the heaviest has the lowest rate."""
        assert candidate.found is not None
        return candidate.found.n, candidate.kind.lambda_c, -candidate.kind.w

    @property
    def best(self) -> Candidate:
        """That of the best code, or else the most hopeful."""
        found = [candidate for candidate in self.candidates if candidate.found]
        return min(found, key=self.cost) if found else self._in_order()[0]

    @property
    def least_open(self) -> int:
        return min(candidate.least_open for candidate in self.candidates)

    @property
    def nearby(self) -> list[Candidate]:
        """Those with about the best weight, and the same λc."""
        best = self.best.kind
        same_limit = (each for each in self.candidates if each.kind.lambda_c == best.lambda_c)
        return [each for each in same_limit if abs(each.kind.w - best.w) <= NEARBY]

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
        """The shortest construction near the most hopeful weight; or else a search with plenty of room.

        The strictest limits come first, since their rates are the quickest to find.
        """
        in_order = sorted(self._in_order(), key=lambda each: each.kind.limits)
        nearest = [each for each in in_order[: 2 * NEARBY + 1] if each.kind.limits == in_order[0].kind.limits]
        if planned := [(n, i) for i, lengths in enumerate(nearest) if (n := lengths.planned())]:
            nearest[min(planned)[1]].attempt_planned(_SECONDS_FOR_ANY_CODE)
        for lengths in in_order:
            n = lengths.first
            while self.run.left and not (self.best.found or lengths.impossible) and n <= lengths.last:
                lengths.attempt(n := min(2 * n, lengths.last), _SECONDS_FOR_ANY_CODE)
                n += n == lengths.last

    def improve(self) -> None:
        """Rounds over the weights that could still win, each with twice the time. The nearby ones get one."""
        run, surveyed, first_seconds = self.run, set[Kind](), self._begin_the_rounds()
        primes = PrimeLengths(self.candidates, [each for each in self.candidates if each.has_formula])
        primes.search(2 * first_seconds)
        for lengths in self.candidates:
            lengths.after_a_search.append(primes.catch_up)
        while run.left:
            for lengths in self.nearby:
                if lengths.found is None and lengths.has_formula:
                    PrimeLengths([lengths]).search(first_seconds)
            for lengths in self._in_order():
                self._narrow(lengths, self.round_seconds, self._to_beat())
            for lengths in self.nearby if self.best.found else ():
                if lengths.kind not in surveyed:
                    surveyed.add(lengths.kind)
                    lengths.attempt_planned(first_seconds)
                    self._narrow(lengths, first_seconds, MAX_LENGTH + 1)
            is_surveyed = not self.best.found or surveyed.issuperset(each.kind for each in self.nearby)
            if self.least_open >= self._to_beat() and is_surveyed:
                return
            self.round_seconds *= 2

    def _begin_the_rounds(self) -> float:
        """Returns the seconds for a first try. A run that is resumed goes on with more."""
        limit = self.run.settings.time_limit
        first_seconds = min(_FIRST_SECONDS, _FIRST_SHARE * limit)
        self.round_seconds = max(first_seconds, min(self.round_seconds, _MOST_SHARE * limit))
        return first_seconds

    def _to_beat(self) -> int:
        return self.length or MAX_LENGTH + 1

    def _in_order(self) -> list[Candidate]:
        return sorted(self.candidates, key=lambda lengths: lengths.least_open)

    def _narrow(self, lengths: Candidate, seconds: float, below: int) -> None:
        """Try the least length that is open. Stride up from it to one that works, and then close in from both sides."""

        def top() -> int:
            return min(below, lengths.last + 1, lengths.found.n if lengths.found else below)

        def may_try(n: int) -> bool:
            return n < top() and self.run.left > 0 and not lengths.impossible

        # Without a formula no length is ever ruled out. So a long code must first show that it can gain a little.
        least_gain = 0 if lengths.has_formula or not self.length else self.length // _LEAST_GAIN
        nearest = top() - least_gain
        if least_gain and not (may_try(nearest) and nearest >= lengths.first and lengths.attempt(nearest, seconds)):
            return
        if may_try(lengths.least_open):
            lengths.attempt_last(seconds)
        failed = lengths.least_open
        while may_try(failed) and not lengths.attempt(failed, seconds) and failed in lengths.refuted:
            failed += 1
        for short_by in _NEAR_MISSES:
            if may_try(failed + 1) and (n := lengths.planned(short_by)) and failed < n and may_try(n):
                lengths.attempt(n, seconds)
        stride = 1 + failed // _FIRST_STRIDE
        while may_try(failed + 1 + least_gain):
            n = min(failed + stride, (failed + top()) // 2)
            if not lengths.attempt(n, seconds):
                failed, stride = n, 2 * stride


class AtOneLength(Choice):
    """Each candidate has only the length that the user gave, and the lowest rate wins."""

    def cost(self, candidate: Candidate) -> tuple[float, ...]:
        return candidate.log_rate, *candidate.kind

    @property
    def hopeful(self) -> list[Candidate]:
        """Those that are still open, and would have a lower rate than the best code."""
        to_beat = self.best.log_rate if self.best.found else inf
        still_open = (each for each in self._in_order() if not (each.found or each.refuted))
        return [each for each in still_open if each.log_rate_at_the_longest < to_beat]

    def _in_order(self) -> list[Candidate]:
        return sorted(self.candidates, key=lambda each: (each.log_rate_at_the_longest, each.kind))

    def _find_any(self) -> None:
        for each in sorted(self.hopeful, key=lambda each: each.kind):
            if self.run.left and each.attempt(each.first, _SECONDS_FOR_ANY_CODE):
                return

    def improve(self) -> None:
        """Rounds over the hopeful candidates, lowest rate first, each with twice the time."""
        self._begin_the_rounds()
        while self.run.left and (hopeful := self.hopeful):
            for each in hopeful:
                if not self.run.left or each.attempt(each.first, self.round_seconds):
                    break
            self.round_seconds *= 2


def choice_among(run: Run, candidates: list[Candidate], has_one_length: bool) -> Choice:
    return (AtOneLength if has_one_length else Choice)(run, candidates)
