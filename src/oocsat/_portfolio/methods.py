"""The engines of each method. An engine says for itself which problems it serves, and `shares` divides the time."""

from dataclasses import replace

from oocsat._domain.errors import InputError
from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps
from oocsat._engines.annealing import annealing
from oocsat._engines.board import Worker
from oocsat._engines.bounding import quick_bounds, solver_bounds
from oocsat._engines.cyclotomic.engine import cyclotomic, mixtures
from oocsat._engines.engine import SOON, Engine, engine, first_worker, instance_holders, take_turns
from oocsat._engines.exhaustive import cover
from oocsat._engines.lifting import lifting
from oocsat._engines.local import local
from oocsat._engines.local_classes import by_classes
from oocsat._engines.orbits.cosets import cosets
from oocsat._engines.orbits.rounds import orbits
from oocsat._engines.smaller_codes import from_smaller_codes
from oocsat._engines.warm_start import warm_start
from oocsat._portfolio import entries

_METHODS_FOR_ONE_WAVELENGTH = ("orbits", "dopr")


@engine(after=SOON, on=instance_holders)
def from_constructions(worker: Worker) -> Steps[None]:
    if worker.board.problem.frame.is_cyclic:
        return warm_start(worker, lambda side: take_turns(side, (entries.opening, local, by_classes, orbits, cover)))
    return from_smaller_codes(worker, lambda side: take_turns(side, _SEARCHES))


_SEARCHES = (
    entries.opening,
    cover,
    local,
    by_classes,
    annealing,
    orbits,
    cyclotomic,
    mixtures,
    cosets,
    Engine(lifting, lambda problem: problem.distinct_differences, after=SOON, on=instance_holders),
    from_constructions,
    quick_bounds,
)
_BOUNDS = replace(solver_bounds, after=SOON, on=first_worker)  # a search that proves nothing still ends at a bound

ENGINES: dict[str, tuple[Engine, ...]] = {
    "auto": (*_SEARCHES, solver_bounds, entries.packing_in_turns),
    "construct": (entries.construct,),
    "local": (local, by_classes, annealing, _BOUNDS),
    "orbits": (orbits, cosets, cyclotomic, mixtures, _BOUNDS),
    "cover": (entries.cover,),
    "dopr": (entries.dopr,),
    "packing": (entries.packing,),
    "greedy": (entries.greedy,),
    "greedy-whole": (entries.greedy_whole,),
}


def refuse_unless_it_applies(method: str, problem: Problem) -> None:
    if method in _METHODS_FOR_ONE_WAVELENGTH and not problem.frame.is_cyclic:
        raise InputError(f"the method {method} knows only one wavelength. Use the method auto")
