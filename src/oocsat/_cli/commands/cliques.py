import json
from typing import Any

import click

import oocsat
from oocsat._cli import exits, options, show, streams
from oocsat._cli.command import WithLengthAndWeight
from oocsat._cli.live import live_line
from oocsat._domain.constraints import stored_constraints


@click.command("cliques", cls=WithLengthAndWeight, short_help="List or count the maximal codes.")
@click.argument("n", type=int)
@click.argument("w", type=int)
@options.lambdas()
@click.option("--maximum", is_flag=True, help="Only the largest.")
@click.option("--classes", is_flag=True, help="One of each set of codes that multipliers map to one another.")
@click.option("--count", is_flag=True, help="Count them instead.")
@click.option("--limit", type=int, metavar="K", help="Stop after K.")
@options.forbid_differences
@options.time_limit
@options.workers
@options.checkpoint
@options.scheduler
@options.as_json
def command(n: int, w: int, count: bool, as_json: bool, **rest: Any) -> int:
    """List the maximal cliques of the compatibility graph, one to a line: the codes that cannot be extended.

    \b
    Examples:
      oocsat cliques 13 3 --maximum
      oocsat cliques 81 5 --maximum --classes --count
      oocsat cliques 73 4 --maximum --classes --count --checkpoint run.json
    """
    seen, rest["forbid_differences"] = 0, rest["forbid_differences"] or ()
    rules = {"lambda_a": rest["lambda_a"], "lambda_c": rest["lambda_c"]}
    rules |= {"constraints": stored_constraints(rest)} if rest["forbid_differences"] else {}
    with live_line("searching") as line:
        found = oocsat.cliques(n, w, progress=line, **rest)
        if count:
            try:
                tally, status = found.count(), None
            except oocsat.Interrupted as stop:
                tally, status = stop.result, exits.INTERRUPTED
            line.close()
            sizes = (f"  size {size}: {number}" for size, number in tally.by_size.items())
            orders = (f"  group of order {order}: {number}" for order, number in (tally.by_group_order or {}).items())
            show.emit(tally, as_json, [f"{'' if tally.complete else 'at least '}{tally.count}", *sizes, *orders])
            if status:
                return status
            seen = tally.count
        else:
            for code in found:
                line.close()
                seen += 1
                record = {"n": n, **rules, "size": len(code), "codewords": code.codewords}
                record |= {"group_order": found.group_order} if rest["classes"] else {}
                click.echo(json.dumps(record) if as_json else " ".join(map(show.listed, code.codewords)))
                if streams.reader_has_left():
                    return exits.ANSWERED
    if found.complete or seen == rest["limit"]:
        return exits.ANSWERED
    advice = "Run the same command again to go on" if rest["checkpoint"] else "Raise --time-limit"
    click.echo(f"The search was cut short, so there may be more. {advice}.", err=True)
    return exits.UNKNOWN
