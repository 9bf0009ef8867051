"""The file from which `design` resumes: for each weight, its shortest code and the lengths that are refuted."""

import json
from typing import Any

from oocsat._checks.validity import fault
from oocsat._commands.design.choice import Choice
from oocsat._domain.code import Code
from oocsat._domain.errors import InputError
from oocsat._engines.board import Incumbent
from oocsat._formats.writing.files import PathLike
from oocsat._portfolio.checkpoint import FORMAT, SavedState, State
from oocsat._portfolio.lengths import Lengths


class DesignCheckpoint(SavedState):
    """`asked` is all that decides the answer. Each run draws other random numbers than those before it."""

    def __init__(self, path: PathLike, choice: Choice, asked: dict[str, Any]) -> None:
        self.choice, self.asked, self.runs = choice, asked, 1
        super().__init__(path, choice.run, "this design")

    def state(self) -> State:
        known = {w: _known(lengths) for w, lengths in self.choice.by_weight.items() if lengths.found or lengths.refuted}
        effort = {"runs": self.runs, "round_seconds": self.choice.round_seconds}
        return json.loads(json.dumps({"checkpoint": FORMAT, "problem": self.asked, "weights": known, **effort}))

    def take(self, state: State) -> None:
        self.runs, self.choice.round_seconds = state["runs"] + 1, state["round_seconds"]
        self.choice.run.random.seed(f"{self.choice.run.settings.seed} {self.runs}")
        for w, known in state["weights"].items():
            lengths = self.choice.by_weight[int(w)]
            lengths.refuted.update(known["refuted"])
            if (n := known["n"]) is not None:
                code, problem = Code(n, known["codewords"]), lengths.problem(n)
                if problem is None or fault(problem, code):
                    raise InputError(f"its code of length {n} is not valid")
                added = code.codewords[len(problem.keep) :]
                lengths.adopt(n, Incumbent(len(added), added, known["method"], known["method_detail"]))


def _known(lengths: Lengths) -> State:
    keys = ("n", "codewords", "method", "method_detail")
    return {"refuted": sorted(lengths.refuted), **{key: getattr(lengths.found, key, None) for key in keys}}
