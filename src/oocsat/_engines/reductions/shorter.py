"""Shorter codes on one wavelength, which the planner's rules make into a code of the length at hand."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

from oocsat._domain.problem import Problem
from oocsat._engines.constructions import rules
from oocsat._engines.constructions.engine import planner_of
from oocsat._engines.constructions.planner import LEAST_WEIGHT_TO_STRETCH, Planner
from oocsat._engines.constructions.recipe import Recipe
from oocsat._engines.reductions.reduction import Reduction
from oocsat._space.arithmetic import divisors, is_prime

_PRIMES_TO_STRETCH = 40


def factors(problem: Problem) -> Iterator[Reduction]:
    """For n = a·b, a code of length a. Its lift leaves the subgroup of order b free."""
    for planner, a, b in _factorings(problem):
        times = b ** rules.lift_degree(b, planner.wanted)
        yield Reduction(_plain(planner, a), partial(planner.product, b=b), times, planner.ceiling(b))


def factors_with_a_hole(problem: Problem) -> Iterator[Reduction]:
    """A code of length a that uses exactly the differences outside a subgroup. Its lift leaves only a subgroup too."""
    if not problem.distinct_differences or problem.mixed or problem.constrained:
        return
    (w,) = problem.weights
    for planner, a, b in _factorings(problem):
        for hole in divisors(a)[1:]:
            if (a - hole) % (w * (w - 1)) == 0 and (a >= hole * w if hole % 2 else a > hole * w):
                related = replace(_plain(planner, a), forbid_differences=tuple(range(a // hole, a // 2 + 1, a // hole)))
                yield Reduction(related, partial(_lifted_round_a_hole, planner, hole, b), b, planner.ceiling(hole * b))


def _lifted_round_a_hole(planner: Planner, hole: int, b: int, code: Recipe) -> Recipe:
    """A constructed code goes into the subgroup only if it is optimal. A smaller one would be in the search's way."""
    outer, inner = replace(code, hole=hole), planner.best(hole * b)
    if inner is not None and inner.size == planner.ceiling(hole * b):
        return planner.product(outer, b)
    return rules.lifted(outer, b, planner.wanted)


def half_the_length(problem: Problem) -> Iterator[Reduction]:
    """A code at a prime length up to about n/2, whose positions stay as they are. Primes have the most multipliers."""
    planner = planner_of(problem)
    if planner is not None and not problem.is_linear and planner.wanted.w >= LEAST_WEIGHT_TO_STRETCH:
        for p in islice(filter(is_prime, range((problem.n + 1) // 2, planner.wanted.w, -1)), _PRIMES_TO_STRETCH):
            yield Reduction(_plain(planner, p), partial(rules.stretched, n=problem.n))


def _factorings(problem: Problem) -> Iterator[tuple[Planner, int, int]]:
    """The ways n = a·b in which a code can be lifted by b, shortest a first."""
    planner = planner_of(problem)
    if planner is None or problem.is_linear or (w := planner.wanted.w) < 4:
        return
    for b in reversed(divisors(problem.n)):
        if problem.n // b > w and rules.can_lift_by(b, w):
            yield planner, problem.n // b, b


def _plain(planner: Planner, n: int) -> Problem:
    """Two lifts of one codeword meet wherever it meets itself, so its λa is at most λc."""
    return Problem(n, (planner.wanted.w,), (planner.wanted.both,), planner.wanted.lambda_c)
