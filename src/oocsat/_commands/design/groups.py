"""A design with wavelengths. They are shared out among groups of users, who all use the same smaller code.

Users of different groups never meet. A few users on each wavelength often need fewer chips than all of them on all.
"""

from dataclasses import dataclass, replace
from fractions import Fraction

from oocsat._checks.validity import fault
from oocsat._commands.design.candidates import Candidate, candidates_for
from oocsat._commands.design.choice import Choice, choice_among
from oocsat._commands.design.wishes import SECONDS_FOR_A_FIRST_CODE, Judge, Wishes
from oocsat._domain.forms import Word
from oocsat._domain.problem import Problem
from oocsat._domain.result import CrossCheck, Result
from oocsat._engines.board import Board
from oocsat._portfolio.outcome import result_of
from oocsat._portfolio.run import Run
from oocsat._portfolio.solving import cross_check_of

_SHARE_FOR_SINGLE_WAVELENGTHS = 0.4
_PLANS_TO_BUILD = 6


@dataclass(frozen=True)
class Layout:
    """The wavelengths of each group, and the most users that one has."""

    groups: tuple[tuple[int, ...], ...]
    users: int

    @property
    def width(self) -> int:
        return len(self.groups[0])

    def __str__(self) -> str:
        users = f"at most {self.users} users share" if self.users > 1 else "no other user shares"
        if self.width == 1:
            return f"plain wavelength division: each user stays on one wavelength, which {users}"
        if self.users == 1:
            return f"plain wavelength division: each user has {self.width} wavelengths to itself"
        return f"groups that never meet: each user stays on {self.width} wavelengths, which {users}"


class Groups:
    """The search over the layouts. Kept codewords stay where they are, and the groups share the other wavelengths."""

    def __init__(self, run: Run, wishes: Wishes, judge: Judge) -> None:
        self.run, self.wishes, self.longest, self.judge = run, wishes, wishes.longest, judge
        self.length_bound = wishes.least_with_room(run)
        self._chips_of_the_kept = 1 + max(map(max, self.longest.keep), default=0) // self.longest.wavelengths
        self.choices: dict[Layout, Choice] = {}

    @property
    def _best(self) -> tuple[Layout, Candidate] | None:
        found = [(layout, choice) for layout, choice in self.choices.items() if choice.best.found]
        layout, choice = min(found, key=lambda pair: pair[1].cost(pair[1].best)[0], default=(None, None))
        return None if layout is None or choice is None else (layout, choice.best)

    @property
    def length(self) -> int | None:
        return None if (best := self._best) is None else getattr(best[1].found, "n", None)

    @property
    def layout(self) -> str | None:
        """In words, unless all users share all wavelengths."""
        if (best := self._best) is None or self._is_whole(best[0]):
            return None
        return f"{best[0]}{'. The kept users stay on theirs' * bool(self.longest.keep)}"

    def _is_whole(self, layout: Layout) -> bool:
        return layout.width == self.longest.wavelengths

    def _layouts(self) -> list[Layout]:
        """The widest for each number of users. Those that are quick to search come first, and then the widest."""
        m, users = self.longest.wavelengths, self.longest.target or 0
        free = sorted(set(range(m)) - {x % m for word in self.longest.keep for x in word}) if users else []

        def of_width(width: int) -> Layout:
            groups = tuple(tuple(free[at : at + width]) for at in range(0, len(free) - width + 1, width))
            return Layout(groups, -(-users // len(groups)))

        widest = {layout.users: layout for layout in map(of_width, range(2, len(free) + 1))}
        quick = [widest.pop(1)] if 1 in widest else []
        with_the_kept = [Layout((tuple(range(m)),), users)] if self.longest.keep else []
        return [*quick, *map(of_width, [1] if free else []), *reversed(widest.values()), *with_the_kept]

    def search(self) -> None:
        layouts, run = self._layouts(), self.run
        for done, layout in enumerate(layouts):
            if (wishes := self._to_beat_the_best(layout)) is None:
                continue
            if self._best and not run.left:
                return
            share = max(1 / (len(layouts) - done), _SHARE_FOR_SINGLE_WAVELENGTHS * (layout.width == 1))
            if candidates := candidates_for(part := run.part(share * run.left), wishes, self.judge):
                self._search_among(choice_among(part, candidates, bool(wishes.n)), layout)

    def _search_among(self, choice: Choice, layout: Layout) -> None:
        is_first, self.choices[layout] = not self.choices, choice
        if self.longest.keep and not self._is_whole(layout):
            for candidate in choice.candidates:
                candidate.first = max(candidate.first, self._chips_of_the_kept)
                candidate.accepts = lambda result: self._passes_beside_the_kept(layout, result)
        if layout.width > 1 and not self.wishes.n:
            _build_the_plans(choice)
        if layout.width == 1 or not self._best:
            choice.find_any(SECONDS_FOR_A_FIRST_CODE * is_first)
        choice.improve()

    def _to_beat_the_best(self, layout: Layout) -> Wishes | None:
        """What one group of this layout must do, or None if it cannot."""
        wishes, longest, best = self.wishes, self.longest, self._best
        if best and wishes.n:
            if not best[1].rate:
                return None
            wishes = replace(wishes, goal=replace(wishes.goal, ber=Fraction(best[1].rate)))
        elif best and (longest := replace(longest, n=(self.length or 0) - 1)).n < self.length_bound:
            return None
        if self._is_whole(layout):
            return replace(wishes, longest=longest) if longest.n >= self._chips_of_the_kept else None
        group = replace(longest, wavelengths=layout.width, size=(layout.users,), keep=())
        if layout.width > 1:
            return replace(wishes, longest=group)
        if longest.lambda_a == (0,) and (wishes.weight or 1, layout.users) != (1, 1):
            return None
        group = replace(group, lambda_a=(max(1, *longest.lambda_a),), one_per_chip=False)
        return replace(wishes, longest=group, weight=1 if longest.lambda_a == (0,) else wishes.weight)

    def _spread(self, layout: Layout, group: Result) -> tuple[Problem, list[Word]]:
        """The whole problem, and the codewords to add: those of one group, on each group's wavelengths."""
        m, width, its = self.longest.wavelengths, layout.width, group._problem
        lambda_a = (min(*its.lambda_a, *self.longest.lambda_a),)
        limits = self.longest if self.longest.keep else replace(self.longest, lambda_a=lambda_a, lambda_c=its.lambda_c)
        added = group.code._words[len(its.keep) :]
        words = [tuple(own[x % width] + m * (x // width) for x in word) for word in added for own in layout.groups]
        return replace(limits, n=group.n, weights=its.weights), words[: self.longest.target]

    def _passes_beside_the_kept(self, layout: Layout, group: Result) -> bool:
        problem, words = self._spread(layout, group)
        if problem.n < self._chips_of_the_kept:
            return False
        code = problem.code([*problem.keep, *words])
        return not fault(problem, code) and self.judge.passes(code)

    def result(self) -> Result:
        run, board = self.run, Board(self.longest)
        if best := self._best:
            layout, found = best[0], best[1].found
            assert found is not None
            problem, words = self._spread(layout, found)
            where = "each wavelength" if layout.width == 1 else f"each {layout.width} wavelengths"
            detail = (
                found.method_detail if self._is_whole(layout) else f"{found.method_detail or 'one code'}, on {where}"
            )
            (board := Board(problem)).offer(words, found.method, detail)
        result = result_of(board, None, CrossCheck(True, 0, False), run.settings.seed)
        result = result if best else replace(result, status="unknown")
        return replace(result, cross_check=cross_check_of(run, result), seconds=run.seconds)


def _build_the_plans(choice: Choice) -> None:
    """The shortest constructions, whatever their weight."""
    planned = sorted((n, at) for at, candidate in enumerate(choice.candidates) if (n := candidate.planned()))
    for n, at in planned[:_PLANS_TO_BUILD]:
        if choice.length is None or n < choice.length:
            choice.candidates[at].attempt_planned(choice.run.left)
