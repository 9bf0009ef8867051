"""Decide whether a kernel runs as Python or compiled, and compile it once, when it is first needed.

There are three ways to a compiled kernel, each tried if the one before fails: machine code that needs no Numba,
Numba's own cache, and compiling in this process.
"""

import threading
import time
from base64 import b64decode
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from oocsat._domain.errors import CheckError
from oocsat._domain.threads import Background, Flag
from oocsat._engines.board import Board, Stopped
from oocsat._engines.kernels import cache
from oocsat._engines.kernels.cache import Made
from oocsat._space.instance import shift_classes

_SMALL = 30_000
_PYTHON_SECONDS_BEFORE_LOADING = 0.02
_PYTHON_SECONDS_BEFORE_COMPILING = 1.0
_POLL_SECONDS = 0.05
_SECONDS_TO_CANCEL = 8

_loaded: dict[str, Callable[..., Any]] = {}
_loading, _joining = threading.Lock(), threading.Lock()
_python_seconds = 0.0
_cached: dict[str, Made | None] = {}  # for each kernel that was looked for
_compilations: dict[str, "_Compilation"] = {}
_outlasts_searches = False


def run(board: Board, kernel: Callable[..., Any], *args: Any) -> Any:
    """Call a kernel. A small problem starts as Python, and waits for the compiler only if it goes on."""
    global _python_seconds
    if kernel.__name__ not in _loaded:
        if shift_classes(board.problem) <= _SMALL and not _worth_loading(kernel.__name__, board):
            started = time.thread_time()
            answer = kernel(*args)
            board.python_seconds += time.thread_time() - started
            _python_seconds += time.thread_time() - started
            return answer
        _load(kernel.__name__, board)
    return _loaded[kernel.__name__](*args)


def let_compiling_outlast_searches() -> None:
    """For a worker of a cluster: each of its tasks may be too short, and it would start again in the next."""
    global _outlasts_searches
    _outlasts_searches = True


def _worth_loading(name: str, board: Board) -> bool:
    if _python_seconds < _PYTHON_SECONDS_BEFORE_LOADING:
        return False
    return board.python_seconds >= _PYTHON_SECONDS_BEFORE_COMPILING or _at_hand(name) is not None


def _at_hand(name: str) -> Made | None:
    if name not in _cached:
        _cached[name] = _from_cache(name)
    return _cached[name]


def _from_cache(name: str, machine_code: bool = True) -> Made | None:
    made = cache.read(name)
    return made if made and (machine_code if "code" in made else made["stamp"] == _stamp()) else None


def _stamp() -> str:
    """Numba's own cache holds only for one Numba, and for sources at one place and of one age."""
    from importlib.metadata import version

    return repr([version("numba"), *((str(path), path.stat().st_mtime) for path in cache.sources())])


def _load(name: str, board: Board) -> None:
    if board.stop.is_set():
        raise Stopped
    made = _at_hand(name) or _from_cache(name) or _wait_for_compiler(name, board, machine_code=True)
    if "code" in made:
        from oocsat._engines.kernels.native import NativeKernel

        with _loading, suppress(Exception):  # whatever went wrong, the ordinary way may still work
            if name not in _loaded:
                _loaded[name] = NativeKernel(b64decode(made["code"]), made["layout"], made["returns_bool"])
            return
        made = _wait_for_compiler(name, board, machine_code=False)
    _load_through_numba(name, made.get("files"), board)


def _load_through_numba(name: str, files: dict[str, str] | None, board: Board) -> None:
    """Numba checks nothing that it reads, so it is given a private copy of files that have been checked."""
    from tempfile import TemporaryDirectory

    try:
        from oocsat._engines.kernels.compiler import through_numba

        with _loading, suppress(OSError):
            if files and name not in _loaded:
                with TemporaryDirectory(prefix="oocsat-") as folder:
                    for path, content in files.items():
                        (Path(folder) / path).parent.mkdir(parents=True, exist_ok=True)
                        (Path(folder) / path).write_bytes(b64decode(content))
                    _loaded[name] = through_numba(name, folder)
        if name not in _loaded:
            with board.clock.compiling(), _loading:
                _loaded[name] = _loaded.get(name) or through_numba(name, None)
    except (MemoryError, ImportError, OSError):
        raise
    except Exception as error:
        raise CheckError(f"the kernel {name} did not compile: {error!r:.2000}") from error


class _Compilation:
    """It ends with the last search that waits for it. Its result is empty if no child can compile."""

    def __init__(self, name: str, machine_code: bool) -> None:
        self.name, self.machine_code, self.waiting, self.cancelled = name, machine_code, 0, Flag()
        self.thread = Background("oocsat-compiler", self._run).start()

    def _run(self) -> Made:
        with cache.turn_to_compile(self.name, self.cancelled):
            made = _cached[self.name] = _from_cache(self.name, self.machine_code) or self._build()
        return made or {}

    def _build(self) -> Made | None:
        from oocsat._engines.kernels.building import build

        made = build("as_machine_code", self.name, self.cancelled) if self.machine_code else None
        if made is None and not self.cancelled.is_set():
            made = build("as_numba_files", self.name, self.cancelled)
            made = made and {**made, "stamp": _stamp()}
        if made and (cause := cache.write(self.name, made)):
            cache.warn_of(cause)
        return made


def _wait_for_compiler(name: str, board: Board, machine_code: bool) -> Made:
    with board.clock.compiling():
        with _joining:
            ours = _compilations.get(name)
            if ours is None or ours.cancelled.is_set() or (ours.machine_code and not machine_code):
                ours = _compilations[name] = _Compilation(name, machine_code)
            ours.waiting += 1
        while not board.stop.is_set() and not ours.thread.wait(_POLL_SECONDS):
            pass
        with _joining:
            ours.waiting -= 1
            if ours.thread.is_running and not ours.waiting and not _outlasts_searches:
                ours.cancelled.set()
        if ours.cancelled.is_set():
            ours.thread.wait(_SECONDS_TO_CANCEL)
    if board.stop.is_set():
        raise Stopped
    return ours.thread.result()
