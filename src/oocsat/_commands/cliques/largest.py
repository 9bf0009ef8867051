"""The largest codes, counted or listed by a census."""

import threading
import time
from collections import deque
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from oocsat._bounds.bound import Bound
from oocsat._domain.errors import CheckError
from oocsat._domain.forms import Word
from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps
from oocsat._engines.board import Board, Worker
from oocsat._engines.census.branches import Searcher, Searches, searches_for
from oocsat._engines.census.codewords import Numbers, refuse_if_plainly_too_many
from oocsat._engines.census.representatives import Representatives
from oocsat._engines.census.tally import Census
from oocsat._engines.engine import Engine
from oocsat._formats.writing.files import PathLike
from oocsat._portfolio import turns
from oocsat._portfolio.checkpoint import Checkpoint
from oocsat._portfolio.methods import CENSUS
from oocsat._portfolio.run import Run
from oocsat._portfolio.solving import solve_within
from oocsat._space.classes import Ints

_SECONDS_TO_SOLVE = 1.0  # a census that can finish a size can also refute the next
_ROUND_SECONDS = 0.1
_ENOUGH_FOR_A_ROUND, _MOST_WAITING = 5_000, 50_000  # codes
_SECONDS_TO_HAND_OUT = 0.5  # past the time limit, for the codes that are found already

Found = tuple[list[Word], int]
"""A code, and the order of its group."""


class Largest:
    """One pass over the largest codes of a problem. `board` has what is known at any time."""

    def __init__(self, problem: Problem, run: Run, checkpoint: PathLike | None, scheduler: str | None) -> None:
        self.board, self._run, self._scheduler = Census(problem, method=CENSUS, clock=run.clock), run, scheduler
        run.checkpoint = None if checkpoint is None else Checkpoint(checkpoint, self.board)
        self.has_listed_all = False

    def _narrow_the_size(self, seconds: float = _SECONDS_TO_SOLVE) -> None:
        """The bounds of `solve` spare the census the sizes that hold no code."""
        board, run, problem = self.board, self._run, self.board.problem
        refuse_if_plainly_too_many(problem)
        if board.tally is None and not board.settled:
            best = solve_within(run, problem, min(seconds, run.left / 2))
            board.offer(best.code._words, best.method, best.method_detail)
            board.prove(Bound("earlier", best.upper_bound, best.bound_reason, best.bound_hints))

    def count(self) -> None:
        run = self._run
        self._narrow_the_size()
        run.settings = replace(run.settings, method=CENSUS)
        run.search(self.board, run.settings.time_limit, run.settings.seed, self._scheduler)

    def codes(self, classes: bool, only_a_few: bool) -> Iterator[Found]:
        """In the order of the branches. One that a checkpoint or a cluster has found empty is not searched again.

        If `only_a_few` are wanted, the census may be one that could never finish, and so `solve` gets more time.
        """
        board, run = self.board, self._run
        if self._scheduler is None:
            self._narrow_the_size(run.left if only_a_few else _SECONDS_TO_SOLVE)
        else:
            self.count()
        stage = Board(board.problem, clock=run.clock)  # the census may be settled, and must not stop the listing
        while (size := board.bound.level) and not self.has_listed_all:
            listing = _Listing(board, size)
            while not listing.is_done:
                has_ended = turns.run(
                    stage, [Engine(listing.round)], run.settings.workers, 0, run.clock.limit, [run.watcher(board)]
                )
                run.tell(turns.progress_of(board))
                for found in listing.take(classes, in_order=has_ended):
                    yield found
                    if run.seconds > run.clock.limit + _SECONDS_TO_HAND_OUT:
                        return
                if not has_ended or stage.failures or not (run.left or listing.is_done):
                    return
            self.has_listed_all = board.bound.level == size
        self.has_listed_all = True


class _Listing:
    """The workers search in rounds. Between two rounds no thread runs, and the codes that are due are handed out."""

    def __init__(self, board: Census, size: int) -> None:
        self._board, self._size, self._lock = board, size, threading.Lock()
        self._searches: Searches | None = None
        self._representatives: Representatives | None = None
        self._untaken, self._taken = deque[int](), deque[int]()  # branches. One is taken until it is handed out
        self._codes: dict[int, list[tuple[Numbers, Ints]]] = {}
        self._ended, self._waiting, self._multiples = set[int](), 0, 0
        self._steps: dict[int, Steps[None]] = {}  # by worker
        self._workers: dict[int, Worker] = {}
        self._branch_of: dict[int, int] = {}
        self._round_ends = 0.0

    @property
    def is_done(self) -> bool:
        return self._searches is not None and not self._untaken and not self._taken

    def round(self, worker: Worker) -> Steps[None]:
        """Go on from where this worker was. The closing of this generator must not close that one."""
        if worker.index not in self._steps:
            self._steps[worker.index] = self._search(own := replace(worker))
            self._workers[worker.index] = own
        while not self._should_pause(worker.index):
            self._workers[worker.index].budget = worker.budget
            if (work := next(self._steps[worker.index], None)) is None:
                return
            yield work

    def _should_pause(self, index: int) -> bool:
        with self._lock:
            while self._taken and self._taken[0] in self._ended and not self._codes[self._taken[0]]:
                del self._codes[self._taken.popleft()]
            if not self._taken:
                return False
            if self._codes[self._taken[0]]:
                return self._waiting >= _ENOUGH_FOR_A_ROUND or time.monotonic() > self._round_ends
            return self._waiting >= _MOST_WAITING and self._branch_of.get(index) != self._taken[0]

    def _search(self, worker: Worker) -> Steps[None]:
        searches, searcher = (yield from searches_for(worker, self._size)), Searcher(worker)
        self._begin(searches)
        while (number := self._take_a_branch(worker.index)) is not None:
            assert self._representatives is not None
            branch, count = searches.branches[number], 0
            for finds, work in searcher.finds(branch):
                count += branch.fixed.codes_behind(finds)
                for codes, orders in self._representatives.of(finds):
                    with self._lock:
                        self._codes[number] += [(codes, orders)] * bool(len(codes))
                        self._waiting += len(codes)
                    yield 20_000 * (1 + len(codes))
                yield work
            self._board.record(self._size, searches.layout, {number: count})
            self._ended.add(number)

    def _begin(self, searches: Searches) -> None:
        tally = self._board.record(self._size, searches.layout, {})
        with self._lock:
            if self._searches is None:
                of_all_codes = (i for i, branch in enumerate(searches.branches) if len(branch.fixed.subgroup) == 1)
                self._untaken.extend(number for number in of_all_codes if tally.finished.get(number) != 0)
                if self._untaken:
                    self._representatives = Representatives(searches.codewords, searches.branches[-1].fixed)
                self._searches, self._round_ends = searches, time.monotonic() + _ROUND_SECONDS

    def _take_a_branch(self, index: int) -> int | None:
        with self._lock:
            if not self._untaken:
                return None
            number = self._branch_of[index] = self._untaken.popleft()
            self._taken.append(number)
            self._codes[number] = []
            return number

    def take(self, classes: bool, in_order: bool) -> Iterator[Found]:
        """The codes of the branches that no unfinished one comes before; or when time is up, all."""
        while self._taken:
            number = self._taken[0]
            chunks, self._codes[number] = self._codes[number], []
            for codes, orders in chunks:
                self._waiting -= len(codes)
                yield from self._as_found(codes, orders, classes)
            if number not in self._ended and in_order:
                break
            del self._codes[self._taken.popleft()]
        self._round_ends = time.monotonic() + _ROUND_SECONDS
        if self.is_done and in_order:
            self._check_the_number()

    def _as_found(self, codes: Numbers, orders: Ints, classes: bool) -> Iterator[Found]:
        assert self._searches is not None and self._representatives is not None
        codewords = self._searches.codewords
        self._multiples += int((len(codewords.group) // orders).sum())
        multiples = codes[None] if classes else self._representatives.multiples(codes)
        for at, order in enumerate(orders.tolist()):
            for code in multiples[:, at] if classes or order == 1 else np.unique(multiples[:, at], axis=0):
                yield list(map(tuple, codewords.words[code].tolist())), order

    def _check_the_number(self) -> None:
        """The multiples of the listed codes must be all the codes, which the search has counted in another way."""
        tally = self._board.tally
        counted = tally.codes() if tally is not None and tally.size == self._size else 0
        if self._multiples != counted:
            raise CheckError(f"{counted} {self._board.problem} codes were counted, but {self._multiples} were listed")
