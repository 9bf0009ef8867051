"""Orbits for any λa and λc, as the items of a packing instance."""

from dataclasses import dataclass
from math import comb

import numpy as np

from oocsat._domain.forms import Word, standard_word
from oocsat._domain.steps import Steps, within
from oocsat._engines.local_classes import hashed_codes
from oocsat._engines.orbits.trial import TUNING, Trials
from oocsat._engines.packings import best_packing
from oocsat._space.classes import class_size, classes_per_word
from oocsat._space.instance import PackingInstance, full_instance, shift_classes
from oocsat._space.orbit_instance import orbit_instance, random_words


@dataclass(frozen=True)
class _Tuning:
    effort_per_class: int = 20  # what a cell of an instance costs to list
    most_to_list: int = 1_500_000  # cells of all codewords. Beyond that, listing them takes longer than sampling
    few_orbits: int = 16  # with more, an exact search seldom ends, and gets a small part of the effort
    short_orbits_first: float = 0.7  # the chance of it
    effort_per_orbit: int = 400_000  # a longer run gains less than a new start
    most_starts: int = 30
    effort_per_codeword: int = 150_000  # without the group
    chance_if_behind: float = 0.25
    most_cells_kept: int = 100_000
    near: float = 0.02  # a code that is within this part of the best may be searched on without the group


_TUNING = _Tuning()


class OnClasses(Trials):
    _instance: PackingInstance | None = None  # kept if it is complete and small

    def attempt(self, effort: int) -> Steps[bool]:
        problem = self.problem
        whole = None
        if shift_classes(problem) * max(classes_per_word(problem, w) for w in problem.weights) <= _TUNING.most_to_list:
            whole = yield from self.board.once("instance", lambda: full_instance(problem))
        classes = max(comb(problem.n, class_size(problem, w)) for w in problem.weights) // problem.n
        if classes * len(self.group) > 5 * TUNING.cells:
            return False
        instance, complete = yield from self._orbits(whole, effort)
        instance, size = self.shuffled(instance), sum(self.demand)
        is_small = size <= _TUNING.few_orbits * len(self.group)
        exact = yield from self.pack_exactly(instance, self.demand, effort if is_small else effort // 20)
        best = self.whole_orbits(instance.codewords(exact or []))
        self.post(best)
        per_orbit = _TUNING.effort_per_orbit * (1 + size // len(self.group))
        each = min(effort, per_orbit, TUNING.local_effort_per_cell * instance.rows.size)
        for _ in range(0 if exact or not each else min(_TUNING.most_starts, max(1, effort // (2 * each)))):
            words = yield from self._locally(instance, each)
            if self._is_worth_going_on(words):
                words = yield from self._without_the_group(
                    words, whole, min(effort, _TUNING.effort_per_codeword * size)
                )
                self.post(words, ", and then local search")
            best = max(best, words, key=len)
        self.may_reach_goal = exact is None or not complete or (self.account.reach or 0) >= size - 1
        return exact is None or not complete or self.is_near_the_best(best)

    def _orbits(self, whole: PackingInstance | None, effort: int) -> Steps[tuple[PackingInstance, bool]]:
        """A packing instance whose items are orbits, and whether it has them all."""
        problem = self.problem
        widest = max(classes_per_word(problem, w) for w in problem.weights)
        most = min(TUNING.cells, effort // _TUNING.effort_per_class) // widest
        if whole is None or (len(whole) > most and whole.rows.size > TUNING.cells // 3):
            samples = [random_words(problem, w, most, self.worker.random) for w in problem.weights]
            return (yield from self.instance_with_fixed_words(samples, effort)), False
        if (instance := self._instance) is None:
            blocks = [whole.words[whole.kind == kind, :w] for kind, w in enumerate(problem.weights)]
            instance = yield from orbit_instance(problem, self.group, blocks)
            self._instance = instance if instance.rows.size <= _TUNING.most_cells_kept else None
        return instance, True

    def _locally(self, instance: PackingInstance, effort: int) -> Steps[list[Word]]:
        """Short orbits hold few elements, so they pack as easily as a matching. Long ones would get in their way."""
        worker, demand, start = self.worker, self.demand, []
        short = np.flatnonzero(instance.gain < instance.gain.max(initial=0))
        if len(short) and worker.random.random() < _TUNING.short_orbits_first:
            start = short[(yield from best_packing(worker, instance.only(short), demand, effort // 8))].tolist()
        words = self.whole_orbits(
            instance.codewords((yield from best_packing(worker, instance, demand, effort, start)))
        )
        yield 30_000 * len(words)
        self.post(words)
        return words

    def _is_worth_going_on(self, words: list[Word]) -> bool:
        now_and_then = self.worker.random.random() < _TUNING.chance_if_behind
        may_grow = any(self.lacking(words)) and not self.problem.multipliers
        return may_grow and self.is_near_the_best(words, int(_TUNING.near * len(words)) + 2 if now_and_then else 0)

    def _without_the_group(self, words: list[Word], whole: PackingInstance | None, effort: int) -> Steps[list[Word]]:
        """The last few codewords often fit only outside the orbits."""
        problem = self.problem
        if whole is not None:
            mirrors = [standard_word((-x for x in word), problem.n) for word in words] if problem.lambda_c == 1 else []
            start = whole.items_of(words + mirrors)
            return whole.codewords((yield from best_packing(self.worker, whole, self.demand, effort, start)))
        best = [words]

        def grow() -> Steps[None]:
            for grown, work in hashed_codes(self.worker, words):
                best[0] = grown or best[0]
                yield work

        yield from within(grow(), effort)
        return best[0]
