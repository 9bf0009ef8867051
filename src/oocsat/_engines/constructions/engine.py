"""The `construct` engine: build the planner's best recipe, and post what the problem allows of it."""

import random
from bisect import bisect_right
from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np

from oocsat._checks.validity import seconds_to_check
from oocsat._domain.forms import Word
from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps
from oocsat._engines.board import Board, Worker
from oocsat._engines.constructions.families import hopping
from oocsat._engines.constructions.planner import Planner, planner_for
from oocsat._engines.constructions.recipe import Recipe
from oocsat._engines.constructions.rules import named
from oocsat._engines.constructions.sieve import Sieve, one_weight
from oocsat._engines.starts import Built, Start
from oocsat._space.classes import Ints
from oocsat._space.multipliers import units


@dataclass(frozen=True)
class _Tuning:
    """How hard to try where a recipe may fail, or may lose codewords to the constraints."""

    doubtful_recipes: int = 6
    multipliers: int = 40
    multiplier_cells: int = 4_000_000  # pairs of pulses, over all the multipliers tried
    sieve_cells: int = 30_000_000  # pairs of pulses in the codewords of one recipe that do not pass
    hopeless_after: int = 2_000  # codewords in a row that do not pass
    post_growth: int = 4
    seconds_always_allowed: float = 2.0  # for checking; a code that would take longer than the time limit is cut


_TUNING = _Tuning()


def planner_of(problem: Problem) -> Planner | None:
    """The planner whose codes serve every weight. Single pulses have none, and wavelengths have reductions."""
    if min(problem.weights) < 2 or not problem.frame.is_cyclic:
        return None
    strict = one_weight(problem)
    return planner_for(strict.weights[0], strict.lambda_a[0], strict.lambda_c)


def planned_recipe(problem: Problem) -> Recipe | None:
    """The largest that is sure. On one wavelength, constraints leave none that is."""
    if not problem.frame.is_cyclic:
        return max(hopping.recipes(problem), key=lambda recipe: recipe.size, default=None)
    planner = None if problem.constrained else planner_of(problem)
    return planner.best(problem.n) if planner else None


def construct(worker: Worker) -> Steps[Built]:
    """It runs once for each board, whoever asks."""
    return worker.board.once("construct", lambda: _construct(worker))


def _construct(worker: Worker) -> Steps[Built]:
    best, recipes = Built(), _recipes(worker.board.problem)
    if not recipes:
        return best
    yield 100_000
    builder, tries = Builder(worker), _TUNING.doubtful_recipes
    for recipe in recipes:
        certain = recipe.sure and not builder.needs_sieve(recipe)
        if recipe.size > len(best.words) < builder.enough and (certain or tries):
            tries -= 0 if certain else 1
            best = max(best, (yield from builder.build(recipe)), key=lambda built: len(built.words))
    worker.board.offer_start("construct", Start(best, "construct", len(best.words)))
    return best


def _recipes(problem: Problem) -> list[Recipe]:
    """In the order in which they are tried."""
    if not problem.frame.is_cyclic:
        return sorted(hopping.recipes(problem), key=lambda recipe: -recipe.size)
    are_rulers = problem.is_linear and problem.distinct_differences  # they have constructions of their own
    if are_rulers or (planner := planner_of(problem)) is None:
        return []
    wanted, recipes = planner.wanted, planner.ranked(problem.n)
    if wanted.lambda_a < wanted.lambda_c:  # some codewords of a looser code may keep to λa
        looser = planner_for(wanted.w, wanted.lambda_c, wanted.lambda_c).ranked(problem.n)
        recipes += [recipe for recipe in looser if not recipe.serves(wanted)]
    return recipes


def enough_for(board: Board) -> int:
    """The codewords of the goal, or as many as can be checked in the time."""
    sizes = range(sum(board.problem.demand(board.goal)) + 1)
    seconds = max(board.clock.limit, _TUNING.seconds_always_allowed)
    return bisect_right(sizes, seconds, key=partial(seconds_to_check, board.problem)) - 1


class Builder:
    """Turns recipes into codewords on a worker's board."""

    def __init__(self, worker: Worker, method: str = "construct") -> None:
        self.worker, self.board, self.problem, self.method = worker, worker.board, worker.board.problem, method
        self.w = max(self.problem.weights)
        self.enough = enough_for(self.board)
        # A multiple of a code is as good a code, so another seed can give another one here too.
        may_multiply = self.board.seed and self.problem.frame.is_cyclic and not self.problem.constrained
        self.unit = random.Random(self.board.seed).choice(units(self.problem.n)) if may_multiply else 1

    def needs_sieve(self, recipe: Recipe) -> bool:
        problem = self.problem
        return problem.constrained or not problem.frame.is_cyclic or recipe.lambda_a > min(problem.lambda_a)

    def build(self, recipe: Recipe) -> Steps[Built]:
        name = named(recipe, self.w)
        if not self.needs_sieve(recipe):
            return self._post(name, (yield from self._collect(recipe, name, None)))
        sieve = yield from self.board.once("sieve", self._sieve)
        if sieve is None:
            return Built()
        cells = recipe.size * recipe.w**2
        if self.problem.constrained and self.problem.frame.is_cyclic and 0 < cells <= _TUNING.multiplier_cells:
            words = yield from self._best_multiple(recipe, sieve, _TUNING.multiplier_cells // cells)
        else:
            words = yield from self._collect(recipe, name, sieve)
        return self._post(name, words)

    def _sieve(self) -> Steps[Sieve | None]:
        sieve = Sieve(one_weight(self.problem))
        return sieve if (yield from sieve.prepare()) else None

    def _collect(self, recipe: Recipe, name: str, sieve: Sieve | None) -> Steps[list[Word]]:
        """A large code is posted as it grows, so that a short time limit still gets a part."""
        words: list[Word] = []
        posted = dropped = failed = 0
        for chunk in recipe.build():
            yield 50_000 + 100 * chunk.size
            chunk = chunk * self.unit % recipe.n
            passed = chunk[:, : self.w] if sieve is None else (yield from sieve.passing(chunk))
            words += map(tuple, passed[: self.enough - len(words)].tolist())
            dropped += (len(chunk) - len(passed)) * chunk.shape[1] ** 2
            failed = 0 if len(passed) else failed + len(chunk)
            gave_up = sieve is not None and (dropped > _TUNING.sieve_cells or failed > _TUNING.hopeless_after)
            if len(words) == self.enough or gave_up:
                break
            if len(words) > _TUNING.post_growth * posted:
                posted = len(self._post(name, words).words)
        return words

    def _best_multiple(self, recipe: Recipe, sieve: Sieve, affordable: int) -> Steps[list[Word]]:
        """Some multiples of the code lose fewer codewords to the constraints."""
        n, chunks = self.problem.n, list[Ints]()
        for chunk in recipe.build():
            chunks.append(chunk)
            yield 50_000 + 100 * chunk.size
        by_width = [np.concatenate([c for c in chunks if c.shape[1] == w]) for w in {c.shape[1] for c in chunks}]
        best: list[list[int]] = []
        for unit in islice(units(n), min(affordable, _TUNING.multipliers)):
            passed = []
            for words in by_width:
                passed += (yield from sieve.passing(words * unit % n)).tolist()
            best = max(best, passed, key=len)
            if len(best) >= min(self.enough, sum(map(len, chunks))):
                break
        return list(map(tuple, best))

    def _post(self, name: str, words: list[Word]) -> Built:
        built, problem = Built(name, words), self.problem
        self.board.offer(built.shared_out(problem, built.level(problem)), self.method, name)
        return built
