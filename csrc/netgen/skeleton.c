/* A source's skeleton: its chain, and arcs from there to sinks that then demand its supply. */
#include "steps.h"

/* Returns the chain's length. Its nodes and then the source are left in `feeders`. */
static int32_t lay_chain(netgen *g)
{
    int32_t length = 0;
    for (int32_t v = g->chain_end[g->source]; v != g->source; v = g->chain_before[v]) {
        g->feeders[length] = v;
        g->row[length++] = (netgen_arc){g->chain_before[v], v};
    }
    g->feeders[length] = g->source;
    return length;
}

/* Fill in the heads of `list`, and return how many there are. */
static int32_t choose_sinks(netgen *g, netgen_arc *list, int32_t chain)
{
    const int32_t inner = transshipment_nodes(g), before_sinks = g->nodes - g->sinks;
    int32_t length = inner ? (int32_t)(2LL * chain * g->sinks / inner) : g->sinks / g->sources + 1;
    length = length < 2 ? 2 : length;
    length = length > g->sinks ? g->sinks : length;
    for (int32_t k = 0; k < length; k++)
        list[k].head = before_sinks + take(&g->free_sinks, draw(g, 1, g->sinks - k));
    for (int32_t k = 0; k < length; k++)
        mark(&g->free_sinks, list[k].head - before_sinks, -1);
    if (g->source < g->sources)
        return length;

    /* The last source also takes every sink that has no demand yet. Those on the list are given
       one for a moment, so that they are not listed twice. */
    const int32_t drawn = length;
    for (int32_t k = 0; k < drawn; k++)
        g->balance[list[k].head]--;
    for (int32_t j = before_sinks + 1; j <= g->nodes; j++) {
        if (g->balance[j] == 0)
            list[length++].head = j;
    }
    for (int32_t k = 0; k < drawn; k++)
        g->balance[list[k].head]++;
    return length;
}

static void feed_sinks(netgen *g, netgen_arc *list, int32_t length, int32_t chain)
{
    const int32_t supply = g->balance[g->source], share = supply / length;
    for (int32_t k = 0, feeder = 1; k < length; k++) {
        list[k].tail = g->feeders[chain ? feeder - 1 : 0];
        const int32_t kept = draw(g, 1, share);
        g->balance[list[k].head] -= kept;
        g->balance[list[draw(g, 1, length) - 1].head] -= share - kept;
        feeder = draw(g, 1, chain);
    }
    g->balance[list[0].head] -= supply % length;
}

/* Shell's own gaps. The order that they leave among equal tails shows in the output. */
static void sort_by_tail(netgen_arc *row, int32_t length)
{
    for (int32_t gap = length / 2; gap > 0; gap /= 2) {
        for (int32_t k = gap; k < length; k++) {
            const netgen_arc arc = row[k];
            int32_t place = k;
            for (; place >= gap && row[place - gap].tail > arc.tail; place -= gap)
                row[place] = row[place - gap];
            row[place] = arc;
        }
    }
}

void netgen_lay_skeleton(netgen *g)
{
    g->source++;
    g->row_done = 0;
    if (is_assignment(g)) {
        const int32_t unwed = g->sinks - g->source + 1;
        const int32_t partner = g->sources + take(&g->free_sinks, draw(g, 1, unwed));
        g->balance[g->source] = 1;
        g->balance[partner] = -1;
        g->row[0] = (netgen_arc){g->source, partner};
        g->row_length = 1;
        return;
    }
    const int32_t chain = lay_chain(g), sinks = choose_sinks(g, g->row + chain, chain);
    feed_sinks(g, g->row + chain, sinks, chain);
    g->row_length = chain + sinks;
    sort_by_tail(g->row, g->row_length);
}
