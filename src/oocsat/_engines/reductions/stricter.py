"""Stricter problems. Their codes are codes of the problem at hand, once any pulses to spare are left out."""

from collections.abc import Iterator
from dataclasses import replace

from oocsat._domain.problem import MAX_WEIGHT, Problem
from oocsat._engines.constructions.recipe import Recipe
from oocsat._engines.reductions.reduction import Reduction, without_kept

_MOST_SPARE_PULSES = 2


def lower_limits(problem: Problem) -> Iterator[Reduction]:
    """λa one lower, λa down to λc, and λc one lower.

    On one wavelength, a λa below λc only thins out the codewords: each still takes as many classes.
    """
    if problem.mixed and problem.keep and problem.lambda_c > 1:
        return  # only codewords of one weight can be sifted for those that fit beside the kept ones
    plain = without_kept(problem)
    loosest, lambda_c = min(max(problem.lambda_a), max(problem.weights)), min(problem.lambda_c, max(problem.weights))
    limits = [(loosest - 1, lambda_c), (min(loosest, lambda_c), lambda_c), (loosest, lambda_c - 1)]
    least = min(loosest, lambda_c) if problem.frame.is_cyclic else 0
    for auto, cross in dict.fromkeys(limits):
        if auto >= least and cross >= 1 and (auto, cross) != (loosest, lambda_c):
            related = replace(plain, lambda_a=tuple(min(auto, own) for own in problem.lambda_a), lambda_c=cross)
            yield Reduction(related, None if problem.mixed else _as_it_is)


def higher_weight(problem: Problem) -> Iterator[Reduction]:
    """Their λc stays below the weight, so that the lightened codewords are still different from one another."""
    if problem.mixed:
        return
    (w,), plain = problem.weights, without_kept(problem)
    for heavier in range(w + 1, min(w + _MOST_SPARE_PULSES, problem.frame.positions, MAX_WEIGHT) + 1):
        yield Reduction(replace(plain, weights=(heavier,), lambda_c=min(problem.lambda_c, w - 1)), _as_it_is)


def _as_it_is(code: Recipe) -> Recipe:
    return code
