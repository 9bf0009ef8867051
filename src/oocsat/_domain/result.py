"""What a search found and what it proved."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from oocsat._domain.code import Code
from oocsat._domain.constraints import stored_constraints
from oocsat._domain.frame import Frame
from oocsat._domain.notebook import code_table
from oocsat._domain.problem import Problem
from oocsat._domain.public import public
from oocsat._domain.version import __version__

SCHEMA = 1
SCHEMA_WITH_WAVELENGTHS = 2
SCHEMA_WITH_MULTIPLIERS = 3  # a release that knew nothing of them would take the bound for that of every code
SCHEMAS = (SCHEMA, SCHEMA_WITH_WAVELENGTHS, SCHEMA_WITH_MULTIPLIERS)
Status = Literal["optimal", "feasible", "infeasible", "unknown"]


def schema_of(frame: Frame, multipliers: tuple[int, ...] = ()) -> int:
    if multipliers:
        return SCHEMA_WITH_MULTIPLIERS
    return SCHEMA if frame.is_cyclic else SCHEMA_WITH_WAVELENGTHS


@public
@dataclass(frozen=True)
class CrossCheck:
    """What the independent checks say. None means that one was not run, or did not decide.

    Cut short, `greedy_size` counts the codewords that the paper's method had completed. `bound_check` says how the
    referee confirmed the bound, or how to let it try for longer. `cpsat_refuted` is about one more codeword.
    As a check, the greedy method makes one start. If it was the search, `greedy_starts` counts those that it ended.
    """

    edop_agrees: bool
    greedy_size: int
    greedy_finished: bool
    bound_confirmed: bool | None = None
    bound_check: str | None = None
    cpsat_accepts: bool | None = None
    cpsat_refuted: bool | None = None
    greedy_starts: int | None = None


@public
@dataclass(frozen=True)
class Shorter:
    """A construction that gives more codewords at a shorter length. Solving that length builds and checks it."""

    n: int
    size: int
    construction: str


@public
@dataclass(frozen=True, repr=False)
class Result:
    """A checked code with its proved upper bound. Every JSON key but two is also an attribute."""

    _problem: Problem
    status: Status
    code: Code
    upper_bound: int
    bound_reason: str
    maximal: bool | None
    method: str
    method_detail: str | None
    cross_check: CrossCheck
    seed: int
    seconds: float
    shorter: Shorter | None = field(default=None, kw_only=True)
    failed_engines: list[str] = field(default_factory=list, kw_only=True, compare=False)
    _rests_on_own_constraints: bool = field(default=False, kw_only=True)
    proof: dict[str, Any] | None = field(default=None, kw_only=True, compare=False)
    bound_hints: dict[str, Any] | None = field(default=None, kw_only=True, compare=False)

    @property
    def n(self) -> int:
        return self.code.n

    @property
    def wavelengths(self) -> int:
        return self._problem.wavelengths

    @property
    def one_per_chip(self) -> bool:
        return self._problem.one_per_chip

    @property
    def w(self) -> int | list[int]:
        return self._problem.per_weight(self._problem.weights)

    @property
    def lambda_a(self) -> int | list[int]:
        """One number, or one per weight where they differ."""
        limits = self._problem.lambda_a
        return limits[0] if len(set(limits)) == 1 else list(limits)

    @property
    def lambda_c(self) -> int:
        return self._problem.lambda_c

    @property
    def ratio(self) -> list[int] | None:
        return list(self._problem.ratio) if self._problem.mixed else None

    @property
    def requested_size(self) -> int | list[int] | None:
        return None if self._problem.size is None else self._problem.per_weight(self._problem.size)

    @property
    def constraints(self) -> dict[str, Any] | None:
        """`own` is true if the bound holds only under constraints that a user added to a `Model`."""
        stated = self._problem.constraints()
        if not self._rests_on_own_constraints:
            return stated
        return {**(stated or stored_constraints({})), "own": True}

    @property
    def multipliers(self) -> list[int] | None:
        """If there are any, the status and the bound speak only of the codes that they map to themselves."""
        return list(self._problem.multipliers) or None

    @property
    def size(self) -> int:
        return len(self.code)

    @property
    def codewords(self) -> tuple[tuple[Any, ...], ...]:
        return self.code.codewords

    @property
    def dopr(self) -> tuple[tuple[int, ...], ...]:
        return self.code.dopr

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._summary()}>"

    def _repr_html_(self) -> str:
        return code_table(self._summary(), self.code._words, self.code._frame)

    def _summary(self) -> str:
        under = " under constraints" if self.constraints else ""
        under += f" with the multipliers {self.multipliers}" if self.multipliers else ""
        return f"{self._problem}{under}, {self.status}, size {self.size}, bound {self.upper_bound}"

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {
            "schema": schema_of(self.code._frame, self._problem.multipliers),
            "n": self.n,
            **self._problem.shape(),
            "w": self.w,
            "lambda_a": self.lambda_a,
            "lambda_c": self.lambda_c,
            "ratio": self.ratio,
            "requested_size": self.requested_size,
            "constraints": self.constraints,
            **({"multipliers": self.multipliers} if self.multipliers else {}),
            "status": self.status,
            "size": self.size,
            "upper_bound": self.upper_bound,
            "bound_reason": self.bound_reason,
            "bound_hints": self.bound_hints,
            "proof": self.proof,
            "codewords": self.code._listed(),
            **({"dopr": [list(gaps) for gaps in self.dopr]} if self.wavelengths == 1 else {}),
            "maximal": self.maximal,
            "method": self.method,
            "method_detail": self.method_detail,
            "failed_engines": list(self.failed_engines),
            "cross_check": asdict(self.cross_check),
            "shorter": None if self.shorter is None else asdict(self.shorter),
            "seed": self.seed,
            "seconds": round(self.seconds, 3),
            "version": __version__,
        }


@public
@dataclass(frozen=True)
class Progress:
    """What a `progress` callback is told. `compiling` is true while the kernels are built, once.

    For `rulers`, `scope` is the best so far and `lower_bound` the bound on it. For `design` and `shortest`, `length`
    is the best so far, if there is one, and `length_bound` the bound on it. Where the work is a list of codes or of
    rates, `done` of `total` are finished.
    """

    size: int
    upper_bound: int
    seconds: float
    compiling: bool = False
    scope: int | None = None
    lower_bound: int | None = None
    done: int | None = None
    total: int | None = None
    length: int | None = None
    length_bound: int | None = None
