"""What the attempts with one group have in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from oocsat._domain.forms import Word
from oocsat._domain.problem import Demand
from oocsat._domain.steps import Steps, within
from oocsat._engines.board import Worker
from oocsat._engines.packings import TooLarge, exact_packing
from oocsat._engines.shares import Account
from oocsat._engines.starts import Built, Start
from oocsat._space.classes import classes_per_word
from oocsat._space.instance import PackingInstance
from oocsat._space.listing import Words
from oocsat._space.multipliers import Group
from oocsat._space.orbit_instance import fixed_words, orbit_instance, orbits_of


@dataclass(frozen=True)
class _Tuning:
    """Set on the benchmark grid and the known sizes. Effort is in the units of `Steps`."""

    largest_group: int = 600
    most_classes_per_word: int = 2_000
    cells: int = 600_000  # of an instance
    long_shot: int = 8  # how much less a group gets that seems unable to reach the goal, once nothing else will help
    least_samples: int = 8_000  # of the codewords that one map fixes
    effort_per_sample: int = 500
    local_effort_per_cell: int = 20_000


TUNING = _Tuning()


class Trials(ABC):
    """The attempts with one group. `may_reach_goal` is False once that seems unlikely."""

    def __init__(self, worker: Worker, group: Group) -> None:
        self.worker, self.board, self.problem, self.group = worker, worker.board, worker.board.problem, group
        self.account, self.may_reach_goal = Account(), True

    @abstractmethod
    def attempt(self, effort: int) -> Steps[bool]:
        """Returns whether another attempt could do better."""

    @property
    def demand(self) -> Demand:
        return self.problem.demand(self.board.goal)

    def lacking(self, words: list[Word]) -> Demand:
        return tuple(max(0, d - c) for d, c in zip(self.demand, self.problem.counts(words), strict=True))

    def instance_with_fixed_words(self, blocks: list[Words], effort: int) -> Steps[PackingInstance]:
        """The orbits of these codewords and of a sample of the fixed ones."""
        problem, samples = self.problem, max(TUNING.least_samples, effort // TUNING.effort_per_sample)
        group = [u for u in self.group if u != problem.n - 1 or not problem.distinct_differences]
        for kind, w in enumerate(problem.weights):
            for words in fixed_words(problem, tuple(group), w, self.worker.random, samples):
                if blocks[kind].size < TUNING.cells:
                    blocks[kind] = np.concatenate([blocks[kind], words[: TUNING.cells // classes_per_word(problem, w)]])
                yield 200_000 + 100 * problem.n + 20_000 * w * w + 20 * w * words.size
        return (yield from orbit_instance(problem, self.group, blocks))

    def shuffled(self, instance: PackingInstance) -> PackingInstance:
        return instance.only(np.random.default_rng(self.worker.seed()).permutation(len(instance)))

    def pack_exactly(self, instance: PackingInstance, need: Demand, effort: int) -> Steps[list[int] | None]:
        """Search exactly for disjoint items that meet the need.

        Returns an empty list if there are none, and None if the effort runs out first.
        """

        def search() -> Steps[list[int]]:
            return (yield from exact_packing(self.worker, instance, need)) or []

        try:
            return (yield from within(search(), effort))
        except TooLarge:
            return None

    def whole_orbits(self, words: list[Word]) -> list[Word]:
        return orbits_of(self.problem, words, self.group)

    def post(self, words: list[Word], more: str = "") -> None:
        order = len(self.group) // (2 if self.problem.lambda_c == 1 and self.problem.n - 1 in self.group else 1)
        name = f"a multiplier group of order {order}"
        self.account.reached(len(words))
        if self.problem.level(self.problem.counts(words)) > self.board.incumbent.level:
            self.worker.account.gained()
            self.board.offer(words, "orbits", name + more)
            if not self.problem.mixed:
                self.board.offer_start("orbits", Start(Built(name, words), "orbits", len(words)))

    def is_near_the_best(self, words: list[Word], by: int = 1) -> bool:
        return self.problem.level(self.problem.counts(words)) >= self.board.incumbent.level - by
