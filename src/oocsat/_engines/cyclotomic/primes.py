"""The shortest code of a given size among the prime lengths. All their plans are on one agenda, likeliest first."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf, log

from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps
from oocsat._engines.board import Incumbent, SideBoard, Worker
from oocsat._engines.constructions.engine import Builder
from oocsat._engines.constructions.recipe import Wanted
from oocsat._engines.cyclotomic.groups import groups_of
from oocsat._engines.cyclotomic.plans import Agenda, Plan, plans_for
from oocsat._engines.kernels.bases import new_pool
from oocsat._space.arithmetic import is_prime
from oocsat._space.classes import Ints

_WORK_PER_PRIME = 400_000
_LONGEST_SOUGHT = 2.0  # times the least length, until there is a code


@dataclass(eq=False)
class Question:
    """`size` codewords at a length from `start` on. `problem_at` adds the constraints, or rules the length out."""

    wanted: Wanted
    size: int
    start: int
    problem_at: Callable[[int], Problem | None]


@dataclass(frozen=True)
class Answer:
    question: Question
    n: int
    best: Incumbent


class PrimeSearch:
    """It seeks lengths `below` this one, which the caller may lower. It can be stopped and run again."""

    def __init__(self, questions: list[Question], below: int) -> None:
        self.below = below
        self.answer: Answer | None = None
        self._next = {question: question.start for question in questions}  # the length to be listed
        self._sizes: dict[Plan, tuple[Question, int]] = {}
        self._agenda, self._listing_work = Agenda(self._priority), 0

    def _priority(self, plan: Plan) -> tuple[float, int]:
        question, size = self._sizes[plan]
        aim, gain = plan.bases_for(size), min(self.below, _LONGEST_SOUGHT * question.start) - plan.group.n
        return plan.log_work(aim) - log(max(1, gain)) if plan.group.n < self.below else inf, aim

    def run(self, worker: Worker) -> Steps[None]:
        """Longer lengths are easier, so more are listed for as long as that costs less than the best plan would."""
        pool = new_pool()
        while True:
            choice = yield from self._agenda.cheapest()
            is_dear = choice is None or choice[0].log_work(choice[1]) > log(1 + self._listing_work)
            if is_dear and self._list_a_prime():
                yield _WORK_PER_PRIME
            elif choice is None:
                return
            else:
                yield from self._attempt(worker, *choice, pool)

    def _list_a_prime(self) -> bool:
        question = min(self._next, key=self._next.__getitem__)
        n = next(filter(is_prime, range(self._next[question], self.below)), self.below)
        self._next[question], self._listing_work = n + 1, self._listing_work + _WORK_PER_PRIME
        for group in groups_of(n, question.wanted.lambda_c) if n < self.below else ():
            for plan in plans_for(question.wanted, group):
                if plan.size(plan.room.capacity) >= question.size:
                    self._sizes[plan] = question, question.size
                    self._agenda.add(plan)
        return min(self._next.values()) < self.below or n < self.below

    def _attempt(self, worker: Worker, plan: Plan, aim: int, pool: Ints) -> Steps[None]:
        words, (question, _), n = (yield from plan.attempt(worker, aim, aim, pool)), self._sizes[plan], plan.group.n
        if words is None or plan.reached < aim:
            return
        if (problem := question.problem_at(n)) is None:
            plan.is_exhausted = True
            return
        side = SideBoard(problem, worker.board)
        yield from Builder(Worker(side, worker.random), "orbits").build(plan.recipe(words))
        if side.incumbent.level < (problem.target or 0):  # the constraints have taken too many
            self._sizes[plan] = question, len(words) + 1
        elif n < self.below:
            self.below, self.answer = n, Answer(question, n, side.incumbent)
