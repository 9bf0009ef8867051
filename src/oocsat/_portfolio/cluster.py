"""A Dask cluster as oocsat uses it: connecting, choosing the workers that are fit, and knowing when to stop."""

import asyncio
import concurrent.futures
import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from oocsat._domain.errors import InputError, OocsatError, import_extra, warn
from oocsat._domain.version import __version__
from oocsat._engines.kernels import loader

REPLY_SECONDS = 20
_CONNECT_SECONDS = 5
_COUNT_EVERY_SECONDS = 0.5
_CANCELLED = (asyncio.CancelledError, concurrent.futures.CancelledError)


class SchedulerLost(InputError):
    """The connection broke after it was made."""


@contextmanager
def connect(address: str) -> Iterator["ClusterWorkers"]:
    distributed = import_extra("distributed", "dask", "a scheduler")
    with _without_dasks_log():
        try:
            client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            is_of_tls = address.startswith("tls:") or "encryption" in str(error)
            start = "Start one with `dask scheduler`, and give its address"
            advice = "Check the address, and Dask's TLS settings" if is_of_tls else start
            raise InputError(f"cannot reach a Dask scheduler at {address}. {advice}") from error
        try:
            yield ClusterWorkers(client)
        except (Exception, *_CANCELLED) as error:
            broke = client.status != "running" or isinstance(error, (OSError, *_CANCELLED))
            if broke and not isinstance(error, OocsatError):
                raise _lost() from error
            raise
        finally:
            with suppress(Exception, *_CANCELLED):
                client.close(timeout=1)  # which also cancels its tasks


def _lost() -> SchedulerLost:
    return SchedulerLost("the Dask scheduler went away. Start it again, and run the same command")


@contextmanager
def _without_dasks_log() -> Iterator[None]:
    """It logs tracebacks for a broken connection, which is reported here in one line."""
    levels = {logger: logger.level for logger in map(logging.getLogger, ("distributed", "distributed.client"))}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)


class ClusterWorkers:
    """The workers that get tasks. Each task is tied to one, so that none waits behind another and shares its fate."""

    def __init__(self, client: Any) -> None:
        self.client = client
        self._threads: dict[str, int] = {}
        self._faults: dict[str, str | None] = {}  # for each worker that was tried: why it is unfit, if it is
        self._counted = -_COUNT_EVERY_SECONDS
        self._demand: Any = None

    def threads(self) -> dict[str, int]:
        """For each fit worker, how many tasks it can run at once."""
        if self.client.status != "running":
            raise _lost()
        if time.monotonic() > self._counted + _COUNT_EVERY_SECONDS:
            self._threads, self._counted = self.client.nthreads(callback_timeout=REPLY_SECONDS), time.monotonic()
            self._try([worker for worker in self._threads if worker not in self._faults])
            # A cluster that scales by demand starts a worker only for a task that waits.
            self._demand = None if self._threads else self._demand or self.client.submit(int, pure=False)
        return {worker: count for worker, count in self._threads.items() if self._faults.get(worker, "") is None}

    @property
    def hopeless(self) -> str | None:
        """If there are workers and none is fit, why not."""
        faults = [self._faults.get(worker) for worker in self._threads]
        return faults[0] if faults and all(faults) else None

    def dismiss(self, worker: str, fault: str) -> None:
        self._faults[worker] = fault
        if not self.hopeless:
            warn(f"{fault}. The worker {worker} gets no tasks")

    def submit(self, worker: str, function: Callable[..., Any], *arguments: Any) -> Any:
        return self.client.submit(function, *arguments, workers=[worker], pure=False)

    def _try(self, workers: list[str]) -> None:
        if not workers:
            return
        options = {"workers": workers, "on_error": "return", "callback_timeout": REPLY_SECONDS}
        try:
            answers = self.client.run(require_version, __version__, **options)
        except TimeoutError:
            return  # they are tried again at the next count
        for worker, answer in answers.items():
            if answer is None:
                self._faults[worker] = None
            elif isinstance(answer, InputError):
                self.dismiss(worker, str(answer))
            elif not isinstance(answer, OSError):
                self.dismiss(worker, f"a worker cannot run this oocsat ({answer!r}). Install the same version on all")


def require_version(version: str) -> None:
    """Called on a worker: its proofs only count if it runs the same program."""
    if version != __version__:
        raise InputError(f"a worker has oocsat {__version__}, not {version}. Install the same version on all")


def begin_task() -> Callable[[], bool]:
    """Called by a task on a worker. The answer tells whether it is still wanted, since Dask cannot stop a thread."""
    loader.let_compiling_outlast_searches()
    worker = import_extra("distributed", "dask", "a worker").get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    return lambda: task.state != "cancelled" and worker.status.name not in ("closing", "closed")
