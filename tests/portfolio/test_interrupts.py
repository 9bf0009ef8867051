"""Ctrl-C may come between any two steps. It never makes a claim, and leaves no thread behind."""

import pickle
import sys
import threading
from functools import partial

import pytest

import oocsat
from oocsat._domain.steps import Shared, finish

STEERING = ("_commands", "_portfolio", "threads.py", "board.py", "clock.py")


def with_ctrl_c_at(step, call):
    """Press it as the main thread makes its call of this number. Returns the outcome, and the calls that were made."""
    calls = 0

    def watch(frame, event, _):
        nonlocal calls
        is_generator = frame.f_code.co_flags & 0x20  # one that is being closed cannot pass an error on
        if event == "call" and not is_generator and any(part in frame.f_code.co_filename for part in STEERING):
            calls += 1
            if calls == step:
                raise KeyboardInterrupt

    sys.setprofile(watch)
    try:
        return call(), calls
    except KeyboardInterrupt as stop:
        return getattr(stop, "result", None), calls
    finally:
        sys.setprofile(None)


def outcomes(call, most):
    """After Ctrl-C at each step; in a run of more than `most` steps, at so many that are evenly spread."""
    call()
    steps = with_ctrl_c_at(0, call)[1]
    found = [with_ctrl_c_at(step, call)[0] for step in range(1, steps + 1, 1 + steps // most)]
    assert [thread.name for thread in threading.enumerate() if thread.name.startswith("oocsat")] == []
    assert len(found := [outcome for outcome in found if outcome is not None]) > 10
    return found


def test_shortest():
    found = outcomes(partial(oocsat.shortest, 4, 2, min_gap=2, max_span=40, workers=1), 250)
    assert {"unknown", "optimal"} <= {result.status for result in found} <= {"unknown", "feasible", "optimal"}
    for result in found:
        assert result.size == 2 and result.n == 27 or (27 in result.open_lengths or max(result.open_lengths) < 27)
        assert not result.least_proved or result.n == 27
        assert result.upper_bound >= 2


def test_design():
    for result in outcomes(partial(oocsat.design, 3, 0.02, min_gap=2, max_span=12, workers=1), 150):
        assert result.status != "infeasible" and result.length_bound <= 10
        assert not result.least_proved or result.n == 10


def test_solve():
    for result in outcomes(partial(oocsat.solve, 26, 4, size=2, min_gap=1, workers=2), 400):
        assert result.status != "infeasible" and result.upper_bound == 2


def test_rulers():
    for result in outcomes(partial(oocsat.rulers, 4, 2, scope=13, workers=1), 100):
        assert result.status != "infeasible" and result.lower_bound <= 13


def test_family():
    for result in outcomes(partial(oocsat.family, [(13, 3)], sets=2, workers=1), 100):
        assert result.status != "infeasible" and result.count_bound >= 2


def test_no_time_is_no_refutation():
    assert oocsat.shortest(4, 2, min_gap=2, max_span=40, time_limit=0).status != "infeasible"


def test_a_shared_computation_that_was_interrupted_has_no_value():
    def interrupted():
        yield 1
        raise KeyboardInterrupt

    shared = Shared(interrupted())
    for _ in range(2):
        with pytest.raises(KeyboardInterrupt):
            finish(shared.value())


def test_the_main_thread_takes_no_lock_that_ctrl_c_could_leave_held():
    """A condition is locked by Python code. Starting a thread does that, but nobody waits for that lock again."""
    takers = set()

    def watch(frame, event, _):
        if event == "call" and frame.f_code is threading.Condition.__enter__.__code__:
            while "oocsat" not in frame.f_globals["__name__"]:
                frame, inner = frame.f_back, frame
            takers.add(inner.f_code.co_qualname)

    sys.setprofile(watch)
    try:
        oocsat.design(4, 1e-3, min_gap=2, max_span=45)
        oocsat.solve(19, 3, cross_check="full")
    finally:
        sys.setprofile(None)
    assert takers == {"Thread.start"}


@pytest.mark.parametrize(
    "kind", [kind for kind in vars(oocsat).values() if isinstance(kind, type) and issubclass(kind, BaseException)]
)
def test_every_public_exception_can_cross_to_another_process(kind):
    error = kind(oocsat.design(2, 0.1) if kind is oocsat.Interrupted else "the cause")
    error.add_note("a note")
    copy = pickle.loads(pickle.dumps(error))
    assert (type(copy), copy.args, vars(copy)) == (kind, error.args, vars(error))
