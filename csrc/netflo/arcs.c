/* The arc list: one group for each vertex, of the arcs that enter it. The minimums stay behind,
   since nothing here reads them again, and the start needs no marks. */
#include "steps.h"

static int32_t put_before(netflo *c, int32_t place, int32_t tail, int64_t cost, int64_t capacity)
{
    c->tail[--place] = tail;
    c->cost[place] = cost;
    c->capacity[place] = capacity;
    return place;
}

/* The capacity that arc e has above its minimum, which is taken out of the balances. */
static int64_t shifted_capacity(netflo *c, int32_t e, int32_t head)
{
    const int64_t least = c->minimum[e];
    if (least != 0) {
        c->balance[c->tail[e]] -= least;
        c->balance[head] += least;
    }
    if (c->capacity[e] == c->infinity)
        return c->infinity;
    const int is_paying_loop = c->tail[e] == head && c->cost[e] < 0;
    return is_paying_loop ? least - c->capacity[e] : c->capacity[e] - least;
}

void netflo_store_arcs(netflo *c)
{
    c->artificial = c->edges + c->vertices + 2;
    for (int32_t i = 1; i <= c->vertices; i++)
        c->artificial += c->balance[i] > 0;
    int32_t place = put_before(c, c->artificial + 1, c->root, c->penalty, c->infinity);
    c->group[c->root + 1] = place;
    for (int32_t i = 1; i <= c->vertices; i++) {
        if (c->balance[i] > 0)
            place = put_before(c, place, i, 0, c->balance[i]);
    }
    for (int32_t j = c->root, e = c->edges; j > 0; j--) {
        for (const int32_t before = e - c->arcs_in[j]; e > before; e--)
            place = put_before(c, place, c->tail[e], c->cost[e], shifted_capacity(c, e, j));
        if (place == c->group[j + 1])
            place = put_before(c, place, j, 0, 0);
        c->group[j] = place;
    }
    c->first_arc = place;
    c->count.arcs_stored += c->edges;
}
