"""NETFLO's COMMON block."""

from ..storage import (
    EdgeArray,
    OtherCount,
    PairArray,
    PriceCount,
    RatioCount,
    UpdateCount,
    VertexArray,
)


class Counts:
    """Operations. Each is counted beside the statement that does it."""

    groups_priced: PriceCount
    arcs_priced: PriceCount
    full_arcs_priced: PriceCount  # those of them that could carry no more
    gains_bettered: PriceCount  # those of them that were the best so far
    uneven_cycles: RatioCount  # where the entering arc's ends differ in depth
    cycles_closed: RatioCount  # where no step of 0 ended the search
    cycle_arcs: RatioCount  # tree arcs that the ratio test looked at
    paired_arcs: RatioCount  # those of them that it met while it climbed both sides
    gaining_arcs: RatioCount  # those of them whose flow was to rise
    limits_lowered: RatioCount  # those of them that allowed the least so far
    steps_sent: UpdateCount  # pivots that move some flow
    flows_changed: UpdateCount  # off the stem
    bound_switches: UpdateCount  # pivots that leave the tree as it is
    thread_steps: UpdateCount  # in search of the vertex before a stem vertex
    branch_vertices: UpdateCount
    stem_vertices: UpdateCount  # those of them whose arc is turned round
    arcs_stored: OtherCount
    sort_steps: OtherCount
    vertices_hung: OtherCount
    groups_tried: OtherCount  # by the start
    arcs_tried: OtherCount
    cheaper_arcs: OtherCount  # those of them that were open, and cheap enough to look into
    arcs_taken: OtherCount  # by a chain, to fill or to grow by
    completion_groups: OtherCount  # of the groups and arcs tried, those after the chains
    completion_arcs: OtherCount
    guarded_pivots: OtherCount


class Common:
    """An arc runs from its tail to its head. The root is one more vertex, after the last."""

    # The problem. The caller sets these.
    vertices: int
    edges: int
    stall_limit: int  # degenerate pivots in a row after which the guard acts
    pivot_limit: int  # `run` pauses when `pivots` reaches it
    infinity: int  # the capacity of an unlimited arc: above every flow
    penalty: int  # the cost of an artificial arc: more than two cycles can differ by

    root: int
    first_arc: int
    artificial: int  # follows the last arc, and stands for every artificial one
    outside: int  # vertices that the start has not touched yet
    next_head: int  # the group that pricing goes on with
    next_arc: int  # and that group's first arc
    pivots: int
    degenerate: int
    stall: int

    # The pivot in hand. Side 1 of its cycle lies above the entering arc's tail, and side 2 above
    # its head.
    entering: int  # or 0 before pricing
    head: int
    step: int
    leaving: int  # the vertex whose arc leaves, negated if that arc fills. 0 in a bound switch
    side: int  # where that vertex is
    apex: int  # where the sides meet
    foot: PairArray  # the ends of the entering arc
    climber: PairArray  # how far up each side has come
    losing: PairArray  # 1 or -1: the sign of `up_arc` where the side loses flow

    # The tree.
    pred: VertexArray
    thread: VertexArray  # a ring through the root, in preorder
    depth: VertexArray
    up_arc: VertexArray  # the arc to the predecessor, negated if it points down
    flow: VertexArray  # on that arc, above its minimum
    potential: VertexArray  # on a tree arc, the tail's less the head's is the cost

    # The caller sets these, with the arcs in places 1..edges, in the order of their heads. The arc
    # arrays need 2 more places, 1 for each vertex and 1 for each supply: see `store_arcs`.
    balance: VertexArray  # a supply, or a demand negated
    arcs_in: VertexArray  # how many arcs have this head
    tail: EdgeArray
    cost: EdgeArray
    capacity: EdgeArray  # negated while the arc is out of the tree and full
    minimum: EdgeArray

    count: Counts
