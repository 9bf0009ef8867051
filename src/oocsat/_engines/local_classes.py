"""The `local` engine for any λa and λc. It finds codes and proves nothing."""

from collections.abc import Iterator, Sequence

import numpy as np

from oocsat._domain.forms import Word
from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps
from oocsat._engines.board import Worker
from oocsat._engines.engine import SOON, engine, instance_holders
from oocsat._engines.kernels import loader, subsets
from oocsat._engines.maximal import extend
from oocsat._engines.packings import better_packings
from oocsat._engines.sampling import sampling
from oocsat._space.classes import classes_per_word
from oocsat._space.instance import full_instance, is_listable

MAX_CLASSES_PER_WORD = 20_000
_MOST_ENTRIES = 8_000_000  # of a hash table
_RESTART_AFTER = 300_000_000
_RESTART_PER_CODEWORD = 100_000
_AIM_DIVISOR = 16


@engine(serves=lambda problem: not problem.distinct_differences, on=instance_holders)
def by_classes(worker: Worker) -> Steps[None]:
    """Insert and evict, with the held classes in a hash table. Codewords with too many classes are drawn at random."""
    if not _can_hash(worker.board.problem):
        yield from sampling(worker) if worker.board.problem.frame.is_cyclic else extend(worker.board)
        return
    for words, work in hashed_codes(worker):
        if words is not None:
            worker.offer(words, "local")
        yield work


@engine(
    serves=lambda problem: not problem.distinct_differences and is_listable(problem), after=SOON, on=instance_holders
)
def by_list(worker: Worker) -> Steps[None]:
    """Insert and evict over a list of all codewords. It can step down and restart, which small problems need.

    Only the method `local` runs it: `auto` has `cover`, `orbits` and CP-SAT for those.
    """
    board, problem = worker.board, worker.board.problem
    instance = yield from board.once("instance", lambda: full_instance(problem))
    while instance is not None and len(instance):
        goal, spent = board.goal, 0
        for items, work in better_packings(worker, instance, problem.demand(goal)):
            if items is not None:
                worker.offer(instance.codewords(items), "local")
            spent += work
            yield work
            if board.goal != goal or spent > _RESTART_AFTER + _RESTART_PER_CODEWORD * goal:
                break


def _can_hash(problem: Problem) -> bool:
    weights = {*problem.weights, *map(len, problem.keep)}
    return max(classes_per_word(problem, w) for w in weights) <= MAX_CLASSES_PER_WORD


def hashed_codes(worker: Worker, start: Sequence[Word] = ()) -> Iterator[tuple[list[Word] | None, int]]:
    """After each slice, the code if it has grown, and the work. It ends at the goal, or when its hash table is full."""
    board, problem = worker.board, worker.board.problem
    goal = board.goal
    while goal and subsets.entries_held(problem, problem.demand(goal)) > _MOST_ENTRIES:
        goal //= 2
    demand = problem.demand(goal)
    if not goal or not _can_hash(problem) or np.less(demand, problem.counts(start)).any():
        return
    search = subsets.new_subsets(problem, demand, worker.seed(), start)
    size, patience = len(problem.keep) + len(start), search.patience.copy()
    for aim in _aims(problem.level(problem.counts(start)) if start else board.incumbent.level, goal, problem.mixed):
        held = problem.counts(subsets.added_words(search))
        search.room[:] = np.subtract(problem.demand(aim), held).clip(0)
        if start and problem.mixed:  # a draft of a heavy weight costs thousands of light ones, and is not wanted
            search.patience[:] = np.where(search.room > 0, patience, 0)
        reached = False
        while not reached:
            reached = loader.run(board, subsets.improve_subsets, search, worker.budget + 2_000 * size)
            grown, size = search.state[subsets.SIZE] > size, max(size, int(search.state[subsets.SIZE]))
            yield (subsets.added_words(search) if grown else None), 20_000 + int(search.state[subsets.WORK])


def _aims(level: int, goal: int, mixed: bool) -> Iterator[int]:
    """Mixed weights rise together, lest the light codewords take all the room."""
    while level < goal:
        level = min(goal, level + 1 + level // _AIM_DIVISOR) if mixed else goal
        yield level
