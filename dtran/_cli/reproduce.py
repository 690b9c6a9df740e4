"""`dtran reproduce`: the paper's study, run again."""

import json
import tempfile
import textwrap
from functools import partial
from pathlib import Path

import click
from rich.console import Console
from rich.progress import track
from rich.text import Text

from .._base.errors import InputError
from .._problem.options import ENGINES
from .._study import words
from .._study.claims import VERDICTS
from .._study.grids import Grid, claims_grid, paper_grids, timing_grid
from .._study.runs import LAST_SAMPLE
from .._study.study import Study, reproduce
from .options import choice
from .terminal import console, table

_PROSE_WIDTH = 88
_COLOURS = dict(zip(VERDICTS, ("green", "yellow", "red"), strict=True))


@click.command()
@click.option(
    "--seed",
    type=click.IntRange(0, LAST_SAMPLE),
    default=0,
    metavar="N",
    help="Which sample of problems. No two share a problem, and 0 is the default.",
)
@choice("--engine", ENGINES, "c takes seconds, and the others minutes.")
@click.option("--out", metavar="DIR", help="Also write an HTML report, CSV tables and PNG figures.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object, not tables.")
def command(seed: int, engine: str | None, out: str | None, as_json: bool) -> None:
    """Rerun the 1985 study, and set it beside the paper."""
    if out is not None:
        _prepare(out)
    messages = console(stderr=True)
    watch = partial(
        track,
        description="Solving 90 problems",
        console=messages,
        transient=True,
        disable=not messages.is_terminal,
    )
    study = reproduce(seed, engine or ENGINES[0], watch)
    page = None
    if out is not None:
        from .._study.report import write_report

        page = write_report(study, Path(out))
    if as_json:
        click.echo(json.dumps(study.as_json()))
    else:
        _show(study, console())
    if page:
        click.echo(f"The report is {page}", err=True)


def _prepare(folder: str) -> None:
    """Find out before the long run whether its report can be kept."""
    if not folder:
        raise InputError("--out needs the name of a folder")
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"cannot write a report in {folder}: {error.strerror}") from None


def _show(study: Study, out: Console) -> None:
    """The verdicts come last, where they stay on the screen."""
    _say(out, words.setting(study))
    for grid in (*paper_grids(study.rows, every_column=False), timing_grid(study.timing)):
        _print(out, grid)
    for heading, text in words.EVIDENCE.items():
        _say(out, text, f"{heading}: ")
    _say(out, words.TODAY)
    _say(out, words.RULE)
    _print(out, claims_grid(study.claims))
    for heading, text in words.verdicts(study).items():
        _say(out, text, f"{heading}: ")


def _say(out: Console, text: str, heading: str = "") -> None:
    paragraph = Text(textwrap.fill(heading + text, min(out.width, _PROSE_WIDTH)))
    paragraph.stylize("bold", 0, len(heading))
    out.print(paragraph, end="\n\n")


def _print(out: Console, grid: Grid) -> None:
    shown = table(*grid.headings, text_columns=grid.text_columns)
    shown.padding = (0, 0, 0, 1)
    for group in grid.groups:
        for cells in group:
            shown.add_row(*map(_styled, cells))
        shown.add_section()
    out.print(grid.title, style="bold")
    out.print(shown)
    out.print()


def _styled(cell: str) -> Text:
    main, _, note = cell.partition("\n")
    return Text.assemble((main, _COLOURS.get(main, "")), (note and f"\n  {note}", "dim"))
