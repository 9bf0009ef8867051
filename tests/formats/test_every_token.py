"""The reader accounts for every token: it reads the right code, warns, or refuses."""

import random
import re
from pathlib import Path

import pytest

from oocsat import Code, InputError
from oocsat._checks.claims import false_claims
from oocsat._formats.reading.hints import Hints
from oocsat._formats.reading.reader import read_data

CODE = Code(19, [[0, 1, 5], [0, 2, 8], [0, 3, 10]])
A, B, C = ("".join(map(str, row)) for row in CODE.to_numpy())
SAMPLES = Path(__file__).parents[1] / "data" / "samples"

FORMS = [
    "n = 19\n{0,1,5}\n{0,2,8}\n{0,3,10}",
    "n = 19\n0 1 5\n0 2 8\n0 3 10",
    "(19,3,1)-OOC with 3 codewords\n{0,1,5}, {0,2,8}, {0,3,10}",
    "$\\{0, 1, 5\\}, \\{0, 2, 8\\}, \\{0, 3, 10\\} \\pmod{19}$",
    "user,n,position_1,position_2,position_3\nA,19,0,1,5\nB,19,0,2,8\nC,19,0,3,10",
    "user,n,position_1,position_2,position_3\nA,19,0,1,5\nB,,0,2,8\nC,,0,3,10",
    "length: 19\nuser 1: 0 1 5\nuser 2: 0 2 8\nuser 3: 0 3 10",
    "mod 19\n- [0, 1, 5]\n- [0, 2, 8]\n- [0, 3, 10]",
    "n: 19\nblocks:\n  - [0, 1, 5]\n  - [0, 2, 8]\n  - [0, 3, 10]",
    "n = 19\ncodes = [[0, 1, 5], [0, 2, 8], [0, 3, 10]]",
    "n = 19\ncodes: list[list[int]] = [[0, 1, 5], [0, 2, 8], [0, 3, 10]]",
    "n = 19\ncodes = {'a': [0, 1, 5], 'b': [0, 2, 8], 'c': [0, 3, 10]}",
    "# mod 19\nIn [7]: codes\nOut[7]: \narray([[ 0,  1,  5],\n       [ 0,  2,  8],\n       [ 0,  3, 10]])",
    "// mod 19\n#include <stdint.h>\nstatic const uint8_t code[3][3] = {\n {0, 1, 5},\n {0, 2, 8},\n {0, 3, 10},\n};",
    "/* mod 19 */ std::vector<std::vector<int>> code = {{0u, 1u, 5u}, {0u, 2u, 8u}, {0u, 3u, 10u}};",
    "// mod 19\nint[][] code = new int[][] {{0, 1, 5}, {0, 2, 8}, {0, 3, 10}};",
    "// mod 19\nconst CODE: [[u8; 3]; 3] = [[0, 1, 5], [0, 2, 8], [0, 3, 10]];",
    "// mod 19\nlet code = vec![vec![0, 1, 5], vec![0, 2, 8], vec![0, 3, 10]];",
    "// mod 19\nvar code = [][]int{{0, 1, 5}, {0, 2, 8}, {0, 3, 10}}",
    "n <- 19\ncode <- list(c(0, 1, 5), c(0, 2, 8), c(0, 3, 10))",
    "# mod 19\n[[1]]\n[1] 0 1 5\n\n[[2]]\n[1] 0 2 8\n\n[[3]]\n[1]  0  3 10",
    "# mod 19\n     [,1] [,2] [,3]\n[1,]    0    1    5\n[2,]    0    2    8\n[3,]    0    3   10",
    "# mod 19\n3×3 Matrix{Int64}:\n 0  1   5\n 0  2   8\n 0  3  10",
    "% mod 19\nP =\n\n Columns 1 and 2\n\n 0 1\n 0 2\n 0 3\n\n Column 3\n\n 5\n 8\n 10",
    "n = 19;\nP = [0 1 5; 0 2 8; 0 3 10];",
    "{{19, 3}, {{0, 1, 5}, {0, 2, 8}, {0, 3, 10}}}",
    '{"v": 19, "k": 3, "base_blocks": [[0, 1, 5], [0, 2, 8], [0, 3, 10]]}',
    '{"length": 19, "users": [{"name": "a", "positions": [0, 1, 5]}, {"name": "b", "positions": [0, 2, 8]},'
    ' {"name": "c", "positions": [0, 3, 10]}]}',
    '{"v": "19", "blocks": [["0", "1", "5"], ["0", "2", "8"], ["0", "3", "10"]]}',
    '{"n": 19, "codewords": [[0, 1, 5], [0, 2, 8], [0, 3, 10]]}',
    "| n | blocks |\n|---|---|\n| 19 | {0,1,5}, {0,2,8}, {0,3,10} |",
    f"{A}\n{B}\n{C}",
    f"uint32_t user[3] = {{0b{A}, 0b{B}, 0b{C}}};",
    f"localparam [18:0] A = 19'b{A};\nlocalparam [18:0] B = 19'b{B};\nlocalparam [18:0] C = 19'b{C};",
    "\n".join(f'constant {x} : std_logic_vector(18 downto 0) := "{y}";' for x, y in zip("ABC", (A, B, C), strict=True)),
    *((SAMPLES / name).read_text() for name in ("braces.txt", "cdf_header.txt", "latex.tex", "matlab.m", "bits.txt")),
]  # fmt: skip

FOREIGN = [
    "x", "foo", "\\pm", "\\cdot", "\\infty", "±", "∞", "×", "*", "^", "/", "?", "!", "@", "~", "&", "|", ":", "=", "<",
    "…", "...", "\\ldots", "etc", "NaN", "#REF!", "n/a", "α", "a7", "2x", "(a)", "[x]", "{y}", "_", "'", '"', "$", "\\",
    "#", "%", "//", "and", "to", "times 3", "plus 1", "→", "√", "²", "½",
]  # fmt: skip


def outcome(text, **hints):
    reading = read_data(text.encode(), Hints(**hints))
    remarks = [*reading.doubts, *(text for _, text in reading.unread)] + [
        claim for stored in reading.sets for claim in false_claims(stored)
    ]
    return [(s.code, s.lambda_a or 1, s.lambda_c or 1) for s in reading.sets], remarks


@pytest.mark.parametrize("text", FORMS)
def test_each_form_is_read_without_a_doubt(text):
    assert outcome(text) == ([(CODE, 1, 1)], [])


def silent_misreadings(text, seed, tries):
    rng = random.Random(seed)
    for _ in range(tries):
        at, token = rng.randrange(len(text) + 1), rng.choice(FOREIGN)
        changed = text[:at] + rng.choice(["{}", " {} ", " {}", "{} ", ", {}", "\n{}\n"]).format(token) + text[at:]
        try:
            sets, warnings = outcome(changed)
        except InputError:
            continue
        if sets != [(CODE, 1, 1)] and not warnings:
            yield changed


@pytest.mark.parametrize("number", range(len(FORMS)))
def test_a_foreign_token_never_gives_another_code_in_silence(number):
    assert list(silent_misreadings(FORMS[number], number, 150)) == []


@pytest.mark.parametrize(
    ("remark", "lambda_c", "warns"),
    [
        ("# lambda = 2", 2, False),
        ("# (19,3,2)-OOC", 2, False),
        ("# lambda_c = 3", 3, False),
        ("# lambda = 3", 1, True),  # at the weight it would allow anything
        ("# lambda = 2 um", 1, False),
        ("# Poisson arrivals, lambda = 2", 1, False),
        ("# regularised lambda = 2", 1, True),
    ],
)
def test_a_limit_is_taken_only_from_a_statement(remark, lambda_c, warns):
    ((_, _, found),), warnings = outcome(f"{remark}\n{{0,1,5}} {{0,2,8}} mod 19")
    assert (found, bool(warnings)) == (lambda_c, warns)


@pytest.mark.parametrize("remark", ["# fibre length 40 km", "N = 40", "N = 4  # users", "# trials: n = 40"])
def test_a_hint_gives_no_length_and_yields_to_the_flag(remark):
    text = f"{remark}\n{{0,1,5}} {{0,2,8}} {{0,3,10}}"
    assert outcome(text, n=19)[0] == [(CODE, 1, 1)]
    with pytest.raises(InputError, match="with -n"):
        outcome(text)


def test_a_hint_that_the_codewords_just_fill_is_taken_with_a_warning():
    sets, warnings = outcome("N = 19\n{0,1,5} {0,2,8} {0,3,10}")
    assert sets == [(CODE, 1, 1)] and "'N = 19' is taken as the length" in warnings[0]


@pytest.mark.parametrize(
    ("title", "warns"), [("mod 19", True), ("# mixed weights, mod 19", False), ("(19,{3,4},1)-OOC", False)]
)
def test_uneven_rows_need_a_reason(title, warns):
    assert bool(outcome(f"{title}\n0 1 5\n0 2 8 11")[1]) == warns


@pytest.mark.parametrize("text", ["0 1 5\n0 2 x", "{0,1,5} ± {0,2,8}", "0 1 5\n0 2 8\n7 7 7", "{0,1,25}"])
def test_a_refusal_names_no_flag_that_cannot_help(text):
    with pytest.raises(InputError) as refusal:
        outcome(text, n=19)
    assert not re.search(r"\s--?[a-z]", str(refusal.value))


@pytest.mark.parametrize("text", ['{"v": null, "blocks": [[0, 1, 5]]}', "user,n,p1,p2,p3\nA,NaN,0,1,5\nB,,0,2,8"])
def test_a_spoilt_length_is_named_as_the_cause(text):
    with pytest.raises(InputError, match="cause: (the entry 'v'|line 2)"):
        outcome(text)
