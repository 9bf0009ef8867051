"""Base codewords under a group of multipliers, for any λ.

An element is an orbit of classes, and no two base codewords may hold the same. A base codeword is a union of cosets
of the roots of unity that fix it, perhaps with 0. It is grown depth first, a coset at a time. Each depth keeps the
list of cosets that still fit, each with a mask of the elements that the codeword would then hold. Where no further
codeword is found, some are dropped.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from oocsat._engines.kernels.primitives import BARRED, FREE, Array, draw, lowest, subroutine

WORK, SIZE, BEST, DEPTH, WIDTH, SPENT, PARTIAL, PATIENCE = range(8)
PAUSED, IMPROVED, EXHAUSTED = range(3)
POOL = 1 << 20  # words of mask, for all the lists together
_IDLE = -1  # the depth between two searches
_NARROW = 2  # words of mask in the fast loop


class Bases(NamedTuple):
    unit: Array  # the multiplier that takes a difference to the least of its orbit, at d and at d + n
    row: Array  # the number of that orbit
    element: Array  # of a class, by the row of its first offset and its other offsets times that unit
    members: Array  # the classes in each element
    owner: Array  # of each element
    patterns: Array  # a subset of each orbit: its other places in the draft, and the members its element must have
    stages: Array  # where the patterns start that have no other coset, then those whose latest is the first, ...
    roots: Array
    cosets: Array  # one point of each
    kin: Array  # equal for first cosets that are as good as each other: in an empty code, and in any other
    lambda_a: Array  # one entry; 0 if the classes see to it
    words: Array
    best: Array
    draft: Array  # the codeword, and after it the coset on trial
    bit: Array  # of each free element in the masks. All the others have bit 0, which every mask holds
    element_at: Array
    bit_of_difference: Array
    points: Array  # the lists, one after another
    masks: Array
    alive: Array
    gained: Array
    cursor: Array
    end: Array
    uses: Array
    random: Array
    state: Array


@subroutine
def _times(x: int, unit: int, n: int, inverse: int) -> int:
    """x·unit mod n, without a division. The product is below 2**32, and `inverse` is 2**32 // n."""
    product = x * unit
    product -= (product * inverse >> 32) * n
    return product - n if product >= n else product


@subroutine
def _sift(s: Bases, begin: int, end: int, stage: int) -> int:
    """Add the elements of one stage to the masks of a list, and keep those where all were new. Returns its end."""
    n, w, width, order = len(s.unit) // 2, s.words.shape[1], s.state[WIDTH], s.patterns.shape[1] - 1
    count, inverse, draft, alive, masks = end - begin, (1 << 32) // n, s.draft, s.alive, s.masks
    origin, unit, cell = 0, 1, 0
    for i in range(count):
        alive[i] = begin + i
    for p in range(s.stages[stage], s.stages[stage + 1]):
        pattern, kept = s.patterns[p], 0
        moves, members = pattern[order - 1] >= w, pattern[order]
        for i in range(count):
            at = alive[np.uint64(i)]
            x = s.points[np.uint64(at)]
            if moves or i == 0:
                for k in range(order):
                    y = draft[pattern[k]] if pattern[k] < w else x * s.roots[pattern[k] - w] % n
                    if k == 0:
                        origin = y - n
                    elif k == 1:
                        unit, cell = s.unit[y - origin], s.row[y - origin] * n
                    else:
                        cell = (cell + _times(y - origin, unit, n, inverse)) * n
            element = np.uint64(s.element[np.uint64(cell + _times(x - origin, unit, n, inverse))])
            bit = s.bit[element]
            word = np.uint64(at * width + (bit >> 6))
            alive[np.uint64(kept)] = at
            kept += (masks[word] >> (bit & 63) & 1 == 0) & (s.members[element] == members)
            masks[word] |= np.int64(1) << (bit & 63)
        s.state[WORK] += 12 + count * (12 if moves else 4)
        count = kept
    for i in range(count):
        s.points[begin + i] = s.points[alive[i]]
        for k in range(width):
            masks[np.uint64((begin + i) * width + k)] = masks[np.uint64(alive[i] * width + k)]
    return begin + count


@subroutine
def _next_list(s: Bases, chosen: int, parent: int, end: int, stage: int) -> int:
    """The cosets after the chosen one that still fit beside it, from `end` on. Returns where they end."""
    width, masks, gained, top = s.state[WIDTH], s.masks, s.gained, end
    for k in range(width):
        gained[k] = masks[chosen * width + k] ^ masks[parent * width + k]
    for at in range(chosen + 1, end):
        clash = 0
        for k in range(width):
            mask = masks[np.uint64(at * width + k)]
            clash |= mask & gained[k]
            masks[np.uint64(top * width + k)] = mask | gained[k]
        s.points[np.uint64(top)] = s.points[np.uint64(at)]
        top += clash == 0
    s.state[WORK] += 20 + (end - chosen) * (3 + width // 3)
    return _sift(s, end, top, stage)


@subroutine
def _next_narrow_list(s: Bases, chosen: int, parent: int, end: int, place: int) -> int:
    """The same for λ = 1 and masks of two words, where heavy codes spend their time. No branch depends on the data."""
    n, masks, points, alive, count, top = len(s.unit) // 2, s.masks, s.points, s.alive, 0, end
    low, high = masks[2 * chosen] ^ masks[2 * parent], masks[2 * chosen + 1] ^ masks[2 * parent + 1]
    for at in range(chosen + 1, end):
        alive[np.uint64(count)] = at
        count += (masks[np.uint64(2 * at)] & low) | (masks[np.uint64(2 * at + 1)] & high) == 0
    for i in range(count):
        at = alive[np.uint64(i)]
        x, clash = points[np.uint64(at)], 0
        first, second = masks[np.uint64(2 * at)] | low, masks[np.uint64(2 * at + 1)] | high
        for r in range(len(s.roots)):
            bit = np.int64(s.bit_of_difference[np.uint64(x + n - s.draft[np.uint64(place + r)])])
            in_either = np.int64(1) << (bit & 63)
            in_second = in_either & -(bit >> 6)
            clash |= (first & (in_either ^ in_second)) | (second & in_second)
            first, second = first | (in_either ^ in_second), second | in_second
        points[np.uint64(top)], masks[np.uint64(2 * top)], masks[np.uint64(2 * top + 1)] = x, first, second
        top += clash == 0
    s.state[WORK] += 20 + end - chosen + count * (1 + 2 * len(s.roots))
    return top


@subroutine
def _start(s: Bases) -> None:
    """Number the free elements, and list the cosets in a random order. Place 0 of the pool is the empty codeword."""
    n, bits = len(s.unit) // 2, 1
    for element in range(len(s.owner)):
        is_free = s.owner[element] == FREE
        s.bit[element], s.element_at[bits] = bits * is_free, element
        bits += is_free
    width = (bits + 63) >> 6 if bits > 64 * _NARROW else _NARROW
    if width == _NARROW and s.patterns.shape[1] == 2:
        for d in range(n):
            s.bit_of_difference[d] = s.bit_of_difference[d + n] = s.bit[s.element[d]]
    count = len(s.masks) // (width * len(s.stages)) - 1
    s.state[PARTIAL] = count < len(s.cosets)
    count = count if count < len(s.cosets) else len(s.cosets)
    for i in range((count + 1) * width):
        s.masks[i] = 0
    s.masks[0] = 1
    for i in range(count):
        j = i + draw(s.random, len(s.cosets) - i)
        s.cosets[i], s.cosets[j] = s.cosets[j], s.cosets[i]
        s.points[i + 1], s.masks[(i + 1) * width] = s.cosets[i], 1
    s.state[WIDTH], s.state[DEPTH], s.state[SPENT], s.draft[0] = width, 0, 0, 0
    s.state[WORK] += 200 + 2 * len(s.owner) + n + count * (6 + width // 3)
    s.cursor[0], s.end[0] = 1, _sift(s, 1, count + 1, 0)


@subroutine
def _strike_out_kin(s: Bases) -> None:
    """The first coset is in no codeword, so neither are its multiples."""
    kin, width, top = s.kin[0 if s.state[SIZE] == 0 else 1], s.state[WIDTH], s.cursor[0]
    tried = kin[s.points[top - 1]]
    for at in range(s.cursor[0], s.end[0]):
        s.points[top] = s.points[at]
        for k in range(width):
            s.masks[top * width + k] = s.masks[at * width + k]
        top += kin[s.points[at]] != tried
    s.state[WORK] += (s.end[0] - s.cursor[0]) * (3 + width // 3)
    s.end[0] = top


@subroutine
def _repeats_too_often(s: Bases, pulses: int) -> bool:
    n, too_often = len(s.uses), False
    for step in range(1, -2, -2):  # count, and then clear
        for i in range(pulses):
            for j in range(pulses):
                d = s.draft[i] - s.draft[j] + (n if s.draft[i] < s.draft[j] else 0)
                s.uses[d] += step
                too_often |= (d > 0) & (s.uses[d] > s.lambda_a[0])
    s.state[WORK] += 3 * pulses * pulses
    return too_often


@subroutine
def _keep(s: Bases, chosen: int) -> None:
    size, width = s.state[SIZE], s.state[WIDTH]
    for k in range(width):
        rest = np.uint64(s.masks[chosen * width + k] >> 1 & ((1 << 63) - 1)) << np.uint64(1)
        if k > 0 and s.masks[chosen * width + k] & 1:
            s.owner[s.element_at[64 * k]] = size
        while rest:
            s.owner[s.element_at[64 * k + lowest(rest)]] = size
            rest &= rest - np.uint64(1)
    for i in range(s.words.shape[1]):
        s.words[size, i] = s.draft[i]
    s.state[SIZE] = size + 1


@subroutine
def _drop_some(s: Bases) -> None:
    """One codeword, and each further one with a chance of a third."""
    while s.state[SIZE] > 0:
        slot, last = draw(s.random, s.state[SIZE]), s.state[SIZE] - 1
        for element in range(len(s.owner)):
            owner = s.owner[element]
            s.owner[element] = FREE if owner == slot else slot if owner == last else owner
        for i in range(s.words.shape[1]):
            s.words[slot, i] = s.words[last, i]
        s.state[SIZE] = last
        s.state[WORK] += len(s.owner)
        if draw(s.random, 3):
            return


def grow_bases(s: Bases, budget: int) -> int:
    """Search until the budget is spent, or there are more base codewords than ever, or there can be none."""
    n, w, state = len(s.unit) // 2, s.words.shape[1], s.state
    order, cosets = len(s.roots), len(s.stages) - 1
    state[WORK] = 0
    while state[WORK] < budget:
        if state[DEPTH] == _IDLE:
            _start(s)
        depth, before = state[DEPTH], state[WORK]
        pause = before + state[PATIENCE] - state[SPENT]
        pause = pause if pause < budget else budget
        is_narrow = state[WIDTH] == _NARROW and s.patterns.shape[1] == 2
        while 0 <= depth < cosets and state[WORK] < pause:
            chosen, end, place = s.cursor[depth], s.end[depth], w - (cosets - depth) * order
            if end - chosen < cosets - depth:
                depth -= 1
                if depth == 0:
                    _strike_out_kin(s)
                continue
            s.cursor[depth] = chosen + 1
            s.draft[place] = s.points[chosen]
            for r in range(1, order):
                s.draft[place + r] = s.points[chosen] * s.roots[r] % n
            if s.lambda_a[0] and _repeats_too_often(s, place + order):
                continue
            parent, top = (s.cursor[depth - 1] - 1 if depth else 0), end
            if depth + 1 < cosets:
                if is_narrow:
                    top = _next_narrow_list(s, chosen, parent, end, place)
                else:
                    top = _next_list(s, chosen, parent, end, depth + 1)
            depth += 1
            s.cursor[depth], s.end[depth] = end, top
        state[SPENT] += state[WORK] - before
        state[DEPTH] = depth if 0 <= depth < cosets and state[SPENT] < state[PATIENCE] else _IDLE
        if depth == cosets:
            _keep(s, s.cursor[depth - 1] - 1)
            if state[SIZE] > state[BEST]:
                state[BEST] = state[SIZE]
                for i in range(state[SIZE] * w):
                    s.best[i // w, i % w] = s.words[i // w, i % w]
                return IMPROVED
        elif depth < 0 and state[SIZE] == 0 and not state[PARTIAL]:
            return EXHAUSTED
        elif depth < 0 or (state[DEPTH] == _IDLE and state[SIZE] == state[BEST]):
            _drop_some(s)
    return PAUSED


def new_bases(
    lookup: tuple[Array, Array, Array, Array],
    patterns: tuple[Array, Array],
    roots: Array,
    w: int,
    capacity: int,
    seed: int,
    lambda_a: int = 0,
    pool: Array | None = None,
) -> Bases:
    """No codeword yet. `lookup` has the first four fields, and `patterns` those of that name and the stages.

    It must not be run once it holds `capacity` codewords. `pool` is memory that an earlier search has done with.
    """
    unit, row, _, members = lookup
    n = len(unit) // 2
    multiples = np.arange(n)[:, None] * roots % n
    cosets = np.flatnonzero((multiples[:, 1:] > multiples[:, :1]).all(axis=1) & (multiples[:, 0] > 0))
    pool = new_pool() if pool is None else pool
    words, best = np.zeros((2, capacity, w), dtype=np.int64)
    bit, element_at, gained = np.zeros((3, len(members) + 2), dtype=np.int64)
    cursor, end, draft = np.zeros((3, w + 1), dtype=np.int64)
    return Bases(
        unit=lookup[0],
        row=lookup[1],
        element=lookup[2],
        members=lookup[3],
        owner=np.where(members > 0, FREE, BARRED).astype(np.int32),
        patterns=patterns[0],
        stages=patterns[1],
        roots=roots,
        cosets=cosets,
        kin=np.array([np.gcd(np.arange(n), n), row[:n]]),
        lambda_a=np.array([lambda_a], dtype=np.int64),
        words=words,
        best=best,
        draft=draft,
        bit=bit,
        element_at=element_at,
        bit_of_difference=np.zeros(2 * n, dtype=np.uint8),
        points=pool[POOL : POOL + POOL // _NARROW],
        masks=pool[:POOL],
        alive=pool[POOL + POOL // _NARROW :],
        gained=gained,
        cursor=cursor,
        end=end,
        uses=np.zeros(n, dtype=np.int64),
        random=np.array([seed], dtype=np.int64),
        state=np.array([0, 0, 0, _IDLE, 0, 0, 0, 1 << 60], dtype=np.int64),
    )


def new_pool() -> Array:
    return np.zeros(2 * POOL, dtype=np.int64)


def restart(s: Bases, barred: Sequence[Array]) -> None:
    """Empty the search, and set aside the elements of other codewords. With any, only its own group keeps the room."""
    s.owner[:] = np.where(s.members > 0, FREE, BARRED)
    s.state[SIZE], s.state[BEST], s.state[DEPTH] = 0, 0, _IDLE
    if barred:
        s.owner[np.concatenate(barred, axis=None)], s.kin[0] = BARRED, s.kin[1]
