"""`export`: a problem as a CP-SAT model, a formula or a graph."""

import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from oocsat._bounds.formulas import best_formula_bound
from oocsat._commands.cliques.graph import build_graph
from oocsat._commands.export import dimacs
from oocsat._domain.arguments import EXPORTS, CaseChoice, ExportFormat, Whole, choice
from oocsat._domain.code import Code
from oocsat._domain.errors import InputError, LimitError
from oocsat._domain.problem import Demand, PerWeight, Problem
from oocsat._domain.public import public
from oocsat._domain.steps import Steps, Value, finish
from oocsat._engines.board import Worker
from oocsat._engines.every_codeword import every_codeword
from oocsat._formats.paths import refuse_clashes
from oocsat._formats.writing.files import PathLike, ensure_writable, write_atomically
from oocsat._portfolio.run import Run
from oocsat._portfolio.settings import checked_settings
from oocsat._sources.keep import Keep, checked_problem
from oocsat._space.instance import MAX_ITEMS

EXTENSIONS = {
    ".pb": "proto", ".pbtxt": "proto", ".proto": "proto", ".cnf": "cnf",
    ".clq": "graph", ".col": "graph", ".dimacs": "graph",
}  # fmt: skip
_SECONDS_TO_LIST = 30
_ADVICE = "Choose a smaller case"


@public
@dataclass(frozen=True)
class Export:
    """For cnf and graph, variable or vertex i is `candidates[i - 1]`. A proto names its variables gap_k_i."""

    format: str
    content: bytes
    size: int | None
    candidates: Code | None


def export(
    n: Whole,
    w: PerWeight,
    lambda_a: PerWeight | None = None,
    lambda_c: Whole | None = None,
    *,
    path: PathLike | None = None,
    format: ExportFormat | None = None,
    size: PerWeight | None = None,
    ratio: Iterable[Whole] | None = None,
    keep: Keep = None,
    case: CaseChoice | None = None,
    encoding: str | None = None,
    skip_unread: bool = False,
    inherit: bool = True,
    min_gap: Whole | None = None,
    forbid_differences: Iterable[Whole] | None = None,
    max_span: Whole | None = None,
) -> Export:
    """Write a problem as input for another solver.

    Args:
        n: The length, in chips.
        w: The weight: the number of pulses in a codeword. Several weights give a code with all of them.
        lambda_a: The limit on autocorrelation. With several weights, a list or a mapping gives one for each.
        lambda_c: The limit on cross-correlation. Both limits are 1 unless they are given, or come with `keep`.
        path: A file in which to save it.
        format: "proto" for the CP-SAT model, "cnf" for a SAT formula, or "graph" for the graph of compatible codewords.
            By default the extension of the path decides.
        size: The number of codewords that the model or the formula asks for. By default, the best bound by formula.
        ratio: With several weights, the shares of their codewords. They are equal by default.
        keep: Codewords that must be in the code: a `Code`, a result, lists of positions, or a file.
        case: The case to keep, if `keep` is the file of a batch's results: text such as "n=61,w=4", or a mapping.
        encoding: The encoding of that file, if it cannot be told from its bytes.
        skip_unread: Go on, though something in that file is unread.
        inherit: Whether the limits and constraints that the source of `keep` states hold, where no argument is given.
        min_gap: No two pulses of a codeword may be fewer chips apart than this, cyclically.
        forbid_differences: No two pulses of a codeword may be any of these numbers of chips apart.
        max_span: Each codeword must fit between some chip and this many chips later.

    Returns:
        An `Export`, with the `content` and the `candidates` that its variables or vertices stand for.

    Raises:
        InputError: An argument makes no sense, or is past a limit of size (`LimitError`).

    Example:
        >>> len(export(13, 3, format="graph").candidates)
        16
    """
    problem = checked_problem(
        n,
        w,
        lambda_a,
        lambda_c,
        size=size,
        ratio=ratio,
        keep=keep,
        case=case,
        encoding=encoding,
        skip_unread=skip_unread,
        inherit=inherit,
        min_gap=min_gap,
        forbid_differences=forbid_differences,
        max_span=max_span,
    )
    suffix = "" if path is None else Path(path).suffix.lower()
    if format is None and suffix not in EXTENSIONS:
        raise InputError(f"give --format {', '.join(EXPORTS)}, or a file that ends in {' '.join(EXTENSIONS)}")
    name = choice("format", format or EXTENSIONS[suffix], EXPORTS)
    refuse_clashes({"keep": keep}, {"the path": path})
    if path is not None:
        ensure_writable(path)
    level = best_formula_bound(problem).level if problem.target is None else problem.target
    if name == "graph":
        graph = _listed(problem, build_graph)
        made = Export(name, dimacs.graph_text(graph).encode(), None, Code(n, graph.words))
    elif name == "proto":
        made = Export(name, _proto(problem, problem.demand(level), suffix != ".pb"), problem.size_at(level), None)
    else:
        table = _listed(problem, lambda worker: every_codeword(worker, problem.lambda_c > 1, MAX_ITEMS, _ADVICE))
        text = dimacs.cnf_text(problem, table, problem.demand(level))
        made = Export(name, text.encode(), problem.size_at(level), Code(n, table.codewords(range(len(table)))))
    if path is not None:
        write_atomically(path, made.content)
    return made


def _listed(problem: Problem, listing: Callable[[Worker], Steps[Value]]) -> Value:
    value = Run(checked_settings(time_limit=_SECONDS_TO_LIST)).compute(problem, listing, _SECONDS_TO_LIST)
    if value is None:
        raise LimitError(f"the codewords of {problem} cannot be listed within {_SECONDS_TO_LIST} s. {_ADVICE}")
    return value


def _proto(problem: Problem, demand: Demand, as_text: bool) -> bytes:
    from oocsat._engines.cpsat.dopr_symmetry import ReducedDoprModel

    built = ReducedDoprModel(problem, demand)
    finish(built.build())
    built.model.name = dimacs.question(problem, demand)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / ("model.pb.txt" if as_text else "model.pb")
        if not built.model.export_to_file(str(file)):
            raise InputError(f"cannot write in the temporary folder {folder}. Free some space there")
        return file.read_bytes()
