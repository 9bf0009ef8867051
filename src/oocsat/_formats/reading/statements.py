"""What the words of a file say about its code, and how far each statement can be believed."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum


class Strength(IntEnum):
    FOREIGN = 0  # it is about something else: "length 40 km"
    HINT = 1  # it may be: "N = 4"
    NAMED = 2  # a usual name, which could still have been given to something else: "n = 19"
    FIRM = 3  # it cannot mean anything else: "mod 19"


@dataclass(frozen=True)
class Statement:
    """`about` is length, wavelengths, lambda_a, lambda_c, weight, size, index (of a difference family),
    subgroup (the order of the one that a relative family leaves unused), or one of `_WORDS`.

    It may also be min_gap, max_span, one of the forbid_differences, or lambda_a_of_each, which has one value for each
    weight that is stated, in their order.

    What it would mean if the file held rulers is stated too, as ruler_length or one of `_FIGURES`.
    """

    about: str
    value: int
    line: int
    strength: Strength = Strength.FIRM
    text: str = ""


_IS = r"""["']?\s*+(?::=|=|:|<-)\s*+"""
_VALUE = r"(\d{1,12})(?:\.0++)?(?![.,']\d|\w|\s*+(?:[-+*/^×·]++|x\b|\\cdot|\\times)\s*+[\d({])"
_SEVERAL = r"\d{1,9}|\\?\{[\d, ]{1,200}\\?\}"
_TUPLE = (
    rf"\(\s*+(\d{{1,9}})\s*+,\s*+({_SEVERAL})\s*+(?:,\s*+({_SEVERAL})\s*+(?:,\s*+(?:(\d{{1,6}})|\[\d++\])\s*+)?)?\)"
)
_KIND_AFTER = (
    r"OOCs?|C?DFs?|CDP|CACs?|DS|C?BIBD|codes?|optical|cyclic|difference|famil|packing|orthogonal|conflict|"
    r"RDF|RDS|relative|(?:perfect|planar|Singer) (?:cyclic|difference)"
)
_DASH = r"[$\s]{0,3}[-–][$\s]{0,3}"
_KIND_BEFORE = (
    r"\b(?:OOC|[CR]?DF|CDP|CAC|R?DS|C?BIBD|parameters|difference (?:set|family))(?![^\W\d])[\s:=$-]*+"
    r"|\([nv]\s*+,[^()=]{1,40}\)\s*+=\s*+"
)
_NAME_START = r"(?<![\w.])"

_WAVELENGTH, _CHIP = r"(?:wavelength|λ|lambda)", r"(?:chip|time|t|(?:time[- ]?)?slot)"

_WORDS = {
    "dopr": r"\b(?:dopr|gaps)\b",
    "positions": r"\bpositions\b",
    "bits": r"\bform=bits\b",
    "delays": r"\bform=delays\b",
    "hops": r"\bform=hops\b",
    "in_rows": r"\bone codeword per row\b",
    "wavelength_first": rf"\(\s*+{_WAVELENGTH}\s*+,\s*+{_CHIP}\s*+\)|\bone wavelength per row\b",
    "chip_first": rf"\(\s*+{_CHIP}\s*+,\s*+{_WAVELENGTH}\s*+\)",
    "one_per_chip": r"\bone[- ](?:pulse )?per[- ]chip\b(?!\W*+(?:false|no|0))|\bone_per_chip\W++true|\bAM-OPPTS\b",
    "mixed": r"\b(?:mixed|variable|multi(?:ple)?|different|two|double)[- ]?weights?\b",
    "family": r"(?<!partial )(?<!almost )(?<!external )\bdifference[- ]famil|\b(?-i:[CR]?DF)s?\b",
    "set": r"(?<!partial )(?<!almost )\bdifference[- ]set|\bR?DS\s*+\(|\)-R?DS\b",
    "relative": r"\brelative(?= difference)",
    "optimal": r"\bstatus=optimal\b|(?:^\W*+|\b(?:an|the|is|are) )optimal(?=[\s$]*+\(\s*+\d)",
    "rule_edop": r"\brule=edop\b",
    "triples": r"\bdifference[- _]triples?",
    "by_order": r"(?<![^\W_])by[- _](?:the[- _])?(?:order|number of marks)",
}


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


_ANY_WORD = _pattern("|".join(f"(?P<{name}>{pattern})" for name, pattern in _WORDS.items()))
_UNIT = _pattern(r"\s*+(?:[kcmnuµμ]?m|[mnpuµμ]?s|[kMGT]?Hz|dBm?|[km]?g|microns?|\w*met(?:er|re)s?|miles?|nano\w+)\b")
_THINGS = r"users?|nodes?|stations?|trials?|runs?|samples?|channels?|wavelengths?|(?:code)?words?|blocks?|rows?|codes"
_COUNTS_THINGS = _pattern(rf"\s*+;?\s*+(?:(?:#|%|//)\s*+(?:[a-z.]++ ){{0,4}}?)?(?:{_THINGS})\b(?!\s*+[:=])")
_AFTER_THINGS = _pattern(r"(?<!\d )\b(?:number of \w++|users|nodes|trials|runs|samples)[\s:,]*+$")
_OF_LENGTH = _pattern(r"\b(?:length|chips?|slots?|modulus|period)\b")
_OF_RULERS = _pattern(r"\b(?:rulers?|golomb|span|scope|triangle)\b")
_OF_CODES = _pattern(r"\b(?:OOC|code|correlation|index|difference|weight|famil|limit)|\b[nvwk]\s*+=")
_OF_LIGHT = _pattern(r"\b(?:laser|wavelength|poisson|rate)")
_LEADS_IN = _pattern(
    r"(?:^|[^\w\s]|\d|\b(?:of|with|and|for|the|has|have|at|code|codeword|word|sequence|signature|frame|cyclic|"
    r"OOC|int|const|let|var))\s*+$"
)
_PART_OF_A_COUNT = _pattern(r"\b(?:most|least|to|first|last|than|bound|of|other|next|only|max\w*+|possible)[\s:]*+$")

_OF_DIFFERENCES = _pattern(r"\b(?:[CR]?DFs?|CDP|R?DS|difference|famil|packing|relative)")
_OF_OPTICAL_CODES = _pattern(r"OOC|optical|orthogonal|\bcodes?\b|λ_?a|lambda_?\{?a")
_OF_RELATIVE_SETS = _pattern(r"\bRDS\b|relative difference[- ]set")
_OF_OTHER_DESIGNS = _pattern(
    r"\b(?:partial|almost|external|divisible|strong|signed)[- ]difference|difference[- ](?:matri|cover|system|triangle)"
)
_NUMBERS_IN_BRACKETS = r"\((?=[^()]*?\d[^()]*?[,; ][^()]*?\d)[^()]{3,60}\)"
_NOTATION = re.compile(
    rf"(?:\b\d{_DASH})?{_NUMBERS_IN_BRACKETS}(?:[$ ]?[-–]\$?[^\W\d][\w-]*+"
    rf"|[$\s]*+(?:\w++ )?(?:{_KIND_AFTER}|design|covering)\w*+)"
    rf"|\b[A-Z][A-Z_\d]{{0,5}}{_NUMBERS_IN_BRACKETS}"
)

_OF = rf"(?:{_IS}| (?:is |of )?){_VALUE}"
_NO_AIM = "".join(f"(?<!{word} )" for word in ("max", "maximum", "target", "known", "record", "within"))
_FIGURES = {
    "scope": rf"(?<![\w-]){_NO_AIM}(?<!total )scope{_OF}",
    "total span": rf"(?<![\w-]){_NO_AIM}(?:total[ _](?:span|scope)|sum of (?:the )?(?:spans|lengths)){_OF}",
    "order": rf"(?:^\W*+|[,;(]\s*+|rulers? (?:of )?)order(?:{_IS}|[ -])(\d{{1,4}})\b(?![\s,]*+\d)"
    r"|(?<![\w.,-])(?<!\d )(\d{1,4})[ -]marks?\b(?!\s*+[:=\d\[{(])",
    "rulers": r"(?<![\w.,-])(?<!\d )(?<!order )(\d{1,6}) (?:disjoint )?(?:Golomb )?rulers\b",
    "period": rf"{_NAME_START}period{_IS}{_VALUE}(?!\s*+[mnpuµμ]?s\b)",
}
"""These stay in the text, since they may be part of a label."""
_ANY_FIGURE = _pattern("|".join(f"(?:{pattern})" for pattern in _FIGURES.values()))
_IN_THOUSANDS = _pattern(
    r"((?:\b[nv]|length|\bmod\w*+)[\s:={$]{1,4})"
    r"(\d{1,2}(?:(?:[ _']|\\,)\d{3}){2}|\d{1,3}(?:[ _']|\\,)\d{3})(?![\w.]?\d|[\s,;]++\d)"
)
_SPLIT_NUMBER = _pattern(r"\s*+([^\s\d,;(){}\[\]]++)\s*+\d++\W*+")

Stated = Iterator[tuple[str, int, Strength]]


@dataclass(frozen=True)
class _Context:
    """What stands round a match. `after` runs on into the line's comment."""

    before: str
    after: str
    line: str


def unknown_notation(text: str) -> str | None:
    """Parameters such as "(13,6,2,3)-PDS", in a title from which all that is understood has been taken."""
    return match[0] if "(" in text and (match := _NOTATION.search(text[:500])) else None


def _code(n: int, weights: Iterable[int], lambda_a: int, lambda_c: int) -> Stated:
    numbers = [("title", 0), ("length", n), *(("weight", w) for w in weights)]
    yield from ((about, value, Strength.FIRM) for about, value in numbers)
    yield from (("lambda_a", lambda_a, Strength.FIRM), ("lambda_c", lambda_c, Strength.FIRM))


def _numbers(text: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", text)]


def _t_packing(match: re.Match[str], _: _Context) -> Stated:
    """In a t-(v, k, 1) packing no t points lie in two blocks, so two blocks share at most t - 1."""
    t, v, weights, index = int(match[1]), int(match[2]), _numbers(match[3]), int(match[4])
    if t == 2:
        yield from (*_code(v, weights, index, index), ("index", index, Strength.FIRM))
    elif index == 1:
        yield from _code(v, weights, t - 1, t - 1)
    else:  # no limit on correlation says the same
        yield "unknown", 0, Strength.FIRM


def _steiner_system(match: re.Match[str], _: _Context) -> Stated:
    """S(t, k, v) is a t-(v, k, 1) design. Triple and quadruple systems have names of their own."""
    named = {"t": (2, 3), "q": (3, 4)}.get((match[4] or "").lower())
    t, k, v = (*named, int(match[5])) if named else map(int, match.groups()[:3])
    if 1 < t < k < v and (named or re.search(r"steiner|cyclic|design|system", match.string, re.IGNORECASE)):
        yield from _code(v, [k], t - 1, t - 1)


def _relative(numbers: tuple[str, ...], line: str) -> list[tuple[str, int, Strength]]:
    """Beside the name of a difference family, four numbers are (v, g, k, λ); and of a relative set, (v/g, g, k, λ)."""
    if not all(numbers) or not numbers[1].isdecimal() or not _OF_DIFFERENCES.search(line):
        return []
    v, g, weights, index = int(numbers[0]), int(numbers[1]), _numbers(numbers[2]), int(numbers[3])
    is_said = re.search(r"relative|\bRD[FS]\b|\(v\s*+,\s*+g\b", line, re.IGNORECASE)
    if not is_said and (_OF_OPTICAL_CODES.search(line) or min(weights, default=0) < 3):
        return []
    v *= g if _OF_RELATIVE_SETS.search(line) else 1
    if not g or v % g:
        return [("unknown", 0, Strength.FIRM)] if is_said or min(weights, default=0) >= g else []
    return [*_code(v, weights, index, index), ("index", index, Strength.FIRM), ("subgroup", g, Strength.FIRM)]


def _subgroup(match: re.Match[str], around: _Context) -> Stated:
    if _OF_DIFFERENCES.search(around.line) or _OF_OPTICAL_CODES.search(around.line):
        yield "subgroup", int(match[1] or match[2]), Strength.FIRM


def _parameters(match: re.Match[str], around: _Context) -> Stated:
    """(n, w, λ) or (n, w, λa, λc) beside the name of a kind of code. A conflict-avoiding code is just (n, w)."""
    groups = match.groups()
    n, weights, first, second = groups[:4] if groups[0] else groups[4:]
    each = _numbers(weights)
    if _OF_OTHER_DESIGNS.search(around.line):
        yield "unknown", 0, Strength.FIRM
        return
    if relative := _relative((n, weights, first, second), around.line):
        yield from relative
        return
    nearby = match.string[match.start() : match.end() + 12]
    if re.search(r"CAC|conflict", nearby, re.IGNORECASE):
        first, second = str(max(each, default=1)), first or "1"
    elif not first:
        return
    lambda_a = max(autos := _numbers(first), default=1)
    yield from _code(int(n), each, lambda_a, int(second) if second else lambda_a)
    if len(autos) == len(each) > 1 and second:
        yield from (("lambda_a_of_each", limit, Strength.FIRM) for limit in autos)
    yield "index", lambda_a, Strength.FIRM


def _parameters_with_wavelengths(match: re.Match[str], _: _Context) -> Stated:
    """(m × n, w, λ) or (m × n, w, λa, λc)."""
    m, n, w, lambda_a, lambda_c = match.groups()
    numbers = {"wavelengths": m, "length": n, "weight": w, "lambda_a": lambda_a, "lambda_c": lambda_c or lambda_a}
    yield "title", 0, Strength.FIRM
    yield from ((about, int(value), Strength.FIRM) for about, value in numbers.items())


def _wavelengths(match: re.Match[str], _: _Context) -> Stated:
    yield "wavelengths", int(match[1] or match[2]), Strength.NAMED


def _header(match: re.Match[str], _: _Context) -> Stated:
    """The line "CDF n w". A third number may be λ or the size, so it is not used."""
    yield from (("title", 0, Strength.FIRM), ("length", int(match[1]), Strength.FIRM))
    yield "weight", int(match[2]), Strength.FIRM


def _modulus(match: re.Match[str], _: _Context) -> Stated:
    yield "length", int(match[match.lastindex or 0]), Strength.FIRM


def _length(match: re.Match[str], around: _Context) -> Stated:
    strength = Strength.NAMED if _LEADS_IN.search(around.before) else Strength.HINT
    cyclic = re.search(r"modular|cyclic|circular", around.line, re.IGNORECASE)
    if not cyclic and not _UNIT.match(around.after):
        yield "ruler_length", int(match[1]), strength
    if _UNIT.match(around.after) or (_OF_RULERS.search(around.line) and not cyclic):
        strength = Strength.FOREIGN
    yield "length", int(match[1]), strength


def _letter(match: re.Match[str], around: _Context) -> Stated:
    """Small n and v are the length nearly everywhere. Programs give the capitals to anything."""
    name, value = (group for group in match.groups() if group)
    counts_things = _COUNTS_THINGS.match(around.after) or _AFTER_THINGS.search(around.before)
    of_length = _OF_LENGTH.search(around.line)
    if _UNIT.match(around.after) or (counts_things and not of_length):
        strength = Strength.FOREIGN
    elif name.islower() or of_length or re.search(r"\b(?:w|k|lambda\w*+|λ\w?)\s*+=", around.line, re.IGNORECASE):
        strength = Strength.NAMED
    else:
        strength = Strength.HINT
    if int(value):
        yield "length", int(value), strength


def _triangle_set(match: re.Match[str], _: _Context) -> Stated:
    """An (n, k) difference triangle set has n rulers of k + 1 marks. Some authors count the marks with k."""
    yield "rulers", int(match[1]), Strength.FIRM
    yield from (("weight", int(match[2]) + more, Strength.FIRM) for more in (0, 1))


def _limit(match: re.Match[str], around: _Context) -> Stated:
    """λa and λc can be nothing else. A bare λ is also the usual name of a wavelength or a rate."""
    which = match[1].lower() if match[1] else "ac"
    if _UNIT.match(around.after) or (_OF_LIGHT.search(around.line) and not _OF_CODES.search(around.line)):
        strength = Strength.FOREIGN
    elif len(which) == 1:
        strength = Strength.FIRM
    elif _LEADS_IN.search(around.before) or _OF_CODES.search(around.line):
        strength = Strength.NAMED
    else:
        strength = Strength.HINT
    yield from ((f"lambda_{name}", int(match[2]), strength) for name in which)
    if len(which) == 2:
        yield "index", int(match[2]), strength


def _setting(match: re.Match[str], _: _Context) -> Stated:
    """A constraint, or a λa for each weight, under the name that `solve` gives it."""
    name, values = (match[1] or match[3]).lower(), _numbers(match[2] or match[4])
    yield from ((name + "_of_each" * (name == "lambda_a"), value, Strength.FIRM) for value in values)
    if name == "lambda_a":
        yield name, max(values), Strength.FIRM


def _weight(match: re.Match[str], around: _Context) -> Stated:
    name, assigned, values = match.groups()
    beside_length = re.search(r"\blength\W++\d|\b[nv]\W*+[=:]|\bmod\b", around.line, re.IGNORECASE)
    if _UNIT.match(around.after):
        strength = Strength.FOREIGN
    elif beside_length or (assigned and name not in ("k", "K", "W")):
        strength = Strength.NAMED
    else:
        strength = Strength.HINT if len(name) > 1 else Strength.FOREIGN
    yield from (("weight", int(w), strength) for w in re.findall(r"\d+", values))


def _size(match: re.Match[str], around: _Context) -> Stated:
    """A bare size could be that of a block or of the group; oocsat's own stands before the form."""
    if re.match(r"\s++form=", around.after):
        yield "size", int(match[2]), Strength.FIRM
    else:
        meant = match[1].lower() == "size" and _LEADS_IN.search(around.before) and not _UNIT.match(around.after)
        yield "size", int(match[2]), Strength.NAMED if meant else Strength.FOREIGN


def _count(match: re.Match[str], around: _Context) -> Stated:
    partial = _PART_OF_A_COUNT.search(around.before) and not re.search(r"(?:code|OOC|family) of\s*+$", around.before)
    if not partial and not re.match(r"\s*+(?:per|each|a line|out of|of \d)", around.after):
        yield "size", int(match[1]), Strength.FIRM


Rule = Callable[[re.Match[str], _Context], Stated]

_RULES: tuple[tuple[re.Pattern[str], Rule], ...] = (
    (
        _pattern(
            rf"{_NAME_START}(?:(lambda_a){_IS}(\d{{1,9}}(?:,\d{{1,9}})++)"
            rf"|(min_gap|max_span|forbid_differences){_IS}(\d{{1,100}}(?:,\d{{1,9}})*+))(?![\w.])"
        ),
        _setting,
    ),
    (
        _pattern(
            r"\(\s*+(\d{1,4})\s*+(?:x|×|\\times)\s*+(\d{1,9})"
            + r"\s*+,\s*+(\d{1,6})" * 2
            + r"(?:\s*+,\s*+(\d{1,6}))?\s*+\)"
        ),
        _parameters_with_wavelengths,
    ),
    (
        _pattern(
            rf"{_NAME_START}(?:wavelengths{_IS}{_VALUE}(?!\s*+(?:,\s*+\d|nm))"
            rf"|(?<![=:] )(?<![=:])(\d{{1,4}}) wavelengths\b)"
        ),
        _wavelengths,
    ),
    (
        _pattern(
            rf"(?<![\w.-])([2-9])(?:\$?[-–]\$?|{_DASH}(?=[^()]*+\([^()]*+\)[$\s-]*+(?:packing|design)))"
            rf"\(\s*+(\d{{1,9}})\s*+,\s*+({_SEVERAL})\s*+,\s*+(\d{{1,6}})\s*+\)"
            r"(?![$\s-]*+(?:OOC|optical|codes?\b|C?DF|difference|covering))"
            r"(?:(?<=\))[$\s-]*+(?=[^\W\d])|\$?[\s:.]*+$)"
        ),
        _t_packing,
    ),
    (
        re.compile(r"\bS\(\s*+(\d)\s*+,\s*+(\d{1,3})\s*+,\s*+(\d{1,9})\s*+\)|\b[CS]?S([TQ])S\((\d{1,9})\)"),
        _steiner_system,
    ),
    (_pattern(r"\(\s*+(\d{1,6})\s*+,\s*+(\d{1,3})\s*+\)[$\s-]*+(?=D[TΔ]S|difference[- ]triangle)"), _triangle_set),
    (_pattern(rf"{_TUPLE}(?:[$\s-]*+(?={_KIND_AFTER}))|(?:{_KIND_BEFORE}){_TUPLE}"), _parameters),
    (_pattern(r"\b(\d{1,9})\$?-regular\b|\brelative to (?:an?|the) subgroup of order (\d{1,9})\b"), _subgroup),
    (_pattern(r"^\s*+(?:CDF|OOC|parameters)[\s;,]++(\d{1,12})[\s;,]++(\d{1,6})(?:[\s;,]++\d++){0,2}"), _header),
    (
        _pattern(
            r"\(\s*+mod(?:ulo)?\s*+(\d{1,12})\s*+\)|\\[pb]?mod\s*+\{\s*+(\d{1,12})\s*+\}|\bZ(?:mod)?\s*+\((\d{1,12})\)"
            rf"|(?:\\mathbb\s*+\{{Z\}}|\bZ|ℤ)_?\{{(\d{{1,12}})\}}|(?:\\mathbb\s*+\{{Z\}}_|\bZ_|ℤ_?){_VALUE}"
            rf"|(?:\\[pb]?mod|\bmod(?:ulo|ulus)?|取?模)(?:{_IS}|[\s;,]*+\$?){_VALUE}"
        ),
        _modulus,
    ),
    (_pattern(rf"(?<![^\W_])length(?:{_IS}|[\s;,]*+(?:(?:is|of) )?){_VALUE}"), _length),
    (_pattern(rf"{_NAME_START}([nv]){_IS}{_VALUE}|^\s*+([nv])[\s;,]++{_VALUE}[\s;,]*+$"), _letter),
    (_pattern(rf"(?<![^\W_])(?:\\?lambda|λ)[_-]?\{{?([ac])?\}}?{_IS}{_VALUE}"), _limit),
    (
        _pattern(
            rf"{_NAME_START}(weights?|w|k)(?:({_IS})|(?<=\w\w)\s++)"
            r"(\d{1,3}(?:(?:,|, | and )\d{1,3}(?!\s*+(?:code|base|block)))*+)(?![\w.]\d|\w|\s++\d)"
        ),
        _weight,
    ),
    (_pattern(rf"{_NAME_START}(size|M){_IS}{_VALUE}(?![\s,;]++\d)"), _size),
    (_pattern(r"(?<![\w.,-])(?<!\d )(\d{1,9}) (?:code ?words?|(?:base )?blocks?)\b"), _count),
)


def statements_in(text: str, line: int, whole_line: str | None = None) -> tuple[list[Statement], str]:
    """What this text says, and the text without it. `whole_line` is the text with its comment."""
    found = [Statement(match.lastgroup or "", 0, line) for match in _ANY_WORD.finditer(text)]
    if not any(map(str.isdecimal, text)):
        return found, text
    whole_line = whole_line or text
    comment = whole_line[len(text.rstrip()) :].strip() if whole_line.startswith(text.rstrip()) else ""
    text = _IN_THOUSANDS.sub(lambda match: match[1] + re.sub(r"\D", "", match[2]), text)
    for about, figure in _FIGURES.items() if _ANY_FIGURE.search(text) else ():
        for match in _pattern(figure).finditer(text):
            found.append(Statement(about, int(match[match.lastindex or 0]), line, text=match[0].strip()))
    for pattern, rule in _RULES:

        def take(match: re.Match[str], rule: Rule = rule) -> str:
            before = match.string[max(0, match.start() - 60) : match.start()]
            after = f"{match.string[match.end() : match.end() + 60]} {comment[:60]}"
            stated_here = list(rule(match, _Context(before, after, whole_line[:500])))
            found.extend(Statement(*said[:2], line, said[2], match[0].strip()) for said in stated_here)
            split = _SPLIT_NUMBER.fullmatch(after.rstrip())
            if split and any(about == "length" for about, *_ in stated_here) and not _OF_CODES.search(f"{split[1]}="):
                found.append(Statement("unclear", 0, line, text=whole_line.strip()))
            return " " if stated_here else match[0]

        text = pattern.sub(take, text)
    return found, text
