"""The `packing` engine: a Boolean per codeword, and at most one holder per subset class."""

from collections.abc import Sequence
from itertools import count
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from oocsat._bounds.bound import plain_symmetries, searched
from oocsat._domain.errors import LimitError
from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps
from oocsat._engines.board import Worker
from oocsat._engines.cpsat import runner
from oocsat._space.instance import full_instance

MAX_CELLS = 400_000
_CELLS_BESIDE_OTHERS = 150_000
_FIRST_EFFORT = 0.3  # in CP-SAT's deterministic seconds
_GROWTH = 3
_MOST_ITEMS_TO_PRESOLVE = 3_000


def packing_model(items: int, conflicts: Sequence[Sequence[int]]) -> Steps[cp_model.CpModel]:
    """Variable i says whether item i is chosen. At most one item of each conflict is."""
    model, chosen = cp_model.CpModel(), []
    for at in range(0, items, 5_000):
        chosen += [model.new_bool_var(f"codeword_{i}") for i in range(at, min(items, at + 5_000))]
        yield 3_000 * min(items, 5_000)
    for conflict in conflicts:
        if len(conflict) > 1:
            model.add_at_most_one([chosen[item] for item in conflict])
            yield 5_000 + 500 * len(conflict)
    return model


def maximise_level(
    model: cp_model.CpModel, problem: Problem, kinds: Sequence[int], highest: int, lowest: int = 0
) -> None:
    """Variable i counts codewords of the weight `kinds[i]`. Maximise the level that they reach."""
    counters = [model.get_int_var_from_proto_index(i) for i in range(len(kinds))]
    level = model.new_int_var(lowest, highest, "level")
    for kind, (share, kept) in enumerate(zip(problem.ratio, problem.credit, strict=True)):
        added = cp_model.LinearExpr.sum([counters[i] for i in np.flatnonzero(np.equal(kinds, kind))])
        model.add(added + kept >= share * level if kept else added == share * level)
    model.maximize(level)


def packing(worker: Worker, alone: bool = True) -> Steps[None]:
    """Alone it takes every core until it is done. Beside other engines it takes turns of growing length."""
    board, problem = worker.board, worker.board.problem
    instance = yield from board.once("instance", lambda: full_instance(problem))
    if instance is None or instance.rows.size > (MAX_CELLS if alone else _CELLS_BESIDE_OTHERS):
        if alone:
            raise LimitError(
                f"the packing model of {problem} is past its limit of {MAX_CELLS:,} entries. Use the method auto"
            )
        return

    def report(values: list[int]) -> None:
        board.offer(instance.codewords(np.flatnonzero(values[: len(instance)])), "packing")

    for turn in count():
        highest = board.goal
        model = yield from packing_model(len(instance), instance.conflicts())
        maximise_level(model, problem, instance.kind.tolist(), highest)
        outcome = runner.run(
            model,
            board.stop.is_set,
            seed=worker.seed(),
            workers=worker.count if alone else 1,
            effort=float("inf") if alone else _FIRST_EFFORT * _GROWTH**turn,
            report=report,
            **packing_parameters(len(instance)),
            subsolvers=["max_lp", "no_lp", "quick_restart", "default_lp"] if alone and worker.count > 1 else [],
        )
        if outcome.bound is not None and outcome.bound < highest:  # at `highest` it is only our own cap
            search = searched("packing", plain_symmetries(problem), 1, outcome.nodes)
            board.refute(outcome.bound + 1, "packing", "CP-SAT on the packing model", search)
        yield outcome.work


def largest_packing(
    worker: Worker, items: int, conflicts: Sequence[Sequence[int]], highest: int
) -> Steps[tuple[list[int], int]]:
    """The most items, up to `highest`, with at most one from each conflict; and a proved bound, up to the same."""
    model = yield from packing_model(items, conflicts)
    total = cp_model.LinearExpr.sum([model.get_bool_var_from_proto_index(i) for i in range(items)])
    model.add(total <= highest)
    model.maximize(total)
    outcome = runner.run(model, worker.board.stop.is_set, seed=worker.seed(), **packing_parameters(items))
    chosen = np.flatnonzero((outcome.values or [])[:items]).tolist()
    return chosen, highest if outcome.bound is None else min(highest, outcome.bound)


def packing_parameters(items: int) -> dict[str, Any]:
    """Measured: on a large model, presolve and symmetry detection take longer than the search."""
    return {
        "linearization_level": 2,
        "cp_model_probing_level": 0,
        "symmetry_level": 2 if items < _MOST_ITEMS_TO_PRESOLVE else 0,
        "cp_model_presolve": items < _MOST_ITEMS_TO_PRESOLVE,
    }
