"""Annealing for distinct differences, with each codeword written from 0 as a ruler. It proves nothing.

The first rulers are easy to place and the last are hard, so the first are chosen to leave what the last need. That is
short differences, and the multiples of a number or two: a set that is closed under sums holds far more rulers than a
scattered one. The last few rulers are then sought exactly.
"""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from math import comb

import numpy as np

from oocsat._domain.forms import Word, standard_word
from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps, counted, within
from oocsat._engines.board import Board, Worker
from oocsat._engines.differences import difference_instance, elements_of, list_all
from oocsat._engines.engine import LEADING, ORDINARY, RESERVE, SOON, STRONG, engine
from oocsat._engines.hardness import can_be_exhausted, is_hard
from oocsat._engines.kernels import anneal, loader
from oocsat._engines.packings import TooLarge, exact_packing
from oocsat._space.classes import Ints


@dataclass(frozen=True)
class _Penalties:
    """In the kernel's UNIT. Set on sets of 10 and 15 rulers with 5 to 8 marks, as are the values below."""

    shortest: float = 4.5
    free_from: float = 0.78  # of the scope
    multiples: tuple[float, float] = (2.5, 1.8)
    room_for_a_ruler: float = 1.25  # multiples of the first modulus, for each difference of one ruler
    first_modulus: tuple[int, ...] = (0, 0, 0, -1)  # one is drawn, and added to the number of marks
    second_modulus: tuple[int, ...] = (1, 2, 2, 3)  # and one of these to the first
    divisors: range = range(-2, 5)  # round a cycle, divisors of n that are so far from the weight come first
    shortest_with_divisors: tuple[float, ...] = (0, 3)


@dataclass(frozen=True)
class _Effort:
    """Work is in the units of `Steps`."""

    temperature: int = 9  # in hundredths
    polish: int = 3_000  # after each ruler, times the cube of the number of marks
    patience: int = 2  # times that, for the next ruler
    most_dropped: int = 8
    rounds: int = 40  # with one choice of penalties, or twice as many as there are rulers
    completions: tuple[int, ...] = (12_000_000, 200_000_000)  # many short ones suit many rulers, and long ones few
    too_easy: int = 12  # a completion that takes this part of its work, or less, tries one more ruler
    rest_after_failure: int = 4  # completions, before it does so again
    most_candidates: int = 400_000
    most_workers_on_long_completions: int = 4  # each needs up to 250 MB


_PENALTIES, _EFFORT = _Penalties(), _Effort()


def _anneals(problem: Problem) -> bool:
    plain = problem.distinct_differences and not problem.mixed
    return plain and 3 <= problem.weights[0] <= anneal.MAX_MARKS


def _share(board: Board) -> float:
    """Round a cycle, the evicting search is much faster with light codewords."""
    if not is_hard(board) or can_be_exhausted(board):
        return ORDINARY if board.problem.is_linear else RESERVE
    return LEADING if board.problem.is_linear else STRONG


@engine(serves=_anneals, share=_share, after=SOON)
def annealing(worker: Worker) -> Steps[None]:
    """Run after run, each with other penalties. With rulers, the first goes on from the best set.

    Round a cycle the best code comes from another engine, and has not left the differences that an ending needs.
    """
    board = worker.board
    works = _EFFORT.completions if worker.index < _EFFORT.most_workers_on_long_completions else _EFFORT.completions[:1]
    completions = [_ExactCompletion(worker, work) for work in works]
    start = board.incumbent.words if board.problem.is_linear else ()
    while not board.settled:
        yield from _Run(worker, start).rounds(completions)
        start = ()


def penalties(problem: Problem, rng: random.Random) -> Ints:
    """For each difference up to the longest that a codeword needs, in its shortest shift."""
    n, w = problem.n, problem.weights[0]
    folded = np.arange(min(problem.span, n // 2) + 1)
    shortest, moduli = _structure(problem, rng)
    penalty = shortest * np.maximum(0, 1 - folded / (_PENALTIES.free_from * folded[-1])) ** 2
    for modulus, more in zip(moduli, _PENALTIES.multiples, strict=True):
        penalty[::modulus] += more
    ties = np.random.default_rng(rng.getrandbits(32)).integers(16, size=len(penalty))  # a ruler is known by its cost
    whole = np.where(problem.is_banned[folded], anneal.TAKEN, (anneal.UNIT * penalty).astype(np.int64) + ties)
    differences = np.arange(min(problem.span, n - -(-n // w)) + 1)
    return whole[np.minimum(differences, n - differences)]


def _structure(problem: Problem, rng: random.Random) -> tuple[float, tuple[int, int]]:
    """The penalty of the shortest difference, and the two numbers whose multiples are spared."""
    n, w = problem.n, problem.weights[0]
    largest = int(min(problem.span, n // 2) / (_PENALTIES.room_for_a_ruler * comb(w, 2)))
    first = max(1, min(w, largest) + rng.choice(_PENALTIES.first_modulus))
    second = first + rng.choice(_PENALTIES.second_modulus)
    dividing = [w + by for by in _PENALTIES.divisors if 1 < w + by <= largest and n % (w + by) == 0]
    if problem.is_linear or not dividing:
        return _PENALTIES.shortest, (first, second)
    first = rng.choice(dividing)
    shortest, others = rng.choice(_PENALTIES.shortest_with_divisors), [q for q in dividing if q != first]
    return shortest, (first, rng.choice(others or [1]))


class _Run:
    """Rounds of building up, trying to end, and dropping the dearest rulers."""

    def __init__(self, worker: Worker, start: Sequence[Word]) -> None:
        self.worker, self.board, self.goal = worker, worker.board, worker.board.goal
        problem, (w,) = self.board.problem, self.board.problem.weights
        rulers = [standard_word(word, problem.n) for word in start[: self.goal]]
        self.search = anneal.new_annealing(
            penalties(problem, worker.random), problem.n, w, self.goal, rulers, worker.seed()
        )
        self.polish = _EFFORT.polish * w**3

    def rounds(self, completions: list["_ExactCompletion"]) -> Steps[None]:
        """The completions get equal work. Where the goal is far off, the aim is one more than the best."""
        board, state = self.board, self.search.state
        yield 200_000 + 100 * len(self.search.penalty)
        for turn in range(max(_EFFORT.rounds, 2 * self.goal)):
            completion = min(completions, key=lambda completion: completion.spent + completion.work)
            aim = min(self.goal, board.problem.target or board.incumbent.level + 1)
            if turn:
                in_the_way = max(0, state[anneal.SIZE] - (aim - completion.rulers))
                state[anneal.DROP] = in_the_way + self.worker.random.randint(1, _EFFORT.most_dropped)
            _, work = yield from counted(self._round(completion, aim))
            completion.spent += work

    def _round(self, completion: "_ExactCompletion", aim: int) -> Steps[None]:
        near = yield from self._climb(aim - completion.rulers)
        if near and not (yield from completion.decide(self.search, aim)):
            yield from self._climb(self.goal)

    def _climb(self, aim: int) -> Steps[bool]:
        search, state = self.search, self.search.state
        while True:
            budget = min(self.worker.budget, self.polish)
            reached = loader.run(self.board, anneal.anneal, search, aim, self.polish, _EFFORT.temperature, budget)
            self.worker.account.reached(int(state[anneal.SIZE]))
            if state[anneal.SIZE] > self.board.incumbent.level:
                self.board.offer(anneal.held_rulers(search), "local", "annealing")
            yield 20_000 + int(state[anneal.WORK])
            if reached or state[anneal.STUCK] > _EFFORT.patience * self.polish:
                return reached


class _ExactCompletion:
    """An exact search for the last `rulers`. Their number follows what the work allows."""

    def __init__(self, worker: Worker, work: int) -> None:
        self.worker, self.work, self.rulers = worker, work, max(1, min(3, worker.board.goal - 1))
        self.spent = self._resting = 0

    def decide(self, search: anneal.Annealing, aim: int) -> Steps[bool]:
        """Returns whether it is known that the held rulers cannot be completed. If they can, that is posted."""
        held = anneal.held_rulers(search)
        found, work = yield from counted(within(self._search(search, aim - len(held)), self.work))
        if found:
            self.worker.offer([*held, *found], "local", "annealing, with an exact ending")
        self._resting -= 1
        if found is None:
            self.rulers, self._resting = max(1 if aim <= 3 else 2, self.rulers - 1), _EFFORT.rest_after_failure
        elif work < self.work // _EFFORT.too_easy and len(held) + self.rulers <= aim and self._resting < 0:
            self.rulers = max(1, min(aim - 1, self.rulers + 1))  # with none held, every completion would be the same
        return found == []

    def _search(self, search: anneal.Annealing, wanted: int) -> Steps[list[Word] | None]:
        problem, scope = self.worker.board.problem, len(search.penalty) - 1
        n = 3 * scope + 1 if problem.is_linear else problem.n  # in so long a cycle, short differences keep the span
        folded = np.flatnonzero(search.cost[2 * scope :][: n // 2 + 1] != anneal.TAKEN)
        free = np.zeros(n, dtype=bool)
        free[folded] = free[-folded] = True
        element = elements_of(free)
        yield 200_000 + 100 * scope
        blocks = yield from list_all(self.worker, element, (wanted,), _EFFORT.most_candidates)
        if blocks is None:
            return None
        instance = difference_instance(element, blocks)
        instance = instance.only(np.argsort(instance.cost_at(search.penalty[folded].astype(np.int64))))
        yield 20 * instance.rows.size
        try:
            items = yield from exact_packing(self.worker, instance, [wanted])
        except TooLarge:
            return None
        return [standard_word(word, n) for word in instance.codewords(items or [])]
