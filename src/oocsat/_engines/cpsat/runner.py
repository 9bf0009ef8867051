"""Run CP-SAT so that it can be stopped at once, and so that running out of time is never taken for a proof."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ortools.sat.python import cp_model

from oocsat._domain.errors import CheckError
from oocsat._domain.threads import Background

WORK_PER_SECOND = 1_000_000_000
_MOST_WORKERS_UNPRESOLVED = 8
_POLL_SECONDS = 0.02


@dataclass(frozen=True)
class Outcome:
    values: list[int] | None  # of every variable by its index, if there is a solution
    refuted: bool
    bound: int | None  # on the maximised objective, if one was proved
    work: int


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
    """Against false proofs that are reported for OR-Tools 9.15, in its issues 5293, 5274 and 5295.

    The first two come from presolve; the last needs ten or more workers with presolve off.
    """
    if settings.get("cp_model_presolve", True):
        return {"presolve_inclusion_work_limit": 0}
    return {"presolve_inclusion_work_limit": 0, "num_workers": min(settings["num_workers"], _MOST_WORKERS_UNPRESOLVED)}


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
        while solving.is_running:  # a request made before the search starts is lost, so repeat it
            solver.stop_search()
            solving.wait(_POLL_SECONDS)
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
    )
