"""The searches of an audit: for each code its own, and for each set of parameters one `solve`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import gcd
from typing import Any

from oocsat._checks.validity import checked_code, fault, largest_checkable
from oocsat._checks.witnesses import Violation
from oocsat._commands.audit.claims import OF_THE_LARGEST, claimed_problem, refutations
from oocsat._commands.audit.report import Audit
from oocsat._commands.cliques.extraction import Extraction, extract
from oocsat._commands.verify.codes import with_limits
from oocsat._commands.verify.report import Verification
from oocsat._domain.arguments import Whole
from oocsat._domain.errors import CheckError, InputError, Interrupted, LimitError
from oocsat._domain.forms import Word
from oocsat._domain.problem import PerWeight, Problem, pose
from oocsat._domain.result import CrossCheck, Result
from oocsat._domain.steps import Steps
from oocsat._engines.board import Board, Worker
from oocsat._engines.maximal import addable
from oocsat._formats.stored import StoredSet
from oocsat._portfolio.outcome import result_of
from oocsat._portfolio.run import Run
from oocsat._portfolio.solving import solve_within

_LEAST_SECONDS_TO_ADD = 0.1
_LEAST_SECONDS_TO_EXTRACT = 1.0


class Inquiry:
    """What has been found out about one code so far, which can be reported at any time."""

    def __init__(self, problem: Problem, stored: StoredSet, extracts: bool) -> None:
        self.stored, code = stored, stored.code
        self.problem, self.words, self.pool = problem, code._words, Extraction([]) if extracts else None
        self.valid = fault(problem, code) is None
        self.fitting: list[Word] = []
        self._checked = 0  # of those
        self.searched: bool | None = None  # whether the search for addable codewords came to its end

    @property
    def start(self) -> Sequence[Word]:
        """A valid code for `solve` to improve on."""
        if self.valid:
            return self.words
        return () if self.pool is None else self.pool.words

    def search(self, run: Run, limit: int, share: float) -> None:
        """Each of its searches may take this `share` of the time that is left."""

        def add(worker: Worker) -> Steps[bool]:
            for found in addable(worker.board, self.words):
                if isinstance(found, int):
                    yield found
                    continue
                self.fitting.append(found)
                if len(self.fitting) == limit:
                    break
            return True

        if self.valid:
            self.searched = run.compute(self.problem, add, max(_LEAST_SECONDS_TO_ADD, share * run.left))
            self._check_fitting()
        if (pool := self.pool) is not None:
            seconds = max(_LEAST_SECONDS_TO_EXTRACT, share * run.left)
            run.compute(self.problem, lambda worker: extract(worker, self.words, pool), seconds)

    def _check_fitting(self) -> None:
        for word in self.fitting[self._checked :]:
            checked_code(self.problem, [*self.words, word], "the maximality check")
        self._checked = len(self.fitting)

    def outcome(self, report: Verification, best: Result) -> Audit:
        problem, pool = self.problem, self.pool
        self._check_fitting()
        at_bound = self.valid and best.upper_bound == len(self.words) and not problem.mixed
        if self.fitting and at_bound:
            raise CheckError(f"{list(self.fitting[0])} can be added to a {problem} code whose size is a proved bound")
        report = self._with_false_claims(report, best)
        return Audit(
            **vars(report),
            maximal=False if self.fitting else at_bound or self.searched,
            addable=list(map(problem.frame.listed, self.fitting)),
            best_size=best.size,
            upper_bound=best.upper_bound,
            bound_reason=best.bound_reason,
            best=best,
            extracted=None if pool is None else checked_code(problem, pool.words, "the extraction"),
            extracted_proved=None if pool is None else pool.proved,
            gap=best.size - len(self.words) if report.valid and self.valid else None,
        )

    def _with_false_claims(self, report: Verification, best: Result) -> Verification:
        """Add a violation if the file claims that no code is larger, and one is."""
        is_beaten = self.valid and (self.fitting or best.size > len(self.words))
        if not is_beaten or (claimed := claimed_problem(self.stored, self.problem)) is None:
            return report
        extended = self.problem.code([*self.words, self.fitting[0]]) if self.fitting else None
        for message, larger in refutations(self.stored, claimed, best.code, extended):
            return replace(
                report,
                valid=False,
                violations=[*report.violations, Violation("claim", message)],
                violation_count=report.violation_count + 1,
                larger_code=larger._listed(),
                not_checked=[name for name in report.not_checked if name not in OF_THE_LARGEST],
            )
        return report


class Comparison:
    """The codes of one problem, and the `best` that is known of it."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.inquiries = problem, list[Inquiry]()
        self._best: Result | None = None

    def search(self, run: Run, limit: int, after_each: Callable[[], None]) -> None:
        """Half of the time is kept for `solve`."""
        for done, inquiry in enumerate(self.inquiries):
            inquiry.search(run, limit, 1 / (2 * len(self.inquiries) - done))
            after_each()
        try:
            self._best = solve_within(run, self.problem, run.left, self._start(), cross_check="quick")
        except Interrupted as stop:
            self._best = stop.result
            raise

    def best(self, seed: int) -> Result:
        """Before the search has ended, it is the largest of the codes themselves."""
        if self._best is None:
            board = Board(self.problem)
            board.offer(self._start(), "start")
            self._best = result_of(board, None, CrossCheck(True, 0, False), seed)
        return self._best

    def _start(self) -> Sequence[Word]:
        return max((inquiry.start for inquiry in self.inquiries), key=len)


def problem_of(stored: StoredSet, lambda_a: PerWeight | None, lambda_c: Whole | None) -> Problem:
    """The code's own parameters, with its weights in their own ratio, and any spacing that its file states."""
    code, (limits, cross) = stored.code, with_limits(stored, lambda_a, lambda_c)
    shape: dict[str, Any] = {"wavelengths": code.wavelengths, "one_per_chip": stored.one_per_chip, **stored.spacing}
    if not len(code):
        if not isinstance(stored.claims.get("w"), int):
            raise InputError("the code is empty and states no weight. Use solve instead")
        return pose(code.n, stored.claims["w"], limits[0], cross, **shape)
    lengths = [len(word) for word in code.codewords]
    counts = [lengths.count(w) for w in code.weights]
    problem = pose(
        code.n,
        code.weights,
        list(limits.values()),
        cross,
        ratio=[c // gcd(*counts) for c in counts],
        **shape,
    )
    if len(code) > (most := largest_checkable(problem)) and fault(problem, code) is None:
        raise LimitError(f"a search for {problem} codes stops at {most:,} codewords, and this one has {len(code):,}")
    return problem
