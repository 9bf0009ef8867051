"""Find the codewords that can be added to a code, by a depth-first search that lists nothing in advance."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from oocsat._domain.forms import Word, differences_of, fold, span_of, standard_word
from oocsat._domain.problem import Problem


def as_bits(flags: np.ndarray) -> int:
    """The int whose bit i is flag i."""
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def _between(first: int, last: int) -> int:
    """The bits from first to last, both included."""
    return ((2 << last) - 1) >> first << first


def extension_of(problem: Problem) -> "Extension | WavelengthExtension":
    return Extension(problem) if problem.frame.is_cyclic else WavelengthExtension(problem)


class Extension:
    """A code that starts as the problem's kept codewords and can grow. Sets of positions are Python ints.

    Each codeword is sought in a shift where its smallest gap comes first, so only ascending pulses are tried.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.n = problem, problem.n
        self._free = as_bits(~problem.is_banned)
        self._held = {standard_word(word, self.n) for word in problem.keep if len(word) <= problem.lambda_c}
        self._views: dict[int, np.ndarray] = {}  # by weight: each held codeword, seen from each of its pulses
        self._first_gap = dict.fromkeys(problem.weights, 1)
        if problem.lambda_c > 1:
            for w in {len(word) for word in problem.keep}:
                self._hold([word for word in problem.keep if len(word) == w])

    def add(self, word: Word) -> None:
        if len(word) <= self.problem.lambda_c:
            self._held.add(standard_word(word, self.n))
        if self.problem.lambda_c > 1:
            self._hold([word])
            return
        for d in differences_of(word, self.n):
            self._free &= ~(1 << d | 1 << self.n - d)

    def next_fit(self, w: int) -> Iterator[Word | int]:
        """Like `addable`, but it skips first gaps that an earlier call has shown to be hopeless."""
        for found in self.addable(w, self._first_gap[w]):
            if isinstance(found, tuple) and w > 1:
                self._first_gap[w] = found[1]
            yield found

    def addable(self, w: int, least_gap: int = 1) -> Iterator[Word | int]:
        """Every codeword of weight w that fits, some more than once; and between them, the work done."""
        if w == 1:
            yield from {(0,)} - self._held
            return
        n, limit = self.n, self.problem.auto_limit(w)
        cost = 2_000 + n // 8 + sum(20_000 + 6 * view.size for view in self._views.values())
        draft, uses = [0], Counter[int]()
        stack = [(self._free & _between(least_gap, n // w), self._free)]
        while stack:
            options, free = stack[-1]
            del draft[len(stack) :]
            if not options:
                stack.pop()
                uses.subtract(fold(draft[-1] - x, n) for x in draft[:-1])
                continue
            x = (options & -options).bit_length() - 1
            stack[-1] = options & options - 1, free
            new = [fold(x - earlier, n) for earlier in draft]
            uses.update(new)
            draft.append(x)
            yield cost + 500 * len(draft)
            following = 0
            within_span = self.problem.span == n or span_of(draft, n) <= self.problem.span
            if within_span and all(uses[d] * (2 if 2 * d == n else 1) <= limit for d in new):
                if len(draft) < w:
                    for d in new:
                        if uses[d] == limit:
                            free &= ~(1 << d | 1 << n - d)
                    following = self._following(draft, free, w, options if len(draft) > 2 else -1)
                elif w > self.problem.lambda_c or standard_word(draft, n) not in self._held:
                    yield tuple(draft)
            if following:
                stack.append((following, free))
            else:
                uses.subtract(new)

    def _following(self, draft: list[int], free: int, w: int, options: int) -> int:
        """The positions that may come after the draft's last pulse, or none if they are too few."""
        gap, x = draft[1], draft[-1]
        options &= _between(x + gap, self.n - gap)
        for earlier in draft:
            options &= free << earlier
        if self._views and len(draft) >= self.problem.lambda_c and options.bit_count() >= w - len(draft):
            options &= ~self._blocked(draft)
        return options if options.bit_count() >= w - len(draft) else 0

    def _blocked(self, draft: list[int]) -> int:
        """The pulses of each shifted codeword that meets the draft's last pulse, and λc of its pulses in all."""
        in_draft, blocked = np.zeros(self.n, dtype=np.int8), np.zeros(self.n, dtype=bool)
        in_draft[np.subtract(draft, draft[-1])] = 1
        for view in self._views.values():
            blocked[view[:, in_draft[view].sum(axis=0) >= self.problem.lambda_c]] = True
        return as_bits(np.roll(blocked, draft[-1]))

    def _hold(self, words: list[Word]) -> None:
        block, w = np.array(words), len(words[0])
        if w > self.problem.lambda_c:
            view = ((block[:, None, :] - block[:, :, None]) % self.n).reshape(-1, w).T
            self._views[w] = np.hstack([self._views[w], view]) if w in self._views else view.copy()


class WavelengthExtension:
    """The same with wavelengths. A codeword is sought in a shift where its lowest wavelength has a pulse in chip 0."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.frame, self.m = problem, problem.frame, problem.wavelengths
        self._held: set[Word] = set()
        self._views: list[list[np.ndarray]] = [[] for _ in range(self.m)]  # each held codeword, from each of its pulses
        self._stacked: dict[int, np.ndarray] = {}
        self._first_wavelength = 0
        for word in problem.keep:
            self.add(word)

    def add(self, word: Word) -> None:
        if len(word) <= self.problem.lambda_c:
            self._held.add(self.frame.standard(word))
            return
        for x, view in zip(word, np.subtract(word, np.array(word)[:, None]), strict=True):
            self._views[x % self.m].append(view)
            self._stacked.pop(x % self.m, None)

    def next_fit(self, w: int) -> Iterator[Word | int]:
        """Like `addable`, but it skips lowest wavelengths that an earlier call has shown to be hopeless."""
        for lowest in range(self._first_wavelength, self.m):
            self._first_wavelength = lowest
            yield from self._from(lowest, w)

    def addable(self, w: int) -> Iterator[Word | int]:
        """Every codeword of weight w that fits, some more than once; and between them, the work done."""
        for lowest in range(self.m):
            yield from self._from(lowest, w)

    def _from(self, lowest: int, w: int) -> Iterator[Word | int]:
        positions = np.arange(self.frame.positions)
        draft: list[int] = []
        stack = [(np.append(lowest, positions[(positions % self.m >= lowest) & (positions != lowest)]), 0)]
        while stack:
            options, tried = stack.pop()
            del draft[len(stack) :]
            if len(options) - tried < w - len(draft) or (tried and not draft):
                continue
            stack.append((options, tried + 1))
            draft.append(int(options[tried]))
            yield 30_000 + 10 * len(options) + 10 * w * len(self._views[draft[-1] % self.m])
            if not self._keeps_to_auto_limit(draft, w):
                continue
            if len(draft) < w:
                stack.append((self._following(draft, options[tried + 1 :], w), 0))
            elif not self._held or self.frame.standard(draft) not in self._held:
                yield tuple(sorted(draft))

    def _keeps_to_auto_limit(self, draft: list[int], w: int) -> bool:
        if all((x - draft[-1]) % self.m for x in draft[:-1]):
            return True
        shifts = Counter(
            (x - y) % self.frame.positions for x in draft for y in draft if x != y and not (x - y) % self.m
        )
        return max(shifts.values()) <= self.problem.auto_limit(w)

    def _following(self, draft: list[int], options: np.ndarray, w: int) -> np.ndarray:
        """Those that go with the draft's last pulse; or none, if they lie on too few wavelengths or chips."""
        problem, m, x = self.problem, self.m, draft[-1]
        if self._views[x % m] and len(draft) >= problem.lambda_c:
            options = options[~self._blocked(draft)[options]]
        for applies, line in ((problem.auto_limit(w) == 0, np.mod), (problem.one_per_chip, np.floor_divide)):
            if applies:
                options = options[line(options, m) != line(x, m)]
                if np.count_nonzero(np.bincount(line(options, m))) < w - len(draft):
                    return options[:0]
        return options

    def _blocked(self, draft: list[int]) -> np.ndarray:
        """The pulses of each shifted codeword that meets the draft's last pulse, and λc of its pulses in all."""
        wavelength, size = draft[-1] % self.m, self.frame.positions
        if wavelength not in self._stacked:
            self._stacked[wavelength] = np.array(self._views[wavelength])
        shifted, (in_draft, blocked) = (self._stacked[wavelength] + draft[-1]) % size, np.zeros((2, size), dtype=bool)
        in_draft[draft] = True
        blocked[shifted[in_draft[shifted].sum(axis=1) >= self.problem.lambda_c]] = True
        return blocked
