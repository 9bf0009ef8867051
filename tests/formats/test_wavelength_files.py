"""Codes with wavelengths, as people write them."""

import json
from importlib import resources

import numpy as np
import pytest

import oocsat
from oocsat import Code

CODE = Code(7, [[(0, 0), (1, a), (2, 2 * a % 7)] for a in (1, 2, 3, 5)], wavelengths=3)
SIZES = {"n": 7, "wavelengths": 3}


def written(pair, inside, word, between, words=CODE.codewords):
    return between.join(word.format(inside.join(pair.format(*p) for p in pulses), i) for i, pulses in enumerate(words))


def matrices(mark="", between="\n\n", array=None):
    array = CODE.to_numpy() if array is None else array
    return between.join("\n".join(mark.join(map(str, row)) for row in matrix) for matrix in array.tolist())


def code_of(report):
    return Code(report.n, report.codewords, report.wavelengths)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (written("({},{})", ",", "{{{}}}", "\n"), SIZES),
        (written("({},{})", ",", "{{{}}}", ", "), SIZES),
        (written("({}, {})", " ", "{}", "\n"), SIZES),
        (written("({}, {})", ", ", "user {1}: {0}", "\n"), SIZES),
        (written("({1}, {0})", ", ", "C{1} = [{0}]", "\n"), SIZES),
        (written("{} {}", "\n", "{}", "\n\n"), SIZES),
        ("[" + written("[{}, {}]", ", ", "[{}]", ",\n") + "]", SIZES),
        ("An optimal (3 × 7, 3, 0, 1)-OOC\n" + written("({},{})", ",", "{{{}}}", "\n"), {}),
        ("# wavelengths = 3, n = 7\n" + written("({},{})", ",", "{{{}}}", "\n"), {}),
        (
            written("({},{})", ",", "{{{}}}", "\n", [[(k + 1, t + 1) for k, t in word] for word in CODE.codewords]),
            SIZES,
        ),
        (
            "user,time,wavelength\n" + "\n".join(f"{i},{t},{k}" for i, w in enumerate(CODE.codewords) for k, t in w),
            SIZES,
        ),
        (json.dumps({"n": 7, "wavelengths": 3, "codewords": CODE.codewords}), {}),
        (json.dumps({"length": 7, "blocks": CODE.codewords}), {"wavelengths": 3}),
        (matrices(), {}),
        (matrices(" "), {}),
        (matrices(",", "\r\n\r\n\r\n"), {}),
        (matrices(" ", "\n"), {"wavelengths": 3}),
        (matrices(" ", array=CODE.to_numpy().swapaxes(1, 2)), {"wavelengths": 3}),
        (matrices(" ", array=CODE.to_numpy() * 1.0), {}),
        (str(CODE.to_numpy()), {}),
        ("".join(f"C(:,:,{i + 1}) =\n\n{matrices('   ', array=CODE.to_numpy()[[i]])}\n\n" for i in range(4)), {}),
        (
            ",codeword,wavelength,chip\n"
            + "\n".join(f"{3 * i + k},{i},{k},{t}" for i, w in enumerate(CODE.codewords) for k, t in w),
            SIZES,
        ),
        (str(CODE.to_numpy().tolist()), {}),
        ("\n".join(f"Codeword {i}:\n" + matrices(" ", array=CODE.to_numpy()[[i]]) + "\n" for i in range(4)), {}),
    ],
)
def test_forms(verify, text, options):
    report = verify(text, **options)
    assert (code_of(report), report.valid, report.warnings) == (CODE, True, [])
    assert [code_of(code) for code in verify(text, each=True, **options).codes] == [CODE]


@pytest.mark.parametrize("format", ["json", "csv", "bits", "positions", "latex", "sage", "gap", "npy"])
def test_every_format_reads_back(tmp_path, format):
    results = [
        oocsat.solve(n, w, 0, wavelengths=m, one_per_chip=True)
        for m, n, w in ((4, 4, 3), (3, 2, 2), (3, 2, 1), (2, 5, 3))
    ]
    mixed = Code(3, [[(0, 0), (4, 1)], [(1, 0), (2, 0), (3, 2)]], 5)
    for source in (*results, mixed, CODE[:1]):
        oocsat.write(source, tmp_path / "f", format)
        report, is_result = oocsat.verify(tmp_path / "f"), isinstance(source, oocsat.Result)
        assert (code_of(report), report.valid, report.warnings) == (source.code if is_result else source, True, [])
        assert (report.lambda_a, report.one_per_chip) == ((0, True) if is_result else (1, False))


def test_what_is_printed_reads_back(run, verify):
    report = verify(run("solve", 7, 3, "--wavelengths", 3, "--lambda-a", 0, "--one-per-chip").out)
    assert (report.valid, report.size, report.wavelengths, report.one_per_chip, report.warnings) == (
        True,
        6,
        3,
        True,
        [],
    )


def test_the_schema():
    jsonschema = pytest.importorskip("jsonschema")
    schema = json.loads(resources.files("oocsat._formats").joinpath("code.schema.json").read_text())
    document = oocsat.solve(7, 3, 0, wavelengths=3, keep=CODE).to_dict()
    jsonschema.validate(document, schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(document | {"schema": 1}, schema)


@pytest.mark.parametrize("axes", [(0, 1, 2), (0, 2, 1), (1, 2, 0), (2, 1, 0), (1, 0, 2)])
@pytest.mark.parametrize("kind", ["npy", "mat"])
def test_arrays_with_three_dimensions(tmp_path, kind, axes):
    from scipy.io import savemat

    array, path = CODE.to_numpy().transpose(axes), tmp_path / f"f.{kind}"
    np.save(path, array) if kind == "npy" else savemat(path, {"C": array})
    report = oocsat.verify(path, **SIZES)
    assert (code_of(report), report.warnings) == (CODE, [])
    if kind == "npy":
        try:
            assert "ambiguous" in oocsat.verify(path).warnings[0]
        except oocsat.InputError as refusal:
            assert "different verdicts" in str(refusal)


def test_an_ambiguous_order_is_named(verify):
    text, square = "{(0,0),(1,2)}\n{(0,0),(2,0)}", {"n": 3, "wavelengths": 3}
    assert "--columns" in verify(text, **square).warnings[0]
    for columns, pulse in ((False, [1, 2]), (True, [2, 1])):
        report = verify(text, columns=columns, **square)
        assert (report.warnings, report.codewords[0][1]) == ([], pulse)
    assert verify("# (time, wavelength)\n" + text, **square).codewords[0][1] == [2, 1]
    assert "--wavelengths" in verify("110100\n110010\n\n101100\n100110").warnings[0]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (written("({},{})", ",", "{{{}}}", "\n"), {"n": 7}, "--wavelengths"),
        (written("({},{})", ",", "{{{}}}", "\n"), {"wavelengths": 3}, "-n"),
        (json.dumps({"n": 7, "codewords": CODE.codewords}), {}, "--wavelengths"),
        (json.dumps({"v": 7, "blocks": CODE.codewords}), {}, "--wavelengths"),
        ("{(0,0),(1,2)}\n{(0,0),(5,9)}", SIZES, "line 2: .*wavelength in 0..2"),
        ("{(0,0),(1,2)}\n{(0,0),(1,3,4)}", SIZES, "line 2: .*not two"),
        ("{(0,0),(1,2)}\n{(0,5),(0,5)}", SIZES, "line 2: .*distinct"),
        (written("[{},{}]", ",", "[{}]", "\n"), {"n": 7}, "--wavelengths"),
        ("0 1 3\n0 2 7", SIZES, "neither pairs"),
        (matrices() + "\n\n1000000\n0100000", {"wavelengths": 3}, "line 17"),
        (matrices(), {"wavelengths": 4}, "3 by 7"),
    ],
)
def test_faults(verify, text, options, message):
    with pytest.raises(oocsat.InputError, match=message):
        verify(text, **options)


def test_a_catalogue(verify):
    lines = [f"{run},{i},{k},{t}" for run in (1, 2) for i, word in enumerate(CODE.codewords[run:]) for k, t in word]
    report = verify("\n".join(["run,codeword,wavelength,chip", *lines]), each=True, **SIZES)
    assert [code_of(code) for code in report.codes] == [CODE[1:], CODE[2:]]


def test_a_table_in_another_order_with_floats_and_a_blank_row(verify):
    lines = [f"{t}.0,{k}.0,3.0,7.0,{i}" for i, word in enumerate(CODE.codewords) for k, t in word]
    assert code_of(verify("\n".join(["chip,wavelength,wavelengths,n,codeword", lines[0], "", *lines[1:]]))) == CODE


def test_blocks_of_mixed_weights_are_read_with_a_warning(verify):
    text = "1101000000\n1000100000\n\n1011000000\n1000100000"
    assert (verify(text).wavelengths, len(verify(text).warnings)) == (2, 1)
    assert verify("# mixed weights\n" + text).wavelengths == 1
    catalogue = verify(text, each=True)
    assert [code.wavelengths for code in catalogue.codes] == [1, 1] and "--wavelengths" in catalogue.warnings[0]
