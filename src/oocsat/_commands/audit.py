"""`audit`: verify a code, then ask whether it is maximal and how far it is from the best."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import gcd
from typing import Any, Unpack

from oocsat._checks.validity import checked_code, fault
from oocsat._commands.cliques.extraction import Extraction, extract
from oocsat._commands.verify.codes import verify_reading, with_limits
from oocsat._commands.verify.report import Verification
from oocsat._domain.arguments import DEFAULT_TIME_LIMIT, Seconds, Whole, whole
from oocsat._domain.code import Code
from oocsat._domain.errors import CheckError, InputError, Interrupted
from oocsat._domain.forms import Word
from oocsat._domain.problem import PerWeight, Problem, pose
from oocsat._domain.public import public
from oocsat._domain.result import CrossCheck, Result
from oocsat._domain.steps import Steps
from oocsat._engines.board import Board, Worker
from oocsat._engines.maximal import addable
from oocsat._formats.reading.loading import ReadOptions, Source, load, only_set
from oocsat._formats.stored import StoredSet
from oocsat._portfolio.outcome import result_of
from oocsat._portfolio.series import Series
from oocsat._portfolio.settings import OnProgress, checked_settings


@public
@dataclass(frozen=True)
class Audit(Verification):
    """`maximal` is None for an invalid code, or if time ran out. Each of `addable` fits alone, not all together."""

    maximal: bool | None
    addable: list[list[int]]
    best_size: int
    upper_bound: int
    bound_reason: str
    best: Result
    extracted: Code | None
    extracted_proved: bool | None

    def to_dict(self) -> dict[str, Any]:
        extracted = None if self.extracted is None else [list(word) for word in self.extracted.codewords]
        return {**super().to_dict(), "best": self.best.to_dict(), "extracted": extracted}


def audit(
    source: Source,
    lambda_a: PerWeight | None = None,
    lambda_c: Whole | None = None,
    *,
    extract: bool = False,
    limit: Whole = 10,
    time_limit: Seconds = DEFAULT_TIME_LIMIT,
    workers: Whole | None = None,
    seed: Whole = 0,
    progress: OnProgress = None,
    **options: Unpack[ReadOptions],
) -> Audit:
    """Judge a code that came from elsewhere: is it valid, can a codeword be added, and how large is the best?

    Args:
        source: A file, a `Code`, or a result that oocsat returned.
        lambda_a: The limit on autocorrelation, or one for each weight in ascending order. By default it is the one that
            the source states, or else 1.
        lambda_c: The limit on cross-correlation, with the same default.
        extract: Also find the largest valid code among its codewords, which need not be a code themselves.
        limit: List up to so many codewords that could each be added.
        time_limit: Seconds for the whole call. Compiling a kernel, which happens once, is not counted.
        workers: The number of threads. By default, one for each core.
        seed: Seeds the random choices. With one worker, a search that ends in time repeats exactly.
        progress: A function that is called often with a `Progress`.
        **options: How to read a file that leaves it open: `n`, `form`, `columns`, `labels`, `header`, `sheet` and
            `set`. See `read`.

    Returns:
        An `Audit`: a `Verification` with `maximal`, `addable`, and the `best` result for the same parameters.

    Raises:
        InputError: The source cannot be read, or an argument makes no sense.
        Interrupted: Ctrl-C was pressed. Its `result` is the best so far.
        CheckError: The program's own checks disagree, which is a fault in oocsat.

    Example:
        >>> report = audit(Code(13, [[0, 1, 3]]))
        >>> report.maximal, report.best_size
        (True, 2)
    """
    series = Series(checked_settings(time_limit=time_limit, workers=workers, seed=seed), progress)
    limit, reading = whole("limit", limit, 1), load(source, **options)
    stored = only_set(reading)
    problem, report = _problem_of(stored, lambda_a, lambda_c), verify_reading(reading, lambda_a, lambda_c)
    inquiry = _Inquiry(series, problem, stored.code, Extraction([]) if extract else None)
    try:
        inquiry.find_addable(limit)
        inquiry.extract()
        return inquiry.outcome(report, inquiry.solve())
    except KeyboardInterrupt as stop:
        best = stop.result if isinstance(stop, Interrupted) else inquiry.so_far()
        raise Interrupted(inquiry.outcome(report, best)) from None


class _Inquiry:
    """What has been found out so far, which can be reported at any time."""

    def __init__(self, series: Series, problem: Problem, code: Code, pool: Extraction | None) -> None:
        self.series, self.problem, self.words, self.pool = series, problem, code.codewords, pool
        self.valid = fault(problem, code) is None
        self.fitting: list[Word] = []
        self.searched: bool | None = None  # whether the search for addable codewords came to its end

    def find_addable(self, limit: int) -> None:
        def search(worker: Worker) -> Steps[bool]:
            for found in addable(worker.board, self.words):
                if isinstance(found, int):
                    yield found
                    continue
                self.fitting.append(found)
                if len(self.fitting) == limit:
                    break
            return True

        if self.valid:
            self.searched = self.series.run(self.problem, search, self.series.left / 2)

    def extract(self) -> None:
        if (pool := self.pool) is not None:
            seconds = max(1.0, self.series.left / 2)
            self.series.run(self.problem, lambda worker: extract(worker, self.words, pool), seconds)

    def _start(self) -> Sequence[Word]:
        if self.valid:
            return self.words
        return () if self.pool is None else self.pool.words

    def solve(self) -> Result:
        return self.series.solve(self.problem, self.series.left, self._start(), cross_check="quick")

    def so_far(self) -> Result:
        board = Board(self.problem)
        board.offer(self._start(), "start")
        return result_of(board, None, CrossCheck(True, 0, False), self.series.settings.seed)

    def outcome(self, report: Verification, best: Result) -> Audit:
        problem, pool = self.problem, self.pool
        for word in self.fitting:
            checked_code(problem, [*self.words, word], "the maximality check")
        at_bound = self.valid and best.upper_bound == len(self.words) and not problem.mixed
        if self.fitting and at_bound:
            raise CheckError(f"{list(self.fitting[0])} can be added to a {problem} code whose size is a proved bound")
        return Audit(
            **vars(report),
            maximal=False if self.fitting else at_bound or self.searched,
            addable=[list(word) for word in self.fitting],
            best_size=best.size,
            upper_bound=best.upper_bound,
            bound_reason=best.bound_reason,
            best=best,
            extracted=None if pool is None else checked_code(problem, pool.words, "the extraction"),
            extracted_proved=None if pool is None else pool.proved,
        )


def _problem_of(stored: StoredSet, lambda_a: PerWeight | None, lambda_c: Whole | None) -> Problem:
    """The code's own parameters, with its weights in their own ratio, and any spacing that its file states."""
    code, (limits, cross) = stored.code, with_limits(stored, lambda_a, lambda_c)
    if not len(code):
        if not isinstance(stored.claims.get("w"), int):
            raise InputError("the code is empty and states no weight. Use solve instead")
        return pose(code.n, stored.claims["w"], limits[0], cross)
    lengths = [len(word) for word in code.codewords]
    counts, stated = [lengths.count(w) for w in code.weights], stored.claims.get("constraints") or {}
    rules = ("min_gap", "forbid_differences", "max_span")
    spacing = {key: stated[key] for key in rules if isinstance(stated, dict) and key in stated}
    return pose(
        code.n, code.weights, list(limits.values()), cross, ratio=[c // gcd(*counts) for c in counts], **spacing
    )
