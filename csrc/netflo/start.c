/* The start, as far as the stack of demands. `netflo_run` does the rest. */
#include "common/arena.h"
#include "steps.h"

size_t netflo_place(netflo *c, char *block)
{
    arena a = {block, 0};
    const int32_t vertices = c->vertices + 2, arcs = c->edges + 1;
    PLACE(&a, c->pred, vertices);
    PLACE(&a, c->thread, vertices);
    PLACE(&a, c->depth, vertices);
    PLACE(&a, c->up_arc, vertices);
    PLACE(&a, c->flow, vertices);
    PLACE(&a, c->potential, vertices);
    PLACE(&a, c->balance, vertices);
    PLACE(&a, c->arcs_in, vertices);
    PLACE(&a, c->group, vertices + 1);
    PLACE(&a, c->tail, arcs);
    PLACE(&a, c->cost, arcs);
    PLACE(&a, c->capacity, arcs);
    PLACE(&a, c->minimum, arcs);
    return a.used;
}

int netflo_start(netflo *c)
{
    c->root = c->vertices + 1;
    netflo_store_arcs(c);
    netflo_stack_demands(c);
    c->thread[c->root] = c->root;
    for (int32_t v = c->vertices; v > 0; v--) {
        c->flow[v] = llabs(c->balance[v]);
        c->outside += c->balance[v] == 0;
        if (c->balance[v] > 0)
            netflo_hang(c, v, c->root, c->artificial);
    }
    c->visited = c->next_head = 1;
    return 0;
}
