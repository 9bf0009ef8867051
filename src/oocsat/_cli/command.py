"""What every command does before it starts."""

from typing import Any

import click

from oocsat._domain.arguments import wholes

_INPUTS = {"file": "FILE", "keep": "--keep"}
_OUTPUTS = {"output": "-o", "target": "TARGET", "checkpoint": "--checkpoint", "plot": "--plot", "curve": "--curve"}


def source_of(files: tuple[str, ...]) -> str | list[str]:
    """One file as itself, and several as a list."""
    return files[0] if len(files) == 1 else list(files)


class Command(click.Command):
    """No output of a run may land on another of its files."""

    def invoke(self, ctx: click.Context) -> Any:
        from oocsat._formats.paths import STDOUT, refuse_clashes

        given = ctx.params
        outputs = {flag: given.get(name) for name, flag in _OUTPUTS.items() if given.get(name) != "-"}
        inputs = self.inputs(given)
        files = inputs.pop("FILE", None)
        for path in (files or [None]) if isinstance(files, tuple) else [files]:
            refuse_clashes({"FILE": path, **inputs}, outputs, printed_to=STDOUT)
        return super().invoke(ctx)

    def inputs(self, given: dict[str, Any]) -> dict[str, Any]:
        """By flag, the files that must not be written to."""
        return {flag: given.get(name) for name, flag in _INPUTS.items()}


class WithLengthAndWeight(Command):
    """Papers write (n, w, λ), so people give λ as a third argument."""

    allow_extra_args = True

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        extra = super().parse_args(ctx, args)
        if not extra or ctx.resilient_parsing:
            return extra
        if len(extra) > 2 or not all(map(str.isdecimal, extra)):
            ctx.fail(f"Got unexpected extra arguments ({' '.join(extra)}).")
        weights = ",".join(map(str, wholes("w", ctx.params["w"])))
        flags = f"--lambda {extra[0]}" if len(extra) == 1 else f"--lambda-a {extra[0]} --lambda-c {extra[1]}"
        raise click.UsageError(
            f"Give the limits as flags: {ctx.command_path} {ctx.params['n']} {weights} {flags}.", ctx
        )
