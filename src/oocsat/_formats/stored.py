"""oocsat's own JSON: a code, a result or a family. `code.schema.json` describes it."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from oocsat._domain.arguments import RULES, choice, whole, wholes
from oocsat._domain.code import Code, as_rulers
from oocsat._domain.codeword import Codeword
from oocsat._domain.constraints import Spacing, spacing_in, stored_constraints
from oocsat._domain.errors import InputError, NoCodeError, NoLengthError
from oocsat._domain.result import SCHEMA, SCHEMA_WITH_WAVELENGTHS, SCHEMAS, schema_of
from oocsat._formats.reading.draft import quoted
from oocsat._formats.reading.ledger import Unread


class Figure(NamedTuple):
    """Something that a file claims in words: the "total span", or that differences are "used" or "unused"."""

    about: str
    numbers: tuple[int, ...]
    is_cyclic: bool = True


@dataclass(frozen=True)
class Design:
    """The file calls its code a difference `kind`: "family" or "set"."""

    kind: str
    index: int | None
    subgroup: int = 1  # a relative family leaves the subgroup of this order unused


@dataclass(frozen=True)
class StoredSet:
    """A code, with the limits that its file states and the other things that the file claims of it."""

    code: Code
    lambda_a: int | dict[int, int] | None = None  # one limit, or one for each weight
    lambda_c: int | None = None
    claims: dict[str, Any] = field(default_factory=dict)
    weight_of_each: tuple[int | None, ...] = ()  # as a column of the file states it
    design: Design | None = None
    length_of_each: tuple[int | None, ...] = ()  # of rulers, as the file states it
    one_per_chip: bool = False
    label: str | None = None  # what a catalogue calls it
    line: int | None = None  # where it starts in a catalogue
    fault: InputError | None = None  # why this entry of a catalogue cannot be read. It then has no codewords
    figures: tuple[Figure, ...] = ()
    unread: tuple[Unread, ...] = ()  # what stands near it in its file, and could not be accounted for
    columns: dict[str, str] = field(default_factory=dict)  # the user's own, in a table or an object of runs
    rival: "tuple[StoredSet, str] | None" = None  # another plausible reading, and what to say of it

    @property
    def spacing(self) -> Spacing:
        return spacing_in(self.claims.get("constraints"))


def unreadable(fault: InputError, line: int | None = None, label: str | None = None) -> StoredSet:
    return StoredSet(Code(1), label=label, line=line, fault=fault.with_traceback(None))


@dataclass(frozen=True)
class Reading:
    """What a file holds, and in words how it was read. `document` is the JSON object, if it was one."""

    sets: tuple[StoredSet, ...]
    how: str
    document: dict[str, Any] | None = None
    doubts: tuple[str, ...] = ()  # what may have been misread
    separable: bool = False  # as a catalogue, it would be cut into more codes
    passed_over: tuple[str, ...] = ()  # the names of other keys, columns and lines, which may claim something
    is_catalogue: bool = False
    advice: str | None = None  # another way to read it, which is worth a word if this one gives no valid code
    rule: str | None = None  # between the sets of a family, if the file states one

    @property
    def unread(self) -> list[Unread]:
        return [entry for stored in self.sets for entry in stored.unread]


def is_own(document: Any) -> bool:
    """Whether it has oocsat's keys, whoever wrote it."""
    if not isinstance(document, dict):
        return False
    sets = document.get("sets")
    if "schema" in document or (isinstance(sets, list) and sets and all(map(is_own, sets))):
        return True
    words = document.get("codewords", document.get("dopr"))
    has_own_order = not has_pairs(words) or {"wavelengths", "one_per_chip", "lambda_a"} <= set(document)
    plain = isinstance(words, list) and all(isinstance(word, list | tuple) for word in words) and has_own_order
    return plain and ("n" in document or not {"v", "N", "length", "modulus"} & set(document))


def from_document(
    document: dict[str, Any], n: int | None = None, rulers: bool = False, wavelengths: int | None = None
) -> Reading:
    if whole("schema", document.get("schema", SCHEMA), 1) > (newest := SCHEMAS[-1]):
        raise InputError(f"it has schema {document['schema']}, and this oocsat reads up to {newest}. Upgrade oocsat")
    if document.get("sets") == [] and "codewords" not in document:
        status = quoted(str(document.get("status")))
        raise NoCodeError(f"it is a family with no sets, whose status is {status}. There is no code in it")
    members = document.get("sets") or [document]
    if not isinstance(members, list) or not all(isinstance(member, dict) for member in members):
        raise InputError('"sets" must be a list of objects')
    limits = {key: document.get(key) for key in ("lambda", "lambda_a", "lambda_c")}
    doubts: list[str] = []
    sets = tuple(_one_set({**limits, **member}, n, rulers, wavelengths, doubts) for member in members)
    of_family = [key for key in ("status", "count_proved", "count_bound") if document.get("sets") and document.get(key)]
    passed_over = tuple(f"the family's {key}" for key in of_family)
    return Reading(sets, "JSON", document, tuple(doubts), passed_over=passed_over, rule=_rule_of(document))


def _rule_of(document: dict[str, Any]) -> str | None:
    """Return the rule of a family. One that a release up to 1.3 stored without a rule was judged by the paper's."""
    if not document.get("sets") or (document.get("rule") is None and "schema" not in document):
        return None
    return choice('"rule"', document.get("rule") or "edop", RULES)


def _one_set(
    member: dict[str, Any], n: int | None, rulers: bool, wavelengths: int | None, doubts: list[str]
) -> StoredSet:
    words, gaps = member.get("codewords"), member.get("dopr")
    if not isinstance(gaps if words is None else words, list):
        raise InputError('it has no list "codewords". Give {"n": ..., "codewords": [[0, 1, 3], ...]}')
    length = member.get("n", n)
    if n not in (None, length):
        raise InputError(f"it states the length {length}, not {n}. Correct one of them")
    if words is None:
        words = [Codeword.from_dopr(row) for row in gaps or ()]
        length = words[0].n if length is None and words else length
    if length is None and not rulers:
        raise NoLengthError('it has no "n". Give the length with -n. To check rulers, use verify --rulers')
    counts_rulers = rulers and gaps is None  # in other programs' files, that is what n may do
    if (m := _wavelengths_of(member, words, wavelengths, doubts)) > 1 and length is not None:
        code = Code(length, words, m)
    else:
        code = as_rulers(words) if length is None or counts_rulers else Code(length, words)
    both = member.get("lambda")
    if isinstance(both, int) and both >= max(code.weights, default=2) > 1:
        doubts.append(f'"lambda": {both} is not taken as a limit on correlation. If it is one, give --lambda')
        both = None
    autos, cross = (both if member.get(key) is None else member[key] for key in ("lambda_a", "lambda_c"))
    if isinstance(autos, list):
        weights, limits = wholes("w", member.get("w"), 1), wholes("lambda_a", autos, int(m == 1))
        if len(weights) != len(limits) or not limits:
            raise InputError('"lambda_a" must have one value for each weight in "w"')
        autos = dict(zip(weights, limits, strict=True))
    elif autos is not None:
        autos = whole("lambda_a", autos, int(m == 1))
    cross = None if cross is None else whole("lambda_c", cross, 1)
    if not isinstance(per_chip := member.get("one_per_chip") or False, bool):
        raise InputError(f'"one_per_chip" must be true or false, got {per_chip!r:.40}')
    return StoredSet(code, autos, cross, member, one_per_chip=per_chip and m > 1)


def has_pairs(words: Any) -> bool:
    """Whether the pulses of these codewords are lists."""
    return isinstance(words, list) and any(
        isinstance(word, list) and word and isinstance(word[0], list) for word in words
    )


def _wavelengths_of(member: dict[str, Any], words: Any, given: int | None, doubts: list[str]) -> int:
    stated, is_own_code = member.get("wavelengths"), member.get("schema") == SCHEMA_WITH_WAVELENGTHS
    if not (is_own_code or has_pairs(words) or (not words and type(stated) is int)):
        if (given or 1) > 1:
            raise InputError("its pulses are single positions, so it has one wavelength. Leave out --wavelengths")
        if stated not in (None, 1):
            doubts.append('its pulses are single positions, so "wavelengths" is not taken to be part of the code')
        return 1
    if stated is None and (given or 1) == 1:
        raise InputError('it has no "wavelengths", which pairs (wavelength, chip) need. Give --wavelengths')
    if stated is not None and given not in (None, 1, stated):
        raise InputError(f"it states {stated!r:.40} wavelengths, not {given}. Correct one of them")
    return whole('"wavelengths"', given if stated is None else stated, 1)


def document_of(stored: StoredSet) -> dict[str, Any]:
    code, autos = stored.code, stored.lambda_a
    weights = list(autos) if isinstance(autos, dict) else list(code.weights)
    return {
        "schema": schema_of(code._frame),
        "n": code.n,
        **({"wavelengths": code.wavelengths, "one_per_chip": stored.one_per_chip} if code.wavelengths > 1 else {}),
        "w": weights[0] if len(weights) == 1 and not isinstance(autos, dict) else weights,
        "lambda_a": list(autos.values()) if isinstance(autos, dict) else autos,
        "lambda_c": stored.lambda_c,
        **({"constraints": stored_constraints(stored.spacing)} if stored.spacing else {}),
        "size": len(code),
        "codewords": code._listed(),
        **({"dopr": [list(gaps) for gaps in code.dopr]} if code.wavelengths == 1 else {}),
    }
