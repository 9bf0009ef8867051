"""Decide what rows of numbers mean. Where two readings are possible, refuse and name the flag that decides."""

from collections import Counter
from itertools import pairwise

from oocsat._domain.arguments import SEQUENCES
from oocsat._domain.code import Code, as_rulers
from oocsat._domain.errors import InputError, NoLengthError
from oocsat._domain.forms import word_of
from oocsat._formats.reading.draft import Draft, Row, at_line, integers, quoted, transposed
from oocsat._formats.reading.hints import Hints
from oocsat._formats.reading.parts import Part, fills
from oocsat._formats.reading.sequences import ADVICE, interpret_sequences, resemble_sequences
from oocsat._formats.reading.statements import Strength
from oocsat._formats.reading.wrapping import joined, unwrapped

Numbers = list[list[int]]

_MOST_SIZES = 4  # in a header: n, w, λa and λc
_MOST_DIGITS_OF_A_SIZE, _MOST_DIGITS_OF_A_POSITION = 9, 30


def interpret(part: Part, draft: Draft, hints: Hints) -> tuple[Code, str]:
    """The code, and a few words on how its rows were read."""
    if draft.form in SEQUENCES:
        return interpret_sequences(part, draft)
    reader = _SetReader(part, draft, hints)
    return reader.read(), reader.how


def _is_header_of_bits(first: Row, rest: list[Row]) -> bool:
    """Whether the other rows are 0/1 sequences, and the first gives their length or numbers their columns."""
    sizes, count = integers(first), len(rest)
    are_bits = all(not token.strip("01.e+") for row in rest for token in row.tokens)
    are_strings = all(len(row.tokens) == 1 for row in rest)
    length = len(rest[0].tokens[0] if are_strings else rest[0].tokens)
    if not are_bits or max(sizes) <= 1 or length <= _MOST_SIZES:
        return False
    if len(sizes) > _MOST_SIZES or length not in sizes:
        return sizes == list(range(sizes[0], sizes[0] + length))
    if len(sizes) == 2 and sizes[0] not in (count, length):
        raise at_line(first.line, f"it announces {sizes[0]} codewords, but {count} follow. Check the file")
    return True


class _SetReader:
    def __init__(self, part: Part, draft: Draft, hints: Hints) -> None:
        self.part, self.rows, self.n, self.draft, self.hints = part, list(part.rows), part.n, draft, hints
        self.form, self.how = draft.form, ""
        self.may_be_sequences = False

    def read(self) -> Code:
        if self.draft.in_rows:  # the file says what its rows are
            self.draft.bare = self.draft.bare_column = False
        if self.hints.header or (self.hints.header is None and self.draft.bare and self._starts_with_sizes()):
            self.draft.note(f"line {self.rows.pop(0).line} is a header")
        if not self.rows:
            raise InputError("it holds no codewords below its header")
        if self.hints.labels or (self.hints.labels is None and self.draft.bare_column and self._is_numbered()):
            self.draft.note("the first number of each row is a label")
            self.rows = [Row(row.line, row.tokens[1:]) for row in self.rows]
        for row in self.rows:
            if not row.tokens:
                raise at_line(row.line, "it holds only a label. Remove it, or give --no-labels")
        if self._has_bit_strings():
            return self._bits([list(map(int, row.tokens)) for row in self.rows], self.hints.columns or False)
        numbers = [integers(row) for row in self.rows]
        binary = all(set(row) <= {0, 1} for row in numbers)
        repeats = any(len(set(row)) < len(row) for row in numbers)
        fits = self.n in (len(numbers[0]), len(numbers)) and self.form is None
        if self.form == "bits" or (binary and self.hints.form is None and (repeats or fits) and self.form != "dopr"):
            return self._bits(numbers, self.hints.columns)
        if self._is_one_to_a_row():
            self.rows = joined(self.rows, self.draft)
            numbers = [integers(row) for row in self.rows]
            self.draft.note("each line holds one number of a codeword")
        elif self.hints.columns or (self.hints.columns is None and self._positions_in_columns(numbers)):
            numbers, self.how = transposed(self.rows, numbers), ", one codeword per column"
        if self._are_gaps(numbers):
            return self._gaps(numbers)
        if self._may_run_over_lines() and not self.how:
            self.rows = unwrapped(self.rows, self._stated_weights(), self.draft)
            numbers = numbers if len(numbers) == len(self.rows) else [integers(row) for row in self.rows]
            self._doubt_uneven_lines()
        return self._positions(numbers if self.hints.form or self.hints.rulers else self._with_their_zeros(numbers))

    def _doubt_uneven_lines(self) -> None:
        is_expected = self.part.said("mixed") or self.part.said("weight", Strength.HINT) or self.draft.in_cells
        for row in [row for row in self.rows if len(row.tokens) != len(self.rows[0].tokens) and not is_expected][:1]:
            self.draft.warn(
                row.line, 'the codewords differ in weight. If no line is cut short, write "mixed weights" above'
            )

    def _stated_weights(self) -> set[int]:
        statements = self.part.said("weight") + self.part.said("order") * self.hints.rulers
        return {said.value for said in statements} | {row.w for row in self.rows if row.w}

    def _with_their_zeros(self, numbers: Numbers) -> Numbers:
        """Rows with no 0 may be triples of differences, each of which stands for {0, a, a + b}; or leave the 0 out."""
        if not all(map(all, numbers)):
            return numbers
        fit = [len(row) == 3 and (sum(row) in (2 * max(row), self.n)) for row in numbers]
        if self.part.said("triples"):
            if not all(fit):
                raise self._fault(fit.index(False), "it is no difference triple: a + b is not c, and a + b + c not n")
            self.draft.note("each difference triple (a, b, c) stands for {0, a, a + b}")
            return [[0, a, a + b] for a, b, _ in map(sorted, numbers)]
        if all(fit) and len(self.draft.rows) == len(fit) > 1:
            raise InputError(
                'its rows may be difference triples or positions. Write "difference triples" in a comment, '
                "or give --as positions"
            )
        if self._stated_weights() == {len(row) + 1 for row in numbers}:
            raise InputError(
                "each row has one number fewer than the stated weight, and no 0. If the 0 is left out, add it. "
                "If not, give --as positions"
            )
        return numbers

    def _may_run_over_lines(self) -> bool:
        """Unless a flag or the file says what a row is, or that its weight is that of the rows."""
        is_stated = {len(row.tokens) for row in self.rows} <= self._stated_weights()
        return self.hints.columns is not False and not self.draft.in_rows and not is_stated

    def _is_one_to_a_row(self) -> bool:
        is_a_column = len(self.rows) > 1 and all(len(row.tokens) == 1 for row in self.rows)
        return is_a_column and (self.hints.rulers or not self.draft.in_lists) and self._may_run_over_lines()

    def _starts_with_sizes(self) -> bool:
        """Whether the first row is a header of sizes, such as "count length", "n w" or "n w λ"."""
        first, rest = self.rows[0], self.rows[1:]
        if not rest or max(map(len, first.tokens)) > _MOST_DIGITS_OF_A_SIZE:
            return False
        return _is_header_of_bits(first, rest) or self._is_header_of_positions(first, rest)

    def _is_header_of_positions(self, first: Row, rest: list[Row]) -> bool:
        """A header that starts with "n w" also gives the length. Any other could be a codeword, so it is refused."""
        sizes, widths = integers(first), {len(row.tokens) for row in rest}
        has_long_tokens = any(len(token) > _MOST_DIGITS_OF_A_POSITION for row in rest for token in row.tokens)
        if len(widths) > 1 or len(sizes) > _MOST_SIZES or has_long_tokens:
            return False
        (w,), count, highest = widths, len(rest), max(max(integers(row)) for row in rest)

        def may_be_length(size: int) -> bool:
            return size >= highest and self.n in (None, size)

        is_length_and_weight = len(sizes) > 1 and may_be_length(sizes[0]) and sizes[1] == w
        is_count_and_length = len(sizes) == 2 != w and sizes[0] == count and may_be_length(sizes[1])
        is_count_or_length = len(sizes) == 1 < w and (sizes[0] == count or sizes[0] > highest)
        if is_length_and_weight and len(sizes) != w:
            self.n = sizes[0]
            return True
        if is_length_and_weight or is_count_and_length or is_count_or_length:
            raise at_line(
                first.line, "it may be a header of sizes or a codeword. Say which with --header or --no-header"
            )
        return False

    def _is_numbered(self) -> bool:
        """Whether the first column counts the rows."""
        firsts = [row.tokens[0] for row in self.rows]
        counts = any(firsts == [str(i + base) for i in range(len(firsts))] for base in (0, 1))
        if not counts or len(firsts) < 2 or min(len(row.tokens) for row in self.rows) < 2:
            return False
        if all(not token.strip("01") for row in self.rows for token in row.tokens[1:]):
            return firsts != ["0", "1"] or len(self.rows[0].tokens[1]) > 4
        numbers = [integers(row) for row in self.rows]
        may_be_gaps = self.form == "dopr" or (firsts[0] == "1" and len({sum(row) for row in numbers}) == 1)
        if may_be_gaps and (self.n or not self.hints.rulers):  # the gaps of rulers need not have one sum
            return len({sum(row) for row in numbers}) > 1
        if any(row[0] in row[1:] for row in numbers) and not may_be_gaps:
            return True
        if len(numbers) == 2 and all(a < b for row in numbers for a, b in pairwise(row)):
            return False
        raise InputError(
            "the first column may number the rows, or hold positions. Say which with --labels or --no-labels"
            + (f". {ADVICE}" if resemble_sequences([row[1:] for row in numbers]) else "")
        )

    def _has_bit_strings(self) -> bool:
        """If the rows are strings of bits, whole or in groups, split them into single bits."""
        tokens = [token for row in self.rows for token in row.tokens]
        if self.hints.form not in (None, "bits") or any(token.strip("01") for token in tokens):
            return False
        if self.draft.bit_literals:  # a literal may leave out its leading zeros
            self.draft.count_padding(sum(max(0, (self.n or 0) - len(token)) for token in tokens))
            self.rows = [Row(row.line, list(token.zfill(self.n or 0))) for row in self.rows for token in row.tokens]
            self.draft.in_rows = True
            return True
        sizes, single = set(map(len, tokens)), len(tokens) == len(self.rows)
        grouped = all(len(token) >= 4 for row in self.rows for token in row.tokens[:-1])
        if max(sizes) == 1 or not (self.form == "bits" or (grouped and self.form is None and max(sizes) > 2)):
            return False
        one_list = self.draft.in_lists and len(self.rows) == 1
        if (len(sizes) == 1 or one_list) and not single and self.n != sum(map(len, self.rows[0].tokens)):
            if self.n is None and not self.draft.in_lists:
                raise at_line(
                    self.rows[0].line, "its strings may be codewords, or parts of one. Give the length with -n"
                )
            self.rows = [Row(row.line, [token]) for row in self.rows for token in row.tokens]
        self.rows = [Row(row.line, list("".join(row.tokens))) for row in self.rows]
        return True

    def _bits(self, numbers: Numbers, columns: bool | None) -> Code:
        for row, values in zip(self.rows, numbers, strict=True):
            if others := set(values) - {0, 1}:
                raise at_line(row.line, f"{others.pop()} is not a bit. {self._advice()}")
        turned = transposed(self.rows, numbers)
        columns = self._bits_in_columns(numbers, turned) if columns is None else columns
        words = turned if columns else numbers
        if self.n not in (None, len(words[0])):
            raise InputError(
                f"its codewords have {len(words[0])} bits, but the length is given as {self.n}. Correct one"
            )
        for i, word in enumerate(words):
            if not any(word):
                place = f"column {i + 1}" if columns else f"line {self.rows[i].line}"
                raise InputError(f"{place}: it has no pulse. Remove it")
        self.how = f"bits, one codeword per {'column' if columns else 'row'}"
        return Code(len(words[0]), [[i for i, bit in enumerate(word) if bit] for word in words])

    def _bits_in_columns(self, rows: Numbers, columns: Numbers) -> bool:
        if self.draft.in_rows or len(rows) == 1 or len(columns) == 1:
            return len(columns) == 1 and not self.draft.in_rows
        by_row, by_column = set(map(sum, rows)), set(map(sum, columns))
        for as_rows, as_columns in (
            (self.n == len(columns), self.n == len(rows)),
            (0 not in by_row, 0 not in by_column),
            (len(by_row) == 1, len(by_column) == 1),
        ):
            if as_rows != as_columns:
                return as_columns
        if rows == columns or 0 in by_row:
            return False
        raise InputError("its codewords may be the rows or the columns. Say which with --rows or --columns")

    def _positions_in_columns(self, numbers: Numbers) -> bool:
        """Only a first row of zeros, which is no codeword, shows that."""
        return len(numbers) > 1 and len(numbers[0]) > 1 and not any(numbers[0])

    def _are_gaps(self, numbers: Numbers) -> bool:
        if self.hints.form is not None or self.form == "positions":
            return self.form == "dopr"
        total = sum(numbers[0])
        are_marks = self.hints.rulers and all(a < b for row in numbers for a, b in pairwise(row))
        if self.form != "dopr" and (are_marks or self.part.said("triples") or self.draft.is_mostly_positions):
            return False
        if min(map(min, numbers)) < 1 or self.n not in (None, total):
            return self.form == "dopr" and min(map(min, numbers)) > 0
        if self.form == "dopr" or any(sum(row) != total for row in numbers):
            return self.form == "dopr"
        if any(len(set(row)) < len(row) for row in numbers):
            return True
        length, is_whole = "" if self.n or self.hints.rulers else " -n N", len(self.part.rows) == len(self.draft.rows)
        raise InputError(
            f"{'the rows all' if len(numbers) > 1 and is_whole else f'the numbers of line {self.rows[0].line}'} "
            f"sum to {total}, so they may be gaps (DoPR) or positions. "
            f"Say which with --as dopr, or --as positions{length}"
            + (f". {ADVICE}" if resemble_sequences(numbers) else "")
        )

    def _gaps(self, numbers: Numbers) -> Code:
        if self.hints.rulers and any(sum(gaps) != self.n for gaps in numbers):
            return self._gaps_of_rulers(numbers)
        n = self.n or sum(numbers[0])
        for i, gaps in enumerate(numbers):
            if min(gaps) < 1 or sum(gaps) != n:
                raise self._fault(i, f"gaps must be positive and sum to {n}; these sum to {sum(gaps)}")
        self.how = "gaps (DoPR)" + self.how
        return Code(n, map(word_of, numbers))

    def _gaps_of_rulers(self, numbers: Numbers) -> Code:
        """With no length, no gap closes a cycle."""
        for i, gaps in enumerate(numbers):
            if min(gaps) < 1:
                raise self._fault(i, "gaps must be positive")
        self.how = "gaps between marks" + self.how
        return as_rulers([word_of([*gaps, 0]) for gaps in numbers])

    def _positions(self, numbers: Numbers) -> Code:
        lowest, highest = min(map(min, numbers)), max(map(max, numbers))
        self.may_be_sequences = self.hints.form is None and not self.hints.rulers and resemble_sequences(numbers)
        self.draft.may_be_sequences |= self.may_be_sequences
        for i, row in enumerate(numbers):
            if len(set(row)) < len(row):
                mostly_bits = 2 * sum(x in (0, 1) for x in row) > len(row) > 4 and not set(row) <= {0, 1}
                odd = next((x for x in row if x not in (0, 1)), 0) if mostly_bits else Counter(row).most_common(1)[0][0]
                raise self._fault(i, f"{odd} is not a bit" if mostly_bits else f"the position {odd} is repeated")
        if self.hints.rulers:
            self.how = "positions" + self.how
            return as_rulers(numbers)
        n = self.n or self._hinted_length(numbers, highest)
        from_one = lowest > 0 and highest == n
        if lowest < 0 or highest >= n:
            for i, row in enumerate(numbers):
                if (worst := max(row, key=abs)) >= n + from_one or worst <= -n:
                    raise self._fault(i, f"position {worst} does not fit the length {n}")
                if len({x % n for x in row}) < len(row):
                    raise self._fault(i, f"two positions are equal mod {n}")
            numbers = [[x % n for x in row] for row in numbers]
            self.draft.note(f"position {n} stands for 0" if from_one else "negative positions are taken mod n")
        self.how = "positions" + self.how
        return Code(n, numbers)

    def _hinted_length(self, numbers: Numbers, highest: int) -> int:
        """A hint alone is not enough. It is believed only if the codewords just fill that length."""
        mentions = self.part.said("length", Strength.FOREIGN)
        for said in mentions:
            if said.strength == Strength.HINT and highest < said.value and fills(said.value, map(len, numbers)):
                self.draft.warn(said.line, f"{quoted(said.text)} is taken as the length. If it is not, give -n")
                return said.value
        advice = "Give the length with -n"
        if mentions:
            advice = f"{quoted(mentions[0].text)} may mean something else, so give the length with -n"
        scope = max(max(row) - min(row) for row in numbers)
        advice += f". To check them as rulers, of scope {scope}, use verify --rulers"
        if self.may_be_sequences:
            advice += f". {ADVICE}"
        if self.draft.warnings:
            advice += f". Perhaps the cause: {self.draft.warnings[0]}"
        raise NoLengthError(f"it holds positions up to {highest} but no length. {advice}")

    def _fault(self, index: int, message: str) -> InputError:
        if self.how:
            return InputError(f"column {index + 1}: {message}. {self._advice()}")
        return at_line(self.rows[index].line, f"{message}. {self._advice()}")

    def _advice(self) -> str:
        """A flag is named only where it led to this reading."""
        if self.hints.form is not None:
            return "Correct it, or give another --as"
        if self.hints.columns:
            return "Correct it, or leave out --columns"
        if self.may_be_sequences and self.form not in ("dopr", "bits"):
            return f"Correct it. {ADVICE}"
        return (
            f"Correct it, or give --as positions, since the file speaks of {self.form}"
            if self.form in ("dopr", "bits")
            else "Correct it"
        )
