"""Compile in a child process, because only a process can be stopped at once by Ctrl-C."""

import gc
import json
import os
import subprocess
import sys
import threading
from contextlib import ExitStack, suppress

from oocsat._domain.errors import ResourceError
from oocsat._domain.processes import input_for_a_thread, python_child, python_environment
from oocsat._domain.threads import Flag, WakingTime
from oocsat._engines.kernels.cache import MOST_SECONDS_TO_COMPILE, Made

_POLL_SECONDS = 0.05


def build(name: str, cancelled: Flag) -> Made | None:
    """The machine code of a kernel, or None if the child fails or is cancelled. No file is needed."""
    arguments = ["-c", f"from {__name__} import serve; serve()", name]
    waited = WakingTime()
    with suppress(OSError, ValueError), ExitStack() as stack:
        lifeline, our_end = os.pipe()
        stack.callback(os.close, lifeline)
        stack.callback(os.close, our_end)
        child = stack.enter_context(python_child(arguments, lifeline, python_environment()))
        while not cancelled.is_set():
            if waited.seconds > MOST_SECONDS_TO_COMPILE:
                raise ResourceError(f"the kernel {name} did not compile within {MOST_SECONDS_TO_COMPILE} s")
            with suppress(subprocess.TimeoutExpired):
                output = child.communicate(timeout=_POLL_SECONDS)[0]
                return None if child.returncode else json.loads(output.rpartition(b"\n")[2])
    return None


def serve() -> None:
    """What a child runs. Its standard input closes when the parent ends, however that happens."""
    lifeline = input_for_a_thread()

    def end_with_parent() -> None:
        try:
            lifeline.read(1)
        finally:
            os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()
    gc.disable()  # Numba makes many objects, and this process is short-lived
    try:
        from oocsat._engines.kernels import compiler

        print("\n" + json.dumps(compiler.as_machine_code(sys.argv[1])), end="", flush=True)
        os._exit(0)  # tidying up after Numba takes a while
    finally:
        os._exit(1)
