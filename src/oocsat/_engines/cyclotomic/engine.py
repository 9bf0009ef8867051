"""The cyclotomic search on a board: at its own length, and at those that the planner's rules lift to it."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from math import comb, exp, inf, log

from oocsat._domain.steps import Steps, counted
from oocsat._engines.board import Board, Worker
from oocsat._engines.constructions import rules
from oocsat._engines.constructions.engine import Builder, Built, planner_of
from oocsat._engines.constructions.planner import LEAST_WEIGHT_TO_STRETCH, Planner
from oocsat._engines.constructions.recipe import Recipe
from oocsat._engines.cyclotomic.groups import Multipliers, groups_of
from oocsat._engines.cyclotomic.mixture import Mixture
from oocsat._engines.cyclotomic.plans import Agenda, Plan, applies, plans_for
from oocsat._engines.engine import SOON, SUPPORTING, engine
from oocsat._engines.kernels.bases import new_pool
from oocsat._engines.warm_start import Growth
from oocsat._space.arithmetic import divisors, is_prime
from oocsat._space.classes import Ints

_PRIMES_TO_STRETCH = 40
_WORTH_FILLING = 0.85  # of the best size
_MOST_CLASSES_TO_FILL_BESIDE = 1_000_000
_GOAL_IS_WORTH = 10  # times the codewords that it adds
_HOPEFUL_WORK, _MOST_RELUCTANCE = 3e9, 100
_HOPELESS_WORK = 1e16
_WORK_IF_MIXED = _WORK_OF_A_MOMENT = 1e8
_LEAST_WALK, _MOST_WALK = 3_000_000, 60_000_000
_RELUCTANCE_PER_SHORTFALL = 20
_GROWTH_EFFORT, _GROWTH_EVERY = 20_000_000, 10


@dataclass(frozen=True)
class _Source:
    """A code of k codewords at some length gives `times`·k + `plus` at the board's, by this rule."""

    rule: Callable[[Recipe], Recipe]
    times: int = 1
    plus: int = 0

    def value(self, size: int) -> int:
        return self.times * size + self.plus


class _Search:
    """What the workers share. `record` is the largest size that it has found, before any constraint."""

    def __init__(self, board: Board, planner: Planner) -> None:
        self.board, self.planner, self.record = board, planner, 0
        self.sources = dict(_sources(board.problem.n, planner))
        self.groups: dict[int, list[Multipliers]] = {}
        self.agenda, self.mixtures = Agenda(self._priority), list[Mixture]()
        self.built: Built | None = None

    def listed(self, keeps: Callable[[Plan], bool]) -> Steps["_Search"]:
        for n, source in self.sources.items():
            if source.value(self.planner.ceiling(n)) > self.to_beat:
                for group in groups_of(n, self.planner.wanted.lambda_c):
                    self.groups.setdefault(n, []).append(group)
                    plans = list(filter(keeps, plans_for(self.planner.wanted, group)))
                    for plan in plans:
                        self._add(plan)
                    if len(plans) > 1 and self.board.problem.n % n == 0:
                        self.mixtures.append(Mixture(plans))
                    yield 30_000 + (0 if is_prime(n) else 150_000 + 100 * group.order)
        return self

    @property
    def to_beat(self) -> int:
        """With mixed weights it seeks only the heavy codewords, and the best code has light ones too."""
        return self.record if self.board.problem.mixed else max(self.record, len(self.board.incumbent.words))

    def value(self, plan: Plan, size: int) -> int:
        return self.sources[plan.group.n].value(size)

    def bases_for(self, plan: Plan, value: int) -> int:
        source = self.sources[plan.group.n]
        return plan.bases_for(-((source.plus - value) // source.times))

    def enough(self, plan: Plan) -> int:
        """The base codewords that reach the goal. Constraints take some away, so then there is no telling."""
        problem = self.board.problem
        wanted = inf if problem.constrained else self.bases_for(plan, sum(problem.demand(self.board.goal)))
        return int(min(plan.room.capacity, wanted))

    def _add(self, plan: Plan) -> None:
        if (gain := self.value(plan, plan.size(plan.room.capacity)) - self.to_beat) > 0:
            self.agenda.add(plan, log(plan.overhead / gain / _GOAL_IS_WORTH))

    def _priority(self, plan: Plan) -> tuple[float, int]:
        """The best of three aims: to beat the best code, as many as come easily, and the goal."""
        to_beat, most = self.to_beat, self.enough(plan)
        least, goal = self.bases_for(plan, to_beat + 1), sum(self.board.problem.demand(self.board.goal))
        if least > most:
            return inf, 0

        def priority(bases: int) -> float:
            value = self.value(plan, plan.size(bases))
            return plan.log_work(bases) - log((value - to_beat) * (_GOAL_IS_WORTH if value >= goal else 1))

        twice = plan.log_work(least) + log(2)
        easy = bisect_left(range(most + 1), True, least + 1, key=lambda bases: plan.log_work(bases) > twice) - 1
        return min((priority(bases), bases) for bases in (least, easy, most))

    def take(self, worker: Worker, plan: Plan, words: Ints, method: str) -> Steps[None]:
        """Post a code of this plan's group if it is a record. If it comes near, plan to fill the room it leaves."""
        wanted, n, value = plan.wanted, plan.group.n, self.value(plan, len(words))
        classes = len(words) * comb(wanted.w, wanted.lambda_c + 1)
        if value > self.to_beat:
            self.record = value
            found = plan.recipe(words)
            found = replace(found, name=f"{found.name}, at {n} chips") if n < self.board.problem.n else found
            self.built = yield from Builder(worker, method).build(self.sources[n].rule(found))
        if value >= _WORTH_FILLING * self.to_beat and classes <= _MOST_CLASSES_TO_FILL_BESIDE:
            units = set(plan.group.units.tolist())
            for group in (group for group in self.groups[n] if units.issuperset(group.generators)):
                for other in plans_for(wanted, group, words, plan.first_order or plan.each * plan.order):
                    if (group, other.order) != (plan.group, plan.order):
                        self._add(other)
                yield 30_000


def _sources(n: int, planner: Planner) -> Iterator[tuple[int, _Source]]:
    wanted = planner.wanted
    if wanted.w >= LEAST_WEIGHT_TO_STRETCH:
        primes = islice(filter(is_prime, range((n + 1) // 2, wanted.w, -1)), _PRIMES_TO_STRETCH)
        yield from ((p, _Source(partial(rules.stretched, n=n))) for p in primes)
    for b in divisors(n)[1:-1]:
        if n // b > wanted.w and rules.can_lift_by(b, wanted.w) and wanted.lambda_a >= wanted.lambda_c:
            empty = Recipe("", n // b, wanted.w, wanted.both, wanted.lambda_c, 0, lambda: iter([]))
            times, plus = b ** rules.lift_degree(b, wanted), planner.product(empty, b).size
            yield n // b, _Source(partial(planner.product, b=b), times, plus)
    yield n, _Source(lambda recipe: recipe)


def _shared(board: Board, keeps: Callable[[Plan], bool] = lambda _: True) -> Steps[_Search | None]:
    planner = planner_of(board.problem)
    if planner is None or not applies(planner.wanted) or board.problem.span < board.problem.n:
        return None
    return (yield from board.once("cyclotomic", lambda: _Search(board, planner).listed(keeps)))


@engine(after=SOON)
def cyclotomic(worker: Worker) -> Steps[None]:
    """Try the plan that promises most for its work, again and again. Now and then, search on without the group.

    The poorer that promise, the more work it reports, which leaves the turns to the other engines.
    """
    if (search := (yield from _shared(worker.board))) is None:
        return
    most_work = _WORK_IF_MIXED if worker.board.problem.mixed else _HOPELESS_WORK
    pool, growth, due, hopeful = new_pool(), None, 0.0, _HOPEFUL_WORK
    while True:
        choice = yield from search.agenda.cheapest()
        if choice is None or (log_work := choice[0].log_work(choice[1])) > log(most_work):
            work = _MOST_RELUCTANCE * _GROWTH_EFFORT  # a mixture may yet bring more to do
            yield work
        else:
            steps = _attempt(search, worker, *choice, pool, "orbits")
            _, work = yield from counted(steps, min(_MOST_RELUCTANCE, max(1, exp(log_work) / hopeful)))
            hopeful += 2 * work  # a run that has lasted long is likely to last longer
        if (due := due + work) > _GROWTH_EVERY * _GROWTH_EFFORT and search.built is not None:
            growth = growth if growth and growth.built is search.built else Growth(worker, search.built, "orbits")
            due = 0
            if growth.is_promising():
                yield from growth.search(_GROWTH_EFFORT)


@engine(share=SUPPORTING, after=SOON)
def mixtures(worker: Worker) -> Steps[None]:
    """Walk in each group in turn. Those that have come closest get most of the turns, and the rest cost more."""
    if worker.board.problem.mixed or (search := (yield from _shared(worker.board))) is None:
        return

    def reluctance(mixture: Mixture) -> float:
        behind = 1 - search.value(mixture.plans[0], mixture.reach) / max(1, search.to_beat) if mixture.spent else 0
        return exp(_RELUCTANCE_PER_SHORTFALL * behind)

    pool = new_pool()
    while live := [mixture for mixture in search.mixtures if mixture.plans]:
        mixture = min(live, key=lambda each: (each.spent + each.plans[0].overhead) * reluctance(each))
        mixture.plans = [plan for plan in mixture.plans if plan.roots is not None]
        if mixture.plans:
            yield from counted(_walk(search, worker, mixture, pool), min(_MOST_RELUCTANCE, reluctance(mixture)))


def in_a_moment(worker: Worker) -> Steps[None]:
    """Wilson's construction: the multiples of a base codeword or two at a prime length, if they come at once."""

    def keeps(plan: Plan) -> bool:
        return plan.group.n == worker.board.problem.n and plan.room.capacity <= 2

    if is_prime(worker.board.problem.n) and (search := (yield from _shared(worker.board, keeps))):
        pool, left = new_pool(), _WORK_OF_A_MOMENT
        while left > 0 and (choice := (yield from search.agenda.cheapest())):
            _, work = yield from counted(_attempt(search, worker, *choice, pool, "construct"))
            left -= work


def _attempt(search: _Search, worker: Worker, plan: Plan, aim: int, pool: Ints, method: str) -> Steps[None]:
    if (words := (yield from plan.attempt(worker, aim, search.enough(plan), pool))) is not None:
        yield from search.take(worker, plan, words, method)


def _walk(search: _Search, worker: Worker, mixture: Mixture, pool: Ints) -> Steps[None]:
    effort = min(_MOST_WALK, _LEAST_WALK + mixture.spent // 2)
    if (words := (yield from mixture.walk(worker, effort, pool))) is not None:
        yield from search.take(worker, mixture.plans[0], words, "orbits")
