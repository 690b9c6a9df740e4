"""The study's figures. The scan of the paper has no pictures, so these follow its text."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from .._generate import TYPES, generate
from .._pictures.forest import Vertex, draw_on, vertices_of
from .._problem.arrays import Array
from .._solving.solver import Solver
from .grids import METHOD_NAMES
from .study import Study

# Okabe and Ito's colours, which the colour-blind can tell apart.
_COLOURS = {
    "unscaled": "#D55E00",
    "scaled": "#0072B2",
    "most-negative": "#CC79A7",
    "netflo": "#009E73",
}
_MARKERS = {"unscaled": "s", "scaled": "o", "most-negative": "D", "netflo": "^"}
_TABLE_4_1 = (9, 1, 2, 2, 9, 5, 5, 9)  # the predecessors of vertices 1 to 8


def race(study: Study) -> Figure:
    """The paper's central result, ours beside theirs."""
    figure, (axes,) = _panels("DTRAN's time over NETFLO's", height=4.2)
    at = np.arange(len(study.race))
    ours = "Ours, with the cache" if study.cache else "Ours, by instructions"
    for shift, label, colour, ratios, errors in (
        (-0.19, "The paper", "0.68", [each.published for each in study.race], None),
        (
            0.19,
            f"{ours} (± one standard error)",
            _COLOURS["scaled"],
            [each.ours for each in study.race],
            [each.standard_error for each in study.race],
        ),
    ):
        bars = axes.bar(at + shift, ratios, 0.36, yerr=errors, label=label, color=colour, capsize=3)
        axes.bar_label(bars, fmt="%.2f", label_type="center", color="white" if errors else "black")
    axes.axhline(1, color="0.2", linewidth=0.8, zorder=0)
    for text, shift, side in ("NETFLO\nis faster", 4, "bottom"), ("DTRAN\nis faster", -4, "top"):
        place: dict[str, Any] = {"xycoords": axes.get_yaxis_transform(), "ha": "right", "va": side}
        axes.annotate(text, (1, 1), (0, shift), textcoords="offset points", color="0.35", **place)
    names = [each.type for each in study.race]
    kinds = {"D": "dense", "S": "sparse"}
    axes.set_xticks(at, [f"{n}, {kinds[n[0]]}\n{TYPES[n].edges:,} edges" for n in names])
    axes.set_xlim(-0.55, len(at) + 0.1)
    axes.margins(y=0.16)
    axes.legend(frameon=False, loc="upper left", ncols=2)
    return figure


def agreement(study: Study) -> Figure:
    figure, (left, right) = _panels("Mean pivots", "Mean seconds on the NAS 9050", height=4.9)
    for method, colour in _COLOURS.items():
        style: dict[str, Any] = {"color": colour, "marker": _MARKERS[method], "linestyle": ""}
        cells = [row.cells["pivots"] for row in study.rows if row.method == method]
        pivots = [cell.published or 0 for cell in cells], [cell.ours for cell in cells]
        left.plot(*pivots, label=METHOD_NAMES[method], alpha=0.85, **style)
        for k, row in enumerate(study.timing.rows):
            if row.method == method:
                seconds = study.cache.rows[k].seconds if study.cache else row.calibrated
                fill = "white" if row.fitted else colour
                right.plot(row.published, seconds, markerfacecolor=fill, **style)
    left.legend(frameon=False, loc="upper left")
    model = "Instructions and cache misses" if study.cache else "Instructions, by one factor"
    note = f"{model}.\nHollow: the A rows, which are fitted.\nSolid: the D and S rows."
    right.text(0.04, 0.96, note, transform=right.transAxes, va="top", linespacing=1.5)
    for axes in (left, right):
        _against_the_diagonal(axes)
    return figure


def _against_the_diagonal(axes: Axes) -> None:
    ends = min(axes.dataLim.min) / 1.4, max(axes.dataLim.max) * 1.4
    axes.plot(ends, ends, color="0.6", linewidth=1, zorder=0)
    axes.set(xscale="log", yscale="log", xlim=ends, ylim=ends, xlabel="published", ylabel="ours")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 3)))
        axis.set_major_formatter(StrMethodFormatter("{x:,g}"))
        axis.set_minor_formatter(NullFormatter())


def tree_shapes(study: Study) -> Figure:
    figure, panels = _panels("Mean depth of the vertices", "Number of trees")
    for axes, measure in zip(panels, ("depth", "trees"), strict=True):
        for method, histories in study.sample.histories.items():
            curves, colour = [getattr(history, measure) for history in histories], _COLOURS[method]
            shortest = min(map(len, curves))
            mean = np.mean([curve[:shortest] for curve in curves], axis=0)
            _by_pivot(axes, curves[0], color=colour, linewidth=0.6, alpha=0.4)
            _by_pivot(axes, mean, color=colour, linewidth=2, label=METHOD_NAMES[method], zorder=3)
        axes.set(xlim=0, ylim=0)
    panels[1].legend(frameon=False)
    return figure


def deficiency(study: Study) -> Figure:
    figure, panels = _panels("Deficiency without scaling", "With scaling, in each phase's weights")
    for axes, (method, histories) in zip(panels, study.sample.histories.items(), strict=True):
        _by_pivot(axes, np.append(histories[0].deficiency, 0), color=_COLOURS[method])
        axes.set(xlim=0, ylim=0)
    scale = study.sample.histories["scaled"][0].scale
    for start in np.flatnonzero(np.diff(scale)):
        panels[1].axvline(start + 1.5, color="0.85", linewidth=0.8, zorder=0)
    return figure


def forests(study: Study) -> Figure:
    titles = "The paper's example, from its Table 4.1", "An optimal forest, with its flows"
    figure, (left, right) = _panels(*titles, height=4.6)
    draw_on(left, [Vertex(parent - 1, str(v)) for v, parent in enumerate(_TABLE_4_1, 1)])
    problem = generate(sources=5, sinks=5, edges=15, supply=20, max_cost=9)
    draw_on(right, vertices_of(Solver(problem).solve()))
    return figure


def _panels(*titles: str, height: float = 3.9) -> tuple[Figure, Sequence[Axes]]:
    figure = Figure((10, height), layout="constrained")
    figure.subplots(1, len(titles), gridspec_kw={"wspace": 0.06})
    for axes, title in zip(figure.axes, titles, strict=True):
        axes.set_title(title, loc="left")
        axes.spines[["top", "right"]].set_visible(False)
    return figure, figure.axes


def _by_pivot(axes: Axes, curve: Array, **style: Any) -> None:
    axes.plot(np.arange(1, len(curve) + 1), curve, **style)
    axes.set_xlabel("pivot number")
