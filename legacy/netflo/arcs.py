"""The arc list: one group for each vertex, of the arcs that enter it."""

from .common import Common


def store_arcs(c: Common) -> None:
    """Move the arcs up to their places, from the last group down, and take out the minimums.

    The root's group has a slack arc from each vertex with a supply. An empty group gets a dummy.
    The sign of `tail` changes from each group to the next, and that alone marks the ends.
    `up_arc` is left at the start of each group. Until the start is over, a capacity of 0 is kept
    as minus `infinity`, so that only an open arc has a capacity that is not negative.
    """
    c.artificial = c.edges + c.vertices + 2
    for i in range(1, c.vertices + 1):
        if c.balance[i] > 0:
            c.artificial += 1
    c.tail[c.artificial] = -c.root
    c.cost[c.artificial] = c.penalty
    c.capacity[c.artificial] = c.infinity
    place = c.artificial
    for i in range(1, c.vertices + 1):
        if c.balance[i] > 0:
            place -= 1
            c.tail[place] = i
            c.cost[place] = 0
            c.capacity[place] = c.balance[i]
            c.minimum[place] = 0

    c.arcs_in[c.root] = 0
    marker = 1
    beyond = c.artificial
    e = c.edges
    for j in range(c.root, 0, -1):
        before = e - c.arcs_in[j]
        while e > before:
            c.count.arcs_stored += 1
            i = c.tail[e]
            least = c.minimum[e]
            room = c.capacity[e]
            if room < c.infinity:
                room -= least
                if room == 0:
                    room = -c.infinity
                elif i == j and c.cost[e] < 0:
                    room = -room  # a loop that pays is full from the outset (ours)
            c.balance[i] -= least
            c.balance[j] += least
            place -= 1
            c.tail[place] = marker * i
            c.cost[place] = c.cost[e]
            c.capacity[place] = room
            c.minimum[place] = least
            e -= 1
        if place == beyond:
            place -= 1
            c.tail[place] = marker * j
            c.cost[place] = 0
            c.capacity[place] = -c.infinity
            c.minimum[place] = 0
        c.up_arc[j] = place
        beyond = place
        marker = -marker
    c.first_arc = place


def clear_marks(c: Common) -> None:
    """Give the tree's arcs their capacities back, and those of capacity 0."""
    for v in range(1, c.vertices + 1):
        e = abs(c.up_arc[v])
        c.capacity[e] = abs(c.capacity[e])
    closed = -c.infinity
    for e in range(c.first_arc, c.artificial):
        if c.capacity[e] == closed:
            c.capacity[e] = 0
