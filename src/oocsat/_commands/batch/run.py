"""`batch`: read the cases, hand the missing ones to a pool, and record each answer."""

import json
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from oocsat._checks.validity import fault
from oocsat._commands.batch import case_files, pools, store
from oocsat._commands.batch.cases import Case, Row, cases_of, with_defaults
from oocsat._commands.batch.lines import checked_answer, edits, line_of
from oocsat._commands.batch.matching import with_stored_keys
from oocsat._commands.batch.on_cluster import NO_WORKERS, on_cluster
from oocsat._commands.batch.store import Record, Store
from oocsat._commands.batch.tally import BatchSummary, Tally
from oocsat._commands.batch.worker import COMPILING, Job
from oocsat._domain.arguments import Method, Seconds, Whole, shown, whole
from oocsat._domain.code import Code
from oocsat._domain.errors import COMPILING_NOTE, InputError, Interrupted
from oocsat._domain.problem import PerWeight
from oocsat._domain.processes import cores
from oocsat._domain.rows import is_list
from oocsat._formats.reading import source
from oocsat._formats.writing.files import PathLike
from oocsat._portfolio.settings import MAX_WORKERS


def batch(
    cases: PathLike | Iterable[dict[str, Any]],
    path: PathLike,
    *,
    lambda_a: PerWeight | None = None,
    lambda_c: Whole | None = None,
    wavelengths: Whole | None = None,
    one_per_chip: bool = False,
    multipliers: Whole | Iterable[Whole] | None = None,
    method: Method | None = None,
    time_limit: Seconds | None = None,
    seed: Whole | None = None,
    retry: bool = False,
    jobs: Whole | None = None,
    workers: Whole | None = None,
    scheduler: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    progress: Callable[[BatchSummary], None] | None = None,
) -> BatchSummary:
    """Solve many cases, and append each result to a file as it ends. A second call goes on where the first stopped.

    Args:
        cases: A TOML, CSV or .xlsx file, or dicts such as {"n": range(13, 301), "w": 4}. A range of weights gives
            cases of each weight, and a list one case of mixed weights.
        path: The results file, with one JSON object to a line.
        lambda_a: The limit on autocorrelation, for cases that give none.
        lambda_c: The limit on cross-correlation, for cases that give none.
        wavelengths: The number of wavelengths, for cases that give none.
        one_per_chip: With wavelengths, allow one pulse in each chip, in cases that do not say.
        multipliers: Look only among the codes that these multipliers map to themselves, in cases that give none.
        method: The search to run, for cases that name none.
        time_limit: Seconds for each case that gives no limit of its own.
        seed: The seed, for cases that give none.
        retry: Solve again the cases that are not settled, with twice the time and another seed.
        jobs: The number of cases that run at once. By default they fill the cores.
        workers: The number of threads for each case.
        scheduler: The address of a Dask scheduler, to run the cases on its workers.
        sheet: The sheet to read, if a workbook has several.
        encoding: The encoding of the file of cases, if it is not UTF-8.
        progress: A function that is called often with the `BatchSummary` so far.

    Returns:
        A `BatchSummary`. A case that fails raises no error: it is listed in `errors`.

    Raises:
        InputError: The cases cannot be read, or the results cannot be written.
        Interrupted: Ctrl-C was pressed. Its `result` is the summary so far, and the finished cases are saved.

    Example:
        >>> import pathlib, tempfile, oocsat
        >>> folder = pathlib.Path(tempfile.mkdtemp())
        >>> oocsat.batch([{"n": "13..15", "w": 3}], folder / "results.jsonl").total
        3
    """
    given = {"lambda_a": lambda_a, "lambda_c": lambda_c, "method": method, "time_limit": time_limit, "seed": seed}
    given |= {"wavelengths": wavelengths, "one_per_chip": one_per_chip or None, "multipliers": multipliers}
    flags, notes = {name: value for name, value in given.items() if value is not None}, list[str]()
    workers = None if workers is None else whole("workers", workers, 1, MAX_WORKERS)
    jobs = max(1, cores() // (workers or 1)) if jobs is None else whole("jobs", jobs, 1, MAX_WORKERS)
    listed = _read(cases, flags, sheet, encoding, notes)
    with store.opened(path) as results:
        records = {key: entry.record for key, entry in results.entries.items()}
        listed = with_stored_keys(listed, records)
        changes = ((case.key, edits(case, records[case.key])) for case in listed if case.key in records)
        results.amend({key: change for key, change in changes if change})
        tally = Tally({case.key: case for case in listed}, results, notes)
        todo = [case for case in listed if _is_wanted(results, case.key, retry)]
        threads = workers or (1 if scheduler else max(1, cores() // max(1, min(jobs, len(todo)))))
        work = {case.key: _job(case, results, threads) for case in todo}
        answers = (
            on_cluster(list(work.values()), scheduler)
            if scheduler and work
            else pools.locally(list(work.values()), jobs)
        )
        try:
            with closing(answers):
                for key, answer in answers:
                    if key is not None:
                        _record(work[key], answer, results, tally)
                    elif answer in _NOTES and _NOTES[answer] not in notes:
                        notes.append(_NOTES[answer])
                    if progress is not None:
                        progress(tally.summary())
        except KeyboardInterrupt:
            raise Interrupted(tally.summary()) from None
        return tally.summary()


_NOTES = {
    COMPILING: COMPILING_NOTE,
    NO_WORKERS: "The scheduler has no workers yet. Waiting for one.",
}


def _read(cases: Any, flags: dict[str, Any], sheet: str | None, encoding: str | None, notes: list[str]) -> list[Case]:
    if isinstance(cases, str | Path) or hasattr(cases, "__fspath__"):
        try:
            rows = case_files.rows_of(source.read_bytes(cases), flags, sheet, encoding, notes)
        except InputError as error:
            raise type(error)(f"{source.name_of(cases)}: {error}") from error
        return cases_of(rows, Path(cases).parent, source.name_of(cases))
    if not is_list(cases):
        raise InputError(f"cases must be a path or a list of dicts, got {shown(cases)}")
    return cases_of((_row(i, case, flags) for i, case in enumerate(cases, 1)), Path(), "the batch")


def _row(number: int, case: dict[str, Any], flags: dict[str, Any]) -> Row:
    if not isinstance(case, dict):
        raise InputError(f"case {number} must be a dict with n and w, got {shown(case)}")
    fields, extra = case_files.sorted_keys(case, f"case {number}")
    return f"case {number}", with_defaults(flags, fields), extra


def _is_wanted(results: Store, key: str, retry: bool) -> bool:
    if key not in results.entries:
        return True
    record = results.entries[key].record
    answered = record.get("status") == "feasible" and record.get("requested_size") is not None
    return retry and not answered and record.get("status") not in ("optimal", "infeasible")


def _job(case: Case, results: Store, threads: int) -> Job:
    """A retry gets at least twice the time, another seed, and the best code so far."""
    settings = replace(case.settings, workers=threads)
    if case.key not in results.entries:
        return Job(case.key, case.problem, settings)
    old = results.entries[case.key].record
    seconds = max(settings.time_limit, 2 * (old.get("time_limit") or 0))
    settings = replace(settings, time_limit=seconds, seed=settings.seed + old.get("attempts", 1))
    try:
        code = Code(case.problem.n, json.loads(results.line(case.key))["codewords"], case.problem.wavelengths)
        start = () if fault(case.problem, code) else code._words[len(case.problem.keep) :]
    except (ValueError, KeyError):
        start = ()
    return Job(case.key, case.problem, settings, start)


def _record(job: Job, answer: Record, results: Store, tally: Tally) -> None:
    old = results.entries[job.key].record if job.key in results.entries else {}
    answer = checked_answer(job, answer)
    if (
        "error" in answer and "status" in old
    ):  # a failed retry leaves the earlier result, and the next gets another seed
        results.amend({job.key: {"attempts": old.get("attempts", 1) + 1}})
        tally.note_error(job.key, answer)
    else:
        results.append(line_of(tally.cases[job.key], job, answer, old))
        tally.replace(job.key, old)
