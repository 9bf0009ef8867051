"""Insert and evict for λc = 1, among the codewords that are their own mirror images.

Such a codeword has nearly every difference twice, so it holds about half as many as another. The held codewords are
always a valid code. A step takes a free difference d and tries the codewords through 0 and d, axis by axis, that
collide with at most one held codeword. It prefers those with fewer differences, and then, as `evict` does, those whose
differences have been free for longest.
"""

from typing import NamedTuple

import numpy as np

from oocsat._domain.problem import Problem
from oocsat._engines.kernels.grow import fits_span
from oocsat._engines.kernels.primitives import BARRED, FREE, Array, draw, subroutine

SIZE, STEP, WORK, MISSES, SPAN, HAS_GROWN, BEST_VICTIM, BEST_GAIN, FITTING = range(9)
_TENURE = 2  # steps for which a new codeword cannot be evicted
_EFFORT = 300_000  # for one step
_MOST_OPTIONS = 512
_ENOUGH_FITTING = 16  # codewords that evict nothing, to choose from
_COST_OF_A_DIFFERENCE = 1 << 36  # more than any penalties
_NONE = -(1 << 62)


class Mirrored(NamedTuple):
    weights: Array
    lambda_a: Array  # by kind
    room: Array  # codewords still wanted, by kind
    words: Array
    kind: Array  # of each held codeword
    worth: Array  # of each held codeword: the penalties of its differences, less their cost
    born: Array  # the step that placed it
    owner: Array  # of the difference x, at x and at x + n
    penalty: Array  # of each folded difference; a free one's true penalty is this plus the step
    uses: Array  # of each folded difference in the draft
    draft: Array
    options: Array  # by depth: the pulses that may still be added, each with its mirror image
    victims: Array  # the one held codeword that the draft would hit with that option, or FREE
    length: Array  # of each row of options
    cursor: Array  # into each row of options
    best: Array  # the best draft of this step
    random: Array
    state: Array


def new_mirrored(problem: Problem, capacity: int, prior: float, seed: int) -> Mirrored:
    """An empty code. Longer differences start up to `prior` higher."""
    n, w = problem.n, max(problem.weights)
    kind, worth, born = np.zeros((3, capacity + 1), dtype=np.int64)
    options, victims = np.zeros((2, w // 2 + 1, _MOST_OPTIONS), dtype=np.int64)
    length, cursor = np.zeros((2, w // 2 + 1), dtype=np.int64)
    draft, best = np.zeros((2, w + 5), dtype=np.int64)  # the first five pulses are placed whatever the weight
    return Mirrored(
        weights=np.array(problem.weights, dtype=np.int64),
        lambda_a=np.array(problem.lambda_a, dtype=np.int64),
        room=np.zeros(len(problem.weights), dtype=np.int64),
        words=np.zeros((capacity + 1, w), dtype=np.int64),
        kind=kind,
        worth=worth,
        born=born,
        owner=np.tile(np.where(problem.is_banned, BARRED, FREE), 2).astype(np.int32),
        penalty=np.linspace(0, prior, n // 2 + 1).astype(np.int64),
        uses=np.zeros(n // 2 + 1, dtype=np.int64),
        draft=draft,
        options=options,
        victims=victims,
        length=length,
        cursor=cursor,
        best=best,
        random=np.array([seed], dtype=np.int64),
        state=np.array([0, 0, 0, 0, problem.span, 0, 0, 0, 0], dtype=np.int64),
    )


def held_words(s: Mirrored) -> list[tuple[int, ...]]:
    size = s.state[SIZE]
    lengths = s.weights[s.kind[:size]].tolist()
    return [tuple(row[:w]) for row, w in zip(s.words[:size].tolist(), lengths, strict=True)]


@subroutine
def _folded(s: Mirrored, x: int, y: int) -> int:
    return min(abs(x - y), len(s.owner) // 2 - abs(x - y))


@subroutine
def _hand_over(s: Mirrored, slot: int, owner: int) -> None:
    """Give the differences of the codeword in `slot` to `owner`: that slot, or FREE."""
    n, word, s.worth[slot] = len(s.owner) // 2, s.words[slot], 0
    for i in range(s.weights[s.kind[slot]]):
        for j in range(i):
            d = _folded(s, word[i], word[j])
            if s.owner[d] != owner:
                s.owner[d] = s.owner[n - d] = s.owner[n + d] = s.owner[2 * n - d] = owner
                s.penalty[d] += -s.state[STEP] if owner == FREE else s.state[STEP]
                s.worth[slot] += s.penalty[d] - _COST_OF_A_DIFFERENCE
    s.room[s.kind[slot]] += 1 if owner == FREE else -1
    s.born[slot] = s.state[STEP]


@subroutine
def _one_of(victim: int, other: int) -> int:
    """The one codeword that is hit, if these two are: FREE for none, and BARRED for too many."""
    if other == FREE:
        return victim
    return other if victim == FREE or other == victim else BARRED


@subroutine
def _hit(s: Mirrored, x: int, first: int, last: int, victim: int) -> int:
    """The victim once the pulse x meets those of the draft from `first` up to `last`."""
    n = len(s.owner) // 2
    while first < last and victim != BARRED:
        victim = _one_of(victim, s.owner[x - s.draft[first] + n])
        first += 1
    s.state[WORK] += 4
    return victim


@subroutine
def _count(s: Mirrored, first: int, last: int, change: int) -> int:
    """Add or remove the differences that these pulses of the draft bring. Returns their highest autocorrelation."""
    n, most = len(s.owner) // 2, 0
    for i in range(first, last):
        for j in range(i):
            d = _folded(s, s.draft[i], s.draft[j])
            s.uses[d] += change * (2 if 2 * d == n else 1)
            most = max(most, s.uses[d])
    s.state[WORK] += 2 * (last - first) * last
    return most


@subroutine
def _may_replace(s: Mirrored, victim: int, kind: int) -> bool:
    if victim < 0:  # FREE or BARRED
        return victim == FREE
    return s.state[FITTING] == 0 and s.kind[victim] == kind and s.born[victim] < s.state[STEP] - _TENURE


@subroutine
def _weigh(s: Mirrored, kind: int, victim: int) -> None:
    """Keep the finished draft if it is the best of this step."""
    n, w = len(s.owner) // 2, s.weights[kind]
    if (victim == FREE and s.room[kind] <= 0) or (s.state[SPAN] < n and not fits_span(s.draft, w, n, s.state[SPAN])):
        return
    gain = w * w * _COST_OF_A_DIFFERENCE if victim == FREE else -s.worth[victim]
    for sign in (1, -1):  # the first pass marks each difference as counted, and the second takes the marks away
        for i in range(w):
            for j in range(i):
                d = _folded(s, s.draft[i], s.draft[j])
                if sign * s.uses[d] > 0:
                    s.uses[d] = -s.uses[d]
                    if sign > 0:
                        gain += s.penalty[d] + (s.state[STEP] if s.owner[d] == FREE else 0) - _COST_OF_A_DIFFERENCE
    s.state[WORK] += 3 * w * w
    s.state[FITTING] += victim == FREE
    if gain > s.state[BEST_GAIN]:
        s.state[BEST_GAIN], s.state[BEST_VICTIM] = gain, victim
        for i in range(w):
            s.best[i] = s.draft[i]


@subroutine
def _list_options(s: Mirrored, axis: int, pulses: int, victim: int) -> None:
    """The first row: one of each pair x, `axis` - x that fits the draft, from a random start."""
    n, low = len(s.owner) // 2, axis // 2 + 1
    pairs, length = (axis + n + 1) // 2 - low, 0
    at = draw(s.random, pairs)
    for _ in range(pairs):
        x, at = (low + at if low + at < n else low + at - n), (at + 1 if at + 1 < pairs else 0)
        hit = _hit(s, x, 0, pulses, victim)
        if hit != BARRED:
            hit = _one_of(hit, s.owner[(2 * x - axis + n) % n])
        if hit != BARRED:
            s.options[0, length], s.victims[0, length] = x, hit
            length += 1
            if length == _MOST_OPTIONS:
                break
    s.length[0], s.cursor[0] = length, 0


@subroutine
def _add_pairs(s: Mirrored, kind: int, axis: int, start: int, until: int) -> None:
    """Complete the first `start` pulses of the draft, depth first, with pairs from the first row of options."""
    n, w, depth = len(s.owner) // 2, s.weights[kind], 0
    while depth >= 0:
        k, at = start + 2 * depth, s.cursor[depth]
        is_over = s.state[WORK] >= until or s.state[FITTING] >= _ENOUGH_FITTING
        if is_over or 2 * (s.length[depth] - at) < w - k:
            depth -= 1
            if depth >= 0:
                _count(s, k - 2, k, -1)
            continue
        s.cursor[depth] += 1
        x, victim = s.options[depth, at], s.victims[depth, at]
        if not _may_replace(s, victim, kind):
            continue
        s.draft[k], s.draft[k + 1] = x, (axis - x if axis >= x else axis - x + n)
        if _count(s, k, k + 2, 1) > s.lambda_a[kind]:
            _count(s, k, k + 2, -1)
        elif k + 2 == w:
            _weigh(s, kind, victim)
            _count(s, k, k + 2, -1)
        else:
            length = 0
            for i in range(at + 1, s.length[depth]):
                hit = _hit(s, s.options[depth, i], k, k + 2, _one_of(victim, s.victims[depth, i]))
                if hit != BARRED:
                    s.options[depth + 1, length], s.victims[depth + 1, length] = s.options[depth, i], hit
                    length += 1
            depth += 1
            s.length[depth], s.cursor[depth] = length, 0


@subroutine
def _try_axis(s: Mirrored, kind: int, choice: int, until: int) -> None:
    """The codewords through the first two pulses that x -> axis - x maps to themselves.

    With an even weight `choice` is the axis. With an odd one it is the pulse that stays in place.
    """
    n, w, d = len(s.owner) // 2, s.weights[kind], s.draft[1]
    axis = choice * (1 + w % 2)
    axis -= n if axis >= n else 0
    pulses, victim = 2, FREE
    for x in (choice, axis, axis - d if axis >= d else axis - d + n):
        if x != 0 and x != d and (pulses == 2 or x != s.draft[pulses - 1]):
            victim = _hit(s, x, 0, pulses, victim)
            if victim == BARRED:
                return
            s.draft[pulses] = x
            pulses += 1
    if pulses > w or (w - pulses) % 2 or not _may_replace(s, victim, kind):
        return
    if _count(s, 1, pulses, 1) <= s.lambda_a[kind]:
        if pulses == w:
            _weigh(s, kind, victim)
        else:
            _list_options(s, axis, pulses, victim)
            _add_pairs(s, kind, axis, pulses, until)
    _count(s, 1, pulses, -1)


@subroutine
def _search_through(s: Mirrored, kind: int, d: int) -> None:
    """Leave the best codeword through 0 and d in `best`, if one is found."""
    n, w, until = len(s.owner) // 2, s.weights[kind], s.state[WORK] + _EFFORT
    s.draft[1], s.state[BEST_GAIN], s.state[BEST_VICTIM], s.state[FITTING] = d, _NONE, BARRED, 0
    # Where 0 and d mirror each other, or one of them stays in place, a further pulse is free. So these few choices
    # hold about as many codewords as all the others, and they go first in half of the steps.
    special = (0, d // 2, (d + n) // 2) if w % 2 else (d, d, d)
    first = -(3 if w % 2 else 1) if w < 4 or draw(s.random, 2) else 0
    offset = draw(s.random, n)
    for i in range(first, n if w >= 4 else 0):
        choice = special[-1 - i] if i < 0 else offset + i - (n if offset + i >= n else 0)
        _try_axis(s, kind, choice, until)
        if s.state[WORK] >= until or s.state[FITTING] >= _ENOUGH_FITTING:
            break


@subroutine
def _drop_a_word(s: Mirrored) -> None:
    last = s.state[SIZE] - 1
    slot = draw(s.random, last + 1)
    _hand_over(s, slot, FREE)
    if slot != last:
        _hand_over(s, last, FREE)
        s.kind[slot] = s.kind[last]
        for i in range(s.words.shape[1]):
            s.words[slot, i] = s.words[last, i]
        _hand_over(s, slot, slot)
    s.state[SIZE], s.state[MISSES] = last, 0


def improve_mirrored(s: Mirrored, budget: int) -> bool:
    """Search until the budget is spent, or until there is no room left (True).

    At a dead end it drops a codeword, but never in a call in which the code has grown.
    """
    n, s.state[WORK], s.state[HAS_GROWN] = len(s.owner) // 2, 0, 0
    while s.state[WORK] < budget:
        wanted = 0
        for kind in range(len(s.room)):
            wanted += s.room[kind]
        if wanted <= 0:
            return True
        if s.state[MISSES] > n // 8 + 2 * _TENURE and s.state[SIZE] > 0:
            if s.state[HAS_GROWN]:
                return False
            _drop_a_word(s)
        s.state[STEP] += 1
        s.state[MISSES] += 1
        kind, d, looks = draw(s.random, len(s.room)), 0, 0
        while s.owner[d] != FREE and looks < n:
            d, looks = draw(s.random, n), looks + 1
        s.state[WORK] += 50 + 5 * looks
        if s.owner[d] != FREE:
            continue
        _search_through(s, kind, d)
        slot = s.state[BEST_VICTIM]
        takes_more_room = s.state[BEST_GAIN] < -_COST_OF_A_DIFFERENCE // 2
        if slot == BARRED or (takes_more_room and draw(s.random, 20)):
            continue
        if slot == FREE:
            slot = s.state[SIZE]
            s.state[SIZE], s.state[HAS_GROWN] = slot + 1, 1
        else:
            _hand_over(s, slot, FREE)
        for i in range(s.weights[kind]):
            s.words[slot, i] = s.best[i]
        s.kind[slot], s.state[MISSES] = kind, 0
        _hand_over(s, slot, slot)
    return False
