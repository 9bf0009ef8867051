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
        self._text, self._left = text, dict[int, str]()
        self._open = [0, *map(_count, text.split("\n"))]

    def claim(self, line: int, text: str | None = None, but: str = "") -> None:
        """Account for the numbers of `text`, less those of `but`; or for the whole line."""
        if 0 < line < len(self._open):
            count = self._open[line] if text is None else _count(text) - (_count(but) if but else 0)
            self._open[line] -= count

    def leave(self, line: int, text: str) -> None:
        """Record something that was seen, and could not be accounted for."""
        self._left[line] = text

    def remainder(self) -> list[Unread]:
        left = {line: "" for line, count in enumerate(self._open) if count > 0} | self._left
        written = dict(enumerate(self._text.split("\n"), 1)) if left else {}
        return [Unread(line, (written.get(line) or left[line]).strip()[:_LONGEST_QUOTE]) for line in sorted(left)]


def _count(text: str) -> int:
    return len(text.split()) if text.replace(" ", "").isdecimal() else len(_NUMBER.findall(text))
