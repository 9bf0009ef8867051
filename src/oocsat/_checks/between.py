"""The rules between the sets of a family."""

from itertools import combinations
from typing import Any

from oocsat._checks import edop, periodic
from oocsat._checks.witnesses import MOST_LISTED, Violation, Witnesses, braces
from oocsat._domain.code import Code
from oocsat._domain.errors import LimitError
from oocsat._domain.forms import Word, differences_of, standard_dopr

MAX_FAMILY_PULSES = 6_000


def between_sets(
    codes: list[Code], limit: int, rule: str, document: dict[str, Any], found: Witnesses, notes: list[str]
) -> tuple[int | None, int | None]:
    """The EDoP and periodic figures of a family. That of the rule must keep the limit."""
    if len(codes) < 2:
        return None, None
    if sum(len(word) for code in codes for word in code.codewords) > MAX_FAMILY_PULSES:
        raise LimitError(
            f"a family may have up to {MAX_FAMILY_PULSES:,} pulses. Check its sets alone, with verify --each"
        )
    sets = [(code.n, code.codewords) for code in codes]
    figures = {"edop": edop.max_between(sets), "periodic": periodic.max_between(sets)}
    for name, figure in figures.items():
        if document.get(f"cross_{name}") not in (None, figure):
            found.note("claim", f"the file claims the {name} figure {document[f'cross_{name}']!r}, but it is {figure}")
    if figures["periodic"] > figures["edop"]:
        notes.append(f"A receiver of the longer code sees {figures['periodic']}, more than the EDoP figure.")
        if figures[rule] > limit >= figures["edop"]:
            notes.append("By the paper's rule, --rule edop, only the receiver of the shorter code counts.")
    words = [(number, code.n, word) for number, code in enumerate(codes, 1) for word in code.codewords]
    if figures[rule] > limit or len({(n, standard_dopr(word, n)) for _, n, word in words}) < len(words):
        measure = periodic.max_between if rule == "periodic" else edop.max_between
        for (i, first), (j, second) in combinations(enumerate(words), 2):
            if len(found.listed) >= MOST_LISTED and found.listed[-1].kind == "between":
                found.all_counted = False
                break
            if first[0] != second[0] and (message := _clash(first, second, measure, limit)):
                found.add(iter([Violation("between", message, [i, j])]), 1)
    return figures["edop"], figures["periodic"]


def _clash(first: tuple[int, int, Word], second: tuple[int, int, Word], measure: Any, limit: int) -> str | None:
    (a, n, x), (b, m, y) = first, second
    pair = f"{braces(x)} of set {a} and {braces(y)} of set {b}"
    if standard_dopr(x, n) == standard_dopr(y, m):
        return f"{pair} are one codeword"
    if sum(d in set(differences_of(y, m)) for d in differences_of(x, n)) < limit and n == m:
        return None
    figure = measure([(n, [x]), (m, [y])])
    return f"{pair} have correlation {figure}, above {limit}" if figure > limit else None
