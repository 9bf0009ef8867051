"""Other ways to write a number or a matrix, turned into the plain way. Each rule keeps every digit."""

import re
from collections.abc import Iterator

from oocsat._formats.reading.draft import Draft, at_line, quoted

Lines = list[tuple[int, str]]
"""Each with its number in the file."""

LATEX = re.compile(
    r"\\(?:begin|end)\{\w++\*?\}(?:\{[lcr| ]++\})?|\\\\|\\(?:hline|toprule|midrule|bottomrule)|\$|\\(?=[{}])"
)
_TYPEFACE = re.compile(
    r"\\(?:text(?:bf|it|tt|rm|sf)?|math(?:bf|it|rm|sf|tt|cal)|mbox|emph|underline|caption)\s*+\{([^{}]*+)\}"
)
_MARKDOWN = re.compile(r"(?<=[|\s])(\*\*?|__?|`)(?=[^\s*_])([^|*_`]{1,2000}+)(?<=\S)\1(?=[|\s]|$)")
_HYPHENATED = re.compile(r"(?<![\w.+–-])(?:0|[1-9]\d*+)(?:[-–][1-9]\d*+){2,}+(?![\w–-]|\.\d)")
_SPACED_HYPHENS = re.compile(r"(?<![\w.+–-])\d++(?:[ \t]*+[-–—][ \t]++[1-9]\d*+|—[1-9]\d*+){2,}+(?![\w–-]|\.\d)")
_DOTS_AND_ONES = re.compile(r"(?m)^[ \t\[]*+[.1](?:(?:[ \t]++[.1](?![.\d]))++|[.1]{4,}+)[ \t\]]*+$")
_ROW_WITH_A_ZERO = re.compile(r"(?m)^[1.\t \[]*+0[01.\t \]]*+$")
_TYPED = re.compile(
    r"\b(?:np|numpy)\.u?int\d++\((\d++)\)|(?<![\w.'])(\d++)(?:[uU][lL]{0,2}|LL?|_?[iu](?:8|16|32|64|size))\b"
    r"|\b\d++'d(\d++)\b|(?<![\w.])(\d++\.\d*+)[fF]\b"
)
_BINARY = re.compile(r"(?<![\w.])(?:0[bB]|(\d{0,6})'[bB])([01][01_']*+)(?:[uU][lL]{0,2})?(?![\w.])")
_BOOLEANS = re.compile(r"(?<![=\w])(?:(true)|false)\b", re.IGNORECASE)

_FLATZINC = re.compile(
    r"\barray([12])d\(\s*+(?:-?\d++\.\.-?\d++\s*+,\s*+)??(-?\d{1,9})\.\.(-?\d{1,9})\s*+,\s*+\[([-\d, ]*+)\]\s*+\)"
)
_MINIZINC = re.compile(r"\[\|([-\d,|\s]*?)\|\]")
_MATLAB_BLOCK = re.compile(r"\s*+Columns? (\d{1,9})(?: (?:through|and|to) (\d{1,9}))?:?\s*+")
_R_BLOCK = re.compile(r"\s*+\[,(\d{1,9})\](?:\s++\[,(\d{1,9})\])*+\s*+")
_R_ROW = re.compile(r"\s*+\[\d++,\]")
_R_VECTOR = re.compile(r"\s*+\[(\d{1,9})\]((?:\s++[-\d\"]\S*+)++)\s*+")


def plain_typeface(line: str) -> str:
    """LaTeX's \\textbf{5} is 5, and so is **5** in a table of Markdown."""
    if "|" in line:
        line = _MARKDOWN.sub(r"\2", line)
    return _TYPEFACE.sub(r"\1", _TYPEFACE.sub(r"\1", line)) if "\\" in line else line


def without_hyphens(line: str, form_is_known: bool) -> str:
    """Marks written as 0-1-4-6 or 0 - 1 - 4 - 6. Without the 0 they could be gaps, so the form must then be known."""

    def spaced(match: re.Match[str]) -> str:
        return re.sub("[-–]", " ", match[0]) if form_is_known or match[0][0] == "0" else match[0]

    if not any(mark in line for mark in "-–—"):
        return line
    return _HYPHENATED.sub(spaced, _SPACED_HYPHENS.sub(lambda match: "-".join(re.findall(r"\d++", match[0])), line))


def with_zeros_for_dots(text: str) -> str:
    """GAP displays the zeros of a matrix as dots. Beside real zeros, or in a row of another width, they are not."""
    rows = _DOTS_AND_ONES.findall(text) if "." in text else []
    widths = {row.count("1") + row.count(".") for row in rows if "1" in row}
    if not any("1" in row and row.count(".") > 1 for row in rows) or _ROW_WITH_A_ZERO.search(text):
        return text

    def with_zeros(match: re.Match[str]) -> str:
        return match[0].replace(".", "0") if match[0].count("1") + match[0].count(".") in widths else match[0]

    return _DOTS_AND_ONES.sub(with_zeros, text)


def plain_numbers(line: str, number: int, draft: Draft) -> str:
    """Booleans, and the typed and binary literals of programming languages."""

    def bits(match: re.Match[str]) -> str:
        digits = re.sub(r"[_']", "", match[2])
        if match[1] and len(digits) > int(match[1]):
            raise at_line(number, f"{quoted(match[0])} has more bits than its width. Correct it")
        draft.bit_literals = True
        draft.count_padding(int(match[1] or 0) - len(digits))
        return digits.zfill(int(match[1] or 0))

    def rows(match: re.Match[str]) -> str:
        numbers, width = match[4].split(","), int(match[3]) - int(match[2]) + 1
        if width < 1 or len(numbers) % width or (match[1] == "1" and len(numbers) != width):
            raise at_line(number, f"{quoted(match[0])} has not as many numbers as its indexes say. Correct it")
        draft.ledger.claim(number, match[0], but=match[4])
        return "[" + ";".join(",".join(numbers[at : at + width]) for at in range(0, len(numbers), width)) + "]"

    line = _BOOLEANS.sub(lambda match: "1" if match[1] else "0", _FLATZINC.sub(rows, line))
    return untyped(_BINARY.sub(bits, line))


def untyped(text: str) -> str:
    """Return numbers such as np.int64(5) and 5u as plain ones."""
    return _TYPED.sub(lambda match: match[match.lastindex or 0], text)


def is_balanced(text: str) -> bool:
    return all(text.count(opener) == text.count(closer) for opener, closer in ("[]", "{}", "()"))


def in_usual_lines(text: str) -> str:
    """Join the lines that GAP breaks with a backslash, and give MiniZinc's matrices MATLAB's form. No line moves."""
    if "\\\n" in text:
        joined = re.compile(r"(?m)^(?:.*[^\\\n]\\\n)++.*+")
        text = joined.sub(lambda match: match[0].replace("\\\n", "") + "\n" * match[0].count("\n"), text)
    return _MINIZINC.sub(lambda match: f"[{match[1].replace('|', ';')}]", text) if "[|" in text else text


def unwrapped(lines: Lines, draft: Draft) -> Lines:
    """A matrix as MATLAB, Octave or R prints it, with one whole row to a line."""
    if any(_MATLAB_BLOCK.fullmatch(line) or _R_BLOCK.fullmatch(line) for _, line in lines):
        draft.note("the blocks of columns are joined")
        joined = list(_joined_blocks(lines))
    elif any((match := _R_VECTOR.fullmatch(line)) and match[1] == "1" for _, line in lines):
        joined = _r_vectors(lines)
    else:
        return lines
    now = dict(joined)
    for number, line in lines:
        draft.ledger.claim(number, line, but=now.get(number, ""))
    return joined


def _joined_blocks(lines: Lines) -> Iterator[tuple[int, str]]:
    """Each heading says which columns follow, so a lost block or number is seen."""
    rows: list[tuple[int, list[str]]] = []
    block: list[tuple[int, list[str]]] = []
    first = last = heading = 0
    for number, line in [*lines, (0, "")]:
        match = _MATLAB_BLOCK.fullmatch(line) or _R_BLOCK.fullmatch(line)
        if last and not match and re.match(r"\s*+(?:\[\d++,\])?\s*+[-\d]", line):
            block.append((number, _R_ROW.sub("", line, count=1).split()))
            if len(block[-1][1]) != last - first + 1:
                raise at_line(number, f"it should hold the columns {first} to {last}. Correct it")
            continue
        if first > 1 and len(block) != len(rows):
            raise at_line(heading, f"{len(block)} rows follow, but {len(rows)} came before. Correct it")
        rows = [(at, cells + more) for (at, cells), (_, more) in zip(rows, block, strict=True)] if first > 1 else block
        if match and int(match[1]) not in (1, last + 1):
            raise at_line(number, f"the columns from {last + 1} are missing. Paste the whole matrix")
        if not match or match[1] == "1":
            yield from ((at, " ".join(cells)) for at, cells in rows)
            rows = []
        block, heading = [], number
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
        if not match and line:
            yield number, line


def _r_vectors(lines: Lines) -> Lines:
    """R starts each line with the index of its first entry, and numbers the vectors of a list as [[k]]."""
    joined: Lines = []
    for number, line in lines:
        match = _R_VECTOR.fullmatch(line)
        if match and match[1] == "1":
            joined.append((number, match[2]))
        elif match and joined and int(match[1]) == len(joined[-1][1].split()) + 1:
            joined[-1] = joined[-1][0], joined[-1][1] + match[2]
        elif match:  # the numbers in brackets count rows, then
            return [(at, _R_VECTOR.sub(r"\1: \2", text)) for at, text in lines]
        elif not re.fullmatch(r"\s*+\[\[\d++\]\]\s*+", line):
            joined.append((number, line))
    return joined
