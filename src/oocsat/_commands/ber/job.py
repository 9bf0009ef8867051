"""`ber`: the error rate of each of a code's users."""

import os
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import islice
from math import inf
from typing import Any, SupportsFloat, Unpack, overload

import numpy as np

from oocsat._commands.ber import simulation
from oocsat._commands.ber.curves import against_users, curve_of, record_of
from oocsat._commands.ber.exact import Tick
from oocsat._commands.ber.link import Point, Receiver, points_of
from oocsat._commands.ber.report import ErrorRates, RateComparison, model_with
from oocsat._commands.ber.simulation import Simulation
from oocsat._commands.plot import canvas
from oocsat._commands.plot.rates import draw_rates
from oocsat._domain.arguments import Seconds, Whole, checked_activity, in_order_of, real, seconds, shown, whole, wholes
from oocsat._domain.code import Code
from oocsat._domain.errors import CutShortWarning, InputError, Interrupted, OocsatError, TimeLimitError, warn
from oocsat._domain.noise import MAX_POINTS, Noise, Sweep, keys_of, noises
from oocsat._domain.problem import MAX_WEIGHT
from oocsat._domain.result import Progress
from oocsat._domain.rows import is_list
from oocsat._formats.paths import refuse_clashes
from oocsat._formats.reading.source import name_if_file
from oocsat._formats.writing import tables
from oocsat._formats.writing.files import PathLike
from oocsat._sources.catalogue import are_several
from oocsat._sources.link import link_settings
from oocsat._sources.loading import ReadOptions, Source, load, only_set, warn_of_doubts

MAX_USERS = 100_000
_PARTS = 100  # in which progress is told
_TELL_EVERY_SECONDS = 0.05


@overload
def ber(  # type: ignore[overload-overlap]
    source: list[Any],
    *,
    active: Whole | None = None,
    activity: float | Decimal | Fraction | None = None,
    threshold: SupportsFloat | Iterable[SupportsFloat] | None = None,
    hard_limiter: bool | None = None,
    snr: Sweep | None = None,
    photons: Sweep | None = None,
    background: SupportsFloat | None = None,
    inherit: bool = True,
    simulate: bool = False,
    plot: PathLike | bool | None = None,
    curve: PathLike | bool | None = None,
    seed: Whole = 0,
    time_limit: Seconds | None = None,
    progress: Callable[[Progress], None] | None = None,
    **options: Unpack[ReadOptions],
) -> Any: ...
@overload
def ber(
    source: Source,
    *,
    active: Whole | None = None,
    activity: float | Decimal | Fraction | None = None,
    threshold: SupportsFloat | Iterable[SupportsFloat] | None = None,
    hard_limiter: bool | None = None,
    snr: Sweep | None = None,
    photons: Sweep | None = None,
    background: SupportsFloat | None = None,
    inherit: bool = True,
    simulate: bool = False,
    plot: PathLike | bool | None = None,
    curve: PathLike | bool | None = None,
    seed: Whole = 0,
    time_limit: Seconds | None = None,
    progress: Callable[[Progress], None] | None = None,
    **options: Unpack[ReadOptions],
) -> ErrorRates: ...
def ber(
    source: Source,
    *,
    active: Whole | None = None,
    activity: float | Decimal | Fraction | None = None,
    threshold: SupportsFloat | Iterable[SupportsFloat] | None = None,
    hard_limiter: bool | None = None,
    snr: Sweep | None = None,
    photons: Sweep | None = None,
    background: SupportsFloat | None = None,
    inherit: bool = True,
    simulate: bool = False,
    plot: PathLike | bool | None = None,
    curve: PathLike | bool | None = None,
    seed: Whole = 0,
    time_limit: Seconds | None = None,
    progress: Callable[[Progress], None] | None = None,
    **options: Unpack[ReadOptions],
) -> ErrorRates | RateComparison:
    """Compute the exact bit-error rate of each user of a code. The code need not be valid.

    Args:
        source: A file, a `Code`, a result that oocsat returned, or codewords as lists or an array. Or a list of files,
            codes or results, to compare them.
        active: Only the first so many codewords are in use. By default, all are.
        activity: The chance that each of the other users is sending. One who is not sends nothing at all.
        threshold: A 1 is read from here up; or one value for each weight, in ascending order. It counts pulses, or with
            `photons` photons. By default it is the weight, and with noise the best for each user.
        hard_limiter: Whether the receiver caps each chip at one pulse before it adds them up.
        snr: Add Gaussian noise with σ = w / 10^(snr/20). Several values, or text such as "10..30", give a curve.
        photons: Count photons, of which a pulse brings so many on average. It may be several values too.
        background: With `photons`, the mean number of other photons in each chip.
        inherit: Whether a design's own noise, limiter and activity hold, where no argument replaces them. Otherwise
            there is no noise and no limiter, and the activity is 1.
        simulate: Also send random bits, and count the worst user's errors as a check.
        plot: A picture to draw, of the worst rate against the noise if that is a range, or else the active users.
            True draws it with pyplot, so that a notebook shows it. The result's `figure` has it in both cases.
        curve: A file in which to save the numbers of that picture: CSV, or by its extension .tsv, .xlsx or .json.
            The result's `curve` has them in any case.
        seed: Seeds the simulation.
        time_limit: Seconds for the whole call. A curve or a simulation is cut short then, with a `RunWarning`.
        progress: A function that is called often with a `Progress`, which has `done` of `total` parts.
        **options: How to read a file that leaves it open: `n`, `form`, `columns`, `labels`, `header`, `sheet`,
            `wavelengths`, `set`, `case`, `multipliers`, `encoding` and `skip_unread`. See `read`.

    Returns:
        `ErrorRates`, whose `ber` is the worst user's rate. For several sources, a `RateComparison` of them.

    Raises:
        InputError: The source cannot be read, an argument makes no sense, or a file cannot be written.
        MissingExtraError: A picture was asked for, and matplotlib is not installed.
        TimeLimitError: Time ran out before the rates were known.
        Interrupted: Ctrl-C was pressed after some rates were known.

        Whatever the error, its `result` has the codes that were finished, and their curves are saved and drawn.

    Example:
        >>> code = Code(25, [[0, 1, 3], [0, 4, 11], [0, 5, 13], [0, 6, 15]])
        >>> f"{ber(code).ber:.4e} {ber(code, snr=20).per_codeword[0]:.4e}"
        '2.9160e-03 1.1803e-02'
    """
    pace = _Pace(inf if time_limit is None else seconds("the time limit", time_limit), progress)
    snr, photons = (list(islice(x, MAX_POINTS + 1)) if isinstance(x, Iterator) else x for x in (snr, photons))
    sweep, seed = noises(snr, photons, None), whole("seed", seed)
    is_list_of_sources = are_several(source, False, options)
    sources: Sequence[Any] = source if is_list_of_sources else [source]  # type: ignore[assignment]
    (picture, draws), (table, tabulates) = _file_or_switch("plot", plot), _file_or_switch("curve", curve)
    for one in sources:
        refuse_clashes({"the source": one}, {"the plot": picture, "the curve": table})
    if table is not None:
        tables.ensure_savable(table)
    figure = canvas.new_figure(picture, 8, 5, in_pyplot=picture is None) if draws else None
    link = {
        "hard_limiter": hard_limiter,
        "activity": activity,
        "snr": snr,
        "photons": photons,
        "background": background,
    }
    studies = [_Study(one, active, threshold, link, inherit, options) for one in sources]
    needs_users_curve = len(sweep) < 2 and (draws or tabulates)
    extras: list[Callable[[Tick], None]] = [
        partial(s.draw_curve, len(studies) == 1) for s in studies if needs_users_curve
    ]
    extras += [partial(study.simulate, seed) for study in studies if simulate]

    def finished() -> list[ErrorRates]:
        return [study.outcome() for study in studies if study.points]

    def outcome() -> ErrorRates | RateComparison:
        codes = finished()
        for study, code in zip(studies, codes, strict=False):
            if len(sweep) < 2 and not needs_users_curve:
                code._put_off_the_curve(partial(curve_of, study.code, study.receiver))
        found = RateComparison(codes) if is_list_of_sources else codes[0]
        vars(found)["figure"] = figure
        return found

    try:
        try:
            pace.run([study.compute for study in studies])
            try:
                pace.run(extras)
            except TimeLimitError:
                warn("time ran out. The rates are exact, but the curve or the simulation is cut short", CutShortWarning)
        finally:
            _save(finished(), sweep, figure, picture, table)
    except (KeyboardInterrupt, OocsatError) as stop:
        if not finished():
            raise
        if isinstance(stop, KeyboardInterrupt):
            raise Interrupted(outcome()) from None
        stop.result = outcome()
        raise
    return outcome()


def _file_or_switch(name: str, given: Any) -> tuple[PathLike | None, bool]:
    """The path, if it is one, and whether the thing is wanted."""
    if given is None or isinstance(given, bool | np.bool_):
        return None, bool(given)
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"{name} must be a path, or True, got {shown(given)}")
    return given, True


class _Pace:
    """Tells of progress, and ends the work at the time limit."""

    def __init__(self, limit: float, progress: Callable[[Progress], None] | None) -> None:
        self._limit, self._progress, self._started, self._told = limit, progress, time.perf_counter(), -inf

    def run(self, jobs: Sequence[Callable[[Tick], None]]) -> None:
        for done, job in enumerate(jobs):
            job(partial(self._tick, done, len(jobs)))

    def _tick(self, done: int, jobs: int, part: float) -> None:
        spent = time.perf_counter() - self._started
        if spent > self._limit:
            raise TimeLimitError(f"the rates take more than {self._limit:g} s. Allow more time, or lower --active")
        if self._progress is not None and spent > self._told + _TELL_EVERY_SECONDS:
            self._told = spent
            self._progress(Progress(0, 0, spent, done=int(_PARTS * (done + part) / jobs), total=_PARTS))


class _Study:
    """One code, and what has been computed of it."""

    def __init__(
        self, source: Source, active: Any, threshold: Any, link: dict[str, Any], inherit: bool, options: ReadOptions
    ) -> None:
        self.name = name_if_file(source)
        reading = warn_of_doubts(load(source, **options), source)
        stored, self.how = only_set(reading), reading.how
        self.code, self.size = _first(stored.code, active), len(stored.code)
        link = link_settings(stored if inherit else None, link)
        sweep = noises(link["snr"], link["photons"], link["background"])
        thresholds = _thresholds(threshold, self.code.weights, sweep)
        self.receiver = Receiver(bool(link["hard_limiter"]), thresholds, sweep, checked_activity(link["activity"]))
        self.points: list[Point] = []
        self.curve: list[dict[str, Any]] = []
        self.simulated: Simulation | None = None

    def compute(self, tick: Tick) -> None:
        self.points = points_of(self.code, self.receiver, tick)
        self.curve = [record_of(point) for point in self.points if len(self.points) > 1]

    def draw_curve(self, with_both_receivers: bool, tick: Tick) -> None:
        limiters = (False, True) if with_both_receivers else (self.receiver.hard_limiter,)
        for point in against_users(self.code, self.receiver, limiters, tick):
            self.curve.append(record_of(point))

    def simulate(self, seed: int, tick: Tick) -> None:
        point = self.points[-1]
        receiver = simulation.Decider(point.thresholds[point.worst], point.hard_limiter, point.noise)
        self.simulated = simulation.simulate(
            self.code, point.worst, receiver, seed, tick, float(self.receiver.activity)
        )
        tick(1)

    def outcome(self) -> ErrorRates:
        code, point = self.code, self.points[-1]
        weight, mixed = np.array([len(word) for word in code.codewords]), len(code.weights) > 1
        by_weight = [int(value) for value in self.receiver.thresholds.values()]
        return ErrorRates(
            ber=point.rates[point.worst],
            worst=point.worst,
            per_codeword=point.rates,
            per_weight=[float(np.max(point.rates, where=weight == w, initial=0)) for w in code.weights],
            active=len(code),
            threshold=by_weight if mixed and point.noise is None else point.thresholds[point.worst],
            hard_limiter=point.hard_limiter,
            n=code.n,
            w=list(code.weights) if mixed else code.weights[0],
            size=self.size,
            max_cross=point.max_cross,
            simulation=self.simulated,
            model=model_with(point.noise),
            read_as=self.how,
            **keys_of(point.noise),
            thresholds=point.thresholds,
            curve=sorted(self.curve, key=lambda record: record["hard_limiter"]),
            source=self.name,
            wavelengths=code.wavelengths,
            activity=float(self.receiver.activity),
        )


def _save(
    codes: list[ErrorRates], sweep: list[Noise], figure: Any, plot: PathLike | None, curve: PathLike | None
) -> None:
    """If one file cannot be written, the other still is."""
    drawn = [code for code in codes if code.curve]
    records = [{"source": code.source or i, **record} for i, code in enumerate(codes, 1) for record in code.curve]
    try:
        if curve is not None and drawn:
            tables.save(records, curve)
    finally:
        if figure is not None and drawn:
            draw_rates(figure, drawn, sweep)
            canvas.save(figure, plot)


def _first(code: Code, active: Whole | None) -> Code:
    if not len(code):
        raise InputError("the code has no codewords, and so no users")
    users = len(code) if active is None else whole("active", active, 1)
    if users > len(code):
        raise InputError(f"active must be at most {len(code)}, the number of codewords, got {users}")
    in_use = code if users == len(code) else code[:users]
    whole("the number of active users", users, 1, MAX_USERS)
    whole("the weight", in_use.weights[-1], 1, MAX_WEIGHT)
    return in_use


def _thresholds(threshold: Any, weights: tuple[int, ...], sweep: Sequence[Noise]) -> dict[int, float]:
    given: Sequence[float]
    if threshold is None:
        return {} if sweep else {w: w for w in weights}
    threshold = in_order_of(weights, "threshold", threshold, may_have_others=True)
    if sweep and sweep[0].snr_db is not None:
        given = [real("threshold", value) for value in (threshold if is_list(threshold) else [threshold])]
    else:
        given = wholes("threshold", threshold, 1, 10**15)
    if len(given) not in (1, len(weights)):
        raise InputError(f"threshold needs one value, or one per weight {list(weights)}, got {list(given)}")
    thresholds = dict(zip(weights, [*given] * len(weights), strict=False))
    for w, value in thresholds.items():
        if value > w and not sweep:
            raise InputError(f"threshold must be at most the weight {w}, or even a lone 1 is misread, got {value}")
    return thresholds
