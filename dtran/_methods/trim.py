"""The least that must come off rounded weights for a plan to exist, as a problem of its own."""

import numpy as np

from .._problem.routes import Routes
from .instances import Basis, Transport


def with_outlets(network: Transport) -> Transport:
    """A new first source and a new last sink, which stand in for up to the allowance at cost 1.

    They are joined to the whole other side and to each other. All other costs are 0.
    """
    routes = network.routes
    sources, sinks = routes.shape
    source = [routes.source + 1, np.arange(sources + 1), np.full(sinks, 0)]
    sink = [routes.sink, np.full(sources + 1, sinks), np.arange(sinks)]
    ends = np.concatenate(source, dtype=np.int32), np.concatenate(sink, dtype=np.int32)
    cost = (np.arange(ends[0].size) > network.edges).astype(np.int64)
    weight = np.pad(network.weight, 1, constant_values=network.allowance)
    return Transport(Routes((sources + 1, sinks + 1), cost, ends), weight)


def trimmed(network: Transport, basis: Basis) -> Transport:
    """With the weights that the network's own edges carry in this optimum of `with_outlets`."""
    edges, flows = basis.shipments
    is_own = edges < network.edges
    source, sink = network.routes.ends_of(edges[is_own])
    weight = np.zeros_like(network.weight)
    for end in source, sink + network.sources:
        np.add.at(weight, end, flows[is_own])
    return Transport(network.routes, weight)
