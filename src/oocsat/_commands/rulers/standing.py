"""What is known of the least scope: the best rulers, the best bound, and the tries that are still open."""

import json
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import asdict
from math import comb

from oocsat._bounds.bound import Bound
from oocsat._bounds.formulas import best_formula_bound
from oocsat._bounds.parity import parity_bound
from oocsat._bounds.short_differences import PairWeights, short_difference_bound
from oocsat._checks.validity import fault
from oocsat._domain.code import as_rulers
from oocsat._domain.errors import CheckError, InputError
from oocsat._domain.forms import Word, standard_word
from oocsat._domain.problem import Problem
from oocsat._engines.board import Board, Incumbent
from oocsat._engines.clock import Clock
from oocsat._engines.constructions.rulers import constructed
from oocsat._formats.writing.files import PathLike
from oocsat._portfolio.checkpoint import SavedState, State, code_state, merge, state_of


class Standing:
    """`bound` refutes the scope `least` - 1. `board` is that of the try that is running."""

    def __init__(self, w: int, size: int, clock: Clock) -> None:
        self.w, self.size, self.clock = w, size, clock
        built = constructed(w, size)
        self.incumbent = Incumbent(size, built.rulers, "construct", built.name)
        self.least = size * comb(w, 2)
        self.bound = best_formula_bound(self.problem(self.least - 1))
        self.open_tries: dict[int, State] = {}  # by scope
        self.board: Board | None = None

    @property
    def scope(self) -> int:
        return _scope_of(self.incumbent)

    def problem(self, scope: int) -> Problem:
        """Rulers within this scope, as a code. At an even length, residues mod 2 are those of whole numbers."""
        return Problem(2 * scope + 2, (self.w,), (1,), 1, size=(self.size,), max_span=scope)

    def raise_bound(self, pairs: PairWeights) -> None:
        """By the sums of short differences with these weights, and then by parity."""

        def by_sums(scope: int) -> Bound | None:
            return short_difference_bound(self.problem(scope), pairs, self.size)

        scopes = range(self.least, self.scope)
        if refuted := bisect_left(scopes, True, key=lambda scope: by_sums(scope) is None):
            self._refute(scopes[refuted - 1], by_sums(scopes[refuted - 1]))
        if self.least < self.scope:
            self._refute(self.least, parity_bound(self.problem(self.least), self.size))

    def begin(self, scope: int) -> Board:
        """The try starts from those of the best rulers that are short enough, and from where it was left."""
        board, best = Board(self.problem(scope), clock=self.clock), self.incumbent
        board.offer([ruler for ruler in best.words if ruler[-1] <= scope], best.method, best.detail)
        if scope in self.open_tries:
            merge(board, self.open_tries[scope])
        self.board = board
        return board

    def note(self) -> None:
        """Take over what the running try has found."""
        if (board := self.board) is None:
            return
        scope, best = board.problem.span, board.incumbent
        if best.level == self.size:
            self._offer((standard_word(word, board.problem.n) for word in best.words), best.method, best.detail)
        self._refute(scope, board.bound)
        tries = {**self.open_tries, scope: state_of(board)}
        self.open_tries = {scope: state for scope, state in tries.items() if self.least <= scope < self.scope}

    def _offer(self, words: Iterable[Word], method: str, detail: str | None) -> None:
        self.incumbent = min(self.incumbent, Incumbent(self.size, tuple(words), method, detail), key=_scope_of)
        self._insist_on_agreement()

    def _refute(self, scope: int, bound: Bound | None) -> None:
        if bound is not None and bound.level < self.size and scope >= self.least:
            self.least, self.bound = scope + 1, bound
        self._insist_on_agreement()

    def _insist_on_agreement(self) -> None:
        if self.scope < self.least:
            rulers = [list(ruler) for ruler in self.incumbent.words[:200]]
            raise CheckError(f"{rulers} have a scope below the bound of {self.least} ({self.bound.reason})")

    def state(self) -> State:
        self.note()
        state = {
            **code_state(self.incumbent),
            "problem": {"rulers": self.size, "w": self.w},
            "lower_bound": self.least,
            "bound": asdict(self.bound),
            "tries": list(self.open_tries.items()),
        }
        return json.loads(json.dumps(state))

    def take(self, state: State) -> None:
        """The rulers are checked; the proofs have to be trusted."""
        code = as_rulers(state["codewords"])
        plain = Problem(code.n, (self.w,), (1,), 1)
        if plain.counts(code.codewords) != (len(code),) or len(code) != self.size or fault(plain, code):
            raise InputError("its rulers are not valid")
        self._offer(code.codewords, state["method"], state["method_detail"])
        self._refute(state["lower_bound"] - 1, Bound(**state["bound"]))
        self.open_tries = dict(state["tries"])


def _scope_of(rulers: Incumbent) -> int:
    return max(ruler[-1] for ruler in rulers.words)


class StandingCheckpoint(SavedState):
    def __init__(self, path: PathLike, standing: Standing) -> None:
        self.standing = standing
        super().__init__(path, standing.clock, f"{standing.size} rulers of {standing.w} marks")

    def state(self) -> State:
        return self.standing.state()

    def take(self, state: State) -> None:
        self.standing.take(state)
