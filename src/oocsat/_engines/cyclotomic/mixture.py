"""Base codewords with different roots under one group. Those with many roots are few, but fit where no others do."""

from typing import NamedTuple

import numpy as np

from oocsat._domain.steps import Steps
from oocsat._engines.board import Worker
from oocsat._engines.cyclotomic.plans import Plan
from oocsat._engines.kernels import bases, loader
from oocsat._engines.shares import Account
from oocsat._space.classes import Ints

_WORK_PER_SEARCH = 300_000
_CHANCE_TO_STEP_DOWN = 0.2


class _Base(NamedTuple):
    plan: Plan
    word: Ints
    elements: Ints


class Mixture:
    """A walk among codes: drop a few base codewords, and add what each of the plans finds at once."""

    def __init__(self, plans: list[Plan]) -> None:
        self.plans = plans
        self.reach, self.account = 0, Account()  # the largest size so far, on its own board
        self._held: list[_Base] = []

    def walk(self, worker: Worker, effort: int, pool: Ints) -> Steps[Ints | None]:
        """Returns the largest code on the way, if it is as large as any before."""
        searches = [(plan, plan.search(plan.room.capacity, worker.seed(), pool)) for plan in self.plans]
        yield self.plans[0].overhead
        best, held, rng = list[_Base](), self._held, worker.random
        while effort > 0:
            trial = rng.sample(held, max(0, len(held) - rng.randint(1, 3)))
            for plan, search in rng.sample(searches, len(searches)):
                bases.restart(search, [base.elements for base in trial])
                work, outcome = 0, bases.IMPROVED
                while outcome == bases.IMPROVED and search.state[bases.BEST] < len(search.best):
                    outcome = loader.run(worker.board, bases.grow_bases, search, _WORK_PER_SEARCH)
                    work += 60_000 + int(search.state[bases.WORK])
                found = search.best[: search.state[bases.BEST]].copy()
                trial += (_Base(plan, word, plan.elements_of(word[None])) for word in found)
                effort -= work
                yield work
            if _size(trial) >= _size(held) or rng.random() < _CHANCE_TO_STEP_DOWN:
                self._held = held = trial
            best = max(best, trial, key=_size)
        if _size(best) < max(1, self.reach):
            return None
        self.reach = _size(best)
        return np.concatenate([base.plan.multiples(base.word[None]) for base in best])


def _size(held: list[_Base]) -> int:
    return sum(base.plan.each for base in held)
