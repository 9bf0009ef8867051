"""What the planner picks, and what becomes of it under constraints and further search."""

import csv
import random
from pathlib import Path

import brute
import pytest

import oocsat
from oocsat._checks.validity import checked_code
from oocsat._domain.problem import pose
from oocsat._domain.steps import finish, within
from oocsat._engines.board import Board, Worker
from oocsat._engines.constructions.engine import Builder, construct
from oocsat._engines.constructions.planner import planner_for
from oocsat._engines.engine import take_turns
from oocsat._engines.growth import growth
from oocsat._portfolio.entries import opening

TABLE = (Path(__file__).parents[2] / "models" / "records.csv").read_text().splitlines()
BUILT = [row for row in csv.DictReader(line for line in TABLE if line[0] != "#") if row["kind"] == "built"]


def from_constructions(worker):
    return take_turns(worker, [opening, growth])


def after(engine, problem, work=float("inf"), enough=float("inf")):
    """The checked size and the detail, once an engine has run alone."""
    board = Board(problem)
    for _ in within(engine(Worker(board, random.Random(0))), work):
        if board.settled or len(board.incumbent.words) >= enough:
            break
    return len(checked_code(problem, board.incumbent.words, "the test")), board.incumbent.detail


@pytest.mark.parametrize("row", BUILT, ids=lambda row: f"{row['n']},{row['w']},{row['lambda']}")
def test_every_textbook_size_is_constructed(row):
    n, w, limit, known = (int(row[key]) for key in ("n", "w", "lambda", "known"))
    assert after(construct, pose(n, w, limit, limit))[0] >= known


@pytest.mark.parametrize(
    ("case", "size", "name"),
    [
        ((307, 18), 1, "Singer"), ((73, 9), 1, "Singer"), ((9507, 98), 1, "Singer"), ((341, 5), 17, "PG(4,4)"),
        ((48, 7), 1, "Bose"), ((80, 9), 1, "Bose"), ((124, 5), 6, "AG(3,5)"), ((337, 7), 8, "cyclotomic"),
        ((1201, 4), 100, "cyclotomic"), ((169, 4), 14, "product"), ((400, 20), 0, None), ((700, 20), 1, "part of"),
        ((272, 16), 1, "Ruzsa"), ((4095, 15), 17, "less a pulse"),
        ((4335, 16), 18, "in the subgroup left"), ((9507, 45), 2, "cut into 2"), ((520, 17, 2, 2), 16, "stretched"),
        ((257, 17, 3, 2), 16, "circles"), ((1001, 3, 2, 1), 249, "equi-difference"), ((1813, 4, 3, 1), 302, "equi-"),
        ((255, 16, 2, 2), 16, "one of two points"),
    ],
)  # fmt: skip
def test_constructions_name_themselves(case, size, name):
    found, detail = after(construct, pose(*case))
    assert found == size
    assert name is None or name in detail


def test_only_the_best_recipe_is_built(monkeypatch):
    built, build = [], Builder.build
    monkeypatch.setattr(Builder, "build", lambda self, recipe: (built.append(recipe.size), build(self, recipe))[1])
    assert len({recipe.size for recipe in planner_for(8, 2, 2).ranked(400)}) > 1
    assert after(construct, pose(400, 8, 2, 2))[0] == 301
    assert built == [301]


@pytest.mark.parametrize(
    "case", [(4, 1, 1), (7, 1, 1), (12, 1, 1), (5, 2, 2), (8, 2, 2), (7, 3, 3), (4, 3, 1)], ids=str
)
def test_surveys_of_many_lengths_agree_with_each_length(case):
    planner, rng = planner_for(*case), random.Random(0)
    sizes = {n: recipe.size for n in range(1, 1_500) if (recipe := planner.best(n))}
    for n in rng.sample(range(200, 1_500), 25):
        most = max(size for length, size in sizes.items() if length < n)
        assert planner.largest(range(1, n)).size == most
        size = rng.randint(1, most)
        assert planner.shortest(size).n == min(length for length in sizes if sizes[length] >= size)


@pytest.mark.parametrize(
    ("case", "rules", "least"),
    [
        ((344, 8, 2, 2), {"min_gap": 2}, 290),  # each difference is in 56 codewords at most
        ((4095, 16), {"min_gap": 3}, 15),  # each of two differences is in one codeword
        ((4095, 15), {"forbid_differences": [1, 7, 100]}, 17),  # the spare pulse is the one to go
        ((344, 8, 2, 2), {"keep": [[0, 1, 3, 7, 12, 20, 30, 44]]}, 294),  # each of its 56 triples is in one circle
        ((344, 8, 1, 2), {}, 250),
        ((344, [6, 8], 2, 2), {}, 348),
        ((400, [5, 8]), {"ratio": [1, 2], "min_gap": 2}, 6),
    ],
)
def test_constraints_and_mixed_weights_keep_what_they_can(case, rules, least):
    assert after(construct, pose(*case, **rules))[0] >= least


@pytest.mark.parametrize("seed", [0, 5])
@pytest.mark.parametrize("case", [(126, 6, 2, 2), (585, 9)])
def test_a_deployed_part_of_a_construction_is_completed(case, seed):
    whole = oocsat.solve(*case, seed=seed)
    again = oocsat.solve(*case, seed=seed, keep=whole.codewords[:3])
    assert (again.status, again.size) == ("optimal", whole.size)


@pytest.mark.parametrize("seed", range(40))
def test_any_problem_gets_a_valid_code_from_the_constructions(seed):
    rng = random.Random(seed)
    n, weights = rng.choice([21, 26, 28, 42, 63, 65, 85, 91]), rng.choice([[3], [4], [5], [2, 4], [3, 5], [4, 5]])
    autos, cross = [rng.randint(1, 4) for _ in weights], rng.choice([1, 2, 2, 3, 4])
    keep = rng.choice([[], [], [[0, 2, 7]], [[0, 4]]])
    problem = pose(n, weights, autos, cross, keep=keep, min_gap=rng.choice([1, 2]))
    board = Board(problem)
    finish(within(from_constructions(Worker(board, random.Random(0))), 1_000_000))
    words = [*problem.keep, *board.incumbent.words][:25]
    assert len(checked_code(problem, board.incumbent.words, "the test")) == problem.size_at(board.incumbent.level)
    assert brute.is_code(words, n, max(autos), cross)


@pytest.mark.parametrize(
    ("case", "rules", "size", "detail"),
    [
        ((528, 7), {}, 12, "Bose-Chowla set, lifted by 11, extended by local search"),  # 11, and one in the subgroup
        ((156, 6, 2, 2), {}, 108, "conics and lines of PG(3,5), extended by local search"),  # 105 are constructed
        ((4095, [4, 16]), {"ratio": [10, 1]}, 121, "AG(3,16), extended"),  # all 17 would leave no room for the light
    ],
)
def test_search_goes_on_from_a_construction(case, rules, size, detail):
    found, how = after(from_constructions, pose(*case, **rules), 20_000_000_000, size)
    assert found >= size
    assert detail in how
