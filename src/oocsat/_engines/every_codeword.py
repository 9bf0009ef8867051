"""The instance of all codewords, for the commands that cannot do without it. Only what is really there is limited."""

from collections.abc import Iterator

import numpy as np

from oocsat._domain.errors import LimitError
from oocsat._domain.forms import standard_word
from oocsat._domain.problem import Problem, pose
from oocsat._domain.steps import Steps
from oocsat._engines.board import Worker
from oocsat._engines.differences import elements_of, expected_words, stream
from oocsat._space.classes import classes_per_word, have_keys
from oocsat._space.instance import MAX_CELLS, PackingInstance, instance_of, is_listable
from oocsat._space.listing import Words, list_codewords

_SURELY_PAST = 10_000  # an estimate of so many times the limit needs no count
_MOST_CELLS_PER_STEP = 20_000_000
_WORK_PER_CHUNK = 100_000


def every_codeword(worker: Worker, mirrors: bool, most: int, advice: str) -> Steps[PackingInstance]:
    """In standard form, ascending. Without `mirrors`, only the lesser of each codeword and its mirror image."""
    problem, blocks, count = worker.board.problem, [], 0
    widest = max(classes_per_word(problem, w) for w in problem.weights)
    for w in problem.weights:
        if (estimate := _estimate(problem, w)) > _SURELY_PAST * most:
            raise LimitError(
                f"{problem} has an estimated {estimate:.0e} codewords or more; the limit is {most:,}. {advice}"
            )
        chunks = [np.zeros((0, w), dtype=np.int32)]
        for words, work in _chunks(worker, w, mirrors, advice):
            count += len(words)
            if count > most:
                raise LimitError(f"{problem} has more than the limit of {most:,} codewords. {advice}")
            if count and (count * widest > MAX_CELLS or not have_keys(problem)):
                raise LimitError(f"the codewords of {problem} hold too many subsets of pulses to compare. {advice}")
            chunks.append(words)
            yield work
        block = np.concatenate(chunks)
        blocks.append(block[np.lexsort(block.T[::-1])])
    if not count:
        return _empty_table()
    return instance_of(problem, blocks)


def _empty_table() -> PackingInstance:
    """It has no classes, so those of any problem will do."""
    return instance_of(pose(2, 2), [np.zeros((0, 2), dtype=np.int32)])


def _estimate(problem: Problem, w: int) -> float:
    """About how many codewords have distinct differences. Constraints can rule out far more than their share."""
    return 0.0 if problem.constrained else expected_words(problem.n, w, (problem.n - 1) // 2)


def _chunks(worker: Worker, w: int, mirrors: bool, advice: str) -> Iterator[tuple[Words, int]]:
    problem = worker.board.problem
    if w * (w - 1) > problem.auto_limit(w) * (problem.n - 1):  # no room for the differences of one codeword
        return
    if problem.auto_limit(w) == 1 and w > 2 and not is_listable(problem):
        yield from _with_distinct_differences(worker, w, mirrors)
    elif problem.n * w * w > _MOST_CELLS_PER_STEP:
        raise LimitError(f"the codewords of {problem} are too long to list. {advice}")
    else:
        yield from ((words, _WORK_PER_CHUNK) for words in list_codewords(problem, w, mirrors))


def _with_distinct_differences(worker: Worker, w: int, mirrors: bool) -> Iterator[tuple[Words, int]]:
    """The kernel gives one of each mirror pair. With three pulses or more, the two are never the same codeword."""
    n, free = worker.board.problem.n, ~worker.board.problem.is_banned
    if n % 2 == 0:
        free[n // 2] = False  # another weight may have a looser λa
    for found, work in stream(worker, elements_of(free), w):
        pairs = [(standard_word(word, n), standard_word((-x for x in word), n)) for word in found.tolist()]
        words = [word for pair in pairs for word in (pair if mirrors else [min(pair)])]
        yield np.array(words, dtype=np.int32).reshape(-1, w), work
