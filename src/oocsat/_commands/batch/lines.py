"""From a worker's answer to its line in the results file."""

from oocsat._commands.batch.cases import Case
from oocsat._commands.batch.matching import asked_of
from oocsat._commands.batch.worker import Job
from oocsat._domain.result import schema_of
from oocsat._sources.results.lines import Record
from oocsat._sources.results.merging import attempts_of, fault_in_result, lesser_bound, notes_in, with_expected


def checked_answer(job: Job, answer: Record) -> Record:
    """The answer, or an error in its place if its code is wrong."""
    if "error" not in answer and (reason := fault_in_result(job.problem, answer)):
        return {"error": f"the code that came back is wrong: {reason}", "checks_disagree": True}
    return answer


def line_of(case: Case, job: Job, answer: Record, old: Record) -> Record:
    """`old` is the line of an earlier attempt, or empty."""
    if "error" in answer:
        problem = case.problem
        shape = {"w": problem.per_weight(problem.weights), "lambda_a": problem.per_weight(problem.lambda_a)}
        answer = {
            "schema": schema_of(problem.frame, problem.multipliers),
            "n": problem.n,
            **problem.shape(),
            **shape,
            **({"multipliers": list(problem.multipliers)} if problem.multipliers else {}),
            "lambda_c": problem.lambda_c,
            "ratio": list(problem.ratio) if problem.mixed else None,
            "requested_size": None if problem.size is None else problem.per_weight(problem.size),
            "constraints": problem.constraints(),
            **answer,
            "seed": job.settings.seed,
        }
    elif "status" in old:
        finder = {key: old.get(key) for key in ("method", "method_detail") if answer["method"] == "start"}
        answer = answer | finder | lesser_bound(answer, old)
    seconds = job.settings.time_limit
    return {
        "case": job.key,
        **answer,
        "time_limit": None if seconds == float("inf") else seconds,
        "attempts": attempts_of(old) + 1 if old else 1,
        "asked": asked_of(case),
        **_expected_and_notes(case, answer, old),
    }


def edits(case: Case, record: Record) -> Record:
    """What has changed in a case's row since its line was written, so that a report shows what the batch does."""
    now = _expected_and_notes(case, record, record)
    return {key: value for key, value in now.items() if record.get(key) != value}


def _expected_and_notes(case: Case, result: Record, old: Record) -> Record:
    """A row replaces the fields that it has, and clears those that it leaves blank. An absent one deletes nothing."""
    expected = old.get("expected") if case.expected is None and "expected" not in case.blank else case.expected
    notes = {name: note for name, note in notes_in(old).items() if name not in case.blank}
    return {**with_expected(result, expected), "extra": notes | case.extra}
