"""The `symmetric` engine, for λa > λc = 1: local search among codewords such as {0, ±a, ±b}. It proves nothing."""

import numpy as np

from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps
from oocsat._engines.board import Worker
from oocsat._engines.engine import engine
from oocsat._engines.kernels import loader, mirror
from oocsat._engines.local import CLIMB, aim_above, restarts


def _serves(problem: Problem) -> bool:
    """A codeword of three pulses or more that is its own mirror image has some difference twice."""
    allows_mirrors = all(limit >= 2 or w == 2 for w, limit in zip(problem.weights, problem.lambda_a, strict=True))
    is_plain = problem.frame.is_cyclic and problem.lambda_c == 1 and not problem.distinct_differences
    return is_plain and allows_mirrors and min(problem.weights) > 1


@engine(serves=_serves)
def symmetric(worker: Worker) -> Steps[None]:
    """Run after run, as `local` does."""
    board, problem = worker.board, worker.board.problem
    for allowance in restarts():
        capacity, prior = sum(problem.demand(board.goal)), worker.random.choice(CLIMB.priors)
        search = mirror.new_mirrored(problem, capacity, prior, worker.seed())
        level = aim = work = work_to_level = 0
        demand = np.zeros_like(search.room)
        while work < CLIMB.patience * work_to_level + allowance:
            aim = max(aim, aim_above(level, board.goal))
            search.room[:] += problem.demand(aim) - demand
            demand[:] = problem.demand(aim)
            loader.run(board, mirror.improve_mirrored, search, worker.budget + 2_000 * int(search.state[mirror.SIZE]))
            work += (done := 20_000 + int(search.state[mirror.WORK]))
            counts = tuple((demand - search.room).tolist())
            if (reached := problem.level(counts)) > level:
                level, work_to_level = reached, work
                worker.reached(counts)
                if level > board.incumbent.level:
                    board.offer(mirror.held_words(search), "local", "symmetric codewords")
            yield done
