"""`dtran solve --trace`."""

from collections.abc import Iterator
from typing import Any

from rich.cells import cell_len

from .._files.plans import Name, names
from .._solving.solver import Solver
from .._solving.trace import trace, traced_model
from .common import printable
from .solve_report import figure, say

_SUPER = "(super)"
_HEADERS = (
    *("Pivot", "Scale", "Deficiency", "Branch", "Cut from", "y"),
    *("Size", "Operation", "Step", "New root", "Hung from"),
)
_NAME_COLUMNS = 3, 4, 9, 10


def traced(solver: Solver) -> Iterator[dict[str, Any]]:
    """The pivots that the solver will make, within its limits."""
    vertices = _vertex_names(solver)
    for pivot in trace(solver):
        yield {
            "pivot": pivot.number,
            "scale": pivot.scale,
            "deficiency": pivot.deficiency,
            "branch": vertices[pivot.branch],
            "cut_from": vertices[pivot.cut_from],
            "y": pivot.y,
            "size": pivot.size,
            "operation": pivot.operation,
            "step": pivot.step,
            "new_root": vertices[pivot.inner],
            "hung_from": vertices[pivot.outer],
        }


def show_trace(solver: Solver) -> None:
    """Rows are printed as they come, so the widths are fixed beforehand."""
    model = traced_model(solver)
    least, most = model.instance.routes.cost_range
    widths = [len(header) for header in _HEADERS]
    widths[5] = len(str(-model.instance.weight.sum()))
    widths[8] = max(len(str((2 * model.instance.vertices + 2) * max(most - least, most))), 4)
    longest = max(cell_len(printable(name)) for name in _vertex_names(solver))
    for k in _NAME_COLUMNS:
        widths[k] = max(widths[k], longest)

    def line(cells: Any) -> str:
        padded = []
        for k, cell in enumerate(map(printable, cells)):
            gap = " " * (widths[k] - cell_len(cell))
            padded.append(cell + gap if k in _NAME_COLUMNS else gap + cell)
        return "  ".join(padded).rstrip()

    say("Each pivot cuts off a branch, moves its duals by the step, and hangs it up again.")
    if model.options.maximize:
        say("To maximize, the method minimizes the values with their signs turned.")
    if not model.instance.is_cover:
        say("A large step holds K, the constant that is added to every cost.")
    for what, unit in ("y and the deficiency", model.amount_unit), ("Steps", model.cost_unit):
        if not unit.is_one:
            say(f"{what} are in units of {figure(float(unit.size))}.")
    say("", line(_HEADERS))
    for pivot in traced(solver):
        say(line(pivot.values()))
    say("")


def _vertex_names(solver: Solver) -> list[Name]:
    """By vertex, with the super vertex last."""
    sources, sinks = names(solver.problem)
    if set(sources) & set(sinks):
        sources, sinks = [f"source {name}" for name in sources], [f"sink {name}" for name in sinks]
    vertices = [*sources, *sinks, _SUPER]
    if (dummy := traced_model(solver).dummy) is not None:
        vertices.insert(dummy, "(dummy)")
    return vertices
