/* Scaling of the weights. */
#include "steps.h"

void dtran_first_scale(dtran *c)
{
    c->scale = 1;
    for (int32_t v = 1; c->scaling && v <= c->vertices; v++)
        while (c->scale <= c->weight[v] / 2)
            c->scale *= 2;
}

void dtran_begin_phase(dtran *c)
{
    const int shift = __builtin_ctzll((uint64_t)c->scale);
    for (int32_t v = 1; v <= c->vertices; v++) {
        c->forest.y[v] = c->weight[v] >> shift;
        note_tree(c, v);
    }
    forest_weigh(&c->forest);
    c->stall = c->stay = 0;
    c->count.phases++;
    c->count.vertices_weighed += c->vertices;
}
