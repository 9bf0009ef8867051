"""The examples in the README, the manual and the docstrings run, and print what they show."""

import doctest
import importlib
import os
import pkgutil
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import oocsat

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def steady(text):
    """Times vary, and on a busy machine so does how far the greedy method gets. Every other figure is compared."""
    return re.sub(r"\d+\.\d\d(?= ?s\b)", "T", re.sub(r"greedy method .*", "greedy method", text))


@pytest.mark.skipif(os.name != "posix", reason="the examples are for a POSIX shell")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_examples_and_links(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "models", tmp_path / "models")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    text, compared = page.read_text(), 0
    for language, block in re.findall(r"^```(console|pycon|toml)\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        if language == "toml":
            (tmp_path / "cases.toml").write_text(block)
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(block, {"oocsat": oocsat}, page.name, None, 0)
            failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
            assert not failed
            compared += attempted
        for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
            done = subprocess.run(command, shell=True, capture_output=True, text=True)
            assert done.returncode in (0, 1), done.stderr
            assert doctest.OutputChecker().check_output(steady(shown), steady(done.stdout), doctest.ELLIPSIS), (
                done.stdout
            )
            compared += 1
    assert compared == len(re.findall(r"^\s*(?:\$|>>>) ", text, re.MULTILINE)), (
        "an example stands in no block that runs"
    )
    assert [link for link in re.findall(r"\]\(([^)#]+)", text) if not (page.parent / link).exists()] == []


def test_docstring_examples():
    modules = [importlib.import_module(found.name) for found in pkgutil.walk_packages(oocsat.__path__, "oocsat.")]
    classes = [value for name in oocsat.__all__ if isinstance(value := getattr(oocsat, name), type)]
    examples = [test for module in modules for test in doctest.DocTestFinder().find(module)]
    for cls in classes:  # they name `oocsat` as their module, so the finder passes over them above
        examples += doctest.DocTestFinder().find(cls, module=False, globs={cls.__name__: cls})
    outcomes = {test.name: doctest.DocTestRunner().run(test) for test in examples}
    assert [name for name, outcome in outcomes.items() if outcome.failed] == []
    assert outcomes["Code"].attempted > 0 < outcomes["oocsat._commands.solve.solve"].attempted
