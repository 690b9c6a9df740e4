"""A guard against cycling (ours): Bland's rule, used only in a long run of degenerate pivots."""

from ..intrinsics import isign
from .common import Common
from .signs import like_signs


def price_by_number(c: Common) -> None:
    """Of the arcs with any gain, take the lowest in number."""
    j = 1
    marker = isign(1, c.tail[c.first_arc])
    for e in range(c.first_arc, c.artificial):
        c.count.arcs_priced += 1
        if like_signs(c.tail[e], marker) <= 0:
            j += 1
            marker = -marker
        gain = c.potential[abs(c.tail[e])] - c.potential[j] - c.cost[e]
        if c.capacity[e] < 0:
            gain = -gain
        if gain > 0 and c.capacity[e] != 0:
            c.entering = e
            c.head = j
            return


def break_tie_by_number(c: Common) -> None:
    """When the step is 0: of the arcs that may leave, take the lowest in number."""
    c.climber[1] = c.foot[1]
    c.climber[2] = c.foot[2]
    while c.climber[1] != c.climber[2]:
        c.count.cycle_arcs += 1
        k = 1
        if c.depth[c.climber[1]] < c.depth[c.climber[2]]:
            k = 2
        v = c.climber[k]
        c.climber[k] = c.pred[v]
        e = abs(c.up_arc[v])
        room = c.flow[v]
        noted = v
        if like_signs(c.up_arc[v], c.losing[k]) <= 0:
            room = c.capacity[e] - room
            noted = -v
        if room == 0 and e < abs(c.up_arc[abs(c.leaving)]):
            c.leaving = noted
            c.side = k
