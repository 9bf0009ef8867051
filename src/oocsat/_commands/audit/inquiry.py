"""The searches of an audit: for each code its own, and for each set of parameters one `solve`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from math import gcd
from operator import length_hint
from typing import Any

from oocsat._checks.greedy.method import EveryStart, Greedy
from oocsat._checks.validity import check_additions, checked_code, fault, largest_checkable
from oocsat._checks.witnesses import Violation
from oocsat._commands.audit.claims import OF_THE_LARGEST, claimed_problem, refutations
from oocsat._commands.audit.groups import Baseline
from oocsat._commands.audit.report import Audit
from oocsat._commands.cliques.extraction import Extraction, extract
from oocsat._commands.verify.codes import with_limits
from oocsat._commands.verify.report import Verification
from oocsat._domain.arguments import Whole, whole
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

_AT_ONCE = 200
_GREEDY_SHARE = 0.5
_LEAST_SECONDS_TO_ADD = 0.1
_LEAST_SECONDS_TO_EXTRACT = 1.0

_posed = lru_cache(maxsize=256)(pose)


class Inquiry:
    """What has been found out about one code so far, which can be reported at any time."""

    def __init__(self, problem: Problem, stored: StoredSet, report: Verification, extracts: bool) -> None:
        self.stored, code = stored, stored.code
        self.problem, self.words, self.pool = problem, code._words, Extraction([]) if extracts else None
        self.valid = report.valid or fault(problem, code) is None  # a false claim leaves the code itself valid
        self.fitting: list[Word] = []
        self.searched: bool | None = None  # whether the search for addable codewords came to its end

    @property
    def start(self) -> Sequence[Word]:
        """A valid code for `solve` to improve on."""
        if self.valid:
            return self.words
        return () if self.pool is None else self.pool.words

    def add(self, worker: Worker, limit: int, until: float) -> Steps[None]:
        """Look for codewords that can be added, until the worker's clock shows this time."""
        for found in addable(worker.board, self.words):
            if isinstance(found, int):
                yield found
                if worker.board.clock.seconds > until:
                    return
                continue
            self.fitting.append(found)
            if len(self.fitting) == limit:
                break
        self.searched = True

    def extract(self, run: Run, share: float) -> None:
        if (pool := self.pool) is not None:
            seconds = max(_LEAST_SECONDS_TO_EXTRACT, share * run.left)
            run.compute(self.problem, lambda worker: extract(worker, self.words, pool), seconds)

    def outcome(self, report: Verification, best: Result) -> Audit:
        problem, pool = self.problem, self.pool
        check_additions(problem, self.words, self.fitting, "the maximality check")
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
    """The codes of one problem, and the best that is known of it. It may also run the paper's whole method."""

    def __init__(self, problem: Problem, with_greedy: bool) -> None:
        self.problem, self.inquiries = problem, list[Inquiry]()
        self._greedy = EveryStart(problem) if with_greedy and Greedy(problem).can_run else None
        self._best: Result | None = None

    def search(self, run: Run, limit: int, after_each: Callable[[], None]) -> None:
        """Half of the time is kept for the greedy method and `solve`."""
        for done in range(0, len(self.inquiries), _AT_ONCE):
            some, shares = self.inquiries[done : done + _AT_ONCE], 2 * len(self.inquiries) - done
            self._add_to([inquiry for inquiry in some if inquiry.valid], run, limit, run.left / shares)
            for i, inquiry in enumerate(some):
                inquiry.extract(run, 1 / (shares - i))
                after_each()
        if (greedy := self._greedy) is not None:
            greedy.enough = self.problem.size_at(Board(self.problem).bound.level)
            run.compute(self.problem, lambda _: greedy.run(), _GREEDY_SHARE * run.left)
        try:
            self._best = solve_within(run, self.problem, run.left, self._start(), cross_check="quick")
        except Interrupted as stop:
            self._best = stop.result
            raise

    def _add_to(self, inquiries: list[Inquiry], run: Run, limit: int, seconds_each: float) -> None:
        """One worker takes them in turn, since starting it costs more than most of these searches."""
        seconds, waiting = max(_LEAST_SECONDS_TO_ADD, seconds_each), iter(inquiries)

        def add(worker: Worker) -> Steps[None]:
            for inquiry in waiting:
                yield from inquiry.add(worker, limit, worker.board.clock.seconds + seconds)

        while length_hint(waiting):
            left = length_hint(waiting)
            run.compute(self.problem, add, seconds * left)
            if length_hint(waiting) == left:
                return

    def baseline(self, seed: int) -> Baseline:
        """Before the search has ended, the best is the largest of the codes themselves."""
        if self._best is None:
            board = Board(self.problem)
            board.offer(self._start(), "start")
            self._best = result_of(board, None, CrossCheck(True, 0, False), seed)
        if self._greedy is None:
            return Baseline(self._best)
        size = len(checked_code(self.problem, self._greedy.words, "the greedy method"))
        return Baseline(self._best, size, self._greedy.finished or 0 < size == self._best.upper_bound)

    def _start(self) -> Sequence[Word]:
        starts = [*(inquiry.start for inquiry in self.inquiries), self._greedy.words if self._greedy else ()]
        return max(starts, key=len)


def stated_problem(claims: dict[str, Any], lambda_a: PerWeight | None, lambda_c: Whole | None) -> Problem | None:
    """Return the problem that a failed or empty run states, if it gives a length and one weight."""
    both = claims.get("lambda") or 1
    autos: Any = next(limit for limit in (lambda_a, claims.get("lambda_a"), both) if limit is not None)
    cross = lambda_c or claims.get("lambda_c") or both
    try:
        return pose(claims["n"], whole("w", claims["w"], 1), autos, cross, wavelengths=claims.get("wavelengths") or 1)
    except (InputError, KeyError):
        return None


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
    shape["ratio"] = [count // gcd(*counts) for count in counts]
    frozen = {key: tuple(value) if isinstance(value, list) else value for key, value in shape.items()}
    problem = _posed(code.n, code.weights, tuple(limits.values()), cross, **frozen)
    if len(code) > (most := largest_checkable(problem)) and fault(problem, code) is None:
        raise LimitError(f"a search for {problem} codes stops at {most:,} codewords, and this one has {len(code):,}")
    return problem
