"""Results in words."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from oocsat._domain.constraints import in_words

if TYPE_CHECKING:
    from oocsat._domain.code import Code
    from oocsat._domain.result import CrossCheck, Result


def emit(outcome: Any, as_json: bool, lines: Iterable[str]) -> None:
    """Print an outcome as JSON, or else these lines."""
    click.echo(json.dumps(outcome.to_dict()) if as_json else "\n".join(lines))


def plural(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"


def fact(label: str, text: str) -> str:
    return f"{label + ':':<10}{text}"


def listed(value: Any, brackets: str = "{}") -> str:
    if isinstance(value, int):
        return str(value)
    entries = (listed(x, "()") if isinstance(x, tuple | list) else str(x) for x in value)
    return brackets[0] + ",".join(entries) + brackets[1]


def rate(value: float) -> str:
    return f"{value:.5e}" if value else "0"


def activity(result: Any) -> Iterator[str]:
    if result.activity < 1:
        yield fact("Activity", f"each other user sends with probability {result.activity:g}")


def receiver(of: Any) -> str:
    """The threshold, the limiter and the noise of error rates or of a design."""
    from oocsat._domain.noise import Noise

    noise = Noise(of.snr_db, of.photons, of.background)
    if of.threshold is None:
        threshold = "threshold at the weight" if noise == Noise() else "the best threshold"
    else:
        threshold = f"threshold {f'{of.threshold:.5g}' if isinstance(of.threshold, float) else listed(of.threshold)}"
    limiter = "a hard limiter" if of.hard_limiter else "no limiter"
    return f"{threshold}, {limiter}" + ("" if noise == Noise() else f", {noise}")


def length_of(of: Any) -> str:
    return f"{of.wavelengths}x" * (of.wavelengths > 1) + listed(of.n)


def parameters(of: Any) -> str:
    return f"({length_of(of)}, {listed(of.w)}, {listed(of.lambda_a)}, {of.lambda_c})"


def rulers_of(size: int, w: int | list[int]) -> str:
    return f"{plural(size, 'ruler')} of {listed(w)} marks" if w else plural(size, "ruler")


def codeword_table(code: "Code", kept: int = 0) -> Iterator[str]:
    if code.wavelengths > 1:
        rows = [listed(word) + "  kept" * (i < kept) for i, word in enumerate(code.codewords)]
        yield from numbered("(wavelength, chip)", rows)
    elif len(code):
        positions = [listed(word) for word in code.codewords]
        digits, width = len(str(len(code))) + 2, max(9, min(50, max(map(len, positions))))
        yield ""
        yield f"{'#':>{digits}}  {'positions':<{width}}  gaps"
        for i, (word, gaps) in enumerate(zip(positions, code.dopr, strict=True)):
            row = f"{i + 1:>{digits}}  {word:<{width}}  {listed(gaps, '()')}"
            yield f"{row}  kept" if i < kept else row


def numbered(heading: str, rows: Sequence[str]) -> Iterator[str]:
    """A table of one column, below a blank line."""
    if rows:
        digits = len(str(len(rows))) + 2
        yield ""
        yield f"{'#':>{digits}}  {heading}"
        yield from (f"{number:>{digits}}  {row}" for number, row in enumerate(rows, 1))


def result_lines(result: "Result") -> Iterator[str]:
    wanted = result.requested_size
    asked = plural(wanted, "codeword") if isinstance(wanted, int) else f"{' + '.join(map(str, wanted or ()))} codewords"
    code = f"{result._problem} code"
    narrowed = ["constraints"] * bool(result.constraints) + ["multipliers"] * bool(result.multipliers)
    under = f" under the {' and '.join(narrowed)}" if narrowed else ""
    has = f"with these multipliers has {asked} or more" if result.multipliers else f"has {asked}"
    yield {
        "optimal": f"optimal{under}: {plural(result.size, 'codeword')} in a {code}",
        "feasible": f"feasible: {plural(result.size, 'codeword')} in a {code}; a larger one may exist",
        "infeasible": f"infeasible{under}: no {code} {has}",
        "unknown": f"unknown: a {code} with {asked} was neither found nor refuted; the best has {result.size}",
    }[result.status]
    kept = len(result._problem.keep)
    if result.ratio:
        yield fact("Weights", f"in the ratio {':'.join(map(str, result.ratio))}")
    yield from given(result)
    if result.multipliers:
        group = f"{', '.join(map(str, result.multipliers))}, a group of order {len(result._problem.group)}"
        yield fact("Given", f"the multipliers {group}. {_without_the_multipliers(result)}")
    yield fact("Proved", f"at most {result.upper_bound}; {result.bound_reason}")
    yield from searched(result.proof)
    if shorter := result.shorter:
        holds = f"{shorter.n} chips are enough for {plural(shorter.size, 'codeword')}"
        yield fact("Shorter", f"{holds}, from {shorter.construction}")
    if result.status == "infeasible":
        yield from second_opinions(result.cross_check)
        return
    maximal = [] if result.status == "optimal" or result.multipliers else [fact("Maximal", MAXIMAL[result.maximal])]
    yield from provenance(result, kept, maximal)
    yield from second_opinions(result.cross_check)
    yield from codeword_table(result.code, kept)


def _without_the_multipliers(result: "Result") -> str:
    """Say what is proved of the codes that were not searched."""
    from oocsat._bounds.formulas import best_formula_bound

    problem = replace(result._problem, multipliers=())
    most = problem.size_at(best_formula_bound(problem).level)
    if {"modulus", "pairs"} & set(result.bound_hints or ()):  # these arguments make no use of the multipliers
        most = result.upper_bound
    if result.size == most or (result.status == "infeasible" and most < problem.size_at(problem.target or 0)):
        return f"No code without them has more than {plural(most, 'codeword')} either"
    return "Codes without them were not searched, and may be larger"


def given(of: Any) -> Iterator[str]:
    """Yield the line that names the constraints of a result or a verdict, if it has any."""
    if phrases := [*["one pulse per chip"] * of.one_per_chip, *in_words(of.constraints, of.w)]:
        yield fact("Given", ", ".join(phrases))


def rule_line(rule: str | None, lengths: Iterable[int], lambda_c: int) -> Iterator[str]:
    """Yield the line that names the rule of a family. At one length the two rules agree."""
    if len(set(lengths)) > 1:
        yield fact("Rule", f"the {'EDoP' if rule == 'edop' else 'periodic'} figure may be {lambda_c + 1} at most")


def moved(found: Any) -> str:
    return f"the kept codewords had {found.moved_from} chips and now have {found.n}, so every encoder in use changes"


def searched(proof: dict[str, Any] | None) -> Iterator[str]:
    if proof is not None:
        branches = f"{proof['branches']:,} branch{'es' * (proof['branches'] != 1)}"
        nodes = "" if proof["nodes"] is None else f" and {proof['nodes']:,} node{'s' * (proof['nodes'] != 1)}"
        yield fact("Searched", f"by {proof['method']}, in {branches}{nodes}, up to {'; '.join(proof['symmetries'])}")


def found_by(outcome: Any) -> str:
    detail = f" ({outcome.method_detail})" if outcome.method_detail else ""
    return fact("Found", f"by {outcome.method}{detail} in {outcome.seconds:.2f} s")


def provenance(result: "Result", kept: int, between: Iterable[str] = ()) -> Iterator[str]:
    if result.size > kept:
        yield found_by(result)
    yield from between
    greedy = _greedy(result.cross_check, kept) + ", without the multipliers" * bool(result.multipliers)
    yield fact("Checked", f"by definition and by EDoP; the paper's greedy method {greedy}")


def _greedy(check: "CrossCheck", kept: int) -> str:
    if check.greedy_finished:
        return f"finds {check.greedy_size}" + " from one start" * (check.greedy_starts is None)
    if check.greedy_starts is not None:
        return f"was cut short at {check.greedy_size}, during start {check.greedy_starts + 1}"
    return f"was cut short at {check.greedy_size}" if check.greedy_size > kept else "gave no opinion in the time"


def refereed(confirmed: bool | None, how: str | None) -> str:
    if confirmed:
        return fact("Referee", f"the bound is confirmed, {how}")
    return fact("Referee", "the bound is not confirmed" + (f"; {how}" if how else ""))


def second_opinions(check: "CrossCheck") -> Iterator[str]:
    yield refereed(check.bound_confirmed, check.bound_check)
    if check.cpsat_accepts is not None or check.cpsat_refuted is not None:
        code = "accepts the code" if check.cpsat_accepts else "could not take up the code, for its size or the time"
        more = {True: ", and refutes one more codeword", False: "; one more codeword was neither found nor refuted"}
        yield fact("CP-SAT", f"the DoPR model {code}{'' if check.cpsat_refuted is None else more[check.cpsat_refuted]}")


MAXIMAL = {True: "yes, no codeword can be added", False: "no, a codeword can be added", None: "undecided"}


def warn(text: object) -> None:
    click.echo(f"Warning: {text}", err=True)
