"""The codewords that a user wants to keep, and the settings that come with them.

Each setting is taken from the arguments, or else from the source of the codewords, or else has its default.
"""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from oocsat._checks.validity import check_keep
from oocsat._domain.arguments import Whole, shown, whole, wholes
from oocsat._domain.code import Code
from oocsat._domain.constraints import SPACINGS
from oocsat._domain.errors import InputError, NoLengthError
from oocsat._domain.frame import MAX_WAVELENGTHS
from oocsat._domain.problem import MAX_LENGTH, PerWeight, Problem, as_code, pose
from oocsat._domain.result import Result
from oocsat._domain.rows import is_list
from oocsat._formats.reading.source import name_if_file
from oocsat._formats.reading.tables import is_frame
from oocsat._formats.stored import Reading, StoredSet
from oocsat._formats.writing.files import PathLike
from oocsat._sources.loading import hints_of, load, warn_of_doubts

Keep = Code | Result | Iterable[Iterable[Whole]] | PathLike | None

READING = ("case", "encoding", "skip_unread")
"""The arguments that say how to read the file of the codewords."""
_DEFAULTS = {"lambda_a": 1, "lambda_c": 1, "min_gap": 1, "forbid_differences": (), "one_per_chip": False}


@dataclass(frozen=True)
class Kept:
    """`length` is the one that their source gives them, if any. `stored` is what it says, unless that is not wanted."""

    codewords: Code | Iterable[Iterable[Whole]] | None
    wavelengths: int
    length: int | None = None
    stored: StoredSet | None = None

    def inherited(self, weights: tuple[int, ...] | None) -> dict[str, Any]:
        """Return the settings that the source states, for a search with these weights, or with any."""
        if (stored := self.stored) is None:
            return {}
        autos: Any = stored.lambda_a
        if isinstance(by_weight := autos, dict):
            loosest = max(by_weight.values())
            autos = loosest if weights is None else [by_weight.get(w, loosest) for w in weights]
        stated = {"lambda_a": autos, "lambda_c": stored.lambda_c, "one_per_chip": stored.one_per_chip, **stored.spacing}
        theirs, shares = stored.claims.get("w"), stored.claims.get("ratio")
        if isinstance(theirs, list) and isinstance(shares, list) and sorted(theirs) == sorted(weights or ()):
            stated["ratio"] = dict(zip(theirs, shares, strict=False)) if all(shares) else None
        return {name: value for name, value in stated.items() if value is not None}

    def settings(self, given: Mapping[str, Any], weights: tuple[int, ...] | None) -> dict[str, Any]:
        """Fill in each of these arguments that is None."""
        inherited = self.inherited(weights)
        if is_list(given.get("size")) or isinstance(given.get("size"), Mapping):  # the counts give their own ratio
            inherited.pop("ratio", None)
        fallback = _DEFAULTS | inherited | {"wavelengths": self.wavelengths}
        return {name: fallback.get(name) if value is None else value for name, value in given.items()}

    def at_any_length(self) -> Code:
        """Return the codewords at the greatest length, for a search over lengths."""
        longest = MAX_LENGTH // self.wavelengths
        return Code(longest, as_code(self.codewords, longest, self.wavelengths).codewords, self.wavelengths)

    @contextmanager
    def naming_what_is_inherited(self, given: Mapping[str, Any]) -> Iterator[None]:
        """Add to an error the settings that the user did not type, since one of them may be its cause."""
        try:
            yield
        except InputError as error:
            inherited = self.inherited(None)
            names = [x for x in SPACINGS if x in inherited and given.get(x) in (None, inherited[x])]
            if names and "--no-inherit" not in str(error):
                advice = f"The kept code brings its own {' and '.join(names)}; --no-inherit takes only its codewords"
                error.args = (f"{error}. {advice}",)
            raise


def read_keep(keep: Keep | Kept, n: int | None, wavelengths: Whole | None, inherit: bool, **options: Any) -> Kept:
    """Read the codewords to keep. Without n, bare positions will do. Without `wavelengths`, the source decides.

    A code on fewer wavelengths stays on those, and one without any goes on the first. `options` are those of
    `READING`.
    """
    if isinstance(keep, Kept):
        return keep
    m = None if wavelengths is None else whole("wavelengths", wavelengths, 1, MAX_WAVELENGTHS)
    if options.get("case") is not None and not isinstance(keep, str | os.PathLike):
        raise InputError("--case picks the code to keep from a batch's results. Give those as --keep")
    hints_of({}, options)  # type: ignore[arg-type]
    is_to_read = isinstance(keep, str | os.PathLike) or is_frame(keep)
    kept = _from_a_file(keep, n, m, options) if is_to_read else _as_given(keep, m)
    code, m = kept.codewords, m or kept.wavelengths
    if isinstance(code, Code) and code.wavelengths > m:
        raise InputError(f"the codewords to keep have {code.wavelengths} wavelengths, and the search has {m}")
    if isinstance(code, Code) and code.wavelengths < m:
        code = Code(code.n, [[divmod(x, code.wavelengths)[::-1] for x in word] for word in code._words], m)
    return replace(kept, codewords=code, wavelengths=m, stored=kept.stored if inherit else None)


def _of_code(code: Code, stored: StoredSet | None = None) -> Kept:
    return Kept(code, code.wavelengths, code.n if len(code) else None, stored)


def _as_given(keep: Any, wavelengths: int | None) -> Kept:
    if isinstance(keep, Code):
        return _of_code(keep)
    if isinstance(keep, Result):
        return _of_code(keep.code, load(keep).sets[0])
    if isinstance(code := getattr(keep, "code", None), Code):
        return _of_code(code)
    if keep is not None and not is_list(keep):
        raise InputError(f"keep must be a Code, a result, a path or a list of codewords, got {shown(keep)}")
    if isinstance(keep, np.ndarray) and keep.ndim > 1 and keep.shape[-1] > 2 and ((keep == 0) | (keep == 1)).all():
        return _of_code(Code.from_numpy(keep))
    return Kept(keep, wavelengths or 1)


def _from_a_file(path: Any, n: int | None, wavelengths: int | None, options: dict[str, Any]) -> Kept:
    def read(stated: int | None) -> tuple[Reading, bool]:
        """Return the reading, and whether it has a length of its own."""
        try:
            return load(path, n=n, wavelengths=stated, **options), True
        except NoLengthError:
            return load(path, n=MAX_LENGTH // (wavelengths or 1), wavelengths=stated, **options), False

    try:
        reading, has_length = read(None if wavelengths == 1 else wavelengths)
    except InputError as error:
        if wavelengths in (None, 1) or (isinstance(path, str) and path == "-"):
            raise
        try:
            reading, has_length = read(None)  # it may say that it has fewer
        except InputError:
            raise error from None
    if len(reading.sets) > 1:
        raise InputError(
            f"{name_if_file(path) or 'keep'} holds {len(reading.sets)} sets. Save the one to keep with convert --set"
        )
    (stored,) = warn_of_doubts(reading, path).sets
    return _of_code(stored.code, stored) if has_length else replace(_of_code(stored.code, stored), length=None)


def with_what_is_kept(n: Whole | None, w: PerWeight, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Return the arguments of a search with `keep` read, as a `Kept`, and with the settings that they left open."""
    given, weights = dict(arguments), wholes("the weight w", w)
    length = None if n is None else whole("the length n", n, 1, MAX_LENGTH)
    options = {name: given.pop(name) for name in READING if name in given}
    kept = read_keep(given.get("keep"), length, given.get("wavelengths", 1), given.pop("inherit", True), **options)
    return kept.settings(given, weights) | {"keep": kept}


def checked_problem(
    n: Whole, w: PerWeight, lambda_a: PerWeight | None = None, lambda_c: Whole | None = None, **rest: Any
) -> Problem:
    """`pose`, with the kept codewords read and checked. An argument that is None is left to their source."""
    w = wholes("the weight w", w)
    settings = with_what_is_kept(n, w, {"lambda_a": lambda_a, "lambda_c": lambda_c, **rest})
    kept = settings.pop("keep")
    with kept.naming_what_is_inherited(rest):
        check_keep(problem := pose(n, w, keep=kept.codewords, **settings))
    if problem.size is not None and sum(problem.size) < len(problem.keep) and not problem.mixed:
        raise InputError(f"size {problem.size[0]} is below the {len(problem.keep)} kept codewords, which it includes")
    if problem.mixed and problem.size and any(map(int.__gt__, problem.credit, problem.size)):
        raise InputError(
            f"size {list(problem.size)} is below the {list(problem.credit)} kept codewords, which it includes"
        )
    return problem
