"""Decide whether a kernel runs as Python or compiled, and compile it once, when it is first needed.

A child process compiles it to machine code, which is kept on disk and loads without Numba. Where that fails, this
process compiles it with Numba for itself. Whatever time a missing kernel costs is kept off the search's clock.
"""

import functools
import threading
import time
from base64 import b64decode
from collections.abc import Callable
from contextlib import nullcontext, suppress
from typing import Any

from oocsat._domain.errors import KernelError, warn
from oocsat._domain.threads import Background, Flag
from oocsat._engines.board import Board, Stopped
from oocsat._engines.kernels import cache
from oocsat._engines.kernels.cache import Made
from oocsat._space.instance import shift_classes

_SMALL = 30_000  # codewords to choose from
_PYTHON_SECONDS_BEFORE_LOADING = 0.02
_PYTHON_SECONDS_BEFORE_COMPILING = 1.0
_POLL_SECONDS = 0.05
_SECONDS_TO_CANCEL = 8

_loaded: dict[str, Callable[..., Any]] = {}
_loading, _starting = threading.Lock(), threading.Lock()
_python_seconds = 0.0  # of all searches, so that many short ones also end up compiled
_cached: dict[str, Made | None] = {}  # for each kernel that was looked for
_compilations: dict[str, "_Compilation"] = {}
_outlasts_searches = False


def run(board: Board, kernel: Callable[..., Any], *args: Any) -> Any:
    """Call a kernel. A small problem starts as Python, and waits for the compiler only if it goes on."""
    name = kernel.__name__
    if name not in _loaded:
        if shift_classes(board.problem) <= _SMALL and not _worth_loading(name):
            return _as_python(board, kernel, args)
        if not _may_run_machine_code():
            return kernel(*args)
        _load(name, board)
    return _loaded[name](*args)


def _as_python(board: Board, kernel: Callable[..., Any], args: tuple[Any, ...]) -> Any:
    global _python_seconds
    is_for_want_of_a_kernel = _python_seconds >= _PYTHON_SECONDS_BEFORE_LOADING
    with board.clock.paused() if is_for_want_of_a_kernel else nullcontext():
        started = time.thread_time()
        answer = kernel(*args)
        _python_seconds += time.thread_time() - started
    return answer


@functools.cache
def _may_run_machine_code() -> bool:
    """Some systems forbid memory that a program makes executable. Calling into it would end the process."""
    from llvmlite.binding import check_jit_execution

    try:
        check_jit_execution()
    except OSError:
        warn(
            "this system forbids executable memory, so the search runs as plain Python, about a hundred times more "
            "slowly. Allow it (MemoryDenyWriteExecute in systemd, execmem in SELinux), or use --method dopr"
        )
        return False
    return True


def _worth_loading(name: str) -> bool:
    if _python_seconds < _PYTHON_SECONDS_BEFORE_LOADING:
        return False
    return _python_seconds >= _PYTHON_SECONDS_BEFORE_COMPILING or _at_hand(name) is not None


def _at_hand(name: str) -> Made | None:
    if name not in _cached:
        _cached[name] = cache.read(name)
    return _cached[name]


def _load(name: str, board: Board) -> None:
    if board.stop.is_set():
        raise Stopped
    if made := _at_hand(name) or _wait_for_compiler(name, board):
        from oocsat._engines.kernels.native import NativeKernel

        with _loading, suppress(Exception):  # whatever went wrong, the ordinary way may still work
            if name not in _loaded:
                _loaded[name] = NativeKernel(b64decode(made["code"]), made["layout"], made["returns_bool"])
    if name not in _loaded:
        _compile_here(name, board)


def _compile_here(name: str, board: Board) -> None:
    try:
        with board.clock.compiling(), _loading:
            from oocsat._engines.kernels.compiler import compiled

            _loaded[name] = _loaded.get(name) or compiled(name)
    except (MemoryError, ImportError, OSError):
        raise
    except Exception as error:
        raise KernelError(f"the kernel {name} did not compile: {error!r:.2000}") from error


class _Compilation:
    """One kernel, compiled by a child process and written to the cache. The result is None if no child can do it."""

    def __init__(self, name: str) -> None:
        self.name, self.cancelled = name, Flag()
        self.thread = Background("oocsat-compiler", self._run).start()

    def _run(self) -> Made | None:
        from oocsat._engines.kernels.building import build

        with cache.turn_to_compile(self.name, self.cancelled):
            if (made := cache.read(self.name)) is None:
                made = build(self.name, self.cancelled)
                if made and (cause := cache.write(self.name, made)):
                    cache.warn_of(cause)
        _cached[self.name] = made
        return made


def _wait_for_compiler(name: str, board: Board) -> Made | None:
    with board.clock.compiling():
        while not board.stop.is_set():
            with _starting:
                if name not in _compilations or _compilations[name].cancelled.is_set():
                    _compilations[name] = _Compilation(name)
                compilation = _compilations[name]
            if compilation.thread.wait(_POLL_SECONDS) and not compilation.cancelled.is_set():
                return compilation.thread.result()
    raise Stopped


def let_compiling_outlast_searches() -> None:
    """For a worker of a cluster: it compiles on between its tasks, which neither wait for that nor cancel it."""
    global _outlasts_searches
    _outlasts_searches = True


def finish_compiling(board: Board, meanwhile: Callable[[], None]) -> None:
    """After a search, wait for the kernels that it asked for. The next search would otherwise start them again."""
    for compilation in _under_way():
        with board.clock.compiling():
            while not compilation.thread.wait(_POLL_SECONDS):
                meanwhile()


def cancel_compiling() -> None:
    """After Ctrl-C, or an error."""
    compilations = _under_way()
    for compilation in compilations:
        compilation.cancelled.set()
    for compilation in compilations:
        compilation.thread.wait(_SECONDS_TO_CANCEL)


def _under_way() -> list[_Compilation]:
    return [] if _outlasts_searches else [each for each in list(_compilations.values()) if each.thread.is_running]
