"""The `orbits` engine: which group is tried when. It proves nothing."""

from math import comb

from oocsat._domain.multipliers import generated
from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps
from oocsat._engines.board import Board, Worker
from oocsat._engines.engine import LEADING, ORDINARY, RESERVE, SOON, SUPPORTING, engine, instance_holders
from oocsat._engines.hardness import can_be_exhausted, is_hard, is_heavy
from oocsat._engines.orbits.on_classes import OnClasses
from oocsat._engines.orbits.on_differences import OnDifferences
from oocsat._engines.orbits.trial import TUNING, Trials
from oocsat._engines.shares import Account, next_due
from oocsat._space.classes import classes_per_word, have_keys
from oocsat._space.multipliers import subgroups, symmetries

_SHARE_OF_NEWCOMERS = LEADING  # the first attempts of all groups have one account
_LITTLE_TO_SPARE = 0.25  # of one codeword's differences


def _can_list_classes(problem: Problem) -> bool:
    if not problem.frame.is_cyclic or min(problem.weights) < 3 or not have_keys(problem):
        return False
    return max(classes_per_word(problem, w) for w in problem.weights) <= TUNING.most_classes_per_word


def _share(board: Board) -> float:
    """It leads where local search stays short: with λc > 1, and with hardly a difference to spare.

    A heavy codeword that is listed or drawn at random almost never has an orbit that is a code.
    """
    if is_heavy(board):
        return RESERVE
    if can_be_exhausted(board):
        return ORDINARY
    return LEADING if board.problem.lambda_c > 1 or _is_nearly_perfect(board) else SUPPORTING


def _is_nearly_perfect(board: Board) -> bool:
    problem, w = board.problem, board.problem.weights[0]
    spare = (problem.n - 1) // 2 - board.goal * comb(w, 2)
    is_plain = problem.distinct_differences and not (problem.mixed or problem.constrained)
    return is_plain and is_hard(board) and spare <= _LITTLE_TO_SPARE * comb(w, 2)


@engine(serves=_can_list_classes, share=_share, after=SOON, on=instance_holders)
def orbits(worker: Worker) -> Steps[None]:
    """The groups take turns, large ones first. Each worker starts with other ones.

    The engine tells no size of its own, since what one group reaches says little about the next.
    """
    board, problem = worker.board, worker.board.problem
    mirror = problem.distinct_differences if problem.multipliers else problem.lambda_c == 1
    most = min(TUNING.largest_group, 2 * sum(problem.demand(board.goal)) * max(problem.weights))
    groups = yield from board.once("groups", lambda: subgroups(symmetries(problem), problem.n, most, mirror))
    if problem.multipliers:
        own = tuple(generated([*problem.multipliers, *[problem.n - 1] * mirror], problem.n).tolist())
        groups = [*(group for group in groups if set(group) > set(own)), own]
    if problem.distinct_differences:
        groups = [group for group in groups if len(group) > 2]
    place, places = board.share[0] * worker.count + worker.index, board.share[1] * worker.count
    in_order = groups[place::places] + [g for i, g in enumerate(groups) if i % places != place]
    untried = [(OnDifferences if problem.distinct_differences else OnClasses)(worker, g) for g in reversed(in_order)]
    newcomers, live = Account(_SHARE_OF_NEWCOMERS), dict[Account, Trials]()
    while live or untried:
        for account, trials in live.items():
            is_long_shot = board.incumbent.level == board.goal - 1 and not trials.may_reach_goal
            account.share = ORDINARY / TUNING.long_shot if is_long_shot else ORDINARY
        due = next_due([newcomers] * bool(untried) + list(live), lambda account: account, len(board.incumbent.words))
        trials = untried.pop() if due is newcomers else live[due]
        live[trials.account] = trials
        if not (yield from trials.account.attempt(trials.attempt)):
            del live[trials.account]
        if due is newcomers:
            newcomers.charge(trials.account.spent)
        yield 20_000 + 2_000 * len(live)
