/* Chains: paths that grow backwards from the demands, until they reach a supplier or a dead end. */
#include <string.h>

#include "steps.h"

/* A merge sort by rising demand, which keeps the order of equal ones. Returns the number of pairs
   that were out of order. */
static int64_t sort_demands(const int64_t *balance, int32_t *list, int32_t *spare, int32_t length)
{
    if (length < 2)
        return 0;
    const int32_t half = length / 2;
    int64_t pairs = sort_demands(balance, list, spare, half) +
                    sort_demands(balance, list + half, spare, length - half);
    memcpy(spare, list, (size_t)half * sizeof *list);
    for (int32_t left = 0, right = half, k = 0; left < half; k++) {
        const int overtakes = right < length && balance[list[right]] > balance[spare[left]];
        pairs += overtakes ? half - left : 0;
        list[k] = overtakes ? list[right++] : spare[left++];
    }
    return pairs;
}

/* Insertion takes a step for each demand, and one for each larger demand before it. */
void netflo_stack_demands(netflo *c)
{
    int32_t *list = c->arcs_in, *spare = c->depth, length = 0; /* both are idle now */
    for (int32_t j = 1; j <= c->vertices; j++) {
        if (c->balance[j] < 0)
            list[length++] = j;
    }
    c->count.sort_steps += length + sort_demands(c->balance, list, spare, length);
    c->front = c->root;
    for (int32_t k = 0; k < length; k++) {
        c->pred[list[k]] = c->front;
        c->front = list[k];
    }
}

static inline int32_t cheapest_arc(netflo *c, int32_t front, int from_supplier)
{
    const int32_t first = c->group[front], beyond = c->group[front + 1];
    const int64_t need = c->flow[front];
    int32_t best = 0, cheaper = 0, e = first;
    for (int64_t least = c->infinity; e < beyond && least != 0; e++) {
        const int64_t room = c->capacity[e];
        if (c->cost[e] >= least || room <= 0)
            continue;
        cheaper++;
        const int32_t i = c->tail[e];
        if (from_supplier ? c->balance[i] > 0 && c->flow[i] >= (room < need ? room : need)
                          : c->pred[i] == 0) {
            best = e;
            least = c->cost[e];
        }
    }
    c->count.groups_tried++;
    c->count.arcs_tried += e - first;
    c->count.cheaper_arcs += cheaper;
    return best;
}

/* One step for the top chain. Returns the front of the chain that is then on top. */
static int32_t serve(netflo *c, int32_t front)
{
    const int64_t need = c->flow[front];
    const int32_t below = c->pred[front];
    int32_t e = need > 0 ? cheapest_arc(c, front, 1) : 0;
    if (need > 0 && e == 0)
        e = cheapest_arc(c, front, 0);
    if (e == 0) {
        netflo_hang(c, front, c->root, -c->artificial);
        return below;
    }

    c->count.arcs_taken++;
    const int32_t i = c->tail[e];
    const int fills = c->capacity[e] <= need;
    const int64_t amount = fills ? c->capacity[e] : need;
    if (fills) {
        c->capacity[e] = -amount;
        c->flow[front] -= amount;
    }
    if (c->balance[i] > 0) {
        c->flow[i] -= amount;
        if (!fills)
            netflo_hang(c, front, i, -e);
        return fills ? front : below;
    }

    c->outside--;
    c->flow[i] = amount;
    c->pred[i] = fills ? front : below;
    if (!fills) {
        c->thread[i] = front;
        c->pred[front] = i;
        c->up_arc[front] = -e;
    }
    return i;
}

int netflo_grow_chains(netflo *c, int64_t work_limit)
{
    while (c->front != c->root && work_done(c) <= work_limit)
        c->front = serve(c, c->front);
    return c->front == c->root;
}
