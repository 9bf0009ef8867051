"""`verify`: read a source, and judge it as a whole or code by code."""

from collections.abc import Callable
from typing import Literal, Unpack, overload

from oocsat._checks.stored_bound import BoundChecks
from oocsat._commands.verify.bounds import with_bounds
from oocsat._commands.verify.codes import is_per_weight, verify_reading
from oocsat._commands.verify.report import Catalogue, Verification
from oocsat._commands.verify.rulers import verify_rulers
from oocsat._domain.arguments import DEFAULT_TIME_LIMIT, Seconds, Whole, seconds, whole
from oocsat._domain.errors import InputError, Interrupted
from oocsat._domain.problem import PerWeight
from oocsat._domain.result import Progress
from oocsat._formats.reading.loading import ReadOptions, Source, load
from oocsat._formats.stored import Reading


@overload
def verify(
    source: Source,
    lambda_a: PerWeight | None = None,
    lambda_c: Whole | None = None,
    *,
    each: Literal[False] = False,
    rulers: bool = False,
    check_bound: bool = False,
    time_limit: Seconds = DEFAULT_TIME_LIMIT,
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
    rulers: bool = False,
    check_bound: bool = False,
    time_limit: Seconds = DEFAULT_TIME_LIMIT,
    progress: Callable[[Progress], None] | None = None,
    **options: Unpack[ReadOptions],
) -> Catalogue: ...
def verify(
    source: Source,
    lambda_a: PerWeight | None = None,
    lambda_c: Whole | None = None,
    *,
    each: bool = False,
    rulers: bool = False,
    check_bound: bool = False,
    time_limit: Seconds = DEFAULT_TIME_LIMIT,
    progress: Callable[[Progress], None] | None = None,
    **options: Unpack[ReadOptions],
) -> Verification | Catalogue:
    """Check whether a code is valid, and whether what its file claims is true.

    Args:
        source: A file, a `Code`, or a result that oocsat returned.
        lambda_a: The limit on autocorrelation, or one for each weight in ascending order. By default it is the one that
            the source states, or else 1.
        lambda_c: The limit on cross-correlation, with the same default.
        each: Treat the source as a catalogue of separate codes, and judge each alone.
        rulers: Treat the rows as rulers: there is no length, and all differences must be distinct.
        check_bound: Let the referee test the bounds that the file states.
        time_limit: Seconds for the referee.
        progress: A function that is called with a `Progress` while the referee works.
        **options: How to read a file that leaves it open: `n`, `form`, `columns`, `labels`, `header`, `sheet` and
            `set`. See `read`.

    Returns:
        A `Verification`, or with `each` a `Catalogue` of them. A code that is not valid raises no error: see `valid`
        and `violations`. `warnings` quotes what may have been misread.

    Raises:
        InputError: The source cannot be read, or an argument makes no sense.
        Interrupted: Ctrl-C was pressed while the referee worked. Its `result` is the report so far.

    Example:
        >>> from oocsat import Code
        >>> report = verify(Code(13, [[0, 1, 4], [0, 1, 5]]))
        >>> report.valid, report.max_cross
        (False, 2)
    """
    if rulers and (lambda_a not in (None, 1) or lambda_c not in (None, 1) or options.get("n") is not None):
        raise InputError("rulers have no length and no limit but 1. Leave out -n and --lambda, or --rulers")
    reading = load(source, each, None if lambda_c is None else whole("lambda_c", lambda_c, 1), rulers, **options)
    checks = BoundChecks(seconds("the time limit", time_limit), progress) if check_bound else None

    def judged(part: Reading) -> Verification:
        report = verify_rulers(part) if rulers else verify_reading(part, lambda_a, lambda_c)
        at_own_limits = not rulers and lambda_a is None and lambda_c is None
        return report if checks is None else with_bounds(report, part, checks, report.valid and at_own_limits)

    report: Verification | Catalogue
    if each:
        codes = [judged(Reading((stored,), reading.how, passed_over=reading.passed_over)) for stored in reading.sets]
        report = Catalogue(
            all(code.valid for code in codes), codes, reading.how, reading.warnings(is_per_weight(lambda_a))
        )
    else:
        report = judged(reading)
    if checks is not None and checks.interrupted:
        raise Interrupted(report)
    return report
