/* The output, tail by tail: first the skeleton arcs, and then fillers. */
#include "steps.h"

static void add_arc(netgen *g, netgen_arc arc, int32_t capacity, int32_t cost)
{
    g->tail[g->filled] = arc.tail;
    g->head[g->filled] = arc.head;
    g->capacity[g->filled] = capacity;
    g->cost[g->filled++] = cost;
    g->arcs_made++;
}

static int happens(netgen *g, int32_t percent)
{
    return draw(g, 1, 100) <= percent;
}

static int32_t draw_cost(netgen *g)
{
    return draw(g, g->min_cost, g->max_cost);
}

static void add_skeleton_arc(netgen *g, netgen_arc arc)
{
    if (is_assignment(g)) {
        add_arc(g, arc, 1, draw_cost(g));
        return;
    }
    const int32_t supply = g->balance[g->source];
    const int32_t enough = supply > g->min_capacity ? supply : g->min_capacity;
    const int32_t capacity = happens(g, g->percent_capacitated) ? enough : g->supply;
    add_arc(g, arc, capacity, happens(g, g->percent_max_cost) ? g->max_cost : draw_cost(g));
}

/* How many fillers this tail attempts, or -1 if no draw could be accepted. */
static int64_t filler_count(netgen *g, int32_t choices)
{
    const int64_t tails = g->tails_left, heads = g->free_heads.size;
    const int64_t wanted = g->arcs - g->arcs_made;
    if (wanted <= 2 * (tails - 1))
        return 0;
    if ((wanted + heads - choices - 1) / tails >= heads - 1)
        return heads;
    const int64_t most = 2 * ((wanted - tails) / tails);
    const int64_t least = wanted - (tails - 1) * (heads - 1);
    int64_t count = draw(g, 1, most);
    if (tails == 1)
        return wanted;
    if (least > most)
        return -1;
    while (count < least)
        count = draw(g, 1, most);
    return count;
}

/* Take the tail and the heads of its arcs out of the pool, or give them back. */
static void mark_heads(netgen *g, int32_t tail, int32_t first_arc, int32_t change)
{
    if (tail > pure_sources(g))
        mark(&g->free_heads, tail - pure_sources(g), change);
    for (int32_t k = first_arc; k < g->filled; k++)
        mark(&g->free_heads, g->head[k] - pure_sources(g), change);
}

static int add_fillers(netgen *g, int32_t tail, int32_t first_arc)
{
    /* The original allows for the tail itself even if that is no head, and so misses one. */
    int32_t choices = g->free_heads.size - (g->filled - first_arc) - !is_assignment(g);
    int64_t count = filler_count(g, choices);
    if (count <= 0)
        return count == 0;
    mark_heads(g, tail, first_arc, 1);
    for (int32_t rank; count > 0 && (rank = draw(g, 1, choices--)) > 0; count--) {
        const netgen_arc arc = {tail, pure_sources(g) + take(&g->free_heads, rank)};
        const int32_t capacity = happens(g, g->percent_capacitated)
                                     ? draw(g, g->min_capacity, g->max_capacity)
                                     : g->supply;
        add_arc(g, arc, capacity, draw_cost(g));
    }
    mark_heads(g, tail, first_arc, -1);
    return 1;
}

int netgen_run(netgen *g)
{
    for (g->filled = 0; g->tails_left > 0 && g->room - g->filled >= g->nodes; g->tails_left--) {
        const int32_t first_arc = g->filled;
        /* The transshipment sinks come last, and have no skeleton. */
        int32_t tail = g->nodes - g->sinks + g->transshipment_sinks - g->tails_left + 1;
        if (g->tails_left > g->transshipment_sinks) {
            if (g->row_done == g->row_length)
                netgen_lay_skeleton(g);
            tail = g->row[g->row_done].tail;
            while (g->row_done < g->row_length && g->row[g->row_done].tail == tail)
                add_skeleton_arc(g, g->row[g->row_done++]);
        }
        if (!add_fillers(g, tail, first_arc))
            return 0;
    }
    return 1;
}
