"""Run engines side by side on worker threads, until the problem is settled or the time is up."""

import random
import time
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from oocsat._checks.validity import seconds_to_check
from oocsat._domain.errors import warn
from oocsat._domain.result import Progress
from oocsat._domain.steps import finish
from oocsat._domain.threads import Background
from oocsat._engines.board import Board, Stopped, Worker
from oocsat._engines.engine import Engine, take_turns
from oocsat._engines.kernels import loader

Watcher = Callable[[], None]

_ALONE_SECONDS = 0.01
_WATCH_EVERY_SECONDS = 0.02
_SECONDS_TO_STOP = 20


def progress_of(board: Board) -> Progress:
    size, bound = map(board.problem.size_at, (board.incumbent.level, board.bound.level))
    done, total = board.branches_done() or (None, None)
    return Progress(size, bound, board.clock.seconds, board.clock.is_compiling, done=done, total=total)


def run(
    board: Board, engines: Sequence[Engine], workers: int, seed: int, until: float, watchers: Iterable[Watcher] = ()
) -> bool:
    """Search until the board is settled, its clock nears `until`, or the engines end. Only the last returns True.

    No thread is left, unless one is stuck in a library. A warning then says so.
    """
    errors: list[BaseException] = []

    def work(index: int) -> None:
        try:
            # Easy problems end sooner without a second thread that competes for the interpreter.
            if index == 0 or not board.stop.wait(_ALONE_SECONDS):
                worker = Worker(board, random.Random(f"{seed} {index}"), index, workers)
                finish(take_turns(worker, engines))
        except Stopped:
            pass
        except BaseException as error:
            errors.append(error)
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
        have_ended = not board.stop.is_set() and all(thread.wait(0) for thread in threads)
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
    return have_ended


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
