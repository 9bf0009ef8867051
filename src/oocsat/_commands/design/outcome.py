"""From the state of a search to a `Design`, with its rate checked and no more claimed than is proved."""

from dataclasses import replace
from math import isclose
from typing import Any

from oocsat._checks.goal import LEAST_NOISY_TARGET, RATE_ROUNDING
from oocsat._checks.receiver import LEAST_RATE
from oocsat._commands.design.candidates import Candidate, users_of, weights_for
from oocsat._commands.design.choice import AtOneLength, Choice
from oocsat._commands.design.groups import Groups
from oocsat._commands.design.report import Alternative, Design
from oocsat._commands.design.wishes import Judge, Wishes
from oocsat._domain.errors import CheckError
from oocsat._domain.problem import MAX_LENGTH, MAX_WEIGHT
from oocsat._domain.result import CrossCheck, Result
from oocsat._engines.board import Board
from oocsat._portfolio.lengths import Lengths
from oocsat._portfolio.outcome import result_of
from oocsat._portfolio.run import Run

_SMALLEST_DIFFERENCE = 1e-290  # that floats can tell between two rates


class Outcomes:
    """`floor` is the least rate that the noise allows."""

    def __init__(self, run: Run, wishes: Wishes, judge: Judge, floor: float | None) -> None:
        self._run, self._wishes, self._judge, self._floor = run, wishes, judge, floor

    def of_choice(self, choice: Choice, refuted: Lengths | None = None) -> Design:
        """`refuted` is the search that has ruled out every weight at every length, if there is one."""
        wishes, best, too_heavy = self._wishes, choice.best, self._least_length_past_the_weights()
        is_settled = isinstance(choice, AtOneLength) and wishes.has_formula and not choice.hopeful
        is_settled = is_settled and too_heavy > wishes.longest.n
        if is_settled and not best.found:
            return self.without_a_weight(choice.candidates)
        result = (refuted or best).result()
        if best.found and best.users is not None:
            self._check_the_formula(result, best)
        if not (best.found or refuted):
            result = replace(result, status="unknown")
        bound = min(choice.least_open, too_heavy) if wishes.has_formula else wishes.least_with_room(self._run)
        weights = [] if wishes.n else sorted({each.kind.w for each in choice.nearby})
        return self._design(
            result,
            best.found is not None,
            None if refuted else bound,
            per_weight=[self._alternative(w, choice.candidates) for w in weights],
            lowest_proved=is_settled,
        )

    def _least_length_past_the_weights(self) -> int:
        """Return the least length with room for a weight past the limit. Only with noise could that gain anything."""
        wishes = self._wishes
        if wishes.goal.noise is None or wishes.heaviest_that_may_fit <= MAX_WEIGHT:
            return MAX_LENGTH + 1
        return users_of(wishes.goal, replace(wishes.longest, weights=(MAX_WEIGHT + 1,))).least_length

    def _alternative(self, w: int, candidates: list[Candidate]) -> Alternative:
        """Return the shortest code of this weight. Its bound holds for the limits that were asked for."""
        wishes, its = self._wishes, [each for each in candidates if each.kind.w == w]
        n, rate = min(((each.found.n, each.rate) for each in its if each.found), default=(None, None))
        if any(
            each.impossible for each in its if each.kind.limits == (wishes.longest.lambda_c, *wishes.longest.lambda_a)
        ):
            return Alternative(w, n, rate, None)
        if wishes.has_formula:
            return Alternative(w, n, rate, min(each.least_open for each in its))
        return Alternative(w, n, rate, replace(wishes, weight=w).least_with_room(self._run))

    def of_groups(self, groups: Groups) -> Design:
        return self._design(groups.result(), groups.length is not None, groups.length_bound, layout=groups.layout)

    def below_the_floor(self) -> Design:
        noise, floor, weight = self._wishes.goal.noise, self._floor or 0, self._wishes.weight
        any_weight = "every weight" if noise and noise.snr_db is not None else "every weight that could be used"
        is_of_a_limit = noise and noise.photons and self._wishes.heaviest_that_may_fit > MAX_WEIGHT
        is_known = floor > LEAST_NOISY_TARGET and (self._wishes.goal.ber or not is_of_a_limit)
        rate = f"of at least {floor:.5e}" if is_known else "above 0"
        return self._infeasible(
            f"the noise alone gives a rate {rate}, at {f'weight {weight}' if weight else any_weight}"
        )

    def without_room(self) -> Design:
        return self._infeasible(
            f"no code of this length has {self._wishes.longest.target} codewords, by Johnson's bound"
        )

    def without_a_weight(self, refuted: list[Candidate]) -> Design:
        """At the given length, each weight has too high a rate, lacks room, or is refuted."""
        wishes, longest = self._wishes, self._wishes.longest
        if not wishes.has_formula:
            unknown = result_of(Board(longest), None, CrossCheck(True, 0, False), self._run.settings.seed)
            return self._design(replace(unknown, status="unknown"), False, None)
        searched = sorted({candidate.kind.w for candidate in refuted})
        by_weight = {w: users_of(wishes.goal, replace(longest, weights=(w,))) for w in weights_for(wishes)}
        rates = [
            (max(users.rate(longest.n), LEAST_RATE), w)
            for w, users in by_weight.items()
            if users.least_length <= longest.n
        ]
        reasons = [f"no code of weight {', '.join(map(str, searched))} has so many codewords"] * bool(searched)
        if too_high := [(rate, w) for rate, w in rates if not by_weight[w].meets(longest.n)]:
            rate, w = min(too_high)
            reasons.append(f"weight {w} gives {rate:.2e}")
            reasons += ["every other weight gives more, or has no room for so many users"] * (not wishes.weight)
        return self._infeasible("; ".join(reasons) or "it has no room for the differences of so many users")

    def _infeasible(self, reason: str) -> Design:
        longest, check, run = self._wishes.longest, CrossCheck(True, 0, False), self._run
        kept, seed = longest.code(longest.keep), run.settings.seed
        result = Result(longest, "infeasible", kept, len(kept), reason, None, "auto", None, check, seed, run.seconds)
        return self._design(result, False, None)

    def _design(self, result: Result, is_found: bool, bound: int | None, **more: Any) -> Design:
        wishes = self._wishes
        rate, threshold = self._checked_rate(result) if is_found else (None, None)
        bound = None if wishes.n else bound
        is_too_small = wishes.goal.noise is not None and (rate or 0) < LEAST_NOISY_TARGET  # to be compared
        is_lowest = rate == 0 or (more.get("lowest_proved", False) and not is_too_small)
        more["lowest_proved"] = bool(wishes.n) and is_found and is_lowest
        return Design(
            **vars(result),
            ber=rate,
            length_bound=bound,
            least_proved=is_found and bound == result.n,
            threshold=threshold,
            floor=self._floor,
            moved_from=wishes.kept_length if is_found and wishes.kept_length != result.n else None,
            **wishes.keys(),
            **{"per_weight": [], **more},
        )

    def _checked_rate(self, result: Result) -> tuple[float, float]:
        """The worst rate of these very codewords, and its threshold. Rounding must not put a tie above the target."""
        point, goal = self._judge.point(result.code), self._wishes.goal
        rate = point.rates[point.worst]
        if rate > max(float(goal.ber) * (1 + RATE_ROUNDING), _SMALLEST_DIFFERENCE):
            raise CheckError(f"the {result._problem} code has the rate {rate}, and {float(goal.ber)} was asked for")
        return min(rate, max(float(goal.ber), LEAST_RATE)), point.thresholds[point.worst]

    def _check_the_formula(self, result: Result, best: Candidate) -> None:
        """The formula that chose the length must agree with the count."""
        assert best.users is not None
        measured, expected = max(self._judge.point(result.code).rates), best.rate
        is_close = isclose(measured, expected, rel_tol=RATE_ROUNDING, abs_tol=_SMALLEST_DIFFERENCE)
        if not (is_close and best.users.meets(result.n)):
            raise CheckError(
                f"the code of length {result.n} and weight {result.w} has the rate {measured}. "
                f"The formula gives {expected}, and {float(self._wishes.goal.ber)} was asked for"
            )
