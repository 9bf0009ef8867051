"""Save a code over a file without losing a better answer that is there."""

import os
import shutil
from collections.abc import Callable
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

from oocsat._checks.claims import goal_of, is_design
from oocsat._checks.goal import RATE_ROUNDING
from oocsat._checks.rulers import scope_of
from oocsat._commands.verify.codes import verify_reading
from oocsat._commands.verify.rulers import verify_rulers
from oocsat._domain.arguments import wholes
from oocsat._domain.constraints import stored_constraints
from oocsat._domain.errors import InputError, LimitError, NoCodeError, NoLengthError, warn
from oocsat._domain.identity import is_same_question
from oocsat._formats.paths import descriptor_of
from oocsat._formats.stored import Reading, StoredSet
from oocsat._formats.writing.files import PathLike, ensure_writable, write_atomically
from oocsat._sources.loading import load

_NO_CODE = "no code was found to replace it"
_STRENGTH_OF_PROOFS: dict[str, Callable[[Any], int]] = {
    "upper_bound": lambda bound: -bound,
    "lower_bound": int,
    "length_bound": int,
    "open_lengths": lambda lengths: -len(lengths),
    "lowest_proved": int,
    "count_bound": lambda bound: -bound,
}


def save_over(path: PathLike, new: Reading, content: bytes, leave_if_failed: bool = False) -> None:
    """Write the content of a reading. A better answer that is in the file first gets another name.

    With `leave_if_failed`, the answer of a search that failed is not written over one that holds more.
    """
    ensure_writable(path)
    if descriptor_of(path) is None and os.path.isfile(path) and os.path.getsize(path):
        old = _reading_in(path, new)
        advantage = _advantage(old, new) if isinstance(old, Reading) else None
        if leave_if_failed and _has_failed(new) and (reason := _reason_to_leave(old, new, advantage)):
            warn(f"{path} is left as it is, since {reason}. Give -o another name")
            return
        if advantage:
            warn(f"{path} held {advantage}, so that file is now {_set_aside(Path(path))}")
    write_atomically(path, content)


def _reading_in(path: PathLike, new: Reading) -> Reading | InputError:
    """Read the old file as an answer to the new one's question, or return why that fails."""
    try:
        try:
            return load(path, _are_rulers(new), skip_unread=True)
        except NoLengthError:
            if not new.sets:
                raise
            return load(path, n=new.sets[0].code.n, skip_unread=True)
    except InputError as error:
        return error


def _set_aside(path: Path) -> Path:
    """Copy the file to a name that is free. The file itself stays until it is replaced in one step."""
    names = (path.with_name(f"{path.stem}-old{number}{path.suffix}") for number in count(1))
    aside = next(name for name in names if not os.path.lexists(name))
    try:
        write_atomically(aside, path.read_bytes())
        shutil.copymode(path, aside)
    except (InputError, OSError) as error:
        raise InputError(f"{path} holds a better answer, which cannot be moved aside: {error}") from error
    return aside


def _facts(reading: Reading) -> dict[str, Any]:
    return reading.document or {}


def _size(reading: Reading) -> int:
    return sum(len(stored.code) for stored in reading.sets)


def _are_rulers(reading: Reading) -> bool:
    return "requested_scope" in _facts(reading)


def _has_failed(new: Reading) -> bool:
    return not _size(new) or _facts(new).get("status") in ("infeasible", "unknown")


def _reason_to_leave(old: Reading | InputError, new: Reading, advantage: str | None) -> str | None:
    """A proof replaces an open answer to the same question, whatever smaller code that held."""
    if isinstance(old, InputError):
        return None if isinstance(old, NoCodeError) else _NO_CODE  # it may be a code that needs a flag to be read
    if is_same_question(_facts(old), _facts(new)):
        if _facts(old).get("status") == "unknown" and _facts(new).get("status") in ("infeasible", "optimal"):
            return None
        if _facts(old).get("status") == "infeasible" and _facts(new).get("status") == "unknown":
            return "it holds a proof that there is no such code"
    return _NO_CODE if _size(old) > _size(new) else advantage and f"it holds {advantage}"


def _advantage(old: Reading, new: Reading) -> str | None:
    """Return, in words, what makes the old answer better in some respect."""
    try:
        return (_better_rulers(old, new) if _are_rulers(new) else _better_code(old, new)) or _better_proof(old, new)
    except LimitError:
        return "a code that is too large to compare"
    except (InputError, TypeError):  # its keys are malformed
        return None


def _better_rulers(old: Reading, new: Reading) -> str | None:
    rulers = [ruler for stored in old.sets for ruler in stored.code.codewords]
    if not rulers or {len(ruler) for ruler in rulers} != {_facts(new)["w"]}:
        return None
    more, shorter = len(rulers) - _size(new), scope_of(new.sets[0].code.codewords) - scope_of(rulers)
    is_better = min(more, shorter) >= 0 and more + shorter > 0
    bare = Reading(tuple(StoredSet(stored.code) for stored in old.sets), "")
    return f"rulers of scope {scope_of(rulers)}" if is_better and verify_rulers(bare).valid else None


def _weights(stored: StoredSet) -> frozenset[int]:
    return frozenset([*stored.code.weights, *wholes("w", stored.claims.get("w") or ())])


def _better_code(old: Reading, new: Reading) -> str | None:
    """Its parameters are judged by its codewords, since a file need not state them."""
    if not (old.sets and new.sets) or not (gain := _gain(old, new)):
        return None
    ours, spacing = new.sets[0], {"constraints": stored_constraints(new.sets[0].spacing)}
    as_ours = Reading(tuple(replace(ours, code=stored.code, claims=spacing) for stored in old.sets), "", rule=new.rule)
    limits = (_facts(new).get(f"requested_{name}") for name in ("lambda_a", "lambda_c"))
    return gain if verify_reading(as_ours, *limits).valid else None


def _gain(old: Reading, new: Reading) -> str | None:
    """Return what the old codewords would gain, if they are valid."""
    theirs, ours, facts = old.sets[0], new.sets[0], _facts(new)
    kinds = [{(stored.code._frame, _weights(stored)) for stored in reading.sets} for reading in (old, new)]
    if kinds[0] == kinds[1] and len(old.sets) > len(new.sets):
        return f"{len(old.sets):,} sets"
    if kinds[0] == kinds[1] and _size(old) > _size(new):
        return f"{_size(old):,} codeword{'s' * (_size(old) > 1)}"
    if is_design(_facts(old)) and not is_design(facts) and {*theirs.code._words} <= {*ours.code._words} and _size(old):
        return "a design, with its link and its error rate"
    if len(old.sets) > 1 or _size(old) < max(1, _size(new)) or theirs.code.wavelengths != ours.code.wavelengths:
        return None
    is_shorter = theirs.code.n < ours.code.n
    if "open_lengths" in facts and is_shorter and _weights(theirs) == _weights(ours):
        return f"a code of length {theirs.code.n}"
    if is_design(facts) and facts["ber"] is not None and theirs.code.n <= ours.code.n:
        from oocsat._commands.ber.link import point_for

        rate = max(point_for(theirs.code, goal := goal_of(facts)).rates)
        if facts["requested_n"] is None:
            return f"a code of length {theirs.code.n}" if is_shorter and goal.is_met_by(rate) else None
        return (
            f"a code with the rate {rate:.2e}" if not is_shorter and rate < facts["ber"] * (1 - RATE_ROUNDING) else None
        )
    return None


def _better_proof(old: Reading, new: Reading) -> str | None:
    theirs, ours = _facts(old), _facts(new)
    if not is_same_question(theirs, ours, of_any_size=True):
        return None
    is_at_other_lengths = "requested_ber" in ours or "open_lengths" in ours
    for key, strength in _STRENGTH_OF_PROOFS.items():
        if None in (theirs.get(key), ours.get(key)) or (key == "upper_bound" and is_at_other_lengths):
            continue
        if strength(theirs[key]) > strength(ours[key]):
            return "a proof that this answer lacks"
    return None
