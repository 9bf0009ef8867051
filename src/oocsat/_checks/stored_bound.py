"""Put the bounds that a file claims to the referee: on the size, the scope, and the length."""

import time
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from math import isqrt
from typing import Any

from oocsat._checks import referee
from oocsat._checks.claims import MALFORMED, as_result, goal_of, is_design, rests_on_the_floor, states_a_bound
from oocsat._checks.goal import Users
from oocsat._checks.rates import worst_rate
from oocsat._checks.referee import Claim, Undecided, Verdict
from oocsat._checks.witnesses import braces
from oocsat._domain.errors import InputError
from oocsat._domain.result import Progress
from oocsat._formats.stored import StoredSet

_TELL_EVERY_SECONDS = 0.05


class BoundChecks:
    """All share one time limit. After Ctrl-C the rest are undecided, and `interrupted` is set."""

    def __init__(self, seconds: float, progress: Callable[[Progress], None] | None) -> None:
        self._seconds, self._progress, self._started = seconds, progress, time.perf_counter()
        self._told, self.interrupted = 0.0, False

    def on_size(self, stored: StoredSet, code_is_checked: bool) -> Verdict:
        """At the limits and constraints that the file states. For rulers, it is the bound on their scope."""
        if rests_on_the_floor(stored.claims):
            return Verdict(True if code_is_checked else None, "by the rate of a user who is alone with the noise")
        if not states_a_bound(stored):
            return Verdict(None, "the file states no bound. To have one proved, run audit")
        try:
            (result,) = referee.results_in(as_result(stored))
            referee.inconsistency(result)
        except MALFORMED as error:
            raise InputError(f"the referee cannot take up its bound: {error}") from error
        is_own_code = "best" not in stored.claims
        return self._judged(result, lambda tick: referee.judge(result, tick, code_is_checked and is_own_code))

    def on_length(self, stored: StoredSet) -> Verdict | None:
        """On the shorter lengths that `shortest` or `design` ruled out, if it is their file. It must be consistent."""
        result = as_result(stored)
        if result.get("requested_size") is None or result.get("upper_bound") is None:
            return None
        if is_design(result) and result.get("length_bound") is not None:
            return self._judged(result, lambda tick: _judge_lengths(_ruled_out_by_design(result, tick), tick))
        if isinstance(result.get("open_lengths"), list):
            return self._judged(result, lambda tick: _judge_lengths(_ruled_out_by_shortest(result), tick))
        return None

    def _judged(self, result: dict[str, Any], judge: Callable[[referee.Tick], Verdict]) -> Verdict:
        try:
            return judge(lambda: self._tick(len(result["codewords"]), result.get("upper_bound") or 0))
        except Undecided:
            return Verdict(None, "time ran out")
        except KeyboardInterrupt:
            self.interrupted = True
            return Verdict(None, "the referee was interrupted")

    def _tick(self, size: int, bound: int) -> None:
        seconds = time.perf_counter() - self._started
        if self.interrupted or seconds > self._seconds:
            raise Undecided
        if self._progress is not None and seconds > self._told + _TELL_EVERY_SECONDS:
            self._told = seconds
            self._progress(Progress(size, max(size, bound), seconds))


def _without_the_size_asked_for(result: dict[str, Any]) -> Claim:
    claim = referee.claim_of(result)
    return replace(claim, bound=referee.size_asked_for(claim, result["requested_size"]) - 1, hints={})


def _ruled_out_by_shortest(result: dict[str, Any]) -> Iterator[Claim]:
    claim, still_open = _without_the_size_asked_for(result), set(result["open_lengths"])
    found = len(result["codewords"]) > claim.bound
    end = claim.n if found else min(claim.n, max(still_open, default=0))
    return (replace(claim, n=n) for n in range(-(-max(claim.ratio) // claim.wavelengths), end) if n not in still_open)


def _ruled_out_by_design(result: dict[str, Any], tick: referee.Tick) -> Iterator[Claim]:
    """Each weight, at each length that has room for its differences and meets the rate. With noise, all are tried."""
    goal = goal_of(result)
    claim, end = _without_the_size_asked_for(result), result["length_bound"]
    added = claim.bound + 1 - len(claim.kept)
    if claim.wavelengths > 1:  # the bound rests on existence alone, and any heavier code could be cut down to weight 2
        for w, n in product((1, 2), range(1, end)):
            yield replace(claim, n=n, lambda_a={w: 1}, lambda_c=1, ratio={w: 1})
        return
    for w in range(1, isqrt(end) + 2) if added else claim.ratio:
        weights = [*map(len, claim.kept), *[w] * added]
        lengths = range(1 + sum(v * (v - 1) for v in weights), end)

        def meets(n: int, weights: list[int] = weights) -> bool:
            return float(worst_rate(n, weights, result["hard_limiter"])) <= float(result["requested_ber"])

        noisy = Users(goal, weights) if goal.noise else None
        for n in lengths if noisy else lengths[bisect_left(lengths, True, key=meets) :]:
            tick()
            if noisy is None or noisy.meets(n):
                yield replace(claim, n=n, lambda_a={w: 1}, lambda_c=1, ratio={w: 1})


def _judge_lengths(claims: Iterator[Claim], tick: referee.Tick) -> Verdict:
    for claim in claims:
        tick()
        claim = replace(claim, forbidden=[d for d in claim.forbidden if d < claim.n])
        if claim.kept and referee.fault_in_code(claim, claim.kept, tick):
            continue
        if len(claim.kept) > claim.bound:
            verdict = Verdict(False, "", list(map(claim.as_in_a_file, claim.kept)))
        elif (verdict := referee.judge_bound(claim, tick)).confirmed:
            continue
        # A file holds its forbidden differences folded at its own length, so at another they may be different ones.
        if verdict.larger_code is None or claim.forbidden:
            return Verdict(None, f"length {claim.n} was not decided")
        return Verdict(False, f"length {claim.n} is enough: {' '.join(map(braces, map(sorted, verdict.larger_code)))}")
    return Verdict(True, "each shorter length that the file rules out is refuted")
