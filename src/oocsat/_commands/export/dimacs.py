"""DIMACS files. In both kinds, variable or vertex i is the codeword on the comment line "c codeword i"."""

from collections.abc import Iterator, Sequence

import numpy as np

from oocsat._commands.cliques.graph import Graph
from oocsat._domain.errors import LimitError
from oocsat._domain.forms import Word
from oocsat._domain.problem import Demand, Problem
from oocsat._space.instance import PackingInstance

MAX_LINES = 5_000_000


def _preamble(title: str, words: Sequence[Word]) -> list[str]:
    return [f"c {title}", *(f"c codeword {i} {' '.join(map(str, word))}" for i, word in enumerate(words, 1))]


def _refuse_past_limit(lines: int, what: str) -> None:
    if lines > MAX_LINES:
        raise LimitError(f"that is {lines:,} {what}, past the limit of {MAX_LINES:,}. Choose a smaller case")


def graph_text(graph: Graph) -> str:
    count = len(graph.words)
    edges = sum(graph.neighbours(v).bit_count() for v in range(count)) // 2
    _refuse_past_limit(edges, "edges")
    lines = [*_preamble(f"the compatibility graph of {graph.problem.title}", graph.words), f"p edge {count} {edges}"]
    for v in range(count):
        later = np.frombuffer((graph.neighbours(v) >> v).to_bytes(count // 8 + 1, "little"), dtype=np.uint8)
        if others := (np.flatnonzero(np.unpackbits(later, bitorder="little")) + v + 1).tolist():
            lines.append("\n".join(f"e {v + 1} {other}" for other in others))
    return "\n".join(lines) + "\n"


def question(problem: Problem, demand: Demand) -> str:
    """Return the title of a formula or a model."""
    given = problem.title.removeprefix(f"{problem} codes")
    return f"is there a {problem} code of size {len(problem.keep) + sum(demand)}{given}?"


def cnf_text(problem: Problem, instance: PackingInstance, demand: Demand) -> str:
    """Satisfiable exactly if there is a code with at least the demanded codewords."""
    _refuse_past_limit(3 * instance.rows.size + 2 * len(instance.members) * sum(demand), "clauses")
    formula = _Formula(len(instance))
    clauses = [clause for items in instance.conflicts() for clause in formula.at_most_one([i + 1 for i in items])]
    for kind, wanted in enumerate(demand):
        # Codewords with the same first class exclude each other, so it is enough to count first classes.
        groups: dict[int, list[int]] = {}
        for item in np.flatnonzero(instance.kind == kind).tolist():
            groups.setdefault(instance.rows[item, 0], []).append(item + 1)
        clauses += formula.at_least(list(groups.values()), wanted)
    title = question(problem, demand)
    lines = [*_preamble(title, instance.codewords(range(len(instance)))), f"p cnf {formula.variables} {len(clauses)}"]
    return "\n".join(lines + clauses) + "\n"


def _clause(*literals: int) -> str:
    return " ".join(map(str, (*literals, 0)))


class _Formula:
    """Sequential counters (Sinz, 2005)."""

    def __init__(self, variables: int) -> None:
        self.variables = variables

    def _new(self) -> int:
        self.variables += 1
        return self.variables

    def at_most_one(self, literals: list[int]) -> Iterator[str]:
        seen = literals[0] if literals else 0
        for literal in literals[1:]:
            now = self._new()
            yield from (_clause(-seen, -literal), _clause(-seen, now), _clause(-literal, now))
            seen = now

    def at_least(self, groups: list[list[int]], wanted: int) -> Iterator[str]:
        """`reached[j]` implies that more than j of the groups so far have a true member."""
        if not wanted:
            return
        reached = [self._new() for _ in range(wanted)]
        yield from (_clause(-variable) for variable in reached)
        for group in groups:
            used, before, reached = self._new(), reached, [self._new() for _ in range(wanted)]
            yield _clause(-used, *group)
            for j, variable in enumerate(reached):
                yield _clause(-variable, before[j], used)
                if j:
                    yield _clause(-variable, before[j], before[j - 1])
        yield _clause(reached[-1])
