"""Draws a rooted spanning forest under its super vertex, like the paper's Figure 2.1."""

import io
import os
from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .._base.errors import InputError
from .._base.saving import save
from .._problem.graph import is_plain_problem
from .._problem.network import Network
from .._problem.transportation import Problem
from .._solving.result import Result, details
from .._solving.trace import depths

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_VERTICES = 120
_LONGEST_NAME = 18
_FORMATS = (".png", ".svg", ".pdf")
_KEY = (
    "Sources are square and sinks round. Numbers on edges are flows.\n"
    "Roots are white, and hang from the super vertex s."
)


class Vertex(NamedTuple):
    parent: int  # the number of vertices, at a root
    name: str
    is_source: bool = False
    flow: str = ""


def draw_forest(result: Result, path: str | os.PathLike[str] | None = None) -> "Figure":
    """A matplotlib figure of the optimal forest, for up to 120 sources and sinks, without limits.

    With a `path` that ends in .png, .svg or .pdf, it is also saved.
    """
    from matplotlib.figure import Figure

    if not isinstance(result, Result):
        raise InputError(f"draw_forest takes a Result, not {type(result).__name__}")
    check_drawable(result.problem, path)
    vertices = vertices_of(result)
    figure = Figure()
    columns, levels = draw_on(figure.add_axes((0, 0, 1, 1)), vertices)
    longest = max((len(text) for v in vertices for text in (v.name, v.flow)), default=0)
    width, height = max(columns * (0.4 + 0.09 * longest), 4.6), 0.7 * levels + 0.5
    figure.set_size_inches(width, height)
    figure.axes[0].set_position((0, 0.5 / height, 1, 1 - 0.5 / height))
    figure.text(0.5, 0.12 / height, _KEY, ha="center", size=8, color="0.35")
    if path is not None:
        save(path, rendered(figure, picture_format(path)))
    return figure


def check_drawable(problem: Problem | Network, path: str | os.PathLike[str] | None) -> None:
    if (count := sum(map(len, _sides(problem)))) > _MOST_VERTICES:
        raise InputError(f"a drawing has room for {_MOST_VERTICES} sources and sinks, not {count}")
    if path is not None:
        picture_format(path)


def picture_format(path: str | os.PathLike[str]) -> str:
    if (suffix := Path(path).suffix.lower()) not in _FORMATS:
        raise InputError(f"cannot draw to {os.fspath(path)}: end it in {', '.join(_FORMATS)}")
    return suffix[1:]


def rendered(figure: "Figure", format: str) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=format, dpi=150)
    return buffer.getvalue()


def vertices_of(result: Result) -> list[Vertex]:
    sides = _sides(result.problem)
    names = [_shortened(str(name)) for side in sides for name in side]
    forest = details(result).answer.forest()
    is_dummy_a_source = bool(np.any(result.unmet))
    return [
        Vertex(
            parent,
            names[node] if node >= 0 else "(dummy)",
            node < len(sides[0]) if node >= 0 else is_dummy_a_source,
            f"{flow:g}" if isinstance(flow, float) else str(flow),
        )
        for parent, node, flow in zip(
            forest.parent.tolist(), forest.node.tolist(), forest.flow.tolist(), strict=True
        )
    ]


def _sides(problem: Problem | Network) -> list[Sequence[Hashable]]:
    """The names of the sources, and of the sinks."""
    if not is_plain_problem(problem):
        raise InputError(
            "a drawing shows the paper's forest, which has no place for limits or transshipment"
        )
    sources, sinks = problem.shape
    return [problem.source_names or range(sources), problem.sink_names or range(sinks)]


def _shortened(name: str) -> str:
    name = "".join(letter if letter.isprintable() else " " for letter in name)
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"


def draw_on(axes: "Axes", vertices: Sequence[Vertex]) -> tuple[int, int]:
    """Returns the numbers of columns and of levels that the drawing takes."""
    top = len(vertices)
    depth = [*depths(np.array([v.parent for v in vertices], int)).tolist(), 0]
    across = _across(vertices)

    def write(x: float, y: float, text: str, size: int, ink: str, **box: object) -> None:
        axes.text(
            x, y, text, size=size, color=ink, bbox=box, ha="center", va="center", parse_math=False
        )

    write(across[top], 0, "s", 10, "black", boxstyle="circle", fc="0.85", ec="0.5")
    for v, (parent, name, is_source, flow) in enumerate(vertices):
        x, y = (across[v], across[parent]), (depth[v], depth[parent])
        if parent == top:
            axes.plot(x, y, color="0.55", linestyle="--", linewidth=1)
        else:
            axes.plot(x, y, color="black", linewidth=1.2)
            write(
                0.6 * x[0] + 0.4 * x[1],
                y[0] - 0.4,
                flow,
                8,
                "#0b5cad",
                fc="white",
                ec="none",
                pad=1,
            )
        fill, ink = ("white", "black") if depth[v] % 2 else ("black", "white")
        round_shape = "circle,pad=0.3" if len(name) < 3 else "round,pad=0.35,rounding_size=0.8"
        shape = "square,pad=0.35" if is_source else round_shape
        write(x[0], y[0], name, 10, ink, boxstyle=shape, fc=fill, ec="black")

    columns, levels = int(max(across)) + 1, max(depth) + 1
    axes.set(xlim=(-0.6, columns - 0.4), ylim=(levels - 0.5, -0.5))
    axes.set_axis_off()
    return columns, levels


def _across(vertices: Sequence[Vertex]) -> list[float]:
    """Each leaf has a column to itself, and a parent stands midway over its children."""
    across = [0.0] * (len(vertices) + 1)

    def place(v: int, column: int) -> int:
        children = [child for child, vertex in enumerate(vertices) if vertex.parent == v]
        if not children:
            across[v] = column
            return column + 1
        for child in children:
            column = place(child, column)
        across[v] = (across[children[0]] + across[children[-1]]) / 2
        return column

    place(len(vertices), 0)
    return across
