"""Markdown tables, and the plot."""

import math
import platform
import re
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean

from .entrants import OURS
from .measure import Row

_PLOTTED = {
    "random": "Dense, random costs",
    "distance": "Dense, squared distances",
    "sparse": "Sparse, multiples of S-3",
    "netgen": "General networks, from NETGEN",
}
_STYLES = {"fast": "C0o-", "DTRAN": "C1s-", "LEMON": "C2^--", "POT": "C3v--", "OR-Tools": "C4D--"}
_PACKAGES = "numpy", "pylmcf", "pot", "ortools", "scipy", "lap"


def hardware() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    names = re.findall(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else []
    packages = (f"{name} {version(name)}" for name in _PACKAGES)
    processor = names[0] if names else platform.machine()
    return ", ".join([processor, f"Python {platform.python_version()}", *packages]) + "."


def _line(cells: Iterable[str]) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def _figure(value: float) -> str:
    if value == math.inf:
        return "stopped"
    return f"{value:,.{0 if value >= 100 else 1 if value >= 10 else 2 if value >= 0.1 else 3}f}"


def table(title: str, rows: Iterable[Row], unit: float, has_ratios: bool = True) -> list[Row]:
    """Print each row as it is measured, and return them all."""
    print(f"\n### {title}\n")
    done: list[Row] = []
    for row in rows:
        ours = [solver for solver in row.figures if solver in OURS and has_ratios]
        if not done:
            _line(["Problem", "Edges", *row.figures, *(f"{solver} ratio" for solver in ours)])
            _line(["---", *["---:"] * (1 + len(row.figures) + len(ours))])
        figures = [value / unit for value in row.figures.values()] + list(map(row.ratio, ours))
        _line([row.name.replace("*", r"\*"), f"{row.edges:,}", *map(_figure, figures)])
        done.append(row)
    return done


def _span(values: Iterable[float]) -> str:
    rounded = sorted(float(f"{value:.2g}") for value in values)
    return " to ".join(f"{value:,.10g}" for value in sorted({rounded[0], rounded[-1]}))


def _mean_and_worst(rows: list[Row], solver: str) -> str:
    ratios = [row.ratio(solver) for row in rows if solver in row.figures]
    finite = [ratio for ratio in ratios if ratio < math.inf]
    cells = [f"{geometric_mean(finite):.2f} ({max(finite):.2f})"] if finite else []
    stopped = len(ratios) - len(finite)
    return ", ".join(cells + [f"{stopped} stopped"] * bool(stopped))


def summary(groups: dict[str, list[Row]]) -> None:
    print("\n### Our time over the fastest peer's: geometric mean (and worst)\n")
    _line(["Family", "Problems", "Edges", "Peers", *OURS])
    _line(["---", "---:", "---:", "---", *["---:"] * len(OURS)])
    for name, rows in groups.items():
        peers = ", ".join(solver for solver in rows[0].figures if solver not in OURS)
        means = (_mean_and_worst(rows, solver) for solver in OURS)
        _line([name, str(len(rows)), _span(row.edges for row in rows), peers, *means])


def plot(groups: dict[str, list[Row]], path: Path) -> None:
    """Time against size, for the families that come in several sizes."""
    from matplotlib.figure import Figure

    families = [family for family in _PLOTTED if family in groups]
    if not families:
        return
    figure = Figure((3.5 * len(families), 3.6), layout="constrained")
    panels = figure.subplots(1, len(families), squeeze=False)[0]
    for axes, family in zip(panels, families, strict=True):
        rows = groups[family]
        for solver in rows[0].figures:
            seconds = [row.figures[solver] for row in rows]
            style = _STYLES[solver]
            axes.loglog([row.edges for row in rows], seconds, style, label=solver)
        axes.set_xlim(rows[0].edges / 4, rows[-1].edges * 2)
        axes.set(title=_PLOTTED[family], xlabel="Edges", ylabel="CPU seconds")
        axes.tick_params(which="minor", labelbottom=False)
    panels[0].legend(loc="lower right")
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path)
    print(f"\nThe plot is in {path}.")
