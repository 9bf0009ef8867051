"""A board for each related problem, and the way home for the codes that are found there."""

import threading
from dataclasses import replace
from functools import partial

import numpy as np

from oocsat._domain.steps import Steps
from oocsat._engines.board import Board, Incumbent, SideBoard, Worker
from oocsat._engines.constructions.engine import Builder, enough_for
from oocsat._engines.constructions.recipe import Recipe
from oocsat._engines.reductions.kinds import Kind, kinds_for
from oocsat._engines.reductions.reduction import Reduction
from oocsat._engines.starts import Start

_WORTH_CARRYING = 0.85  # of the best code. Local search may make up the rest


class Relative(SideBoard):
    """The board of a related problem. Its `home` is the board of the problem that it was reduced from.

    `main` is the board of the user's problem, where k codewords here are expected to give `times`·k + `plus`.
    """

    def __init__(self, home: Board, kind: Kind, reduction: Reduction) -> None:
        is_exact = reduction.sure and not home.problem.constrained and not home.problem.mixed
        super().__init__(reduction.related, home, -(-enough_for(home) // reduction.times) if is_exact else None)
        self.home, self.kind, self.reduction = home, kind, reduction
        self.main: Board = home.main if isinstance(home, Relative) else home
        self.plus = worth(home, reduction.plus)
        self.times = worth(home, reduction.plus + reduction.times) - self.plus
        self._carried, self._carrying = self.incumbent.level, threading.Lock()

    def worth_at(self, level: int) -> int:
        return worth(self, sum(self.problem.demand(level)))

    @property
    def may_win(self) -> bool:
        """Whether a larger code here could beat the best of the user's problem."""
        return not self.settled and self.worth_at(self.goal) > len(self.main.incumbent.words)

    def pass_over(self, size: int) -> None:
        """Codes up to this size are known at home already."""
        self._carried = max(self._carried, size)

    def carry_home(self, worker: Worker) -> Steps[None]:
        """If the code has grown, post what it gives at home, and so on up to the user's problem."""
        with self._carrying:
            code = self.incumbent
            is_near = self.worth_at(code.level) >= _WORTH_CARRYING * len(self.main.incumbent.words)
            if code.level <= self._carried or not is_near:
                return
            self._carried = code.level
        if (carry := self.reduction.carry) is None:
            self.home.offer(code.words, code.method, code.detail)
        else:
            method = "orbits" if code.method == "orbits" and self.home.problem.frame.is_cyclic else "construct"
            built = yield from Builder(replace(worker, board=self.home), method).build(carry(self._as_recipe(code)))
            hope = max(len(built.words), self.reduction.times * code.level + self.reduction.plus)
            is_whole = len(built.words) >= self.reduction.times * code.level
            self.home.offer_start(self, Start(built, method, hope if is_whole else len(built.words)))
        if isinstance(self.home, Relative):
            yield from self.home.carry_home(worker)

    def _as_recipe(self, code: Incumbent) -> Recipe:
        problem, words = self.problem, np.array(code.words)
        name = code.detail if code.method in ("construct", "orbits") and code.detail else "a searched code"
        if problem.frame.is_cyclic and self.home.problem.frame.is_cyclic and problem.n < self.home.problem.n:
            name += f" of {problem.n} chips" if name == "a searched code" else f", at {problem.n} chips"
        limits = problem.weights[0], problem.lambda_a[0], problem.lambda_c
        return Recipe(name, problem.frame.positions, *limits, len(words), lambda: iter([words]))


def worth(board: Board, size: int) -> int:
    """What so many codewords on this board are expected to give for the user's problem."""
    return board.times * size + board.plus if isinstance(board, Relative) else size


def relatives_of(board: Board, kinds: tuple[Kind, ...] | None = None) -> Steps[list[Relative]]:
    """Those of these kinds, or of all that apply. Every engine and worker gets the same boards."""
    found = []
    for kind in kinds_for(board.problem, board.kind if isinstance(board, Relative) else None):
        if kinds is None or kind in kinds:
            found += yield from board.once(f"relatives: {kind.__name__}", partial(_listed, board, kind))
    return found


def _listed(board: Board, kind: Kind) -> Steps[list[Relative]]:
    found = []
    for reduction in kind(board.problem):
        found.append(Relative(board, kind, reduction))
        yield 150_000
    return found
