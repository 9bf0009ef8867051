"""The `dopr` engine: ask CP-SAT for a code that meets the bound, and between those tries for smaller codes."""

from itertools import count
from typing import Any

from ortools.sat.python import cp_model

from oocsat._bounds.bound import plain_symmetries, searched
from oocsat._domain.steps import Steps
from oocsat._engines.board import Worker
from oocsat._engines.cpsat import runner
from oocsat._engines.cpsat.dopr_general import GeneralDoprModel
from oocsat._engines.cpsat.dopr_list import DoprList, dopr_list
from oocsat._engines.cpsat.dopr_symmetry import ReducedDoprModel

# Measured: presolve, probing and the linear relaxation each cost this model more than they save.
PARAMETERS: dict[str, Any] = {
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "linearization_level": 0,
    "symmetry_level": 0,
    "use_sat_inprocessing": False,
}
_FIRST_EFFORT = 0.25  # in CP-SAT's deterministic seconds
_LIST_FACTOR = 8
_GROWTH = 4  # once both searches have had a try


def dopr(worker: Worker, symmetry: bool = True) -> Steps[None]:
    """Each worker runs its own single-threaded CP-SAT, and neighbours start with different searches."""
    board = worker.board
    listed = yield from board.once("dopr list", lambda: dopr_list(board.problem))
    for attempt in count():
        effort = _FIRST_EFFORT * _GROWTH ** (attempt // 2)
        fixed = (attempt + worker.index) % 2 == 0
        if listed is not None and fixed:
            yield from _ask_the_list(worker, listed, _LIST_FACTOR * effort)
            continue
        goal = board.goal
        if symmetry and board.problem.distinct_differences and not board.problem.constrained and fixed:
            yield from _ask(worker, goal, effort / 2, symmetry, fixed, narrow=True)
        yield from _ask(worker, goal, effort, symmetry, fixed)
        step = max(1, (board.goal - board.incumbent.level) // 2) if fixed else 0
        while step and (level := board.incumbent.level + step) < board.goal:
            yield from _ask(worker, level, effort / 2, symmetry, fixed)
            step = max(1, step // 2) if board.incumbent.level >= level else step // 2


def _ask_the_list(worker: Worker, listed: DoprList, effort: float) -> Steps[None]:
    board, highest = worker.board, worker.board.goal
    words, outcome = yield from listed.maximise(highest, board.stop.is_set, worker.seed(), effort)
    board.offer(words, "dopr")
    if outcome.bound is not None and outcome.bound < highest:  # at `highest` it is only our own cap
        search = searched("dopr", plain_symmetries(board.problem), 1, outcome.nodes)
        board.refute(outcome.bound + 1, "dopr", "CP-SAT on the DoPR model", search)
    yield outcome.work


def _ask(worker: Worker, level: int, effort: float, symmetry: bool, fixed: bool, narrow: bool = False) -> Steps[None]:
    """`narrow` guesses that the smallest gaps are 1, 2, 3, ... That is often so, and proves nothing if not."""
    board = worker.board
    model_type = ReducedDoprModel if symmetry else GeneralDoprModel
    built = model_type(board.problem, board.problem.demand(level))
    yield from built.build()
    if narrow:
        for smallest, gaps in enumerate(built.gaps, 1):
            built.model.add(gaps[0] == smallest)
    parameters = dict(PARAMETERS)
    if fixed and board.problem.distinct_differences:
        differences = [d for of_word in built.differences for d in of_word]
        built.model.add_decision_strategy(differences, cp_model.CHOOSE_MIN_DOMAIN_SIZE, cp_model.SELECT_MIN_VALUE)
        parameters["search_branching"] = cp_model.FIXED_SEARCH

    def needless() -> bool:
        return board.stop.is_set() or not board.incumbent.level < level <= board.bound.level

    outcome = runner.run(built.model, needless, seed=worker.seed(), effort=effort, **parameters)
    if outcome.values is not None:
        board.offer(built.words(outcome.values), "dopr")
    elif outcome.refuted and not narrow:
        board.refute(level, "dopr", "CP-SAT on the DoPR model", searched("dopr", built.symmetries, 1, outcome.nodes))
    yield outcome.work
