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
README, MODELS_README = ROOT / "README.md", ROOT / "models" / "README.md"
MANUAL = [MODELS_README, *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", [README, *MANUAL], ids=lambda page: page.relative_to(ROOT).as_posix())


def text_of(page):
    return page.read_text(encoding="utf-8")


def steady(text):
    """Times vary, and on a busy machine so does how far the greedy method gets. Every other figure is compared."""
    return re.sub(r"\d+\.\d\d(?= ?s\b)", "T", re.sub(r"greedy method .*", "greedy method", text))


@pytest.mark.skipif(os.name != "posix", reason="the examples are for a POSIX shell")
@each_page
def test_a_pages_examples(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "models", tmp_path / "models")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    text, compared = text_of(page), 0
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
            assert done.returncode in ((3,) if shown.startswith("undecided") else (0, 1)), done.stderr
            assert doctest.OutputChecker().check_output(steady(shown), steady(done.stdout), doctest.ELLIPSIS), (
                done.stdout
            )
            compared += 1
    assert compared == len(re.findall(r"^\s*(?:\$|>>>) ", text, re.MULTILINE)), (
        "an example stands in no block that runs"
    )


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_a_pages_links_lead_to_a_file_and_a_heading(page):
    links = re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text_of(page))
    assert links
    for name, anchor in links:
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def test_every_page_and_batch_file_is_listed():
    readme, of_models = text_of(README), text_of(MODELS_README)
    assert [page.name for page in MANUAL if f"({page.relative_to(ROOT).as_posix()})" not in readme] == []
    batch_files = sorted(path.name for path in (ROOT / "models").iterdir() if path.suffix != ".md")
    assert sorted(set(re.findall(r"oocsat batch models/(\S+)", of_models))) == batch_files


def test_docstring_examples():
    modules = [importlib.import_module(found.name) for found in pkgutil.walk_packages(oocsat.__path__, "oocsat.")]
    classes = [value for name in oocsat.__all__ if isinstance(value := getattr(oocsat, name), type)]
    examples = [test for module in modules for test in doctest.DocTestFinder().find(module)]
    for cls in classes:  # they name `oocsat` as their module, so the finder passes over them above
        examples += doctest.DocTestFinder().find(cls, module=False, globs={cls.__name__: cls})
    outcomes = {test.name: doctest.DocTestRunner().run(test) for test in examples}
    assert [name for name, outcome in outcomes.items() if outcome.failed] == []
    assert outcomes["Code"].attempted > 0 < outcomes["oocsat._commands.solve.solve"].attempted
