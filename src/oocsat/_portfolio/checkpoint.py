"""The state of a search as JSON: for checkpoint files, and for tasks on other machines."""

import hashlib
import json
from abc import ABC, abstractmethod
from dataclasses import asdict
from pathlib import Path
from typing import Any, Protocol

from oocsat._bounds.bound import Bound
from oocsat._checks.validity import fault
from oocsat._domain.errors import InputError, NotSavedWarning, warn
from oocsat._domain.identity import as_stored, is_same_problem
from oocsat._engines.board import Board, Incumbent
from oocsat._engines.census.tally import Census
from oocsat._formats.writing.files import PathLike, ensure_kept, write_atomically
from oocsat._formats.writing.locks import lock_beside

FORMAT = 1
CUT = 1
"""Numbers the way in which searches are cut into branches. Branches of another cut are searched again."""

_EVERY_SECONDS = 2.0

State = dict[str, Any]


class Timed(Protocol):
    @property
    def seconds(self) -> float: ...


def code_state(code: Incumbent) -> State:
    """What every kind of checkpoint holds."""
    return {"checkpoint": FORMAT, "codewords": code.words, "method": code.method, "method_detail": code.detail}


def state_of(board: Board) -> State:
    problem = {key: value for key, value in as_stored(board.problem).items() if key != "size"}
    searches = board.open_searches()
    state = {
        **code_state(board.incumbent),
        "cut": CUT,
        "problem": problem,
        "bound": asdict(board.bound),
        "branches": [[level, search.branches, sorted(search.finished)] for level, search in searches.items()],
        "searched": {level: [sorted(search.nodes.items()), search.symmetries] for level, search in searches.items()},
    }
    if isinstance(board, Census):  # its branches mean something else, so neither takes the other's file
        problem["census"], state["counts"] = True, board.counts()
    return json.loads(json.dumps(state))


def merge(board: Board, state: State) -> None:
    """Take over another search's findings. Its codewords are checked; its proofs have to be trusted."""
    words = board.problem.code(state["codewords"])._words
    if words != board.incumbent.words and (
        reason := fault(board.problem, board.problem.code([*board.problem.keep, *words]))
    ):
        raise InputError(f"its code is not valid: {reason}")
    board.offer(words, state["method"], state["method_detail"])
    board.prove(Bound(**state["bound"]))
    if state["cut"] == CUT:
        for level, branches, finished in state["branches"]:
            nodes, symmetries = state.get("searched", {}).get(str(level), ((), ()))
            board.exhaust(level, branches, finished, dict(nodes), symmetries)
        if isinstance(board, Census):
            board.take_counts(state["counts"])


class SavedState(ABC):
    """A file that one search resumes from, and keeps up to date until `close`. A digest guards the proofs in it."""

    def __init__(self, path: PathLike, clock: Timed, name: str) -> None:
        """`name` is that of the problem."""
        ensure_kept(path, "a checkpoint")
        self.path, self.clock, self.name = Path(path), clock, name
        self.saved: State | None = None
        self._saved_at, self._failing = 0.0, False
        self._written = b""  # by the latest save, which Ctrl-C may have cut short
        self._lock = lock_beside(path, "search")
        try:
            self._content = self._read()  # as this search last saw the file
            if self._content:
                self._resume()
        except BaseException:
            self._lock.release()
            raise

    @abstractmethod
    def state(self) -> State:
        """As JSON would give it back, with the format under "checkpoint" and what is asked under "problem"."""

    @abstractmethod
    def take(self, state: State) -> None: ...

    def _read(self) -> bytes:
        try:
            return self.path.read_bytes() if self.path.is_file() else b""
        except OSError as error:
            raise InputError(f"cannot read {self.path}: {error.strerror}. Give another path") from error

    def _resume(self) -> None:
        try:
            state = json.loads(self._content)
            if state["checkpoint"] != FORMAT:
                raise InputError("a newer oocsat wrote it")
            if state.pop("digest") != _digest(state):
                raise InputError("it was changed after it was written")
            if not is_same_problem(state["problem"], self.state()["problem"]):
                raise InputError(f"it belongs to another problem than {self.name}")
            self.take(state)
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
            cause = error if isinstance(error, InputError) else "it is not a checkpoint"
            raise InputError(f"cannot resume from {self.path}: {cause}. Give another path") from error
        self.saved = state

    def save_now_and_then(self) -> None:
        """Save if it is time. The search is worth more than its checkpoint, so a failure only warns."""
        if self.clock.seconds < self._saved_at + _EVERY_SECONDS:
            return
        try:
            self._save()
        except InputError as error:
            if not self._failing:
                warn(f"the checkpoint is behind, and the search goes on without it: {error}")
            self._failing = True

    def close(self) -> None:
        """Save for the last time, and let another search have the file."""
        try:
            self._save()
        except InputError as error:
            warn(f"the checkpoint was not saved: {error}", NotSavedWarning)
        finally:
            self._lock.release()

    def _save(self) -> None:
        self._saved_at, state, there = self.clock.seconds, self.state(), self._read()
        if there not in (b"", self._content, self._written):  # on a file system without locks
            raise InputError(f"another program has written {self.path}, and its work is left there")
        if state != self.saved or not there:
            self._written = (json.dumps({**state, "digest": _digest(state)}) + "\n").encode()
            write_atomically(self.path, self._written)
            self._content = self._written
        self.saved, self._failing = state, False


class Checkpoint(SavedState):
    """The file in which `solve` saves its best code, its best bound and the finished branches of its search."""

    def __init__(self, path: PathLike, board: Board) -> None:
        self.board = board
        super().__init__(path, board.clock, str(board.problem))

    def state(self) -> State:
        state = state_of(self.board)
        if self.saved and len(self.saved["codewords"]) > len(state["codewords"]):
            # A run that asks for a small size must not wipe out a larger code.
            state |= {key: self.saved[key] for key in ("codewords", "method", "method_detail")}
        return state

    def take(self, state: State) -> None:
        merge(self.board, state)


def _digest(state: State) -> str:
    return hashlib.sha256(json.dumps(state, sort_keys=True).encode()).hexdigest()
