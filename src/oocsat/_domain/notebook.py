"""The small table in which a notebook shows a code."""

from collections.abc import Sequence
from html import escape

from oocsat._domain.forms import Word, standard_dopr
from oocsat._domain.frame import Frame

_MOST_ROWS = 10
_MOST_NUMBERS = 20


def code_table(caption: str, words: Sequence[Word], frame: Frame) -> str:
    """HTML for the first few codewords."""
    rows = [f"<tr><th>#</th><th>{'positions</th><th>gaps' if frame.is_cyclic else '(wavelength, chip)'}</th></tr>"]
    for number, word in enumerate(words[:_MOST_ROWS], 1):
        gaps = f"<td>{_listed(standard_dopr(word, frame.n))}</td>" if frame.is_cyclic else ""
        rows.append(f"<tr><td>{number}</td><td>{_listed(frame.pulses(word))}</td>{gaps}</tr>")
    if len(words) > _MOST_ROWS:
        rows.append(f'<tr><td colspan="3">and {len(words) - _MOST_ROWS:,} more</td></tr>')
    return f"<table><caption>{escape(caption)}</caption>{''.join(rows)}</table>"


def _listed(numbers: Sequence[int]) -> str:
    shown = ", ".join(map(str, numbers[:_MOST_NUMBERS]))
    return f"{shown}, …" if len(numbers) > _MOST_NUMBERS else shown
