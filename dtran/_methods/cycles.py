"""Picks one cycle out of a flow: the proof that a network has no optimum."""

from collections import defaultdict

import numpy as np

from .._problem.arrays import Array
from .instances import IntegerNetwork


def cycle_through(network: IntegerNetwork, arcs: Array, start: int) -> Array:
    """A cycle of some of `arcs`, in order, from the node `start`. There must be one."""
    leaving = defaultdict(list)
    ends = network.tail[arcs].tolist(), network.head[arcs].tolist()
    for arc, tail, head in zip(arcs.tolist(), *ends, strict=True):
        leaving[tail].append((arc, head))
    pending, reached_by = [start], {}
    for node in pending:
        for arc, head in leaving[node]:
            if head not in reached_by:
                reached_by[head] = arc
                pending.append(head)
    cycle = [reached_by[start]]
    while (node := int(network.tail[cycle[-1]])) != start:
        cycle.append(reached_by[node])
    return np.array(cycle[::-1])
