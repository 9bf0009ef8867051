"""Prices for the linear bound, from the packing model's linear relaxation."""

import numpy as np
from ortools.linear_solver import pywraplp

from oocsat._bounds.bound import Bound
from oocsat._bounds.listed import linear_bound, with_prices
from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps
from oocsat._space.instance import PackingInstance

_MOST_CLASSES = 3_000
_SCALE = 10**9
_ROUNDS = 200


def best_linear_bound(problem: Problem, instance: PackingInstance) -> Steps[Bound | None]:
    """The floating-point solver only proposes prices. `linear_bound` proves what follows from them.

    The solver sees the codewords a few at a time: in each round, those that are still too cheap.
    """
    if not len(instance) or len(instance.members) > _MOST_CLASSES:
        return None
    solver = pywraplp.Solver.CreateSolver("GLOP")
    solver.SetSolverSpecificParametersAsString("use_dual_simplex: true max_deterministic_time: 0.1")
    prices = [solver.NumVar(0, solver.infinity(), "") for _ in instance.members]
    worth = [solver.NumVar(0, solver.infinity(), "") for _ in problem.weights]
    solver.Add(solver.Sum([share * each for share, each in zip(problem.ratio, worth, strict=True)]) >= 1)
    solver.Minimize(solver.Sum(prices))
    best, shuffle = None, np.random.default_rng(0).random(len(instance))
    wanted = np.argsort(instance.cost + shuffle)[: 4 * len(prices)]
    for _ in range(_ROUNDS):
        for item in wanted:
            row = solver.Constraint(0, solver.infinity())
            row.SetCoefficient(worth[instance.kind[item]], -1)
            for e in instance.rows[item][instance.rows[item] < len(prices)]:
                row.SetCoefficient(prices[e], 1)
        yield 20_000 * len(wanted) + 10_000 * len(prices)
        if solver.Solve() != solver.OPTIMAL:
            break
        whole = np.array([max(0, round(price.solution_value() * _SCALE)) for price in prices])
        bound = linear_bound(problem, instance, whole)
        if bound is not None and (best is None or bound.level < best.level):
            best, its_prices = bound, whole
        short = np.array([each.solution_value() for each in worth])[instance.kind] - instance.cost_at(whole) / _SCALE
        cheap = np.flatnonzero(short > 1e-7)
        if not len(cheap):
            break
        wanted = cheap[np.argsort(1e-9 * shuffle[cheap] - short[cheap])[: 2 * len(prices)]]
        yield 5 * instance.rows.size
    return None if best is None else with_prices(best, problem, instance, its_prices)
