"""After a change of costs: lower x until it is feasible, and split the trees to match (ours)."""

from typing import NamedTuple

import numpy as np

from .instances import Basis, Transport


class WarmStart(NamedTuple):
    """`forest.dual` is x, for costs raised by `lift`. Its roots may have x > 0."""

    forest: Basis
    lift: int


def repaired(network: Transport, start: Basis, infinity: int) -> WarmStart | None:
    """None if the old duals are too large to be used with these costs."""
    routes, sources = network.routes, network.sources
    least, most = routes.cost_range
    lift = 0
    if not network.is_cover:
        # The old K serves for as long as it is large enough, so that x stays as it was.
        needed = 2 * network.vertices * (most - least) + 1 - least
        lift = max(needed, -int(start.dual[:sources].min(initial=0)))
    if lift + most >= infinity:
        return None

    u = np.clip(start.dual[:sources], -lift, most) + lift
    v = np.clip(start.dual[sources:], 0, lift + most)
    cost = routes.cost + lift
    # An edge that has become too cheap lowers its end with the larger x, and then the other.
    over = np.flatnonzero(cost - u[routes.source] < v[routes.sink])
    source, sink = routes.ends_of(over)
    at_sink = v[sink] > u[source]
    np.minimum.at(v, sink[at_sink], np.maximum(cost[over] - u[source], 0)[at_sink])
    np.minimum.at(u, source, np.maximum(cost[over] - v[sink], 0))
    np.minimum.at(v, sink, cost[over] - u[source])
    x = np.concatenate([u, v])
    has_edge = np.zeros(network.vertices, bool)
    has_edge[:sources][routes.source] = has_edge[sources:][routes.sink] = True
    x[~has_edge] = 0

    edge = start.edge.copy()
    children = np.flatnonzero(edge >= 0)
    source, sink = routes.ends_of(edge[children])
    edge[children[cost[edge[children]] - u[source] != v[sink]]] = -1
    return WarmStart(Basis(edge, start.flow, x), lift)
