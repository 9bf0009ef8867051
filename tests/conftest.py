import json
from dataclasses import dataclass

import pytest

import oocsat
from oocsat._cli.main import main
from oocsat._engines.board import Board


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


@pytest.fixture(autouse=True)
def engine_failures(monkeypatch):
    """A search goes on when an engine fails, but a test must not. One that expects a failure empties this list."""
    failures, fail = [], Board.fail

    def noted(board, engine, error, **how):
        failures.append(error)
        fail(board, engine, error, **how)

    monkeypatch.setattr(Board, "fail", noted)
    yield failures
    for error in failures:
        raise AssertionError(f"an engine failed: {error}") from error if isinstance(error, Exception) else None


@pytest.fixture
def verify(tmp_path):
    """`oocsat.verify` on a file with this text."""

    def verify(text, **options):
        (tmp_path / "f").write_text(text, encoding="utf-8")
        return oocsat.verify(tmp_path / "f", **options)

    return verify
