"""Share the time of `shortest` and `design` between single lengths and the search of all the primes at once."""

from oocsat._domain.problem import MAX_LENGTH
from oocsat._engines.constructions.engine import planner_of
from oocsat._engines.cyclotomic.plans import applies
from oocsat._engines.cyclotomic.primes import PrimeSearch, Question
from oocsat._portfolio.lengths import Lengths

_SHORTEST_WORTH_IT = 150  # below it, single lengths are settled at once
_AHEAD, _BEHIND = 6.0, 0.3  # its time for each second of the others, as it has the shortest code or not


class PrimeLengths:
    """It puts what it finds on the record of those lengths."""

    def __init__(self, all_lengths: list[Lengths]) -> None:
        self._all, self._series = all_lengths, all_lengths[0].series
        self._of = {question: lengths for lengths in all_lengths if (question := _question(lengths))}
        self._search, self._ended_at = PrimeSearch(list(self._of), MAX_LENGTH + 1), self._series.seconds

    @property
    def _shortest(self) -> int:
        return min((lengths.found.n for lengths in self._all if lengths.found), default=MAX_LENGTH + 1)

    def catch_up(self) -> None:
        """Take the share that is due since the last turn."""
        is_ahead = self._search.answer is not None and self._search.answer.n <= self._shortest
        self.search((self._series.seconds - self._ended_at) * (_AHEAD if is_ahead else _BEHIND))

    def search(self, seconds: float) -> None:
        """For at most so long, and not at all if the least length that is open has its code."""
        search, series = self._search, self._series
        search.below = min(search.below, self._shortest)
        if series.left and any(lengths.least_open < search.below for lengths in self._of.values()):
            try:
                series.run(self._all[0].longest, search.run, seconds, series.settings.workers)
            finally:
                if (answer := search.answer) is not None and answer.n < self._shortest:
                    self._of[answer.question].adopt(answer.n, answer.best)
        self._ended_at = series.seconds


def _question(lengths: Lengths) -> Question | None:
    planner, longest = planner_of(lengths.longest), lengths.longest
    if planner is None or not applies(planner.wanted) or longest.max_span is not None:
        return None
    if lengths.first < _SHORTEST_WORTH_IT or lengths.series.settings.method not in ("auto", "orbits"):
        return None
    return Question(planner.wanted, lengths.size, lengths.first, lengths.problem)
