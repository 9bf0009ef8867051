"""Add the orbits of random codewords under the prescribed multipliers. It needs no table, so no size is too large."""

from oocsat._domain.steps import Steps
from oocsat._engines.board import Worker
from oocsat._engines.engine import SOON, SUPPORTING, engine, first_worker
from oocsat._space.classes import classes_per_word
from oocsat._space.instance import keys_of
from oocsat._space.orbit_instance import random_words
from oocsat._space.whole_orbits import WholeOrbits

_CLASSES_AT_ONCE = 20_000
_WORK_OF_AN_ORBIT, _WORK_OF_A_CLASS = 100_000, 100
_GROWTH_WORTH_POSTING = 1.03


@engine(share=SUPPORTING, after=SOON, on=first_worker)
def drawn_orbits(worker: Worker) -> Steps[None]:
    problem, posted = worker.board.problem, 0
    (w,), code = problem.weights, WholeOrbits(problem, worker.board.bound.level)
    each = classes_per_word(problem, w)
    while True:
        words = random_words(problem, w, 1 + _CLASSES_AT_ONCE // each, worker.random)
        yield 5 * _WORK_OF_A_CLASS * _CLASSES_AT_ONCE
        for word, classes in zip(words.tolist(), keys_of(problem, words).tolist(), strict=True):
            if code.add(word, classes):
                yield _WORK_OF_AN_ORBIT + _WORK_OF_A_CLASS * each * len(problem.group)
                if len(code.words) > _GROWTH_WORTH_POSTING * posted:
                    posted = len(code.words)
                    worker.offer(code.words, "orbits", "the orbits of random codewords")
