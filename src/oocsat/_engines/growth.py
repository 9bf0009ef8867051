"""The `growth` engine: local search in the room that a code with a structure leaves. It proves nothing."""

from oocsat._bounds.bound import highest_level
from oocsat._domain.forms import Word
from oocsat._domain.problem import Demand
from oocsat._domain.steps import Steps, within
from oocsat._engines.board import Worker
from oocsat._engines.differences import elements_of, stream, without
from oocsat._engines.engine import SOON, SUPPORTING, engine, instance_holders
from oocsat._engines.local import fill
from oocsat._engines.local_classes import hashed_codes
from oocsat._engines.shares import Account, next_due
from oocsat._engines.starts import Start

_FIRST_EFFORT = 20_000_000


@engine(serves=lambda problem: not problem.is_linear, share=SUPPORTING, after=SOON, on=instance_holders)
def growth(worker: Worker) -> Steps[None]:
    """The board's starts take turns. It sleeps while there are none."""
    board, growths, ended = worker.board, dict[Start, _Growth](), set[Start]()

    def look_around() -> bool:
        nonlocal growths
        starts = [start for start in board.starts.values() if start not in ended]
        growths = {start: growths.get(start) or _Growth(worker, start) for start in starts}
        worker.account.expected = max((each.account.promise or 0 for each in growths.values()), default=None)
        return bool(growths)

    worker.account.look_around = look_around
    while True:
        if look_around():
            due = next_due(growths.values(), lambda each: each.account, len(board.incumbent.words))
            if not (yield from due.account.attempt(due.search, _FIRST_EFFORT)):
                ended.add(due.start)
        yield 20_000


class _Growth:
    """Local search from one start. `level` is the highest that it has reached."""

    def __init__(self, worker: Worker, start: Start) -> None:
        self.worker, self.board, self.problem, self.start = worker, worker.board, worker.board.problem, start
        problem, heaviest = self.problem, max(self.problem.weights)
        self.level, self._rounds = start.built.level(problem), 0
        # With mixed weights the start may hold the heavy codewords of a much higher level.
        is_heavy = [int(w == heaviest) for w in problem.weights]
        self._heavy_level = highest_level(problem, is_heavy, len(start.built.words))
        self.account = Account(expected=max(start.expected, sum(problem.demand(self._heavy_level))))
        self._walk: Steps[bool] | None = None

    def search(self, effort: int) -> Steps[bool]:
        """Returns whether more effort could do better."""
        self._rounds += 1
        has_ended = None
        if self.problem.mixed:
            yield from self._raise_level(effort)
        elif self.problem.distinct_differences:
            yield from self._on_differences(self.board.goal, effort)
        else:  # one walk through all rounds, since a code on classes never shrinks
            self._walk = self._walk or self._on_classes(self.board.goal)
            has_ended = yield from within(self._walk, effort)
        self.account.reached(sum(self.problem.demand(self.level)))
        if self._rounds > 1:  # both ways of searching on differences have had their chance
            self.account.expected = None
        return not has_ended

    def _raise_level(self, effort: int) -> Steps[None]:
        """Too many heavy codewords leave no room for the light ones, so try ever smaller steps up."""
        board = self.board
        step = max(1, (min(board.goal, self._heavy_level) - board.incumbent.level) // 2)
        while step and (aim := board.incumbent.level + step) <= board.goal:
            if self.problem.distinct_differences:
                yield from self._on_differences(aim, effort)
            else:
                yield from within(self._on_classes(aim), effort)
            step = step // 2 if board.incumbent.level < aim else max(1, min(step, self._heavy_level - aim))

    def _on_differences(self, aim: int, effort: int) -> Steps[None]:
        """In turn, fill the room that the start leaves, and let its codewords be evicted too."""
        problem = self.problem
        start, demand = self.start.built.shared_out(problem, aim), problem.demand(aim)
        yield 100_000 + 100 * problem.n
        if self._rounds % 2:
            lacking = tuple(d - c for d, c in zip(demand, problem.counts(start), strict=True))
            room = elements_of(without(~problem.is_banned, start))
            if not (
                yield from fill(self.worker, room, lacking, effort, report=lambda words: self._post(start + words))
            ):
                yield from within(self._fit_exactly(start, lacking), effort)
        else:
            yield from fill(self.worker, elements_of(~problem.is_banned), demand, effort, start, self._post)

    def _fit_exactly(self, words: list[Word], lacking: Demand) -> Steps[None]:
        """Add the first codeword that fits, again and again. Chance misses those that all lie in one subgroup."""
        for w, count in sorted(zip(self.problem.weights, lacking, strict=True), reverse=True):
            for _ in range(count):
                room = elements_of(without(~self.problem.is_banned, words))
                for found, work in stream(self.worker, room, w, room=1):
                    yield work
                    if len(found):
                        self._post(words := [*words, tuple(found[0].tolist())])
                        break
                else:
                    return

    def _on_classes(self, aim: int) -> Steps[bool]:
        """Returns True when it ends."""
        for words, work in hashed_codes(self.worker, self.start.built.shared_out(self.problem, aim)):
            if words is not None:
                self._post(words)
            yield work
            if self.level >= aim:
                break
        return True

    def _post(self, words: list[Word]) -> None:
        self.level = max(self.level, self.problem.level(self.problem.counts(words)))
        if self.level > self.board.incumbent.level:
            self.worker.account.gained()
            self.board.offer(words, self.start.method, f"{self.start.built.name}, extended by local search")
