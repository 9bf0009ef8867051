"""A table with a row for each pulse means the same in any order of its rows."""

import random
from pathlib import Path

import pytest

import oocsat
from oocsat import Code

INPUTS = Path(__file__).parents[1] / "data" / "published"
ON_WAVELENGTHS = Code(7, [[(0, 0), (1, a), (2, 2 * a % 7)] for a in (1, 2, 3, 5)], wavelengths=3)
ON_ONE = Code(19, [[0, 1, 5], [0, 2, 8], [0, 3, 10]])


def table(code, heading, row):
    pulses = [(i, j, pulse) for i, word in enumerate(code.codewords, 1) for j, pulse in enumerate(word, 1)]
    return heading, [row.format(*(p if code.wavelengths > 1 else [p]), i=i, j=j) for i, j, p in pulses]


def verified(tmp_path, code, heading, rows, **options):
    (tmp_path / "f").write_text("\n".join([heading, *rows]))
    return oocsat.verify(tmp_path / "f", n=code.n, wavelengths=code.wavelengths, **options)


def words(report):
    return sorted(Code(report.n, report.codewords, report.wavelengths).codewords)


TABLES = [
    (ON_WAVELENGTHS, "user,wavelength,chip", "{i},{0},{1}"),
    (ON_WAVELENGTHS, "User ID;Pulse;Wavelength;Time slot", "{i};{j};{0};{1}"),
    (ON_WAVELENGTHS, "chip,wavelength,signature", "{1},{0},S{i}"),
    (ON_WAVELENGTHS, "wavelength,chip,code", "{0},{1},{i}"),
    (ON_WAVELENGTHS, "id,wavelength,chip,power", "{i},{0},{1},1"),
    (ON_WAVELENGTHS, "name,pulse,channel,delay", "node {i},{j},{0},{1}"),
    (ON_WAVELENGTHS, "codeword,nr,wavelength,chip", "{i},{j},{0},{1}"),
    (ON_ONE, "user,position", "{i},{0}"),
    (ON_ONE, "codeword,pulse,chip", "{i},{j},{0}"),
    (ON_ONE, "chip,user", "{0},{i}"),
    (ON_ONE, "name,position", "u{i},{0}"),
]


@pytest.mark.parametrize(("code", "heading", "row"), TABLES, ids=[heading for _, heading, _ in TABLES])
def test_any_order(tmp_path, code, heading, row):
    heading, rows = table(code, heading, row)
    for seed in range(8):
        report = verified(tmp_path, code, heading, rows)
        assert (words(report), report.valid, report.warnings) == (sorted(code.codewords), True, [])
        assert list(map(words, verified(tmp_path, code, heading, rows, each=True).codes)) == [sorted(code.codewords)]
        random.Random(seed).shuffle(rows)


@pytest.mark.parametrize(("code", "heading", "row"), [TABLES[i] for i in (0, 4, 5, 7, 8, 10)])
def test_a_label_on_the_first_row_only(tmp_path, code, heading, row):
    heading, rows = table(code, heading, row)
    rows = [line if at % 3 == 0 else line[line.index(",") :] for at, line in enumerate(rows)]
    report = verified(tmp_path, code, heading, rows)
    assert (words(report), report.warnings) == (sorted(code.codewords), [])


@pytest.mark.parametrize(("code", "heading", "row"), [TABLES[i] for i in (0, 6, 8)])
def test_runs_that_are_mixed_up(tmp_path, code, heading, row):
    rows = [f"{run},{line}" for run in (1, 2) for line in table(code[:-run], heading, row)[1]]
    random.Random(1).shuffle(rows)
    report = verified(tmp_path, code, f"run,{heading}", rows, each=True)
    assert {one.label: words(one) for one in report.codes} == {str(k): sorted(code[:-k].codewords) for k in (1, 2)}


def test_two_columns_that_could_each_name_the_codewords(tmp_path):
    with pytest.raises(oocsat.InputError, match="'a' and 'b' may name"):
        verified(tmp_path, ON_WAVELENGTHS, *table(ON_WAVELENGTHS, "a,b,wavelength,chip", "{i},{j},{0},{1}"))


@pytest.mark.parametrize(
    ("name", "valid", "size", "w"), [("pulses_by_chip.csv", False, 2, 4), ("label_once.csv", True, 3, 3)]
)
def test_samples(name, valid, size, w):
    report = oocsat.verify(INPUTS / name)
    assert (report.valid, report.size, report.w, report.warnings) == (valid, size, w, [])
