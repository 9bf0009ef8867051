"""What oocsat writes beside code files. The codes in it are read, and what holds none is refused by its name."""

import re
from typing import Any

from oocsat._domain.constraints import stored_constraints
from oocsat._domain.errors import NoCodeError

_HEAD = 3_000  # characters in which a file shows what it is
_CELL = r"[\s,;|&]++"
_TEXTS = {
    "the answer that no code was found": r"\A(?:no length is enough.*\n)?"
    r"infeasible(?: under the [a-z ]++)?: .*\n(?:[A-Z].*\n?)*+\Z",
    "the output of bound": r"\Aat most \d++ codewords?\n",
    "a verdict of verify or audit": r"\A(?:valid:|not valid|unknown: no fault).*\nRead as: (?!(?s:.*)\nExtract: )",
    "the output of ber": r"^bit-error rate \S++ for .*\nCode: ",
    "a curve of error rates": rf"\Asource{_CELL}.*\bhard_limiter{_CELL}threshold{_CELL}ber$",
    "a table of audits": rf"\Asource{_CELL}line{_CELL}label{_CELL}wavelengths{_CELL}",
    "a comparison of runs": rf"\Aname,wavelengths,n,w,|{_CELL}max size{_CELL}mean size{_CELL}std{_CELL}mean gap\b",
    "a count of cliques": r"\A(?:at least )?\d++\n  (?:size|group of order) \d++: \d++$",
    "the summary of a batch": r"\A\d++ of \d++ cases? in .*, \d++ from this run",
    "a report on a batch": rf"\bsize{_CELL}(?:upper\\?_)?bound{_CELL}greedy(?:\\?_size)?{_CELL}status\b"
    rf"|\A[\s|]*+n{_CELL}\"?(?:\d++ wavelengths, )?w = \d.*\n(?:.*\n)*?.*(?:\d\*|\d \(\d++\))"
    r"|\A% A size in bold is proved| & Size & Bound & Greedy & Status & ",
    "a problem for another solver": r'\A(?:c |name: ")(?:the compatibility graph of|is there a) \(|'
    r'\Avariables \{ name: "',
    "a picture": r"\A(?:<\?xml .*\n)?(?:<!DOCTYPE )?<?svg\b",
}
_KEYS = {
    "the output of bound": {"upper_bound", "bounds", "reasons"},
    "the output of ber": {"ber", "per_codeword", "worst"},
    "a curve of error rates": {"source", "active", "hard_limiter", "ber"},
    "a count of cliques": {"count", "by_size", "complete"},
    "the summary of a batch": {"total", "solved_now", "counts"},
    "a report on a batch": {"counts", "cases"},
    "a grid of a batch's results": {"lengths", "columns", "cells"},
    "a checkpoint of design": {"checkpoint", "problem", "weights"},
}


def _no_code(what: str) -> NoCodeError:
    return NoCodeError(f"it is {what}, and holds no code. Give the file of the code itself")


def refuse_if_no_code(text: str) -> None:
    for what, pattern in _TEXTS.items():
        if re.search(pattern, text[:_HEAD], re.MULTILINE):
            raise _no_code(what)


def refuse_if_a_picture(data: bytes) -> None:
    if data.startswith((b"\x89PNG", b"%PDF")):
        raise _no_code("a picture")


def is_verdict(value: Any) -> bool:
    """Whether it is what `verify` or `audit` says of one code."""
    return isinstance(value, dict) and {"valid", "max_auto", "set_sizes", "codewords"} <= value.keys()


def verdicts_in(value: Any) -> list[dict[str, Any]] | None:
    """Those of a catalogue that was judged."""
    codes = value.get("codes") if isinstance(value, dict) else None
    return codes if isinstance(codes, list) and codes and all(map(is_verdict, codes)) else None


def as_document(value: Any) -> Any:
    """A verdict or a checkpoint as the keys of a code file. Any other value stays as it is."""
    first = value.get("codes", value) if isinstance(value, dict) else value
    first = first[0] if isinstance(first, list) and first else first
    for what, keys in _KEYS.items():
        if isinstance(first, dict) and keys <= first.keys() and "codewords" not in first:
            raise _no_code(what)
    if is_verdict(value):
        return _of_verdict(value)
    if isinstance(value, dict) and {"checkpoint", "problem", "codewords"} <= value.keys():
        return _of_checkpoint(value)
    return value


def _of_verdict(verdict: dict[str, Any]) -> dict[str, Any]:
    """Its findings are made afresh. A family's codewords run through all its sets."""
    if verdict.get("error"):
        return {"error": verdict["error"], "label": verdict.get("label")}
    measured = {"valid", "max_auto", "max_cross", "violations", "violation_count", "all_counted", "set_sizes", "line"}
    measured |= {"unused_differences", "not_checked", "source", "addable", "extracted", "larger_code", "one_per_chip"}
    measured |= {
        "multipliers",
        "group_order",
        "base_codewords",
        "orbit_lengths",
        "leave",
        "equivalent_to",
        "unread",
        "columns",
    }
    measured |= {"dopr", "edop", "correlations"}
    document = {key: value for key, value in verdict.items() if key not in measured}
    document |= {"one_per_chip": True} if verdict.get("one_per_chip") else {}
    sizes, words, n = verdict["set_sizes"], verdict["codewords"], verdict.get("n")
    if isinstance(sizes, list) and len(sizes) > 1 and all(type(size) is int for size in sizes):
        lengths = n if isinstance(n, list) else [n] * len(sizes)
        starts = [sum(sizes[:i]) for i in range(len(sizes))]
        sets = [
            {"n": n, "codewords": words[at : at + size]} for n, at, size in zip(lengths, starts, sizes, strict=False)
        ]
        limits = verdict.get("lambda_a")
        return {
            "lambda_a": max(limits) if isinstance(limits, list) else limits,
            "lambda_c": verdict.get("lambda_c"),
            "sets": sets,
            "rule": verdict.get("rule") or "edop",  # as it was up to release 1.3
        }
    return document


def _of_checkpoint(state: dict[str, Any]) -> dict[str, Any]:
    """That of `solve` holds the added codewords as positions. That of `rulers` has no length."""
    problem = state["problem"]
    try:
        words, m = [*problem.get("keep", ()), *state["codewords"]], problem.get("wavelengths", 1)
        if "n" not in problem:
            return {"codewords": words}
        autos = dict(zip(problem["weights"], problem["lambda_a"], strict=True))
        weights = sorted({*autos, *map(len, words)})
        limits = [autos.get(w, max(autos.values())) for w in weights]
        return {
            "n": problem["n"],
            "w": weights,
            "lambda_a": limits if len(set(limits)) > 1 else limits[0],
            "lambda_c": problem["lambda_c"],
            **({"wavelengths": m, "one_per_chip": problem["one_per_chip"]} if m > 1 else {}),
            "constraints": stored_constraints(problem),
            "codewords": [[[x % m, x // m] for x in word] for word in words] if m > 1 else words,
        }
    except (AttributeError, TypeError, LookupError, ValueError) as error:
        raise _no_code("a damaged checkpoint") from error
