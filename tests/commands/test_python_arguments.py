"""Arrays, lists and numbers as a program passes them."""

import inspect
from fractions import Fraction

import numpy as np
import pytest

import oocsat
from oocsat import Code, InputError

FIRST, SECOND = Code(13, [[0, 1, 4], [0, 2, 7]]), Code(13, [[0, 1, 3], [0, 1, 5]])
A, B = FIRST.to_numpy(), SECOND.to_numpy()


@pytest.mark.parametrize("function", [oocsat.verify, oocsat.ber, oocsat.audit])
def test_matrices_that_may_be_codes_or_codewords(function):
    for source in ([A, B], (A.tolist(), B.tolist())):
        with pytest.raises(InputError, match="2 separate codes, or .* one code with 2 wavelengths"):
            function(source)
    for source in ([A, B], np.array([A, B])):
        assert [code.max_cross for code in function(source, wavelengths=1).codes] == [1, 2]
    assert [code.size for code in function([A, B[:1]]).codes] == [2, 1]


def test_matrices_that_are_codewords():
    assert oocsat.verify([A, B], wavelengths=2).w == oocsat.verify(np.array([A, B])).w == 6
    hopping = oocsat.solve(5, 3, 0, wavelengths=3).code
    assert oocsat.verify(list(hopping.to_numpy())).codewords == hopping._listed()


def test_the_stated_form_wins():
    both, sizes = [[(0, 0), (0, 1)]], {"n": 2, "wavelengths": 2}
    assert not oocsat.verify(both, form="positions", **sizes)
    assert oocsat.verify(both, form="bits", **sizes).codewords == [[[1, 1]]]
    with pytest.raises(InputError, match="matrices or pairs"):
        oocsat.verify(both, **sizes)


@pytest.mark.parametrize("function", [oocsat.verify, oocsat.ber, oocsat.audit])
def test_a_stated_size_is_never_ignored(function):
    result = oocsat.solve(13, 3)
    for source in (FIRST, FIRST[0], list(FIRST), result, result.to_dict(), A):
        assert function(source, n=13).n == 13
        with pytest.raises(InputError, match="14"):
            function(source, n=14)
    with pytest.raises(InputError, match="that of the code, 2"):
        function(Code(5, [[(0, 0), (1, 1)]], 2), wavelengths=1)


def test_masked_cells_are_absent():
    padded = np.ma.masked_equal([[0, 1, 4, 99], [0, 2, 7, 99], [99, 99, 99, 99]], 99)
    for source in (padded, list(padded)):
        assert Code(13, source) == Code.from_numpy(source, 13) == FIRST
        assert oocsat.verify(source, n=13).codewords == FIRST._listed()
        assert oocsat.solve(13, 3, keep=source).code == FIRST
    assert oocsat.verify(padded.T, n=13, columns=True).codewords == FIRST._listed()
    bits = np.ma.array(A | B, mask=B & ~A & 1)
    assert Code.from_numpy(bits) == oocsat.solve(13, 3, keep=bits).code == FIRST
    assert oocsat.verify(np.ma.array([A | B], mask=[bits.mask])).w == 6
    pairs = np.ma.masked_less([[(0, 0), (1, 3), (-1, -1)]], 0)
    assert oocsat.verify(pairs, n=5, wavelengths=2).codewords == [[[0, 0], [1, 3]]]


CALLS = {
    "solve": {"n": 13, "w": 3},
    "bound": {"n": 13, "w": 3},
    "shortest": {"w": 3, "size": 1},
    "rulers": {"w": 3},
    "design": {"users": 2, "ber": 0.1},
    "family": {"classes": [(7, 3)]},
    "cliques": {"n": 7, "w": 3},
    "export": {"n": 7, "w": 3, "format": "cnf"},
    "model": {"n": 7, "w": 3, "size": 1},
    "ber": {"source": FIRST},
    "verify": {"source": FIRST},
    "audit": {"source": FIRST},
    "Code": {"n": 7},
    "Codeword": {"n": 7, "positions": [0, 1]},
}
NOT_NUMBERS = ("progress", "path", "plot", "curve", "checkpoint", "scheduler", "options")


@pytest.mark.parametrize("name", CALLS)
def test_a_huge_number_is_an_input_error(name):
    function = getattr(oocsat, name)
    parameters = inspect.signature(function).parameters
    names = [
        key
        for key, each in parameters.items()
        if key not in NOT_NUMBERS and not str(each.annotation).startswith(("bool", "<class 'bool"))
    ]
    for key in names + ["n", "wavelengths", "set", "form"] * ("options" in parameters):
        for huge in (10**400, 10**5000, -(10**5000), Fraction(10**5000, 3)):
            for value in (huge, [huge], [[0, 1, huge]]):
                with pytest.raises(InputError):
                    function(**CALLS[name] | {key: value})
