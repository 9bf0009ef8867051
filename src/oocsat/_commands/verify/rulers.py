"""Judge what was read as rulers."""

from dataclasses import replace

from oocsat._checks.claims import false_claims, not_checked
from oocsat._checks.rulers import find_repeats, scope_of
from oocsat._checks.witnesses import Witnesses
from oocsat._commands.verify.report import Verification, once_each, one_or_all
from oocsat._domain.code import as_rulers
from oocsat._formats.stored import Reading


def verify_rulers(reading: Reading) -> Verification:
    """All the sets of the reading count as one."""
    found, notes, unchecked = Witnesses(), [], list(reading.passed_over)
    code = as_rulers(word for stored in reading.sets for word in stored.code.codewords)
    max_auto, max_cross, used = find_repeats(code, found)
    for stored in reading.sets:
        if reading.document is None and [stored.claims.get("w")] == [w - 1 for w in stored.code.weights]:
            notes.append(f"The stated {stored.claims['w']} is taken to count the gaps of a ruler, not its marks.")
            stored = replace(stored, claims={**stored.claims, "w": None})
        for message in false_claims(stored):
            found.note("claim", message)
        unchecked += not_checked(stored)
    scope = scope_of(code.codewords)
    return Verification(
        found.count == 0,
        2 * scope + 1,
        one_or_all(list(code.weights)),
        1,
        1,
        len(code),
        [list(word) for word in code.codewords],
        max_auto,
        max_cross,
        found.listed,
        found.count,
        True,
        [len(code)],
        None,
        None,
        reading.how,
        notes,
        unused_differences=scope - used,
        warnings=list(reading.doubts),
        scope=scope,
        not_checked=once_each(unchecked),
    )
