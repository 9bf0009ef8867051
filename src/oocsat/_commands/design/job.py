"""`design`: from a number of users and an error rate to a code."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, SupportsFloat

from oocsat._checks.claims import least_floor
from oocsat._checks.goal import LEAST_NOISY_TARGET, Goal, is_the_floor_of_a_limit, lightest_weight
from oocsat._commands.design.candidates import candidates_for
from oocsat._commands.design.checkpoint import DesignCheckpoint
from oocsat._commands.design.choice import Choice, choice_among
from oocsat._commands.design.groups import Groups
from oocsat._commands.design.installed import with_what_is_installed
from oocsat._commands.design.outcome import Outcomes
from oocsat._commands.design.report import Design
from oocsat._commands.design.wishes import SECONDS_FOR_A_FIRST_CODE, Judge, Wishes
from oocsat._domain.arguments import (
    DEFAULT_TIME_LIMIT,
    CaseChoice,
    Seconds,
    Whole,
    checked_activity,
    probability,
    whole,
    wholes,
)
from oocsat._domain.code import Code
from oocsat._domain.errors import InputError, LimitError
from oocsat._domain.noise import one_noise
from oocsat._domain.problem import MAX_LENGTH, MAX_WEIGHT
from oocsat._formats.writing.files import PathLike
from oocsat._portfolio.lengths import Lengths
from oocsat._portfolio.run import Run
from oocsat._portfolio.settings import OnProgress, checked_settings
from oocsat._sources.keep import Keep, checked_problem

MAX_USERS = 10_000
MAX_CROSS_CORRELATION = 2


def design(
    users: Whole,
    ber: float | Decimal | Fraction | None = None,
    *,
    n: Whole | None = None,
    weight: Whole | None = None,
    lambda_a: Whole | None = None,
    lambda_c: Whole | None = None,
    activity: float | Decimal | Fraction | None = None,
    hard_limiter: bool | None = None,
    snr: SupportsFloat | None = None,
    photons: SupportsFloat | None = None,
    background: SupportsFloat | None = None,
    wavelengths: Whole | None = None,
    one_per_chip: bool | None = None,
    keep: Keep = None,
    case: CaseChoice | None = None,
    encoding: str | None = None,
    skip_unread: bool = False,
    inherit: bool = True,
    min_gap: Whole | None = None,
    max_span: Whole | None = None,
    forbid_differences: Iterable[Whole] | None = None,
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
            positions, and their length too unless `n` gives another.
        case: The case to keep, if `keep` is the file of a batch's results: text such as "n=61,w=4", or a mapping.
        encoding: The encoding of that file, if it cannot be told from its bytes.
        skip_unread: Go on, though something in that file is unread.
        inherit: Whether the length, limits, constraints and link that the source of `keep` states hold, where no
            argument is given. Without that, the kept codewords may move to another length.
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
    given: dict[str, Any] = {"n": n, "weight": weight, "lambda_a": lambda_a, "lambda_c": lambda_c, "activity": activity}
    given |= {"hard_limiter": hard_limiter, "snr": snr, "photons": photons, "background": background}
    given |= {"wavelengths": wavelengths, "one_per_chip": one_per_chip, "keep": keep, "case": case, "inherit": inherit}
    given |= {"encoding": encoding, "skip_unread": skip_unread}
    given |= {"min_gap": min_gap, "max_span": max_span, "forbid_differences": forbid_differences}
    settings = with_what_is_installed(given)
    if ber is None and settings["n"] is None:
        raise InputError("a design needs the error rate to meet, or a length to keep. Give --ber, or -n")
    noise = one_noise(settings["snr"], settings["photons"], settings["background"])
    target = probability("the error rate", 1 if ber is None else ber)
    goal = Goal(target, bool(settings["hard_limiter"]), noise, checked_activity(settings["activity"]))
    wishes = _wishes(goal, whole("the number of users", users, 1, MAX_USERS), settings)
    longest, judge = wishes.longest, Judge(run, wishes.goal)
    if longest.wavelengths > 1 and checkpoint is not None:
        raise InputError("a design with wavelengths cannot take --checkpoint. Leave out one of them")
    added_weight = (wishes.weight or MAX_WEIGHT) if longest.target else None
    floor = None if noise is None else least_floor(noise, map(len, longest.keep), added_weight)
    outcomes = Outcomes(run, wishes, judge, floor)
    if floor and not wishes.goal.is_met_by(floor) and (floor > LEAST_NOISY_TARGET or not target):
        if is_the_floor_of_a_limit(goal, map(len, longest.keep), wishes.heaviest_that_may_fit):
            raise LimitError(
                f"with so few photons, an error rate of {ber} needs a weight past the limit of {MAX_WEIGHT}. "
                "Ask for a higher rate"
            )
        return outcomes.below_the_floor()
    if noise and target < LEAST_NOISY_TARGET:
        raise LimitError(f"with noise, the error rate must be at least {LEAST_NOISY_TARGET:g}, got {ber}")
    if wishes.n and wishes.least_with_room(run) > wishes.n:
        return outcomes.without_room()
    if longest.wavelengths > 1:
        return _on_wavelengths(Groups(run, wishes, judge), outcomes)
    return _on_one_wavelength(run, wishes, judge, outcomes, checkpoint)


def _wishes(goal: Goal, users: int, settings: dict[str, Any]) -> Wishes:
    n = None if settings["n"] is None else whole("the length n", settings["n"], 1, MAX_LENGTH)
    weight = None if settings["weight"] is None else whole("the weight", settings["weight"], 1, MAX_WEIGHT)
    limits = whole("lambda_a", settings["lambda_a"]), whole("lambda_c", settings["lambda_c"], 1, MAX_CROSS_CORRELATION)
    forbidden = wholes("a forbidden difference", settings["forbid_differences"], 1, MAX_LENGTH - 1)
    installed, m = settings["keep"], settings["wavelengths"]
    kept = installed.at_any_length()
    if len(kept) > users:
        raise InputError(f"{users} users are fewer than the {len(kept)} kept codewords, which they include")
    length = n or kept.n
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
        keep=replace(installed, codewords=Code(length, kept.codewords, m)),
        forbid_differences=[d for d in forbidden if d < length],
        **{name: settings[name] for name in ("wavelengths", "one_per_chip", "min_gap", "max_span")},
    )
    return Wishes(goal, longest, forbidden, n, weight, installed.length)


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
        if wishes.has_formula and not wishes.n and choice.least_open > MAX_LENGTH and not choice.best.found:
            return outcomes.of_choice(choice, _refuted_at_every_length(run, wishes, choice))
        return outcomes.of_choice(choice)

    return run.finish(search, lambda: outcomes.of_choice(choice))


def _refuted_at_every_length(run: Run, wishes: Wishes, choice: Choice) -> Lengths | None:
    """Where no length within the limit will do, test whether a longer one would. Return None if that stays open.

    A code of any weight can be cut down to the lightest one that meets the rate at some length. So that one decides.
    """
    longest = wishes.longest
    w = wishes.weight or lightest_weight(wishes.goal, [*map(len, longest.keep)], longest.target or 0)
    tried = (each for each in choice.candidates if each.kind == (longest.lambda_c, *longest.lambda_a, w))
    lightest = next(tried, None) or Lengths(run, replace(longest, weights=(w,)), wishes.forbidden)
    lightest.attempt_last(run.left)
    if lightest.found or lightest.last == longest.n:
        raise _past_the_limit(wishes)
    return lightest if lightest.impossible else None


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
