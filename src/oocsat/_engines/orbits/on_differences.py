"""Orbits of codewords whose differences are all distinct. An element is an orbit of differences."""

from dataclasses import dataclass
from functools import cached_property
from math import comb

import numpy as np

from oocsat._domain.forms import Word
from oocsat._domain.problem import Demand
from oocsat._domain.steps import Steps, within
from oocsat._engines.board import Worker
from oocsat._engines.differences import elements_of, expected_words, list_all, without
from oocsat._engines.local import fill
from oocsat._engines.orbits.trial import TUNING, Trials
from oocsat._engines.packings import best_packing
from oocsat._space.classes import Ints
from oocsat._space.instance import PackingInstance, without_repeats
from oocsat._space.listing import Words, pulse_pairs
from oocsat._space.multipliers import Group, least_in_orbit


@dataclass(frozen=True)
class _Tuning:
    sure_effort: int = 30_000_000  # below this, a group that fails is still tried again
    effort_per_difference: int = 100  # what a cell of an instance costs to list
    fixed_first_chance: float = 0.5
    most_fixed_words: int = 2_000
    effort_to_complete: int = 4_000_000  # after one choice of long orbits
    most_long_orbits_listed: int = 1_000


_TUNING = _Tuning()


class OnDifferences(Trials):
    def __init__(self, worker: Worker, group: Group) -> None:
        super().__init__(worker, group)
        self.order = len(group) // 2
        self._long_at_random: int | None = None  # how many long orbits are chosen before the exact search

    def attempt(self, effort: int) -> Steps[bool]:
        problem, n = self.problem, self.problem.n
        element = elements_of(~problem.is_banned, self.group)
        elements, pairs = int(element.max()), [comb(w, 2) for w in problem.weights]
        most = min(TUNING.cells, effort // _TUNING.effort_per_difference) // max(pairs)
        yield 100_000 + 100 * n
        blocks = None
        if sum(expected_words(n, w, elements, len(self.group)) for w in problem.weights) <= 2 * most:
            blocks = yield from within(list_all(self.worker, element, self.demand, most), effort)
        if blocks is not None:
            instance = yield from self.instance_with_fixed_words([np.sort(words) for words in blocks], effort)
            return (yield from self._pack(self.shuffled(instance), effort)) or effort < _TUNING.sure_effort
        # Too many orbits to list: search among them locally, beside some orbits of fixed codewords.
        fixed = yield from self.instance_with_fixed_words(
            [np.zeros((0, w), dtype=np.int32) for w in problem.weights], effort
        )
        if len(fixed) and not problem.mixed:
            yield from within(self._finish_with_short_orbits(fixed, element, effort), effort)
        elif not problem.mixed:
            self.may_reach_goal = elements // pairs[0] * self.order >= sum(self.demand)
        words: list[Word] = []
        if len(fixed) and self.worker.random.random() < _TUNING.fixed_first_chance:
            words = yield from self._some_fixed_words(fixed)
            element = elements_of(without(~problem.is_banned, words), self.group)
        base = [count // self.order for count in self.lacking(words)]
        while (taken := sum(p * b for p, b in zip(pairs, base, strict=True))) > element.max():
            base = [b * int(element.max()) // taken for b in base]
        words += self.whole_orbits((yield from fill(self.worker, element, tuple(base), effort)))
        yield from self._top_up(words, effort)
        return True

    def _some_fixed_words(self, instance: PackingInstance) -> Steps[list[Word]]:
        """Short orbits, to hold the differences that full orbits cannot, or to make up the count."""
        irregular = np.append(instance.members < self.order, False)[instance.rows].sum(axis=1)
        noise = np.random.default_rng(self.worker.seed()).random(len(instance))
        used, words = set[int](), list[Word]()
        for item in np.argsort(noise - irregular)[: _TUNING.most_fixed_words].tolist():
            held = {e for e in instance.rows[item].tolist() if e < len(instance.members)}
            if not held & used:
                lacking = self.lacking(words)[instance.kind[item]]
                if instance.gain[item] <= lacking and (irregular[item] or lacking % self.order):
                    used |= held
                    words += self.whole_orbits(instance.codewords([item]))
        yield 2_000 * min(len(instance), _TUNING.most_fixed_words)
        return words

    def _finish_with_short_orbits(self, short: PackingInstance, long_element: Ints, effort: int) -> Steps[None]:
        """Again and again, choose some long orbits at random and search exactly for the rest of the goal.

        A short orbit is that of a codeword which some multiplier fixes. It holds fewer elements than a long one, so it
        is far likelier to fit into the last few.
        """
        (w,), (goal,) = self.problem.weights, self.demand
        short = self._instance_of(short.words, short.gain)
        usable_differences = np.isin(self._element, short.rows) | (long_element > 0)
        yield 200 * short.rows.size
        if usable_differences.sum() < goal * w * (w - 1):
            self.may_reach_goal = False
            return
        most_long = min(goal // self.order, int(long_element.max()) // comb(w, 2))
        if self._long_at_random is None:
            self._long_at_random = most_long // 2
        while True:
            chosen = yield from fill(self.worker, long_element, (self._long_at_random,), _TUNING.effort_to_complete)
            lacking = (goal - len(chosen) * self.order,)
            instance = yield from self._orbits_beside(chosen, short, lacking)
            items = yield from self.pack_exactly(instance, lacking, max(_TUNING.effort_to_complete, effort // 16))
            if items or not any(lacking):
                self.post(self.whole_orbits(chosen + instance.codewords(items or [])))
                return
            ran_out_of_effort = items is None
            self.may_reach_goal = bool(chosen) or ran_out_of_effort
            if not self.may_reach_goal:  # nothing was left to chance
                return
            # Leave as much to the exact search as it can get through.
            self._long_at_random = min(most_long, len(chosen) + 1) if ran_out_of_effort else max(0, len(chosen) - 1)

    @cached_property
    def _element(self) -> Ints:
        """The number of each difference's orbit. Unlike `elements_of`, it numbers the short orbits too."""
        return np.unique(least_in_orbit(self.group, self.problem.n), return_inverse=True)[1]

    def _instance_of(self, words: Words, gain: np.ndarray) -> PackingInstance:
        """The orbits of these codewords as items over those elements."""
        (earlier, later), members = pulse_pairs(words.shape[1]), np.bincount(self._element) // 2
        rows = without_repeats(self._element[words[:, later] - words[:, earlier]], len(members))
        return PackingInstance(words, np.zeros(len(words), dtype=np.int32), gain, rows, members)

    def _orbits_beside(self, chosen: list[Word], short: PackingInstance, need: Demand) -> Steps[PackingInstance]:
        """The short orbits that fit beside the orbits of these codewords, and the long ones too if they are few."""
        problem, (w,) = self.problem, self.problem.weights
        is_free = np.ones(len(short.members) + 1, dtype=bool)
        is_free[self._instance_of(np.array(chosen, dtype=np.int32).reshape(-1, w), short.gain).rows] = False
        fitting = short.only(np.flatnonzero(is_free[short.rows].all(axis=1)))
        long = yield from self._few_long_orbits(
            elements_of(is_free[self._element] & ~problem.is_banned, self.group), need
        )
        gain = np.concatenate([fitting.gain, np.full(len(long), self.order, dtype=np.int32)])
        instance = self.shuffled(self._instance_of(np.concatenate([fitting.words, long]), gain))
        yield 500_000 + 100 * problem.n + 10 * short.rows.size + 100 * instance.rows.size
        return instance

    def _few_long_orbits(self, element: Ints, need: Demand) -> Steps[Words]:
        """Those on these elements, unless they are many."""
        (w,), most = self.problem.weights, _TUNING.most_long_orbits_listed
        blocks = None
        if 0 < expected_words(self.problem.n, w, int(element.max()), len(self.group)) <= most:
            blocks = yield from within(list_all(self.worker, element, need, 4 * most), _TUNING.effort_to_complete)
        return np.zeros((0, w), dtype=np.int32) if blocks is None else np.sort(blocks[0])

    def _pack(self, instance: PackingInstance, effort: int) -> Steps[bool]:
        """Search exactly for the goal, then locally for whatever comes near it."""
        exact = yield from self.pack_exactly(instance, self.demand, effort)
        local_effort = min(effort // 2, TUNING.local_effort_per_cell * instance.rows.size)
        best = exact or (yield from best_packing(self.worker, instance, self.demand, local_effort))
        words = self.whole_orbits(instance.codewords(best))
        yield from self._top_up(words, effort)
        self.may_reach_goal = exact is None
        return exact is None or self.is_near_the_best(words)

    def _top_up(self, words: list[Word], effort: int) -> Steps[None]:
        """Post the orbits, with any codewords outside them that the remaining differences allow."""
        problem, lacking = self.problem, self.lacking(words)
        yield 30_000 * len(words)
        if words and any(lacking) and not problem.multipliers:
            element = elements_of(without(~problem.is_banned, words))
            if any(expected_words(problem.n, w, int(element.max())) for w in problem.weights):
                words = words + (yield from fill(self.worker, element, lacking, effort // 2))
        self.post(words)
