"""Account for the tokens that stand between lists."""

import re

from oocsat._domain.errors import InputError
from oocsat._formats.reading.draft import Draft, at_line, could_be_title, left_out, quoted
from oocsat._formats.reading.text.labels import is_aside, is_one_letter
from oocsat._formats.reading.text.tokens import SEPARATORS, Group, Token, numbers_of

_CONNECTIVES = ("and", "kept", ".", "|")
_BULLETS = ("-", "*", "•", "·", ">", "|")
_NEVER_WORDS = ("other", "ellipsis", "continuation")
_RESHAPES = re.compile(r"\b(?:reshape|nrow|ncol)\b")


class Stretch:
    """The tokens before a list, or after the last: the end of a line, whole lines, and the start of a line."""

    def __init__(self, draft: Draft, group: Group, tokens: list[Token], started: bool, first: bool) -> None:
        self.draft, self.group, self.started, self.first = draft, group, started, first
        self.inside = bool(group.opener)
        self.header: Token | None = None
        self.remarks: list[Token] = []
        self.lines: list[list[Token]] = [[]]
        for token in tokens:
            if token.kind == "newline":
                self.lines.append([])
            elif token.kind not in SEPARATORS and token.text not in _CONNECTIVES:
                self.lines[-1].append(token)
            elif self.lines[-1] and group.opener:
                self.lines.append([])  # in a list of lists, each entry stands alone

    def label(self, before: Group) -> str:
        *earlier, own = self.lines
        inside = self.inside
        above = earlier.pop() if earlier and not own and self._is_label_line(earlier[-1], len(earlier)) else []
        self._take_header([*earlier, own])
        title = next((i for i in range(len(earlier) - 1, 0, -1) if earlier[i]), None)
        for i, line in enumerate(earlier):
            if i == title and self._starts_a_code(line):
                self.draft.start_code(line[0].line, line[0].text)
            elif line:
                with self.draft.entry():
                    self._skip(line, trailing=i == 0 and not self.first)
        starts_line = bool(earlier) or bool(above) or self.first
        while own and starts_line and not inside and own[0].text in _BULLETS and (len(own) > 1 or not before.touches):
            del own[0]
        own = own or above
        is_title = not self.started and not inside
        for token in own[-1:] if is_title else own:
            if token.kind in _NEVER_WORDS or (token.kind == "remark" and inside):
                raise not_understood(token, self.inside)
        numbers = [token for token in own if token.kind == "numbers"]
        if len(numbers) > 1 and not is_title:
            raise not_understood(numbers[0], self.inside)
        opens_a_pair = self.first and not self.started and self.group.opener == "("  # as Sage's (group, blocks) does
        ends_as_label = not own or own[-1].kind in ("colon", "string", "prose", "call")
        if not (ends_as_label or opens_a_pair or (starts_line and not inside)):
            raise not_understood(own[0], self.inside)
        if own and own[-1].kind == "call" and (before.has_lists or not is_one_letter(own[-1].text)):
            self.draft.warn(own[-1].line, f"{quoted(own[-1].text)} is applied to a list, and was not understood")
        if above and not self.started:
            self.draft.skip_title(above[0].line, " ".join(token.text for token in above))
        elif own:
            self.draft.remark(own[0].line, " ".join(token.text for token in own))
        return " ".join(token.text for token in own if token.kind != "colon").strip(" :=.)\"'")

    def close(self) -> None:
        for i, line in enumerate(self.lines):
            if line:
                with self.draft.entry():
                    self._skip(line, trailing=i == 0 and not self.first)

    def _starts_a_code(self, line: list[Token]) -> bool:
        """In a catalogue whose first code has a title, the others may have one too."""
        is_titled = self.draft.hints.each and self.started and not self.inside and bool(self.draft.titles)
        return is_titled and line[0].kind == "prose" and could_be_title(line[0].text)

    def _is_label_line(self, line: list[Token], count: int) -> bool:
        if not line or (count == 1 and not self.first):
            return False
        if line[0].kind == "prose":
            text = line[0].text
            return not re.search(r"\d\W++\d|\.\.|…", text) and (
                text.endswith((":", "=")) or (self.started and is_aside(text))
            )
        return line[-1].kind == "colon"

    def _take_header(self, lines: list[list[Token]]) -> None:
        """Bare numbers that open a record, or a line, may be the n and w of the lists that follow."""
        if self.group.opener:
            filled = [line for line in lines if line]
            if not self.first or not filled or any(token.kind != "numbers" for line in filled for token in line):
                return
        else:
            filled = lines[-1:]
            numbers = [number for token in filled[0] if token.kind == "numbers" for number in numbers_of(token.text)]
            if len(numbers) < 2 or any(token.kind != "numbers" for token in filled[0]):
                return
        tokens = [token for line in filled for token in line]
        self.header = Token("numbers", " ".join(token.text for token in tokens), tokens[0].line)
        for token in tokens:
            self.draft.ledger.claim(token.line, token.text)
        for line in filled:
            line.clear()

    def _skip(self, line: list[Token], trailing: bool) -> None:
        """Account for tokens that label nothing."""
        text, number = " ".join(token.text for token in line), line[0].line
        if _RESHAPES.search(text):
            raise at_line(number, f"{quoted(text)} changes the shape of the list. Write one list for each codeword")
        if self.group.opener:
            self._skip_entry(line, text)
        elif not self.started:
            self.draft.skip_title(number, text)
        elif not trailing:
            self.draft.skip_text(number, text)
        elif line[0].kind == "numbers":
            raise not_understood(line[0], self.inside)
        elif wrong := [token for token in line if token.kind in _NEVER_WORDS]:
            raise not_understood(wrong[0], self.inside)
        else:
            self.draft.skip_text(number, text)
            if line[0].kind != "remark":
                self.remarks.append(line[0])

    def _holds_rows(self) -> bool:
        return all(item.opener == "[" for item in self.group.items if isinstance(item, Group))

    def _skip_entry(self, line: list[Token], text: str) -> None:
        """An entry beside the lists may be a name, or a field such as "status: done"."""
        kinds = [token.kind for token in line]
        is_field = _is_field(line)
        is_title = not self.started and self.group.opener == "(" and set(kinds) <= {"word"}
        if kinds == ["continuation"] and self.group.opener == "{" and not self.first and self._holds_rows():
            self.draft.warn(line[0].line, "'...' is taken to continue the line, as in MATLAB")
        elif is_field or is_title or kinds == ["string"]:
            self.draft.remark(line[0].line, text)
        else:
            raise not_understood(line[0], self.inside)


def _is_field(line: list[Token]) -> bool:
    """A name, a colon and one value."""
    if len(line) != 3 or line[0].kind not in ("word", "string") or line[1].kind != "colon":
        return False
    value = line[2]
    return value.kind == "string" or (value.kind in ("word", "numbers") and len(numbers_of(value.text)) == 1)


def not_understood(token: Token, inside: bool = False) -> InputError:
    if token.kind in ("ellipsis", "continuation"):
        return left_out(token.line, token.text)
    if token.kind == "numbers":
        where = "between lists. Put it inside one" if inside else "outside the brackets. Correct it"
        return at_line(token.line, f"{quoted(token.text)} stands {where}")
    if token.text in ("[]", "{}"):
        return at_line(token.line, "this list is empty. Remove it")
    return at_line(token.line, f"{quoted(token.text)} stands beside a codeword, and is not understood. Remove it")
