"""`bound`: the upper bounds that need no search."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from oocsat._bounds.bound import Bound
from oocsat._bounds.formulas import formula_bounds
from oocsat._domain.arguments import DEFAULT_TIME_LIMIT, CaseChoice, Seconds, Whole, seconds
from oocsat._domain.errors import Interrupted
from oocsat._domain.problem import PerWeight, Problem
from oocsat._domain.public import public
from oocsat._engines.board import Board
from oocsat._engines.bounding import solver_bounds
from oocsat._portfolio import turns
from oocsat._sources.keep import Keep, checked_problem


@public
@dataclass(frozen=True)
class Bounds:
    """`bounds` maps the name of each bound to its value, and `reasons` to why it holds."""

    upper_bound: int
    bounds: dict[str, int]
    reasons: dict[str, str]

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {"upper_bound": self.upper_bound, "bounds": self.bounds, "reasons": self.reasons}


class _Collector(Board):
    """A board that also keeps the best bound of each name, and does not stop at a bound of zero."""

    def __init__(self, problem: Problem, time_limit: float) -> None:
        super().__init__(problem, time_limit)
        self.by_name = {found.name: found for found in formula_bounds(problem)}

    def prove(self, bound: Bound) -> None:
        if bound.name not in self.by_name or bound.level < self.by_name[bound.name].level:
            self.by_name[bound.name] = bound
        self.bound = min(self.bound, bound, key=lambda known: known.level)

    def collected(self) -> Bounds:
        return Bounds(
            self.problem.size_at(self.bound.level),
            {name: self.problem.size_at(found.level) for name, found in self.by_name.items()},
            {name: found.reason for name, found in self.by_name.items()},
        )


def bound(
    n: Whole,
    w: PerWeight,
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
    time_limit: Seconds = DEFAULT_TIME_LIMIT,
) -> Bounds:
    """Compute the upper bounds on the size of an (n, w, λa, λc) code that need no search.

    Args:
        n: The length, in chips.
        w: The weight: the number of pulses in a codeword. Several weights give a code with all of them.
        lambda_a: The limit on autocorrelation. With several weights, a list or a mapping gives one for each.
        lambda_c: The limit on cross-correlation. Both limits are 1 unless they are given, or come with `keep`.
        ratio: With several weights, the shares of their codewords. They are equal by default.
        keep: Codewords that must be in the code: a `Code`, a result, lists of positions, or a file.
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
        time_limit: Seconds for the whole call. Compiling a kernel, which happens once, is not counted.

    Returns:
        `Bounds`, with each bound by name, the reason for it, and the least as `upper_bound`.

    Raises:
        InputError: An argument makes no sense, or is past a limit of size (`LimitError`).
        Interrupted: Ctrl-C was pressed. Its `result` is the best so far.

    Example:
        >>> bound(14, 3).bounds
        {'johnson': 2, 'counting': 2, 'quotient': 1}
    """
    problem = checked_problem(
        n,
        w,
        lambda_a,
        lambda_c,
        ratio=ratio,
        keep=keep,
        case=case,
        encoding=encoding,
        skip_unread=skip_unread,
        inherit=inherit,
        min_gap=min_gap,
        forbid_differences=forbid_differences,
        max_span=max_span,
        wavelengths=wavelengths,
        one_per_chip=one_per_chip,
    )
    board = _Collector(problem, seconds("the time limit", time_limit))
    try:
        turns.run(board, [solver_bounds], 1, 0, board.clock.limit)
    except KeyboardInterrupt:
        raise Interrupted(board.collected()) from None
    return board.collected()
