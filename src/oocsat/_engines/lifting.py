"""Products whose factors are found by search: a short code that misses exactly a subgroup, lifted to length n."""

import numpy as np

from oocsat._domain.steps import Steps, efforts
from oocsat._engines.board import Worker
from oocsat._engines.constructions.rules import can_lift_by, lift
from oocsat._engines.differences import elements_of, without
from oocsat._engines.local import fill
from oocsat._space.arithmetic import divisors
from oocsat._space.classes import Ints

_FIRST_EFFORT = 10_000_000
_MOST_EFFORT = 500_000_000


def lifting(worker: Worker) -> Steps[None]:
    """For each short length and subgroup that would do, search for such a code with ever more effort."""
    problem = worker.board.problem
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
                yield from lift_and_fill(
                    worker, np.array(outer), a, effort, "local", f"lifted from a code of {a} chips"
                )
            yield 100_000


def lift_and_fill(worker: Worker, short: Ints, a: int, effort: int, method: str, detail: str) -> Steps[None]:
    """Post the product of a code of length a, and then fill the subgroup that it leaves by local search."""
    board, problem = worker.board, worker.board.problem
    chunks = lift(short, a, problem.n // a) if a < problem.n else [short]
    words = [tuple(sorted(word)) for chunk in chunks for word in chunk.tolist()]
    board.offer(words, method, detail)
    room = elements_of(without(~problem.is_banned, words))
    words += yield from fill(worker, room, (max(0, board.goal - len(words)),), effort)
    board.offer(words, method, detail)
