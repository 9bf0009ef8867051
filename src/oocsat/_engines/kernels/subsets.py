"""Insert and evict for any λa and λc, without a list of codewords. Held classes live in a hash table.

Two classes with the same hash count as one. That can only hide a codeword, never admit a wrong one.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from oocsat._domain.forms import Word
from oocsat._domain.problem import Demand, Problem
from oocsat._engines.kernels.primitives import BARRED, FREE, Array, draw, subroutine
from oocsat._space.classes import classes_per_word, scramble

SIZE, STEP, KEPT, WORK, MISSES, GIVEN = range(6)
_NEVER = -(1 << 40)


class Subsets(NamedTuple):
    """A valid code. Its first rows are GIVEN: the KEPT codewords, and then those that it starts from."""

    weights: Array
    lambda_a: Array  # by kind
    lambda_c: Array  # one entry
    room: Array  # codewords still wanted, by kind
    patience: Array  # the work that one draft may take, by kind
    words: Array
    sizes: Array  # the weight of each row of words
    hashes: Array  # of each offset, at x and at x + n
    tags: Array  # a hash of the wavelength of each position
    chips: Array  # of each position. A codeword has no two pulses with the same
    keys: Array  # the hash table, with linear probing; its length is a power of two
    owners: Array
    uses: (
        Array  # of each difference in the draft; a banned one starts out used up, and one that no shift gives never is
    )
    order: Array  # the positions from 0 to the span, shuffled
    draft: Array
    cursor: Array
    victim: Array  # the one held codeword hit by the first k pulses
    pick: Array
    random: Array
    state: Array


def classes_held(problem: Problem, demand: Demand) -> int:
    added = sum(count * classes_per_word(problem, w) for w, count in zip(problem.weights, demand, strict=True))
    return added + sum(classes_per_word(problem, len(word)) for word in problem.keep)


def new_subsets(problem: Problem, demand: Demand, seed: int, start: Sequence[Word] = ()) -> Subsets:
    n, kept, m, positions = (
        problem.frame.positions,
        problem.keep,
        problem.wavelengths,
        np.arange(problem.frame.positions),
    )
    uses = problem.is_banned * max(problem.lambda_a) if m == 1 else np.where(positions % m, _NEVER, 0)
    widest = max((*problem.weights, *map(len, kept)))
    words = np.zeros((len(kept) + sum(demand), widest), dtype=np.int64)
    sizes = np.zeros(len(words), dtype=np.int64)
    for row, word in enumerate((*kept, *start)):
        words[row, : len(word)], sizes[row] = word, len(word)
    places = 1 << (2 * classes_held(problem, demand)).bit_length()
    draft, cursor, victim, pick = np.zeros((4, widest + 1), dtype=np.int64)
    return Subsets(
        weights=np.array(problem.weights, dtype=np.int64),
        lambda_a=np.array(problem.lambda_a, dtype=np.int64),
        lambda_c=np.array([problem.lambda_c], dtype=np.int64),
        room=np.subtract(demand, problem.counts(start), dtype=np.int64),
        patience=np.array(
            [min(300 * n * w, 3_000_000) + 2_000 * classes_per_word(problem, w) for w in problem.weights]
        ),
        words=words,
        sizes=sizes,
        hashes=np.tile(scramble(positions), 2),
        tags=scramble(n + positions % m) * (m > 1),
        chips=positions // m if problem.one_per_chip else positions,
        keys=np.zeros(places, dtype=np.int64),
        owners=np.full(places, FREE, dtype=np.int32),
        uses=uses.astype(np.int64),
        order=np.random.default_rng(seed).permutation(n if problem.span == problem.n else problem.span + 1),
        draft=draft,
        cursor=cursor,
        victim=victim,
        pick=pick,
        random=np.array([seed], dtype=np.int64),
        state=np.array([0, 0, len(kept), 0, 0, len(kept) + len(start)], dtype=np.int64),
    )


def added_words(s: Subsets) -> list[tuple[int, ...]]:
    added = slice(s.state[KEPT], max(s.state[SIZE], s.state[GIVEN]))
    return [tuple(row[:w]) for row, w in zip(s.words[added].tolist(), s.sizes[added].tolist(), strict=True)]


@subroutine
def _next_choice(pick: Array, size: int, among: int) -> bool:
    """Step `pick[:size]` to the next choice of `size` out of `among`."""
    i = size - 1
    while i >= 0 and pick[i] == among - size + i:
        i -= 1
    if i < 0:
        return False
    pick[i] += 1
    for j in range(i + 1, size):
        pick[j] = pick[j - 1] + 1
    return True


@subroutine
def _slot(s: Subsets, word: Array, size: int) -> int:
    """The place in the table of the class of the picked pulses. An empty place gets the key written in."""
    n, key = len(s.uses), 1 << 62
    for a in range(size):
        total = s.tags[word[s.pick[a]]]
        for b in range(size):
            total += s.hashes[word[s.pick[b]] - word[s.pick[a]] + n]
        key = min(key, total)
    at = key & (len(s.keys) - 1)
    while s.owners[at] != FREE and s.keys[at] != key:
        at = (at + 1) & (len(s.keys) - 1)
    s.keys[at] = key
    s.state[WORK] += 10 + size * size
    return at


@subroutine
def _hand_over(s: Subsets, row: int, owner: int) -> None:
    w, mask = int(s.sizes[row]), len(s.keys) - 1
    size, more = min(s.lambda_c[0] + 1, w), True
    for i in range(size):
        s.pick[i] = i
    while more:
        hole = at = _slot(s, s.words[row], size)
        while owner == FREE and s.owners[hole] != FREE:  # close the hole, so that later keys are still found
            at = (at + 1) & mask
            if s.owners[at] == FREE or (at - s.keys[at]) & mask >= (at - hole) & mask:
                s.keys[hole], s.owners[hole] = s.keys[at], s.owners[at]
                hole = at
        s.owners[hole] = owner
        more = _next_choice(s.pick, size, w)


@subroutine
def _count(s: Subsets, k: int, change: int) -> int:
    """Add or remove the differences of pulse k; return the most uses of any of them."""
    n, most = len(s.uses), 0
    for j in range(k):
        d = abs(s.draft[k] - s.draft[j])
        s.uses[d] += change
        s.uses[n - d] += change
        most = max(most, s.uses[d] if s.chips[s.draft[k]] != s.chips[s.draft[j]] else -_NEVER)
    return most


@subroutine
def _hit(s: Subsets, k: int, size: int, may_evict: bool) -> int:
    """The one codeword that the draft hits with pulse k added: FREE for none, BARRED for too many."""
    victim, more = s.victim[k], k + 1 >= size
    for i in range(size - 1):
        s.pick[i] = i
    s.pick[size - 1] = k
    while more:
        owner = s.owners[_slot(s, s.draft, size)]
        if owner != FREE and owner != victim:
            if owner == BARRED or victim != FREE or not may_evict:
                return BARRED
            victim = owner
        more = _next_choice(s.pick, size - 1, k)
    return victim


@subroutine
def _draft_word(s: Subsets, kind: int, may_evict: bool) -> bool:
    """Search a while, from a random start, for a codeword that hits at most one other of its weight."""
    n, w = len(s.order), s.weights[kind]
    size, until, offset = min(s.lambda_c[0] + 1, w), s.state[WORK] + s.patience[kind], draw(s.random, n)
    for _ in range(w):
        a, b = draw(s.random, n), draw(s.random, n)
        s.order[a], s.order[b] = s.order[b], s.order[a]
    k, s.draft[0], s.victim[0], s.cursor[1] = 1, s.order[offset], FREE, 1
    s.victim[1] = _hit(s, 0, size, may_evict)
    if s.victim[1] == BARRED:
        return False
    while 0 < k < w and s.state[WORK] < until:
        if n - s.cursor[k] < w - k:
            k -= 1
            _count(s, k, -1)
            continue
        s.draft[k] = s.order[(offset + s.cursor[k]) % n]
        s.cursor[k] += 1
        s.state[WORK] += 5 + 2 * k
        victim = _hit(s, k, size, may_evict) if _count(s, k, 1) <= s.lambda_a[kind] else BARRED
        if victim == BARRED or (victim != FREE and s.sizes[victim] != w):
            _count(s, k, -1)
        else:
            k += 1
            s.victim[k], s.cursor[k] = victim, s.cursor[k - 1]
    for j in range(k):
        _count(s, j, -1)
    return k == w


def improve_subsets(s: Subsets, budget: int) -> bool:
    """Search until the budget is spent, or until there is no room left (True). The code never shrinks."""
    s.state[WORK] = 0
    while s.state[SIZE] < s.state[GIVEN]:
        _hand_over(s, s.state[SIZE], BARRED if s.state[SIZE] < s.state[KEPT] else s.state[SIZE])
        s.state[SIZE] += 1
        if s.state[WORK] >= budget:
            return False
    while s.state[WORK] < budget:
        wanted = 0
        for kind in range(len(s.room)):
            wanted += s.room[kind]
        if wanted == 0:
            return True
        s.state[STEP] += 1
        kind = draw(s.random, len(s.room))
        if not _draft_word(s, kind, s.state[MISSES] > 2 and s.state[STEP] % 3 == 0):
            s.state[MISSES] += 1
            continue
        w = s.weights[kind]
        row = s.victim[w]
        if row != FREE:
            _hand_over(s, row, FREE)
        elif s.room[kind] > 0:
            row = s.state[SIZE]
            s.state[SIZE], s.state[MISSES], s.room[kind] = row + 1, 0, s.room[kind] - 1
        else:
            s.state[MISSES] += 1
            continue
        for j in range(w):
            s.words[row, j] = s.draft[j]
        s.sizes[row] = w
        _hand_over(s, row, row)
    return False
