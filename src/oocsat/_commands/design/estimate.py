"""The rate to expect of a code whose rate depends on its codewords. It proves nothing, and says where to search."""

import numpy as np

from oocsat._checks.goal import Goal, chips_lit
from oocsat._checks.receiver import noisy_rates, with_own_pulses
from oocsat._commands.ber.exact import with_more_users
from oocsat._domain.problem import Problem

_CASES_OF_A_DOUBLE = 5 / 3  # of the four pairs of bits: two if both pulses are of one bit, as mostly, and else one
_ROWS_AT_ONCE = 128


def estimated_rate(goal: Goal, problem: Problem, n: int) -> float:
    """As if the pulses were spread evenly over the wavelengths, and with λc > 1 shared their differences at random."""
    (w,), m, others = problem.weights, problem.wavelengths, problem.size_at(problem.target or 0) - 1
    meetings = 2 * w * w / m  # of one other user's pulses with ours, over its 4n cases
    shared = (w * (w - 1) / m) ** 2 / (2 * n) if problem.lambda_c > 1 else 0
    doubles = min(_CASES_OF_A_DOUBLE * shared, meetings / 2)
    chances = float(goal.activity) * np.array([meetings - 2 * doubles, doubles]) / (4 * n)
    if others and chances.sum() > 1:
        return 0.5
    cap = None if goal.noise or goal.hard_limiter else w
    hits = with_more_users(np.ones(1), np.array([1 - chances.sum(), *chances]), others, cap)
    if goal.hard_limiter:
        light = hits @ chips_lit(w, len(hits) + -len(hits) % _ROWS_AT_ONCE)[: len(hits)]
    else:
        light = np.pad(hits, (0, w))
    if goal.noise is None:
        return float(light[w:].sum()) / 2
    return float(noisy_rates(goal.noise, w, light[None], with_own_pulses(light[None], w, goal.hard_limiter))[0][0])
