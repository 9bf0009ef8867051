"""The public surface is pinned in data/interface.json. Entries may be added there, never changed or removed.

To see the present surface: python tests/test_interface.py
"""

import inspect
import json
import pickle
import pkgutil
import re
import tempfile
import typing
from pathlib import Path

import click
import pytest

import oocsat
from oocsat._cli.main import COMMANDS, cli
from oocsat._sources.loading import ReadOptions


def parameters(function):
    signature = inspect.signature(function)
    bare = [parameter.replace(annotation=inspect.Parameter.empty) for parameter in signature.parameters.values()]
    return str(signature.replace(parameters=bare, return_annotation=inspect.Signature.empty))


def surface(folder):
    code, results = oocsat.Code(13, [[0, 1, 3], [0, 1, 4]]), folder / "results.jsonl"
    solved, family = oocsat.solve(13, 3, min_gap=2, max_span=8), oocsat.family([(13, 3)])
    objects = {
        "solve": solved,
        "bound": oocsat.bound(13, 3),
        "shortest": oocsat.shortest(3, 1),
        "rulers": oocsat.rulers(3, 2),
        "design": oocsat.design(2, 0.1),
        "ber": oocsat.ber(code, simulate=True),
        "verify": oocsat.verify(code),
        "audit": oocsat.audit(code),
        "cliques": oocsat.cliques(13, 3),
        "cliques.count": oocsat.cliques(13, 3).count(),
        "family": family,
        "family.sets": family.sets[0],
        "batch": oocsat.batch([{"n": 7, "w": 3}, {"n": 100, "w": 5, "method": "construct"}], results, jobs=1),
        "export": oocsat.export(13, 3, format="cnf"),
        "model": oocsat.model(13, 3, size=1),
        "Code": code,
        "Codeword": code[0],
    }
    keys = {name: value.to_dict() for name, value in objects.items() if hasattr(value, "to_dict")}
    keys["batch.line"], keys["batch.error"] = map(json.loads, results.read_text().splitlines())
    keys |= {f"solve.{name}": keys["solve"][name] for name in ("cross_check", "constraints")}
    keys |= {"verify.violations": keys["verify"]["violations"][0]}
    keys |= {"ber.simulation": keys["ber"]["simulation"], "design.per_weight": keys["design"]["per_weight"][0]}
    keys |= {"report": json.loads(oocsat.report(results, format="json"))}
    public = {name: getattr(oocsat, name) for name in oocsat.__all__}
    commands = {name: cli.get_command(click.Context(cli), name) for name in COMMANDS}
    return {
        "names": {"oocsat": " ".join(public), "read options": " ".join(ReadOptions.__annotations__)},
        "functions": {name: parameters(value) for name, value in public.items() if inspect.isfunction(value)},
        "attributes": {name: " ".join(a for a in dir(value) if a[0] != "_") for name, value in objects.items()},
        "flags": {
            name: " ".join(flag for option in command.params for flag in option.opts + option.secondary_opts)
            for name, command in commands.items()
        },
        "json": {name: " ".join(sorted(value)) for name, value in keys.items()},
    }


def test_the_surface_is_the_pinned_one(tmp_path, capfd):
    assert surface(tmp_path) == json.loads((Path(__file__).parent / "data" / "interface.json").read_text())
    assert capfd.readouterr() == ("", "")  # the library prints nothing


def test_everything_else_is_private():
    assert all(
        module.name.startswith("_") or module.name in oocsat.__all__ for module in pkgutil.iter_modules(oocsat.__path__)
    )
    assert all(name.startswith("_") or name in oocsat.__all__ for name in vars(oocsat))


def test_public_classes_are_at_home_in_oocsat():
    classes = [value for name in oocsat.__all__ if isinstance(value := getattr(oocsat, name), type)]
    assert {cls.__module__ for cls in classes} == {"oocsat"}
    result = oocsat.shortest(3, 2)
    assert pickle.loads(pickle.dumps(result)) == result


def test_every_type_that_users_receive_can_be_imported():
    def named_in(annotation):
        if isinstance(annotation, type) and annotation.__module__.startswith("oocsat"):
            yield annotation
        for argument in typing.get_args(annotation):
            yield from named_in(argument)

    received = set()
    for value in (getattr(oocsat, name) for name in oocsat.__all__):
        if inspect.isfunction(value):
            received.update(named_in(value.__annotations__["return"]))
        elif isinstance(value, type):
            fields = inspect.get_annotations(value).items()
            received.update(cls for name, kind in fields if name[0] != "_" for cls in named_in(kind))
    assert {oocsat.Audit, oocsat.Violation} <= received
    assert [cls for cls in received if getattr(oocsat, cls.__name__, None) is not cls] == []


FUNCTIONS = [name for name in oocsat.__all__ if inspect.isfunction(getattr(oocsat, name))]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_docstring_explains_every_parameter_the_result_and_the_errors(name):
    function = getattr(oocsat, name)
    text, signature = inspect.getdoc(function), inspect.signature(function)
    assert re.findall(r"^    \**(\w+): ", text.partition("Args:")[2].partition("\n\n")[0], re.M) == [
        *signature.parameters
    ]
    assert ("Returns:" in text) == (signature.return_annotation is not None) and "Raises:" in text and ">>> " in text


@pytest.mark.parametrize("name", FUNCTIONS)
def test_choices_are_literals_and_whole_numbers_may_be_numpys(name):
    for parameter in inspect.signature(getattr(oocsat, name)).parameters.values():
        assert not re.search(r"\bint\b", str(parameter.annotation)), parameter
        if parameter.name in ("method", "format", "rule", "cross_check"):
            assert "Literal" in str(parameter.annotation), parameter


def test_the_manual_has_a_reference_entry_for_every_public_name():
    reference = (
        (Path(__file__).parents[1] / "docs" / "python.md").read_text(encoding="utf-8").partition("## Reference")[2]
    )
    assert sorted(re.findall(r"^\| `(\w+)[(`]", reference, re.M)) == sorted(oocsat.__all__)


def test_errors_are_one_family():
    errors = (oocsat.InputError, oocsat.LimitError, oocsat.MissingExtraError, oocsat.CheckError)
    assert all(issubclass(error, oocsat.OocsatError) for error in errors)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print(json.dumps(surface(Path(scratch)), indent=1))
