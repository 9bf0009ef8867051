"""Bounds for λa > λc = 1. Counting charges every codeword the fewest differences possible, but few can be so cheap.

Differences are counted unfolded here. No two codewords share one.
"""

import numpy as np

from oocsat._bounds.bound import Bound, highest_level
from oocsat._domain.problem import Problem
from oocsat._space.arithmetic import divisors, primes_of

Prices = tuple[list[int], int]
"""The usual cost of a codeword of each weight, and the most that all cheaper codewords can save together."""


def subgroup_bound(problem: Problem) -> Bound | None:
    if problem.lambda_c > 1 or max(problem.lambda_a) == 1 or min(problem.weights) < 2 or not problem.frame.is_cyclic:
        return None
    supply, bounds = int((~problem.is_banned).sum()), []
    for prices in (_by_kneser, _by_semibiplanes):
        costs, saved = prices(problem)
        reason = (
            f"counting by subgroups: a codeword takes at least {' or '.join(map(str, costs))} of the {supply} "
            f"differences, but for a few in small subgroups, which save at most {saved}"
        )
        bounds.append(Bound("subgroups", highest_level(problem, costs, supply + saved), reason))
    return min(bounds, key=lambda bound: bound.level)


def _fewest(problem: Problem, w: int) -> int:
    return -(-w * (w - 1) // min(w, problem.auto_limit(w)))


def _by_kneser(problem: Problem) -> Prices:
    """If the differences, with 0, are a union of cosets of no subgroup, there are at least 2w - 1 (Kneser).

    If the largest such subgroup has order h, they hold it and at least 2⌈w/h⌉ - 1 of its cosets. Each prime then
    divides the h of at most one codeword, since two such subgroups would share their elements of that order.
    """
    costs = [max(2 * w - 2, _fewest(problem, w)) for w in problem.weights]
    saved = dict.fromkeys(primes_of(problem.n), 0)
    for h in divisors(problem.n)[1:]:
        for w, cost in zip(problem.weights, costs, strict=True):
            least = max((2 * -(-w // h) - 1) * h - 1, _fewest(problem, w))
            saved[primes_of(h)[0]] = max(saved[primes_of(h)[0]], cost - least)
    return costs, sum(saved.values())


def _by_semibiplanes(problem: Problem) -> Prices:
    """With λa = 2, the cheapest codeword has every difference exactly twice, and then lies in a small subgroup.

    Its shifts within the subgroup that its differences generate are a connected semibiplane, which has at most
    2^(w-1) points (Mulder). Any other codeword has more differences: an even number, unless it has n/2.
    """
    n, costs, saved = problem.n, [], int(problem.n % 2 == 0)
    for w, limit in zip(problem.weights, problem.lambda_a, strict=True):
        fewest = _fewest(problem, w)
        costs.append(fewest + 2 - fewest % 2 if limit == 2 < w else fewest)
        in_small_subgroups = np.zeros(n, dtype=bool)
        for h in (h for h in divisors(n) if fewest < h <= 2 ** (w - 1)):
            in_small_subgroups[n // h :: n // h] = True
        saved += (costs[-1] - fewest) * (int(in_small_subgroups.sum()) // fewest)
    return costs, saved
