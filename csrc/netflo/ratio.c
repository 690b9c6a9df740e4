/* The ratio test, round the cycle that the entering arc closes. The first minimum wins. */
#include "steps.h"

typedef struct {
    int64_t step;
    int32_t leaving, side, arcs, gaining, lowered;
} search;

/* Look at this vertex's arc, and return the vertex above. */
static inline int32_t climb(const netflo *c, search *s, int32_t v, int32_t side)
{
    const int gains = is_gaining(c, v, side);
    const int64_t room = room_of(c, v, gains);
    s->arcs++;
    s->gaining += gains;
    if (room < s->step) {
        s->lowered++;
        s->step = room;
        s->leaving = gains ? -v : v;
        s->side = side;
    }
    return c->pred[v];
}

void netflo_ratio_test(netflo *c)
{
    int32_t i = c->foot[1] = c->tail[c->entering], j = c->foot[2] = c->head;
    c->losing[1] = c->capacity[c->entering] < 0 ? -1 : 1;
    c->losing[2] = -c->losing[1];
    search s = {.step = llabs(c->capacity[c->entering])};
    int32_t levels = c->depth[i] - c->depth[j];
    c->count.uneven_cycles += levels != 0;
    for (; levels > 0 && s.step > 0; levels--)
        i = climb(c, &s, i, 1);
    for (; levels < 0 && s.step > 0; levels++)
        j = climb(c, &s, j, 2);
    const int32_t unpaired = s.arcs;
    while (i != j && s.step > 0) {
        i = climb(c, &s, i, 1);
        if (s.step > 0)
            j = climb(c, &s, j, 2);
    }
    c->step = s.step;
    c->leaving = s.leaving;
    c->side = s.side;
    c->apex = i;
    c->count.cycles_closed += s.step > 0;
    c->count.cycle_arcs += s.arcs;
    c->count.paired_arcs += s.arcs - unpaired;
    c->count.gaining_arcs += s.gaining;
    c->count.limits_lowered += s.lowered;
}
