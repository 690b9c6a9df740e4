/* The guard against cycling: Bland's rule. */
#include "steps.h"

void netflo_price_by_number(netflo *c)
{
    for (int32_t e = c->first_arc, j = 1; e < c->artificial; e++) {
        c->count.arcs_priced++;
        j += e == c->group[j + 1];
        const int64_t rise = c->potential[c->tail[e]] - c->potential[j] - c->cost[e];
        if (rise > 0 ? c->capacity[e] > 0 : rise < 0 && c->capacity[e] < 0) {
            c->entering = e;
            c->head = j;
            return;
        }
    }
}

void netflo_break_tie_by_number(netflo *c)
{
    for (int32_t climber[] = {0, c->foot[1], c->foot[2]}; climber[1] != climber[2];) {
        c->count.cycle_arcs++;
        const int32_t side = c->depth[climber[1]] < c->depth[climber[2]] ? 2 : 1, v = climber[side];
        climber[side] = c->pred[v];
        const int gains = is_gaining(c, v, side);
        if (room_of(c, v, gains) == 0 && abs(c->up_arc[v]) < abs(c->up_arc[abs(c->leaving)])) {
            c->leaving = gains ? -v : v;
            c->side = side;
        }
    }
}
