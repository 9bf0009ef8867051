"""Build families with the solver: from the multiples and mirror images of optimal codes, and by packing."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from oocsat._commands.cliques.enumeration import cliques_of_size
from oocsat._commands.cliques.graph import MAX_VERTICES, Graph
from oocsat._commands.family.rule import Member, Members
from oocsat._domain.forms import Word
from oocsat._domain.problem import Problem
from oocsat._domain.result import Result
from oocsat._domain.steps import Steps
from oocsat._engines.board import Worker
from oocsat._engines.packings import best_packing
from oocsat._portfolio.run import Run
from oocsat._portfolio.solving import solve_within
from oocsat._space.extension import Extension
from oocsat._space.instance import PackingInstance, full_instance, keys_of
from oocsat._space.multipliers import multiply, symmetries

_MOST_SETS_LISTED = 20_000
_MOST_WORDS_LISTED = 30_000
_VARIANTS = 40
_PATIENCE = 12
_MOST_NODES = 200_000
_MOST_PACKING_WORK = 60_000_000
_PACKING_WORK_PER_CELL = 10_000
_TOP_UP_SECONDS = 0.3
_FRESH_SECONDS = 0.3  # a fresh code gets this, and some times what the first took
_FRESH_FACTOR = 3


def exact_family(worker: Worker, size: int, most: int) -> Steps[tuple[list[list[Word]], int] | None]:
    """Pack all optimal sets of one class: up to `most` of them, and a bound. None if they are too many."""
    problem = worker.board.problem
    instance = yield from full_instance(problem, mirrors=True, most=MAX_VERTICES)
    if instance is None:
        return None
    graph = Graph(problem, instance)
    cliques = []
    for nodes, clique in enumerate(cliques_of_size(graph, size)):
        if clique:
            cliques.append(clique)
        if len(cliques) > _MOST_SETS_LISTED or nodes > _MOST_NODES:
            return None
        yield 10_000
    wider = keys_of(replace(problem, lambda_c=problem.lambda_c + 1), graph.instance.words).tolist()
    holders = defaultdict(list)
    for index, clique in enumerate(cliques):
        for key in {key for vertex in clique for key in wider[vertex]}:
            holders[key].append(index)
    from oocsat._engines.cpsat.packing import largest_packing

    chosen, bound = yield from largest_packing(worker, len(cliques), list(holders.values()), most)
    return [[graph.words[vertex] for vertex in cliques[index]] for index in chosen], bound


def worth(members: list[Member]) -> tuple[int, int, int]:
    """More classes served, then more sets, then more codewords."""
    return len({problem for problem, _ in members}), len(members), sum(len(words) for _, words in members)


class FamilySearch:
    """Add sets one at a time, class by class in turn, and start again in another order until nothing improves."""

    def __init__(self, run: Run, optima: dict[Problem, Result], periodic: bool) -> None:
        self.run, self.optima = run, optima
        self.periodic = periodic and len({problem.n for problem in optima}) > 1
        self.best: list[Member] = []
        self._tables: dict[Problem, PackingInstance | None] = {}
        self._codes: dict[Problem, list[Any]] = {problem: [best.codewords] for problem, best in optima.items()}

    def seek(self, wanted: dict[Problem, int], seconds: float, insist: bool) -> None:
        """With `insist`, go on for all the time unless every wanted set has been found."""
        run, stale = self.run, 0
        end = run.seconds + min(seconds, run.left)
        perfect = sum(count * self.optima[problem].size for problem, count in wanted.items())
        order = sorted(wanted, key=lambda problem: problem.n if self.periodic else -problem.weights[0])
        while worth(self.best)[2] < perfect:
            before = worth(self.best)
            self._build(order, wanted, end)
            stale = stale + 1 if worth(self.best) == before else 0
            complete = len(self.best) == sum(wanted.values())
            if run.seconds >= end or (stale >= _PATIENCE and (complete or not insist)):
                return
            run.random.shuffle(order)

    def _build(self, order: list[Problem], wanted: dict[Problem, int], end: float) -> None:
        members, growing = Members(self.periodic), list(order)
        while growing and (self.run.seconds < end or not self.best):
            problem = growing.pop(0)
            words = self._next_set(members, problem, end)
            if len(words) == self.optima[problem].size or (words and self.periodic):
                members.add(problem, words)
                if len(members.of(problem)) < wanted[problem]:
                    growing.append(problem)
                if worth(members.sets) > worth(self.best):
                    self.best = list(members.sets)

    def _next_set(self, members: Members, problem: Problem, end: float) -> list[Word]:
        run, size = self.run, self.optima[problem].size
        best = self._variant(members, problem, self._codes[problem])
        if len(best) == size:
            return best
        if problem not in self._tables:
            listing = lambda _: full_instance(problem, mirrors=True, most=_MOST_WORDS_LISTED)  # noqa: E731
            self._tables[problem] = run.compute(problem, listing, end - run.seconds)
        if (instance := self._tables[problem]) is not None:
            fitting = instance.only(members.fitting(problem, instance.words))
            effort = min(_MOST_PACKING_WORK, _PACKING_WORK_PER_CELL * fitting.rows.size)
            items = run.compute(
                problem, lambda worker: best_packing(worker, fitting, [size], effort), end - run.seconds
            )
            return max(best, fitting.codewords(items or []), key=len)
        # Two pulses a whole short period apart meet one short pulse, so the long code is better without them.
        lengths = {owner.n for owner, _ in members.sets if self.periodic and owner.n < problem.n}
        apart = {min(d, problem.n - d) for n in lengths for d in range(n, problem.n, n)}
        spaced = replace(problem, forbid_differences=tuple(sorted(apart)))
        seconds = min(end - run.seconds, _FRESH_SECONDS + _FRESH_FACTOR * self.optima[problem].seconds)
        # A construction gives only multiples of one code, so it is asked again only where local search falls short.
        seed = run.random.getrandbits(31)
        fresh = solve_within(run, spaced, max(0, seconds), seed=seed, method="local")
        if apart and fresh.size < size and self.optima[problem].method == "construct":
            constructed = solve_within(run, spaced, max(0, min(seconds, end - run.seconds)), seed=seed)
            fresh = max(fresh, constructed, key=lambda result: result.size)
        if fresh.size == size:
            self._codes[problem].append(fresh.codewords)
        if fresh.size:
            best = max(best, self._variant(members, spaced, [fresh.codewords]), key=len)
        if self.periodic:
            run.compute(
                problem, lambda _: _top_up(members, spaced, best, size), min(_TOP_UP_SECONDS, end - run.seconds)
            )
        return best

    def _variant(self, members: Members, problem: Problem, codes: list[Any]) -> list[Word]:
        """The most that fits of some multiple of these codes. With λc = 1 each codeword may also be mirrored."""
        rng, units, n = self.run.random, symmetries(problem), problem.n
        best: list[Word] = []
        for _ in range(_VARIANTS):
            code, unit = rng.choice(codes), rng.choice(units)
            signs = [rng.choice((1, -1)) if problem.lambda_c == 1 else 1 for _ in code]
            words: dict[int, Word] = {}
            for flip in (1, -1) if problem.lambda_c == 1 else (1,):
                images = [multiply(word, flip * sign * unit, n) for word, sign in zip(code, signs, strict=True)]
                words |= {i: images[i] for i in np.flatnonzero(members.fitting(problem, np.array(images))).tolist()}
            best = max(best, list(words.values()), key=len)
            if len(best) == len(code) or not self.run.left:
                break
        return best


def _top_up(members: Members, problem: Problem, words: list[Word], size: int) -> Steps[None]:
    while len(words) < size:
        for found in Extension(problem.keeping(words)).addable(problem.weights[0]):
            if isinstance(found, int):
                yield found
            elif members.fitting(problem, np.array([found]))[0]:
                words.append(found)
                break
        else:
            return
