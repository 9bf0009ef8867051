"""Audit a family set by set. A clash between two sets counts against both."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from oocsat._checks.witnesses import Violation
from oocsat._commands.verify.job import judged
from oocsat._commands.verify.report import Verification
from oocsat._domain.errors import InputError
from oocsat._formats.stored import Reading, unreadable
from oocsat._sources.catalogue import Entries, Entry


@dataclass(frozen=True)
class Membership:
    """The verdict on a whole family, and those of its violations that concern one set but lie outside it."""

    family: Verification
    violations: list[Violation]

    def added_to(self, report: Verification) -> Verification:
        new = [violation for violation in self.violations if violation not in report.violations]
        return replace(
            report,
            valid=report.valid and not new,
            violations=[*report.violations, *new],
            violation_count=report.violation_count + len(new),
            **{name: getattr(self.family, name) for name in ("rule", "cross_edop", "cross_periodic")},
        )


def set_by_set(found: Entries, judge: Callable[[Reading], Verification]) -> tuple[Entries, dict[int, Membership]]:
    """Give each set of a family an entry of its own. Also return, by its index, what its family's verdict adds."""
    entries, memberships = list[Entry](), dict[int, Membership]()
    for entry in found.entries:
        if len(entry.reading.sets) == 1:
            entries.append(entry)
        elif (family := judged(entry, judge, found.is_catalogue)).error is not None:
            entries.append(Entry(Reading((unreadable(InputError(family.error)),), ""), None))
        else:
            places = pairwise(accumulate(family.set_sizes, initial=0))
            for number, (stored, (first, end)) in enumerate(zip(entry.reading.sets, places, strict=True), 1):
                memberships[len(entries)] = Membership(family, _concerning(family, range(first, end)))
                alone = replace(entry.reading, sets=(replace(stored, label=f"set {number}"),), document=None)
                entries.append(Entry(alone, entry.source))
    return replace(found, entries=entries, is_catalogue=found.is_catalogue or bool(memberships)), memberships


def _concerning(family: Verification, codewords: range) -> list[Violation]:
    """A false claim of the family's own figures concerns every set."""
    clashes = [x for x in family.violations if x.kind == "between" and any(i in codewords for i in x.codewords)]
    return clashes + [x for x in family.violations if x.kind == "claim" and " figure " in x.message]
