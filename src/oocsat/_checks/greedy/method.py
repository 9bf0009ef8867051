"""The staged growth of section 5.2, and section 5.1 on whole codewords. docs/paper.md lists the choices made."""

from collections.abc import Generator, Iterator
from itertools import chain, count
from math import comb

import numpy as np
from numpy.typing import NDArray

from oocsat._checks import edop
from oocsat._checks.greedy.clique import conflict_matrix, highest_degree_clique
from oocsat._checks.greedy.used_rows import UsedRows
from oocsat._checks.validity import largest_checkable
from oocsat._domain.forms import Word, standard_word
from oocsat._domain.problem import Problem

Ints = NDArray[np.int64]
Chunks = Iterator[Ints]

STAGED_VERTICES = 2_048
WHOLE_VERTICES = 16_384
MAX_KEYS = 270_000
STARTS = 64


class Greedy:
    """One run. `words` holds the codewords completed so far, which are always a valid addition."""

    def __init__(self, problem: Problem, staged: bool = True, start: int = 0) -> None:
        self.problem, self.staged, self.start = problem, staged, start
        self.words: list[Word] = []
        self.finished = False
        self._too_near = np.minimum(np.arange(problem.n), np.arange(problem.n, 0, -1)) < problem.min_gap
        forbidden = np.array(problem.forbid_differences, dtype=np.int64)
        self._too_near[forbidden] = self._too_near[-forbidden] = True

    @property
    def can_run(self) -> bool:
        """Whether one codeword's EDoP rows have few enough subsets to be compared."""
        weights = {*self.problem.weights, *map(len, self.problem.keep)}
        return all(keys_of_a_codeword(w, self.problem.lambda_c) <= MAX_KEYS for w in weights)

    def run(self) -> Generator[int, None, None]:
        """Yields its work."""
        problem = self.problem
        if not self.can_run:
            return
        if problem.mixed:
            yield from self._level_by_level()
        else:
            yield from self._one_weight(problem.weights[0], list(problem.keep), self.words)
        self.finished = True

    def _level_by_level(self) -> Generator[int, None, None]:
        """Mixed weights are built heaviest first, for ever higher levels until one fails."""
        problem = self.problem
        for level in count(1):
            words: list[Word] = []
            for w, wanted in sorted(zip(problem.weights, problem.demand(level), strict=True), reverse=True):
                found: list[Word] = []
                yield from self._one_weight(w, [*problem.keep, *words], found)
                words += found[:wanted]
            if problem.counts(words) != problem.demand(level):
                return
            self.words = words

    def _one_weight(self, w: int, held: list[Word], out: list[Word]) -> Generator[int, None, None]:
        chunks: Chunks = iter([np.arange(self.problem.wavelengths)[:, None]])  # a first pulse in chip 0
        for pulses in range(1, w + 1):
            ends_a_stage = pulses == w or (self.staged and pulses >= 3)
            used = self._used_by(held, w) if ends_a_stage else None
            if pulses > 1:
                chunks = self._one_more_gap(chunks, pulses, w, used)
            if used is not None:
                chosen = out if pulses == w else []
                yield from self._clique(chunks, pulses, w, used, chosen)
                chunks = iter([np.array(chosen, dtype=np.int64).reshape(-1, pulses)])

    def _used_by(self, held: list[Word], w: int) -> UsedRows:
        problem = self.problem
        used = UsedRows(problem.n, min(problem.lambda_c, w - 1), problem.wavelengths)
        for weight in {len(word) for word in held}:
            can_conflict = weight == w or min(weight, w) > problem.lambda_c
            if can_conflict:
                used.add(used.keys_of(np.array([word for word in held if len(word) == weight])))
        return used

    def _one_more_gap(self, chunks: Chunks, pulses: int, w: int, used: UsedRows | None) -> Chunks:
        """Each incomplete DoPR with each next gap that can still end as a standard DoPR within λa."""
        n = self.problem.n
        in_second_half = pulses - 2 >= (w - 1) // 2
        top = (n - w + 2) // 2 if in_second_half else (n - w + 1) // 2  # lemma 3.5
        top = min(top, self.problem.span) if self.problem.frame.is_cyclic else self.problem.frame.positions - 1
        step = max(1, min(WHOLE_VERTICES, MAX_KEYS // (pulses * pulses)))
        for drafts in chunks:
            yield np.zeros((0, pulses), dtype=np.int64)
            for at in range(0, len(drafts) * top, step):
                index = np.arange(at, min(at + step, len(drafts) * top))
                if self.staged and pulses > 3:  # the gap runs slowest, so that a sub-graph extends every draft
                    gap, parent = np.divmod(index, len(drafts))
                else:
                    parent, gap = np.divmod(index, top)
                longer = np.column_stack([drafts[parent], drafts[parent, -1] + gap + 1])
                yield self._allowed(longer if used is None else used.fitting_by_last_row(longer), w)

    def _allowed(self, drafts: Ints, w: int) -> Ints:
        if not self.problem.frame.is_cyclic:
            return self._allowed_on_wavelengths(drafts, w)
        n, limit, to_come = self.problem.n, self.problem.auto_limit(w), w - drafts.shape[1]
        widest_gap = np.diff(drafts).max(axis=1)
        drafts = drafts[drafts[:, -1] + to_come + widest_gap <= n]  # the closing gap must be the largest
        drafts = drafts[drafts[:, -1] + to_come <= self.problem.span]
        if not to_come and limit > 1:
            drafts = _standard_only(drafts, n)
        if not len(drafts) or (limit >= drafts.shape[1] and not self.problem.constrained):
            return drafts
        matrices = edop.matrices(drafts, n)
        # Two rows share k entries exactly when some entry stands in k + 1 rows (theorem 4.9).
        entries = np.sort(matrices.reshape(len(drafts), -1).astype(np.int32))
        within_limit = (entries[:, limit:] != entries[:, :-limit]).all(axis=1)
        if self.problem.constrained:
            within_limit &= ~self._too_near[matrices].any(axis=(1, 2))
        return drafts[within_limit]

    def _allowed_on_wavelengths(self, drafts: Ints, w: int) -> Ints:
        """The closing gap is still the largest. Shifts of one codeword that remain conflict with each other."""
        problem, m = self.problem, self.problem.wavelengths
        to_come, widest_gap = w - drafts.shape[1], np.diff(drafts).max(axis=1)
        drafts = drafts[drafts[:, -1] + to_come + widest_gap <= problem.frame.positions + drafts[:, 0]]
        if problem.one_per_chip:
            drafts = drafts[(np.diff(np.sort(drafts // m % problem.n)) > 0).all(axis=1)]
        return drafts[edop.autos_of(edop.matrices(drafts, problem.n, m), m) <= problem.auto_limit(w)]

    def _clique(
        self, chunks: Chunks, pulses: int, w: int, used: UsedRows, out: list[Word]
    ) -> Generator[int, None, None]:
        """Section 5.1. A large graph is taken as sub-graphs in order, each less what earlier choices rule out."""
        waiting, most, positions = [], largest_checkable(self.problem), self.problem.frame.positions
        keys_each = max(1, pulses * comb(pulses - 1, used.shared))
        room = max(1, min(STAGED_VERTICES if self.staged else WHOLE_VERTICES, MAX_KEYS // keys_each))
        for chunk in _then_none(chunks):
            if chunk is not None:
                for at in range(0, len(chunk), room):
                    waiting.append(used.fitting(chunk[at : at + room]))
                    yield 30 * min(room, len(chunk)) * (pulses * pulses + keys_each)
            yield 200_000
            while (size := sum(map(len, waiting))) >= room or (chunk is None and size):
                vertices = np.concatenate(waiting)
                keys = used.keys_of(vertices[:room])
                clique = yield from highest_degree_clique((yield from conflict_matrix(keys)), self.start)
                chosen = vertices[clique[: most - len(out)]]
                out += map(tuple, (np.sort(chosen % positions) if pulses == w else chosen).tolist())
                if len(out) == most:
                    return
                used.add(keys[clique])
                waiting = [used.fitting(vertices[room:])]


class EveryStart:
    """The whole method: a run from each of the first vertices by degree (5.1, step 5). `words` are the most found."""

    def __init__(self, problem: Problem, staged: bool = True, enough: int | None = None) -> None:
        self.problem, self.staged, self.enough = problem, staged, enough
        self.words: list[Word] = []
        self.starts = 0  # that have ended
        self.finished = False

    def run(self) -> Generator[int, None, None]:
        """Yield its work. It ends early with `enough` codewords."""
        while not self.finished and (greedy := Greedy(self.problem, self.staged, self.starts)).can_run:
            for work in chain(greedy.run(), [0]):
                self.words = list(greedy.words) if len(greedy.words) > len(self.words) else self.words
                self.starts += greedy.finished
                self.finished = self.starts == STARTS or (greedy.finished and len(self.words) == self.enough)
                yield work


def keys_of_a_codeword(w: int, lambda_c: int) -> int:
    """The most subsets of its EDoP rows that any stage compares."""
    return w * comb(w - 1, min(lambda_c, w // 2))


def _standard_only(words: Ints, n: int) -> Ints:
    """Where the last gap ties with another, only one rotation is the standard DoPR (3.4)."""
    standard = np.ones(len(words), dtype=bool)
    for i in np.flatnonzero(np.diff(words).max(axis=1) == n - words[:, -1]):
        standard[i] = standard_word(words[i].tolist(), n) == tuple(words[i])
    return words[standard]


def _then_none(chunks: Chunks) -> Iterator[Ints | None]:
    yield from chunks
    yield None
