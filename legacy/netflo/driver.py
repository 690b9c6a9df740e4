"""The main loop: a single phase, in which artificial arcs leave the tree and never return."""

from ..intrinsics import isign
from ..status import INFEASIBLE, OPTIMAL, PAUSED, UNBOUNDED
from .common import Common
from .guard import break_tie_by_number, price_by_number
from .pricing import price
from .ratio import ratio_test
from .update import update


def run(c: Common) -> int:
    """Pivot until no arc gains or `pivot_limit` is reached. Call again to go on.

    A pause falls after pricing, so it changes no count and hides no optimum. `UNBOUNDED` (ours)
    says that nothing limits the entering arc's cycle. There may still be no feasible flow: to
    find out, call `drop_costs` and go on.
    """
    while True:
        if c.entering == 0:
            if c.stall >= c.stall_limit:
                price_by_number(c)
            else:
                price(c)
            if c.entering == 0:
                break
        if c.pivots >= c.pivot_limit:
            return PAUSED

        ratio_test(c)
        if c.step > 0:
            if c.leaving <= 0:
                e = c.entering
                if c.leaving < 0:
                    e = abs(c.up_arc[-c.leaving])
                if c.capacity[e] == c.infinity:
                    return UNBOUNDED
            c.stall = 0
        else:
            if c.stall >= c.stall_limit:
                c.count.guarded_pivots += 1
                break_tie_by_number(c)
            c.stall += 1
            c.degenerate += 1

        update(c)
        c.pivots += 1
        c.entering = 0

    for v in range(1, c.vertices + 1):
        if c.up_arc[v] == -c.artificial and c.flow[v] > 0:
            return INFEASIBLE
    return OPTIMAL


def drop_costs(c: Common) -> None:
    """Leave the penalty as the only cost (ours). Then any feasible flow is optimal."""
    for e in range(c.first_arc, c.artificial):
        c.cost[e] = 0
    v = c.thread[c.root]
    while v != c.root:
        arc = c.up_arc[v]
        c.potential[v] = c.potential[c.pred[v]] + isign(c.cost[abs(arc)], arc)
        v = c.thread[v]
    c.entering = 0
