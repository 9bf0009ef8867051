"""The cache looks after itself, and each way to a compiled kernel stands in for the one before."""

import errno
import itertools
import os
import sys
import threading
import time
from contextlib import nullcontext
from functools import partial
from types import SimpleNamespace

import pytest

import oocsat
from oocsat._domain import threads
from oocsat._domain.problem import pose
from oocsat._domain.steps import finish
from oocsat._engines.board import Board
from oocsat._engines.engine import Engine
from oocsat._engines.kernels import building, cache, cover, loader, native
from oocsat._portfolio import turns
from oocsat._space.instance import full_instance

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")
INSTANCE = finish(full_instance(pose(19, 3)))


def search(board=None):
    return loader.run(board or Board(pose(2048, 10)), cover.search_cover, cover.new_cover(INSTANCE, [3]), 10**9)


@pytest.fixture(scope="module")
def kernels():
    search()
    return loader._at_hand("search_cover")


@pytest.fixture
def restart(kernels, tmp_path, monkeypatch):
    """An empty cache, and a function that makes the loader as it is in a new process."""

    def restart():
        fresh = {"_loaded": {}, "_cached": {}, "_compilations": {}, "_outlasts_searches": False}
        for name, value in fresh.items():
            monkeypatch.setattr(loader, name, value)

    monkeypatch.setenv(cache.VARIABLE, str(tmp_path))
    restart()
    return restart


@pytest.fixture
def builds(kernels, restart, monkeypatch):
    """Compiling is replaced by its result, and counted."""
    calls = []
    monkeypatch.setattr(building, "build", lambda name, _: calls.append(name) or kernels)
    return calls


def open_to_others(path):
    path.chmod(0o777)


DAMAGE = {
    "cut short": lambda file: file.write_bytes(file.read_bytes()[:5000]),
    "empty": lambda file: file.write_bytes(b""),
    "one byte": lambda file: file.write_bytes(file.read_bytes().replace(b"AAAA", b"AAAB", 1)),
    "missing": lambda file: file.unlink(),
    "a folder": lambda file: (file.unlink(), file.mkdir()),
    "an open file": open_to_others,
    "an open folder": lambda file: open_to_others(file.parent),
}


@posix
@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_is_mended_once(damage, builds, restart, tmp_path):
    for run in range(4):
        restart()
        assert search() == cover.FOUND
        assert len(builds) == (1 if run < 2 else 2)
        if run == 1:
            DAMAGE[damage](next(tmp_path.glob("*/search_cover.bin")))


@posix
def test_nothing_is_read_where_others_can_write(builds, restart, tmp_path):
    search()
    open_to_others(tmp_path)
    restart()
    with pytest.warns(oocsat.RunWarning, match="other users can write"):
        assert search() == cover.FOUND
    assert len(builds) == 2
    tmp_path.chmod(0o1777)  # as /tmp is
    assert cache.read("search_cover") is not None


@posix
def test_another_users_file_is_not_private():
    assert not cache._is_private(os.stat_result((0o644, 0, 0, 1, os.geteuid() + 1, 0, 0, 0, 0, 0)))
    assert cache._is_private(os.stat_result((0o644, 0, 0, 1, os.geteuid(), 0, 0, 0, 0, 0)))


def test_with_a_full_disk_the_search_goes_on(builds, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.warns(oocsat.RunWarning, match="No space left"):
        assert search() == cover.FOUND
    assert {path.name for path in tmp_path.glob("*/*")} <= {"search_cover.lock"}


def test_old_folders_are_cleared_out(builds, tmp_path):
    for name, days in {"a": 1, "b": 90, "c": None}.items():
        (folder := tmp_path / f"kernels-{name * 16}").mkdir()
        (file := folder / ("ready" if days is None else "kernels.bin")).touch()
        os.utime(file, (time.time() - (days or 0) * 86_400,) * 2)
    (tmp_path / "kernels-of-mine").mkdir()
    search()
    assert {path.name for path in tmp_path.iterdir()} == {f"kernels-{x}" for x in ("a" * 16, "of-mine", cache._key())}


def test_the_key_is_that_of_the_content(tmp_path, monkeypatch):
    copies = [tmp_path / path.name for path in cache.sources()]
    for path, copy in zip(cache.sources(), copies, strict=True):
        copy.write_bytes(path.read_bytes())
    key = cache._key()
    monkeypatch.setattr(cache, "sources", lambda: copies)
    assert cache._key.__wrapped__() == key
    copies[1].write_text("changed")
    assert cache._key.__wrapped__() != key


def test_where_nothing_loads_and_no_child_starts_this_process_compiles(kernels, restart, monkeypatch):
    cache.write("search_cover", kernels)
    monkeypatch.delattr(native.llvm, "ObjectFileRef")
    monkeypatch.setattr(sys, "executable", "no such program")
    assert search() == cover.FOUND
    assert loader._loaded["search_cover"].signatures


@pytest.mark.parametrize("ending", ["an answer", "Ctrl-C", "an answer on a cluster"])
def test_only_ctrl_c_ends_a_compilation(ending, kernels, restart, monkeypatch):
    board, has_begun, may_end, shown = Board(pose(2048, 10)), threading.Event(), threading.Event(), []

    def build(name, cancelled):
        has_begun.set()
        while not (may_end.wait(0.01) or cancelled.is_set()):
            pass
        return None if cancelled.is_set() else kernels

    def engine(_):
        yield search(board)

    def watch():
        if board.stop.is_set():
            shown.append(board.clock.is_compiling)
            may_end.set()
        elif has_begun.is_set() and ending == "Ctrl-C":
            raise KeyboardInterrupt
        elif has_begun.is_set():
            board.stop.set()

    monkeypatch.setattr(building, "build", build)
    if "cluster" in ending:
        loader.let_compiling_outlast_searches()
    with pytest.raises(KeyboardInterrupt) if ending == "Ctrl-C" else nullcontext():
        turns.run(board, [Engine(engine)], 1, 0, 60, [watch])
    assert (cache.read("search_cover") is not None) == any(shown) == (ending == "an answer")
    may_end.set()
    assert loader._compilations["search_cover"].thread.wait(60)
    assert (cache.read("search_cover") is not None) == (ending != "Ctrl-C")


def test_many_short_searches_compile_a_kernel_and_lose_no_time_to_python(builds, monkeypatch):
    monkeypatch.setattr(loader, "_python_seconds", loader._PYTHON_SECONDS_BEFORE_LOADING)
    monkeypatch.setattr(time, "thread_time", partial(next, itertools.count(0, 0.3)))
    readings = []

    def search_cover(*arguments):
        readings.append(board.clock.seconds == board.clock.seconds)  # it stands still
        return cover.search_cover(*arguments)

    for _ in range(6):
        board = Board(pose(19, 3), time_limit=0.5)
        assert loader.run(board, search_cover, cover.new_cover(INSTANCE, [3]), 10**9) == cover.FOUND
    assert (readings, builds) == ([True] * 4, ["search_cover"])


def test_a_suspended_machine_uses_up_neither_the_compilers_time_nor_the_searchs(monkeypatch):
    board, waited, now = Board(pose(19, 3)), threads.WakingTime(), time.monotonic()
    with board.clock.compiling():
        before = board.clock.seconds
        monkeypatch.setattr(threads, "time", SimpleNamespace(monotonic=lambda: now + 8 * 3600))
        assert waited.seconds < 10
        assert board.clock.is_compiling and board.clock.seconds == before


def test_machine_code_refuses_other_types(kernels):
    state = cover.new_cover(INSTANCE, [3])
    for wrong in (state._replace(need=state.need.astype("int32")), state._replace(nodes=state.nodes[:, ::2])):
        with pytest.raises(TypeError):
            loader.run(Board(pose(2048, 10)), cover.search_cover, wrong, 1)


def test_only_the_kernel_that_is_needed_is_compiled(builds, tmp_path):
    search()
    assert [path.name for path in tmp_path.glob("*/*.bin")] == ["search_cover.bin"]
    next(tmp_path.glob("*/*.bin")).rename(cache._folder() / "evict.bin")
    assert cache.read("evict") is None


def test_a_compiler_that_hangs_costs_no_result(restart, tmp_path, monkeypatch):
    (site := tmp_path / "site").mkdir()
    (site / "sitecustomize.py").write_text("import time\ntime.sleep(600)")
    monkeypatch.syspath_prepend(site)
    monkeypatch.setattr(building, "MOST_SECONDS_TO_COMPILE", 0.2)
    with pytest.warns(oocsat.RunWarning, match="did not compile within"):
        assert oocsat.solve(1000, 7, workers=1).size > 0


def test_a_lock_that_is_never_given_back_is_passed_by(builds, monkeypatch):
    from filelock import FileLock

    monkeypatch.setattr(cache, "MOST_SECONDS_TO_COMPILE", 0.2)
    assert cache.obstacle() is None
    with FileLock(cache._folder() / "search_cover.lock"):
        assert search() == cover.FOUND
