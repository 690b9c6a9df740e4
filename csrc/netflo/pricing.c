/* Pricing, one group of arcs at a time. */
#include "steps.h"

void netflo_price(netflo *c)
{
    const int32_t *tail = c->tail;
    const int64_t *potential = c->potential, *cost = c->cost, *capacity = c->capacity;
    int32_t j = c->next_head, entering = 0, groups = 0, arcs = 0, full = 0, bettered = 0;
    int64_t best = 0;
    do {
        const int32_t first = c->group[j], beyond = c->group[j + 1];
        const int64_t level = potential[j];
        for (int32_t e = first; e < beyond; e++) {
            const int64_t rise = potential[tail[e]] - level - cost[e];
            const int64_t gain = capacity[e] < 0 ? -rise : rise;
            full += capacity[e] <= 0;
            if (gain > best && capacity[e] != 0) {
                bettered++;
                best = gain;
                entering = e;
            }
        }
        groups++;
        arcs += beyond - first;
        c->head = j;
        j = j == c->root ? 1 : j + 1;
    } while (entering == 0 && j != c->next_head);
    c->entering = entering;
    c->next_head = j;
    c->count.groups_priced += groups;
    c->count.arcs_priced += arcs;
    c->count.full_arcs_priced += full;
    c->count.gains_bettered += bettered;
}
