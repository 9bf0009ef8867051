"""Let the referee derive a board's bound afresh."""

from collections.abc import Callable
from contextlib import suppress

from oocsat._bounds.formulas import FORMULAS
from oocsat._checks import referee
from oocsat._checks.referee import Claim, Undecided, Verdict
from oocsat._domain.errors import CheckError
from oocsat._engines.board import Board

TRY_LONGER = "to try for longer, save the result with -o FILE.json and run: oocsat verify FILE.json --check-bound"


def referee_bound(board: Board, go_on: Callable[[], bool]) -> Verdict:
    """Confirmed or undecided. Formulas take no time; the rest lasts while `go_on()`.

    It is a `CheckError` if there is a larger code, or if the very argument that the bound names does not give it.
    """

    def tick() -> None:
        if not go_on():
            raise Undecided

    claim, bound = _claim_of(board), board.bound
    if formula := referee.by_formula(claim):
        return Verdict(True, f"by {formula}")
    holds, how = False if bound.name in FORMULAS else None, ""
    with suppress(Undecided):
        if "modulus" in claim.hints:
            how = f"by residues mod {claim.hints['modulus']}"
            holds = referee.by_residues(claim, claim.hints["modulus"], tick)
        elif "prices" in claim.hints:
            holds, how = referee.by_prices(claim, claim.hints["prices"], tick), "by prices on the classes"
        elif "pairs" in claim.hints:
            holds, how = referee.by_short_differences(claim, claim.hints["pairs"]), "by sums of short differences"
    stated = f"the bound of {claim.bound} for {board.problem} ({bound.reason})"
    if holds is False:
        raise CheckError(f"the referee does not get {stated} from that argument")
    verdict = Verdict(True, how) if holds else referee.judge_by_search(claim, tick)
    if verdict.larger_code is not None:
        raise CheckError(f"the referee found {[list(word) for word in verdict.larger_code]}, above {stated}")
    return verdict


def _claim_of(board: Board) -> Claim:
    problem = board.problem
    return Claim(
        problem.n,
        dict(zip(problem.weights, problem.lambda_a, strict=True)),
        problem.lambda_c,
        problem.size_at(board.bound.level),
        dict(zip(problem.weights, problem.ratio, strict=True)),
        problem.keep,
        problem.min_gap,
        problem.forbid_differences,
        board.bound.hints or {},
        problem.max_span,
        problem.wavelengths,
        problem.one_per_chip,
        problem.multipliers,
    )
