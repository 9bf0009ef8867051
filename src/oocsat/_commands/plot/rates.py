"""The worst user's error rate, against the noise or the number of active users."""

import textwrap
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np

from oocsat._commands.ber.report import ErrorRates
from oocsat._commands.plot.canvas import COLOURS, whole_ticks
from oocsat._domain.noise import Noise

_MARKERS = "os^Dv"
_AXES = {"snr_db": "signal-to-noise ratio (dB)", "photons": "photons a pulse", "active": "active users"}
_RECEIVERS = {False: "no limiter", True: "hard limiter"}
_MOST_MARKERS = 60
_INCHES_PER_LABEL = 0.22
_LONGEST_NAME = 45
_LONGEST_LABEL = 100


def draw_rates(figure: Any, codes: Sequence[ErrorRates], noises: Sequence[Noise]) -> None:
    """A curve for each code and receiver. The legend stands below them. A log scale has no 0."""
    axis = "active" if len(noises) < 2 else "photons" if noises[0].snr_db is None else "snr_db"
    panel, looks = figure.add_subplot(), zip(cycle(COLOURS), cycle(_MARKERS))
    for number, code in enumerate(codes, 1):
        for hard_limiter in sorted({record["hard_limiter"] for record in code.curve}):
            rates = {record[axis]: record["ber"] for record in code.curve if record["hard_limiter"] == hard_limiter}
            seen, (colour, marker) = sorted((x, rate) for x, rate in rates.items() if rate), next(looks)
            label = _RECEIVERS[hard_limiter] if len(codes) == 1 else f"{_name(code, number)}: {_shape(code, axis)}"
            if len(codes) > 1 and not _have_one_link(codes, axis):
                label += "".join(f", {words}" for words in (_RECEIVERS[hard_limiter], *_link(code, axis)))
            if safe := max((x for x, rate in rates.items() if not rate), default=0):
                label += f"{':' if len(codes) == 1 else ';'} no errors with {safe} user{'s' * (safe > 1)}"
            style = {"color": colour, "marker": marker, "markersize": 3, "markevery": 1 + len(seen) // _MOST_MARKERS}
            panel.plot([x for x, _ in seen], [rate for _, rate in seen], label=label, **style)
    rates_drawn = [record["ber"] for code in codes for record in code.curve if record["ber"]]
    panel.set(yscale="log", xlabel=_AXES[axis], ylabel="bit-error rate of the worst user")
    panel.set_ylim((None, min(1, panel.get_ylim()[1])) if rates_drawn else (1e-12, 1))
    panel.set_title(textwrap.fill(_title(codes, axis), 75))
    if axis == "photons" and _grow_by_a_factor([noise.photons or 0 for noise in noises]):
        panel.set_xscale("log")
    if axis == "active":
        panel.set_xlim(0, 1.02 * max(code.active for code in codes) + 0.5)
        whole_ticks(panel.xaxis)
    panel.spines[["top", "right"]].set_visible(False)
    panel.grid(axis="y", alpha=0.3)
    labels = [textwrap.fill(line.get_label(), _LONGEST_LABEL) for line in panel.lines]
    legend = figure.legend(panel.lines, labels, frameon=False, loc="outside lower center")
    for text in legend.get_texts():
        text.set_parse_math(False)
    figure.set_figheight(figure.get_figheight() + _INCHES_PER_LABEL * len(labels))


def _grow_by_a_factor(values: list[float]) -> bool:
    """Whether they lie more evenly on a logarithmic axis than on a plain one."""
    if len(ordered := np.unique(values)) < 3 or not ordered[0]:
        return False
    plain, logarithmic = (np.std(steps) / np.mean(steps) for steps in (np.diff(ordered), np.diff(np.log(ordered))))
    return bool(logarithmic < plain)


def _name(code: ErrorRates, number: int) -> str:
    name = "".join(mark if mark.isprintable() else "?" for mark in code.source or f"code {number}")
    name = name if len(name) <= _LONGEST_NAME else "..." + name[3 - _LONGEST_NAME :]
    return f" {name}" if name.startswith("_") else name  # matplotlib hides labels that start so


def _listed(value: Any) -> str:
    return ", ".join(map(str, value)) if isinstance(value, list) else str(value)


def _shape(code: ErrorRates, axis: str) -> str:
    users = "" if axis == "active" else f", {code.active} user{'s' * (code.active > 1)}"
    return (
        f"{code.wavelengths} wavelengths, " * (code.wavelengths > 1)
        + f"length {code.n}, weight {_listed(code.w)}, cross-correlation {code.max_cross}{users}"
    )


def _link(code: ErrorRates, axis: str) -> list[str]:
    """Name the noise and the activity, as far as they are not on the axis."""
    noise = Noise(code.snr_db, code.photons, code.background)
    if axis == "active":
        words = [] if noise == Noise() else [str(noise)]
    else:
        words = [f"background {code.background:g}"] if code.background else []
    return words + [f"activity {code.activity:g}"] * (code.activity < 1)


def _have_one_link(codes: Sequence[ErrorRates], axis: str) -> bool:
    """Designs bring their own links, which may differ."""
    return len({(code.hard_limiter, *_link(code, axis)) for code in codes}) == 1


def _title(codes: Sequence[ErrorRates], axis: str) -> str:
    first = codes[0]
    if len(codes) > 1:
        return ", ".join([_RECEIVERS[first.hard_limiter], *_link(first, axis)] * _have_one_link(codes, axis))
    has_noise = first.snr_db is not None or first.photons is not None
    return ", ".join(
        [_shape(first, axis), *[f"threshold {_listed(first.threshold)}"] * (not has_noise), *_link(first, axis)]
    )
