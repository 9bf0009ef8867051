"""What `design` returns."""

from dataclasses import asdict, dataclass, field
from typing import Any

from oocsat._domain.public import public
from oocsat._domain.result import Result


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
    """The result at the shortest length found. No code that is allowed meets the rate below `length_bound`.

    `ber` is the worst user's rate, or None if no code was found. With noise, `threshold` is that user's best
    one, and the noise alone gives every design a rate of at least `floor`. If the length was given, there is no
    `length_bound`, and `lowest_proved` says that no code has a lower rate. `moved_from` is the length that the kept
    codewords had, if it has changed. `layout` says how wavelengths are shared out among groups, if they are.
    """

    ber: float | None
    length_bound: int | None
    least_proved: bool
    per_weight: list[Alternative]
    requested_ber: float
    hard_limiter: bool
    model: str
    threshold: float | None = field(default=None, kw_only=True)
    snr_db: float | None = field(default=None, kw_only=True)
    photons: float | None = field(default=None, kw_only=True)
    background: float | None = field(default=None, kw_only=True)
    floor: float | None = field(default=None, kw_only=True)
    activity: float = field(default=1.0, kw_only=True)
    requested_n: int | None = field(default=None, kw_only=True)
    requested_weight: int | None = field(default=None, kw_only=True)
    requested_lambda_a: int = field(default=1, kw_only=True)
    requested_lambda_c: int = field(default=1, kw_only=True)
    lowest_proved: bool = field(default=False, kw_only=True)
    moved_from: int | None = field(default=None, kw_only=True)
    layout: str | None = field(default=None, kw_only=True)

    def _summary(self) -> str:
        asked = f"{self.requested_size} users at {self.requested_ber:g}"
        found = self.status if self.ber is None else f"length {self.n}, weight {self.w}, rate {self.ber:.2e}"
        bound = f", length bound {self.length_bound}" if self.length_bound else ""
        moved = f", moved from length {self.moved_from}" * bool(self.moved_from)
        return f"{asked}, {found}{', the least length' if self.least_proved else bound}{moved}"

    def to_dict(self) -> dict[str, Any]:
        own = {name: getattr(self, name) for name in Design.__annotations__}
        return {**super().to_dict(), **own, "per_weight": [asdict(other) for other in self.per_weight]}
