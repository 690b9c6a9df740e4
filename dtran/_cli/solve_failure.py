"""What `dtran solve` prints where there is no optimum: the proof of that."""

import math
from typing import Any

import numpy as np

from .._base.errors import InfeasibleError, LimitError, UnboundedError
from .._files.plans import ends, limits, names
from .._problem.arrays import Array
from .._problem.graph import is_plain_problem
from .._problem.network import Network
from .._problem.options import Options
from .._problem.transportation import Problem
from .solve_report import SMALL, records, say, show, unit_header

Failure = InfeasibleError | UnboundedError | LimitError


def outcome_of(error: Failure, problem: Problem | Network, options: Options) -> dict[str, Any]:
    """The JSON object."""
    found: dict[str, Any]
    if isinstance(error, LimitError):
        status, found = "limit", {"pivots": error.pivots}
    elif isinstance(error, UnboundedError):
        status, found = "unbounded", {"cycle": _arcs(problem, np.array(error.arcs))}
    else:
        status, found = "infeasible", {"proof": _proof(error, problem)}
    return {
        "status": status,
        "objective": None,
        "maximize": options.maximize,
        "method": options.method,
        "engine": options.engine,
        "message": str(error),
        **found,
    }


def show_failure(outcome: dict[str, Any]) -> None:
    """The routes that would have to change. The message, on standard error, says the rest."""
    if arcs := outcome.get("cycle"):
        say("Each unit that goes round this cycle betters the total, and there is no limit:")
    elif arcs := outcome.get("proof", {}).get("cut"):
        say("The limits of these routes leave no plan:")
    else:
        return
    bounds = [key for key in ("minimum", "capacity") if key in arcs[0]]
    headers = "From", "To", unit_header(outcome["maximize"]), *map(str.title, bounds)
    keys = "source", "sink", "unit_cost", *bounds
    rows = ([math.inf if arc[key] is None else arc[key] for key in keys] for arc in arcs)
    show(headers, rows, names=2, most=SMALL)


def _proof(error: InfeasibleError, problem: Problem | Network) -> dict[str, Any]:
    sources, sinks = names(problem)
    proof: dict[str, Any] = {"side": error.side}
    if isinstance(problem, Network):
        proof["nodes"] = [sources[v] for v in error.nodes]
    else:
        proof["sources"] = [sources[i] for i in error.sources]
        proof["sinks"] = [sinks[j] for j in error.sinks]
    proof |= {"supply": error.supply, "demand": error.demand}
    if not is_plain_problem(problem):
        proof["cut"] = _arcs(problem, _cut(error, problem))
    return proof


def _cut(error: InfeasibleError, problem: Problem | Network) -> Array:
    """The arcs that cross to help the nodes, and those whose minimum goes the other way."""
    tail, head = ends(problem)
    if isinstance(problem, Problem):
        head = head + problem.shape[0]
    leaves, enters = np.isin(tail, error.nodes), np.isin(head, error.nodes)
    matters = enters if error.side == "sinks" else leaves
    if problem.minimum is not None:
        matters = matters | (problem.minimum != 0)
    return np.flatnonzero((leaves != enters) & matters & (problem.cost < math.inf))


def _arcs(problem: Problem | Network, edges: Array) -> list[dict[str, Any]]:
    sources, sinks = names(problem)
    tail, head = ends(problem, edges)
    columns = {
        "arc": edges.tolist(),
        "source": [sources[i] for i in tail],
        "sink": [sinks[j] for j in head],
        "unit_cost": problem.cost[edges].tolist(),
        **limits(problem, edges),
    }
    return records(tuple(columns), zip(*columns.values(), strict=True))
