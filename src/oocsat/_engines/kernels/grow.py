"""Find codewords whose differences are all distinct and not yet taken.

Differences are looked up as *elements*: the folded difference itself, or its orbit under a multiplier group.
Element 0 stands for all that can never be used, and is always taken.
"""

from typing import NamedTuple

import numpy as np

from oocsat._engines.kernels.primitives import Array, subroutine

DEPTH, STOP, FOUND, WORK, ANCHOR, FIRST, SPAN, NODES = range(8)


class Growth(NamedTuple):
    """A depth-first search through the codewords that hold the pulses 0 and d."""

    element: Array  # of the difference x, at x and at x + n
    taken: Array
    draft: Array
    options: Array  # row k: the positions that may still become pulse k
    length: Array  # of each row of options
    cursor: Array  # into each row of options
    found: Array  # a row per codeword
    state: Array  # DEPTH, STOP (the end of the options for pulse 2), FOUND, WORK, ANCHOR, FIRST, SPAN, NODES


def new_growth(element: Array, w: int, room: int, span: int | None = None) -> Growth:
    """`element` has one entry per difference 0..n-1. `room` is the number of codewords held at once."""
    depths = max(w, 2) + 1
    return Growth(
        element=np.concatenate([element, element]).astype(np.uint32),
        taken=(np.arange(element.max() + 1) == 0).astype(np.uint8),
        draft=np.zeros(depths, dtype=np.int64),
        options=np.empty((depths, len(element) + 2), dtype=np.uint32),
        length=np.zeros(depths, dtype=np.int64),
        cursor=np.zeros(depths, dtype=np.int64),
        found=np.zeros((room, w), dtype=np.int32),
        state=np.array([0, 0, 0, 0, 0, 0, len(element) if span is None else span, 0], dtype=np.int64),
    )


@subroutine
def start(g: Growth, d: int, length: int, stop: int) -> None:
    """Begin with pulses 0 and d, once row 2 of the options holds `length` of them in mirror pairs."""
    g.draft[1], g.length[2], g.cursor[2] = d, length, 0
    g.state[DEPTH], g.state[STOP] = 2, stop


@subroutine
def fits_span(draft: Array, pulses: int, n: int, span: int) -> bool:
    """Whether one of these pulses has all the others within `span` chips after it."""
    for i in range(pulses):
        furthest = 0
        for j in range(pulses):
            furthest = max(furthest, draft[j] - draft[i] + (n if draft[j] < draft[i] else 0))
        if furthest <= span:
            return True
    return False


@subroutine
def grow(g: Growth, w: int, until: int) -> bool:
    """Search on until all is seen (True), or `found` is full, or WORK reaches `until`.

    The mirror x -> d - x keeps a codeword's differences and span. It swaps the two options of each pair, and no
    codeword holds both, so trying only the first of a pair as pulse 2 loses nothing but mirror images.
    """
    element, taken, draft = g.element, g.taken, g.draft
    n, k, work, found = len(element) // 2, g.state[DEPTH], g.state[WORK], g.state[FOUND]
    span, nodes = g.state[SPAN], g.state[NODES]
    if w == 2 and k == 2 and found < len(g.found):
        g.found[found, 0], g.found[found, 1] = 0, draft[1]
        k, found = 1, found + 1
    while k >= 2 and work < until and found < len(g.found):
        at, length = g.cursor[k], g.length[k]
        if length - at < w - k or (k == 2 and at >= g.state[STOP]):
            k -= 1
            if k >= 2:
                for j in range(k):
                    taken[element[np.uint64(draft[k] - draft[j] + n)]] = 0
            continue
        x = int(g.options[k, at])
        g.cursor[k] = at + (2 if k == 2 else 1)
        placed = 0
        while placed < k:
            e = element[np.uint64(x - draft[placed] + n)]
            if taken[e]:
                break
            taken[e] = 1
            placed += 1
        work, nodes = work + 8 + k, nodes + 1
        draft[k] = x
        fits = placed == k
        if fits and span < n <= 3 * span:  # a shorter span is kept by the banned differences alone
            fits = fits_span(draft, k + 1, n, span)
        if fits and k == w - 1:
            for j in range(w):
                g.found[found, j] = draft[j]
            found += 1
        elif fits:
            source, kept, from_x, count = g.options[k, at + 1 : length], g.options[k + 1], element[n - x :], 0
            for i in range(len(source)):
                kept[np.uint64(count)] = source[i]
                count += 1 - int(taken[from_x[source[i]]])
            work += 8 + len(source)
            if count >= w - k - 1:
                k += 1
                g.length[k], g.cursor[k] = count, 0
                continue
        for j in range(placed):
            taken[element[np.uint64(x - draft[j] + n)]] = 0
    g.state[DEPTH], g.state[WORK], g.state[FOUND], g.state[NODES] = k, work, found, nodes
    return k < 2


@subroutine
def _through_anchors(g: Growth, anchors: Array, first: int, last: int, until: int) -> bool:
    """List the codewords through each anchor difference in turn, leaving each anchor taken afterwards.

    Only the pairs of options `first`..`last`-1 are tried as pulse 2. Returns whether all are listed.
    """
    n, w = len(g.element) // 2, g.found.shape[1]
    while g.state[DEPTH] < 2 or grow(g, w, until):
        if g.state[FOUND] == len(g.found) or g.state[WORK] >= until:
            break
        if g.state[ANCHOR] == len(anchors):
            return True
        d = anchors[g.state[ANCHOR]]
        g.state[ANCHOR] += 1
        if g.taken[g.element[d]]:
            continue
        g.taken[g.element[d]] = 1
        length = 0
        for x in range(d // 2 + 1, (d + n + 1) // 2):
            if not (g.taken[g.element[x]] or g.taken[g.element[x - d + n]]):
                g.options[2, length], g.options[2, length + 1] = x % n, (d - x + n) % n
                length += 2
        g.state[WORK] += n
        start(g, d, length, 2 * last)
        g.cursor[2] = 2 * first
    return False


def list_words(g: Growth, anchors: Array, first: int, last: int, fixed: Array, budget: int) -> bool:
    """List the codewords that fit beside each row of `fixed` in turn. Returns whether all rows are done.

    It pauses as soon as `found` is full, with FIRST at the row that those fit beside. All elements but 0
    must be free at the start.
    """
    n = len(g.element) // 2
    g.state[WORK] = 0
    while g.state[FIRST] < len(fixed):
        if g.state[ANCHOR] == 0:
            word = fixed[g.state[FIRST]]
            for e in range(1, len(g.taken)):
                g.taken[e] = 0
            for i in range(len(word)):
                for j in range(i):
                    g.taken[g.element[word[i] - word[j] + n]] = 1
        if not _through_anchors(g, anchors, first, last, budget):
            return False
        g.state[FIRST] += 1
        g.state[ANCHOR] = 0
    return True
