"""The cyclotomic search: for the problem at hand, and for every related problem on one wavelength."""

import heapq
import threading
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import count
from math import comb, exp, inf, log

from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps, counted
from oocsat._engines.board import Board, Worker
from oocsat._engines.constructions.engine import Builder, planner_of
from oocsat._engines.constructions.recipe import Wanted
from oocsat._engines.cyclotomic.groups import Multipliers, groups_holding
from oocsat._engines.cyclotomic.mixture import Mixture
from oocsat._engines.cyclotomic.plans import Agenda, Plan, applies, plans_for
from oocsat._engines.engine import LEADING, ORDINARY, SOON, STRONG, SUPPORTING, engine
from oocsat._engines.hardness import is_hard, is_heavy
from oocsat._engines.kernels.bases import new_pool
from oocsat._engines.reductions.relatives import Relative, relatives_of, worth
from oocsat._engines.reductions.shorter import factors_with_a_hole, half_the_length
from oocsat._engines.shares import next_due
from oocsat._engines.starts import Start
from oocsat._space.arithmetic import is_prime
from oocsat._space.classes import Ints

_WORTH_FILLING = 0.85  # of the best size
_MOST_CLASSES_TO_FILL_BESIDE = 1_000_000
_GOAL_IS_WORTH = 10  # times the codewords that it adds
_HOPELESS_WORK = 1e16
_WORK_IF_MIXED = _WORK_OF_A_MOMENT = 1e8
_LONGEST_WALK = 60_000_000


@dataclass(eq=False)
class _Site:
    """A board on which plans are tried. `record` is the most that a code found there is worth, constraints apart."""

    board: Board
    wanted: Wanted
    groups: list[Multipliers] = field(default_factory=list)
    record: int = 0

    def size_worth(self, value: int) -> int:
        """The fewest codewords here that give so many for the user's problem."""
        plus = worth(self.board, 0)
        return -((plus - value) // (worth(self.board, 1) - plus))


class _Search:
    """What the workers share. Boards are listed one by one, those with the highest bound first."""

    def __init__(self, board: Board, keeps: Callable[[Plan], bool]) -> None:
        self.board, self.keeps = board, keeps
        self.agenda, self.mixtures = Agenda(self._best_aim), list[Mixture]()
        self.site_of: dict[Plan, _Site] = {}
        self.record = self.listing_work = self.searching_work = 0
        self._lock, self._numbers, self._seen = threading.Lock(), count(), set[object]()
        self.unlisted: list[tuple[float, int, Board]] = [(0, next(self._numbers), board)]

    def list_a_board(self) -> Steps[None]:
        """Put its plans on the agenda, and its relatives in line."""
        with self._lock:
            if not self.unlisted:
                return
            *_, board = heapq.heappop(self.unlisted)
        _, work = yield from counted(self._list(board))
        self.listing_work += work

    def _list(self, board: Board) -> Steps[None]:
        if isinstance(board, Relative) and not board.may_win:
            return
        if (planner := planner_of(board.problem)) is not None and applies(planner.wanted):
            wanted = replace(planner.wanted, lambda_a=planner.wanted.both)
            if (key := (board.problem.n, wanted, worth(board, 0), worth(board, 1))) not in self._seen:
                self._seen.add(key)
                yield from self._list_plans(_Site(board, wanted))
        for relative in (yield from relatives_of(board)):
            if relative.kind is not factors_with_a_hole:  # plans know nothing of the hole
                with self._lock:
                    heapq.heappush(self.unlisted, (-relative.worth_at(relative.goal), next(self._numbers), relative))

    def _list_plans(self, site: _Site) -> Steps[None]:
        n, is_stretched = site.board.problem.n, getattr(site.board, "kind", None) is half_the_length
        for group in groups_holding(site.board.problem.multipliers, n, site.wanted.lambda_c):
            site.groups.append(group)
            plans = list(filter(self.keeps, plans_for(site.wanted, group)))
            for plan in plans:
                self._add(site, plan)
            if len(plans) > 1 and not is_stretched and not self.board.problem.mixed:
                self.mixtures.append(Mixture(plans))
            yield 30_000 * (1 + len(plans)) + (0 if is_prime(n) else 150_000 + 100 * group.order)

    def to_beat(self, site: _Site) -> int:
        """With mixed weights it seeks only the heavy codewords, and the best code has light ones too."""
        return self.record if self.board.problem.mixed else max(site.record, len(self.board.incumbent.words))

    def enough(self, plan: Plan) -> int:
        """The base codewords that reach the goal. Constraints take some away, so then there is no telling."""
        board = self.site_of[plan].board
        wanted = inf if board.problem.constrained else plan.bases_for(sum(board.problem.demand(board.goal)))
        return int(min(plan.room.capacity, wanted))

    def _add(self, site: _Site, plan: Plan) -> None:
        self.site_of[plan] = site
        if (gain := worth(site.board, plan.size(plan.room.capacity)) - self.to_beat(site)) > 0:
            self.agenda.add(plan, log(plan.overhead / gain / _GOAL_IS_WORTH))

    def _best_aim(self, plan: Plan) -> tuple[float, int]:
        """How many base codewords to seek with this plan, and the logarithm of the work for each codeword gained.

        Three numbers are compared: the fewest that beat the best code, the most that take no more than twice their
        work, and all that are wanted. The cost is infinite if the plan cannot gain anything.
        """
        site = self.site_of[plan]
        to_beat, goal = self.to_beat(site), sum(self.board.problem.demand(self.board.goal))
        fewest, all_wanted = plan.bases_for(site.size_worth(to_beat + 1)), self.enough(plan)
        most_work = _WORK_IF_MIXED if self.board.problem.mixed else _HOPELESS_WORK
        if fewest > all_wanted or plan.log_work(fewest) > log(most_work):
            return inf, 0

        def cost(bases: int) -> float:
            size = worth(site.board, plan.size(bases))
            gain = (size - to_beat) * (_GOAL_IS_WORTH if size >= goal else 1)
            return plan.log_work(bases) - log(gain)

        def is_too_hard(bases: int) -> bool:
            return plan.log_work(bases) > plan.log_work(fewest) + log(2)

        nearly_as_easy = bisect_left(range(all_wanted + 1), True, fewest + 1, key=is_too_hard) - 1
        return min((cost(bases), bases) for bases in (fewest, nearly_as_easy, all_wanted))

    def attempt(self, worker: Worker, plan: Plan, aim: int, pool: Ints, method: str) -> Steps[None]:
        words, work = yield from counted(plan.attempt(worker, aim, self.enough(plan), pool))
        self.searching_work += work
        if words is not None:
            yield from self.take(worker, plan, words, method)

    def take(self, worker: Worker, plan: Plan, words: Ints, method: str) -> Steps[None]:
        """Post a code of this plan's group if it is a record. If it comes near, plan to fill the room it leaves."""
        site = self.site_of[plan]
        board, wanted, value = site.board, site.wanted, worth(site.board, len(words))
        if value > self.to_beat(site):
            site.record, self.record = value, max(self.record, value)
            worker.account.gained()
            built = yield from Builder(replace(worker, board=board), method).build(plan.recipe(words))
            board.offer_start("cyclotomic", Start(built, method, len(built.words)))
            if isinstance(board, Relative):
                yield from board.carry_home(worker)
        classes = len(words) * comb(wanted.w, wanted.lambda_c + 1)
        if value >= _WORTH_FILLING * self.to_beat(site) and classes <= _MOST_CLASSES_TO_FILL_BESIDE:
            units = set(plan.group.units.tolist())
            for group in (group for group in site.groups if units.issuperset(group.generators)):
                for other in plans_for(wanted, group, words, plan.first_order or plan.each * plan.order):
                    if (group, other.order) != (plan.group, plan.order):
                        self._add(site, other)
                yield 30_000


def _shared(board: Board, keeps: Callable[[Plan], bool] = lambda _: True) -> Steps[_Search]:
    def begin() -> Steps[_Search]:
        search = _Search(board, keeps)
        yield from search.list_a_board()
        return search

    return board.once("cyclotomic", begin)


def _serves(problem: Problem) -> bool:
    """Multiples of a codeword do not keep its span."""
    return (
        min(problem.weights) > 1
        and max(problem.weights) >= 4
        and problem.span == problem.n
        and not problem.needs_mirrors
    )


def _share(board: Board) -> float:
    """The heavier the codewords, the less the searches without a group can do."""
    if is_heavy(board):
        return LEADING
    return STRONG if is_hard(board) and board.problem.lambda_c > 1 else ORDINARY


@engine(serves=_serves, share=_share, after=SOON)
def cyclotomic(worker: Worker) -> Steps[None]:
    """Try the plan that promises most for its work, again and again. Listing more boards gets as much work."""
    search, pool = (yield from _shared(worker.board)), new_pool()
    worker.account.look_around = lambda: not search.agenda.is_empty or bool(search.unlisted)  # a mixture may bring more
    while True:
        choice = yield from search.agenda.cheapest()
        if search.unlisted and (choice is None or search.listing_work <= search.searching_work):
            worker.account.foreseen = 0
            yield from search.list_a_board()
        elif choice is not None:
            plan, aim = choice
            worker.account.expected = worth(search.site_of[plan].board, plan.size(aim))
            worker.account.foreseen = exp(min(plan.log_work(aim), log(_HOPELESS_WORK)))
            yield from search.attempt(worker, plan, aim, pool, "orbits")
        yield 20_000


@engine(
    serves=lambda problem: _serves(problem) and not problem.mixed,
    share=lambda board: _share(board) * SUPPORTING,
    after=SOON,
)
def mixtures(worker: Worker) -> Steps[None]:
    """The groups take turns at a walk among their codes."""
    search, pool = (yield from _shared(worker.board)), new_pool()
    worker.account.look_around = lambda: any(mixture.plans for mixture in search.mixtures)
    while True:
        if live := [mixture for mixture in search.mixtures if mixture.plans]:
            mixture = next_due(live, lambda each: each.account, len(worker.board.incumbent.words))
            yield from _walk(search, worker, mixture, pool)
        yield 20_000 + 2_000 * len(live)


def _walk(search: _Search, worker: Worker, mixture: Mixture, pool: Ints) -> Steps[None]:
    mixture.plans = [plan for plan in mixture.plans if plan.roots is not None]
    if not mixture.plans:
        return
    plan = mixture.plans[0]
    words = yield from mixture.account.attempt(lambda effort: mixture.walk(worker, effort, pool), most=_LONGEST_WALK)
    for account in (mixture.account, worker.account):
        account.reached(worth(search.site_of[plan].board, mixture.reach))
    if words is not None:
        yield from search.take(worker, plan, words, "orbits")


def in_a_moment(worker: Worker) -> Steps[None]:
    """Wilson's construction: the multiples of a base codeword or two at a prime length, if they come at once."""
    if _serves(worker.board.problem) and is_prime(worker.board.problem.n):
        search, pool = (yield from _shared(worker.board, lambda plan: plan.room.capacity <= 2)), new_pool()
        while search.searching_work < _WORK_OF_A_MOMENT and (choice := (yield from search.agenda.cheapest())):
            yield from search.attempt(worker, *choice, pool, "construct")
