"""Which engines each method runs, on which workers, with what share and from when.

An engine that does not apply to a problem ends at once, and leaves its share to the others. One that imports
OR-Tools starts once the others have worked for about as long as that takes. `python -m benchmarks ablation` measures
what each is worth. With wavelengths, the share of the engines that know only one goes to `by_expansion`, which
runs them on smaller codes.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import comb, inf

from oocsat._domain.errors import InputError
from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps
from oocsat._engines.annealing import annealing, anneals
from oocsat._engines.board import Board, Worker
from oocsat._engines.bounding import quick_bounds, solver_bounds
from oocsat._engines.constructions.engine import construct
from oocsat._engines.cyclotomic.engine import cyclotomic, mixtures
from oocsat._engines.exhaustive import cover
from oocsat._engines.lifting import lifting
from oocsat._engines.local import local
from oocsat._engines.local_classes import by_classes
from oocsat._engines.orbits.cosets import cosets
from oocsat._engines.orbits.rounds import orbits
from oocsat._engines.smaller_codes import from_smaller_codes
from oocsat._engines.warm_start import warm_start
from oocsat._portfolio import entries
from oocsat._portfolio.turns import Plan, Task, take_turns
from oocsat._space.instance import shift_classes

WorkerFilter = Callable[[Worker], bool]
"""Which of the workers run an engine."""

_WORK_PER_MS = 1_000_000
_MOST_INSTANCE_HOLDERS = 6  # each holds instances of up to about 200 MB
_FEW_CODEWORDS, _FEW_WITH_HIGHER_LIMITS = 4, 30
_MOST_CANDIDATES_TO_EXHAUST, _MOST_CANDIDATES_TO_LIST = 2_000_000_000, 30_000
_LIGHTEST_HARD_WEIGHT, _LIGHTEST_HEAVY_WEIGHT = 5, 7
_FEWEST_FOR_A_LARGE_GROUP = 10  # codewords
_LITTLE_SLACK = 0.25  # of one codeword's differences


def everyone(worker: Worker) -> bool:
    return True


def everyone_if_hard(worker: Worker) -> bool:
    return worker.board.problem.weights[0] >= _LIGHTEST_HARD_WEIGHT


def everyone_on_rulers(worker: Worker) -> bool:
    return worker.board.problem.is_linear


def first(worker: Worker) -> bool:
    return worker.index == 0


def first_two(worker: Worker) -> bool:
    return worker.index < 2


def instance_holders(worker: Worker) -> bool:
    return worker.index < _MOST_INSTANCE_HOLDERS


def last_instance_holder(worker: Worker) -> bool:
    return worker.index == min(worker.count, _MOST_INSTANCE_HOLDERS) - 1


@dataclass(frozen=True)
class Slot:
    """An engine gets `share` of a worker, relative to the others, once they have done `start_ms` of work."""

    engine: Callable[[Worker], Steps[None]]
    share: float = 1.0
    start_ms: float = 0.0
    on: WorkerFilter = everyone


Schedule = tuple[Slot, ...]


def local_search(worker: Worker) -> Steps[None]:
    """On differences where they must all be distinct, and otherwise on classes."""
    if worker.board.problem.distinct_differences:
        yield from local(worker)
    elif instance_holders(worker):
        yield from by_classes(worker)


def from_constructions(worker: Worker) -> Steps[None]:
    return warm_start(worker, _search_factor)


def _search_factor(worker: Worker) -> Steps[None]:
    """The short code that a product lifts gets the engines of its own schedule that start quickly."""
    yield from construct(worker)
    slots = tuple(slot for slot in _auto(worker.board) if slot.engine in (local_search, orbits, cover))
    yield from take_turns(worker, _tasks(slots, worker))


def by_expansion(worker: Worker) -> Steps[None]:
    return from_smaller_codes(worker, _search_base)


def _search_base(worker: Worker) -> Steps[None]:
    """CP-SAT is left out, since its turns are long and only a code is wanted."""
    slots = tuple(slot for slot in _auto(worker.board) if slot.engine is not entries.packing_in_turns)
    yield from take_turns(worker, _tasks(slots, worker))


_FOR_ONE_WAVELENGTH = (annealing, cosets, cyclotomic, from_constructions, lifting, mixtures, orbits, quick_bounds)
_METHODS_FOR_ONE_WAVELENGTH = ("orbits", "dopr")

# fmt: off
_ALWAYS: Schedule = (
    Slot(entries.opening,                start_ms=-inf),
    Slot(quick_bounds,       share=1,    start_ms=2,     on=last_instance_holder),
    Slot(solver_bounds,      share=0.5,  start_ms=150,   on=last_instance_holder),
)
EXHAUSTIVE: Schedule = (
    *_ALWAYS,
    Slot(cover,              share=7),
    Slot(local_search,       share=2),
    Slot(annealing,          share=2,                    on=everyone_on_rulers),
    Slot(orbits,             share=1,    start_ms=2,     on=instance_holders),
    Slot(cyclotomic,         share=0.5,  start_ms=50),
    Slot(from_constructions, share=1,    start_ms=30,    on=instance_holders),
    Slot(entries.packing_in_turns, 4,    start_ms=150,   on=last_instance_holder),
)
ANNEALING: Schedule = (
    *_ALWAYS,
    Slot(annealing,          share=8),
    Slot(local_search,       share=0.2),
    Slot(cover,              share=0.05, start_ms=30,    on=instance_holders),
)
CYCLOTOMIC: Schedule = (
    *_ALWAYS,
    Slot(cyclotomic,         share=30),
    Slot(mixtures,           share=10,   start_ms=10),
    Slot(annealing,          share=8,    start_ms=5),
    Slot(local_search,       share=2,    start_ms=10),
    Slot(orbits,             share=1,    start_ms=20,    on=instance_holders),
    Slot(from_constructions, share=1,    start_ms=30,    on=instance_holders),
)
ORBITS: Schedule = (
    *_ALWAYS,
    Slot(orbits,             share=4,    start_ms=2,     on=instance_holders),
    Slot(local_search,       share=1.5),
    Slot(cyclotomic,         share=1,    start_ms=5),
    Slot(cosets,             share=2,    start_ms=10,    on=instance_holders),
    Slot(lifting,            share=2,    start_ms=50,    on=instance_holders),
    Slot(from_constructions, share=1.5,  start_ms=30,    on=instance_holders),
    Slot(cover,              share=0.05,                 on=instance_holders),
    Slot(entries.packing_in_turns, 0.3,  start_ms=1_000, on=last_instance_holder),
)
LOCAL: Schedule = (
    *_ALWAYS,
    Slot(local_search,       share=4),
    Slot(annealing,          share=10,   start_ms=40,    on=everyone_if_hard),
    Slot(cyclotomic,         share=2,    start_ms=5),
    Slot(orbits,             share=0.6,  start_ms=3,     on=instance_holders),
    Slot(cosets,             share=4,    start_ms=10,    on=instance_holders),
    Slot(lifting,            share=6,    start_ms=50,    on=instance_holders),
    Slot(from_constructions, share=2,    start_ms=30,    on=instance_holders),
    Slot(cover,              share=0.05, start_ms=30,    on=instance_holders),
)
# fmt: on

_BOUNDS = Slot(solver_bounds, share=0.5, start_ms=15, on=first)  # a search that proves nothing still ends at a bound

_SINGLE_METHODS: dict[str, Schedule] = {
    "construct": (Slot(entries.construct_alone, on=first),),
    "local": (Slot(local_search), Slot(annealing), _BOUNDS),
    "orbits": (
        Slot(orbits, on=instance_holders),
        Slot(cosets, on=instance_holders),
        Slot(cyclotomic),
        Slot(mixtures),
        _BOUNDS,
    ),
    "cover": (Slot(entries.cover_alone),),
    "dopr": (Slot(entries.dopr, on=first_two),),
    "packing": (Slot(entries.packing_alone, on=first),),
    "greedy": (Slot(entries.greedy_staged, on=first),),
    "greedy-whole": (Slot(entries.greedy_whole, on=first),),
}


def plan_for(method: str) -> Plan:
    return lambda worker: _tasks(_auto(worker.board) if method == "auto" else _SINGLE_METHODS[method], worker)


def refuse_unless_it_applies(method: str, problem: Problem) -> None:
    if method in _METHODS_FOR_ONE_WAVELENGTH and not problem.frame.is_cyclic:
        raise InputError(f"the method {method} knows only one wavelength. Use the method auto")


def _tasks(schedule: Schedule, worker: Worker) -> list[Task]:
    is_cyclic = worker.board.problem.frame.is_cyclic
    slots = [slot for slot in schedule if slot.on(worker) and (is_cyclic or slot.engine not in _FOR_ONE_WAVELENGTH)]
    return [Task(slot.engine(worker), slot.share, slot.start_ms * _WORK_PER_MS) for slot in slots]


def _auto(board: Board) -> Schedule:
    schedule = _schedule_for(board.problem, sum(board.problem.demand(board.goal)))
    if board.problem.frame.is_cyclic:
        return schedule
    return (*schedule, Slot(by_expansion, sum(slot.share for slot in schedule if slot.engine in _FOR_ONE_WAVELENGTH)))


def _schedule_for(problem: Problem, wanted: int) -> Schedule:
    """Each schedule is named for the search that gets most of its time.

    A small problem is exhausted. Rulers have no multipliers, and are annealed. Many heavy codewords need a large
    group, since a random one almost never fits. Under higher limits, or with no difference to spare, local search
    stays short of the orbits of a smaller group. It does best on the rest.
    """
    if _can_be_exhausted(problem, wanted):
        return EXHAUSTIVE
    if problem.is_linear and anneals(problem) and problem.weights[0] >= _LIGHTEST_HARD_WEIGHT:
        return ANNEALING
    if min(problem.weights) >= _LIGHTEST_HEAVY_WEIGHT and wanted >= _FEWEST_FOR_A_LARGE_GROUP:
        return CYCLOTOMIC
    if not problem.distinct_differences or _is_nearly_perfect(problem, wanted):
        return ORBITS
    return LOCAL


def _can_be_exhausted(problem: Problem, wanted: int) -> bool:
    """Few codewords are wanted, out of few enough. For higher limits the search has to list them all."""
    if problem.distinct_differences:
        return wanted == 1 or (wanted <= _FEW_CODEWORDS and shift_classes(problem) <= _MOST_CANDIDATES_TO_EXHAUST)
    return wanted <= _FEW_WITH_HIGHER_LIMITS and shift_classes(problem) <= _MOST_CANDIDATES_TO_LIST


def _is_nearly_perfect(problem: Problem, wanted: int) -> bool:
    """A hard weight, and hardly a difference to spare."""
    w = problem.weights[0]
    slack = (problem.n - 1) // 2 - wanted * comb(w, 2)
    is_plain = not (problem.mixed or problem.constrained)
    return is_plain and w >= _LIGHTEST_HARD_WEIGHT and slack <= _LITTLE_SLACK * comb(w, 2)
