"""Upper bounds that follow from a formula."""

from collections.abc import Callable
from dataclasses import replace
from math import comb, gcd

from oocsat._bounds.bound import Bound, highest_level
from oocsat._bounds.cheap_words import subgroup_bound
from oocsat._domain.problem import Problem
from oocsat._space.arithmetic import divisors
from oocsat._space.classes import choices_after, class_size, sets_of_pulses

FORMULAS = ("johnson", "large_weight", "counting", "subgroups", "mirror")
"""The names of these bounds. The referee must get each of them at once."""


def formula_bounds(problem: Problem) -> list[Bound]:
    """Every formula that applies. Counting always does."""
    large_weight = _large_weight(problem) if problem.frame.is_cyclic else _large_weight_on_wavelengths(problem)
    bounds = (johnson_bound(problem), large_weight, _counting(problem), subgroup_bound(problem), _mirror(problem))
    return [bound for bound in bounds if bound is not None]


def _mirror(problem: Problem) -> Bound | None:
    """A codeword of three pulses or more that is its own mirror image has some difference twice."""
    if not problem.needs_mirrors or not problem.distinct_differences or problem.weights[0] < 3:
        return None
    return Bound("mirror", 0, "the group holds -1, and no codeword may stand beside its mirror image or be its own")


def best_formula_bound(problem: Problem) -> Bound:
    return min(formula_bounds(problem), key=lambda bound: bound.level)


def most_sets(problem: Problem, size: int) -> int:
    """A bound on the sets of this size in a family: together they are one code whose λc is greater by 1."""
    return best_formula_bound(replace(problem, lambda_c=problem.lambda_c + 1)).level // size


def johnson(n: int, w: int, most_overlap: int) -> int:
    """⌊1/w ⌊(n-1)/(w-1) ... ⌊(n-λ)/(w-λ)⌋⌋⌋, for λ < w."""
    size = 1
    for k in range(most_overlap, 0, -1):
        size = size * (n - k) // (w - k)
    return size // w


def necklaces(n: int, size: int, periodic: bool, wavelengths: int = 1) -> int:
    """The sets of so many pulses, up to shift; those that a shift fixes count only if `periodic`."""
    repeats = divisors(gcd(n, size))
    exactly: dict[int, int] = {}
    for e in reversed(repeats):
        exactly[e] = comb(wavelengths * n // e, size // e) - sum(count for f, count in exactly.items() if f % e == 0)
    return sum(exactly[e] * e // n for e in (repeats if periodic else [1]))


def _by_weight(problem: Problem, name: str, limit: Callable[[int, int], tuple[int, str] | None]) -> Bound | None:
    """The tightest of the limits, given w and λa, on the number of codewords of one weight."""
    bounds = []
    for w, lambda_a, kept in zip(problem.weights, problem.lambda_a, problem.counts(problem.keep), strict=True):
        if found := limit(w, lambda_a):
            level = highest_level(problem, [int(other == w) for other in problem.weights], found[0] - kept)
            bounds.append(Bound(name, level, found[1]))
    return min(bounds, key=lambda bound: bound.level, default=None)


def johnson_bound(problem: Problem) -> Bound | None:
    def limit(w: int, lambda_a: int) -> tuple[int, str] | None:
        n, overlap = problem.n, max(lambda_a, problem.lambda_c)
        if overlap >= w:
            return None
        if not problem.frame.is_cyclic:
            through_a_pulse = 1
            for k in range(overlap, 0, -1):
                through_a_pulse = through_a_pulse * choices_after(problem, k) // (w - k)
            why = f"no {overlap + 1} pulses lie in two shifts of codewords of weight {w}"
            return problem.wavelengths * through_a_pulse // w, f"the Johnson bound: {why}"
        if overlap == 1 and w * (w - 1) > n - 1:
            why = f"a codeword needs {w * (w - 1)} differences, and there are only {n - 1}"
        elif overlap == 1:
            why = f"each codeword takes {w * (w - 1)} of the {n - 1} differences"
        else:
            why = f"no {overlap + 1} positions lie in two shifts of codewords of weight {w}"
        return johnson(n, w, overlap), f"the Johnson bound: {why}"

    return _by_weight(problem, "johnson", limit)


def _large_weight(problem: Problem) -> Bound | None:
    def limit(w: int, lambda_a: int) -> tuple[int, str] | None:
        n, overlap = problem.n, max(lambda_a, problem.lambda_c)
        if w * (w - 1) > lambda_a * (n - 1):
            return (0, f"the {w * (w - 1)} differences of a codeword exceed {lambda_a} at each of {n - 1} shifts")
        limits = []
        if w * w > problem.lambda_c * n:
            limits.append((1, f"the {w * w} pulse pairs of two codewords exceed {problem.lambda_c} per shift"))
        if overlap < w and (size := _constant_weight(n, w, overlap) // n) < johnson(n, w, overlap):
            limits.append((size, "Johnson's second bound, on all shifts of the codewords"))
        return min(limits, default=None)

    return _by_weight(problem, "large_weight", limit)


def _large_weight_on_wavelengths(problem: Problem) -> Bound | None:
    def limit(w: int, lambda_a: int) -> tuple[int, str] | None:
        n, m, overlap = problem.n, problem.wavelengths, max(lambda_a, problem.lambda_c)
        each, more = divmod(w, m)
        if problem.one_per_chip and w > n:
            return 0, f"{w} pulses need more than {n} chips"
        if (pairs := m * each * (each - 1) + 2 * more * each) > lambda_a * (n - 1):  # they are fewest if spread evenly
            return 0, f"{pairs} pairs of a codeword's pulses share a wavelength, more than {lambda_a} for each shift"
        if overlap < w:
            return _constant_weight(m * n, w, overlap) // n, "Johnson's second bound, on all shifts of the codewords"
        return None

    return _by_weight(problem, "large_weight", limit)


def _constant_weight(n: int, w: int, overlap: int) -> int:
    """The most w-subsets of n points that meet pairwise in at most `overlap`, by both Johnson bounds."""
    size = (n - overlap) // (w - overlap)
    for meet in range(1, overlap + 1):
        points, weight = n - overlap + meet, w - overlap + meet
        size = size * points // weight
        if weight * weight > points * meet:
            size = min(size, points * (weight - meet) // (weight * weight - points * meet))
    return size


def _fewest_classes(problem: Problem, w: int) -> int:
    """How many different classes a codeword of this weight holds at least. Each of three arguments gives a number."""
    size, lambda_a = class_size(problem, w), min(problem.auto_limit(w), w)
    subsets = comb(w, size)
    if lambda_a < size:  # two shifts of one subset inside a codeword give an autocorrelation as large as the subset
        return subsets
    # k shifts of one subset repeat a difference k times. Across wavelengths, only the pulses limit the repeats.
    most_repeats = lambda_a if problem.frame.is_cyclic else max(lambda_a, w // 2)
    # A shift with autocorrelation a maps C(a, size) subsets into the codeword, and the a sum to at most w(w-1).
    # That limits the ordered pairs of subsets in one class. A class with k subsets makes k(k-1) of them.
    full_shifts, rest = divmod(w * (w - 1), lambda_a)
    pairs = full_shifts * comb(lambda_a, size) + comb(rest, size)
    by_cauchy_schwarz = -(-subsets * subsets // (subsets + pairs))
    return max(-(-subsets // most_repeats), subsets - pairs // 2, by_cauchy_schwarz)


def _counting(problem: Problem) -> Bound:
    """No two codewords share a subset class, and each holds some fewest number of them."""

    def fewest(w: int, size: int) -> int:
        return _fewest_classes(problem, w) if class_size(problem, w) == size else 0

    bounds = []
    for size in {class_size(problem, w) for w in problem.weights}:
        costs = [fewest(w, size) for w in problem.weights]
        if size == 2 and problem.lambda_c == 1 and problem.frame.is_cyclic:
            supply, what = problem.n // 2 - len(problem.banned), "usable folded differences"
        else:
            periodic = max(problem.lambda_a) >= size
            supply = necklaces(problem.n, size, periodic, problem.wavelengths)
            if problem.frame.is_cyclic:  # a class has a shift from 0 that ends within the span
                supply = min(supply, comb(problem.span, size - 1))
            elif not periodic:
                supply = min(supply, sets_of_pulses(problem, size) // problem.n)
            supply -= sum(fewest(len(word), size) for word in problem.keep)
            what = "classes of 1 pulse" if size == 1 else f"classes of {size} pulses"
        takes = " or ".join(str(cost) for cost in costs if cost)
        reason = f"counting: each added codeword takes at least {takes} of the {supply} {what}"
        if min(filter(None, costs)) > supply:
            reason = f"counting: an added codeword needs at least {takes} {what}, and there are only {supply}"
        bounds.append(Bound("counting", highest_level(problem, costs, supply), reason))
    return min(bounds, key=lambda bound: bound.level)
