"""Solve cases in local processes that stay warm."""

import pickle
import queue
import subprocess
import time
from collections import deque
from contextlib import ExitStack, closing, suppress
from functools import partial
from tempfile import TemporaryDirectory
from typing import Any

from oocsat._commands.batch.worker import COMPILING, Answers, Job
from oocsat._domain.processes import python_child, python_environment
from oocsat._domain.threads import Background
from oocsat._engines.kernels import cache

_TRIES = 2
_SECONDS_TO_CLOSE = 2
_SECONDS_PAST_THE_LIMIT = 120  # after which a silent worker is stuck


class _Process:
    """A worker process. The pickles on its pipes come only from this program."""

    def __init__(self, inbox: "queue.SimpleQueue[tuple[_Process, Any]]", environment: dict[str, str]) -> None:
        single = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        arguments = ["-c", "from oocsat._commands.batch.worker import serve; serve()"]
        self._life = ExitStack()
        self.child = self._life.enter_context(python_child(arguments, subprocess.PIPE, environment | single))
        self.heard_at, self.is_stuck = time.monotonic(), False
        self._jobs = queue.SimpleQueue[Job | None]()
        self._threads = [Background("oocsat-batch", job).start() for job in (partial(self._read, inbox), self._write)]

    def _read(self, inbox: "queue.SimpleQueue[tuple[_Process, Any]]") -> None:
        assert self.child.stdout is not None
        with self.child.stdout, suppress(EOFError, pickle.UnpicklingError, OSError):
            while True:
                message, self.heard_at = pickle.load(self.child.stdout), time.monotonic()
                inbox.put((self, message))
        inbox.put((self, None))

    def _write(self) -> None:
        """On a thread, because a child that is stuck takes nothing from its pipe."""
        assert self.child.stdin is not None
        with suppress(OSError), self.child.stdin:  # if it has died, its reader says so
            while (job := self._jobs.get()) is not None:
                pickle.dump(job, self.child.stdin)
                self.child.stdin.flush()

    def send(self, job: Job) -> None:
        self.heard_at = time.monotonic()
        self._jobs.put(job)

    def close(self) -> None:
        self._jobs.put(None)
        self._life.close()
        for thread in self._threads:
            thread.wait(_SECONDS_TO_CLOSE)


def locally(jobs: list[Job], processes: int) -> Answers:
    """Where the kernels cannot be cached, the workers share them through a folder that ends with the batch."""
    with ExitStack() as stack:
        environment = python_environment()
        obstacle = cache.obstacle() if jobs and not cache.is_filled() else None
        if obstacle:
            with suppress(OSError):
                environment[cache.VARIABLE] = stack.enter_context(TemporaryDirectory(prefix="oocsat-"))
        for key, answer in stack.enter_context(closing(_in_processes(jobs, processes, environment))):
            if answer == COMPILING and obstacle:
                cache.warn_of(obstacle)
                obstacle = None
            yield key, answer


def _in_processes(jobs: list[Job], processes: int, environment: dict[str, str]) -> Answers:
    """A case whose worker dies or is stuck gets one more try, in a fresh process."""
    inbox: queue.SimpleQueue[tuple[_Process, Any]] = queue.SimpleQueue()
    waiting = deque((job, 1) for job in jobs)  # each with the number of its try
    busy: dict[_Process, tuple[Job, int]] = {}
    started: list[_Process] = []

    def feed(process: _Process) -> None:
        if waiting:
            busy[process] = waiting.popleft()
            process.send(busy[process][0])

    try:
        while waiting or busy:
            while waiting and len(busy) < processes:
                started.append(_Process(inbox, environment))
                feed(started[-1])
            for process, (job, _) in busy.items():
                if time.monotonic() > process.heard_at + job.settings.time_limit + _SECONDS_PAST_THE_LIMIT:
                    process.is_stuck = True
                    inbox.put((process, None))
            try:
                process, answer = inbox.get(timeout=0.2)
            except queue.Empty:
                yield None, None
                continue
            if answer == COMPILING or process not in busy:
                yield None, answer
                continue
            job, tries = busy.pop(process)
            if answer is not None:
                feed(process)
                yield job.key, answer
                continue
            process.close()
            if tries < _TRIES:
                waiting.appendleft((job, tries + 1))
            elif process.is_stuck:
                yield job.key, {"error": f"its worker gave no answer {_SECONDS_PAST_THE_LIMIT} s after the time limit"}
            else:
                yield job.key, {"error": f"its worker process died twice, with status {process.child.returncode}"}
    finally:
        for process in started:
            process.close()
