"""Exact search for disjoint items: branch on the element with the fewest holders, and count the slack."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from oocsat._engines.kernels.primitives import Array, lowest, ones, subroutine
from oocsat._space.instance import PackingInstance

PAUSED, FOUND, EXHAUSTED, OVERFLOW = range(4)
ITEMS_AT, BITS_AT, WIDTH, BRANCH, SLACK, CHOSEN, CURSOR = range(7)
DEPTH, ROOT_CHILDREN, PART, PARTS, WORK, NODES = range(6)
UNBRANCHED = UNOPENED = -1

MAX_ARENA = 12_000_000


class Cover(NamedTuple):
    """Each node holds the items that still fit, and for each element a bitset over those items."""

    rows: Array
    kind: Array
    gain: Array
    waste: Array  # classes beyond the fewest that so many codewords can hold
    members: Array
    least: Array  # classes per codeword, by kind
    need: Array  # codewords still wanted, by kind
    items: Array  # the nodes' lists, end to end
    bits: Array  # per node: a bitset per element, then one for padding, one for scratch, one of live items
    nodes: Array
    state: Array


def arena_for(items: int, elements: int, depth: int) -> int:
    """The 64-bit words that a search this deep can need at most."""
    return (depth + 2) * (elements + 3) * (items // 64 + 1)


def new_cover(instance: PackingInstance, need: Sequence[int], part: int = 0, parts: int = 1) -> Cover:
    """A search for `need[k]` codewords of each kind. It takes every `parts`-th child of the root."""
    depth, least = sum(need), instance.least_cost(len(need))
    return Cover(
        rows=np.ascontiguousarray(instance.rows),
        kind=instance.kind,
        gain=instance.gain,
        waste=instance.cost - least[instance.kind] * instance.gain,
        members=instance.members,
        least=least,
        need=np.array(need, dtype=np.int64),
        items=np.empty(len(instance) + min(MAX_ARENA, (depth + 3) * (len(instance) + 64)), dtype=np.uint32),
        bits=np.empty(min(MAX_ARENA, arena_for(len(instance), len(instance.members), depth)), dtype=np.uint64),
        nodes=np.zeros((depth + 2, 7), dtype=np.int64),
        state=np.array([UNOPENED, 0, part, parts, 0, 0], dtype=np.int64),
    )


def chosen(cover: Cover) -> list[int]:
    """The items of the packing that was just found."""
    return cover.nodes[: cover.state[DEPTH] + 1, CHOSEN].tolist()


@subroutine
def open_node(c: Cover, node: Array, count: int) -> bool:
    """Build a node's bitsets from its list, if there is room for them and for the next list."""
    width, elements = (count + 63) >> 6, len(c.members)
    end = node[BITS_AT] + (elements + 3) * width
    if end > len(c.bits) or node[ITEMS_AT] + 128 * width > len(c.items):
        return False
    bits, items = c.bits[node[BITS_AT] : end], c.items[node[ITEMS_AT] :]
    for i in range(len(bits)):
        bits[i] = 0
    for i in range(count):
        bit, row = np.uint64(1) << np.uint64(i & 63), c.rows[items[i]]
        for j in range(len(row)):
            bits[np.uint64(row[j] * width + (i >> 6))] |= bit
        bits[np.uint64((elements + 2) * width + (i >> 6))] |= bit
    for i in range(width):
        bits[elements * width + i] = 0  # padding is no element, so it collides with nothing
    node[WIDTH], node[BRANCH] = width, UNBRANCHED
    return True


@subroutine
def choose_branch(c: Cover, node: Array) -> None:
    """Find the slack, and the element with the fewest live holders.

    Elements that no live item holds are lost. If the rest cannot pay for the codewords still wanted, at
    the least cost of each, the slack is negative and nothing below this node is a solution.
    """
    width, elements, bits = node[WIDTH], len(c.members), c.bits[node[BITS_AT] :]
    live = bits[(elements + 2) * width :]
    slack, fewest = 0, 1 << 40
    for k in range(len(c.need)):
        slack -= max(0, c.need[k]) * c.least[k]
    for e in range(elements):
        if width == 1:
            holders = ones(bits[e] & live[0])
        else:
            holders, column = 0, bits[e * width :]
            for i in range(width):
                holders += ones(column[i] & live[i])
        if holders:
            slack += c.members[e]
            if holders < fewest:
                fewest, node[BRANCH] = holders, e
    node[SLACK], node[CURSOR] = slack, 0


@subroutine
def next_holder(c: Cover, node: Array) -> int:
    """Take the next live holder of the branching element out of the node; -1 if there is none."""
    width, bits = node[WIDTH], c.bits[node[BITS_AT] :]
    live, column = bits[(len(c.members) + 2) * width :], bits[node[BRANCH] * width :]
    for i in range(node[CURSOR], width):
        if live[i] & column[i]:
            node[CURSOR] = i
            bit = lowest(live[i] & column[i])
            live[i] ^= np.uint64(1) << np.uint64(bit)
            return int(c.items[node[ITEMS_AT] + 64 * i + bit])
    return -1


@subroutine
def fitting_items(c: Cover, node: Array, item: int) -> int:
    """Write after this node's list the live items that can stand beside `item`, and count them."""
    width, elements, bits = node[WIDTH], len(c.members), c.bits[node[BITS_AT] :]
    live, fits = bits[(elements + 2) * width :], bits[(elements + 1) * width :]
    row, last = c.rows[item], c.rows.shape[1] - 1
    for i in range(width):
        fits[i] = live[i]
    for j in range(0, last + 1, 5):  # five columns to a pass, in a loop that compiles to vector instructions
        p, q = bits[row[j] * width :], bits[row[min(j + 1, last)] * width :]
        r, s = bits[row[min(j + 2, last)] * width :], bits[row[min(j + 3, last)] * width :]
        t = bits[row[min(j + 4, last)] * width :]
        for i in range(width):
            fits[i] &= ~(p[i] | q[i] | r[i] | s[i] | t[i])
    items, kept = c.items[node[ITEMS_AT] :], c.items[node[ITEMS_AT] + 64 * width :]
    count, slack = 0, node[SLACK] - c.waste[item]
    for i in range(width):
        rest = fits[i]
        while rest:
            other = items[64 * i + lowest(rest)]
            rest &= rest - np.uint64(1)
            if c.waste[other] <= slack and c.need[c.kind[other]] > 0:
                kept[count] = other
                count += 1
    return count


def search_cover(c: Cover, budget: int) -> int:
    """Search on, and return PAUSED, FOUND, EXHAUSTED or OVERFLOW. Only PAUSED can be continued.

    A solution holds the branching element through one of its holders, or not at all. The second case
    needs no code: once every holder has been tried and removed, the node is simply branched again.
    """
    depth, elements, work = c.state[DEPTH], len(c.members), 0
    if depth == UNOPENED:
        count = 0
        for item in range(len(c.rows)):
            if c.need[c.kind[item]] > 0:
                c.items[count] = item
                count += 1
        if not open_node(c, c.nodes[0], count):
            return OVERFLOW
        depth = 0
    while work < budget:
        node = c.nodes[depth]
        if node[BRANCH] == UNBRANCHED:
            choose_branch(c, node)
            work += 20 + elements * (4 + node[WIDTH]) // 4
        item = -1 if node[SLACK] < 0 else next_holder(c, node)
        if item < 0:
            if node[SLACK] >= 0 and node[SLACK] >= c.members[node[BRANCH]]:
                node[BRANCH] = UNBRANCHED
            elif depth == 0:
                c.state[WORK] = work
                return EXHAUSTED
            else:
                depth -= 1
                c.need[c.kind[c.nodes[depth, CHOSEN]]] += c.gain[c.nodes[depth, CHOSEN]]
            continue
        if depth == 0:
            c.state[ROOT_CHILDREN] += 1
            if (c.state[ROOT_CHILDREN] - 1) % c.state[PARTS] != c.state[PART]:
                continue
        node[CHOSEN] = item
        c.state[NODES] += 1
        c.need[c.kind[item]] -= c.gain[item]
        wanted = 0
        for k in range(len(c.need)):
            wanted += max(0, c.need[k])
        if wanted == 0:
            c.state[DEPTH], c.state[WORK] = depth, work
            return FOUND
        count = fitting_items(c, node, item)
        work += 30 + c.rows.shape[1] * (16 + node[WIDTH] + 8 * count) // 6
        if count == 0:
            c.need[c.kind[item]] += c.gain[item]
            continue
        depth += 1
        c.nodes[depth, ITEMS_AT] = node[ITEMS_AT] + 64 * node[WIDTH]
        c.nodes[depth, BITS_AT] = node[BITS_AT] + (elements + 3) * node[WIDTH]
        if not open_node(c, c.nodes[depth], count):
            return OVERFLOW
    c.state[DEPTH] = depth
    return PAUSED
