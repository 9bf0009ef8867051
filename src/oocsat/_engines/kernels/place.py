"""Give pulses with known residues mod c their places, so that all differences are in different elements.

Pulse 0 of each codeword is at 0. The search is depth first, and each pulse starts at a random one of its options.
"""

from typing import NamedTuple

import numpy as np

from oocsat._engines.kernels.primitives import Array, draw, subroutine

PAUSED, FOUND, EXHAUSTED = range(3)
AT, WORK, MODULUS = range(3)


class Placing(NamedTuple):
    element: Array  # of the difference x, at x and at x + n
    free: Array
    words: Array
    residues: Array
    seconds: Array  # for each codeword, the options of pulse 1
    offset: Array  # for each pulse to place: its first option,
    tried: Array  # and how many it has tried
    random: Array
    state: Array


def new_placing(element: Array, residues: Array, c: int, seconds: Array, seed: int) -> Placing:
    """`residues` has a row for each codeword, which starts with 0. Element 0 is barred."""
    offset, tried = np.zeros((2, residues.size), dtype=np.int64)
    return Placing(
        element=np.concatenate([element, element]).astype(np.uint32),
        free=(np.arange(element.max() + 1) > 0).astype(np.uint8),
        words=np.zeros(residues.shape, dtype=np.int64),
        residues=np.ascontiguousarray(residues, dtype=np.int64),
        seconds=np.ascontiguousarray(seconds, dtype=np.int64),
        offset=offset,
        tried=tried,
        random=np.array([seed], dtype=np.int64),
        state=np.array([0, 0, c], dtype=np.int64),
    )


@subroutine
def _give_back(p: Placing, word: Array, x: int, pulses: int) -> None:
    for t in range(pulses):
        p.free[p.element[np.uint64(x - word[t] + len(p.element) // 2)]] = 1


def place(p: Placing, budget: int) -> int:
    """Search on, and return PAUSED, FOUND or EXHAUSTED. Only PAUSED can be continued."""
    n, each, c, at, work = len(p.element) // 2, p.words.shape[1] - 1, p.state[MODULUS], p.state[AT], 0
    element, free, outcome = p.element, p.free, PAUSED
    while work < budget and outcome == PAUSED:
        i, j = at // each, at % each + 1
        word, options = p.words[i], (p.seconds.shape[1] if j == 1 else n // c)
        if p.tried[at] == 0:
            p.offset[at] = draw(p.random, options)
        tried, offset, residue, placed, x = p.tried[at], p.offset[at], p.residues[i, j], 0, 0
        while placed < j and tried < options:
            k = offset + tried - (options if offset + tried >= options else 0)
            x, tried, placed, fits = (p.seconds[i, k] if j == 1 else residue + c * k), tried + 1, 0, 1
            for t in range(j):  # with no branch, since nearly every option fails
                fits &= int(free[element[np.uint64(x - word[t] + n)]])
            while fits and placed < j and free[element[np.uint64(x - word[placed] + n)]]:
                free[element[np.uint64(x - word[placed] + n)]] = 0
                placed += 1
            if 0 < placed < j:
                _give_back(p, word, x, placed)
        work += 30 + (2 + j) * (tried - p.tried[at])
        p.tried[at] = tried
        if placed == j:
            word[j], at = x, at + 1
            outcome = FOUND if at == len(p.words) * each else PAUSED
        elif at == 0:
            outcome = EXHAUSTED
        else:
            p.tried[at], at = 0, at - 1
            _give_back(p, p.words[at // each], p.words[at // each, at % each + 1], at % each + 1)
    p.state[AT], p.state[WORK] = at, work
    return outcome
