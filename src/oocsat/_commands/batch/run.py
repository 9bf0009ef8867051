"""`batch`: read the cases, hand the missing ones to a pool, and record each answer."""

from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from oocsat._checks.validity import fault
from oocsat._commands.batch import case_files, pools, store
from oocsat._commands.batch.cases import Case, cases_of
from oocsat._commands.batch.lines import checked_answer, edits, line_of
from oocsat._commands.batch.matching import with_stored_keys
from oocsat._commands.batch.on_cluster import NO_WORKERS, on_cluster
from oocsat._commands.batch.store import Store
from oocsat._commands.batch.tally import BatchSummary, Tally
from oocsat._commands.batch.worker import COMPILING, Job
from oocsat._domain.arguments import Method, Seconds, Whole, whole
from oocsat._domain.code import Code
from oocsat._domain.errors import COMPILING_NOTE, InputError, Interrupted
from oocsat._domain.problem import PerWeight
from oocsat._domain.processes import cores
from oocsat._formats.reading import source
from oocsat._formats.writing.files import PathLike
from oocsat._portfolio.settings import MAX_WORKERS
from oocsat._sources.results.lines import Record
from oocsat._sources.results.merging import asked_in, attempts_of, seconds_allowed


def batch(
    cases: PathLike | Iterable[dict[str, Any]] | Any,
    path: PathLike,
    *,
    lambda_a: PerWeight | None = None,
    lambda_c: Whole | None = None,
    wavelengths: Whole | None = None,
    one_per_chip: bool = False,
    multipliers: Whole | Iterable[Whole] | None = None,
    inherit: bool = True,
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
        cases: A TOML, JSON, CSV or .xlsx file, a DataFrame, or dicts such as {"n": range(13, 301), "w": 4}. A range of
            weights gives cases of each weight, and a list one case of mixed weights. None and NaN are blanks.
        path: The results file, with one JSON object to a line.
        lambda_a: The limit on autocorrelation, for cases that give none.
        lambda_c: The limit on cross-correlation, for cases that give none.
        wavelengths: The number of wavelengths, for cases that give none.
        one_per_chip: With wavelengths, allow one pulse in each chip, in cases that do not say.
        multipliers: Look only among the codes that these multipliers map to themselves, in cases that give none.
        inherit: Whether the limits and constraints that a case's file `keep` states hold, where the case gives none.
        method: The search to run, for cases that name none.
        time_limit: Seconds for each case that gives no limit of its own.
        seed: The seed, for cases that give none.
        retry: Solve again the cases that are not settled, with twice the time and another seed. The least tried
            come first.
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
    given |= {} if inherit else {"inherit": False}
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
        todo = [case for case in listed if _is_wanted(case, records.get(case.key), retry)]
        todo.sort(key=lambda case: attempts_of(records[case.key]) if case.key in records else 0)
        threads = workers or (1 if scheduler else max(1, cores() // max(1, min(jobs, len(todo)))))
        work = {case.key: _job(case, results, threads, retry) for case in todo}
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
    return cases_of(case_files.rows_of_objects(cases, flags), Path(), "the batch")


def _is_wanted(case: Case, record: Record | None, retry: bool) -> bool:
    """Tell whether a case has no result yet, or an open one that its row now gives another chance."""
    if record is None:
        return True
    is_answered = record.get("status") == "feasible" and record.get("requested_size") is not None
    if is_answered or record.get("status") in ("optimal", "infeasible"):
        return False
    has_new_method = asked_in(record).get("method", case.settings.method) != case.settings.method
    return retry or has_new_method or case.settings.time_limit > seconds_allowed(record)


def _job(case: Case, results: Store, threads: int, retry: bool) -> Job:
    """Another attempt starts from the best code so far. A retry also gets at least twice the time, and another seed."""
    settings = replace(case.settings, workers=threads)
    if case.key not in results.entries:
        return Job(case.key, case.problem, settings)
    old = results.entries[case.key].record
    if retry:
        seconds = max(settings.time_limit, 2 * (old.get("time_limit") or 0))
        settings = replace(settings, time_limit=seconds, seed=settings.seed + attempts_of(old))
    try:
        code = Code(case.problem.n, results.entries[case.key].whole()["codewords"], case.problem.wavelengths)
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
        results.amend({job.key: {"attempts": attempts_of(old) + 1}})
        tally.note_error(job.key, answer)
    else:
        results.append(line_of(tally.cases[job.key], job, answer, old))
        tally.replace(job.key, old)
