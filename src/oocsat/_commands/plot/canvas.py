"""Make a figure without a screen, and save it."""

import io
from pathlib import Path
from typing import Any

from oocsat._domain.errors import InputError, import_extra
from oocsat._formats.writing.files import PathLike, ensure_writable, write_atomically

KINDS = ("png", "svg", "pdf")
BLUE, RED, GREY, GREEN = "#1f5fa8", "#d62718", "#8a8a8a", "#2b8a57"
COLOURS = (BLUE, RED, GREEN, "#9455b5", "#d98200", "#109aa8", GREY)


def ensure_drawable(path: PathLike) -> None:
    """Refuse now a path at which no picture could be saved."""
    if Path(path).suffix.lower()[1:] not in KINDS:
        raise InputError(f"cannot tell the kind of picture for {path}. End it in .png, .svg or .pdf")
    ensure_writable(path)


def new_figure(path: PathLike | None, width: float, height: float, in_pyplot: bool = False) -> Any:
    """A figure that is to be saved at `path`, which is refused now if that cannot work. Only pyplot shows one."""
    if path is not None:
        ensure_drawable(path)
    module, maker = ("matplotlib.pyplot", "figure") if in_pyplot else ("matplotlib.figure", "Figure")
    return getattr(import_extra(module, "plot", "drawing"), maker)(
        figsize=(width, height), dpi=120, layout="constrained"
    )


def whole_ticks(axis: Any, most: int = 10) -> None:
    axis.set_major_locator(
        import_extra("matplotlib.ticker", "plot", "drawing").MaxNLocator(most, integer=True, min_n_ticks=1)
    )


def save(figure: Any, path: PathLike | None) -> None:
    if path is not None:
        picture = io.BytesIO()
        figure.savefig(picture, format=Path(path).suffix.lower()[1:])
        write_atomically(path, picture.getvalue())
