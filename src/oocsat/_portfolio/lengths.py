"""One question, a number of codewords, asked at many lengths. A longer length need not hold what a shorter does."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

from oocsat._bounds.formulas import best_formula_bound, johnson_bound
from oocsat._checks.keep import check_keep
from oocsat._domain.errors import InputError, Interrupted, LimitError, NoConstructionError
from oocsat._domain.problem import MAX_LENGTH, Problem
from oocsat._domain.result import CrossCheck, Result
from oocsat._engines.board import Board, Incumbent
from oocsat._engines.constructions.engine import planner_of
from oocsat._engines.reductions.kinds import planned_size
from oocsat._portfolio.outcome import result_of
from oocsat._portfolio.series import Series

_PLANNED_TRIES = 4
_LENGTHS_TO_PLAN = 200


class Lengths:
    """What is known of the lengths from `first` to `last`. `longest` is the problem at the greatest that is allowed."""

    def __init__(self, series: Series, longest: Problem, forbidden: Iterable[int]) -> None:
        self.series, self.longest, self.forbidden = series, longest, tuple(forbidden)
        self.size = max(1, sum(longest.demand(longest.target or 0)))
        self.found: Result | None = None
        self.undecided: Result | None = None
        self.impossible: Result | None = None  # at a length that stands for all
        self.refuted: set[int] = set()
        self.first = self._first_length()
        self.admits: Callable[[int], bool] = lambda _: True  # a length that it does not counts as refuted
        self.accepts: Callable[[Result], bool] = lambda _: True  # a code that it does not leaves its length open
        self.after_a_search: list[Callable[[], None]] = []  # other searches, which take their turns then

    @property
    def last(self) -> int:
        """Once no codeword within the span can wrap round, a longer length changes nothing."""
        longest = self.longest
        if (span := longest.max_span) is None:
            return longest.n
        apart = max(span + 1, longest.min_gap, *(d + 1 for d in self.forbidden))
        return min(longest.n, max(span + apart, self.first))

    @property
    def least_open(self) -> int:
        """Every shorter length is refuted. It is past the limit if they all are."""
        if self.impossible:
            return MAX_LENGTH + 1
        return next((n for n in range(self.first, self.longest.n + 1) if n not in self.refuted), MAX_LENGTH + 1)

    def _first_length(self) -> int:
        """Johnson's bound without the constraints never falls as n grows, so up to here it can be bisected."""
        longest = self.longest
        w = max(longest.weights)
        room = w * longest.min_gap if w > 1 and any(longest.demand(longest.target or 0)) else w
        low = (max(room, *(word[-1] + 1 for word in longest.keep), 1) - 1) // longest.wavelengths
        high, wanted = longest.n + 1, longest.size or ()
        own = wanted if longest.mixed else (wanted[0] - len(longest.keep) + longest.counts(longest.keep)[0],)
        while high - low > 1:
            n = (low + high) // 2
            plain = Problem(
                n, longest.weights, longest.lambda_a, longest.lambda_c, longest.ratio, own, **longest.shape()
            )
            bound = johnson_bound(plain)
            too_short = bound is not None and bound.level < (plain.target or 0)
            low, high = (n, high) if too_short else (low, n)
        if high > longest.n:
            raise LimitError(f"that needs a length past the limit of {longest.n:,}. Ask for fewer codewords")
        return high

    def problem(self, n: int) -> Problem | None:
        """The problem at this length, or None if the kept codewords are no code there, or it is not admitted."""
        if not self.admits(n):
            return None
        folded = sorted({min(d, n - d) for d in self.forbidden if d < n})
        problem = replace(self.longest, n=n, forbid_differences=tuple(folded))
        try:
            check_keep(problem)
        except InputError:
            return None
        return problem

    def attempt(self, n: int, seconds: float) -> bool:
        """Returns whether there is now a code at this length or below."""
        problem = self.problem(n)
        if problem is None or (n < self.last and _is_refuted_by_formula(problem)):
            self.refuted.add(n)
            return False
        try:
            result = self.series.solve(problem, seconds, seed=self.series.random.getrandbits(31))
        except NoConstructionError:
            if self.found is None:
                raise
            return False
        except Interrupted as stop:
            self._note(stop.result)
            raise
        self._note(result)
        for take_a_turn in self.after_a_search:
            take_a_turn()
        return self.found is not None and self.found.n <= n

    def adopt(self, n: int, best: Incumbent) -> None:
        """Check and note a code that was found in another way."""
        problem = self.problem(n)
        assert problem is not None
        board = Board(problem)
        board.offer(best.words, best.method, best.detail)
        self._note(result_of(board, None, CrossCheck(True, 0, False), self.series.settings.seed))

    def _note(self, result: Result) -> None:
        if result.status == "infeasible":
            self.refuted.add(result.n)
            if result.n == self.last < self.longest.n:
                self.impossible = result
        elif result.status == "unknown":
            self.undecided = result
        elif (self.found is None or result.n < self.found.n) and self.accepts(result):
            self.found = result

    def attempt_last(self, seconds: float) -> None:
        """With a span, a code of any length is also one of the last, so a refutation there ends the search."""
        if self.last < self.longest.n and not (self.found or self.impossible):
            with suppress(NoConstructionError):
                self.attempt(self.last, seconds)

    def planned(self, short_by: int = 0) -> int | None:
        """The least length of a construction that lacks at most so many codewords."""
        found = self._construction(max(1, self.size - short_by), self.first)
        return found and found[0]

    def _construction(self, size: int, least: int) -> tuple[int, int] | None:
        """The length and size of the shortest one from this length on. With wavelengths, lengths are tried in turn."""
        if self.longest.frame.is_cyclic:
            recipe = (planner := planner_of(self.longest)) and planner.shortest(size, least)
            return (recipe.n, recipe.size) if recipe and recipe.n <= self.last else None
        for n in range(least, min(least + _LENGTHS_TO_PLAN, self.last + 1)):
            if self.series.left and planned_size(replace(self.longest, n=n, size=None, keep=())) >= size:
                return n, size - 1  # a code that fails for its rate need not be followed by a larger one
        return None

    def attempt_planned(self, seconds: float) -> None:
        """Constraints may take too much of a construction. It then gets only so long, and the next one is tried."""
        series, size, least = self.series, self.size, self.first
        for _ in range(_PLANNED_TRIES if series.settings.method in ("auto", "construct") else 0):
            if not series.left or self.found or self.impossible or not (found := self._construction(size, least)):
                return
            self.attempt(found[0], seconds if self.longest.constrained else series.left)
            size, least = found[1] + 1, found[0] + 1

    def result(self) -> Result:
        """The shortest code, with the cross-check that the tries went without.

        The status speaks of all lengths. Only a refutation at the length that stands for all makes it `infeasible`.
        """
        series, best = self.series, self.found or self.impossible or replace(self._still_open(), status="unknown")
        return replace(best, cross_check=series.cross_check(best), seed=series.settings.seed, seconds=series.seconds)

    def _still_open(self) -> Result:
        """What is known of some length that is not refuted. Nothing is searched for."""
        if self.undecided is not None and self.undecided.n not in self.refuted:
            return self.undecided
        lengths = (min(self.least_open + 2**k - 1, self.longest.n) for k in range(MAX_LENGTH.bit_length() + 1))
        problems = (self.problem(n) for n in lengths if n not in self.refuted)
        problem = next((p for p in problems if p and not _is_refuted_by_formula(p)), self.longest)
        return result_of(Board(problem), None, CrossCheck(True, 0, False), self.series.settings.seed)


def _is_refuted_by_formula(problem: Problem) -> bool:
    return best_formula_bound(problem).level < (problem.target or 0)
