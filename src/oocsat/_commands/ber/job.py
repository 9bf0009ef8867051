"""`ber`: the error rate of each of a code's users."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, Unpack

import numpy as np

from oocsat._commands.ber import simulation
from oocsat._commands.ber.exact import user_rates
from oocsat._commands.ber.simulation import Simulation
from oocsat._commands.plot import canvas
from oocsat._commands.plot.rates import draw_rates
from oocsat._domain.arguments import Whole, whole, wholes
from oocsat._domain.code import Code
from oocsat._domain.errors import InputError, Interrupted, LimitError, warn
from oocsat._domain.problem import MAX_WEIGHT, PerWeight
from oocsat._domain.public import public
from oocsat._formats.paths import refuse_clashes
from oocsat._formats.reading.loading import ReadOptions, Source, load, only_set, warn_of_doubts
from oocsat._formats.writing.files import PathLike

MODEL = "on-off keying, equally likely bits, equal powers, no noise; chips aligned, and delays uniform"
MAX_USERS = 100_000
_POINTS = 30


@public
@dataclass(frozen=True)
class ErrorRates:
    """`ber` is that of the worst user, the codeword with the index `worst`. `per_weight` has the worst of each weight.

    With mixed weights, `w` and `threshold` are lists.
    """

    ber: float
    worst: int
    per_codeword: list[float]
    per_weight: list[float]
    active: int
    threshold: int | list[int]
    hard_limiter: bool
    n: int
    w: int | list[int]
    size: int
    max_cross: int
    simulation: Simulation | None
    model: str
    read_as: str

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "simulation": None if self.simulation is None else asdict(self.simulation)}


def ber(
    source: Source,
    *,
    active: Whole | None = None,
    threshold: PerWeight | None = None,
    hard_limiter: bool = False,
    simulate: bool = False,
    plot: PathLike | None = None,
    seed: Whole = 0,
    **options: Unpack[ReadOptions],
) -> ErrorRates:
    """Compute the exact bit-error rate of each user of a code. The code need not be valid.

    Args:
        source: A file, a `Code`, or a result that oocsat returned.
        active: Only the first so many codewords are in use. By default, all are.
        threshold: The pulses that a receiver must count to read a 1, or one number for each weight in ascending order.
            By default it is the weight.
        hard_limiter: Whether the receiver caps each chip at one pulse before it adds them up.
        simulate: Also send random bits for the worst user, as an independent check.
        plot: A picture to draw, of the worst rate against the number of active users.
        seed: Seeds the simulation.
        **options: How to read a file that leaves it open: `n`, `form`, `columns`, `labels`, `header`, `sheet` and
            `set`. See `read`.

    Returns:
        `ErrorRates`, whose `ber` is the worst user's rate.

    Raises:
        InputError: The source cannot be read, or an argument makes no sense.
        MissingExtraError: A picture was asked for, and matplotlib is not installed.
        Interrupted: Ctrl-C was pressed. Its `result` is the best so far.

    Example:
        >>> f"{ber(Code(25, [[0, 1, 3], [0, 4, 11], [0, 5, 13], [0, 6, 15]])).ber:.4e}"
        '2.9160e-03'
    """
    refuse_clashes({"the source": source}, {"the plot": plot})
    figure, seed = None if plot is None else canvas.new_figure(plot, 8, 5), whole("seed", seed)
    reading = warn_of_doubts(load(source, **options), source)
    whole_code, hard_limiter = only_set(reading).code, bool(hard_limiter)
    code = _first(whole_code, active)
    thresholds = _thresholds(threshold, code.weights)
    rates, max_cross = user_rates(code.codewords, code.n, thresholds, hard_limiter)
    worst, weight = int(np.argmax(rates)), np.array([len(word) for word in code.codewords])

    def outcome(simulated: Simulation | None) -> ErrorRates:
        mixed = len(code.weights) > 1
        return ErrorRates(
            ber=rates[worst],
            worst=worst,
            per_codeword=rates,
            per_weight=[float(np.max(rates, where=weight == w, initial=0)) for w in code.weights],
            active=len(code),
            threshold=list(thresholds.values()) if mixed else thresholds[code.weights[0]],
            hard_limiter=hard_limiter,
            n=code.n,
            w=list(code.weights) if mixed else code.weights[0],
            size=len(whole_code),
            max_cross=max_cross,
            simulation=simulated,
            model=MODEL,
            read_as=reading.how,
        )

    simulated = None
    try:
        if simulate:
            simulated = simulation.simulate(
                code.codewords, code.n, worst, thresholds[weight[worst]], hard_limiter, seed
            )
        if figure is not None:
            draw_rates(figure, _title(code, thresholds), {on: _curve(code, thresholds, on) for on in (False, True)})
            canvas.save(figure, plot)
    except KeyboardInterrupt:
        raise Interrupted(outcome(simulated)) from None
    return outcome(simulated)


def _first(code: Code, active: Whole | None) -> Code:
    if not len(code):
        raise InputError("the code has no codewords, and so no users")
    users = len(code) if active is None else whole("active", active, 1)
    if users > len(code):
        raise InputError(f"active must be at most {len(code)}, the number of codewords, got {users}")
    in_use = code if users == len(code) else Code(code.n, code.codewords[:users])
    whole("the number of active users", users, 1, MAX_USERS)
    whole("the weight", in_use.weights[-1], 1, MAX_WEIGHT)
    return in_use


def _thresholds(threshold: PerWeight | None, weights: tuple[int, ...]) -> dict[int, int]:
    given = weights if threshold is None else wholes("threshold", threshold, 1)
    if len(given) not in (1, len(weights)):
        raise InputError(f"threshold needs one value, or one per weight {list(weights)}, got {list(given)}")
    thresholds = dict(zip(weights, given * len(weights), strict=False))
    for w, value in thresholds.items():
        if value > w:
            raise InputError(f"threshold must be at most the weight {w}, or even a lone 1 is misread, got {value}")
    return thresholds


def _curve(code: Code, thresholds: Mapping[int, int], hard_limiter: bool) -> dict[int, float]:
    """The worst rate for some numbers of users. It changes fastest where they are few."""
    spread = np.geomspace(1, len(code), _POINTS).round().astype(int).tolist()
    curve = {}
    for users in sorted({*range(1, min(len(code), _POINTS) + 1), *spread}):
        try:
            curve[users] = max(user_rates(code.codewords[:users], code.n, thresholds, hard_limiter)[0])
        except LimitError:
            warn(f"the curve with the hard limiter ends before {users} users, at the limit of work")
            break
    return curve


def _title(code: Code, thresholds: Mapping[int, int]) -> str:
    weights, values = (", ".join(map(str, numbers)) for numbers in (thresholds, thresholds.values()))
    return f"length {code.n}, weight {weights}, threshold {values}"
