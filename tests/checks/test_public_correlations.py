"""`oocsat.correlation` and `verify --detail`, against a count of bits."""

import random

import numpy as np
import pytest

import oocsat
from oocsat import correlation

METHODS = ["definition", "edop"]


def counted(x, y):
    """Overlaps of two arrays of bits, whose last axis is time."""
    return [int((x & np.roll(y, shift, axis=-1)).sum()) for shift in range(x.shape[-1])]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(40))
def test_every_figure_is_that_of_the_bits(method, seed):
    rng = random.Random(seed)
    n, m = rng.randint(1, 24), rng.choice([1, 1, 3])
    cells = list(range(n)) if m == 1 else [(k, t) for k in range(m) for t in range(n)]
    code = oocsat.Code(n, [rng.sample(cells, rng.randint(1, min(len(cells), 6))) for _ in range(4)], m)
    words, bits, matrix = list(code), code.to_numpy(), correlation.matrix(code, method=method)
    for i, j in np.ndindex(4, 4):
        expected = counted(bits[i], bits[j])
        assert correlation.overlaps(words[i], None if i == j else words[j], method=method) == expected
        assert correlation.cross(words[i], words[j], method=method) == max(expected)
        assert matrix[i, j] == max(expected[i == j :], default=0)
    assert [correlation.auto(word, method=method) for word in words] == matrix.diagonal().tolist()


def test_positions_bits_and_codewords_are_alike():
    expected = [3, 1, 1, 1, 1, 1, 1]
    assert correlation.overlaps([0, 1, 3], n=7) == correlation.overlaps("1101000") == expected
    assert correlation.overlaps(np.array([1, 1, 0, 1, 0, 0, 0]), [0, 1, 3]) == expected
    assert correlation.overlaps([0, 1, 3], oocsat.Codeword(7, [0, 1, 3])) == expected


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: correlation.auto([0, 1, 3]), "give n"),
        (lambda: correlation.auto([0, 1, 9], 7), "9"),
        (lambda: correlation.auto([], 7), "position"),
        (lambda: correlation.auto(5, 7), "list"),
        (lambda: correlation.auto([0, 1, 3], 7, method="fft"), "method"),
        (lambda: correlation.cross("1101000", "11010000"), "length"),
        (lambda: correlation.matrix([[0, i] for i in range(1, 2_002)], n=5_000), "2,000"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(oocsat.InputError, match=cause):
        call()


@pytest.mark.parametrize("method", METHODS)
def test_the_matrix_of_a_family_is_between_its_sets(method):
    family = oocsat.family([(19, 3)], sets=3)
    sets = [oocsat.Code(19, each.codewords) for each in family.sets]
    expected = [[max(correlation.cross(x, y) for x in a for y in b) if a is not b else 1 for b in sets] for a in sets]
    assert correlation.matrix(family, method=method).tolist() == expected


def test_detail_shows_the_dopr_the_edop_matrix_and_the_correlations(run, tmp_path):
    (path := tmp_path / "code.txt").write_text("n = 13\n{1,3,6,10}\n{0,1,3,9}\n")
    report = run("verify", path, "--detail", "--json").json
    assert report["dopr"] == [[2, 3, 4, 4], [4, 1, 2, 6]]
    assert report["edop"][0] == [[2, 5, 9], [3, 7, 11], [4, 8, 10], [4, 6, 9]]
    assert report["correlations"] == [[2, 2], [2, 1]]
    assert "DoPR  (2, 3, 4, 4)\n  EDoP   2  5  9\n         3  7 11\n" in run("verify", path, "--detail").out
    path.write_text(run("verify", path, "--detail", "--json").out)
    assert oocsat.verify(path, 2, 2).valid
