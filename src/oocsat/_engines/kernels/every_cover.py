"""List every packing of one size. It is the search of `cover`, which goes on after each find."""

from typing import NamedTuple

import numpy as np

from oocsat._engines.kernels.cover import (
    BITS_AT,
    BRANCH,
    CHOSEN,
    DEPTH,
    EXHAUSTED,
    ITEMS_AT,
    OVERFLOW,
    PAUSED,
    SLACK,
    UNBRANCHED,
    UNOPENED,
    WIDTH,
    WORK,
    Cover,
    choose_branch,
    fitting_items,
    next_holder,
    open_node,
)
from oocsat._engines.kernels.primitives import Array, subroutine

NEXT_FIRST, FOUND, REACHED, PART, PARTS, SPLIT_DEPTH = range(6)


class Listing(NamedTuple):
    """A search for the packings whose least item is one of `firsts`. The cover has one kind of item.

    The nodes at SPLIT_DEPTH are dealt out to PARTS searches in turn, and this one takes those of PART.
    """

    firsts: Array  # ascending
    found: Array  # a row of items for each packing, least first, padded with -1
    state: Array


def new_listing(firsts: Array, size: int, room: int, part: int = 0, parts: int = 1, split_depth: int = 1) -> Listing:
    """`room` is the number of packings that are held at once."""
    state = np.array([0, 0, 0, part, parts, split_depth], dtype=np.int64)
    return Listing(firsts.astype(np.int64), np.empty((room, size), dtype=np.int32), state)


@subroutine
def _keep_from(c: Cover, first: int) -> None:
    """At the root, the live items become those from this one on."""
    width, items = c.nodes[0, WIDTH], len(c.rows)
    live, everything = c.bits[(len(c.members) + 2) * width :], ~np.uint64(0)
    for i in range(width):
        live[i] = everything if i >= first >> 6 else np.uint64(0)
    if first < items:
        live[first >> 6] &= everything << np.uint64(first & 63)
    else:
        live[width - 1] = 0
    if items & 63:
        live[width - 1] &= everything >> np.uint64(64 - (items & 63))


@subroutine
def _next_first(c: Cover, listing: Listing) -> int:
    """The root's next child, or -1. The slack is found for the first child only: with fewer items it cannot grow."""
    at = listing.state[NEXT_FIRST]
    if at == len(listing.firsts):
        return -1
    if at == 0:
        _keep_from(c, listing.firsts[0])
        choose_branch(c, c.nodes[0])
    listing.state[NEXT_FIRST] = at + 1
    _keep_from(c, listing.firsts[at] + 1)
    return -1 if c.nodes[0, SLACK] < 0 else listing.firsts[at]


def list_covers(c: Cover, listing: Listing, budget: int) -> int:
    """Search on, and return PAUSED, EXHAUSTED or OVERFLOW. It also pauses when `found` is full.

    A cover that is exhausted can serve another listing, which saves building the bitsets of all items again.
    """
    depth, elements, work, state = c.state[DEPTH], len(c.members), 0, listing.state
    if depth == UNOPENED:
        for item in range(len(c.rows)):
            c.items[item] = item
        if not open_node(c, c.nodes[0], len(c.rows)):
            return OVERFLOW
        depth = 0
    outcome = PAUSED
    while work < budget and state[FOUND] < len(listing.found):
        node = c.nodes[depth]
        if depth == 0:
            item = _next_first(c, listing)
            work += 20 + node[WIDTH] * (elements // 4 if state[NEXT_FIRST] == 1 else 1)
            if item < 0:
                outcome = EXHAUSTED
                break
        else:
            if node[BRANCH] == UNBRANCHED:
                choose_branch(c, node)
                work += 20 + elements * (4 + node[WIDTH]) // 4
            item = -1 if node[SLACK] < 0 else next_holder(c, node)
            if item < 0:
                if node[SLACK] >= c.members[node[BRANCH]]:  # the packings that leave this element unused
                    node[BRANCH] = UNBRANCHED
                else:
                    depth -= 1
                    c.need[0] += c.gain[c.nodes[depth, CHOSEN]]
                continue
        node[CHOSEN], need = item, c.need[0] - c.gain[item]
        if need < 0:
            continue
        if depth == state[SPLIT_DEPTH] or (depth < state[SPLIT_DEPTH] and need == 0):
            state[REACHED] += 1
            if (state[REACHED] - 1) % state[PARTS] != state[PART]:
                continue
        if need == 0:
            row = listing.found[state[FOUND]]
            for i in range(len(row)):
                row[i] = c.nodes[i, CHOSEN] if i <= depth else -1
            state[FOUND] += 1
            work += 20 + 5 * len(row)
            continue
        count = fitting_items(c, node, item)
        work += 30 + c.rows.shape[1] * (16 + node[WIDTH] + 8 * count) // 6
        if _can_gain(c, node[ITEMS_AT] + 64 * node[WIDTH], count, need):
            c.need[0] = need
            depth += 1
            c.nodes[depth, ITEMS_AT] = node[ITEMS_AT] + 64 * node[WIDTH]
            c.nodes[depth, BITS_AT] = node[BITS_AT] + (elements + 3) * node[WIDTH]
            if not open_node(c, c.nodes[depth], count):
                return OVERFLOW
    c.state[DEPTH], c.state[WORK] = depth, work
    return outcome


@subroutine
def _can_gain(c: Cover, start: int, count: int, need: int) -> bool:
    """Whether these items together hold so many codewords."""
    if count < need:
        for i in range(count):
            need -= c.gain[c.items[start + i]] - 1
    return count >= need
