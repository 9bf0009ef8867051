"""Size against bound over n, for the results of a batch."""

from collections import defaultdict
from typing import Any

from oocsat._commands.plot.canvas import BLUE, GREY, RED, new_figure, save, whole_ticks
from oocsat._domain.errors import InputError, LimitError
from oocsat._formats.writing.files import PathLike

MAX_PANELS = 24


def plot_results(records: list[dict[str, Any]], path: PathLike) -> None:
    """One panel for each weight and λ. Cases that asked for a size say nothing of the largest, and are left out."""
    panels = defaultdict(list)
    for record in records:
        if "error" not in record and record.get("requested_size") is None and record["upper_bound"] < 1e300:
            title = f"w = {record['w']}, λa = {record['lambda_a']}, λc = {record['lambda_c']}"
            title += f", {record['wavelengths']} wavelengths" if "wavelengths" in record else ""
            panels[title + ", one per chip" * bool(record.get("one_per_chip"))].append(record)
    if not panels:
        raise InputError("no case searched for a largest code, so there is nothing to plot. Leave out --plot")
    if len(panels) > MAX_PANELS:
        raise LimitError(f"a plot holds up to {MAX_PANELS} choices of weight and λ. Split the results")
    across = 1 if len(panels) < 3 else 2
    down = -(-len(panels) // across)
    figure = new_figure(path, 10, 1 + 2.8 * down)
    for i, (title, cases) in enumerate(panels.items(), 1):
        panel = figure.add_subplot(down, across, i)
        bounds = [float(case["upper_bound"]) for case in cases]
        panel.step(
            [case["n"] for case in cases], bounds, "_-", where="mid", color=GREY, linewidth=1, label="upper bound"
        )
        for status, colour, marker, label in (("optimal", BLUE, ".", "optimal"), ("feasible", RED, "x", "not proved")):
            if some := [case for case in cases if case["status"] == status]:
                panel.plot(
                    [c["n"] for c in some], [c["size"] for c in some], marker, color=colour, markersize=5, label=label
                )
        panel.set(xlabel="length n", ylabel="codewords", title=title)
        panel.spines[["top", "right"]].set_visible(False)
        panel.legend(frameon=False, loc="upper left")
        whole_ticks(panel.xaxis)
        whole_ticks(panel.yaxis, 6)
    save(figure, path)
