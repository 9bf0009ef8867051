"""Add the referee's verdicts on a file's bounds to a report."""

from dataclasses import replace

from oocsat._checks.referee import Verdict
from oocsat._checks.stored_bound import BoundChecks
from oocsat._checks.witnesses import Violation, braces
from oocsat._commands.verify.report import Verification
from oocsat._formats.stored import Reading

OF_SIZE = ("upper_bound", "lower_bound", "status")
OF_LENGTH = ("length_bound", "least_proved", "open_lengths", "lowest_proved")
_MOST_STATEMENTS = 4


def with_bounds(report: Verification, reading: Reading, checks: BoundChecks, code_is_checked: bool) -> Verification:
    """The worst verdict counts. A false bound is a false claim like any other."""
    verdicts = [checks.on_size(stored, code_is_checked) for stored in reading.sets]
    worst = min(verdicts, key=lambda verdict: (False, None, True).index(verdict.confirmed))
    statements = list(dict.fromkeys(verdict.statement for verdict in verdicts if verdict.statement))
    notes = [f"The bound says that {statement}." for statement in statements[:_MOST_STATEMENTS]]
    settled = set(OF_SIZE if worst.confirmed is not None else ())
    if worst.confirmed and all(_is_plainly_maximal(stored.claims) for stored in reading.sets):
        settled.add("maximal")
    claims_hold = not any(violation.kind == "claim" for violation in report.violations)
    if len(verdicts) == 1 and claims_hold and worst.confirmed is not False:
        lengths = checks.on_length(reading.sets[0])
        if lengths is not None:
            settled.update(OF_LENGTH if lengths.confirmed is not None else ())
            worst = lengths if lengths.confirmed is False else worst
            notes += [] if lengths.confirmed is False else [f"{lengths.reason.capitalize()}."]
    report = replace(
        report,
        bound_confirmed=worst.confirmed,
        bound_check=worst.reason,
        notes=[*report.notes, *notes],
        not_checked=[name for name in report.not_checked if name not in settled],
    )
    return _with_violation(report, worst, claims_hold) if worst.confirmed is False else report


def _is_plainly_maximal(claims: dict[str, object]) -> bool:
    """With several weights, a largest code in their ratio may still have room for a codeword."""
    return (
        claims.get("status") == "optimal"
        and claims.get("maximal") is True
        and not claims.get("ratio")
        and not claims.get("multipliers")
    )


def _with_violation(report: Verification, verdict: Verdict, is_new: bool) -> Verification:
    larger = None if verdict.larger_code is None else [sorted(word) for word in verdict.larger_code]
    if larger:
        message = f"the file's bound is false; {verdict.reason}: {' '.join(map(braces, larger))}"
    elif is_new:
        message = f"the referee refuses the file's bound; {verdict.reason}"
    else:
        return report
    violations, count = [*report.violations, Violation("claim", message)], report.violation_count + 1
    return replace(report, valid=False, violations=violations, violation_count=count, larger_code=larger)
