"""Rulers that run over lines, stated lengths and sizes, and the order of a catalogue."""

import json
from pathlib import Path

import pytest

FILES = Path(__file__).parents[1] / "data" / "published"


@pytest.fixture
def verify(run, tmp_path):
    def verify(text, *flags):
        (tmp_path / "file").write_text((FILES / text).read_text() if text.endswith((".txt", ".csv", ".json")) else text)
        return run("verify", tmp_path / "file", "--json", *flags)

    return verify


@pytest.mark.parametrize(
    ("text", "rulers", "valid"),
    [
        ("mark_per_line.txt", [[0, 1, 4, 5, 11]], False),
        ("mark\n0\n1\n4\n6\n", [[0, 1, 4, 6]], True),
        ("0,\n1,\n4,\n6\n", [[0, 1, 4, 6]], True),
        ("0\n\n1\n\n2\n", [[0, 1, 2]], False),
        ("index,mark\n1,0\n2,1\n3,2\n", [[0, 1, 2]], False),
        ("0\n1\n4\n\n0\n2\n7\n", [[0, 1, 4], [0, 2, 7]], True),
        ("codeword,position\n1,0\n1,1\n1,4\n2,0\n2,2\n2,7\n", [[0, 1, 4], [0, 2, 7]], True),
        ("[[0],\n [1],\n [2]]", [[0, 1, 2]], False),
        ("gaps\n1\n3\n2\n", [[0, 1, 4, 6]], True),
        ("length_and_gaps.txt", [[0, 1, 4, 10, 12, 17]], True),
        ("length,gaps\n6,1,3,2\n", [[0, 1, 4, 6]], True),
        ('length,gaps\n6,"1 3 2"\n', [[0, 1, 4, 6]], True),
        ("gaps length\n1 3 2 6\n", [[0, 1, 4, 6]], True),
        ("length: 6\ngaps: 1 3 2\n", [[0, 1, 4, 6]], True),
        ('{"length": 6, "gaps": [1, 3, 2]}', [[0, 1, 4, 6]], True),
        ("Order Length Marks\n4 6 0 1 4 6\n", [[0, 1, 4, 6]], True),
        ("0 1 4\n0 2 7\n# length 7\n", [[0, 1, 4], [0, 2, 7]], True),
    ],
)
def test_what_the_rulers_are(verify, text, rulers, valid):
    done = verify(text, "--rulers")
    assert (done.json["codewords"], done.json["valid"], done.err) == (rulers, valid, "")


@pytest.mark.parametrize(
    "text",
    [
        "wrong_length.csv",
        "order,length,marks\n6,18,0,1,4,10,12,17\n",
        "order;length;marks\n5;17;0 1 4 10 12 17\n",
        "length,m1,m2,m3\n4,0,1,3\n",
        "| Order | Length | Marks |\n|---|---|---|\n| 4 | 7 | 0 1 4 6 |\n",
        "length gaps\n16 1 3 6 2 5\n",
        '{"order": 4, "length": 5, "marks": [0, 1, 4, 6]}',
        '{"order": 5, "length": 6, "marks": [0, 1, 4, 6]}',
        "# a Golomb ruler of length 5\n0 1 4 6\n",
        "{0,1,4,6} length 7\n",
    ],
)
def test_a_false_length_or_order_is_a_false_claim(verify, text):
    assert [violation["kind"] for violation in verify(text, "--rulers").json["violations"]] == ["claim"]


def test_a_length_that_may_be_cyclic_is_a_doubt(verify):
    done = verify("length: 15\n0 1 4\n0 2 7\n", "--rulers")
    assert done.status == 0 and "The stated 15" in done.err


@pytest.mark.parametrize(
    "text", ["wrapped_ruler.txt", "0, 1, 4, 10,\n18, 23, 25, 36\n", "[ 0 1 4 10\n 18 23 25 36]", "0 1 4 10 18\n36\n"]
)
def test_a_ruler_that_may_be_wrapped_is_refused(verify, text):
    done = verify(text, "--rulers")
    assert done.status == 2 and "line 2: it may go on from the line above" in done.err
    assert verify(text, "--rulers", "--rows").json["size"] == 2


def test_a_codeword_that_may_be_wrapped_is_a_doubt(verify):
    assert "line 2: it may go on" in verify("wrapped_ruler.txt", "-n", 100).err
    assert verify("# w=4\n0 1 4 10\n18 23 25 36\n", "-n", 100).err == ""
    assert verify("0\n1\n3\n", "-n", 7).json["codewords"] == [[0, 1, 3]]


def test_a_size_equal_to_the_weight(verify):
    assert "claims size 3" in verify("size_claimed.json").json["violations"][0]["message"]
    done = verify('{"n": 19, "size": 3, "code": [[0, 1, 4], [0, 2, 9]]}')
    assert done.status == 0 and "taken to be the weight" in done.err


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("runs.json", ()),
        ("{0,1,4} {0,2,9} mod 19\n{0,1,4} {0,1,6} mod 13\n{0,1,4} mod 19\n", ()),
        ("n,p1,p2,p3\n19,0,1,4\n13,0,1,4\n13,0,1,6\n19,0,1,4\n", ()),
        (json.dumps([{"code": [[0, 1, 4], [0, last, 9]]} for last in (2, 1, 2)]), ("-n", 19)),
    ],
)
def test_a_catalogue_keeps_its_order(verify, text, flags):
    assert [code["valid"] for code in verify(text, "--each", *flags).json["codes"]] == [True, False, True]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ('{"v": 7, "name": "Fano", "optimal": true, "count": 9, "blocks": [[0, 1, 3]]}', ["optimal", "count"]),
        ("n,p1,p2,p3,ber\n7,0,1,3,0.5\n", ["ber"]),
        ('{"n": 7, "codewords": [[0, 1, 3]], "perfect": false}', ["perfect"]),
        ("{0,1,3} mod 7", []),
    ],
)
def test_other_claims_are_named(verify, text, names):
    assert verify(text).json["not_checked"] == names


@pytest.mark.parametrize("cell", ["#DIV/0!", "#N/A", "#REF!", "#NAME?", "#WERT!", "#¡DIV/0!", "#NV", "#####"])
def test_an_error_of_a_spreadsheet_is_no_comment(run, tmp_path, cell):
    (tmp_path / "cases.csv").write_text(f"n,w\n13,3\n{cell},3\n#19,3\n# a remark, 3\n#######\n")
    done = run("batch", tmp_path / "cases.csv", "-o", tmp_path / "r.jsonl", "--json")
    assert (
        done.status != 0
        and "line 3" in done.out + done.err
        and cell in done.err + json.dumps(done.out and done.json, ensure_ascii=False)
    )
    assert "line 4" not in done.out + done.err


def test_a_kept_codeword_of_another_weight_is_named(run, tmp_path):
    done = run("solve", 49, 4, "--keep", FILES / "light_codeword.txt")
    assert "a (49, {3,4}, 1, 1) code" in done.out and "1 codeword of weight 3 kept" in done.out
    (tmp_path / "printed.txt").write_text(done.out)
    assert run("verify", tmp_path / "printed.txt", "--json").json["w"] == [3, 4]
