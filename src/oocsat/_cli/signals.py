"""Every signal that asks the program to end acts as Ctrl-C does: the best so far is printed and saved."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGXCPU", "SIGBREAK")
_SECONDS_TO_FINISH = 10.0

_received = int(signal.SIGINT)
_deaf_until = 0.0


@contextmanager
def as_interrupts() -> Iterator[None]:
    """A signal that is ignored, as under nohup, stays so."""
    global _received, _deaf_until
    _received, _deaf_until = signal.SIGINT, 0.0
    numbers = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    before = {n: signal.signal(n, _interrupt) for n in numbers if signal.getsignal(n) not in (signal.SIG_IGN, None)}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _interrupt(number: int, _: Any) -> None:
    """Queues and impatient people send several. The later ones must not cut into the saving."""
    global _received
    if time.monotonic() >= _deaf_until:
        _received = number
        let_finish()
        raise KeyboardInterrupt


def let_finish() -> None:
    global _deaf_until
    _deaf_until = time.monotonic() + _SECONDS_TO_FINISH


def exit_status() -> int:
    """As a shell reports a program that the signal ended."""
    return 128 + _received
