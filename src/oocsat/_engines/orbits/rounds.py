"""The `orbits` engine: which group is tried when. It proves nothing."""

from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps
from oocsat._engines.board import Worker
from oocsat._engines.engine import ORDINARY, SOON, engine, instance_holders
from oocsat._engines.orbits.on_classes import OnClasses
from oocsat._engines.orbits.on_differences import OnDifferences
from oocsat._engines.orbits.trial import TUNING, Trials
from oocsat._engines.shares import next_due
from oocsat._space.classes import classes_per_word, have_keys
from oocsat._space.multipliers import subgroups, symmetries


def _can_list_classes(problem: Problem) -> bool:
    if not problem.frame.is_cyclic or min(problem.weights) < 3 or not have_keys(problem):
        return False
    return max(classes_per_word(problem, w) for w in problem.weights) <= TUNING.most_classes_per_word


@engine(serves=_can_list_classes, after=SOON, on=instance_holders)
def orbits(worker: Worker) -> Steps[None]:
    """The groups take turns, large ones first. Each worker starts with other ones."""
    board, problem = worker.board, worker.board.problem
    mirror = problem.lambda_c == 1
    most = min(TUNING.largest_group, 2 * sum(problem.demand(board.goal)) * max(problem.weights))
    groups = yield from board.once("groups", lambda: subgroups(symmetries(problem), problem.n, most, mirror))
    if problem.distinct_differences:
        groups = [group for group in groups if len(group) > 2]
    place, places = board.share[0] * worker.count + worker.index, board.share[1] * worker.count
    in_order = groups[place::places] + [g for i, g in enumerate(groups) if i % places != place]
    live: list[Trials] = [(OnDifferences if problem.distinct_differences else OnClasses)(worker, g) for g in in_order]
    while live:
        for trials in live:
            is_long_shot = board.incumbent.level == board.goal - 1 and not trials.may_reach_goal
            trials.account.share = ORDINARY / TUNING.long_shot if is_long_shot else ORDINARY
        trials = next_due(live, lambda trials: trials.account, len(board.incumbent.words))
        if not (yield from trials.attempt(trials.account.book_attempt())):
            live.remove(trials)
        yield 20_000 + 2_000 * len(live)
