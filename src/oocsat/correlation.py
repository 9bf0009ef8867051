"""Correlations of codewords, codes and families, by their definition or by the paper's EDoP matrices.

These are the two methods that check every answer. A codeword is a `Codeword`, or its positions with the length `n`.
"""

from collections.abc import Iterable
from typing import Any, Literal, Unpack

import numpy as np
from numpy.typing import NDArray

from oocsat._checks import correlations as _correlations
from oocsat._domain.arguments import Whole, choice, shown
from oocsat._domain.code import Code
from oocsat._domain.codeword import Codeword
from oocsat._domain.errors import InputError
from oocsat._domain.rows import is_list, length_and_words
from oocsat._sources.loading import ReadOptions, Source, load, warn_of_doubts

__all__ = ["auto", "cross", "matrix", "overlaps"]

Method = Literal["definition", "edop"]
Pulses = Codeword | Iterable[Whole] | str


def overlaps(x: Pulses, y: Pulses | None = None, n: Whole | None = None, *, method: Method = "definition") -> list[int]:
    """Count, at each shift s from 0 to n − 1, the pulses that x shares with y + s.

    Args:
        x: A `Codeword`, its positions, or its bits.
        y: Another of the same length. By default, x itself.
        n: The length, which positions need.
        method: "definition" counts the pulses that meet. "edop" counts the entries that two rows of the EDoP matrices
            share, and adds one.

    Returns:
        The n counts.

    Raises:
        InputError: A codeword is malformed, the lengths differ, or there is no length.

    Example:
        >>> overlaps([0, 1, 3, 9], [1, 3, 6, 10], n=13)
        [2, 0, 1, 2, 1, 0, 2, 1, 2, 0, 2, 1, 2]
    """
    return _correlations.overlaps(_code_of([x] if y is None else [x, y], n), _checked(method))


def auto(x: Pulses, n: Whole | None = None, *, method: Method = "definition") -> int:
    """Return the autocorrelation of x: its largest overlap with itself at a shift other than 0.

    Args:
        x: A `Codeword`, its positions, or its bits.
        n: The length, which positions need.
        method: "definition" or "edop".

    Returns:
        The least λa that allows x.

    Raises:
        InputError: The codeword is malformed, or there is no length.

    Example:
        >>> auto([0, 1, 3, 9], n=13), auto([1, 3, 6, 10], n=13, method="edop")
        (1, 2)
    """
    return int(_correlations.of_a_code(_code_of([x], n), _checked(method))[0, 0])


def cross(x: Pulses, y: Pulses, n: Whole | None = None, *, method: Method = "definition") -> int:
    """Return the cross-correlation of x and y: their largest overlap at any shift.

    Args:
        x: A `Codeword`, its positions, or its bits.
        y: Another of the same length.
        n: The length, which positions need.
        method: "definition" or "edop".

    Returns:
        The least λc that allows both in one code.

    Raises:
        InputError: A codeword is malformed, the lengths differ, or there is no length.

    Example:
        >>> cross([0, 1, 4], [0, 2, 7], n=13)
        1
    """
    return _correlations.largest_cross(_code_of([x, y], n), _checked(method))


def matrix(source: Source, *, method: Method = "definition", **options: Unpack[ReadOptions]) -> NDArray[np.int64]:
    """Return the correlation of each two codewords of a code, or the greatest between each two sets of a family.

    Args:
        source: A file, a `Code`, a result, a family, a data frame, or codewords as lists or an array.
        method: "definition" or "edop". They agree, but between sets of different lengths: there the first gives the
            periodic figure, and the second the paper's EDoP figure.
        **options: How to read a file that leaves it open, such as `n`. See `read`.

    Returns:
        A symmetric matrix. Its diagonal has each codeword's autocorrelation, or the greatest correlation
        within each set.

    Raises:
        InputError: The source cannot be read.
        LimitError: The code has over 2,000 codewords, or the family over 6,000 pulses.

    Example:
        >>> matrix([[0, 1, 4], [0, 1, 5]], n=13).tolist()
        [[1, 2], [2, 1]]
    """
    codes = [stored.code for stored in warn_of_doubts(load(source, **options), source).sets]
    if len(codes) == 1:
        return _correlations.of_a_code(codes[0], _checked(method))
    return _correlations.of_a_family(codes, _checked(method))


def _checked(method: Method) -> str:
    return choice("method", method, _correlations.METHODS)


def _code_of(words: list[Pulses], n: Whole | None) -> Code:
    """Return these codewords as a code. One that knows its length gives it to the others."""
    for word in (word for word in words if not (isinstance(word, str | Codeword) or is_list(word))):
        raise InputError(f"a codeword must be a Codeword, or a list of positions or bits, got {shown(word)}")
    known = [Codeword.from_bits(x) if isinstance(x, str) else x for x in words]
    length: Any = next((word.n for word in known if isinstance(word, Codeword)), None) if n is None else n
    codes = [Code(*length_and_words(known[:1], length))]
    codes += [Code(*length_and_words([word], length or codes[0].n)) for word in known[1:]]
    if len({(code.n, code.wavelengths) for code in codes}) > 1:
        raise InputError("the two codewords must have one length, and one number of wavelengths")
    return Code(codes[0].n, [word for code in codes for word in code.codewords], codes[0].wavelengths)
