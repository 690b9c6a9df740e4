"""Derives emulate/calibration.json, and writes the study's figures into the manual.

    python -m benchmarks.study            # everything: five samples, each with the cache
    python -m benchmarks.study --factor   # the calibration alone, in some seconds

A figure stands between `<!-- study: NAME -->` and `<!-- end -->`. The emulator's counts for the
default sample are kept in study.csv, from which the tests rebuild the text to see that it is true.
"""

import csv
import json
import re
import sys
import textwrap
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from dtran._generate import TYPES
from dtran._pictures.forest import rendered
from dtran._study import figures, grids, words
from dtran._study.claims import VERDICTS
from dtran._study.emulated import Emulated
from dtran._study.grids import Grid
from dtran._study.models import Cached
from dtran._study.study import Study, reproduce
from dtran.emulate.estimates import CALIBRATION, Case

ROOT = Path(__file__).resolve().parents[1]
RECORD = ROOT / "benchmarks" / "study.csv"
PAGES = ROOT / "README.md", ROOT / "docs" / "study.md"
BLOCK = re.compile(r"(<!-- study: ([\w-]+) -->\n)(.*?)(<!-- end -->)", re.DOTALL)
SAMPLES = 5


def calibration(study: Study) -> dict[str, Any]:
    ratios = [row.published / row.calibrated for row in study.timing.rows]
    types = [Case(t.sources + t.sinks, t.edges, t.sources).proportions() for t in TYPES.values()]
    return {
        "factor": round(study.timing.factor, 3),
        "range": [round(pick(ratios), 2) for pick in (min, max)],
        "checked": {
            what: [round(pick(each[what] for each in types), 2) for pick in (min, max)]
            for what in types[0]
        },
    }


def record(study: Study) -> None:
    measured = {(r.method, r.type, r.seed): r.measured_seconds for r in study.sample.runs}
    with RECORD.open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow([*Emulated._fields, "measured_seconds"])
        writer.writerows([*run, f"{measured[run[:3]]:.6f}"] for run in study.emulated)


def recorded(study: Study) -> Study:
    """The default sample, with the emulator's counts and the times in C that were kept."""
    _, *lines = csv.reader(RECORD.read_text().splitlines())
    emulated = [Emulated._make(int(f) if f.isdigit() else f for f in line[:-1]) for line in lines]
    measured = {run[:3]: float(line[-1]) for run, line in zip(emulated, lines, strict=True)}
    runs = [
        replace(r, measured_seconds=measured[r.method, r.type, r.seed]) for r in study.sample.runs
    ]
    return Study.of(replace(study.sample, runs=runs), emulated, study.seed, study.engine)


def blocks(study: Study) -> dict[str, str]:
    """The manual's text that follows from the default sample."""
    stored = calibration(study)
    (low, high), factor = stored["range"], stored["factor"]
    claims = grids.claims_grid(study.claims)
    return {
        "finding": _prose(words.finding(study)),
        "details": "".join(
            _prose(f"- **{heading}.** {text}", "  ")
            for heading, text in words.details(study).items()
        ),
        "claims": _table(claims, columns=4) + "\n" + _prose(words.weak_verdicts(study)),
        "models": _table(grids.models_grid(study)),
        "by-model": _table(grids.claims_by_model_grid(study)),
        "rows": _table(grids.timing_grid(study), columns=6),
        "evidence": _table(grids.evidence_grid()),
        "calibration": _prose(
            f"The factor is {factor}. The paper's 21 means lie between {low} and {high} times our "
            "calibrated ones."
        ),
        "count-model": _prose(
            f"On the study's {len(study.sample.runs)} runs the table is within "
            f"{_cache(study).count_model_error:.1%} of the emulator."
        ),
    }


def spread(studies: list[Study]) -> str:
    """The figures of each sample, and the claims whose verdict is not the same in all."""

    def worst_netflo(study: Study) -> str:
        errors = study.timing.netflo.calibrated
        return f"{errors.worst:+.1%} ({errors.worst_row.split()[-1]})"

    measures: dict[str, Callable[[Study], str]] = {
        "Error in the pivots": lambda s: f"{s.pivots.all.mean:.1%}",
        "Seconds over the paper's, nothing fitted": lambda s: f"{s.timing.all.opt_2:.2f}",
        "Error on D and S, one factor": lambda s: f"{s.timing.all.calibrated.mean:.1%}",
        "Its worst NETFLO row": worst_netflo,
        "Error on D and S, with the cache": lambda s: f"{_cache(s).error:.1%}",
        "The same with the sinks linked": lambda s: f"{_cache(s).models[1].tested.mean:.1%}",
        "ns a miss, sources linked": lambda s: f"{1e9 * _cache(s).models[0].miss_seconds:.0f}",
    }
    lines = [[name, *map(measure, studies)] for name, measure in measures.items()]
    verdicts = []
    for findings in zip(*(study.claims for study in studies), strict=True):
        tally, ours = Counter(f.verdict for f in findings), [f.ours for f in findings]
        span = f"{min(ours):.2f} to {max(ours):.2f}"
        verdicts.append([findings[0].claim, span, *(str(tally[v] or "") for v in VERDICTS)])
    return "\n".join(
        [
            _table(Grid("", ["`--seed`", *(str(study.seed) for study in studies)], [lines])),
            _table(Grid("", ["claim", "ours", *VERDICTS], [verdicts])),
        ]
    )


def _cache(study: Study) -> Cached:
    assert study.cache
    return study.cache


def _prose(text: str, indent: str = "") -> str:
    return textwrap.fill(text, 100, subsequent_indent=indent, break_on_hyphens=False) + "\n"


def _table(grid: Grid, columns: int | None = None) -> str:
    def text(cell: str) -> str:
        main, _, note = cell.replace(",\n", ", ").partition("\n")
        return f"{main} ({note})" if note else main.replace("±", " ± ")

    rule = ["---" if k < grid.text_columns else "--:" for k in range(len(grid.headings))]
    lines = [grid.headings, rule, *(cells for group in grid.groups for cells in group)]
    return "".join(f"| {' | '.join(map(text, cells[:columns]))} |\n" for cells in lines)


def write_manual(studies: list[Study]) -> None:
    texts = blocks(studies[0]) | {"spread": spread(studies)}
    for page in PAGES:
        text = BLOCK.sub(lambda m: m[1] + texts[m[2]] + m[4], page.read_text(encoding="utf-8"))
        page.write_text(text, encoding="utf-8")
    for draw in figures.race, figures.agreement:
        (ROOT / "docs" / f"{draw.__name__}.png").write_bytes(rendered(draw(studies[0]), "png"))


def main() -> None:
    factor_only = "--factor" in sys.argv
    study = reproduce(cache=not factor_only)
    CALIBRATION.write_text(json.dumps(calibration(study), indent=1) + "\n", encoding="utf-8")
    print(f"Wrote {CALIBRATION}", flush=True)
    if not factor_only:
        record(study)
        write_manual(
            [recorded(study), *(reproduce(seed, cache=True) for seed in range(1, SAMPLES))]
        )
        print(f"Wrote {RECORD}, and the figures in the manual")


if __name__ == "__main__":
    main()
