"""The noise at a receiver, as a user asks for it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from typing import Any, SupportsFloat

from oocsat._domain.arguments import real
from oocsat._domain.errors import InputError, LimitError
from oocsat._domain.rows import is_list

MAX_POINTS = 1_000
Sweep = SupportsFloat | Iterable[SupportsFloat] | str
"""One number, several, or text such as "10..30" or "10..30:0.5"."""

_LIMITS = {"snr": (-100, 300), "photons": (0, 1e12), "background": (0, 1e5)}
_DEFAULT_STEPS = 20
_WHOLE_STEPS = range(4, 101)  # a range of so many whole numbers takes each of them
_WIDE = 10  # a range of photons that grows by this factor is sampled on a logarithmic scale
_NUMBER = r"\s*([-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d{1,3})?)\s*"
_RANGE = re.compile(rf"{_NUMBER}\.\.{_NUMBER}(?::{_NUMBER})?", re.ASCII)


@dataclass(frozen=True)
class Noise:
    """Gaussian if `snr_db` is given, and otherwise photon counting. The names are the JSON keys."""

    snr_db: float | None = None
    photons: float | None = None
    background: float | None = None

    def __str__(self) -> str:
        if self.snr_db is not None:
            return f"Gaussian noise at {self.snr_db:g} dB"
        background = f" and {self.background:g} of background a chip" if self.background else ""
        return f"counting {self.photons:g} photons a pulse{background}"


def keys_of(noise: Noise | None) -> dict[str, Any]:
    return vars(noise or Noise())


def noises(snr: Sweep | None, photons: Sweep | None, background: SupportsFloat | None) -> list[Noise]:
    """One for each value, and none without noise."""
    if snr is not None and photons is not None:
        raise InputError("--snr and --photons are two models of the noise. Give only one of them")
    if background is not None and photons is None:
        raise InputError("a background is counted in photons. Give --photons too, or leave out --background")
    if snr is not None:
        return [Noise(snr_db=value) for value in _values("snr", snr)]
    light = None if background is None else _within_limits("background", background)
    return [] if photons is None else [Noise(None, value, light) for value in _values("photons", photons)]


def one_noise(snr: Sweep | None, photons: Sweep | None, background: SupportsFloat | None) -> Noise | None:
    found = noises(snr, photons, background)
    if len(found) > 1:
        raise InputError(f"a design needs one value of the noise, got {len(found)}. For a curve, use ber")
    return found[0] if found else None


def _values(name: str, sweep: Any) -> list[float]:
    if isinstance(sweep, str):
        sweep = _typed(name, sweep)
    values = [_within_limits(name, x) for x in (islice(sweep, MAX_POINTS + 1) if is_list(sweep) else [sweep])]
    if not values:
        raise InputError(f"{name} needs at least one value, got {sweep!r}")
    if len(values) > MAX_POINTS:
        raise LimitError(f"{name} may have at most {MAX_POINTS:,} values. Take a larger step")
    return values


def _typed(name: str, text: str) -> Iterable[Decimal]:
    bare = re.sub(r"(?i)\s*dB\b", "", text) if name == "snr" else text
    if re.fullmatch(_NUMBER, bare, re.ASCII):
        return [Decimal(bare)]
    if not (match := _RANGE.fullmatch(bare)):
        raise InputError(f"{name} must be a number such as 12.5, or a range such as 10..30 or 10..30:2, got {text!r}")
    first, last = Decimal(match[1]), Decimal(match[2])
    if last < first:
        raise InputError(f"the range {text!r} of {name} is reversed. Write it as {match[2]}..{match[1]}")
    _within_limits(name, first), _within_limits(name, last)
    width = last - first
    if name == "photons" and not match[3] and width not in _WHOLE_STEPS and 0 < _WIDE * first <= last:
        factors = ((last / first) ** (Decimal(k) / _DEFAULT_STEPS) for k in range(1, _DEFAULT_STEPS))
        return [first, *(Decimal(f"{first * factor:.6g}") for factor in factors), last]
    step = (
        Decimal(match[3]) if match[3] else Decimal(1) if width in _WHOLE_STEPS or not width else width / _DEFAULT_STEPS
    )
    if step <= 0:
        raise InputError(f"the step of {name} must be above 0, got {text!r}")
    return (first + k * step for k in range(min(int(width / step), MAX_POINTS) + 1))


def _within_limits(name: str, value: Any) -> float:
    least, most = _LIMITS[name]
    number = real(name, value)
    if number < 0 == least:
        raise InputError(f"{name} is a count, and cannot be negative, got {number:g}")
    if not least <= number <= most:
        raise LimitError(f"{name} must be from {least:g} to {most:g}, got {number:g}")
    return number
