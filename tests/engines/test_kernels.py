"""The kernels, compiled against plain Python."""

import copy
import random

import brute
import numpy as np
import pytest

from oocsat._domain.problem import pose
from oocsat._domain.steps import finish
from oocsat._engines.board import Board, Worker
from oocsat._engines.differences import difference_instance, elements_of, list_all
from oocsat._engines.kernels import anneal, balance, bases, cover, evict, grow, loader, mirror, pack, place, subsets
from oocsat._engines.local import fill
from oocsat._engines.packings import TooLarge, best_packing, exact_packing
from oocsat._space.class_orbits import class_orbits, patterns_of
from oocsat._space.instance import full_instance


def compiled(kernel, *args):
    return loader.run(Board(pose(2048, 10)), kernel, *args)


def searches_for_bases():
    """With narrow masks, with wide ones, with roots, and with a limit on autocorrelation."""
    for n, group, w, roots, limit, lambda_a in [
        (181, [1, 180], 5, [1], 1, 0),
        (401, [1, 400], 5, [1], 1, 0),
        (43, [1, 6, 36, 42, 37, 7], 6, [1, 6, 36], 2, 0),
        (31, [1], 4, [1], 2, 1),
    ]:
        patterns, stages = patterns_of(w, len(roots), limit)
        patterns = patterns * ([1] * limit + [len(group) // len(roots) // (3 - limit)])
        orbits = class_orbits(n, np.array(group), limit)
        yield bases.new_bases(orbits, (patterns, stages), np.array(roots), w, 40, 5, lambda_a)


def states():
    element, instance = elements_of(~pose(64, 4).is_banned), finish(full_instance(pose(24, 4, 2, 2)))
    eviction = evict.new_eviction(elements_of(~pose(91, 6).is_banned), [6], 3, 100, 5)
    eviction.room[0] = 3
    mirrored = mirror.new_mirrored(pose(75, 5, 2), 6, 100, 5)
    mirrored.room[0] = 6
    anchors, nothing = np.arange(1, 32), np.zeros((1, 0), dtype=np.int32)
    return [
        (
            anneal.anneal,
            (anneal.new_annealing(np.arange(61)[::-1] * 70, 999, 5, 6, [], 5), 6, 20_000, 20),
            ["rulers", "cost"],
        ),
        (grow.list_words, (grow.new_growth(element, 4, 5000), anchors, 0, 64, nothing), ["found", "state"]),
        (evict.evict, (eviction,), ["words", "penalty", "state"]),
        (cover.search_cover, (cover.new_cover(instance, [21]),), ["nodes", "state"]),
        (pack.improve_packing, (pack.new_packing(instance, [21], 5),), ["owner", "best_owner"]),
        (subsets.improve_subsets, (subsets.new_subsets(pose(17, 4, 2, 2), (9,), 5),), ["words", "table"]),
        (mirror.improve_mirrored, (mirrored,), ["words", "owner", "state"]),
        (balance.balance, (balance.new_balance(20, 2, 2, 5, 5),), ["words", "penalty", "room"]),
        (
            place.place,
            (place.new_placing(element, np.zeros((2, 6)), 1, np.ones((2, 1)) * [[1], [31]], 5),),
            ["words", "tried"],
        ),
        *((bases.grow_bases, (search,), ["words", "owner", "state"]) for search in searches_for_bases()),
    ]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("index", range(13))
def test_a_compiled_kernel_equals_its_python(index):
    kernel, ours, fields = states()[index]
    theirs = states()[index][1]
    before = copy.deepcopy(getattr(ours[0], fields[0]))
    for _ in range(1 if kernel is place.place else 5):
        assert kernel(*ours, 60_000) == compiled(kernel, *theirs, 60_000)
    assert not np.array_equal(before, getattr(ours[0], fields[0]))
    for field in fields:
        assert np.array_equal(getattr(ours[0], field), getattr(theirs[0], field))


def test_hashed_classes_survive_many_evictions():
    search = subsets.new_subsets(pose(30, 4, 2, 2, keep=[(0, 1, 3, 7)]), (40,), 1)
    compiled(subsets.improve_subsets, search, 30_000_000)
    words = [(0, 1, 3, 7), *subsets.added_words(search)]
    assert brute.is_code(words, 30, 2, 2)
    assert np.count_nonzero(search.table) == 3 * 4 * len(words) > 240  # each triple is seen from its three pulses


def test_classes_with_one_hash_only_hide_codewords():
    search = subsets.new_subsets(pose(60, 4, 2, 2), (100,), 1)
    search.hashes[:] %= 150
    compiled(subsets.improve_subsets, search, 30_000_000)
    assert brute.is_code(words := subsets.added_words(search), 60, 2, 2) and 10 < len(words) < 100


def test_running_out_of_room_is_no_refutation(monkeypatch):
    monkeypatch.setattr(cover, "MAX_ARENA", 100)
    problem = pose(24, 4, 2, 2)
    with pytest.raises(TooLarge):
        finish(exact_packing(Worker(Board(problem), random.Random(0)), finish(full_instance(problem)), [20]))


def test_a_search_that_starts_from_a_code_is_as_if_it_had_placed_it():
    words, element = [(0, 1, 4), (0, 2, 7), (0, 6, 14, 23)], elements_of(~pose(61, 3).is_banned)
    ours, theirs = (evict.new_eviction(element, [3, 4], 5, 100, 1) for _ in range(2))
    evict.hold(ours, words)
    for slot, word in enumerate(words):
        theirs.words[slot, : len(word)], theirs.kind[slot] = word, len(word) - 3
        evict._hand_over(theirs, slot, slot)
    assert evict.held_words(ours) == words
    assert all(
        np.array_equal(getattr(ours, name), getattr(theirs, name)) for name in ("owner", "held_penalty", "penalty")
    )
    unused = ours.unused[: ours.state[evict.UNUSED]]
    assert sorted(unused) == sorted(theirs.unused[: theirs.state[evict.UNUSED]])
    assert ours.place[unused].tolist() == list(range(len(unused)))


@pytest.mark.parametrize("free", [[], [6], [1, 6, 11], [3, 6, 9]])
@pytest.mark.parametrize("w", [2, 3, 4])
def test_with_few_differences_or_none_the_kernels_still_run(free, w):
    """Half the length is free only when λa > 1, and no codeword with distinct differences can hold it."""
    worker, element = Worker(Board(pose(12, w, 2)), random.Random(1)), elements_of(np.isin(np.arange(12), free))
    fitting = int(w == 2 and len(free) > 1)
    assert len(finish(fill(worker, element, (1,), 100_000))) == fitting
    assert finish(fill(worker, element, (0,), 100_000)) == []
    instance = difference_instance(element, finish(list_all(worker, element, (1,), 100)))
    assert len(instance) == len(finish(best_packing(worker, instance, [2], 10_000))) == fitting
    assert finish(exact_packing(worker, instance, [2])) is None
    assert compiled(evict.evict, evict.new_eviction(element, [w], 0, 1, 1), 1_000)
