"""Optimal optical orthogonal codes: computed, proved and checked twice.

The names in `__all__` are the whole public interface. Each is imported on first use, so that
`import oocsat` loads neither NumPy nor a solver.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from oocsat._domain.errors import (
    CheckError,
    InputError,
    InputWarning,
    Interrupted,
    LimitError,
    MissingExtraError,
    OocsatError,
    RunWarning,
    TimeLimitError,
)
from oocsat._domain.version import __version__

if _TYPE_CHECKING:
    from oocsat import correlation
    from oocsat._checks.witnesses import Violation
    from oocsat._commands.audit.job import audit
    from oocsat._commands.audit.report import Audit, Audits
    from oocsat._commands.batch.records import read_results
    from oocsat._commands.batch.run import batch
    from oocsat._commands.batch.tally import BatchSummary
    from oocsat._commands.ber.job import ber
    from oocsat._commands.ber.report import ErrorRates, RateComparison
    from oocsat._commands.ber.simulation import Simulation
    from oocsat._commands.bound import Bounds, bound
    from oocsat._commands.cliques.listing import CliqueCount, Cliques, cliques
    from oocsat._commands.convert import convert, read, write
    from oocsat._commands.design.job import design
    from oocsat._commands.design.report import Alternative, Design
    from oocsat._commands.export.problem import Export, export
    from oocsat._commands.family.job import family
    from oocsat._commands.family.outcome import Family, FamilySet
    from oocsat._commands.model import Model, model
    from oocsat._commands.plot.code import plot
    from oocsat._commands.report.job import report
    from oocsat._commands.rulers.descent import rulers
    from oocsat._commands.rulers.outcome import Rulers
    from oocsat._commands.shortest import Shortest, shortest
    from oocsat._commands.solve import solve
    from oocsat._commands.verify.job import verify
    from oocsat._commands.verify.report import Catalogue, Verification
    from oocsat._domain.code import Code
    from oocsat._domain.codeword import Codeword
    from oocsat._domain.result import CrossCheck, Progress, Result, Shorter

_HOMES = {
    "Alternative": "_commands.design.report",
    "Audit": "_commands.audit.report",
    "Audits": "_commands.audit.report",
    "BatchSummary": "_commands.batch.tally",
    "Bounds": "_commands.bound",
    "Catalogue": "_commands.verify.report",
    "CliqueCount": "_commands.cliques.listing",
    "Cliques": "_commands.cliques.listing",
    "Code": "_domain.code",
    "Codeword": "_domain.codeword",
    "CrossCheck": "_domain.result",
    "Design": "_commands.design.report",
    "ErrorRates": "_commands.ber.report",
    "Export": "_commands.export.problem",
    "Family": "_commands.family.outcome",
    "FamilySet": "_commands.family.outcome",
    "Model": "_commands.model",
    "Progress": "_domain.result",
    "RateComparison": "_commands.ber.report",
    "Result": "_domain.result",
    "Rulers": "_commands.rulers.outcome",
    "Shorter": "_domain.result",
    "Shortest": "_commands.shortest",
    "Simulation": "_commands.ber.simulation",
    "Verification": "_commands.verify.report",
    "Violation": "_checks.witnesses",
    "audit": "_commands.audit.job",
    "batch": "_commands.batch.run",
    "ber": "_commands.ber.job",
    "bound": "_commands.bound",
    "cliques": "_commands.cliques.listing",
    "convert": "_commands.convert",
    "design": "_commands.design.job",
    "export": "_commands.export.problem",
    "family": "_commands.family.job",
    "model": "_commands.model",
    "plot": "_commands.plot.code",
    "read": "_commands.convert",
    "read_results": "_commands.batch.records",
    "report": "_commands.report.job",
    "rulers": "_commands.rulers.descent",
    "shortest": "_commands.shortest",
    "solve": "_commands.solve",
    "verify": "_commands.verify.job",
    "write": "_commands.convert",
}

__all__ = [
    "Alternative",
    "Audit",
    "Audits",
    "BatchSummary",
    "Bounds",
    "Catalogue",
    "CheckError",
    "CliqueCount",
    "Cliques",
    "Code",
    "Codeword",
    "CrossCheck",
    "Design",
    "ErrorRates",
    "Export",
    "Family",
    "FamilySet",
    "InputError",
    "InputWarning",
    "Interrupted",
    "LimitError",
    "MissingExtraError",
    "Model",
    "OocsatError",
    "Progress",
    "RateComparison",
    "Result",
    "Rulers",
    "RunWarning",
    "Shorter",
    "Shortest",
    "Simulation",
    "TimeLimitError",
    "Verification",
    "Violation",
    "__version__",
    "audit",
    "batch",
    "ber",
    "bound",
    "cliques",
    "convert",
    "correlation",
    "design",
    "export",
    "family",
    "model",
    "plot",
    "read",
    "read_results",
    "report",
    "rulers",
    "shortest",
    "solve",
    "verify",
    "write",
]


def __getattr__(name: str) -> object:
    if name == "correlation":
        return _import_module("oocsat.correlation")
    if name not in _HOMES:
        raise AttributeError(f"module 'oocsat' has no attribute {name!r}")
    return getattr(_import_module(f"oocsat.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
