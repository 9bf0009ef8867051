"""List codewords as arrays, in bounded chunks."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from oocsat._domain.problem import Problem

Words = NDArray[np.int32]

_CELLS = 400_000


@lru_cache(maxsize=16)
def pulse_pairs(w: int) -> tuple[NDArray[np.intp], ...]:
    """The indices of the earlier and of the later pulse in every pair."""
    return np.triu_indices(w, 1)


def list_codewords(problem: Problem, w: int, mirrors: bool) -> Iterator[Words]:
    """Every allowed codeword of weight w in standard form, ascending. Chunks may be empty.

    Without `mirrors`, only one of each codeword and its mirror image is listed. With wavelengths, all are.
    """
    return _by_gaps(problem, w, mirrors) if problem.frame.is_cyclic else _by_wavelength(problem, w)


def _by_wavelength(problem: Problem, w: int) -> Iterator[Words]:
    """A draft numbers its pulses wavelength by wavelength, and starts at chip 0."""
    n, m, lambda_a = problem.n, problem.wavelengths, problem.auto_limit(w)
    rows, pending = max(1, _CELLS // (m * n * w * w)), [(np.arange(m, dtype=np.int32) * n)[:, None]]
    while pending:
        drafts = pending.pop()
        if drafts.shape[1] == w:
            drafts = _least_shifts_only(drafts, n)
            yield np.sort(drafts // n + m * (drafts % n))
            continue
        if len(drafts) > rows:
            pending.append(drafts[rows:])
        drafts, to_come = drafts[:rows], w - drafts.shape[1] - 1
        first = (drafts[:, -1] // n + 1) * n if lambda_a == 0 else drafts[:, -1] + 1
        choices = np.maximum(0, m * n - to_come * (n if lambda_a == 0 else 1) - first)
        parent = np.repeat(np.arange(len(drafts)), choices)
        following = first[parent] + np.arange(len(parent)) - (np.cumsum(choices) - choices)[parent]
        longer = np.column_stack([drafts[parent], following]).astype(np.int32)
        if len(longer := longer[allowed_on_wavelengths(problem, longer // n, longer % n, lambda_a)]):
            pending.append(longer)
        yield np.zeros((0, w), dtype=np.int32)


def allowed_on_wavelengths(problem: Problem, wavelengths: Words, chips: Words, lambda_a: int) -> NDArray[np.bool_]:
    """Which rows of pulses keep to λa and `one_per_chip`. Only pulses of one wavelength can meet under a shift."""
    n, (earlier, later) = problem.n, pulse_pairs(chips.shape[1])
    apart, may_meet = chips[:, later] - chips[:, earlier], wavelengths[:, later] == wavelengths[:, earlier]
    good = ~(apart == 0).any(axis=1) if problem.one_per_chip else np.ones(len(chips), dtype=bool)
    if lambda_a == 0:
        return good & ~may_meet.any(axis=1)
    shifts = np.sort(np.where(np.tile(may_meet, 2), np.hstack([apart, -apart]) % n, 0))
    return good & ~((shifts[:, lambda_a:] == shifts[:, :-lambda_a]) & (shifts[:, lambda_a:] > 0)).any(axis=1)


def _least_shifts_only(drafts: Words, n: int) -> Words:
    """Drop a row if it is less when another pulse of its first wavelength is moved to chip 0."""
    good, each = np.ones(len(drafts), dtype=bool), np.arange(len(drafts))
    for start in drafts.T[1:]:
        rival = np.sort(drafts // n * n + (drafts - start[:, None]) % n)
        at = (rival != drafts).argmax(axis=1)
        good &= rival[each, at] >= drafts[each, at]
    return drafts[good]


def _by_gaps(problem: Problem, w: int, mirrors: bool) -> Iterator[Words]:
    n = problem.n
    rows = max(1, _CELLS // (problem.span * w * w))
    pending = [np.zeros((1, 1), dtype=np.int32)]
    while pending:
        drafts = pending.pop()
        if drafts.shape[1] == w:
            yield _standard_only(drafts, n, mirrors)
            continue
        if len(drafts) > rows:
            pending.append(drafts[rows:])
        drafts = drafts[:rows]
        widest, last, to_come = np.diff(drafts).max(axis=1, initial=1), drafts[:, -1], w - drafts.shape[1] - 1
        # The closing gap is the largest, so it needs room beside the pulses still to come.
        choices = np.maximum(0, np.minimum(n - to_come - widest - last, (n - to_come - last) // 2))
        choices = np.clip(problem.span - to_come - last, 0, choices)
        parent = np.repeat(np.arange(len(drafts)), choices)
        step = 1 + np.arange(len(parent)) - (np.cumsum(choices) - choices)[parent]
        longer = np.column_stack([drafts[parent], last[parent] + step]).astype(np.int32)
        if len(longer := longer[allowed(problem, longer, problem.auto_limit(w))]):
            pending.append(longer)
        yield np.zeros((0, w), dtype=np.int32)


def allowed(problem: Problem, words: Words, lambda_a: int) -> NDArray[np.bool_]:
    """Which of these ascending rows keep to λa and the span, and hold no banned difference."""
    n, (earlier, later) = problem.n, pulse_pairs(words.shape[1])
    spans = words[:, later] - words[:, earlier]
    folded = np.sort(np.minimum(spans, n - spans), axis=1)
    good = ~(folded[:, lambda_a:] == folded[:, :-lambda_a]).any(axis=1)
    if n % 2 == 0:
        good &= 2 * (folded == n // 2).sum(axis=1) <= lambda_a
    if problem.span < n:
        good &= n - np.diff(words, append=words[:, :1] + n).max(axis=1) <= problem.span
    if problem.banned:
        good &= ~problem.is_banned[folded].any(axis=1)
    return good


def _standard_only(words: Words, n: int, mirrors: bool) -> Words:
    """Drop a row if a rotation of its gaps, or of its reversed gaps, also ends in the largest and is less."""
    gaps = np.diff(words, append=n)
    good, each = np.ones(len(words), dtype=bool), np.arange(len(words))
    for variant in (gaps,) if mirrors else (gaps, gaps[:, ::-1]):
        for turn in range(words.shape[1]):
            rival = np.roll(variant, turn, axis=1)
            at = (rival != gaps).argmax(axis=1)
            good &= (rival[:, -1] < gaps[:, -1]) | (rival[each, at] >= gaps[each, at])
    return words[good]
