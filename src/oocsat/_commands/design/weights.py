"""For each weight that is worth a thought, the lengths at which it could meet the rate."""

from dataclasses import replace
from fractions import Fraction

from oocsat._checks.goal import LEAST_NOISY_TARGET, Goal, Users
from oocsat._commands.ber.link import point_for
from oocsat._domain.errors import LimitError
from oocsat._domain.noise import Noise
from oocsat._domain.problem import MAX_WEIGHT, Problem
from oocsat._domain.result import Result
from oocsat._portfolio.lengths import Lengths
from oocsat._portfolio.run import Run

_SILENCE = Noise(snr_db=200)  # whole numbers would take too long for an estimate


def users_of(goal: Goal, problem: Problem) -> Users:
    return Users(goal, [*map(len, problem.keep), *problem.weights * (problem.target or 0)])


def lengths_by_weight(run: Run, goal: Goal, longest: Problem, forbidden: tuple[int, ...]) -> dict[int, Lengths]:
    """Without noise, no error can occur once the weight is the number of users, so no heavier one is needed."""
    to_add, by_weight = longest.target or 0, {}
    heaviest = min(MAX_WEIGHT, MAX_WEIGHT if goal.noise else to_add + len(longest.keep))
    for w in range(1 if to_add == 1 else 2, heaviest + 1) if to_add else [len(longest.keep[0])]:
        if not (longest.frame.is_cyclic or run.left):
            break
        try:
            lengths = Lengths(run, replace(longest, weights=(w,)), forbidden)
        except LimitError:
            break
        (_by_formula if longest.frame.is_cyclic else _by_estimate)(lengths, goal)
        if lengths.first <= longest.n:
            by_weight[w] = lengths
    return by_weight


def _by_formula(lengths: Lengths, goal: Goal) -> None:
    users = users_of(goal, lengths.longest)
    lengths.first = users.first_meeting(lengths.first, lengths.longest.n + 1)
    if goal.noise:
        lengths.admits = users.meets


def _by_estimate(lengths: Lengths, goal: Goal) -> None:
    """Pulses that are spread evenly over m wavelengths meet as often as those of a code m times as long.

    That proves nothing. It only says where to start, and each code that is found has its own rate computed.
    """
    longest, m = lengths.longest, lengths.longest.wavelengths

    def meets_the_rate(result: Result) -> bool:
        try:
            return bool(goal.is_met_by(max(point_for(result.code, goal).rates)))
        except LimitError:
            return False

    in_floats = goal if goal.noise else Goal(max(goal.ber, Fraction(LEAST_NOISY_TARGET)), goal.hard_limiter, _SILENCE)
    evenly = Users(in_floats, longest.weights * (longest.target or 0), least_length=longest.weights[0] ** 2)
    lengths.first = -(-evenly.first_meeting(m * lengths.first, longest.frame.positions + 1) // m)
    lengths.accepts = meets_the_rate
