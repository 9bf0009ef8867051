import json
from dataclasses import dataclass

import pytest

from oocsat._cli.main import main


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def run(capsys):
    """Run the command in this process: `run("solve", 13, 3)`."""

    def run(*args):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(arg) for arg in args])
        return Run(stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def no_hurry(monkeypatch):
    """The clock of every search stands still, so that each part ends by itself, or when its counted work is spent."""
    monkeypatch.setattr("oocsat._engines.clock.Clock.seconds", 0.0)
