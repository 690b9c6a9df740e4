/* Our own dual simplex for general networks, with bounds on the arcs. See docs/speed.md.

   Nodes and arcs count from 0, and the super node is `nodes`. Arc a has two halves: 2a is the arc
   as its tail sees it, and 2a + 1 as its head does. A half is open if more can go from its near
   end to its far end: so an arc off the forest has one open half, whichever bound it is at. */
#pragma once
#include "fast.h"

/* Beyond the statuses of base.h: an arc with no capacity has a negative reduced cost. */
enum { NEEDS_POTENTIALS = UNBOUNDED + 1 };

typedef struct {
    int64_t pivots, degenerate_pivots;
    int64_t branch_vertices, edges_scanned, bound_flips, path_vertices, guarded_pivots;
} network_counts;

/* y is what goes up to the predecessor, beyond the minimum. It is feasible from low to high. */
typedef struct {
    int64_t y, low, high;
    int32_t pred, half; /* a root's half is -1, and its bounds are 0 */
    int32_t size, last; /* of the branch; the size counts the work of scanning it */
} network_node;

typedef struct {
    int64_t cost; /* of a unit from near to far */
    int32_t near, far;
} network_half;

/* An entry of the heap. The greatest key is on top, and among equal keys the least merit. */
typedef struct {
    uint64_t key;
    int64_t room;
    int32_t merit, item;
} network_offer;

/* A half across a cut. Its key, the slack plus the side's shift, is fixed while it crosses. */
typedef struct {
    uint64_t key;
    int32_t name;
} network_crossing;

/* The side of a cut whose potentials move. It may last for several pivots, and grow. */
typedef struct {
    int32_t is_outside; /* it is all but the branch */
    int32_t sends;      /* it has too much, and not too little */
    int32_t branch;     /* the top of that branch, as of the last pivot */
    int32_t *nodes, count;
    uint64_t shift; /* the sum of its steps, which x does not show until it ends */

    /* The halves that crossed the cut from its first `old_count` nodes. Some no longer do. */
    network_crossing *cut;
    int32_t old_count, cut_count, tidy_at;
    int32_t crossing; /* those, and the ones that the last ratio test found at the other nodes */
} network_side;

typedef struct {
    /* The caller sets these, and keeps the arrays. A capacity of INT64_MAX is none. */
    int32_t nodes, arcs;
    const int32_t *tail, *head;
    const int64_t *cost, *balance, *capacity, *minimum;
    int64_t stall_limit; /* degenerate pivots in a row before Bland's rule */

    int32_t stage, chosen; /* `chosen` is the top of the branch of the next pivot, or -1 */
    int64_t stall;
    network_counts count;

    network_node *node;
    int32_t *thread, *back;
    uint64_t *x; /* potentials, plus the super node's, modulo 2^64 */
    uint8_t *is_full; /* by arc: off the forest, at its capacity */

    /* The halves, by near end. Those of v lie in three runs, from first[3v] to first[3v + 3]:
       the open ones, those on the forest, and the rest. */
    int32_t *first;
    network_half *half;
    int32_t *name, *place; /* the number of the half in each place, and the reverse */

    fast_queue queue;
    network_side side;
    int32_t *to_scan; /* places */
    network_offer *heap;
    int32_t offers;
} fast_network;

/* Point the arrays into `block`, which holds zeros, and return its size. NULL only measures. */
size_t network_place(fast_network *c, char *block);

/* One of these two begins the first solve. */
void network_start(fast_network *c);

/* From a hint: potentials within 2^60, and two marks by arc. Those marked basic that are tight
   make the forest. Another tight arc is full if it is marked as used. */
void network_start_from(fast_network *c, const int64_t *potential, const int8_t *is_basic,
                        const int8_t *is_used);

/* Begin another, with counts of 0, after a change of balances, capacities or minimums. */
void network_reweigh(fast_network *c);

/* Pauses before a pivot past the limit, or before one that follows some milliseconds of work.
   After INFEASIBLE, `side` cannot send what it must, or get what it needs. */
int network_run(fast_network *c, int64_t pivot_limit);

/* Unless paused: flows by arc, and by node the potentials and the arcs of the forest (or -1). */
void network_basis(const fast_network *c, int64_t *flow, int64_t *potential, int64_t *basic);
