"""Exact and local search over a packing instance."""

from collections.abc import Iterator, Sequence

from oocsat._domain.steps import Steps
from oocsat._engines.board import Worker
from oocsat._engines.kernels import cover, loader, pack
from oocsat._space.instance import PackingInstance


class TooLarge(Exception):
    """An exact search ran out of room. That proves nothing."""


def exact_packing(
    worker: Worker, instance: PackingInstance, need: Sequence[int], part: int = 0, parts: int = 1
) -> Steps[list[int] | None]:
    """Disjoint items that meet the need, or None if this part of the search holds none."""
    if max(need) <= 0:
        return []
    if not len(instance):
        return None
    search = cover.new_cover(instance, need, part, parts)
    yield 20_000 + 8 * instance.rows.size
    while (outcome := loader.run(worker.board, cover.search_cover, search, worker.budget)) == cover.PAUSED:
        yield worker.budget
    if outcome == cover.OVERFLOW:
        raise TooLarge
    worker.nodes += int(search.state[cover.NODES])
    yield int(search.state[cover.WORK])
    return cover.chosen(search) if outcome == cover.FOUND else None


def better_packings(
    worker: Worker, instance: PackingInstance, need: Sequence[int], start: Sequence[int] = ()
) -> Iterator[tuple[list[int] | None, int]]:
    """Local search: after each slice, the items if they are better than before, and the work it took."""
    if not len(instance):
        return
    search, best, met = pack.new_packing(instance, need, worker.seed(), start), 0, False
    while not met:
        met = loader.run(worker.board, pack.improve_packing, search, worker.budget + 2_000 * best)
        improved, best = search.state[pack.BEST] > best, int(search.state[pack.BEST])
        yield (pack.best_items(search) if improved else None), worker.budget + 2_000 * best


def best_packing(
    worker: Worker, instance: PackingInstance, need: Sequence[int], effort: int, start: Sequence[int] = ()
) -> Steps[list[int]]:
    """The best items that local search finds with this much work, from the disjoint items of `start`."""
    best, spent = list[int](), 0
    for items, work in better_packings(worker, instance, need, start):
        best, spent = items or best, spent + work
        yield work
        if spent >= effort:
            break
    return best
