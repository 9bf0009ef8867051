"""Local search over a packing instance: put one in, and evict those that it collides with."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from oocsat._engines.kernels.primitives import FREE, Array, draw, subroutine
from oocsat._space.instance import PackingInstance

STEP, BEST = range(2)
_LOOKS = 400
_UNIT = 1 << 20


class Packing(NamedTuple):
    """A set of disjoint items, and the best such set so far."""

    rows: Array
    kind: Array
    gain: Array
    start: Array
    holders: Array
    owner: Array  # of each element
    best_owner: Array
    free_since: Array  # the step at which each element was last freed
    left: Array  # the step at which each item was last evicted
    seen: Array  # marks the victims already counted for one candidate
    need: Array
    have: Array
    random: Array
    state: Array


def new_packing(instance: PackingInstance, need: Sequence[int], seed: int, start: Sequence[int] = ()) -> Packing:
    packing = Packing(
        rows=np.ascontiguousarray(instance.rows),
        kind=instance.kind,
        gain=instance.gain,
        start=instance.holders[0],
        holders=instance.holders[1],
        owner=np.full(len(instance.members) + 1, FREE, dtype=np.int32),
        best_owner=np.full(len(instance.members) + 1, FREE, dtype=np.int32),
        free_since=np.zeros(len(instance.members) + 1, dtype=np.int64),
        left=np.full(len(instance), -_UNIT, dtype=np.int64),
        seen=np.zeros(len(instance), dtype=np.uint8),
        need=np.array(need, dtype=np.int64),
        have=np.zeros(len(need), dtype=np.int64),
        random=np.array([seed], dtype=np.int64),
        state=np.zeros(2, dtype=np.int64),
    )
    items = np.array(start, dtype=np.int64)
    packing.owner[instance.rows[items]], packing.owner[-1] = items[:, None], FREE  # the last is the padding
    np.add.at(packing.have, instance.kind[items], instance.gain[items])
    return packing


def best_items(packing: Packing) -> list[int]:
    return [item for item in np.unique(packing.best_owner).tolist() if item != FREE]


@subroutine
def _hand_over(p: Packing, item: int, owner: int) -> None:
    for e in p.rows[item]:
        if e < len(p.owner) - 1:
            p.owner[e], p.free_since[e] = owner, p.state[STEP]
    p.have[p.kind[item]] += -p.gain[item] if owner == FREE else p.gain[item]
    p.left[item] = p.state[STEP]


@subroutine
def _worth(p: Packing, item: int, floor: int) -> int:
    """Codewords won less codewords lost; among equals, how long its free elements have waited."""
    kind, row = p.kind[item], p.rows[item]
    worth = _UNIT * min(int(p.gain[item]), max(0, p.need[kind] - p.have[kind]))
    waited, looked = 0, 0
    while looked < len(row) and worth + _UNIT > floor:
        victim = p.owner[row[looked]]
        if victim == FREE:
            waited += p.state[STEP] - p.free_since[row[looked]] if row[looked] < len(p.owner) - 1 else 1 << 12
        elif not p.seen[victim]:
            p.seen[victim] = 1
            worth -= _UNIT * int(p.gain[victim])
            if p.kind[victim] == kind and p.have[kind] >= p.need[kind]:
                worth += _UNIT * min(int(p.gain[item]), int(p.gain[victim]))
        looked += 1
    for j in range(looked):
        p.seen[max(0, p.owner[row[j]])] = 0
    return worth + min(waited, _UNIT - 1)


@subroutine
def _total(p: Packing) -> int:
    total = 0
    for k in range(len(p.need)):
        total += min(p.have[k], p.need[k])
    return total


@subroutine
def _remember(p: Packing) -> None:
    if _total(p) > p.state[BEST]:
        p.state[BEST] = _total(p)
        for e in range(len(p.owner)):
            p.best_owner[e] = p.owner[e]


def improve_packing(p: Packing, budget: int) -> bool:
    """Search until the budget is spent, or until every need is met (True)."""
    elements, work, wanted = len(p.owner) - 1, 0, 0
    for k in range(len(p.need)):
        wanted += p.need[k]
    while work < budget and _total(p) < wanted:
        p.state[STEP] += 1
        e = draw(p.random, elements)
        for attempt in range(elements):
            if p.owner[e] == FREE:
                break
            e = draw(p.random, elements) if attempt < 50 else (e + 1) % elements
            work += 3
        holders = p.holders[p.start[e] : p.start[e + 1]]
        offset, tenure = draw(p.random, len(holders)), 2 + draw(p.random, 8)
        best, best_worth = -1, -(1 << 60)
        for i in range(min(len(holders), _LOOKS)):
            item = holders[offset - i]
            if p.left[item] < p.state[STEP] - tenure and p.owner[e] != item:
                worth = _worth(p, item, best_worth)
                if worth > best_worth:
                    best, best_worth = item, worth
        work += 100 + min(len(holders), _LOOKS) * (10 + 2 * p.rows.shape[1])
        if best < 0 or (best_worth < 0 and draw(p.random, 100)):
            continue
        if best_worth < _UNIT:
            _remember(p)
        for held in p.rows[best]:
            if p.owner[held] != FREE:
                _hand_over(p, p.owner[held], FREE)
        _hand_over(p, best, best)
    _remember(p)
    return _total(p) == wanted
