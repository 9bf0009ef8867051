"""Checks of single arguments, with messages that name the argument, the rule and the value."""

import math
import operator
import reprlib
from collections.abc import Collection, Iterable, Mapping, Sequence, Set
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import Any, Literal, SupportsFloat, SupportsIndex, get_args

from oocsat._domain.errors import InputError, LimitError

Whole = SupportsIndex
"""A whole number: one of Python's or of NumPy's."""
Seconds = SupportsFloat
CaseChoice = str | Mapping[str, Any]
"""One case of a batch's results: text such as "n=61,w=4", or the same as a mapping."""

Method = Literal["auto", "construct", "local", "orbits", "cover", "dopr", "packing", "greedy", "greedy-whole"]
Format = Literal[
    "json",
    "csv",
    "bits",
    "positions",
    "dopr",
    "matlab",
    "latex",
    "sage",
    "gap",
    "npy",
    "delays",
    "hops",
    "orbits",
    "mat",
]
Form = Literal["bits", "positions", "dopr", "delays", "hops"]
FamilyMethod = Literal["auto", "greedy", "greedy-whole"]
FamilyRule = Literal["edop", "periodic"]
ExportFormat = Literal["proto", "cnf", "graph"]
ReportFormat = Literal["text", "csv", "markdown", "latex", "json"]
CrossChecking = Literal["quick", "full"]

DEFAULT_TIME_LIMIT = 60.0
DEFAULT_RULE = "periodic"
GREEDY_METHODS = ("greedy", "greedy-whole")
SEQUENCES = ("delays", "hops")  # the forms that give a codeword with wavelengths as one row of numbers
METHODS, FORMATS, FORMS = get_args(Method), get_args(Format), get_args(Form)
FAMILY_METHODS, RULES, CROSS_CHECKS = get_args(FamilyMethod), get_args(FamilyRule), get_args(CrossChecking)
EXPORTS, REPORTS = get_args(ExportFormat), get_args(ReportFormat)
_MOST_DIGITS = 100
_HUGE = 10**_MOST_DIGITS
_BRIEF = reprlib.Repr()
_BRIEF.maxstring = _BRIEF.maxother = 80
_LEAST_ACTIVITY, _FINEST_ACTIVITY = Fraction(1, 10**9), 10**30
_LEAST_EXPONENT = -10_000  # of a probability. No code has a smaller error rate than that, but for 0


def shown(value: Any) -> str:
    """For a message. Python refuses to print a number of thousands of digits."""
    try:
        return _BRIEF.repr(value)
    except ValueError:
        return "a number of thousands of digits"


def whole(name: str, value: Any, least: int | None = None, most: int | None = None) -> int:
    """`value` as an int. Below `least` it is nonsense; above `most` it is past a limit."""
    if isinstance(value, bool) or not hasattr(type(value), "__index__") or getattr(value, "shape", ()) != ():
        raise InputError(f"{name} must be a whole number, got {shown(value)}")
    try:
        number = operator.index(value)
    except TypeError:  # an array of no dimensions, such as a masked cell
        raise InputError(f"{name} must be a whole number, got {shown(value)}") from None
    _refuse_if_huge(name, number)
    if least is not None and number < least:
        raise InputError(f"{name} must be at least {least}, got {number}")
    if most is not None and number > most:
        raise LimitError(f"{name} must be at most {most:,}, got {number:,}")
    return number


def _refuse_if_huge(name: str, value: Any) -> None:
    """Every number that passes can be printed, and taken as a float."""
    if isinstance(value, Rational | Decimal) and not -_HUGE < value < _HUGE:
        raise LimitError(f"{name} has more than {_MOST_DIGITS} digits, which is past every limit")


def wholes(name: str, value: Any, least: int | None = None, most: int | None = None) -> tuple[int, ...]:
    """One whole number or several, as a tuple."""
    if isinstance(value, Mapping):
        raise InputError(f"{name} must be a whole number or a list of them, got the mapping {shown(value)}")
    several = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    return tuple(whole(name, item, least, most) for item in (value if several else [value]))


def by_weight(name: str, value: Any) -> dict[int, Any] | None:
    """Return a mapping from weight to value as a dict, and None for anything else. JSON and TOML have text for keys."""
    is_series = hasattr(value, "items") and hasattr(value, "index") and list(value.index) != list(range(len(value)))
    if not (isinstance(value, Mapping) or is_series):
        return None
    keys = (int(key) if isinstance(key, str) and key.isdecimal() and len(key) < 10 else key for key, _ in value.items())
    return {whole(f"a weight in {name}", key, 1): x for key, (_, x) in zip(keys, value.items(), strict=True)}


def in_order_of(weights: Sequence[int], name: str, value: Any, may_have_others: bool = False) -> Any:
    """Turn a mapping from weight to value into a list in the order of these weights. Any other value stays."""
    if isinstance(value, Set) and len(value) > 1:
        raise InputError(f"{name} is a set, which has no order. Give a list, or a mapping from weight to value")
    if (mapping := by_weight(name, value)) is None:
        return value
    if set(weights) - set(mapping) or (set(mapping) - set(weights) and not may_have_others):
        raise InputError(f"{name} must map each of the weights {list(weights)} to its value, got {shown(mapping)}")
    return [mapping[w] for w in weights]


def seconds(name: str, value: Any) -> float:
    """A duration: zero or more, and possibly infinite."""
    if isinstance(value, bool) or not isinstance(value, Real) or value < 0 or not value <= math.inf:
        raise InputError(f"{name} must be a number of seconds, zero or more, got {shown(value)}")
    _refuse_if_huge(name, value)
    return float(value)


def real(name: str, value: Any) -> float:
    """A finite number."""
    is_number = isinstance(value, Real) or (isinstance(value, Decimal) and value.is_finite())
    if isinstance(value, bool) or not is_number or not -math.inf < value < math.inf:
        raise InputError(f"{name} must be a finite number, got {shown(value)}")
    _refuse_if_huge(name, value)
    return float(value)


def probability(name: str, value: Any) -> Fraction:
    """A number from 0 to 1, exactly. A float is taken as the decimal that it prints as."""
    if isinstance(value, bool) or not isinstance(value, Real | Decimal) or not _is_from_0_to_1(value):
        typed = value if isinstance(value, Decimal) else shown(value)
        raise InputError(f"{name} must be a number from 0 to 1, such as 1e-9, got {typed}")
    if isinstance(value, Fraction):
        return value
    decimal = Decimal(str(value))
    return Fraction(decimal if decimal.adjusted() > _LEAST_EXPONENT else 0)


def checked_activity(value: Any) -> Fraction:
    """The chance that another user is sending. Exact rates take time for each of its digits, so those are limited."""
    activity = probability("the activity", value)
    if value and activity < _LEAST_ACTIVITY:
        raise LimitError(f"the activity must be 0, or at least {float(_LEAST_ACTIVITY):g}, got {value}")
    return activity.limit_denominator(_FINEST_ACTIVITY)


def _is_from_0_to_1(value: Any) -> bool:
    return not (isinstance(value, Decimal) and value.is_nan()) and 0 <= value <= 1


def choice(name: str, value: Any, choices: Collection[str]) -> str:
    """One of a few words."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}; got {shown(value)}")
    return value
