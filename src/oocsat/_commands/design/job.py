"""`design`: from a number of users and an error rate to a code."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, SupportsFloat

from oocsat._checks.claims import least_floor
from oocsat._checks.goal import LEAST_NOISY_TARGET, Goal
from oocsat._commands.design.candidates import candidates_for
from oocsat._commands.design.checkpoint import DesignCheckpoint
from oocsat._commands.design.choice import choice_among
from oocsat._commands.design.groups import Groups
from oocsat._commands.design.outcome import Outcomes
from oocsat._commands.design.report import Design
from oocsat._commands.design.wishes import SECONDS_FOR_A_FIRST_CODE, Judge, Wishes
from oocsat._domain.arguments import DEFAULT_TIME_LIMIT, Seconds, Whole, checked_activity, probability, whole, wholes
from oocsat._domain.code import Code
from oocsat._domain.errors import InputError, LimitError
from oocsat._domain.frame import MAX_WAVELENGTHS
from oocsat._domain.noise import one_noise
from oocsat._domain.problem import MAX_LENGTH, MAX_WEIGHT
from oocsat._formats.writing.files import PathLike
from oocsat._portfolio.run import Run
from oocsat._portfolio.settings import OnProgress, checked_settings
from oocsat._sources.keep import Keep, checked_problem, kept_at_any_length, read_keep

MAX_USERS = 10_000
MAX_CROSS_CORRELATION = 2


def design(
    users: Whole,
    ber: float | Decimal | Fraction | None = None,
    *,
    n: Whole | None = None,
    weight: Whole | None = None,
    lambda_a: Whole = 1,
    lambda_c: Whole = 1,
    activity: float | Decimal | Fraction = 1,
    hard_limiter: bool = False,
    snr: SupportsFloat | None = None,
    photons: SupportsFloat | None = None,
    background: SupportsFloat | None = None,
    wavelengths: Whole = 1,
    one_per_chip: bool = False,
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
    """Find the shortest code, of any one weight, that gives so many users an error rate.

    Args:
        users: The number of users who may send at once, including those of the kept codewords.
        ber: The highest bit-error rate that any user may have. A float stands for the decimal that it prints as, and a
            length that has exactly that rate meets it. With `n` it may be left out.
        n: Keep this length, and find the weight and the code with the lowest rate.
        weight: Keep this weight.
        lambda_a: The limit on autocorrelation. With wavelengths, 0 allows one pulse on each.
        lambda_c: The limit on cross-correlation, 1 or 2. With 2, each code is judged by its own exact rate.
        activity: The chance that each of the other users is sending.
        hard_limiter: Whether the receiver caps each chip at one pulse before it adds them up.
        snr: Add Gaussian noise with σ = w / 10^(snr/20). Each receiver then has its best threshold.
        photons: Count photons in place of that. A pulse brings so many on average.
        background: With `photons`, the mean number of other photons in each chip.
        wavelengths: The code may use so many. Its length is then seldom proved least. See docs/wavelengths.md.
        one_per_chip: With wavelengths, no codeword may have two pulses in one chip.
        keep: Codewords that must be in the code: a `Code`, a result, lists of positions, or a file. They keep their
            positions, but only `n` keeps their length.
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
        It is "infeasible" if the noise alone gives a higher rate, its `floor`, or if no code of the length `n` can do.

    Raises:
        InputError: An argument makes no sense, or is past a limit of size (`LimitError`).
        Interrupted: Ctrl-C was pressed. Its `result` is the best so far.
        CheckError: The program's own checks disagree, which is a fault in oocsat.

    Example:
        >>> found = design(4, 0.003)
        >>> found.n, found.w, found.least_proved
        (25, 3, True)
    """
    run = Run(checked_settings("auto", time_limit, workers, seed), progress)
    if ber is None and n is None:
        raise InputError("a design needs the error rate to meet, or a length to keep. Give --ber, or -n")
    noise, target = one_noise(snr, photons, background), probability("the error rate", 1 if ber is None else ber)
    wishes = _wishes(
        Goal(target, bool(hard_limiter), noise, checked_activity(activity)),
        whole("the number of users", users, 1, MAX_USERS),
        None if n is None else whole("the length n", n, 1, MAX_LENGTH),
        None if weight is None else whole("the weight", weight, 1, MAX_WEIGHT),
        (whole("lambda_a", lambda_a), whole("lambda_c", lambda_c, 1, MAX_CROSS_CORRELATION)),
        keep,
        wholes("a forbidden difference", forbid_differences, 1, MAX_LENGTH - 1),
        wavelengths=whole("wavelengths", wavelengths, 1, MAX_WAVELENGTHS),
        one_per_chip=one_per_chip,
        min_gap=min_gap,
        max_span=max_span,
    )
    longest, judge = wishes.longest, Judge(run, wishes.goal)
    if longest.wavelengths > 1 and checkpoint is not None:
        raise InputError("a design with wavelengths cannot take --checkpoint. Leave out one of them")
    added_weight = (wishes.weight or MAX_WEIGHT) if longest.target else None
    floor = None if noise is None else least_floor(noise, map(len, longest.keep), added_weight)
    outcomes = Outcomes(run, wishes, judge, floor)
    if floor and not wishes.goal.is_met_by(floor) and (floor > LEAST_NOISY_TARGET or not target):
        return outcomes.below_the_floor()
    if noise and target < LEAST_NOISY_TARGET:
        raise LimitError(f"with noise, the error rate must be at least {LEAST_NOISY_TARGET:g}, got {ber}")
    if wishes.n and wishes.least_with_room(run) > wishes.n:
        return outcomes.without_room()
    if longest.wavelengths > 1:
        return _on_wavelengths(Groups(run, wishes, judge), outcomes)
    return _on_one_wavelength(run, wishes, judge, outcomes, checkpoint)


def _wishes(
    goal: Goal,
    users: int,
    n: int | None,
    weight: int | None,
    limits: tuple[int, int],
    keep: Keep,
    forbidden: tuple[int, ...],
    **rules: Any,
) -> Wishes:
    m = rules["wavelengths"]
    as_given = read_keep(keep, None, True, m)
    kept = kept_at_any_length(as_given, m)
    if len(kept) > users:
        raise InputError(f"{users} users are fewer than the {len(kept)} kept codewords, which they include")
    length = n or kept.n
    kept_length = as_given.n if isinstance(as_given, Code) and len(kept) and as_given.n != kept.n else None
    if m > 1 and len(kept):  # a search with wavelengths takes one weight
        weight = weight or kept.weights[0]
    if m > 1 and limits[0] == 0 and (weight or 0) > m:
        raise InputError(f"λa = 0 allows one pulse on each of the {m} wavelengths, so the weight cannot be {weight}")
    if weight == 1 and users - len(kept) > m:
        raise InputError("two codewords of weight 1 on one wavelength are the same. Give a weight of 2 or more")
    if any(word[-1] >= length * m for word in kept._words):
        raise InputError(f"a kept codeword has a pulse past the length {length}. Give a greater -n, or remove it")
    longest = checked_problem(
        length,
        weight or min(2, length * m),
        *limits,
        size=users,
        keep=Code(length, kept.codewords, m),
        forbid_differences=[d for d in forbidden if d < length],
        **rules,
    )
    return Wishes(goal, longest, forbidden, n, weight, kept_length)


def _on_one_wavelength(
    run: Run, wishes: Wishes, judge: Judge, outcomes: Outcomes, checkpoint: PathLike | None
) -> Design:
    if not (candidates := candidates_for(run, wishes, judge)):
        if wishes.n:
            return outcomes.without_a_weight([])
        raise _past_the_limit(wishes)
    choice = choice_among(run, candidates, bool(wishes.n))
    run.checkpoint = None if checkpoint is None else DesignCheckpoint(checkpoint, choice, wishes)
    weak_bound = wishes.n or (None if wishes.has_formula else wishes.least_with_room(run))
    run.describe = lambda now: replace(now, length=choice.length, length_bound=weak_bound or choice.least_open)

    def search() -> Design:
        choice.find_any(SECONDS_FOR_A_FIRST_CODE)
        choice.improve()
        return outcomes.of_choice(choice)

    return run.finish(search, lambda: outcomes.of_choice(choice))


def _on_wavelengths(groups: Groups, outcomes: Outcomes) -> Design:
    def search() -> Design:
        groups.search()
        if not (groups.choices or groups.wishes.n):
            raise _past_the_limit(groups.wishes)
        return outcomes.of_groups(groups)

    groups.run.describe = lambda now: replace(now, length=groups.length, length_bound=groups.length_bound)
    return groups.run.finish(search, lambda: outcomes.of_groups(groups))


def _past_the_limit(wishes: Wishes) -> LimitError:
    longest, weight = wishes.longest, f" of weight {wishes.weight}" * bool(wishes.weight)
    return LimitError(
        f"{longest.size_at(longest.target or 0):,} users{weight} at an error rate of {float(wishes.goal.ber):g} need a "
        f"length past the limit of {longest.n:,}. Ask for fewer users or a higher rate"
    )
