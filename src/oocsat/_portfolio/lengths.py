"""The record of a search for the least length that holds a number of codewords. `shortest` and `design` use it.

A code may exist at one length and not at the next. So the lengths cannot be bisected, and each is refuted by itself.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

from oocsat._bounds.formulas import best_formula_bound, johnson_bound
from oocsat._checks.validity import check_keep
from oocsat._domain.errors import InputError, Interrupted, LimitError, NoConstructionError
from oocsat._domain.problem import MAX_LENGTH, Problem
from oocsat._domain.result import CrossCheck, Result
from oocsat._engines.board import Board, Incumbent
from oocsat._engines.constructions.engine import planner_of
from oocsat._engines.reductions.kinds import planned_size
from oocsat._portfolio.outcome import result_of
from oocsat._portfolio.run import Run
from oocsat._portfolio.solving import cross_check_of, solve_within

_PLANNED_TRIES = 4
_LENGTHS_TO_PLAN = 200


class Lengths:
    """The shortest code found so far, and the lengths that are refuted, between `first` and `last`.

    `longest` is the problem at the greatest length that the user allows. The others differ from it only in n.
    """

    def __init__(self, run: Run, longest: Problem, forbidden: Iterable[int]) -> None:
        self.run, self.longest, self.forbidden = run, longest, tuple(forbidden)
        self.size = max(1, sum(longest.demand(longest.target or 0)))
        self.found: Result | None = None  # the shortest code
        self.undecided: Result | None = None  # the latest search that neither found a code nor refuted its length
        self.impossible: Result | None = None  # a refutation of `last`, where that refutes every length
        self.refuted: set[int] = set()
        self.first = self._first_length()
        self.admits: Callable[[int], bool] = lambda _: True  # a length that fails this test counts as refuted
        self.accepts: Callable[[Result], bool] = lambda _: True  # a code that fails this test leaves its length open
        self.after_a_search: list[Callable[[], None]] = []  # called after each, to give other searches their turn

    @property
    def last(self) -> int:
        """The longest length worth a try. Once no codeword within the span can wrap round, more changes nothing."""
        longest = self.longest
        if _lacks_wavelengths(longest):
            return self.first
        if (span := longest.max_span) is None:
            return longest.n
        apart = max(span + 1, longest.min_gap, *(d + 1 for d in self.forbidden))
        return min(longest.n, max(span + apart, self.first))

    @property
    def least_open(self) -> int:
        """The least length that is not refuted, or one past the limit of length if there is none."""
        if self.impossible:
            return MAX_LENGTH + 1
        return next((n for n in range(self.first, self.longest.n + 1) if n not in self.refuted), MAX_LENGTH + 1)

    def _first_length(self) -> int:
        """The least length that Johnson's bound allows. That bound never falls as n grows, so it can be bisected."""
        longest = self.longest
        w = max(longest.weights)
        room = w * longest.min_gap if w > 1 and any(longest.demand(longest.target or 0)) else w
        low = (max(room, *(word[-1] + 1 for word in longest.keep), 1) - 1) // longest.wavelengths
        if _lacks_wavelengths(longest):
            return low + 1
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
        """Search at this length. Returns whether there is now a code of this length or a shorter one."""
        problem = self.problem(n)
        if problem is None or (n < self.last and _is_refuted_by_formula(problem)):
            self.refuted.add(n)
            return False
        try:
            result = solve_within(self.run, problem, seconds, seed=self.run.random.getrandbits(31))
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

    def adopt(self, n: int, best: Incumbent, was_accepted: bool = False) -> None:
        """Check and note a code that was found in another way."""
        problem = self.problem(n)
        assert problem is not None
        board = Board(problem)
        board.offer(best.words, best.method, best.detail)
        result = result_of(board, None, CrossCheck(True, 0, False), self.run.settings.seed)
        if was_accepted:
            self.found = result
        else:
            self._note(result)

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
        """Search at the last length, if it stands for all. A refutation there ends the search."""
        if self.last < self.longest.n and not (self.found or self.impossible):
            with suppress(NoConstructionError):
                self.attempt(self.last, seconds)

    def planned(self, short_by: int = 0) -> int | None:
        """The least length of a construction that lacks at most so many codewords."""
        found = self._construction(max(1, self.size - short_by), self.first)
        return found and found[0]

    def _construction(self, size: int, least: int) -> tuple[int, int] | None:
        """The length and size of the shortest construction with this size, from the length `least` on."""
        if self.longest.frame.is_cyclic:
            recipe = (planner := planner_of(self.longest)) and planner.shortest(size, least)
            return (recipe.n, recipe.size) if recipe and recipe.n <= self.last else None
        for n in range(least, min(least + _LENGTHS_TO_PLAN, self.last + 1)):
            if self.run.left and planned_size(replace(self.longest, n=n, size=None, keep=())) >= size:
                return n, size - 1  # a code that fails for its rate need not be followed by a larger one
        return None

    def attempt_planned(self, seconds: float) -> None:
        """Build the shortest construction. If constraints take too much of it, search so long and try the next."""
        run, size, least = self.run, self.size, self.first
        for _ in range(_PLANNED_TRIES if run.settings.method in ("auto", "construct") else 0):
            if not run.left or self.found or self.impossible or not (found := self._construction(size, least)):
                return
            self.attempt(found[0], seconds if self.longest.constrained else run.left)
            size, least = found[1] + 1, found[0] + 1

    def result(self) -> Result:
        """The shortest code, with the cross-check that the tries went without.

        The status speaks of all lengths. Only a refutation at the length that stands for all makes it `infeasible`.
        """
        run, best = self.run, self.found or self.impossible or replace(self._still_open(), status="unknown")
        return replace(best, cross_check=cross_check_of(run, best), seed=run.settings.seed, seconds=run.seconds)

    def _still_open(self) -> Result:
        """A result to report when no code was found: that of some length which is not refuted."""
        if self.undecided is not None and self.undecided.n not in self.refuted:
            return self.undecided
        lengths = (min(self.least_open + 2**k - 1, self.longest.n) for k in range(MAX_LENGTH.bit_length() + 1))
        problems = (self.problem(n) for n in lengths if n not in self.refuted)
        problem = next((p for p in problems if p and not _is_refuted_by_formula(p)), self.longest)
        return result_of(Board(problem), None, CrossCheck(True, 0, False), self.run.settings.seed)


def _lacks_wavelengths(problem: Problem) -> bool:
    """Whether no number of chips can do: λa = 0 gives each pulse a wavelength of its own."""
    return problem.lambda_a == (0,) and problem.weights[0] > problem.wavelengths


def _is_refuted_by_formula(problem: Problem) -> bool:
    return best_formula_bound(problem).level < (problem.target or 0)
