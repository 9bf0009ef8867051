"""Rows of numbers as they stand in a file, and what became of everything else, before any is interpreted."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from oocsat._domain.arguments import FORMS
from oocsat._domain.errors import InputError, LimitError
from oocsat._formats.reading.hints import Hints
from oocsat._formats.reading.ledger import Ledger
from oocsat._formats.reading.statements import Statement, Strength, statements_in

NUMBER = r"[-+]?(?:\d++(?:\.\d*+)?|\.\d++)(?:[eE][-+]?\d{1,3})?"
is_number = re.compile(NUMBER, re.ASCII).fullmatch
ELLIPSIS = r"\.\.\.|(?:\. ){2}\.|[…⋯⋮⋱]|\\[lcvd]?dots\w?|\betc\b|\band so on\b"

_OF_A_CLAIM = re.compile(r"(?i)multi|unused|leave|missing|uncovered")
_MOST_REMARKS = 8
_ROWS_TO_SEE = 1_000
_MOST_PADDING = 10_000_000
_DATE_TIME_OR_SHAPE = re.compile(r"\d++([-/.:])\d++\1\d++|\d\d:\d\d|^\s*+\d++[×x]\d++(?= [^\W\d]{4})")


@dataclass(slots=True)
class Row:
    line: int
    tokens: list[str]
    group: object = None  # rows of different groups are different sets of a family
    n: int | None = None
    w: int | None = None  # the weight that is stated for this very row
    lambda_a: int | None = None  # and the limit
    key: int | None = None  # a number that labels it, and may be its length
    name: tuple[str, ...] = ()  # the cells that label it
    length: int | None = None  # n, if it was called a length: of a ruler, that is its last mark less its first
    order: int | None = None  # of a ruler, the number of its marks
    after_line_end: bool = False  # nothing but the end of a line parts it from the row before
    lead: tuple[int, ...] = ()  # numbers that stand before a ruler, such as its order and length
    run: tuple[str, ...] = ()  # in a catalogue, the cells that name its code
    entry: int | None = None  # in a table with a whole code in each row, the line of that row
    limits: tuple[object, ...] = ()  # what its row of a table states, beside n, w and λa
    cells: dict[str, str] | None = None  # the user's own, by their headings
    is_empty: bool = False  # it stands for a code with no codewords. Its tokens then mean nothing
    holder: int | None = None  # stands for the list that it is in, if that is in no other way a group
    pulses: list[tuple[int, int]] | None = None  # of a codeword with wavelengths, each as its two numbers were written
    shape: tuple[int, int] | None = None  # of the 0/1 matrix that they come from
    fault: "LineError | None" = None  # in a catalogue, why it cannot be read. Its tokens then mean nothing


class Remark(NamedTuple):
    """Text that is no codeword. `remarks` decides whether its numbers can be accounted for."""

    line: int
    text: str
    is_comment: bool = False


def faulty_row(error: "LineError") -> Row:
    return Row(error.line, ["0"], fault=error)


@dataclass
class Draft:
    """`layout` names the kind of file, `notes` what else the reader decided, and `warnings` what may be wrong."""

    layout: str = ""
    rows: list[Row] = field(default_factory=list)
    statements: list[Statement] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    hints: Hints = Hints()
    passed_over: list[str] = field(default_factory=list)  # keys, columns and lines that may claim something
    titles: dict[int, str] = field(default_factory=dict)  # the lines that could name the code below them
    comments: dict[int, str] = field(default_factory=dict)  # and so could these
    remarks: list[Remark] = field(default_factory=list)
    ledger: Ledger = field(default_factory=Ledger)
    rival: tuple[dict[str, Any], str] | None = None  # the hints of another plausible reading, and what to say of it
    faults: list["LineError"] = field(default_factory=list)  # those of a catalogue that belong to no row yet
    needs_each: "LineError | None" = None  # titles stand between its rows
    label_headings: list[str | None] = field(default_factory=list)  # of `Row.name`; None after the codeword
    forms: set[str] = field(default_factory=set)
    breaks: set[int] = field(default_factory=set)  # lines that are blank or skipped
    in_rows: bool = False
    in_cells: bool = True  # brackets or cells leave no doubt where a codeword ends
    in_lists: bool = False  # brackets, and not lines, end the codewords
    wavelength_first: bool | None = None  # if the file says in which order a pulse or the axes stand
    bit_literals: bool = False  # each number is a whole codeword, perhaps without its leading zeros
    padding: int = 0
    pairs_in_sets: bool = False  # lists of two numbers would be written as the pairs of a two-dimensional code are
    may_be_sequences: bool = False  # its rows were taken for positions, and look like delays or hops
    bare: bool = False  # a table with no heading, whose first row may hold sizes
    bare_column: bool = False  # a table whose first column may number the rows

    @property
    def form(self) -> str | None:
        """What the numbers are, if a flag or the file says so."""
        return self.hints.form or (next(iter(self.forms)) if len(self.forms) == 1 else None)

    @cached_property
    def is_mostly_positions(self) -> bool:
        """Whether most rows could not be gaps. A file has one form, so a few that could are positions too."""
        rows = [row for row in self.rows[:_ROWS_TO_SEE] if all(len(x) < 10 and x.isdecimal() for x in row.tokens)]
        rows = [row for row in rows if not (row.fault or row.is_empty)]
        no_gaps = sum("0" in row.tokens or row.n not in (None, sum(map(int, row.tokens))) for row in rows)
        return 2 * no_gaps > len(rows)

    @contextmanager
    def entry(self) -> Iterator[None]:
        """In a catalogue, a fault in here fails only the code at its line."""
        try:
            yield
        except LineError as error:
            if not self.hints.each:
                raise
            self.faults.append(error.with_traceback(None))

    def rows_or_fault(self, read: Callable[..., list[Row]], *arguments: Any) -> list[Row]:
        """What `read` returns. In a catalogue, one faulty row takes the place of its error."""
        try:
            return read(*arguments)
        except LineError as error:
            if not self.hints.each:
                raise
            return [faulty_row(error.with_traceback(None))]

    def take_statements(self, text: str, line: int, whole_line: str | None = None) -> str:
        """Note what this text states about the code, and return it without those statements."""
        found, rest = statements_in(text, line, whole_line)
        if rest != text:
            self.ledger.claim(line, text, but=rest)
        for statement in found:
            if statement.about in FORMS:
                self.forms.add(statement.about)
            elif statement.about in ("wavelength_first", "chip_first"):
                self.wavelength_first = statement.about == "wavelength_first"
            elif statement.about == "in_rows":
                self.in_rows = True
            elif statement.about == "unknown":
                self.doubt_notation(line, statement.text)
            elif statement.about == "unclear":
                self.ledger.leave(line, statement.text)
            else:
                self.statements.append(statement)
        return rest

    def take_label(self, text: str, line: int) -> None:
        """A label states parameters only in standard notation, as "(13,3,1)-OOC" does. Else it is just a name."""
        found = statements_in(text, line)[0]
        if not re.search(r"\d", text) or any(s.about == "length" and s.strength == Strength.FIRM for s in found):
            self.take_statements(text, line)

    def state(self, about: str, value: int, line: int, strength: Strength = Strength.FIRM) -> None:
        self.statements.append(Statement(about, value, line, strength, f"{about.partition('_')[0]} = {value}"))

    def state_parameters(self, numbers: list[int], line: int) -> None:
        """A header of n, and perhaps w and λ."""
        self.state("title", 0, line)
        for about, value in zip(("length", "weight", "lambda_a"), numbers, strict=False):
            self.state(about, value, line)
        for value in numbers[2:3]:
            self.state("lambda_c", value, line)

    def count_padding(self, zeros: int) -> None:
        """Call it before leading zeros are written out."""
        self.padding += zeros
        if self.padding > _MOST_PADDING:
            raise LimitError(f"its literals leave out more than the limit of {_MOST_PADDING:,} bits. Give positions")

    def note(self, text: str) -> None:
        if len(self.notes) < _MOST_REMARKS and text not in self.notes:
            self.notes.append(text)

    def warn_of(self, text: str) -> None:
        if len(self.warnings) < _MOST_REMARKS:
            self.warnings.append(text)

    def warn(self, line: int, text: str) -> None:
        if len(self.warnings) < _MOST_REMARKS:
            self.warnings.append(f"line {line}: {text}")
        elif len(self.warnings) == _MOST_REMARKS:
            self.warnings.append(f"line {line} and perhaps others have more such doubts")

    def doubt_notation(self, line: int, notation: str) -> None:
        self.warn(line, f"the notation {quoted(notation, 60)} is not understood, so what it says is not checked")

    def remark(self, line: int, text: str, is_comment: bool = False) -> None:
        """Hand over text that is no codeword. Its numbers are judged once the code is known."""
        self.ledger.claim(line, text)
        if not re.fullmatch(r"\W*+(?:[^\W\d]*+\W?\d{0,6}\W*+)", text) or _OF_A_CLAIM.search(text):  # most are labels
            self.remarks.append(Remark(line, text, is_comment))

    def skip_title(self, line: int, text: str, width: int = 0) -> None:
        """A line above the data, whose rows have `width` numbers."""
        if re.fullmatch(r"\d++(?:-\d++){3,}+", text):
            raise no_number(line, text)
        if resembles_data(text, width) or re.search(r"\d\s*+\*\s*+$", text):
            raise at_line(line, f"{quoted(text)} is neither a title nor a codeword. Correct it, or start it with #")
        self.remark(line, text)
        self.note(f"line {line} is a title")
        self.titles[line] = text

    def start_code(self, line: int, title: str) -> None:
        """A title between the codes of a catalogue."""
        self.remark(line, title)
        self.titles[line] = title
        self.state("title", 0, line)
        self.note("each title starts a code")

    def skip_text(self, line: int, text: str) -> None:
        """Words among or after the data."""
        if re.search(ELLIPSIS, text):
            raise left_out(line, text)
        if resembles_data(text) and not re.match(r"[^\W\d]{3}[\w ]*+[:=]", text):
            raise at_line(
                line, f"{quoted(text)} has numbers that belong to no codeword. Correct it, or start it with #"
            )
        self.breaks.add(line)
        self.remark(line, text)
        if re.search(r"\w", text):
            self.note(f"line {line} is a remark")

    def between_rows(self, lines: list[tuple[int, str]], titles: int) -> None:
        """Take the last `titles` of these lines to start a code, as so many start the first. Others are remarks."""
        if lines and titles and not self.hints.each:
            cause = f"{quoted(lines[0][1] or 'the heading')} stands between rows. If it starts a code, give --each"
            self.needs_each = self.needs_each or at_line(lines[0][0], cause)
        for i, (line, text) in enumerate(lines):
            with self.entry():
                (self.start_code if len(lines) - i <= titles else self.skip_text)(line, text)


def resembles_data(text: str, width: int = 0) -> bool:
    """Whether this is more likely a faulty codeword than words."""
    text = _DATE_TIME_OR_SHAPE.sub(" ", text)
    if re.search(r"[01]{5}", text) and len(re.findall(r"[01]", text)) > 6:
        return True
    numbers, words = len(re.findall(r"\d++(?:\.\d*+)?", text)), len(re.findall(r"[^\W\d_]++", text))
    if re.match(r"[^\w]*+\d", text):
        return numbers > max(1, words)
    return numbers >= (2 if width == 2 else 3) and words <= 1 and not re.search(r"\(\d", text)


def could_be_title(text: str, width: int = 0) -> bool:
    """Whether it starts with a word, and is no faulty row of `width` numbers."""
    return bool(re.match(r"\W*+[^\W\d]", text)) and not resembles_data(text, width) and not re.search(ELLIPSIS, text)


class LineError(InputError):
    """A fault at a known line."""

    line: int
    cause: str


def at_line(line: int, cause: str) -> LineError:
    error = LineError(f"line {line}: {cause}")
    error.line, error.cause = line, cause
    return error


def left_out(line: int, text: str) -> InputError:
    return at_line(line, f"{quoted(text)} stands for something left out. Write the code in full")


def no_number(line: int, text: str) -> InputError:
    if re.search(ELLIPSIS, text):
        return left_out(line, text)
    if re.fullmatch(r"0x[\da-f_]++|\d*+'h[\da-f_]++", text, re.IGNORECASE):
        return at_line(
            line, f"{quoted(text)} is hexadecimal, so it may be bits or a position. Write it in binary or decimal"
        )
    if re.fullmatch(r"\d++(?:-[1-9]\d*+){2,}+", text) and text[0] != "0":
        return at_line(line, f"{quoted(text)} may be gaps or positions. Say which with --as dopr or --as positions")
    return at_line(line, f"{quoted(text)} is not a position, gap or bit. Correct it")


def quoted(text: str, most: int = 40) -> str:
    """As it stands in the file, on one line."""
    plain = "".join(mark if mark.isprintable() else " " for mark in " ".join(text[: 4 * most].split()))
    return f"'{plain}'" if len(plain) <= most else f"'{plain[: most - 3]}...'"


def integers(row: Row) -> list[int]:
    if max(map(len, row.tokens), default=0) <= 40:
        try:
            return list(map(int, row.tokens))
        except ValueError:
            pass
    values = []
    for token in row.tokens:
        if len(token) > 40 or not is_number(token) or (value := Decimal(token)) != value.to_integral_value():
            raise no_number(row.line, token)
        if re.fullmatch(r"[1-9]\d{0,2}\.000", token) and not all("." in other for other in row.tokens):
            raise at_line(row.line, f"{token} may be {int(value)} or {int(value)}000. Write it without the point")
        values.append(int(value))
    return values


def transposed(rows: list[Row], numbers: list[list[int]]) -> list[list[int]]:
    """The columns of these rows' numbers."""
    for row, values in zip(rows, numbers, strict=True):
        if len(values) != len(numbers[0]):
            raise at_line(
                row.line, f"it has {len(values)} entries, but the first row has {len(numbers[0])}. Correct it"
            )
    return [list(column) for column in zip(*numbers, strict=True)]
