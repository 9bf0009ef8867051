"""The search under multipliers, against brute force."""

import random
from itertools import combinations
from math import gcd

import brute
import numpy as np
import pytest

import oocsat
from oocsat._domain.problem import pose
from oocsat._domain.steps import finish, within
from oocsat._engines.board import Board, Worker
from oocsat._engines.constructions.recipe import Wanted
from oocsat._engines.cyclotomic.engine import cyclotomic, mixtures
from oocsat._engines.cyclotomic.groups import groups_of
from oocsat._engines.cyclotomic.mixture import Mixture
from oocsat._engines.cyclotomic.plans import plans_for
from oocsat._engines.cyclotomic.primes import PrimeSearch, Question
from oocsat._engines.engine import take_turns
from oocsat._engines.kernels import bases, loader
from oocsat._portfolio.lengths import Lengths
from oocsat._space.arithmetic import is_prime
from oocsat._space.class_orbits import class_orbits

POOL = bases.new_pool()


def worker_on(problem, seed=0):
    loader._load("grow_bases", Board(problem))
    return Worker(Board(problem), random.Random(seed))


def after(work, problem):
    """The board after so much work of one worker, which is the same on every machine."""
    worker = worker_on(problem)
    finish(within(take_turns(worker, [cyclotomic, mixtures]), work))
    assert oocsat.verify(
        oocsat.Code(problem.n, worker.board.incumbent.words), max(problem.lambda_a), problem.lambda_c
    ).valid
    return worker.board.incumbent


@pytest.mark.parametrize("n", [8, 12, 13, 15, 16, 18, 21])
@pytest.mark.parametrize("limit", [1, 2, 3])
def test_elements_are_the_orbits_of_classes(n, limit):
    classes = sorted({brute.necklace(pulses, n) for pulses in combinations(range(n), limit + 1)})
    for group in groups_of(n, limit):
        units = group.units.tolist()
        assert group.order == len(set(units)) and {a * b % n for a in units for b in units} == set(units)
        orbits, element_of = class_orbits(n, group.units, limit), {}
        for pulses in classes:
            orbit = frozenset(brute.necklace([u * x % n for x in pulses], n) for u in units)
            moved = [(x + 5) % n for x in random.Random(n).sample(pulses, limit + 1)]
            (element,) = orbits.elements_of(np.array([moved]), limit).tolist()
            is_usable = brute.auto(pulses, n) <= limit and (limit > 1 or 2 * len(orbit) == len(units))
            assert orbits.members[element] == len(orbit) * is_usable
            assert element_of.setdefault(orbit, element) == element
        usable = [element for element in element_of.values() if element]
        assert len(usable) == len(set(usable))


def base_words(n, w, roots):
    cosets = {frozenset(x * root % n for root in roots) for x in range(1, n)}
    zero = [0] * (1 if len(roots) == 1 else w % len(roots))
    whole = [coset for coset in cosets if len(coset) == len(roots)]
    return (
        [*zero, *(x for coset in some for x in coset)] for some in combinations(whole, (w - len(zero)) // len(roots))
    )


@pytest.mark.parametrize(
    "case",
    [(25, 4, 1, 1), (28, 4, 1, 1), (37, 4, 1, 1), (31, 6, 1, 1), (13, 4, 2, 2), (19, 5, 2, 2), (20, 4, 2, 2),
     (21, 6, 2, 2), (19, 4, 1, 2), (13, 5, 3, 3), (16, 5, 3, 3), (17, 5, 2, 3)],
)  # fmt: skip
def test_it_finds_a_base_codeword_exactly_if_there_is_one(case):
    n, w, lambda_a, limit = case
    worker = worker_on(pose(*case))
    for plan in (plan for group in groups_of(n, limit) for plan in plans_for(Wanted(w, lambda_a, limit), group)):
        if plan.roots is None or (plan.order == 1 and w > 5):
            continue
        words = finish(plan.attempt(worker, 1, plan.room.capacity, POOL))
        if words is not None:
            assert len(words) == plan.size(plan.reached) and brute.is_code(words.tolist(), n, lambda_a, limit)
        else:
            codes = (plan.multiples(np.array([word])).tolist() for word in base_words(n, w, plan.roots.tolist()))
            assert plan.is_exhausted and not any(brute.is_code(code, n, lambda_a, limit) for code in codes)


@pytest.mark.parametrize("seed", range(40))
def test_its_codes_are_valid_at_any_length_and_limits(seed):
    rng = random.Random(seed)
    w, limit = rng.randint(5, 10), rng.choice([1, 1, 2, 2, 3])
    n = rng.randint(*{1: (3 * w * w, 30 * w * w), 2: (2 * w * w, 4 * w * w), 3: (7 * w, 9 * w)}[limit])
    assert after(2e8, pose(n, w, rng.choice([limit, limit, limit + 1, max(1, limit - 1)]), limit)).level > 0


@pytest.mark.parametrize(
    ("case", "size"),
    [
        ((8419, 13), 46),
        ((2971, 6), 99),
        ((4106, 9), 57),  # twice a prime
        ((997, 12, 2, 2), 249),
        ((1051 * 11, 9), 154),  # a product
    ],
)
def test_heavy_codes(case, size):
    assert after(1.5e9, pose(*case)).level >= size


def test_a_mixture_of_roots_beats_each_alone():
    group = next(group for group in groups_of(181, 2) if group.order == 30)
    plans, worker = list(plans_for(Wanted(9, 2, 2), group)), worker_on(pose(181, 9, 2, 2))
    words = finish(Mixture(plans).walk(worker, 10**9, POOL))
    assert brute.is_code(words.tolist(), 181, 2, 2) and len(words) == 25
    alone = (finish(plan.attempt(worker, 1, plan.room.capacity, POOL)) for plan in plans)
    assert max(len(code) for code in alone if code is not None) < 25


def test_constraints_take_only_the_codewords_that_break_them():
    best = after(2e8, pose(2377, 9, min_gap=3))
    assert best.level >= 31 and all(brute.spaced(word, 2377, min_gap=3) for word in best.words)


@pytest.mark.parametrize(("case", "size"), [((1009, 7), 24), ((2971, 6), 99), ((2377, 9), 33)])
def test_the_method_construct_has_wilsons_families(case, size):
    result = oocsat.solve(*case, method="construct")
    assert (result.size, result.method, result.status) == (size, "construct", "optimal")


@pytest.mark.parametrize("size", range(18, 26))
def test_no_shorter_prime_gives_way_to_a_small_share_of_the_work(size):
    first = 56 * size + 1
    search = PrimeSearch([Question(Wanted(8, 1, 1), size, first, lambda n: pose(n, 8, size=size))], 10**5)
    finish(within(search.run(worker_on(pose(10**5, 8))), 4e8))
    assert brute.is_code(search.answer.best.words[:3], search.below, 1, 1) and len(search.answer.best.words) == size
    for n in filter(is_prime, range(first, search.below)):
        assert after(1e7, pose(n, 8, size=size)).level < size


def test_shortest_knows_what_solve_knows():
    assert oocsat.shortest(9, 33).n == 2377


@pytest.mark.parametrize(("users", "length"), [(22, 1657), (23, 1657), (32, 2377)])
def test_design_reaches_the_primes_that_solve_fills(users, length):
    """It is stopped once the search of primes has got there, so no amount of time is asked for."""
    lengths = []

    def adopt(self, n, best, adopt=Lengths.adopt):
        adopt(self, n, best)
        lengths.append(n)
        if n <= length:
            raise KeyboardInterrupt

    with pytest.MonkeyPatch.context() as patch, pytest.raises(oocsat.Interrupted) as stop:
        patch.setattr(Lengths, "adopt", adopt)
        oocsat.design(users, 1e-9)
    assert stop.value.result.n == lengths[-1] <= length


def test_all_units_are_one_of_the_groups():
    for n in (2, 9, 16, 60, 98, 343):
        assert max(group.order for group in groups_of(n, 2)) == sum(gcd(x, n) == 1 for x in range(n))
