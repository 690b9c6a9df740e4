/* NETFLO at native speed, with the pivots and counts of legacy/netflo/. A field that is there too
   means what it does in common.py. */
#pragma once
#include "base.h"

typedef struct {
    int64_t groups_priced, arcs_priced, full_arcs_priced, gains_bettered;
    int64_t uneven_cycles, cycles_closed, cycle_arcs, paired_arcs, gaining_arcs, limits_lowered;
    int64_t steps_sent, flows_changed, bound_switches, thread_steps, branch_vertices, stem_vertices;
    int64_t arcs_stored, sort_steps, vertices_hung, groups_tried, arcs_tried, cheaper_arcs;
    int64_t arcs_taken, completion_groups, completion_arcs, guarded_pivots;
} netflo_counts;

typedef struct {
    int32_t vertices, edges;
    int64_t stall_limit, pivot_limit, infinity, penalty;

    int32_t root, first_arc, artificial, outside, next_head;
    int64_t pivots, degenerate, stall;

    int32_t entering, head, leaving, side, apex;
    int32_t foot[3], losing[3];
    int64_t step;

    int32_t *pred, *thread, *depth, *up_arc;
    int64_t *flow, *potential;

    int64_t *balance;
    int32_t *arcs_in, *tail;
    int64_t *cost, *capacity, *minimum;

    /* Where each group starts. It stands in for the signs of `tail`, and for the sign test. */
    int32_t *group;

    /* The start can take long, so `netflo_run` carries it on in slices: the top chain's front,
       then completion's group and its visits in vain. */
    int32_t is_started, front, visited, idle;

    netflo_counts count;
} netflo;

/* Point the arrays into `block`, which holds zeros, and return its size. NULL only measures.
   For this call `edges` is the number of places in an edge-length array. */
size_t netflo_place(netflo *c, char *block);

int netflo_start(netflo *c);

/* Also pauses after a few milliseconds of work, so that the caller can keep time. */
int netflo_run(netflo *c);

int netflo_drop_costs(netflo *c);
