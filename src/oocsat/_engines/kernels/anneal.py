"""Anneal a set of rulers: add them one at a time, and between additions make those that are held cheaper.

Each difference has a penalty, which says how much the rulers still to come will want it. A move keeps some marks of one
ruler and finds the cheapest other way to complete them. A cyclic codeword is a ruler in which d also takes n - d.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from oocsat._engines.kernels.primitives import Array, draw, subroutine

SIZE, WORK, POLISH, STUCK, DROP, CHANGED, LIMIT, FOUND, LENGTH = range(9)
UNIT = 1_000
"""The penalty that makes a ruler e times less likely at a temperature of 1."""
TAKEN = 1 << 22
MAX_MARKS = 20  # so that no ruler costs as much as one taken difference

_EFFORT = 400_000  # for one move
_OPTIONS_PER_MARK = 10


class Annealing(NamedTuple):
    penalty: Array  # of each difference up to the scope
    cost: Array  # of the signed difference x, at x + 2·scope: its penalty, or TAKEN
    rulers: Array  # marks in any order, from any origin
    paid: Array  # for each ruler
    draft: Array
    best: Array
    options: Array  # row k: the places where mark k may go, ascending
    extra: Array  # what each of those would cost, beside the first k marks
    length: Array  # of each row of options
    cursor: Array
    so_far: Array  # the cost of the first k marks
    cheapest: Array  # in each row of extra
    spent: Array  # the work on moves that keep so many marks
    chance: Array  # samples of an exponential distribution with the mean UNIT
    random: Array
    state: Array


def new_annealing(penalty: Array, n: int, w: int, room: int, start: Sequence[Sequence[int]], seed: int) -> Annealing:
    """A penalty of TAKEN bans a difference; d and n - d cost the same. The rulers of `start` must fit together."""
    scope, (earlier, later) = len(penalty) - 1, np.triu_indices(w, 1)
    rulers, paid = np.zeros((room, w), dtype=np.int32), np.zeros(room, dtype=np.int64)
    rulers[: len(start)] = np.reshape(start, (-1, w))
    held = abs(rulers[: len(start), later] - rulers[: len(start), earlier])
    paid[: len(start)] = penalty[held].sum(axis=1)
    one_side = np.pad(penalty, (0, scope), constant_values=TAKEN).astype(np.int32)
    one_side[0] = one_side[held] = one_side[np.minimum(n - held, 2 * scope)] = TAKEN
    draft, best = np.zeros((2, w), dtype=np.int32)
    options, extra = np.zeros((2, w + 1, 2 * scope + 2), dtype=np.int32)
    length, cursor, so_far, cheapest, spent = np.zeros((5, w + 1), dtype=np.int64)
    return Annealing(
        penalty=penalty.astype(np.int32),
        cost=np.concatenate([one_side[:0:-1], one_side]),
        rulers=rulers,
        paid=paid,
        draft=draft,
        best=best,
        options=options,
        extra=extra,
        length=length,
        cursor=cursor,
        so_far=so_far,
        cheapest=cheapest,
        spent=spent,
        chance=(-UNIT * np.log(np.linspace(0.0005, 0.9995, 1_000))).astype(np.int64),
        random=np.array([seed], dtype=np.int64),
        state=np.array([len(start), 0, 0, 0, 0, 1, 0, 0, n], dtype=np.int64),
    )


def held_rulers(s: Annealing) -> list[tuple[int, ...]]:
    marks = np.sort(s.rulers[: s.state[SIZE]])
    return list(map(tuple, (marks - marks[:, :1]).tolist()))


@subroutine
def _set_difference(s: Annealing, d: int, value: int) -> None:
    zero, other_way = len(s.cost) // 2, s.state[LENGTH] - d
    s.cost[np.uint64(zero + d)] = s.cost[np.uint64(zero - d)] = value
    if other_way < len(s.penalty):
        s.cost[np.uint64(zero + other_way)] = s.cost[np.uint64(zero - other_way)] = value


@subroutine
def _set(s: Annealing, marks: Array, k: int, count: int, take: bool) -> None:
    """Take or free the differences between mark k and the first `count` marks."""
    for j in range(count):
        d = abs(marks[k] - marks[j])
        _set_difference(s, d, TAKEN if take else s.penalty[np.uint64(d)])


@subroutine
def _set_all(s: Annealing, marks: Array, count: int, take: bool) -> None:
    for k in range(1, count):
        _set(s, marks, k, k, take)


@subroutine
def _first_options(s: Annealing, kept: int, inside: bool) -> None:
    """The places that fit beside the kept marks, and a sample of them if they are many."""
    scope, low, high, so_far = len(s.penalty) - 1, s.draft[0], s.draft[0], 0
    for i in range(kept):
        low, high = min(low, s.draft[i]), max(high, s.draft[i])
        for j in range(i):
            so_far += s.penalty[abs(s.draft[i] - s.draft[j])]
    first = low if inside else high - scope
    places = high - low if inside else low + scope - first + 1
    options, extra, count, room = s.options[kept], s.extra[kept, :places], 0, s.state[LIMIT] - so_far
    for x in range(places):
        extra[x] = 0
    for i in range(kept):
        from_mark = s.cost[2 * scope + first - s.draft[i] :]
        for x in range(places):
            extra[x] += from_mark[x]
    for x in range(places):
        value = extra[x]
        options[np.uint64(count)], extra[np.uint64(count)] = first + x, value
        count += int(value < room)
    most = count if kept == len(s.draft) - 1 else _OPTIONS_PER_MARK * len(s.draft)
    chosen, cheapest = 0, TAKEN
    for i in range(count):
        if count <= most or draw(s.random, count - i) < most - chosen:
            options[chosen], extra[chosen], cheapest = options[i], extra[i], min(cheapest, extra[i])
            chosen += 1
    s.length[kept], s.cursor[kept], s.so_far[kept], s.cheapest[kept] = chosen, 0, so_far, cheapest
    s.state[WORK] += 60 + places + 3 * count


@subroutine
def _next_options(s: Annealing, k: int, at: int, below: int) -> int:
    """Those after option `at` that still fit, and are cheap enough, once that is mark k. Returns their number."""
    to_come, x = len(s.draft) - k - 1, s.options[k, at]
    so_far = s.so_far[k] + s.extra[k, at]
    room, zero = s.state[LIMIT] - so_far - (to_come - 1) * s.cheapest[k], len(s.cost) // 2 - x
    places, costs = s.options[k, at + 1 : s.length[k]], s.extra[k, at + 1 : s.length[k]]
    options, extra, count, cheapest = s.options[k + 1], s.extra[k + 1], 0, TAKEN
    for i in range(len(places)):
        value = costs[i] + s.cost[np.uint64(zero + places[i])]
        options[np.uint64(count)], extra[np.uint64(count)] = places[i], value
        count += int((value < room) & (places[i] < below))
        cheapest = min(cheapest, value)
    s.length[k + 1], s.cursor[k + 1], s.so_far[k + 1], s.cheapest[k + 1] = count, 0, so_far, cheapest
    return count


@subroutine
def _complete(s: Annealing, kept: int, inside: bool, avoid: int, until: int) -> None:
    """Put into `best` the cheapest ruler below LIMIT, but for the cost `avoid`, with the draft's first marks.

    With `inside`, those are its two ends. Of it and its mirror image, the one with the shorter first gap is found.
    """
    w, zero, k = len(s.draft), len(s.cost) // 2, kept
    _set_all(s, s.draft, kept, True)
    _first_options(s, kept, inside)
    work = s.state[WORK]
    while k >= kept:
        at, to_come = s.cursor[k], w - k - 1
        x = s.options[k, at]
        below = s.draft[1] - x if inside and k == kept else TAKEN * 256
        if at + to_come >= s.length[k] or work >= until or x >= below:
            k -= 1
            if k >= kept:
                _set(s, s.draft, k, k, False)
            continue
        s.cursor[k], total = at + 1, s.so_far[k] + s.extra[k, at]
        work += 3
        if total + to_come * s.cheapest[k] >= s.state[LIMIT]:
            continue
        work += 10 + (s.length[k] - at if to_come else 0)
        if to_come and _next_options(s, k, at, below) < to_come:
            continue
        s.draft[k], placed = x, 0
        while placed < k and s.cost[np.uint64(zero + x - s.draft[placed])] != TAKEN:
            _set_difference(s, abs(x - s.draft[placed]), TAKEN)
            placed += 1
        work += 3 * k
        if placed == k and to_come:
            k += 1
            continue
        if placed == k and total != avoid:
            s.state[LIMIT], s.state[FOUND] = total, 1
            for j in range(w):
                s.best[j] = s.draft[j]
        _set(s, s.draft, k, placed, False)
    _set_all(s, s.draft, kept, False)
    s.state[WORK] = work


@subroutine
def _renew(s: Annealing, slot: int, kept: int, limit: int, avoid: int) -> bool:
    """Seek a ruler for the slot, whose differences are free. Keeping two marks means a whole new ruler."""
    scope, ruler, until = len(s.penalty) - 1, s.rulers[slot], s.state[WORK] + _EFFORT
    s.state[LIMIT], s.state[FOUND] = limit, 0
    for i in range(kept if kept > 2 else 0):
        j = i + draw(s.random, len(ruler) - i)
        ruler[i], ruler[j] = ruler[j], ruler[i]
        s.draft[i] = ruler[i]
    for length in range(scope, 0 if kept == 2 else scope - 1, -1):
        if kept == 2:
            s.draft[0], s.draft[1] = 0, length
        if s.state[WORK] < until and (kept > 2 or s.cost[2 * scope + length] != TAKEN):
            _complete(s, kept, kept == 2, avoid, until)
    if s.state[FOUND]:
        s.paid[slot] = s.state[LIMIT]
        for j in range(len(ruler)):
            ruler[j] = s.best[j]
    s.state[WORK] += 100 + (scope if kept == 2 else 0)
    return s.state[FOUND] > 0


@subroutine
def _drop_dear_ruler(s: Annealing) -> None:
    last, slot, dearest = s.state[SIZE] - 1, 0, 0
    for i in range(last + 1):
        noisy = s.paid[i] + s.chance[draw(s.random, len(s.chance))]
        if noisy > dearest:
            slot, dearest = i, noisy
    _set_all(s, s.rulers[slot], len(s.draft), False)
    for j in range(len(s.draft)):
        s.rulers[slot, j] = s.rulers[last, j]
    s.paid[slot], s.state[SIZE] = s.paid[last], last
    s.state[WORK] += 5 * last


def anneal(s: Annealing, aim: int, polish: int, temperature: int, budget: int) -> bool:
    """Drop DROP rulers, and go on until `aim` are held (True). After each addition, `polish` work goes to moves.

    A ruler is then sought whenever a move has CHANGED the set, and STUCK counts the work on that. The temperature is
    in hundredths.
    """
    w = len(s.draft)
    s.state[WORK] = 0
    if s.state[DROP] > 0:
        for _ in range(min(s.state[DROP], s.state[SIZE])):
            _drop_dear_ruler(s)
        s.state[DROP], s.state[POLISH], s.state[STUCK], s.state[CHANGED] = 0, polish, 0, 1
    while s.state[WORK] < budget and s.state[SIZE] < aim:
        size, before = s.state[SIZE], s.state[WORK]
        adding = size == 0 or (s.state[POLISH] <= 0 and s.state[CHANGED] > 0)
        slot, kept, limit, avoid = size, 2, TAKEN - 1, -1
        if not adding:
            for other in range(3, w):  # each kind of move gets the same work
                kept = other if s.spent[other] < s.spent[kept] else kept
            slot = draw(s.random, size)
            avoid = s.paid[slot]
            limit = avoid + temperature * s.chance[draw(s.random, len(s.chance))] // 100
            _set_all(s, s.rulers[slot], w, False)
        found = _renew(s, slot, kept, limit, avoid)
        if found or not adding:
            _set_all(s, s.rulers[slot], w, True)
        work = s.state[WORK] - before
        s.spent[kept] += 0 if adding else work
        if s.state[POLISH] > 0:
            s.state[POLISH] -= work
        else:
            s.state[STUCK] += work
        s.state[CHANGED] = found or (s.state[CHANGED] > 0 and not adding)
        if adding and found:
            s.state[SIZE], s.state[POLISH], s.state[STUCK] = size + 1, (polish if size + 2 < len(s.rulers) else 0), 0
    return s.state[SIZE] >= aim
