"""Decide exactly whether a codeword can be added to a code, and add codewords until none can."""

import random
from collections.abc import Iterator

from oocsat._domain.forms import Word
from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps
from oocsat._engines.board import Board, Incumbent, Worker
from oocsat._engines.differences import elements_of, stream
from oocsat._space.extension import Extension, WavelengthExtension, extension_of

_PYTHON_WORK = 100_000_000
_EXTENDED = "extended first-fit"
_GROWTH_WORTH_POSTING = 1.02


def addable(board: Board, words: tuple[Word, ...]) -> Iterator[Word | int]:
    """Each codeword that fits beside the kept ones and these, once; and between them, the work done.

    When it ends, that is a proof that there are no more.
    """
    problem, seen = board.problem.keeping(words), set()
    extension = extension_of(problem)
    for w in problem.weights:
        for found in _candidates(board, problem, extension, w):
            if isinstance(found, int):
                yield found
            elif (word := problem.frame.standard(found)) not in seen:
                seen.add(word)
                yield word


def _candidates(
    board: Board, problem: Problem, extension: Extension | WavelengthExtension, w: int
) -> Iterator[Word | int]:
    """Plain Python settles most cases at once. The compiled search takes over those that it does not."""
    spent = 0
    for found in extension.addable(w):
        yield found
        spent += found if isinstance(found, int) else 0
        if spent > _PYTHON_WORK and problem.distinct_differences:
            break
    else:
        return
    for words, work in stream(Worker(board, random.Random(0)), elements_of(~problem.is_banned), w, room=16):
        for word in words.tolist():
            yield tuple(word)
            yield tuple(-x for x in word)
        yield work


def first_addable(board: Board, words: tuple[Word, ...]) -> Steps[list[Word]]:
    """One codeword that can be added, in a list; an empty list proves the code maximal."""
    for found in addable(board, words):
        if not isinstance(found, int):
            return [found]
        yield found
    return []


def first_fit_credit(best: Incumbent) -> tuple[str, str | None]:
    """The method and its detail, once first-fit has added to this code."""
    if not best.words or best.method == "first-fit":
        return "first-fit", None
    if best.method != "construct" or best.detail is None:
        return best.method, _EXTENDED
    return best.method, best.detail if best.detail.endswith(_EXTENDED) else f"{best.detail}, {_EXTENDED}"


def extend(board: Board) -> Steps[None]:
    """Add the first codeword that fits, again and again, up to the goal."""
    problem, best = board.problem, board.incumbent
    words, extension = list(best.words), extension_of(problem.keeping(best.words))
    method, detail = first_fit_credit(best)
    try:
        for level in range(best.level + 1, board.goal + 1):
            for w, now, before in zip(problem.weights, problem.demand(level), problem.demand(level - 1), strict=True):
                for _ in range(now - before):
                    for found in extension.next_fit(w):
                        if not isinstance(found, int):
                            break
                        yield found
                    else:
                        return
                    extension.add(found)
                    words.append(found)
            if level > board.incumbent.level * _GROWTH_WORTH_POSTING:
                board.offer(words, method, detail)
    finally:
        board.offer(words, method, detail)
