/* Our own dual simplex, on DTRAN's forest. docs/speed.md says how it works and why it ends.

   Vertices count from 1, with the sinks after the sources. Edges count from 0, so the forest's
   up_edge holds one more. There is no K: a root may have any x, and is feasible when y is 0. */
#pragma once
#include "base.h"

/* Statuses beyond those of base.h: `restart_after` or `round_limit` has been passed. */
enum { NEEDS_BETTER_START = UNBOUNDED + 1, NEEDS_EVERY_EDGE };

/* The infeasible vertices, by priority. See fast/queue.h. */
typedef struct {
    int32_t *next, *previous, rings, top_level;
    uint8_t *level;
} fast_queue;

typedef struct {
    int64_t pivots, degenerate_pivots;
    int64_t coarse_pivots, rounds, edges_priced, edges_listed;
    int64_t branch_vertices, edges_scanned, full_ratio_tests, path_vertices, guarded_pivots;
} fast_counts;

/* A listed edge, as one of its ends sees it. */
typedef struct {
    int64_t cost;
    int32_t end, edge;
} fast_arc;

typedef struct fast {
    /* The caller sets these before fast_place, and keeps the arrays. */
    int32_t sources, sinks, edges;
    const int64_t *cost;
    int32_t is_cover;
    int32_t is_coarse;   /* it stands in for a larger problem, and only its duals are wanted */
    int32_t is_complete; /* list every edge, even if there are many for each vertex */
    int32_t is_portable; /* use no AVX2, even where the processor has it */
    int32_t round_limit; /* rounds before NEEDS_EVERY_EDGE */
    int64_t moves_before_restart; /* of the average dual, or 0 for never to restart */
    int64_t stall_limit;          /* degenerate pivots in a row before Bland's rule */
    const int32_t *source, *sink; /* each from 0, or NULL for a matrix stored by rows */

    int32_t vertices, stage, round;
    int32_t is_warm;    /* the solve began from an earlier basis, and still trusts it */
    int32_t is_audited; /* x is known to be feasible on unlisted edges too */
    int64_t round_pivots, stall;
    int64_t restart_after; /* this many branch_vertices, or four times that after coarse pivots */
    int64_t weight_added; /* to a coarse problem, so that it has a plan */
    fast_counts *count;

    forest forest;
    int64_t *weight, *x;

    /* The list, and the same edges by vertex: those of v lie from first[v] to first[v + 1]. */
    int32_t *list, listed, *first;
    fast_arc *arc;
    int64_t *best, *keys, *salt; /* scratch space for choosing it */
    int32_t *culprit, lowered;   /* one more than the edge that last lowered each x; how many */

    fast_queue queue;

    /* The pivot in hand. The vertices that move are the branch, or else all the others. */
    int32_t chosen, inner, outer, entering;
    int32_t *rising, *falling, rising_count, falling_count;
    int64_t step;

    int32_t *proof, proof_size; /* after INFEASIBLE: vertices that outweigh their neighbours */

    /* A smaller matrix whose duals start this one, and the vertex that each of its own is. */
    struct fast *coarse;
    int32_t *delegate;
    float *profile;
} fast;

/* Point the arrays into `block`, which holds zeros, and return its size. NULL only measures. */
size_t fast_place(fast *c, char *block);

/* Each of these four begins a solve, with counts of 0. */
void fast_start(fast *c, const int64_t *weight);

/* From the duals of the same vertices with fewer edges. Not for a cover. */
void fast_start_near(fast *c, const int64_t *weight, const int64_t *dual);

/* From any duals and a forest, by vertex from 0. A root's edge is -1. */
void fast_start_from(fast *c, const int64_t *weight, const int64_t *dual, const int64_t *edge);

/* From where the last solve ended. */
void fast_reweigh(fast *c, const int64_t *weight);

/* Pauses before a pivot past the limit, or before one that follows some milliseconds of work. */
int fast_run(fast *c, int64_t pivot_limit);

/* The basis, by vertex from 0: edges, then flows, then duals. */
void fast_basis(const fast *c, int64_t *basis);
