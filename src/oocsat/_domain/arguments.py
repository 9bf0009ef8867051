"""Checks of single arguments, with messages that name the argument, the rule and the value."""

import math
import operator
from collections.abc import Collection, Iterable
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any, Literal, SupportsFloat, SupportsIndex, get_args

from oocsat._domain.errors import InputError, LimitError

Whole = SupportsIndex
"""A whole number: one of Python's or of NumPy's."""
Seconds = SupportsFloat

Method = Literal["auto", "construct", "local", "orbits", "cover", "dopr", "packing", "greedy", "greedy-whole"]
Format = Literal["json", "csv", "bits", "positions", "dopr", "matlab", "latex", "sage", "gap", "npy"]
Form = Literal["bits", "positions", "dopr"]
FamilyMethod = Literal["auto", "greedy", "greedy-whole"]
FamilyRule = Literal["edop", "periodic"]
ExportFormat = Literal["proto", "cnf", "graph"]
ReportFormat = Literal["text", "csv", "markdown", "latex", "json"]
CrossChecking = Literal["quick", "full"]

DEFAULT_TIME_LIMIT = 60.0
GREEDY_METHODS = ("greedy", "greedy-whole")
METHODS, FORMATS, FORMS = get_args(Method), get_args(Format), get_args(Form)
FAMILY_METHODS, RULES, CROSS_CHECKS = get_args(FamilyMethod), get_args(FamilyRule), get_args(CrossChecking)
EXPORTS, REPORTS = get_args(ExportFormat), get_args(ReportFormat)
_LEAST_EXPONENT = -10_000  # of a probability. No code has a smaller error rate than that, but for 0


def whole(name: str, value: Any, least: int | None = None, most: int | None = None) -> int:
    """`value` as an int. Below `least` it is nonsense; above `most` it is past a limit."""
    if isinstance(value, bool) or not hasattr(type(value), "__index__") or getattr(value, "shape", ()) != ():
        raise InputError(f"{name} must be a whole number, got {value!r}")
    number = operator.index(value)
    if least is not None and number < least:
        raise InputError(f"{name} must be at least {least}, got {number}")
    if most is not None and number > most:
        raise LimitError(f"{name} must be at most {most:,}, got {number:,}")
    return number


def wholes(name: str, value: Any, least: int | None = None, most: int | None = None) -> tuple[int, ...]:
    """One whole number or several, as a tuple."""
    several = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    return tuple(whole(name, item, least, most) for item in (value if several else [value]))


def seconds(name: str, value: Any) -> float:
    """A duration: zero or more, and possibly infinite."""
    if isinstance(value, bool) or not isinstance(value, Real) or math.isnan(value) or value < 0:
        raise InputError(f"{name} must be a number of seconds, zero or more, got {value!r}")
    return float(value)


def probability(name: str, value: Any) -> Fraction:
    """A number from 0 to 1, exactly. A float is taken as the decimal that it prints as."""
    if isinstance(value, bool) or not isinstance(value, Real | Decimal) or not _is_from_0_to_1(value):
        shown = value if isinstance(value, Decimal) else repr(value)
        raise InputError(f"{name} must be a number from 0 to 1, such as 1e-9, got {shown}")
    if isinstance(value, Fraction):
        return value
    typed = Decimal(str(value))
    return Fraction(typed if typed.adjusted() > _LEAST_EXPONENT else 0)


def _is_from_0_to_1(value: Any) -> bool:
    return not (isinstance(value, Decimal) and value.is_nan()) and 0 <= value <= 1


def choice(name: str, value: Any, choices: Collection[str]) -> str:
    """One of a few words."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}; got {value!r}")
    return value
