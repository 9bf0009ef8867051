"""Files that hold many codes: how they are cut, what each code is called, and that a bad entry fails alone."""

import json
import random
from pathlib import Path

import pytest

import oocsat

FILES = Path(__file__).parents[1] / "data" / "published"
RULERS = [[0, 1, 4, 6], [0, 1, 4, 9, 11], [0, 2, 7, 8, 11], [0, 1, 4, 10, 12, 17]]
RUNS = [[[0, 1, 4], [0, 2, 9]], [[0, 1, 4], [0, 2, 9], [0, 5, 11]], [[0, 1, 3], [0, 4, 5]], [[0, 1, 4], [0, 2, 7]]]


@pytest.fixture
def each(tmp_path):
    def each(text, **options):
        (tmp_path / "f.txt").write_text(text, encoding="utf-8")
        return oocsat.verify(tmp_path / "f.txt", each=True, **options)

    return each


@pytest.mark.parametrize(
    ("name", "flags", "status", "verdicts"),
    [
        ("ruler_per_line.txt", "--rulers", 0, [(True, 1)] * 4),
        ("rulers_by_order.py", "--rulers", 0, [(True, 1)] * 3),
        ("order_length_marks.txt", "--rulers", 0, [(True, 1)] * 3),
        ("ruler_structs.c", "--rulers", 0, [(True, 1)] * 3),
        ("run_column.csv", "", 1, [(True, 2), (True, 3), (False, 2)]),
        ("titled_rows.txt", "-n 19", 0, [(True, 2), (True, 3)]),
        ("bold_cells.md", "", 0, [(True, 2), (True, 3)]),
        ("one_bad_entry.txt", "", 2, [(True, 1), (False, 0), (True, 3)]),
        ("hyphens.txt", "--rulers", 0, [(True, 1)]),
        ("two_line_label.csv", "", 0, [(True, 2)]),
    ],
)
def test_the_forms_that_people_use(run, name, flags, status, verdicts):
    done = run("verify", FILES / name, "--each", "--json", *flags.split())
    assert (done.status, done.err) == (status, "")
    assert [(code["valid"], code["size"]) for code in done.json["codes"]] == verdicts


def spaced(numbers, mark=" "):
    return mark.join(map(str, numbers))


RULER_FORMS = {
    "bare": ("", "{order} {length} {marks}", ""),
    "length first": ("", "{length}\t{order}\t{marks}", ""),
    "numbered": ("", "{i} {order} {length} {marks}", ""),
    "heading": ("Order Length Marks", "{order} {length} {marks}", ""),
    "csv": ("order,length,marks", '{order},{length},"{commas}"', ""),
    "hyphens": ("order,length,marks", "{order},{length},{hyphens}", ""),
    "markdown": ("| Order | Length | Marks |\n|---|---|---|", "| **{order}** | {length} | `{marks}` |", ""),
    "structs": ("struct ruler r[] = {", "  {{{order}, {length}, {{{commas}}}}},", "};"),
    "tuples": ("R = [", "  ({length}, {order}, [{commas}]),", "]"),
    "lists": ("", "{order} {length} [{commas}]", ""),
    "json lines": ("", '{{"order": {order}, "length": {length}, "marks": [{commas}]}}', ""),
}


@pytest.mark.parametrize("form", RULER_FORMS)
@pytest.mark.parametrize("fault", [None, "order", "length", "mark", "repeat", "word"])
def test_only_the_faulty_ruler_of_a_catalogue_fails(each, form, fault):
    top, pattern, bottom = RULER_FORMS[form]
    lines = []
    for i, marks in enumerate(RULERS, 1):
        claims = {"order": len(marks), "length": marks[-1]}
        if i == 3 and fault in claims:
            claims[fault] += 1
        elif i == 3 and fault:
            marks = [0, 2, {"mark": 4, "repeat": 2, "word": "x"}[fault], 8, 11]
        written = {"marks": spaced(marks), "commas": spaced(marks, ", "), "hyphens": spaced(marks, "-")}
        lines.append(pattern.format(i=i, **claims, **written))
    report = each("\n".join([top, *lines, bottom]), rulers=True)
    assert [code.valid for code in report.codes] == [True, True, fault is None, True]
    assert [code.codewords for code in report.codes[:2]] == [[RULERS[0]], [RULERS[1]]]


@pytest.mark.parametrize(
    "text",
    [
        "{4: [0,1,4,6], 6: [0,1,4,9,11], 7: [0,1,4,10,18,23,25]}",
        "{6: [0,1,4,6], 12: [0,1,4,9,11], 25: [0,1,4,10,18,23,25]}",
        '{"4": [0,1,4,6], "6": [0,1,4,9,11], "7": [0,1,4,10,18,23,25]}',
        "4: 0 1 4 6\n6: 0 1 4 9 11\n7: 0 1 4 10 18 23 25",
    ],
)
def test_a_key_is_checked_as_order_or_length(each, text):
    assert [code.valid for code in each(text, rulers=True).codes] == [True, False, True]


def test_sets_of_rulers_stay_sets(each):
    report = each("0 1 4\n0 2 7\n\n0 1 3\n0 2 7\n", rulers=True)
    assert [(code.valid, code.size) for code in report.codes] == [(True, 2), (False, 2)]
    assert not each("# 2 codewords\n0 1 3\n0 2 7\n", rulers=True).valid


def test_the_halves_of_a_wrapped_ruler_do_not_pass(each):
    report = each("0 1 3\n0 1 4\n9 10 12\n0 1 4 6\n", rulers=True)
    assert [code.valid for code in report.codes] == [True, False, True]


def braces(words, between=" "):
    return between.join("{" + spaced(word, ",") + "}" for word in words)


def rows(prefix, words, mark=","):
    return "\n".join(prefix.replace("K", str(k)) + spaced(word, mark) for k, word in enumerate(words))


RUN_FORMS = {
    "run column": ("run,n,p1,p2,p3\n", lambda i, code: rows(f"{i},19,", code)),
    "plain names": ("trial,a,b,c\n", lambda i, code: rows(f"{i},", code)),
    "unknown name": ("job,codeword,p1,p2,p3\n", lambda i, code: rows(f"{i},K,", code)),
    "two columns": ("algorithm,seed,p1,p2,p3\n", lambda i, code: rows(f"{'ab'[i > 2]},{i % 2},", code)),
    "no heading": ("", lambda i, code: rows(f"r{i} ", code, " ")),
    "list cells": ("run;code\n", lambda i, code: f'{i};"{braces(code)}"'),
    "titles": ("", lambda i, code: f"Run {i}\n" + rows("", code, " ")),
    "ruled titles": ("", lambda i, code: f"=== attempt {i} ===\n" + rows("", code)),
    "comments": ("", lambda i, code: f"# run {i}\n" + rows("", code, " ")),
    "headings again": ("", lambda i, code: "p1,p2,p3\n" + rows("", code)),
    "titled lists": ("", lambda i, code: f"Run {i}\n" + braces(code, "\n")),
    "labelled lists": ("", lambda i, code: f"Run {i}:\n" + braces(code, "\n")),
    "labelled lines": ("", lambda i, code: f"run {i}: {braces(code)}"),
    "lines": ("", lambda i, code: braces(code)),
    "nested lines": ("", lambda i, code: str(code).replace("'", "")),
    "json lines": ("", lambda i, code: json.dumps({"run": i, "n": 19, "codewords": code})),
    "foreign json": ("", lambda i, code: json.dumps({"run": i, "v": 19, "blocks": code})),
}


@pytest.mark.parametrize("form", RUN_FORMS)
@pytest.mark.parametrize("bad", [None, [0, 2, 2], [0, 2, "x"], [0, 2, 99]])
def test_only_the_unreadable_run_fails(each, form, bad):
    top, written = RUN_FORMS[form]
    runs = [RUNS[0], [[0, 1, 4], bad, [0, 5, 11]] if bad else RUNS[1], *RUNS[2:]]
    text = top + "\n".join(written(i, code) for i, code in enumerate(runs, 1))
    report = each(text, n=19)
    assert [code.codewords for code in report.codes] == [RUNS[0], [] if bad else RUNS[1], *RUNS[2:]]
    assert [code.valid for code in report.codes] == [True, not bad, False, True]
    assert report.warnings == []
    if bad:
        assert "f.txt: line " in report.codes[1].error


@pytest.mark.parametrize("form", ["run column", "titles", "comments", "titled lists", "labelled lines", "json lines"])
def test_runs_keep_their_labels(each, form):
    top, written = RUN_FORMS[form]
    report = each(top + "\n".join(written(i, code) for i, code in enumerate(RUNS, 1)), n=19)
    assert [code.label.lower().removeprefix("run ") for code in report.codes] == ["1", "2", "3", "4"]


@pytest.mark.parametrize(
    "text",
    [
        "{0,1,4} {0,2,9}\n{0,1,4} {0,2\n{0,1,4} {0,2,7}",
        "{0,1,4} {0,2,9}\n{0,1,4} ... {0,2,9}\n{0,1,4} {0,2,7}",
        '{"codewords": [[0,1,4]]}\n{"codewords": [[0,1,\n{"codewords": [[0,1,4]]}',
        '[{"code": [[0,1,4]]},\n {"code": [[0,1,4]] oops},\n {"code": [[0,1,4]]}]',
        "{0,1,4} mod 19\n{0,1,4} mod 13\n{0,1,4} mod 19",
    ],
)
def test_a_broken_line_is_named(each, text):
    first, second, third = each(text, n=19).codes
    assert first.valid and third.valid and not second.valid
    assert "f.txt: line 2: " in second.error


@pytest.mark.parametrize(
    "text",
    [
        "p1,p2,p3,span\n0,1,4,4\n0,3,4,4\n0,2,9,9\n0,7,9,9",
        "codeword,position\n1,0\n1,1\n1,3\n2,0\n2,1\n2,5",
        "user,p1,p2,p3\n1,0,1,3\n2,0,1,5",
        "[[0,1,3],\n [0,1,5]]",
    ],
)
def test_one_code_is_not_cut_into_valid_pieces(each, text):
    assert [code.valid for code in each(text, n=19).codes] == [False]


def test_a_stray_quote_swallows_no_row(tmp_path):
    (tmp_path / "f.csv").write_text('name,p1,p2,p3\n"a,0,1,3\nb",0,1,5\nc,0,4,10')
    with pytest.raises(oocsat.InputError):
        oocsat.verify(tmp_path / "f.csv", n=19)


def test_hyphens_without_a_zero_need_the_form(tmp_path):
    (tmp_path / "f.txt").write_text("1-3-6-8-5-2")
    with pytest.raises(oocsat.InputError, match="--as dopr"):
        oocsat.verify(tmp_path / "f.txt", rulers=True)
    assert oocsat.verify(tmp_path / "f.txt", rulers=True, form="dopr").scope == 25


def test_titles_between_rows_point_to_each():
    with pytest.raises(oocsat.InputError, match="line 4: .* --each"):
        oocsat.verify(FILES / "titled_rows.txt", n=19)


def test_shuffled_rows_find_their_runs(each):
    lines = [f"{spaced(word, ',')},{i}" for i, code in enumerate(RUNS) for word in code]
    random.Random(0).shuffle(lines)
    report = each("\n".join(["p1,p2,p3,run", *lines]), n=19)
    assert {int(code.label): sorted(code.codewords) for code in report.codes} == dict(enumerate(RUNS))
