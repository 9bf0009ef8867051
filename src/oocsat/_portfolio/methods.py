"""The engines of each method. An engine says for itself which problems it serves, and `shares` divides the time."""

from dataclasses import replace

from oocsat._domain.errors import InputError, LimitError
from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps
from oocsat._engines.annealing import annealing
from oocsat._engines.board import Board, Worker
from oocsat._engines.bounding import quick_bounds, solver_bounds
from oocsat._engines.census.tally import Census
from oocsat._engines.cyclotomic.engine import cyclotomic, mixtures
from oocsat._engines.engine import SOON, Engine, engine, first_worker, instance_holders
from oocsat._engines.exhaustive import cover
from oocsat._engines.growth import growth
from oocsat._engines.local import local
from oocsat._engines.local_classes import by_classes, by_list
from oocsat._engines.orbits.cosets import cosets
from oocsat._engines.orbits.drawn import drawn_orbits
from oocsat._engines.orbits.rounds import orbits
from oocsat._engines.reductions.search import search_relatives, share_of_relatives
from oocsat._engines.symmetric import symmetric
from oocsat._portfolio import entries
from oocsat._space.classes import classes_per_word, have_keys

CENSUS = "census"  # the method of `cliques --maximum`, which no flag names
_MOST_CLASSES = 40_000  # of one codeword, with prescribed multipliers
_METHODS_FOR_ONE_WAVELENGTH = ("orbits", "dopr")


def _with_reductions(*searches: Engine) -> tuple[Engine, ...]:
    """These engines, and one more that runs them all on the related problems."""

    @engine(share=share_of_relatives, after=SOON, on=instance_holders)
    def reductions(worker: Worker) -> Steps[None]:
        return search_relatives(worker, (*searches, reductions))

    return (*searches, reductions)


_SEARCHES = _with_reductions(
    *(entries.opening, cover, local, symmetric, by_classes, annealing, orbits, cosets, growth),
    *(entries.rulers_for_other_problems, quick_bounds),
)
_OF_ALL_RELATIVES = cyclotomic, mixtures  # they choose among the related problems by their own estimates
_BOUNDS = replace(solver_bounds, after=SOON, on=first_worker)  # a search that proves nothing still ends at a bound

ENGINES: dict[str, tuple[Engine, ...]] = {
    "auto": (*_SEARCHES, *_OF_ALL_RELATIVES, solver_bounds, entries.packing_in_turns),
    "construct": (entries.construct,),
    "local": (local, symmetric, by_classes, by_list, annealing, _BOUNDS),
    "orbits": (*_with_reductions(orbits, cosets, growth), *_OF_ALL_RELATIVES, _BOUNDS),
    "cover": (entries.cover,),
    "dopr": (entries.dopr,),
    "packing": (entries.packing,),
    "greedy": (entries.greedy,),
    "greedy-whole": (entries.greedy_whole,),
    CENSUS: (entries.census,),
}


# These pack whole orbits, or post codes that have many multipliers. The bounds hold for every code.
_UNDER_MULTIPLIERS = (
    *(entries.opening, cover, orbits, drawn_orbits, *_OF_ALL_RELATIVES, quick_bounds, solver_bounds),
    replace(symmetric, serves=lambda problem: problem.needs_mirrors and symmetric.serves(problem)),
)


def engines_for(method: str, problem: Problem) -> tuple[Engine, ...]:
    return _UNDER_MULTIPLIERS if problem.multipliers and method != "cover" else ENGINES[method]


def board_type(method: str) -> type[Board]:
    return Census if method == CENSUS else Board


def refuse_unless_it_applies(method: str, problem: Problem) -> None:
    if method in _METHODS_FOR_ONE_WAVELENGTH and not problem.frame.is_cyclic:
        raise InputError(f"the method {method} knows only one wavelength. Use the method auto")
    if problem.multipliers and method not in ("auto", "orbits", "cover"):
        raise InputError(f"the method {method} cannot keep to prescribed multipliers. Use auto, orbits or cover")
    if problem.multipliers and not (
        have_keys(problem) and classes_per_word(problem, *problem.weights) <= _MOST_CLASSES
    ):
        raise LimitError(f"the codewords of {problem} hold too many subsets of pulses for a search with multipliers")
