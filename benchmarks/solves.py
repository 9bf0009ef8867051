"""Solve a list of problems in one warm process, with this version or another."""

import json
import os
import resource
import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

import oocsat
from benchmarks import measure
from benchmarks.pairs import Arguments


class Solved(NamedTuple):
    size: int
    bound: int
    is_optimal: bool
    has_failed: bool  # the whole call, or one of its engines
    megabytes: int  # the peak of the process so far


def solve_all(problems: Sequence[Arguments], seconds: float, source: str | None = None, **options: Any) -> list[Solved]:
    """`source` is the `src` folder of another version."""
    jobs = json.dumps([{**problem, **options, "time_limit": seconds} for problem in problems])
    environment = os.environ | ({"PYTHONPATH": source} if source else {})
    command = sys.executable, "-m", "benchmarks.solves", jobs
    run = measure.timed(*command, limit=600 + 10 * len(problems) * seconds, env=environment)
    return [Solved(*json.loads(line)) for _, line in zip(problems, run.out.splitlines(), strict=True)]


def _solved(arguments: Arguments) -> Solved:
    try:
        result = oocsat.solve(**arguments)
    except Exception:
        return Solved(0, 0, False, True, 0)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> (20 if sys.platform == "darwin" else 10)
    has_failed = bool(result.to_dict().get("failed_engines"))
    return Solved(result.size, result.upper_bound, result.status == "optimal", has_failed, megabytes)


if __name__ == "__main__":
    measure.compile_kernels()
    measure.warm_up()
    for job in json.loads(sys.argv[1]):
        print(json.dumps(_solved(job)), flush=True)
