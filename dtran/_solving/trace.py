"""Follows DTRAN one pivot at a time, for teaching and for figures."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .._base.errors import InputError
from .._exact import Direct
from .._methods import require
from .._methods.dtran import Dtran
from .._problem.arrays import Array
from .._problem.graph import is_plain
from ..legacy.status import PAUSED
from .budget import Budget
from .solver import Solver, attempt_of


@dataclass(frozen=True, eq=False)
class Pivot:
    """Vertices are the network's, counted from 0. The super vertex is `len(parent)`.

    `scale`, `deficiency` and `y` are as pricing found them, and `parent` as the pivot left it.
    """

    number: int
    scale: int
    deficiency: int
    branch: int  # the root of the branch that was cut
    cut_from: int
    y: int
    size: int
    operation: int
    step: int  # q*, which may hold K
    inner: int
    outer: int
    parent: Array


def traced_model(solver: Solver) -> Direct:
    """The integer problem that a trace follows."""
    attempt = attempt_of(solver)
    require(attempt.options.method, "traces", "a trace")
    if not isinstance(attempt, Direct):
        what = (
            "integer costs this large"
            if is_plain(attempt.data)
            else "a network, or limits on routes"
        )
        raise InputError(f"a trace cannot follow {what}")
    return attempt


def trace(solver: Solver) -> Iterator[Pivot]:
    """The pivots that a new solver will make, within its limits. It is left as it is."""
    budget = Budget(solver.max_pivots, solver.time_limit, None)
    method = traced_model(solver).begin(None)
    assert isinstance(method, Dtran)
    record = method.record
    status = method.advance(0)
    parent = record.read("pred") - 1
    while status == PAUSED:
        budget.pause(method.pivots)
        budget.pivots_left -= 1
        number, branch = method.pivots + 1, record.get("chosen") - 1
        scale, deficiency = record.get("scale"), record.call("deficiency")
        cut_from, y = int(parent[branch]), int(record.read("y")[branch])
        before = record.counts()["branch_vertices"]
        while status == PAUSED and method.pivots < number:
            status = method.advance(number)
        if method.pivots < number:
            return
        parent = record.read("pred") - 1
        yield Pivot(
            number=number,
            scale=scale,
            deficiency=deficiency,
            branch=branch,
            cut_from=cut_from,
            y=y,
            size=record.counts()["branch_vertices"] - before,
            operation=2 if record.get("entering") else 1,
            step=record.get("step"),
            inner=record.get("inner") - 1,
            outer=record.get("outer") - 1,
            parent=parent,
        )


def depths(parent: Array) -> Array:
    """Each vertex's distance from the super vertex, by pointer doubling."""
    top = len(parent)
    above, depth = np.append(parent, top), np.append(np.ones_like(parent), 0)
    while (above != top).any():
        above, depth = above[above], depth + depth[above]
    return depth[:top]
