"""What a title says is understood whole, or named in a warning. And some ways to write numbers."""

import struct
import zipfile
import zlib
from pathlib import Path

import numpy as np
import pytest

import oocsat
from oocsat import Code, InputError

INPUTS = Path(__file__).parents[1] / "data" / "published"
RELATIVE = "{0,1,4,13}\n{0,2,7,24}\n{0,6,14,25}"  # every difference mod 40 once, but for 10, 20 and 30
TRIPLES_APART = "[0,1,2,4]\n[0,1,5,7]\n[0,1,6,9]"


def figures(report):
    return report.valid, report.n, report.w, report.lambda_a, report.lambda_c, report.warnings


def test_samples():
    assert figures(oocsat.verify(INPUTS / "relative_family.txt")) == (False, 40, 4, 1, 1, [])
    assert figures(oocsat.verify(INPUTS / "three_packing.txt")) == (True, 11, 4, 2, 2, [])
    codes = oocsat.verify(INPUTS / "titled_grids.txt", each=True).codes
    assert [(code.valid, code.size, code.label) for code in codes] == [(True, 1, "First try"), (True, 1, "Second try")]


@pytest.mark.parametrize(
    "title",
    [
        "A (40,4,4,1)-DF",
        "# (40, 4, 4, 1)-CDF",
        "a cyclic $(40,4,4,1)$ relative difference family",
        "(40,4,4,1)-RDF",
        "DF(40,4,4,1)",
        "A 4-regular (40,4,1) difference family",
    ],
)
def test_a_relative_family(verify, title):
    report = verify(f"{title}\n{RELATIVE}")
    assert figures(report) == (True, 40, 4, 1, 1, []) and "is a relative difference family" in report.notes[0]
    in_the_subgroup = verify(f"{title}\n{{0,1,3,10}}")
    assert [violation.kind for violation in in_the_subgroup.violations] == ["claim"]
    assert "10 lies in the subgroup" in in_the_subgroup.notes[0]


def test_a_relative_set_gives_the_index_of_its_subgroup_first(verify):
    assert figures(verify("(4,2,3,1) relative difference set\n{0,1,3}")) == (True, 8, 3, 1, 1, [])


def test_four_numbers_of_an_optical_code_are_its_limits(verify):
    assert figures(verify("A (40,4,3,1)-OOC, from a difference packing\n{0,1,2,3}")) == (True, 40, 4, 3, 1, [])


@pytest.mark.parametrize(
    ("title", "limit"),
    [
        ("3-(11,4,1) packing", 2),
        ("# a strictly cyclic $3$-$(11, 4, 1)$ packing", 2),
        ("Base blocks of a 3–(11,4,1) partial design", 2),
        ("cyclic 3-(11,4,1)", 2),
        ("2-(11,4,1) packing", 1),
        ("Table 3-(11,4,1)-OOC", 1),
        ("Part of a cyclic Steiner system S(3,4,11)", 2),
        ("SQS(11)", 2),
    ],
)
def test_a_t_packing(verify, title, limit):
    assert figures(verify(f"{title}\n{TRIPLES_APART}")) == (limit == 2, 11, 4, limit, limit, [])


@pytest.mark.parametrize("mark", ["", "# "])
@pytest.mark.parametrize(
    "title",
    [
        "3-(11,4,2) packing",
        "(11,4,2,3) almost difference set",
        "A (11,3,4,2) external difference family",
        "(11,4,1,2)-PDS",
        "CP(3,4,11)",
        "(Z_11, H, 4, 1)-DF",
        "3-(11,4,1) covering",
    ],
)
def test_other_notation_is_named(verify, title, mark):
    try:
        report = verify(f"{mark}{title}\n0 1 2 4\n0 1 5 7", n=11)
    except InputError as error:
        assert "line 1" in str(error)
    else:
        assert (report.lambda_a, report.lambda_c) == (1, 1) and "line 1: the notation" in report.warnings[0]


A, B, C = "10000\n01000\n00100", "10000\n00100\n00001", "10000\n00010\n01000"


@pytest.mark.parametrize(
    ("text", "sizes"),
    [
        (f"First try\n{A}\n\nSecond try\n{B}", [1, 1]),
        (f"Greedy\n{A}\n\n{B}\n\nRandom\n{C}", [2, 1]),
        (f"# run 1\n{A}\n\n{B}\n\n# run 2\n{A}\n\n{C}", [2, 2]),
        (f"User 1\n{A}\n\nUser 2\n{B}", [2]),
        (f"# codeword 1\n{A}\n# codeword 2\n{B}", [2]),
        (f"Run 1\nUser 1\n{A}\nUser 2\n{B}\nRun 2\nUser 1\n{C}", [2, 1]),
        ("(3x5,3,1)-OOC\n{(0,0),(1,1),(2,2)}\n(3x7,3,1)-OOC\n{(0,0),(1,1),(2,2)}", [1, 1]),
    ],
)
def test_titles_between_matrices(verify, text, sizes):
    assert [code.size for code in verify(text, each=True).codes] == sizes


def test_titles_that_may_start_codes_are_not_passed_over_in_silence(verify):
    assert "--each" in verify(f"First try\n{A}\n\nSecond try\n{B}").warnings[0]


@pytest.mark.parametrize("text", ["0 - 1 - 4 - 6", "0 – 1 – 4 – 6", "ruler: 0- 1- 4- 6", "0—1—4—6", "0  -  1 - 4 - 6"])
def test_spaces_round_hyphens(verify, text):
    report = verify(text, rulers=True)
    assert (report.codewords, report.warnings) == ([[0, 1, 4, 6]], [])


def test_a_hyphen_that_touches_only_the_next_number_is_its_sign(verify):
    assert verify("0 -1 -3", n=7).codewords == [[0, 4, 6]]


@pytest.mark.parametrize("row", [" {}", "[{}]"])
def test_zeros_as_gap_displays_them(verify, row):
    code = Code(13, [[0, 1, 4], [3, 5, 10]])
    text = "\n".join(row.format(" ".join(".1"[bit] for bit in bits)) for bits in code.to_numpy())
    assert Code(13, verify(f"gap> Display(M);\n{text}").codewords) == code
    assert Code(13, verify(text.replace(" ", "")).codewords) == code


@pytest.mark.parametrize("text", ["1 1 0 1 0 0 0\n1 1 . . . 1 1", "1 1 . 1 . . .\n. . .\n1 . 1 1 . . ."])
def test_dots_that_leave_something_out_are_no_zeros(verify, text):
    with pytest.raises(InputError):
        verify(text)


def element(kind, content):
    return struct.pack("<2I", kind, len(content)) + content + bytes(-len(content) % 8)


def numbers(name, matlab_class, kind, content, count):
    flags, sizes = element(6, struct.pack("<2I", matlab_class, 0)), element(5, struct.pack("<2i", 1, count))
    return element(14, flags + sizes + element(1, name) + element(kind, content))


@pytest.mark.parametrize("is_compressed", [False, True])
def test_a_mat_file_that_also_holds_a_string(tmp_path, is_compressed):
    """MATLAB saves a string as an opaque object, and its characters in a last variable that has no name."""
    from scipy.io import savemat

    savemat(tmp_path / "f.mat", {"C": [[0, 1, 4], [0, 2, 7]], "n": 13, "note": "text", "setup": {"laser": 1550}})
    names = b"".join(element(1, name) for name in (b"title", b"MCOS", b"string"))
    string = element(14, element(6, struct.pack("<2I", 17, 0)) + names + numbers(b"", 13, 6, bytes(24), 6))
    with (tmp_path / "f.mat").open("ab") as file:
        for variable in (string, numbers(b"", 9, 2, bytes(range(64)), 64)):
            packed = zlib.compress(variable)
            file.write(struct.pack("<2I", 15, len(packed)) + packed if is_compressed else variable)
    assert oocsat.read(tmp_path / "f.mat") == Code(13, [[0, 1, 4], [0, 2, 7]])


def test_array_and_spill_formulas_count_as_their_saved_values(tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    for row in ([0, 1, 4], [0, 2, 7], [99]):
        book.active.append(row)
    book.save(tmp_path / "plain.xlsx")
    formulas = {
        '<c r="A1" t="n">': '<c r="A1" cm="1"><f t="array" ref="A1:C2">MOD(E1:G2,13)</f>',
        '<c r="B1" t="n">': '<c r="B1"><f ca="1"/>',
        '<c r="A3" t="n"><v>99</v>': '<c r="A3" t="str"><f>IF(E3,E3,"")</f><v></v>',
    }
    with zipfile.ZipFile(tmp_path / "plain.xlsx") as plain, zipfile.ZipFile(tmp_path / "f.xlsx", "w") as changed:
        for name in plain.namelist():
            text = plain.read(name).decode()
            for old, new in formulas.items() if name.endswith("sheet1.xml") else ():
                assert old in text
                text = text.replace(old, new)
            changed.writestr(name, text)
    assert oocsat.read(tmp_path / "f.xlsx", n=13) == Code(13, [[0, 1, 4], [0, 2, 7]])


def test_a_stated_form_holds_for_an_array_of_zeros_and_ones(tmp_path):
    np.save(tmp_path / "f.npy", [[(0, 0), (0, 1)]])
    assert not oocsat.verify(tmp_path / "f.npy", n=2, wavelengths=2, form="positions", columns=False)
