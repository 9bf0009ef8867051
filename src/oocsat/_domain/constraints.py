"""The constraints on a code's pulses, in the one form in which every file and result holds them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from oocsat._domain.arguments import whole, wholes
from oocsat._domain.errors import InputError

Spacing = dict[str, Any]
"""The constraints on each codeword that are in use, by the names that `solve` gives them."""

SPACINGS = ("min_gap", "max_span", "forbid_differences")


def stored_constraints(spacing: Mapping[str, Any], keep: Iterable[list[Any]] = ()) -> dict[str, Any]:
    """Return the JSON object `constraints`. It has `max_span` only if that is given."""
    span = {} if spacing.get("max_span") is None else {"max_span": spacing["max_span"]}
    forbidden = list(spacing.get("forbid_differences", ()))
    return {"keep": list(keep), "min_gap": spacing.get("min_gap", 1), "forbid_differences": forbidden, **span}


def spacing_in(constraints: Any) -> Spacing:
    """Return the spacing that a stored `constraints`, or null, asks for. The kept codewords are left out."""
    if not isinstance(stated := constraints or {}, dict):
        raise InputError('"constraints" must be an object or null')
    spacing: Spacing = {}
    if stated.get("min_gap") is not None and (gap := whole("min_gap", stated["min_gap"])) > 1:
        spacing["min_gap"] = gap
    if stated.get("max_span") is not None:
        spacing["max_span"] = whole("max_span", stated["max_span"])
    if stated.get("forbid_differences"):
        spacing["forbid_differences"] = list(wholes("forbid_differences", stated["forbid_differences"]))
    return spacing


def in_words(constraints: Mapping[str, Any] | None, w: int | list[int]) -> Iterator[str]:
    """Yield a phrase for each stored constraint of a code of weight w."""
    stated = constraints or {}
    kept, spacing = Counter(map(len, stated.get("keep") or ())), spacing_in(stated)
    if kept.keys() <= set(w if isinstance(w, list) else [w]):
        yield from [f"{_codewords(kept.total())} kept"] if kept else ()
    else:
        yield from (f"{_codewords(count)} of weight {weight} kept" for weight, count in sorted(kept.items()))
        yield "the rest of weight " + ("{" + ",".join(map(str, w)) + "}" if isinstance(w, list) else str(w))
    if "min_gap" in spacing:
        yield f"no gap below {spacing['min_gap']}"
    if stated.get("own"):
        yield "a user's own constraints"
    if "max_span" in spacing:
        yield f"no span above {spacing['max_span']}"
    yield from (f"no difference {d}" for d in spacing.get("forbid_differences", ()))


def _codewords(count: int) -> str:
    return f"{count} codeword{'s' * (count != 1)}"
