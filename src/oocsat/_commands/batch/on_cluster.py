"""Solve cases on the workers of a Dask cluster."""

import time
from collections import Counter, deque
from typing import Any

from oocsat._commands.batch.worker import Answers, Job, solve_job
from oocsat._domain.errors import InputError
from oocsat._domain.result import Progress
from oocsat._portfolio import cluster
from oocsat._sources.results.lines import Record

NO_WORKERS = "no workers"
_TRIES = 3
_POLL_SECONDS = 0.005
_FETCH_SECONDS = 10


def on_cluster(jobs: list[Job], address: str) -> Answers:
    """A case whose worker is lost runs again with a worker to itself, so that only the guilty one fails."""
    waiting, losses = deque(jobs), Counter[str]()
    running: dict[str, tuple[Job, str, Any]] = {}  # by key: the job, its worker and its future
    with cluster.connect(address) as crew:
        while waiting or running:
            threads = crew.threads()
            if fault := crew.hopeless:
                raise InputError(fault)
            for key, (job, worker, future) in list(running.items()):
                if future.done() or worker not in threads:
                    del running[key]
                    if (answer := _answer(future)) is None:
                        losses[key] += 1
                        if losses[key] < _TRIES:
                            waiting.appendleft(job)
                            continue
                    yield key, answer or {"error": f"its Dask worker was lost {_TRIES} times"}
            load = Counter[str]()
            for key, (_, worker, _) in running.items():
                load[worker] += threads.get(worker, 0) if losses[key] else 1
            for worker in sorted(threads, key=load.__getitem__):
                while waiting and load[worker] < (1 if losses[waiting[0].key] else threads[worker]):
                    job = waiting.popleft()
                    running[job.key] = job, worker, crew.submit(worker, solve_while_wanted, job)
                    load[worker] += threads[worker] if losses[job.key] else 1
            time.sleep(_POLL_SECONDS)
            yield None, None if threads else NO_WORKERS


def _answer(future: Any) -> Record | None:
    """None if it was lost with its worker."""
    if future.status == "error" and type(future.exception()).__name__ != "KilledWorker":
        return {"error": f"its Dask task failed: {future.exception()!r}"}
    if future.status == "finished":
        try:
            return future.result(timeout=_FETCH_SECONDS)
        except TimeoutError:
            pass
    future.cancel()
    return None


def solve_while_wanted(job: Job) -> Record:
    """What a Dask worker runs."""
    is_wanted = cluster.begin_task()

    def stop_if_unwanted(_: Progress) -> None:
        if not is_wanted():
            raise InputError("the batch was stopped")

    return solve_job(job, stop_if_unwanted)
