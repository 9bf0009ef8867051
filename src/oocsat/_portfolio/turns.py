"""Run engines side by side on worker threads, each getting its share of the work."""

import random
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

from oocsat._checks.validity import seconds_to_check
from oocsat._domain.errors import ResourceError, warn, with_advice
from oocsat._domain.result import Progress
from oocsat._domain.steps import Steps, finish
from oocsat._domain.threads import Background
from oocsat._engines.board import Board, Stopped, Worker
from oocsat._engines.kernels import loader

Watcher = Callable[[], None]

_LEAST_BUDGET = 2_000
_MOST_BUDGET = 4_000_000
_BUDGET_DIVISOR = 8  # a slice may take this fraction of all the work before it
_ALONE_SECONDS = 0.01
_WATCH_EVERY_SECONDS = 0.02
_SECONDS_TO_STOP = 20


@dataclass
class Task:
    """An engine, its share of a worker, and the work that others do before it starts."""

    steps: Steps[None]
    share: float = 1.0
    after: float = 0.0
    spent: int = 0


Plan = Callable[[Worker], list[Task]]


def progress_of(board: Board) -> Progress:
    size_at = board.problem.size_at
    return Progress(
        size_at(board.incumbent.level), size_at(board.bound.level), board.clock.seconds, board.clock.is_compiling
    )


def run(board: Board, plan: Plan, workers: int, seed: int, until: float, watchers: Iterable[Watcher] = ()) -> None:
    """Search until the board is settled, the engines end, or its clock nears `until`.

    No thread is left, unless one is stuck in a library. A warning then says so.
    """
    errors: list[BaseException] = []

    def work(index: int) -> None:
        try:
            # Easy problems end sooner without a second thread that competes for the interpreter.
            if index == 0 or not board.stop.wait(_ALONE_SECONDS):
                worker = Worker(board, random.Random(f"{seed} {index}"), index, workers)
                finish(take_turns(worker, plan(worker)))
        except Stopped:
            pass
        except BaseException as error:
            failed_to_load = isinstance(error, ImportError | OSError)
            errors.append(
                ResourceError(f"the search could not go on: {with_advice(error)}") if failed_to_load else error
            )
            board.stop.set()

    def time_is_up() -> bool:
        size = board.problem.size_at(board.incumbent.level)
        return not board.clock.is_compiling and board.clock.seconds + seconds_to_check(board.problem, size) >= until

    def watch() -> None:
        for watcher in watchers:
            watcher()

    board.stop.clear()
    threads = [Background(f"oocsat-{index}", partial(work, index)) for index in range(workers)]
    try:
        for thread in threads:
            thread.start()
        for thread in threads:
            while not thread.wait(_WATCH_EVERY_SECONDS) and not time_is_up() and not board.stop.is_set():
                watch()
        _stop(board, threads)
        loader.finish_compiling(board, watch)
    except BaseException:  # not `finally`: Ctrl-C may come just as the threads are being stopped
        try:
            _stop(board, threads)
        finally:
            loader.cancel_compiling()
        raise
    if errors:
        raise errors[0]


def _stop(board: Board, threads: list[Background[None]]) -> None:
    """Outlast further Ctrl-Cs: the threads are already stopping."""
    interrupt, deadline = None, time.monotonic() + _SECONDS_TO_STOP
    while time.monotonic() < deadline:
        try:
            board.stop.set()
            if all(thread.wait(_WATCH_EVERY_SECONDS) for thread in threads):
                break
        except KeyboardInterrupt as again:
            interrupt = again
    else:
        warn(f"an engine did not stop within {_SECONDS_TO_STOP} s, and is left behind. This is the best so far")
    if interrupt:
        raise interrupt


def take_turns(worker: Worker, tasks: list[Task]) -> Steps[None]:
    """Several engines as one. The next turn goes to whichever is furthest behind its share."""
    total = 0
    while tasks and not worker.board.stop.is_set():
        task = min(tasks, key=lambda task: task.after + task.spent / task.share)
        # Slices start short, so that a small problem ends before anything is worth compiling.
        worker.budget = min(_MOST_BUDGET, _LEAST_BUDGET + total // _BUDGET_DIVISOR)
        try:
            work = next(task.steps)
        except StopIteration:
            tasks.remove(task)
            continue
        task.spent += work
        total += work
        yield work
