"""Insert and evict for codes with distinct differences.

The held codewords are always a valid code. A step takes a free difference and finds a codeword through it
that collides with at most one held codeword. A difference's penalty grows for as long as it is free, and the
step that clears the most penalty is taken, so the hard differences get placed and the easy ones stay free.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from oocsat._engines.kernels.grow import DEPTH, FOUND, WORK, Growth, grow, new_growth, start
from oocsat._engines.kernels.primitives import BARRED, FREE, Array, draw, lowest, subroutine

SIZE, STEP, UNUSED, MISSES, SHARED, TOUCHED = range(6)
_BLOCK = 1024
_TENURE = 2
_EFFORT = 300_000
_NONE = -(1 << 62)


class Eviction(NamedTuple):
    growth: Growth
    members: Array  # the differences in each element
    owner: Array  # of the difference x, at x and at x + n
    weights: Array
    room: Array  # codewords still wanted, by kind
    words: Array
    kind: Array  # of each held codeword
    held_penalty: Array  # that of its differences together
    born: Array  # the step that placed it
    penalty: Array  # of each element; a free one's true penalty is this plus the step
    unused: Array  # the free elements
    place: Array  # of each free element in unused
    flags: Array  # scratch for one block of positions
    flag_words: Array  # the same memory, eight flags at a time
    shared: Array  # third pulses that need only free differences
    touched: Array  # the codewords that some third pulse collides with
    hits: Array  # how many do, per codeword
    head: Array  # one of them
    chain: Array  # the next with the same victim
    best: Array
    random: Array
    state: Array


def new_eviction(
    element: Array, weights: Sequence[int], capacity: int, prior: float, seed: int, span: int | None = None
) -> Eviction:
    """An empty code. The usable elements are numbered from 1 and all hold equally many differences.

    Later elements start up to `prior` higher: what is left of small differences holds many more codewords.
    """
    n, elements = len(element), int(element.max())
    order = np.argsort(element, kind="stable")[(element == 0).sum() :]
    members = np.zeros((elements + 1, len(order) // max(1, elements)), dtype=np.int32)
    members[1:] = order.reshape(members[1:].shape)
    each, flags = np.arange(elements + 1, dtype=np.int64), np.zeros(_BLOCK + 8, dtype=np.uint8)
    kind, held_penalty, born, touched, hits, head = np.zeros((6, capacity + 1), dtype=np.int64)
    return Eviction(
        growth=new_growth(element, max(weights), 16, span),
        members=members,
        owner=np.tile(np.where(element == 0, BARRED, FREE), 2).astype(np.int32),
        weights=np.array(weights, dtype=np.int64),
        room=np.zeros(len(weights), dtype=np.int64),
        words=np.zeros((capacity + 1, max(weights)), dtype=np.int32),
        kind=kind,
        held_penalty=held_penalty,
        born=born,
        penalty=(each * (prior / (elements + 1))).astype(np.int64),
        unused=each + 1,
        place=each - 1,
        flags=flags,
        flag_words=flags.view(np.uint64),
        shared=np.zeros(n, dtype=np.int64),
        touched=touched,
        hits=hits,
        head=head,
        chain=np.zeros(n + 1, dtype=np.int64),
        best=np.zeros(max(weights), dtype=np.int32),
        random=np.array([seed], dtype=np.int64),
        state=np.array([0, 0, elements, 0, 0, 0], dtype=np.int64),
    )


def hold(s: Eviction, words: Sequence[Sequence[int]]) -> None:
    """Start an empty search from a valid code, as if each codeword had been handed its differences."""
    n, size = len(s.owner) // 2, 0
    for kind, w in enumerate(s.weights.tolist()):
        block = np.array([word for word in words if len(word) == w], dtype=np.int64).reshape(-1, w)
        slots, (earlier, later) = size + np.arange(len(block)), np.triu_indices(w, 1)
        held = s.growth.element[block[:, later] - block[:, earlier] + n]
        s.words[slots, :w], s.kind[slots], s.held_penalty[slots] = block, kind, s.penalty[held].sum(axis=1)
        s.owner[s.members[held]] = s.owner[s.members[held] + n] = slots[:, None, None]
        s.growth.taken[held] = 1
        size += len(block)
    free = np.flatnonzero(s.growth.taken == 0)
    s.unused[: len(free)], s.place[free] = free, np.arange(len(free))
    s.state[SIZE], s.state[UNUSED] = size, len(free)


def held_words(s: Eviction) -> list[tuple[int, ...]]:
    size = s.state[SIZE]
    lengths = s.weights[s.kind[:size]].tolist()
    return [tuple(row[:w]) for row, w in zip(s.words[:size].tolist(), lengths, strict=True)]


@subroutine
def _hand_over(s: Eviction, slot: int, owner: int) -> None:
    """Give the differences of the codeword in `slot` to `owner`: that slot, or FREE."""
    n, word, s.held_penalty[slot] = len(s.owner) // 2, s.words[slot], 0
    for i in range(s.weights[s.kind[slot]]):
        for j in range(i):
            e = s.growth.element[word[i] - word[j] + n]
            for x in s.members[e]:
                s.owner[x] = s.owner[x + n] = owner
            s.growth.taken[e] = owner != FREE
            if owner == FREE:
                s.penalty[e] -= s.state[STEP]
                s.place[e], s.unused[s.state[UNUSED]] = s.state[UNUSED], e
                s.state[UNUSED] += 1
            else:
                s.penalty[e] += s.state[STEP]
                s.held_penalty[slot] += s.penalty[e]
                s.state[UNUSED] -= 1
                moved = s.unused[s.state[UNUSED]]
                s.unused[s.place[e]], s.place[moved] = moved, s.place[e]
    s.room[s.kind[slot]] += 1 if owner == FREE else -1
    s.born[slot] = s.state[STEP]


@subroutine
def _mark(s: Eviction, slot: int, taken: int) -> None:
    n, word = len(s.owner) // 2, s.words[slot]
    for i in range(s.weights[s.kind[slot]]):
        for j in range(i):
            s.growth.taken[s.growth.element[np.uint64(word[i] - word[j] + n)]] = taken


@subroutine
def _sort_third_pulses(s: Eviction, d: int, w: int) -> None:
    """Group by victim the positions x, one of each mirror pair, whose x and x - d hit at most one codeword."""
    n, low = len(s.owner) // 2, d // 2 + 1
    span = (d + n + 1) // 2 - low
    blocks = (span + _BLOCK - 1) // _BLOCK
    first, shared, touched, flags = draw(s.random, blocks), 0, 0, s.flags
    for block in range(blocks):
        begin = low + (first + block) % blocks * _BLOCK
        size = min(_BLOCK, low + span - begin)
        from_0, from_d = s.owner[begin : begin + size], s.owner[begin - d + n :]
        for i in range(size):  # this loop compiles to vector instructions
            a, b = from_0[i], from_d[i]
            flags[i] = ((a == b) | (a == FREE) | (b == FREE)) & (a != BARRED) & (b != BARRED)
        for i in range(8):
            flags[size + i] = 0
        for i in range((size + 7) >> 3):
            rest = s.flag_words[i]
            while rest:
                at = 8 * i + (lowest(rest) >> 3)
                rest &= rest - np.uint64(1)
                victim = max(from_0[at], from_d[at])
                if victim == FREE:
                    s.shared[shared] = begin + at
                    shared += 1
                else:
                    if s.hits[victim] == 0:
                        s.touched[touched] = victim
                        touched += 1
                    s.chain[begin + at], s.head[victim] = s.head[victim], begin + at
                    s.hits[victim] += 1
                s.growth.state[WORK] += 8
        s.growth.state[WORK] += size // 3
        if w < 12 and shared > max(64, 1 << (2 * w - 2)):  # plenty: a free codeword is all but certain
            break
    s.state[SHARED], s.state[TOUCHED] = shared, touched


@subroutine
def _best_word(s: Eviction, d: int, w: int, victim: int, to_beat: int) -> int:
    """Look for codewords that evict only `victim`. One that gains more than `to_beat` goes into `best`."""
    g, n, shared = s.growth, len(s.owner) // 2, s.state[SHARED]
    own, x, offset = (0 if victim == FREE else s.hits[victim]), s.head[victim], draw(s.random, shared)
    for i in range(own + shared):
        if i >= own:
            x = s.shared[offset + i - own - (shared if offset + i - own >= shared else 0)]
        g.options[2, 2 * i], g.options[2, 2 * i + 1] = ((x if x < n else x - n), (d - x + n if x > d else d - x))
        x = s.chain[x]
    start(g, d, 2 * (own + shared), 2 * (shared if victim == FREE else own))
    g.state[FOUND] = 0
    g.state[WORK] += 20 + own + shared
    if victim != FREE:
        _mark(s, victim, 0)
    if not grow(g, w, g.state[WORK] + _EFFORT + 2 * w * (own + shared)):
        for k in range(2, g.state[DEPTH]):
            for j in range(k):
                g.taken[g.element[g.draft[k] - g.draft[j] + n]] = 0
    if victim != FREE:
        _mark(s, victim, 1)
    for word in g.found[: g.state[FOUND]]:
        gain = 0 if victim == FREE else -s.held_penalty[victim]
        for i in range(w):
            for j in range(i):
                x = word[i] - word[j] + n
                gain += s.penalty[g.element[x]] + (s.state[STEP] if s.owner[x] == FREE else 0)
        g.state[WORK] += w * w
        if gain > to_beat:
            to_beat = gain
            for i in range(w):
                s.best[i] = word[i]
    return to_beat


@subroutine
def _drop_cheap_word(s: Eviction) -> None:
    """Step back from a dead end: free the cheapest of a few codewords."""
    last = s.state[SIZE] - 1
    slot = draw(s.random, last + 1)
    for _ in range(3):
        rival = draw(s.random, last + 1)
        slot = rival if s.held_penalty[rival] < s.held_penalty[slot] else slot
    _hand_over(s, slot, FREE)
    if slot != last:
        _hand_over(s, last, FREE)
        s.kind[slot] = s.kind[last]
        for i in range(s.words.shape[1]):
            s.words[slot, i] = s.words[last, i]
        _hand_over(s, slot, slot)
    s.state[SIZE], s.state[MISSES] = last, 0


def evict(s: Eviction, budget: int) -> bool:
    """Search until the budget is spent, or until there is no room left (True)."""
    g = s.growth
    g.state[WORK] = 0
    while True:
        wanted = 0
        for kind in range(len(s.room)):
            wanted += s.room[kind]
        if wanted == 0 or g.state[WORK] >= budget:
            return wanted == 0
        s.state[STEP] += 1
        g.state[WORK] += 100
        kind, slot, gain = draw(s.random, len(s.room)), BARRED, _NONE
        if s.state[UNUSED] > 0:
            # After a miss the free differences are taken in turn, so that a dead end is soon known as one.
            e = s.unused[s.state[STEP] % s.state[UNUSED] if s.state[MISSES] else draw(s.random, s.state[UNUSED])]
            d, w = int(s.members[e, 0]), s.weights[kind]
            _sort_third_pulses(s, d, w)
            g.taken[e] = 1
            for i in range(-1 if s.room[kind] > 0 else 0, s.state[TOUCHED]):
                victim = FREE if i < 0 else s.touched[i]
                pulses = s.state[SHARED] + (0 if i < 0 else s.hits[victim])
                evictable = i < 0 or (s.kind[victim] == kind and s.born[victim] < s.state[STEP] - _TENURE)
                cheaper = slot == BARRED or (slot != FREE and s.held_penalty[victim] <= s.held_penalty[slot])
                if pulses >= w - 2 and evictable and cheaper and g.state[WORK] < budget + 100 * _EFFORT:
                    better = _best_word(s, d, w, victim, gain)
                    if better > gain:
                        slot, gain = victim, better
            for i in range(s.state[TOUCHED]):
                s.hits[s.touched[i]] = 0
            g.taken[e] = 0
        if slot == BARRED:
            s.state[MISSES] += 1
            if s.state[MISSES] > len(s.room) * s.state[UNUSED] + 2 * _TENURE and s.state[SIZE] > 0:
                _drop_cheap_word(s)
            continue
        if slot == FREE:
            slot = s.state[SIZE]
            s.state[SIZE] += 1
        else:
            _hand_over(s, slot, FREE)
        for i in range(len(s.best)):
            s.words[slot, i] = s.best[i]
        s.kind[slot], s.state[MISSES] = kind, 0
        _hand_over(s, slot, slot)
