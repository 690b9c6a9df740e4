/* DTRAN at native speed: the pivots and counts of legacy/dtran/, by quicker means.
   A field that legacy/dtran/common.py also has means the same here. */
#pragma once
#include "base.h"

enum { POLYNOMIAL, MOST_NEGATIVE, SMALL_BRANCH };

typedef struct {
    int64_t roots_sought, trees_priced, vertices_priced, negative_flows;
    int64_t trees_adjusted, vertices_adjusted, adjustments_passed;
    int64_t stays, vertices_searched, marks_sought, vertices_climbed;
    int64_t branch_vertices, rising_vertices, edges_scanned, slacks_computed;
    int64_t rising_sinks, sink_edges_scanned, sink_slacks_computed;
    int64_t operation_1, operation_2, path_vertices, stem_vertices;
    int64_t edges_linked, vertices_threaded, phases, vertices_weighed, guarded_pivots;
} dtran_counts;

/* An adjusted value, and the walk that found it. One from an earlier walk is void. */
typedef struct {
    int64_t t, walk;
} dtran_adjusted;

typedef struct {
    int32_t sources, vertices, edges, standard, scaling, rule;
    int64_t stall_limit, pivot_limit, infinity;
    /* Every source has an edge to every sink, row by row. Then source, sink and copied_edge
       are left untouched, and so take no memory. */
    int32_t is_matrix;

    int64_t lift, scale, pivots, degenerate, stall, step;
    int32_t root, stay, chosen, tree, inner, outer, entering;

    forest forest;
    int64_t *x, *weight;
    int64_t *adjustment; /* all 0 but during a walk */
    dtran_adjusted *adjusted;
    int64_t walk;

    /* The edges are grouped by source, and the counts are those of the sources linked. */
    int32_t *source, *sink;
    int64_t *cost;

    /* Each vertex's edges lie side by side, from first[v]. A source's are places 1..edges of
       sink and cost. A sink's are copies, in the places after those. */
    int32_t *first;
    int32_t *copied_edge; /* the edge that each copy stands for, counting from the first copy */

    int32_t *tree_size; /* 0 except at a root */
    uint8_t *suspect;   /* roots whose trees have changed since they were found feasible */

    /* The branch, in thread order. */
    int32_t *rising, *falling;
    int32_t rising_count, falling_count;

    dtran_counts count;
} dtran;

/* Point the arrays into `block`, which holds zeros, and return its size. NULL only measures. */
size_t dtran_place(dtran *c, char *block);

int dtran_start(dtran *c);
int dtran_resume(dtran *c);
int dtran_anchor(dtran *c);

/* Also pauses after a few milliseconds of work, so that the caller can keep time. */
int dtran_run(dtran *c);

int64_t dtran_deficiency(dtran *c);
