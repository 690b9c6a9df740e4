"""The rooted spanning forest under its super vertex (sections 2 and 4)."""

from .common import BLACK, Common


def thread_forest(c: Common) -> None:
    """Derive thread, reverse thread, depth and colour from the predecessors, as in Table 4.1."""
    # Two idle arrays hold each vertex's first child and next sibling. The walk clears them.
    for v in range(c.vertices, 0, -1):
        c.count.vertices_threaded += 1
        parent = c.pred[v]
        c.in_branch[v] = c.adjustment[parent]
        c.adjustment[parent] = v
    parent = c.super_vertex
    tail = parent
    # Do not subscript these three by `parent`. At OPT=2, FORTRAN H (level 21.8) then copies it
    # from a register that the loop above has spoilt, and the walk below never ends.
    c.pred[c.super_vertex] = 0
    c.depth[c.super_vertex] = 0
    c.colour[c.super_vertex] = BLACK
    while parent != 0:
        v = c.adjustment[parent]
        if v == 0:
            parent = c.pred[parent]
        else:
            c.adjustment[parent] = c.in_branch[v]
            c.in_branch[v] = 0
            c.depth[v] = c.depth[parent] + 1
            c.colour[v] = -c.colour[parent]
            c.thread[tail] = v
            c.back[v] = tail
            tail = v
            parent = v
    c.thread[tail] = c.super_vertex
    c.back[c.super_vertex] = tail
