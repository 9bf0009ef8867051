"""The `census` engine: count the codes in one branch after another."""

import time

from oocsat._domain.steps import Steps
from oocsat._engines.board import Worker
from oocsat._engines.census.branches import Searcher, searches_for
from oocsat._engines.census.tally import Census
from oocsat._engines.engine import engine

_SECONDS_TO_WAIT = 0.002


@engine()
def census(worker: Worker) -> Steps[None]:
    """Its board is a `Census`."""
    board, searcher = worker.board, Searcher(worker)
    assert isinstance(board, Census)
    while not board.settled:
        size = board.bound.level
        searches = yield from searches_for(worker, size)
        tally = board.record(size, searches.layout, {})
        while board.bound.level == size and not board.settled:
            if (number := board.claim(size, tally.branches)) is None:
                time.sleep(_SECONDS_TO_WAIT)  # the last branches are with other workers
                yield 0
                continue
            try:
                branch, count = searches.branches[number], 0
                for finds, work in searcher.finds(branch):
                    if len(finds):
                        tally.begun[number] = count = count + branch.fixed.codes_behind(finds)
                    yield work
                board.record(size, searches.layout, {number: count})
            finally:
                board.release(size, number)
