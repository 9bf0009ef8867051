"""A code with wavelengths: a picture of wavelength by chip for each codeword."""

from typing import Any

import numpy as np

from oocsat._commands.plot.canvas import BLUE, RED, new_figure, save, whole_ticks
from oocsat._commands.verify.report import Verification
from oocsat._domain.code import Code
from oocsat._formats.writing.files import PathLike

MOST_PANELS = 60
_WIDTH = 10  # inches
_MOST_GRID_LINES = 40


def plot_matrices(code: Code, report: Verification, path: PathLike | None) -> Any:
    """Codewords in the listed violations are red, and are drawn even if they come late."""
    m, n = code.wavelengths, code.n
    faulty = {i for violation in report.violations for i in violation.codewords}
    shown = sorted(sorted(range(len(code)), key=lambda i: i not in faulty)[:MOST_PANELS])
    across = min(len(shown), int(np.clip(90 // n, 2 + (len(shown) > 20), 6)))
    down, width = -(-len(shown) // across), min(_WIDTH / across, 0.9 + 0.4 * n)
    height = float(np.clip(0.85 * width * m / n, 0.6, 2.2))
    figure = new_figure(path, max(7, across * width), 1 + down * (height + 0.35))
    cell = 72 * min(0.8 * width / n, height / m)
    for place, i in enumerate(shown):
        panel = figure.add_subplot(down, across, place + 1)
        wavelengths, chips = zip(*code.codewords[i], strict=True)
        panel.plot(chips, wavelengths, "s", color=RED if i in faulty else BLUE, markersize=np.clip(0.8 * cell, 2.5, 14))
        panel.set(xlim=(-0.5 - n / 100, n - 0.5 + n / 100), ylim=(m - 0.5 + m / 50, -0.5 - m / 50))
        panel.set_title(f"{i + 1}, in a violation" if i in faulty else str(i + 1), loc="left", fontsize=9, pad=2)
        for axis, size in ((panel.xaxis, n), (panel.yaxis, m)):
            whole_ticks(axis, 4)
            axis.set_ticks(np.arange(1, size) - 0.5 if size <= _MOST_GRID_LINES else [], minor=True)
        panel.grid(which="minor", color="#e4e4e4", linewidth=0.5)
        panel.tick_params(which="minor", length=0)
        panel.tick_params(labelsize=8, labelleft=place % across == 0, labelbottom=place >= len(shown) - across)
    weights, verdict = ", ".join(map(str, code.weights)), "valid" if report.valid else "not valid"
    part = f"; {len(shown)} are drawn" * (len(shown) < len(code))
    figure.suptitle(
        f"{m} wavelengths, length {n}, weight {weights}, size {len(code)}: {verdict}{part}", fontweight="bold"
    )
    figure.supxlabel("chip")
    figure.supylabel("wavelength")
    save(figure, path)
    return figure
