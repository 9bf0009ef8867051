"""Build a code with wavelengths from smaller codes, search for better ones of those, and fill the room that is left.

This is how the engines that know only one wavelength contribute. It proves nothing.
"""

import threading
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from oocsat._domain.forms import Word
from oocsat._domain.steps import Steps, efforts
from oocsat._engines.board import Board, SideBoard, Worker
from oocsat._engines.constructions.engine import construct, enough_for
from oocsat._engines.constructions.expansions import Expansion, expansions, on_own_wavelengths
from oocsat._engines.local_classes import hashed_codes
from oocsat._engines.packings import better_packings
from oocsat._engines.warm_start import Engine
from oocsat._space.classes import Ints, classes_per_word, have_keys
from oocsat._space.instance import MAX_CELLS, full_instance, kept_keys, keys_of
from oocsat._space.listing import allowed_on_wavelengths

_FIRST_EFFORT, _MOST_EFFORT = 5_000_000, 200_000_000
_ROUNDS_BEFORE_JUDGING = 5
_WORTH_MORE = 0.9  # of the best code, with one more codeword in the base
_MOST_CELLS_TO_SIFT = 5_000_000  # pairs of pulses in a row that give no codeword


class _Source:
    """An expansion, the search for its base, and the `words` that it has given."""

    def __init__(self, expansion: Expansion, main: Board) -> None:
        self.expansion, self.main, self.enough = expansion, main, enough_for(main)
        is_exact = expansion.sure and not main.problem.keep and main.problem.size is not None
        size = (-(-main.goal // expansion.times),) if is_exact else None
        self.side = SideBoard(replace(expansion.base, size=size), main)
        self.words: list[Word] = []
        self.name, self._expanded, self._lock = "", 0, threading.Lock()

    def is_promising(self, judged: bool) -> bool:
        side, times, best = self.side, self.expansion.times, self.main.incumbent.level
        is_near = (side.incumbent.level + 1) * times >= _WORTH_MORE * best
        return not side.settled and min(side.goal * times, self.enough) > best and (is_near or not judged)

    def post(self) -> Steps[None]:
        """If the base code has grown."""
        with self._lock:
            base, is_new = self.side.incumbent, self.side.incumbent.level > self._expanded
            self._expanded = max(self._expanded, base.level)
        if not is_new:
            return
        words, sifted = list[Word](), 0
        for chunk in self.expansion.expand(np.array(base.words)):
            passed = yield from fitting(self.main, chunk)
            words += map(tuple, passed.tolist())
            sifted = 0 if len(passed) else sifted + chunk.size * chunk.shape[1]
            if len(words) >= self.enough or sifted > _MOST_CELLS_TO_SIFT:
                break
        if len(words := words[: self.enough]) > len(self.words):
            how = base.detail if base.method == "construct" and base.detail else "a searched code"
            self.words, self.name = words, self.expansion.name.format(how)
            self.main.offer(words, "construct", self.name)


def fitting(board: Board, words: Ints) -> Steps[Ints]:
    """Those that keep to λa and `one_per_chip`, and fit beside the kept codewords."""
    problem, m, w = board.problem, board.problem.wavelengths, words.shape[1]
    passed: list[NDArray[Any]] = [words[:0]]
    if problem.keep and (not have_keys(problem) or classes_per_word(problem, w) * len(problem.keep) > MAX_CELLS):
        return passed[0]
    kept = np.concatenate([[-1], *kept_keys(problem)])
    cells = w * w + classes_per_word(problem, w) * bool(problem.keep)
    for some in np.array_split(np.sort(words).astype(np.int32), 1 + len(words) * cells // 500_000):
        yield 50_000 + 30 * len(some) * cells
        some = some[allowed_on_wavelengths(problem, some % m, some // m, problem.auto_limit(w))]
        passed.append(some[~np.isin(keys_of(problem, some), kept).any(axis=1)] if problem.keep else some)
    return np.concatenate(passed)


def constructed(worker: Worker) -> Steps[list[_Source]]:
    """Post what the constructions give without a search. It runs once for each board."""
    return worker.board.once("sources", lambda: _constructed(worker))


def _constructed(worker: Worker) -> Steps[list[_Source]]:
    board, sources = worker.board, list[_Source]()
    if board.problem.frame.is_cyclic:
        yield from construct(worker)
        return sources
    if apart := on_own_wavelengths(board.problem):
        words = yield from fitting(board, np.array(apart))
        board.offer(map(tuple, words.tolist()), "construct", "codewords on wavelengths of their own")
    for expansion in expansions(board.problem):
        if not board.settled and (source := _Source(expansion, board)).is_promising(judged=False):
            yield from constructed(Worker(source.side, worker.random))
            yield from source.post()
            sources.append(source)
    return sources


def from_smaller_codes(worker: Worker, search: Engine) -> Steps[None]:
    """Rounds of growing effort. `search` is what runs on a base."""
    sources = yield from constructed(worker)
    searches = {source: search(replace(worker, board=source.side)) for source in sources}
    growth: Steps[None] | None = None
    start: list[Word] = []
    for rounds, effort in enumerate(efforts(_FIRST_EFFORT, _MOST_EFFORT)):
        searches = {s: steps for s, steps in searches.items() if s.is_promising(rounds >= _ROUNDS_BEFORE_JUDGING)}
        for source, steps in list(searches.items()):
            if not (yield from _for_a_while(steps, effort, source.side)):
                del searches[source]
            yield from source.post()
        if sources and len((best := max(sources, key=lambda source: len(source.words))).words) > len(start):
            start, growth = best.words, _growth(worker, best.words, best.name)
        if growth is not None and not (
            yield from _for_a_while(growth, effort // 2 if searches else effort, worker.board)
        ):
            growth = None
        if growth is None and not searches:
            return


def _for_a_while(steps: Steps[None], effort: int, board: Board) -> Steps[bool]:
    """Returns whether there is more to do."""
    while effort > 0 and not board.settled:
        if (work := next(steps, None)) is None:
            return False
        effort -= work
        yield work
    return not board.settled


def _growth(worker: Worker, start: Sequence[Word], name: str) -> Steps[None]:
    """Local search from these codewords."""
    board, problem = worker.board, worker.board.problem
    if (instance := (yield from board.once("instance", lambda: full_instance(problem)))) is None:
        codes = hashed_codes(worker, start)
    else:
        items = instance.items_of([problem.frame.standard(word) for word in start])
        packings = better_packings(worker, instance, problem.demand(board.goal), items)
        codes = ((found and instance.codewords(found), work) for found, work in packings)  # type: ignore[misc]
    for words, work in codes:
        if words and len(words) > board.incumbent.level:
            board.offer(words, "construct", f"{name}, extended by local search")
        yield work
