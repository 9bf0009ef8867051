from typing import Any

import click

import oocsat
from oocsat._cli import options
from oocsat._cli.command import WithLengthAndWeight
from oocsat._domain.arguments import EXPORTS


@click.command("export", cls=WithLengthAndWeight, short_help="Write a problem for another solver.")
@options.length_and_weight
@options.kept_lambdas
@options.size("The size to ask for.  [default: the best formula bound]")
@options.constraints
@options.output("The file: .pb or .pbtxt, .cnf, or .clq.")
@click.option("--format", type=click.Choice(EXPORTS), help="The CP-SAT model, a DIMACS formula or a DIMACS graph.")
def command(n: int, w: Any, output: str | None, **rest: Any) -> None:
    """Write the problem of length N and weight W for CP-SAT, a SAT solver or a clique solver.

    In DIMACS files the line "c codeword i ..." gives the positions for variable or vertex i. In the
    CP-SAT model, gap_k_i is gap i of codeword k.

    \b
    Examples:
      oocsat export 37 4 --size 3 -o problem.cnf
      oocsat export 25 4 -o graph.clq
    """
    path = None if output == "-" else output
    made = oocsat.export(n, w, path=path, **rest)
    if path is None:
        click.echo(made.content, nl=False)
