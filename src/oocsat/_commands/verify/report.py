"""What `verify` returns."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Any

from oocsat._checks.witnesses import Violation
from oocsat._domain.public import public


@public
@dataclass(frozen=True)
class Verification:
    """The attributes are the keys that `--json` prints. For a family, `codewords` runs through all its sets.

    `not_checked` names what else the file claims. `valid` says nothing of those claims.
    """

    valid: bool
    n: int | list[int]
    w: int | list[int]
    lambda_a: int | list[int]
    lambda_c: int
    size: int
    codewords: list[list[int]]
    max_auto: int
    max_cross: int
    violations: list[Violation]
    violation_count: int
    all_counted: bool
    set_sizes: list[int]
    cross_edop: int | None
    cross_periodic: int | None
    read_as: str
    notes: list[str]
    unused_differences: int | None = field(default=None, kw_only=True)
    warnings: list[str] = field(default_factory=list, kw_only=True)
    bound_confirmed: bool | None = field(default=None, kw_only=True)
    bound_check: str | None = field(default=None, kw_only=True)
    larger_code: list[list[int]] | None = field(default=None, kw_only=True)
    scope: int | None = field(default=None, kw_only=True)
    not_checked: list[str] = field(default_factory=list, kw_only=True)

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "violations": [asdict(violation) for violation in self.violations]}


@public
@dataclass(frozen=True)
class Catalogue:
    """Separate codes, each judged alone. It is `valid` if they all are."""

    valid: bool
    codes: list[Verification]
    read_as: str
    warnings: list[str]

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "codes": [code.to_dict() for code in self.codes]}


def one_or_all(values: list[int]) -> int | list[int]:
    return values[0] if len(set(values)) == 1 else values


def once_each(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(names))
