"""Run CP-SAT so that it can be stopped at once, and so that running out of time is never taken for a proof."""

import platform
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ortools.sat.python import cp_model

from oocsat._domain.errors import CheckError, warn
from oocsat._domain.threads import Background

WORK_PER_SECOND = 1_000_000_000
_MOST_WORKERS_UNPRESOLVED = 8
_POLL_SECONDS = 0.02
_SECONDS_TO_STOP = 10


@dataclass(frozen=True)
class Outcome:
    values: list[int] | None  # of every variable by its index, if there is a solution
    refuted: bool
    bound: int | None  # on the maximised objective, if one was proved
    work: int
    nodes: int | None = None  # the decisions of its search


class _Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, report: Callable[[list[int]], None]) -> None:
        super().__init__()
        self.report = report
        self.error: Exception | None = None

    def on_solution_callback(self) -> None:
        try:
            self.report(list(self.response_proto.solution))
        except Exception as error:  # it cannot pass through the solver's C++ threads
            self.error = error
            self.stop_search()


def _guards(settings: dict[str, Any]) -> dict[str, Any]:
    """Against faults that are reported for OR-Tools 9.15.

    Presolve may give false proofs (its issues 5293 and 5274), and so may ten or more workers with presolve off (5295).
    On Macs with Arm processors, two or more workers may never return (5119 and 5301).
    """
    workers = settings["num_workers"]
    if not settings.get("cp_model_presolve", True):
        workers = min(workers, _MOST_WORKERS_UNPRESOLVED)
    if sys.platform == "darwin" and platform.machine() == "arm64":
        workers = 1
    return {"presolve_inclusion_work_limit": 0, "num_workers": workers}


def run(
    model: cp_model.CpModel,
    stopped: Callable[[], bool],
    *,
    seed: int = 0,
    workers: int = 1,
    effort: float = float("inf"),
    report: Callable[[list[int]], None] | None = None,
    **parameters: Any,
) -> Outcome:
    """Solve until done, until `stopped()`, or for `effort` of CP-SAT's deterministic seconds."""
    solver = cp_model.CpSolver()
    settings = {"random_seed": seed, "num_workers": workers, "max_deterministic_time": effort, **parameters}
    settings |= _guards(settings)
    solver.parameters.catch_sigint_signal = False
    for name, value in settings.items():
        if isinstance(value, list):
            getattr(solver.parameters, name).extend(value)
        else:
            setattr(solver.parameters, name, value)
    reporter = None if report is None else _Reporter(report)
    solving = Background("oocsat-cpsat", lambda: solver.solve(model, reporter))
    try:
        solving.start()
        while not solving.wait(_POLL_SECONDS) and not stopped():
            pass
    finally:
        deadline = time.monotonic() + _SECONDS_TO_STOP
        while solving.is_running and time.monotonic() < deadline:
            solver.stop_search()  # a request made before the search starts is lost, so it is repeated
            solving.wait(_POLL_SECONDS)
    if solving.is_running:
        warn(f"CP-SAT did not stop within {_SECONDS_TO_STOP} s, and is left behind. This is the best so far")
        return Outcome(None, False, None, _SECONDS_TO_STOP * WORK_PER_SECOND)
    status = solving.result()
    if reporter is not None and reporter.error is not None:
        raise reporter.error
    if status == cp_model.MODEL_INVALID:
        raise CheckError(f"CP-SAT rejected the model: {solver.solution_info()}")
    solved = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Outcome(
        list(solver.response_proto.solution) if solved else None,
        status == cp_model.INFEASIBLE,
        int(solver.best_objective_bound + 1e-6) if solved and model.has_objective() else None,
        3_000_000 + int(solver.deterministic_time * WORK_PER_SECOND),
        solver.num_branches,
    )
