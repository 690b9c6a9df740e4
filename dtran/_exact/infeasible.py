"""Turns a method's proof of infeasibility into plain words about the caller's own problem."""

import numpy as np

from .._base.errors import InfeasibleError
from .._problem.arrays import Array
from .model import Model


def explain(model: Model, shortage: Array) -> InfeasibleError:
    """`shortage` holds vertices of one side that outweigh their neighbours."""
    network = model.network
    is_short = np.zeros(network.vertices, bool)
    is_short[shortage] = True
    sides = [is_short]
    if not network.is_cover:
        # With equal totals, what those vertices do not reach is short in its turn.
        is_far = (np.arange(network.vertices) < network.sources) != (shortage[0] < network.sources)
        sides.append(is_far & ~_neighbours(model, is_short))

    proofs = []
    for marked in sides:
        marked &= network.weight > 0
        near = _neighbours(model, marked)
        # The larger total need not be shipped, so only a set away from the dummy proves anything.
        if model.dummy is None or not near[model.dummy]:
            proofs.append(_proof(model, marked, near))
    return min(proofs, key=lambda e: (len(getattr(e, e.side)), e.side != "sinks"))


def _neighbours(model: Model, marked: Array) -> Array:
    routes, sources = model.network.routes, model.network.sources
    near = np.zeros_like(marked)
    near[sources:][routes.sink[marked[:sources][routes.source]]] = True
    near[:sources][routes.source[marked[sources:][routes.sink]]] = True
    return near


def _proof(model: Model, marked: Array, near: Array) -> InfeasibleError:
    problem, weights = model.problem, model.weights
    sources, sinks = (np.flatnonzero(side).tolist() for side in model.by_side(marked | near))
    supply = weights.unit.number(int(weights.supply[sources].sum()))
    demand = weights.unit.number(int(weights.demand[sinks].sum()))
    has, needs = (str(n) if isinstance(n, int) else f"{n:.15g}" for n in (supply, demand))
    if marked[model.network.sources :].any():
        side, one = "sinks", len(sinks) == 1
        them = "it" if one else "them"
        text = f"{problem._sinks.describe(sinks)} {'needs' if one else 'need'} {needs}, but "
        text += (
            f"the sources that reach {them} have {has}" if sources else f"no route reaches {them}"
        )
    else:
        side, one = "sources", len(sources) == 1
        text = f"{problem._sources.describe(sources)} must ship {has}, but "
        if sinks:
            text += f"the sinks that {'it reaches' if one else 'they reach'} need {needs}"
        else:
            text += f"no route leaves {'it' if one else 'them'}"
    return InfeasibleError(text, side, sources, sinks, supply, demand)
