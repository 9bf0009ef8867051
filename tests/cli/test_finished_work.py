"""Ctrl-C, the time limit and a write that fails lose nothing that was finished."""

import json
import os
import time
from pathlib import Path

import pytest

import oocsat
from oocsat import Code
from oocsat._cli import live
from oocsat._commands.ber import job as ber_job
from oocsat._commands.verify import job as verify_job

# For each long command: its arguments, the flag with which it saves, and the key that holds its work.
COMMANDS = {
    "solve": ("solve 301 8", "-o", "codewords"),
    "shortest": ("shortest 9 --size 4", "-o", "codewords"),
    "rulers": ("rulers 7 --size 5", "-o", "codewords"),
    "design": ("design --users 32 --ber 1e-9", "-o", "codewords"),
    "family": ("family 61,4", "-o", "sets"),
    "audit": ("audit heavy.json", "-o", "best"),
    "audit --each": ("audit first.json heavy.json", "-o", "codes"),
    "verify --each": ("verify first.json slow.json last.json", None, "codes"),
    "ber": ("ber first.json slow.json --snr 10..14", "--curve", "codes"),
    "cliques": ("cliques 49 3 --count", None, "count"),
    "cliques --maximum": ("cliques 85 3 --maximum --count", None, "count"),
}
SECONDS = 0.6


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    """The code of slow.json takes longer than the time limit."""
    import scipy.special  # noqa: F401  # on a slow machine, loading it would use up that limit

    monkeypatch.chdir(tmp_path)
    for name, n in (("first", 13), ("slow", 14), ("last", 15)):
        oocsat.write(Code(n, [[0, 1, 3]]), f"{name}.json")
    oocsat.write(Code(301, [[0, 1, 4, 9, 15, 22, 32, 34]]), "heavy.json")

    def slowed(function, length_of):
        def slow(first, *rest):
            time.sleep(2 * SECONDS * (length_of(first) == 14))
            return function(first, *rest)

        return slow

    monkeypatch.setattr(ber_job, "points_of", slowed(ber_job.points_of, lambda code: code.n))
    monkeypatch.setattr(verify_job, "verify_reading", slowed(verify_job.verify_reading, lambda r: r.sets[0].code.n))


def arguments(name, seconds):
    command, flag, _ = COMMANDS[name]
    return [*command.split(), "--time-limit", seconds, "--json", *([flag, "out.json"] if flag else [])]


def is_saved(name):
    return COMMANDS[name][1] is None or bool(json.loads(Path("out.json").read_text()))


@pytest.mark.parametrize("name", COMMANDS)
def test_the_time_limit(name, run):
    done = run(*arguments(name, SECONDS))
    assert done.status in (0, 3) and done.json[COMMANDS[name][2]] and is_saved(name)


@pytest.mark.parametrize("name", COMMANDS)
def test_ctrl_c(name, run, monkeypatch):
    pressed = []

    def press(_, progress):
        if progress.seconds > SECONDS and not pressed:
            pressed.append(True)
            raise KeyboardInterrupt

    monkeypatch.setattr(live.LiveLine, "__call__", press)
    done = run(*arguments(name, 50))
    assert done.status == 130 and done.json[COMMANDS[name][2]] and is_saved(name)


@pytest.mark.parametrize("name", [name for name, (_, flag, _) in COMMANDS.items() if flag])
def test_a_write_that_fails(name, run, monkeypatch):
    replace = os.replace

    def full(draft, target):
        if Path(target).name == "out.json":
            raise OSError(28, "No space left on device")
        replace(draft, target)

    monkeypatch.setattr(os, "replace", full)
    done = run(*arguments(name, SECONDS))
    assert done.status == 2 and "No space" in done.err and done.json[COMMANDS[name][2]]


def test_a_catalogue_that_is_cut_short_is_not_called_valid(run):
    done = run(*arguments("verify --each", SECONDS))
    assert (done.status, done.json["valid"], done.json["not_judged"], len(done.json["codes"])) == (3, False, 1, 2)
    assert run("verify", "first.json", "last.json", "--time-limit", 0).out.startswith(
        "unknown: no fault in the first 1"
    )


def test_pictures_are_drawn_though_the_curve_cannot_be_saved(monkeypatch):
    def full(*_):
        raise oocsat.InputError("no space")

    monkeypatch.setattr("oocsat._formats.writing.tables.write_atomically", full)
    with pytest.raises(oocsat.InputError) as refusal:
        oocsat.ber("first.json", curve="rates.csv", plot="rates.png")
    assert refusal.value.result.active == 1 and Path("rates.png").exists()


def test_a_proof_replaces_an_open_answer_and_is_never_replaced_by_one(run):
    asked = ["solve", 25, 4, "--size", 2, "--method", "cover", "-o", "out.json"]

    def leave_open():
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(
                "oocsat._portfolio.run.Run.search", lambda _, board, *rest: board.offer([(0, 1, 3, 7)], "cover")
            )
            patch.setattr("oocsat._portfolio.maximality.Maximality.settle", lambda _: None)
            return run(*asked)

    def status():
        return json.loads(Path("out.json").read_text())["status"]

    assert (leave_open().status, status()) == (3, "unknown")
    assert run("solve", 14, 3, "--size", 2, "-o", "out.json").status == 1 and status() == "unknown"
    assert (run(*asked).status, status()) == (1, "infeasible")
    assert "holds a proof" in leave_open().err and status() == "infeasible"


CASES = [{"n": "13..16", "w": 3}]


def batch_that_meets(event):
    """The event comes after the second case."""
    events = [event]

    def progress(summary):
        if summary.solved_now == 2 and events:
            events.pop()()

    return oocsat.batch(CASES, "out.jsonl", jobs=1, progress=progress)


def test_a_batch_after_ctrl_c():
    def press():
        raise KeyboardInterrupt

    with pytest.raises(oocsat.Interrupted):
        batch_that_meets(press)
    assert oocsat.batch(CASES, "out.jsonl", time_limit=0).solved_now == 2


def test_a_batch_whose_write_fails(monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    with pytest.raises(oocsat.InputError, match="No space"):
        batch_that_meets(lambda: monkeypatch.setattr(os, "fsync", full))
    assert len(oocsat.read_results("out.jsonl")) == 2


def replace_it():
    Path("other").write_text("")
    os.replace("other", "out.jsonl")


@pytest.mark.skipif(os.name != "posix", reason="Windows does not replace a file that is open")
@pytest.mark.parametrize(
    ("event", "rescued"),
    [(replace_it, 3), (lambda: os.remove("out.jsonl"), 3), (lambda: Path("out.jsonl").write_text(""), 1)],
)
def test_a_batch_whose_file_is_replaced(event, rescued):
    with pytest.raises(oocsat.InputError, match="replaced, changed or removed") as refusal:
        batch_that_meets(event)
    (rescue,) = Path().glob("out-rescued-*.jsonl")
    assert len(oocsat.read_results(rescue)) == rescued and rescue.name in str(refusal.value)
