"""Insert and evict for any λa and λc, without a list of codewords. Held classes live in a hash table.

A class is entered once as seen from each of its pulses, so that looking one up takes a single sum. Two classes with
the same hash count as one. That can only hide a codeword, never admit a wrong one.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from oocsat._domain.forms import Word
from oocsat._domain.problem import Demand, Problem
from oocsat._engines.kernels.primitives import BARRED, FREE, Array, draw, subroutine
from oocsat._space.classes import class_size, classes_per_word, scramble

SIZE, KEPT, WORK, GIVEN, _WIDTH, _SWEPT, _EVICTED, _MISSES = range(8)
_NEVER = -(1 << 40)
_ROW_BITS = 22  # an entry of the table is a hash, and below it the row of its codeword plus 1
_ROW_MASK, _KEY_MASK = (1 << _ROW_BITS) - 1, (1 << 62 - _ROW_BITS) - 1
_SMALL_TABLE = 1 << 19  # entries. Up to here the table is kept emptier, which makes it faster


class Subsets(NamedTuple):
    """A valid code. Its first rows are GIVEN: the KEPT codewords, and then those that it starts from.

    A *draft* is a codeword that is being built, and its *victim* is the one held codeword that it may collide with.
    """

    weights: Array
    lambda_a: Array  # by kind
    lambda_c: Array  # one entry
    room: Array  # codewords still wanted, by kind
    patience: Array  # the work that one draft may take, by kind
    words: Array
    sizes: Array  # the weight of each row of words
    evicted: Array  # the last codeword that was evicted
    hashes: Array  # of each offset, at x and at x + n
    tags: Array  # a hash of the wavelength of each position
    chips: Array  # of each position. A codeword has no two pulses with the same
    table: Array  # with linear probing; its length is a power of two, and 0 is empty
    uses: Array  # of each difference in the draft. A banned one starts used up; one that no shift gives never is
    order: Array  # the positions from 0 to the span, shuffled
    draft: Array
    options: Array  # row k: the positions that may still become pulse k
    hits: Array  # the victim that each of those would bring, or FREE
    length: Array  # of each row of options
    cursor: Array  # into each row of options
    victim: Array  # of the first k pulses
    sums: Array  # hashes of the classes that lack one pulse
    pick: Array
    freed: Array  # a choice among the evicted pulses
    random: Array
    state: Array


def entries_held(problem: Problem, demand: Demand) -> int:
    """In the table, for a code that meets the demand."""
    counts = [*zip(problem.weights, demand, strict=True), *((len(word), 1) for word in problem.keep)]
    return sum(count * classes_per_word(problem, w) * class_size(problem, w) for w, count in counts)


def new_subsets(problem: Problem, demand: Demand, seed: int, start: Sequence[Word] = ()) -> Subsets:
    n, kept, m = problem.frame.positions, problem.keep, problem.wavelengths
    positions = np.arange(n)
    uses = problem.is_banned * max(problem.lambda_a) if m == 1 else np.where(positions % m, _NEVER, 0)
    widest = max((*problem.weights, *map(len, kept)))
    words = np.zeros((len(kept) + sum(demand), widest), dtype=np.int64)
    sizes = np.zeros(len(words), dtype=np.int64)
    for row, word in enumerate((*kept, *start)):
        words[row, : len(word)], sizes[row] = word, len(word)
    entries = entries_held(problem, demand)
    order = np.random.default_rng(seed).permutation(n if problem.span == problem.n else problem.span + 1)
    draft, length, cursor, victim, pick, freed, evicted = np.zeros((7, widest + 2), dtype=np.int64)
    options, hits = np.zeros((2, max(problem.weights) + 1, len(order)), dtype=np.int32)
    state = np.zeros(8, dtype=np.int64)
    state[KEPT], state[GIVEN], state[_WIDTH] = len(kept), len(kept) + len(start), 4 * widest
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
        evicted=evicted,
        hashes=np.tile(scramble(positions), 2),
        tags=scramble(n + positions % m),
        chips=positions // m if problem.one_per_chip else positions,
        table=np.zeros(1 << max(2 * entries, min(8 * entries, _SMALL_TABLE)).bit_length(), dtype=np.int64),
        uses=uses.astype(np.int64),
        order=order,
        draft=draft,
        options=options,
        hits=hits,
        length=length,
        cursor=cursor,
        victim=victim,
        sums=np.zeros(max(classes_per_word(problem, w) for w in problem.weights), dtype=np.int64),
        pick=pick,
        freed=freed,
        random=np.array([seed], dtype=np.int64),
        state=state,
    )


def added_words(s: Subsets) -> list[tuple[int, ...]]:
    added = slice(s.state[KEPT], max(s.state[SIZE], s.state[GIVEN]))
    return [tuple(row[:w]) for row, w in zip(s.words[added].tolist(), s.sizes[added].tolist(), strict=True)]


@subroutine
def _first_choice(pick: Array, size: int) -> None:
    for i in range(size):
        pick[i] = i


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
def _seen_from(s: Subsets, x: int, word: Array, size: int) -> int:
    """The hash of the picked pulses of a word, as seen from position x."""
    total = s.tags[x]
    for i in range(size):
        if word[s.pick[i]] != x:
            total += s.hashes[word[s.pick[i]] - x + len(s.uses)]
    return total


@subroutine
def _enter(table: Array, entry: int, is_held: bool) -> None:
    """Put an entry in, or take it out. Entries with one hash and different rows stay side by side."""
    mask = len(table) - 1
    hole = entry >> _ROW_BITS & mask
    while table[hole] and table[hole] != entry:
        hole = (hole + 1) & mask
    at = (hole + 1) & mask
    while not is_held and table[hole] and table[at]:  # close the hole, so that later entries are still found
        if (at - (table[at] >> _ROW_BITS)) & mask >= (at - hole) & mask:
            table[hole], hole = table[at], at
        at = (at + 1) & mask
    table[hole] = entry if is_held else 0


@subroutine
def _hold(s: Subsets, row: int, is_held: bool) -> None:
    word, w = s.words[row], int(s.sizes[row])
    size, more = min(s.lambda_c[0] + 1, w), True
    _first_choice(s.pick, size)
    while more:
        for i in range(size):
            key = _seen_from(s, word[s.pick[i]], word, size) & _KEY_MASK
            _enter(s.table, key << _ROW_BITS | row + 1, is_held)
        s.state[WORK] += size * (20 + 2 * size)
        more = _next_choice(s.pick, size, w)


@subroutine
def _victim_with(table: Array, total: int, victim: int) -> int:
    """The victim of a draft that also takes the class with this hash: BARRED, if that makes two."""
    key, mask = total & _KEY_MASK, len(table) - 1
    at = key & mask
    while table[at]:
        if table[at] >> _ROW_BITS == key:
            owner = (table[at] & _ROW_MASK) - 1
            if victim != FREE and victim != owner:
                return BARRED
            victim = owner
        at = (at + 1) & mask
    return victim


@subroutine
def _count(s: Subsets, k: int, change: int) -> int:
    """Add or remove the differences of pulse k; return the most uses of any of them."""
    n, most = len(s.uses), 0
    for j in range(k):
        d = abs(s.draft[k] - s.draft[j])
        s.uses[d] += change
        s.uses[n - d] += change
        most = max(most, s.uses[d])
    return most


@subroutine
def _sift(s: Subsets, kind: int, k: int, may_evict: bool) -> None:
    """From the rest of the options for pulse k, keep as those for the next pulse the ones that go with it.

    A victim must have the draft's weight, and a kept codeword is never one.
    """
    n, w, x, limit = len(s.uses), s.weights[kind], s.draft[k], s.lambda_a[kind]
    earlier, classes = min(s.lambda_c[0] + 1, w) - 2, 0  # a new class has x, the option, and so many earlier pulses
    more = earlier <= k
    _first_choice(s.pick, earlier)
    while more:
        s.sums[classes] = _seen_from(s, x, s.draft, earlier)
        classes += 1
        more = _next_choice(s.pick, earlier, k)
    table, sums, victim, kept, looks = s.table, s.sums, s.victim[k + 1], 0, 0
    unless_hit = victim if may_evict else len(s.words)  # no codeword has that row, so any hit is one too many
    for i in range(s.cursor[k], s.length[k]):
        y, hit = s.options[k, i], s.hits[k, i]
        if s.uses[abs(y - x)] >= limit or s.chips[y] == s.chips[x] or (min(hit, victim) != FREE and hit != victim):
            continue
        hit, offset = unless_hit if hit == FREE else hit, s.hashes[y - x + n]
        for j in range(classes):
            looks += 1
            hit = _victim_with(table, sums[j] + offset, hit)
            if hit == BARRED:
                break
        hit = FREE if hit == len(s.words) else hit
        if hit == FREE or (hit >= s.state[KEPT] and s.sizes[hit] == w):
            s.options[k + 1, kept], s.hits[k + 1, kept] = y, hit
            kept += 1
    s.state[WORK] += 30 + (4 + earlier) * classes + 3 * (s.length[k] - s.cursor[k]) + 10 * looks
    s.length[k + 1], s.cursor[k + 1] = kept, 0


@subroutine
def _offer_positions(s: Subsets, fixed: int) -> None:
    """As the first options: the pulses that the draft must start with, and then a random run of the others."""
    n, count = len(s.order), fixed
    for _ in range(4):
        a, b = draw(s.random, n), draw(s.random, n)
        s.order[a], s.order[b] = s.order[b], s.order[a]
    offset = draw(s.random, n)
    for j in range(fixed):
        s.options[0, j], s.hits[0, j] = s.draft[j], FREE
    for i in range(min(n, s.state[_WIDTH])):
        y, is_new = s.order[offset - i], True
        for j in range(fixed):
            is_new = is_new and y != s.draft[j]
        if is_new:
            s.options[0, count], s.hits[0, count] = y, FREE
            count += 1
    s.length[0], s.cursor[0], s.victim[0] = count, 0, FREE
    s.state[WORK] += 50 + (2 + fixed) * count


@subroutine
def _complete(s: Subsets, kind: int, fixed: int, may_evict: bool, patience: int) -> bool:
    """Search a while, depth first, for a codeword that starts with the first `fixed` pulses of the draft."""
    w, k, until = s.weights[kind], 0, s.state[WORK] + patience
    _offer_positions(s, fixed)
    if w == 1:
        s.victim[1] = FREE
        return _victim_with(s.table, s.tags[s.draft[0]], FREE) == FREE
    while k < w and s.state[WORK] < until:
        at = s.cursor[k]
        if s.length[k] - at < w - k or (k < fixed and s.options[k, at] != s.draft[k]):
            if k <= fixed:
                break
            k -= 1
            _count(s, k, -1)
            continue
        s.draft[k], s.cursor[k] = s.options[k, at], at + 1
        s.victim[k + 1] = max(s.victim[k], s.hits[k, at])  # they are the same, or one is FREE
        s.state[WORK] += 10 + 4 * k
        if _count(s, k, 1) > s.lambda_a[kind]:
            _count(s, k, -1)
            continue
        if k + 1 < w:
            _sift(s, kind, k, may_evict)
        k += 1
    for j in range(k):
        _count(s, j, -1)
    return k == w


@subroutine
def _take(s: Subsets, kind: int) -> None:
    """Hold the draft, in place of its victim if it has one."""
    w = s.weights[kind]
    row = s.victim[w]
    if row == FREE and not s.room[kind]:
        return
    if row == FREE:
        row = s.state[SIZE]
        s.state[SIZE], s.room[kind] = row + 1, s.room[kind] - 1
    else:
        _hold(s, row, False)
        for j in range(w):
            s.evicted[j] = s.words[row, j]
        s.state[_EVICTED] = w
    for j in range(w):
        s.words[row, j] = s.draft[j]
    s.sizes[row] = w
    _hold(s, row, True)


@subroutine
def _sweep(s: Subsets, kind: int) -> None:
    """Add a codeword with the shortest difference that is not yet given up.

    Using up one difference after another leaves the free classes close together, where they still form codewords.
    """
    n, gap = len(s.order), s.state[_SWEPT] + 1
    s.draft[0] = draw(s.random, n - gap)
    s.draft[1] = s.draft[0] + gap
    if _complete(s, kind, min(2, s.weights[kind]), False, s.patience[kind]):
        _take(s, kind)
        s.state[_MISSES] = 0
    elif s.state[_WIDTH] < n:
        s.state[_WIDTH] *= 2
    else:
        s.state[_MISSES] += 1  # a run of failures takes ever longer steps
        s.state[_SWEPT] += s.state[_MISSES]


@subroutine
def _refill(s: Subsets, kind: int) -> None:
    """Only a class that the evicted codeword has freed can make room for one more. Try each."""
    w, evicted = s.weights[kind], s.state[_EVICTED]
    size, until = min(s.lambda_c[0] + 1, w), s.state[WORK] + s.patience[kind]
    more = size <= evicted
    s.state[_EVICTED] = 0
    _first_choice(s.freed, size)
    while more and s.state[WORK] < until:
        is_in_span = True
        for j in range(size):
            s.draft[j] = s.evicted[s.freed[j]]
            is_in_span = is_in_span and s.draft[j] < len(s.order)
        if is_in_span and _complete(s, kind, size, False, until - s.state[WORK]):
            _take(s, kind)
        more = _next_choice(s.freed, size, evicted)


def improve_subsets(s: Subsets, budget: int) -> bool:
    """Search until the budget is spent, or until there is no room left (True). The code never shrinks."""
    s.state[WORK] = 0
    while s.state[SIZE] < s.state[GIVEN]:
        _hold(s, s.state[SIZE], True)
        s.state[SIZE] += 1
        if s.state[WORK] >= budget:
            return False
    while s.state[WORK] < budget:
        wanted = 0
        for kind in range(len(s.room)):
            wanted += s.room[kind]
        if wanted == 0:
            return True
        kind = draw(s.random, len(s.room))
        s.state[WORK] += 10
        if s.state[_SWEPT] < len(s.order) // 2:
            if s.room[kind]:
                _sweep(s, kind)
        else:
            s.draft[0] = draw(s.random, len(s.order))
            if _complete(s, kind, 1, True, s.patience[kind]):
                _take(s, kind)
                if s.state[_EVICTED] and s.room[kind]:
                    _refill(s, kind)
    return False
