"""How far each heuristic stays below the best known size."""

from collections.abc import Sequence
from typing import Any

from oocsat._commands.audit.tables import parameters_of
from oocsat._commands.plot.canvas import COLOURS, new_figure, save, whole_ticks
from oocsat._domain.errors import InputError, LimitError
from oocsat._formats.writing.files import PathLike
from oocsat._formats.writing.tables import cell_of

MOST_NAMES, MOST_BARS = 14, 400
_LONGEST_NAME = 40


def draw_gaps(groups: Sequence[dict[str, Any]], column: str, path: PathLike | None) -> Any:
    """Draw a bar for each group's mean gap, with its standard deviation, beside the gap of the paper's method."""
    groups = [group for group in groups if group["best_size"] is not None]
    names = list(dict.fromkeys(group["name"] for group in groups))
    problems = {parameters_of(group): group for group in groups}
    if not groups:
        raise InputError("no run has parameters that could be solved, so there is no gap to draw")
    if len(names) > MOST_NAMES or len(names) * len(problems) > MOST_BARS:
        raise LimitError(
            f"a picture holds up to {MOST_NAMES} names and {MOST_BARS} bars. Draw fewer, or save the table"
        )
    figure = new_figure(path, max(6.4, 3 + len(problems) * max(0.6, 0.22 * len(names))), 4.2)
    axes, places, width = figure.subplots(), {name: i for i, name in enumerate(problems)}, 0.8 / len(names)
    handles = []
    for k, name in enumerate(names):
        own, colour = [group for group in groups if group["name"] == name], COLOURS[k % len(COLOURS)]
        xs = [places[parameters_of(group)] - 0.4 + width * (k + 0.5) for group in own]
        means, spreads = ([group[key] or 0 for group in own] for key in ("mean_gap", "std_size"))
        below = list(map(min, means, spreads))
        style = {"color": colour, "hatch": "//" * (k >= len(COLOURS)), "edgecolor": "white"}
        handles.append(axes.bar(xs, means, width, yerr=[below, spreads], error_kw={"linewidth": 0.8}, **style))
        for x, group in ((x, group) for x, group in zip(xs, own, strict=True) if not group["mean_gap"]):
            marker = "x" if group["mean_gap"] is None else "o"
            axes.plot(x, 0, marker, color=colour, markersize=5, clip_on=False, zorder=4)
    labels = [cell_of(name)[:_LONGEST_NAME] or "(blank)" for name in names]
    if known := {
        places[name]: x["best_size"] - x["greedy_size"] for name, x in problems.items() if x["greedy_finished"]
    }:
        ends = [x - 0.45 for x in known], [x + 0.45 for x in known]
        handles.append(axes.hlines(list(known.values()), *ends, "black", "dashed", clip_on=False, zorder=3))
        labels.append("the paper's method")
    for marker, gap, label in (("o", 0, "no gap"), ("x", None, "no valid run")):
        if any(group["mean_gap"] == gap for group in groups):
            handles += axes.plot([], [], marker, color="black", markersize=5)
            labels.append(label)
    slant = {"rotation": 35, "ha": "right"} if len(problems) > 4 else {}
    axes.set_xticks(range(len(problems)), list(problems), **slant)
    axes.set(xlabel="(n, w, λa, λc)", ylabel="gap to the best size: mean ± std")
    top = max(1.1, axes.get_ylim()[1])
    axes.set_ylim(-0.04 * top, top)  # so that a gap of 0 is not hidden by the axis
    whole_ticks(axes.yaxis)
    legend = figure.legend(handles, labels, title=cell_of(column), loc="outside right upper")
    for text in (*legend.get_texts(), legend.get_title()):
        text.set_parse_math(False)
    save(figure, path)
    return figure
