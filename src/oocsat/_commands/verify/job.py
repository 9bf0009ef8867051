"""`verify`: read a source, and judge it as a whole or code by code."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from math import inf
from typing import Literal, TypeVar, Unpack, overload

from oocsat._checks.claims import is_design
from oocsat._checks.correlations import detail_of
from oocsat._checks.stored_bound import BoundChecks
from oocsat._commands.verify.bounds import with_bounds
from oocsat._commands.verify.codes import verify_reading, with_one_per_chip
from oocsat._commands.verify.report import Catalogue, Verification, joint_verdict, not_read
from oocsat._commands.verify.rulers import verify_rulers
from oocsat._commands.verify.structure import Structures
from oocsat._domain.arguments import (
    DEFAULT_RULE,
    DEFAULT_TIME_LIMIT,
    RULES,
    FamilyRule,
    Seconds,
    Whole,
    choice,
    seconds,
    whole,
)
from oocsat._domain.errors import CutShortWarning, InputError, Interrupted, NoCodeError, warn
from oocsat._domain.problem import PerWeight
from oocsat._domain.result import Progress
from oocsat._formats.reading.draft import at_line
from oocsat._formats.stored import Reading
from oocsat._sources.catalogue import Entries, Entry, load_entries
from oocsat._sources.loading import ReadOptions, Source

Report = TypeVar("Report", bound=Verification)


class _DefaultSeconds(float):
    """The default limit holds for the referee alone, so that a long catalogue is judged whole unless one is given."""


_NOT_GIVEN = _DefaultSeconds(DEFAULT_TIME_LIMIT)


@overload
def verify(
    source: Source,
    lambda_a: PerWeight | None = None,
    lambda_c: Whole | None = None,
    *,
    each: Literal[False] = False,
    one_per_chip: bool = False,
    rule: FamilyRule | None = None,
    rulers: bool = False,
    check_bound: bool = False,
    structure: bool = False,
    detail: bool = False,
    time_limit: Seconds = _NOT_GIVEN,
    progress: Callable[[Progress], None] | None = None,
    **options: Unpack[ReadOptions],
) -> Verification: ...
@overload
def verify(
    source: Source,
    lambda_a: PerWeight | None = None,
    lambda_c: Whole | None = None,
    *,
    each: Literal[True],
    one_per_chip: bool = False,
    rule: FamilyRule | None = None,
    rulers: bool = False,
    check_bound: bool = False,
    structure: bool = False,
    detail: bool = False,
    time_limit: Seconds = _NOT_GIVEN,
    progress: Callable[[Progress], None] | None = None,
    **options: Unpack[ReadOptions],
) -> Catalogue: ...
def verify(
    source: Source,
    lambda_a: PerWeight | None = None,
    lambda_c: Whole | None = None,
    *,
    each: bool = False,
    one_per_chip: bool = False,
    rule: FamilyRule | None = None,
    rulers: bool = False,
    check_bound: bool = False,
    structure: bool = False,
    detail: bool = False,
    time_limit: Seconds = _NOT_GIVEN,
    progress: Callable[[Progress], None] | None = None,
    **options: Unpack[ReadOptions],
) -> Verification | Catalogue:
    """Check whether a code is valid, and whether what its file claims is true.

    Args:
        source: A file, a `Code`, a result that oocsat returned, or codewords as lists or an array. Or a list of those.
        lambda_a: The limit on autocorrelation, or one for each weight in ascending order. By default it is the one that
            the source states, or else 1.
        lambda_c: The limit on cross-correlation, with the same default.
        each: Treat the source as a catalogue of separate codes, and judge each alone.
        one_per_chip: With wavelengths, no codeword may have two pulses in one chip, whatever the source states.
        rule: For a family with several lengths, the figure that must keep the limit between its sets: "periodic", or
            the paper's "edop". By default it is the one that the source states, or else "periodic".
        rulers: Treat the rows as rulers: there is no length, and all differences must be distinct.
        check_bound: Let the referee test the bounds that the file states.
        structure: Also find the multipliers that map the code to itself, its base codewords, and the differences that
            it leaves unused. In a catalogue, `equivalent_to` is the index of the first earlier code that a multiplier
            maps it to.
        detail: Also give each codeword's standard `dopr` and its `edop` matrix, and the matrix of `correlations`.
        time_limit: Seconds for the referee. If it is given, the codes of a catalogue must be judged within it too.
        progress: A function that is called with a `Progress` while the referee works, and between codes.
        **options: How to read a file that leaves it open: `n`, `form`, `columns`, `labels`, `header`, `sheet`,
            `wavelengths`, `set`, `case`, `multipliers`, `encoding` and `skip_unread`. See `read`.

    Returns:
        A `Verification`. With `each`, several sources or the results of a batch, a `Catalogue` of them, in which one
        that cannot be read has an `error`. A code that is not valid raises no error: see `valid` and `violations`.
        `warnings` quotes what may have been misread. If time runs out, a catalogue has the codes so far, counts the
        others as `not_judged`, and is not `valid`.

    Raises:
        InputError: The source cannot be read, or an argument makes no sense.
        Interrupted: Ctrl-C was pressed after a code was judged. Its `result` is the report so far.

    Example:
        >>> report = verify([[0, 1, 4], [0, 1, 5]], n=13)
        >>> report.valid, report.max_cross
        (False, 2)
    """
    if rulers and (lambda_a not in (None, 1) or lambda_c not in (None, 1) or options.get("n") is not None):
        raise InputError("rulers have no length and no limit but 1. Leave out -n and --lambda, or --rulers")
    if rulers and structure:
        raise InputError("rulers have no length, and so no multipliers. Leave out --structure or --rulers")
    if rulers and detail:
        raise InputError("rulers have no length, and so no DoPR. Leave out --detail or --rulers")
    lambda_c = None if lambda_c is None else whole("lambda_c", lambda_c, 1)
    between = None if rule is None else choice("rule", rule, RULES)
    limit, started = seconds("the time limit", time_limit), time.perf_counter()
    found = load_entries(source, {"each": each, "lambda_c": lambda_c, "rulers": rulers}, **options)
    codes, deadline = list[Verification](), inf if time_limit is _NOT_GIVEN else started + limit

    structures = Structures(found.is_catalogue)

    def judge(part: Reading) -> Verification:
        if rulers:
            return verify_rulers(part)
        report = verify_reading(with_one_per_chip(part, one_per_chip), lambda_a, lambda_c, between)
        if report.valid and not check_bound:
            _refuse_a_design_with_no_code(part)
        if detail:
            report = replace(report, **detail_of([stored.code for stored in part.sets], report.rule or DEFAULT_RULE))
        return structures.added_to(report, part, len(codes)) if structure else report

    def with_referee(report: Verification, checks: BoundChecks, part: Reading) -> Verification:
        at_own_limits = not rulers and lambda_a is None and lambda_c is None
        return with_bounds(report, part, checks, bool(report) and at_own_limits)

    def outcome() -> Verification | Catalogue:
        reports = with_unread(codes, found, bool(options.get("skip_unread")))
        if not found.is_catalogue:
            return reports[0]
        verdict = joint_verdict(reports, len(found.entries) - len(codes))
        return Catalogue(codes=reports, read_as=found.how, warnings=found.warnings, **verdict)

    try:
        for entry in with_progress(found.entries, progress if found.is_catalogue else None):
            if codes and time.perf_counter() > deadline:
                warn(f"time ran out after {len(codes):,} of {len(found.entries):,} codes", CutShortWarning)
                break
            codes.append(judged(entry, judge, found.is_catalogue))
        checks = BoundChecks(min(limit, deadline - time.perf_counter()), progress)
        for i, report in enumerate(codes if check_bound else ()):
            if report.error is None:
                codes[i] = judged(found.entries[i], partial(with_referee, report, checks), found.is_catalogue)
    except KeyboardInterrupt:
        if not codes:
            raise
        raise Interrupted(outcome()) from None
    if checks.interrupted:
        raise Interrupted(outcome())
    return outcome()


def _refuse_a_design_with_no_code(reading: Reading) -> None:
    """Its length and weight mean nothing, so there is not even an empty code to call valid."""
    stored = reading.sets[0]
    if is_design(stored.claims) and not len(stored.code):
        raise NoCodeError(
            f"it records a design whose status is {stored.claims.get('status')!r:.40}, and holds no code. "
            "To test what it rules out, give --check-bound"
        )


def judged(entry: Entry, judge: Callable[[Reading], Verification], fails_alone: bool) -> Verification:
    """The verdict, with the entry's place. If it `fails_alone`, an error is part of the verdict."""
    try:
        if fault := entry.reading.sets[0].fault:
            raise fault
        report = judge(entry.reading)
    except InputError as error:
        if not fails_alone:
            raise
        line = entry.place["line"]
        is_placed = line is None or error is entry.reading.sets[0].fault
        report = not_read(entry.error_of(error if is_placed else at_line(line, str(error))))
    return replace(report, **entry.place)


def with_unread(reports: list[Report], found: Entries, is_skipped: bool) -> list[Report]:
    """Add what is unread near each code. Unless it is skipped, a code with no violation is then undecided."""
    reports = [replace(reports[0], warnings=found.warnings)] if not found.is_catalogue else list(reports)
    for i, (report, entry) in enumerate(zip(reports, found.entries, strict=False)):
        if unread := [line._asdict() for line in entry.reading.unread]:
            reports[i] = replace(report, unread=unread, valid=None if report.valid and not is_skipped else report.valid)
    return reports


def with_progress(entries: list[Entry], progress: Callable[[Progress], None] | None) -> Iterator[Entry]:
    started = time.perf_counter()
    for done, entry in enumerate(entries):
        if progress is not None:
            progress(Progress(0, 0, time.perf_counter() - started, done=done, total=len(entries)))
        yield entry
