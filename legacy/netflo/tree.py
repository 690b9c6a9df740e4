"""How the start adds to the tree. Until a vertex is touched, its `pred` is 0."""

from ..intrinsics import isign
from .common import Common


def hang(c: Common, front: int, parent: int, arc: int) -> None:
    """Tie a vertex to the tree, with the chain that follows it in `thread` as far as a 0.

    The arcs are marked as no longer open, by negative capacities.
    """
    c.pred[front] = parent
    c.up_arc[front] = arc
    last = parent
    v = front
    while v != 0:
        c.count.vertices_hung += 1
        e = abs(c.up_arc[v])
        c.capacity[e] = -c.capacity[e]
        c.depth[v] = c.depth[last] + 1
        c.potential[v] = c.potential[last] + isign(1, c.up_arc[v]) * c.cost[e]
        last = v
        v = c.thread[v]
    c.thread[last] = c.thread[parent]
    c.thread[parent] = front
