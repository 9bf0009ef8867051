"""Every claim of `design`, against a brute force that shares nothing with it."""

import random
from fractions import Fraction
from functools import cache
from itertools import combinations, product
from math import comb

import brute
import pytest

import oocsat
from oocsat import LimitError

LONGEST = 27  # that the brute force tries without a span


@cache
def exists(n, w, users, lambda_a, lambda_c, min_gap, max_span):
    """Whether there is such a code. No set of λc + 1 pulses, up to shift, may be in two codewords."""
    within = n - 1 if max_span is None else min(n - 1, max_span)
    words = ((0, *rest) for rest in combinations(range(1, within + 1), w - 1))
    allowed = (word for word in words if brute.spaced(word, n, min_gap) and most_repeats(word, n) <= lambda_a)
    pool = {frozenset(brute.necklace(part, n) for part in combinations(word, min(w, lambda_c + 1))) for word in allowed}

    def grow(left, rest):
        further = ([other for other in rest[i + 1 :] if not other & held] for i, held in enumerate(rest))
        return not left or any(grow(left - 1, more) for more in further if len(more) >= left - 1)

    return w <= n and grow(users, sorted(pool, key=len))


def most_repeats(word, n):
    differences = [(x - y) % n for x in word for y in word if x != y]
    return max(map(differences.count, differences), default=0)


def rate_by_formula(n, w, users, hard_limiter, activity):
    q, others = activity * Fraction(w * w, 2 * n), users - 1
    if hard_limiter:
        return sum((-1) ** m * comb(w, m) * (1 - m * q / w) ** others for m in range(w + 1)) / 2
    return sum(comb(others, i) * q**i * (1 - q) ** (others - i) for i in range(w, users)) / 2


def counted_rate(words, n, hard_limiter, activity):
    """The worst user's, over every delay and pair of bits of each other user."""
    rates = []
    for ours in words:
        light = {(0,) * len(ours): Fraction(1)}
        for theirs in (word for word in words if word is not ours):
            more = {}
            for delay, first, second in product(range(n), (0, 1), (0, 1)):
                lit = {x + delay for x in theirs if second} | {x + delay - n for x in theirs if first}
                for hits, chance in (([x in lit for x in ours], activity), ([0] * len(ours), 1 - activity)):
                    for before, share in light.items():
                        after = tuple(a + b for a, b in zip(before, hits, strict=True))
                        more[after] = more.get(after, 0) + share * chance / (4 * n)
            light = more
        level = (lambda chips: sum(map(bool, chips))) if hard_limiter else sum
        rates.append(sum(share for chips, share in light.items() if level(chips) >= len(ours)) / 2)
    return max(rates)


def draw(seed):
    rng = random.Random(seed)
    return {
        "users": rng.choice([1, 2, 3, 3, 3, 4]),
        "ber": Fraction(rng.choice(["0", "0.3", "0.1", "0.05", "0.03", "0.01", "0.004", "1e-12"])),
        "n": rng.choice([None, None, rng.randint(3, 22)]),
        "weight": rng.choice([None, None, None, 2, 3, 4]),
        "lambda_a": rng.choice([1, 1, 2, 2, 3]),
        "lambda_c": rng.choice([1, 1, 1, 1, 1, 2]),
        "min_gap": rng.choice([1, 1, 1, 2]),
        "max_span": rng.choice([None, None, rng.randint(2, 10)]),
        "hard_limiter": rng.random() < 0.4,
        "activity": rng.choice([Fraction(1), Fraction(1), Fraction(1, 2)]),
    }


class Truth:
    def __init__(self, asked):
        self.asked, self.users = asked, asked["users"]
        self.weights = [asked["weight"]] if asked["weight"] else range(1, 6)
        self.has_formula = asked["lambda_c"] == 1

    def has_room(self, n, w):
        rules = (self.asked[key] for key in ("lambda_a", "lambda_c", "min_gap", "max_span"))
        return (self.users == 1 or not self.has_formula or w * w <= n) and exists(n, w, self.users, *rules)

    def rate(self, n, w):
        return rate_by_formula(n, w, self.users, self.asked["hard_limiter"], self.asked["activity"])

    def may_do(self, n, w):
        """With λc = 2 the rate depends on the codewords, so only a lack of room rules a length out."""
        return (not self.has_formula or self.rate(n, w) <= self.asked["ber"]) and self.has_room(n, w)

    def none_below(self, bound, weights):
        return not any(self.may_do(n, w) for n in range(1, min(bound, LONGEST + 1)) for w in weights)

    def weights_that_do_at_some_length(self):
        span = self.asked["max_span"]
        possible = [w for w in self.weights if self.asked["ber"] or w >= self.users]
        return [w for w in possible if span is None or self.has_room(2 * span + 2, w)]


def compare(seed):
    """Assert each claim of one design, and return the names of those that it made."""
    truth = Truth(asked := draw(seed))
    try:
        found = oocsat.design(**asked, time_limit=5 if truth.has_formula else 0.1, workers=1)
    except LimitError:
        assert asked["n"] is None and (not truth.has_formula or truth.none_below(LONGEST, truth.weights))
        return {"limit"}
    except oocsat.InputError:
        assert asked["n"] < asked["weight"]
        return set()
    claims = {found.status}
    if found.status == "infeasible" and asked["n"]:
        assert not any(truth.may_do(asked["n"], w) for w in truth.weights)
    elif found.status == "infeasible":
        assert not truth.weights_that_do_at_some_length()
        claims.add("no length")
    if found.ber is not None:
        assert found.size == asked["users"] and found.w in truth.weights and asked["n"] in (None, found.n)
        assert found.lambda_a <= asked["lambda_a"] and found.lambda_c <= asked["lambda_c"]
        assert brute.is_code(found.codewords, found.n, found.lambda_a, found.lambda_c) or found.n > 1000
        assert all(brute.spaced(word, found.n, asked["min_gap"], (), asked["max_span"]) for word in found.codewords)
    if found.ber is not None and found.n <= LONGEST:
        rate = counted_rate(found.codewords, found.n, asked["hard_limiter"], asked["activity"])
        assert rate <= asked["ber"] and found.ber == pytest.approx(float(rate), rel=1e-9, abs=0)
        if found.upper_bound < 5:
            limits = found.lambda_a, found.lambda_c, asked["min_gap"], asked["max_span"]
            assert not exists(found.n, found.w, found.upper_bound + 1, *limits)
            assert (found.status == "optimal") == (found.upper_bound == found.size)
        if found.lowest_proved:
            claims.add("lowest")
            others = (w for w in truth.weights if truth.has_formula and truth.has_room(found.n, w))
            assert rate == 0 or rate == min(truth.rate(found.n, w) for w in others)
    if found.length_bound is not None:
        assert truth.none_below(found.length_bound, truth.weights)
        assert found.least_proved == (found.ber is not None and found.n == found.length_bound)
        claims |= {"least"} if found.least_proved else set()
    for other in found.per_weight:
        if other.length_bound is None:
            assert asked["max_span"] and not truth.has_room(2 * asked["max_span"] + 2, other.w)
        assert truth.none_below(other.length_bound or LONGEST, [other.w])
        if other.n is not None:
            claims.add("other weight")
            assert other.length_bound <= other.n >= found.n and other.ber <= float(asked["ber"])
            assert other.n > LONGEST or truth.may_do(other.n, other.w)
    checked = oocsat.verify(found.to_dict(), check_bound=True, time_limit=2)
    assert checked.valid and checked.bound_confirmed is not False
    return claims


@pytest.mark.parametrize("first", range(0, 120, 40))
def test_every_claim_of_small_designs(first):
    claims = set().union(*map(compare, range(first, first + 40)))
    assert claims >= {"optimal", "feasible", "infeasible", "no length", "least", "lowest", "other weight"}


def test_a_weights_least_length_is_for_the_limits_that_were_asked():
    (of_three,) = (other for other in oocsat.design(3, 0.03, lambda_a=2).per_weight if other.w == 3)
    assert (of_three.n, of_three.length_bound) == (13, 13)


@pytest.mark.parametrize("asked", [{"ber": 1e-12, "max_span": 10}, {"ber": 1e-9, "photons": 0.01}])
def test_a_limit_of_size_proves_nothing(asked):
    with pytest.raises(LimitError, match="past the limit"):
        oocsat.design(4, **asked)


def test_a_span_with_room_for_no_weight_is_still_infeasible():
    found = oocsat.design(20, 1e-12, max_span=10)
    assert (found.status, oocsat.verify(found, check_bound=True).bound_confirmed) == ("infeasible", True)


def test_rates_below_every_float_are_told_apart():
    found = oocsat.design(40, n=70644, activity=1e-9)
    assert (found.w, found.ber, found.lowest_proved) == (40, 0, True)


@pytest.mark.parametrize("edit", [{"requested_ber": 0.1}, {"requested_ber": 1e-12}, {"activity": 0}])
def test_a_false_infeasible_is_not_confirmed(edit):
    design = oocsat.design(4, 0, max_span=10).to_dict()
    assert oocsat.verify(design, check_bound=True).bound_confirmed is True
    report = oocsat.verify(design | edit, check_bound=True)
    assert (report.valid, report.bound_confirmed, report.violations[0].kind) == (False, False, "claim")


def test_one_refuted_length_does_not_confirm_that_none_will_do():
    forged = oocsat.solve(14, 3, size=2).to_dict() | {"open_lengths": [], "least_proved": False}
    assert oocsat.verify(forged, check_bound=True).bound_confirmed is False
    assert oocsat.verify(oocsat.shortest(4, 3, max_span=10), check_bound=True).bound_confirmed is True


def test_a_floor_that_rests_on_the_limit_of_weight_is_not_confirmed():
    forged = oocsat.design(4, 1e-9, photons=0.01, weight=512).to_dict() | {"requested_weight": None}
    assert oocsat.verify(forged, check_bound=True).bound_confirmed is None
