"""The `oocsat` command, and the one place where errors become exit statuses."""

import atexit
import gc
import os
import sys
import traceback
import warnings
from importlib import import_module
from typing import Any, NoReturn

import click

from oocsat._cli import exits, show, signals, streams
from oocsat._domain.errors import (
    CheckError,
    CutShortWarning,
    InputWarning,
    NotSavedWarning,
    OocsatError,
    RunWarning,
    TimeLimitError,
    with_advice,
)
from oocsat._domain.version import __version__

GROUPS = {
    "Design a link": ("design", "ber"),
    "Find a code": ("solve", "shortest", "rulers", "family"),
    "Check a code": ("verify", "audit"),
    "Study many codes": ("bound", "cliques", "batch", "report"),
    "Take it elsewhere": ("convert", "plot", "export"),
}
COMMANDS = tuple(name for names in GROUPS.values() for name in names)
_WITH_WAVELENGTHS = "To find codes with wavelengths, use solve, shortest or batch."
_REPORT = "This is a fault in oocsat. Please report it with this message and the command."


class _Commands(click.Group):
    """Each command is the `command` of the module with its name."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _command(cmd_name) if cmd_name in COMMANDS else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, COMMANDS))
        for purpose, names in GROUPS.items():
            with formatter.section(purpose):
                formatter.write_dl([(name.ljust(width), _command(name).short_help or "") for name in names])


def _command(name: str) -> click.Command:
    return import_module(f"oocsat._cli.commands.{name}").command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="oocsat", message="%(prog)s %(version)s")
def cli() -> None:
    """Compute, prove and check optimal optical orthogonal codes.

    \b
    Examples:
      oocsat design --users 16 --ber 1e-9
      oocsat solve 121 4 -o code.json
      oocsat verify code.json
    """


def main(args: list[str] | None = None) -> NoReturn:
    atexit.register(gc.freeze)  # collecting Numba's and OR-Tools' objects would only delay the exit
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # it is not used, and exits with 1 if its threads lack memory
    streams.guard()
    with signals.as_interrupts():
        status = _status_of(args)
    sys.exit(signals.exit_status() if status == exits.INTERRUPTED else status)


def _status_of(args: list[str] | None) -> int:
    """Only a command's own verdict gives 0 or 1. Python and click would give 1 to every failure."""
    try:
        return _run(args)
    except (KeyboardInterrupt, click.Abort):
        return _fail("Interrupted.", exits.INTERRUPTED)
    except click.exceptions.NoArgsIsHelpError as error:
        return _fail(error.format_message(), exits.BAD_INPUT)
    except click.UsageError as error:
        path = error.ctx.command_path if error.ctx else "oocsat"
        if isinstance(error, click.NoSuchOption) and error.option_name in ("--wavelengths", "--one-per-chip"):
            return _fail(f"Error: {path} cannot take {error.option_name}. {_WITH_WAVELENGTHS}", exits.BAD_INPUT)
        return _fail(f"Error: {error.format_message()} See '{path} --help'.", exits.BAD_INPUT)
    except CheckError as error:
        return _fail(f"Error: oocsat's own checks disagree, so it gives no answer: {error}\n{_REPORT}", exits.FAULT)
    except MemoryError:
        return _fail("Error: there is not enough memory. Allow more, or ask for a smaller case.", exits.BAD_INPUT)
    except TimeLimitError as error:
        return _fail(f"Error: {error}", exits.UNKNOWN)
    except (OocsatError, OSError) as error:
        return _fail(f"Error: {with_advice(error)}", exits.BAD_INPUT)
    except ImportError as error:
        cause = with_advice(error)
        return _fail(f"Error: a library did not load: {cause}. Check the installation and the memory.", exits.BAD_INPUT)
    except Exception as error:
        where = traceback.extract_tb(error.__traceback__)[-1]
        return _fail(f"Error: {error!r} in {where.name}, {where.filename}:{where.lineno}\n{_REPORT}", exits.FAULT)


def _run(args: list[str] | None) -> int:
    shown: set[type[Warning]] = set()

    def show_warning(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
        shown.add(category)
        show.warn(message)

    with warnings.catch_warnings():
        warnings.simplefilter("default", InputWarning)
        warnings.simplefilter("default", RunWarning)
        warnings.showwarning = show_warning
        status = cli.main(args, prog_name="oocsat", standalone_mode=False) or exits.ANSWERED
    sys.stdout.flush()
    if NotSavedWarning in shown:
        return exits.BAD_INPUT
    return exits.UNKNOWN if status == exits.ANSWERED and CutShortWarning in shown else status


def _fail(message: str, status: int) -> int:
    click.echo(message, err=True)
    return status
