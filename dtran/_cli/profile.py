"""`dtran profile`."""

import json
from pathlib import Path
from typing import Any

import click

from .._base.errors import InputError
from .._base.saving import save
from .._files.plans import plain
from .._methods import PERIOD_METHODS, checked_options
from .._pictures.forest import picture_format, rendered
from .._solving.profile import Profiled, profile
from ..emulate.estimates import LEVELS
from ..emulate.machines import DEFAULT_MACHINE, Machine, find_machine
from .common import check_paths, progress_line, read_with_notes
from .options import (
    choice,
    decimal_option,
    encoding_option,
    form_option,
    machine_option,
    pricing_option,
    scaling_option,
    unbalanced_option,
)

_LINES = 15


@click.command()
@click.argument("file", type=click.Path(readable=False, allow_dash=True))
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object, with every line.")
@click.option("--plot", metavar="FILE", help="Plot the profile as .png, .svg or .pdf.")
@click.option("--lines", type=click.IntRange(1), metavar="N", help=f"List N lines, not {_LINES}.")
@choice("--opt", tuple(map(str, LEVELS)), "The compiler's level of optimization.")
@choice("--method", PERIOD_METHODS, "The paper's dual code, or its primal rival.")
@pricing_option
@scaling_option
@form_option
@unbalanced_option
@machine_option
@decimal_option
@encoding_option
def command(
    file: str,
    as_json: bool,
    plot: str | None,
    lines: int | None,
    opt: str | None,
    machine: str | None,
    decimal: str | None,
    encoding: str | None,
    **choices: Any,
) -> None:
    """Show where a System/370 would spend its time on the problem in FILE.

    The period code is compiled, and run on an emulator. Its instructions are counted by routine,
    by line of source and by opcode.
    """
    checked_options(**choices)
    if lines and as_json:
        raise InputError("--lines means nothing with --json, which lists every line")
    if plot is not None:
        picture_format(plot)
    check_paths(file, {"the plot": plot})
    problem = read_with_notes(file, encoding, decimal)
    with progress_line() as progress:
        run = profile(problem, int(opt or LEVELS[0]), progress, **choices)

    result, name = run.result, machine or DEFAULT_MACHINE
    if plot:
        from .._pictures.profile import plot as draw

        figure = draw(run.profile, result.method.upper(), find_machine(name))
        save(plot, rendered(figure, picture_format(plot)))
    if as_json:
        click.echo(json.dumps(_summary(run, find_machine(name))))
    else:
        click.echo(
            f"{result.method.upper()}: optimum {plain(result.objective)} in {result.pivots} pivots"
        )
        click.echo(run.profile.report(name, lines or _LINES))


def _summary(run: Profiled, machine: Machine) -> dict[str, Any]:
    result, steps, whole = run

    def figures(instructions: int) -> dict[str, float]:
        return {
            "instructions": instructions,
            "share": instructions / whole.instructions,
            "milliseconds": instructions / machine.mips / 1e3,
        }

    return {
        "method": result.method,
        "objective": result.objective,
        "pivots": result.pivots,
        "opt": whole.opt,
        "machine": machine.name,
        "mips": machine.mips,
        "instructions": whole.instructions,
        "milliseconds": whole.instructions / machine.mips / 1e3,
        "storage_kb": whole.storage / 1024,
        "steps": [{"step": name, **figures(n)} for name, n in steps.items()],
        "routines": [{"routine": name, **figures(n)} for name, n in whole.routines.items()],
        "lines": [
            {
                "file": "/".join(Path(line.file).parts[-3:]),
                "line": line.number,
                "routine": line.routine,
                "text": line.text,
                **figures(line.instructions),
            }
            for line in whole.lines
        ],
        "opcodes": [{"opcode": name, **figures(n)} for name, n in whole.opcodes.items()],
    }
