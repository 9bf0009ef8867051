"""The exceptions that oocsat raises."""

import re
import sys
import warnings
from contextlib import suppress
from importlib import import_module
from types import ModuleType
from typing import Any

from oocsat._domain.public import public

COMPILING_NOTE = "Compiling the search kernels that this run needs. Each is compiled once, outside the time limit."
_GET_THE_RUNTIME = "Install the Microsoft Visual C++ Redistributable: winget install Microsoft.VCRedist.2015+.x64"


@public
class OocsatError(Exception):
    """The base of every error that oocsat raises. If some work was finished before it, `result` has that."""

    result: Any = None


@public
class InputError(OocsatError, ValueError):
    """An argument or a file makes no sense. The message names the cause."""


class NoLengthError(InputError):
    """A file holds positions, and neither it nor the caller gives the length."""


class NoCodeError(InputError):
    """A file is a stored answer that holds no code."""


class NoConstructionError(InputError):
    """The method `construct` was asked for, and gives no codeword."""


@public
class LimitError(InputError):
    """The input makes sense but is past a stated limit of size."""


@public
class MissingExtraError(OocsatError, ImportError):
    """An optional dependency is needed. The message gives the install line."""


@public
class TimeLimitError(OocsatError, TimeoutError):
    """Time ran out in a computation that must end to be of use."""


class ResourceError(OocsatError):
    """An engine could not load a library or get something else from the system, perhaps for lack of memory."""


class KernelError(OocsatError):
    """A kernel did not compile, or failed as it ran. The engine that called it fails, and the others go on."""


@public
class CheckError(OocsatError):
    """The program's own checks disagree: a fault in oocsat. The message holds the evidence."""


@public
class InputWarning(UserWarning):
    """A file was read, but a part of it was skipped or may have been misread."""


@public
class RunWarning(RuntimeWarning):
    """Something beside the search failed, such as a disk or a worker. The result is still checked and true."""


class CutShortWarning(RunWarning):
    """The time, the cluster or the memory gave out, so the result is less than was asked for."""


class NotSavedWarning(RunWarning):
    """The last save of a checkpoint failed. The command then ends as for any file that could not be written."""


def warn(message: str, category: type[RunWarning] = RunWarning) -> None:
    """Where warnings are made errors, this one would cost the user a search. It is then left unsaid."""
    with suppress(category):
        warnings.warn(message, category, stacklevel=2)


@public
class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a search. `result` is the checked best so far."""

    def __init__(self, result: Any) -> None:
        super().__init__()
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.result,), vars(self)


def with_advice(error: BaseException) -> str:
    """The error's text. Where Windows cannot load a library, the usual cause is added."""
    lacks_a_dll = re.search(r"(DLL load failed|WinError 126|Could not find(/load shared| module)).*", str(error))
    if sys.platform != "win32" or not lacks_a_dll or _GET_THE_RUNTIME in str(error):
        return str(error)
    return f"{lacks_a_dll[0].rstrip('. ')}. {_GET_THE_RUNTIME}"


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise MissingExtraError(
            f"{purpose} needs {package}. Install it with: {sys.executable} -m pip install {package} "
            f'(or, in the source folder, pip install ".[{extra}]")'
        ) from error
