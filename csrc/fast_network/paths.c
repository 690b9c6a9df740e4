/* A first forest of shortest paths, for a network in which goods have far to go.

   Elsewhere it does harm: it makes a few large trees, where pivots from both ends would have met
   while the trees were small. */
#include "steps.h"

/* Whether some node is over 2 log2(nodes) steps from the seeds, which random arcs seldom give. */
static int is_deep(fast_network *c, const int32_t *runs, int32_t *order, int32_t seeds)
{
    uint8_t *is_seen = c->queue.level; /* free until the solve begins */
    for (int32_t k = 0; k < seeds; k++)
        is_seen[order[k]] = 1;
    int32_t k = 0, seen = seeds;
    for (int64_t reach = 1; reach <= (int64_t)c->nodes * c->nodes; reach *= 2) {
        for (const int32_t end = seen; k < end; k++) {
            for (int32_t place = runs[3 * order[k]]; place < runs[3 * order[k] + 1]; place++) {
                const int32_t far = order[seen] = c->half[place].far;
                seen += !is_seen[far];
                is_seen[far] = 1;
            }
        }
    }
    memset(is_seen, 0, (size_t)c->nodes);
    return k < seen;
}

/* Dijkstra's method, from the nodes with goods or to those in need, whichever are fewer. Moves
   the potentials and sets the predecessors. Returns how many nodes it has put in `order`, each
   after its predecessor. */
int32_t network_shortest_paths(fast_network *c, int32_t *order)
{
    network_node *node = c->node;
    int32_t lead = 0, seeds = 0, done = 0;
    for (int32_t v = 0; v < c->nodes; v++)
        lead += (node[v].y > 0) - (node[v].y < 0);
    const int sends = lead <= 0;
    const int32_t *runs = c->first + (sends ? OPEN : SHUT);
    for (int32_t v = 0; v < c->nodes; v++)
        if (sends ? node[v].y > 0 : node[v].y < 0)
            order[seeds++] = v;
    if (!is_deep(c, runs, order, seeds))
        return 0;

    /* Until the solve begins, `high` is free to hold INT64_MAX less the distance, or else 0. */
    const uint64_t sign = sends ? 1 : UINT64_MAX;
    uint64_t farthest = INT64_MAX;
    for (int32_t k = 0; k < seeds; k++) {
        node[order[k]].high = INT64_MAX;
        heap_add(c, (network_offer){.key = INT64_MAX, .item = order[k]});
    }
    while (c->offers > 0) {
        const network_offer nearest = heap_take(c);
        const int32_t v = nearest.item;
        if (nearest.key != (uint64_t)node[v].high)
            continue;
        order[done++] = v;
        farthest = nearest.key;
        for (int32_t place = runs[3 * v]; place < runs[3 * v + 1]; place++) {
            const network_half h = c->half[place];
            const uint64_t key = farthest - sign * ((uint64_t)h.cost - c->x[v] + c->x[h.far]);
            if (key > (uint64_t)node[h.far].high) {
                node[h.far].high = (int64_t)key;
                node[h.far].pred = v;
                node[h.far].half = c->name[place] ^ 1;
                heap_add(c, (network_offer){.key = key, .item = h.far});
            }
        }
    }
    for (int32_t v = 0; v < c->nodes; v++)
        c->x[v] -= sign * (INT64_MAX - (node[v].high ? (uint64_t)node[v].high : farthest));
    return done;
}
