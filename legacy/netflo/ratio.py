"""The ratio test, round the cycle that the entering arc closes."""

from ..intrinsics import isign
from .common import Common
from .signs import like_signs


def ratio_test(c: Common) -> None:
    """Climb from the deeper end until the sides are level, and then both in turn.

    The first arc that allows the least is the one to leave. A step of 0 ends the search.
    """
    c.step = abs(c.capacity[c.entering])
    c.leaving = 0
    c.foot[1] = abs(c.tail[c.entering])
    c.foot[2] = c.head
    c.losing[1] = isign(1, c.capacity[c.entering])
    c.losing[2] = -c.losing[1]
    c.climber[1] = c.foot[1]
    c.climber[2] = c.head

    levels = c.depth[c.foot[1]] - c.depth[c.head]
    if levels != 0:
        c.count.uneven_cycles += 1
        c.side = 1
        if levels < 0:
            levels = -levels
            c.side = 2
        v = c.foot[c.side]
        marker = c.losing[c.side]
        for _level in range(1, levels + 1):
            c.count.cycle_arcs += 1
            arc = c.up_arc[v]
            if like_signs(arc, marker) > 0:
                room = c.flow[v]
                noted = v
            else:
                c.count.gaining_arcs += 1
                room = c.capacity[abs(arc)] - c.flow[v]
                noted = -v
            if room < c.step:
                c.count.limits_lowered += 1
                c.step = room
                c.leaving = noted
                if room == 0:
                    return
            v = c.pred[v]
        c.climber[c.side] = v

    while c.climber[1] != c.climber[2]:
        for k in range(1, 3):
            c.count.cycle_arcs += 1
            c.count.paired_arcs += 1
            v = c.climber[k]
            arc = c.up_arc[v]
            if like_signs(arc, c.losing[k]) > 0:
                room = c.flow[v]
                noted = v
            else:
                c.count.gaining_arcs += 1
                room = c.capacity[abs(arc)] - c.flow[v]
                noted = -v
            if room < c.step:
                c.count.limits_lowered += 1
                c.step = room
                c.leaving = noted
                c.side = k
                if room == 0:
                    return
            c.climber[k] = c.pred[v]
    c.count.cycles_closed += 1
    c.apex = c.climber[1]
