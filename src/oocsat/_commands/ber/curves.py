"""The worst user's rate against the noise or the number of active users, as records for a plot or a table."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from oocsat._commands.ber.exact import Tick
from oocsat._commands.ber.link import Point, Receiver, points_of
from oocsat._domain.code import Code
from oocsat._domain.errors import LimitError, warn
from oocsat._domain.noise import keys_of

_POINTS = 30


def record_of(point: Point) -> dict[str, Any]:
    return {
        **{key: value for key, value in keys_of(point.noise).items() if value is not None},
        "active": len(point.rates),
        "hard_limiter": point.hard_limiter,
        "threshold": point.thresholds[point.worst],
        "ber": point.rates[point.worst],
    }


def against_users(code: Code, receiver: Receiver, limiters: tuple[bool, ...], tick: Tick) -> Iterator[Point]:
    """For some numbers of users, the fewest first. The rate changes fastest where they are few."""
    spread = np.geomspace(1, len(code), _POINTS).round().astype(int).tolist()
    numbers, going_on = sorted({*range(1, min(len(code), _POINTS) + 1), *spread}), list(limiters)
    done, total = 0, sum(numbers) * len(limiters)
    for users in numbers:
        for hard_limiter in tuple(going_on):

            def tell(part: float, done: int = done, users: int = users) -> None:
                tick((done + part * users) / total)

            try:
                tell(0)
                yield from points_of(code[:users], replace(receiver, hard_limiter=hard_limiter), tell)
            except LimitError:
                warn(f"the curve with the hard limiter ends before {users} users, at the limit of work")
                going_on.remove(hard_limiter)
            done += users


def curve_of(code: Code, receiver: Receiver) -> list[dict[str, Any]]:
    """Against the number of users, with just this receiver."""
    return list(map(record_of, against_users(code, receiver, (receiver.hard_limiter,), lambda _: None)))
