"""Codes of length c·p for a prime p, found in two parts over Z_c × GF(p). It proves nothing.

Let U be a group of odd order in GF(p), with μ cosets. First find codewords mod c whose differences hold each residue
μ times. Then give their pulses parts mod p, so that the μ differences of each residue lie in different cosets.
The multiples by U then hold every difference outside Z_c, and local search fills that.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from math import comb, factorial, log, prod

import numpy as np

from oocsat._domain.forms import differences_of
from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps, within
from oocsat._engines.board import Worker
from oocsat._engines.differences import elements_of
from oocsat._engines.engine import SOON, engine, instance_holders
from oocsat._engines.kernels import balance, loader, place
from oocsat._engines.shares import Account, next_due
from oocsat._engines.starts import Built, Start
from oocsat._space.arithmetic import divisors, primes_of, primitive_root
from oocsat._space.classes import Ints


@dataclass(frozen=True)
class _Tuning:
    """Effort is in the units of `Steps`."""

    first_effort: int = 10_000_000
    residue_restart: int = 100_000_000
    lifts_per_round: int = 4
    most_base_words: int = 60
    most_log_tries: float = 22.0  # a split that is estimated to be harder is left out
    largest_splits: int = 3  # they take turns with the easiest


_TUNING = _Tuning()


@dataclass(frozen=True)
class _Split:
    """The length as c·p, and the group U."""

    c: int
    p: int
    order: int  # of U
    w: int

    @property
    def cosets(self) -> int:
        return (self.p - 1) // self.order

    @property
    def base_words(self) -> int:
        return self.c * self.cosets // (self.w * (self.w - 1))

    def size(self, problem: Problem) -> int:
        """If every difference that is free in Z_c can be used as well."""
        free = int(np.count_nonzero(~problem.is_banned[:: self.p]))
        return self.base_words * self.order + free // (self.w * (self.w - 1))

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


def _splits(problem: Problem) -> Iterator[_Split]:
    """Those that are not too hard, and for which every banned difference lies in Z_c."""
    n, (w,) = problem.n, problem.weights
    for p in primes_of(n):
        if p > w and (c := n // p) % p and all(d % p == 0 for d in problem.banned):
            splits = (_Split(c, p, order, w) for order in divisors(p - 1)[1:] if order % 2)
            few = (split for split in splits if 0 < split.base_words <= _TUNING.most_base_words)
            yield from (split for split in few if split.log_tries < _TUNING.most_log_tries)


def _serves(problem: Problem) -> bool:
    return problem.distinct_differences and not problem.mixed and problem.span == problem.n and problem.weights[0] >= 4


@engine(serves=_serves, after=SOON, on=instance_holders)
def cosets(worker: Worker) -> Steps[None]:
    """The splits that promise most take turns with the easiest."""
    board, problem = worker.board, worker.board.problem
    splits = sorted(_splits(problem), key=lambda split: (-split.size(problem), split.log_tries, -split.order))
    accounts = {split: Account() for split in splits}
    while splits := [split for split in splits if split.size(problem) > board.incumbent.level]:
        easiest = min(splits, key=lambda split: split.log_tries)
        split = next_due([*splits[: _TUNING.largest_splits], easiest], accounts.__getitem__, board.incumbent.level)
        words = yield from accounts[split].attempt(partial(_try, worker, split), _TUNING.first_effort)
        if words is not None:
            name = f"residues mod {split.c}, lifted through {split.cosets} cosets mod {split.p}"
            built = Built(name, list(map(tuple, words.tolist())))
            board.offer(built.words, "orbits", name)
            board.offer_start(split, Start(built, "orbits", split.size(problem)))
            splits.remove(split)  # another code of it would leave just the same room


def _try(worker: Worker, split: _Split, effort: int) -> Steps[Ints | None]:
    return within(_multiples(worker, split, effort), effort)


def _multiples(worker: Worker, split: _Split, effort: int) -> Steps[Ints]:
    """Some residues cannot be lifted at all, so each try has new ones."""
    c, p, n = split.c, split.p, split.c * split.p

    def joined(residue: Ints | int, part: Ints) -> Ints:
        return (residue + (part - residue) * pow(c, -1, p) % p * c) % n

    root = primitive_root(p)
    group = joined(1 % c, np.array([pow(root, split.cosets * k, p) for k in range(split.order)]))
    element = elements_of(np.arange(n) % p > 0, tuple(np.concatenate([group, n - group]).tolist()))
    # A codeword stands for all its multiples, so one of each coset is enough for the part of pulse 1.
    one_of_each = np.array([pow(root, k, p) for k in range(split.cosets)])
    yield 100_000 + 200 * n
    while True:
        if found := (yield from within(_residues(worker, split), _TUNING.residue_restart)):
            residues = np.array(sorted(found, key=lambda word: _ways_to_fit(word, c)))
            search = place.new_placing(element, residues, c, joined(residues[:, 1:2], one_of_each), worker.seed())
            if (yield from within(_placed(worker, search), effort // _TUNING.lifts_per_round)):
                return np.sort(group[:, None, None] * search.words % n).reshape(-1, split.w)


def _residues(worker: Worker, split: _Split) -> Steps[list[list[int]]]:
    """Each codeword starts with 0. It does not end if there are none."""
    search = balance.new_balance(split.c, split.cosets, split.base_words, split.w, worker.seed())
    while not loader.run(worker.board, balance.balance, search, worker.budget):
        yield 50_000 + int(search.state[balance.WORK])
    yield 100_000 + int(search.state[balance.WORK])
    return ((search.words - search.words[:, :1]) % split.c).tolist()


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
