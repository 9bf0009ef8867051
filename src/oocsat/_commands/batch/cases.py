"""From the fields of a row to checked cases."""

import json
import os
import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

from oocsat._domain.arguments import DEFAULT_TIME_LIMIT, whole
from oocsat._domain.errors import InputError, LimitError
from oocsat._domain.identity import key_of
from oocsat._domain.problem import Problem
from oocsat._domain.rows import is_list
from oocsat._formats.reading.draft import is_number
from oocsat._formats.reading.roles import plain_name
from oocsat._portfolio.settings import Settings, checked_settings
from oocsat._sources.keep import checked_problem

MAX_CASES = 200_000
_MOST_CHARACTERS = 100_000_000
_MOST_FAULTS = 20
_YES, _NO = ("1", "true", "yes", "y"), ("0", "false", "no", "n")
_MOST_COUNTED_WAVELENGTHS = 256  # a larger "wavelength" is one in nanometres, and is only carried along

_SPELLINGS = {
    "n": "n v length codelength lengthn",
    "w": "w k weight weights codeweight weightw",
    "lambda": "lambda lam lamb lmb lmbd",
    "lambda_a": "lambdaa la auto autocorrelation",
    "lambda_c": "lambdac lc cross crosscorrelation",
    "size": "size",
    "ratio": "ratio",
    "keep": "keep",
    "min_gap": "mingap minimumgap",
    "max_span": "maxspan maximumspan",
    "forbid_differences": "forbiddifferences forbiddifference forbiddendifferences forbiddendifference",
    "wavelengths": "wavelengths",
    "one_per_chip": "oneperchip",
    "multipliers": "multipliers multiplier",
    "time_limit": "timelimit timelimits timelimitseconds timeout",
    "method": "method",
    "seed": "seed",
    "expected": "expected optimum",
}
_MEANINGS = {
    word: setting
    for setting, words in {
        "'max_span'": "span delay spread",
        "'min_gap'": "gap spacing separation distance guard",
        "'forbid_differences'": "forbid forbidden banned ban exclude excluded avoid difference diff",
        "'keep'": "keep kept",
        "'lambda'": "lambda correlation corr overlap",
        "'lambda_a'": "auto autocorrelation",
        "'lambda_c'": "cross crosscorrelation",
        "'multipliers'": "multiplier",
        "'ratio'": "ratio",
        "'wavelengths'": "wavelengths",
        "'min_gap', 'max_span' or 'forbid_differences'": "constraint",
    }.items()
    for word in words.split()
}
_QUALIFIERS = {
    "max", "maximum", "maximal", "min", "minimum", "minimal", "least", "most", "at", "of", "in", "number", "num", "no",
    "limit", "allowed", "required", "pulse", "pulses", "chip", "chips", "codeword", "codewords", "weight", "a", "c",
}  # fmt: skip
_TO = r"(?:\s{0,9}+(?:\.\.\.?|–|to)\s*+|-| - )"  # between the ends of a range
FIELDS = {spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings.split()}

Row = tuple[str, dict[str, Any], dict[str, Any]]
"""Where a row stands, its fields by their own names, and what is only carried along. A blank is None."""


@dataclass(frozen=True)
class Case:
    """`key` names the problem in a results file. The solver is given `problem` and `settings`, and no more."""

    key: str
    problem: Problem
    settings: Settings
    expected: int | None
    extra: dict[str, Any]
    blank: frozenset[str] = frozenset()  # those of `expected` and the notes that its row has, and leaves empty
    repeat: int = 1  # among the rows with its problem, method and seed


def field_of(heading: str) -> str | None:
    return FIELDS.get(plain_name(heading.replace("ₐ", "a")))


@lru_cache(maxsize=1_000)
def resembles_a_setting(heading: str) -> str | None:
    """Name the setting that a heading such as "span" or "forbidden gaps" may mean. "Span in km" means none."""
    words = re.findall(r"[a-z]++", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower().replace("λ", " lambda "))
    words = [word for word in words if word not in _QUALIFIERS]
    meant = [_MEANINGS.get(word) or _MEANINGS.get(re.sub(r"^m(?:ax|in)|s$", "", word)) for word in words]
    return meant[0] if meant and all(meant) else None


def cases_of(rows: Iterable[Row], folder: Path, name: str) -> list[Case]:
    """Check every row before any is solved. The error names the bad ones."""
    faults: dict[str, None] = {}
    sweeps = _sweeps(rows, folder, name, faults)
    cases: dict[Hashable, Case] = {}  # a row that is repeated in full counts once
    for sweep in sweeps:
        carried = json.dumps(sweep.extra, sort_keys=True)
        for fields in sweep.expanded():
            if len(faults) > _MOST_FAULTS:
                break
            try:
                case = _case(fields, sweep.extra, sweep.blank, folder)
                cases.setdefault((case.key, case.settings, case.expected, carried), case)
            except InputError as error:
                faults[f"{sweep.where}: {error}"] = None
    if len(faults) == 1:
        raise InputError(f"{name}, {next(iter(faults))}")
    if faults:
        count = len(faults) if len(faults) <= _MOST_FAULTS else f"more than {_MOST_FAULTS}"
        listed = sorted(faults, key=lambda fault: int(re.findall(r"\d+", fault)[0]))[:_MOST_FAULTS]
        raise InputError(f"{name} has {count} faults, so nothing was solved. Correct them:\n  " + "\n  ".join(listed))
    if not cases:
        raise InputError(f"{name} holds no cases. Give at least one, with n and w")
    return list(cases.values())


class _Sweep:
    """A row's cases, counted but not yet written out."""

    def __init__(self, where: str, fields: dict[str, Any], extra: dict[str, Any]) -> None:
        self.blank = frozenset(name for name, value in (*fields.items(), *extra.items()) if value is None)
        fields, extra = ({name: x for name, x in given.items() if x is not None} for given in (fields, extra))
        self.where, self.fields, self.extra = where, fields, extra
        for name in filter(resembles_a_setting, extra):
            raise InputError(
                f"{name!r} is no setting, and the case would be solved without it. "
                f"Call it {resembles_a_setting(name)}, or if it is only a note, something less similar"
            )
        if "fault" in fields:
            raise InputError(fields["fault"])
        counts = (str(value) for key, value in extra.items() if plain_name(key) == "wavelength")
        if any(len(text) < 4 and text.isdecimal() and 1 < int(text) <= _MOST_COUNTED_WAVELENGTHS for text in counts):
            raise InputError("'wavelength' is no setting. Call it 'wavelengths', or something less similar")
        for name in ("n", "w"):
            if name not in fields:
                raise InputError(f"{name} is missing")
        lengths = [fields["n"]] if isinstance(fields["n"], range) else _parts(fields["n"])
        self.lengths = [_range("n", part) for part in lengths]
        is_range = isinstance(fields["w"], range) or re.search(rf"\d{_TO}\d", str(fields["w"]))
        self.weights: Sequence[Any] = _range("w", fields["w"]) if is_range else [_numbers("w", fields["w"])]
        self.count = sum(map(len, self.lengths)) * len(self.weights)
        self.expected = _parts(fields["expected"]) if "expected" in fields else [None]
        if len(self.expected) not in (1, self.count):
            raise InputError(f"expected needs one value, or one for each of the {self.count} cases")

    def characters_each(self, folder: Path) -> int:
        """What every one of its cases repeats."""
        size = sum(len(str(value)) for name, value in self.fields.items() if name not in ("n", "expected"))
        if isinstance(keep := self.fields.get("keep"), str | os.PathLike):
            with suppress(OSError, ValueError):
                size += (folder / keep).stat().st_size
        return size + len(str(self.extra))

    def expanded(self) -> Iterator[dict[str, Any]]:
        for i, (w, n) in enumerate((w, n) for w in self.weights for part in self.lengths for n in part):
            yield {**self.fields, "n": n, "w": w, "expected": self.expected[i % len(self.expected)]}


def _sweeps(rows: Iterable[Row], folder: Path, name: str, faults: dict[str, None]) -> list[_Sweep]:
    """The limits are checked here, before any range is expanded."""
    sweeps, cases, characters = [], 0, 0
    for row in rows:
        try:
            sweeps.append(sweep := _Sweep(*row))
        except InputError as error:
            faults[f"{row[0]}: {error}"] = None
            if len(faults) > _MOST_FAULTS:
                break
            continue
        cases, characters = cases + sweep.count, characters + sweep.count * sweep.characters_each(folder)
        if cases > MAX_CASES:
            raise LimitError(f"{name}, {sweep.where}: this is past the limit of {MAX_CASES:,} cases. Split the batch")
        if characters > _MOST_CHARACTERS:
            raise LimitError(
                f"{name}, {sweep.where}: written out, the cases are past the limit of {_MOST_CHARACTERS // 10**6} MB. "
                "Split the batch"
            )
    return sweeps


def _parts(value: Any) -> list[Any]:
    if not isinstance(value, str):
        return list(islice(value, MAX_CASES + 1)) if is_list(value) else [value]
    if re.fullmatch(r"\d+,0{1,2}", value):
        return [value.replace(",", ".")]
    if re.fullmatch(r"\d{1,3}([,. ']\d{3})+", value):
        raise InputError(f"{value!r} may be one number or several. Write it without a separator, or with ', '")
    if len(value) > _MOST_CHARACTERS // 50:
        raise LimitError(f"a list of {len(value):,} characters is too long. Write it as ranges")
    return re.split(r"[\s,;]+", re.sub(rf"(?<=\d){_TO}(?=\d)", "..", value).strip("[]{}() "))


def _range(name: str, value: Any) -> Sequence[int]:
    if isinstance(value, range):
        if not value:
            raise InputError(f"the range of {name} must not be empty, got {value!r}")
        return value[: MAX_CASES + 1]
    if not (match := re.fullmatch(rf"\s*(\d{{1,9}}){_TO}(\d{{1,9}})(?::(\d{{1,9}}))?\s*", str(value))):
        return [_number(name, value)]
    first, last, step = int(match[1]), int(match[2]), int(match[3] or 1)
    if last < first or not step:
        raise InputError(f"the range {value!r} of {name} is empty. Write it as FIRST..LAST or FIRST..LAST:STEP")
    return range(first, last + 1, step)


def _number(name: str, value: Any) -> int:
    if isinstance(value, str) and len(value) < 40 and is_number(value) and Decimal(value) == int(Decimal(value)):
        return int(Decimal(value))
    return whole(name, int(value) if isinstance(value, float) and value.is_integer() else value)


def _numbers(name: str, value: Any) -> Any:
    if isinstance(value, dict):  # from weight to value
        return value
    numbers = [_number(name, part) for part in _parts(value)]
    return numbers[0] if len(numbers) == 1 else numbers


def _seconds(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", value):
        raise InputError(f"the time limit {value!r} has two readings. Write it without the comma")
    number = re.sub(r"\s*s(ec(onds)?)?$", "", value).replace(",", ".")
    return float(number) if is_number(number) else value


def _yes_or_no(name: str, value: Any) -> bool:
    if (word := str(value).lower().removesuffix(".0")) not in (*_YES, *_NO):
        raise InputError(f"{name} must be true or false, or 1 or 0, got {value!r}")
    return word in _YES


def _case(fields: dict[str, Any], extra: dict[str, Any], blank: frozenset[str], folder: Path) -> Case:
    def given(name: str, default: Any = None) -> Any:
        return default if fields.get(name) is None else _numbers(name, fields[name])

    keep = fields.get("keep")
    problem = checked_problem(
        fields["n"],
        fields["w"],
        given("lambda_a"),
        given("lambda_c"),
        size=given("size"),
        ratio=given("ratio"),
        keep=folder / keep if isinstance(keep, str) else keep,
        inherit=fields.get("inherit", True),
        min_gap=given("min_gap"),
        forbid_differences=given("forbid_differences"),
        max_span=given("max_span"),
        wavelengths=given("wavelengths"),
        one_per_chip=_yes_or_no("one_per_chip", fields["one_per_chip"]) if "one_per_chip" in fields else None,
        multipliers=given("multipliers", ()),
    )
    method = str(fields.get("method", "auto")).lower()
    settings = checked_settings(method, _seconds(fields.get("time_limit", DEFAULT_TIME_LIMIT)), 1, given("seed", 0))
    expected = None if given("expected") is None else whole("expected", given("expected"), 0)
    return Case(key_of(problem), problem, settings, expected, extra, blank)


def with_defaults(defaults: dict[str, Any], fields: dict[str, Any]) -> dict[str, Any]:
    """A row's own fields win, unless they are blank. Its `lambda` stands for both limits."""
    filled = {name: value for name, value in fields.items() if value is not None and name != "lambda"}
    both = dict.fromkeys(("lambda_a", "lambda_c"), fields["lambda"]) if fields.get("lambda") is not None else {}
    return {**dict.fromkeys(fields), **defaults, **both, **filled}
