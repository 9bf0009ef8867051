"""What a file claims of the largest code, held against the codes that an audit has found."""

from collections.abc import Iterator
from typing import Any

from oocsat._checks.validity import fault
from oocsat._domain.code import Code
from oocsat._domain.errors import InputError
from oocsat._domain.identity import problem_of_result
from oocsat._domain.problem import Problem
from oocsat._formats.stored import StoredSet

OF_THE_LARGEST = ("status", "optimal", "upper_bound")


def claimed_problem(stored: StoredSet, audited: Problem) -> Problem | None:
    """Return the problem of which the file speaks, or None if it claims no size that a code could refute.

    Where the file states no limits, it is taken to mean those of the audit. For rulers, `optimal` is about the scope.
    """
    claims, limits = stored.claims, stored.lambda_a
    is_own_rule = isinstance(claims.get("constraints"), dict) and claims["constraints"].get("own")
    if (most_claimed(stored) is None and claims.get("maximal") is not True) or "scope" in claims or is_own_rule:
        return None
    shares = {"w": claims["w"], "ratio": claims.get("ratio")} if "schema" in claims and claims.get("w") else {}
    stated: dict[str, Any] = {"w": audited.weights, "ratio": audited.ratio, **shares}
    weights = [stated["w"]] if isinstance(stated["w"], int) else stated["w"]
    if isinstance(limits, dict):
        stated["lambda_a"] = [limits.get(w, max(limits.values())) for w in weights]
    else:
        stated["lambda_a"] = list(map(audited.auto_limit, weights)) if limits is None else limits
    stated |= {"n": audited.n, "lambda_c": stored.lambda_c or audited.lambda_c, **audited.shape()}
    stated |= {"constraints": claims.get("constraints"), "multipliers": claims.get("multipliers") if shares else None}
    try:
        return problem_of_result(stated)
    except InputError:
        return None


def most_claimed(stored: StoredSet) -> int | None:
    """Return the size that the file says no code exceeds."""
    claims = stored.claims
    if str(claims.get("status")).lower() == "optimal" or claims.get("optimal") is True:
        return len(stored.code)
    return claims["upper_bound"] if type(claims.get("upper_bound")) is int else None


def refutations(stored: StoredSet, claimed: Problem, best: Code, extended: Code | None) -> Iterator[tuple[str, Code]]:
    """Yield a message for each false claim, with the code that shows it. `extended` has one codeword more."""
    most = most_claimed(stored)
    for larger in (code for code in (best, extended) if code is not None and most is not None):
        if (size := _size_within(claimed, larger)) > (most or 0):
            claim = "that its code is optimal" if most == len(stored.code) else f"the upper bound {most}"
            yield f"the file claims {claim}, but there is a code of {size} codewords", larger
            return
    if stored.claims.get("maximal") is True and extended is not None and fault(claimed, extended) is None:
        yield "the file claims that its code is maximal, but a codeword can be added", extended


def _size_within(problem: Problem, code: Code) -> int:
    """Return the size that a code proves for this problem: 0 unless it keeps every rule and every kept codeword."""
    kept = set(problem.code(problem.keep)._shapes)
    if not kept <= set(code._shapes) or fault(problem, code):
        return 0
    added = [word for word, shape in zip(code._words, code._shapes, strict=True) if shape not in kept]
    return 0 if 0 in problem.ratio else problem.size_at(problem.level(problem.counts(added)))
