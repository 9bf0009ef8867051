"""The list of reductions."""

from collections.abc import Callable, Iterator
from functools import lru_cache

from oocsat._domain.problem import Problem
from oocsat._engines.constructions.engine import planned_recipe
from oocsat._engines.reductions import shorter, stricter, wavelengths
from oocsat._engines.reductions.reduction import Reduction
from oocsat._space.arithmetic import is_prime

Kind = Callable[[Problem], Iterator[Reduction]]

_NEAREST_WAVELENGTHS, _WAVELENGTHS_TO_PLAN = 3, 20


def fewer_wavelengths(problem: Problem) -> Iterator[Reduction]:
    """The next few numbers below, the nearest prime, and the number for which the constructions give most."""
    counts = _fewer(problem)
    primes = [m for m in counts if is_prime(m)]
    planned = sorted(counts, key=lambda m: -_planned_without_fewer(wavelengths.on_fewer(problem, m).related))
    for m in sorted({*counts[:_NEAREST_WAVELENGTHS], *primes[:1], *planned[:1]}, reverse=True):
        yield wavelengths.on_fewer(problem, m)


def _fewer(problem: Problem) -> list[int]:
    counts = range(problem.wavelengths - 1, 1, -1)[:_WAVELENGTHS_TO_PLAN]
    return [m for m in counts if m * problem.n >= max(problem.weights)]


WITH_WAVELENGTHS: tuple[Kind, ...] = (wavelengths.lifts, wavelengths.hopping, wavelengths.folding)
OF_SHORTER_CODES: tuple[Kind, ...] = (shorter.factors, shorter.factors_with_a_hole, shorter.half_the_length)
KINDS: tuple[Kind, ...] = (
    stricter.lower_limits,
    stricter.higher_weight,
    fewer_wavelengths,
    *WITH_WAVELENGTHS,
    *OF_SHORTER_CODES,
)
"""A related problem is itself reduced only by the kinds after its own. So every chain ends, and none comes twice."""


def kinds_for(problem: Problem, after: Kind | None = None) -> tuple[Kind, ...]:
    """`after` is the kind that led to this problem. A product of a product is already a product."""
    if min(problem.weights) < 2 or problem.multipliers or after in OF_SHORTER_CODES:
        return ()
    return KINDS if after is None else KINDS[KINDS.index(after) + 1 :]


def planned_size(problem: Problem) -> int:
    """How many codewords the sure constructions give, by arithmetic alone."""
    if min(problem.weights) < 2 and not problem.frame.is_cyclic:
        return _planned_without_fewer(problem)
    fewer = (wavelengths.on_fewer(problem, m).related for m in _fewer(problem))
    return max(map(_planned_without_fewer, (problem, *fewer)))


@lru_cache(maxsize=4_096)
def _planned_without_fewer(problem: Problem, after: Kind | None = None) -> int:
    recipe = planned_recipe(problem)
    sizes = [recipe.size if recipe else 0]
    for kind in (kind for kind in kinds_for(problem, after) if kind in WITH_WAVELENGTHS):
        sure = (reduction for reduction in kind(problem) if reduction.sure)
        sizes += [reduction.times * _planned_without_fewer(reduction.related, kind) for reduction in sure]
    return max(sizes)
