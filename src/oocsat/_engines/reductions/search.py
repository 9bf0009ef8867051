"""Construct and search the codes of related problems, and carry them home."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from oocsat._domain.steps import Steps, as_long_as, within
from oocsat._engines.board import Board, Worker
from oocsat._engines.constructions.engine import construct
from oocsat._engines.engine import LEADING, ORDINARY, Engine, take_turns
from oocsat._engines.reductions.kinds import WITH_WAVELENGTHS, fewer_wavelengths, planned_size
from oocsat._engines.reductions.relatives import Relative, relatives_of, worth
from oocsat._engines.shares import Account, next_due

_FIRST_TURN, _LONGEST_TURN = 10_000_000, 100_000_000
_BENEFIT_OF_THE_DOUBT = 0.25  # how much a code may still grow whose search has hardly begun
_MOST_UNDER_WAY = 4  # searches hold memory, so the others are closed, and start again when their turn comes


def constructed(worker: Worker) -> Steps[None]:
    """Post what the constructions give without a search. It runs once for each board."""
    return worker.board.once("constructed", lambda: _constructed(worker))


def _constructed(worker: Worker) -> Steps[None]:
    """On one wavelength the planner knows its own reductions."""
    board = worker.board
    yield from construct(worker)
    for kind in (*WITH_WAVELENGTHS, fewer_wavelengths) if not board.problem.frame.is_cyclic else ():
        for relative in [] if board.settled else (yield from relatives_of(board, (kind,))):
            gains = kind is not fewer_wavelengths or planned_size(relative.problem) > board.incumbent.level
            if relative.may_win and gains and not board.settled:
                yield from constructed(replace(worker, board=relative))
                yield from relative.carry_home(worker)


class _Search:
    """One worker's engines on one related problem."""

    def __init__(self, worker: Worker, relative: Relative, engines: Sequence[Engine]) -> None:
        self.worker, self.relative, self.engines = replace(worker, board=relative, account=Account()), relative, engines
        self.account, self.has_ended = Account(expected=relative.worth_at(relative.goal)), False
        self.steps: Steps[None] | None = None

    def take_a_turn(self) -> Steps[None]:
        relative = self.relative
        self.steps = self.steps or self._run()
        turn = self.account.attempt(partial(within, self.steps), _FIRST_TURN, _LONGEST_TURN)
        yield from as_long_as(lambda: not relative.settled, turn)
        yield from relative.carry_home(self.worker)
        # One more codeword here may bring many at home, so it counts as one short of those.
        self.account.reached(size := relative.worth_at(relative.incumbent.level + 1) - 1)
        doubt = _BENEFIT_OF_THE_DOUBT * _LONGEST_TURN / (_LONGEST_TURN + self.account.spent)
        self.account.expected = min(size * (1 + doubt), relative.worth_at(relative.goal))

    def _run(self) -> Steps[None]:
        relative = self.relative
        built = yield from construct(self.worker)
        is_new = worth(relative, len(built.words)) > len(relative.main.incumbent.words)
        if relative.home.problem.frame.is_cyclic and not relative.problem.mixed and not is_new:
            relative.pass_over(len(built.words))  # the planner has weighed it
        yield from take_turns(self.worker, self.engines)
        self.has_ended = True

    def close(self) -> None:
        if self.steps is not None:
            self.steps = None
            self.relative.forget("instance")


def share_of_relatives(board: Board) -> float:
    """Where λc > 1, a higher λa allows few more codewords, and only the lower one has a bound to aim at."""
    return LEADING if max(board.problem.lambda_a) > board.problem.lambda_c > 1 else ORDINARY


def search_relatives(worker: Worker, engines: Sequence[Engine]) -> Steps[None]:
    """The related problems take turns, each with these engines.

    Until one is tried, it is expected to reach its bound. Those with the highest are tried first.
    """
    board = worker.board
    main = board.main if isinstance(board, Relative) else board
    searches = [_Search(worker, relative, engines) for relative in (yield from relatives_of(board))]
    searches.sort(key=lambda search: -(search.account.expected or 0))
    while True:
        for search in searches:
            if search.has_ended or not search.relative.may_win:
                search.close()
                yield from search.relative.carry_home(worker)
        searches = [search for search in searches if not search.has_ended and search.relative.may_win]
        if not searches:
            return
        best = len(main.incumbent.words)
        promise = max(search.account.promise or 0 for search in searches)
        worker.account.expected = (promise - worth(board, 0)) / (worth(board, 1) - worth(board, 0))
        due = next_due(searches, lambda search: search.account, best)
        others = [search for search in searches if search.steps is not None and search is not due]
        if len(others) >= _MOST_UNDER_WAY:
            max(others, key=lambda search: search.account.wait(best)).close()
        before = board.incumbent
        yield from due.take_a_turn()
        if board.incumbent is not before:
            worker.account.gained()
        yield 20_000 + 5_000 * len(searches)
