"""`plot`: a code's pulses, its correlations against their limits, and who holds which difference."""

from typing import Any, Unpack

import numpy as np

from oocsat._checks import definition
from oocsat._commands.plot.canvas import BLUE, GREY, RED, new_figure, save, whole_ticks
from oocsat._commands.plot.matrices import plot_matrices
from oocsat._commands.verify.codes import verify_reading, with_limits
from oocsat._domain.arguments import Whole
from oocsat._domain.code import Code
from oocsat._domain.errors import InputError, LimitError
from oocsat._domain.forms import differences_of
from oocsat._domain.problem import PerWeight
from oocsat._formats.stored import Reading
from oocsat._formats.writing.files import PathLike
from oocsat._sources.loading import ReadOptions, Source, load, only_set, warn_of_doubts

MAX_PULSES = 2_500
MAX_LENGTH = 20_000
_LEGEND = {"loc": "lower right", "bbox_to_anchor": (1, 1), "ncols": 4, "frameon": False, "borderpad": 0, "fontsize": 9}


def plot(
    source: Source,
    path: PathLike | None = None,
    lambda_a: PerWeight | None = None,
    lambda_c: Whole | None = None,
    **options: Unpack[ReadOptions],
) -> Any:
    """Draw a code: its pulses, its worst correlation at each shift, and which codeword holds which difference.

    With wavelengths, each of the first 60 codewords gets a picture of wavelength by chip.

    Args:
        source: A file, a `Code`, or a result that oocsat returned.
        path: A PNG, SVG or PDF file in which to save the picture.
        lambda_a: The limit on autocorrelation, or one for each weight in ascending order. By default it is the one that
            the source states, or else 1.
        lambda_c: The limit on cross-correlation, with the same default.
        **options: How to read a file that leaves it open: `n`, `form`, `columns`, `labels`, `header`, `sheet`,
            `wavelengths`, `set`, `case`, `multipliers`, `encoding` and `skip_unread`. See `read`.

    Returns:
        The matplotlib figure.

    Raises:
        InputError: The source cannot be read, or an argument makes no sense.
        MissingExtraError: matplotlib is not installed.

    Example:
        >>> import oocsat
        >>> type(oocsat.plot(oocsat.Code(7, [[0, 1, 3]]))).__name__
        'Figure'
    """
    return plot_reading(warn_of_doubts(load(source, **options), source), path, lambda_a, lambda_c)


def plot_reading(reading: Reading, path: PathLike | None, lambda_a: PerWeight | None, lambda_c: Whole | None) -> Any:
    stored = only_set(reading)
    code, (limits, cross_limit) = stored.code, with_limits(stored, lambda_a, lambda_c)
    if not len(code):
        raise InputError("the code is empty, so there is nothing to draw")
    if code.wavelengths == 1 and (sum(map(len, code.codewords)) > MAX_PULSES or code.n > MAX_LENGTH):
        raise LimitError(f"a picture holds up to {MAX_PULSES:,} pulses and length {MAX_LENGTH:,}. Use verify instead")
    report, rows = verify_reading(reading, lambda_a, lambda_c), min(4.5, 0.6 + 0.13 * len(code))
    if code.wavelengths > 1:
        return plot_matrices(code, report, path)
    figure = new_figure(path, 10, 2 * rows + 4.2)
    axes = figure.subplot_mosaic("PP;AC;DD", height_ratios=[rows, 1.6, rows + 0.15])
    weights = ", ".join(map(str, code.weights))
    verdict = "valid" if report.valid else "not valid"
    figure.suptitle(f"Length {code.n}, weight {weights}, size {len(code)}: {verdict}", fontweight="bold")
    words, n = code.codewords, code.n
    each = np.array([limits[len(word)] for word in words])
    autos = _envelope(definition.auto_overlaps(words, n, 0), n, each, mirrored=True)
    crosses = _envelope(definition.cross_overlaps(words, n, 0)[0], n, np.full(len(words), cross_limit))
    _pulses(axes["P"], code, autos[2] | crosses[2])
    _profile(axes["A"], "Autocorrelation", "worst codeword", *autos[:2], sorted(set(limits.values())), start=1)
    _profile(axes["C"], "Cross-correlation", "worst pair", *crosses[:2], [cross_limit], start=0)
    _differences(axes["D"], code, each, cross_limit)
    for panel in axes.values():
        panel.spines[["top", "right"]].set_visible(False)
        whole_ticks(panel.xaxis, 8)
    save(figure, path)
    return figure


def _envelope(chunks: Any, n: int, limits: np.ndarray, mirrored: bool = False) -> tuple[Any, Any, set[int]]:
    """At each shift the largest overlap and the largest one over its limit; and the codewords at fault."""
    worst, over, faulty = np.zeros(n, dtype=np.int64), np.zeros(n, dtype=np.int64), set()
    for found in chunks:
        bad = found.count > limits[found.first]
        faulty |= {*found.first[bad].tolist(), *found.second[bad].tolist()}
        for shift in (found.shift, -found.shift) if mirrored else (found.shift,):
            np.maximum.at(worst, shift, found.count)
            np.maximum.at(over, shift[bad], found.count[bad])
    return worst, over, faulty


def _marks(panel: Any, points: list[tuple[int, int]], colour: str, columns: int, label: str | None) -> None:
    """Cells of a grid, widened where they would be too thin to see."""
    if points:
        x, y = np.array(points).T
        panel.vlines(x, y - 0.42, y + 0.42, colors=colour, linewidth=min(14, max(2.2, 520 / columns)), label=label)


def _codeword_axis(panel: Any, count: int, extra: str | None = None) -> None:
    step = next(step for step in (1, 2, 5, 10, 20, 50, 100, 200, 500) if count <= 12 * step)
    ticks = sorted({1, *range(step, count + 1, step)} - ({2} if step == 2 else set()))
    below = count + 1 + count // 20
    labels = {tick: str(tick) for tick in ticks}
    if extra:
        labels[below] = extra
    panel.set_yticks(list(labels), list(labels.values()))
    panel.set_ylim((below if extra else count) + 0.7, 0.3)
    panel.set_ylabel("codeword")
    panel.hlines(range(1, count + 1), 0, 1, transform=panel.get_yaxis_transform(), colors="#e4e4e4", lw=0.5, zorder=0)


def _legend(panel: Any) -> None:
    if panel.get_legend_handles_labels()[0]:
        for handle in panel.legend(**_LEGEND).legend_handles:
            handle.set_linewidth(min(handle.get_linewidth(), 4))


def _pulses(panel: Any, code: Code, faulty: set[int]) -> None:
    for colour, label, wanted in ((BLUE, None, False), (RED, "in a violation", True)):
        points = [(x, i + 1) for i, word in enumerate(code.codewords) if (i in faulty) == wanted for x in word]
        _marks(panel, points, colour, code.n, label)
    panel.set(xlim=(-0.5 - code.n / 200, code.n - 0.5), xlabel="chip")
    panel.set_title("Pulses", loc="left")
    _codeword_axis(panel, len(code))
    _legend(panel)


def _profile(panel: Any, title: str, label: str, worst: Any, over: Any, limits: list[int], start: int) -> None:
    n, top = len(worst), max(int(worst.max()), min(max(limits), 2 * int(worst.max()) + 2))
    panel.stairs(worst[start:], np.arange(start, n + 1) - 0.5, fill=True, color=BLUE, alpha=0.55, linewidth=0)
    for i, limit in enumerate(limits):
        panel.axhline(limit, color="black", linestyle="--", linewidth=1, label=None if i else "limit")
    if over.any():
        panel.plot(np.flatnonzero(over), over[over > 0], "v", color=RED, markersize=6, label="violation")
    panel.set(xlim=(-0.5, n - 0.5), ylim=(0, top + 0.5), xlabel="shift", ylabel=label)
    panel.set_title(title, loc="left")
    whole_ticks(panel.yaxis, 4)
    _legend(panel)


def _differences(panel: Any, code: Code, limits: np.ndarray, lambda_c: int) -> None:
    half, count = max(1, code.n // 2), len(code)
    uses = np.zeros((count, half + 1), dtype=np.int32)
    for row, word in zip(uses, code.codewords, strict=True):
        np.add.at(row, np.array(differences_of(word, code.n), dtype=np.int64), 1)
    uses[:, half] *= 2 - code.n % 2
    bad = (uses > limits[:, None]) | ((uses > 0) & ((uses > 0).sum(axis=0) > 1) & (lambda_c == 1))
    for colour, label, cells in ((BLUE, None, (uses > 0) & ~bad), (RED, "used too often", bad)):
        _marks(panel, [(d, i + 1) for i, d in np.argwhere(cells).tolist()], colour, half, label)
    unused = [(d, count + 1 + count // 20) for d in np.flatnonzero(~uses.any(axis=0))[1:].tolist()]
    _marks(panel, unused, GREY, half, None)
    panel.set(xlim=(0.5 - half / 200, half + 0.5 + half / 200), xlabel="folded difference")
    panel.set_title("Who holds which difference", loc="left")
    _codeword_axis(panel, count, "unused")
    _legend(panel)
