"""Bounds from the list of every allowed codeword."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from oocsat._bounds.bound import Bound, highest_level
from oocsat._domain.problem import Problem
from oocsat._space.classes import Ints, class_size
from oocsat._space.instance import PackingInstance, keys_of


def listing_bound(problem: Problem, instance: PackingInstance) -> Bound:
    """Counting, with the true least cost of a codeword and only the classes that some codeword holds."""
    supply = int(instance.members[np.unique(instance.rows[instance.rows < len(instance.members)])].sum())
    level = highest_level(problem, instance.least_cost(len(problem.weights)).tolist(), supply)
    listed = "orbit that is a code" if problem.multipliers else "allowed codeword"
    return Bound("listing", level, f"a list of every {listed}: together they hold {supply} classes")


def whole_orbits_bound(orbits: PackingInstance, bound: Bound) -> Bound:
    """The size of a code is a sum of the lengths of orbits, and so a multiple of what they have in common."""
    step = max(1, int(np.gcd.reduce(orbits.gain, initial=0)))
    if bound.level % step == 0:
        return bound
    reason = f"{bound.reason}; and the length of every orbit is a multiple of {step}"
    return Bound("orbits", bound.level - bound.level % step, reason, bound.hints if bound.proof else None)


def linear_bound(problem: Problem, instance: PackingInstance, prices: Ints) -> Bound | None:
    """With a price on each class, a code's codewords cannot together cost more than all the classes do.

    That holds for any whole prices that are not negative, so whoever proposes them need not be trusted.
    """
    cost = instance.cost_at(prices)
    least = [int(cost[instance.kind == kind].min(initial=2**60)) for kind in range(len(problem.weights))]
    if not any(least):
        return None
    level = highest_level(problem, least, int(prices.sum()))
    return Bound("linear", level, "the linear relaxation of the packing, checked in whole numbers")


def with_prices(bound: Bound, problem: Problem, instance: PackingInstance, prices: Ints) -> Bound:
    """The same bound with its proof as a hint: for each class that has a price, one set of pulses from it."""
    pulses_of: dict[int, list[int]] = {}
    for kind, w in enumerate(problem.weights):
        words = instance.words[instance.kind == kind][:, :w]
        keys, first = np.unique(keys_of(problem, words), return_index=True)
        choices = np.array(list(combinations(range(w), class_size(problem, w))))
        word, choice = np.divmod(first, len(choices))
        pulses_of |= zip(keys.tolist(), words[word[:, None], choices[choice]].tolist(), strict=True)
    # An instance numbers its classes in the order of their keys.
    priced = zip((pulses_of[key] for key in sorted(pulses_of)), prices.tolist(), strict=True)
    return replace(bound, hints={"prices": [[pulses, price] for pulses, price in priced if price]})
