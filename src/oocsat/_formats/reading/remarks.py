"""What stands beside a code: titles, comments, named values and other lists. Each is accounted for, or left unread."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, pairwise

from oocsat._domain.code import Code
from oocsat._domain.errors import InputError
from oocsat._domain.forms import standard_word
from oocsat._formats.reading.draft import Draft, Remark, at_line, quoted
from oocsat._formats.reading.statements import unknown_notation
from oocsat._formats.reading.text.labels import is_aside
from oocsat._formats.stored import Figure, StoredSet

_WHOLE = r"(?<![\w.])\d{1,30}+(?:\.0++)?(?![\w]|\.\d)"
_LIST = re.compile(rf"{_WHOLE}(?:(?:[^\w=]|\band\b|\\pm\b){{1,20}}?{_WHOLE})*+")
_DATE_OR_TIME = re.compile(
    r"\b\d{4}([-/])\d\d?\1\d\d?|\b\d\d?([-/])\d\d?\2\d{4}|\b\d\d/\d\d/\d\d\b|(?<!\d)\d\d?:\d\d(?::\d\d)?\b"
)
_BITS = re.compile(r"(?<![\d.])[01]{7,}+(?![\d])")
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
    figures = list(stored.figures)
    for remark in remarks:
        if notation := unknown_notation(remark.text):
            draft.doubt_notation(remark.line, notation)
        text = _DATE_OR_TIME.sub(" ", remark.text.replace(notation, " ") if notation else remark.text)
        text = _BITS.sub(lambda bits: f" [{' '.join(bits[0])}] ", text)
        is_left = bool(_ALIKE.search(text))
        for label, numbers in _lists(text):
            if _MULTIPLIERS.search(label):
                _refuse_unless_applied(stored.code, numbers, remark, draft)
            elif figure := _figure(label, numbers, text, stored.code):
                figures.append(Figure(figure, tuple(numbers), not draft.hints.rulers))
                is_a_leave = {-x % stored.code.n for x in numbers} == set(numbers)
                is_left |= 0 in numbers and len(numbers) in stored.code.weights and not is_a_leave
            else:
                rests = [numbers, numbers[1:]][: 1 + (len(numbers) - 1 in stored.code.weights and not is_aside(label))]
                is_left |= any(_may_be_a_codeword(rest, label, stored.code, draft.hints.rulers) for rest in rests)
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


def _figure(label: str, numbers: list[int], text: str, code: Code) -> str | None:
    """Return what these numbers are claimed to be, if that can be checked. A bare number may count the differences."""
    is_a_list = len(numbers) > 1 or label.rstrip().endswith(("[", "{", "±"))
    if code.wavelengths > 1 or re.search(r"\.\.|…|\d\s*+[-–]\s*+\d", text):
        return None
    if _UNUSED.search(label):
        return "unused" if is_a_list else "unused, or their number" if label.rstrip().endswith((":", "=")) else None
    return "used" if is_a_list and _USED.search(label) else None


def _may_be_a_codeword(numbers: list[int], label: str, code: Code, are_rulers: bool) -> bool:
    """Tell whether these could be pulses, and are neither the parameters of the code nor the gaps of a codeword."""
    are_parameters = set(numbers) <= {code.n, len(code), code.wavelengths, *code.weights, 1, 2}
    if len(numbers) < max(2, min((3, *code.weights))) or (are_parameters and len(numbers) < 7):
        return False
    if code.wavelengths > 1:
        return max(numbers) <= max(code.n, code.wavelengths) and not is_aside(label)
    if set(numbers) <= {0, 1}:
        is_ours = tuple(i for i, bit in enumerate(numbers) if bit) in code.codewords
        return (
            (len(numbers) == code.n or 1 in numbers[1:] or not numbers[0])
            and len(numbers) > 6
            and not (is_ours and re.search(r"(?i)bits|matrix|sequence", label))
        )
    if len(set(numbers)) < len(numbers) or (max(numbers) > code.n and not are_rulers):
        return False
    if re.search(r"(?i)gaps|dopr", label):
        between_marks = ([b - a for a, b in pairwise(word)] for word in code.codewords)
        return all(sorted(numbers) != sorted(gaps) for gaps in chain(code.dopr, between_marks))
    return len(numbers) in code.weights or not (is_aside(label) or (are_rulers and numbers != sorted(numbers)))


def _refuse_unless_applied(code: Code, multipliers: list[int], remark: Remark, draft: Draft) -> None:
    """The rows may be the whole code, which the multipliers then map to itself."""
    if draft.hints.multipliers is not None or draft.hints.rulers or code.wavelengths > 1:
        return
    words = {standard_word(word, code.n) for word in code.codewords}
    for g in multipliers[:100]:
        images = ({g * x % code.n for x in word} for word in words)
        if any(standard_word(sorted(image), code.n) not in words for image in images):
            raise _needs_multipliers(remark, multipliers)


def _needs_multipliers(remark: Remark, multipliers: list[int]) -> InputError:
    return at_line(
        remark.line,
        f"{quoted(remark.text)} states a multiplier, whose images are not listed. If the rows are base codewords, "
        f"give --multipliers {','.join(map(str, multipliers[:8]))}. If they are the whole code, give --multipliers 1",
    )
