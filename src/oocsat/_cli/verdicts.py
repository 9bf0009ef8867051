"""What `verify` has found, in words."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from oocsat._cli import exits
from oocsat._cli.show import fact, given, listed, numbered, parameters, plural, rule_line, rulers_of

if TYPE_CHECKING:
    from oocsat._commands.verify.report import Catalogue, Verification

_MOST_NAMES = 12
_MOST_DIFFERENCES = 40


def exit_status(codes: Sequence["Verification"]) -> int:
    if any(code.error for code in codes):
        return exits.BAD_INPUT
    verdicts = {code.valid for code in codes}
    return exits.NO if False in verdicts else exits.UNKNOWN if None in verdicts else exits.ANSWERED


def places(codes: Sequence["Verification"]) -> list[str]:
    """What tells the codes apart: the file if there are several, and the label."""
    several = len({code.source for code in codes}) > 1
    return [printable(" ".join(filter(None, (code.source if several else None, code.label)))) for code in codes]


def printable(text: str) -> str:
    return text if text.isprintable() else ascii(text)[1:-1]


def headline(catalogue: "Catalogue") -> str:
    failed, codes = sum(code.valid is False for code in catalogue.codes), plural(len(catalogue.codes), "code")
    unread = sum(code.error is not None for code in catalogue.codes)
    verdict = f"not valid: {failed} of {codes}" if failed else f"valid: {codes}"
    if catalogue.valid is None:
        verdict = f"undecided: no fault in {codes}, but something is unread"
    if catalogue.not_judged and not failed:
        verdict = f"unknown: no fault in the first {codes}"
    left = f"; {catalogue.not_judged} more were not judged" if catalogue.not_judged else ""
    has_sets = any(code.rule and len(code.set_sizes) == 1 for code in catalogue.codes)
    how = "with the sets of a family also judged together" if has_sets else "each judged alone"
    return f"{verdict}, {how}" + (f"; {unread} could not be read" if unread else "") + left


def _verdict(report: "Verification") -> str:
    if report.error is not None:
        return f"not read: {printable(report.error)}"
    if report.valid is None:
        found = _verdict(replace(report, valid=True)).removeprefix("valid: ")
        return f"undecided: {plural(len(report.unread), 'line')} unread. The rest is valid: {found}"
    sets = len(report.set_sizes)
    if report.scope is not None:
        what = f"{rulers_of(report.size, report.w)} with scope {report.scope}"
        return (
            f"valid: {what}" if report.valid else f"not valid as {what}: {plural(report.violation_count, 'violation')}"
        )
    if report.valid and not report.size:
        return "valid: the file holds no codewords" if report.line is None else "valid: a code with no codewords"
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
    yield from (fact("Unread", line) for line in unread_lines(report))
    if report.scope is None:
        yield from _correlations(report) if report.size else ()
    elif report.valid:
        yield fact("Unused", f"{report.unused_differences} of the differences up to {report.scope}")
        yield fact("It is", f"a code with λ = 1 at every length from {report.n}")
    yield from _structure(report)
    yield from (fact("Referee", line) for line in _refereed(report))
    yield from (fact("Note", note) for note in [*report.notes, *unchecked(report)])
    if report.violations:
        yield ""
        yield from (f"  {violation.message}" for violation in report.violations)
        if (more := report.violation_count - len(report.violations)) > 0:
            yield f"  and {more} more"
    if report.base_codewords and report.group_order != 1:
        orbits = zip(report.orbit_lengths or (), report.base_codewords, strict=True)
        yield from numbered("orbit  base codeword", [f"{length:>5}  {listed(word)}" for length, word in orbits])
    yield from _detail(report)


def _detail(report: "Verification") -> Iterator[str]:
    if not report.correlations:
        return
    for number, (word, gaps, rows) in enumerate(
        zip(report.codewords, report.dopr or (), report.edop or (), strict=False), 1
    ):
        yield from ("", f"Codeword {number}: {listed(word)}", f"  DoPR  ({', '.join(map(str, gaps))})")
        yield from (f"  {'EDoP' * (i == 0):6}{line}" for i, line in enumerate(_aligned(rows)) if line)
    what = (
        "sets, with the greatest within each" if len(report.set_sizes) > 1 else "codewords, with each autocorrelation"
    )
    numbers = range(1, len(report.correlations) + 1)
    yield from ("", f"Correlations between {what} on the diagonal:")
    table: list[list[object]] = [
        ["", *numbers],
        *([f"{i}:", *row] for i, row in zip(numbers, report.correlations, strict=True)),
    ]
    yield from (f"  {line}" for line in _aligned(table))


def _aligned(rows: Sequence[Sequence[object]]) -> list[str]:
    width = max((len(str(cell)) for row in rows for cell in row), default=0)
    return [" ".join(f"{cell:>{width}}" for cell in row) for row in rows]


def unread_lines(report: "Verification") -> list[str]:
    """Quote what leaves the verdict open. If it was skipped, warnings have done so."""
    if report.valid or not report.unread:
        return []
    lines = [f"line {entry['line']}: {printable(entry['text'])}" for entry in report.unread[:_MOST_NAMES]]
    more = [f"and {len(report.unread) - _MOST_NAMES:,} more"] * (len(report.unread) > _MOST_NAMES)
    return lines + more + ["Correct it, start it with #, or give --skip-unread."] * (report.valid is None)


def _group(report: "Verification") -> str:
    if not report.multipliers:
        return "order 1: no multiplier but 1 maps the code to itself"
    bases = plural(len(report.base_codewords or ()), "base codeword")
    return f"order {report.group_order}, generated by {', '.join(map(str, report.multipliers))}; {bases}"


def _structure(report: "Verification") -> Iterator[str]:
    if report.leave is not None:
        yield fact("Group", _group(report))
        more = f" and {len(report.leave) - _MOST_DIFFERENCES:,} more" if len(report.leave) > _MOST_DIFFERENCES else ""
        yield fact("Leave", ", ".join(f"±{d}" for d in report.leave[:_MOST_DIFFERENCES]) + more or "empty")


def _equivalence(report: "Verification") -> list[str]:
    if report.group_order is None:
        return []
    earlier = "no earlier code" if report.equivalent_to is None else f"code {report.equivalent_to + 1}"
    return [f"equivalent to {earlier}; its group has {_group(report)}"]


def _correlations(report: "Verification") -> Iterator[str]:
    yield fact("Measured", f"autocorrelation {report.max_auto}, cross-correlation {report.max_cross}")
    if len(report.set_sizes) > 1:
        yield fact("Between", f"sets: EDoP figure {report.cross_edop}, periodic figure {report.cross_periodic}")
        yield from rule_line(report.rule, report.n if isinstance(report.n, list) else [], report.lambda_c)
    yield from given(report)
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
        details = [
            *unread_lines(code),
            *_equivalence(code),
            *_refereed(code),
            *code.notes,
            *(violation.message for violation in code.violations),
            *filter(None, _detail(code)),
        ]
        yield from (f"{'':>{digits}}    {detail}" for detail in details)
    names = [name for code in catalogue.codes for name in code.not_checked]
    if names:
        yield ""
        yield from unchecked(replace(catalogue.codes[0], not_checked=list(dict.fromkeys(names))))
