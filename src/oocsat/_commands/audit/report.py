"""What `audit` returns."""

from collections import defaultdict
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

from oocsat._commands.verify.report import Catalogue, Verification, flat, record_of
from oocsat._domain.code import Code
from oocsat._domain.public import public
from oocsat._domain.result import Result


@public
@dataclass(frozen=True)
class Audit(Verification):
    """`maximal` is None for an invalid code, or if time ran out. Each of `addable` fits alone, not all together.

    `gap` is how far a valid code is below `best_size`. For a code of a catalogue that cannot be read, or is past the
    limits of a search, `best` and its figures are None.
    """

    maximal: bool | None
    addable: list[list[Any]]
    best_size: int
    upper_bound: int
    bound_reason: str
    best: Result
    extracted: Code | None
    extracted_proved: bool | None
    gap: int | None = field(default=None, kw_only=True)

    def to_dict(self) -> dict[str, Any]:
        extracted = None if self.extracted is None else self.extracted._listed()
        return {**super().to_dict(), "best": self.best and self.best.to_dict(), "extracted": extracted}


def not_audited(report: Verification) -> Audit:
    nothing: Any = None
    return Audit(
        **vars(report),
        maximal=None,
        addable=[],
        **dict.fromkeys(("best_size", "upper_bound", "bound_reason", "best", "extracted", "extracted_proved"), nothing),
    )


@public
@dataclass(frozen=True, repr=False)
class Audits(Catalogue):
    """An `Audit` for each code, and a `summary` with one flat dict for each set of parameters."""

    codes: list[Audit]  # type: ignore[assignment]
    summary: list[dict[str, Any]]

    def to_records(self) -> list[dict[str, Any]]:
        """One flat dict for each code, as `pandas.DataFrame` takes them."""
        figures = ("maximal", "best_size", "upper_bound", "gap")
        return [
            record_of(code, **{key: getattr(code, key) for key in figures}, optimal=_is_optimal(code))
            for code in self.codes
        ]


def _is_optimal(code: Audit) -> bool | None:
    """None if it is as large as the best, which is not proved, or if it was not audited."""
    if code.valid and code.best is None:
        return None
    if code.gap != 0:
        return False
    return True if code.size == code.upper_bound else None


def summary_of(codes: list[Audit]) -> list[dict[str, Any]]:
    """The mean gap is that of the valid codes."""
    by_problem = defaultdict(list)
    for code in codes:
        if code.best is not None:
            by_problem[code.best._problem].append(code)
    return [_summary(alike, alike[0].best) for alike in by_problem.values()]


def _summary(codes: list[Audit], best: Result) -> dict[str, Any]:
    gaps = [code.gap for code in codes if code.gap is not None]
    return {
        **{key: flat(getattr(best, key)) for key in ("wavelengths", "n", "w", "lambda_a", "lambda_c", "ratio")},
        "constrained": best.constraints is not None or best.one_per_chip,
        "codes": len(codes),
        "valid": len(gaps),
        "maximal": sum(code.maximal is True for code in codes),
        "optimal": sum(_is_optimal(code) is True for code in codes),
        "best_size": best.size,
        "upper_bound": best.upper_bound,
        "mean_gap": fmean(gaps) if gaps else None,
    }
