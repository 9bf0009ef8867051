"""A checkpoint names finished branches by number, so what each number covers must not change unnoticed.

If one of these fails, raise `CUT` in `_portfolio/checkpoint.py`, and add the new digests under the new number.
"""

import hashlib
import random

import pytest

from oocsat._domain.problem import pose
from oocsat._domain.steps import finish
from oocsat._engines import exhaustive
from oocsat._engines.board import Board, Worker
from oocsat._engines.census.branches import Searcher, searches_for
from oocsat._portfolio.checkpoint import CUT
from oocsat._space.instance import full_instance

PINNED = {
    1: {
        "plain": "6eb257b05740",
        "even": "915426a39e80",
        "spaced": "bb89a838a669",
        "mixed": "75a43b4955d3",
        "table": "f33eeba17a04",
        "triples": "ef5225510599",
        "mirrors": "8354dc262016",
    }
}


def digest(content):
    return hashlib.sha256(repr(content).encode()).hexdigest()[:12]


@pytest.mark.parametrize(
    ("name", "problem", "demand"),
    [
        ("plain", pose(61, 5), (3,)),
        ("even", pose(66, 5), (3,)),
        ("spaced", pose(56, 4, min_gap=2), (4,)),
        ("mixed", pose(55, [3, 4]), (3, 3)),
    ],
)
def test_the_first_codewords_of_each_branch(name, problem, demand, monkeypatch):
    def note(worker, free, firsts, rest):
        content[-1] += [(free.tobytes(), rest, word) for word in firsts.tolist()]
        yield 1

    monkeypatch.setattr(exhaustive, "_starting_with", note)
    content = []
    for branch in exhaustive._first_word_branches(problem, demand, True):
        content.append([])
        finish(branch(Worker(Board(problem), random.Random(0))))
    assert sum(map(len, content)) > 100
    assert digest([sorted(branch) for branch in content]) == PINNED[CUT][name]


def test_the_first_code_in_each_part_of_a_table():
    problem, parts = pose(22, 4, 2, 2), exhaustive._INSTANCE_PARTS
    instance, worker = finish(full_instance(problem)), Worker(Board(problem), random.Random(0))
    codes = [finish(exhaustive._instance_part(instance, (3,), part, parts, worker)) for part in range(parts)]
    assert all(codes)
    assert digest((exhaustive._MOST_ITEMS_UNCUT, [code[0] for code in codes])) == PINNED[CUT]["table"]


@pytest.mark.parametrize(("name", "case", "size"), [("triples", (43, 3), 7), ("mirrors", (40, 4, 2), 5)])
def test_what_each_branch_of_a_census_counts(name, case, size):
    worker = Worker(Board(pose(*case)), random.Random(0))
    searches, searcher = finish(searches_for(worker, size)), Searcher(worker)
    counts = [sum(each.fixed.codes_behind(finds) for finds, _ in searcher.finds(each)) for each in searches.branches]
    assert sum(map(bool, counts)) > 3
    assert digest((searches.layout, counts)) == PINNED[CUT][name]
