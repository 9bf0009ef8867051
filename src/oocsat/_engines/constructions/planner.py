"""Choose among the families and what the rules make of them, by arithmetic alone."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from functools import lru_cache

from oocsat._bounds.formulas import johnson
from oocsat._domain.problem import MAX_LENGTH
from oocsat._engines.constructions import rules
from oocsat._engines.constructions.families import (
    circles,
    conics,
    equi_difference,
    lines,
    logarithms,
    polynomials,
    radical,
    rational,
    ruler,
    skolem,
)
from oocsat._engines.constructions.parameters import cofactors
from oocsat._engines.constructions.recipe import Family, Recipe, Wanted
from oocsat._space.arithmetic import divisors

FAMILIES: tuple[Family, ...] = (
    skolem.recipes,
    lines.recipes,
    radical.recipes,
    circles.recipes,
    conics.recipes,
    polynomials.recipes,
    logarithms.recipes,
    rational.recipes,
    equi_difference.recipes,
)
"""Of two recipes of one size, that of the earlier family is taken."""

TRIALS: tuple[Family, ...] = (equi_difference.greedy_recipes, ruler.recipes)
"""Families whose recipes are not sure. They are asked about the length in question only."""

LEAST_WEIGHT_TO_STRETCH = 10  # below it, search fills the longer code better
_TOP_PART = 16


class Planner:
    """The recipes for one weight and its limits. Each has that weight or more."""

    def __init__(self, wanted: Wanted) -> None:
        self.wanted = wanted
        self._best: dict[int, Recipe | None] = {}

    def ranked(self, n: int) -> list[Recipe]:
        """Everything worth building at this length, largest first."""
        recipes = [*self._sure(n), *self._listed(TRIALS, range(n, n + 1))]
        if self.wanted.w >= LEAST_WEIGHT_TO_STRETCH and not self._beyond_stretching(n, recipes):
            shorter = self.largest(range(1, (n + 1) // 2 + 1))
            recipes += [rules.stretched(shorter, n)] if shorter else []
        return sorted(recipes, key=lambda recipe: (-recipe.size, not recipe.sure))

    def best(self, n: int) -> Recipe | None:
        """The largest sure recipe at this length."""
        if n not in self._best:
            self._best[n] = _largest(self._sure(n))
        return self._best[n]

    def product(self, outer: Recipe, b: int) -> Recipe:
        """The lift of a code, with the best that fits into the subgroup that it leaves."""
        return self._filled(rules.lifted(outer, b, self.wanted))

    def largest(self, lengths: range) -> Recipe | None:
        """The largest sure recipe at any of these lengths, and of those the shortest."""
        top = self._largest_of(lengths[-1 - len(lengths) // _TOP_PART :])
        if top is not None:  # it rules out most of the shorter lengths unseen
            lengths = range(max(lengths.start, self.least_length(top.size)), lengths.stop)
        return self._largest_of(lengths)

    def _largest_of(self, lengths: range) -> Recipe | None:
        best: Recipe | None = None

        def could_win(size: int, hole: int) -> bool:
            return best is None or size + self.ceiling(hole) >= best.size

        for recipe in sorted(self._listed(FAMILIES, lengths), key=_merit, reverse=True):
            if could_win(recipe.size, recipe.hole):
                best = _largest([best, self._filled(recipe)])
        if not lengths or (best and best.size == self.ceiling(lengths[-1])):
            return best
        for base in self._bases(lengths[-1]):
            for b in self._factors(reversed(cofactors(lengths, base.n))):
                if not could_win(self._lifted_size(base, b), base.hole * b):
                    break
                best = _largest([best, self.product(base, b)])
        return best

    def shortest(self, size: int, least: int = 1) -> Recipe | None:
        """A sure recipe of at least this size, at the least length from `least` on."""
        least = max(least, self.least_length(size))
        found, window = MAX_LENGTH + 1, range(least, min(least + 1, MAX_LENGTH + 1))
        while window and found > MAX_LENGTH:
            listed = (
                recipe for recipe in self._listed(FAMILIES, window) if recipe.size + self.ceiling(recipe.hole) >= size
            )
            found = min((recipe.n for recipe in listed if self._filled(recipe).size >= size), default=found)
            window = range(window.stop, min(window.stop + 4 * len(window), MAX_LENGTH + 1))
        if least < found:
            found = min(self._product_lengths(size, range(least, found)), default=found)
        return self.best(found) if found <= MAX_LENGTH else None

    def ceiling(self, n: int) -> int:
        """No sure recipe of this length or less is larger."""
        w, lambda_a, lambda_c = self.wanted.w, self.wanted.lambda_a, self.wanted.lambda_c
        if n < w:
            return 0
        if lambda_c == 1 and lambda_a >= w - 1:  # equi-difference codewords
            return (n - 1) // (2 * w - 2)
        return johnson(n, w, lambda_c)

    def least_length(self, size: int) -> int:
        """No sure recipe of this size is shorter."""
        return bisect_left(range(MAX_LENGTH + 1), size, key=self.ceiling)

    def _product_lengths(self, size: int, lengths: range) -> Iterator[int]:
        """For each base, the least of these lengths at which its product is large enough."""
        for base in self._bases(lengths[-1]):
            for b in self._factors(cofactors(lengths, base.n)):
                within_reach = self._lifted_size(base, b) + self.ceiling(base.hole * b) >= size
                if within_reach and self.product(base, b).size >= size:
                    yield base.n * b
                    break

    def _sure(self, n: int) -> Iterator[Recipe]:
        for recipe in self._listed(FAMILIES, range(n, n + 1)):
            yield self._filled(recipe)
        for b in self._factors(divisors(n)[1:-1]):
            # A product of products is also one product, but the first may have been filled.
            outers = [*self._listed(FAMILIES, range(n // b, n // b + 1)), self.best(n // b)]
            yield from (self.product(outer, b) for outer in outers if outer and rules.can_lift(outer, self.wanted))

    def _listed(self, families: Iterable[Family], lengths: range) -> Iterator[Recipe]:
        for family in families:
            for recipe in family(lengths, self.wanted):
                if recipe.serves(self.wanted):
                    yield rules.split(recipe, self.wanted)

    def _filled(self, outer: Recipe) -> Recipe:
        inner = self.best(outer.hole) if outer.hole > self.wanted.w else None
        return outer if inner is None else rules.filled(outer, inner, self.wanted)

    def _bases(self, longest: int) -> Iterator[Recipe]:
        """What can be lifted to this length or less."""
        listed = self._listed(FAMILIES, range(1, longest // self.wanted.w + 1))
        return (recipe for recipe in listed if rules.can_lift(recipe, self.wanted))

    def _factors(self, candidates: Iterable[int]) -> Iterator[int]:
        return (b for b in candidates if rules.can_lift_by(b, self.wanted.w))

    def _lifted_size(self, base: Recipe, b: int) -> int:
        return base.size * b ** rules.lift_degree(b, self.wanted)

    def _beyond_stretching(self, n: int, recipes: list[Recipe]) -> bool:
        return any(recipe.sure and recipe.size >= self.ceiling((n + 1) // 2) for recipe in recipes)


def _merit(recipe: Recipe) -> tuple[int, int]:
    return recipe.size, -recipe.n


def _largest(recipes: Iterable[Recipe | None]) -> Recipe | None:
    return max(filter(None, recipes), key=_merit, default=None)


@lru_cache(maxsize=16)
def planner_for(w: int, lambda_a: int, lambda_c: int) -> Planner:
    """For w ≥ 2. Limits count up to w - 1 only, so that lightened codewords stay different from one another."""
    return Planner(Wanted(w, min(lambda_a, w - 1), min(lambda_c, w - 1)))
