import io
import json
import random
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse

import oocsat
from oocsat import Code, InputError, LimitError
from oocsat._formats.reading.hints import Hints
from oocsat._formats.reading.reader import read_data
from oocsat._formats.reading.source import MAX_BYTES

SAMPLES = Path(__file__).parents[1] / "data" / "samples"
WORDS = [[0, 1, 5], [0, 2, 8], [0, 3, 10]]
CODE = Code(19, WORDS)
BITS = CODE.to_numpy()
FLAGS = {name: {"n": 19} for name in ("labelled.csv", "python_list.txt", "gap_one_based.txt")}
FLAGS |= {"dopr.txt": {"form": "dopr"}}
SAME_CODE = sorted(path.name for path in SAMPLES.iterdir() if path.name not in ("README.md", "short_orbit.txt"))


def read(content, **hints):
    (stored,) = read_data(content.encode() if isinstance(content, str) else content, Hints(**hints)).sets
    return stored.code


def bit_rows(separator, before="", after=""):
    return "\n".join(before.format(i=i) + separator.join(map(str, row)) + after for i, row in enumerate(BITS, 1))


@pytest.mark.parametrize("name", SAME_CODE)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_every_sample_however_it_is_saved(name, encoding, newline):
    text = "Codes für Müller\n\n" + (SAMPLES / name).read_text() + "\n\n"
    assert read(text.replace("\n", newline).encode(encoding), **FLAGS.get(name, {})).dopr == CODE.dopr


@pytest.mark.parametrize("name", FLAGS)
def test_a_sample_that_needs_a_flag_names_it(name):
    with pytest.raises(InputError, match="--as dopr" if name == "dopr.txt" else "with -n"):
        oocsat.read(SAMPLES / name)


@pytest.mark.parametrize(
    "text",
    [
        "n = 19\n(0, 1, 5)\n(0, 2, 8)\n(0, 3, 10)",
        "# n=19\n0\t1\t5  # first\n\n0\t2\t8\n0\t3\t10",
        "An optimal (19,3,1)-OOC\n0 1 5\n0 2 8\n0 3 10",
        "Table 2 (2019): blocks in Z_19\n{0,1,5}\n{0,2,8}\n{0,3,10}",
        "The base blocks are {0,1,5}, {0,2,8} and {0,3,10} mod 19.",
        "v := 19;; D := [ [ 0, 1, 5 ], [ 0, 2, 8 ],\n  [ 0, 3, 10 ] ];;",
        "(Ring of integers modulo 19, [[0, 1, 5], [0, 2, 8], [0, 3, 10]])",
        "n = 19\ncode = np.array([[ 0,  1,  5],\n       [ 0,  2,  8],\n       [ 0,  3, 10]], dtype=np.int64)",
        "# n = 19\n[[np.int64(0), np.int64(1), np.int64(5)], [0, 2, 8], [0, 3, 10]]",
        "n = 19;\nP = [0 1 5; 0 2 8; 0 3 10];",
        "n = 19;\nP = [0 1 ...\n 5\n 0 2 8\n 0 3 10];",
        "n = 19;\nP(1,:) = [0 1 5];\nP(2,:) = [0 2 8];\nP(3,:) = [0 3 10];",
        "n = 19;\nP = {[0 1 5], [0 2 8], [0 3 10]};",
        "length: 19\nuser 1: 0 1 5\nuser 2: 0 2 8\nuser 3: 0 3 10",
        "mod 19\n1. {0,1,5}\n2. {0,2,8}\n3. {0,3,10}",
        "mod 19\n1) 0 1 5\n2) 0 2 8\n3) 0 3 10",
        "$B_1=\\{0,1,5\\}$, $B_{2}=\\{0,2,8\\}$, $B_3=\\{0,3,10\\}$ in $\\mathbb{Z}_{19}$",
        "% n=19\n\\begin{tabular}{ccc}\n0 & 1 & 5 \\\\\n0 & 2 & 8 \\\\ \\hline\n0 & 3 & 10\n\\end{tabular}",
        "n = 19\n| user | p1 | p2 | p3 |\n|---|---|---|---|\n| A | 0 | 1 | 5 |\n| B | 0 | 2 | 8 |\n| C | 0 | 3 | 10 |",
        'name,n,positions\nAnn Lee,19,"0,1,5"\nBo,19,"0,2,8"\nCy,19,"0,3,10"',
        'n,positions,dopr\n19,"[0, 1, 5]","[1, 4, 14]"\n19,"[0, 2, 8]","[2, 6, 11]"\n19,"[0, 3, 10]","[3, 7, 9]"',
        "# n=19\n,0,1,2\n0,0,1,5\n1,0,2,8\n2,0,3,10",
        "# n=19\nBenutzer;P1;P2;P3;Leistung\n7;0,0;1,0;5,0;3\n4;0,0;2,0;8,0;3\n9;0,0;3,0;10,0;3",
        "# n=19\nuser1,user2,user3\n0,0,0\n1,2,3\n5,8,10",
        "19 3\n0 1 5\n0 2 8\n0 3 10",
        "DoPR\n1 4 14\n2 6 11\n3 7 9",
        "(0;1;5) (0;2;8) (0;3;10) (mod 19)",
        "｛０，１，５｝\u00a0{0,2,8} {0,3,−9} mod\u00a019",
        '{"n": 19.0, "codewords": [[0, 1, 5], [0, 2, 8], [0, 3, 10.0]]}',
        '```json\n{"dopr": [[1, 4, 14], [2, 6, 11], [3, 7, 9]]}\n```',
        "11000 10000 00000 0000\n10100 00010 00000 0000\n10010 00000 10000 0000",
        str(BITS), repr(BITS), str(BITS.astype(float)), str(BITS.astype(bool).tolist()),
        str(["".join(map(str, row)) for row in BITS]),
        bit_rows(""), bit_rows("", "C{i}: "), bit_rows("", "{i},"), bit_rows(",", "{i},"),
        bit_rows(" ", "C{i} = [", "];"),
        "3 19\n" + bit_rows(""), "19 3 1\n" + bit_rows(" "), ",".join(map(str, range(19))) + "\n" + bit_rows(","),
        "C =\n\n" + bit_rows("     ", "     "),
    ],
)  # fmt: skip
def test_the_kin_of_the_samples(text):
    assert read(text) == CODE


@pytest.mark.parametrize(
    ("text", "hints", "message"),
    [
        ("0 1 5\n0 2 8\n0 3 1O", {"n": 19}, "line 3"),
        ("0 l 5\n0 2 8\n0 3 10", {"n": 19}, "line 1"),
        ("0 1 5\nfoo bar baz\n0 3 10", {"n": 19}, "line 2"),
        ("0,1,5\n0,,8", {"n": 19}, "line 2"),
        ("0,1,5\n0,2,#N/A", {"n": 19}, "line 2"),
        ("0 1 5\n0 2 8.5", {"n": 19}, "line 2"),
        ("0 1 5\n0 2 25", {"n": 19}, "line 2.*25"),
        ("0 1 5\n0 2 2", {"n": 19}, "line 2.*repeated"),
        ("0 1 19", {"n": 19}, "19"),
        ("1101000\n110100", {}, "line 2"),
        ("1101000\n0000000", {}, "line 2.*no pulse"),
        ("1101000", {"n": 8}, "7 bits"),
        ("4 19\n" + bit_rows(" "), {}, "announces 4"),
        ("[[0,1,5],\n[0,2,8]", {"n": 19}, "never closed"),
        ("[[0,1,5], 7, [0,2,8]]", {"n": 19}, "between lists"),
        ("{0,1,5}\n0 2 8\n{0,3,10}", {"n": 19}, "line 2"),
        ("{0,1,5}\n{x,2,8}", {"n": 19}, "line 2"),
        ("{0,1,5}\n{0,2,∞}", {"n": 19}, "line 2"),
        ("{0,1,5}, ..., {0,3,10}", {"n": 19}, "left out"),
        ("[[0, 1, 2+3]]", {"n": 19}, "2\\+3"),
        ("[__import__('os').getpid(), 1]", {"n": 19}, "line 1|no codewords"),
        ("{0,1,5} mod 19", {"n": 25}, "19, not 25"),
        ("1 4 14\n2 6 11", {"n": 19}, "--as dopr"),
        ("1 2 7\n2 5 11\n3 4 12", {"n": 19}, "--labels"),
        ("1 1 0 0\n0 0 1 1\n0 1 1 0\n1 0 0 1", {}, "--columns"),
        ("19 3 1\n0 1 5\n0 2 8", {"n": 19}, "--header"),
        ('0;1;"1,024"\n0;2;8', {"n": 2000}, "separator"),
        ("0;1;1.000\n0;2;8", {"n": 2000}, "1000"),
        ('{"schema": 4, "n": 7, "codewords": []}', {}, "Upgrade"),
        ('{"n": 7, "n": 8, "codewords": []}', {}, "twice"),
        ('{"n": 7, "codewords": [[0, 1, 3]]}\n{"n": 8}', {}, "line 2"),
        ("", {}, "no codewords"),
    ],
)
def test_faults_and_doubts_are_named(text, hints, message):
    with pytest.raises(InputError, match=message):
        read(text, **hints)


def test_a_flag_decides_a_doubt():
    text = "1 2 7\n2 5 11\n3 4 12"
    assert read(text, n=19, labels=True).codewords == ((2, 7), (5, 11), (4, 12))
    assert read(text, n=19, labels=False).codewords == ((1, 2, 7), (2, 5, 11), (3, 4, 12))
    assert len(read("19 3 1\n2 3 7", n=19, header=False)) == 2
    assert read("1 1 0 0\n0 0 1 1\n0 1 1 0\n1 0 0 1", columns=True).codewords[0] == (0, 3)


def test_what_solve_prints_can_be_read_back(run):
    for args in [(121, 4), (13, 3), (19, "3,4"), (25, 4), (13, 4, "--lambda", 2)]:
        printed = run("solve", *args, "--workers", 1).out
        assert (
            list(map(list, read(printed).codewords)) == run("solve", *args, "--workers", 1, "--json").json["codewords"]
        )


def test_lengths_in_the_text_make_a_family():
    for text in ("{0,1,3} mod 13\n{0,4,13} mod 31", "n = 13\n0 1 3\nn = 31\n0 4 13"):
        assert [s.code for s in read_data(text.encode(), Hints()).sets] == [
            Code(13, [[0, 1, 3]]),
            Code(31, [[0, 4, 13]]),
        ]


def npy(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


def mat(**variables):
    scipy.io.savemat(file := io.BytesIO(), variables, do_compression=True)
    return file.getvalue()


def xlsx(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_binary_files():
    for data in (npy(BITS), npy(BITS.T), npy(BITS.astype(bool)), npy(BITS.astype(">f4")), xlsx(BITS.tolist())):
        assert read(data) == CODE
    for data in (mat(C=BITS * 1.0), mat(n=19, P=WORDS), mat(C=scipy.sparse.csc_matrix(BITS * 1.0))):
        assert read(data) == CODE
    rows = [
        ["Bench codes"],
        ["n", 19],
        [],
        [None, "User", "P1", "P2", "P3"],
        *([None, i, *w] for i, w in enumerate(WORDS)),
    ]
    assert read(xlsx(rows)) == read(npy(np.array(WORDS)), n=19) == CODE


def test_several_sheets_or_variables_need_a_choice():
    for data, name in ((xlsx([[1, 2]], BITS.tolist()), "Sheet2"), (mat(A=[[1, 2]], C=BITS), "C")):
        with pytest.raises(InputError, match="--sheet"):
            read(data)
        assert read(data, sheet=name) == CODE


def test_a_formula_without_a_value_is_not_skipped():
    with pytest.raises(InputError, match="line 2"):
        read(xlsx([[0, 1, 5], [0, 2, "=4+4"]]), n=19)


def test_objects_are_never_unpickled():
    with pytest.raises(InputError, match="without objects"):
        read(npy(np.array([[0, 1, 5], [0, 2]], dtype=object)))


def test_files_past_a_limit_are_refused(tmp_path):
    with (tmp_path / "big").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(LimitError, match="MB"):
        oocsat.read(tmp_path / "big")
    with zipfile.ZipFile(bomb := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", bytes(MAX_BYTES + 1))
    huge = npy(BITS).replace(b"(3, 19), }" + b" " * 8, b"(3000000, 1900), }")
    for data in ("[" * 10**5, '{"codewords": ' + "[" * 10**5, "(" * 10**5 + "1,2", bomb.getvalue(), huge):
        with pytest.raises(LimitError):
            read(data)


@pytest.mark.parametrize("seed", range(12))
def test_any_bytes_give_a_report_or_a_clear_error(seed, tmp_path):
    rng, path = random.Random(seed), tmp_path / "file"
    stored = json.dumps(oocsat.solve(19, [3, 4], min_gap=2).to_dict()).encode()
    seeds = [
        *(path.read_bytes() for path in SAMPLES.iterdir()),
        npy(BITS),
        xlsx(WORDS),
        stored,
        stored,
        rng.randbytes(60),
    ]
    pieces = [
        *(bytes([b]) for b in b'[]{}(),;:"\n\t #%-.e019\0\xff'),
        b"null",
        b"mod 0",
        b"n=1",
        b"9" * 30,
        b"true",
        b"[]",
    ]
    for turn in range(300):
        data = bytearray(mat(C=BITS) if turn == 0 else rng.choice(seeds))
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(data) + 1)
            data[at : at + rng.choice([0, 1, 1, 3, 40])] = rng.choice([*pieces, b""])
        path.write_bytes(data)
        try:
            assert oocsat.verify(path, **rng.choice([{}, {"n": 19}, {"form": "dopr"}, {"columns": True}])).size >= 0
        except InputError as error:
            assert "\n" not in str(error)


def test_a_mat_file_of_version_4():
    scipy.io.savemat(file := io.BytesIO(), {"C": BITS * 1.0}, format="4")
    assert read(file.getvalue()) == CODE


@pytest.mark.parametrize("entries", [11_000_000, 110_000_000])
def test_what_lies_inside_a_cell_counts_towards_the_limit(entries):
    cell = np.empty((1, 1), dtype=object)
    cell[0, 0] = np.zeros((1, entries), dtype=np.uint8)
    with pytest.raises(LimitError, match="entries"):
        read(mat(C=cell))


@pytest.mark.parametrize(("text", "hints"), [("999999'b1\n" * 50, {}), ("{0b1011, 0b1101}", {"n": 10**9})])
def test_leading_zeros_count_towards_the_limit(text, hints):
    with pytest.raises(LimitError, match="bits"):
        read(text, **hints)
