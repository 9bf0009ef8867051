"""The codewords that a user wants to keep: read from their file, and held to the problem's own rules."""

import os
from collections.abc import Iterable
from typing import Any

import numpy as np

from oocsat._checks.validity import fault
from oocsat._domain.arguments import Whole, shown
from oocsat._domain.code import Code
from oocsat._domain.errors import InputError, NoLengthError
from oocsat._domain.problem import MAX_LENGTH, PerWeight, Problem, as_code, pose
from oocsat._domain.result import Result
from oocsat._domain.rows import is_list
from oocsat._formats.stored import Reading
from oocsat._formats.writing.files import PathLike

Keep = Code | Result | Iterable[Iterable[Whole]] | PathLike | None


def read_keep(keep: Keep, n: int | None, mixed: bool, wavelengths: int = 1) -> Code | Iterable[Iterable[Whole]] | None:
    """The codewords to keep, from their file if they are in one. Without n, bare positions will do.

    A code on fewer wavelengths stays on those, and one without any goes on the first.
    """
    kept = _as_given(keep, n, mixed, wavelengths)
    if not isinstance(kept, Code) or kept.wavelengths == wavelengths:
        return kept
    if kept.wavelengths > wavelengths:
        raise InputError(f"the codewords to keep have {kept.wavelengths} wavelengths, and the search has {wavelengths}")
    return Code(kept.n, [[divmod(x, kept.wavelengths)[::-1] for x in word] for word in kept._words], wavelengths)


def _as_given(keep: Keep, n: int | None, mixed: bool, wavelengths: int) -> Code | Iterable[Iterable[Whole]] | None:
    if keep is None or isinstance(keep, Code):
        return keep
    if isinstance(code := getattr(keep, "code", None), Code):
        return code
    if not isinstance(keep, str | os.PathLike):
        if not is_list(keep):
            raise InputError(f"keep must be a Code, a result, a path or a list of codewords, got {shown(keep)}")
        are_bits = (
            isinstance(keep, np.ndarray) and keep.ndim > 1 and keep.shape[-1] > 2 and ((keep == 0) | (keep == 1)).all()
        )
        return Code.from_numpy(keep) if are_bits else keep  # type: ignore[arg-type, return-value]
    from oocsat._sources.loading import load, warn_of_doubts

    def read(stated: int | None) -> Reading:
        try:
            return load(keep, n=n, wavelengths=stated)
        except NoLengthError:
            return load(keep, n=MAX_LENGTH // wavelengths, wavelengths=stated)

    try:
        reading = read(wavelengths if wavelengths > 1 else None)  # 1 is only the default
    except InputError as error:
        if wavelengths == 1 or keep == "-":
            raise
        try:
            reading = read(None)  # it may say that it has fewer
        except InputError:
            raise error from None
    if len(reading.sets) > 1:
        raise InputError(f"{keep} holds {len(reading.sets)} sets. Save the one to keep with convert --set")
    return warn_of_doubts(reading, keep, mixed).sets[0].code


def checked_problem(n: Whole, w: PerWeight, *lambdas: Any, keep: Keep = None, **rest: Any) -> Problem:
    """`pose`, with the kept codewords read from their file if need be, and checked."""
    plain = pose(n, w, wavelengths=rest.get("wavelengths", 1))
    problem = pose(n, w, *lambdas, keep=read_keep(keep, plain.n, plain.mixed, plain.wavelengths), **rest)
    check_keep(problem)
    if problem.size is not None and sum(problem.size) < len(problem.keep) and not problem.mixed:
        raise InputError(f"size {problem.size[0]} is below the {len(problem.keep)} kept codewords, which it includes")
    if problem.mixed and problem.size and any(map(int.__gt__, problem.credit, problem.size)):
        raise InputError(
            f"size {list(problem.size)} is below the {list(problem.credit)} kept codewords, which it includes"
        )
    return problem


def check_keep(problem: Problem) -> None:
    """Refuse kept codewords that break the problem's own rules."""
    if problem.keep and (reason := fault(problem, problem.code(problem.keep))):
        raise InputError(f"the codewords to keep are not valid here: {reason}. Remove one, or relax the limit")


def kept_at_any_length(kept: Code | Iterable[Iterable[Whole]] | None, wavelengths: int) -> Code:
    """For a search over lengths: what `read_keep` gave, at the greatest length."""
    longest = MAX_LENGTH // wavelengths
    return Code(longest, as_code(kept, longest, wavelengths).codewords, wavelengths)
