"""Whether two stored things belong to one problem: checkpoints, the lines of a batch, and saved results.

All of it follows from the fields of `Problem`. A field that is added there counts as soon as it differs from its
default, and until then changes no key and no checkpoint.
"""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import MISSING, fields
from typing import Any

from oocsat._domain.arguments import wholes
from oocsat._domain.constraints import spacing_in
from oocsat._domain.errors import InputError
from oocsat._domain.problem import Problem, pose

_DEFAULTS = json.loads(json.dumps({f.name: f.default for f in fields(Problem) if f.default is not MISSING}))
_ALWAYS_STORED = ("ratio", "size", "keep", "min_gap", "forbid_differences")  # as in format 1
_SPELLED_OUT = ("n", "weights", "lambda_a", "lambda_c", "wavelengths", "one_per_chip", "multipliers")  # in a key
_OF_THE_LINK = ("hard_limiter", "snr_db", "photons", "background", "activity")


def as_stored(problem: Problem) -> dict[str, Any]:
    """Return the problem as JSON, without the later fields that it does not use."""
    values = json.loads(json.dumps({field.name: getattr(problem, field.name) for field in fields(problem)}))
    wanted = {*_in_use(values), *_ALWAYS_STORED, *problem.shape()}
    return {name: value for name, value in values.items() if name in wanted}


def _in_use(stored: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in stored.items() if name not in _DEFAULTS or value != _DEFAULTS[name]}


def is_same_problem(stored: Mapping[str, Any], other: Mapping[str, Any]) -> bool:
    """Compare two stored problems, to which a command may have added keys. A field that is left out has its default."""
    return _in_use(stored) == _in_use(other)


def key_of(problem: Problem) -> str:
    """Return the name of the problem in a batch's results. It must never change for a problem that has one."""
    key = "/".join(",".join(map(str, part)) for part in ([problem.n], problem.weights, problem.lambda_a))
    key += f"/{problem.lambda_c}"
    if problem.wavelengths > 1:
        key = f"{problem.wavelengths}x{key}" + "/one per chip" * problem.one_per_chip
    rest = {name: value for name, value in as_stored(problem).items() if name not in _SPELLED_OUT}
    if _in_use(rest):
        key += "/" + hashlib.sha256(json.dumps(list(rest.values())).encode()).hexdigest()[:12]
    if problem.multipliers:
        key += "/multipliers " + ",".join(map(str, problem.multipliers))
    return key


def problem_of_result(result: Mapping[str, Any]) -> Problem:
    """Return the problem that a result's JSON answers, but for the size that was asked for."""
    constraints, weights = result.get("constraints") or {}, wholes("w", result.get("w"))
    spacing, ratio = spacing_in(constraints), result.get("ratio")
    shares = None if ratio is None else wholes("ratio", ratio)
    return pose(
        result.get("n", 0),
        weights,
        1 if result.get("lambda_a") is None else result["lambda_a"],
        result.get("lambda_c") or 1,
        # Only a count for each weight can give one of them no share.
        **({"size": shares} if shares and 0 in shares else {"ratio": shares}),  # type: ignore[arg-type]
        keep=constraints.get("keep"),
        wavelengths=result.get("wavelengths") or 1,
        one_per_chip=bool(result.get("one_per_chip")),
        multipliers=result.get("multipliers") or (),
        **spacing,
    )


def is_same_question(result: Mapping[str, Any], other: Mapping[str, Any], of_any_size: bool = False) -> bool:
    """Compare what two saved answers were asked. `of_any_size` leaves out what only ends a search sooner."""
    try:
        return is_same_problem(*(_question_of(answer, of_any_size) for answer in (result, other)))
    except (InputError, TypeError, KeyError):  # one of them is no answer of oocsat's
        return False


def _question_of(result: Mapping[str, Any], of_any_size: bool) -> dict[str, Any]:
    """`design` chooses the length, the weight and the limits, and `shortest` and `rulers` the length."""
    asked = {key: value for key, value in result.items() if key.startswith("requested_") or key in _OF_THE_LINK}
    if "sets" in result:
        kinds = {(member["n"], member["w"]) for member in result["sets"]}
        return {"sets": kinds, **{key: result.get(key) for key in ("lambda_a", "lambda_c", "rule")}}
    if "requested_scope" in result:
        return {"rulers": result["w"], **asked, **({"requested_scope": None} if of_any_size else {})}
    chosen = (
        ("n", "weights", "lambda_a", "lambda_c") if "requested_ber" in result else ("n",) * ("open_lengths" in result)
    )
    asked |= {"requested_size": None} if of_any_size and not chosen else {}
    stored = {key: value for key, value in as_stored(problem_of_result(result)).items() if key not in chosen}
    asked["own"] = (result.get("constraints") or {}).get("own")
    return stored | {key: value for key, value in asked.items() if value is not None}
