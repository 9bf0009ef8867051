"""Put the bounds that a file claims to the referee: on the size, the scope, and the length."""

import time
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

from oocsat._checks import referee
from oocsat._checks.claims import (
    MALFORMED,
    as_result,
    goal_of,
    has_the_floor_of_a_limit,
    is_design,
    requested,
    rests_on_the_floor,
    rules_out_every_length,
    rules_out_its_length,
    states_a_bound,
)
from oocsat._checks.goal import RATE_ROUNDING, Users, lightest_weight
from oocsat._checks.referee import Claim, Undecided, Verdict
from oocsat._checks.witnesses import braces
from oocsat._domain.errors import InputError
from oocsat._domain.problem import MAX_WEIGHT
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
            if has_the_floor_of_a_limit(stored.claims):
                return Verdict(None, f"the noise rules out only the weights up to {MAX_WEIGHT}")
            return Verdict(True if code_is_checked else None, "by the rate of a user who is alone with the noise")
        if rules_out_its_length(stored.claims):
            return self._on_weights(as_result(stored))
        if not states_a_bound(stored):
            return Verdict(None, "the file states no bound. To have one proved, run audit")
        with _refusing_malformed_keys():
            (result,) = referee.results_in(as_result(stored))
            referee.inconsistency(result)
        is_own_code = "best" not in stored.claims
        verdict = self._judged(result, lambda tick: referee.judge(result, tick, code_is_checked and is_own_code))
        if verdict.confirmed is False or not rules_out_every_length(result):
            return verdict
        with _refusing_malformed_keys():
            everywhere = self._judged(result, partial(_judge_every_length, result))
        return verdict if everywhere.confirmed else everywhere

    def on_length(self, stored: StoredSet) -> Verdict | None:
        """On the shorter lengths that `shortest` or `design` ruled out, if it is their file. It must be consistent."""
        result = as_result(stored)
        if result.get("requested_size") is None or result.get("upper_bound") is None:
            return None
        if is_design(result) and result.get("lowest_proved") is True and requested(result, "n"):
            return self._on_weights(result) if result.get("ber") == 0 or _has_formula(result) else None
        if is_design(result) and result.get("length_bound") is not None:
            return self._judged(result, lambda tick: _judge_lengths(_ruled_out_by_design(result, tick), tick))
        if isinstance(result.get("open_lengths"), list):
            return self._judged(result, lambda tick: _judge_lengths(_ruled_out_by_shortest(result), tick))
        return None

    def _on_weights(self, result: dict[str, Any]) -> Verdict:
        """On what a design for a given length rules out."""
        with _refusing_malformed_keys():
            verdict = self._judged(result, lambda tick: _judge_lengths(_ruled_out_at_its_length(result), tick))
        return Verdict(True, "each weight that the file rules out is refuted") if verdict.confirmed else verdict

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


@contextmanager
def _refusing_malformed_keys() -> Iterator[None]:
    try:
        yield
    except MALFORMED as error:
        raise InputError(f"the referee cannot take up its bound: {error}") from error


def _without_the_size_asked_for(result: dict[str, Any]) -> Claim:
    claim = referee.claim_of(result)
    return replace(claim, bound=referee.size_asked_for(claim, result["requested_size"]) - 1, hints={})


def _ruled_out_by_shortest(result: dict[str, Any]) -> Iterator[Claim]:
    claim, still_open = _without_the_size_asked_for(result), set(result["open_lengths"])
    found = len(result["codewords"]) > claim.bound
    end = claim.n if found else min(claim.n, max(still_open, default=0))
    return (replace(claim, n=n) for n in range(-(-max(claim.ratio) // claim.wavelengths), end) if n not in still_open)


def _judge_every_length(result: dict[str, Any], tick: referee.Tick) -> Verdict:
    """Judge the claim that no length will do. Once no codeword within the span wraps round, all lengths are alike."""
    claim = _without_the_size_asked_for(result)
    if is_design(result):
        if not _has_formula(result):
            return Verdict(None, "the rate depends on the codewords")
        lightest = lightest_weight(goal_of(result), [*map(len, claim.kept)], claim.bound + 1 - len(claim.kept))
        claim = _with_weight(result, requested(result, "weight") or lightest)
    if any(limit == 0 and w > claim.wavelengths for w, limit in claim.lambda_a.items()):
        return Verdict(True, "each pulse needs a wavelength of its own")
    if claim.max_span is None:
        return Verdict(False, "with no limit on the span, a code that is long enough has room for all")
    n = max(claim.n, claim.max_span + max(claim.max_span + 1, claim.min_gap), *claim.ratio)
    verdict = referee.judge_bound(replace(claim, n=n, forbidden=[d for d in claim.forbidden if d <= claim.span]), tick)
    if verdict.larger_code is None:
        return verdict if verdict.confirmed else Verdict(None, "it was not decided whether any length will do")
    return Verdict(False, "at a great enough length, these codewords will do", verdict.larger_code)


def _has_formula(design: dict[str, Any]) -> bool:
    return design["wavelengths"] == 1 and requested(design, "lambda_c") == 1


def _with_weight(design: dict[str, Any], w: int) -> Claim:
    """That no code of this weight has all the users, at the limits that were allowed."""
    limits = {"lambda_a": {w: requested(design, "lambda_a")}, "lambda_c": requested(design, "lambda_c")}
    return replace(_without_the_size_asked_for(design), ratio={w: 1}, **limits)  # type: ignore[arg-type]


def _without_room(design: dict[str, Any], lengths: Iterable[int]) -> Iterator[Claim]:
    """Without a formula, the bound rests on existence alone. Any code could be cut down to the weight λc + 1."""
    weights = [w] if (w := requested(design, "weight")) else range(1, (requested(design, "lambda_c") or 1) + 2)
    for claim, n in product([_with_weight(design, w) for w in weights], lengths):
        if max(claim.ratio) <= n * claim.wavelengths:
            yield replace(claim, n=n, kept=(), bound=claim.bound - len(claim.kept))


def _each_weight(design: dict[str, Any], end: int) -> Iterator[tuple[Claim, Users]]:
    """Those that have room below this length. Without noise, one above the number of users gains nothing."""
    goal, claim = goal_of(design), _without_the_size_asked_for(design)
    added, fixed = claim.bound + 1 - len(claim.kept), requested(design, "weight")
    heaviest = MAX_WEIGHT if goal.noise else min(MAX_WEIGHT, claim.bound + 1)
    for w in [fixed] if fixed else range(1, heaviest + 1) if added else claim.ratio:
        users = Users(goal, [*map(len, claim.kept), *[w] * added], requested(design, "lambda_a") or 1)
        if users.least_length >= end:
            return
        yield _with_weight(design, w), users


def _ruled_out_by_design(design: dict[str, Any], tick: referee.Tick) -> Iterator[Claim]:
    """Each weight, at each length that has room for its differences and meets the rate. With noise, all are tried."""
    end = design["length_bound"]
    if not _has_formula(design):
        yield from _without_room(design, range(1, end))
        return
    for claim, users in _each_weight(design, end):
        lengths, is_noisy = range(users.least_length, end), users.goal.noise is not None
        meets = partial(_meets, design, users)
        for n in lengths if is_noisy else lengths[bisect_left(lengths, True, key=meets) :]:
            tick()
            if not is_noisy or meets(n):
                yield replace(claim, n=n)


def _meets(design: dict[str, Any], users: Users, n: int) -> bool:
    """The file holds the rate that was asked for as a float. A rate that is too small for one is not 0."""
    is_exact = users.goal.noise is not None or not users.goal.ber
    return users.meets(n) if is_exact else users.rate(n) <= float(design["requested_ber"])


def _ruled_out_at_its_length(design: dict[str, Any]) -> Iterator[Claim]:
    """Each weight with a lower rate than the code's; or without a code, each that meets the rate."""
    n, rate = design["n"], design.get("ber")
    if not _has_formula(design):
        yield from _without_room(design, [n] if rate is None else [])
        return
    own = (
        None
        if rate is None
        else Users(goal_of(design), map(len, design["codewords"]), requested(design, "lambda_a") or 1)
    )
    for claim, users in _each_weight(design, n + 1):
        if _meets(design, users, n) if own is None else users.log_rate(n) < own.log_rate(n) - RATE_ROUNDING:
            yield claim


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
