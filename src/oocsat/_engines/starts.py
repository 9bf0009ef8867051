"""Codes with a structure, from which local search may go on."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from oocsat._bounds.bound import highest_level
from oocsat._domain.forms import Word
from oocsat._domain.problem import Problem


@dataclass(frozen=True)
class Built:
    """Codewords of the heaviest weight that may be added together, and stay so when pulses are left out."""

    name: str = ""
    words: Sequence[Word] = ()

    def level(self, problem: Problem) -> int:
        return highest_level(problem, [1] * len(problem.weights), len(self.words))

    def shared_out(self, problem: Problem, level: int) -> list[Word]:
        """Cut to the weights of a level, as far as they last. The heavy ones are the hardest to find, so come first."""
        pool, words = iter(self.words), []
        for w, count in sorted(zip(problem.weights, problem.demand(level), strict=True), reverse=True):
            words += [word[:w] for word in islice(pool, count)]
        return words


@dataclass(frozen=True, eq=False)
class Start:
    """`method` gets the credit for what grows from it. `expected` is its size once the room that it leaves is full."""

    built: Built
    method: str
    expected: int
