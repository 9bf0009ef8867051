"""From a worker's answer to its line in the results file."""

from oocsat._checks.validity import fault
from oocsat._commands.batch.cases import Case
from oocsat._commands.batch.matching import asked_of
from oocsat._commands.batch.store import Record
from oocsat._commands.batch.worker import Job
from oocsat._domain.code import Code
from oocsat._domain.errors import InputError
from oocsat._domain.result import schema_of


def checked_answer(job: Job, answer: Record) -> Record:
    """The answer, or an error in its place if its code is wrong."""
    if "error" not in answer and (reason := _fault_in(job, answer)):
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
            **answer,
            "seed": job.settings.seed,
        }
    elif "status" in old:
        answer = answer | _still_best(old, answer)
    seconds = job.settings.time_limit
    return {
        "case": job.key,
        **answer,
        "time_limit": None if seconds == float("inf") else seconds,
        "attempts": old.get("attempts", 0) + 1,
        "asked": asked_of(case),
        "expected": case.expected,
        "matches_expected": matches(answer, case.expected),
        "extra": case.extra,
    }


def edits(case: Case, record: Record) -> Record:
    """What has changed in a case's row since its line was written, so that a report shows what the batch does."""
    now: Record = {"expected": case.expected, "matches_expected": matches(record, case.expected)}
    if case.extra:  # a sweep over the same problems carries nothing, and must not wipe out the notes
        now["extra"] = case.extra
    return {key: value for key, value in now.items() if record.get(key) != value}


def matches(record: Record, expected: int | None) -> bool | None:
    """False if the result contradicts the expected optimum, True if it reaches it, and otherwise None."""
    if expected is None or "error" in record:
        return None
    if not record["size"] <= expected <= record["upper_bound"]:
        return False
    return True if record["size"] == expected else None


def _fault_in(job: Job, answer: Record) -> str | None:
    """Check a code again on this side of the process or network boundary."""
    try:
        code = Code(job.problem.n, answer["codewords"], job.problem.wavelengths)
    except InputError as error:
        return str(error)
    kept = len(job.problem.keep)
    if code._words[:kept] != job.problem.keep or sum(job.problem.counts(code._words[kept:])) != len(code) - kept:
        return "it has the wrong codewords or weights"
    if not answer["size"] == len(code) <= answer["upper_bound"] or (
        answer["status"] == "optimal" and len(code) < answer["upper_bound"]
    ):
        return "its size, bound and status do not agree"
    return fault(job.problem, code)


def _still_best(old: Record, new: Record) -> Record:
    """What an earlier attempt knew better. Its bound is kept, but only a proof of this run can close the gap."""
    kept = {key: old.get(key) for key in ("method", "method_detail") if new["method"] == "start"}
    if new["size"] < old["upper_bound"] < new["upper_bound"]:
        kept |= {key: old.get(key) for key in ("upper_bound", "bound_reason", "bound_hints", "proof")}
        earlier = old["cross_check"] if isinstance(old["cross_check"], dict) else {}
        kept["cross_check"] = new["cross_check"] | {key: earlier.get(key) for key in ("bound_confirmed", "bound_check")}
    return kept
