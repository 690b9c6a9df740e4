/* Every draw of the original is made, in its order, also where the result is not used. */
#pragma once
#include "netgen.h"

/* Put the next source's skeleton arcs in the row, with those of one tail together. */
void netgen_lay_skeleton(netgen *g);

/* A number from `least` to `most`, or `most` itself if that range is empty. */
static inline int32_t draw(netgen *g, int64_t least, int64_t most)
{
    g->seed = g->seed * 16807 % 2147483647;
    return (int32_t)(most < least ? most : least + g->seed % (most - least + 1));
}

static inline int32_t transshipment_nodes(const netgen *g)
{
    return g->nodes - g->sources - g->sinks;
}

/* The nodes up to this one are the sources that no arc may enter. */
static inline int32_t pure_sources(const netgen *g)
{
    return g->sources - g->transshipment_sources;
}

static inline int is_assignment(const netgen *g)
{
    return g->sources == g->sinks && g->sources == g->supply && transshipment_nodes(g) == 0 &&
           g->transshipment_sources == 0 && g->transshipment_sinks == 0;
}

/* A change of 1 takes the member, and -1 gives it back. */
static inline void mark(netgen_pool *pool, int32_t member, int32_t change)
{
    for (; member <= pool->size; member += member & -member)
        pool->taken[member] += change;
}

/* Take the member that has this rank among those that are left. */
static inline int32_t take(netgen_pool *pool, int32_t rank)
{
    int32_t passed = 0;
    for (int32_t span = pool->widest_span; span > 0; span /= 2) {
        if (span <= pool->size - passed && span - pool->taken[passed + span] < rank) {
            passed += span;
            rank -= span - pool->taken[passed];
        }
    }
    mark(pool, passed + 1, 1);
    return passed + 1;
}
