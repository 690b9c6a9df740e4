"""Step 2: the ratio test."""

from .common import BLACK, WHITE, Common


def ratio_test(c: Common) -> None:
    """Step 2, equations (11a) and (11b). The first minimum wins; with no offer, `inner` is 0."""
    top = c.chosen
    level = c.depth[top]
    i = top
    while True:
        c.count.branch_vertices += 1
        c.in_branch[i] = 1
        i = c.thread[i]
        if c.depth[i] <= level:
            break
    c.beyond = i

    # (11a) is for a black branch, and a whole tree counts as one. (11b) is for a white branch.
    if level == 1 or c.colour[top] == BLACK:
        c.rising = WHITE
    else:
        c.rising = BLACK

    # Those that rise are on the side of `top` if it is a root, and otherwise on the other side.
    # `listed` is positive if the edges of that side are in lists, and negative if in runs.
    listed = c.linked
    if top > c.sources:
        listed = -listed
    if level > 1:
        listed = -listed

    step = c.infinity
    c.inner = 0
    i = top
    while i != c.beyond:
        own = c.x[i]
        if c.colour[i] != c.rising:
            if own < step:
                step = own
                c.inner = i
                c.entering = 0
        else:
            # By (8) the slack is cost - x(j) - x(i). x(i) goes into the bound, out of the loop.
            c.count.rising_vertices += 1
            bound = step + own
            best = 0
            if listed > 0:
                e = c.first_out[i]
                while e != 0:
                    c.count.edges_scanned += 1
                    j = c.sink[e]
                    if c.in_branch[j] == 0:
                        c.count.slacks_computed += 1
                        offer = c.cost[e] - c.x[j]
                        if offer < bound:
                            bound = offer
                            best = e
                    e = c.next_out[e]
            else:
                c.count.rising_sinks += 1
                for e in range(c.first_in[i], c.first_in[i + 1]):
                    c.count.edges_scanned += 1
                    c.count.sink_edges_scanned += 1
                    j = c.source[e]
                    if c.in_branch[j] == 0:
                        c.count.slacks_computed += 1
                        c.count.sink_slacks_computed += 1
                        offer = c.cost[e] - c.x[j]
                        if offer < bound:
                            bound = offer
                            best = e
            if best != 0:
                step = bound - own
                c.inner = i
                c.entering = best
        i = c.thread[i]
    c.step = step
