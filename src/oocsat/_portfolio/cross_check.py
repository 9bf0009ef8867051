"""Set the paper's greedy method, the referee and, if asked, the DoPR model against an answer."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from oocsat._checks.greedy.method import Greedy, keys_of_a_codeword
from oocsat._checks.validity import checked_code
from oocsat._domain.errors import CheckError
from oocsat._domain.result import CrossCheck
from oocsat._domain.steps import Steps, as_long_as, finish
from oocsat._engines.board import Board
from oocsat._portfolio.refereeing import TRY_LONGER, referee_bound
from oocsat._portfolio.turns import Watcher


@dataclass(frozen=True)
class _Allowance:
    """The greedy method stops at whichever comes first."""

    seconds: float
    work: float


_QUICK = _Allowance(seconds=0.15, work=70_000_000)
_CHALLENGE = _Allowance(seconds=0.02, work=10_000_000)
_SHARE_OF_A_LONG_RUN = 0.095
_SHARE_DURING_THE_SEARCH = 0.08
_LONG_RUN_SECONDS = 2.0
_MOST_KEYS_TO_FINISH = 500_000  # that takes up to about 0.2 s
_MOST_STAGES_TO_FINISH = 7
_SECONDS_TO_FINISH = 0.5  # for a slow or busy machine
_SLICE_SECONDS = 0.05
_REFEREES_PART = 0.7  # of the time that is left for checks
_CPSATS_PART = 0.5
_MOST_KEYS_TO_CHALLENGE = 2_000_000


class CrossChecker:
    """One run of the greedy method, which can be taken up again, and what the others say. `outcome` always holds."""

    def __init__(self, board: Board, watchers: list[Watcher]) -> None:
        self.board, self.problem, self.watchers = board, board.problem, watchers
        self._greedy = Greedy(self.problem)
        self._steps = self._greedy.run()
        self._spent = 0.0  # processor seconds, during the search
        self._others = CrossCheck(True, 0, False, bound_check=TRY_LONGER)

    @property
    def outcome(self) -> CrossCheck:
        """If the greedy method was the search, that run is reported, and no other is made."""
        greedy, whole = self.board.greedy or self._greedy, self.board.greedy
        return replace(
            self._others,
            greedy_size=self.problem.size_at(self.problem.level(self.problem.counts(greedy.words))),
            greedy_finished=greedy.finished or (whole is not None and self.board.settled and bool(greedy.words)),
            greedy_starts=None if whole is None else whole.starts,
        )

    def keep_pace(self) -> None:
        """A watcher. The greedy method takes its share as a long search goes, so no time is set aside in vain."""
        seconds, started = self.board.clock.seconds, time.thread_time()
        due = min(_SLICE_SECONDS, _SHARE_DURING_THE_SEARCH * seconds - self._spent)
        if seconds > _LONG_RUN_SECONDS and due > 0 and self.board.greedy is None:
            while time.thread_time() < started + due and next(self._steps, None) is not None:
                pass
            self._spent += time.thread_time() - started

    def run_until(self, seconds: float) -> None:
        """Let the greedy method go on until it ends or the clock shows this time."""
        self._advance(self._steps, seconds, float("inf"))

    def compare(self, full: bool, adopt: bool) -> None:
        """With `adopt`, a larger greedy code becomes the answer. One past the bound is a `CheckError`."""
        clock = self.board.clock
        started = clock.seconds
        allowed = max(_QUICK.seconds, _SHARE_OF_A_LONG_RUN * started) - self._spent
        until = started + min(allowed, max(_QUICK.seconds, clock.limit - started))
        if full:
            until = max(until, clock.limit)
        if full and self.problem.frame.is_cyclic:  # the DoPR model knows one wavelength
            self._put_code_to_cpsat(self._for_part(_CPSATS_PART, until))
        self.ask_referee(self._for_part(_REFEREES_PART, until))
        if self.board.greedy is not None:
            return
        if full or self._can_finish_soon():
            self.run_until(until if full else max(until, started + _SECONDS_TO_FINISH))
        else:
            self._advance(self._steps, until, allowed / _QUICK.seconds * _QUICK.work)
        if words := self._greedy.words:
            checked_code(replace(self.problem, multipliers=()), words, "the greedy method")  # it knows none
            if adopt and not self.problem.multipliers:
                self.board.offer(words, "greedy")

    def _can_finish_soon(self) -> bool:
        """Each stage tries every gap after every codeword. Where that is little, stopping would waste it all."""
        problem, w = self.problem, max(self.problem.weights)
        keys = (
            problem.size_at(self.board.bound.level)
            * (problem.frame.positions // 2)
            * keys_of_a_codeword(w, problem.lambda_c)
        )
        return keys <= _MOST_KEYS_TO_FINISH and w <= _MOST_STAGES_TO_FINISH and self.board.clock.limit >= 1

    def ask_referee(self, go_on: Callable[[], bool] = lambda: False) -> None:
        """With no time, it still checks a formula."""
        verdict = referee_bound(self.board, go_on)
        how = verdict.reason if verdict.confirmed else TRY_LONGER
        self._others = replace(self._others, bound_confirmed=verdict.confirmed, bound_check=how)

    def withdraw_referee(self, why: str) -> None:
        self._others = replace(self._others, bound_confirmed=None, bound_check=why)

    def _put_code_to_cpsat(self, go_on: Callable[[], bool]) -> None:
        from oocsat._engines.cpsat.examiner import accepts

        words = self.board.incumbent.words
        accepted = finish(as_long_as(go_on, accepts(self.problem, words, lambda: not go_on())))
        if accepted is False:
            raise CheckError(f"the DoPR model rejects the {self.problem} code {[list(word) for word in words[:200]]}")
        self._others = replace(self._others, cpsat_accepts=accepted)

    def ask_cpsat_for_more(self, maximal: bool | None) -> None:
        """For a code past the bound if that decides the answer, or else for a codeword beside a maximal code."""
        from oocsat._engines.cpsat.examiner import code_at

        board, problem, level = self.board, self.problem, self.board.bound.level + 1
        if not problem.frame.is_cyclic or problem.multipliers:
            return
        if board.incumbent.level < board.bound.level >= (problem.target or 0):
            if not maximal or problem.mixed:
                return
            problem, level = problem.keeping(board.incumbent.words), 1
        go_on = self._for_part(_CPSATS_PART, board.clock.limit)
        found = finish(as_long_as(go_on, code_at(problem, level, lambda: not go_on())))
        if found:
            code = [list(word) for word in (*problem.keep, *found)]
            raise CheckError(f"CP-SAT found {code}, though no such {problem} code was to exist ({board.bound.reason})")
        self._others = replace(self._others, cpsat_refuted=found is not None)

    def _for_part(self, part: float, until: float) -> Callable[[], bool]:
        """Says whether this part of the time from now lasts, and keeps the watchers informed."""
        clock = self.board.clock
        end, told = clock.seconds + part * (until - clock.seconds), clock.seconds

        def go_on() -> bool:
            nonlocal told
            if (now := clock.seconds) > told + _SLICE_SECONDS:
                told = now
                for watcher in self.watchers:
                    watcher()
            return now < end

        return go_on

    def challenge_maximality(self) -> None:
        """The best code is called maximal, so the greedy method must not be able to add to it."""
        rest = self.problem.keeping(self.board.incumbent.words)
        if sum(keys_of_a_codeword(len(word), rest.lambda_c) for word in rest.keep) > _MOST_KEYS_TO_CHALLENGE:
            return  # it would spend seconds on reading the code, far past its allowance
        for w, lambda_a in zip(self.problem.weights, self.problem.lambda_a, strict=True):
            rival = Greedy(replace(rest, weights=(w,), lambda_a=(lambda_a,), ratio=(1,)))
            self._advance(rival.run(), self.board.clock.seconds + _CHALLENGE.seconds, _CHALLENGE.work)
            if rival.words:
                raise CheckError(
                    f"the greedy method adds {list(rival.words[0])} to a {self.problem} code that was "
                    f"proved maximal: {[list(word) for word in rest.keep[:200]]}"
                )

    def _advance(self, steps: Steps[None], until: float, work: float) -> None:
        while work > 0 and self.board.clock.seconds < until:
            if (done := next(steps, None)) is None:
                return
            work -= done
            for watcher in self.watchers:
                watcher()
