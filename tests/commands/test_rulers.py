"""`rulers`, against brute force and the published least scopes."""

import json
import random
import subprocess
import sys
from itertools import combinations, count

import pytest

import oocsat
from oocsat._bounds.bound import Bound
from oocsat._checks import referee
from oocsat._domain.arguments import FORMATS, SEQUENCES
from oocsat._domain.problem import pose
from oocsat._domain.steps import finish, within
from oocsat._engines.annealing import annealing
from oocsat._engines.board import Board, Worker
from oocsat._engines.constructions.rulers import Constructed, constructed


def differences(rulers):
    return [b - a for ruler in rulers for a, b in combinations(ruler, 2)]


def are_rulers(rulers, w, size):
    found = differences(rulers)
    in_shape = [len(ruler) for ruler in rulers] == [w] * size and all(ruler[0] == 0 for ruler in rulers)
    return in_shape and len(set(found)) == len(found) and min(found) > 0


def least_by_brute_force(w, size):
    def fit(sets, wanted):
        return not wanted or any(fit([y for y in sets[i:] if not x & y], wanted - 1) for i, x in enumerate(sets))

    def rulers_within(scope):
        sets = {frozenset(differences([(0, *rest)])) for rest in combinations(range(1, scope + 1), w - 1)}
        return [x for x in sets if len(x) == w * (w - 1) // 2]

    return next(scope for scope in count(1) if fit(rulers_within(scope), size))


@pytest.mark.parametrize(
    ("w", "size"), [(2, 1), (2, 4), (3, 1), (3, 2), (3, 3), (4, 1), (4, 2), (4, 3), (5, 1), (6, 1)]
)
def test_the_least_scope_and_both_answers_to_the_question(w, size):
    least, found = least_by_brute_force(w, size), oocsat.rulers(w, size)
    assert (found.status, found.scope, found.lower_bound, found.n) == ("optimal", least, least, 2 * least + 1)
    assert are_rulers(found.codewords, w, size)
    assert referee.judge(found.to_dict(), lambda: None).confirmed
    assert oocsat.rulers(w, size, scope=least).scope == least
    if least > 1:
        refuted = oocsat.rulers(w, size, scope=least - 1)
        assert (refuted.status, refuted.scope, refuted.codewords) == ("infeasible", None, ())
        assert referee.judge(refuted.to_dict(), lambda: None).confirmed


@pytest.mark.parametrize(
    ("w", "size", "least", "proof"),  # OEIS A234943, and O'Keefe's 3M + 1
    [(4, 12, 72, "counting"), (3, 14, 43, "parity"), (3, 5_002, 15_007, "parity"), (8, 1, 34, "an exhaustive")],
)
def test_each_kind_of_proof(w, size, least, proof):
    found = oocsat.rulers(w, size)
    assert (found.status, found.scope) == ("optimal", least) and found.bound_reason.startswith(proof)


def test_running_out_of_time_proves_nothing():
    found = oocsat.rulers(7, 15, time_limit=0.5)
    assert found.status == "feasible" and 15 * 21 < found.lower_bound <= 373 and found.bound_confirmed
    assert are_rulers(found.codewords, 7, 15)
    unknown = oocsat.rulers(7, 15, scope=345, time_limit=0.5)
    assert (unknown.status, unknown.scope, unknown.n) == ("unknown", None, 691)
    assert unknown.size < 15 and oocsat.verify(unknown, rulers=True).valid


@pytest.mark.parametrize(("w", "size"), [(4, 1), (4, 2), (5, 3), (7, 15), (9, 2), (13, 40), (4, 400), (40, 3)])
def test_constructions(w, size):
    assert are_rulers(constructed(w, size).rulers, w, size)


@pytest.mark.parametrize("w", range(4, 15))
def test_constructions_of_a_few_rulers(w):
    assert all(are_rulers(constructed(w, size).rulers, w, size) for size in range(2, 7))


def test_a_codeword_split_by_residues_can_give_shorter_rulers_than_any_whole_one(monkeypatch):
    split = constructed(11, 2)
    monkeypatch.setattr("oocsat._engines.constructions.rulers._FIELDS_TO_SPLIT", 0)
    assert (split.scope, constructed.__wrapped__(11, 2).scope) == (170, 178)


def test_constructions_give_the_known_golomb_rulers():
    assert [constructed(w, 1).scope for w in (10, 12, 14, 18, 20, 24)] == [55, 85, 127, 216, 283, 425]  # OEIS A003022


@pytest.mark.parametrize("seed", range(6))
def test_annealing_alone_keeps_the_constraints(seed):
    rng = random.Random(seed)
    w, forbidden = rng.choice([3, 4, 5, 6]), rng.sample(range(3, 60), 5)
    problem = pose(rng.randint(301, 999), w, max_span=150, min_gap=3, forbid_differences=forbidden, keep=[[0, 70, 145]])
    board = Board(problem)
    finish(within(annealing(Worker(board, rng)), 60_000_000))
    used = differences(board.incumbent.words)
    assert are_rulers(board.incumbent.words, w, board.incumbent.level) and len(used) > 80
    assert 3 <= min(used) < max(used) <= 150 and not {*forbidden, 70, 75, 145} & set(used)


def test_a_wrong_set_or_bound_is_a_fault(monkeypatch):
    with monkeypatch.context() as patch:
        wrong = Constructed("a slip", ((0, 1, 3), (0, 3, 7)))
        patch.setattr("oocsat._commands.rulers.standing.constructed", lambda *_: wrong)
        with pytest.raises(oocsat.CheckError, match="rulers of scope 7"):
            oocsat.rulers(3, 2)
    false_parity = Bound("quotient", 3, "a slip", {"modulus": 2})
    monkeypatch.setattr("oocsat._commands.rulers.standing.parity_bound", lambda *_: false_parity)
    with pytest.raises(oocsat.CheckError):
        oocsat.rulers(4, 4)


@pytest.mark.parametrize("name", [name for name in FORMATS if name not in SEQUENCES])
def test_every_format_reads_back_as_rulers_and_as_a_code(name, run, tmp_path):
    assert run("rulers", 3, "--size", 6, "--format", name, "-o", tmp_path / "saved").status == 0
    assert run("verify", tmp_path / "saved", "--rulers", "--json").json["scope"] == 19
    as_code = run("verify", tmp_path / "saved", "--json").json
    assert (as_code["valid"], as_code["n"], as_code["size"]) == (True, 39, 6)


def test_what_is_printed_reads_back(run, tmp_path):
    out = run("rulers", 4, "--size", 2).out
    assert out.startswith("optimal: 2 rulers of 4 marks with scope 13\n")
    (tmp_path / "printed.txt").write_text(out)
    report = oocsat.verify(tmp_path / "printed.txt", rulers=True)
    assert (report.valid, report.size, report.scope, report.warnings) == (True, 2, 13, [])
    assert run("rulers", 4, "--size", 2, "--scope", 12).status == 1


def test_the_referee_tests_a_stored_bound(run, tmp_path):
    path = tmp_path / "rulers.json"
    run("rulers", 4, "--size", 2, "-o", path)
    assert run("verify", path, "--rulers", "--check-bound", "--json").json["bound_confirmed"]
    false = {"codewords": [[0, 1, 4, 14], [0, 2, 7, 18]], "dopr": None, "n": 37, "scope": 18, "lower_bound": 18}
    path.write_text(json.dumps(json.loads(path.read_text()) | false))
    assert run("verify", path, "--check-bound", "--json").json["bound_confirmed"] is False
    assert subprocess.run([sys.executable, referee.__file__, path], capture_output=True).returncode == 1


def test_ctrl_c_and_the_checkpoint_keep_the_best(tmp_path):
    path, start = tmp_path / "run.json", constructed(6, 10).scope

    def interrupt(progress):
        if progress.scope < start:
            raise KeyboardInterrupt

    with pytest.raises(oocsat.Interrupted) as stop:
        oocsat.rulers(6, 10, checkpoint=path, progress=interrupt)
    best = stop.value.result
    assert best.scope < start and are_rulers(best.codewords, 6, 10)
    assert oocsat.rulers(6, 10, checkpoint=path, time_limit=0).codewords == best.codewords
    for other in (lambda: oocsat.rulers(6, 9, checkpoint=path), lambda: oocsat.solve(13, 3, checkpoint=path)):
        with pytest.raises(oocsat.InputError, match="another problem"):
            other()


def test_a_checkpoint_keeps_a_proof(tmp_path):
    oocsat.rulers(5, 2, checkpoint=tmp_path / "run.json")
    again = oocsat.rulers(5, 2, checkpoint=tmp_path / "run.json", time_limit=0)
    assert (again.status, again.scope) == ("optimal", 22)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([1], "at least 2"),
        ([4, "--size", 0], "at least 1"),
        ([4, "--scope", 0], "at least 1"),
        ([400], "at most 90,000"),
    ],
)
def test_nonsense_is_refused(arguments, cause, run):
    refused = run("rulers", *arguments)
    assert refused.status == 2 and cause in refused.err
