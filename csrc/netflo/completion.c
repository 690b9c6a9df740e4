/* The vertices that no chain touched join the tree, with a flow of 0. */
#include "steps.h"

/* Returns whether a vertex joined. */
static int visit(netflo *c, int32_t j)
{
    const int32_t first = c->group[j], beyond = c->group[j + 1];
    const int is_outside = c->pred[j] == 0;
    int32_t best = 0, cheaper = 0;
    int64_t least = c->infinity;
    for (int32_t e = first; e < beyond; e++) {
        if (c->cost[e] > least || c->capacity[e] <= 0)
            continue;
        /* A tree arc is not open. It is that of one of its ends. */
        const int32_t i = c->tail[e];
        cheaper += c->up_arc[j] != -e && c->up_arc[i] != e;
        if ((c->pred[i] == 0) != is_outside) {
            best = e;
            least = c->cost[e];
        }
    }
    c->count.groups_tried++;
    c->count.completion_groups++;
    c->count.arcs_tried += beyond - first;
    c->count.completion_arcs += beyond - first;
    c->count.cheaper_arcs += cheaper;
    if (best == 0)
        return 0;
    if (is_outside)
        netflo_hang(c, j, c->tail[best], -best);
    else
        netflo_hang(c, c->tail[best], j, best);
    return 1;
}

int netflo_complete_tree(netflo *c, int64_t work_limit)
{
    while (c->outside > 0 && c->idle < c->vertices) {
        if (work_done(c) > work_limit)
            return 0;
        const int has_joined = visit(c, c->visited);
        c->outside -= has_joined;
        c->idle = has_joined ? 0 : c->idle + 1;
        c->visited = c->visited == c->vertices ? 1 : c->visited + 1;
    }
    for (int32_t v = 1; v <= c->vertices; v++) {
        if (c->pred[v] == 0)
            netflo_hang(c, v, c->root, -c->artificial);
    }
    return 1;
}
