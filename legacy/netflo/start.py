"""The start: a tree that meets what demand it can cheaply. Artificial arcs carry the rest."""

from .arcs import clear_marks, store_arcs
from .chains import grow_chains, stack_demands
from .common import Common
from .completion import complete_tree
from .tree import hang


def start(c: Common) -> None:
    """Each supplier hangs from the root, by an artificial arc whose flow is its stock."""
    c.root = c.vertices + 1
    store_arcs(c)
    c.balance[c.root] = 0
    c.thread[c.root] = c.root
    c.depth[c.root] = 0
    c.potential[c.root] = 0
    c.outside = 0
    for v in range(c.vertices, 0, -1):
        c.pred[v] = 0
        c.thread[v] = 0
        c.flow[v] = abs(c.balance[v])
        if c.balance[v] > 0:
            hang(c, v, c.root, c.artificial)
        elif c.balance[v] == 0:
            c.outside += 1

    stack_demands(c)
    grow_chains(c)
    complete_tree(c)
    clear_marks(c)

    c.pred[c.root] = 0
    c.next_head = 1
    c.next_arc = c.first_arc
    c.entering = 0
    c.pivots = 0
    c.degenerate = 0
    c.stall = 0
