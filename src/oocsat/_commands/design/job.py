"""`design`: from a number of users and an error rate to a code."""

from collections.abc import Iterable
from dataclasses import asdict, replace
from decimal import Decimal
from fractions import Fraction
from math import isclose
from typing import Any, SupportsFloat

from oocsat._checks.claims import least_floor
from oocsat._checks.goal import LEAST_NOISY_TARGET, Goal
from oocsat._checks.keep import Keep, checked_problem, kept_at_any_length
from oocsat._checks.receiver import LEAST_RATE
from oocsat._commands.ber.link import point_for
from oocsat._commands.ber.report import model_with
from oocsat._commands.design.checkpoint import DesignCheckpoint
from oocsat._commands.design.choice import Choice
from oocsat._commands.design.groups import Groups
from oocsat._commands.design.report import Alternative, Design
from oocsat._commands.design.weights import lengths_by_weight, users_of
from oocsat._domain.arguments import DEFAULT_TIME_LIMIT, Seconds, Whole, probability, whole, wholes
from oocsat._domain.errors import CheckError, InputError, LimitError
from oocsat._domain.noise import keys_of, one_noise
from oocsat._domain.problem import MAX_LENGTH, MAX_WEIGHT, Problem
from oocsat._domain.result import CrossCheck, Result
from oocsat._formats.writing.files import PathLike
from oocsat._portfolio.lengths import Lengths
from oocsat._portfolio.run import Run
from oocsat._portfolio.settings import OnProgress, checked_settings

MAX_USERS = 10_000
_SMALLEST_DIFFERENCE = 1e-290  # that floats can tell between two rates
_SECONDS_FOR_A_FIRST_CODE = 3.0  # however short the time limit


def design(
    users: Whole,
    ber: float | Decimal | Fraction,
    *,
    hard_limiter: bool = False,
    snr: SupportsFloat | None = None,
    photons: SupportsFloat | None = None,
    background: SupportsFloat | None = None,
    wavelengths: Whole = 1,
    keep: Keep = None,
    min_gap: Whole = 1,
    max_span: Whole | None = None,
    forbid_differences: Iterable[Whole] = (),
    time_limit: Seconds = DEFAULT_TIME_LIMIT,
    workers: Whole | None = None,
    seed: Whole = 0,
    checkpoint: PathLike | None = None,
    progress: OnProgress = None,
) -> Design:
    """Find the shortest code with λ = 1, of any one weight, that gives so many users an error rate.

    Args:
        users: The number of users that send at once, including those of the kept codewords.
        ber: The highest bit-error rate that any user may have. A float stands for the decimal that it prints as, and a
            length that has exactly that rate meets it.
        hard_limiter: Whether the receiver caps each chip at one pulse before it adds them up.
        snr: Add Gaussian noise with σ = w / 10^(snr/20). Each receiver then has its best threshold.
        photons: Count photons in place of that. A pulse brings so many on average.
        background: With `photons`, the mean number of other photons in each chip.
        wavelengths: The code may use so many. Its length is then seldom proved least. See docs/wavelengths.md.
        keep: Codewords that must be in the code: a `Code`, a result, lists of positions, or a file.
        min_gap: No two pulses of a codeword may be fewer chips apart than this, cyclically.
        max_span: Each codeword must fit between some chip and this many chips later.
        forbid_differences: No two pulses of a codeword may be any of these numbers of chips apart.
        time_limit: Seconds for the whole call. Compiling a kernel, which happens once, is not counted.
        workers: The number of threads. By default, one for each core.
        seed: Seeds the random choices. With one worker, a search that ends in time repeats exactly.
        checkpoint: A file in which the codes and the refuted lengths are saved. The same call resumes from it.
        progress: A function that is called often with a `Progress`, which has `length` and `length_bound`.

    Returns:
        A `Design`: the `Result` at the least length found, with its `ber`, a `length_bound`, and the nearby weights.
        It is "infeasible" if the noise alone gives a higher rate, its `floor`.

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
    count, noise = whole("the number of users", users, 1, MAX_USERS), one_noise(snr, photons, background)
    goal = Goal(probability("the error rate", ber), bool(hard_limiter), noise)
    kept = kept_at_any_length(keep, True, wavelengths)
    if kept.wavelengths > 1 and (keep is not None or checkpoint is not None):
        raise InputError("a design with wavelengths cannot take --keep or --checkpoint. Leave out one of them")
    if len(kept) > count:
        raise InputError(f"{count} users are fewer than the {len(kept)} kept codewords, which they include")
    forbidden = wholes("a forbidden difference", forbid_differences, 1, MAX_LENGTH - 1)
    rules: dict[str, Any] = {"min_gap": min_gap, "max_span": max_span, "forbid_differences": forbidden}
    longest = checked_problem(kept.n, 2, size=count, keep=kept, wavelengths=wavelengths, **rules)
    floor = None if noise is None else least_floor(noise, kept.weights, len(kept) < count)
    if floor and not goal.is_met_by(floor) and (floor > LEAST_NOISY_TARGET or not goal.ber):
        return _below_the_floor(longest, goal, floor, settings.seed)
    if noise and goal.ber < LEAST_NOISY_TARGET:
        raise LimitError(f"with noise, the error rate must be at least {LEAST_NOISY_TARGET:g}, got {ber}")
    run = Run(settings, progress)
    if kept.wavelengths > 1:
        return _on_wavelengths(Groups(run, goal, longest), floor)
    if not (by_weight := lengths_by_weight(run, goal, longest, forbidden)):
        raise _past_the_limit(goal, longest)
    choice = Choice(run, by_weight)
    asked = {**longest.as_stored(), "forbid_differences": sorted(forbidden), **asdict(goal), "ber": _digits(goal.ber)}
    run.checkpoint = None if checkpoint is None else DesignCheckpoint(checkpoint, choice, asked)
    run.describe = lambda now: replace(now, length=choice.length, length_bound=choice.length_bound)

    def search() -> Design:
        choice.find_any(_SECONDS_FOR_A_FIRST_CODE)
        choice.improve()
        return _outcome(choice, goal, floor)

    return run.finish(search, lambda: _outcome(choice, goal, floor))


def _digits(fraction: Fraction) -> list[str]:
    """In hexadecimal, since Python refuses to print the longest in decimal."""
    return [hex(fraction.numerator), hex(fraction.denominator)]


def _past_the_limit(goal: Goal, longest: Problem) -> LimitError:
    return LimitError(
        f"{longest.size_at(longest.target or 0):,} users at an error rate of {float(goal.ber):g} need a length past "
        f"the limit of {longest.n:,}. Ask for fewer users or a higher rate"
    )


def _on_wavelengths(groups: Groups, floor: float | None) -> Design:
    goal, bound = groups.goal, groups.length_bound

    def outcome() -> Design:
        result, rate, threshold = groups.result(), None, None
        if result.size:
            point = point_for(result.code, goal)
            rate, threshold = point.rates[point.worst], point.thresholds[point.worst]
            if not goal.is_met_by(rate):
                raise CheckError(
                    f"the {result._problem} code has the rate {rate}, but each of its groups met {float(goal.ber)}"
                )
            rate = min(rate, float(goal.ber))
        found = {"ber": rate, "threshold": threshold, "floor": floor, "per_weight": [], **_asked(goal)}
        return Design(**vars(result), length_bound=bound, least_proved=groups.length == bound, **found)

    def search() -> Design:
        groups.search(_SECONDS_FOR_A_FIRST_CODE)
        if not groups.choices and groups.run.left:
            raise _past_the_limit(goal, groups.longest)
        return outcome()

    groups.run.describe = lambda now: replace(now, length=groups.length, length_bound=bound)
    return groups.run.finish(search, outcome)


def _asked(goal: Goal) -> dict[str, Any]:
    receiver = {"hard_limiter": goal.hard_limiter, "model": model_with(goal.noise), **keys_of(goal.noise)}
    return {"requested_ber": float(goal.ber), **receiver}


def _below_the_floor(longest: Problem, goal: Goal, floor: float, seed: int) -> Design:
    weights = "every weight" if goal.noise and goal.noise.snr_db is not None else f"every weight up to {MAX_WEIGHT}"
    rate = f"of at least {floor:.5e}" if floor > LEAST_NOISY_TARGET else "above 0"
    reason = f"the noise alone gives a rate {rate}, at {weights}"
    kept, check = longest.code(longest.keep), CrossCheck(True, 0, False)
    result = Result(longest, "infeasible", kept, len(kept), reason, None, "auto", None, check, seed, 0.0)
    return Design(
        **vars(result), ber=None, length_bound=None, least_proved=False, per_weight=[], floor=floor, **_asked(goal)
    )


def _outcome(choice: Choice, goal: Goal, floor: float | None) -> Design:
    result = choice.best.result()
    rate, threshold = _checked_rate(result, goal) if choice.best.found else (None, None)
    return Design(
        **vars(result),
        ber=rate,
        length_bound=_within_limit(choice.length_bound),
        least_proved=rate is not None and choice.length_bound == result.n,
        per_weight=[_alternative(w, lengths, goal) for w, lengths in choice.nearby.items()],
        threshold=threshold,
        floor=floor,
        **_asked(goal),
    )


def _checked_rate(result: Result, goal: Goal) -> tuple[float, float]:
    """The worst rate and its threshold. The formula that chose the length must agree with these very codewords."""
    users, point = users_of(goal, result._problem), point_for(result.code, goal)
    measured, expected = point.rates[point.worst], users.rate(result.n)
    if not users.meets(result.n) or not isclose(measured, expected, rel_tol=1e-6, abs_tol=_SMALLEST_DIFFERENCE):
        raise CheckError(
            f"the code of length {result.n} and weight {result.w} has the rate {measured}. "
            f"The formula gives {expected}, and {float(goal.ber)} was asked for"
        )
    rate = min(measured, max(float(goal.ber), LEAST_RATE))  # rounding must not put a tie above the target
    return rate, point.thresholds[point.worst]


def _alternative(w: int, lengths: Lengths, goal: Goal) -> Alternative:
    n = lengths.found.n if lengths.found else None
    return Alternative(w, n, n and users_of(goal, lengths.longest).rate(n), _within_limit(lengths.least_open))


def _within_limit(n: int) -> int | None:
    return n if n <= MAX_LENGTH else None
