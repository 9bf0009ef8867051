"""Save each case of a batch's results as a code file, under a name made of its fields."""

import os
import re
from pathlib import Path
from typing import Any

from oocsat._commands.replacing import save_over
from oocsat._domain.arguments import CaseChoice
from oocsat._domain.errors import InputError, warn
from oocsat._formats.reading.draft import quoted
from oocsat._formats.reading.source import naming
from oocsat._formats.stored import from_document
from oocsat._formats.writing.files import PathLike, ensure_writable, holds_results
from oocsat._formats.writing.writers import refuse_if_too_dense, refuse_unless_it_holds, render
from oocsat._sources.results.choosing import best_of_each_problem, choices_for, fields_of, rows_that_match
from oocsat._sources.results.lines import Line, Record, lines_in
from oocsat._sources.results.merging import problem_key

_FIELD = re.compile(r"\{([^{}/\\]++)\}")
_NOT_IN_A_NAME = re.compile(r"[^\w,+=. -]|^[. ]|[. ]$")
_LONGEST_VALUE = 60


def is_a_pattern(source: Any, path: PathLike) -> bool:
    """Tell whether the path names a file for each case. For any other source, braces are part of its name."""
    has_fields = isinstance(source, str | os.PathLike) and _FIELD.search(os.fspath(path)) is not None
    return has_fields and (source == "-" or not os.path.isfile(source) or holds_results(source))


def save_each_case(
    results: PathLike, pattern: PathLike, format: str, case: CaseChoice | None = None, **reading: Any
) -> list[Path]:
    """Write the best code of each case, and return the paths. All names are checked before any file is written."""
    encoding = reading.pop("encoding", None)
    for name in (name for name, value in reading.items() if value is not None and name != "skip_unread"):
        raise InputError(f"the results of a batch say how to read them. Leave out {name}")
    with lines_in([results], encoding) as lines:
        with naming(results):
            rows = rows_that_match(lines, case)
            names = {name for row in rows for name in fields_of(row.record)}
            for field in (field for field in _FIELD.findall(os.fspath(pattern)) if field not in names):
                raise InputError(f"its cases have no field {quoted(field)}. Choose from: {', '.join(sorted(names))}")
        cases = _by_path(rows, os.fspath(pattern))
        for path, line in cases.items():
            refuse_unless_it_holds(format, wavelengths := line.record.get("wavelengths", 1))
            refuse_if_too_dense(format, line.record["n"] * wavelengths, line.record["size"])
            if path.parent.is_dir():
                ensure_writable(path)
        for path, line in cases.items():
            _make_folder(path.parent)
            save_over(path, code := from_document(line.whole()), render(code, format))
    return list(cases)


def _by_path(rows: list[Line], pattern: str) -> dict[Path, Line]:
    """Give each case its path. Names that differ only in capitals are one file on many drives."""
    solved = [row for row in rows if "error" not in row.record]
    if failed := {problem_key(row.record) for row in rows} - {problem_key(row.record) for row in solved}:
        if not solved:
            raise InputError("every case has failed, so there is no code to save")
        warn(
            f"no file is written for {len(failed):,} failed case{'s' * (len(failed) > 1)}, such as {min(failed)!r:.80}"
        )
    paths = {row.record["case"]: _filled_in(pattern, row.record) for row in solved}
    found = dict[str, tuple[Path, Line]]()
    for line in best_of_each_problem(solved, lambda row: paths[row.record["case"]].casefold()):
        path = paths[line.record["case"]]
        if (other := found.setdefault(path.casefold(), (Path(path), line))[1]) is not line:
            both = " and ".join(choices_for([other.record, line.record]))
            raise InputError(f"the cases {both} would both be saved as {path}. Put a field in the name that differs")
    return dict(found.values())


def _filled_in(pattern: str, record: Record) -> str:
    """A user's note stays a part of one name, and never leads into another folder."""
    fields = fields_of(record)
    return _FIELD.sub(lambda at: _NOT_IN_A_NAME.sub("_", fields.get(at[1], "")[:_LONGEST_VALUE]) or "none", pattern)


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}. Choose another path") from error
