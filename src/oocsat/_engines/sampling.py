"""Random codewords, for weights and λ whose subset classes are too many to keep. It proves nothing."""

import numpy as np

from oocsat._domain.forms import Word
from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps
from oocsat._engines.board import Worker

_MOST_COUNTERS = 50_000_000


def sampling(worker: Worker) -> Steps[None]:
    """Draw codewords until one fits, level after level."""
    board, problem = worker.board, worker.board.problem
    numbers = np.random.default_rng(worker.seed())
    while not board.settled and (board.problem.size_at(board.incumbent.level) + 1) * problem.n <= _MOST_COUNTERS:
        best = board.incumbent
        words = list(best.words)
        for w, wanted, held in zip(problem.weights, problem.demand(best.level + 1), problem.counts(words), strict=True):
            while held < wanted and board.incumbent is best:
                if word := (yield from _draw(problem, [*problem.keep, *words], w, numbers)):
                    words.append(word)
                    held += 1
        board.offer(words, "local", "random sampling")


def _draw(problem: Problem, held: list[Word], w: int, numbers: np.random.Generator) -> Steps[Word | None]:
    """Take the positions in a random order, and keep each one that breaks no limit."""
    n, lambda_a = problem.n, problem.auto_limit(w)
    pulses = np.array([x for word in held for x in word], dtype=np.int64)
    rows = np.repeat(np.arange(len(held)) * n, [len(word) for word in held]).astype(np.int64)
    overlaps, uses = np.zeros(len(held) * n, dtype=np.int16), problem.is_banned * lambda_a
    draft = np.zeros(0, dtype=np.int64)
    for x in numbers.permutation(min(n, problem.span + 1)):
        apart = np.concatenate([x - draft, draft - x]) % n
        yield 5_000 + 10 * len(pulses)
        if (uses[apart] >= lambda_a).any():
            continue
        shifts = rows + (x - pulses) % n
        np.add.at(uses, apart, 1)
        if (uses[apart] > lambda_a).any() or (overlaps[shifts] >= min(problem.lambda_c, w - 1)).any():
            np.subtract.at(uses, apart, 1)
            continue
        overlaps[shifts] += 1
        if len(draft := np.append(draft, x)) == w:
            return tuple(sorted(draft.tolist()))
    return None
