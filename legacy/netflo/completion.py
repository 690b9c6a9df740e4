"""The vertices that no chain touched join the tree, with a flow of 0."""

from ..intrinsics import isign
from .common import Common
from .signs import like_signs
from .tree import hang


def complete_tree(c: Common) -> None:
    """Go round the groups. Each gives the last of its cheapest open arcs that have just one end in
    the tree. When a whole round gives none, the rest hang from the root.
    """
    j = 1
    e = c.first_arc
    idle = 0
    while c.outside > 0 and idle < c.vertices:
        c.count.groups_tried += 1
        c.count.completion_groups += 1
        best = 0
        least = c.infinity
        marker = isign(1, c.tail[e])
        while True:
            c.count.arcs_tried += 1
            c.count.completion_arcs += 1
            if c.capacity[e] > 0 and c.cost[e] <= least:
                c.count.cheaper_arcs += 1
                i = abs(c.tail[e])
                if min(c.pred[i], c.pred[j]) == 0 and c.pred[i] != c.pred[j]:
                    best = e
                    least = c.cost[e]
            e += 1
            if like_signs(c.tail[e], marker) <= 0:
                break

        idle += 1
        if best > 0:
            idle = 0
            c.outside -= 1
            i = abs(c.tail[best])
            if c.pred[i] == 0:
                hang(c, i, j, best)
            else:
                hang(c, j, i, -best)
        j += 1
        if j == c.root:
            j = 1
            e = c.first_arc

    for v in range(1, c.vertices + 1):
        if c.pred[v] == 0:
            hang(c, v, c.root, -c.artificial)
