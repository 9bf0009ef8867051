"""Search on from a constructed code, and for short codes that a product makes into a long one. It proves nothing."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from oocsat._bounds.bound import highest_level
from oocsat._bounds.formulas import best_formula_bound
from oocsat._domain.forms import Word
from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps, efforts, within
from oocsat._engines.board import SideBoard, Worker
from oocsat._engines.constructions import rules
from oocsat._engines.constructions.engine import Builder, Built, construct, planner_of
from oocsat._engines.constructions.planner import Planner
from oocsat._engines.constructions.recipe import Recipe
from oocsat._engines.differences import elements_of, without
from oocsat._engines.local import fill
from oocsat._engines.local_classes import hashed_codes
from oocsat._space.arithmetic import divisors

Engine = Callable[[Worker], Steps[None]]


@dataclass(frozen=True)
class _Tuning:
    """A start is followed only while it stays near the best code, whoever found that."""

    first_effort: int = 20_000_000
    most_effort: int = 2_000_000_000
    worth_a_try: float = 0.6
    worth_more: float = 0.95
    factor_effort_before_judging: int = 150_000_000
    most_factors: int = 4


_TUNING = _Tuning()


def warm_start(worker: Worker, search: Engine) -> Steps[None]:
    """Rounds of growing effort. `search` is what runs on a short factor."""
    board = worker.board
    if board.problem.is_linear or (planner := planner_of(board.problem)) is None:
        return
    growth = Growth(worker, (yield from construct(worker)))
    factors = [_Factor(worker, planner, b) for b in _lifting_factors(board.problem.n, planner)]
    for effort in efforts(_TUNING.first_effort, _TUNING.most_effort):
        factors = [factor for factor in factors if factor.is_promising()]
        if not factors and not growth.is_promising():
            return
        for factor in factors[: _TUNING.most_factors]:
            built = yield from factor.search(search, effort)
            if len(built.words) > len(growth.built.words):
                growth = Growth(worker, built)
        if growth.is_promising():
            yield from growth.search(effort)


def _lifting_factors(n: int, planner: Planner) -> Iterator[int]:
    """The b for which n = a·b is a product, with the shortest a first."""
    w = planner.wanted.w
    return (b for b in reversed(divisors(n)) if n // b > w > 3 and rules.can_lift_by(b, w))


class _Factor:
    """The search for a code of length n / b."""

    def __init__(self, worker: Worker, planner: Planner, b: int) -> None:
        self.worker, self.planner, self.b = worker, planner, b
        wanted = planner.wanted
        self.problem = Problem(worker.board.problem.n // b, (wanted.w,), (wanted.both,), wanted.lambda_c)
        self.bound = best_formula_bound(self.problem)
        self.words: tuple[Word, ...] = ()
        self.spent = 0

    def is_promising(self) -> bool:
        board, lifts = self.worker.board, self.b ** rules.lift_degree(self.b, self.planner.wanted)
        best = len(board.incumbent.words)
        room_left = self.planner.ceiling(self.b)
        if len(self.words) == self.bound.level or self.bound.level * lifts + room_left <= best:
            return False
        judged = self.spent >= _TUNING.factor_effort_before_judging
        return not judged or (len(self.words) + 1) * lifts + room_left >= _TUNING.worth_more * best

    def search(self, search: Engine, effort: int) -> Steps[Built]:
        """The product, if the factor has grown."""
        side = SideBoard(self.problem, self.worker.board)
        side.prove(self.bound)
        side.offer(self.words, "start")
        steps = search(Worker(side, self.worker.random))
        until = self.spent + effort
        while self.spent < until and not side.settled and (work := next(steps, None)) is not None:
            self.spent += work
            yield work
        self.bound, self.spent = side.bound, max(self.spent, until)
        yield 100_000
        if len(side.incumbent.words) == len(self.words):
            return Built()
        self.words = words = side.incumbent.words
        a, wanted = self.problem.n, self.planner.wanted
        limits = wanted.w, wanted.both, wanted.lambda_c
        found = Recipe(f"a searched code of {a} chips", a, *limits, len(words), lambda: iter([np.array(words)]))
        return (yield from Builder(self.worker).build(self.planner.product(found, self.b)))


class Growth:
    """Local search that starts from one constructed code. `level` is the highest that it has reached."""

    def __init__(self, worker: Worker, built: Built, method: str = "construct") -> None:
        self.method = method
        self.worker, self.board, self.problem, self.built = worker, worker.board, worker.board.problem, built
        problem, heaviest = self.problem, max(self.problem.weights)
        self.level = built.level(problem)
        # With mixed weights the construction may give the heavy codewords of a much higher level.
        self._heavy_level = highest_level(problem, [int(w == heaviest) for w in problem.weights], len(built.words))
        self._rounds, self._ended = 0, not built.words
        self._walk: Steps[bool] | None = None

    def is_promising(self) -> bool:
        near = _TUNING.worth_more if self._rounds > 1 else _TUNING.worth_a_try
        return not self._ended and max(self.level, self._heavy_level) >= near * self.board.incumbent.level

    def search(self, effort: int) -> Steps[None]:
        self._rounds += 1
        yield effort // 100
        if self.problem.mixed:
            yield from self._raise_level(effort)
        elif self.problem.distinct_differences:
            yield from self._on_differences(self.board.goal, effort)
        else:  # one walk through all rounds, since a code on classes never shrinks
            self._walk = self._walk or self._on_classes(self.board.goal)
            self._ended = bool((yield from within(self._walk, effort)))

    def _raise_level(self, effort: int) -> Steps[None]:
        """Too many heavy codewords leave no room for the light ones, so try ever smaller steps up."""
        board = self.board
        step = max(1, (min(board.goal, self._heavy_level) - board.incumbent.level) // 2)
        while step and (aim := board.incumbent.level + step) <= board.goal:
            if self.problem.distinct_differences:
                yield from self._on_differences(aim, effort)
            else:
                yield from within(self._on_classes(aim), effort)
            step = step // 2 if board.incumbent.level < aim else max(1, min(step, self._heavy_level - aim))

    def _on_differences(self, aim: int, effort: int) -> Steps[None]:
        """In turn, fill the room that the constructed codewords leave, and let them be evicted too."""
        problem = self.problem
        start, demand = self.built.shared_out(problem, aim), problem.demand(aim)
        yield 100_000 + 100 * problem.n
        if self._rounds % 2:
            lacking = tuple(d - c for d, c in zip(demand, problem.counts(start), strict=True))
            room = elements_of(without(~problem.is_banned, start))
            yield from fill(self.worker, room, lacking, effort, report=lambda words: self._post(start + words))
        else:
            yield from fill(self.worker, elements_of(~problem.is_banned), demand, effort, start, self._post)

    def _on_classes(self, aim: int) -> Steps[bool]:
        """Returns True when it ends."""
        for words, work in hashed_codes(self.worker, self.built.shared_out(self.problem, aim)):
            if words is not None:
                self._post(words)
            yield work
            if self.level >= aim:
                break
        return True

    def _post(self, words: list[Word]) -> None:
        self.level = max(self.level, self.problem.level(self.problem.counts(words)))
        if self.level > self.board.incumbent.level:
            self.board.offer(words, self.method, f"{self.built.name}, extended by local search")
