import csv
import io
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import openpyxl
import pytest

import oocsat
from oocsat import InputError
from oocsat._commands.batch import case_files, pools, store
from oocsat._commands.batch.cases import cases_of

MODELS = Path(__file__).parents[2] / "models"
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


@pytest.fixture
def results(tmp_path):
    return tmp_path / "results.jsonl"


def lines(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def cases(content):
    data = content.encode() if isinstance(content, str) else content
    return cases_of(case_files.rows_of(data, {}, None, None, []), MODELS, "the file")


def start(*args, **options):
    return subprocess.Popen(
        [sys.executable, "-m", "oocsat", *map(str, args)], stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options
    )


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        "n,w,lambda_a,lambda_c,note\n13,4,2,2,é\n",
        "My cases;;\n\nLength;K;λ;note\n13;4,0;2;é\n;;;\n".encode("utf-16"),
        "V\tWeight \tLambda A\tlambda-c\tnote\r\n13.0\t4\t2\t2\té".encode("cp1252"),
        "\ufeff# remark\nN w λa λc note\n13 4 2 2 é",
        "[defaults]\nlambda = 2\n[[case]]\nn = 13\nw = 4\nnote = 'é'",
        workbook([["Cases"], [], [None, "n", "w", "λ", "note"], [None, 13, 4.0, 2, "é"]]),
    ],
    ids=range(6),
)
def test_files_as_people_write_them(content):
    assert [(case.key, case.extra) for case in cases(content)] == [("13/4/2/2", {"note": "é"})]


def test_ranges_defaults_and_settings():
    found = cases(
        "[defaults]\ntime_limit = 5\n[[case]]\nn = '13..25:12'\nw = '3..4'\n"
        "[[case]]\nn = [19]\nw = [3, 4]\ntime_limit = 1"
    )
    assert [(c.problem.n, c.problem.weights, c.settings.time_limit) for c in found] == [
        (13, (3,), 5), (25, (3,), 5), (13, (4,), 5), (25, (4,), 5), (19, (3, 4), 1),
    ]  # fmt: skip


def test_every_bad_row_is_named_before_anything_is_solved(tmp_path, results):
    (tmp_path / "c.csv").write_text("n,w,time_limit\n13,3\nten,3\n5,9\n13,,1\n13,3,-1\n13,3,1,surplus\n")
    with pytest.raises(InputError) as error:
        oocsat.batch(tmp_path / "c.csv", results)
    assert [f"line {i}:" in str(error.value) for i in range(2, 8)] == [False, True, True, True, True, True]
    assert not results.exists()


@pytest.mark.parametrize(
    "content",
    [
        "n,w,lamda\n13,3,2",
        "n,w,length\n13,3,2",
        "n,w,?\n13,3,2",
        "a,b\n1,2",
        'n,w,note\n7,3,"open\n8,3,x',
        "[[case]]\nn=7\nw=3\ntime_limt=1",
        "n;w\n1.000;3",
    ],
)
def test_a_doubtful_heading_or_number_is_refused(content):
    with pytest.raises(InputError):
        cases(content)


@pytest.mark.parametrize("path", sorted([*MODELS.glob("*.toml"), *MODELS.glob("*.csv")]), ids=lambda path: path.name)
def test_the_models_are_valid(path):
    assert len(cases(path.read_bytes())) > 0


def test_the_grid_model_is_the_benchmark_grid():
    with (MODELS.parent / "benchmarks" / "grid.csv").open() as file:
        expected = [f"{row['n']}/{row['w']}/1/1" for row in csv.DictReader(file)]
    assert [case.key for case in cases((MODELS / "grid.toml").read_bytes())] == expected


def test_the_papers_cases_meet_their_expected_values(results):
    summary = oocsat.batch(MODELS / "paper.toml", results)
    assert summary.counts == {"optimal": summary.total}
    assert all(line["matches_expected"] for line in lines(results))


def test_a_mismatch_and_a_failing_case_do_not_stop_the_rest(tmp_path, results, run):
    (tmp_path / "c.csv").write_text("n,w,method,expected\n100,5,construct,\n13,3,,3\n19,3,,3\n")
    done = run("batch", tmp_path / "c.csv", "-o", results, "--jobs", 1)
    failed, wrong, right = lines(results)
    assert (done.status, failed["n"], wrong["matches_expected"], right["matches_expected"]) == (1, 100, False, True)
    assert "no construction" in failed["error"]
    assert "MISMATCH (13, 3, 1, 1): expected 3" in done.out


def test_only_what_is_missing_is_done_after_a_tear_at_any_byte(results):
    oocsat.batch([{"n": "7..9", "w": 3}], results, jobs=1)
    whole = results.read_bytes()
    last = whole.rindex(b"\n", 0, -1) + 1
    for cut in range(last, len(whole) + 1):
        results.write_bytes(whole[:cut])
        with store.opened(results) as opened:
            assert len(opened.entries) == (3 if cut >= len(whole) - 1 else 2)
        assert results.read_bytes() in (whole, whole[:last])
    results.write_bytes(whole[:-30])
    assert oocsat.batch([{"n": "7..10", "w": 3}], results).solved_now == 2
    assert oocsat.batch([{"n": "7..10", "w": 3}], results).solved_now == 0
    assert sorted(line["n"] for line in lines(results)) == [7, 8, 9, 10]


@pytest.mark.parametrize("content", ["n,w\n13,3\n", "notes", '{"schema": 1, "n": 7, "codewords": [[0, 1, 3]]}'])
def test_another_kind_of_file_is_never_written_to(content, results):
    results.write_text(content)
    with pytest.raises(InputError, match="no batch result"):
        oocsat.batch([{"n": 7, "w": 3}], results)
    assert results.read_text() == content


def test_a_retry_takes_more_time_and_is_never_worse(results):
    todo = [{"n": 7, "w": 3}, {"n": 1000, "w": 7}]
    oocsat.batch(todo, results, time_limit=0.6, jobs=1)
    easy, hard = lines(results)
    assert oocsat.batch(todo, results, time_limit=0, retry=True).solved_now == 1
    same, again = lines(results)
    assert (same, again["time_limit"], again["attempts"]) == (easy, 1.2, 2)
    assert again["size"] >= hard["size"]


def test_a_second_batch_on_the_same_file_is_refused(results):
    with store.opened(results):
        second = start("batch", "--n", 7, "--w", 3, "-o", results)
        assert b"another batch" in second.communicate()[1]
    assert (second.returncode, results.read_text()) == (2, "")


@posix
@pytest.mark.parametrize("how", ["SIGKILL", "SIGINT"])
def test_a_killed_batch_resumes(how, results):
    args = ("batch", "--n", "7..150", "--w", 3, "-o", results)
    process = start(*args)
    wait_for(lambda: results.exists() and results.read_bytes().count(b"\n") > 2)
    process.send_signal(getattr(signal, how))
    assert b"Traceback" not in process.communicate()[1]
    assert process.returncode == (130 if how == "SIGINT" else -9)
    before = results.read_bytes()
    assert oocsat.batch([{"n": "7..150", "w": 3}], results).solved_now < 144
    assert results.read_bytes().startswith(before)
    assert sorted(line["n"] for line in lines(results)) == list(range(7, 151))


@posix
def test_a_full_disk_leaves_whole_lines(results):
    import resource

    def fill_up():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    process = start("batch", "--n", "7..13", "--w", 3, "-o", results, preexec_fn=fill_up)
    assert b"make room" in process.communicate()[1]
    assert (process.returncode, 0 < len(lines(results)) < 7) == (2, True)
    assert oocsat.batch([{"n": "7..13", "w": 3}], results).counts == {"optimal": 7}


@pytest.mark.parametrize(("crashes", "counts"), [(1, {"optimal": 3}), (9, {"optimal": 2, "error": 1})])
def test_a_crashed_worker(crashes, counts, results, monkeypatch):
    send, left = pools._Process.send, iter(range(crashes))

    def crash_on_8(process, job):
        if job.problem.n == 8 and next(left, None) is not None:
            process.child.kill()
        send(process, job)

    monkeypatch.setattr(pools._Process, "send", crash_on_8)
    assert oocsat.batch([{"n": "7..9", "w": 3}], results, jobs=1).counts == counts
    monkeypatch.undo()
    assert oocsat.batch([{"n": "7..9", "w": 3}], results, retry=True).counts == {"optimal": 3}
    assert len(lines(results)) == 3


def test_a_code_that_comes_back_wrong_is_not_recorded(results, monkeypatch, run):
    def tampered(jobs, _):
        yield jobs[0].key, oocsat.solve(7, 3).to_dict() | {"codewords": [[0, 1, 2]]}

    monkeypatch.setattr(pools, "locally", tampered)
    assert run("batch", "--n", 7, "--w", 3, "-o", results).status == 70
    assert "autocorrelation 2" in lines(results)[0]["error"]


def test_a_reports_columns_line_up_after_the_reasons(results):
    oocsat.batch([{"n": "24..25", "w": 4}], results)
    heading, *rows = oocsat.report(results).splitlines()[:3]
    at = heading.index("construction")
    assert [(row[at - 2 : at], row[at].isalpha()) for row in rows] == [("  ", True)] * 2


def test_reports_keep_text_as_text_and_time_outs_as_unknown(results, tmp_path):
    text = "=1+1 | 50% \\input{x} <b>\x1b[31m"
    oocsat.batch([{"n": 13, "w": 3, "@note": text}, {"n": 211, "w": 7, "size": 5, "time_limit": 0}], results)
    table = list(csv.reader(io.StringIO(oocsat.report(results, format="csv"))))
    assert (table[0][-3], table[1][-3][:5]) == ("'@note", "'=1+1")
    assert r"=1+1 \| 50% \\input{x} \<b\>" in oocsat.report(results, tmp_path / "t.md")
    assert r"\textbar{} 50\% \textbackslash{}input\{x\}" in oocsat.report(results, format="latex")
    plain = oocsat.report(results, plot=tmp_path / "p.png")
    assert "\x1b" not in plain
    assert "1 unknown" in plain
    assert "infeasible" not in plain
    assert (tmp_path / "p.png").stat().st_size > 5000
    with pytest.raises(InputError, match="same file"):
        oocsat.report(results, results, "csv")


@pytest.mark.parametrize("lengths", ["7..9", "7-9", "7 - 9", "7–9", "7 to 9", "7...9", "7-8, 9"])
def test_ranges_as_people_write_them(lengths):
    found = cases(f'n,w\n"{lengths}",3-4')
    assert [(case.problem.n, *case.problem.weights) for case in found] == [(n, w) for w in (3, 4) for n in (7, 8, 9)]


def test_a_column_l_is_lambda_where_nothing_else_is():
    (case,) = cases((MODELS.parent / "tests/data/published/batch_l_column.csv").read_bytes())
    assert (case.problem.lambda_a, case.problem.lambda_c) == ((2,), 2)
    assert cases("[[case]]\nn = 26\nw = 4\nl = 2")[0].problem == case.problem
    assert cases("n,w,lambda,l,L\n26,4,1,2,40")[0].extra == {"l": "2", "L": "40"}
    with pytest.raises(InputError, match="'L' may be λ or a length"):
        cases("n,w,L\n26,4,2")


def test_results_are_not_written_under_the_name_of_a_table(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sweep = ("batch", "--n", 13, "--w", 3, "--jobs", 1, "-o")
    assert "oocsat report table.jsonl -o table.csv" in run(*sweep, "table.csv").err
    assert (run(*sweep, "-").status, run("solve", 13, 3, "--checkpoint", "-").status) == (2, 2)
    assert list(tmp_path.iterdir()) == []
    run(*sweep, "old.jsonl")
    Path("old.jsonl").rename("old.csv")
    assert run(*sweep, "old.csv", "--json").json["counts"] == {"optimal": 1}
