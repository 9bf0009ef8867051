"""`audit`: read the codes, and share the work among those with the same parameters."""

import time
from collections import defaultdict
from dataclasses import replace
from typing import Any, Literal, Unpack, overload

from oocsat._commands.audit.families import set_by_set
from oocsat._commands.audit.groups import Counted, groups_of, names_by, summary_of
from oocsat._commands.audit.inquiry import Comparison, Inquiry, problem_of, stated_problem
from oocsat._commands.audit.report import Audit, Audits, not_audited
from oocsat._commands.verify.codes import verify_reading, with_one_per_chip
from oocsat._commands.verify.job import judged, with_progress, with_unread
from oocsat._commands.verify.report import Verification, joint_verdict
from oocsat._domain.arguments import DEFAULT_TIME_LIMIT, RULES, FamilyRule, Seconds, Whole, choice, shown, whole
from oocsat._domain.errors import InputError, Interrupted
from oocsat._domain.problem import PerWeight, Problem
from oocsat._domain.result import Progress
from oocsat._formats.stored import Reading, StoredSet
from oocsat._portfolio.run import Run
from oocsat._portfolio.settings import OnProgress, Settings, checked_settings
from oocsat._sources.catalogue import Entries, Entry, load_entries
from oocsat._sources.loading import ReadOptions, Source, only_set


@overload
def audit(
    source: Source,
    lambda_a: PerWeight | None = None,
    lambda_c: Whole | None = None,
    *,
    each: Literal[False] = False,
    by: None = None,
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
    by: str | None = None,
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
    by: str | None = None,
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
        by: Compare the runs of a catalogue by this column, such as "algorithm"; or by "source" or "label". It implies
            `each`. The figures are in `groups`, beside those of the paper's whole method.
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
            `wavelengths`, `set`, `case`, `multipliers`, `encoding` and `skip_unread`. See `read`.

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
    if not isinstance(by, str | None):
        raise InputError(f"by must be the name of a column, got {shown(by)}")
    found = load_entries(source, {"each": each or by is not None, "by": by}, **options)
    found = _with_the_usual_weights(found)
    between = None if rule is None else choice("rule", rule, RULES)
    found, of_families = set_by_set(found, lambda family: verify_reading(family, lambda_a, lambda_c, between))
    names = None if by is None else names_by(by, found.entries)
    comparisons, reports = dict[Problem, Comparison](), list[Verification]()
    inquiries: dict[int, Inquiry] = {}  # by the number of the code
    stated: dict[int, Comparison] = {}  # for runs whose codewords do not show their parameters

    def comparison_of(problem: Problem) -> Comparison:
        if problem not in comparisons:
            comparisons[problem] = Comparison(problem, with_greedy=by is not None)
        return comparisons[problem]

    def take_up(reading: Reading) -> Verification:
        stored = only_set(reading := with_one_per_chip(reading, one_per_chip))
        alone = report = verify_reading(reading, lambda_a, lambda_c)
        if len(reports) in of_families:
            report = of_families[len(reports)].added_to(report)
        try:
            comparison = comparison_of(problem_of(stored, lambda_a, lambda_c))
        except InputError as error:
            if not found.is_catalogue:
                raise
            return replace(report, notes=[*report.notes, f"Not audited: {error}."])
        inquiries[len(reports)] = Inquiry(comparison.problem, stored, alone, extract)
        comparison.inquiries.append(inquiries[len(reports)])
        return report

    def outcome() -> Audit | Audits:
        baselines = {problem: comparison.baseline(settings.seed) for problem, comparison in comparisons.items()}
        codes = [
            inquiries[i].outcome(report, baselines[inquiries[i].problem].best)
            if i in inquiries
            else not_audited(report)
            for i, report in enumerate(reports)
        ]
        codes = with_unread(codes, found, bool(options.get("skip_unread")))
        if not found.is_catalogue:
            return codes[0]
        owners = (stated.get(i) or inquiries.get(i) for i in range(len(codes)))
        runs = [
            Counted(code, baselines[owner.problem] if owner else None)
            for code, owner in zip(codes, owners, strict=True)
        ]
        groups = None if by is None or names is None else groups_of(runs, names, by)
        verdict = joint_verdict(codes, len(found.entries) - len(reports))
        return Audits(
            codes=codes,
            read_as=found.how,
            warnings=found.warnings,
            summary=summary_of(runs),
            by=by,
            groups=groups,
            **verdict,
        )

    try:
        for entry in with_progress(found.entries, progress if found.is_catalogue else None):
            reports.append(judged(entry, take_up, found.is_catalogue))
            claims = _claims_of_a_miss(entry.reading.sets[0], options.get("n"))
            if found.is_catalogue and claims and (problem := stated_problem(claims, lambda_a, lambda_c)):
                stated[len(reports) - 1] = comparison_of(problem)
        _compare(list(comparisons.values()), settings, limit, progress, len(inquiries) if found.is_catalogue else None)
    except KeyboardInterrupt:
        if not reports:
            raise
        raise Interrupted(outcome()) from None
    return outcome()


def _with_the_usual_weights(found: Entries) -> Entries:
    """Give a failed or empty run that states no weight the one of the other runs of its length, if they agree."""
    weights = defaultdict[object, set[int]](set)
    for stored in (stored for entry in found.entries for stored in entry.reading.sets):
        weights[stored.code.n].update(stored.code.weights)

    def completed(entry: Entry) -> Entry:
        stored, *others = entry.reading.sets
        n = stored.claims.get("n") if stored.fault else stored.code.n
        if others or len(stored.code) or stored.claims.get("w") or not isinstance(n, int) or len(weights[n]) != 1:
            return entry
        stored = replace(stored, claims=stored.claims | {"w": min(weights[n])})
        return replace(entry, reading=replace(entry.reading, sets=(stored,)))

    return replace(found, entries=list(map(completed, found.entries)))


def _claims_of_a_miss(stored: StoredSet, n: Whole | None) -> dict[str, Any] | None:
    """Return what is stated of a run that failed, or whose codewords have another weight than it states."""
    if stored.fault:
        return stored.claims | {"n": stored.claims.get("n") or n}
    w = stored.claims.get("w") or (stored.weight_of_each[0] if len(set(stored.weight_of_each)) == 1 else None)
    if not isinstance(w, int) or set(stored.code.weights) <= {w} or "schema" in stored.claims:
        return None
    return {
        "n": stored.code.n,
        "w": w,
        "lambda_a": stored.lambda_a,
        "lambda_c": stored.lambda_c,
        "wavelengths": stored.code.wavelengths,
    }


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
