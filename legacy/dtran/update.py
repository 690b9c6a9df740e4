"""Step 3: the update. The scan of the paper lacks this step, so it is reconstructed."""

from .common import Common


def update(c: Common) -> None:
    """Step 3: cut the chosen branch, and hang it by `inner` from `outer`."""
    if c.entering == 0:
        c.count.operation_1 += 1
        c.outer = c.super_vertex
    else:
        c.count.operation_2 += 1
        c.outer = c.source[c.entering] + c.sink[c.entering] - c.inner
    flow = c.y[c.chosen]
    pass_up(c, c.pred[c.chosen], flow)
    if c.colour[c.inner] != c.colour[c.chosen]:
        flow = -flow
    pass_up(c, c.outer, -flow)
    move_branch(c, flow)
    c.chosen = 0
    c.pivots += 1
    if c.step == 0:
        c.degenerate += 1


def pass_up(c: Common, bottom: int, amount: int) -> None:
    """Equation (9) along one path: y changes by `amount` at its bottom, then alternates."""
    v = bottom
    change = amount
    while v != c.super_vertex:
        c.count.path_vertices += 1
        c.y[v] += change
        change = -change
        v = c.pred[v]


def move_branch(c: Common, entering_flow: int) -> None:
    """Re-root the branch at `inner`. One walk renews x by (7), depth, colour and thread.

    The stem is the path from `inner` up to the old root of the branch. In the new thread each
    stem vertex is followed by what is left of its old subtree, in the old order.
    """
    before = c.back[c.chosen]
    # The colour that the rising vertices will have once `inner` differs from `outer`.
    risen = c.colour[c.outer]
    if c.colour[c.inner] == c.rising:
        risen = -risen
    stem = c.inner
    parent = c.outer
    edge = c.entering
    flow = entering_flow
    change = entering_flow
    below = 0
    after_below = 0
    while True:
        c.count.path_vertices += 1
        c.count.stem_vertices += 1
        level = c.depth[stem]
        shift = c.depth[parent] + 1 - level
        v = stem
        while True:
            c.depth[v] += shift
            c.in_branch[v] = 0
            if c.colour[v] == c.rising:
                c.x[v] += c.step
                c.colour[v] = risen
            else:
                c.x[v] -= c.step
                c.colour[v] = -risen
            tail = v
            v = c.thread[v]
            if v == below:
                # That subtree has moved already.
                v = after_below
                c.thread[tail] = v
                c.back[v] = tail
            if c.depth[v] <= level:
                break
        below = stem
        after_below = v

        # Turn the stem's edge round.
        stem = c.pred[below]
        old_edge = c.up_edge[below]
        old_flow = c.y[below]
        c.pred[below] = parent
        c.up_edge[below] = edge
        c.y[below] = flow
        if below == c.chosen:
            break
        parent = below
        edge = old_edge
        change = -change
        flow = old_flow + change
        c.thread[tail] = stem
        c.back[stem] = tail

    # Close the gap in the thread, and put the branch directly after `outer`.
    c.thread[before] = c.beyond
    c.back[c.beyond] = before
    v = c.thread[c.outer]
    c.thread[tail] = v
    c.back[v] = tail
    c.thread[c.outer] = c.inner
    c.back[c.inner] = c.outer
