"""How a user wants a search to run."""

from collections.abc import Callable
from dataclasses import dataclass

from oocsat._domain.arguments import DEFAULT_TIME_LIMIT, METHODS, Seconds, Whole, choice, seconds, whole
from oocsat._domain.processes import cores
from oocsat._domain.result import Progress

MAX_WORKERS = 256
OnProgress = Callable[[Progress], None] | None


@dataclass(frozen=True)
class Settings:
    """How to search. `checked_settings` makes one."""

    method: str
    time_limit: float
    workers: int
    seed: int
    cross_check: str | None = "quick"  # None only for searches inside another command
    most: int | None = None  # codewords, where that is fewer than can be checked


def checked_settings(
    method: str = "auto",
    time_limit: Seconds = DEFAULT_TIME_LIMIT,
    workers: Whole | None = None,
    seed: Whole = 0,
    cross_check: str | None = "quick",
    most: int | None = None,
) -> Settings:
    """From a user's arguments."""
    return Settings(
        choice("method", method, METHODS),
        seconds("the time limit", time_limit),
        cores() if workers is None else whole("workers", workers, 1, MAX_WORKERS),
        whole("seed", seed),
        cross_check,
        most,
    )
