"""What a file says about its code, held against the code."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import combinations
from math import isclose
from typing import Any

from oocsat._checks import referee
from oocsat._checks.goal import LEAST_NOISY_TARGET, Goal, Users, heaviest_that_may_fit, is_the_floor_of_a_limit
from oocsat._checks.receiver import floor_of
from oocsat._checks.rulers import scope_of
from oocsat._checks.validity import outside_the_code
from oocsat._checks.witnesses import braces
from oocsat._domain.arguments import checked_activity, probability, whole, wholes
from oocsat._domain.code import Code
from oocsat._domain.errors import InputError
from oocsat._domain.forms import differences_of, fold, span_of
from oocsat._domain.multipliers import checked_multipliers
from oocsat._domain.noise import Noise, one_noise
from oocsat._domain.problem import MAX_LENGTH, MAX_WEIGHT
from oocsat._formats.stored import StoredSet

Measure = Callable[[Code, Goal], float]
"""The worst rate of these very codewords. With wavelengths or λc > 1, no formula gives it."""

MALFORMED = (ValueError, TypeError, AttributeError, LookupError)  # what the referee raises for keys of the wrong type

_ALWAYS_CHECKED = {"n", "w", "lambda", "lambda_a", "lambda_c", "size", "codewords", "dopr", "constraints", "sets"}
_OF_WAVELENGTHS = {"wavelengths", "one_per_chip"}
_ABOUT_THE_RUN = {
    "schema", "version", "seed", "seconds", "method", "method_detail", "bound_reason", "bound_hints", "cross_check",
    "bound_confirmed", "bound_check", "model", "hard_limiter", "rule", "case", "time_limit", "attempts", "asked",
    "expected", "matches_expected", "extra", "read_as", "notes", "warnings", "snr_db", "photons", "background",
    "failed_engines", "label", "proof", "activity", "requested_n", "requested_weight", "requested_lambda_a",
    "requested_lambda_c", "moved_from", "layout",
}  # fmt: skip
_OF_A_BOUND = {"ratio", "requested_size", "requested_scope"}  # held against the code wherever there is one


def states_a_bound(stored: StoredSet) -> bool:
    """One for the referee."""
    claims = stored.claims
    rests_on_a_rate = rests_on_the_floor(claims) or rules_out_its_length(claims)
    return not rests_on_a_rate and any(claims.get(key) is not None for key in ("upper_bound", "lower_bound"))


def is_design(claims: dict[str, Any]) -> bool:
    return type(claims.get("requested_ber")) in (int, float) and type(claims.get("hard_limiter")) is bool


def goal_of(design: dict[str, Any]) -> Goal:
    noise = one_noise(design.get("snr_db"), design.get("photons"), design.get("background"))
    target = probability('"requested_ber"', design["requested_ber"])
    return Goal(target, design["hard_limiter"], noise, checked_activity(design.get("activity", 1)))


def requested(design: dict[str, Any], name: str) -> int | None:
    """What the user of `design` fixed: "n", "weight", "lambda_a" or "lambda_c". Earlier files have none of them."""
    if (value := design.get(f"requested_{name}")) is None:
        return 1 if name.startswith("lambda") else None
    return whole(f'"requested_{name}"', value, int(name != "lambda_a"), MAX_WEIGHT if name == "weight" else MAX_LENGTH)


def rules_out_its_length(claims: dict[str, Any]) -> bool:
    """Whether it is a design that says that no code of the length that was given meets its rate."""
    is_infeasible = is_design(claims) and claims.get("status") == "infeasible" and not rests_on_the_floor(claims)
    return is_infeasible and claims.get("requested_n") is not None


def _has_a_rate_to_check(claims: dict[str, Any], max_cross: int | None) -> bool:
    return is_design(claims) and max_cross is not None and max_cross <= (requested(claims, "lambda_c") or 1)


def rests_on_the_floor(claims: dict[str, Any]) -> bool:
    """Whether it is a design that says that the noise alone rules out its rate."""
    is_infeasible = is_design(claims) and claims.get("status") == "infeasible" and claims.get("length_bound") is None
    return is_infeasible and type(claims.get("floor")) is float and claims["floor"] > claims["requested_ber"]


def has_the_floor_of_a_limit(design: dict[str, Any]) -> bool:
    """Tell whether a design that rests on its floor leaves open the weights past the limit."""
    constraints = design.get("constraints") or {}
    kept = [len(word) for word in constraints.get("keep") or ()]
    if requested(design, "weight") or (kept and len(kept) == design.get("requested_size")):
        return False
    shape = requested(design, "lambda_a") or 0, design.get("wavelengths") or 1, constraints.get("max_span")
    return is_the_floor_of_a_limit(goal_of(design), kept, heaviest_that_may_fit(requested(design, "n"), *shape))


def rules_out_every_length(claims: dict[str, Any]) -> bool:
    """Tell whether it is the answer of `shortest` or `design` that no length has room for the code."""
    if claims.get("status") != "infeasible" or rests_on_the_floor(claims) or rules_out_its_length(claims):
        return False
    return is_design(claims) or isinstance(claims.get("open_lengths"), list)


def least_floor(noise: Noise, kept_weights: Iterable[int], added_weight: int | None) -> float:
    """No design with these kept codewords, and none added above that weight, has a lower rate.

    More pulses never raise a lone user's.
    """
    return max(floor_of(noise, w) for w in {*kept_weights, added_weight} if w)


def as_result(stored: StoredSet) -> dict[str, Any]:
    """The keys that the referee reads, with what the file leaves out filled in."""
    claims, code, autos = stored.claims, stored.code, stored.lambda_a
    status = claims.get("status")
    return {
        **claims,
        "n": code.n,
        "w": claims.get("w") or (code.weights[0] if len(code.weights) == 1 else list(code.weights)),
        "lambda_a": list(autos.values()) if isinstance(autos, dict) else 1 if autos is None else autos,
        "wavelengths": code.wavelengths,
        "one_per_chip": stored.one_per_chip,
        "lambda_c": stored.lambda_c or 1,
        "codewords": code.codewords,
        "status": status.lower() if isinstance(status, str) else status,
    }


def not_checked(stored: StoredSet, max_cross: int | None = None) -> list[str]:
    """The keys that claim something which `false_claims` cannot settle, given the same arguments."""
    claims, checked = stored.claims, _ALWAYS_CHECKED | _ABOUT_THE_RUN
    checked |= _OF_WAVELENGTHS if stored.code.wavelengths > 1 or claims.get("wavelengths") == 1 else set()
    checked |= _OF_A_BOUND if states_a_bound(stored) else set()
    checked |= {"multipliers"} if _prescribes(claims) else set()
    checked |= {"scope"} if isinstance(claims.get("scope"), int) else set()
    checked |= {"ber", "requested_ber", "floor"} if _has_a_rate_to_check(claims, max_cross) else set()
    checked |= {"status", "length_bound", "upper_bound", "requested_size"} if rests_on_the_floor(claims) else set()
    checked -= {"status"} if rests_on_the_floor(claims) and has_the_floor_of_a_limit(claims) else set()
    checked |= {"threshold"} if claims.get("threshold") == claims.get("w") and is_design(claims) else set()
    checked |= {"status"} if claims.get("status") in ("feasible", "unknown") else set()
    checked |= {key for key in ("least_proved", "lowest_proved") if claims.get(key) is False}
    checked |= {"requested_size"} if rules_out_its_length(claims) else set()
    return [key for key, value in claims.items() if key not in checked and value is not None]


def false_claims(stored: StoredSet, max_cross: int | None = None, measure: Measure | None = None) -> list[str]:
    """All that can be told without a search. A rate is checked if `max_cross` was measured, and is allowed."""
    found = [*_false_of_code(stored), *_false_lengths(stored.code, stored.claims)]
    if _has_a_rate_to_check(stored.claims, max_cross):
        found += _false_rates(stored.code, stored.claims, stored.code.wavelengths == 1 and max_cross in (0, 1), measure)
    if not found and states_a_bound(stored):
        with suppress(*MALFORMED):  # then its bound is named as not checked
            faults = map(referee.inconsistency, referee.results_in(as_result(stored)))
            found = [f"the file is not consistent: {fault}" for fault in faults if fault]
    return found


def _false_rates(code: Code, claims: dict[str, Any], has_formula: bool, measure: Measure | None) -> Iterator[str]:
    goal = goal_of(claims)
    if claims.get("floor") is not None:
        kept = Code(code.n, (claims.get("constraints") or {}).get("keep") or (), code.wavelengths)
        adds = len(kept) != claims.get("requested_size") or not kept
        added_weight = (requested(claims, "weight") or MAX_WEIGHT) if adds else None
        floor = least_floor(goal.noise, kept.weights, added_weight) if goal.noise else 0
        if not _is_close(claims["floor"], floor):
            yield f"the file claims the floor {claims['floor']!r}, but the noise alone gives {floor:.6g}"
    if not len(code) or (claims.get("ber") is None and claims.get("status") in ("unknown", "infeasible")):
        return
    users = Users(goal, map(len, code.codewords), requested(claims, "lambda_a") or 1)
    if goal.noise and has_formula and code.n < users.least_length:
        yield "the file claims an error rate of a code with λ = 1, for which its length has no room"
        return
    if has_formula:
        rate, is_met = users.rate(code.n), users.meets(code.n)
    else:
        assert measure is not None
        is_met = bool(goal.is_met_by(rate := measure(code, goal)))
    stated = claims.get("ber")
    if stated is not None and not _is_close(stated, rate):
        yield f"the file claims the error rate {stated!r}, but its worst user has {rate:.6g}"
    if not (is_met or rate <= claims["requested_ber"]):
        yield f"the file claims to meet the error rate {claims['requested_ber']}, but its worst user has {rate:.6g}"


def _is_close(stated: Any, rate: float) -> bool:
    is_a_rate = isinstance(stated, int | float) and 0 <= stated <= 1
    return is_a_rate and isclose(stated, rate, rel_tol=1e-5, abs_tol=LEAST_NOISY_TARGET)


def _false_lengths(code: Code, claims: dict[str, Any]) -> Iterator[str]:
    """What `design` and `shortest` say of shorter lengths must agree with the length of their own code."""
    found = claims.get("status") not in ("unknown", "infeasible")
    if is_design(claims) and (given := requested(claims, "n")) is not None:
        is_least = False
        if given != code.n or claims.get("length_bound") is not None:
            yield f"the file claims to be a design for the length {given}, but has another length or a length bound"
    elif is_design(claims):
        bound = MAX_LENGTH + 1 if claims.get("length_bound") is None else whole("length_bound", claims["length_bound"])
        is_least = bound == code.n
        if bound > (code.n if found else MAX_LENGTH + 1):
            yield f"the file claims the length bound {claims.get('length_bound')}, but has the length {code.n}"
    elif claims.get("open_lengths") is not None:
        is_least = not wholes("open_lengths", claims["open_lengths"], 1)
    else:
        return
    if claims.get("least_proved") and not (found and is_least):
        yield "the file claims that its length is the least, but leaves shorter ones open"


def _false_of_code(stored: StoredSet) -> Iterator[str]:
    code, claims = stored.code, stored.claims
    size, bound, w = claims.get("size"), claims.get("upper_bound"), claims.get("w")
    spacing, constraints = stored.spacing, claims.get("constraints") or {}
    if size is not None and size != len(code):
        yield f"the file claims size {size!r}, but holds {len(code)} codewords"
    if bound is not None and (
        whole("upper_bound", bound) < len(code) or (claims.get("status") == "optimal" and bound != len(code))
    ):
        yield f"the file claims {claims.get('status')!r} with the bound {bound}, but holds {len(code)} codewords"
    has_keys_of_one = any(claims.get(key) is not None for key in ("dopr", "scope", "lower_bound", "multipliers"))
    if code.wavelengths > 1 and (spacing or has_keys_of_one):
        raise InputError("a code with wavelengths has no DoPR, scope, gaps, span or multipliers. Remove those keys")
    yield from _false_scope(code, claims)
    yield from _false_figures(stored)
    if _prescribes(claims) and (stray := outside_the_code(code, checked_multipliers(claims["multipliers"], code.n))):
        yield f"the file claims multipliers, but {stray}"
    if claims.get("dopr") is not None and not _is_dopr_of(claims["dopr"], code):
        yield "the DoPR in the file is not that of its codewords"
    kept = Code(code.n, constraints.get("keep") or (), code.wavelengths)
    if w is not None and (others := set(code.weights) - set(wholes("w", w)) - set(kept.weights)):
        yield f"the file claims weight {w}, but holds a codeword of weight {min(others)}"
    for number, (word, stated) in enumerate(zip(code.codewords, stored.weight_of_each, strict=False), 1):
        if stated not in (None, len(word)):
            yield f"the file claims weight {stated} for codeword {number}, which has weight {len(word)}"
    for number, (word, stated) in enumerate(zip(code.codewords, stored.length_of_each, strict=False), 1):
        if stated not in (None, word[-1] - word[0]):
            yield f"the file claims length {stated} for ruler {number}, which has length {word[-1] - word[0]}"
    if constraints:
        if Counter(kept._shapes) - Counter(code._shapes):
            yield "a codeword that the file claims to keep is missing, or is listed twice"
        min_gap, max_span = spacing.get("min_gap", 1), spacing.get("max_span", code.n)
        forbidden = {fold(d, code.n) for d in spacing.get("forbid_differences", ())}
        for word in code.codewords if spacing else ():
            too_near = any(d < min_gap or d in forbidden for d in differences_of(word, code.n))
            if too_near or span_of(word, code.n) > max_span:
                yield f"{braces(word)} breaks the constraints that the file claims"


def _prescribes(claims: dict[str, Any]) -> bool:
    """In another program's file, the same key may stand beside base codewords."""
    return "schema" in claims and claims.get("multipliers") is not None


def _false_scope(code: Code, claims: dict[str, Any]) -> Iterator[str]:
    if not isinstance(claims.get("scope"), int):
        return
    scope = scope_of(code.codewords)
    if claims["scope"] != scope:
        yield f"the file claims scope {claims['scope']}, but its longest ruler has length {scope}"
    elif (bound := claims.get("lower_bound")) is not None and (
        whole("lower_bound", bound) > scope or (claims.get("status") == "optimal" and bound != scope)
    ):
        yield f"the file claims {claims.get('status')!r} with the lower bound {bound}, but has scope {scope}"


def _false_figures(stored: StoredSet) -> Iterator[str]:
    code = stored.code
    used = {b - a for word in code.codewords for a, b in combinations(word, 2)} if stored.figures else set()
    both_ways = used | {code.n - d for d in used}
    longest = max(used, default=0)
    for about, numbers, is_cyclic in stored.figures:
        held = [d % code.n in both_ways if is_cyclic else d in used for d in numbers]
        spare = code.n - 1 - len(both_ways) if is_cyclic else longest - len(used)
        if about == "total span":
            if numbers[0] != (total := sum(word[-1] - word[0] for word in code.codewords)):
                yield f"the file claims the total span {numbers[0]}, but its spans add up to {total}"
        elif about == "used":
            for d in [d for d, is_held in zip(numbers, held, strict=True) if d and not is_held][:1]:
                yield f"the file lists the difference {d}, which no codeword has"
        elif any(held) and (about == "unused" or numbers[0] not in (spare, spare // 2, (spare + 1) // 2)):
            yield f"the file claims that the difference {numbers[held.index(True)]} is unused, but a codeword has it"


def _is_dopr_of(rows: Any, code: Code) -> bool:
    if not isinstance(rows, list) or len(rows) != len(code) or not all(isinstance(row, list) for row in rows):
        return False
    pairs = zip(map(tuple, rows), code.dopr, strict=True)
    return all(row == gaps or any(row[i:] + row[:i] == gaps for i in range(len(row))) for row, gaps in pairs)
