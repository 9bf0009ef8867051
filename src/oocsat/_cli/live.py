"""The live line on standard error. It is drawn only on a terminal."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from oocsat._cli import signals
from oocsat._domain.errors import COMPILING_NOTE, Interrupted

if TYPE_CHECKING:
    from oocsat._domain.result import Progress

_QUIET_SECONDS = 0.3
_BAR_WIDTH = 20


def is_terminal() -> bool:
    return sys.stderr.isatty() and os.environ.get("TERM") != "dumb"


class LiveLine:
    """A `progress` callback that shows the best size, the bound and the time; or a bar, for a list of work."""

    def __init__(self, what: str) -> None:
        self._what, self._told_compiling = what, False
        self._status: Any = None

    def __call__(self, progress: "Progress") -> None:
        if progress.compiling and not self._told_compiling:
            self._told_compiling = True
            self.close()
            click.echo(COMPILING_NOTE, err=True)
        if is_terminal() and (progress.seconds > _QUIET_SECONDS or progress.compiling):
            from rich.console import Console
            from rich.live import Live
            from rich.text import Text

            state = f"{_standing(progress)}, {progress.seconds:.1f} s"
            text = Text(f"{state}  {'compiling' if progress.compiling else self._what}", no_wrap=True, overflow="crop")
            if self._status is None:
                self._status = Live(text, console=Console(stderr=True), transient=True, redirect_stdout=False)
                self._status.start(refresh=True)
            self._status.update(text)

    def close(self) -> None:
        if self._status is not None:
            self._status.stop()
            self._status = None


def _standing(progress: "Progress") -> str:
    if progress.total and progress.length_bound is None and progress.scope is None:
        filled = _BAR_WIDTH * (progress.done or 0) // progress.total
        best = f", best {progress.size}, bound {progress.upper_bound}" if progress.upper_bound else ""
        return f"[{'#' * filled:<{_BAR_WIDTH}}] {progress.done}/{progress.total}{best}"
    if progress.length_bound is not None:
        return f"{f'length {progress.length}' if progress.length else 'no code yet'}, bound {progress.length_bound}"
    if progress.scope is not None:
        return f"scope {progress.scope}, bound {progress.lower_bound}"
    return f"best {progress.size}, bound {progress.upper_bound}" if progress.upper_bound else "at work"


@contextmanager
def live_line(what: str) -> Iterator[LiveLine]:
    line = LiveLine(what)
    try:
        yield line
    finally:
        line.close()


def watched(what: str, search: Callable[..., Any], *args: Any, **options: Any) -> tuple[Any, bool]:
    """Run a search under a live line. Returns its result, or the best so far and True after Ctrl-C."""
    try:
        with live_line(what) as line:
            found = search(*args, progress=line, **options)
            signals.let_finish()
            return found, False
    except Interrupted as stop:
        click.echo("Interrupted. This is the best so far.", err=True)
        return stop.result, True
