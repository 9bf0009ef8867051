"""Families by the paper's method: 5.1 steps 5 to 7 within a class, and 5.2 steps 7 and 8 across classes."""

import numpy as np

from oocsat._checks.greedy.clique import highest_degree_clique, packed
from oocsat._checks.greedy.method import STARTS, Greedy
from oocsat._commands.family.rule import Member, Members
from oocsat._domain.forms import Word, standard_word
from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps, finish


def greedy_sets(problem: Problem, staged: bool, into: list[list[Word]]) -> Steps[None]:
    """Step 5: one clique from each of the first vertices by degree. The largest are kept."""
    for start in range(STARTS):
        greedy = Greedy(problem, staged, start)
        yield from greedy.run()
        words = sorted(standard_word(word, problem.n) for word in greedy.words)
        if into and len(words) > len(into[0]):
            into.clear()
        if words and words not in into and (not into or len(words) == len(into[0])):
            into.append(words)


def least_correlated(sets: list[Member], periodic: bool, one_each: bool = False) -> list[Member]:
    """Steps 6 to 8: the highest-degree clique in the graph of sets."""
    clash = np.eye(len(sets), dtype=bool)
    for i, (owner, words) in enumerate(sets):
        alone = Members(periodic)
        alone.add(owner, words)
        for j, (problem, others) in enumerate(sets[:i]):
            same = one_each and problem == owner
            clash[i, j] = clash[j, i] = same or not alone.fitting(problem, np.array(others)).all()
    return [sets[i] for i in finish(highest_degree_clique(packed(clash)))] if sets else []
