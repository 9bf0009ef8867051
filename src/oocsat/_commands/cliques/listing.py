"""`cliques`: stream or count the maximal or the maximum codes."""

from collections import Counter
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from itertools import combinations_with_replacement, islice
from typing import Any

from oocsat._bounds.formulas import best_formula_bound
from oocsat._checks.validity import checked_code
from oocsat._commands.cliques.enumeration import cliques_of_size, maximal_cliques
from oocsat._commands.cliques.graph import build_graph
from oocsat._commands.cliques.largest import Found, Largest
from oocsat._domain.arguments import DEFAULT_TIME_LIMIT, Seconds, Whole, whole
from oocsat._domain.code import Code
from oocsat._domain.errors import InputError, Interrupted
from oocsat._domain.forms import Word
from oocsat._domain.problem import Problem, pose
from oocsat._domain.public import public
from oocsat._domain.result import Progress
from oocsat._engines.census.branches import MAX_SIZE
from oocsat._formats.writing.files import PathLike
from oocsat._portfolio.run import Run
from oocsat._portfolio.settings import OnProgress, Settings, checked_settings
from oocsat._portfolio.solving import solve_within
from oocsat._space.multipliers import symmetries

_MOST_PAIRS_REMEMBERED = 500_000
_TELL_EVERY_SECONDS = 0.05


@public
@dataclass(frozen=True)
class CliqueCount:
    """Unless it is `complete`, each number is a lower bound, and those by group order may add up to less than `count`.

    `by_group_order` is None unless inequivalent codes were counted.
    """

    count: int
    by_size: dict[int, int]
    complete: bool
    by_group_order: dict[int, int] | None = field(default=None, kw_only=True)

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        by_order = {} if self.by_group_order is None else {"by_group_order": _with_text_keys(self.by_group_order)}
        return {"count": self.count, "by_size": _with_text_keys(self.by_size), "complete": self.complete, **by_order}


def _with_text_keys(counts: dict[int, int]) -> dict[str, int]:
    return {str(key): count for key, count in counts.items()}


@dataclass(frozen=True)
class _Asked:
    problem: Problem
    settings: Settings
    maximum: bool
    classes: bool
    limit: int | None
    checkpoint: PathLike | None
    scheduler: str | None
    progress: OnProgress

    @property
    def takes_a_census(self) -> bool:
        """Otherwise the cliques are enumerated in the graph."""
        return self.maximum and best_formula_bound(self.problem).level <= MAX_SIZE


@public
class Cliques:
    """Iterate for the cliques, each a checked `Code`, or call `count`. Each pass has the whole time limit.

    After a pass, `complete` says whether it saw every clique. With `classes`, `group_order` is the number of
    multipliers that map the latest code to itself.
    """

    def __init__(self, asked: _Asked) -> None:
        self._asked, self.complete = asked, False
        self.group_order: int | None = None

    def __iter__(self) -> Iterator[Code]:
        problem, checked = self._asked.problem, set[tuple[Word, Word]]()  # the pairs that were in a checked code
        with closing(self._search()) as search:
            for words, order in search:
                self.group_order = order if self._asked.classes else None
                if checked.issuperset(combinations_with_replacement(words, 2)):
                    yield Code(problem.n, words)
                    continue
                if len(checked) > _MOST_PAIRS_REMEMBERED:
                    checked.clear()
                if len(words) <= MAX_SIZE:
                    checked.update(combinations_with_replacement(words, 2))
                yield checked_code(problem, words, "the clique search")

    def count(self) -> CliqueCount:
        """Count the cliques. For the largest codes that is much faster than listing them."""
        if self._asked.takes_a_census and self._asked.limit is None:
            return self._census()
        sizes, orders = Counter[int](), Counter[int]()

        def so_far() -> CliqueCount:
            by_order = dict(sorted(orders.items())) if self._asked.classes else None
            return CliqueCount(sizes.total(), dict(sorted(sizes.items())), self.complete, by_group_order=by_order)

        try:
            for words, order in self._search():
                sizes[len(words)] += 1
                orders[order] += 1
        except KeyboardInterrupt:
            raise Interrupted(so_far()) from None
        return so_far()

    def _census(self) -> CliqueCount:
        asked, self.complete = self._asked, False
        run, multipliers = Run(asked.settings, asked.progress), len(symmetries(asked.problem))
        largest = Largest(asked.problem, run, asked.checkpoint, asked.scheduler)

        def so_far() -> CliqueCount:
            self.complete, tally = largest.board.settled, largest.board.tally
            if tally is None:
                return CliqueCount(0, {}, self.complete, by_group_order={} if asked.classes else None)
            count = tally.inequivalent(multipliers, asked.problem.n) if asked.classes else tally.codes()
            by_order = tally.by_group_order(multipliers) if asked.classes else None
            return CliqueCount(count, {tally.size: count} if count else {}, self.complete, by_group_order=by_order)

        def count() -> CliqueCount:
            largest.count()
            return so_far()

        return run.finish(count, so_far)

    def _search(self) -> Generator[Found, None, None]:
        asked, self.complete = self._asked, False
        run = Run(asked.settings, asked.progress)
        try:
            yield from islice(self._largest(run) if asked.takes_a_census else self._in_the_graph(run), asked.limit)
        except Interrupted:  # its result is that of a search on the way
            raise KeyboardInterrupt from None
        finally:
            run.close()

    def _largest(self, run: Run) -> Iterator[Found]:
        asked = self._asked
        largest = Largest(asked.problem, run, asked.checkpoint, asked.scheduler)
        yield from largest.codes(asked.classes, asked.limit is not None)
        self.complete = largest.has_listed_all

    def _in_the_graph(self, run: Run) -> Iterator[Found]:
        problem, maximum, told_at = self._asked.problem, self._asked.maximum, 0.0
        graph = run.compute(problem, build_graph, run.left)
        if graph is None:
            return
        if maximum:
            best = solve_within(run, problem, run.left)
            if best.status != "optimal":
                return
        for clique in cliques_of_size(graph, best.size) if maximum else maximal_cliques(graph):
            if not run.left:
                return
            if run.seconds > told_at + _TELL_EVERY_SECONDS:
                run.tell(Progress(0, 0, told_at := run.seconds))
            if clique is not None and (order := graph.group_order(clique) if self._asked.classes else 1):
                yield [graph.words[vertex] for vertex in sorted(clique)], order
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
    forbid_differences: Iterable[Whole] = (),
    time_limit: Seconds = DEFAULT_TIME_LIMIT,
    workers: Whole | None = None,
    checkpoint: PathLike | None = None,
    scheduler: str | None = None,
    progress: OnProgress = None,
) -> Cliques:
    """List the maximal codes, which are the maximal cliques of the graph of compatible codewords.

    Args:
        n: The length, in chips.
        w: The weight: the number of pulses in a codeword.
        lambda_a: The limit on autocorrelation.
        lambda_c: The limit on cross-correlation.
        maximum: List only the largest codes.
        classes: List only one of the codes that multipliers map to one another, which are called equivalent. It is
            always the same one: the least, when the codewords are sorted by their standard DoPR.
        limit: Stop after so many.
        forbid_differences: No two pulses of a codeword may be any of these numbers of chips apart. Only the
            multipliers that keep this set then make codes equivalent.
        time_limit: Seconds for each pass over the cliques. Compiling a kernel, which happens once, is not counted.
        workers: The number of threads. By default, one for each core.
        checkpoint: With `maximum`, a file that keeps the counts of the finished branches, from which a later call
            resumes. A listing starts again, and passes over the branches that hold no code.
        scheduler: With `maximum`, the address of a Dask scheduler, on whose workers the codes are counted. A listing
            then searches here the branches that hold codes.
        progress: A function that is called often with a `Progress`.

    Returns:
        `Cliques`. Iterate over it for each `Code`, or call its `count`. The search runs only then.

    Raises:
        InputError: An argument makes no sense, or is past a limit of size (`LimitError`).

    Example:
        >>> cliques(13, 3).count().by_size
        {1: 12, 2: 4}
    """
    problem = pose(n, whole("the weight w", w), lambda_a, lambda_c, forbid_differences=forbid_differences)
    settings, limit = checked_settings("auto", time_limit, workers), None if limit is None else whole("limit", limit, 1)
    asked = _Asked(problem, settings, maximum, classes, limit, checkpoint, scheduler, progress)
    if (checkpoint is not None or scheduler is not None) and not asked.takes_a_census:
        raise InputError(f"--checkpoint and --scheduler need --maximum, and codes of at most {MAX_SIZE} codewords")
    return Cliques(asked)
