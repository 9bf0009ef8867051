"""The rule that shares out the time, on made-up engines, and what happens when a real one fails."""

import random
from collections import Counter
from dataclasses import replace
from itertools import count

import pytest

import oocsat
from oocsat._domain.problem import pose
from oocsat._domain.steps import finish, within
from oocsat._engines import exhaustive
from oocsat._engines.board import Board, Worker
from oocsat._engines.engine import RESERVE, Engine, take_turns
from oocsat._engines.shares import Account
from oocsat._portfolio.methods import ENGINES

SLICE = 1_000_000
BEST = 100


def turns_of(**engines):
    """How many of 4,000 slices each gets. An engine is its size, or a function of its account and slice."""
    board, turns = Board(pose(1001, 3)), Counter()
    board.offer(oocsat.solve(1001, 3, size=BEST).codewords, "start")

    def made_up(name, does, **traits):
        def run(worker):
            for turn in count():
                turns[name] += 1
                does(worker.account, turn) if callable(does) else worker.account.reached(does)
                yield SLICE

        return Engine(run, **traits)

    listed = [
        made_up(name, *how[:1], **how[1]) if isinstance(how, tuple) else made_up(name, how)
        for name, how in engines.items()
    ]
    finish(within(take_turns(Worker(board, random.Random(0)), listed), 4_000 * SLICE))
    return turns


def tells_nothing(account, turn):
    pass


def test_time_follows_progress_and_falls_off_when_that_ends():
    steady = turns_of(stuck=BEST, gaining=lambda account, _: account.gained())
    brief = turns_of(stuck=BEST, gaining=lambda account, turn: account.reached(BEST + min(turn, 50)))
    assert steady["gaining"] > 5 * steady["stuck"] > 1_000
    assert brief["gaining"] == pytest.approx(brief["stuck"], rel=0.05)


def test_a_gain_counts_by_its_size():
    small, large = Account(reach=1_000), Account(reach=1_000)
    for account, size in ((small, 1_001), (large, 1_200)):
        account.charge(SLICE)
        account.reached(size)
    assert small.since_gain > 0.9 * SLICE > 100 * large.since_gain


@pytest.mark.parametrize("real", [1, 10])
def test_an_attempt_is_charged_for_all_that_it_does(real):
    account, efforts = Account(), []

    def run(effort):
        efforts.append(effort)
        yield from [effort] * real
        return len(efforts)

    assert [finish(account.attempt(run, least=SLICE, most=100 * SLICE)) for _ in range(20)] == list(range(1, 21))
    assert account.spent == real * sum(efforts)
    assert efforts == sorted(efforts) and (efforts[0], efforts[-1]) == (SLICE, 100 * SLICE)


def test_an_engine_that_is_behind_gets_less_but_keeps_a_reserve():
    turns = turns_of(leading=BEST, near=BEST - 3, far=BEST // 2)
    assert turns["leading"] > 2 * turns["near"] > 10 * turns["far"] > 200


def test_a_proof_is_never_behind():
    turns = turns_of(leading=BEST, proof=tells_nothing, hopeless=(tells_nothing, {"share": RESERVE}))
    assert turns["proof"] == pytest.approx(turns["leading"], rel=0.01)
    assert turns["hopeless"] == pytest.approx(RESERVE * turns["leading"], rel=0.1)


def test_a_hope_does_not_put_the_best_code_behind():
    turns = turns_of(leading=BEST, hoping=lambda account, _: setattr(account, "expected", 2 * BEST))
    assert turns["hoping"] == pytest.approx(turns["leading"], rel=0.01)


def test_an_engine_that_foresees_a_long_search_gets_less():
    turns = turns_of(leading=BEST, doubtful=lambda account, _: setattr(account, "foreseen", 1e15))
    assert turns["leading"] > 20 * turns["doubtful"] > 0


def test_an_engine_waits_for_the_others_unless_it_is_alone():
    late = tells_nothing, {"after": 5_000 * SLICE}
    assert turns_of(early=BEST, late=late) == {"early": 4_000}
    assert turns_of(late=late, unfit=(BEST, {"serves": lambda _: False})) == {"late": 4_000}


def test_the_search_ends_when_every_engine_is_asleep():
    assert turns_of(sleeper=lambda account, _: setattr(account, "look_around", lambda: False)) == {"sleeper": 1}


@pytest.mark.parametrize("broken", [engine.name for engine in ENGINES["auto"]])
def test_no_engines_failure_loses_the_answer(broken, monkeypatch, engine_failures, run):
    def fails(_):
        raise ZeroDivisionError("staged")
        yield

    fails.__name__ = broken
    others = [engine for engine in ENGINES["auto"] if engine.name != broken]
    monkeypatch.setitem(ENGINES, "auto", (Engine(fails, share=float("inf")), *others))
    done = run("solve", 50, 4, "--json")
    assert (done.status, done.json["size"], done.json["failed_engines"]) == (0, 4, [broken])
    assert done.err.count(f"the engine {broken} failed (ZeroDivisionError: staged)") == 1
    engine_failures.clear()


def test_a_branch_that_failed_is_not_exhausted_and_is_taken_up_again(monkeypatch, engine_failures):
    faults, search = [IndexError("staged")], exhaustive._through_anchor

    def fails_once(*arguments):
        if faults:
            raise faults.pop()
        return search(*arguments)

    monkeypatch.setattr(exhaustive, "_through_anchor", fails_once)
    for engines, bound in [([exhaustive.cover], 2), ([exhaustive.cover, replace(exhaustive.cover, after=10**9)], 1)]:
        faults[:], board = [IndexError("staged")], Board(pose(25, 4))
        with pytest.warns(oocsat.RunWarning, match="cover failed"):
            finish(take_turns(Worker(board, random.Random(0)), engines))
        assert board.bound.level == bound
    engine_failures.clear()


def test_nothing_is_listed_when_all_goes_well():
    result = oocsat.solve(120, 5, 2, time_limit=0.5)
    assert result.failed_engines == result.to_dict()["failed_engines"] == []
