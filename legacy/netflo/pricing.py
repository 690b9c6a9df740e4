"""Pricing, one group of arcs at a time."""

from ..intrinsics import isign
from .common import Common
from .signs import like_signs


def price(c: Common) -> None:
    """Take the best arc of the next group that has any gain. With none, `entering` stays 0."""
    j = c.next_head
    e = c.next_arc
    best = 0
    while True:
        c.count.groups_priced += 1
        level = -c.potential[j]
        i = c.tail[e]
        marker = isign(1, i)
        while True:
            c.count.arcs_priced += 1
            gain = c.potential[abs(i)] + level - c.cost[e]
            if c.capacity[e] <= 0:
                c.count.full_arcs_priced += 1
                gain = -gain
                if c.capacity[e] == 0:
                    gain = 0
            if gain > best:
                c.count.gains_bettered += 1
                best = gain
                c.entering = e
                c.head = j
            e += 1
            i = c.tail[e]
            if like_signs(i, marker) <= 0:
                break
        if j == c.root:
            j = 0
            e = c.first_arc
        j += 1
        if best > 0 or j == c.next_head:
            break
    c.next_head = j
    c.next_arc = e
