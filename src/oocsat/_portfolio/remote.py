"""One search on a Dask cluster. Each task gets its own seed, subgroups and branches of the refutation.

Tasks run for as long as the search does. They post what they find to a queue, and read what all the others have
found from a variable. One that has finished its own branches goes on with those that are still open.
"""

import json
import secrets
import time
from collections import Counter
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from typing import Any

from oocsat._checks.validity import seconds_to_check
from oocsat._domain.errors import CheckError, CutShortWarning, InputError, import_extra, warn
from oocsat._domain.problem import Problem
from oocsat._engines.board import Board
from oocsat._portfolio import cluster, turns
from oocsat._portfolio.checkpoint import State, merge, state_of
from oocsat._portfolio.methods import board_type, engines_for

_POLL_SECONDS = 0.03
_TALK_EVERY_SECONDS = 0.25
_MOST_TIME_TALKING = 0.05  # of a task's or the client's time, where the code is large
_PAUSE_SECONDS = 1.0  # for which one report of compiling stops the clock
_LAST_CALL_SECONDS = 0.3
_MOST_FAILURES = 3  # on one worker
_COMPILING = "compiling"


def run(board: Board, address: str, method: str, seed: int, until: float, watchers: list[turns.Watcher]) -> bool:
    """Whether the cluster did its work. If not, a warning says why, and the board has what did arrive."""
    try:
        with cluster.connect(address) as crew, ExitStack() as pause:
            fault = _Coordinator(board, crew, method, seed, pause).run(until, watchers)
    except cluster.SchedulerLost as lost:
        fault = str(lost)
    if fault is None or board.settled:
        return True
    warn(f"{fault}. This is the best so far", CutShortWarning)
    return False


@dataclass(frozen=True)
class _Order:
    """All that a task is told at its start. `name` is that of the queue and the variable."""

    problem: Problem
    method: str
    seconds: float
    name: str
    seed: int
    share: tuple[int, int]


class _Pace:
    """Says when to talk again, so that talking takes a small part of the time."""

    def __init__(self) -> None:
        self._next = self._started = 0.0

    def is_due(self) -> bool:
        self._started = time.monotonic()
        return self._started >= self._next

    def talked(self) -> None:
        now = time.monotonic()
        self._next = now + max(_TALK_EVERY_SECONDS, (now - self._started) / _MOST_TIME_TALKING)


class _Coordinator:
    def __init__(self, board: Board, crew: cluster.ClusterWorkers, method: str, seed: int, pause: ExitStack) -> None:
        distributed, self.name = import_extra("distributed", "dask", "a scheduler"), f"oocsat-{secrets.token_hex(8)}"
        self.board, self.crew, self.method, self.seed, self.pause = board, crew, method, seed, pause
        self.findings = distributed.Queue(self.name, client=crew.client)
        self.known = distributed.Variable(self.name, client=crew.client)
        self.tasks: dict[tuple[str, int], Any] = {}  # by worker and thread
        self.ended: set[tuple[str, int]] = set()  # the threads whose engines have nothing left to do
        self.failures = Counter[str]()
        self.started, self.heard, self.told_of_waiting = 0, False, False
        self.published, self.paused_until = "", 0.0

    def run(self, until: float, watchers: list[turns.Watcher]) -> str | None:
        """Returns what went wrong, if the cluster did not search to the end."""
        board, pace = self.board, _Pace()
        try:
            while not board.settled:
                left = until - seconds_to_check(board.problem, board.problem.size_at(board.incumbent.level))
                left -= board.clock.seconds
                if pace.is_due():
                    self._publish()
                    pace.talked()
                self._collect()
                self._listen()
                if left > _LAST_CALL_SECONDS or not self.started:
                    self._staff(max(0.0, left))
                if fault := self.crew.hopeless:
                    if not self.started:
                        raise InputError(fault)
                    return fault
                if left < -_LAST_CALL_SECONDS or (not self.tasks and (self.ended or left <= 0)):
                    break
                for watcher in watchers:
                    watcher()
                time.sleep(_POLL_SECONDS)
        finally:
            with suppress(Exception):
                self.known.delete()
        if not self.crew.threads() and not self.ended:
            return "the cluster has no workers. Start some with `dask worker`"
        return None if self.heard else "no task on the cluster reported in time"

    def _publish(self) -> None:
        if (text := json.dumps(state_of(self.board))) != self.published:
            self.known.set(text, callback_timeout=cluster.REPLY_SECONDS)
            self.published = text

    def _listen(self) -> None:
        """The clock stands still while a worker compiles. That must be said again and again, as a worker may die."""
        for message in self.findings.get(batch=True, callback_timeout=cluster.REPLY_SECONDS):
            if message != _COMPILING:
                self._merge(json.loads(message))
                continue
            if not self.board.clock.is_compiling:
                self.pause.enter_context(self.board.clock.compiling())
            self.paused_until = time.monotonic() + _PAUSE_SECONDS
        if time.monotonic() > self.paused_until:
            self.pause.close()

    def _merge(self, state: State) -> None:
        self.heard = True
        for engine, cause in state["failures"].items():
            self.board.fail(engine, cause)
        try:
            merge(self.board, state)
        except InputError as invalid:
            raise CheckError(f"a worker's answer for {self.board.problem} is wrong: {invalid}") from invalid

    def _collect(self) -> None:
        present = self.crew.threads()
        for (worker, thread), future in list(self.tasks.items()):
            if future.done() or worker not in present:
                del self.tasks[worker, thread]
                if future.status == "error":
                    self._note_failure(worker, future.exception())
                elif future.status != "finished":
                    future.cancel()
                    warn(f"the worker {worker} was lost. The others take over its part of the search")
                elif self._ended_early(future):
                    self.ended.add((worker, thread))

    @staticmethod
    def _ended_early(future: Any) -> bool:
        try:
            return bool(future.result(timeout=_PAUSE_SECONDS))
        except TimeoutError:  # its worker was lost just now
            future.cancel()
            return False

    def _note_failure(self, worker: str, error: BaseException) -> None:
        if isinstance(error, CheckError | InputError):
            raise error
        self.failures[worker] += 1
        if self.failures[worker] < _MOST_FAILURES:
            warn(f"a task failed on the worker {worker}, and starts again: {error!r}")
        else:
            self.crew.dismiss(worker, f"tasks keep failing with {error!r}")

    def _staff(self, seconds: float) -> None:
        """Give each idle thread a task."""
        threads = [(worker, i) for worker, count in self.crew.threads().items() for i in range(count)]
        if not threads and not self.told_of_waiting and not self.crew.hopeless:
            self.told_of_waiting = True
            warn("the scheduler has no workers. Waiting for one")
        for place, thread in enumerate(threads):
            if thread not in self.tasks and thread not in self.ended:
                seed, share = hash((self.seed, self.started)), (place, len(threads))
                order = _Order(self.board.problem, self.method, seconds, self.name, seed, share)
                self.tasks[thread] = self.crew.submit(thread[0], search_share, order)
                self.started += 1


def search_share(order: _Order) -> bool:
    """What a Dask worker runs. Returns whether its engines ended by themselves."""
    is_wanted, distributed = cluster.begin_task(), import_extra("distributed", "dask", "a worker")
    findings, known = distributed.Queue(order.name), distributed.Variable(order.name)
    board, pace = board_type(order.method)(order.problem, order.seconds, order.method, share=order.share), _Pace()
    read, posted = "", ""

    def post() -> None:
        nonlocal posted
        if (text := json.dumps(state_of(board) | {"failures": dict(board.failures)})) != posted:
            findings.put(posted := text, callback_timeout=cluster.REPLY_SECONDS)

    def talk() -> None:
        nonlocal read
        if not is_wanted():
            board.stop.set()
        elif pace.is_due():
            with suppress(TimeoutError):  # the search is over
                if (text := known.get(timeout=_TALK_EVERY_SECONDS, callback_timeout=cluster.REPLY_SECONDS)) != read:
                    merge(board, json.loads(read := text))
            if board.clock.is_compiling:
                findings.put(_COMPILING, callback_timeout=cluster.REPLY_SECONDS)
            post()
            pace.talked()

    talk()
    if not board.settled and is_wanted():
        turns.run(board, engines_for(order.method, order.problem), 1, order.seed, order.seconds, [talk])
    if is_wanted():
        post()
    return board.clock.seconds + _LAST_CALL_SECONDS < order.seconds
