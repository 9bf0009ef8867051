"""`design`: from a number of users and an error rate to a code."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from decimal import Decimal
from fractions import Fraction
from math import isclose
from typing import Any

from oocsat._checks.keep import Keep, checked_problem, read_keep
from oocsat._commands.ber.exact import LEAST_RATE, user_rates
from oocsat._commands.ber.job import MODEL
from oocsat._commands.design.choice import Choice, Goal
from oocsat._domain.arguments import DEFAULT_TIME_LIMIT, Seconds, Whole, probability, whole, wholes
from oocsat._domain.errors import CheckError, InputError, Interrupted, LimitError
from oocsat._domain.problem import MAX_LENGTH, MAX_WEIGHT, Problem, as_code
from oocsat._domain.public import public
from oocsat._domain.result import Result
from oocsat._portfolio.lengths import Lengths
from oocsat._portfolio.series import Series
from oocsat._portfolio.settings import OnProgress, checked_settings

MAX_USERS = 10_000
_SECONDS_FOR_A_FIRST_CODE = 3.0  # however short the time limit


@public
@dataclass(frozen=True)
class Alternative:
    """The shortest length found for one weight, and its rate. A `length_bound` of None says that no length will do."""

    w: int
    n: int | None
    ber: float | None
    length_bound: int | None


@public
@dataclass(frozen=True, repr=False)
class Design(Result):
    """The result at the shortest length found. No code with λ = 1 and one weight meets the rate below `length_bound`.

    `ber` is the worst user's rate, or None if no code was found.
    """

    ber: float | None
    length_bound: int | None
    least_proved: bool
    per_weight: list[Alternative]
    requested_ber: float
    hard_limiter: bool
    model: str

    def to_dict(self) -> dict[str, Any]:
        own = {name: getattr(self, name) for name in Design.__annotations__}
        return {**super().to_dict(), **own, "per_weight": [asdict(other) for other in self.per_weight]}


def design(
    users: Whole,
    ber: float | Decimal | Fraction,
    *,
    hard_limiter: bool = False,
    keep: Keep = None,
    min_gap: Whole = 1,
    max_span: Whole | None = None,
    forbid_differences: Iterable[Whole] = (),
    time_limit: Seconds = DEFAULT_TIME_LIMIT,
    workers: Whole | None = None,
    seed: Whole = 0,
    progress: OnProgress = None,
) -> Design:
    """Find the shortest code with λ = 1, of any one weight, that gives so many users an error rate.

    Args:
        users: The number of users that send at once, including those of the kept codewords.
        ber: The highest bit-error rate that any user may have. A float stands for the decimal that it prints as, and a
            length that has exactly that rate meets it.
        hard_limiter: Whether the receiver caps each chip at one pulse before it adds them up.
        keep: Codewords that must be in the code: a `Code`, a result, lists of positions, or a file.
        min_gap: No two pulses of a codeword may be fewer chips apart than this, cyclically.
        max_span: Each codeword must fit between some chip and this many chips later.
        forbid_differences: No two pulses of a codeword may be any of these numbers of chips apart.
        time_limit: Seconds for the whole call. Compiling a kernel, which happens once, is not counted.
        workers: The number of threads. By default, one for each core.
        seed: Seeds the random choices. With one worker, a search that ends in time repeats exactly.
        progress: A function that is called often with a `Progress`.

    Returns:
        A `Design`: the `Result` at the least length found, with its `ber`, a `length_bound`, and the nearby weights.

    Raises:
        InputError: An argument makes no sense, or is past a limit of size (`LimitError`).
        Interrupted: Ctrl-C was pressed. Its `result` is the best so far.
        CheckError: The program's own checks disagree, which is a fault in oocsat.

    Example:
        >>> found = design(4, 0.003)
        >>> found.n, found.w, found.least_proved
        (25, 3, True)
    """
    settings = checked_settings("auto", time_limit, workers, seed)
    goal = Goal(
        whole("the number of users", users, 1, MAX_USERS), probability("the error rate", ber), bool(hard_limiter)
    )
    kept = as_code(read_keep(keep, None, True), MAX_LENGTH).codewords
    if len(kept) > goal.users:
        raise InputError(f"{goal.users} users are fewer than the {len(kept)} kept codewords, which they include")
    forbidden = wholes("a forbidden difference", forbid_differences, 1, MAX_LENGTH - 1)
    longest = checked_problem(
        MAX_LENGTH, 2, size=goal.users, keep=kept, min_gap=min_gap, max_span=max_span, forbid_differences=forbidden
    )
    series = Series(replace(settings, time_limit=max(settings.time_limit, _SECONDS_FOR_A_FIRST_CODE)), progress)
    choice = Choice(series, _lengths_by_weight(series, goal, longest, forbidden))
    try:
        choice.find_any()
        series.settings = settings
        choice.improve()
        return _outcome(choice, goal)
    except KeyboardInterrupt:
        raise Interrupted(_outcome(choice, goal)) from None


def _lengths_by_weight(series: Series, goal: Goal, longest: Problem, forbidden: tuple[int, ...]) -> dict[int, Lengths]:
    """With a weight equal to the number of users, no error can occur. A heavier code could be cut down to that."""
    to_add, by_weight = goal.users - len(longest.keep), {}
    weights = range(1 if to_add == 1 else 2, min(MAX_WEIGHT, goal.users) + 1)
    for w in weights if to_add else [len(longest.keep[0])]:
        try:
            lengths = Lengths(series, replace(longest, weights=(w,)), forbidden)
        except LimitError:
            break
        lengths.first = goal.least_length(lengths.longest, lengths.first)
        if lengths.first <= MAX_LENGTH:
            by_weight[w] = lengths
    if not by_weight:
        raise LimitError(
            f"{goal.users:,} users at an error rate of {float(goal.ber):g} need a length past the limit of "
            f"{MAX_LENGTH:,}. Ask for fewer users or a higher rate"
        )
    return by_weight


def _outcome(choice: Choice, goal: Goal) -> Design:
    result = choice.best.result()
    rate = _checked_rate(result, goal) if choice.best.found else None
    return Design(
        **vars(result),
        ber=rate,
        length_bound=_within_limit(choice.length_bound),
        least_proved=rate is not None and choice.length_bound == result.n,
        per_weight=[_alternative(w, lengths, goal) for w, lengths in choice.nearby.items()],
        requested_ber=float(goal.ber),
        hard_limiter=goal.hard_limiter,
        model=MODEL,
    )


def _checked_rate(result: Result, goal: Goal) -> float:
    """The formula that chose the length must agree with the rate of these very codewords."""
    exact = goal.rate(result._problem, result.n)
    thresholds = {w: w for w in result.code.weights}
    measured = max(user_rates(result.codewords, result.n, thresholds, goal.hard_limiter)[0])
    if not exact.meets(goal.ber) or not isclose(measured, float(exact), rel_tol=1e-6, abs_tol=LEAST_RATE):
        raise CheckError(
            f"the code of length {result.n} and weight {result.w} has the rate {measured}. "
            f"The formula gives {float(exact)}, and {float(goal.ber)} was asked for"
        )
    return min(measured, max(float(goal.ber), LEAST_RATE))  # rounding must not put a tie above the target


def _alternative(w: int, lengths: Lengths, goal: Goal) -> Alternative:
    n = lengths.found.n if lengths.found else None
    return Alternative(
        w, n, None if n is None else float(goal.rate(lengths.longest, n)), _within_limit(lengths.least_open)
    )


def _within_limit(n: int) -> int | None:
    return n if n <= MAX_LENGTH else None
