"""`shortest`: the least length that holds a given number of codewords."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from oocsat._domain.arguments import DEFAULT_TIME_LIMIT, CaseChoice, Method, Seconds, Whole, in_order_of, wholes
from oocsat._domain.errors import LimitError
from oocsat._domain.problem import MAX_LENGTH, PerWeight
from oocsat._domain.public import public
from oocsat._domain.result import Result
from oocsat._portfolio.lengths import Lengths
from oocsat._portfolio.prime_lengths import PrimeLengths
from oocsat._portfolio.run import Run
from oocsat._portfolio.settings import OnProgress, checked_settings
from oocsat._sources.keep import Keep, checked_problem, with_what_is_kept

_FIRST_SECONDS = 0.5
_FIRST_SHARE = 1 / 30
_LENGTHS_PER_ROUND = 12


@public
@dataclass(frozen=True, repr=False)
class Shortest(Result):
    """The result at the least length found. `open_lengths` are the shorter ones that were not refuted.

    `moved_from` is the length that the kept codewords had, if it has changed.
    """

    least_proved: bool
    open_lengths: list[int]
    moved_from: int | None = field(default=None, kw_only=True)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {name: getattr(self, name) for name in Shortest.__annotations__}


def shortest(
    w: PerWeight,
    size: PerWeight,
    lambda_a: PerWeight | None = None,
    lambda_c: Whole | None = None,
    *,
    ratio: Iterable[Whole] | None = None,
    keep: Keep = None,
    case: CaseChoice | None = None,
    encoding: str | None = None,
    skip_unread: bool = False,
    inherit: bool = True,
    min_gap: Whole | None = None,
    forbid_differences: Iterable[Whole] | None = None,
    max_span: Whole | None = None,
    wavelengths: Whole | None = None,
    one_per_chip: bool | None = None,
    method: Method = "auto",
    time_limit: Seconds = DEFAULT_TIME_LIMIT,
    workers: Whole | None = None,
    seed: Whole = 0,
    progress: OnProgress = None,
) -> Shortest:
    """Find the least length that holds `size` codewords.

    A longer length need not hold what a shorter one does, so each shorter length has to be refuted by itself.

    Args:
        w: The weight: the number of pulses in a codeword. Several weights give a code with all of them.
        size: The number of codewords, including the kept ones. With several weights, a list or a mapping of counts.
        lambda_a: The limit on autocorrelation. With several weights, a list or a mapping gives one for each.
        lambda_c: The limit on cross-correlation. Both limits are 1 unless they are given, or come with `keep`.
        ratio: With several weights, the shares of their codewords. They are equal by default.
        keep: Codewords that must be in the code. They keep their positions at every length.
        case: The case to keep, if `keep` is the file of a batch's results: text such as "n=61,w=4", or a mapping.
        encoding: The encoding of that file, if it cannot be told from its bytes.
        skip_unread: Go on, though something in that file is unread.
        inherit: Whether the limits and constraints that the source of `keep` states hold, where no argument is given.
        min_gap: No two pulses of a codeword may be fewer chips apart than this, cyclically.
        forbid_differences: No two pulses of a codeword may be any of these numbers of chips apart.
        max_span: Each codeword must fit between some chip and this many chips later.
        wavelengths: With more than one, each pulse is a pair (wavelength, chip), and a codeword is shifted in time
            only. λa may then be 0, which allows one pulse on each wavelength. See docs/wavelengths.md.
        one_per_chip: With wavelengths, no codeword may have two pulses in one chip.
        method: The search to run. "auto" combines the others; docs/methods.md describes each.
        time_limit: Seconds for the whole call. Compiling a kernel, which happens once, is not counted.
        workers: The number of threads. By default, one for each core.
        seed: Seeds the random choices. With one worker, a search that ends in time repeats exactly.
        progress: A function that is called often with a `Progress`.

    Returns:
        `Shortest`: the `Result` at the least length found, with `least_proved` and the `open_lengths` below it. Its
        `status` is "unknown" if no code was found in time, and "infeasible" if no length can hold one.

    Raises:
        InputError: An argument makes no sense, or is past a limit of size (`LimitError`).
        Interrupted: Ctrl-C was pressed. Its `result` is the best so far.
        CheckError: The program's own checks disagree, which is a fault in oocsat.

    Example:
        >>> found = shortest(4, 2)
        >>> found.n, found.least_proved
        (26, True)
    """
    run = Run(checked_settings(method, time_limit, workers, seed), progress)
    wholes("size", in_order_of(w := wholes("the weight w", w), "size", size), 1)
    given = {"lambda_a": lambda_a, "lambda_c": lambda_c, "size": size, "ratio": ratio, "keep": keep, "case": case}
    given |= {"encoding": encoding, "skip_unread": skip_unread}
    given |= {"inherit": inherit, "min_gap": min_gap, "forbid_differences": forbid_differences, "max_span": max_span}
    settings = with_what_is_kept(None, w, given | {"wavelengths": wavelengths, "one_per_chip": one_per_chip})
    kept, forbidden = settings["keep"], settings["forbid_differences"]
    code, forbidden = kept.at_any_length(), wholes("a forbidden difference", forbidden, 1, MAX_LENGTH - 1)
    settings |= {"keep": replace(kept, codewords=code), "forbid_differences": forbidden}
    longest = checked_problem(code.n, w, **settings)
    lengths = Lengths(run, longest, forbidden)
    run.describe = lambda now: replace(now, length=getattr(lengths.found, "n", None), length_bound=lengths.least_open)

    def search() -> Shortest:
        _search(lengths)
        return _result(lengths, kept.length)

    return run.finish(search, lambda: _result(lengths, kept.length))


def _search(lengths: Lengths) -> None:
    """Build the planner's code. Go up to that or an earlier one, and come back with ever more time for each length."""
    run = lengths.run
    seconds = min(_FIRST_SECONDS, _FIRST_SHARE * run.left)
    lengths.attempt_planned(2 * seconds)
    primes = PrimeLengths([lengths])
    primes.search(seconds)
    lengths.after_a_search.append(primes.catch_up)
    lengths.attempt_last(run.left)
    if lengths.last < lengths.longest.n and lengths.found is None and run.settings.method != "construct":
        return
    _go_up(lengths, seconds)
    while run.left and run.settings.method != "construct" and (still_open := _open(lengths)):
        step = 1 + len(still_open) // _LENGTHS_PER_ROUND
        before = lengths.found
        for n in reversed(still_open[::step]) if step > 1 else still_open:
            if run.left and (lengths.found is None or n < lengths.found.n):
                lengths.attempt(n, seconds)
        if lengths.found is before:
            seconds *= 2


def _go_up(lengths: Lengths, seconds: float) -> None:
    """In growing strides past hard lengths."""
    n, stride = lengths.first, 0
    while lengths.found is None or n < lengths.found.n:
        if lengths.impossible or (not lengths.run.left and (lengths.found or lengths.undecided)):
            return
        if n > lengths.last:
            if lengths.undecided is None:
                raise LimitError(f"no length up to the limit of {lengths.last:,} holds such a code. Ask for less")
            return
        lengths.attempt(n, seconds)
        if n in lengths.refuted:
            n += 1
        else:
            stride += 1 + stride // 2
            n += stride


def _open(lengths: Lengths) -> list[int]:
    """Those below the code. Without one: up to the longest that was tried, above which all are open."""
    end = lengths.first
    if lengths.found:
        end = lengths.found.n
    elif not lengths.impossible:
        end = 1 + max(min(lengths.least_open, lengths.longest.n), lengths.undecided.n if lengths.undecided else 0)
    return [n for n in range(lengths.first, end) if n not in lengths.refuted]


def _result(lengths: Lengths, kept_length: int | None) -> Shortest:
    final, still_open, is_found = lengths.result(), _open(lengths), lengths.found is not None
    moved_from = kept_length if is_found and kept_length != final.n else None
    return Shortest(
        **vars(final), least_proved=is_found and not still_open, open_lengths=still_open, moved_from=moved_from
    )
