"""A verdict covers the whole file, whatever holds the codewords and however the labels are spelt."""

import csv
import io
import json
import random
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import oocsat

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
EXPECTED = list(csv.DictReader((INPUTS / "expected.csv").read_text().splitlines()))
LABELS = [
    "greedy", "CP-SAT", "tabu_search", "GA v2", "min-sum", "#3", "# 4", "7", "1.5", "2-opt", "0-1-3", "n=5",
    "mod 7", "λ=2",
    "a, b", 'say "x"', "total", "unused", "(13,3,1)", "[x", "50%", "//x", "%ile", "gaps", "true", "0 1 5",
    "etc...", "a|b",
    "模 7", "2024-03-01", "x:", "0b101", "=1+1", "3 codewords", "optimal", "a;b", "R&D", "--",
]  # fmt: skip
N, CODE, CLASH = 37, [[0, 1, 3], [0, 4, 9], [0, 6, 13], [0, 8, 18]], [0, 11, 12]


def verdict(source, **options):
    try:
        return oocsat.verify(source, **options)
    except oocsat.InputError:
        return None


@pytest.mark.parametrize("row", EXPECTED, ids=[row["file"] for row in EXPECTED])
def test_files_as_people_save_them(row, run):
    result = run("verify", INPUTS / row["file"], *row["flags"].split(), "--json")
    if result.status == 2 and row["may_refuse"] == "1":
        assert result.err.startswith("Error:")
        return
    report = json.loads(result.out)
    allowed = {"valid": [True], "not valid": [False], "never valid": [False], "in doubt": [False, None]}
    assert report["valid"] in allowed[row["verdict"]]
    assert result.status == {True: 0, False: 1, None: 3}[report["valid"]]
    assert bool(report["unread"]) == (report["valid"] is None)
    if row["count"]:
        assert len(report["codes" if "--each" in row["flags"] else "codewords"]) == int(row["count"])


def as_text(rows, mark):
    text = io.StringIO()
    csv.writer(text, delimiter=mark, lineterminator="\n").writerows(rows)
    return text.getvalue()


def as_markdown(rows):
    lines = ["| " + " | ".join(str(cell).replace("|", r"\|") for cell in row) + " |" for row in rows]
    return "\n".join([lines[0], "|" + "---|" * len(rows[0]), *lines[1:]])


def in_container(kind, rows, path):
    if kind == "frame":
        return pd.DataFrame(rows[1:], columns=rows[0])
    if kind == "records":
        return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]
    if kind == "workbook":
        book = openpyxl.Workbook()
        for line, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                cell = book.active.cell(line, column, value)
                cell.data_type = "s" if isinstance(value, str) else cell.data_type
        book.save(path)
    else:
        path.write_text(as_markdown(rows) if kind == "markdown" else as_text(rows, kind), encoding="utf-8")
    return path


IN_ONE_CELL = {
    "spaces": lambda word: " ".join(map(str, word)),
    "list": str,
    "braces": lambda word: "{" + ",".join(map(str, word)) + "}",
    "hyphens": lambda word: "-".join(map(str, word)),
    "array": lambda word: repr(np.array(word)),
    "bits": lambda word: "".join("01"[x in word] for x in range(N)),
}


def table(form, runs, rng, column):
    """Return the rows of a table of runs, with further columns in random places."""
    if form == "series":
        heading, rows = ["p1", "p2", "p3"], [(name, word) for name, code in runs for word in code]
    elif form == "long":
        heading = ["codeword", "position"]
        rows = [(name, [i, x]) for name, code in runs for i, word in enumerate(code) for x in word]
    elif form == "nested":
        heading, rows = ["codewords"], [(name, [str(code)]) for name, code in runs]
    else:
        heading = ["bits" if form == "bits" else rng.choice(["positions", "codeword"])]
        rows = [(name, [IN_ONE_CELL[form](word)]) for name, code in runs for word in code]
    further = {
        "seconds": lambda: round(rng.random(), 3),
        "note": lambda: rng.choice([*LABELS, ""]),
        "steps": lambda: 17,
    }
    blocks = [([column], [[name] for name, _ in rows]), (["n"], [[N]] * len(rows)), (heading, [x for _, x in rows])]
    for key in rng.sample(list(further), rng.randrange(4)):
        stretch, values = rng.choice([1, 2, 100]), [further[key]() for _ in rows]
        blocks.append(([key], [[values[i // stretch]] for i in range(len(rows))]))
    rng.shuffle(blocks)
    lines = zip(*([names, *cells] for names, cells in blocks), strict=True)
    return [[cell for cells in line for cell in cells] for line in lines]


@pytest.mark.parametrize("kind", [",", ";", "\t", "markdown", "workbook", "frame", "records"])
@pytest.mark.parametrize("form", [*IN_ONE_CELL, "series", "long", "nested"])
def test_a_table_is_read_whole_and_a_clash_in_any_place_fails_its_run(kind, form, tmp_path, seeds=range(2)):
    for seed in seeds:
        rng = random.Random(f"{kind} {form} {seed}")
        runs = [(name, rng.sample(CODE, rng.randint(1, 3))) for name in rng.sample(LABELS, 3)]
        rows = table(form, runs, rng, "algorithm")
        report = oocsat.verify(in_container(kind, rows, tmp_path / "runs"), each=True)
        assert (report.valid, [code.codewords for code in report.codes]) == (True, [code for _, code in runs]), rows
        for i, (name, code) in enumerate(runs):
            for at in range(len(code) + 1):
                clash = [0, code[0][1], 30]
                planted = [*runs[:i], (name, [*code[:at], clash, *code[at:]]), *runs[i + 1 :]]
                rows = table(form, planted, rng, "algorithm")
                report = oocsat.verify(in_container(kind, rows, tmp_path / "runs"), each=True)
                assert [code.valid for code in report.codes] == [j != i for j in range(3)], rows


LOOSE_FORMS = {
    "lines": lambda rows: "\n".join(f"{label} {IN_ONE_CELL['spaces'](word)}" for label, word in rows),
    "colons": lambda rows: "\n".join(f"{label}: {IN_ONE_CELL['spaces'](word)}" for label, word in rows),
    "braces": lambda rows: "\n".join(f"{label}: {IN_ONE_CELL['braces'](word)}" for label, word in rows),
    "assigned": lambda rows: "\n".join(f"{label} = {word}" for label, word in rows),
    "hyphens": lambda rows: "\n".join(f"{label} {IN_ONE_CELL['hyphens'](word)}" for label, word in rows),
    "bits": lambda rows: "\n".join(f"{label} {IN_ONE_CELL['bits'](word)}" for label, word in rows),
    "csv": lambda rows: as_text([[label, *word] for label, word in rows], ","),
    "users": lambda rows: as_text([["user", "p1", "p2", "p3"], *([label, *word] for label, word in rows)], ","),
    "keys": lambda rows: json.dumps({f"{label}{' ' * i}": word for i, (label, word) in enumerate(rows)}),
    "objects": lambda rows: json.dumps({"users": [{"name": label, "positions": word} for label, word in rows]}),
    "beside": lambda rows: json.dumps({"codewords": [word for _, word in rows[:-1]], rows[-1][0] or "x": rows[-1][1]}),
}


@pytest.mark.parametrize("form", LOOSE_FORMS)
def test_a_clash_under_any_label_is_never_valid(form, tmp_path, seeds=range(30)):
    """A line that starts as a comment does is a comment, so such labels are left out where no heading vouches."""
    labels = [label for label in LABELS if form in ("users", "keys", "objects") or label[:2] not in ("# ", "//", "%i")]
    labels = [label for label in labels if label != "λ=2" or form in ("users", "keys", "objects")]
    for seed in seeds:
        rng = random.Random(f"{form} {seed}")
        for at in range(len(CODE) + 1):
            usual = rng.choice(["", "user", None])
            rows = [(rng.choice(labels) if usual is None else usual and f"user{i}", x) for i, x in enumerate(CODE)]
            rows.insert(at, (rng.choice(labels), CLASH))
            (path := tmp_path / "code").write_text(text := LOOSE_FORMS[form](rows), encoding="utf-8")
            assert not verdict(path, n=N), text


def saved(tmp_path, text, encoding="utf-8"):
    (path := tmp_path / "code.txt").write_bytes(text.encode(encoding))
    return path


IN_DOUBT = "n = 19\n{0,1,5}\n{0,2,8}\nreference user: 0 1 7\n"


@pytest.mark.parametrize(
    "command",
    [
        "ber",
        "convert --format csv",
        "solve 19 3 --keep",
        "bound 19 3 --keep",
        "shortest 3 --size 3 --keep",
        "verify",
        "audit",
    ],
)
def test_what_is_unread_stops_every_command_unless_it_is_skipped(command, run, tmp_path):
    result = run(*command.split(), path := saved(tmp_path, IN_DOUBT))
    assert result.status == (3 if command in ("verify", "audit") else 2)
    assert "reference user: 0 1 7" in result.out + result.err
    assert "--skip-unread" in result.out + result.err
    result = run(*command.split(), path, "--skip-unread")
    assert (result.status, "reference user" in result.err) == (0, True)


def test_a_violation_decides_a_verdict_whatever_is_unread(tmp_path):
    report = oocsat.verify(saved(tmp_path, IN_DOUBT.replace("0,2,8", "0,1,8")))
    assert (report.valid, report.unread) == (False, [{"line": 4, "text": "reference user: 0 1 7"}])


def test_in_a_catalogue_only_the_nearest_code_is_undecided(tmp_path):
    report = oocsat.verify(saved(tmp_path, "n = 13\n{0,1,4}\n{0,2,7}\n\n" + IN_DOUBT), each=True)
    assert (report.valid, [code.valid for code in report.codes], len(report.unread)) == (None, [True, None], 1)


@pytest.mark.parametrize(
    "remark",
    [
        "Done in 0.31 s", "seed 3, 500 iterations, 2 restarts", "Generated 2024-03-01 10:11:12 by version 1.3.0", "end",
        "IEEE Trans. Inform. Theory 35(3), 1989, pages 595-604", "unused: {3, 7, 9}", "unused differences: 6",
        "differences: 1 4 5 2 6 8", "weights = [3, 3]", "gaps: (1, 4, 14)", "multipliers: 1",
        "scope = 8, total span = 13",
    ],
)  # fmt: skip
@pytest.mark.parametrize("code", ["{0,1,5}\n{0,2,8}", "0 1 5\n0 2 8", "p1,p2,p3\n0,1,5\n0,2,8"])
def test_an_ordinary_file_leaves_nothing_over(remark, code, tmp_path):
    report = oocsat.verify(saved(tmp_path, f"n = 19\n{code}\n{remark}\n"))
    assert (report.valid, report.size, report.unread, report.warnings) == (True, 2, [], [])


@pytest.mark.parametrize(
    "claim", ["unused: {3, 5}", "# leave = 3, 7, 14", "unused = 4", "distances: 1 4 5 7", "scope 9", "total span: 12"]
)
def test_a_false_claim_beside_the_code_is_a_violation(claim, tmp_path):
    report = oocsat.verify(saved(tmp_path, f"n = 19\n0 1 5\n0 2 8\n{claim}\n"))
    assert [violation.kind for violation in report.violations] == ["claim"]


@pytest.mark.parametrize("text", ["order 5: {0 1 4 6}", "A ruler with 5 marks\n0 1 4 6", "2 rulers\n0 1 4 6"])
def test_a_false_order_or_count_of_rulers_is_a_violation(text, tmp_path):
    assert [violation.kind for violation in oocsat.verify(saved(tmp_path, text), rulers=True).violations] == ["claim"]


@pytest.mark.parametrize("line", ["multipliers: 7", "# multiplier = 7", "each multiplied by 7"])
def test_a_stated_multiplier_is_applied_or_the_file_is_refused(line, tmp_path):
    with pytest.raises(oocsat.InputError, match="give --multipliers 7"):
        oocsat.verify(path := saved(tmp_path, f"n = 19\n{{0,1,4}}\n{line}\n"))
    assert oocsat.verify(path, multipliers=7).size == 3
    assert oocsat.verify(saved(tmp_path, f"n = 19\n{{0,1,4}} {{0,7,9}} {{0,6,11}}\n{line}\n")).valid


@pytest.mark.parametrize("text", ["[0,1,3]\n[10,14,30]", "0;1;3\n10;14;30", "a b c\n{0,1,3}\n{10,14,30,55}"])
def test_lists_and_cells_are_never_taken_to_be_wrapped(text, tmp_path):
    report = oocsat.verify(saved(tmp_path, text), n=100)
    assert (report.valid, report.size, report.warnings) == (True, 2, [])


def test_runs_that_differ_in_a_limit_are_separate_codes(tmp_path):
    text = "algorithm,n,lambda,positions\nsa,13,1,0 1 4\nsa,13,2,0 1 4\nsa,13,2,0 1 5\nsa,13,1,0 2 7\nga,13,1,0 1 2\n"
    codes = oocsat.verify(saved(tmp_path, text), each=True).codes
    assert [(code.lambda_c, code.size, code.valid) for code in codes] == [(1, 2, True), (2, 2, True), (1, 1, False)]


def test_our_own_csv_of_a_mixed_code_stays_one_code(tmp_path):
    oocsat.write(result := oocsat.solve(37, [3, 4], lambda_a=[2, 1]), tmp_path / "mixed.csv")
    assert [code.size for code in oocsat.verify(tmp_path / "mixed.csv", each=True).codes] == [result.size]


@pytest.mark.parametrize("lost", [None, "", "timeout", [[0, 1, None]]])
def test_a_run_with_nothing_to_read_fails_by_name(lost, tmp_path):
    runs = [{"algorithm": "a", "n": 13, "codewords": [[0, 1, 4]]}, {"algorithm": "b", "n": 13, "codewords": lost}]
    for source in (pd.DataFrame(runs), saved(tmp_path, json.dumps(runs))):
        codes = oocsat.verify(source, each=True).codes
        assert [(code.valid, code.columns["algorithm"]) for code in codes] == [(True, "a"), (False, "b")]


def test_a_data_frame_is_a_source_and_can_be_kept():
    frame = pd.DataFrame({"user": [7, 8], "n": 19, "positions": [np.array([0, 1, 5]), (0, 2, 8)]})
    assert oocsat.verify(frame).codewords == oocsat.verify(frame.set_index("user")).codewords == [[0, 1, 5], [0, 2, 8]]
    assert {(0, 1, 5), (0, 2, 8)} <= set(oocsat.solve(19, 3, keep=frame).codewords)
    assert oocsat.ber(frame).ber == oocsat.ber([[0, 1, 5], [0, 2, 8]], n=19).ber
    assert [code.size for code in oocsat.verify([frame, frame[:1]]).codes] == [2, 1]
    runs = pd.DataFrame({"n": 13, "codewords": [[[0, 1, 4], [0, 2, 7]], [[0, 1, 3]]]}).explode("codewords")
    assert [code.size for code in oocsat.verify(runs.assign(run=runs.index), each=True).codes] == [2, 1]


@pytest.mark.parametrize("kind", [list, np.array])
def test_labels_and_header_are_honoured_for_lists(kind):
    rows = kind([[9, 9, 9, 9], [1, 0, 1, 4], [2, 0, 2, 7]])
    assert oocsat.verify(rows, n=13, labels=True, header=True).codewords == [[0, 1, 4], [0, 2, 7]]


def test_pandas_is_not_imported(tmp_path):
    script = "import sys, oocsat; oocsat.verify(sys.argv[1], each=True); sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script, INPUTS / "named_runs.csv"], timeout=60).returncode == 0


def test_a_message_is_true_of_the_file(tmp_path):
    assert len(oocsat.verify(saved(tmp_path, "[(1, 2, 6), (3, 5, 9), (4, 7, 8)]"), rulers=True, each=True).codes) == 3
    codes = oocsat.verify(saved(tmp_path, "0 1 7\n6 2 1\n"), rulers=True, each=True).codes
    assert "the numbers of line 2 sum to 9" in codes[1].error
    np.savez(tmp_path / "code.npz", [[0, 1, 3]])
    with pytest.raises(oocsat.InputError, match=r"\.npz archive"):
        oocsat.verify(tmp_path / "code.npz")
    with zipfile.ZipFile(INPUTS / "hyphen_cells.xlsx") as old, zipfile.ZipFile(tmp_path / "strict.xlsx", "w") as new:
        for name in old.namelist():
            usual, strict = b"schemas.openxmlformats.org/spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml"
            new.writestr(name, old.read(name).replace(usual, strict))
    with pytest.raises(oocsat.InputError, match="Strict Open XML"):
        oocsat.verify(tmp_path / "strict.xlsx")


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("光直交符号", "shift_jis"), ("Оптический код", "cp1251"), ("Länge", "cp1252"), ("λ = 2", "utf-8"),
        *(("λ = 2", f"utf-{bits}{order}") for bits in (16, 32) for order in ("", "-le", "-be")),
    ],
)  # fmt: skip
def test_a_title_in_any_encoding_does_not_stop_a_file(title, encoding, tmp_path):
    report = oocsat.verify(saved(tmp_path, f"{title}\nn = 13\n0 1 4\n0 2 7\n", encoding))
    assert (report.valid, report.size, report.lambda_c) == (True, 2, 2 if "λ" in title else 1)


def test_an_encoding_can_be_named(run, tmp_path):
    path = saved(tmp_path, "λ = 2\nn = 13\n0 1 4\n0 1 5\n", "cp1253")
    assert run("verify", path, "--encoding", "cp1253").status == 0
    assert run("solve", 13, 3, "--keep", path, "--encoding", "cp1253").status == 0
    assert "no encoding 'klingon'" in run("verify", path, "--encoding", "klingon").err
    oocsat.batch([{"n": 13, "w": 3}], results := tmp_path / "results.jsonl")
    results.write_text(results.read_text(), "utf-16")
    assert "optimal" in run("report", results, "--encoding", "utf-16").out
    path.write_bytes(bytes(range(256)))
    assert "--encoding" in run("verify", path).err


def test_if_the_two_orders_of_a_pair_disagree_the_flag_is_asked_for(tmp_path):
    path = saved(tmp_path, "wavelengths = 5, n = 5\n{(0,0),(1,0),(2,0)}\n{(0,0),(1,1),(2,2)}\n")
    with pytest.raises(oocsat.InputError, match="--rows"):
        oocsat.verify(path)
    assert (oocsat.verify(path, columns=False).valid, oocsat.verify(path, columns=True).valid) == (True, False)


@pytest.mark.parametrize("text", ["c = array2d(1..2, 1..3, [0, 1, 4, 0, 2, 7]);", "c = [| 0, 1, 4\n | 0, 2, 7\n |];"])
def test_minizinc_matrices(text, tmp_path):
    assert oocsat.verify(saved(tmp_path, text + "\n----------\n"), n=13).codewords == [[0, 1, 4], [0, 2, 7]]


def test_numbered_columns_may_stand_in_any_order(tmp_path):
    report = oocsat.verify(saved(tmp_path, "p3,n,p1,p4,p2\n3,61,0,,1\n13,61,0,22,5\n"))
    assert report.codewords == [[0, 1, 3], [0, 5, 13, 22]]


@pytest.mark.parametrize(
    ("rows", "doubt"),
    [("sa,13,1,0 1 4\nSA,13,1,0 1 5", "spell them alike"), ("sa,13,2,0 1 4\nga,13,,0 1 2", "leaves 'lambda' empty")],
)
def test_a_likely_slip_in_a_table_of_runs_is_named(rows, doubt, tmp_path):
    assert doubt in oocsat.verify(saved(tmp_path, f"algorithm,n,lambda,positions\n{rows}"), each=True).warnings[0]


@pytest.mark.parametrize(
    "options", [{}, {"orient": "split"}, {"orient": "records"}, {"orient": "records", "lines": True}]
)
def test_a_data_frame_saved_as_json_is_the_same_table(options, tmp_path):
    frame = pd.DataFrame(
        {"algorithm": list("aabb"), "n": 13, "positions": [[0, 1, 4], [0, 1, 5], [0, 1, 4], [0, 2, 7]]}
    )
    codes = oocsat.verify(saved(tmp_path, frame.to_json(**options)), each=True).codes
    assert [(code.valid, code.size) for code in codes] == [(False, 2), (True, 2)]


@pytest.mark.parametrize(
    "text",
    [
        "[[[0,1,4]], [], [[0,1,4],[0,1,5]]]",
        "runs = {'a': [[0,1,4]], 'b': [], 'min-sum': [[0,1,4],[0,1,5]]}",
        "run 1: [(0,1,4)]\nrun 2: []\nrun 3: [(0,1,4), (0,1,5)]",
    ],
)
def test_an_empty_list_among_runs_is_a_run(text, tmp_path):
    codes = oocsat.verify(saved(tmp_path, text), n=13, each=True).codes
    assert [(code.valid, code.size) for code in codes] == [(True, 1), (True, 0), (False, 2)]


@pytest.mark.parametrize(
    "text",
    [
        '{{"v": 19, "{0}": 7, "blocks": [[0, 1, 4]]}}',
        '{{"n": 19, "{0}": 7, "codewords": [[0, 1, 4]]}}',
        "n,{0},positions\n19,7,0 1 4",
    ],
)
def test_a_key_or_a_column_claims_what_words_do(text, tmp_path):
    for name in ("scope", "total_span"):
        assert [violation.kind for violation in oocsat.verify(saved(tmp_path, text.format(name))).violations] == [
            "claim"
        ]
    with pytest.raises(oocsat.InputError, match="give --multipliers 7"):
        oocsat.verify(saved(tmp_path, text.format("multiplier")))


def test_an_orbits_file_may_be_pasted_from_markdown(tmp_path):
    oocsat.write(oocsat.solve(19, 3), plain := tmp_path / "code.orbits")
    assert oocsat.read(saved(tmp_path, f"```text\n{plain.read_text()}```\n")) == oocsat.read(plain)
