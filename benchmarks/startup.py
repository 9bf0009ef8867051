"""What a whole process costs beyond the smallest, and whether the kernels lose by being loaded without Numba."""

import os
import tempfile
import time
from base64 import b64decode
from statistics import median

import click
import numpy as np

from benchmarks import measure
from oocsat._domain.problem import pose
from oocsat._domain.steps import finish
from oocsat._engines.differences import elements_of
from oocsat._engines.kernels import (
    anneal,
    balance,
    bases,
    cache,
    cover,
    every_cover,
    evict,
    grow,
    mirror,
    pack,
    place,
    subsets,
)
from oocsat._engines.kernels.native import NativeKernel
from oocsat._space.class_orbits import class_orbits, patterns_of
from oocsat._space.instance import full_instance

CASES = ["13 3", "200 4", "202 4", "81 5", "102 5", "26 4 --lambda 2", "1004 3", "92 6"]
_ROUNDS = 9
_FIRST_RATIO = 20


@click.command()
def startup() -> None:
    """Whole processes against `solve 13 3`; then running the kernels, with and without Numba."""
    from oocsat._engines.kernels import compiler  # at the top, Numba would count in every child's peak memory

    rounds = [[measure.timed(*measure.OOCSAT, "solve", *case.split()) for case in CASES] for _ in range(_ROUNDS)]
    seconds = [median(run.seconds for run in runs) for runs in zip(*rounds, strict=True)]
    measure.heading("Case", "Seconds", "Ratio")
    for case, each in zip(CASES, seconds, strict=True):
        measure.row([case, each, each / seconds[0]])
    first = median(_from_an_empty_cache("202 4") for _ in range(3))
    measure.row([f"202 4, from an empty cache (target: ratio {_FIRST_RATIO})", first, first / seconds[0]])
    print()
    measure.heading("Kernel", "Machine code, s", "Through Numba, s", "Ratio")
    for name in compiler.samples():
        made = cache.read(name)
        ways = (
            NativeKernel(b64decode(made["code"]), made["layout"], made["returns_bool"]),
            compiler.compiled(name),
        )
        times = [[_seconds(_slices, way, _arguments(name)) for way in ways] for _ in range(5)]
        ours, theirs = map(min, zip(*times, strict=True))
        measure.row([name, ours, theirs, ours / theirs])


def _from_an_empty_cache(case: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        return measure.timed(*measure.OOCSAT, "solve", *case.split(), env=os.environ | {cache.VARIABLE: folder}).seconds


def _seconds(function, *arguments) -> float:
    started = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - started


def _slices(kernel, arguments) -> None:
    for _ in range(100):
        kernel(*arguments, 2_000_000)


def _arguments(name: str) -> tuple:
    """Searches that do not end within the slices."""
    if name == "list_words":
        return (
            grow.new_growth(elements_of(~pose(133, 12).is_banned), 12, 99),
            np.array([1]),
            0,
            133,
            np.zeros((1, 0), "i4"),
        )
    if name == "evict":
        search = evict.new_eviction(elements_of(~pose(1000, 7).is_banned), [7], 23, 100, 1)
        search.room[0] = 23
        return (search,)
    if name == "anneal":
        return anneal.new_annealing(np.arange(341)[::-1] * 13, 999, 7, 15, [], 1), 15, 1_000_000, 10
    if name == "grow_bases":
        orbits = class_orbits(2069, np.array([1, 2068]), 1)
        return (bases.new_bases(orbits, patterns_of(30, 1, 1), np.ones(1, dtype=np.int64), 30, 9, 1),)
    if name == "balance":
        return (balance.new_balance(20, 2, 2, 5, 1),)
    if name == "place":
        return (
            place.new_placing(elements_of(~pose(211, 7).is_banned), np.zeros((5, 7)), 1, np.arange(1, 6)[:, None], 1),
        )
    if name == "improve_mirrored":
        search = mirror.new_mirrored(pose(1000, 7, 2), 40, 100, 1)
        search.room[0] = 40
        return (search,)
    if name == "improve_subsets":
        return (subsets.new_subsets(pose(41, 5, 2, 2), (26,), 1),)
    instance = finish(full_instance(pose(24, 4, 2, 2)))
    if name == "list_covers":
        return cover.new_cover(instance, [21]), every_cover.new_listing(np.arange(len(instance)), 21, 1_000)
    return (cover.new_cover(instance, [21]) if name == "search_cover" else pack.new_packing(instance, [21], 1),)
