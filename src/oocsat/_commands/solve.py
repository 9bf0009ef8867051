"""`solve`: the largest code, or one of a given size."""

from collections.abc import Iterable
from typing import Any

from oocsat._domain.arguments import (
    CROSS_CHECKS,
    DEFAULT_TIME_LIMIT,
    CaseChoice,
    CrossChecking,
    Method,
    Seconds,
    Whole,
    choice,
)
from oocsat._domain.problem import PerWeight, pose
from oocsat._domain.result import Result
from oocsat._engines.board import Board
from oocsat._formats.writing.files import PathLike
from oocsat._formats.writing.writers import most_codewords, refuse_if_too_dense
from oocsat._portfolio.run import Run
from oocsat._portfolio.settings import OnProgress, checked_settings
from oocsat._portfolio.solving import solve_problem
from oocsat._sources.keep import Keep, checked_problem


def solve(
    n: Whole,
    w: PerWeight,
    lambda_a: PerWeight | None = None,
    lambda_c: Whole | None = None,
    *,
    size: PerWeight | None = None,
    ratio: Iterable[Whole] | None = None,
    keep: Keep = None,
    case: CaseChoice | None = None,
    encoding: str | None = None,
    skip_unread: bool = False,
    inherit: bool = True,
    min_gap: Whole | None = None,
    forbid_differences: Iterable[Whole] | None = None,
    max_span: Whole | None = None,
    wavelengths: Whole | None = None,
    one_per_chip: bool | None = None,
    multipliers: Whole | Iterable[Whole] = (),
    method: Method = "auto",
    time_limit: Seconds = DEFAULT_TIME_LIMIT,
    workers: Whole | None = None,
    seed: Whole = 0,
    cross_check: CrossChecking = "quick",
    checkpoint: PathLike | None = None,
    scheduler: str | None = None,
    progress: OnProgress = None,
) -> Result:
    """Find the largest (n, w, λa, λc) code, and prove if possible that none is larger.

    Args:
        n: The length, in chips.
        w: The weight: the number of pulses in a codeword. Several weights give a code with all of them.
        lambda_a: The limit on autocorrelation. With several weights, a list or a mapping gives one for each.
        lambda_c: The limit on cross-correlation. Both limits are 1 unless they are given, or come with `keep`.
        size: Ask for exactly so many codewords, including the kept ones, in place of the most. With several weights, it
            may be a list or a mapping of counts.
        ratio: With several weights, the shares of their codewords. They are equal by default.
        keep: Codewords that must be in the code: a `Code`, a result, lists of positions, or a file.
        case: The case to keep, if `keep` is the file of a batch's results: text such as "n=61,w=4", or a mapping.
        encoding: The encoding of that file, if it cannot be told from its bytes.
        skip_unread: Go on, though something in that file is unread.
        inherit: Whether the limits and constraints that the source of `keep` states hold, where no argument is given.
        min_gap: No two pulses of a codeword may be fewer chips apart than this, cyclically.
        forbid_differences: No two pulses of a codeword may be any of these numbers of chips apart.
        max_span: Each codeword must fit between some chip and this many chips later.
        wavelengths: With more than one, each pulse is a pair (wavelength, chip), and a codeword is shifted in time
            only. λa may then be 0, which allows one pulse on each wavelength. See docs/wavelengths.md.
        one_per_chip: With wavelengths, no codeword may have two pulses in one chip.
        multipliers: Look only among the codes that these numbers map to themselves, when every position is multiplied
            by one. The status and the bound then hold only for such codes, and `size` means at least so many.
        method: The search to run. "auto" combines the others; docs/methods.md describes each.
        time_limit: Seconds for the whole call. Compiling a kernel, which happens once, is not counted.
        workers: The number of threads. By default, one for each core.
        seed: Seeds the random choices. With one worker, a search that ends in time repeats exactly.
        cross_check: With "full", the greedy method and the referee may use the time limit, and CP-SAT checks the answer
            too.
        checkpoint: A file in which the search is saved every two seconds. The same call resumes from it.
        scheduler: The address of a Dask scheduler, to search on its workers.
        progress: A function that is called often with a `Progress`.

    Returns:
        A `Result` with a checked code and a proved `upper_bound`. Its `status` is "optimal" if they meet, and otherwise
        "feasible". If `size` is not reached, it is "infeasible" where that is proved, and otherwise "unknown".

    Raises:
        InputError: An argument makes no sense, or is past a limit of size (`LimitError`).
        Interrupted: Ctrl-C was pressed. Its `result` is the best so far.
        CheckError: The program's own checks disagree, which is a fault in oocsat.

    Example:
        >>> result = solve(13, 3)
        >>> result.status, result.size
        ('optimal', 2)
    """
    settings = checked_settings(method, time_limit, workers, seed, choice("cross_check", cross_check, CROSS_CHECKS))
    problem = checked_problem(
        n,
        w,
        lambda_a,
        lambda_c,
        size=size,
        ratio=ratio,
        keep=keep,
        case=case,
        encoding=encoding,
        skip_unread=skip_unread,
        inherit=inherit,
        min_gap=min_gap,
        forbid_differences=forbid_differences,
        max_span=max_span,
        wavelengths=wavelengths,
        one_per_chip=one_per_chip,
        multipliers=multipliers,
    )
    return solve_problem(problem, Run(settings, progress), checkpoint=checkpoint, scheduler=scheduler)


def room_in(format: str, n: int, w: PerWeight, **asked: Any) -> int | None:
    """How many codewords a file of this format holds, if the search could find more.

    A code that is all but sure to be too large is refused now. With higher limits the bound says too little
    for that, so the search is to stop where the file is full.
    """
    shape = {key: asked[key] for key in ("size", "ratio", "wavelengths", "one_per_chip")}
    problem = pose(n, w, asked["lambda_a"], asked["lambda_c"], **shape)
    room, goal = most_codewords(format, problem.frame.positions), problem.size_at(Board(problem).goal)
    if room is None or goal <= room:
        return None
    if problem.size is not None or problem.distinct_differences:
        refuse_if_too_dense(format, problem.frame.positions, goal)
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
    settings = checked_settings(**how, most=most - len(problem.keep))
    return solve_problem(problem, Run(settings, progress), checkpoint=checkpoint, scheduler=scheduler)
