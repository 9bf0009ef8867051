"""What `ber` returns."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field, fields
from typing import TYPE_CHECKING, Any, ClassVar

from oocsat._commands.ber.simulation import Simulation
from oocsat._domain.noise import Noise
from oocsat._domain.public import public


def model_with(noise: Noise | None) -> str:
    kind = "no noise" if noise is None else "photon counting" if noise.snr_db is None else "Gaussian noise"
    return f"on-off keying, equally likely bits, equal powers, {kind}; chips aligned, and delays uniform"


@public
@dataclass(frozen=True)
class ErrorRates:
    """`ber` is that of the worst user, the codeword with the index `worst`. `per_weight` has the worst of each weight.

    With mixed weights, `w` is a list, and without noise so is `threshold`. With noise, `threshold` is the worst
    user's. If the noise is a range, the figures are those at its last value, and `curve` has a record for each.
    Otherwise `curve` has the rate against the number of active users. Unless it was asked for, it is computed when
    it is first read, and `to_dict` leaves it empty. `figure` is the matplotlib figure, if one was drawn.
    """

    ber: float
    worst: int
    per_codeword: list[float]
    per_weight: list[float]
    active: int
    threshold: int | float | list[int]
    hard_limiter: bool
    n: int
    w: int | list[int]
    size: int
    max_cross: int
    simulation: Simulation | None
    model: str
    read_as: str
    snr_db: float | None = field(default=None, kw_only=True)
    photons: float | None = field(default=None, kw_only=True)
    background: float | None = field(default=None, kw_only=True)
    thresholds: list[float] = field(default_factory=list, kw_only=True)
    curve: list[dict[str, Any]] = field(default_factory=list, kw_only=True, repr=False, compare=False)
    wavelengths: int = field(default=1, kw_only=True)
    source: str | None = field(default=None, kw_only=True)
    activity: float = field(default=1.0, kw_only=True)
    figure: ClassVar[Any] = None

    def _put_off_the_curve(self, compute: Callable[[], list[dict[str, Any]]]) -> None:
        """It takes many times as long as the rates do."""
        del vars(self)["curve"]
        vars(self)["_compute_curve"] = compute

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name != "curve":
                raise AttributeError(f"'ErrorRates' object has no attribute {name!r}")
            return vars(self).setdefault("curve", self._compute_curve())

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), "curve"})

    @property
    def _curve_asked_for(self) -> list[dict[str, Any]]:
        return [] if "_compute_curve" in vars(self) else self.curve

    def to_dict(self) -> dict[str, Any]:
        own = {each.name: vars(self).get(each.name) for each in fields(self)}
        return own | {"curve": self._curve_asked_for, "simulation": self.simulation and asdict(self.simulation)}


@public
@dataclass(frozen=True)
class RateComparison:
    """The `ErrorRates` of several codes, in the order in which they were given."""

    codes: list[ErrorRates]
    figure: ClassVar[Any] = None

    def to_dict(self) -> dict[str, Any]:
        return {"codes": [code.to_dict() for code in self.codes]}
