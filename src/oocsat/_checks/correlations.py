"""Correlations in full, by either method: at each shift, for each two codewords, and for each two sets."""

from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from oocsat._checks import definition, edop, periodic
from oocsat._checks.between import MAX_FAMILY_PULSES
from oocsat._domain.code import Code
from oocsat._domain.errors import CheckError, LimitError
from oocsat._domain.forms import word_of

Ints = NDArray[np.int64]

_MODULES = {"definition": definition, "edop": edop}
METHODS = tuple(_MODULES)
MAX_ROWS = 2_000
_MOST_PULSE_PAIRS = 100_000_000
_MOST_WEIGHT = 1_000


def overlaps(pair: Code, method: str) -> list[int]:
    """Return the overlap of the first codeword with the last, moved right, at each shift."""
    if max(pair.weights) > _MOST_WEIGHT:
        raise LimitError(f"the overlaps at each shift are listed up to the weight {_MOST_WEIGHT:,}")
    found = _MODULES[method].profile(pair._words[0], pair._words[-1], pair.n, pair.wavelengths)
    return [found.get(shift, 0) for shift in range(pair.n)]


def largest_cross(code: Code, method: str) -> int:
    return _MODULES[method].max_cross(code._words, code.n, m=code.wavelengths)


def of_a_code(code: Code, method: str) -> Ints:
    """Return the cross-correlations, with each autocorrelation on the diagonal."""
    words, n, m, module = code._words, code.n, code.wavelengths, _MODULES[method]
    if len(words) > MAX_ROWS or sum(map(len, words)) ** 2 > 2 * _MOST_PULSE_PAIRS:
        raise LimitError(f"a matrix of correlations has up to {MAX_ROWS:,} codewords and 14,000 pulses. Give fewer")
    upper = module.cross_matrix(words, n, m) if len(words) > 1 else np.zeros((len(words),) * 2, dtype=np.int64)
    return upper + upper.T + np.diag(module.auto_correlations(words, n, m))


def of_a_family(codes: list[Code], method: str) -> Ints:
    """Return the greatest correlation between each two sets, and on the diagonal within each."""
    if sum(len(word) for code in codes for word in code.codewords) > MAX_FAMILY_PULSES:
        raise LimitError(f"a family may have up to {MAX_FAMILY_PULSES:,} pulses. Choose one set with --set")
    found = np.diag([of_a_code(code, method).max(initial=0) for code in codes])
    between = edop.max_between if method == "edop" else periodic.max_between
    for (i, first), (j, second) in combinations(enumerate(codes), 2):
        found[i, j] = found[j, i] = between([(first.n, first.codewords), (second.n, second.codewords)])
    return found


def detail_of(codes: list[Code], rule: str) -> dict[str, Any]:
    """Return each codeword's standard DoPR and its EDoP matrix, and the matrix of correlations.

    Both methods must agree on that of a code. Between lengths they measure different figures, and the rule picks one.
    """
    if len(codes) > 1:
        matrix = of_a_family(codes, "edop" if rule == "edop" else "definition")
    elif not np.array_equal(matrix := of_a_code(codes[0], "definition"), of_a_code(codes[0], "edop")):
        raise CheckError(f"the two methods give different correlations for {codes[0]!r:.2000}")
    if codes[0].wavelengths > 1:
        return {"correlations": matrix.tolist()}
    if sum(len(word) ** 2 for code in codes for word in code.codewords) > 1_000_000:
        raise LimitError("the EDoP matrices are listed up to 1,000,000 entries. Give fewer codewords")
    dopr = [(gaps, code.n) for code in codes for gaps in code.dopr]
    matrices = [edop.matrices([word_of(gaps)], n)[0].tolist() for gaps, n in dopr]
    return {"dopr": [list(gaps) for gaps, _ in dopr], "edop": matrices, "correlations": matrix.tolist()}
