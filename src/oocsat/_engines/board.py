"""What the engines of one search share: the best code, the best bound, the clock and the stop flag."""

import random
import threading
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

from oocsat._bounds.bound import Bound, searched
from oocsat._bounds.formulas import best_formula_bound
from oocsat._checks.greedy.method import EveryStart
from oocsat._checks.validity import largest_checkable
from oocsat._domain.errors import CheckError, CutShortWarning, RunWarning, warn, with_advice
from oocsat._domain.forms import Word
from oocsat._domain.problem import Demand, Problem
from oocsat._domain.steps import Shared, Steps, Value
from oocsat._domain.threads import Flag
from oocsat._engines.clock import Clock
from oocsat._engines.shares import Account
from oocsat._engines.starts import Start
from oocsat._space.whole_orbits import whole_orbits_that_fit

_MOST_STARTS = 3  # a search from each may hold 100 MB


class Stopped(Exception):
    """Raised inside an engine that was waiting when the search ended."""


@dataclass
class Refutation:
    """A complete search of one level, cut into branches. It proves nothing until every branch has ended."""

    branches: int
    finished: set[int] = field(default_factory=set)
    claimed: set[int] = field(default_factory=set)
    nodes: dict[int, int] = field(default_factory=dict)  # by branch. An early checkpoint has not kept them
    symmetries: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Incumbent:
    """The best code so far: the codewords that are added to the kept ones, and what found them."""

    level: int
    words: tuple[Word, ...]
    method: str
    detail: str | None = None


class Board:
    """Engines post codes with `offer` and proofs with `prove`. Only a complete search may prove.

    `most` caps the codewords. `seed` picks the multiple of a constructed code, and 0 takes it as it is. A `share` of
    (i, k) starts on every k-th branch and subgroup, from the i-th. Several boards may have one `clock` and `stop`.
    """

    def __init__(
        self,
        problem: Problem,
        time_limit: float = float("inf"),
        method: str = "auto",
        most: int | None = None,
        *,
        seed: int = 0,
        share: tuple[int, int] = (0, 1),
        clock: Clock | None = None,
        stop: Flag | None = None,
    ) -> None:
        self.problem, self.seed, self.share = problem, seed, share
        self.clock, self.stop = clock or Clock(time_limit), stop or Flag()
        self.refutations: dict[int, Refutation] = {}
        self.starts: dict[Hashable, Start] = {}  # by where they came from
        self.failures: dict[str, str] = {}  # the cause, for each engine that has failed
        self.greedy: EveryStart | None = None  # the paper's method, if that is the search
        self._lock = threading.RLock()
        self._shared: dict[str, Shared[Any]] = {}
        self.incumbent = Incumbent(problem.level([0] * len(problem.weights)), (), method)
        self.bound = best_formula_bound(problem)
        most = largest_checkable(problem) if most is None else min(most, largest_checkable(problem))
        self._highest = self.incumbent.level + max(1, most // sum(problem.ratio))

    @property
    def goal(self) -> int:
        """The level to reach: the one asked for, or else the bound, as far as a code can be checked."""
        target = self.problem.target
        return min(self.bound.level if target is None else target, self._highest)

    @property
    def settled(self) -> bool:
        return self.incumbent.level >= self.goal or self.bound.level < (self.problem.target or 0)

    @property
    def is_full(self) -> bool:
        """Whether the bound alone shows that no codeword can be added. With mixed weights it never does."""
        return self.incumbent.level == self.bound.level and not self.problem.mixed

    def offer(self, words: Iterable[Word], method: str, detail: str | None = None) -> None:
        """Post codewords to add to the kept ones. They are checked before any user sees them.

        With prescribed multipliers each stands for its whole orbit, which is left out if it does not fit.
        """
        are_orbits = bool(self.problem.multipliers)
        pool = whole_orbits_that_fit(self.problem, words, self._highest) if are_orbits else list(words)
        level = self.problem.level(self.problem.counts(pool))
        with self._lock:
            if level > self.bound.level:
                self._contradiction(pool, method, self.bound)
            level = level if are_orbits else min(level, self.goal)
            if level > self.incumbent.level:
                ascending = tuple(tuple(sorted(word)) for word in self.problem.trim(pool, level))
                self.incumbent = Incumbent(level, ascending, method, detail)
            self._stop_if_settled()

    def offer_start(self, source: Hashable, start: Start) -> None:
        """Post a code for local search to go on from. The few that promise most are kept, one from each source."""
        with self._lock:
            earlier = self.starts.get(source)
            if start.built.words and (earlier is None or start.expected >= earlier.expected):
                others = [(key, each) for key, each in self.starts.items() if key != source]
                self.starts = dict(
                    sorted([(source, start), *others], key=lambda item: -item[1].expected)[:_MOST_STARTS]
                )

    def prove(self, bound: Bound) -> None:
        with self._lock:
            if bound.level < self.incumbent.level:
                self._contradiction(self.incumbent.words, self.incumbent.method, bound)
            if bound.level < self.bound.level:
                self.bound = bound
            self._stop_if_settled()

    def refute(self, level: int, name: str, how: str, search: dict[str, Any] | None = None) -> None:
        """`search` is the record of what was searched."""
        size = f"{self.problem.size_at(level)}{' or more' * bool(self.problem.multipliers)}"
        reason = f"{how} proved that no code of size {size} exists"
        self.prove(Bound(name, level - 1, reason, search and {"search": search}))

    def claim(self, level: int, branches: int) -> int | None:
        """A branch of the complete search of `level` that nobody here has taken yet.

        After its own share, a board helps with the others from the far end, which their owners reach last.
        """
        with self._lock:
            refutation = self.refutations.setdefault(level, Refutation(branches))
            if refutation.branches != branches:  # a checkpoint that was cut another way
                refutation = self.refutations[level] = Refutation(branches)
            place, places = self.share
            others = (range(branches - 1 - (place + i) % places, -1, -places) for i in range(places) if places > 1)
            for branch in chain(range(place, branches, places), *others):
                if branch not in refutation.claimed and branch not in refutation.finished:
                    refutation.claimed.add(branch)
                    return branch
        return None

    def release(self, level: int, branch: int) -> None:
        """Give a branch back. Unless it was exhausted, someone else may take it."""
        with self._lock:
            self.refutations[level].claimed.discard(branch)

    def exhaust(
        self,
        level: int,
        branches: int,
        finished: Iterable[int],
        nodes: Mapping[int, int] | None = None,
        symmetries: Iterable[str] = (),
    ) -> None:
        """Record branches that hold no code of this level, and how they were searched. The last of them refutes it."""
        with self._lock:
            search = self.refutations.setdefault(level, Refutation(branches))
            if search.branches == branches:
                search.finished.update(finished)
                search.nodes.update(nodes or {})
                search.symmetries = search.symmetries or list(symmetries)
                if search.finished.issuperset(range(branches)):
                    total = sum(search.nodes.values()) if len(search.nodes) == branches else None
                    self.refute(
                        level, "search", "an exhaustive search", searched("cover", search.symmetries, branches, total)
                    )

    def open_searches(self) -> dict[int, Refutation]:
        """Copies of those whose level is still open."""
        with self._lock:
            return {
                level: replace(search, finished=set(search.finished), nodes=dict(search.nodes))
                for level, search in self.refutations.items()
                if self.incumbent.level < level <= self.bound.level
            }

    def branches_done(self) -> tuple[int, int] | None:
        """How many of how many, once an exhaustive search of the goal has got somewhere."""
        search = self.refutations.get(self.goal)
        return (len(search.finished), search.branches) if search and any(list(search.nodes.values())) else None

    def fail(self, engine: str, error: Exception | str, was_alone: bool = False) -> None:
        """Tell the user, once, that an engine has failed. What it had posted stands, and the rest proves nothing."""
        cause = error if isinstance(error, str) else f"{type(error).__name__}: {with_advice(error):.500}"
        with self._lock:
            if engine in self.failures:
                return
            self.failures[engine] = cause
        if was_alone:
            warn(f"the engine {engine} failed ({cause}). This is the best so far", CutShortWarning)
        else:
            warn(f"the engine {engine} failed ({cause}). The others go on without it", RunWarning)

    def once(self, name: str, compute: Callable[[], Steps[Value]]) -> Steps[Value]:
        """Something that several engines need, computed for the first that asks for it by this name."""
        with self._lock:
            shared = self._shared.setdefault(name, Shared(compute()))
        return shared.value()

    def forget(self, name: str) -> None:
        """Free the memory of what `once` has computed. Whoever asks again has it computed anew."""
        with self._lock:
            self._shared.pop(name, None)

    def _stop_if_settled(self) -> None:
        if self.settled:
            self.stop.set()

    def _contradiction(self, words: Iterable[Word], method: str, bound: Bound) -> None:
        raise CheckError(
            f"{method} found {[list(word) for word in words][:200]} for {self.problem}, but the size was "
            f"proved to be at most {self.problem.size_at(bound.level)} ({bound.reason})"
        )


class SideBoard(Board):
    """For another problem that an engine takes up on the way. It has the main search's clock and stop flag."""

    def __init__(self, problem: Problem, main: Board, most: int | None = None) -> None:
        super().__init__(problem, most=most, clock=main.clock, stop=main.stop)
        self.failures = main.failures

    def _stop_if_settled(self) -> None:
        """The main search goes on."""


@dataclass
class Worker:
    """An engine's place on one thread. `budget` is the work that it should do before it yields."""

    board: Board
    random: random.Random
    index: int = 0
    count: int = 1
    budget: int = 2_000_000
    nodes: int = 0  # that its exact searches have visited
    account: Account = field(default_factory=Account)

    def seed(self) -> int:
        return self.random.randrange(1, 2**31 - 1)

    def reached(self, counts: Demand) -> None:
        """Tell how many codewords of each weight this engine's own code has, whether or not that is the best."""
        problem = self.board.problem
        self.account.reached(sum(problem.demand(problem.level(counts))))

    def offer(self, words: list[Word], method: str, detail: str | None = None) -> None:
        self.reached(self.board.problem.counts(words))
        self.board.offer(words, method, detail)
