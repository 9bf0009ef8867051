"""After the search: add codewords while any fits, and record whether the code is maximal."""

from contextlib import closing

from oocsat._bounds.bound import searched
from oocsat._checks.validity import seconds_to_check
from oocsat._domain.arguments import GREEDY_METHODS
from oocsat._domain.steps import Steps, within
from oocsat._engines.board import Board, Worker
from oocsat._engines.engine import Engine
from oocsat._engines.maximal import extend, first_addable, first_fit_credit
from oocsat._portfolio import turns
from oocsat._portfolio.turns import Watcher

_GRACE_SECONDS = 0.1
_SECONDS_ONCE_ANSWERED = 1.0
_FIRST_FIT_WORK = 500_000_000  # between two exact searches for one more codeword


class Maximality:
    """What is known of the board's best code. Without `may_extend` the code is judged and left as it is."""

    def __init__(self, board: Board, seed: int, watchers: list[Watcher], may_extend: bool) -> None:
        self.board, self.seed, self.watchers, self.may_extend = board, seed, watchers, may_extend
        self._tried: int | None = None
        self._verdicts: dict[int, bool] = {}  # by the level of the code

    @property
    def verdict(self) -> bool | None:
        """A code with prescribed multipliers is not judged: a single codeword would take it out of the question."""
        if self.board.problem.multipliers:
            return None
        return True if self.board.is_full else self._verdicts.get(self.board.incumbent.level)

    def settle(self) -> None:
        """Decide, as time allows."""
        board, problem, clock = self.board, self.board.problem, self.board.clock
        refuted = board.bound.level < (problem.target or 0)
        if self.verdict is not None or self._tried == board.incumbent.level or refuted or problem.multipliers:
            return
        spare = seconds_to_check(problem, problem.size_at(board.incumbent.level))
        if spare > 3 * _GRACE_SECONDS and clock.seconds + 2 * spare > clock.limit:
            return  # for so large a code, even setting up the search would overrun the limit
        until = max(clock.limit, clock.seconds + spare + _GRACE_SECONDS)
        if board.incumbent.level == problem.target:  # the question is answered, so this must not take over the run
            until = min(until, 2 * clock.seconds + spare + _SECONDS_ONCE_ANSWERED)
        turns.run(board, [Engine(self._maximality)], 1, self.seed, until, self.watchers)
        self._tried = board.incumbent.level

    def _maximality(self, _: Worker) -> Steps[None]:
        board = self.board
        while True:
            best = board.incumbent
            found = yield from first_addable(board, best.words)
            self._verdicts[best.level] = not found
            if not found and not best.words:
                board.refute(
                    best.level + 1, "search", "an exhaustive search", searched("extension", ["shifts"], 1, None)
                )
            if not found or not self.may_extend or board.problem.mixed or board.settled:
                return
            board.offer([*best.words, *found], *first_fit_credit(best))
            with closing(extend(board)) as more:
                yield from within(more, _FIRST_FIT_WORK)


def fill_if_empty(board: Board) -> None:
    """A search that is stopped before it has posted anything still gets a moment of first-fit."""
    if board.incumbent.words or board.incumbent.method in GREEDY_METHODS or board.problem.multipliers:
        return
    until = board.clock.seconds + _GRACE_SECONDS
    with closing(extend(board)) as steps:
        for _ in steps:
            if board.clock.seconds >= until:
                break
