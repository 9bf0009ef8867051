"""The numbers of a file, counted line by line before anything is rewritten. What no stage claims is unread."""

import re
from typing import NamedTuple

_NUMBER = re.compile(r"(?<![A-Za-z_\d.])\d++(?:\.\d*+)?(?:[eE][-+]?\d++)?", re.ASCII)
_LONGEST_QUOTE = 200


class Unread(NamedTuple):
    line: int
    text: str


class Ledger:
    """A stage claims the text that it has understood: as pulses, a parameter, a label, a claim or a remark."""

    def __init__(self, text: str = "") -> None:
        self._lines = dict(enumerate(text.split("\n"), 1))
        self._open = {line: len(_NUMBER.findall(written)) for line, written in self._lines.items()}
        self._left: dict[int, str] = {}

    def claim(self, line: int, text: str | None = None, but: str = "") -> None:
        """Account for the numbers of `text`, less those of `but`; or for the whole line."""
        if line in self._open:
            count = self._open[line] if text is None else len(_NUMBER.findall(text)) - len(_NUMBER.findall(but))
            self._open[line] -= count

    def leave(self, line: int, text: str) -> None:
        """Record something that was seen, and could not be accounted for."""
        self._left[line] = self._lines.get(line) or text

    def remainder(self) -> list[Unread]:
        left = {line: self._lines[line] for line, count in self._open.items() if count > 0} | self._left
        return [Unread(line, text.strip()[:_LONGEST_QUOTE]) for line, text in sorted(left.items())]
