"""The update of the flows, the tree and the potentials."""

from ..intrinsics import isign
from .common import Common


def update(c: Common) -> None:
    """Send `step` round the cycle, and exchange the leaving arc for the entering one."""
    top = abs(c.leaving)
    if c.step > 0:
        c.count.steps_sent += 1
        # The flows on the stem, which is the path from the entering arc up to `top`, can wait.
        for k in range(1, 3):
            v = c.foot[k]
            if top > 0 and k == c.side:
                v = top
            loss = c.losing[k] * c.step
            while v != c.apex:
                c.count.flows_changed += 1
                c.flow[v] -= isign(1, c.up_arc[v]) * loss
                v = c.pred[v]
    if top == 0:
        c.count.bound_switches += 1
        c.capacity[c.entering] = -c.capacity[c.entering]
        return
    if c.leaving < 0:
        e = abs(c.up_arc[top])
        c.capacity[e] = -c.capacity[e]
    move_branch(c, top)


def move_branch(c: Common, top: int) -> None:
    """Hang the branch at `top` from the entering arc, and turn the stem's arcs round.

    It leaves the thread piece by piece, from the foot of the stem. A piece is a stem vertex with
    what is left of its old branch.
    """
    flow = c.step
    if c.capacity[c.entering] < 0:
        c.capacity[c.entering] = -c.capacity[c.entering]
        flow = c.capacity[c.entering] - flow
    change = c.potential[c.head] + c.cost[c.entering] - c.potential[c.foot[1]]
    arc = c.entering
    if c.side == 2:
        change = -change
        arc = -arc
    loss = c.losing[c.side] * c.step
    stem = c.foot[c.side]
    outer = c.foot[3 - c.side]
    parent = outer
    depth = c.depth[outer] + 1
    while True:
        c.count.stem_vertices += 1
        c.count.branch_vertices += 1
        c.potential[stem] += change
        old_flow = c.flow[stem]
        c.flow[stem] = flow
        sign = isign(1, c.up_arc[stem])
        e = abs(c.up_arc[stem])
        c.up_arc[stem] = arc
        level = c.depth[stem]
        shift = depth - level
        c.depth[stem] = depth

        last = stem
        after = c.thread[stem]
        while c.depth[after] > level:
            c.count.branch_vertices += 1
            c.depth[after] += shift
            c.potential[after] += change
            last = after
            after = c.thread[after]

        # There is no reverse thread, so walk from the old predecessor to find the vertex before.
        old_parent = c.pred[stem]
        v = old_parent
        while True:
            c.count.thread_steps += 1
            before = v
            v = c.thread[v]
            if v == stem:
                break
        c.thread[before] = after
        c.pred[stem] = parent
        if stem == top:
            break

        flow = old_flow
        if loss != 0:
            flow -= sign * loss
        arc = -isign(e, sign)
        c.thread[last] = old_parent
        parent = stem
        stem = old_parent
        depth += 1

    c.thread[last] = c.thread[outer]
    c.thread[outer] = c.foot[c.side]
