"""What stands beside a code: titles, comments, named values and other lists. Each is accounted for, or left unread."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import chain, pairwise

from oocsat._domain.code import Code
from oocsat._domain.forms import Word, standard_word
from oocsat._formats.reading.draft import Draft, Remark, at_line, quoted
from oocsat._formats.reading.statements import unknown_notation
from oocsat._formats.reading.text.labels import is_aside
from oocsat._formats.stored import Figure, StoredSet

_WHOLE = r"(?<![\w.])\d{1,30}+(?:\.0++)?(?![\w]|\.\d)"
_LIST = re.compile(rf"{_WHOLE}(?:(?:[^\w=]|\band\b|\\pm\b){{1,20}}?{_WHOLE})*+")
_DATE_OR_TIME = re.compile(
    r"\b\d{4}([-/])\d\d?\1\d\d?|\b\d\d?([-/])\d\d?\2\d{4}|\b\d\d/\d\d/\d\d\b|(?<!\d)\d\d?:\d\d(?::\d\d)?\b"
)
_BITS = re.compile(r"(?<![\d.])[01]{7,}+")
_ALIKE = re.compile(rf"\b([^\W\d_]++)\w*+\W++{_WHOLE}(?:\W++\1\w*+\W++{_WHOLE}){{2}}|(?:[a-z]\^\{{?\d++\W++){{2}}")
_ENDING = r"(?:[ _]?(?:diff\w*+|distances))?(?: are| is)?(?:\W|\\pm)*+$"
_UNUSED = re.compile(rf"(?:unused|leave|missing|uncovered|not used|remaining(?=[ _]di)){_ENDING}", re.IGNORECASE)
_USED = re.compile(rf"(?:differences|distances){_ENDING}", re.IGNORECASE)
_MULTIPLIERS = re.compile(
    r"(?:multipliers?|multipl(?:y|ied)\b[^.]{0,40}? by(?: (?:the )?powers of)?)\W*+$", re.IGNORECASE
)
_ADDS_CODEWORDS = re.compile(
    r"\b(?:and|with|plus) (?:all )?(?:their|its) (?:negati|mirror|multiples|reflect|revers)", re.I
)


def with_remarks(stored: StoredSet, remarks: Iterable[Remark], draft: Draft) -> StoredSet:
    """Hold these remarks against the code. Return it with the figures that they claim."""
    figures, known = list(stored.figures), _Known(stored.code, draft.hints.rulers)
    for remark in remarks:
        if notation := unknown_notation(remark.text):
            draft.doubt_notation(remark.line, notation)
        text = _DATE_OR_TIME.sub(" ", remark.text.replace(notation, " ") if notation else remark.text)
        text = _BITS.sub(lambda bits: f" [{' '.join(bits[0])}] ", text)
        is_left = bool(_ALIKE.search(text))
        for label, numbers in _lists(text):
            if _MULTIPLIERS.search(label):
                _refuse_unless_applied(known, numbers, remark, draft)
            elif stored.code.wavelengths == 1 and (figure := _figure(label, numbers, text)):
                figures.append(Figure(figure, tuple(numbers), not draft.hints.rulers))
                is_a_leave = {-x % stored.code.n for x in numbers} == set(numbers)
                is_left |= 0 in numbers and len(numbers) in known.weights and not is_a_leave
            else:
                may_be_numbered = len(numbers) - 1 in known.weights and not is_aside(label)
                is_left |= known.may_hold(numbers, label) or (may_be_numbered and known.may_hold(numbers[1:], label))
        if (is_left and not remark.is_comment) or (_ADDS_CODEWORDS.search(text) and draft.hints.multipliers is None):
            draft.ledger.leave(remark.line, remark.text)
        elif is_left:
            draft.warn(remark.line, f"{quoted(remark.text, 80)} is a comment, though it looks like part of the code")
    return replace(stored, figures=tuple(figures))


def _lists(text: str) -> Iterator[tuple[str, list[int]]]:
    """Yield each run of whole numbers, with the words before it. A bracket or a colon starts a new run."""
    at = 0
    for match in _LIST.finditer(text):
        label, at = text[at : match.start()][-80:], match.end()
        for part in re.split(r"[\[{(:]", match[0]):
            yield (
                label,
                [int(float(x)) if "." in x else int(x) for x in re.findall(r"[\d.]*\d", part.replace("..", " "))],
            )


def _figure(label: str, numbers: list[int], text: str) -> str | None:
    """Return what these numbers are claimed to be, if that can be checked. A bare number may count the differences."""
    is_a_list = len(numbers) > 1 or label.rstrip().endswith(("[", "{", "±"))
    if len(text) < 2_000 and re.search(r"\.\.|…|\d\s*+[-–]\s*+\d", text):
        return None
    if _UNUSED.search(label):
        return "unused" if is_a_list else "unused, or their number" if label.rstrip().endswith((":", "=")) else None
    return "used" if is_a_list and _USED.search(label) else None


class _Known:
    """What the code itself can account for."""

    def __init__(self, code: Code, are_rulers: bool) -> None:
        self.code, self.weights, self.are_rulers = code, code.weights, are_rulers
        self.parameters = {code.n, len(code), code.wavelengths, *self.weights, 1, 2}

    @cached_property
    def words(self) -> set[Word]:
        return set(self.code.codewords)

    @cached_property
    def shapes(self) -> set[Word]:
        return {standard_word(word, self.code.n) for word in self.words}

    @cached_property
    def gaps(self) -> set[Word]:
        between_marks = ([b - a for a, b in pairwise(word)] for word in self.words)
        return {tuple(sorted(gaps)) for gaps in chain(self.code.dopr, between_marks)}

    def may_hold(self, numbers: list[int], label: str) -> bool:
        """Tell whether these could be one more codeword, and are not the parameters, gaps or bits of those read."""
        code = self.code
        if len(numbers) < max(2, min((3, *self.weights))) or (set(numbers) <= self.parameters and len(numbers) < 7):
            return False
        if code.wavelengths > 1:
            return max(numbers) <= max(code.n, code.wavelengths) and not is_aside(label)
        if set(numbers) <= {0, 1}:
            pulses = tuple(i for i, bit in enumerate(numbers) if bit)
            is_ours = pulses in self.words and re.search(r"(?i)bits|matrix|sequence", label)
            return len(numbers) > 6 and (len(numbers) == code.n or pulses != (0,)) and not is_ours
        if len(set(numbers)) < len(numbers) or (max(numbers) > code.n and not self.are_rulers):
            return False
        if re.search(r"(?i)gaps|dopr", label):
            return tuple(sorted(numbers)) not in self.gaps
        return len(numbers) in self.weights or not (is_aside(label) or (self.are_rulers and numbers != sorted(numbers)))


def _refuse_unless_applied(known: _Known, multipliers: list[int], remark: Remark, draft: Draft) -> None:
    """The rows may be the whole code, which the multipliers then map to itself."""
    if draft.hints.multipliers is not None or known.are_rulers or known.code.wavelengths > 1:
        return
    n = known.code.n
    images = (sorted({g * x % n for x in word}) for g in multipliers[:100] for word in known.shapes)
    if any(standard_word(image, n) not in known.shapes for image in images):
        raise at_line(
            remark.line,
            f"{quoted(remark.text)} states a multiplier, whose images are not listed. If the rows are base codewords, "
            f"give --multipliers {','.join(map(str, multipliers[:8]))}. For a whole code, give --multipliers 1",
        )
