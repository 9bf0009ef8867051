"""A design with wavelengths. They are shared out among groups of users, who all use the same smaller code.

Users of different groups never meet. A few users on each wavelength often need fewer chips than all of them on all.
"""

from dataclasses import replace
from functools import cached_property

from oocsat._bounds.formulas import johnson_bound
from oocsat._checks.goal import Goal
from oocsat._commands.design.choice import Choice
from oocsat._commands.design.weights import lengths_by_weight
from oocsat._domain.problem import Problem
from oocsat._domain.result import CrossCheck, Result
from oocsat._engines.board import Board
from oocsat._portfolio.outcome import result_of
from oocsat._portfolio.run import Run
from oocsat._portfolio.solving import cross_check_of

_SHARE_FOR_SINGLE_WAVELENGTHS = 0.4
_PLANS_TO_BUILD = 6


class Groups:
    """`longest` is the problem at the greatest length."""

    def __init__(self, run: Run, goal: Goal, longest: Problem) -> None:
        self.run, self.goal, self.longest, self.users = run, goal, longest, longest.target or 0
        self.choices: list[Choice] = []

    @property
    def _best(self) -> Result | None:
        return min(filter(None, (choice.best.found for choice in self.choices)), key=lambda r: r.n, default=None)

    @property
    def length(self) -> int | None:
        return None if (best := self._best) is None else best.n

    @cached_property
    def length_bound(self) -> int:
        """By existence alone. Any heavier code could be cut down to weight 2."""
        for n in range(1, self.longest.n):
            bound = johnson_bound(replace(self.longest, n=n, weights=(2,)))
            if self.users <= self.longest.wavelengths or bound is None or bound.level >= self.users:
                return n
        return self.longest.n

    def _sizes(self) -> list[tuple[int, int]]:
        """The wavelengths and users of a group: one wavelength first, and then the most for each number of users."""
        m = self.longest.wavelengths
        widest = {-(-self.users // (m // width)): width for width in range(2, m + 1)}
        return [(1, -(-self.users // m)), *((width, users) for users, width in reversed(widest.items()))]

    def search(self, seconds_for_a_first_code: float) -> None:
        sizes, run = self._sizes(), self.run
        for done, (width, users) in enumerate(sizes):
            seconds = run.left * (1 / (len(sizes) - done) if done else _SHARE_FOR_SINGLE_WAVELENGTHS)
            n = (self.length or self.longest.n + 1) - 1
            if n < self.length_bound or (done and not run.left):
                return
            part = run.part(seconds)
            if by_weight := lengths_by_weight(
                part, self.goal, replace(self.longest, n=n, wavelengths=width, size=(users,)), ()
            ):
                self.choices.append(choice := Choice(part, by_weight))
                if width == 1:
                    choice.find_any(seconds_for_a_first_code)
                else:
                    _build_the_plans(choice)
                choice.improve()

    def result(self) -> Result:
        """The best group's code, on each group's wavelengths."""
        best, m, run = self._best, self.longest.wavelengths, self.run
        board = Board(self.longest if best is None else replace(self.longest, n=best.n, weights=best._problem.weights))
        if best is not None:
            width, firsts = best.wavelengths, range(0, m - best.wavelengths + 1, best.wavelengths)
            words = [
                tuple(first + x % width + m * (x // width) for x in word)
                for word in best.code._words
                for first in firsts
            ]
            where = "each wavelength" if width == 1 else f"each {width} wavelengths"
            detail = best.method_detail if width == m else f"{best.method_detail or 'one code'}, on {where}"
            board.offer(words, best.method, detail)
        result = result_of(board, None, CrossCheck(True, 0, False), run.settings.seed)
        result = result if best else replace(result, status="unknown")
        return replace(result, cross_check=cross_check_of(run, result), seconds=run.seconds)


def _build_the_plans(choice: Choice) -> None:
    """The shortest constructions, whatever their weight."""
    planned = sorted((n, w) for w, lengths in choice.by_weight.items() if (n := lengths.planned()))
    for n, w in planned[:_PLANS_TO_BUILD]:
        if choice.length is None or n < choice.length:
            choice.by_weight[w].attempt_planned(choice.run.left)
