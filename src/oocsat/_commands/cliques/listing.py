"""`cliques`: stream or count the maximal or the maximum codes."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from oocsat._checks.validity import checked_code
from oocsat._commands.cliques.enumeration import Clique, cliques_of_size, maximal_cliques
from oocsat._commands.cliques.graph import Graph, build_graph
from oocsat._domain.arguments import DEFAULT_TIME_LIMIT, Seconds, Whole, whole
from oocsat._domain.code import Code
from oocsat._domain.errors import Interrupted
from oocsat._domain.problem import Problem, pose
from oocsat._domain.public import public
from oocsat._domain.result import Progress
from oocsat._portfolio.run import Run
from oocsat._portfolio.settings import OnProgress, Settings, checked_settings
from oocsat._portfolio.solving import solve_within

_TELL_EVERY_SECONDS = 0.05


@public
@dataclass(frozen=True)
class CliqueCount:
    count: int
    by_size: dict[int, int]
    complete: bool

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        by_size = {str(size): count for size, count in self.by_size.items()}
        return {"count": self.count, "by_size": by_size, "complete": self.complete}


@public
class Cliques:
    """Iterate for the cliques, each a checked `Code`, or call `count`. Each pass has the whole time limit.

    After a pass, `complete` says whether it saw every clique.
    """

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        maximum: bool,
        classes: bool,
        limit: int | None,
        progress: OnProgress,
    ) -> None:
        self._problem, self._settings, self._progress = problem, settings, progress
        self._maximum, self._classes, self._limit = maximum, classes, limit
        self.complete = False

    def __iter__(self) -> Iterator[Code]:
        checked: dict[int, int] = {}  # the vertices that each vertex has been checked beside
        for graph, clique in self._search():
            words, together = [graph.words[v] for v in sorted(clique)], sum(1 << v for v in clique)
            if all(checked.get(v, 0) & together == together for v in clique):
                yield Code(self._problem.n, words)
            else:
                checked.update((v, checked.get(v, 0) | together) for v in clique)
                yield checked_code(self._problem, words, "the clique search")

    def count(self) -> CliqueCount:
        sizes: Counter[int] = Counter()
        try:
            for _, clique in self._search():
                sizes[len(clique)] += 1
        except KeyboardInterrupt:
            raise Interrupted(CliqueCount(sizes.total(), dict(sorted(sizes.items())), False)) from None
        return CliqueCount(sizes.total(), dict(sorted(sizes.items())), self.complete)

    def _search(self) -> Iterator[tuple[Graph, Clique]]:
        self.complete, seen, told_at = False, 0, 0.0
        run, problem = Run(self._settings, self._progress), self._problem
        graph = run.compute(problem, build_graph, run.left)
        if graph is None:
            return
        if self._maximum:
            best = solve_within(run, problem, run.left)
            if best.status != "optimal":
                return
        for clique in cliques_of_size(graph, best.size) if self._maximum else maximal_cliques(graph):
            if not run.left:
                return
            if run.seconds > told_at + _TELL_EVERY_SECONDS:
                run.tell(Progress(0, 0, told_at := run.seconds))
            if clique is not None and (not self._classes or graph.is_least_of_class(clique)):
                yield graph, clique
                if (seen := seen + 1) == self._limit:
                    return
        self.complete = True


def cliques(
    n: Whole,
    w: Whole,
    lambda_a: Whole = 1,
    lambda_c: Whole = 1,
    *,
    maximum: bool = False,
    classes: bool = False,
    limit: Whole | None = None,
    time_limit: Seconds = DEFAULT_TIME_LIMIT,
    progress: OnProgress = None,
) -> Cliques:
    """List the maximal codes, which are the maximal cliques of the graph of compatible codewords.

    Args:
        n: The length, in chips.
        w: The weight: the number of pulses in a codeword.
        lambda_a: The limit on autocorrelation.
        lambda_c: The limit on cross-correlation.
        maximum: List only the largest codes.
        classes: List only one of the codes that multipliers map to one another.
        limit: Stop after so many.
        time_limit: Seconds for each pass over the cliques.
        progress: A function that is called often with a `Progress`.

    Returns:
        `Cliques`. Iterate over it for each `Code`, or call its `count`. The search runs only then.

    Raises:
        InputError: An argument makes no sense, or is past a limit of size (`LimitError`).

    Example:
        >>> cliques(13, 3).count().by_size
        {1: 12, 2: 4}
    """
    problem = pose(n, whole("the weight w", w), lambda_a, lambda_c)
    limit = None if limit is None else whole("limit", limit, 1)
    return Cliques(problem, checked_settings(time_limit=time_limit), maximum, classes, limit, progress)
