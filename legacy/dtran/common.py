"""DTRAN's COMMON block (section 4 of the paper)."""

from ..storage import EdgeArray, OtherCount, PriceCount, RatioCount, UpdateCount, VertexArray

WHITE = 1
BLACK = -1

POLYNOMIAL = 0
MOST_NEGATIVE = 1
SMALL_BRANCH = 2

SOURCES = 1
SINKS = -1


class Counts:
    """Operations. Each is counted beside the statement that does it."""

    roots_sought: PriceCount  # vertices that the rotation stepped on
    trees_priced: PriceCount
    vertices_priced: PriceCount  # vertices of those trees
    negative_flows: PriceCount  # those of them whose edge has y < 0
    trees_adjusted: PriceCount  # by the head rule, as are the next six
    vertices_adjusted: PriceCount
    adjustments_passed: PriceCount  # those of them that adjust their predecessor
    stays: PriceCount  # pricings that looked below `stay` first
    vertices_searched: PriceCount  # there, or in a second walk for a head
    marks_sought: PriceCount
    vertices_climbed: PriceCount  # for a mark, or to the root above `stay`
    branch_vertices: RatioCount
    rising_vertices: RatioCount  # those whose edges are scanned
    edges_scanned: RatioCount
    slacks_computed: RatioCount  # those of them that leave the branch
    rising_sinks: RatioCount  # the sinks' part of those three, as a run costs less than a list
    sink_edges_scanned: RatioCount
    sink_slacks_computed: RatioCount
    operation_1: UpdateCount
    operation_2: UpdateCount
    path_vertices: UpdateCount  # vertices whose y changed
    stem_vertices: UpdateCount  # those of them inside the branch
    edges_linked: OtherCount  # edges taken in, and given their K
    vertices_threaded: OtherCount
    phases: OtherCount
    vertices_weighed: OtherCount  # every vertex, in every phase
    guarded_pivots: OtherCount  # made by the head rule in place of a heuristic


class Common:
    """Sources are vertices 1..sources, and the sinks follow up to `vertices`."""

    # The problem, and how to solve it. The caller sets these.
    sources: int
    vertices: int
    edges: int
    standard: int  # 1 for the standard problem, 0 for the covering problem (TP)
    scaling: int
    rule: int
    linked: int  # SOURCES; or SINKS, if the caller has exchanged the two ends of every edge
    stall_limit: int  # pivots of one phase after which the head rule takes over from a heuristic
    pivot_limit: int  # `run` pauses when `pivots` reaches it
    infinity: int  # above every lifted cost, and at most half of the largest word

    super_vertex: int
    lift: int  # what was added to every cost: K, and the shift to zero
    scale: int  # this phase divides the weights by it
    root: int  # where the rotation stopped last
    stay: int  # the head rule looks below this vertex first, unless it is 0
    pivots: int
    degenerate: int
    stall: int  # pivots of this phase

    # The pivot in hand.
    chosen: int  # root of the branch to be cut, or 0 before pricing
    tree: int  # root of the tree that has adjustments, or 0
    last: int  # its last infeasible vertex
    beyond: int  # the vertex that follows the branch in the thread
    rising: int  # the colour on which x rises
    step: int  # q* of (11)
    inner: int  # the branch's new root
    outer: int  # what it is to hang from
    entering: int  # the edge between the two, or 0 in operation 1

    # The paper's ten vertex-length arrays.
    pred: VertexArray
    thread: VertexArray
    depth: VertexArray
    x: VertexArray
    y: VertexArray  # flow on the edge to the predecessor, or z at a root
    up_edge: VertexArray  # that edge, or 0 at a root
    colour: VertexArray
    in_branch: VertexArray  # all 0 between pivots
    adjustment: VertexArray  # adjusted dual value less y; all 0 between pivots
    back: VertexArray  # the reverse thread

    # Its count leaves out the weights, and where each vertex's edges begin. Both are input.
    weight: VertexArray
    first_out: VertexArray  # a source's list, or 0
    first_in: VertexArray  # a sink's run, which ends where that of the next vertex begins

    # Its four edge-length arrays, all of them input. The edges are grouped by sink.
    source: EdgeArray
    sink: EdgeArray
    cost: EdgeArray
    next_out: EdgeArray  # the next edge with the same source, or 0

    count: Counts
