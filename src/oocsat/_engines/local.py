"""The `local` engine for distinct differences: insert and evict, with exact repair. It proves nothing."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from math import comb

import numpy as np

from oocsat._domain.forms import Word
from oocsat._domain.problem import Demand
from oocsat._domain.steps import Steps, within
from oocsat._engines.board import Worker
from oocsat._engines.differences import difference_instance, elements_of, expected_words, list_all, without
from oocsat._engines.engine import engine
from oocsat._engines.kernels import evict, loader
from oocsat._engines.packings import TooLarge, exact_packing
from oocsat._space.classes import Ints


@dataclass(frozen=True)
class _Climbing:
    """Set on the benchmark grid. Work is in the units of `Steps`."""

    priors: tuple[int, ...] = (200, 600, 2_000)  # how much higher the penalty of long differences starts; one is drawn
    restart_after: int = 300_000_000
    patience: int = 3  # a run also gets this many times the work that took it to its level
    aim_divisor: int = 4  # it aims at this fraction of the way to the goal, so that mixed weights rise together


@dataclass(frozen=True)
class _Repairing:
    """Repair pays when it can free a good part of the code, so a small code spends more on it."""

    after: int = 10_000_000
    work: int = 60_000_000
    most_candidates: int = 40_000
    few_candidates: int = 30
    small_code: int = 9
    share_if_small: float = 0.7
    share: float = 0.1


CLIMB, _REPAIR = _Climbing(), _Repairing()


class Climb:
    """One run of the evict kernel on some elements, from `start`. `work` counts all that it has done."""

    def __init__(self, worker: Worker, element: Ints, most: Demand, start: Sequence[Word] = ()) -> None:
        prior = worker.random.choice(CLIMB.priors)
        self.worker, self.problem, self.element = worker, worker.board.problem, element
        self.search = evict.new_eviction(
            element, self.problem.weights, sum(most), prior, worker.seed(), self.problem.span
        )
        if start:
            evict.hold(self.search, start)
        self.work = 0
        self._repair_share = _REPAIR.share_if_small if sum(most) <= _REPAIR.small_code else _REPAIR.share
        self._aim = np.array(self.problem.counts(start), dtype=np.int64)
        self._repair_at = _REPAIR.after
        self._spared = 0  # codewords held back from repairs, because the lists came out too long

    def words(self) -> list[Word]:
        return evict.held_words(self.search)

    def counts(self) -> Demand:
        return tuple((self._aim - self.search.room).tolist())

    def step(self, aim: Demand) -> Steps[None]:
        """Work for one slice towards `aim`, which never falls."""
        self.search.room[:] += aim - self._aim
        self._aim[:] = aim
        budget = max(self.worker.budget, 2_000 * int(self.search.state[evict.SIZE]))
        loader.run(self.worker.board, evict.evict, self.search, budget)
        done = 5_000 + int(self.search.growth.state[evict.WORK])
        self.work += done
        yield done

    def repair(self, demand: Demand) -> Steps[list[Word] | None]:
        """When it is its turn and `demand` is near: free some cheap codewords, and search exactly for the rest."""
        if self.work < self._repair_at or sum(demand) - sum(self.counts()) > 1 + sum(self.problem.ratio):
            return None
        steps = self._repair(demand)
        while True:
            try:
                done = next(steps)
            except StopIteration as end:
                return end.value
            self._repair_at = max(self._repair_at, self.work) + int(done / self._repair_share)
            yield done

    def _repair(self, demand: Demand) -> Steps[list[Word] | None]:
        words, rng = self.words(), self.worker.random
        noisy = [held_penalty * (1 + rng.random()) for held_penalty in self.search.held_penalty[: len(words)].tolist()]
        ranked = [word for _, word in sorted(zip(noisy, words, strict=True), reverse=True)]
        stay = ranked[: len(ranked) - self._releasable(ranked) + self._spared]
        free = np.ones(int(self.element.max()) + 1, dtype=bool)
        free[self.element[~without(self.element > 0, stay)]] = False
        element = (np.cumsum(free) * free)[self.element]
        need = tuple(d - c for d, c in zip(demand, self.problem.counts(stay), strict=True))
        yield 100_000 + 2_000 * len(words) + 30 * len(element)
        blocks = yield from within(list_all(self.worker, element, need, 2 * _REPAIR.most_candidates), _REPAIR.work)
        if blocks is None:
            if len(stay) < len(ranked):
                self._spared += 1
            return None
        instance = difference_instance(element, blocks)
        if len(instance) < _REPAIR.few_candidates and self._spared:
            self._spared -= 1
        try:
            items = yield from within(exact_packing(self.worker, instance, need), _REPAIR.work)
        except TooLarge:
            return None
        return None if items is None else [*stay, *instance.codewords(items)]

    def _releasable(self, ranked: list[Word]) -> int:
        """How many codewords, from the end, can go before the list of candidates gets too long."""
        n, elements = len(self.element), int(self.search.state[evict.UNUSED])
        members = self.search.members.shape[1]
        for released, word in enumerate(reversed(ranked)):
            elements += comb(len(word), 2)
            if sum(expected_words(n, w, elements, members) for w in self.problem.weights) > _REPAIR.most_candidates:
                return released
        return len(ranked)


def restarts() -> Iterator[int]:
    """The work that run after run is allowed without a gain: times 1, 2, 1, 4, 1, 2, 1, 8, and so on."""
    return (CLIMB.restart_after * (run & -run) for run in count(1))


def aim_above(level: int, goal: int) -> int:
    return min(goal, level + 1 + (goal - level) // CLIMB.aim_divisor)


@engine(serves=lambda problem: problem.distinct_differences)
def local(worker: Worker) -> Steps[None]:
    """Restart whenever a run has gone stale: the time to the next codeword has a heavy tail."""
    board, problem = worker.board, worker.board.problem
    element = elements_of(~problem.is_banned)
    if not element.any():
        return
    for allowance in restarts():
        climb = Climb(worker, element, problem.demand(board.goal))
        level = aim = work_to_level = 0
        while climb.work < CLIMB.patience * work_to_level + allowance:
            aim = max(aim, aim_above(level, board.goal))
            yield from climb.step(problem.demand(aim))
            if (reached := problem.level(climb.counts())) > level:
                level, work_to_level = reached, climb.work
                worker.reached(climb.counts())
                if level > board.incumbent.level:
                    board.offer(climb.words(), "local")
            if words := (yield from climb.repair(problem.demand(board.incumbent.level + 1))):
                worker.offer(words, "local", "with an exact repair")


def fill(
    worker: Worker,
    element: Ints,
    demand: Demand,
    work: int,
    start: Sequence[Word] = (),
    report: Callable[[list[Word]], None] = lambda _: None,
) -> Steps[list[Word]]:
    """As many of the demanded codewords on these elements as so much work finds. Each gain is also reported."""
    if not element.any():
        return []
    climb, best = Climb(worker, element, demand, start), list(start)
    while climb.work < work and len(best) < sum(demand):
        yield from climb.step(demand)
        if sum(climb.counts()) > len(best):
            report(best := climb.words())
        if len(best) < sum(demand) and (repaired := (yield from climb.repair(demand))):
            report(best := repaired)
    return best
