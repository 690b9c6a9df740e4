"""Writes the study to a folder: one page that needs no other file, CSV tables and PNG figures."""

import base64
import csv
import io
from collections.abc import Mapping
from dataclasses import asdict
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any

from .. import __version__
from .._base.saving import save
from .._pictures.forest import rendered
from . import figures, grids, words
from .claims import VERDICTS
from .grids import Grid
from .study import Study

_FIGURES = {
    "race": figures.race,
    "agreement": figures.agreement,
    "trees": figures.tree_shapes,
    "deficiency": figures.deficiency,
    "forest": figures.forests,
}


def write_report(study: Study, folder: Path) -> Path:
    """Returns the path of the page."""
    images = {name: rendered(draw(study), "png") for name, draw in _FIGURES.items()}
    contents: dict[str, str | bytes] = {
        **{f"{name}.png": image for name, image in images.items()},
        **{f"{name}.csv": _csv(records) for name, records in _sheets(study).items()},
        "report.html": _page(study, images),
    }
    for name, content in contents.items():
        save(folder / name, content)
    return folder / "report.html"


def _sheets(study: Study) -> dict[str, list[dict[str, Any]]]:
    sheets = {
        "claims": [asdict(each) | {"types": " ".join(each.types)} for each in study.claims],
        "race": [asdict(each) for each in study.race],
        "timing": [asdict(row) for row in study.timing.rows],
        "runs": [asdict(run) for run in study.sample.runs],
    }
    if study.cache:
        sheets["emulated"] = [run._asdict() for run in study.emulated]
        sheets["models"] = [
            {"model": model.name} | asdict(row)
            for model in study.cache.models
            for row in model.rows
        ]
    for row in study.rows:
        sheets.setdefault(f"table-{row.table or row.method}", []).extend(
            {"method": row.method, "type": row.type, "column": column} | asdict(cell)
            for column, cell in row.cells.items()
        )
    return sheets


def _flat(record: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """Each field of an inner record gets a column of its own."""
    columns: dict[str, Any] = {}
    for name, value in record.items():
        is_inner = isinstance(value, dict)
        columns |= _flat(value, f"{prefix}{name}: ") if is_inner else {prefix + name: value}
    return columns


def _csv(records: list[dict[str, Any]]) -> str:
    text = io.StringIO()
    lines = [_flat(record) for record in records]
    writer = csv.DictWriter(text, lines[0], lineterminator="\n")
    writer.writeheader()
    writer.writerows(lines)
    return text.getvalue()


def _page(study: Study, images: Mapping[str, bytes]) -> str:
    template = Template((files(__package__) / "report.html").read_text(encoding="utf-8"))
    key = f'<p class="note">{" ".join(map(_cell, VERDICTS))}</p>'
    return template.substitute(
        {
            name: f"data:image/png;base64,{base64.b64encode(image).decode()}"
            for name, image in images.items()
        },
        version=__version__,
        command=f"dtran reproduce --seed {study.seed} --engine {study.engine}"
        + " --cache" * bool(study.cache),
        finding=escape(words.finding(study)),
        judge=escape(f"{words.judge(study)} {words.OTHER_SAMPLES}"),
        rule=escape(f"{words.RULE} {words.weak_verdicts(study)}"),
        today=escape(words.TODAY),
        claims=_table(grids.claims_grid(study.claims)._replace(title="")),
        details=_definitions(words.details(study)),
        about_models=f"<p>{escape(words.MODELS)}</p>" if study.cache else "",
        models=_table(grids.models_grid(study)),
        by_model=_table(grids.claims_by_model_grid(study)) + key if study.cache else "",
        timing=_table(grids.timing_grid(study)),
        evidence=_table(grids.evidence_grid()),
        setting=escape(words.setting(study)),
        tables="\n".join(map(_table, grids.paper_grids(study.rows, every_column=True))),
    )


def _definitions(texts: Mapping[str, str]) -> str:
    items = (f"<dt>{escape(term)}</dt><dd>{escape(text)}</dd>" for term, text in texts.items())
    return "<dl>\n" + "\n".join(items) + "\n</dl>"


def _table(grid: Grid) -> str:
    columns = zip(*(cells for group in grid.groups for cells in group), strict=True)
    kinds = ["mean" if "±" in "".join(column) else "number" for column in columns]
    kinds[: grid.text_columns] = ["text"] * grid.text_columns

    def line(tag: str, cells: list[str]) -> str:
        parts = zip(kinds, map(_cell, cells), strict=True)
        return "<tr>" + "".join(f'<{tag} class="{k}">{c}</{tag}>' for k, c in parts) + "</tr>\n"

    bodies = ("".join(line("td", cells) for cells in group) for group in grid.groups)
    return (
        (grid.title and f"<h3>{escape(grid.title)}</h3>\n")
        + f'<div class="wide"><table>\n<thead>{line("th", grid.headings)}</thead>\n'
        + "".join(f"<tbody>\n{body}</tbody>\n" for body in bodies)
        + "</table></div>"
    )


def _badge(text: str, verdict: str) -> str:
    return f'<span class="verdict {verdict.split()[-1]}" title="{verdict}">{text}</span>'


def _cell(text: str) -> str:
    main, _, note = escape(text).partition("\n")
    if (note or main) in VERDICTS:
        return _badge(main, note or main)
    value, sign, error = main.partition("±")
    return value + (sign and f"<i>±{error}</i>") + (note and f"<small>{note}</small>")
