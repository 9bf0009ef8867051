"""The graph itself. Sets of vertices are Python ints."""

from collections.abc import Iterator, Sequence

import numpy as np

from oocsat._domain.forms import Word
from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps
from oocsat._engines.board import Worker
from oocsat._engines.every_codeword import every_codeword
from oocsat._space.extension import as_bits
from oocsat._space.instance import PackingInstance
from oocsat._space.multipliers import multiply, symmetries

MAX_VERTICES = 30_000


def members(vertices: int) -> Iterator[int]:
    while vertices:
        lowest = vertices & -vertices
        yield lowest.bit_length() - 1
        vertices ^= lowest


def as_set(vertices: Sequence[int], count: int) -> int:
    flags = np.zeros(count, dtype=bool)
    flags[list(vertices)] = True
    return as_bits(flags)


class Graph:
    """A mirror image is a vertex of its own. Vertices are in the order of their standard DoPR."""

    def __init__(self, problem: Problem, instance: PackingInstance) -> None:
        self.problem, self.instance = problem, instance
        self.words: list[Word] = instance.codewords(range(len(instance)))
        self.everyone = (1 << len(instance)) - 1
        self.classes = [tuple(e for e in row if e < len(instance.members)) for row in instance.rows.tolist()]
        self.holders = [as_set(items, len(instance)) for items in instance.conflicts()]
        self._neighbours: dict[int, int] = {}
        self._index = {word: vertex for vertex, word in enumerate(self.words)}
        self._images: dict[int, dict[int, int]] = {unit: {} for unit in symmetries(problem)[1:]}

    def neighbours(self, vertex: int) -> int:
        if vertex not in self._neighbours:
            clashing = 0
            for e in self.classes[vertex]:
                clashing |= self.holders[e]
            self._neighbours[vertex] = self.everyone ^ clashing
        return self._neighbours[vertex]

    def group_order(self, clique: Sequence[int]) -> int | None:
        """How many multipliers map this clique to itself; or None if one maps it to a clique that sorts before it."""
        ordered, order = sorted(clique), 1
        for unit, image in self._images.items():
            for vertex in ordered:
                if vertex not in image:
                    image[vertex] = self._index[multiply(self.words[vertex], unit, self.problem.n)]
            if (multiple := sorted([image[vertex] for vertex in ordered])) < ordered:
                return None
            order += multiple == ordered
        return order


def build_graph(worker: Worker) -> Steps[Graph]:
    instance = yield from every_codeword(worker, True, MAX_VERTICES, "Use solve, or choose a smaller case")
    return Graph(worker.board.problem, instance)
