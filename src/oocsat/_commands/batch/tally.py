"""The count of a batch's results."""

from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from oocsat._commands.batch.cases import Case
from oocsat._commands.batch.records import flat_records, rows_in
from oocsat._commands.batch.store import Store
from oocsat._domain.errors import InputError
from oocsat._domain.public import public
from oocsat._sources.results.lines import Record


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
        self._latest = dict[str, Record]()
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
        self._latest[key] = record
        self.counts[record.get("status", "error")] += 1
        self.errors.pop(key, None)
        self.disagreements.discard(key)
        if "error" in record:
            self.note_error(key, record)
        elif record.get("matches_expected") is False:
            found = f"size {record['size']} and bound {record['upper_bound']}"
            self.mismatches[key] = f"{case.problem}: expected {record.get('expected')}, got {found}"

    def note_error(self, key: str, record: Record) -> None:
        self.errors[key] = f"{self.cases[key].problem}: {record['error']}"
        if record.get("checks_disagree"):
            self.disagreements.add(key)

    def summary(self) -> BatchSummary:
        lists = list(self.mismatches.values()), list(self.errors.values())
        counts, records = dict(+self.counts), partial(_records_of, self.cases, self._latest, self.results.path)
        return BatchSummary(
            len(self.cases), self.solved, counts, *lists, bool(self.disagreements), list(self.notes), _records=records
        )


def _records_of(keys: Iterable[str], latest: dict[str, Record], path: Path) -> list[Record]:
    """The codewords are not held in memory, so they come from the file, as long as that has the same result."""
    records = [latest[key] for key in keys if key in latest]
    with suppress(InputError), rows_in([path]) as rows:
        lines = (rows.get(record["case"]) for record in records)
        return [
            x.whole() if x and x.record.get("size") == record.get("size") else record
            for x, record in zip(lines, records, strict=True)
        ]
    return records
