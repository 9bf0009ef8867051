"""Judge what was read as a code, or as a family of them."""

from dataclasses import replace

import numpy as np

from oocsat._checks import validity, witnesses
from oocsat._checks.between import between_sets
from oocsat._checks.claims import false_claims, not_checked
from oocsat._checks.coverage import Coverage
from oocsat._checks.goal import Goal
from oocsat._checks.witnesses import MOST_LISTED, Witnesses, braces
from oocsat._commands.verify.report import Verification, once_each, one_or_all
from oocsat._domain.arguments import DEFAULT_RULE, Whole, in_order_of, whole
from oocsat._domain.code import Code
from oocsat._domain.constraints import stored_constraints
from oocsat._domain.errors import InputError
from oocsat._domain.problem import PerWeight, auto_limits
from oocsat._formats.stored import Reading, StoredSet

_MOST_NOTES = 12


def with_limits(stored: StoredSet, lambda_a: PerWeight | None, lambda_c: Whole | None) -> tuple[dict[int, int], int]:
    """λa for each weight in the code, and λc. Several values of λa go to the weights in ascending order."""
    weights, stated = stored.code.weights, 1 if stored.lambda_a is None else stored.lambda_a
    if lambda_a is not None:
        in_order = in_order_of(weights, "lambda_a", lambda_a, may_have_others=True)
        given = auto_limits(in_order, stored.code._frame, 10**9) or ((1,) if not weights else ())
        if len(given) not in (1, len(weights)):
            raise InputError(f"lambda_a needs one value, or one per weight {list(weights)}, got {list(given)}")
        stated = given[0] if len(given) == 1 else dict(zip(weights, given, strict=True))
    loosest = min(10**9, max(stated.values()) if isinstance(stated, dict) else stated)
    autos = {w: min(loosest, stated.get(w, loosest)) if isinstance(stated, dict) else loosest for w in weights or (0,)}
    return autos, (stored.lambda_c or 1) if lambda_c is None else whole("lambda_c", lambda_c, 1)


def verify_reading(
    reading: Reading, lambda_a: PerWeight | None, lambda_c: Whole | None, rule: str | None = None
) -> Verification:
    """Judge the reading. Refuse it if it has a rival, a second plausible reading, whose verdict is another."""
    report = _verdict_on(reading, lambda_a, lambda_c, rule)
    rival = reading.sets[0].rival if len(reading.sets) == 1 else None
    if rival and _verdict_on(replace(reading, sets=rival[:1]), lambda_a, lambda_c, rule).valid != report.valid:
        raise InputError(f"two readings give different verdicts: {rival[1]}")
    return report


def _verdict_on(reading: Reading, lambda_a: PerWeight | None, lambda_c: Whole | None, rule: str | None) -> Verification:
    found, notes, base, max_auto, max_cross = Witnesses(), [], 0, 0, 0
    all_limits, cross_limit, unused = dict[int, int](), 1, None
    unchecked = list(reading.passed_over)
    for stored in reading.sets:
        code, (limits, cross_limit) = stored.code, with_limits(stored, lambda_a, lambda_c)
        autos, cross = validity.correlations(code)
        each = np.array([limits[len(word)] for word in code.codewords], dtype=np.int64)
        witnesses.find(code, each, cross_limit, autos, cross, found, base)
        notes += _short_orbits(code, autos, each, cross_limit)
        if not len(code) and stored.claims.get("status") in ("infeasible", "unknown"):
            notes.append(f"It records a search that found no code. Its status is {stored.claims['status']}.")
        if stored.one_per_chip:
            witnesses.find_shared_chips(code, found)
        if code.wavelengths == 1 and (stored.design is not None or (cross_limit == 1 and len(reading.sets) == 1)):
            coverage = Coverage(code, autos)
            unused = coverage.unused if cross_limit == 1 and len(reading.sets) == 1 else None
            if stored.design is not None and len(notes) < _MOST_NOTES:
                notes.append(coverage.verdict(stored.design))
        for message in false_claims(stored, cross, _measured_rate):
            found.note("claim", message)
        unchecked += not_checked(stored, cross)
        base += len(code)
        max_auto = max(max_auto, int(autos.max(initial=0)))
        max_cross = max(max_cross, cross)
        all_limits |= limits
    codes = [stored.code for stored in reading.sets]
    rule, spacing = rule or reading.rule or DEFAULT_RULE, [stored.spacing for stored in reading.sets]
    figures = between_sets(codes, cross_limit + 1, rule, reading.document or {}, found, notes)
    is_family = bool(reading.document and "sets" in reading.document)
    if (len(codes) > 1 and not is_family) or (reading.separable and found.count):
        notes.append("If these are separate codes, --each judges every one alone.")
    if reading.advice and found.count:
        notes.append(reading.advice)
    weights = sorted({w for code in codes for w in code.weights})
    return Verification(
        found.count == 0,
        one_or_all([code.n for code in codes]),
        one_or_all(weights),
        one_or_all([all_limits[w] for w in weights] or [all_limits[0]]),
        cross_limit,
        base,
        [word for code in codes for word in code._listed()],
        max_auto,
        max_cross,
        found.listed,
        found.count,
        found.all_counted,
        [len(code) for code in codes],
        *figures,
        reading.how,
        notes,
        unused_differences=unused,
        warnings=list(reading.doubts),
        not_checked=once_each(unchecked),
        wavelengths=codes[0].wavelengths,
        one_per_chip=reading.sets[0].one_per_chip,
        constraints=stored_constraints(spacing[0]) if spacing[0] and spacing.count(spacing[0]) == len(codes) else None,
        rule=rule if len(codes) > 1 else None,
    )


def with_one_per_chip(reading: Reading, is_asked_for: bool) -> Reading:
    """With one wavelength, every code keeps to it."""
    if not is_asked_for:
        return reading
    return replace(reading, sets=tuple(replace(s, one_per_chip=s.code.wavelengths > 1) for s in reading.sets))


def _measured_rate(code: Code, goal: Goal) -> float:
    from oocsat._commands.ber.link import point_for

    return max(point_for(code, goal).rates)


def _short_orbits(code: Code, autos: np.ndarray, limits: np.ndarray, lambda_c: int) -> list[str]:
    """A difference family lists its short orbits too. Say so, and what the code is without them."""
    weights = np.array([len(word) for word in code.codewords], dtype=np.int64)
    short = autos == weights
    notes = [f"{braces(code.codewords[i])} is a short orbit." for i in np.flatnonzero(short)[:MOST_LISTED]]
    if (short & (autos > limits)).any() and (autos <= limits)[~short].all() and not short.all():
        rest = Code(
            code.n, [word for word, out in zip(code.codewords, short, strict=True) if not out], code.wavelengths
        )
        if validity.correlations(rest)[1] <= lambda_c and len(set(rest._shapes)) == len(rest):
            notes.append(
                f"The other {len(rest)} codewords are a valid code."
                if len(rest) > 1
                else "The other codeword is valid."
            )
    return notes
