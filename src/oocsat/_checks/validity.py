"""The check that every answer passes before anyone sees it."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import comb, isqrt

import numpy as np
from numpy.typing import NDArray

from oocsat._checks import definition, edop
from oocsat._domain.code import Code
from oocsat._domain.errors import CheckError, InputError
from oocsat._domain.forms import Word, differences_of, span_of, standard_dopr
from oocsat._domain.problem import Problem

MAX_CODE_SIZE = 100_000
_MOST_PATTERNS = 32_000_000
_MOST_PULSES = 1_200_000
_MOST_PULSE_PAIRS = 15_000_000
_FEW_PULSE_PAIRS = 1_000  # up to here, counting them one by one is quicker than sorting
_COST_OF_PAIRS = 2.5  # of reporting pulses as (wavelength, chip), beside plain positions


def correlations(code: Code) -> tuple[NDArray[np.int64], int]:
    """Each codeword's autocorrelation and the largest cross-correlation, on which both methods agree."""
    words, n, m = code._words, code.n, code.wavelengths
    autos, cross = definition.auto_correlations(words, n, m), definition.max_cross(words, n, m)
    edop_autos, edop_cross = edop.auto_correlations(words, n, m), edop.max_cross(words, n, cross, m)
    for i in np.flatnonzero(autos != edop_autos):
        raise CheckError(
            f"{list(code.codewords[i])} mod {n} has autocorrelation {autos[i]} by definition "
            f"but {edop_autos[i]} by EDoP"
        )
    if cross != edop_cross:
        raise CheckError(f"the cross-correlation is {cross} by definition but {edop_cross} by EDoP, for {_quote(code)}")
    return autos, cross


def fault(problem: Problem, code: Code) -> str | None:
    """The first rule of the problem that the code breaks, in words, or None."""
    words, n = code.codewords, code.n
    autos, cross = correlations(code)
    for word, auto in zip(words, autos.tolist(), strict=True):
        if auto > (limit := problem.auto_limit(len(word))):
            return f"{list(word)} has autocorrelation {auto}, above {limit}"
    if cross > problem.lambda_c:
        found = next(
            o for o in definition.cross_overlaps(code._words, n, problem.lambda_c, code.wavelengths)[0] if len(o.count)
        )
        return (
            f"{list(words[found.first[0]])} and {list(words[found.second[0]])} have cross-correlation "
            f"{found.count[0]} at shift {found.shift[0]}, above {problem.lambda_c}"
        )
    if words and cross >= code.weights[0] and len(set(code._shapes)) < len(words):
        return "two codewords are shifts of one another"
    for word in words if problem.one_per_chip else ():
        if len({chip for _, chip in word}) < len(word):
            return f"{list(word)} has two pulses in one chip"
    if problem.min_gap > 1 or problem.forbid_differences:
        forbidden = set(problem.forbid_differences)
        for word in words:
            for d in differences_of(word, n):
                if d < problem.min_gap or d in forbidden:
                    return f"{list(word)} has two pulses {d} apart, which the constraints forbid"
    if problem.max_span is not None:
        for word in words:
            if span_of(word, n) > problem.max_span:
                return f"{list(word)} has a span of {span_of(word, n)}, above {problem.max_span}"
    return outside_the_code(code, problem.multipliers)


def check_keep(problem: Problem) -> None:
    """Refuse kept codewords that break the problem's own rules."""
    if problem.keep and (reason := fault(problem, problem.code(problem.keep))):
        raise InputError(f"the codewords to keep are not valid here: {reason}. Remove one, or relax the limit")


def outside_the_code(code: Code, multipliers: Iterable[int]) -> str | None:
    """In words, a multiple of a codeword that the code does not hold, if there is one."""
    for unit in multipliers:
        shapes = set(code.dopr)
        for word in code.codewords:
            if standard_dopr(sorted(x * unit % code.n for x in word), code.n) not in shapes:
                return f"{unit} times {list(word)} is not in the code"
    return None


def checked_code(problem: Problem, added: Sequence[Word], source: str) -> Code:
    """The kept and the added codewords as one code, or a `CheckError` with the evidence."""
    try:
        code = problem.code([*problem.keep, *added])
    except InputError as error:
        raise CheckError(f"{source} gave a malformed codeword for {problem}: {error}") from error
    wrong_weight = sum(problem.counts(added)) != len(added)
    reason = "a codeword has the wrong weight" if wrong_weight else fault(problem, code)
    if reason:
        raise CheckError(f"{source} gave an invalid {problem} code: {reason}. The code is {_quote(code)}")
    return code


def check_additions(problem: Problem, words: Sequence[Word], additions: Sequence[Word], source: str) -> None:
    """Raise a `CheckError` unless each of the additions, alone, keeps these valid codewords a valid code."""
    n, m, limit = problem.n, problem.wavelengths, problem.lambda_c
    for word in additions:
        if len(words) * len(word) ** 2 > _FEW_PULSE_PAIRS:
            checked_code(problem, [*words, word], source)
            continue
        _check_alone(problem, word, source)
        for other in words:
            overlap = max(definition.profile(word, other, n, m).values(), default=0)
            if overlap > limit or overlap == len(word) == len(other):
                checked_code(problem, [*words, word], source)


@lru_cache(maxsize=50_000)
def _check_alone(problem: Problem, word: Word, source: str) -> None:
    checked_code(problem, [word], source)


def largest_checkable(problem: Problem) -> int:
    """The most codewords that can be checked in a second or two. No search goes past this size."""
    by_patterns = min(_MOST_PATTERNS // _patterns_each(problem), _MOST_PULSES // max(problem.weights))
    return max(1, min(MAX_CODE_SIZE, max(by_patterns, isqrt(_MOST_PULSE_PAIRS // _pairs_each(problem)))))


def seconds_to_check(problem: Problem, size: int) -> float:
    """About how long checking and reporting a code takes, so that a search can stop that much earlier."""
    by_patterns, by_pairs = size * _patterns_each(problem) * 8e-8, size * size * _pairs_each(problem) * 5e-8
    each = (1.2e-5 + 1.2e-6 * max(problem.weights)) * (1 if problem.frame.is_cyclic else _COST_OF_PAIRS)
    return size * each + min(by_patterns, by_pairs)


def _patterns_each(problem: Problem) -> int:
    """The patterns of every size that is sorted, and the pairs of pulses behind the autocorrelation."""
    w = max(problem.weights)
    return w * w // 2 + sum(comb(w, size) for size in range(1, min(problem.lambda_c + 1, w) + 1))


def _pairs_each(problem: Problem) -> int:
    w = max(problem.weights)
    return w * w + w**4 // problem.frame.positions


def _quote(code: Code, most: int = 200) -> str:
    rest = f" and {len(code) - most} more" if len(code) > most else ""
    return f"{[list(word) for word in code.codewords[:most]]}{rest} mod {code.n}"
