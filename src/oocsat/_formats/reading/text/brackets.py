"""Codewords in brackets: programs, LaTeX, and the braces of a paper.

Every token is a number of a codeword, decoration, a label or a remark. Anything else is refused.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import zip_longest

from oocsat._domain.forms import standard_dopr
from oocsat._formats.reading.draft import Draft, Row, at_line, integers, no_number, quoted
from oocsat._formats.reading.text.labels import Run, is_one_letter, of_codewords
from oocsat._formats.reading.text.notation import Lines, is_balanced
from oocsat._formats.reading.text.stretches import Stretch, not_understood
from oocsat._formats.reading.text.tokens import SEPARATORS, Group, Token, nested, numbers_of

Item = Token | Group


@dataclass
class _Leaf:
    """A list of numbers. `parent` holds it, and `depth` counts the brackets round it."""

    group: Group
    parent: Group
    depth: int
    rows: list[Row]


def parse(lines: Lines, draft: Draft) -> None:
    draft.layout, draft.in_lists = "lists in brackets", True
    root = nested(_without_unbalanced(lines, draft) if draft.hints.each else lines, draft.ledger)
    walk = _Walk(draft)
    leaves = list(walk.leaves(root, 1))
    on_every_line = walk.last_remark and len(walk.remarks) >= len({leaf.group.line for leaf in leaves}) - 1
    if walk.remarks and not on_every_line:  # on every line, they are a column of remarks
        for remark in walk.remarks:
            with draft.entry():
                raise not_understood(remark)
    first = next((leaf.group.opener for leaf in leaves if leaf.group.items), "")
    for leaf in leaves:
        if leaf.group.items and leaf.group.opener != first:
            with draft.entry():
                raise at_line(
                    leaf.group.line, f"this list is in {leaf.group.opener} but the first is in {first}. Use one kind"
                )
        for row in leaf.rows:
            if len(leaf.rows) > 1 or row.is_empty or leaf.parent is not root:
                holder = id(leaf.group if len(leaf.rows) > 1 or row.is_empty else leaf.parent)
                row.group, row.holder = holder, -holder  # no line has that number
            draft.rows.append(row)
    if len({row.group for row in draft.rows}) == len(draft.rows) and not any(row.is_empty for row in draft.rows):
        for row in draft.rows:
            row.group = None
    in_several = len({row.group for row in draft.rows}) > 1
    draft.pairs_in_sets = in_several or all(leaf.group.opener == "(" or leaf.depth > 2 for leaf in leaves)


def _without_unbalanced(lines: Lines, draft: Draft) -> Lines:
    """Where most lines close their own brackets, one that does not is a faulty entry."""
    filled = [(number, line) for number, line in lines if re.search(r"[\[{(]\W*+\d|\d\W*?[\]})]", line)]
    uneven = {number for number, line in filled if not is_balanced(line)}
    rest = [(number, line) for number, line in lines if number not in uneven]
    if 2 * len(uneven) > len(filled) or _nests(lines) or not _nests(rest):
        return lines
    draft.faults += [at_line(number, "its brackets do not match. It may be cut short") for number in sorted(uneven)]
    return rest


def _nests(lines: Lines) -> bool:
    return is_balanced("".join(line for _, line in lines))


class _Walk:
    """Goes through the groups in the order of the text. Until the first codeword, words are a title."""

    def __init__(self, draft: Draft) -> None:
        self.draft, self.started = draft, False
        self.remarks: list[Token] = []  # words after a codeword, on lines before the last
        self.last_remark = False

    def leaves(self, group: Group, depth: int) -> Iterator[_Leaf]:
        runs, keys, between = self._runs(group)
        runs = of_codewords(runs, self.draft)
        lists, labels = [item for run in runs for item in run.lists], {id(x): r.label for r in runs for x in r.lists}
        for child in lists:
            for item in () if child.has_lists else child.items:
                self.draft.ledger.claim(item.line, item.text)
        lengths, leads = _without_repeated_gaps(lists), self._leads(lists, between)
        if lists and self._is_header(lists):
            header = lists.pop(0)
            _only_numbers(header)
            self.draft.state_parameters(integers(Row(header.line, header.numbers)), header.line)
        for child in lists:
            if between and not leads:
                with self.draft.entry():
                    self._header_before(between.get(id(child)), child)
            if child.has_lists:
                inner: Iterable[_Leaf] = self.leaves(child, depth + 1)
            else:
                inner = [_Leaf(child, group, depth, self.draft.rows_or_fault(self._rows, child))]
            for leaf in inner:
                for row in leaf.rows:
                    row.key = keys.get(id(child)) if row.key is None else row.key
                    row.n = row.n or lengths.get(id(child))
                    row.lead = row.lead or leads.get(id(child), ())
                    row.name = (labels[id(child)], *row.name) if len(runs) > 1 and labels[id(child)] else row.name
                yield leaf

    def _leads(self, lists: list[Group], before: dict[int, Token]) -> dict[int, tuple[int, ...]]:
        """The numbers before each ruler, if each has some, as in the struct {4, 6, {0, 1, 4, 6}}."""
        if not self.draft.hints.rulers or any(id(child) not in before or child.has_lists for child in lists):
            return {}
        return {at: tuple(integers(Row(token.line, numbers_of(token.text)))) for at, token in before.items()}

    def _runs(self, group: Group) -> tuple[list[Run], dict[int, int], dict[int, Token]]:
        """Its lists under their labels; and for each list, the number that labels it or the numbers before it."""
        runs, keys, headers = [Run("", group.line)], {}, {}
        pending: list[Token] = []
        started, first = self.started, True
        for item in _items(group, self.draft.hints.each):
            if isinstance(item, Token):
                pending.append(item)
                continue
            stretch, label = Stretch(self.draft, group, pending, started, first), ""
            with self.draft.entry():
                if item.touches == "numbers":
                    raise at_line(item.line, f"{pending[-1].text} stands right before a list. Write the codeword out")
                label = stretch.label(item)
            self.remarks += stretch.remarks
            if stretch.header is not None:
                headers[id(item)] = stretch.header
            if label:
                runs.append(Run(label, item.line))
            if label.isdecimal() and len(label) < 10:
                keys[id(item)] = int(label)
            runs[-1].lists.append(item)
            pending, started, first = [], True, False
        end = Stretch(self.draft, group, pending, started, first)
        end.close()
        self.last_remark |= bool(end.remarks)
        self._drop_group_order(runs, headers)
        return [run for run in runs if run.lists], keys, headers

    def _drop_group_order(self, runs: list[Run], headers: dict[int, Token]) -> None:
        """A database's record "n, w, λ, [n], [...]" names its cyclic group before the set."""
        for lists in (run.lists for run in runs):
            header = headers.get(id(lists[0])) if len(lists) > 1 else None
            if header is not None and lists[0].numbers == numbers_of(header.text)[:1]:
                self.draft.ledger.claim(lists[0].line, lists[0].text)
                _only_numbers(lists.pop(0))
                headers[id(lists[0])] = header

    def _header_before(self, header: Token | None, child: Group) -> None:
        if header is None:
            return
        numbers = integers(Row(header.line, numbers_of(header.text)))
        if not _describes(numbers, [child]):
            raise at_line(
                header.line, f"{quoted(header.text)} stands outside the lists, and is not their n and w. Correct it"
            )
        self.draft.state_parameters(numbers, header.line)

    def _is_header(self, lists: list[Group]) -> bool:
        """Whether the first list is (n, w) or (n, w, λ) for the others. It must not be able to be one of them."""
        first, rest = lists[0], lists[1:]
        if (
            not rest
            or first.has_lists
            or len(first.numbers) not in (2, 3)
            or not all(map(str.isdecimal, first.numbers))
        ):
            return False
        numbers = integers(Row(first.line, first.numbers))
        unlike = numbers[1] != len(numbers) or first.opener != rest[0].opener or rest[0].has_lists
        stated = {statement.value for statement in self.draft.statements if statement.about == "length"}
        return unlike and _describes(numbers, rest) and (not stated or numbers[0] in stated or bool(self.started))

    def _rows(self, group: Group) -> list[Row]:
        """In square brackets a semicolon ends a row, and so may the end of a line, as in MATLAB."""
        self.started = True
        if not group.items:
            return [Row(group.line, ["0"], is_empty=True)]
        rows, previous = [Row(group.line, [])], ""
        for item in _only_numbers(group):
            line_ends = item.kind == "newline" and previous not in ("comma", "continuation")
            if item.kind == "numbers":
                rows[-1].line = rows[-1].line if rows[-1].tokens else item.line
                rows[-1].tokens += numbers_of(item.text)
            elif (
                group.opener == "[" and rows[-1].tokens and (item.kind == "row_end" or (line_ends and group.outermost))
            ):
                self.draft.in_cells &= item.kind == "row_end"
                rows.append(Row(item.line, [], after_line_end=item.kind != "row_end"))
            previous = item.kind
        rows = [row for row in rows if row.tokens]
        if not self.draft.in_rows and all(len(row.tokens) == 1 and len(row.tokens[0]) < 7 for row in rows):
            return [Row(group.line, [row.tokens[0] for row in rows])]  # a column vector
        return rows


def _only_numbers(group: Group) -> list[Token]:
    """The tokens of a list that must hold nothing but numbers and what separates them."""
    tokens = []
    for item in group.items:
        if isinstance(item, Group) or item.kind not in ("numbers", "continuation", *SEPARATORS):
            raise no_number(item.line, item.text)
        if item.kind == "hole" or (item.kind == "continuation" and group.opener != "["):
            raise at_line(item.line, "something is left out of this list. Write it in full")
        tokens.append(item)
    return tokens


def _items(group: Group, is_catalogue: bool) -> Iterator[Item]:
    """Its items, with the groups that are no lists of codewords as tokens: remarks, citations and calls."""
    children = [item for item in group.items if isinstance(item, Group)]
    has_wider = any(len(child.numbers) > 1 or child.has_lists for child in children)
    openers = {child.opener for child in children if len(child.numbers) > 1 or child.has_lists}
    holds_codes = is_catalogue and any(child.has_lists for child in children)
    first_line = min((child.line for child in children if child.has_numbers), default=0)
    previous = Token("newline", "", 0)
    for item, following in zip_longest(group.items, group.items[1:]):
        if isinstance(item, Token):
            yield item
        elif holds_codes and not item.items and item.opener in openers and (group.opener or item.line >= first_line):
            yield item  # a run that found no codeword
        elif not item.has_numbers:
            yield Token("remark" if item.opener == "(" or not group.opener else "other", item.text, item.line)
        elif group.opener or item.has_lists:
            yield item
        else:
            worded = any(isinstance(part, Token) and part.kind in ("word", "string") for part in item.items)
            cited = len(item.numbers) == 1 and item.opener != "{" and has_wider
            labels_line = previous.kind == "newline" and isinstance(following, Group)
            cited = cited and (item.opener not in openers or previous.kind in ("word", "call") or labels_line)
            called = previous.kind == "call" and not is_one_letter(previous.text)
            is_remark = cited or called or (item.opener == "(" and worded and len(item.numbers) == 1)
            yield Token("remark", item.text, item.line) if is_remark else item
        previous = item if isinstance(item, Token) else Token("group", "", item.line)


def _describes(header: list[int], lists: list[Group]) -> bool:
    """Whether n, and w and λ if they are given, fit these lists."""

    def words(group: Group) -> Iterator[list[int]]:
        if not group.has_lists:
            yield integers(Row(group.line, group.numbers))
        for child in group.items:
            if isinstance(child, Group) and child.has_numbers:
                yield from words(child)

    found = [word for group in lists for word in words(group)]
    fits = all(max(word) <= header[0] and header[1:2] in ([], [len(word)]) for word in found)
    return fits and len(header) <= 3 and all(0 < limit < header[1] for limit in header[2:])


def _without_repeated_gaps(lists: list[Group]) -> dict[int, int]:
    """`oocsat solve` prints each codeword twice: as {positions} and as (gaps). Returns the length of each."""
    pairs, lengths = list(zip(lists[::2], lists[1::2], strict=False)), {}
    if len(lists) % 2 or not all((a.opener, b.opener) == ("{", "(") and a.numbers and b.numbers for a, b in pairs):
        return {}
    for positions, gaps in pairs:
        word, steps = sorted(integers(Row(positions.line, positions.numbers))), integers(Row(gaps.line, gaps.numbers))
        if standard_dopr(word, sum(steps)) != tuple(steps):
            return {}
        _only_numbers(gaps)
        lengths[id(positions)] = sum(steps)
    del lists[1::2]
    return lengths
