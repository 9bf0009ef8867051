"""Size against bound over n, for the results of a batch. Only the lengths that were computed are drawn."""

import json
from collections import defaultdict
from itertools import cycle
from typing import Any

from oocsat._commands.plot.canvas import COLOURS, GREY, new_figure, save, whole_ticks
from oocsat._commands.report.labels import Series, series_of, shape_in_words, variants_in_words
from oocsat._domain.errors import InputError, LimitError
from oocsat._formats.writing.files import PathLike

MAX_PANELS = 24
MAX_CURVES = 21  # in a panel: each colour with each marker

_MARKERS = "osD"
_INCHES_PER_LABEL = 0.2

Records = list[dict[str, Any]]


def plot_results(records: Records, path: PathLike) -> None:
    """One panel for each weight and λ. Cases that asked for a size say nothing of the largest, and are left out."""
    curves = defaultdict[str, Records](list)
    for record in records:
        if "error" not in record and record.get("requested_size") is None and record["upper_bound"] < 1e300:
            curves[json.dumps(series_of(record))].append(record)
    all_series: list[Series] = list(map(json.loads, curves))
    panels = defaultdict[str, dict[str, Records]](dict)
    for series, words, cases in zip(all_series, variants_in_words(all_series), curves.values(), strict=True):
        panels[", ".join(shape_in_words(series))].setdefault(", ".join(words), []).extend(cases)
    if not panels:
        raise InputError("no case searched for a largest code, so there is nothing to plot. Leave out --plot")
    most = max(map(len, panels.values()))
    if len(panels) > MAX_PANELS or most > MAX_CURVES:
        raise LimitError(
            f"a plot holds up to {MAX_PANELS} choices of weight and λ, and for each {MAX_CURVES} of method and "
            "constraints. Split the results"
        )
    has_legends_beside = any(list(its_curves) != [""] for its_curves in panels.values())
    across = 1 if len(panels) < 3 or has_legends_beside else 2
    down = -(-len(panels) // across)
    figure = new_figure(path, 10, 1 + max(2.8, 1.5 + _INCHES_PER_LABEL * (most + 3)) * down)
    for i, (title, its_curves) in enumerate(panels.items(), 1):
        _draw(figure.add_subplot(down, across, i), title, its_curves)
    save(figure, path)


def _draw(panel: Any, title: str, curves: dict[str, Records]) -> None:
    """Each curve has a colour. A filled marker is a proved optimum, and a dash is a bound that is not met."""
    is_named = list(curves) != [""]
    looks = ((colour, marker) for marker in cycle(_MARKERS) for colour in COLOURS)
    for k, ((name, cases), (colour, marker)) in enumerate(zip(curves.items(), looks, strict=False)):
        size = 4 + 2.5 * (len(curves) - 1 - k) / max(1, (len(curves) - 1) / 2)  # so that equal sizes all show
        style = {"linestyle": "", "color": colour, "marker": marker, "markersize": size}
        proved, still_open = ([c for c in cases if (c["status"] == "optimal") == wanted] for wanted in (True, False))
        panel.plot(*_points(proved, "size"), **style)
        panel.plot(*_points(still_open, "size"), markerfacecolor="white", **style)
        panel.plot(*_points(still_open, "upper_bound"), "_", color=colour, markersize=size + 5)
        if is_named:
            panel.plot([], [], label=name or "no constraint", **style | {"markersize": 5})
    key = {"color": GREY if is_named else COLOURS[0], "markersize": 5}
    panel.plot([], [], "o", label="optimal", **key)
    if any(case["status"] != "optimal" for cases in curves.values() for case in cases):
        panel.plot([], [], "o", markerfacecolor="white", label="not proved", **key)
        panel.plot([], [], "_", label="its upper bound", **key | {"markersize": 9})
    panel.set(xlabel="length n", ylabel="codewords")
    panel.set_title(title, parse_math=False)
    panel.spines[["top", "right"]].set_visible(False)
    for text in panel.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1) if is_named else None).get_texts():
        text.set_parse_math(False)
    whole_ticks(panel.xaxis)
    whole_ticks(panel.yaxis, 6)


def _points(cases: Records, key: str) -> tuple[list[int], list[float]]:
    return [case["n"] for case in cases], [float(case[key]) for case in cases]
