"""Which group is tried when, and with how much effort."""

from oocsat._domain.steps import Steps, efforts
from oocsat._engines.board import Worker
from oocsat._engines.orbits.on_classes import OnClasses
from oocsat._engines.orbits.on_differences import OnDifferences
from oocsat._engines.orbits.trial import TUNING, Trials
from oocsat._space.classes import classes_per_word, have_keys
from oocsat._space.multipliers import subgroups, symmetries

_WORK_PER_ROUND = 50_000


def orbits(worker: Worker) -> Steps[None]:
    """Try each group in turn, large ones first. Each round gives more effort, most to those that came closest."""
    board, problem = worker.board, worker.board.problem
    widest = max(classes_per_word(problem, w) for w in problem.weights)
    if not have_keys(problem) or widest > TUNING.most_classes_per_word or min(problem.weights) < 3:
        return
    mirror = problem.lambda_c == 1
    most = min(TUNING.largest_group, 2 * sum(problem.demand(board.goal)) * max(problem.weights))
    groups = yield from board.once("groups", lambda: subgroups(symmetries(problem), problem.n, most, mirror))
    if problem.distinct_differences:
        groups = [group for group in groups if len(group) > 2]
    place, places = board.share[0] * worker.count + worker.index, board.share[1] * worker.count
    in_order = groups[place::places] + [g for i, g in enumerate(groups) if i % places != place]
    live: list[Trials] = [(OnDifferences if problem.distinct_differences else OnClasses)(worker, g) for g in in_order]
    for turn, most_effort in enumerate(efforts(TUNING.first_effort, TUNING.most_effort, TUNING.growth)):
        if not live:
            return
        for rank, trials in enumerate(sorted(live, key=lambda trials: (not trials.may_reach_goal, -trials.reach))):
            effort = most_effort // (1 + rank // 2)
            if board.incumbent.level == board.goal - 1 and not trials.may_reach_goal:  # nothing less will help now
                effort //= TUNING.long_shot
                if effort < TUNING.first_effort and turn:
                    continue
            if not (yield from trials.attempt(max(effort, TUNING.first_effort))):
                live.remove(trials)
        yield _WORK_PER_ROUND  # a round may have had nothing to try
