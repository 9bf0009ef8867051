"""Products whose factors are found by search: a short code that misses exactly a subgroup, lifted to length n."""

import numpy as np

from oocsat._domain.steps import Steps, efforts
from oocsat._engines.board import Worker
from oocsat._engines.constructions.rules import can_lift_by, lift
from oocsat._engines.differences import elements_of, without
from oocsat._engines.local import fill
from oocsat._space.arithmetic import divisors

_FIRST_EFFORT = 10_000_000
_MOST_EFFORT = 500_000_000


def lifting(worker: Worker) -> Steps[None]:
    """The lifted codewords hold every difference outside a subgroup, and a shorter code fills that."""
    board, problem = worker.board, worker.board.problem
    n, w = problem.n, problem.weights[0]
    if problem.mixed or problem.constrained or w < 4:
        return
    factors = [
        (a, hole)
        for a in divisors(n)[1:-1]
        if can_lift_by(n // a, w)
        for hole in divisors(a)
        if (a - hole) % (w * (w - 1)) == 0 and (a >= hole * w if hole % 2 else a > hole * w)
    ]
    if not factors:
        return
    for effort in efforts(_FIRST_EFFORT, _MOST_EFFORT):
        for a, hole in factors:
            wanted = (a - hole) // (w * (w - 1))
            outer = yield from fill(worker, elements_of(np.arange(a) % (a // hole) != 0), (wanted,), effort)
            if len(outer) == wanted:
                words = [tuple(word) for chunk in lift(np.array(outer), a, n // a) for word in chunk.tolist()]
                element = elements_of(without(~problem.is_banned, words))
                words += yield from fill(worker, element, (max(0, board.goal - len(words)),), effort)
                board.offer(words, "local", f"lifted from a code of {a} chips")
            yield 100_000
