"""Solve cases in local processes that stay warm."""

import pickle
import queue
import subprocess
import sys
import threading
from collections import deque
from contextlib import ExitStack, closing, suppress
from tempfile import TemporaryDirectory
from typing import Any

from oocsat._commands.batch.worker import COMPILING, Answers, Job
from oocsat._domain.processes import python_environment
from oocsat._engines.kernels import cache

_TRIES = 2


class _Process:
    """A worker process. The pickles on its pipes come only from this program."""

    def __init__(self, inbox: "queue.SimpleQueue[tuple[_Process, Any]]", environment: dict[str, str]) -> None:
        single = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        self.child = subprocess.Popen(
            [sys.executable, "-P", "-c", "from oocsat._commands.batch.worker import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment | single,
            start_new_session=True,
        )
        self.reader = threading.Thread(target=self._read, args=(inbox,), name="oocsat-batch")
        self.reader.start()

    def _read(self, inbox: "queue.SimpleQueue[tuple[_Process, Any]]") -> None:
        assert self.child.stdout is not None
        with self.child.stdout, suppress(EOFError, pickle.UnpicklingError, OSError):
            while True:
                inbox.put((self, pickle.load(self.child.stdout)))
        inbox.put((self, None))

    def send(self, job: Job) -> None:
        assert self.child.stdin is not None
        with suppress(OSError):  # if it has died, its reader says so
            pickle.dump(job, self.child.stdin)
            self.child.stdin.flush()

    def close(self) -> None:
        assert self.child.stdin is not None
        self.child.kill()
        self.child.wait()
        with suppress(OSError):
            self.child.stdin.close()
        self.reader.join()


def locally(jobs: list[Job], processes: int) -> Answers:
    """Where the kernels cannot be cached, the workers share them through a folder that ends with the batch."""
    with ExitStack() as stack:
        environment = python_environment()
        obstacle = cache.obstacle() if jobs and cache.read() is None else None
        if obstacle:
            with suppress(OSError):
                environment[cache.VARIABLE] = stack.enter_context(TemporaryDirectory(prefix="oocsat-"))
        for key, answer in stack.enter_context(closing(_in_processes(jobs, processes, environment))):
            if answer == COMPILING and obstacle:
                cache.warn_of(obstacle)
                obstacle = None
            yield key, answer


def _in_processes(jobs: list[Job], processes: int, environment: dict[str, str]) -> Answers:
    """A case whose worker dies gets one more try, in a fresh process."""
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
            else:
                yield (job.key, {"error": f"its worker process died twice, with status {process.child.returncode}"})
    finally:
        for process in started:
            process.close()
