"""Step 1: pricing. A vertex is infeasible if it is a root with z > 0, or its edge has y < 0.

The polynomial rule of section 2 is reconstructed, as the head rule. The adjusted value t(v) is
w(v) less the positive t of v's children. A root with t > 0 is a head, and is marked plus. A child
of a plus is marked minus. Any other child with t < 0 is a head, and is marked minus too. A child
of a minus is marked plus if it has t > 0. The manual proves the bound on the pivots.
"""

from .common import MOST_NEGATIVE, POLYNOMIAL, Common


def price(c: Common) -> None:
    """Step 1: choose a branch in the next infeasible tree. With none, `chosen` stays 0."""
    if c.stay != 0:
        price_below(c)
        if c.chosen != 0:
            return
    root = c.root
    last = 0
    worst = 0
    least = 0
    while True:
        c.count.roots_sought += 1
        if root == c.vertices:
            root = 0
        root += 1
        if c.depth[root] == 1:
            c.count.trees_priced += 1
            c.count.vertices_priced += 1
            if c.y[root] > 0:
                last = root
                worst = root
                least = -c.y[root]
            v = c.thread[root]
            while c.depth[v] > 1:
                c.count.vertices_priced += 1
                if c.y[v] < 0:
                    c.count.negative_flows += 1
                    last = v
                    if c.y[v] < least:
                        worst = v
                        least = c.y[v]
                v = c.thread[v]
            if last != 0:
                break
        if root == c.root:
            return
    c.root = root
    if c.rule == POLYNOMIAL or c.stall >= c.stall_limit:
        # The head rule is also the guard (ours) that keeps a heuristic from cycling.
        c.tree = root
        c.last = last
        select_branch(c)
    elif c.rule == MOST_NEGATIVE:
        # Section 5, the first heuristic.
        c.chosen = worst
    else:
        # Section 5, the second heuristic (reconstructed): no infeasible vertex lies below.
        c.chosen = last


def select_branch(c: Common) -> None:
    """The head rule: take the infeasible head of `tree` with the largest |y|."""
    root = c.tree
    least = find_adjusted(c)
    root_claim = 0  # its z, if it is an infeasible head
    if c.y[root] + c.adjustment[root] > 0:
        root_claim = max(c.y[root], 0)
    if root_claim <= -least and is_plus(c, c.pred[c.chosen]) != 0:
        least = find_head(c, root, c.last)
    if root_claim > -least:
        c.chosen = root


def price_below(c: Common) -> None:
    """The head rule, among the vertices below `stay`. With no head there, `chosen` stays 0."""
    c.count.stays += 1
    level = c.depth[c.stay]
    last = 0
    v = c.thread[c.stay]
    while c.depth[v] > level:
        c.count.vertices_searched += 1
        if c.y[v] < 0:
            last = v
        v = c.thread[v]
    if last == 0:
        return

    # Their marks depend on the whole tree.
    c.last = last
    while c.depth[v] > 1:
        c.count.vertices_searched += 1
        if c.y[v] < 0:
            c.last = v
        v = c.thread[v]
    root = c.pred[last]
    while c.depth[root] > 1:
        c.count.vertices_climbed += 1
        root = c.pred[root]
    c.tree = root
    find_adjusted(c)
    if find_head(c, c.stay, last) == 0:
        clear_adjustments(c)


def find_adjusted(c: Common) -> int:
    """Find t in `tree`. After `last` it equals y, so the backward walk starts there.

    Of the vertices with t < 0 below the root, choose the one with the most negative y, and return
    that y, or else 0. It is nearly always a head.
    """
    c.count.trees_adjusted += 1
    least = 0
    v = c.last
    while v != c.tree:
        c.count.vertices_adjusted += 1
        # v adjusts its predecessor by y - max(t, 0), which is mostly 0.
        change = -c.adjustment[v]
        if c.y[v] < change:
            change = c.y[v]
            if change < least:
                least = change
                c.chosen = v
        if change != 0:
            c.count.adjustments_passed += 1
            c.adjustment[c.pred[v]] += change
        v = c.back[v]
    return least


def find_head(c: Common, top: int, last: int) -> int:
    """From `last` back to just after `top`, choose the head with the most negative y.

    Return that y, or else 0.
    """
    c.chosen = 0
    least = 0
    v = last
    while v != top:
        c.count.vertices_searched += 1
        if c.y[v] < least and c.y[v] + c.adjustment[v] < 0 and is_plus(c, c.pred[v]) == 0:
            least = c.y[v]
            c.chosen = v
        v = c.back[v]
    return least


def is_plus(c: Common, vertex: int) -> int:
    """1 if the vertex is marked plus, and otherwise 0. The climb ends at the first t that tells."""
    c.count.marks_sought += 1
    v = vertex
    while c.y[v] + c.adjustment[v] > 0:
        c.count.vertices_climbed += 1
        if c.depth[v] <= 2:
            # A root is a plus, and no root is a minus.
            return 2 - c.depth[v]
        v = c.pred[v]
        if c.y[v] + c.adjustment[v] < 0:
            return 1
        v = c.pred[v]
    return 0


def set_stay(c: Common) -> None:
    """After Step 2: stay at `inner`, unless it is a plus that rises or a minus that falls."""
    v = c.inner
    c.stay = v
    if c.entering != 0:
        if is_plus(c, v) != 0:
            c.stay = 0
    elif c.y[v] + c.adjustment[v] < 0 or is_plus(c, c.pred[v]) != 0:
        c.stay = 0
    clear_adjustments(c)


def clear_adjustments(c: Common) -> None:
    """Undo `find_adjusted`."""
    v = c.last
    while v != c.tree:
        c.adjustment[v] = 0
        v = c.back[v]
    c.adjustment[v] = 0
    c.tree = 0
