/* The supplies, and the chain of transshipment nodes that each source heads. */
#include "common/arena.h"
#include "steps.h"

static void place_pool(arena *a, netgen_pool *pool, int32_t size)
{
    pool->size = size;
    for (pool->widest_span = 1; pool->widest_span <= size / 2;)
        pool->widest_span *= 2;
    PLACE(a, pool->taken, size + 1);
}

size_t netgen_place(netgen *g, char *block)
{
    arena a = {block, 0};
    PLACE(&a, g->balance, g->nodes + 1);
    PLACE(&a, g->chain_end, g->sources + 1);
    PLACE(&a, g->chain_before, g->nodes - g->sinks + 1);
    PLACE(&a, g->feeders, transshipment_nodes(g) + 1);
    PLACE(&a, g->row, g->nodes - g->sources);
    place_pool(&a, &g->undealt, transshipment_nodes(g));
    place_pool(&a, &g->free_sinks, g->sinks);
    place_pool(&a, &g->free_heads, g->nodes - pure_sources(g));
    return a.used;
}

static void share_supply(netgen *g)
{
    const int32_t share = g->supply / g->sources;
    for (int32_t i = 1; i <= g->sources; i++) {
        const int32_t kept = draw(g, 1, share);
        g->balance[i] += kept;
        g->balance[draw(g, 1, g->sources)] += share - kept;
    }
    g->balance[draw(g, 1, g->sources)] += g->supply % g->sources;
}

/* Six in ten of the nodes go to the sources in turn, and the rest at random. */
static void deal_chains(netgen *g)
{
    const int32_t deals = transshipment_nodes(g), in_turn = 6 * deals / 10;
    for (int32_t i = 1; i <= g->sources; i++)
        g->chain_end[i] = i;
    for (int32_t k = 0; k < deals; k++) {
        const int32_t node = g->sources + take(&g->undealt, draw(g, 1, deals - k));
        const int32_t source = k < in_turn ? 1 + k % g->sources : draw(g, 1, g->sources);
        g->chain_before[node] = g->chain_end[source];
        g->chain_end[source] = node;
    }
}

void netgen_start(netgen *g)
{
    g->tails_left = g->nodes - g->sinks + g->transshipment_sinks;
    if (is_assignment(g))
        return;
    share_supply(g);
    deal_chains(g);
}
