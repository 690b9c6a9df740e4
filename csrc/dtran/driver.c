/* The main loop: Steps 1 to 3, phase after phase. */
#include "steps.h"

/* Operations in one call: some tens of milliseconds. */
enum { SLICE = 1 << 23 };

static int64_t work_done(const dtran *c)
{
    const dtran_counts *n = &c->count;
    return n->roots_sought + n->vertices_priced + n->branch_vertices + n->edges_scanned +
           n->path_vertices + n->vertices_weighed + n->vertices_adjusted + n->vertices_climbed;
}

int dtran_run(dtran *c)
{
    const int64_t work_limit = work_done(c) + SLICE;
    for (;;) {
        while (c->chosen == 0) {
            dtran_price(c);
            if (c->chosen == 0) {
                if (c->scale == 1)
                    return OPTIMAL;
                c->scale /= 2;
                dtran_begin_phase(c);
            }
        }
        if (c->pivots >= c->pivot_limit || work_done(c) > work_limit)
            return PAUSED;

        dtran_ratio_test(c);
        if (c->inner == 0)
            return INFEASIBLE;
        if (c->tree != 0) {
            c->count.guarded_pivots += c->rule != POLYNOMIAL;
            dtran_set_stay(c);
        }
        dtran_update(c);
        c->stall++;
    }
}

int dtran_anchor(dtran *c)
{
    dtran_ratio_test(c);
    dtran_update(c);
    return 0;
}
