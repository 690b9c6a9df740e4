/* The routines of legacy/netflo/, each in the file of the same name. */
#pragma once
#include <stdlib.h>

#include "netflo.h"

void netflo_store_arcs(netflo *c);
void netflo_hang(netflo *c, int32_t front, int32_t parent, int32_t arc);
void netflo_stack_demands(netflo *c);

/* These two return 0 if they had to stop at `work_limit`. */
int netflo_grow_chains(netflo *c, int64_t work_limit);
int netflo_complete_tree(netflo *c, int64_t work_limit);

void netflo_price(netflo *c);
void netflo_ratio_test(netflo *c);
void netflo_update(netflo *c);
void netflo_price_by_number(netflo *c);
void netflo_break_tie_by_number(netflo *c);

static inline int64_t work_done(const netflo *c)
{
    const netflo_counts *n = &c->count;
    return n->arcs_tried + n->arcs_priced + n->cycle_arcs + n->thread_steps + n->branch_vertices;
}

/* A vertex's potential, from its predecessor's and the cost of the arc between them. */
static inline int64_t potential_of(const netflo *c, int32_t v)
{
    const int32_t arc = c->up_arc[v];
    return c->potential[c->pred[v]] + (arc > 0 ? c->cost[arc] : -c->cost[-arc]);
}

static inline int is_gaining(const netflo *c, int32_t v, int32_t side)
{
    return (c->up_arc[v] ^ c->losing[side]) < 0;
}

/* How far the flow on this vertex's arc can move. */
static inline int64_t room_of(const netflo *c, int32_t v, int gains)
{
    return gains ? c->capacity[abs(c->up_arc[v])] - c->flow[v] : c->flow[v];
}
