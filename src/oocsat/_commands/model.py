"""`model`: the CP-SAT model of a code, for users who have a constraint of their own."""

import hashlib
from collections.abc import Iterable
from dataclasses import replace

from oocsat._bounds.bound import searched
from oocsat._domain.arguments import DEFAULT_TIME_LIMIT, CaseChoice, Seconds, Whole
from oocsat._domain.errors import InputError, Interrupted
from oocsat._domain.problem import PerWeight, Problem
from oocsat._domain.public import public
from oocsat._domain.result import Result
from oocsat._domain.steps import finish
from oocsat._engines.board import Board
from oocsat._engines.cpsat import runner
from oocsat._engines.cpsat.dopr_general import GeneralDoprModel
from oocsat._portfolio.cross_check import CrossChecker
from oocsat._portfolio.outcome import result_of
from oocsat._portfolio.refereeing import TRY_LONGER
from oocsat._portfolio.settings import checked_settings
from oocsat._sources.keep import Keep, checked_problem

_GREEDY_SECONDS = 0.15
_NOT_FOR_THE_REFEREE = "the referee does not know your constraints"


@public
class Model:
    """`model` is an OR-Tools CpModel. `gaps[k]` are the variables of the standard DoPR of added codeword k.

    Each is rotated to end in its largest gap. No other symmetry is broken, since your constraint might not share it.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, self._built = problem, GeneralDoprModel(problem, problem.demand(problem.target or 0))
        finish(self._built.build())
        self.model = self._built.model
        self.gaps = self._built.gaps
        self._as_built = self._digest()

    def _digest(self) -> bytes:
        return hashlib.sha256(str(self.model.proto).encode()).digest()

    def solve(
        self, *, time_limit: Seconds = DEFAULT_TIME_LIMIT, workers: Whole | None = None, seed: Whole = 0
    ) -> Result:
        """Solve the model as it now stands.

        Args:
            time_limit: Seconds for the search.
            workers: The number of threads. By default, one for each core.
            seed: Seeds the random choices.

        Returns:
            A `Result` whose codewords are checked, and in the order of `gaps`. It is "infeasible" if no code meets
            the constraints. If it took yours to prove that, its `constraints` have `"own": True`.

        Raises:
            InputError: A constraint that was added makes the model invalid.
            Interrupted: Ctrl-C was pressed. Its `result` is the best so far.
        """
        settings, problem = checked_settings("dopr", time_limit, workers, seed), self._problem
        if fault := self.model.validate():
            raise InputError(f"the model is not valid: {fault[:200]}. Check the constraints that were added")
        board = Board(problem, settings.time_limit, "dopr")
        checker, plain_bound, is_changed = CrossChecker(board, []), board.bound, self._digest() != self._as_built
        checker.ask_referee()

        def result() -> Result:
            found = result_of(board, True if board.is_full else None, checker.outcome, settings.seed, in_order=False)
            return replace(found, _rests_on_own_constraints=is_changed and board.bound is not plain_bound)

        def keep_latest(values: list[int]) -> None:
            board.incumbent = replace(
                board.incumbent, level=problem.target or 0, words=tuple(self._built.words(values))
            )

        try:
            if board.bound.level >= (problem.target or 0):
                outcome = runner.run(
                    self.model,
                    lambda: board.clock.seconds >= board.clock.limit,
                    seed=settings.seed % 2**31,
                    workers=settings.workers,
                    report=keep_latest,
                    cp_model_probing_level=0,
                    linearization_level=0,
                )
                if outcome.values is not None:
                    keep_latest(outcome.values)
                elif outcome.refuted:
                    level = (problem.target or 0) - 1
                    board.incumbent = replace(board.incumbent, level=min(board.incumbent.level, level))
                    search = searched("dopr", self._built.symmetries, 1, outcome.nodes)
                    board.refute(
                        level + 1, "dopr", "CP-SAT, with your constraints," if is_changed else "CP-SAT", search
                    )
                    checker.withdraw_referee(_NOT_FOR_THE_REFEREE if is_changed else TRY_LONGER)
            checker.run_until(board.clock.seconds + _GREEDY_SECONDS)  # it knows nothing of the added constraints
        except KeyboardInterrupt:
            raise Interrupted(result()) from None
        return result()


def model(
    n: Whole,
    w: PerWeight,
    lambda_a: PerWeight | None = None,
    lambda_c: Whole | None = None,
    *,
    size: PerWeight,
    ratio: Iterable[Whole] | None = None,
    keep: Keep = None,
    case: CaseChoice | None = None,
    encoding: str | None = None,
    skip_unread: bool = False,
    inherit: bool = True,
    min_gap: Whole | None = None,
    forbid_differences: Iterable[Whole] | None = None,
    max_span: Whole | None = None,
) -> Model:
    """Build the CP-SAT model of a code of a given size, so that you can add constraints of your own.

    Args:
        n: The length, in chips.
        w: The weight: the number of pulses in a codeword. Several weights give a code with all of them.
        lambda_a: The limit on autocorrelation. With several weights, a list or a mapping gives one for each.
        lambda_c: The limit on cross-correlation. Both limits are 1 unless they are given, or come with `keep`.
        size: The number of codewords, including the kept ones. With several weights, a list or a mapping of counts.
        ratio: With several weights, the shares of their codewords. They are equal by default.
        keep: Codewords that must be in the code: a `Code`, a result, lists of positions, or a file.
        case: The case to keep, if `keep` is the file of a batch's results: text such as "n=61,w=4", or a mapping.
        encoding: The encoding of that file, if it cannot be told from its bytes.
        skip_unread: Go on, though something in that file is unread.
        inherit: Whether the limits and constraints that the source of `keep` states hold, where no argument is given.
        min_gap: No two pulses of a codeword may be fewer chips apart than this, cyclically.
        forbid_differences: No two pulses of a codeword may be any of these numbers of chips apart.
        max_span: Each codeword must fit between some chip and this many chips later.

    Returns:
        A `Model`. Add constraints on its `gaps` to its `model`, and then call its `solve`.

    Raises:
        InputError: An argument makes no sense, or is past a limit of size (`LimitError`).

    Example:
        >>> mine = model(13, 3, size=1)
        >>> _ = mine.model.add(mine.gaps[0][2] == 10), mine.model.add(mine.gaps[0][0] == 2)
        >>> mine.solve().dopr
        ((2, 1, 10),)
    """
    if size is None:
        raise InputError("a model needs a size: the number of codewords")
    return Model(
        checked_problem(
            n,
            w,
            lambda_a,
            lambda_c,
            size=size,
            ratio=ratio,
            keep=keep,
            case=case,
            encoding=encoding,
            skip_unread=skip_unread,
            inherit=inherit,
            min_gap=min_gap,
            forbid_differences=forbid_differences,
            max_span=max_span,
        )
    )
