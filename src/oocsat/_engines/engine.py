"""What an engine says about itself, and how several engines take turns on one worker."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from oocsat._domain.errors import CheckError, InputError, ResourceError
from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps
from oocsat._engines.board import Board, Stopped, Worker
from oocsat._engines.shares import Account, next_due

# Shares of a worker, before the rule of `shares` stretches them.
LEADING, STRONG, ORDINARY, SUPPORTING, RESERVE = 6.0, 2.5, 1.0, 0.4, 0.03

# The work that the others do first. An easy problem is over by then, and has loaded nothing that it does not need.
SOON = 30_000_000
ONCE_A_SOLVER_PAYS = 1_000_000_000  # a few times as long as importing OR-Tools takes

_MOST_INSTANCE_HOLDERS = 6  # each holds instances of up to about 200 MB
_LEAST_SLICE, _LONGEST_SLICE = 2_000, 4_000_000
_SLICE_DIVISOR = 8  # a slice may take this fraction of all the work before it

_ENDS_THE_SEARCH = (CheckError, InputError, MemoryError, ResourceError, Stopped)


def instance_holders(worker: Worker) -> bool:
    return worker.index < _MOST_INSTANCE_HOLDERS


def last_instance_holder(worker: Worker) -> bool:
    return worker.index == min(worker.count, _MOST_INSTANCE_HOLDERS) - 1


def first_worker(worker: Worker) -> bool:
    return worker.index == 0


def _always(_: Any) -> bool:
    return True


@dataclass(frozen=True)
class Engine:
    """One way to search, or to prove a bound. Called with a worker whose problem it does not serve, it ends at once."""

    run: Callable[[Worker], Steps[None]]
    serves: Callable[[Problem], bool] = _always
    share: float | Callable[[Board], float] = ORDINARY
    after: float = 0.0
    on: Callable[[Worker], bool] = _always  # which of the workers run it

    @property
    def name(self) -> str:
        return self.run.__name__.lstrip("_")

    def __call__(self, worker: Worker) -> Steps[None]:
        if self.serves(worker.board.problem):
            yield from self.run(worker)


def engine(**traits: Any) -> Callable[[Callable[[Worker], Steps[None]]], Engine]:
    """Make a function an `Engine` with these fields."""
    return partial(Engine, **traits)


class _Task:
    """An engine at work, with an account of its own."""

    def __init__(self, engine: Engine, worker: Worker) -> None:
        share = engine.share(worker.board) if callable(engine.share) else engine.share
        self.name, self.account = engine.name, Account(share, rest=engine.after)
        self.worker = replace(worker, account=self.account)
        self.steps = engine(self.worker)


def take_turns(worker: Worker, engines: Sequence[Engine]) -> Steps[None]:
    """Several engines as one. It ends when none has anything left to do.

    An engine that fails is reported and left out. A contradiction, a refusal or a lack of memory ends them all.
    """
    board, total = worker.board, 0
    tasks = [_Task(engine, worker) for engine in engines if engine.on(worker) and engine.serves(board.problem)]
    while not board.stop.is_set() and (task := _next_task(tasks, board)):
        # Slices start short, so that a small problem ends before anything is worth compiling.
        task.worker.budget = min(_LONGEST_SLICE, _LEAST_SLICE + total // _SLICE_DIVISOR)
        bound = board.bound
        try:
            work = next(task.steps, None)
        except _ENDS_THE_SEARCH:
            raise
        except Exception as error:
            board.fail(task.name, error, was_alone=len(engines) == 1)
            work = None
        if work is None:
            tasks.remove(task)
            continue
        for each in tasks:
            each.account.rest -= work
        task.account.charge(work)
        if board.bound is not bound:
            task.account.gained()
        total += work
        yield work


def _next_task(tasks: list[_Task], board: Board) -> _Task | None:
    awake = [task for task in tasks if task.account.look_around()]
    if rested := [task for task in awake if task.account.rest <= 0]:
        return next_due(rested, lambda task: task.account, len(board.incumbent.words))
    return min(awake, key=lambda task: task.account.rest, default=None)
