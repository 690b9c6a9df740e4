"""Step 0: initialization."""

from .common import Common
from .forest import thread_forest
from .pricing import clear_adjustments
from .scaling import begin_phase, first_scale


def start(c: Common) -> None:
    """Step 0: x = 0, y = w, and every vertex is a root."""
    c.super_vertex = c.vertices + 1
    for v in range(1, c.vertices + 1):
        c.pred[v] = c.super_vertex
        c.up_edge[v] = 0
        c.x[v] = 0
    c.tree = 0
    c.pivots = 0
    c.degenerate = 0
    find_lift(c)
    for e in range(1, c.edges + 1):
        c.count.edges_linked += 1
        c.cost[e] += c.lift
    resume(c)


def resume(c: Common) -> None:
    """Begin the phases from the predecessors and x as they stand."""
    if c.tree != 0:
        clear_adjustments(c)
    c.root = c.vertices
    c.chosen = 0
    thread_forest(c)
    first_scale(c)
    begin_phase(c)


def find_lift(c: Common) -> None:
    """Section 1: adding K to every cost makes (TP) the standard problem."""
    c.lift = 0
    if c.standard == 0 or c.edges == 0:
        return
    least = c.cost[1]
    most = least
    for e in range(2, c.edges + 1):
        cost = c.cost[e]
        if cost < least:
            least = cost
        elif cost > most:
            most = cost
    # The paper's K exceeds M times the largest cost. This one is enough, and fits a word.
    c.lift = 2 * c.vertices * (most - least) + 1 - least
