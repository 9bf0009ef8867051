"""The solutions of the paper's model, and of the general one that is built on it, are exactly the codes."""

from itertools import product

import brute
import pytest
from ortools.sat.python import cp_model

import oocsat
from oocsat._domain.problem import pose
from oocsat._domain.steps import finish
from oocsat._engines.cpsat.dopr_general import GeneralDoprModel
from oocsat._engines.cpsat.dopr_model import DoprModel


def solutions(built):
    """Each as a tuple of DoPRs."""
    finish(built.build())
    seen = set()

    class Collect(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            seen.add(tuple(tuple(map(self.value, gaps)) for gaps in built.gaps))

    solver = cp_model.CpSolver()
    solver.parameters.enumerate_all_solutions, solver.parameters.catch_sigint_signal = True, False
    assert solver.solve(built.model, Collect()) in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return seen


def codes(n, weights):
    """By the definition: no difference occurs twice."""
    found = set()
    for words in product(*(brute.codewords(n, w) for w in weights)):
        differences = [(a - b) % n for word in words for a in word for b in word if a != b]
        if len(set(differences)) == len(differences):
            found.add(tuple(oocsat.Code(n, [word]).dopr[0] for word in words))
    return found


@pytest.mark.parametrize(
    ("n", "weights"),
    [(7, [3]), (8, [2, 2, 2]), (13, [4]), (13, [3, 3]), (16, [3, 3]), (19, [3, 3, 3]), (21, [5]), (21, [4, 3])],
)
def test_the_papers_model_has_one_solution_for_each_code(n, weights):
    expected = codes(n, weights)
    assert expected
    assert solutions(DoprModel(n, weights)) == expected


@pytest.mark.parametrize(("n", "weights"), [(6, [3]), (8, [2, 2, 2, 2]), (14, [3, 3]), (22, [5]), (25, [4, 4])])
def test_the_papers_model_has_no_solution_where_there_is_no_code(n, weights):
    assert solutions(DoprModel(n, weights)) == codes(n, weights) == set()


@pytest.mark.parametrize(("n", "w", "size"), [(13, 3, 2), (26, 4, 2), (31, 6, 1)])
def test_without_constraints_the_general_model_is_the_papers(n, w, size):
    plain, general = DoprModel(n, [w] * size), GeneralDoprModel(pose(n, w), (size,))
    finish(plain.build())
    finish(general.build())
    assert "all_diff" in str(plain.model.proto)
    assert str(general.model.proto) == str(plain.model.proto)


@pytest.mark.parametrize(
    "args", [(13, 3, 1, 1), (12, 4, 2, 1), (9, 3, 3, 1), (12, 6, 6, 2), (10, 4, 3, 2), (8, 2, 2, 1), (5, 5, 5, 1)]
)
def test_the_general_model_has_one_solution_for_each_codeword(args):
    expected = oocsat.Code(args[0], brute.codewords(*args)).dopr
    assert solutions(GeneralDoprModel(pose(*args), (1,))) == {(gaps,) for gaps in expected}


def test_without_a_usable_difference_only_single_pulses_are_left():
    problem = pose(7, [1, 2], forbid_differences=[1, 2, 3])
    assert solutions(GeneralDoprModel(problem, (1, 0))) == {((7,),)}
    assert solutions(GeneralDoprModel(problem, (1, 1))) == set()
