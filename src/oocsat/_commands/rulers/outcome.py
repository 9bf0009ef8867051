"""The answer of `rulers`, checked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from math import comb
from typing import Any

from oocsat._checks.rulers import find_repeats, scope_of
from oocsat._checks.witnesses import Witnesses
from oocsat._commands.rulers.standing import Standing
from oocsat._domain.code import Code
from oocsat._domain.errors import CheckError
from oocsat._domain.forms import Word, standard_word
from oocsat._domain.frame import Frame
from oocsat._domain.notebook import code_table
from oocsat._domain.public import public
from oocsat._domain.result import SCHEMA, Status
from oocsat._domain.version import __version__
from oocsat._engines.board import Board
from oocsat._portfolio.refereeing import TRY_LONGER, referee_bound

_REASONS = {
    "quotient": "parity: a shorter scope has too few odd differences, or too few even ones",
    "short_differences": "the linear bound: the short differences are all distinct, and their sums make up the lengths",
    "search": "an exhaustive search of the scope below",
}


@public
@dataclass(frozen=True, repr=False)
class Rulers:
    """Rulers that start at 0, shortest first. As a `code` they have the length `n` = 2·scope + 1.

    If a `requested_scope` was not met, `scope` is None, and the code holds only the rulers that fit within it.
    """

    status: Status
    w: int
    code: Code
    scope: int | None
    lower_bound: int
    bound_reason: str
    bound_hints: dict[str, Any] | None = field(compare=False)
    proof: dict[str, Any] | None = field(default=None, kw_only=True, compare=False)
    bound_confirmed: bool | None
    bound_check: str
    requested_size: int
    requested_scope: int | None
    method: str
    method_detail: str | None
    seed: int
    seconds: float

    @property
    def n(self) -> int:
        return self.code.n

    @property
    def size(self) -> int:
        return len(self.code)

    @property
    def codewords(self) -> tuple[Word, ...]:
        return self.code.codewords

    def __repr__(self) -> str:
        return f"<Rulers: {self._summary()}>"

    def _repr_html_(self) -> str:
        return code_table(self._summary(), self.codewords, Frame(self.n))

    def _summary(self) -> str:
        return f"{self.size} of {self.w} marks, {self.status}, scope {self.scope}, bound {self.lower_bound}"

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints. It is also a code."""
        shape = {"schema": SCHEMA, "n": self.n, "w": self.w, "lambda_a": 1, "lambda_c": 1, "size": self.size}
        facts = {name: value for name, value in vars(self).items() if name != "code"}
        words = {"codewords": [list(word) for word in self.codewords], "dopr": [list(gaps) for gaps in self.code.dopr]}
        return {**shape, **facts, **words, "seconds": round(self.seconds, 3), "version": __version__}


def outcome_of(standing: Standing, asked: int | None, seed: int, referee_may: Callable[[], bool]) -> Rulers:
    standing.note()
    status, best = _status(standing, asked), standing.incumbent
    rulers, method, detail = best.words, best.method, best.detail
    scope = standing.scope if status in ("optimal", "feasible") else None
    if scope is None:
        rulers = ()
    if status == "unknown" and (board := standing.board) is not None:
        best = board.incumbent
        rulers, method, detail = tuple(standard_word(x, board.problem.n) for x in best.words), best.method, best.detail
    refuted = Board(standing.problem(standing.least - 1))
    refuted.bound = standing.bound
    verdict = referee_bound(refuted, referee_may)
    return Rulers(
        status=status,
        w=standing.w,
        code=_checked(standing, rulers, scope or asked or 0, whole=scope is not None),
        scope=scope,
        lower_bound=standing.least,
        bound_reason=_reason(standing),
        bound_hints=standing.bound.hints_for_the_referee,
        proof=standing.bound.proof,
        bound_confirmed=verdict.confirmed,
        bound_check=verdict.reason if verdict.confirmed else TRY_LONGER,
        requested_size=standing.size,
        requested_scope=asked,
        method=method,
        method_detail=detail,
        seed=seed,
        seconds=standing.clock.seconds,
    )


def _reason(standing: Standing) -> str:
    if standing.least == standing.size * comb(standing.w, 2):
        return "counting: that is the number of differences"
    return _REASONS.get(standing.bound.name, standing.bound.reason)


def _status(standing: Standing, asked: int | None) -> Status:
    if asked is not None and asked < standing.scope:
        return "infeasible" if asked < standing.least else "unknown"
    return "optimal" if standing.scope == standing.least else "feasible"


def _checked(standing: Standing, rulers: Sequence[Word], scope: int, whole: bool) -> Code:
    code, repeats = Code(2 * scope + 1, sorted(rulers, key=lambda ruler: ruler[-1])), Witnesses()
    find_repeats(code, repeats)
    in_shape = all(len(ruler) == standing.w and ruler[0] == 0 and ruler[-1] <= scope for ruler in code.codewords)
    if repeats.count or not in_shape or (whole and (len(code), scope_of(code.codewords)) != (standing.size, scope)):
        listed = [list(ruler) for ruler in rulers[:200]]
        raise CheckError(f"{standing.incumbent.method} gave {listed} as {standing.size} rulers of scope {scope}")
    return code
