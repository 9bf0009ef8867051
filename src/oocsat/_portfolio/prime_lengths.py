"""For `shortest` and `design`: a cyclotomic search over all prime lengths at once, beside the tries at single lengths.

Primes have the most multipliers, so a heavy code often exists there first.
"""

from collections.abc import Sequence

from oocsat._domain.problem import MAX_LENGTH
from oocsat._engines.constructions.engine import planner_of
from oocsat._engines.cyclotomic.plans import applies
from oocsat._engines.cyclotomic.primes import PrimeSearch, Question
from oocsat._portfolio.lengths import Lengths

_SHORTEST_WORTH_IT = 150  # below it, single lengths are settled at once
_AHEAD, _BEHIND = 6.0, 0.3  # its seconds for each second of the others: if the shortest code is its own, and if not


class PrimeLengths:
    """Runs that search now and then, for one weight or several. A code that it finds goes into the `Lengths` given."""

    def __init__(self, all_lengths: Sequence[Lengths], served: Sequence[Lengths] | None = None) -> None:
        """It searches for those that are `served`, by default all, and only below the shortest code of all."""
        self._all, self._run = all_lengths, all_lengths[0].run
        served = all_lengths if served is None else served
        self._of = {question: lengths for lengths in served if (question := _question(lengths))}
        self._search, self._ended_at = PrimeSearch(list(self._of), MAX_LENGTH + 1), self._run.seconds

    @property
    def _shortest(self) -> int:
        return min((lengths.found.n for lengths in self._all if lengths.found), default=MAX_LENGTH + 1)

    def catch_up(self) -> None:
        """Search for a time in proportion to what the single lengths have had since the last turn."""
        is_ahead = self._search.answer is not None and self._search.answer.n <= self._shortest
        self.search((self._run.seconds - self._ended_at) * (_AHEAD if is_ahead else _BEHIND))

    def search(self, seconds: float) -> None:
        """Search for at most so long, unless no length below the shortest code is still open."""
        search, run = self._search, self._run
        search.below = min(search.below, self._shortest)
        if run.left and any(lengths.least_open < search.below for lengths in self._of.values()):
            try:
                run.compute(self._all[0].longest, search.run, seconds, run.settings.workers)
            finally:
                if (answer := search.answer) is not None and answer.n < self._shortest:
                    self._of[answer.question].adopt(answer.n, answer.best)
        self._ended_at = run.seconds


def _question(lengths: Lengths) -> Question | None:
    planner, longest = planner_of(lengths.longest), lengths.longest
    if planner is None or not applies(planner.wanted) or longest.max_span is not None:
        return None
    if lengths.first < _SHORTEST_WORTH_IT or lengths.run.settings.method not in ("auto", "orbits"):
        return None
    return Question(planner.wanted, lengths.size, lengths.first, lengths.problem)
