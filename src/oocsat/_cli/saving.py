"""The -o and --format flags of the commands that produce a code."""

import os
import sys
from collections.abc import Callable, Iterable
from typing import Any

import click

from oocsat._cli import show
from oocsat._domain.errors import InputError, NoCodeError


class Destination:
    """Made before a search, so that a path that cannot work is refused before any time is spent."""

    def __init__(self, path: str | None, format: str | None, as_json: bool = False, wavelengths: int = 1) -> None:
        from oocsat._formats.paths import STDOUT, descriptor_of
        from oocsat._formats.writing.files import ensure_writable
        from oocsat._formats.writing.writers import format_for, refuse_unless_it_holds

        self.path, self.as_json = None if path == "-" or descriptor_of(path) == STDOUT else path, as_json
        self.format = None if path is None and format is None else format_for(path, format)
        refuse_unless_it_holds(self.format or "json", wavelengths)
        if as_json and self.path is None and self.format not in (None, "json"):
            raise click.UsageError(
                "--json and --format both want standard output. Add -o FILE.", click.get_current_context()
            )
        if self.path is not None:
            ensure_writable(self.path)

    def save(self, reading: Any) -> None:
        from oocsat._formats.writing.writers import render

        content = render(reading, self.format or "json")
        if self.path is not None and _would_lose_a_code(self.path, reading):
            show.warn(f"{self.path} is left as it is, since no code was found to replace it. Give -o another name")
        else:
            self._write(content)

    def _write(self, content: bytes) -> None:
        from oocsat._formats.writing.files import write_atomically

        if self.path is None:
            sys.stdout.buffer.write(content)
            sys.stdout.flush()
        else:
            write_atomically(self.path, content)

    def deliver(
        self, outcome: Any, lines: Iterable[str], saved: Any = None, content: Callable[[], bytes] | None = None
    ) -> None:
        """Save first, in case nobody reads the output; and print even if saving fails, so that nothing is lost.

        The file holds the outcome's code; or else the reading `saved`, or what `content` gives.
        """
        from oocsat._formats.reading.loading import load_to_save

        printed = False
        try:
            if self.format is not None:
                if content is None:
                    self.save(load_to_save(outcome) if saved is None else saved)
                else:
                    self._write(content())
                printed = self.path is None
        finally:
            if not printed:
                show.emit(outcome, self.as_json, lines)


def _would_lose_a_code(path: str, reading: Any) -> bool:
    """Whether the answer is empty or falls short of what was asked for, and the file holds more."""
    from oocsat._formats.reading.loading import load

    size = sum(len(stored.code) for stored in reading.sets)
    falls_short = not size or (reading.document or {}).get("status") in ("infeasible", "unknown")
    if not falls_short or not os.path.isfile(path) or not os.path.getsize(path):
        return False
    try:
        return sum(len(stored.code) for stored in load(path).sets) > size
    except NoCodeError:
        return False
    except InputError:  # it may be a code that needs a flag to be read
        return True
