"""Codes of length c·p for a prime p, found in two parts over Z_c × GF(p). It proves nothing.

Let U be a group of odd order in GF(p), with μ cosets. First find codewords mod c whose differences hold each residue
μ times. Then give their pulses parts mod p, so that the μ differences of each residue lie in different cosets.
The multiples by U then hold every difference outside Z_c, and a shorter code fills that. A product
may come between the two, since a small c is easier.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from math import comb, factorial, log, prod

import numpy as np

from oocsat._domain.forms import differences_of
from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps, efforts, within
from oocsat._engines.board import Worker
from oocsat._engines.constructions.rules import can_lift_by
from oocsat._engines.differences import elements_of
from oocsat._engines.engine import SOON, engine, instance_holders
from oocsat._engines.kernels import balance, loader, place
from oocsat._engines.lifting import lift_and_fill
from oocsat._space.arithmetic import divisors, primes_of, primitive_root
from oocsat._space.classes import Ints


@dataclass(frozen=True)
class _Tuning:
    """Effort is in the units of `Steps`."""

    first_effort: int = 10_000_000
    most_effort: int = 1_000_000_000
    residue_restart: int = 100_000_000
    lifts_per_round: int = 4
    most_base_words: int = 60
    most_log_tries: float = 22.0  # a plan that is estimated to be harder is left out
    plans_per_round: int = 4


_TUNING = _Tuning()


@dataclass(frozen=True)
class _Plan:
    c: int
    p: int
    order: int  # of U
    w: int
    factor: int  # by which a product then makes the length n

    @property
    def cosets(self) -> int:
        return (self.p - 1) // self.order

    @property
    def base_words(self) -> int:
        return self.c * self.cosets // (self.w * (self.w - 1))

    @property
    def size(self) -> int:
        """If the subgroup can be filled to Johnson's bound."""
        return self.base_words * self.order * self.factor + (self.c * self.factor - 1) // (self.w * (self.w - 1))

    @property
    def log_tries(self) -> float:
        """About how many beginnings fail before the last codewords fit, were the cosets spread at random."""
        pairs, places = comb(self.w, 2), self.c * self.cosets / 2
        choices = sum(log(self.p - k) for k in range(1, self.w)) - log(self.order)
        tries = 0.0
        for before in range(self.base_words):
            free = (1 + (self.cosets - 1) * (places - before * pairs - k - 1) / places for k in range(pairs))
            tries += max(0.0, -choices - sum(log(cosets / self.cosets) for cosets in free))
        return tries


def _plans(n: int, w: int) -> Iterator[_Plan]:
    for factor in (b for b in divisors(n) if b == 1 or can_lift_by(b, w)):
        for p in primes_of(n // factor):
            if p > w and (c := n // factor // p) % p:
                plans = (_Plan(c, p, order, w, factor) for order in divisors(p - 1)[1:] if order % 2)
                few = (plan for plan in plans if 0 < plan.base_words <= _TUNING.most_base_words)
                yield from (plan for plan in few if plan.log_tries < _TUNING.most_log_tries)


def _is_plain(problem: Problem) -> bool:
    return problem.distinct_differences and not problem.mixed and not problem.constrained and problem.weights[0] >= 4


@engine(serves=_is_plain, after=SOON, on=instance_holders)
def cosets(worker: Worker) -> Steps[None]:
    """Rounds of growing effort, on the plans that promise most and are easiest."""
    board, problem = worker.board, worker.board.problem
    plans = sorted(_plans(problem.n, problem.weights[0]), key=lambda plan: (-plan.size, plan.log_tries, -plan.order))
    for effort in efforts(_TUNING.first_effort, _TUNING.most_effort):
        plans = [plan for plan in plans if plan.size > board.incumbent.level]
        if not plans:
            return
        easiest = min(plans, key=lambda plan: plan.log_tries)
        for plan in dict.fromkeys([*plans[: _TUNING.plans_per_round - 1], easiest]):
            if plan.size <= board.incumbent.level:
                continue
            if (words := (yield from within(_multiples(worker, plan, effort), effort))) is not None:
                detail = f"residues mod {plan.c}, lifted through {plan.cosets} cosets mod {plan.p}"
                detail += f", in a product with {plan.factor}" if plan.factor > 1 else ""
                yield from lift_and_fill(worker, words, plan.c * plan.p, effort, "orbits", detail)


def _multiples(worker: Worker, plan: _Plan, effort: int) -> Steps[Ints]:
    """Some residues cannot be lifted at all, so each try has new ones."""
    c, p, n = plan.c, plan.p, plan.c * plan.p

    def joined(residue: Ints | int, part: Ints) -> Ints:
        return (residue + (part - residue) * pow(c, -1, p) % p * c) % n

    root = primitive_root(p)
    group = joined(1 % c, np.array([pow(root, plan.cosets * k, p) for k in range(plan.order)]))
    element = elements_of(np.arange(n) % p > 0, tuple(np.concatenate([group, n - group]).tolist()))
    # A codeword stands for all its multiples, so one of each coset is enough for the part of pulse 1.
    one_of_each = np.array([pow(root, k, p) for k in range(plan.cosets)])
    yield 100_000 + 200 * n
    while True:
        if found := (yield from within(_residues(worker, plan), _TUNING.residue_restart)):
            residues = np.array(sorted(found, key=lambda word: _ways_to_fit(word, c)))
            search = place.new_placing(element, residues, c, joined(residues[:, 1:2], one_of_each), worker.seed())
            if (yield from within(_placed(worker, search), effort // _TUNING.lifts_per_round)):
                return np.sort(group[:, None, None] * search.words % n).reshape(-1, plan.w)


def _residues(worker: Worker, plan: _Plan) -> Steps[list[list[int]]]:
    """Each codeword starts with 0. It does not end if there are none."""
    search = balance.new_balance(plan.c, plan.cosets, plan.base_words, plan.w, worker.seed())
    while not loader.run(worker.board, balance.balance, search, worker.budget):
        yield 50_000 + int(search.state[balance.WORK])
    yield 100_000 + int(search.state[balance.WORK])
    return ((search.words - search.words[:, :1]) % plan.c).tolist()


def _ways_to_fit(residues: list[int], c: int) -> int:
    """Differences with one residue can swap their cosets. The codewords with most such ways are best left to last."""
    return prod(map(factorial, Counter(differences_of(residues, c)).values()))


def _placed(worker: Worker, search: place.Placing) -> Steps[bool]:
    outcome = place.PAUSED
    while outcome == place.PAUSED:
        outcome = loader.run(worker.board, place.place, search, worker.budget)
        if outcome != place.FOUND:
            yield 50_000 + int(search.state[place.WORK])
    return outcome == place.FOUND
