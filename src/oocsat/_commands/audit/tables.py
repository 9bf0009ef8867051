"""The comparison of heuristics as a table, for the screen, a spreadsheet or a paper."""

from collections.abc import Sequence
from typing import Any

from oocsat._formats.writing import tables

_HEADINGS = {
    "runs": "runs", "valid": "valid", "maximal": "maximal", "optimal": "optimal", "max_size": "max size",
    "mean_size": "mean size", "std_size": "std", "mean_gap": "mean gap",
}  # fmt: skip


def parameters_of(row: dict[str, Any]) -> str:
    """Return the parameters of a row of the summary, or of a group, as (n, w, λa, λc)."""
    if row["n"] is None:
        return "not stated"
    weights, limits = (f"{{{row[key]}}}" if isinstance(row[key], str) else row[key] for key in ("w", "lambda_a"))
    length = f"{row['wavelengths']}x" * (row["wavelengths"] > 1) + str(row["n"])
    notes = [f"ratio {row['ratio']}"] * bool(row["ratio"]) + ["constrained"] * row["constrained"]
    return " ".join([f"({length}, {weights}, {limits}, {row['lambda_c']})", *notes])


def as_csv(groups: Sequence[dict[str, Any]]) -> str:
    """Return every figure in full, with a column "mean_X" for each of the user's."""
    records = []
    for group in groups:
        own = {key: value for key, value in group.items() if key != "means"}
        records.append(own | {f"mean_{'given_' * (f'mean_{key}' in own)}{key}": x for key, x in group["means"].items()})
    return tables.as_csv(tables.rows_of(records))


def rows_for_a_reader(groups: Sequence[dict[str, Any]], column: str) -> tables.Rows:
    """Return a heading, and rows with rounded figures. A plus marks a size that a longer search might raise."""
    heading = ["parameters", column, *_HEADINGS.values(), *(f"mean {key}" for key in groups[0]["means"])]
    rows = [[*map(tables.cell_of, heading), "paper", "best"]]
    for group in groups:
        figures = [f"{x:.2f}" if isinstance(x := group[key], float) else x for key in _HEADINGS]
        means = [
            None if x is None else f"{x:.0f}" if 1e3 <= abs(x) < 1e9 else f"{x:.3g}" for x in group["means"].values()
        ]
        greedy = _marked(group["greedy_size"], group["greedy_finished"])
        best = _marked(group["best_size"], group["best_size"] == group["upper_bound"])
        rows.append(list(map(tables.cell_of, [parameters_of(group), group["name"], *figures, *means, greedy, best])))
    return rows


def _marked(size: int | None, is_final: bool | None) -> str | None:
    return None if size is None else f"{size}{'+' * (not is_final)}"


def legend(groups: Sequence[dict[str, Any]]) -> str:
    is_cut_short = any(group["greedy_finished"] is False for group in groups)
    is_open = any(group["best_size"] != group["upper_bound"] for group in groups)
    return (
        "Sizes and gaps are those of the valid runs. paper: the greedy method of Chauhan, Singh and Asthana"
        + (", with a + where time cut it short." if is_cut_short else ".")
        + " best: the largest code found, which is proved optimal"
        + (" unless a + follows it." if is_open else ".")
    )


def as_markdown(groups: Sequence[dict[str, Any]], column: str) -> str:
    return f"{tables.as_markdown(rows_for_a_reader(groups, column))}\n{legend(groups)}\n"


def as_latex(groups: Sequence[dict[str, Any]], column: str) -> str:
    rows = [list(map(tables.in_latex, row)) for row in rows_for_a_reader(groups, column)]
    return f"% {legend(groups)}\n" + tables.latex_table(rows, "ll" + "r" * (len(rows[0]) - 2))
