"""Tables whose items are whole orbits of codewords under a group of multipliers."""

import random
from collections.abc import Generator, Iterator, Sequence
from itertools import islice
from math import comb, gcd, prod

import numpy as np

from oocsat._domain.forms import Word, standard_word
from oocsat._domain.multipliers import shape_keys
from oocsat._domain.problem import Problem
from oocsat._space.classes import Ints, class_keys, class_ranks, class_size, scramble, subsets
from oocsat._space.instance import PackingInstance, keys_of, stack_padded, without_repeats
from oocsat._space.listing import Words, allowed
from oocsat._space.multipliers import Group, powers, up_to_sign

_SUBSETS_AT_ONCE = 20_000


def orbit_instance(problem: Problem, group: Group, blocks: Sequence[Words]) -> Generator[int, None, PackingInstance]:
    """The orbits of these codewords that are codes themselves. Yields its work.

    An orbit is a code when its members' classes are disjoint: when the classes of the first, times the
    number of members, are all the classes in the orbits that it touches. Members with the same classes count as one.
    With prescribed multipliers they do not, since the code must then hold them all.
    """
    n = problem.n
    images, rows = list[np.ndarray](), []
    for words in blocks:
        distinct, index = yield from _classes_in(words, class_size(problem, words.shape[1]), n)
        rows.append(index + sum(map(len, images)))
        images.append(np.empty((len(distinct), len(group)), dtype=np.int64))
        for column, unit in enumerate(group):
            images[-1][:, column] = class_keys(np.sort(distinct * unit % n), n)
            yield 20_000 + 60 * len(distinct)
    image = np.concatenate(images)
    _, first, element = np.unique(image.min(axis=1), return_index=True, return_inverse=True)
    members = _distinct_per_row(image[first])
    classes = without_repeats(stack_padded(rows, len(image)), len(image))
    own = (classes < len(image)).sum(axis=1)
    held = without_repeats(np.append(element, len(members))[classes], len(members))
    cost = np.append(members, 0)[held].sum(axis=1)
    gain = cost // np.maximum(own, 1)
    good = cost == gain * own
    yield 60 * classes.size
    hashes = np.vstack([scramble(image), np.zeros(len(group), dtype=np.int64)])
    doubtful, padded = np.flatnonzero(good & (gain < len(group))), stack_padded(blocks, -1)
    is_prescribed = bool(problem.multipliers) and not (problem.distinct_differences and n - 1 in group)
    step = 1 + 1_000_000 // (len(group) * classes.shape[1])
    for at in range(0, len(doubtful), step):
        some = doubtful[at : at + step]
        if is_prescribed:  # then there is one weight
            multiples = (padded[some, None, :] * np.array(group)[:, None] % n).reshape(-1, padded.shape[1])
            members_of_orbit = shape_keys(multiples, n).reshape(len(some), len(group))
        else:
            members_of_orbit = hashes[classes[some]].sum(axis=1)
        good[some] = _distinct_per_row(members_of_orbit) == gain[some]
        yield 3 * len(some) * len(group) * classes.shape[1]
    kind = np.repeat(np.arange(len(blocks), dtype=np.int32), [len(words) for words in blocks])
    instance = PackingInstance(padded, kind, gain.astype(np.int32), held, members).only(good)
    yield 40 * classes.size
    return _without_copies(instance)


def _without_copies(instance: PackingInstance) -> PackingInstance:
    """Hashes bring equal items together. Only those that really are equal go, since a proof may rest on the rest."""
    order = np.argsort(scramble(instance.rows).sum(axis=1) + instance.kind, kind="stable")
    items = np.column_stack([instance.rows, instance.kind, instance.gain])[order]
    return instance.only(order[np.append(True, (items[1:] != items[:-1]).any(axis=1))[: len(order)]])


def _classes_in(words: Words, size: int, n: int) -> Generator[int, None, tuple[Ints, Ints]]:
    """One set of pulses for each class that these codewords hold; and for each codeword, the rows of its classes."""
    each = comb(words.shape[1], size)
    ranks = np.empty((len(words), each), dtype=np.int64)
    holder = np.full(comb(n, size - 1), -1)  # by rank: where one subset of that class is
    step = 1 + _SUBSETS_AT_ONCE // each
    for at in range(0, len(words), step):
        ranks[at : at + step] = some = class_ranks(subsets(words[at : at + step], size), n)
        holder[some.ravel()] = at * each + np.arange(some.size)
        yield 50_000 + 20 * size * some.size
    word, choice = np.divmod(holder[holder >= 0], each)
    columns = subsets(np.arange(words.shape[1])[None], size)[0]
    yield 100_000 + 10 * (len(holder) + ranks.size)
    return words[word[:, None], columns[choice]].astype(np.int64), (np.cumsum(holder >= 0) - 1)[ranks]


def orbits_of(problem: Problem, words: Sequence[Word], group: Group) -> list[Word]:
    """The multiples of these codewords, one for each set of classes."""
    found: dict[frozenset[int], list[int]] = {}
    are_mirrors_alike = problem.lambda_c == 1 and problem.n - 1 in group
    units = up_to_sign(np.array(group), problem.n) if are_mirrors_alike else np.array(group)
    for w in sorted(set(map(len, words))):
        block = np.array([word for word in words if len(word) == w])
        multiples = np.sort(block[:, None, :] * units[:, None] % problem.n).reshape(-1, w)
        found |= zip(map(frozenset, keys_of(problem, multiples).tolist()), multiples.tolist(), strict=True)
    return [standard_word(word, problem.n) for word in found.values()]


def fixed_words(problem: Problem, group: Group, w: int, rng: random.Random, most: int) -> Iterator[Words]:
    """For each map x -> ux + b with u of prime order in the group, up to `most` codewords that it leaves in place."""
    n, numbers, seen = problem.n, np.random.default_rng(rng.getrandbits(32)), {1}
    for unit in group:
        cycle = powers(unit, n, w)
        if unit in seen or cycle is None or any(len(cycle) % k == 0 for k in range(2, len(cycle))):
            continue
        seen.update(cycle)
        for b in range(min(2, gcd(unit - 1, n))):
            walk = [np.arange(n)]
            for _ in cycle:
                walk.append((walk[-1] * unit + b) % n)
            if (walk.pop() != walk[0]).any():
                continue
            paths = np.stack(walk, axis=1)
            still = paths[paths[:, 0] == paths[:, 1], :1]
            moving = paths[paths[:, 0] < paths[:, 1:].min(axis=1)]
            for cycles in islice(range(w // len(cycle), 0, -1), 2):
                fixed = w - cycles * len(cycle)
                # A shift takes any point that stays in place to any other, so one of them can be the first.
                parts = [moving] * cycles + [still[:1]] * min(1, fixed) + [still[1:]] * (fixed - 1)
                picks = _picks(list(map(len, parts)), min(most, 2_000_000 // (w * w)), numbers)
                words = np.hstack([part[pick] for part, pick in zip(parts, picks, strict=True)])
                words = np.sort(words).astype(np.int32)
                words = words[(np.diff(words) > 0).all(axis=1)]
                yield words[allowed(problem, words, problem.auto_limit(w))]


def _picks(sizes: list[int], most: int, numbers: np.random.Generator) -> Sequence[np.ndarray]:
    """An index below each size: every such choice if they are few enough, or else a sample."""
    if not prod(sizes):
        return [np.zeros(0, dtype=np.int64)] * len(sizes)
    if prod(sizes) <= most:
        return np.unravel_index(np.arange(prod(sizes)), sizes)
    return [numbers.integers(size, size=most) for size in sizes]


def random_words(problem: Problem, w: int, count: int, rng: random.Random) -> Words:
    """A sample of at most `count` allowed codewords."""
    words = np.sort(np.random.default_rng(rng.getrandbits(32)).integers(problem.n, size=(count, w), dtype=np.int32))
    words = words[(np.diff(words) > 0).all(axis=1)]
    return words[allowed(problem, words, problem.auto_limit(w))]


def _distinct_per_row(values: np.ndarray) -> np.ndarray:
    ordered = np.sort(values, axis=1)
    return 1 + (ordered[:, 1:] != ordered[:, :-1]).sum(axis=1)
