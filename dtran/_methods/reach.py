"""Where the goods of some vertices could go instead: the heart of a proof of infeasibility."""

import numpy as np

from .._problem.arrays import Array
from .instances import Basis, Transport


def reach(network: Transport, basis: Basis, seeds: Array) -> Array:
    """From seeds of one side, cross by any edge and return by edges with flow.

    Returns the vertices of the seeds' side that are reached. They alone ship to their neighbours.
    """
    routes, sources = network.routes, network.sources
    ends = routes.source, routes.sink + np.int32(sources)
    near, far = ends if seeds[0] < sources else ends[::-1]
    used = basis.shipments[0]
    tails, heads = np.append(near, far[used]), np.append(far, near[used])
    is_source = np.arange(network.vertices) < sources
    is_reached = reached(network.vertices, tails, heads, seeds)
    return np.flatnonzero(is_reached & (is_source == is_source[seeds[0]]))


def reached(vertices: int, tails: Array, heads: Array, seeds: Array) -> Array:
    """By vertex, whether these arcs lead to it from a seed."""
    heads = heads[tails.argsort(kind="stable")]
    first = [0, *np.bincount(tails, minlength=vertices).cumsum().tolist()]
    is_reached = np.zeros(vertices, bool)
    is_reached[seeds] = True
    pending = seeds.tolist()
    while pending:
        v = pending.pop()
        neighbours = heads[first[v] : first[v + 1]]
        new = neighbours[~is_reached[neighbours]]
        is_reached[new] = True
        pending += set(new.tolist())
    return is_reached
