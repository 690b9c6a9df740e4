"""`dtran reproduce`: the paper's study, run again."""

import json
import tempfile
import textwrap
from pathlib import Path

import click
from rich.console import Console
from rich.progress import Progress
from rich.text import Text

from .._base.errors import InputError
from .._problem.options import ENGINES
from .._study import grids, words
from .._study.claims import VERDICTS
from .._study.grids import Grid
from .._study.runs import LAST_SAMPLE
from .._study.study import Study, reproduce
from .options import choice
from .terminal import console, table

_PROSE_WIDTH = 80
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
@click.option(
    "--cache",
    is_flag=True,
    help="Also run it all on the emulator, with a cache. That takes a minute or two on two cores.",
)
@click.option("--out", metavar="DIR", help="Also write an HTML report, CSV tables and PNG figures.")
@click.option("--brief", is_flag=True, help="Print one screen: the finding and the claims.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object, not tables.")
def command(
    seed: int, engine: str | None, cache: bool, out: str | None, brief: bool, as_json: bool
) -> None:
    """Rerun the 1985 study, and set it beside the paper."""
    if brief and as_json:
        raise InputError("give --brief or --json, not both")
    if out is not None:
        _prepare(out)
    messages = console(stderr=True)
    with Progress(console=messages, transient=True, disable=not messages.is_terminal) as bars:
        study = reproduce(
            seed, engine or ENGINES[0], cache, lambda jobs, what: bars.track(jobs, description=what)
        )
    page = None
    if out is not None:
        from .._study.report import write_report

        page = write_report(study, Path(out))
    if as_json:
        click.echo(json.dumps(study.as_json()))
    elif brief:
        _show_brief(study, console())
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


def _show_brief(study: Study, out: Console) -> None:
    _say(out, words.finding(study))
    _print(out, grids.brief_claims_grid(study.claims))
    if any(each.is_noisy for each in study.claims):
        out.print("(noisy): the problems vary too much for that verdict to say much.")
    out.print(words.OTHER_SAMPLES)


def _show(study: Study, out: Console) -> None:
    """The claims and the finding come last, where they stay on the screen."""
    _say(out, words.setting(study))
    for grid in (*grids.paper_grids(study.rows, every_column=False), grids.timing_grid(study)):
        _print(out, grid)
    if study.cache:
        _say(out, words.MODELS)
        _print(out, grids.claims_by_model_grid(study))
    _print(out, grids.models_grid(study))
    for heading, text in words.details(study).items():
        _say(out, text, f"{heading}: ")
    out.print("Independent of the published results?", style="bold")
    for what, answer, why in words.EVIDENCE:
        _say(out, f"{answer}. {why}", f"{what}: ")
    _say(out, f"{words.RULE} {words.judge(study)} {words.TODAY} {words.weak_verdicts(study)}")
    _print(out, grids.claims_grid(study.claims))
    _say(out, words.finding(study))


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
    if grid.title:
        out.print(grid.title, style="bold")
    out.print(shown)
    out.print()


def _styled(cell: str) -> Text:
    main, _, note = cell.partition("\n")
    return Text.assemble(
        (main, _COLOURS.get(main, "")), (note and f"\n  {note}", _COLOURS.get(note, "dim"))
    )
