"""The -o and --format flags of the commands that produce a code."""

import sys
from collections.abc import Callable, Iterable
from typing import Any

import click

from oocsat._cli import show
from oocsat._domain.errors import InputError


class Destination:
    """Made before a search, so that a path that cannot work is refused before any time is spent."""

    def __init__(
        self, path: str | None, format: str | None, as_json: bool = False, asked: dict[str, Any] | None = None
    ) -> None:
        """`asked` has the flags of a search, which tell what kind of code will come."""
        from oocsat._formats.paths import STDOUT, descriptor_of
        from oocsat._formats.writing.files import ensure_writable
        from oocsat._formats.writing.writers import format_for, refuse_unless_it_holds

        self.path, self.as_json = None if path == "-" or descriptor_of(path) == STDOUT else path, as_json
        self.format = None if path is None and format is None else format_for(path, format)
        if asked is not None:
            refuse_unless_it_holds(self.format or "json", asked.get("wavelengths") or 1)
            _refuse_unless_one_pulse_to_a_cell(self.format, asked)
        if as_json and self.path is None and self.format not in (None, "json"):
            raise click.UsageError(
                "--json and --format both want standard output. Add -o FILE.", click.get_current_context()
            )
        if self.path is not None:
            ensure_writable(self.path)

    def save(self, reading: Any) -> None:
        from oocsat._formats.writing.writers import render

        content = render(reading, self.format or "json")
        if self.path is None:
            self._write(content)
        else:
            from oocsat._commands.replacing import save_over

            save_over(self.path, reading, content, leave_if_failed=True)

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
        from oocsat._sources.loading import load_to_save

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


def _refuse_unless_one_pulse_to_a_cell(format: str | None, asked: dict[str, Any]) -> None:
    if format == "delays" and asked.get("lambda_a") != 0:
        raise InputError("a delays file holds one pulse for each wavelength. Give --lambda-a 0, or another format")
    if format == "hops" and not asked.get("one_per_chip"):
        raise InputError("a hops file holds one pulse for each chip. Give --one-per-chip, or another format")
