"""Which engines each method runs, on which workers, with what share and from when.

The numbers were set on the benchmark grid. An engine that imports OR-Tools starts once the others have worked
for about as long as that takes.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import comb

from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps
from oocsat._engines.annealing import annealing
from oocsat._engines.board import Board, Worker
from oocsat._engines.bounding import quick_bounds, ruler_bounds, solver_bounds
from oocsat._engines.constructions.rulers import constructed_within_span
from oocsat._engines.cyclotomic.engine import cyclotomic, mixtures
from oocsat._engines.exhaustive import cover
from oocsat._engines.lifting import lifting
from oocsat._engines.local import local
from oocsat._engines.local_classes import by_classes
from oocsat._engines.onward import onward
from oocsat._engines.orbits.cosets import cosets
from oocsat._engines.orbits.rounds import orbits
from oocsat._portfolio import entries
from oocsat._portfolio.turns import Plan, Task, take_turns
from oocsat._space.table import shift_classes

Crew = Callable[[Worker], bool]
"""Which of the workers run an engine."""

_WORK_PER_MS = 1_000_000
_MOST_TABLE_WORKERS = 6  # each holds tables of up to about 200 MB
_FEW_CODEWORDS = 4
_MANY_WITH_HIGHER_LIMITS = 30
_LIGHTEST_HARD_WEIGHT = 5
_HEAVY_WEIGHT = 7
_LITTLE_SLACK = 0.25  # of one codeword's differences
_MANY_CANDIDATES = 1_000_000
_MOST_RULERS_TO_EXHAUST = 2_000_000_000


def everyone(worker: Worker) -> bool:
    return True


def everyone_if_heavy(worker: Worker) -> bool:
    return worker.board.problem.weights[0] >= _LIGHTEST_HARD_WEIGHT


def first(worker: Worker) -> bool:
    return worker.index == 0


def first_two(worker: Worker) -> bool:
    return worker.index < 2


def table_holders(worker: Worker) -> bool:
    return worker.index < _MOST_TABLE_WORKERS


def last_table_holder(worker: Worker) -> bool:
    return worker.index == min(worker.count, _MOST_TABLE_WORKERS) - 1


@dataclass(frozen=True)
class Slot:
    """An engine gets `share` of a worker, relative to the others, once they have done `start_ms` of work."""

    engine: Callable[[Worker], Steps[None]]
    share: float = 1.0
    start_ms: float = 0.0
    on: Crew = everyone


Schedule = tuple[Slot, ...]


def from_constructions(worker: Worker) -> Steps[None]:
    return onward(worker, _search_factor)


def _search_factor(worker: Worker) -> Steps[None]:
    schedule = FACTOR if worker.board.problem.distinct_differences else FACTOR_WITH_HIGHER_LIMITS
    return take_turns(worker, _tasks(schedule, worker))


BEFORE_ALL = -float("inf")

# fmt: off
MANY_CODEWORDS: Schedule = (
    Slot(entries.opening,                start_ms=BEFORE_ALL),
    Slot(quick_bounds,       share=1,    start_ms=2,          on=last_table_holder),
    Slot(solver_bounds,      share=0.5,  start_ms=150,        on=last_table_holder),
    Slot(local,              share=4),
    Slot(annealing,          share=10,   start_ms=40,         on=everyone_if_heavy),
    Slot(cyclotomic,         share=2,    start_ms=5),
    Slot(orbits,             share=0.6,  start_ms=3,          on=table_holders),
    Slot(cosets,             share=4,    start_ms=10,         on=table_holders),
    Slot(lifting,            share=6,    start_ms=50,         on=table_holders),
    Slot(from_constructions, share=2,    start_ms=30,         on=table_holders),
    Slot(cover,              share=0.05, start_ms=30,         on=table_holders),
)
# Nearly every difference must be used. Local search stays one codeword short, and a group is the likelier way.
NEARLY_PERFECT: Schedule = (
    Slot(entries.opening,                start_ms=BEFORE_ALL),
    Slot(quick_bounds,       share=1,    start_ms=2,          on=last_table_holder),
    Slot(solver_bounds,      share=0.5,  start_ms=300,        on=last_table_holder),
    Slot(local,              share=2),
    Slot(cyclotomic,         share=1.5,  start_ms=2),
    Slot(orbits,             share=4,    start_ms=3,          on=table_holders),
    Slot(cosets,             share=2,    start_ms=10,         on=table_holders),
    Slot(lifting,            share=2,    start_ms=50,         on=table_holders),
    Slot(from_constructions, share=1,    start_ms=30,         on=table_holders),
    Slot(cover,              share=0.05, start_ms=30,         on=table_holders),
)
FEW_CODEWORDS: Schedule = (
    Slot(entries.opening,                start_ms=BEFORE_ALL),
    Slot(quick_bounds,       share=1,    start_ms=2,          on=last_table_holder),
    Slot(solver_bounds,      share=0.5,  start_ms=150,        on=last_table_holder),
    Slot(local,              share=1.5),
    Slot(orbits,             share=0.6,  start_ms=3,          on=table_holders),
    Slot(cosets,             share=4,    start_ms=10,         on=table_holders),
    Slot(lifting,            share=6,    start_ms=50,         on=table_holders),
    Slot(from_constructions, share=2,    start_ms=30,         on=table_holders),
    Slot(cover,              share=4),
)
# With a few differences to spare, local search ends within its head start. With none, the exhaustive search is surer.
FOUR_OUT_OF_MILLIONS: Schedule = (
    Slot(entries.opening,                start_ms=BEFORE_ALL),
    Slot(quick_bounds,       share=1,    start_ms=2,          on=last_table_holder),
    Slot(solver_bounds,      share=0.5,  start_ms=500,        on=last_table_holder),
    Slot(local,              share=4),
    Slot(orbits,             share=0.2,  start_ms=3,          on=table_holders),
    Slot(lifting,            share=1,    start_ms=50,         on=table_holders),
    Slot(from_constructions, share=1,    start_ms=30,         on=table_holders),
    Slot(cover,              share=40,   start_ms=200),
)
FEW_RULERS: Schedule = (
    Slot(constructed_within_span,        start_ms=BEFORE_ALL, on=first),
    Slot(ruler_bounds,       share=1,    start_ms=2,          on=last_table_holder),
    Slot(local,              share=0.3),
    Slot(annealing,          share=1),
    Slot(cover,              share=6),
)
# Where nearly every difference is used, evicting a light ruler is cheap, and does as well as annealing.
LIGHT_RULERS: Schedule = (
    Slot(constructed_within_span,        start_ms=BEFORE_ALL, on=first),
    Slot(ruler_bounds,       share=1,    start_ms=2,          on=last_table_holder),
    Slot(local,              share=4),
    Slot(annealing,          share=4),
    Slot(cover,              share=0.05, start_ms=30,         on=table_holders),
)
MANY_RULERS: Schedule = (
    Slot(constructed_within_span,        start_ms=BEFORE_ALL, on=first),
    Slot(ruler_bounds,       share=1,    start_ms=2,          on=last_table_holder),
    Slot(local,              share=0.2),
    Slot(annealing,          share=8),
    Slot(cover,              share=0.05, start_ms=30,         on=table_holders),
)
HIGHER_LIMITS: Schedule = (
    Slot(entries.opening,                start_ms=BEFORE_ALL, on=table_holders),
    Slot(quick_bounds,       share=1,    start_ms=2,          on=last_table_holder),
    Slot(solver_bounds,      share=0.5,  start_ms=100,        on=last_table_holder),
    Slot(by_classes,         share=1,                         on=table_holders),
    Slot(cover,              share=1,                         on=table_holders),
    Slot(orbits,             share=2,    start_ms=2,          on=table_holders),
    Slot(from_constructions, share=2,    start_ms=30,         on=first_two),
    Slot(entries.packing_in_turns,       start_ms=150,        on=last_table_holder),
)
# With so many codewords, an exact search neither finds nor refutes, and a group gets further than no group.
HIGHER_LIMITS_MANY_CODEWORDS: Schedule = (
    Slot(entries.opening,                start_ms=BEFORE_ALL, on=table_holders),
    Slot(quick_bounds,       share=1,    start_ms=2,          on=last_table_holder),
    Slot(solver_bounds,      share=0.3,  start_ms=200,        on=last_table_holder),
    Slot(by_classes,         share=1,                         on=table_holders),
    Slot(cover,              share=0.05,                      on=table_holders),
    Slot(orbits,             share=4,    start_ms=2,          on=table_holders),
    Slot(cyclotomic,         share=1,    start_ms=10,         on=everyone_if_heavy),
    Slot(mixtures,           share=0.5,  start_ms=20,         on=everyone_if_heavy),
    Slot(from_constructions, share=2,    start_ms=30,         on=first_two),
    Slot(entries.packing_in_turns, 0.2,  start_ms=2_000,      on=last_table_holder),
)
# A heavy codeword that is drawn at random almost never fits, and a large group leaves few to find.
HEAVY: Schedule = (
    Slot(entries.opening,                start_ms=BEFORE_ALL),
    Slot(quick_bounds,       share=1,    start_ms=2,          on=last_table_holder),
    Slot(solver_bounds,      share=0.5,  start_ms=500,        on=last_table_holder),
    Slot(cyclotomic,         share=40),
    Slot(mixtures,           share=4,    start_ms=10),
    Slot(local,              share=1,    start_ms=10),
    Slot(annealing,          share=8,    start_ms=5),
    Slot(from_constructions, share=1,    start_ms=30,         on=table_holders),
)
HEAVY_WITH_HIGHER_LIMITS: Schedule = (
    Slot(entries.opening,                start_ms=BEFORE_ALL),
    Slot(quick_bounds,       share=1,    start_ms=2,          on=last_table_holder),
    Slot(cyclotomic,         share=20),
    Slot(mixtures,           share=10,   start_ms=10),
    Slot(by_classes,         share=1,    start_ms=10,         on=table_holders),
    Slot(orbits,             share=1,    start_ms=20,         on=table_holders),
    Slot(from_constructions, share=1,    start_ms=30,         on=first_two),
)
# The short code that a product lifts.
FACTOR: Schedule = (
    Slot(entries.constructions,          start_ms=BEFORE_ALL),
    Slot(local,              share=4),
    Slot(orbits,             share=1,    start_ms=1),
    Slot(cover,              share=1),
)
FACTOR_WITH_HIGHER_LIMITS: Schedule = (
    Slot(entries.constructions,          start_ms=BEFORE_ALL),
    Slot(by_classes,         share=1),
    Slot(orbits,             share=2,    start_ms=1),
    Slot(cover,              share=0.5),
)
# fmt: on

_BOUNDS = Slot(solver_bounds, share=0.5, start_ms=15, on=first)  # a search that proves nothing still ends at a bound

_SINGLE_METHODS: dict[str, Schedule] = {
    "construct": (Slot(entries.construct_alone, on=first),),
    "orbits": (
        Slot(orbits, on=table_holders),
        Slot(cosets, on=table_holders),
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
    return lambda worker: _tasks(_schedule(method, worker.board), worker)


def _tasks(schedule: Schedule, worker: Worker) -> list[Task]:
    slots = [slot for slot in schedule if slot.on(worker)]
    return [Task(slot.engine(worker), slot.share, slot.start_ms * _WORK_PER_MS) for slot in slots]


def _schedule(method: str, board: Board) -> Schedule:
    if method == "auto":
        return _auto(board)
    if method == "local":
        search = Slot(local) if board.problem.distinct_differences else Slot(by_classes, on=table_holders)
        return search, Slot(annealing), _BOUNDS
    return _SINGLE_METHODS[method]


def _auto(board: Board) -> Schedule:
    problem = board.problem
    wanted = sum(problem.demand(board.goal))
    if min(problem.weights) >= _HEAVY_WEIGHT and wanted > _FEW_CODEWORDS and problem.span == problem.n:
        return HEAVY if problem.distinct_differences else HEAVY_WITH_HIGHER_LIMITS
    if not problem.distinct_differences:
        many = wanted > _MANY_WITH_HIGHER_LIMITS and max(problem.lambda_a) == problem.lambda_c
        return HIGHER_LIMITS_MANY_CODEWORDS if many else HIGHER_LIMITS
    if problem.is_linear and not problem.mixed:
        if wanted == 1 or (wanted <= _FEW_CODEWORDS and shift_classes(problem) <= _MOST_RULERS_TO_EXHAUST):
            return FEW_RULERS
        return LIGHT_RULERS if problem.weights[0] < _LIGHTEST_HARD_WEIGHT else MANY_RULERS
    if wanted > _FEW_CODEWORDS:
        return NEARLY_PERFECT if _is_nearly_perfect(problem, wanted) else MANY_CODEWORDS
    if wanted == _FEW_CODEWORDS and shift_classes(board.problem) > _MANY_CANDIDATES:
        return FOUR_OUT_OF_MILLIONS
    return FEW_CODEWORDS


def _is_nearly_perfect(problem: Problem, wanted: int) -> bool:
    w = problem.weights[0]
    slack = (problem.n - 1) // 2 - wanted * comb(w, 2)
    return (
        not (problem.mixed or problem.constrained)
        and w >= _LIGHTEST_HARD_WEIGHT
        and slack <= _LITTLE_SLACK * comb(w, 2)
    )
