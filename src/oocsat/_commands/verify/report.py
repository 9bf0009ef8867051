"""What `verify` returns."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from oocsat._checks.witnesses import Violation
from oocsat._domain.public import public


@public
@dataclass(frozen=True)
class Verification:
    """The attributes are the keys that `--json` prints. For a family, `codewords` runs through all its sets.

    `not_checked` names what else the file claims. `valid` says nothing of those claims. An entry of a
    catalogue has a `source`, `label` and `line` where they are known, and the user's own `columns`.
    If it cannot be read, it has an `error`, is not
    valid, and has the length 0. The fields from `multipliers` on are None unless the structure was asked for,
    and `dopr`, `edop` and `correlations` unless the detail was.
    `unread` has the `line` and `text` of what could not be accounted for. With no violation, `valid` is then None.
    In an `if`, a report is true only if it is valid.
    """

    valid: bool | None
    n: int | list[int]
    w: int | list[int]
    lambda_a: int | list[int]
    lambda_c: int
    size: int
    codewords: list[list[Any]]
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
    unread: list[dict[str, Any]] = field(default_factory=list, kw_only=True)
    wavelengths: int = field(default=1, kw_only=True)
    one_per_chip: bool = field(default=False, kw_only=True)
    constraints: dict[str, Any] | None = field(default=None, kw_only=True)
    rule: str | None = field(default=None, kw_only=True)
    source: str | None = field(default=None, kw_only=True)
    label: str | None = field(default=None, kw_only=True)
    line: int | None = field(default=None, kw_only=True)
    error: str | None = field(default=None, kw_only=True)
    columns: dict[str, str] = field(default_factory=dict, kw_only=True)
    dopr: list[list[int]] | None = field(default=None, kw_only=True)
    edop: list[list[list[int]]] | None = field(default=None, kw_only=True)
    correlations: list[list[int]] | None = field(default=None, kw_only=True)
    multipliers: list[int] | None = field(default=None, kw_only=True)
    group_order: int | None = field(default=None, kw_only=True)
    base_codewords: list[list[int]] | None = field(default=None, kw_only=True)
    orbit_lengths: list[int] | None = field(default=None, kw_only=True)
    leave: list[int] | None = field(default=None, kw_only=True)
    equivalent_to: int | None = field(default=None, kw_only=True)

    def __bool__(self) -> bool:
        return self.valid is True

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "violations": [asdict(violation) for violation in self.violations]}


@public
@dataclass(frozen=True, repr=False)
class Catalogue:
    """Separate codes, each judged alone. It is `valid` if they all are, and None if only `unread` stands in the way.

    If the time limit or Ctrl-C came first, the last `not_judged` codes are missing from `codes`, and it is not valid.
    """

    valid: bool | None
    codes: list[Verification]
    read_as: str
    warnings: list[str]
    not_judged: int = field(default=0, kw_only=True)
    unread: list[dict[str, Any]] = field(default_factory=list, kw_only=True)

    def __bool__(self) -> bool:
        return self.valid is True

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {sum(map(bool, self.codes))} of {len(self.codes)} codes are valid>"

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "codes": [code.to_dict() for code in self.codes]}

    def to_records(self) -> list[dict[str, Any]]:
        """One flat dict for each code, as `pandas.DataFrame` takes them."""
        return [record_of(code) for code in self.codes]


def joint_verdict(codes: Sequence[Verification], not_judged: int) -> dict[str, Any]:
    """Return the fields of a catalogue that follow from its codes."""
    verdicts = {code.valid for code in codes}
    valid = False if False in verdicts or not_judged else None if None in verdicts else True
    unread = [entry | {"source": code.source} for code in codes for entry in code.unread]
    return {"valid": valid, "not_judged": not_judged, "unread": unread}


def record_of(code: Verification, **more: Any) -> dict[str, Any]:
    """Return a flat row. A column of the user's that has the name of one of ours gets "given_" before it."""
    record = _findings(code, more)
    return record | {"given_" * (name in record) + name: cell for name, cell in code.columns.items()}


def _findings(code: Verification, more: dict[str, Any]) -> dict[str, Any]:
    figures = {key: getattr(code, key) for key in ("wavelengths", "n", "w", "lambda_a", "lambda_c", "size")}
    return {
        **{key: getattr(code, key) for key in ("source", "line", "label")},
        **{key: None if code.error else flat(value) for key, value in figures.items()},
        "valid": code.valid,
        **({} if code.scope is None else {"scope": code.scope}),
        **({} if code.group_order is None else {"group_order": code.group_order, "equivalent_to": code.equivalent_to}),
        **more,
        "violation": code.violations[0].message if code.violations else None,
        "error": code.error,
    }


def flat(value: Any) -> Any:
    """Several weights as text, so that a table can group by them."""
    return ",".join(map(str, value)) if isinstance(value, list) else value


def not_read(error: str) -> Verification:
    return Verification(False, 0, [], 0, 0, 0, [], 0, 0, [], 0, True, [], None, None, "", [], error=error)


def one_or_all(values: list[int]) -> int | list[int]:
    return values[0] if len(set(values)) == 1 else values


def once_each(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(names))
