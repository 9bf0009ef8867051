"""From what a file says about a code to the limits and claims that it is judged by."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from typing import Any

from oocsat._domain.code import Code
from oocsat._domain.constraints import SPACINGS, spacing_in, stored_constraints
from oocsat._domain.errors import InputError
from oocsat._domain.problem import MAX_LENGTH
from oocsat._formats.reading.draft import Draft, Row, quoted
from oocsat._formats.reading.parts import Part
from oocsat._formats.reading.roles import plain_name
from oocsat._formats.reading.statements import Statement, Strength
from oocsat._formats.stored import Design, Figure, StoredSet

_YES = ("1", "true", "yes")


def columns_of(part: Part) -> dict[str, str]:
    """Return the user's cells that all the rows of this code share. An empty one repeats that above it."""
    first, *others = [row.cells or {} for row in part.rows] or [{}]
    return {key: cell for key, cell in first.items() if all(other.get(key, "") in ("", cell) for other in others)}


def weighed(code: Code, part: Part, draft: Draft, rulers: bool = False) -> StoredSet:
    lambda_a, lambda_c = (_limit(about, code, part, draft) for about in ("lambda_a", "lambda_c"))
    weights = sorted({said.value for said in part.said("weight")})
    each, lengths = _of_each_ruler(code, part, draft) if rulers else (_weights_of_rows(code, part, draft), [])
    claims: dict[str, Any] = {"size": _size(code, part, draft)}
    if weights:
        claims["w"] = weights[0] if len(weights) == 1 else weights
    elif len(code.weights) == 1:
        for said in part.said("weight", Strength.HINT)[:1]:
            if said.value != code.weights[0]:
                draft.warn(
                    said.line, f"it mentions {quoted(said.text)}, but the codewords have weight {code.weights[0]}"
                )
    if code.wavelengths == 1 and any(said.value > 1 for said in part.said("wavelengths")):
        draft.passed_over.append("wavelengths")
    spacing = _spacing(part)
    if (subgroup := _subgroup(code, part, draft)) > 1:
        step = code.n // subgroup
        spacing["forbid_differences"] += range(step, code.n // 2 + 1, step)
        draft.note(f"no difference may lie in the subgroup of order {subgroup}, the multiples of {step}")
    if spacing_in(spacing):
        claims["constraints"] = stored_constraints(spacing)
    columns = columns_of(part)
    cells = {plain_name(heading): cell.lower() for heading, cell in columns.items()}
    if not rulers and (part.said("optimal") or cells.get("status") == "optimal"):
        claims["status"] = "optimal"
    if not rulers and cells.get("optimal") in _YES:
        claims["optimal"] = True
    if (size := cells.get("size", "").removesuffix(".0")).isdecimal() and len(size) < 10:
        claims["size"] = None if int(size) in code.weights and not any(row.w for row in part.rows) else int(size)
    if not len(code) and part.rows and part.rows[0].w:
        claims["w"] = part.rows[0].w
    if scopes := [said.value for said in part.said("scope")] * (code.wavelengths == 1 and len(code) > 0):
        longest = max(word[-1] - word[0] for word in code.codewords)
        claims["scope"] = longest if longest in scopes else scopes[-1]  # a log may give the earlier ones too
    return StoredSet(
        code,
        _limit_of_each_weight(code, part) or lambda_a,
        lambda_c,
        claims,
        tuple(each),
        _design(part, subgroup) if code.wavelengths == 1 else None,
        figures=tuple(Figure(said.about, (said.value,)) for said in part.said("total span")[-1:]),
        columns=columns,
        length_of_each=tuple(lengths),
        one_per_chip=code.wavelengths > 1 and bool(part.said("one_per_chip")),
    )


def _spacing(part: Part) -> dict[str, Any]:
    """Return the constraints that are stated. Of several values the strictest holds."""
    gaps, spans, forbidden = ([said.value for said in part.said(name)] for name in SPACINGS)
    return {
        "min_gap": max(gaps, default=1),
        "max_span": min(spans, default=None),
        "forbid_differences": sorted(set(forbidden)),
    }


def _limit_of_each_weight(code: Code, part: Part) -> dict[int, int] | None:
    """Return λa by weight, if a list or a column gives the weights different ones."""
    weights, limits = ([said.value for said in part.said(about)] for about in ("weight", "lambda_a_of_each"))
    if limits and len(limits) != len(weights := list(dict.fromkeys(weights)) or list(code.weights)):
        raise InputError(f"it states lambda_a as {limits[:9]}, which is not one value for each weight. Correct it")
    pairs: set[tuple[Any, Any]] = set(zip(weights, limits, strict=False)) or {
        (row.w, row.lambda_a) for row in part.rows
    }
    by_weight = {w: limit for w, limit in pairs if w and limit is not None}
    return (
        dict(sorted(by_weight.items())) if len(by_weight) == len(pairs) and len(set(by_weight.values())) > 1 else None
    )


def _weights_of_rows(code: Code, part: Part, draft: Draft) -> list[int | None]:
    if any(row.order for row in part.rows):
        draft.passed_over.append("order")
    return [row.w for row in part.rows] if len(part.rows) == len(code) else []


def _of_each_ruler(code: Code, part: Part, draft: Draft) -> tuple[list[int | None], list[int | None]]:
    """The stated number of marks and length of each. A length that stands beside several is that of the longest."""
    rows = part.rows if len(part.rows) == len(code) else part.rows[:1] * len(code)
    spans = [word[-1] - word[0] for word in code.codewords]
    orders, lengths = [row.w for row in rows], [row.length for row in rows]
    for said, beside in _beside(part.said("order"), rows):
        for i in beside:
            orders[i] = said.value
    for said, beside in _beside(part.said("ruler_length", Strength.HINT), rows):
        longest = max(beside, key=spans.__getitem__)
        if said.strength >= Strength.NAMED:
            lengths[longest] = said.value
        elif said.value != spans[longest]:
            draft.warn(said.line, f"it mentions {quoted(said.text)}, but the ruler has length {spans[longest]}")
    for i, length in enumerate(lengths):
        if length is not None and length > 2 * spans[i] and orders[i] is None:
            draft.warn(rows[i].line, f"the ruler has length {spans[i]}. The stated {length} is taken to be a code's")
            lengths[i] = None
    return orders, lengths


def _beside(statements: list[Statement], rows: list[Row]) -> list[tuple[Statement, list[int]]]:
    """Each statement with the rows that it speaks of. They all stand above their rows, or all below."""
    if not statements:
        return []
    statements = sorted(statements, key=lambda said: said.line)
    lines, found = [said.line for said in statements], defaultdict[int, list[int]](list)
    for i, row in enumerate(rows):
        found[bisect_right(lines, row.line) - 1 if lines[0] <= rows[0].line else bisect_left(lines, row.line)].append(i)
    return [(statements[at], beside) for at, beside in found.items() if 0 <= at < len(statements)]


def _limit(about: str, code: Code, part: Part, draft: Draft) -> int | None:
    """A looser limit can only turn "not valid" into "valid", so one that may mean something else is not taken."""
    heaviest, values, warned = max(code.weights, default=0), set(), False
    for said in part.said(about, Strength.FOREIGN):
        if said.strength == Strength.FIRM or (
            said.strength == Strength.NAMED and (said.value < heaviest or said.value == 1)
        ):
            values.add(said.value)
        elif said.strength == Strength.FOREIGN:
            draft.note(f"{quoted(said.text)} in line {said.line} is no limit")
        elif said.value > 1 and about == "lambda_a" and not warned:
            warned = True
            draft.warn(
                said.line, f"{quoted(said.text)} is not taken as a limit on correlation. If it is one, give --lambda"
            )
    stated = sorted(values if about == "lambda_a" and code.wavelengths > 1 else values - {0})
    if len(stated) > 1 and not (about == "lambda_a" and _limit_of_each_weight(code, part)):
        draft.note(f"it states λ{about[-1]} as {stated}, so the least is used")
    return stated[0] if stated else None


def _size(code: Code, part: Part, draft: Draft) -> int | None:
    """Several sizes may count the parts of the code, and one above several codes may count them all."""
    other_meanings, sizes = (code.n,) if part.said("weight") else (code.n, *code.weights), []
    for said in part.said("size") + part.said("rulers") * draft.hints.rulers:
        if said.strength < Strength.FIRM and said.value == code.wavelengths > 1:
            continue
        if said.strength == Strength.FIRM or said.value not in other_meanings:
            sizes.append(said.value)
        elif said.value != len(code):
            meant = "length" if said.value == code.n else "weight"
            draft.warn(said.line, f"{quoted(said.text)} is taken to be the {meant}. There are {len(code)} codewords")
    if (
        not sizes
        or len(code) in (*sizes, sum(sizes))
        or (len(part.rows) < len(draft.rows) and len(draft.rows) in sizes)
    ):
        return None
    return sizes[0]


def _subgroup(code: Code, part: Part, draft: Draft) -> int:
    """The order of the subgroup that the file says is left unused."""
    for said in part.said("subgroup")[:1]:
        if code.wavelengths == 1 and 0 < said.value <= MAX_LENGTH and code.n % said.value == 0:
            return said.value
        draft.warn(said.line, f"{quoted(said.text)} is not checked: it names no subgroup of the length {code.n}")
    if part.said("relative") and not part.said("subgroup"):
        draft.passed_over.append("the subgroup that it is relative to")
    return 1


def _design(part: Part, subgroup: int) -> Design | None:
    if part.said("relative") and subgroup == 1:
        return None
    indices = [said.value for said in part.said("index")]
    for kind in ("family", "set"):
        if part.said(kind):
            return Design(kind, indices[0] if indices else None, subgroup)
    return None
