"""One spanning tree for each connected part of the graph, with duals that are free of K."""

import numpy as np

from .._base.native import ffi, lib, pointer, with_block
from .._methods.instances import Basis, Transport
from .._problem.arrays import Array


def spanning_basis(network: Transport, basis: Basis, first_root: int) -> Basis:
    """Join the trees of an optimal basis by edges without flow. Each root has a dual of 0."""
    routes = network.routes
    parent, edge, dual = np.zeros((3, network.vertices), np.int64)
    arrays = {
        "source": pointer(routes.source),
        "sink": pointer(routes.sink + np.int32(network.sources)),
        "cost": pointer(routes.cost),
        "basis_edge": pointer(basis.edge.astype(np.int64)),
        "basis_dual": pointer(basis.dual.astype(np.int64)),
        "parent": pointer(parent),
        "edge": pointer(edge),
        "dual": pointer(dual),
    }
    sizes = {"sources": network.sources, "vertices": network.vertices, "edges": network.edges}
    with_block(lib.tree_span, ffi.new("spanning *", sizes | arrays), first_root)

    # An edge of the basis belongs either to the same vertex as before, or to its new parent.
    flow = np.where(basis.edge[parent] == edge, basis.flow[parent], 0)
    flow = np.where(basis.edge == edge, basis.flow, flow)
    return Basis(edge, np.where(edge >= 0, flow, 0), dual)


def first_exits(parent: Array, start: Array, end: Array) -> Array:
    """For each vertex, the first k with start[k] in its branch and end[k] outside, or -1."""
    first = np.zeros(len(parent), np.int64)
    paths = pointer(start.astype(np.int32)), pointer(end.astype(np.int32))
    with_block(
        lib.tree_first_exits, len(parent), pointer(parent), len(start), *paths, pointer(first)
    )
    return first
