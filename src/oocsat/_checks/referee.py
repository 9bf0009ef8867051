"""Check a result of oocsat without oocsat: its code, and its claim that no larger code exists.

    python referee.py result.json [SECONDS]

Exit status: 0 confirmed; 1 false, or not consistent; 2 the file is no result; 3 not decided in the time, which is
60 seconds by default. This file needs only NumPy, and is written from the definitions:

- A codeword is a set of w positions mod n, the same under every shift.
- Its autocorrelation at shift d ≠ 0 is the number of its ordered pairs with difference d. That is at most λa.
- Two codewords meet in at most λc positions at any shift. So they share no *class*: a set of λc + 1 positions, up
  to shift. A codeword with fewer positions than that is its own only class.
- A multiplier u maps a code to itself if u times each codeword, mod n, is a shift of a codeword.
- With m wavelengths, the pulse (wavelength, chip) is the position wavelength + m·chip, and a shift adds a multiple
  of m, mod mn. So only differences that are multiples of m count towards a correlation, and λa may be 0.

"At most M codewords" is confirmed by showing that the next larger code cannot exist: by formula, by residues, by
prices, or by search. A hint in the file only says what to try first. A bound on rulers is turned into such a claim.
Before that, the keys of the file must agree on what is claimed. The verdict ends with that statement.
"""

import json
import sys
import time
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from itertools import combinations, combinations_with_replacement
from math import comb, factorial, gcd, isqrt, prod
from operator import or_
from typing import Any

import numpy as np

Word = Sequence[int]
Tick = Callable[[], None]  # called often; it raises Undecided when time is up

MOST_CELLS = 100_000_000  # in any one table
CHUNK = 200_000
MOST_DEPTH = 400
KEYS_READ = {
    "n", "w", "lambda_a", "lambda_c", "ratio", "constraints", "codewords", "size", "requested_size", "status",
    "upper_bound", "bound_hints", "scope", "requested_scope", "lower_bound", "sets", "best",
    "wavelengths", "one_per_chip", "multipliers",
}  # fmt: skip


class Undecided(Exception):
    """An argument ran out of time or room. That proves nothing."""


@dataclass(frozen=True)
class Verdict:
    confirmed: bool | None
    reason: str
    larger_code: list[Word] | None = None
    statement: str = ""  # what was judged


@dataclass(frozen=True)
class Claim:
    """No code has more than `bound` codewords, among those that hold `kept` and have their weights in `ratio`."""

    n: int
    lambda_a: dict[int, int]  # by weight
    lambda_c: int
    bound: int
    ratio: dict[int, int]
    kept: Sequence[Word] = ()
    min_gap: int = 1
    forbidden: Sequence[int] = ()
    hints: dict[str, Any] = field(default_factory=dict)
    max_span: int | None = None
    wavelengths: int = 1
    one_per_chip: bool = False
    multipliers: Sequence[int] = ()  # the claim is only about the codes that they map to themselves

    @property
    def points(self) -> int:
        return self.wavelengths * self.n

    def as_in_a_file(self, word: Word) -> Any:
        m = self.wavelengths
        return list(word) if m == 1 else sorted([x % m, x // m] for x in word)

    @property
    def span(self) -> int:
        """Some shift of each codeword lies in 0..span."""
        return self.n if self.max_span is None else min(self.n, self.max_span)

    @cached_property
    def wanted(self) -> dict[int, int]:
        """How many codewords of each weight the next larger code adds to the kept ones."""
        have = Counter(map(len, self.kept)) if len(self.ratio) > 1 else Counter[int]()

        def added(times: int) -> dict[int, int]:
            return {w: max(0, times * share - have[w]) for w, share in self.ratio.items()}

        too_few, enough = -1, self.bound + len(self.kept) + 1
        while enough - too_few > 1:
            middle = (too_few + enough) // 2
            is_larger = len(self.kept) + sum(added(middle).values()) > self.bound
            too_few, enough = (too_few, middle) if is_larger else (middle, enough)
        return {w: count for w, count in added(enough).items() if count}

    @cached_property
    def spaced(self) -> np.ndarray:
        """For each difference, whether the constraints allow it."""
        apart = np.minimum(np.arange(self.n), np.arange(self.n, 0, -1))
        allowed = (max(1, self.min_gap) <= apart) & (apart <= self.span)
        allowed[[sign * d % self.n for d in self.forbidden for sign in (1, -1)]] = False
        return allowed

    @cached_property
    def usable(self) -> np.ndarray:
        """For each difference, whether an added codeword may have it."""
        usable = self.spaced.copy()
        for word in self.kept if self.lambda_c == 1 else ():
            usable[np.subtract.outer(word, word) % self.n] = False
        if self.n % 2 == 0 and max(self.lambda_a.values()) == 1:
            usable[self.n // 2] = False  # one such pair gives this difference in both orders
        return usable

    @cached_property
    def group(self) -> list[int]:
        found = [1]
        for unit in self.multipliers:
            members, power = set(found), unit % self.n
            cosets = [1]
            while power not in members and self.n > 1:
                cosets.append(power)
                power = power * unit % self.n
            found = [member * coset % self.n for member in found for coset in cosets]
        return found

    def class_size(self, w: int) -> int:
        return min(w, self.lambda_c + 1)

    def auto_limit(self, w: int) -> int:
        return self.lambda_a.get(w, max(self.lambda_a.values()))


def divisors(n: int) -> list[int]:
    return sorted({x for d in range(1, isqrt(n) + 1) if n % d == 0 for x in (d, n // d)})


def shape(word: Word, n: int) -> tuple[int, ...]:
    """The least of its shifts."""
    return min(tuple(sorted((x - first) % n for x in word)) for first in word)


def differences(words: np.ndarray, n: int) -> np.ndarray:
    """A row for each codeword, with the difference of each ordered pair."""
    first, second = np.nonzero(~np.eye(words.shape[1], dtype=bool))
    signed = words[:, first] - words[:, second]
    return np.where(signed < 0, signed + n, signed)


def repeats_more_than(limit: int, rows: np.ndarray) -> np.ndarray:
    """For each row, whether some value occurs in it more than `limit` times."""
    rows = np.sort(rows, axis=1)
    return (rows[:, limit:] == rows[:, : max(0, rows.shape[1] - limit)]).any(axis=1)


def meet_more_than(limit: int, apart: np.ndarray, m: int) -> np.ndarray:
    """For each row of differences of positions, whether one shift brings more than `limit` of those pairs together."""
    if m == 1:
        return repeats_more_than(limit, apart)
    can_meet = apart % m == 0
    return (
        repeats_more_than(limit, np.where(can_meet, apart, -1 - np.arange(apart.shape[1])))
        if limit
        else can_meet.any(axis=1)
    )


def break_own_rules(claim: Claim, words: np.ndarray, limit: int) -> np.ndarray:
    """For each row, whether it breaks this λa or a constraint."""
    n, found = claim.points, differences(words, claim.points)
    bad = meet_more_than(limit, found, claim.wavelengths)
    if claim.wavelengths > 1:
        return bad | (repeats_more_than(1, words // claim.wavelengths) & claim.one_per_chip)
    ascending = np.sort(words)
    bad |= n - np.diff(ascending, append=ascending[:, :1] + n).max(axis=1) > claim.span
    return bad | ~claim.spaced[found].all(axis=1)


def classes(words: np.ndarray, size: int, claim: Claim) -> np.ndarray:
    """A row for each codeword, with a name for each subset.

    That is the least rotation of its gaps, read as a number, with the wavelength at which the rotation starts.
    """
    n, m = claim.points, claim.wavelengths
    if m * (n + 1) ** (size - 1) >= 2**63 or comb(words.shape[1], size) * size * len(words) > MOST_CELLS:
        raise Undecided
    if size == 2 and m == 1:  # the same names, sooner
        spans = abs(np.subtract(*(words[:, ends] for ends in np.triu_indices(words.shape[1], 1))))
        return np.minimum(spans, n - spans)
    subsets = np.sort(words, axis=1)[:, list(combinations(range(words.shape[1]), size))].astype(np.int64)
    gaps = np.diff(subsets, append=subsets[:, :, :1] + n)
    digits = np.array([0] + [(n + 1) ** i for i in range(size - 1)])  # one gap follows from the others
    return np.min([gaps @ np.roll(digits, turn) * m + subsets[:, :, turn] % m for turn in range(size)], axis=0)


# The code


def fault_in_code(claim: Claim, code: Sequence[Word], tick: Tick) -> str | None:
    n = claim.points
    if any(not word or len(set(word)) < len(word) or not 0 <= min(word) <= max(word) < n for word in code):
        return f"a codeword is not a set of positions below {n}"
    shapes = {shape(word, n) for word in code} if claim.multipliers else set()
    for word, unit in ((word, unit) for unit in claim.multipliers for word in code):
        if shape([x * unit for x in word], n) not in shapes:
            return f"{unit} times {list(word)} is not in the code"
    blocks = [np.array([word for word in code if len(word) == w]) for w in sorted(set(map(len, code)))]
    for words in blocks:
        for part in np.array_split(words, min(len(words), 1 + words.size * words.shape[1] // CHUNK)):
            tick()
            if (bad := break_own_rules(claim, part, claim.auto_limit(part.shape[1]))).any():
                return (
                    f"{claim.as_in_a_file(part[bad][0].tolist())} breaks the limit on autocorrelation, or a constraint"
                )
    with suppress(Undecided):  # the quick way: no name is in two rows
        rows = [np.sort(classes(words, claim.class_size(words.shape[1]), claim), axis=1) for words in blocks]
        names = [name for block in rows for name in block[np.diff(block, prepend=-1) > 0].tolist()]
        if len(set(names)) == len(names):
            return None
    for i, ours in enumerate(blocks):
        for theirs in blocks[i:]:
            for k, word in enumerate(ours):
                tick()
                others = theirs[k + 1 :] if theirs is ours else theirs
                shifts = np.subtract.outer(others, word).reshape(len(others), theirs.shape[1] * len(word)) % n
                limit = min(claim.lambda_c, theirs.shape[1] - 1)  # or they are one codeword
                if (bad := meet_more_than(limit, shifts, claim.wavelengths)).any():
                    pair = (claim.as_in_a_file(x.tolist()) for x in (word, others[bad][0]))
                    return "{} and {} meet too often".format(*pair)
    return None


# Formulas


def by_formula(claim: Claim) -> str | None:
    """The argument that rules out the next larger code, if there is one."""
    for w, count in claim.wanted.items():
        if count + sum(len(word) == w for word in claim.kept) > most_of_one_weight(claim, w):
            return "Johnson's bounds"
    is_strict = claim.lambda_c == max(claim.lambda_a.values()) == 1 and min(claim.wanted, default=0) > 2
    if is_strict and claim.multipliers and claim.n - 1 in claim.group:
        return "the mirror image, which a codeword meets twice"  # or is, with a difference twice
    for size in {claim.class_size(w) for w in claim.wanted}:
        if sum(count * fewest_classes(claim, w, size) for w, count in claim.wanted.items()) > free_classes(claim, size):
            return "counting classes"
    has_differences = claim.lambda_c == claim.wavelengths == 1 and min(claim.wanted, default=0) > 1
    if has_differences and least_differences(claim) > claim.usable.sum():
        return "counting differences, with the few codewords that lie in small subgroups"
    return None


def most_of_one_weight(claim: Claim, w: int) -> float:
    n, m, meet = claim.n, claim.wavelengths, max(claim.lambda_a[w], claim.lambda_c)
    evenly = [len(range(wavelength, w, m)) for wavelength in range(min(m, w))]
    if sum(pulses * (pulses - 1) for pulses in evenly) > claim.lambda_a[w] * (n - 1):  # its own differences do not fit
        return 0
    if claim.one_per_chip and w > n:
        return 0
    most = 1 if m == 1 and w * w > claim.lambda_c * n else float("inf")  # two codewords meet w² times, over all shifts
    if meet >= w:
        return most
    # All n shifts of all codewords are different w-sets that meet in at most `meet` points. The sets through one
    # point are, without it, such a family with each number one less. Counting pairs of sets gives the second limit.
    sets = 1
    for left in range(meet, -1, -1):
        points, size, common = points_beside(claim, w, left), w - left, meet - left
        sets = sets * points // size
        if size * size > points * common and size <= points:
            sets = min(sets, points * (size - common) // (size * size - points * common))
    return min(most, sets // n)


def points_beside(claim: Claim, w: int, pulses: int) -> int:
    """Where a codeword that has so many pulses may have its others."""
    wavelengths = claim.wavelengths - (pulses if claim.auto_limit(w) == 0 else 0)
    chips = claim.n - (pulses if claim.one_per_chip else 0)
    return min(claim.points - pulses, max(0, wavelengths) * max(0, chips))


def fewest_classes(claim: Claim, w: int, size: int) -> int:
    """A class that is k times in a codeword repeats a difference k times; and twice gives autocorrelation `size`."""
    if claim.class_size(w) != size:
        return 0
    times = 1 if claim.auto_limit(w) < size else min(w, claim.auto_limit(w))
    if claim.wavelengths > 1 and claim.auto_limit(w) >= size:  # on two wavelengths, each copy takes two more pulses
        times = max(times, w // 2)
    # Take the ordered pairs of different subsets that are shifts of each other. The first lies in the overlap of the
    # codeword with one of its shifts, and those overlaps share out w(w-1) pairs of pulses. Large ones give the most.
    subsets, overlap = comb(w, size), max(1, min(w, claim.auto_limit(w)))
    twins = w * (w - 1) // overlap * comb(overlap, size) + comb(w * (w - 1) % overlap, size)
    # Classes of k₁, k₂, ... subsets have Σ k(k-1) ≤ twins. Use k - 1 ≤ k(k-1)/2, and (Σ k)² ≤ classes · Σ k².
    return max(-(-subsets // times), subsets - twins // 2, -(-(subsets**2) // (subsets + twins)))


def free_classes(claim: Claim, size: int) -> int:
    n = claim.n
    if size == 2 and claim.lambda_c == claim.wavelengths == 1:
        return int(claim.usable[: n // 2 + 1].sum())
    with_symmetry: dict[int, int] = {}  # the sets that exactly k shifts map to themselves; they have n/k shifts
    for k in reversed(divisors(gcd(n, size))):
        with_symmetry[k] = comb(claim.points // k, size // k) - sum(
            sets for more, sets in with_symmetry.items() if more % k == 0
        )
    may_repeat = max(claim.lambda_a.values()) >= size
    total = sum(sets * k // n for k, sets in with_symmetry.items() if k == 1 or may_repeat)
    if claim.wavelengths == 1:  # each class has a shift that holds 0 and lies within the span
        total = min(total, comb(claim.span, size - 1))
    elif not may_repeat:
        in_order = prod(points_beside(claim, max(claim.lambda_a), pulses) for pulses in range(size))
        total = min(total, in_order // (n * factorial(size)))
    return total - sum(fewest_classes(claim, len(word), size) for word in claim.kept)


def least_differences(claim: Claim) -> int:
    """That the wanted codewords have together, for λc = 1. Each argument has a usual number, and a few exceptions."""
    n, subgroups = claim.n, divisors(claim.n)[1:]
    fewest = {w: -(-w * (w - 1) // min(w, claim.lambda_a[w])) for w in claim.wanted}
    # Kneser: A - A has at least 2w - 1 elements, unless it is a union of cosets of a subgroup of order h > 1, and
    # then 2⌈w/h⌉ - 1 of them. It holds that subgroup, so the orders of two codewords have no prime in common.
    usual = {w: max(fewest[w], 2 * w - 2) for w in fewest}
    saving = Counter[int]()
    for h in subgroups:
        prime = divisors(h)[1]
        saving[prime] = max(saving[prime], *(usual[w] - max(fewest[w], (2 * -(-w // h) - 1) * h - 1) for w in usual))
    by_kneser = sum(count * usual[w] for w, count in claim.wanted.items()) - saving.total()
    # Mulder: a connected graph of degree w, in which two vertices have 0 or 2 common neighbours, has at most 2^w
    # vertices. So a codeword that has each difference exactly twice lies in a subgroup of order 2^(w-1) or less.
    # Any other has more differences; and they come in pairs ±d, but for n/2, which one codeword may have.
    by_mulder = n % 2 - 1
    for w, count in claim.wanted.items():
        extra = 2 - fewest[w] % 2 if claim.lambda_a[w] == 2 and w > 2 else 0
        small = {x for h in subgroups if extra and fewest[w] < h <= 2 ** (w - 1) for x in range(n // h, n, n // h)}
        by_mulder += count * (fewest[w] + extra) - extra * (len(small) // fewest[w])
    return max(by_kneser, by_mulder)


def by_short_differences(claim: Claim, pairs: Sequence[tuple[int, int, int]]) -> bool:
    """Whether the larger code, written from 0 as rulers, would be too long. `pairs` are two marks and a weight.

    In a ruler, the weighted differences sum to at most its length times the most weight over one gap.
    """
    ((w, count),) = claim.wanted.items()
    if not claim.lambda_a[w] == claim.lambda_c == claim.wavelengths == 1 or len({(i, j) for i, j, _ in pairs}) < len(
        pairs
    ):
        return False
    if not all(type(x) is int for pair in pairs for x in pair) or not all(
        0 <= i < j < w and c > 0 for i, j, c in pairs
    ):
        return False
    usable = np.flatnonzero(claim.usable[: claim.span + 1]).tolist()
    over_gap = [0] * (w - 1)
    for i, j, c in pairs:
        over_gap[i:j] = [weight + c for weight in over_gap[i:j]]
    if count * len(pairs) > len(usable):
        return True
    heaviest_first = sorted([c for _, _, c in pairs] * count, reverse=True)
    return sum(c * d for c, d in zip(heaviest_first, usable, strict=False)) > max(over_gap) * sum(usable[-count:])


# Residues


def by_residues(claim: Claim, q: int, tick: Tick) -> bool:
    """Whether the larger code fails mod q. The residues of a codeword fix how many classes of each type it takes.

    With λa ≤ λc no class is twice in the code, and each has n different shifts.
    """
    n, size = claim.n, claim.lambda_c + 1
    if n % q or claim.wavelengths > 1 or not max(claim.lambda_a.values()) < size <= min(claim.wanted, default=0):
        return False
    if q**size + comb(max(claim.wanted) + q - 2, q - 1) * comb(max(claim.wanted), size) > 20 * CHUNK:
        raise Undecided

    def type_of(positions: Word) -> tuple[int, ...]:
        return min(tuple(sorted((x - origin) % q for x in positions)) for origin in positions)

    subsets = Counter[tuple[int, ...]]()
    types = {residues: type_of(residues) for residues in combinations_with_replacement(range(q), size)}
    for residues, its_type in types.items():
        subsets[its_type] += prod(comb(n // q, times) for times in Counter(residues).values())
    if n % size == 0:
        subsets[type_of(range(0, n, n // size))] -= n // size  # evenly spaced: it is a shift of itself

    def taken_by(word: Word) -> list[int]:
        tick()
        taken = Counter(types[residues] for residues in combinations(sorted(x % q for x in word), size))
        return [taken[its_type] for its_type in subsets]

    if max(subsets.values()) // n >= 2**62:
        raise Undecided
    supply = np.array([count // n for count in subsets.values()])
    for word in claim.kept if size > 2 else [(0, d) for d in range(1, (n + 1) // 2) if not claim.usable[d]]:
        supply -= taken_by(word)
    patterns = {
        w: np.unique([taken_by((0, *rest)) for rest in combinations_with_replacement(range(q), w - 1)], axis=0)
        for w in claim.wanted
    }
    return not patterns_fit(supply, patterns, claim.wanted, tick)


def patterns_fit(supply: np.ndarray, patterns: dict[int, np.ndarray], wanted: dict[int, int], tick: Tick) -> bool:
    """Use each pattern any number of times in turn. A state is the supply left, and the codewords still to place."""
    left = supply[None, :]
    for w, rows in patterns.items():
        states = np.column_stack([left, np.full(len(left), wanted[w])])
        for i, pattern in enumerate(rows):
            rest, kept = rows[min(i + 1, len(rows) - 1) :], [states[:0]]
            while len(states):
                tick()
                left, count = states[:, :-1], states[:, -1:]
                # The later patterns each take at least so much of every type, and can use at most so much.
                possible = (count * rest.min(axis=0) <= left).all(axis=1)
                possible &= np.minimum(left, count * rest.max(axis=0)).sum(axis=1) >= count[:, 0] * pattern.sum()
                kept.append(states[possible & ((i + 1 < len(rows)) | (count[:, 0] == 0))])
                states = states - [*pattern, 1]
                states = states[(states >= 0).all(axis=1)]
                if len(kept) % 16 == 0 and sum(part.size for part in kept) > 20 * CHUNK:
                    raise Undecided
            states = np.unique(np.concatenate(kept), axis=0)
        left = states[:, :-1]
    return len(left) > 0


# Every codeword


def codewords(claim: Claim, w: int, tick: Tick) -> Iterator[np.ndarray]:
    """Every codeword within λa and the constraints, in a shift that starts at 0 and ends with its widest gap."""
    n, limit = claim.n, claim.lambda_a[w]
    if n * w * w > 50 * CHUNK:
        raise Undecided
    stack, rows = [np.zeros((1, 1), dtype=np.int32)], 1 + CHUNK // n
    while stack:
        tick()
        words = stack.pop()
        if len(words) > rows:
            stack.append(words[rows:])
            words = words[:rows]
        if words.shape[1] == w:
            yield words[~repeats_more_than(limit, differences(words, n))]
            continue
        cells = differences(words, n) + n * np.arange(len(words))[:, None]
        times = np.bincount(cells.ravel(), minlength=n * len(words)).reshape(-1, n)
        good = times.max(axis=1) <= limit
        words = words[good]
        has_room = (times[good] < limit) & claim.usable
        last, widest, to_come = words[:, -1:], np.diff(words).max(axis=1, initial=1)[:, None], w - words.shape[1] - 1
        gap = np.arange(n, dtype=np.int32) - last
        in_range = (gap > 0) & (last + gap + to_come + np.maximum(widest, gap) <= n)
        in_range &= last + gap + to_come <= claim.span
        if (
            claim.lambda_c == 1 and w > 2 and not to_come
        ):  # the mirror image has the same classes, and its gaps reversed
            in_range &= gap >= words[:, 1:2]
        parent, x = np.nonzero(in_range)
        for pulse in words.T:
            fits = has_room[parent, x - pulse[parent]]
            parent, x = parent[fits], x[fits]
        if len(x):
            stack.append(np.column_stack([words[parent], x]).astype(np.int32))


def codewords_on_wavelengths(claim: Claim, w: int, tick: Tick) -> Iterator[np.ndarray]:
    """Every codeword within λa and the constraint, in each shift that has a pulse in chip 0."""
    points = claim.points
    if points * w * w > 50 * CHUNK:
        raise Undecided
    stack, rows = [np.arange(claim.wavelengths, dtype=np.int32)[:, None]], 1 + CHUNK // (points * w)
    while stack:
        tick()
        if len(words := stack.pop()) > rows:
            stack.append(words[rows:])
            words = words[:rows]
        words = words[~break_own_rules(claim, words, claim.lambda_a[w])]
        if words.shape[1] == w:
            yield words
            continue
        parent, x = np.nonzero(np.arange(points) > words[:, -1:])
        if len(x):
            stack.append(np.column_stack([words[parent], x]).astype(np.int32))


def listing(claim: Claim, tick: Tick) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """In chunks: the codewords that fit beside the kept ones, and their classes."""
    taken = [classes(np.array([word]), claim.class_size(len(word)), claim)[0] for word in claim.kept]
    for w in claim.wanted:
        for words in (codewords if claim.wavelengths == 1 else codewords_on_wavelengths)(claim, w, tick):
            for part in np.array_split(words, 1 + len(words) * comb(w, claim.class_size(w)) // CHUNK):
                names = classes(part, claim.class_size(w), claim)
                fits = ~np.isin(names, np.concatenate([[-1], *taken])).any(axis=1)
                yield part[fits], names[fits]


def by_prices(claim: Claim, prices: Sequence[tuple[Word, int]], tick: Tick) -> bool:
    """Whether the larger code would cost more than all the classes together. A class that is not listed is free."""
    price_of = {int(classes(np.array([pulses]), len(pulses), claim)[0, 0]): int(price) for pulses, price in prices}
    price_of[-1] = 0  # no class has this name. There may be no other price, if some weight has no codeword at all
    if min(price_of.values()) < 0 or (total := sum(price_of.values())) >= 2**62:
        return False
    known = np.array(sorted(price_of))
    values, cheapest = np.array([price_of[name] for name in known.tolist()]), dict.fromkeys(claim.wanted, total + 1)
    for words, names in listing(claim, tick):
        names, w = np.sort(names, axis=1), words.shape[1]
        at = np.searchsorted(known, names) % len(known)
        paid = (known[at] == names) & (np.diff(names, prepend=-1) > 0)  # once for each class
        cheapest[w] = int((values[at] * paid).sum(axis=1).min(initial=cheapest[w]))
    return sum(count * cheapest[w] for w, count in claim.wanted.items()) > total


class Search:
    """Look for the larger code among all codewords. Those with the same weight and classes count as one."""

    def __init__(self, claim: Claim, tick: Tick) -> None:
        self.claim, self.tick, chunks, count = claim, tick, [], 0
        self.names = np.zeros(0, dtype=np.int64)
        for words, names in listing(claim, tick):
            chunks.append(words)
            self.names, count = np.union1d(self.names, names[~np.isin(names, self.names)]), count + len(words)
            if count * (len(self.names) + 64) > 4 * MOST_CELLS:
                raise Undecided
        last = int(self.names.max(initial=0))
        self.number = np.searchsorted(self.names, np.arange(last + 1)) if last < CHUNK else None
        self.row_bits = 64 * ((len(self.names) + len(claim.lambda_a)) // 64 + 1)
        width = max(claim.wanted, default=1)
        chunks = chunks or [np.zeros((0, width), dtype=np.int32)]
        self.keys, first = np.unique(np.concatenate([self.keys_of(words) for words in chunks]), return_index=True)
        padded = [np.pad(words, ((0, 0), (0, width - words.shape[1])), constant_values=-1) for words in chunks]
        self.words = np.concatenate(padded)[first]
        self.weight = (self.words >= 0).sum(axis=1)
        of_classes = np.packbits(np.arange(self.row_bits) < len(self.names), bitorder="little").view(np.uint64)
        self.masks = self.keys.view(np.uint64).reshape(len(first), self.row_bits // 64) & of_classes
        self.cost = np.zeros(len(first), dtype=np.int64)
        for some in np.array_split(np.arange(len(first)), 1 + len(first) * len(self.names) // CHUNK):
            self.tick()
            self.cost[some] = self.bits(some).sum(axis=1)

    def keys_of(self, words: np.ndarray) -> np.ndarray:
        """For each codeword, a string of bits: one for each of its classes, and one for its weight."""
        self.tick()
        w, names = words.shape[1], classes(words, self.claim.class_size(words.shape[1]), self.claim)
        numbers = np.searchsorted(self.names, names) if self.number is None else self.number[names]
        bits = np.zeros((len(words), self.row_bits), dtype=bool)
        np.put_along_axis(bits, numbers, True, axis=1)
        bits[:, len(self.names) + list(self.claim.lambda_a).index(w)] = True
        packed = np.packbits(bits, axis=1, bitorder="little")
        return packed.view(np.uint64 if self.row_bits == 64 else f"V{self.row_bits // 8}")[:, 0]

    def bits(self, items: np.ndarray) -> np.ndarray:
        return np.unpackbits(self.masks[items].view(np.uint8), axis=1, count=len(self.names), bitorder="little")

    def holds(self, items: np.ndarray, name: int) -> np.ndarray:
        return self.masks.view(np.uint8)[items, name // 8] >> (name % 8) & 1 > 0

    def up_to_multiples(self, items: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Some of the items, whose multiples include the rest; and a flag on each of those multiples.

        Multiplying by a unit turns a code into a code, unless there are constraints or wavelengths.
        """
        n, chosen, is_multiple = self.claim.points, [], np.zeros(len(self.words), dtype=bool)
        constrained = (
            self.claim.kept or self.claim.wavelengths > 1 or self.claim.span < n or not self.claim.spaced[1:].all()
        )
        units = np.array([1]) if constrained else np.flatnonzero(np.gcd(np.arange(n), n) == 1)
        for batch in np.array_split(items, min(len(items), 2_000)):
            chosen.append(batch := batch[~is_multiple[batch]])
            for w in set(self.weight[batch].tolist()):
                words = self.words[batch[self.weight[batch] == w], :w]
                multiples = (units[:, None, None] * words % n).reshape(-1, w)
                is_multiple[np.searchsorted(self.keys, np.sort(self.keys_of(multiples)))] = True
        return np.concatenate(chosen), is_multiple

    def beside(self, items: np.ndarray, others: np.ndarray, name: int = 0) -> Iterator[tuple[int, np.ndarray]]:
        """Each item, and the others that share no class with it. Items that hold one class do that work once."""
        if len(items) > 4 and len(others) > 1_000 and name < min(len(self.names), MOST_DEPTH):
            has = self.holds(items, name)
            if has.any():
                yield from self.beside(items[has], others[~self.holds(others, name)], name + 1)
            yield from self.beside(items[~has], others, name + 1)
            return
        theirs = self.masks[others].T.copy()
        for item in items.tolist():
            self.tick()
            yield item, others[~np.bitwise_or.reduce(theirs & self.masks[item, :, None]).astype(bool)]

    def run(self, live: np.ndarray, wanted: dict[int, int], depth: int = 0) -> list[Word] | None:
        """Either one of the codewords that hold the rarest class is in the code, or none of them is."""
        if not wanted:
            return []
        if depth > MOST_DEPTH:
            raise Undecided
        live = live[np.isin(self.weight[live], list(wanted))] if len(self.claim.wanted) > 1 else live
        while len(live) >= sum(wanted.values()):
            holders, cost, weight = self.bits(live).sum(axis=0, dtype=np.int32), self.cost[live], self.weight[live]
            needed = sum(count * int(cost[weight == w].min(initial=2**31)) for w, count in wanted.items())
            if needed > np.count_nonzero(holders):
                return None
            has_rarest = self.holds(live, int(np.where(holders > 0, holders, len(live) + 1).argmin()))
            tried, live = live[has_rarest], live[~has_rarest]
            tried, is_multiple = self.up_to_multiples(tried) if depth == 0 else (tried, None)
            for item, fitting in self.beside(tried, live):
                w = int(self.weight[item])
                rest = {other: more for other, count in wanted.items() if (more := count - (other == w))}
                if (found := self.run(fitting, rest, depth + 1)) is not None:
                    return [self.words[item, :w].tolist(), *found]
            if is_multiple is not None:  # a codeword that is in no code takes its multiples with it
                live = live[~is_multiple[live]]
        return None


def orbits(claim: Claim, tick: Tick) -> dict[int, list[Word]]:
    """The orbits of codewords that are codes, each under the set of its classes as a mask. Of those, the longest."""
    n, group, found, bit_of = claim.n, np.array(claim.group), dict[int, list[Word]](), dict[int, int]()
    for words, names in listing(claim, tick):
        size, own = claim.class_size(words.shape[1]), np.sort(names)
        for unit in claim.group[1:]:  # a multiple must share no class with the codeword, or all
            tick()
            theirs = np.sort(classes(words.astype(np.int64) * unit % n, size, claim))
            may_fit = (own == theirs).all(axis=1) | ~(own[:, :, None] == theirs[:, None, :]).any(axis=(1, 2))
            words, own = words[may_fit], own[may_fit]
        for word, its_names in zip(words.astype(np.int64), own.tolist(), strict=True):
            tick()
            orbit: list[Word] = list({shape(multiple, n) for multiple in (group[:, None] * word % n).tolist()})
            held = set(classes(np.array(orbit), size, claim).ravel().tolist())
            if len(held) == len(orbit) * len(set(its_names)):
                mask = sum(1 << bit_of.setdefault(name, len(bit_of)) for name in held)
                found[mask] = max(found.get(mask, []), orbit, key=len)
    return found


def among_orbits(live: dict[int, list[Word]], wanted: int, tick: Tick) -> list[Word] | None:
    """At least so many codewords. Either an orbit that holds the lowest class is in the code, or none is."""
    if wanted <= 0:
        return []
    while live:
        tick()
        held = reduce(or_, live)
        if wanted * min(mask.bit_count() // len(orbit) for mask, orbit in live.items()) > held.bit_count():
            return None
        tried, live = live, {mask: orbit for mask, orbit in live.items() if not mask & held & -held}
        for mask in tried.keys() - live.keys():
            fitting = {other: orbit for other, orbit in live.items() if not other & mask}
            if (found := among_orbits(fitting, wanted - len(tried[mask]), tick)) is not None:
                return [*tried[mask], *found]
        tick()
    return None


# The verdict


def judge_bound(claim: Claim, tick: Tick) -> Verdict:
    if argument := by_formula(claim):
        return Verdict(True, f"by {argument}")
    with suppress(Undecided, TypeError, ValueError, IndexError, OverflowError):  # a hint may be any nonsense
        if claim.hints.get("prices") and by_prices(claim, claim.hints["prices"], tick):
            return Verdict(True, "by prices on the classes")
        if claim.hints.get("pairs") and by_short_differences(claim, claim.hints["pairs"]):
            return Verdict(True, "by sums of short differences")
    moduli = divisors(claim.n)[1:-1]
    for q in [q for q in moduli if q == claim.hints.get("modulus")] + moduli[: bisect_right(moduli, 32)]:
        with suppress(Undecided):
            if by_residues(claim, q, tick):
                return Verdict(True, f"by residues mod {q}")
    return judge_by_search(claim, tick)


def judge_by_search(claim: Claim, tick: Tick) -> Verdict:
    try:
        if claim.multipliers:
            found = among_orbits(orbits(claim, tick), sum(claim.wanted.values()), tick)
        else:
            search = Search(claim, tick)
            found = search.run(np.arange(len(search.words)), claim.wanted)
    except (Undecided, MemoryError, RecursionError):
        return Verdict(None, "no formula gives it, and the search is too large for the time or the memory")
    if found is None:
        return Verdict(True, "by exhaustive search")
    larger = [*claim.kept, *found]
    assert fault_in_code(claim, larger, lambda: None) is None
    return Verdict(False, f"there is a code with {len(larger)} codewords", list(map(claim.as_in_a_file, larger)))


# What a file claims


def is_of_rulers(result: dict[str, Any]) -> bool:
    if result.get("lower_bound") is not None and result.get("upper_bound") is not None:
        raise ValueError("it has both a bound on the size and one on the scope")
    return result.get("lower_bound") is not None


def positions_in(result: dict[str, Any], code: Sequence[Any]) -> Sequence[Word]:
    """With wavelengths, the file has pairs (wavelength, chip)."""
    if (m := result.get("wavelengths", 1)) == 1:
        return code
    if not all(type(k) is type(chip) is int and 0 <= k < m for word in code for k, chip in word):
        raise ValueError("each pulse must be a wavelength and a chip")
    return [[k + m * chip for k, chip in word] for word in code]


def claim_of(result: dict[str, Any]) -> Claim:
    if is_of_rulers(result):
        return claim_of(shorter_rulers(result))

    def per_weight(value: Any) -> dict[int, int]:
        return dict(zip(weights, value if isinstance(value, list) else [value] * len(weights), strict=True))

    weights = result["w"] if isinstance(result["w"], list) else [result["w"]]
    rules, hints = result.get("constraints") or {}, result.get("bound_hints")
    if unknown := rules.keys() - {"keep", "min_gap", "forbid_differences", "max_span", "own"}:
        raise ValueError(f"the constraint {min(unknown)!r} is not known")
    kept, min_gap, forbidden = rules.get("keep") or [], rules.get("min_gap", 1), rules.get("forbid_differences") or []
    m, per_chip, kept = result.get("wavelengths", 1), result.get("one_per_chip", False), positions_in(result, kept)
    if m != 1 and (len(weights) > 1 or min_gap > 1 or forbidden or "max_span" in rules or type(per_chip) is not bool):
        raise ValueError("with wavelengths, there is one weight, and no rule but keep and one_per_chip")
    limits, ratio = per_weight(result["lambda_a"]), per_weight(result.get("ratio") or 1)
    positive = [result["n"], m, result["lambda_c"], min_gap, *weights, *ratio.values(), *forbidden]
    positive += [limit or int(m > 1) for limit in limits.values()]
    span = rules.get("max_span")
    positive += [] if span is None else [span + 1]
    positions = [x for word in (*kept, *positions_in(result, result["codewords"])) for x in word]
    if any(type(x) is not int for x in (*positive, *positions, result["upper_bound"])) or min(positive) < 1:
        raise ValueError("its parameters and positions must be whole numbers, and the parameters positive")
    if not 0 < len(limits) == len(weights) or not max(weights) <= m * result["n"] <= MOST_CELLS // 10:
        raise ValueError(f"its weights must differ and be at most n, and n at most {MOST_CELLS // 10:,}")
    hints, units = hints if isinstance(hints, dict) else {}, result.get("multipliers") or []
    if units and (m > 1 or len(weights) > 1 or any(type(u) is not int or gcd(u, result["n"]) != 1 for u in units)):
        raise ValueError("multipliers have no factor in common with n, and need one weight and one wavelength")
    n, lambda_c, bound = result["n"], result["lambda_c"], result["upper_bound"]
    return Claim(n, limits, lambda_c, bound, ratio, kept, min_gap, forbidden, hints, span, m, m > 1 and per_chip, units)


def shorter_rulers(result: dict[str, Any]) -> dict[str, Any]:
    """A lower bound on the scope of M rulers says that, one below it, a code has fewer than M codewords."""
    scope, size = result["lower_bound"] - 1, result.get("requested_size")
    size = len(result["codewords"]) if size is None else size
    code = {"n": max(2 * scope + 2, result["w"]), "w": result["w"], "lambda_a": 1, "lambda_c": 1, "codewords": []}
    return {
        **code,
        "upper_bound": size - 1,
        "constraints": {"max_span": scope},
        "bound_hints": result.get("bound_hints"),
    }


def statement_of(result: dict[str, Any]) -> str:
    claim = claim_of(result)
    if is_of_rulers(result):
        return f"no set of {claim.bound + 1} rulers of {result['w']} marks has a scope below {result['lower_bound']}"
    given = [
        (len(claim.ratio) > 1, f"weights in the ratio {':'.join(map(str, claim.ratio.values()))}"),
        (claim.one_per_chip, "one pulse in a chip"),
        (claim.kept, f"the {len(claim.kept)} kept"),
        (claim.min_gap > 1, f"no gap below {claim.min_gap}"),
        (claim.forbidden, f"no difference in {list(claim.forbidden)}"),
        (claim.multipliers, f"the multipliers {list(claim.multipliers)}"),
        (claim.max_span is not None, f"no span above {claim.max_span}"),
    ]
    rules = " and ".join(text for holds, text in given if holds)
    length = claim.n if claim.wavelengths == 1 else f"{claim.wavelengths}x{claim.n}"
    code = f"({length}, {result['w']}, {result['lambda_a']}, {claim.lambda_c}) code{rules and ' with '}{rules}"
    return f"no {code} has a size above {claim.bound}"


def inconsistency(result: dict[str, Any]) -> str | None:
    """Why the keys of a result do not add up to one statement about its own code, if they do not."""
    claim, status, size = claim_of(result), result.get("status"), len(result["codewords"])
    if status not in (None, "optimal", "feasible", "infeasible", "unknown"):
        return f"the status {status!r} is not known"
    if result.get("size") not in (None, size):
        return f"it has {size} codewords, and says otherwise"
    if is_of_rulers(result):
        return fault_in_scope(claim, result)
    if (result.get("schema") == 3) != bool(claim.multipliers) and "schema" in result:
        return "schema 3 is that of a search with multipliers, and of no other"
    kept = {shape(word, claim.n) for word in claim.kept} if claim.multipliers else set()
    for unit in claim.multipliers:
        keeps_words = kept == {shape([x * unit for x in word], claim.n) for word in kept}
        keeps_span = claim.span >= claim.n + -claim.n // max(claim.ratio) or (unit + 1) % claim.n == 0
        spaced = replace(claim, max_span=None).spaced
        if not (
            keeps_words and keeps_span and (spaced[np.arange(claim.n) * (unit % claim.n) % claim.n] == spaced).all()
        ):
            return f"the multiplier {unit} does not keep its constraints"
    return fault_in_weights(claim, positions_in(result, result["codewords"])) or fault_in_size(claim, result)


def fault_in_scope(claim: Claim, result: dict[str, Any]) -> str | None:
    rulers, status, bound = result["codewords"], result.get("status"), result["lower_bound"]
    asked, scope = result.get("requested_scope"), max((max(ruler) - min(ruler) for ruler in rulers), default=0)
    plain = all(
        result.get(key) in (None, 1)
        for key in ("lambda_a", "lambda_c", "ratio", "constraints", "wavelengths", "multipliers")
    )
    if not plain or result["w"] < 2 or any(len(ruler) != result["w"] for ruler in rulers):
        return "rulers have the stated number of marks, at least 2, and no limit but 1"
    if asked is not None and scope > asked:
        return f"its scope of {scope} is above the one asked for"
    if status in ("infeasible", "unknown"):
        if asked is None or result.get("scope") is not None or len(rulers) > claim.bound + 1:
            return f"it is called {status}, but does not fall short of a scope that was asked for"
        is_allowed = status == "infeasible" and asked >= bound
        return "its bound does not rule out the scope that it calls infeasible" if is_allowed else None
    if len(rulers) != claim.bound + 1 or result.get("scope") not in (None, scope):
        return f"it has {len(rulers)} rulers with scope {scope}, and says otherwise"
    if scope < bound or (status == "optimal" and scope > bound):
        return f"it has scope {scope}, which its status and bound do not agree with"
    return None


def fault_in_weights(claim: Claim, code: Sequence[Word]) -> str | None:
    """Beside the kept codewords, the code must have just what brings its weights to a multiple of the ratio."""
    kept, words = (Counter(tuple(sorted(word)) for word in some) for some in (claim.kept, code))
    if gcd(*claim.ratio.values()) > 1:
        return "its ratio is not in lowest terms"
    if kept - words or kept.total() > len(kept):
        return "a kept codeword is missing, or is listed twice"
    have, have_kept = Counter(map(len, code)), Counter(map(len, claim.kept))
    times = min(have[w] // share for w, share in claim.ratio.items())
    if have != have_kept | Counter({w: times * share for w, share in claim.ratio.items()}):
        return "its codewords do not have the weights that it states, in their ratio"
    return None


def size_asked_for(claim: Claim, asked: int | list[int]) -> int:
    """In all. Counts by weight leave out the kept codewords of other weights."""
    others = sum(len(word) not in claim.ratio for word in claim.kept) if len(claim.ratio) > 1 else 0
    return (sum(asked) if isinstance(asked, list) else asked) + others


def fault_in_size(claim: Claim, result: dict[str, Any]) -> str | None:
    status, asked, size = result.get("status"), result.get("requested_size"), len(result["codewords"])
    if size > claim.bound or (status == "optimal" and size < claim.bound):
        return f"it has {size} codewords, which its status and bound do not agree with"
    if asked is None:
        return "it is called infeasible, but no size was asked for" if status == "infeasible" else None
    counts, shares = asked if isinstance(asked, list) else [asked], list(claim.ratio.values())
    if any(type(count) is not int for count in counts) or counts != [counts[0] // shares[0] * r for r in shares]:
        return "the size that was asked for is not in its ratio"
    total = size_asked_for(claim, asked)
    if status == "infeasible" and total <= claim.bound:
        return "its bound does not rule out the size that it calls infeasible"
    if (size > total and not claim.multipliers) or (status in ("optimal", "feasible") and size < total):
        return f"it has {size} codewords, where {total} were asked for"
    return None


def fault_in_rulers(rulers: Sequence[Word], w: int, tick: Tick) -> str | None:
    from_zero = [[x - min(ruler) for x in ruler] for ruler in rulers]
    n = 2 * max(map(max, from_zero), default=0) + 1
    if n > MOST_CELLS // 10:
        raise Undecided
    return fault_in_code(Claim(n, {w: 1}, 1, len(rulers), {w: 1}), from_zero, tick)


def judge(result: dict[str, Any], tick: Tick, code_is_checked: bool = False) -> Verdict:
    """All that a result says of its code, its size and its bound."""
    claim, code, fault = claim_of(result), result["codewords"], inconsistency(result)
    try:
        if not fault and is_of_rulers(result):
            fault = fault_in_rulers(code, result["w"], tick)
        elif not fault and not code_is_checked:
            fault = fault_in_code(claim, positions_in(result, code), tick)
    except Undecided:
        return Verdict(None, "the code is too large to check in the time")
    if not fault and (result.get("constraints") or {}).get("own"):
        return Verdict(None, "it holds only under a user's own constraints, which the file does not state")
    return Verdict(False, fault) if fault else replace(judge_bound(claim, tick), statement=statement_of(result))


def results_in(document: dict[str, Any]) -> list[dict[str, Any]]:
    """A family has a bound for each of its sets, and an audit one for its best code."""
    if best := document.get("best"):
        if any(document.get(key) not in ([], best[key]) for key in ("n", "w", "lambda_a", "lambda_c", "upper_bound")):
            raise ValueError("its best code has other parameters, or another bound")
        if document.get("wavelengths", 1) != best.get("wavelengths", 1):
            raise ValueError("its best code has another number of wavelengths")
        return [best]
    return [{**document, "status": None, **part} for part in document.get("sets") or [document]]


def main(path: str, seconds: str = "60") -> int:
    def tick() -> None:
        if time.monotonic() > deadline:
            raise Undecided

    try:
        deadline = time.monotonic() + float(seconds)
        with open(path, "rb") as file:
            document = json.load(file)
        verdicts = [judge(result, tick) for result in results_in(document)]
    except (OSError, ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        print(f"{path} is not a result with a code and a bound: {error!r}", file=sys.stderr)
        return 2
    except MemoryError:
        print("undecided: there is not enough memory")
        return 3
    for verdict in verdicts:
        word = {True: "confirmed", False: "false", None: "undecided"}[verdict.confirmed]
        print(f"{word}: {verdict.reason}" + (verdict.statement and f". The claim: {verdict.statement}"))
        if verdict.larger_code:
            print(json.dumps(verdict.larger_code))
    if others := [key for key, value in document.items() if key not in KEYS_READ and value is not None]:
        print("not checked:", ascii(", ".join(others))[1:-1])
    answers = {verdict.confirmed for verdict in verdicts}
    return 1 if False in answers else 3 if None in answers else 0


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        print("usage: python referee.py result.json [SECONDS]", file=sys.stderr)
        sys.exit(2)
    sys.exit(main(*sys.argv[1:]))
