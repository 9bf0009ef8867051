"""Files that a release wrote must always open. Never edit or remove one under data/stored: add a folder."""

import json
import shutil
from functools import partial
from pathlib import Path

import pytest

import oocsat

STORED = Path(__file__).parents[1] / "data" / "stored" / "1"
ADDED = STORED.with_name("1.1.0")  # the kinds of file that this release added to format 1
RELEASE_1_3 = STORED.with_name("1.3.0")


def each_file(paths):
    return pytest.mark.parametrize("path", sorted(paths), ids=lambda path: f"{path.parent.name}/{path.name}")


@each_file([STORED / "result.json", *STORED.glob("code.*")])
def test_a_code_in_every_format(path):
    assert oocsat.read(path) == oocsat.Code(19, json.loads((STORED / "result.json").read_text())["codewords"])
    assert oocsat.verify(path).valid


@pytest.mark.parametrize(("name", "n"), [("mixed.json", 37), ("shortest.json", 26), ("family.json", [13, 31])])
def test_other_results(name, n):
    report = oocsat.verify(STORED / name)
    assert (report.valid, report.n) == (True, n)


def test_batch_results_resume_and_report(tmp_path):
    path = shutil.copy(STORED / "results.jsonl", tmp_path)
    summary = oocsat.batch(STORED / "cases.csv", path)
    assert (summary.solved_now, summary.counts) == (0, {"optimal": 2, "infeasible": 1, "error": 1})
    assert "refuted" in oocsat.report(path)


def test_a_checkpoint_resumes(tmp_path):
    path = shutil.copy(STORED / "checkpoint.json", tmp_path)
    saved = json.loads(Path(path).read_text())
    result = oocsat.solve(93, 7, checkpoint=path, time_limit=0)
    assert result.dopr == oocsat.Code(93, saved["codewords"]).dopr
    assert set(json.loads(Path(path).read_text())["branches"][0][2]) >= set(saved["branches"][0][2]) != set()


@pytest.mark.parametrize(("name", "n", "size"), [("rulers.json", 27, 2), ("design.json", 36, 4), ("span.json", 61, 3)])
def test_rulers_a_design_and_a_span(name, n, size):
    report = oocsat.verify(ADDED / name, check_bound=True)
    assert (report.valid, report.n, report.size, report.bound_confirmed) == (True, n, size, True)


def test_batch_results_with_a_span_resume(tmp_path):
    summary = oocsat.batch(ADDED / "cases.csv", shutil.copy(ADDED / "results.jsonl", tmp_path))
    assert (summary.solved_now, summary.counts) == (0, {"optimal": 2})


def test_a_checkpoint_of_rulers_resumes(tmp_path):
    path = Path(shutil.copy(ADDED / "rulers-checkpoint.json", tmp_path))
    saved = json.loads(path.read_text())
    found = oocsat.rulers(6, 3, checkpoint=path, time_limit=0)
    assert (sorted(map(list, found.codewords)), found.lower_bound) == (sorted(saved["codewords"]), 47)
    assert json.loads(path.read_text())["tries"] == saved["tries"] != []


@pytest.mark.parametrize("name", ["design-noise.json", "design-floor.json"])
def test_designs_with_noise(name):
    report = oocsat.verify(STORED.with_name("1.2.0") / name, check_bound=True)
    assert (report.valid, report.bound_confirmed) == (True, True)


def test_a_checkpoint_of_design_resumes(tmp_path):
    folder = STORED.with_name("1.2.0")
    found = oocsat.design(4, 5e-3, snr=22, checkpoint=shutil.copy(folder / "design-checkpoint.json", tmp_path))
    assert found.code == oocsat.read(folder / "design-noise.json")


WITH_WAVELENGTHS = STORED.with_name("2")


@each_file(WITH_WAVELENGTHS.glob("code.*"))
def test_a_code_with_wavelengths_in_every_format(path):
    report, pairs = oocsat.verify(path), json.loads((WITH_WAVELENGTHS / "result.json").read_text())["codewords"]
    assert (report.valid, report.wavelengths, report.n, report.codewords) == (True, 3, 6, pairs)
    assert (report.lambda_a, report.one_per_chip) == (0, True)


@pytest.mark.parametrize("name", ["result.json", "shortest.json", "design.json", "results.jsonl"])
def test_results_with_wavelengths(name, run):
    assert run("verify", WITH_WAVELENGTHS / name, "--check-bound").status == 0


def test_a_batch_and_a_checkpoint_with_wavelengths_resume(tmp_path):
    summary = oocsat.batch(WITH_WAVELENGTHS / "cases.csv", shutil.copy(WITH_WAVELENGTHS / "results.jsonl", tmp_path))
    assert (summary.solved_now, summary.counts) == (0, {"optimal": 3})
    path = shutil.copy(WITH_WAVELENGTHS / "checkpoint.json", tmp_path)
    result = oocsat.solve(6, 3, 0, wavelengths=3, one_per_chip=True, checkpoint=path, time_limit=0)
    assert (result.status, set(result.code)) == ("optimal", set(oocsat.read(WITH_WAVELENGTHS / "result.json")))


@pytest.mark.parametrize("name", ["code.delays", "code.hops", "code.m", "code.mat"])
def test_later_formats_with_wavelengths(name):
    assert oocsat.read(RELEASE_1_3 / name) == oocsat.read(RELEASE_1_3 / "wavelengths.json")


def test_a_census_resumes(tmp_path):
    path = shutil.copy(RELEASE_1_3 / "census-checkpoint.json", tmp_path)
    count = oocsat.cliques(61, 5, maximum=True, classes=True, checkpoint=path, time_limit=0).count()
    assert (count.count, count.complete) == (10, True)


WITH_MULTIPLIERS = STORED.with_name("3")


def test_results_with_multipliers(run):
    assert oocsat.read(WITH_MULTIPLIERS / "code.orbits") == oocsat.read(WITH_MULTIPLIERS / "result.json")
    for name in ("result.json", "results.jsonl"):
        assert run("verify", WITH_MULTIPLIERS / name, "--check-bound").status == 0


def test_a_batch_and_a_checkpoint_with_multipliers_resume(tmp_path):
    summary = oocsat.batch(WITH_MULTIPLIERS / "cases.csv", shutil.copy(WITH_MULTIPLIERS / "results.jsonl", tmp_path))
    assert (summary.solved_now, summary.counts) == (0, {"optimal": 3})
    path = shutil.copy(WITH_MULTIPLIERS / "checkpoint.json", tmp_path)
    result = oocsat.solve(61, 4, multipliers=13, checkpoint=path, time_limit=0)
    assert (result.status, result.code) == ("optimal", oocsat.read(WITH_MULTIPLIERS / "result.json"))


BY_SCHEMA = sorted(RELEASE_1_3.glob("schema-*"))  # every kind of file that this release writes


@each_file(path for folder in BY_SCHEMA for path in folder.glob("code.*"))
def test_each_schema_in_each_format(path):
    result = json.loads((path.parent / "result.json").read_text())
    assert f"schema-{result['schema']}" == path.parent.name
    assert set(oocsat.read(path)) == set(oocsat.Code(result["n"], result["codewords"], result.get("wavelengths", 1)))
    assert oocsat.verify(path).valid


@each_file(
    path
    for folder in BY_SCHEMA
    for path in folder.glob("*.json*")
    if not path.stem.endswith(("code", "checkpoint", "family"))
)
def test_each_result_and_its_bound(path, run):
    assert run("verify", path, "--check-bound").status == 0


def test_a_family_of_two_lengths():
    report = oocsat.verify(BY_SCHEMA[0] / "family.json")
    assert (report.valid, report.set_sizes) == (True, [2, 5])


@pytest.mark.parametrize("folder", BY_SCHEMA, ids=lambda folder: folder.name)
def test_each_schemas_batch_resumes(folder, tmp_path):
    summary = oocsat.batch(folder / "cases.csv", shutil.copy(folder / "results.jsonl", tmp_path))
    assert (summary.solved_now, summary.total, summary.mismatches) == (0, 2, [])


@pytest.mark.parametrize(
    ("checkpoint", "result", "search"),
    [
        ("schema-1/checkpoint.json", "result.json", partial(oocsat.solve, 37, 4)),
        ("schema-1/rulers-checkpoint.json", "rulers.json", partial(oocsat.rulers, 4, 3)),
        ("schema-1/design-checkpoint.json", "design.json", partial(oocsat.design, 5, 1e-3, activity=0.5)),
        ("schema-2/checkpoint.json", "result.json", partial(oocsat.solve, 6, 3, 0, wavelengths=3, one_per_chip=True)),
        ("schema-3/checkpoint.json", "result.json", partial(oocsat.solve, 37, 4, multipliers=10)),
    ],
)
def test_each_checkpoint_resumes_with_its_code(checkpoint, result, search, tmp_path):
    path = RELEASE_1_3 / checkpoint
    found = search(checkpoint=shutil.copy(path, tmp_path), time_limit=0, seed=5)
    assert set(found.code) == set(oocsat.read(path.with_name(result)))
