"""The file from which `design` resumes: for each weight, its shortest code and the lengths that are refuted."""

import json
from dataclasses import asdict
from fractions import Fraction

from oocsat._checks.validity import fault
from oocsat._commands.design.candidates import Kind
from oocsat._commands.design.choice import Choice
from oocsat._commands.design.wishes import Wishes
from oocsat._domain.code import Code
from oocsat._domain.errors import InputError
from oocsat._domain.identity import as_stored
from oocsat._engines.board import Incumbent
from oocsat._formats.writing.files import PathLike
from oocsat._portfolio.checkpoint import FORMAT, SavedState, State
from oocsat._portfolio.lengths import Lengths


class DesignCheckpoint(SavedState):
    """Each run draws other random numbers than those before it."""

    def __init__(self, path: PathLike, choice: Choice, wishes: Wishes) -> None:
        self.choice, self.asked, self.runs = choice, _question(wishes), 1
        super().__init__(path, choice.run, "this design")

    def state(self) -> State:
        known = {_name(each.kind): _known(each) for each in self.choice.candidates if each.found or each.refuted}
        effort = {"runs": self.runs, "round_seconds": self.choice.round_seconds}
        return json.loads(json.dumps({"checkpoint": FORMAT, "problem": self.asked, "weights": known, **effort}))

    def take(self, state: State) -> None:
        self.runs, self.choice.round_seconds = state["runs"] + 1, state["round_seconds"]
        self.choice.run.random.seed(f"{self.choice.run.settings.seed} {self.runs}")
        by_name = {_name(each.kind): each for each in self.choice.candidates}
        for name, known in state["weights"].items():
            lengths = by_name[name]
            lengths.refuted.update(known["refuted"])
            if (n := known["n"]) is not None:
                code, problem = Code(n, known["codewords"]), lengths.problem(n)
                if problem is None or fault(problem, code):
                    raise InputError(f"its code of length {n} is not valid")
                added = code.codewords[len(problem.keep) :]
                lengths.adopt(
                    n, Incumbent(len(added), added, known["method"], known["method_detail"]), was_accepted=True
                )


def _name(kind: Kind) -> str:
    return str(kind.w) if kind.lambda_a == kind.lambda_c == 1 else f"{kind.w},{kind.lambda_a},{kind.lambda_c}"


def _known(lengths: Lengths) -> State:
    keys = ("n", "codewords", "method", "method_detail")
    return {"refuted": sorted(lengths.refuted), **{key: getattr(lengths.found, key, None) for key in keys}}


def _question(wishes: Wishes) -> State:
    """All that decides the answer. What came after format 1 is left out unless it is used."""
    goal, later = asdict(wishes.goal), {"requested_n": wishes.n, "requested_weight": wishes.weight}
    activity = goal.pop("activity")
    asked = {**as_stored(wishes.longest), "forbid_differences": sorted(wishes.forbidden), **goal}
    asked |= {"ber": _digits(wishes.goal.ber)} | ({} if activity == 1 else {"activity": _digits(activity)})
    return asked | {key: value for key, value in later.items() if value}


def _digits(fraction: Fraction) -> list[str]:
    """In hexadecimal, since Python refuses to print the longest in decimal."""
    return [hex(fraction.numerator), hex(fraction.denominator)]
