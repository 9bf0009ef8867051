"""`audit`: read the codes, and share the work among those with the same parameters."""

import time
from dataclasses import replace
from itertools import starmap
from typing import Literal, Unpack, overload

from oocsat._commands.audit.families import set_by_set
from oocsat._commands.audit.inquiry import Comparison, Inquiry, problem_of
from oocsat._commands.audit.report import Audit, Audits, not_audited, summary_of
from oocsat._commands.verify.codes import is_per_weight, verify_reading, with_one_per_chip
from oocsat._commands.verify.job import judged, with_progress
from oocsat._commands.verify.report import Verification
from oocsat._domain.arguments import DEFAULT_TIME_LIMIT, RULES, FamilyRule, Seconds, Whole, choice, whole
from oocsat._domain.errors import InputError, Interrupted
from oocsat._domain.problem import PerWeight, Problem
from oocsat._domain.result import Progress
from oocsat._formats.stored import Reading
from oocsat._portfolio.run import Run
from oocsat._portfolio.settings import OnProgress, Settings, checked_settings
from oocsat._sources.catalogue import load_entries
from oocsat._sources.loading import ReadOptions, Source, only_set


@overload
def audit(
    source: Source,
    lambda_a: PerWeight | None = None,
    lambda_c: Whole | None = None,
    *,
    each: Literal[False] = False,
    one_per_chip: bool = False,
    rule: FamilyRule | None = None,
    extract: bool = False,
    limit: Whole = 10,
    time_limit: Seconds = DEFAULT_TIME_LIMIT,
    workers: Whole | None = None,
    seed: Whole = 0,
    progress: OnProgress = None,
    **options: Unpack[ReadOptions],
) -> Audit: ...
@overload
def audit(
    source: Source,
    lambda_a: PerWeight | None = None,
    lambda_c: Whole | None = None,
    *,
    each: Literal[True],
    one_per_chip: bool = False,
    rule: FamilyRule | None = None,
    extract: bool = False,
    limit: Whole = 10,
    time_limit: Seconds = DEFAULT_TIME_LIMIT,
    workers: Whole | None = None,
    seed: Whole = 0,
    progress: OnProgress = None,
    **options: Unpack[ReadOptions],
) -> Audits: ...
def audit(
    source: Source,
    lambda_a: PerWeight | None = None,
    lambda_c: Whole | None = None,
    *,
    each: bool = False,
    one_per_chip: bool = False,
    rule: FamilyRule | None = None,
    extract: bool = False,
    limit: Whole = 10,
    time_limit: Seconds = DEFAULT_TIME_LIMIT,
    workers: Whole | None = None,
    seed: Whole = 0,
    progress: OnProgress = None,
    **options: Unpack[ReadOptions],
) -> Audit | Audits:
    """Judge a code that came from elsewhere: is it valid, can a codeword be added, and how large is the best?

    Args:
        source: A file, a `Code`, a result that oocsat returned, or codewords as lists or an array. Or a list of those.
        lambda_a: The limit on autocorrelation, or one for each weight in ascending order. By default it is the one that
            the source states, or else 1.
        lambda_c: The limit on cross-correlation, with the same default.
        each: Treat the source as a catalogue of separate codes, and judge each alone.
        one_per_chip: With wavelengths, no codeword may have two pulses in one chip, whatever the source states.
        rule: For a family with several lengths, the figure that must keep the limit between its sets: "periodic", or
            the paper's "edop". By default it is the one that the source states, or else "periodic".
        extract: Also find the largest valid code among its codewords, which need not be a code themselves.
        limit: List up to so many codewords that could each be added.
        time_limit: Seconds for each set of parameters, which is solved once. Compiling a kernel is not counted.
        workers: The number of threads. By default, one for each core.
        seed: Seeds the random choices. With one worker, a search that ends in time repeats exactly.
        progress: A function that is called often with a `Progress`.
        **options: How to read a file that leaves it open: `n`, `form`, `columns`, `labels`, `header`, `sheet`,
            `wavelengths`, `set`, `case` and `multipliers`. See `read`.

    Returns:
        An `Audit`: a `Verification` with `maximal`, `addable`, and the `best` result for the same parameters.
        With `each`, several sources, a family or the results of a batch, `Audits`. A code there that is past the
        limits of a search keeps its verdict, has no `best`, and says why in its `notes`.

    Raises:
        InputError: The source cannot be read, or an argument makes no sense.
        Interrupted: Ctrl-C was pressed. Its `result` is the best so far.
        CheckError: The program's own checks disagree, which is a fault in oocsat.

    Example:
        >>> report = audit([[0, 1, 3]], n=13)
        >>> report.maximal, report.best_size
        (True, 2)
    """
    settings, limit = checked_settings(time_limit=time_limit, workers=workers, seed=seed), whole("limit", limit, 1)
    found = load_entries(source, each, None, False, is_per_weight(lambda_a), **options)
    between = None if rule is None else choice("rule", rule, RULES)
    found, of_families = set_by_set(found, lambda family: verify_reading(family, lambda_a, lambda_c, between))
    comparisons, reports = dict[Problem, Comparison](), list[Verification]()
    inquiries: dict[int, Inquiry] = {}  # by the number of the code

    def take_up(reading: Reading) -> Verification:
        stored = only_set(reading := with_one_per_chip(reading, one_per_chip))
        report = verify_reading(reading, lambda_a, lambda_c)
        if len(reports) in of_families:
            report = of_families[len(reports)].added_to(report)
        try:
            problem = problem_of(stored, lambda_a, lambda_c)
        except InputError as error:
            if not found.is_catalogue:
                raise
            return replace(report, notes=[*report.notes, f"Not audited: {error}."])
        comparison = comparisons.setdefault(problem, Comparison(problem))
        inquiries[len(reports)] = Inquiry(comparison.problem, stored, extract)
        comparison.inquiries.append(inquiries[len(reports)])
        return report

    def audited(number: int, report: Verification) -> Audit:
        if (inquiry := inquiries.get(number)) is None:
            return not_audited(report)
        return inquiry.outcome(report, comparisons[inquiry.problem].best(settings.seed))

    def outcome() -> Audit | Audits:
        codes, left = list(starmap(audited, enumerate(reports))), len(found.entries) - len(reports)
        if not found.is_catalogue:
            return codes[0]
        return Audits(all(codes) and not left, codes, found.how, found.warnings, summary_of(codes), not_judged=left)

    try:
        for entry in with_progress(found.entries, progress if found.is_catalogue else None):
            reports.append(judged(entry, take_up, found.is_catalogue))
        _compare(list(comparisons.values()), settings, limit, progress, len(inquiries) if found.is_catalogue else None)
    except KeyboardInterrupt:
        if not reports:
            raise
        raise Interrupted(outcome()) from None
    return outcome()


def _compare(
    comparisons: list[Comparison], settings: Settings, limit: int, progress: OnProgress, total: int | None
) -> None:
    """`total` counts the codes of a catalogue."""
    done, started = 0, time.perf_counter()

    def tell(now: Progress) -> None:
        if progress is not None:
            counted = replace(now, seconds=time.perf_counter() - started, done=done, total=total)
            progress(now if total is None else counted)

    def count_one() -> None:
        nonlocal done
        done += 1
        if total is not None:
            tell(Progress(0, 0, 0))

    for comparison in comparisons:
        comparison.search(Run(settings, tell), limit, count_one)
