"""Tabu search for multisets in Z_c whose differences hold no residue too often.

The multisets are always complete, and some residues overused. A step moves one pulse that overuses a residue to
where it takes an underused one. A residue gains penalty for as long as it is underused.
"""

from typing import NamedTuple

import numpy as np

from oocsat._engines.kernels.primitives import Array, draw, subroutine

STEP, WORK, BEST_GAIN, BEST_PULSE, BEST_PLACE, TIES = range(6)
_LEAST_WEIGHT = 10
_FORGET_EVERY = 20
_NONE = -(1 << 60)


class Balance(NamedTuple):
    folded: Array  # the difference x, at x and at x + c
    room: Array  # for each folded residue; negative if it is overused
    penalty: Array
    words: Array
    rests_until: Array  # the step at which each pulse may move again
    random: Array
    state: Array


def new_balance(c: int, times: int, count: int, w: int, seed: int) -> Balance:
    """`count` random multisets of w residues. Each residue may be a difference `times` times, an even number."""
    folded, residues = np.minimum(np.arange(c), np.arange(c, 0, -1)), np.arange(c // 2 + 1)
    room = np.where(2 * residues % c == 0, times // 2, times)  # a pair gives such a residue in both orders
    words, (earlier, later) = np.random.default_rng(seed).integers(c, size=(count, w)), np.triu_indices(w, 1)
    return Balance(
        folded=np.tile(folded, 2).astype(np.uint32),
        room=(room - np.bincount(folded[words[:, later] - words[:, earlier]].ravel(), minlength=len(room))).astype(
            np.int64
        ),
        penalty=np.full(len(room), _LEAST_WEIGHT, dtype=np.int64),
        words=words,
        rests_until=np.zeros((count, w), dtype=np.int64),
        random=np.array([seed], dtype=np.int64),
        state=np.zeros(6, dtype=np.int64),
    )


@subroutine
def _count(b: Balance, word: Array, j: int, x: int, change: int) -> int:
    """Take (-1) or give back (+1) the differences of pulse j at x. Returns the penalty of those that are no excess."""
    c, useful = len(b.folded) // 2, 0
    for t in range(len(word)):
        if t != j:
            e = b.folded[np.uint64(x - word[t] + c)]
            useful += b.penalty[e] if b.room[e] + max(0, change) > 0 else 0
            b.room[e] += change
    return useful


@subroutine
def _try_moves(b: Balance, word: Array, j: int, pulse: int) -> None:
    c, state, lost = len(b.folded) // 2, b.state, _count(b, word, j, word[j], 1)
    for e in range(len(b.room)):
        for k in range(2 * len(word) if b.room[e] > 0 else 0):
            x = (word[k >> 1] + (e if k & 1 else c - e)) % c
            if k >> 1 != j and x != word[j]:
                gain = _count(b, word, j, x, -1) - lost
                _count(b, word, j, x, 1)
                state[WORK] += 5 * len(word)
                if gain >= state[BEST_GAIN]:
                    state[TIES] = state[TIES] + 1 if gain == state[BEST_GAIN] else 1
                    if draw(b.random, state[TIES]) == 0:
                        state[BEST_GAIN], state[BEST_PULSE], state[BEST_PLACE] = gain, pulse, x
    _count(b, word, j, word[j], -1)


def balance(b: Balance, budget: int) -> bool:
    """Search until the budget is spent, or until no residue is overused (True)."""
    c, w, state = len(b.folded) // 2, b.words.shape[1], b.state
    state[WORK] = 0
    while state[WORK] < budget:
        state[STEP] += 1
        state[BEST_GAIN], balanced = _NONE, True
        for pulse in range(b.words.size):
            word, j, overuses = b.words[pulse // w], pulse % w, False
            for t in range(w):
                overuses |= t != j and b.room[b.folded[np.uint64(word[j] - word[t] + c)]] < 0
            balanced &= not overuses
            if overuses and b.rests_until[pulse // w, j] <= state[STEP]:
                _try_moves(b, word, j, pulse)
        state[WORK] += 50 + 2 * w * b.words.size
        if balanced:
            return True
        if state[BEST_GAIN] > _NONE:
            i, j = state[BEST_PULSE] // w, state[BEST_PULSE] % w
            _count(b, b.words[i], j, b.words[i, j], 1)
            _count(b, b.words[i], j, state[BEST_PLACE], -1)
            b.words[i, j], b.rests_until[i, j] = state[BEST_PLACE], state[STEP] + 2 + draw(b.random, 2)
        for e in range(len(b.room)):
            if b.room[e] > 0:
                b.penalty[e] += 1
            elif state[STEP] % _FORGET_EVERY == 0 and b.penalty[e] > _LEAST_WEIGHT:
                b.penalty[e] -= 1
    return False
