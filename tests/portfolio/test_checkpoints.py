"""Checkpoints."""

import json

import pytest

import oocsat
from oocsat import InputError
from oocsat._domain.problem import pose
from oocsat._engines.board import Board
from oocsat._portfolio.checkpoint import merge, state_of


def test_a_refutation_counts_only_when_every_share_has_reported():
    whole, branches = Board(pose(61, 6)), 10
    for share in range(3):
        assert whole.bound.level == 2
        part = Board(pose(61, 6))
        part.share = share, 3
        order = [part.claim(2, branches) for _ in range(branches + 1)]
        own = list(range(share, branches, 3))
        assert order[: len(own)] == own and sorted(order[:-1]) == list(range(branches)) and order[-1] is None
        part.exhaust(2, branches, own)
        merge(whole, state_of(part))
    assert whole.bound.level == 1


def test_a_checkpoint_resumes_the_branches_and_the_code(tmp_path, monkeypatch):
    monkeypatch.setattr("oocsat._portfolio.checkpoint._EVERY_SECONDS", 0)
    path, exhaust, searched = tmp_path / "run.json", Board.exhaust, []

    def finished():
        return {branch for *_, done in json.loads(path.read_text())["branches"] for branch in done}

    def press_once_a_branch_is_saved(_):
        if path.exists() and finished():
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        oocsat.solve(93, 7, method="cover", workers=1, checkpoint=path, progress=press_once_a_branch_is_saved)
    before = finished()
    monkeypatch.setattr(Board, "exhaust", lambda *args, **more: (searched.extend(args[3]), exhaust(*args, **more)))
    assert oocsat.solve(93, 7, method="cover", checkpoint=path).status == "optimal"
    assert set(searched) > before
    assert len(searched) == len(set(searched))
    resumed = oocsat.solve(93, 7, time_limit=0, checkpoint=path)
    assert (resumed.status, resumed.size) == ("optimal", 1)


def test_finished_branches_are_not_searched_again():
    board = Board(pose(61, 6))
    merge(board, state_of(board) | {"branches": [[2, 4, [0, 2]]]})
    assert [board.claim(2, 4) for _ in range(3)] == [1, 3, None]
    board = Board(pose(61, 6))
    merge(board, state_of(board) | {"branches": [[2, 1, [0]]], "cut": 0})
    assert board.bound.level == 2


def test_a_smaller_request_keeps_the_larger_code(tmp_path):
    oocsat.solve(61, 4, checkpoint=tmp_path / "run.json")
    assert oocsat.solve(61, 4, size=2, checkpoint=tmp_path / "run.json").size == 2
    assert len(json.loads((tmp_path / "run.json").read_text())["codewords"]) == 5


def test_a_foreign_or_edited_checkpoint_is_refused_and_kept(tmp_path):
    path = tmp_path / "run.json"
    oocsat.solve(37, 4, checkpoint=path)
    saved = path.read_text()
    for content, cause in (
        (saved, "another problem"),
        (saved.replace('"level": 3', '"level": 1'), "changed"),
        ("[]", "not a"),
    ):
        path.write_text(content)
        with pytest.raises(InputError, match=cause):
            oocsat.solve(37, 4, min_gap=2, checkpoint=path)
        assert path.read_text() == content
