"""`solve`: the largest code, or one of a given size."""

from collections.abc import Iterable, Sequence
from typing import Any

from oocsat._checks.keep import Keep, checked_problem
from oocsat._domain.arguments import CROSS_CHECKS, DEFAULT_TIME_LIMIT, choice
from oocsat._domain.problem import PerWeight, pose
from oocsat._domain.result import Result
from oocsat._engines.board import Board
from oocsat._formats.writing.files import PathLike
from oocsat._formats.writing.writers import most_codewords, refuse_if_too_dense
from oocsat._portfolio.settings import OnProgress, Settings
from oocsat._portfolio.solving import solve_problem


def solve(
    n: int,
    w: PerWeight,
    lambda_a: PerWeight = 1,
    lambda_c: int = 1,
    *,
    size: PerWeight | None = None,
    ratio: Sequence[int] | None = None,
    keep: Keep = None,
    min_gap: int = 1,
    forbid_differences: Iterable[int] = (),
    max_span: int | None = None,
    method: str = "auto",
    time_limit: float = DEFAULT_TIME_LIMIT,
    workers: int | None = None,
    seed: int = 0,
    cross_check: str = "quick",
    checkpoint: PathLike | None = None,
    scheduler: str | None = None,
    progress: OnProgress = None,
) -> Result:
    """The largest (n, w, λa, λc) code that can be found in time, or one of exactly `size` codewords.

    Ctrl-C raises `Interrupted`, a KeyboardInterrupt whose `result` is the best so far.

    >>> result = solve(13, 3)
    >>> result.status, result.size
    ('optimal', 2)
    """
    settings = Settings(method, time_limit, workers, seed, choice("cross_check", cross_check, CROSS_CHECKS))
    problem = checked_problem(
        n,
        w,
        lambda_a,
        lambda_c,
        size=size,
        ratio=ratio,
        keep=keep,
        min_gap=min_gap,
        forbid_differences=forbid_differences,
        max_span=max_span,
    )
    return solve_problem(problem, settings, progress, checkpoint=checkpoint, scheduler=scheduler)


def room_in(format: str, n: int, w: PerWeight, **asked: Any) -> int | None:
    """How many codewords a file of this format holds, if the search could find more.

    A code that is all but sure to be too large is refused now. With higher limits the bound says too little
    for that, so the search is to stop where the file is full.
    """
    problem = pose(n, w, asked["lambda_a"], asked["lambda_c"], size=asked["size"], ratio=asked["ratio"])
    room, goal = most_codewords(format, n), problem.size_at(Board(problem).goal)
    if room is None or goal <= room:
        return None
    if problem.size is not None or problem.distinct_differences:
        refuse_if_too_dense(format, n, goal)
    return room


def solve_at_most(
    most: int,
    n: int,
    w: PerWeight,
    *,
    lambda_a: PerWeight,
    lambda_c: int,
    progress: OnProgress,
    checkpoint: PathLike | None,
    scheduler: str | None,
    **asked: Any,
) -> Result:
    """`solve`, with all its arguments given, stopping at `most` codewords."""
    how = {name: asked.pop(name) for name in ("method", "time_limit", "workers", "seed", "cross_check")}
    problem = checked_problem(n, w, lambda_a, lambda_c, **asked)
    settings = Settings(**how, most=most - len(problem.keep))
    return solve_problem(problem, settings, progress, checkpoint=checkpoint, scheduler=scheduler)
