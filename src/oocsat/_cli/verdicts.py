"""What `verify` has found, in words."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from oocsat._cli import exits
from oocsat._cli.show import fact, parameters, plural, rulers_of

if TYPE_CHECKING:
    from oocsat._commands.verify.report import Catalogue, Verification

_MOST_NAMES = 12


def exit_status(codes: Sequence["Verification"]) -> int:
    if any(code.error for code in codes):
        return exits.BAD_INPUT
    return exits.ANSWERED if all(codes) else exits.NO


def places(codes: Sequence["Verification"]) -> list[str]:
    """What tells the codes apart: the file if there are several, and the label."""
    several = len({code.source for code in codes}) > 1
    return [printable(" ".join(filter(None, (code.source if several else None, code.label)))) for code in codes]


def printable(text: str) -> str:
    return text if text.isprintable() else ascii(text)[1:-1]


def headline(catalogue: "Catalogue") -> str:
    failed, codes = sum(not code.valid for code in catalogue.codes), plural(len(catalogue.codes), "code")
    unread = sum(code.error is not None for code in catalogue.codes)
    verdict = f"not valid: {failed} of {codes}" if failed else f"valid: {codes}"
    if catalogue.not_judged and not failed:
        verdict = f"unknown: no fault in the first {codes}"
    left = f"; {catalogue.not_judged} more were not judged" if catalogue.not_judged else ""
    return f"{verdict}, each judged alone" + (f"; {unread} could not be read" if unread else "") + left


def _verdict(report: "Verification") -> str:
    if report.error is not None:
        return f"not read: {printable(report.error)}"
    sets = len(report.set_sizes)
    if report.scope is not None:
        what = f"{rulers_of(report.size, report.w)} with scope {report.scope}"
        return (
            f"valid: {what}" if report.valid else f"not valid as {what}: {plural(report.violation_count, 'violation')}"
        )
    if report.valid and not report.size:
        return "valid: the file holds no codewords"
    what = f"a family of {sets} {parameters(report)} codes" if sets > 1 else f"a {parameters(report)} code"
    if not report.size:
        what = "an empty code"
    if report.valid:
        return f"valid: {what} with {plural(report.size, 'codeword')}"
    return (
        f"not valid as {what}: {'' if report.all_counted else 'at least '}{plural(report.violation_count, 'violation')}"
    )


def verification_lines(report: "Verification") -> Iterator[str]:
    yield _verdict(report)
    yield fact("Read as", report.read_as)
    if report.scope is None:
        yield from _correlations(report) if report.size else ()
    elif report.valid:
        yield fact("Unused", f"{report.unused_differences} of the differences up to {report.scope}")
        yield fact("It is", f"a code with λ = 1 at every length from {report.n}")
    yield from (fact("Referee", line) for line in _refereed(report))
    yield from (fact("Note", note) for note in [*report.notes, *unchecked(report)])
    if report.violations:
        yield ""
        yield from (f"  {violation.message}" for violation in report.violations)
        if (more := report.violation_count - len(report.violations)) > 0:
            yield f"  and {more} more"


def _correlations(report: "Verification") -> Iterator[str]:
    yield fact("Measured", f"autocorrelation {report.max_auto}, cross-correlation {report.max_cross}")
    if len(report.set_sizes) > 1:
        yield fact("Between", f"sets: EDoP figure {report.cross_edop}, periodic figure {report.cross_periodic}")
    if report.one_per_chip:
        yield fact("Given", "one pulse per chip")
    least = max(int(report.wavelengths == 1), report.max_auto), max(1, report.max_cross)
    kinds = {violation.kind for violation in report.violations}
    if least != (report.lambda_a, report.lambda_c) and not kinds & {"repeat", "between", "chip"} and report.size:
        yield fact("It meets", f"λa = {least[0]} and λc = {least[1]}")
    if report.unused_differences is not None:
        yield fact("Unused", _unused(report))


def _refereed(report: "Verification") -> list[str]:
    words = {True: "confirmed,", False: "false:" if report.larger_code else "refused:", None: "not confirmed:"}[
        report.bound_confirmed
    ]
    return [] if report.bound_check is None else [f"the bound is {words} {report.bound_check}"]


def unchecked(report: "Verification") -> list[str]:
    names = [printable(name[:40]) for name in report.not_checked]
    more = f" and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
    has_bound = report.bound_check is None and {"upper_bound", "lower_bound"} & set(names)
    advice = " verify --check-bound tests the bounds." if has_bound else ""
    return [f"Not checked: {', '.join(names[:_MOST_NAMES])}{more}.{advice}"] if names else []


def _unused(report: "Verification") -> str:
    if report.unused_differences or not report.valid or not report.size:
        return plural(report.unused_differences or 0, "difference")
    return "no difference: the code is perfect" if report.max_auto == 1 else "no difference: the code is tight"


def catalogue_lines(catalogue: "Catalogue") -> Iterator[str]:
    yield headline(catalogue)
    yield fact("Read as", catalogue.read_as)
    yield ""
    digits = len(str(len(catalogue.codes)))
    for number, (code, place) in enumerate(zip(catalogue.codes, places(catalogue.codes), strict=True), 1):
        perfect = code.valid and code.unused_differences == 0 and code.max_auto == 1
        yield (
            f"{number:>{digits}}  {_verdict(code)}"
            + (", perfect" if perfect else "")
            + (f"  [{place}]" if place else "")
        )
        details = [*_refereed(code), *code.notes, *(violation.message for violation in code.violations)]
        yield from (f"{'':>{digits}}    {detail}" for detail in details)
    names = [name for code in catalogue.codes for name in code.not_checked]
    if names:
        yield ""
        yield from unchecked(replace(catalogue.codes[0], not_checked=list(dict.fromkeys(names))))
