"""What runs in a worker."""

import os
import pickle
import queue
import sys
import threading
from collections.abc import Generator
from dataclasses import dataclass
from typing import Any

from oocsat._domain.errors import CheckError, OocsatError, with_advice
from oocsat._domain.forms import Word
from oocsat._domain.problem import Problem
from oocsat._domain.processes import input_for_a_thread
from oocsat._domain.result import Progress
from oocsat._portfolio.run import Run
from oocsat._portfolio.settings import OnProgress, Settings
from oocsat._portfolio.solving import solve_problem

COMPILING = "compiling"

Answers = Generator[tuple[str | None, Any], None, None]
"""(key, answer) as cases end, and (None, note) in between so that the caller stays awake."""


@dataclass(frozen=True)
class Job:
    """All that a worker is told. The expected value is not part of it."""

    key: str
    problem: Problem
    settings: Settings
    start: tuple[Word, ...] = ()


def solve_job(job: Job, progress: OnProgress = None) -> dict[str, Any]:
    """The result as JSON, or an error: one failing case must not stop the rest."""
    try:
        return solve_problem(job.problem, Run(job.settings, progress), start=job.start).to_dict()
    except Exception as error:
        cause = str(error) if isinstance(error, OocsatError) else f"{type(error).__name__}: {with_advice(error)}"
        return {"error": cause, "checks_disagree": isinstance(error, CheckError)}


def serve() -> None:
    """Answer the jobs on standard input, one by one, until it closes."""
    jobs, source = queue.SimpleQueue[Job](), input_for_a_thread()
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a stray print must not land among the answers

    def listen() -> None:
        try:
            while True:
                jobs.put(pickle.load(source))
        finally:
            os._exit(0)  # the parent has ended, perhaps by kill -9

    def send(message: Any) -> None:
        pickle.dump(message, answers)
        answers.flush()

    def report(progress: Progress) -> None:
        if progress.compiling:
            send(COMPILING)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        send(solve_job(jobs.get(), report))
