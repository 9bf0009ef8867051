"""Cut lines into tokens, and nest them by their brackets. Nothing is dropped but the decoration listed here."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from oocsat._domain.errors import LimitError
from oocsat._formats.reading.draft import ELLIPSIS, NUMBER, at_line
from oocsat._formats.reading.ledger import Ledger
from oocsat._formats.reading.source import MAX_NESTING
from oocsat._formats.reading.text.notation import Lines, is_balanced

SEPARATORS = ("comma", "hole", "row_end", "newline")
_CLOSER = {"[": "]", "{": "}", "(": ")"}
_CONSTRUCTORS = (
    r"(?:\w++(?:\.|::)){0,6}+(?:(?:as)?array|matrix|tensor|vector|list|(?:frozen)?set|tuple|rbind|c|of|asList)"
)
_DECORATION = (
    r"\\(?:begin|end)\{\w++\*?\}(?:\[\w++\])?(?:\{[lcr| ]++\})?|\\label\{[^{}]*+\}",  # LaTeX's frames
    r"\\(?:left|right|[bB]igg?[lr]?|q?quad|hline|(?:top|mid|bottom)rule|item|centering|nonumber|noindent)(?![a-zA-Z])",
    r"\\[\[\](),;! ]|\$|&|(?<!\[)~(?!\[)",  # and its spaces
    rf"(?i:{_CONSTRUCTORS})(?=\s*+\()|\bCode(?=\()|vec!|new \w++(?:\[\])++",  # names that only make a list
    r"dtype\s*+=\s*+[\w.'\"]++|shape=\([\d, ]++\)",
    r"[\"'“”‘’`]",
)
_NUMBER_ENDS = r"(?![\w+-]|\.[\d.]|'\d|\\,\d{3})"
_KINDS = {
    "numbers": rf"[0-9]++(?:[ \t]*+,?[ \t]*+[0-9]++)*{_NUMBER_ENDS}(?!\.)|{NUMBER}{_NUMBER_ENDS}",
    "open": r"\\?\{|[\[(]|\\lbrace",
    "close": r"\\?\}|[\])]|\\rbrace",
    "hole": r",\s*+(?=,)",
    "comma": r",",
    "row_end": r";|\\\\",
    "continuation": r"\.\.\.\s*+$",
    "ellipsis": ELLIPSIS,
    "string": r"\"[^\"\d\[\]{}(),;][^\"]{0,200}\"|'[^\W\d][^']{0,200}'",
    "decoration": "|".join(_DECORATION),
    "colon": r":=|=>?|:|<-",
    "call": r"[^\W\d][\w.]*+(?=\()",
    "word": r"[^\W\d][\w'-]*+(?:(?<=_)\{\w++\}|\[\d*+\](?=\s*+[\[:={]))*+",
    "other": r"\\[a-zA-Z]++|[-+.]?\d[^\s,;\[\]{}()]*+|\S",
}
_TOKEN = re.compile(r"\s*+(?:" + "|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _KINDS.items()) + ")")
_DECLARATION = re.compile(r"[\s$]*+([^\W\d][^=]{0,200}?)\s*+(?::=|=(?!>)|<-)")
_FREE_LIST = re.compile(r"(?<![\w\])])[\[({][^\[\](){}]*?\b\d++[\s,;\"']++[-+]?\d|[\[({](?:\W*+\d++){3}|\{[^{}]*+,")
_HOLDS_A_LIST = re.compile(
    r"[\[{]\W{0,80}?(?:[-+\d\]}\[{(]|[^\s,]{1,80}+[\s,]++\d)"
    r"|(?<![^\W\d]{2})\(\W{0,80}+\d[^)]{0,80}?[\s,;]\W{0,80}+\d|[\[{(][\s\\$]*+$|\bc?\(\s*+[\[(]"
)


class Token(NamedTuple):
    """`kind` is one of `_KINDS`; or newline, or prose for a whole line that holds no list."""

    kind: str
    text: str
    line: int


@dataclass(eq=False)
class Group:
    """What stands between a pair of brackets."""

    opener: str
    line: int
    items: list["Token | Group"] = field(default_factory=list)
    touches: str = ""  # the kind of token that stands right before it, with no space
    outermost: bool = False

    @cached_property
    def numbers(self) -> list[str]:
        """Those that stand directly inside."""
        runs = (item.text for item in self.items if isinstance(item, Token) and item.kind == "numbers")
        return [number for run in runs for number in numbers_of(run)]

    @cached_property
    def has_numbers(self) -> bool:
        return bool(self.numbers) or self.has_lists

    @cached_property
    def has_lists(self) -> bool:
        return any(isinstance(item, Group) and item.has_numbers for item in self.items)

    def tokens(self) -> Iterator[Token]:
        for item in self.items:
            yield from item.tokens() if isinstance(item, Group) else [item]

    @cached_property
    def text(self) -> str:
        return self.opener + " ".join(item.text for item in self.items).replace(" ,", ",") + _CLOSER[self.opener]


def numbers_of(run: str) -> list[str]:
    return run.replace(",", " ").split()


def nested(lines: Lines, ledger: Ledger) -> Group:
    """The whole text as one group with no opener."""
    stack = [Group("", 0)]
    for number, line in lines:
        if len(stack) == 1 and not _HOLDS_A_LIST.search(line) and not _only_decoration(line):
            stack[0].items += [Token("prose", line.strip(), number), Token("newline", "", number)]
            continue
        previous = ""
        for kind, text, touches in _tokens(line):
            if kind == "open":
                group = Group(
                    "{" if text == r"\lbrace" else text[-1], number, [], previous if touches else "", len(stack) == 1
                )
                stack[-1].items.append(group)
                stack.append(group)
                if len(stack) > MAX_NESTING + 1:
                    raise LimitError(f"line {number}: brackets nest deeper than the limit of {MAX_NESTING}")
            elif kind == "close":
                closer = "}" if text == r"\rbrace" else text[-1]
                if len(stack) == 1 or closer != _CLOSER[stack.pop().opener]:
                    raise at_line(number, f"this {closer} closes no matching bracket. Correct it")
            elif kind == "decoration":
                ledger.claim(number, text)
            else:
                stack[-1].items.append(Token(kind, text, number))
            previous = kind
        stack[-1].items.append(Token("newline", "", number))
    if len(stack) > 1:
        raise at_line(stack[-1].line, f"this {stack[-1].opener} is never closed. The file may be cut short")
    return stack[0]


def _only_decoration(line: str) -> bool:
    return all(kind in ("decoration", "comma", "hole", "row_end", "close") for kind, _, _ in _tokens(line))


def _tokens(line: str) -> Iterator[tuple[str, str, bool]]:
    """Each kind and text, and whether it touches the token before. The left side of an assignment is one word."""
    at, line = 0, line.rstrip()
    starts_a_statement = True
    while at < len(line):
        head = _DECLARATION.match(line, at) if starts_a_statement else None
        if head and not _FREE_LIST.search(head[1]) and is_balanced(head[1]):
            yield from (("word", head[1], False), ("colon", "=", False))
            at, starts_a_statement = head.end(), False
            continue
        match = _TOKEN.match(line, at)
        assert match is not None and match.lastgroup is not None  # "other" takes any mark
        yield match.lastgroup, match[match.lastgroup], match.start(match.lastgroup) == at
        at, starts_a_statement = match.end(), match[match.lastgroup] == ";"
