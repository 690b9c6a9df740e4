"""`dtran profile`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from .._base.errors import InputError
from .._base.saving import save
from .._files.plans import plain
from .._methods import PERIOD_METHODS, checked_options
from .._pictures.forest import picture_format, rendered
from .._solving.profile import Profiled, profile
from .._solving.result import details
from ..emulate.cache import Cache
from ..emulate.estimates import LEVELS
from ..emulate.machines import DEFAULT_MACHINE, Machine, find_machine
from ..emulate.profile import Line, Misses
from .common import check_paths, progress_line, read_with_notes
from .options import (
    choice,
    form_option,
    machine_option,
    maximize_option,
    pricing_option,
    reading_options,
    scaling_option,
    unbalanced_option,
)

_LINES = 15


def _cache(ctx: click.Context, option: click.Parameter, text: str | None) -> Cache | None:
    try:
        return None if text is None else Cache.of(text)
    except ValueError as error:
        raise click.BadParameter(str(error)) from None


@click.command()
@click.argument("file", type=click.Path(readable=False, allow_dash=True))
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object, with every line.")
@click.option("--plot", metavar="FILE", help="Plot the profile as .png, .svg or .pdf.")
@click.option("--lines", type=click.IntRange(1), metavar="N", help=f"List N lines, not {_LINES}.")
@choice("--opt", tuple(map(str, LEVELS)), "The compiler's level of optimization.")
@click.option(
    "--cache",
    metavar="SIZE[,LINE[,WAYS]]",
    callback=_cache,
    help="Count the misses of a cache, such as 64K, which stands for 64K,64,8.",
)
@choice("--method", PERIOD_METHODS, "The paper's dual code, or its primal rival.")
@pricing_option
@scaling_option
@form_option
@unbalanced_option
@maximize_option
@machine_option
@reading_options
def command(
    file: str,
    as_json: bool,
    plot: str | None,
    lines: int | None,
    opt: str | None,
    cache: Cache | None,
    machine: str | None,
    reading: dict[str, Any],
    **choices: Any,
) -> None:
    """Show where a System/370 would spend its time on the problem in FILE.

    The period code is compiled, and run on an emulator. Its instructions are counted by routine,
    by line of source and by opcode, and a cache's misses by routine, line and array.
    """
    options = checked_options(**choices)
    if lines and as_json:
        raise InputError("--lines means nothing with --json, which lists every line")
    if plot is not None:
        picture_format(plot)
    check_paths(file, {"the plot": plot})
    problem = read_with_notes(file, maximize=options.maximize, **reading)
    with progress_line() as progress:
        run = profile(problem, int(opt or LEVELS[0]), progress, cache, **choices)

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
        if details(result).work.is_reduced:
            click.echo("That is for the larger transportation problem that stands for this one.")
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
        "reduced": details(result).work.is_reduced,
        "opt": whole.opt,
        "machine": machine.name,
        "mips": machine.mips,
        "instructions": whole.instructions,
        "milliseconds": whole.instructions / machine.mips / 1e3,
        "storage_kb": whole.storage / 1024,
        "steps": [{"step": name, **figures(n)} for name, n in steps.items()],
        "routines": [{"routine": name, **figures(n)} for name, n in whole.routines.items()],
        "lines": [{**_line(line), **figures(line.instructions)} for line in whole.lines],
        "opcodes": [{"opcode": name, **figures(n)} for name, n in whole.opcodes.items()],
        **({"misses": _misses(whole.misses)} if whole.misses else {}),
    }


def _misses(misses: Misses) -> dict[str, Any]:
    def figures(count: int) -> dict[str, float]:
        return {"misses": count, "share": count / max(misses.total, 1)}

    return {
        "cache": asdict(misses.cache),
        "total": misses.total,
        "routines": [{"routine": name, **figures(n)} for name, n in misses.routines.items()],
        "lines": [{**_line(line), **figures(n)} for line, n in misses.lines.items()],
        "arrays": [{"array": name, **figures(n)} for name, n in misses.arrays.items()],
    }


def _line(line: Line) -> dict[str, Any]:
    file = "/".join(Path(line.file).parts[-3:])
    return {"file": file, "line": line.number, "routine": line.routine, "text": line.text}
