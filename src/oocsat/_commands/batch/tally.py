"""The count of a batch's results."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from oocsat._commands.batch.cases import Case
from oocsat._commands.batch.lines import matches
from oocsat._commands.batch.records import flat_records
from oocsat._commands.batch.store import Entry, Record, Store
from oocsat._domain.public import public


@public
@dataclass(frozen=True)
class BatchSummary:
    """`counts` is by status, with `error` as one more, over the cases of the input that have a result."""

    total: int
    solved_now: int
    counts: dict[str, int]
    mismatches: list[str]
    errors: list[str]
    checks_disagree: bool
    notes: list[str]
    _records: Callable[[], list[Record]] = field(default=list, kw_only=True, repr=False, compare=False)

    def to_records(self) -> list[dict[str, Any]]:
        """One flat dict for each case that has a result, in the order of the input. See `read_results`."""
        return flat_records(self._records())

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {key: value for key, value in vars(self).items() if key != "_records"}


class Tally:
    """Statuses, mismatches and errors, over those of the cases that have a line in the results file."""

    def __init__(self, cases: dict[str, Case], results: Store, notes: list[str]) -> None:
        self.cases, self.results, self.notes = cases, results, notes
        self.solved, self.counts = 0, Counter[str]()
        self.mismatches, self.errors, self.disagreements = dict[str, str](), dict[str, str](), set[str]()
        for key in cases:
            if key in results.entries:
                self._count(key)

    def replace(self, key: str, old: Record) -> None:
        """Count the line that was just written for this case, in place of its `old` one if it had any."""
        if old:
            self.counts[old.get("status", "error")] -= 1
        self.solved += 1
        self._count(key)

    def _count(self, key: str) -> None:
        case, record = self.cases[key], self.results.entries[key].record
        self.counts[record.get("status", "error")] += 1
        self.errors.pop(key, None)
        self.disagreements.discard(key)
        if "error" in record:
            self.note_error(key, record)
        elif matches(record, case.expected) is False:
            found = f"size {record['size']} and bound {record['upper_bound']}"
            self.mismatches[key] = f"{case.problem}: expected {case.expected}, got {found}"

    def note_error(self, key: str, record: Record) -> None:
        self.errors[key] = f"{self.cases[key].problem}: {record['error']}"
        if record.get("checks_disagree"):
            self.disagreements.add(key)

    def summary(self) -> BatchSummary:
        lists = list(self.mismatches.values()), list(self.errors.values())
        counts, records = dict(+self.counts), partial(_records_of, self.cases, self.results.entries)
        return BatchSummary(
            len(self.cases), self.solved, counts, *lists, bool(self.disagreements), list(self.notes), _records=records
        )


def _records_of(keys: Iterable[str], entries: dict[str, Entry]) -> list[Record]:
    return [entries[key].record for key in keys if key in entries]
