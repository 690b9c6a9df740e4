/* The main loop: a single phase, in which artificial arcs leave the tree and never return. */
#include "steps.h"

/* Operations in one call: some tens of milliseconds. */
enum { SLICE = 1 << 23 };

static int finish(const netflo *c)
{
    for (int32_t v = 1; v <= c->vertices; v++) {
        if (c->up_arc[v] == -c->artificial && c->flow[v] > 0)
            return INFEASIBLE;
    }
    return OPTIMAL;
}

/* Whether the step is held only by an unlimited arc that gains flow. */
static int is_unbounded(const netflo *c)
{
    const int32_t arc = c->leaving == 0 ? c->entering : abs(c->up_arc[abs(c->leaving)]);
    return c->leaving <= 0 && c->capacity[arc] == c->infinity;
}

int netflo_run(netflo *c)
{
    const int64_t work_limit = work_done(c) + SLICE;
    if (!c->is_started)
        c->is_started = netflo_grow_chains(c, work_limit) && netflo_complete_tree(c, work_limit);
    if (!c->is_started)
        return PAUSED;

    for (;; c->entering = 0, c->pivots++) {
        const int is_guarded = c->stall >= c->stall_limit;
        if (c->entering == 0)
            (is_guarded ? netflo_price_by_number : netflo_price)(c);
        if (c->entering == 0)
            return finish(c);
        if (c->pivots >= c->pivot_limit || work_done(c) > work_limit)
            return PAUSED;

        netflo_ratio_test(c);
        if (is_unbounded(c))
            return UNBOUNDED;
        if (c->step == 0 && is_guarded) {
            c->count.guarded_pivots++;
            netflo_break_tie_by_number(c);
        }
        c->degenerate += c->step == 0;
        c->stall = c->step == 0 ? c->stall + 1 : 0;
        netflo_update(c);
    }
}

int netflo_drop_costs(netflo *c)
{
    for (int32_t e = c->first_arc; e < c->artificial; e++)
        c->cost[e] = 0;
    for (int32_t v = c->thread[c->root]; v != c->root; v = c->thread[v])
        c->potential[v] = potential_of(c, v);
    c->entering = 0;
    return 0;
}
