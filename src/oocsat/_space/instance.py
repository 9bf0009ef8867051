"""A problem as a set packing: items that each hold some elements, of which none may be shared."""

from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import comb, exp, lgamma

import numpy as np
from numpy.typing import NDArray

from oocsat._domain.forms import Word
from oocsat._domain.problem import Problem
from oocsat._space.classes import (
    Ints,
    class_keys,
    class_size,
    classes_per_word,
    have_keys,
    scramble,
    sets_of_pulses,
    subsets,
)
from oocsat._space.listing import Words, list_codewords

MAX_ITEMS = 400_000
MAX_CELLS = 3_000_000
_MOST_CLASSES_PER_WORD = 5_000
_MOST_CHUNKS = 3_000
_KEYS_AT_ONCE = 200_000
_TABLE_ENTRIES_PER_KEY = 4


@dataclass(frozen=True)
class PackingInstance:
    """An item is a codeword and an element a subset class; or both are orbits of those under a group."""

    words: Words  # a codeword for each item, padded with -1
    kind: NDArray[np.int32]  # the index of its weight in the problem
    gain: NDArray[np.int32]  # the codewords in the item
    rows: NDArray[np.int32]  # its distinct elements, padded with len(members)
    members: Ints  # the classes in each element

    def __len__(self) -> int:
        return len(self.rows)

    def codewords(self, items: Iterable[int]) -> list[Word]:
        return [tuple(x for x in row if x >= 0) for row in self.words[list(items)].tolist()]

    def only(self, items: NDArray[np.integer] | NDArray[np.bool_] | slice) -> "PackingInstance":
        return PackingInstance(self.words[items], self.kind[items], self.gain[items], self.rows[items], self.members)

    def items_of(self, words: Sequence[Word]) -> list[int]:
        """Those of these codewords, in standard form, that are in the instance."""
        width = self.words.shape[1]
        padded = np.array([(*word, *[-1] * (width - len(word))) for word in words], dtype=np.int32).reshape(-1, width)
        likely, wanted = np.flatnonzero(np.isin(self._word_hashes, _hashes_of(padded))).tolist(), set(words)
        return [item for item, word in zip(likely, self.codewords(likely), strict=True) if word in wanted]

    @cached_property
    def _word_hashes(self) -> Ints:
        return _hashes_of(self.words)

    @cached_property
    def cost(self) -> Ints:
        """The classes that each item holds."""
        return self.cost_at(self.members)

    def cost_at(self, prices: Ints) -> Ints:
        """What each item costs, given a price for each element."""
        padded, step = np.append(prices, 0), 1 + MAX_CELLS // max(1, self.rows.shape[1])
        return np.concatenate([padded[self.rows[at : at + step]].sum(axis=1) for at in range(0, len(self) or 1, step)])

    def least_cost(self, kinds: int) -> Ints:
        """For each weight, the fewest classes per codeword in any item."""
        each = self.cost // self.gain
        return np.array([each[self.kind == k].min(initial=2**30) for k in range(kinds)], dtype=np.int64)

    @cached_property
    def holders(self) -> tuple[Ints, NDArray[np.int32]]:
        """(start, items): the items that hold element e are items[start[e]:start[e + 1]]."""
        flat = self.rows.ravel()
        order = np.argsort(flat.astype(np.uint16) if len(self.members) < 2**16 else flat, kind="stable")
        start = np.cumsum(np.bincount(flat + 1, minlength=len(self.members) + 2))[:-1]
        return start, (order // self.rows.shape[1]).astype(np.int32)

    def conflicts(self) -> list[list[int]]:
        """For each element, the items that hold it."""
        start, items = self.holders
        return [items[start[e] : start[e + 1]].tolist() for e in range(len(self.members))]


def _hashes_of(words: Words) -> Ints:
    return words @ scramble(np.arange(1, words.shape[1] + 1))


def stack_padded(blocks: Sequence[NDArray[np.integer]], padding: int) -> NDArray[np.int32]:
    """Arrays of different widths, one under another."""
    stacked = np.full((sum(map(len, blocks)), max(b.shape[1] for b in blocks)), padding, dtype=np.int32)
    at = 0
    for block in blocks:
        stacked[at : at + len(block), : block.shape[1]] = block
        at += len(block)
    return stacked


def without_repeats(rows: NDArray[np.integer], padding: int) -> NDArray[np.int32]:
    """Each row ascending, with repeats turned into padding, which must exceed every entry."""
    ordered = np.sort(rows, axis=1).astype(np.int32)
    ordered[:, 1:][ordered[:, 1:] == ordered[:, :-1]] = padding
    return np.sort(ordered, axis=1)


def instance_of(problem: Problem, blocks: Sequence[Words]) -> PackingInstance:
    """The instance of those of these codewords, one array per weight, that fit beside the kept ones."""
    return tabulate(problem, blocks, [keys_of(problem, block) for block in blocks])


def keys_of(problem: Problem, words: Words) -> Ints:
    return class_keys(subsets(words, class_size(problem, words.shape[1])), problem.n, problem.wavelengths)


def kept_keys(problem: Problem) -> Iterator[Ints]:
    """The keys of the kept codewords' classes that an added codeword could share, in chunks."""
    sizes = {class_size(problem, w) for w in problem.weights}
    for w in {len(word) for word in problem.keep}:
        if class_size(problem, w) in sizes:
            block = np.array([word for word in problem.keep if len(word) == w])
            step = 1 + _KEYS_AT_ONCE // classes_per_word(problem, w)
            yield from (keys_of(problem, block[at : at + step]).ravel() for at in range(0, len(block), step))


def tabulate(problem: Problem, blocks: Sequence[Words], keys: Sequence[Ints]) -> PackingInstance:
    if problem.keep:
        kept = np.concatenate([np.zeros(0, dtype=np.int64), *kept_keys(problem)])
        fits = [~np.isin(block, kept).any(axis=1) for block in keys]
        blocks = [block[good] for block, good in zip(blocks, fits, strict=True)]
        keys = [block[good] for block, good in zip(keys, fits, strict=True)]
    numbered, elements = _numbered(keys)
    rows = stack_padded(numbered, elements)
    return PackingInstance(
        stack_padded(blocks, -1),
        np.repeat(np.arange(len(blocks), dtype=np.int32), [len(block) for block in blocks]),
        np.ones(len(rows), dtype=np.int32),
        without_repeats(rows, elements),
        np.ones(elements, dtype=np.int64),
    )


def _numbered(keys: Sequence[Ints]) -> tuple[list[Ints], int]:
    """Each key as its rank among all that occur, and how many do. A table is much faster than sorting, if it fits."""
    every_key = np.concatenate([block.ravel() for block in keys])
    if len(every_key) and every_key.min() >= 0 and every_key.max() < len(every_key) * _TABLE_ENTRIES_PER_KEY:
        occurs = np.zeros(every_key.max() + 1, dtype=bool)
        occurs[every_key] = True
        rank = np.cumsum(occurs) - 1
        return [rank[block] for block in keys], int(rank[-1]) + 1
    distinct = np.unique(every_key)
    return [np.searchsorted(distinct, block) for block in keys], len(distinct)


def shift_classes(problem: Problem) -> float:
    """About how many codewords there are before λa and the banned differences thin them out."""
    n, span, total = problem.n, problem.span, 0.0
    if not problem.frame.is_cyclic:
        return float(min(sets_of_pulses(problem, max(problem.weights)) // n, 10**260))
    for w in problem.weights:
        round_the_cycle = lgamma(n) - lgamma(w + 1) - lgamma(n - w + 1)
        within_span = lgamma(span + 1) - lgamma(w) - lgamma(span - w + 2) if w <= span + 1 else 0
        total += exp(min(600, round_the_cycle, within_span))
    return total


def is_listable(problem: Problem) -> bool:
    """Whether `full_instance` is worth a try."""
    w = max(problem.weights)
    thinning = 1 + comb(w, 2) ** 2 / problem.n if max(problem.lambda_a) <= 2 and problem.frame.is_cyclic else 1
    return (
        have_keys(problem)
        and max(classes_per_word(problem, w) for w in problem.weights) <= _MOST_CLASSES_PER_WORD
        and shift_classes(problem) <= 2 * MAX_ITEMS * thinning**2
    )


def full_instance(
    problem: Problem, mirrors: bool | None = None, most: int = MAX_ITEMS
) -> Generator[int, None, PackingInstance | None]:
    """The instance of every allowed codeword, or None if that is past the limits. Yields its work.

    With λc = 1 and one wavelength, a codeword and its mirror image hold the same classes, so by default one
    stands for both.
    """
    if not is_listable(problem):
        return None
    blocks, keys, items, chunks = [], [], 0, 0
    widest = max(classes_per_word(problem, w) for w in problem.weights)
    for w in problem.weights:
        words = [np.zeros((0, w), dtype=np.int32)]
        their_keys = [np.zeros((0, classes_per_word(problem, w)), dtype=np.int64)]
        for chunk in list_codewords(problem, w, problem.lambda_c > 1 if mirrors is None else mirrors):
            items, chunks = items + len(chunk), chunks + 1
            if items > most or items * widest > MAX_CELLS or chunks > _MOST_CHUNKS:
                return None
            if len(chunk):
                words.append(chunk)
                their_keys.append(keys_of(problem, chunk))
            yield 100_000 + 50 * len(chunk) * widest
        blocks.append(np.concatenate(words))
        keys.append(np.concatenate(their_keys))
    return tabulate(problem, blocks, keys)
