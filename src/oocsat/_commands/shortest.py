"""`shortest`: the least length that holds a given number of codewords."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from oocsat._checks.keep import Keep, checked_problem, read_keep
from oocsat._domain.arguments import DEFAULT_TIME_LIMIT, wholes
from oocsat._domain.errors import Interrupted, LimitError
from oocsat._domain.problem import MAX_LENGTH, PerWeight, as_code
from oocsat._domain.public import public
from oocsat._domain.result import Result
from oocsat._portfolio.lengths import Lengths
from oocsat._portfolio.prime_lengths import PrimeLengths
from oocsat._portfolio.series import Series
from oocsat._portfolio.settings import OnProgress, Settings

_FIRST_SECONDS = 0.5
_FIRST_SHARE = 1 / 30
_LENGTHS_PER_ROUND = 12


@public
@dataclass(frozen=True, repr=False)
class Shortest(Result):
    """The result at the least length found. `open_lengths` are the shorter ones that were not refuted."""

    least_proved: bool
    open_lengths: list[int]

    def to_dict(self) -> dict[str, Any]:
        return {**super().to_dict(), "least_proved": self.least_proved, "open_lengths": self.open_lengths}


def shortest(
    w: PerWeight,
    size: PerWeight,
    lambda_a: PerWeight = 1,
    lambda_c: int = 1,
    *,
    ratio: Sequence[int] | None = None,
    keep: Keep = None,
    min_gap: int = 1,
    forbid_differences: Iterable[int] = (),
    max_span: int | None = None,
    method: str = "auto",
    time_limit: float = DEFAULT_TIME_LIMIT,
    workers: int | None = None,
    seed: int = 0,
    progress: OnProgress = None,
) -> Shortest:
    """The least n with `size` codewords. A longer length need not hold what a shorter does, so each is tried.

    Kept codewords keep their positions, at every length where those are a valid code.

    >>> found = shortest(4, 2)
    >>> found.n, found.least_proved
    (26, True)
    """
    series = Series(Settings(method, time_limit, workers, seed), progress)
    wholes("size", size, 1)
    words = as_code(read_keep(keep, None, len(wholes("the weight w", w)) > 1), MAX_LENGTH).codewords
    forbidden = wholes("a forbidden difference", forbid_differences, 1, MAX_LENGTH - 1)
    longest = checked_problem(
        MAX_LENGTH,
        w,
        lambda_a,
        lambda_c,
        size=size,
        ratio=ratio,
        keep=words,
        min_gap=min_gap,
        forbid_differences=forbidden,
        max_span=max_span,
    )
    lengths = Lengths(series, longest, forbidden)
    try:
        _search(lengths)
        return _result(lengths)
    except KeyboardInterrupt:
        raise Interrupted(_result(lengths)) from None


def _search(lengths: Lengths) -> None:
    """Build the planner's code. Go up to that or an earlier one, and come back with ever more time for each length."""
    series = lengths.series
    seconds = min(_FIRST_SECONDS, _FIRST_SHARE * series.left)
    lengths.attempt_planned(2 * seconds)
    primes = PrimeLengths([lengths])
    primes.search(seconds)
    lengths.after_a_search.append(primes.catch_up)
    lengths.attempt_last(series.left)
    if lengths.last < MAX_LENGTH and lengths.found is None and series.settings.method != "construct":
        return
    _go_up(lengths, seconds)
    while series.left and series.settings.method != "construct" and (still_open := _open(lengths)):
        step = 1 + len(still_open) // _LENGTHS_PER_ROUND
        before = lengths.found
        for n in reversed(still_open[::step]) if step > 1 else still_open:
            if series.left and (lengths.found is None or n < lengths.found.n):
                lengths.attempt(n, seconds)
        if lengths.found is before:
            seconds *= 2


def _go_up(lengths: Lengths, seconds: float) -> None:
    """In growing strides past hard lengths."""
    n, stride = lengths.first, 0
    while lengths.found is None or n < lengths.found.n:
        if lengths.impossible or (not lengths.series.left and (lengths.found or lengths.undecided)):
            return
        if n > lengths.last:
            if lengths.undecided is None:
                raise LimitError(f"no length up to the limit of {MAX_LENGTH:,} holds such a code. Ask for less")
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
        end = 1 + max(min(lengths.least_open, MAX_LENGTH), lengths.undecided.n if lengths.undecided else 0)
    return [n for n in range(lengths.first, end) if n not in lengths.refuted]


def _result(lengths: Lengths) -> Shortest:
    final, still_open = lengths.result(), _open(lengths)
    return Shortest(**vars(final), least_proved=lengths.found is not None and not still_open, open_lengths=still_open)
