"""What `ber` returns."""

from dataclasses import asdict, dataclass, field
from typing import Any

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
    curve: list[dict[str, Any]] = field(default_factory=list, kw_only=True)
    wavelengths: int = field(default=1, kw_only=True)
    source: str | None = field(default=None, kw_only=True)

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "simulation": None if self.simulation is None else asdict(self.simulation)}


@public
@dataclass(frozen=True)
class RateComparison:
    """The `ErrorRates` of several codes, in the order in which they were given."""

    codes: list[ErrorRates]

    def to_dict(self) -> dict[str, Any]:
        return {"codes": [code.to_dict() for code in self.codes]}
