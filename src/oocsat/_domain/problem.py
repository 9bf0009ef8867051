"""What is asked for, validated and frozen."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import gcd
from typing import Any

import numpy as np
from numpy.typing import NDArray

from oocsat._domain.arguments import Whole, in_order_of, whole, wholes
from oocsat._domain.code import Code, code_in
from oocsat._domain.constraints import SPACINGS, in_words, stored_constraints
from oocsat._domain.errors import InputError
from oocsat._domain.forms import Word, differences_of, fold, standard_word
from oocsat._domain.frame import Frame, checked_frame
from oocsat._domain.multipliers import checked_multipliers, generated

MAX_LENGTH = 200_000
MAX_WEIGHT = 512
MAX_WEIGHTS = 8

PerWeight = Whole | Iterable[Whole]
"""One value for all weights, one for each in their order, or a mapping from weight to value."""
Demand = tuple[int, ...]
"""How many codewords of each weight are to be added to the kept ones."""


@dataclass(frozen=True)
class Problem:
    """The codes that are allowed. `pose` makes one from a user's arguments.

    A *level* measures size in a way that also suits mixed weights. With one weight, level k adds k codewords to the
    kept ones. With several, it brings each weight up to k times its share in `ratio`. A code of one level contains a
    code of every lower level, so refuting a level refutes all above it.
    """

    n: int
    weights: tuple[int, ...]
    lambda_a: tuple[int, ...]
    lambda_c: int
    ratio: tuple[int, ...] = (1,)
    size: tuple[int, ...] | None = None
    keep: tuple[Word, ...] = ()
    min_gap: int = 1
    forbid_differences: tuple[int, ...] = ()
    max_span: int | None = None
    wavelengths: int = 1
    one_per_chip: bool = False
    multipliers: tuple[int, ...] = ()  # they must map the code to itself, so a part of a code need not be one

    @cached_property
    def frame(self) -> Frame:
        """Codewords, the kept ones too, are positions in it."""
        return Frame(self.n, self.wavelengths)

    def code(self, words: Iterable[Iterable[int]]) -> Code:
        return code_in(self.frame, words)

    def shape(self) -> dict[str, Any]:
        """The JSON keys that only a problem with wavelengths has."""
        return {} if self.frame.is_cyclic else {"wavelengths": self.wavelengths, "one_per_chip": self.one_per_chip}

    @cached_property
    def group(self) -> tuple[int, ...]:
        """All products of the prescribed multipliers."""
        return tuple(generated(self.multipliers, self.n).tolist())

    @property
    def needs_mirrors(self) -> bool:
        """Whether the multipliers make each codeword its own mirror image. Two mirror images meet twice."""
        return bool(self.multipliers) and self.lambda_c == 1 and self.n - 1 in self.group

    @property
    def mixed(self) -> bool:
        return len(self.weights) > 1

    @property
    def constrained(self) -> bool:
        return bool(self.keep or self.min_gap > 1 or self.forbid_differences or self.span < self.n)

    @property
    def keeps_other_weights(self) -> bool:
        return any(len(word) not in self.weights for word in self.keep)

    @property
    def span(self) -> int:
        """The limit on an added codeword's span, or n if there is none that any could break."""
        widest = self.n - -(-self.n // max(self.weights))
        return self.n if self.max_span is None or self.max_span >= widest else self.max_span

    @property
    def is_linear(self) -> bool:
        """Whether the span is so short that nothing wraps round: the codewords are then rulers."""
        return 2 * self.span < self.n

    @property
    def distinct_differences(self) -> bool:
        """Whether the rule is simply that no difference occurs twice, which the fastest engines need."""
        return self.frame.is_cyclic and self.lambda_c == max(self.lambda_a) == 1 and min(self.weights) > 1

    @cached_property
    def banned(self) -> frozenset[int]:
        """The folded differences that no added codeword may have.

        All gaps are at least g exactly when no folded difference is below g. With λc = 1 a kept
        codeword does nothing to the others but take its differences away. Banning the differences above the
        span is not enough to keep it: three pulses may lie all round the cycle.
        """
        if not self.frame.is_cyclic:
            return frozenset()
        banned = {*range(1, min(self.min_gap, self.n // 2 + 1)), *self.forbid_differences}
        banned.update(range(self.span + 1, self.n // 2 + 1))
        if self.lambda_c == 1:
            banned.update(d for word in self.keep for d in differences_of(word, self.n))
        if max(self.lambda_a) == 1 and self.n % 2 == 0:
            banned.add(self.n // 2)  # it is its own negative, so it gives autocorrelation 2
        return frozenset(banned)

    @cached_property
    def is_banned(self) -> NDArray[np.bool_]:
        """For each difference 0..n-1, whether it is 0 or its folded form is banned."""
        banned = np.zeros(self.n, dtype=bool)
        folded = np.array([0, *self.banned])
        banned[folded] = banned[-folded] = True
        return banned

    def auto_limit(self, weight: int) -> int:
        """λa for a codeword of this weight. A kept codeword of an unlisted weight gets the loosest."""
        return self.lambda_a[self.weights.index(weight)] if weight in self.weights else max(self.lambda_a)

    def counts(self, words: Iterable[Sequence[int]]) -> tuple[int, ...]:
        """How many of these codewords have each weight."""
        lengths = [len(word) for word in words]
        return tuple(lengths.count(w) for w in self.weights)

    @cached_property
    def credit(self) -> tuple[int, ...]:
        """The kept codewords that count towards each weight's share."""
        return self.counts(self.keep) if self.mixed else (0,)

    def demand(self, level: int) -> Demand:
        return tuple(max(0, level * r - kept) for r, kept in zip(self.ratio, self.credit, strict=True))

    def level(self, counts: Sequence[int]) -> int:
        """The highest level that these numbers of added codewords reach."""
        return min((c + kept) // r for c, kept, r in zip(counts, self.credit, self.ratio, strict=True))

    def size_at(self, level: int) -> int:
        return len(self.keep) + sum(self.demand(level))

    def trim(self, words: Iterable[Word], level: int) -> list[Word]:
        """As many of these added codewords as a level takes."""
        pool = list(words)
        wanted = zip(self.weights, self.demand(level), strict=True)
        return [word for w, count in wanted for word in [x for x in pool if len(x) == w][:count]]

    @property
    def target(self) -> int | None:
        """The level that `size` asks for, if it was given."""
        if self.size is None:
            return None
        return self.size[0] // self.ratio[0] if self.mixed else max(0, self.size[0] - len(self.keep))

    def keeping(self, words: Iterable[Word]) -> "Problem":
        """The problem of what else fits beside these codewords."""
        return replace(self, keep=(*self.keep, *words), size=None)

    def per_weight(self, values: Sequence[int]) -> int | list[int]:
        """A value per weight as users give and get it: a list only when weights are mixed."""
        return list(values) if self.mixed else values[0]

    def constraints(self) -> dict[str, Any] | None:
        """The stored form of the constraints, or None if there is none."""
        if not self.constrained and self.max_span is None:
            return None
        return stored_constraints({name: getattr(self, name) for name in SPACINGS}, map(self.frame.listed, self.keep))

    @property
    def title(self) -> str:
        """The parameters, with each constraint in words."""
        given = list(in_words(self.constraints(), self.per_weight(self.weights)))
        shares = [f"weights in the ratio {':'.join(map(str, self.ratio))}"] if self.mixed else []
        return f"{self} codes" + "".join(f", {phrase}" for phrase in (*shares, *given))

    def __str__(self) -> str:
        def show(values: Sequence[int]) -> str:
            return str(values[0]) if len(set(values)) == 1 else "{" + ",".join(map(str, values)) + "}"

        weights = sorted({*self.weights, *map(len, self.keep)}) if self.keeps_other_weights else self.weights
        return f"({self.frame}, {show(weights)}, {show(self.lambda_a)}, {self.lambda_c})"


def pose(
    n: Whole,
    w: PerWeight,
    lambda_a: PerWeight = 1,
    lambda_c: Whole = 1,
    *,
    size: PerWeight | None = None,
    ratio: Iterable[Whole] | None = None,
    keep: Code | Iterable[Iterable[Whole]] | None = None,
    min_gap: Whole = 1,
    forbid_differences: Iterable[Whole] = (),
    max_span: Whole | None = None,
    wavelengths: Whole = 1,
    one_per_chip: bool = False,
    multipliers: Whole | Iterable[Whole] = (),
) -> Problem:
    """Validate a user's arguments. `oocsat._checks.validity.check_keep` judges the kept codewords."""
    n = whole("the length n", n, 1, MAX_LENGTH)
    frame, weights = checked_frame(n, wavelengths, MAX_LENGTH), wholes("the weight w", w, 1)
    if not 0 < len(weights) <= MAX_WEIGHTS or len(set(weights)) < len(weights):
        raise InputError(f"w must be one weight, or up to {MAX_WEIGHTS} different ones, got {list(weights)}")
    if max(weights) > frame.positions:
        most = "the length n" if frame.is_cyclic else "wavelengths times chips"
        raise InputError(f"the weight w must be at most {most}, got w={max(weights)} and n={frame}")
    whole("the weight w", max(weights), 1, MAX_WEIGHT)
    size, ratio = in_order_of(weights, "size", size), in_order_of(weights, "ratio", ratio)
    autos = auto_limits(in_order_of(weights, "lambda_a", lambda_a), frame, MAX_LENGTH)
    autos = _one_per_weight("lambda_a", autos * len(weights) if len(autos) == 1 else autos, weights)
    kept = as_code(keep, n, frame.wavelengths)
    if kept._frame != frame:
        raise InputError(f"the codewords to keep must have length {frame}, got length {kept._frame}")
    shares, counts = _shares_and_counts(weights, ratio, size, sum(len(word) not in weights for word in kept.codewords))
    forbidden = wholes("a forbidden difference", forbid_differences, 1)
    if any(d >= n for d in forbidden):
        raise InputError(f"a forbidden difference must lie in 1..{n - 1}, got {max(forbidden)}")
    problem = Problem(
        n,
        weights,
        autos,
        whole("lambda_c", lambda_c, 1, MAX_LENGTH),
        shares,
        counts,
        kept._words,
        whole("min_gap", min_gap, 1),
        tuple(sorted({fold(d, n) for d in forbidden})),
        None if max_span is None else whole("max_span", max_span, 1),
        frame.wavelengths,
        bool(one_per_chip) and not frame.is_cyclic,
        checked_multipliers(multipliers, n),
    )
    if not frame.is_cyclic:
        _refuse_what_needs_one_wavelength(problem)
    if problem.multipliers:
        _refuse_what_the_multipliers_do_not_keep(problem)
    return problem


def auto_limits(lambda_a: PerWeight, frame: Frame, most: int) -> tuple[int, ...]:
    """Only with wavelengths can two pulses avoid each other at every shift."""
    return wholes("lambda_a", lambda_a, int(frame.is_cyclic), most)


def _refuse_what_needs_one_wavelength(problem: Problem) -> None:
    asked = {
        "mixed weights": problem.mixed or problem.keeps_other_weights,
        "--min-gap": problem.min_gap > 1,
        "--forbid-difference": problem.forbid_differences,
        "--max-span": problem.max_span is not None,
        "--multipliers": problem.multipliers,
    }
    for name in (name for name, is_asked in asked.items() if is_asked):
        raise InputError(f"a search with wavelengths cannot take {name}. Leave out one of them")


def _refuse_what_the_multipliers_do_not_keep(problem: Problem) -> None:
    n, ruled_out = problem.n, {*range(1, min(problem.min_gap, problem.n // 2 + 1)), *problem.forbid_differences}
    if problem.mixed:
        raise InputError("a search with --multipliers takes one weight. Leave out one of them")
    kept = {standard_word(word, n) for word in problem.keep}
    for unit in problem.multipliers:
        for d in (d for d in sorted(ruled_out) if fold(d * unit, n) not in ruled_out):
            flag = "--min-gap" if d < problem.min_gap else "--forbid-difference"
            raise InputError(
                f"the multiplier {unit} does not keep {flag}: it maps the difference {d}, which is ruled out, "
                f"to {fold(d * unit, n)}, which is not. Forbid that too, or leave out one of them"
            )
        if problem.span < n and unit != n - 1:
            raise InputError(f"the multiplier {unit} does not keep --max-span: only -1 does. Leave out one of them")
        for word in (word for word in problem.keep if standard_word((x * unit for x in word), n) not in kept):
            raise InputError(
                f"the multiplier {unit} does not keep --keep: it maps {list(word)} to a codeword that is not kept. "
                "Keep its whole orbit"
            )


def as_code(keep: Code | Iterable[Iterable[Whole]] | None, n: Whole, wavelengths: int = 1) -> Code:
    """Codewords to keep, as a code of length n unless they are one already."""
    if isinstance(keep, Code):
        return keep
    return Code(n, () if keep is None else keep, wavelengths)


def _shares_and_counts(
    weights: tuple[int, ...], ratio: Iterable[Whole] | None, size: PerWeight | None, others: int
) -> tuple[tuple[int, ...], tuple[int, ...] | None]:
    """The ratio in lowest terms, and the exact counts if any.

    One size for several weights is their total. It includes the `others`: kept codewords of none of these weights.
    """
    mixed = len(weights) > 1
    shares = _one_per_weight("ratio", (1,) * len(weights) if ratio is None else wholes("ratio", ratio, 1), weights)
    shares = tuple(share // gcd(*shares) for share in shares)
    if size is None:
        return shares, None
    counts = wholes("size", size, int(mixed))
    if mixed and len(counts) == 1:
        level, over = divmod(counts[0] - others, sum(shares))
        if level < 0 or over:
            less = f", less the {others} kept of other weights," if others else ""
            raise InputError(
                f"size {counts[0]}{less} does not split in the ratio {':'.join(map(str, shares))}. "
                "Give one count per weight"
            )
        return shares, tuple(level * share for share in shares)
    _one_per_weight("size", counts, weights)
    implied = tuple(count // gcd(*counts) for count in counts) if mixed else shares
    if ratio is not None and implied != shares:
        raise InputError(f"size {list(counts)} is not in the ratio {list(shares)}. Give only one of them")
    return implied, counts


def _one_per_weight(name: str, values: tuple[int, ...], weights: tuple[int, ...]) -> tuple[int, ...]:
    if len(values) != len(weights):
        raise InputError(f"{name} needs one value per weight ({len(weights)}), got {list(values)}")
    return values
