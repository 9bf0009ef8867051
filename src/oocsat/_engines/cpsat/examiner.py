"""Put an answer of the other engines to the DoPR model. None means that it could not say, for time or for size."""

from collections.abc import Callable, Sequence

from oocsat._domain.errors import LimitError
from oocsat._domain.forms import Word, standard_dopr
from oocsat._domain.problem import Problem
from oocsat._domain.steps import Steps
from oocsat._engines.cpsat import runner
from oocsat._engines.cpsat.dopr import PARAMETERS
from oocsat._engines.cpsat.dopr_general import GeneralDoprModel
from oocsat._engines.cpsat.dopr_list import dopr_list
from oocsat._engines.cpsat.dopr_symmetry import ReducedDoprModel


def accepts(problem: Problem, words: Sequence[Word], stopped: Callable[[], bool]) -> Steps[bool | None]:
    """Whether the model holds with its gaps fixed to those of these added codewords."""
    try:
        built = GeneralDoprModel(problem, problem.counts(words))
    except LimitError:
        return None
    yield from built.build()
    in_order = sorted(words, key=lambda word: problem.weights.index(len(word)))
    for gaps, word in zip(built.gaps, in_order, strict=True):
        for gap, value in zip(gaps, standard_dopr(word, problem.n), strict=True):
            built.model.add(gap == value)
    outcome = runner.run(built.model, stopped, cp_model_probing_level=0, linearization_level=0)
    return False if outcome.refuted else True if outcome.values is not None else None


def code_at(problem: Problem, level: int, stopped: Callable[[], bool]) -> Steps[list[Word] | None]:
    """The added codewords of a code of this level; or none of them, if it is proved that there is no such code."""
    if (listed := (yield from dopr_list(problem))) is not None:
        words, outcome = yield from listed.maximise(level, stopped, 0, float("inf"), lowest=level)
        return words if words or outcome.refuted else None
    try:
        built = ReducedDoprModel(problem, problem.demand(level))
    except LimitError:
        return None
    yield from built.build()
    outcome = runner.run(built.model, stopped, **PARAMETERS)
    if outcome.values is not None:
        return built.words(outcome.values)
    return [] if outcome.refuted else None
