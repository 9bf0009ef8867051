"""What `audit` returns."""

from dataclasses import dataclass, field
from typing import Any

from oocsat._commands.verify.report import Catalogue, Verification, record_of
from oocsat._domain.code import Code
from oocsat._domain.errors import InputError
from oocsat._domain.public import public
from oocsat._domain.result import Result
from oocsat._formats.writing.files import PathLike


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
    """An `Audit` for each code, and a `summary` with one flat dict for each set of parameters.

    With `by`, `groups` has a dict for each value of that column and each set of parameters.
    """

    codes: list[Audit]  # type: ignore[assignment]
    summary: list[dict[str, Any]]
    by: str | None = field(default=None, kw_only=True)
    groups: list[dict[str, Any]] | None = field(default=None, kw_only=True)

    def plot(self, path: PathLike | None = None) -> Any:
        """Draw the mean gap of each group, and return the Matplotlib figure. With a path, save it too."""
        from oocsat._commands.plot.gaps import draw_gaps

        if self.by is None or self.groups is None:
            raise InputError("the gaps are drawn by group. Give audit a column as by")
        return draw_gaps(self.groups, self.by, path)

    def to_records(self) -> list[dict[str, Any]]:
        """One flat dict for each code, as `pandas.DataFrame` takes them."""
        figures = ("maximal", "best_size", "upper_bound", "gap")
        return [
            record_of(code, **{key: getattr(code, key) for key in figures}, optimal=is_optimal(code))
            for code in self.codes
        ]


def is_optimal(code: Audit) -> bool | None:
    """None if it is as large as the best, which is not proved, or if it was not audited."""
    if code.valid is None or (code.valid and code.best is None):
        return None
    if code.gap != 0:
        return False
    return True if code.size == code.upper_bound else None
