"""Codes in MATLAB and in a notebook."""

import pickle
import random
from itertools import product

import numpy as np
import pytest
from scipy.io import loadmat

import oocsat
from oocsat import Code


@pytest.mark.parametrize(("m", "n", "size"), [(3, 7, 6), (4, 4, 4), (5, 2, 1), (2, 1, 2), (3, 5, 0), (2, 3, 3)])
@pytest.mark.parametrize("extension", [".m", ".mat"])
def test_a_code_with_wavelengths_reads_back_from_matlab(extension, m, n, size, tmp_path):
    rng = random.Random(n)
    code = Code(n, [rng.sample(list(product(range(m), range(n))), 2) for _ in range(size)], m)
    oocsat.write(code, path := tmp_path / f"code{extension}")
    assert oocsat.read(path) == code  # a warning would fail the test
    if extension == ".mat":
        assert (loadmat(path)["C"] == np.moveaxis(code.to_numpy(), 0, 2)).all()


@pytest.mark.parametrize("extension", [".m", ".mat"])
def test_the_limits_go_with_it(extension, tmp_path):
    oocsat.write(oocsat.solve(7, 3, 0, wavelengths=3, one_per_chip=True), path := tmp_path / f"code{extension}")
    report = oocsat.verify(path)
    assert (report.valid, report.lambda_a, report.one_per_chip, report.warnings) == (True, 0, True, [])


@pytest.mark.parametrize("case", [(11, 4, 1, 3), (9, 3, 0, 4), (9, 5, 2, 2)])
def test_added_codewords_have_the_least_delays(case):
    n, w, lambda_a, m = case
    kept = [[(k, (chip + 2) % n) for k, chip in oocsat.solve(n, w, lambda_a, wavelengths=m, size=1).codewords[0]]]
    first, *added = oocsat.solve(n, w, lambda_a, 2, wavelengths=m, keep=kept, size=6).codewords
    assert first == tuple(sorted(kept[0])) and len(added) == 5
    for word in added:
        assert max(chip for _, chip in word) == min(max((chip + s) % n for _, chip in word) for s in range(n))


def test_a_code_is_indexed_as_an_array_is():
    code = oocsat.solve(25, 3).code
    for index in ([0, 2], np.array([-1, 0, 0]), [True, False, False, True], np.arange(4) > 1, range(2), []):
        assert (code[index].to_numpy() == code.to_numpy()[index]).all()
    assert code[np.int8(1)] == code[np.array(1)] == code[1]
    for index in ([4], [True], 1.0, "a", (0, 1), [[0]], None):
        with pytest.raises(IndexError):
            code[index]


def test_the_curve_is_there_without_a_file():
    rates = oocsat.ber(design := oocsat.design(4, 0.003))
    copy = pickle.loads(pickle.dumps(rates))
    assert [(point["active"], point["ber"]) for point in rates.curve] == [(1, 0), (2, 0), (3, 0), (4, rates.ber)]
    assert copy.curve == rates.curve and copy == rates and rates.to_dict()["curve"] == []
    assert len(oocsat.ber(design, curve=True).to_dict()["curve"]) == 8


def test_plot_true_draws_where_a_notebook_shows_it():
    import matplotlib.pyplot as plt

    plt.switch_backend("agg")
    code = oocsat.solve(25, 3).code
    assert oocsat.ber(code, plot=False).figure is None
    for source in (code, [code, code[:3]]):
        figure = oocsat.ber(source, plot=True).figure
        assert figure is plt.gcf() and len(figure.axes[0].lines) == 2
        plt.close(figure)
    with pytest.raises(oocsat.InputError, match="a path, or True"):
        oocsat.ber(code, plot=1)


@pytest.mark.parametrize(
    ("photons", "scale"),
    [("2..2000", "log"), ("5..50", "linear"), ("10..1000:90", "linear"), (np.logspace(0, 3, 9), "log")],
)
def test_photons_lie_evenly_on_their_axis(photons, scale, tmp_path):
    (panel,) = oocsat.ber(oocsat.solve(25, 3), photons=photons, plot=tmp_path / "rates.png").figure.axes
    steps = np.diff(panel.xaxis.get_transform().transform(panel.lines[0].get_xdata()).ravel())
    assert panel.get_xscale() == scale and steps == pytest.approx(steps[0], rel=1e-3)
