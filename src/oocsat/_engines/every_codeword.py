"""The instance of all codewords, for the commands that cannot do without it. Only what is really there is limited."""

from collections.abc import Iterator

import numpy as np

from oocsat._domain.errors import LimitError
from oocsat._domain.problem import Problem, pose
from oocsat._domain.steps import Steps
from oocsat._engines.board import Worker
from oocsat._engines.differences import elements_of, expected_words, stream
from oocsat._space.classes import classes_per_word, have_keys
from oocsat._space.instance import MAX_CELLS, PackingInstance, instance_of, is_listable, shift_classes
from oocsat._space.listing import Words, list_codewords

_SURELY_PAST = 10_000  # an estimate of so many times the limit needs no count
_MOST_CELLS_PER_STEP = 20_000_000
_WORK_PER_CHUNK = 100_000
_WORTH_A_KERNEL = 100_000  # sets of pulses


def every_codeword(worker: Worker, mirrors: bool, most: int, advice: str) -> Steps[PackingInstance]:
    """The instance of `every_word`."""
    blocks = yield from every_word(worker, mirrors, most, MAX_CELLS, advice)
    return instance_of(worker.board.problem, blocks) if any(map(len, blocks)) else _empty_table()


def every_word(worker: Worker, mirrors: bool, most: int, most_cells: int, advice: str) -> Steps[list[Words]]:
    """For each weight, in standard form, ascending. Without `mirrors`, only the lesser of two mirror images.

    There may be `most` codewords, and `most_cells` pairs of a codeword and one of its classes.
    """
    problem, blocks, count = worker.board.problem, [], 0
    widest = max(classes_per_word(problem, w) for w in problem.weights)
    for w in problem.weights:
        refuse_by_estimate(problem, w, most, advice)
        chunks = [np.zeros((0, w), dtype=np.int32)]
        for words, work in _chunks(worker, w, mirrors, advice):
            count += len(words)
            if count > most:
                raise LimitError(f"{problem} has more than the limit of {most:,} codewords. {advice}")
            if count and (count * widest > most_cells or not have_keys(problem)):
                raise LimitError(f"the codewords of {problem} hold too many subsets of pulses to compare. {advice}")
            chunks.append(words)
            yield work
        blocks.append(_ascending(np.concatenate(chunks), problem.n))
    return blocks


def refuse_by_estimate(problem: Problem, w: int, most: int, advice: str, margin: float = _SURELY_PAST) -> None:
    if (estimate := _estimate(problem, w)) > margin * most:
        raise LimitError(
            f"{problem} has an estimated {estimate:.0e} codewords or more; the limit is {most:,}. {advice}"
        )


def _ascending(words: Words, n: int) -> Words:
    """Sorting by one number is several times faster than by columns. Each row starts with 0."""
    w = words.shape[1]
    if n ** (w - 1) >= 2**63:
        return words[np.lexsort(words.T[::-1])]
    keys = np.zeros(len(words), dtype=np.int64)
    for column in words.T[1:]:
        keys = keys * n + column
    return words.take(np.argsort(keys), axis=0)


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
    if problem.auto_limit(w) == 1 and w > 2 and (not is_listable(problem) or shift_classes(problem) > _WORTH_A_KERNEL):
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
        gaps = np.diff(np.sort(found), append=n).astype(np.int32)  # each codeword holds 0
        one, other = _from_the_longest_gap(gaps), _from_the_longest_gap(gaps[:, ::-1])
        is_lesser = one[:, 1:2] < other[:, 1:2]  # all gaps differ, so the first decides
        yield np.concatenate([one, other]) if mirrors else np.where(is_lesser, one, other), work + 200 * len(found)


def _from_the_longest_gap(gaps: Words) -> Words:
    """The standard form of codewords whose gaps all differ."""
    w = gaps.shape[1]
    turned = np.take_along_axis(gaps, (gaps.argmax(axis=1)[:, None] + np.arange(w)) % w, axis=1)
    turned[:, 0] = 0
    return np.cumsum(turned, axis=1, dtype=np.int32)
