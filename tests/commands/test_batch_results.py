"""Results merge without loss, are solved again when a row asks for more, and give up their codes."""

import io
import json
from itertools import permutations
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import oocsat
from oocsat import InputError
from oocsat._commands.batch import pools, store
from oocsat._commands.batch.worker import solve_job


@pytest.fixture(autouse=True)
def jobs(tmp_path, monkeypatch):
    """Cases are solved in this process. Gives the jobs that were handed out."""
    monkeypatch.chdir(tmp_path)
    handed_out = []

    def here(jobs, _):
        for job in jobs:
            handed_out.append(job)
            yield job.key, solve_job(job)

    monkeypatch.setattr(pools, "locally", here)
    return handed_out


def lines(path):
    return [json.loads(line) for line in Path(path).read_text().splitlines()]


def save(path, *records):
    Path(path).write_text("".join(json.dumps(record) + "\n" for record in records))


def solved(**case):
    Path("one.jsonl").unlink(missing_ok=True)
    oocsat.batch([{"n": 61, "w": 4} | case], "one.jsonl")
    return lines("one.jsonl")[0]


def weakened(line, size, bound):
    words = {key: line[key][:size] for key in ("codewords", "dopr")}
    return line | words | {"size": size, "upper_bound": bound, "status": "feasible", "bound_reason": f"at most {bound}"}


def facts(results, *keys):
    return [tuple(record[key] for key in keys) for record in oocsat.read_results(results)]


@pytest.mark.parametrize("order", [1, -1])
def test_two_methods_stay_apart_and_the_proof_survives_a_batch(order, run):
    save("ab.jsonl", *[solved(), solved(method="greedy")][::order])
    for method in ("auto", "greedy", "auto"):
        assert sorted(facts("ab.jsonl", "asked_method", "size")) == [("auto", 5), ("greedy", 4)]
        assert oocsat.batch([{"n": 61, "w": 4}], "ab.jsonl", method=method).solved_now == 0
    assert len({line["case"] for line in lines("ab.jsonl")}) == 2
    assert len(oocsat.read("ab.jsonl", case="n=61,w=4")) == 5
    assert len(oocsat.read("ab.jsonl", case={"n": 61, "method": "greedy"})) == 4
    assert {"w = 4, method auto", "w = 4, method greedy"} < set(
        pd.read_csv(io.StringIO(run("report", "ab.jsonl", "--grid", "--format", "csv").out))
    )


def test_the_best_checked_code_and_the_least_bound_survive_in_any_order():
    line = solved()
    forged = line | {"size": 6, "upper_bound": 6, "codewords": [[0, 1, 3, 7]] * 6}
    failed = {key: line[key] for key in ("schema", "case", "n", "w", "lambda_a", "lambda_c", "asked")} | {"error": "?"}
    below_a_code = weakened(line, 2, 3)
    for order in permutations([weakened(line, 5, 7), weakened(line, 3, 5), forged, failed, below_a_code]):
        save("all.jsonl", *order)
        assert facts("all.jsonl", "size", "upper_bound", "status") == [(5, 5, "optimal")]
    oocsat.batch([{"n": 61, "w": 4}], "all.jsonl")
    assert len(lines("all.jsonl")) == 1 and oocsat.verify("all.jsonl", check_bound=True).bound_confirmed


def test_rows_are_known_by_how_they_were_asked_and_not_by_their_place():
    oocsat.batch([{"n": 13, "w": 3, "seed": seed} for seed in (1, 2)], "a.jsonl")
    oocsat.batch([{"n": 13, "w": 3, "seed": seed} for seed in (2, 3, 1)], "b.jsonl")
    oocsat.batch([{"n": 13, "w": 3, "seed": 9, "trial": trial} for trial in (1, 2)], "c.jsonl")
    assert [seed for (seed,) in facts(["a.jsonl", "b.jsonl", "c.jsonl", "c.jsonl"], "seed")] == [1, 2, 3, 9, 9]
    as_released = [line | {"asked": {"method": "auto", "seed": 9, "time_limit": 60}} for line in lines("c.jsonl")]
    save("c.jsonl", *as_released, *as_released)
    assert facts("c.jsonl", "trial") == [(1,), (2,)]


@pytest.mark.parametrize("lost", [1, 40])
def test_files_that_were_joined_after_a_torn_line(lost):
    first, second = (json.dumps(solved(n=n)).encode() + b"\n" for n in (37, 49))
    Path("joined.jsonl").write_bytes(first[:-lost] + second)
    assert facts("joined.jsonl", "n") == [(37,), (49,)][lost > 1 :]
    assert oocsat.batch([{"n": [37, 49], "w": 4}], "joined.jsonl").solved_now == (lost > 1)
    assert facts("joined.jsonl", "n", "size") == [(37, 3), (49, 4)]


def test_a_merger_replaces_only_results_that_it_holds(run):
    save("a.jsonl", solved())
    save("b.jsonl", solved(n=49, note="kept"))
    save("c.jsonl", solved(n=37))
    assert [run("report", "a.jsonl", "b.jsonl", "-o", "all.jsonl").status for _ in range(2)] == [0, 0]
    before = Path("all.jsonl").read_bytes()
    assert "the merger lacks" in run("report", "a.jsonl", "c.jsonl", "-o", "all.jsonl").err
    with store.opened("all.jsonl"):
        assert "another batch" in run("report", "all.jsonl", "c.jsonl", "-o", "all.jsonl").err
    assert Path("all.jsonl").read_bytes() == before
    assert run("report", "all.jsonl", "c.jsonl", "-o", "all.jsonl").status == 0
    assert facts("all.jsonl", "n", "note") == [(37, None), (49, "kept"), (61, None)]
    assert run("verify", "all.jsonl", "--check-bound").status == 0


@pytest.mark.parametrize(
    "command",
    [
        "solve 301 8 -o r.json",
        "solve 301 8 --checkpoint r.json",
        "solve 61 4 --keep r.json -o r.json",
        "rulers 7 --size 9 -o r.json",
        "design --users 32 --ber 1e-9 -o r.json",
        "family 121,4 -o r.json",
        "convert one.jsonl r.json",
        "report one.jsonl -o r.json",
        "report r.json -o r.json",
        "audit one.jsonl -o r.json",
        "ber one.jsonl --curve r.json",
        "export 13 3 --format cnf -o r.json",
    ],
)
def test_nothing_else_replaces_results(command, run):
    save("r.json", solved())
    before, done = Path("r.json").read_bytes(), run(*command.split())
    assert (done.status, done.out, Path("r.json").read_bytes()) == (2, "", before)


def test_an_open_case_is_solved_again_with_another_method_or_more_time(jobs):
    case, short = [{"n": 61, "w": 4}], weakened(solved(method="local", time_limit=1), 3, 5)
    for flags, again in [
        ({"method": "local", "time_limit": 1}, 0),
        ({"method": "local", "time_limit": 0.5, "seed": 4}, 0),
        ({"method": "local", "time_limit": 9}, 1),
        ({"method": "auto", "time_limit": 1}, 1),
    ]:
        save("r.jsonl", short)
        assert oocsat.batch(case, "r.jsonl", **flags).solved_now == again
        assert facts("r.jsonl", "size") == [(5 if again else 3,)]
    assert (len(jobs[-1].start), jobs[-1].settings.time_limit) == (3, 1)


def test_an_interrupted_retry_goes_on_with_the_least_tried(jobs):
    cases = [{"n": "100..104", "w": 7, "method": "greedy", "time_limit": 0}]
    oocsat.batch(cases, "r.jsonl")
    jobs.clear()

    def press(summary):
        if summary.solved_now == 2:
            raise KeyboardInterrupt

    for _ in range(3):
        with pytest.raises(oocsat.Interrupted):
            oocsat.batch(cases, "r.jsonl", retry=True, progress=press)
    assert [job.problem.n for job in jobs] == [100, 101, 102, 103, 104, 100]


def test_an_absent_field_deletes_nothing_and_a_blank_one_does():
    def after(text):
        Path("c.csv").write_text(text)
        summary = oocsat.batch("c.csv", "r.jsonl")
        (line,) = lines("r.jsonl")
        return line["expected"], line["extra"], len(summary.mismatches)

    assert after("n,w,expected,note\n13,3,3,mine") == (3, {"note": "mine"}, 1)
    assert after("n,w\n13,3") == (3, {"note": "mine"}, 1)
    assert after("n,w,source\n13,3,book") == (3, {"note": "mine", "source": "book"}, 1)
    assert after("n,w,expected,note\n13,3,,") == (None, {"source": "book"}, 0)


def test_notes_outlive_another_attempt():
    save("r.jsonl", weakened(solved(expected=5, note="mine"), 3, 5))
    oocsat.batch([{"n": 61, "w": 4}], "r.jsonl", retry=True)
    assert facts("r.jsonl", "size", "matches_expected", "note") == [(5, True, "mine")]


@pytest.mark.parametrize(("heading", "merged"), [(["λ"], "C2:C4"), (["λa", "λc"], "C2:D4")])
def test_a_merged_cell_holds_for_all_its_rows(heading, merged):
    book = openpyxl.Workbook()
    for row in (["n", "w", *heading], [9, 4, 2], [10, 4], [11, 4], [13, 4]):
        book.active.append(row)
    book.active.merge_cells(merged)
    book.save("c.xlsx")
    oocsat.batch("c.xlsx", "r.jsonl")
    assert [(line["lambda_a"], line["lambda_c"]) for line in lines("r.jsonl")] == [(2, 2)] * 3 + [(1, 1)]


@pytest.mark.parametrize("name", ["span", "forbid", "Gap", "min spacing", "Forbidden gaps", "maxDelay", "λ max"])
def test_a_column_that_may_be_a_constraint_is_refused_by_name(name):
    Path("c.csv").write_text(f"n,w,{name}\n31,3,4", encoding="utf-8")
    for cases in ("c.csv", [{"n": 31, "w": 3, name: 4}]):
        with pytest.raises(InputError, match=f"'{name}' is no setting"):
            oocsat.batch(cases, "r.jsonl")


def test_a_limit_in_a_title_is_refused_and_a_plain_note_is_not():
    Path("c.csv").write_text("Cases with λ = 2\nn,w,span in km\n13,4,80", encoding="utf-8")
    with pytest.raises(InputError, match="line 1: 'λ = 2'"):
        oocsat.batch("c.csv", "r.jsonl")
    assert oocsat.batch("c.csv", "r.jsonl", lambda_a=2, lambda_c=2).to_records()[0]["span in km"] == "80"


def test_cases_as_json_or_a_data_frame_with_blanks():
    cases = [{"n": 13, "w": 4, "lambda": 2, "note": "x"}, {"n": 31, "w": 3, "min_gap": 3, "expected": 4}]
    frame = pd.DataFrame(cases)
    frame.to_json("list.json", orient="records")
    frame.to_json("lines.json", orient="records", lines=True)
    forms = ["list.json", "lines.json", frame, frame.convert_dtypes(), frame.set_index("n"), frame.to_dict("records")]
    for number, form in enumerate([*forms, frame.reindex([0, 1, 2])]):
        records = oocsat.batch(form, f"{number}.jsonl").to_records()
        found = [(r["n"], r["lambda_c"], r["min_gap"], r["expected"], r["note"], r["size"]) for r in records]
        assert found == [(13, 2, None, None, "x", 4), (31, 1, 3, 4, None, 4)]


@pytest.fixture
def results():
    constrained = {"n": 31, "w": 3, "min_gap": 3, "max_span": 20, "forbid_differences": [5, 7], "note": "../up"}
    failing = {"n": 100, "w": 5, "method": "construct"}
    return oocsat.batch([{"n": [31, 37], "w": 3}, {"n": 37, "w": [3, 4]}, constrained, failing], "r.jsonl")


def test_records_and_reports_keep_the_codes_and_the_constraints(results):
    for records in (results.to_records(), oocsat.read_results("r.jsonl")):
        (record,) = (record for record in records if record["constrained"])
        assert (record["min_gap"], record["max_span"], record["forbid_differences"]) == (3, 20, "5,7")
        assert oocsat.verify(record["codewords"], n=31).size == record["size"] >= record["greedy_size"] > 0
    table = pd.read_csv(io.StringIO(oocsat.report("r.jsonl", format="csv")))
    assert table.dropna(subset="min_gap")[["min_gap", "max_span", "forbid_differences"]].values.tolist() == [
        [3, 20, "5,7"]
    ]
    assert "min gap 3, max span 20, forbid 5 7" in oocsat.report("r.jsonl", grid=True)


@pytest.mark.parametrize(
    "command",
    [
        "verify",
        "audit",
        "ber",
        "convert",
        "plot -o p.png",
        "solve 37 3 --keep",
        "bound 37 3 --keep",
        "shortest 3 --size 6 --keep",
        "design --users 6 --keep",
    ],
)
def test_every_command_takes_a_case(command, results, run):
    assert run(*command.split(), "r.jsonl", "--case", "n=37,w=3").status == 0


def test_several_matches_are_listed_so_that_each_can_be_picked(results, run):
    choices = run("verify", "r.jsonl", "--case", "w=3").err.split("these:")[1].split()
    found = [run("verify", "r.jsonl", "--case", choice, "--json").json for choice in choices]
    assert [(code["n"], bool(code["constraints"])) for code in found] == [(31, False), (37, False), (31, True)]
    assert oocsat.read("r.jsonl", case="w=3,4").weights == (3, 4)
    for case, message in {
        "n=99": "choose from: 31; 37",
        "m=3": "no field 'm'",
        "31": "such as",
        "n=100": "failed",
    }.items():
        with pytest.raises(InputError, match=message):
            oocsat.read("r.jsonl", case=case)


def test_a_file_for_each_case(results, run):
    done = run("convert", "r.jsonl", "-o", "codes/{n}-{w}.csv")
    assert done.status == 2 and "both be saved as codes/31-3.csv" in done.err and not Path("codes").exists()
    done = run("convert", "r.jsonl", "-o", "codes/{n}-{w}-{note}.csv")
    assert done.status == 0 and "1 failed case" in done.err
    names = sorted(path.name for path in Path("codes").iterdir())
    assert names == ["31-3-_._up.csv", "31-3-none.csv", "37-3,4-none.csv", "37-3-none.csv"]
    assert oocsat.verify("codes/31-3-_._up.csv").constraints["min_gap"] == 3
    oocsat.convert("r.jsonl", "{n}.json", case="min_gap=1,w=3")
    assert len(oocsat.read("37.json")) == 6


def test_a_plot_draws_only_what_was_computed_and_names_each_curve(monkeypatch):
    figures = []
    monkeypatch.setattr("oocsat._commands.plot.results.save", lambda figure, _: figures.append(figure))
    variants = [{}, {"method": "greedy"}, {"min_gap": 2}]
    oocsat.batch([{"n": [13, 25, 61], "w": 3, **variant} for variant in variants], "r.jsonl")
    oocsat.report("r.jsonl", plot="p.png")
    (panel,) = figures[0].axes
    assert {line.get_linestyle() for line in panel.lines} == {"None"}
    assert set(np.concatenate([line.get_xdata() for line in panel.lines])) == {13, 25, 61}
    assert {"method auto", "method greedy", "min gap 2, method auto"} < {x.get_text() for x in panel.get_legend().texts}
