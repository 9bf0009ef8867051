"""The largest valid code within a pool of candidate codewords."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from oocsat._checks import definition
from oocsat._domain.errors import LimitError
from oocsat._domain.forms import Word, differences_of, span_of
from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps
from oocsat._engines.board import Board, Worker
from oocsat._engines.packings import better_packings
from oocsat._space.classes import classes_per_word, have_keys
from oocsat._space.instance import MAX_CELLS, PackingInstance, instance_of, stack_padded, without_repeats

_MOST_PAIRWISE = 200
_LOCAL_WORK = 300_000_000


@dataclass
class Extraction:
    """The best so far, which is always valid."""

    words: list[Word]
    proved: bool = False


def extract(worker: Worker, pool: Sequence[Word], into: Extraction) -> Steps[None]:
    problem = worker.board.problem
    autos = definition.auto_correlations(pool, problem.n, problem.wavelengths).tolist()
    good = (word for word, auto in zip(pool, autos, strict=True) if auto <= problem.auto_limit(len(word)))
    spaced = [word for word in good if _keeps_the_constraints(problem, word)]
    distinct = list({problem.frame.standard(word): word for word in reversed(spaced)}.values())[::-1]
    instance = _instance(problem, distinct)
    words = instance.codewords(range(len(instance)))
    used: set[int] = set()
    for item, row in enumerate(instance.rows.tolist()):
        if used.isdisjoint(row):
            into.words.append(words[item])
            used.update(e for e in row if e < len(instance.members))
    highest = min(len(instance), len(instance.members) // int(instance.cost.min(initial=len(instance.members)) or 1))
    highest = highest if problem.mixed else min(highest, Board(problem).bound.level)
    yield 1_000
    spent = 0
    if len(into.words) < highest and len(instance) > 500:
        for items, work in better_packings(worker, instance, [highest]):
            if items is not None and len(items) > len(into.words):
                into.words = [words[item] for item in items]
            yield work
            if (spent := spent + work) > _LOCAL_WORK:
                break
    if len(into.words) < highest:
        from oocsat._engines.cpsat.packing import largest_packing

        items, highest = yield from largest_packing(worker, len(instance), instance.conflicts(), highest)
        into.words = max(into.words, [words[item] for item in items], key=len)
    into.proved = len(into.words) == highest


def _keeps_the_constraints(problem: Problem, word: Word) -> bool:
    if not problem.frame.is_cyclic:
        return not problem.one_per_chip or len({x // problem.wavelengths for x in word}) == len(word)
    return problem.banned.isdisjoint(differences_of(word, problem.n)) and span_of(word, problem.n) <= problem.span


def _instance(problem: Problem, words: list[Word]) -> PackingInstance:
    """Elements are subset classes; or, where those are too many, the pairs of codewords that clash."""
    widest = max(classes_per_word(problem, w) for w in problem.weights)
    if have_keys(problem) and widest * len(words) <= MAX_CELLS:
        blocks = [np.array([x for x in words if len(x) == w], dtype=np.int32).reshape(-1, w) for w in problem.weights]
        instance = instance_of(problem, blocks)
        return replace(instance, kind=np.zeros_like(instance.kind))
    if len(words) > _MOST_PAIRWISE:
        raise LimitError(f"a pool with so many classes may hold up to {_MOST_PAIRWISE:,} codewords. Give fewer")
    holds, elements = [[i] for i in range(len(words))], len(words)
    for i, j in combinations(range(len(words)), 2):
        if (
            max(definition.profile(words[i], words[j], problem.n, problem.wavelengths).values(), default=0)
            > problem.lambda_c
        ):
            holds[i].append(elements)
            holds[j].append(elements)
            elements += 1
    return PackingInstance(
        stack_padded([np.array([word]) for word in words], -1),
        np.zeros(len(words), dtype=np.int32),
        np.ones(len(words), dtype=np.int32),
        without_repeats(stack_padded([np.array([row]) for row in holds], elements), elements),
        np.ones(elements, dtype=np.int64),
    )
