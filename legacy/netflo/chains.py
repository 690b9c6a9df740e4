"""Chains: paths that grow backwards from the demands, until they reach a supplier or a dead end.

A chain's newest vertex is its front, and the front's `flow` is what it still needs. The chains
that are not yet in the tree form a stack, linked by the `pred` of their fronts.
"""

from ..intrinsics import isign
from .common import Common
from .signs import like_signs
from .tree import hang

SUPPLIER = 1
UNTOUCHED = 2


def stack_demands(c: Common) -> None:
    """Sort by insertion, with the largest demand on top, and of equal ones the last.

    The list starts and ends at the root.
    """
    c.pred[c.root] = c.root
    for j in range(1, c.vertices + 1):
        if c.balance[j] < 0:
            demand = c.flow[j]
            below = c.root
            while True:
                c.count.sort_steps += 1
                above = below
                below = c.pred[below]
                if c.balance[below] + demand >= 0:
                    break
            c.pred[above] = j
            c.pred[j] = below


def grow_chains(c: Common) -> None:
    """Serve the top chain from a supplier, or else through an untouched vertex, or else from the
    root. An arc that cannot carry more than the need is filled, and stays out of the tree.
    """
    front = c.pred[c.root]
    while front != c.root:
        need = c.flow[front]
        below = c.pred[front]
        e = 0
        if need > 0:
            e = cheapest_arc(c, front, SUPPLIER)
            if e == 0:
                e = cheapest_arc(c, front, UNTOUCHED)
        if e == 0:
            hang(c, front, c.root, -c.artificial)
            front = below
            continue

        c.count.arcs_taken += 1
        i = abs(c.tail[e])
        room = c.capacity[e]
        if room <= need:
            c.capacity[e] = -room
            c.flow[front] = need - room
        if c.balance[i] > 0:
            c.flow[i] -= min(room, need)
            if room > need:
                hang(c, front, i, -e)
                front = below
            continue

        c.outside -= 1
        c.flow[i] = min(room, need)
        if room <= need:
            # A new chain has to bring what the full arc takes.
            c.pred[i] = front
        else:
            c.pred[i] = below
            c.thread[i] = front
            c.pred[front] = i
            c.up_arc[front] = -e
        front = i


def cheapest_arc(c: Common, front: int, wanted: int) -> int:
    """The first of the cheapest open arcs from a tail of the wanted kind, or 0 if there is none.

    A supplier must have the stock to meet the need or to fill the arc. A cost of 0 ends the search.
    """
    c.count.groups_tried += 1
    best = 0
    least = c.infinity
    e = c.up_arc[front]
    marker = isign(1, c.tail[e])
    while True:
        c.count.arcs_tried += 1
        if c.capacity[e] > 0 and c.cost[e] < least:
            c.count.cheaper_arcs += 1
            i = abs(c.tail[e])
            if wanted == UNTOUCHED:
                if c.pred[i] == 0:
                    best = e
            elif c.balance[i] > 0 and c.flow[i] >= min(c.flow[front], c.capacity[e]):
                best = e
            if best == e:
                least = c.cost[e]
                if least == 0:
                    break
        e += 1
        if like_signs(c.tail[e], marker) <= 0:
            break
    return best
