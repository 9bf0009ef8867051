"""Tell lists that are labelled as codewords from those that are labelled as something else."""

import re
from dataclasses import dataclass, field

from oocsat._formats.reading.draft import Draft, Remark, at_line, quoted
from oocsat._formats.reading.text.tokens import Group

_OF_CODEWORDS = re.compile(
    r"block|orbit|code|word|user|(?<![a-z])sets?(?![a-z])|famil|ooc|sig|seq|pos|ruler|light|heavy|weight \d",
    re.IGNORECASE,
)
_OF_OTHER_THINGS = re.compile(
    r"unused|leave|left|missing|remain|uncovered|forbid|differences|distances|multiplier|gaps|dopr|total|sum\b|weights|lengths|"
    r"sizes|shape|\bparam|label|names|history|times|seeds",
    re.IGNORECASE,
)


@dataclass(eq=False)
class Run:
    """A label, and the lists from it to the next."""

    label: str
    line: int
    lists: list[Group] = field(default_factory=list)

    @property
    def is_aside(self) -> bool:
        """A list of lists is a code, whatever its name, unless that speaks of differences."""
        is_nested = any(group.has_lists for group in self.lists)
        return is_aside(self.label) and (
            not is_nested or bool(re.search("(?i)di[fs]|gaps|dopr|unused|leave", self.label))
        )

    @property
    def stem(self) -> str:
        """Its last word, without the number that tells it from the next label."""
        words = re.findall(r"[^\W\d_]{1,}", re.sub(r"[\[(][^\[(]*+$|_\w$", "", self.label))
        return words[-1].lower() if words else ""


def is_aside(label: str) -> bool:
    """Whether the end of this label names something other than codewords."""
    end = " ".join(label.split()[-4:])
    last_other = max((match.end() for match in _OF_OTHER_THINGS.finditer(end)), default=0)
    return last_other > 0 and not _OF_CODEWORDS.search(end, last_other)


def of_codewords(runs: list[Run], draft: Draft) -> list[Run]:
    """The runs that hold codewords. Labels must be alike, or all speak of codewords, or be one name to a list."""
    kept = [run for run in runs if not run.is_aside] or runs
    for run in (run for run in runs if len(kept) < len(runs) and run.is_aside):
        for group in run.lists:
            for token in group.tokens():
                draft.ledger.claim(token.line, token.text)
            draft.remarks.append(Remark(group.line, f"{run.label} {group.text}"))
    if len({run.stem for run in kept}) < 2:
        return kept
    plain = [run for run in kept if run.label and not _OF_CODEWORDS.search(run.label)]
    if not plain or plain == kept[:1] or _are_names(kept, len(plain)):
        return kept
    odd = next((run for run in reversed(plain) if run.stem != kept[0].stem), kept[0])
    raise at_line(
        odd.line,
        f"the list after {quoted(odd.label)} is labelled unlike the others, so it may be no codeword. "
        "Remove the label, or start the line with #",
    )


def _are_names(runs: list[Run], plain: int) -> bool:
    if not all(run.label and len(run.lists) == 1 for run in runs):
        return False
    weights = {len(run.lists[0].numbers) for run in runs}
    all_different = len({run.stem for run in runs}) == len(runs)
    return len(weights) == 1 or (plain == len(runs) and all_different and 0 not in weights)


def is_one_letter(name: str) -> bool:
    """Such as B or B_1, which label a list where a longer name would be a function of it."""
    return bool(re.fullmatch(r"[^\W\d]_?\d*", name))
